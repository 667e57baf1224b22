"""The older way to write an option. Use the types in `methods.py`."""

from typing import Any

from whitsim.analysis.core import methods


def Option(name: str, label: str, kind: str, default: Any = None, choices: Any = None, **more: Any) -> Any:
    made = methods.Choice if kind == "choice" else methods.NameList if choices else methods.Text
    return made(name, label, default, choices=choices or {}, **more)
