"""Numbers as a finding holds and words them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from whitsim.findings import Column

Style = Literal["number", "count", "percent", "p", "text"]
Record = dict[str, Any]

# A longer table of every value would swamp a window or a report.
MOST_LISTED = 5_000


def plain(value: Any) -> Any:
    """As JSON holds it: Python's own types, and None for a number that does not exist."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or type(value) in (str, int):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {plain(key): plain(each) for key, each in value.items()}
    return [plain(each) for each in value] if isinstance(value, list | tuple) else value


def column(heading: str, values: Iterable[Any], style: Style = "number", spread: float = 0) -> Column:
    return Column(heading, [plain(value) for value in values], style, spread=plain(spread) or 0)


def columns_of(records: Sequence[Mapping[str, Any]], *fields: tuple[str, str, Style]) -> list[Column]:
    """A column for each (key, heading, style), with a row for each record."""
    return [column(heading, [record.get(key) for record in records], style) for key, heading, style in fields]


def records_of(**columns: Iterable[Any]) -> list[Record]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def figure(value: float, digits: int = 4) -> str:
    """As "1,240", "−45.21" or "3.1e-07"."""
    text = f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value + 0.0:,.{digits}g}"
    return f"−{text[1:]}" if text.startswith("-") else text


def amount(value: float, unit: str, digits: int = 4) -> str:
    return f"{figure(value, digits)}{'' if unit.startswith('%') else ' '}{unit}".strip()


def coefficient(value: float) -> str:
    """A correlation, which is not rounded up to a perfect one."""
    return f"{math.copysign(0.99, value) if 0.99 < abs(value) < 1 - 1e-12 else value:z.2f}".replace("-", "−")


def percent(share: float) -> str:
    return "over 99.9%" if 0.999 < share < 1 else f"{share:.1%}".replace(".0%", "%")


def p_in_words(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def apart(names: Sequence[str]) -> list[str]:
    """With a number after each that has come before."""
    taken: list[str] = []
    for name in names:
        numbered = (f"{name} ({number})" if number > 1 else name for number in range(1, len(names) + 1))
        taken.append(next(each for each in numbered if each not in taken))
    return taken


def interval_fields(confidence: float) -> tuple[tuple[str, str, Style], ...]:
    return ("low", f"Lower {percent(confidence)}", "number"), ("high", f"Upper {percent(confidence)}", "number")
