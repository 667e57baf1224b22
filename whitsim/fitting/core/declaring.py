"""The older way to write an option of a fit. Use the types in `analysis/core/methods.py`."""

from types import SimpleNamespace
from typing import Any

from whitsim.analysis.core.methods import NumberList, Role, Switch

FitRole, flag = Role, Switch


def Numbers(name: str, label: str, kind: str, **more: Any) -> NumberList:
    return NumberList(name, label, **more)


def Kind(name: str, group: str, title: str, purpose: str, home: str, roles: Any) -> Any:
    return SimpleNamespace(title=title, purpose=purpose, roles=roles)
