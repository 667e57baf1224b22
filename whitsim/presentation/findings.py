"""The result of any analysis, fit or comparison, as plain data that the window, the commands and files all show."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from whitsim.presentation.plots import HeatMap, Plot
from whitsim.presentation.tables import Table, to_value

Figures = dict[str, Any]
"""Results by name and at full precision, as `--json` prints them."""


@dataclass(frozen=True)
class Finding:
    title: str
    meaning: str
    """One or two plain sentences on what the result says."""
    tables: Sequence[Table]
    plots: Sequence[Plot | HeatMap]
    cautions: Sequence[str] = ()
    """Rows that were left out, assumptions that do not hold, and whatever else limits the result."""
    figures: Mapping[str, Any] = field(default_factory=dict)
    """The result by name and at full precision. It holds only numbers, text, None, and lists and maps of them."""


def to_json_types(value: Any) -> Any:
    """Turn a value, and all that it holds, into the types of JSON. A number that does not exist becomes None."""
    value = to_value(value)
    if isinstance(value, float | int | str | None):
        return value
    if isinstance(value, Mapping):
        return {to_json_types(key): to_json_types(each) for key, each in value.items()}
    return [to_json_types(each) for each in value] if isinstance(value, list | tuple) else value


def records_of(**columns: Iterable[Any]) -> list[Figures]:
    """Turn columns of equal length into a record for each row."""
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
