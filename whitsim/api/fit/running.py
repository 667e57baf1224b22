"""From Python's values to a fit."""

from collections.abc import Iterable, Mapping
from typing import Any

from whitsim.api.analysis import Analysis

Column = Iterable[Any]


def estimate(name: str, given: Mapping[str, Any]) -> Analysis:
    """`given` are the arguments of a function whose parameters are named as its kind's roles and options.

    Each role has a column, a table or list of several, or None.
    """
    from whitsim.api.columns import columns_by_role
    from whitsim.fitting.catalogue import kinds, run

    options = dict(given)
    for gathered in ("options", "screen"):
        options |= options.pop(gathered, {})
    columns = columns_by_role({role.name: [options.pop(role.name)] for role in kinds()[name].roles}, matched=True)
    progress = options.pop("progress", None)
    return Analysis(run(name, columns, options, progress))
