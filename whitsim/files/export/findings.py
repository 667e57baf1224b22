"""A finding as text, and its tables and plots as rows at full precision."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from whitsim.errors import InputError
from whitsim.files.report.findings import finding_blocks
from whitsim.files.report.text import blocks_text, underlined
from whitsim.files.saving import write_csv
from whitsim.presentation.findings import Finding, to_json_types
from whitsim.presentation.plots import Axis, HeatMap, Plot
from whitsim.presentation.tables import Table, Value
from whitsim.presentation.wording import listed

_ABOUT = "about.txt"
Rows = list[list[Value]]
"""The header comes first."""


def finding_text(finding: Finding) -> str:
    return f"{underlined(finding.title, '=')}\n\n{blocks_text(finding_blocks(finding, most_rows=None))}"


def _heading(words: str, kind: str) -> str:
    return f"{words}, as a share of 1" if kind == "percent" and re.search(r"(?<!\d)%", words) else words


def table_rows(table: Table) -> Rows:
    body = zip(*(column.values for column in table.columns), strict=True)
    return [
        [_heading(column.heading, column.style) for column in table.columns],
        *(list(map(to_json_types, row)) for row in body),
    ]


def _named(value: float, axis: Axis) -> Value:
    if not math.isfinite(value):
        return None
    return axis.categories[round(value)] if 0 <= round(value) < len(axis.categories) else float(value)


def plot_rows(plot: Plot | HeatMap) -> Rows:
    """A heat map as it is laid out; any other plot with a row for each point."""
    if isinstance(plot, HeatMap):
        corner = _heading(plot.scale.label, plot.scale.kind)
        corner += f": {plot.y.label} down, {plot.x.label} across" * bool(plot.x.label)
        body = zip(plot.y.categories, plot.values.tolist(), strict=True)
        return [[corner, *plot.x.categories], *([name, *map(to_json_types, values)] for name, values in body)]
    rows: Rows = [
        ["Series", *(_heading(axis.label, axis.kind) for axis in (plot.x, plot.y)), "Lower", "Upper", "Label"]
    ]
    for number, marks in enumerate(plot.marks, 1):
        nothing = [math.nan] * len(marks.x)
        lower, upper = (marks.y, marks.upper) if marks.upper is not None else marks.errors or (nothing, nothing)
        ys = nothing if marks.kind == "band" else marks.y
        rows += [
            [
                marks.name or f"Series {number}",
                _named(x, plot.x),
                _named(y, plot.y),
                to_json_types(low),
                to_json_types(high),
                label,
            ]
            for x, y, low, high, label in zip(
                marks.x, ys, lower, upper, list(marks.labels) or [""] * len(ys), strict=True
            )
        ]
    used = [index for index in range(6) if index < 3 or any(row[index] not in (None, "") for row in rows[1:])]
    return [[row[index] for index in used] for row in rows]


def write_rows(path: Path, rows: Rows) -> None:
    write_csv(path, list(map(str, rows[0])), rows[1:])


def _files(finding: Finding, prefix: str) -> Iterator[tuple[str, Table | Plot | HeatMap]]:
    kinds: dict[str, Sequence[Table | Plot | HeatMap]] = {"table": finding.tables, "plot": finding.plots}
    for kind, parts in kinds.items():
        for number, part in enumerate(parts, 1):
            words = re.findall(r"[^\W_]+", part.title.lower()[:50])
            yield f"{prefix}{'_'.join([kind, str(number), *words])}.csv", part


def file_names(finding: Finding, prefix: str = "") -> list[str]:
    return [prefix + _ABOUT, *(name for name, _ in _files(finding, prefix))]


def write_files(finding: Finding, folder: Path, prefix: str = "") -> None:
    (folder / (prefix + _ABOUT)).write_text(f"{finding_text(finding)}\n", encoding="utf-8")
    for name, part in _files(finding, prefix):
        write_rows(folder / name, table_rows(part) if isinstance(part, Table) else plot_rows(part))


def refuse_strays(folder: Path, found: Iterable[Path], written: Sequence[str]) -> None:
    """Files of an earlier export that this one would not replace."""
    if stale := sorted(path.name for path in found if path.name not in written):
        cause = f"it holds {listed(stale, 3)}, which would be taken for part of this export; choose a new folder"
        raise InputError(cause, str(folder))
