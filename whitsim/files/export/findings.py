"""Saves any finding as text, JSON, CSV files, a workbook, a report or a picture, and an assessment as a folder.

Only a PDF or a Word file loads Qt.
"""

import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from whitsim.errors import InputError
from whitsim.files.export.workbook.findings import save_findings
from whitsim.files.fishery.folder import write_folder
from whitsim.files.report.blocks import Paragraph, finding_blocks, finding_report
from whitsim.files.report.paper import DEFAULT_PAPER, Paper
from whitsim.files.report.saving import ending_of, save_report
from whitsim.files.report.text import blocks_text
from whitsim.files.saving import replacing, write_csv
from whitsim.presentation.findings import Finding, to_json_types
from whitsim.presentation.plots import Axis, HeatMap, Plot
from whitsim.presentation.tables import Table, Value, to_value
from whitsim.presentation.wording import listed

if TYPE_CHECKING:
    from whitsim.fitting.assessment.report import AssessmentResult

DIAGNOSTICS = "diagnostics"
"""The folder of an assessment's findings, inside the fitted fishery's folder."""
_ABOUT = "about.txt"

Rows = list[list[Value]]
"""A table at full precision, with its header as the first row."""


def finding_text(finding: Finding) -> str:
    return blocks_text([Paragraph(finding.title, "title"), *finding_blocks(finding, most_rows=None)])


def finding_json(finding: Finding) -> str:
    """Write the figures at full precision, adding `meaning` and `warnings` unless they have their own."""
    figures = dict(finding.figures)
    figures.setdefault("meaning", finding.meaning)
    figures.setdefault("warnings", finding.cautions)
    return json.dumps(to_json_types(figures), indent=2, allow_nan=False)


def export_finding(finding: Finding, path: Path, paper: Paper = DEFAULT_PAPER) -> None:
    """Save a finding in the form that the ending of `path` asks for. With no ending, it is a folder of CSV files."""
    ending = ending_of(path)
    if not ending:
        found = [*path.glob("table_[0-9]*.csv"), *path.glob("plot_[0-9]*.csv")]
        refuse_stale_files(path, found, file_names(finding))
        with replacing(path) as draft:
            draft.mkdir()
            write_files(finding, draft)
    elif ending == ".xlsx":
        save_findings([finding], path)
    elif ending == ".txt":
        with replacing(path) as draft:
            draft.write_bytes(f"{finding_text(finding)}\n".encode())
    elif ending in (".pdf", ".docx"):
        save_report(finding_report(finding), path, paper)
    elif ending in (".png", ".svg"):
        _save_picture(finding, path)
    else:
        choices = "end the name in .xlsx, .pdf, .docx, .txt, .png or .svg, or give no ending for a folder of CSV files"
        raise InputError(f"this cannot be saved as {ending}; {choices}", str(path))


def _save_picture(finding: Finding, path: Path) -> None:
    """Save all the plots in one picture, over the finding's meaning and cautions."""
    if not finding.plots:
        raise InputError("this result has no plot to save as a picture; choose another ending", str(path))
    # matplotlib is slow to load.
    from whitsim.drawing.figures import plots_picture

    caption = "\n".join([finding.meaning, *finding.cautions])
    with replacing(path) as draft:
        draft.write_bytes(plots_picture(finding.plots, caption, ending_of(path)))


# Tables and plots as rows, for CSV files and the clipboard


def table_rows(table: Table) -> Rows:
    header: list[Value] = [_stored_heading(column.heading, column.style) for column in table.columns]
    body = zip(*(column.values for column in table.columns), strict=True)
    return [header, *([to_value(value) for value in row] for row in body)]


def plot_rows(plot: Plot | HeatMap) -> Rows:
    """Give a heat map as it is laid out, and any other plot with a row for each point."""
    if isinstance(plot, HeatMap):
        return _heat_map_rows(plot)
    x_heading, y_heading = (_stored_heading(axis.label, axis.kind) for axis in (plot.x, plot.y))
    rows: Rows = [["Series", x_heading, y_heading, "Lower", "Upper", "Label"]]
    for number, marks in enumerate(plot.marks, 1):
        name, nothing = marks.name or f"Series {number}", [math.nan] * len(marks.x)
        lower, upper = (marks.y, marks.upper) if marks.upper is not None else marks.errors or (nothing, nothing)
        ys = nothing if marks.kind == "band" else marks.y
        labels = list(marks.labels) or [""] * len(ys)
        for x, y, low, high, label in zip(marks.x, ys, lower, upper, labels, strict=True):
            rows.append([name, _on_axis(x, plot.x), _on_axis(y, plot.y), to_value(low), to_value(high), label])
    # The last three columns are left out where they are empty.
    used = [0, 1, 2, *(index for index in (3, 4, 5) if any(row[index] not in (None, "") for row in rows[1:]))]
    return [[row[index] for index in used] for row in rows]


def _heat_map_rows(heat: HeatMap) -> Rows:
    corner = _stored_heading(heat.scale.label, heat.scale.kind)
    if heat.x.label:
        corner += f": {heat.y.label} down, {heat.x.label} across"
    body = zip(heat.y.categories, heat.values.tolist(), strict=True)
    return [[corner, *heat.x.categories], *([name, *map(to_value, values)] for name, values in body)]


def _stored_heading(heading: str, style: str) -> str:
    """Correct a heading that gives % as its unit, since a percentage is stored as a share."""
    return f"{heading}, as a share of 1" if style == "percent" and re.search(r"(?<!\d)%", heading) else heading


def _on_axis(value: float, axis: Axis) -> Value:
    """Give the name of the category at a place on an axis, or else the number."""
    if not math.isfinite(value):
        return None
    return axis.categories[round(value)] if 0 <= round(value) < len(axis.categories) else float(value)


def write_rows(path: Path, rows: Rows) -> None:
    write_csv(path, [str(heading) for heading in rows[0]], rows[1:])


# A folder of files


def write_files(finding: Finding, folder: Path, prefix: str = "") -> None:
    """Write a finding's text, and a CSV file for each of its tables and plots."""
    (folder / (prefix + _ABOUT)).write_text(f"{finding_text(finding)}\n", encoding="utf-8")
    for name, part in _csv_files(finding, prefix):
        write_rows(folder / name, table_rows(part) if isinstance(part, Table) else plot_rows(part))


def file_names(finding: Finding, prefix: str = "") -> list[str]:
    """Name the files that `write_files` writes."""
    return [prefix + _ABOUT, *(name for name, _ in _csv_files(finding, prefix))]


def _csv_files(finding: Finding, prefix: str) -> Iterator[tuple[str, Table | Plot | HeatMap]]:
    kinds: dict[str, Sequence[Table | Plot | HeatMap]] = {"table": finding.tables, "plot": finding.plots}
    for kind, parts in kinds.items():
        for number, part in enumerate(parts, 1):
            words = re.findall(r"[^\W_]+", part.title.lower()[:50])
            yield f"{prefix}{'_'.join([kind, str(number), *words])}.csv", part


def refuse_stale_files(folder: Path, found: Iterable[Path], written: Sequence[str]) -> None:
    """Refuse a folder that holds files of an earlier export which this one would not replace."""
    if stale := sorted(path.name for path in found if path.name not in written):
        cause = f"it holds {listed(stale, 3)}, which would be taken for part of this export; choose a new folder"
        raise InputError(cause, str(folder))


# A stock assessment


def check_assessment_folder(folder: Path) -> None:
    """Check that an assessment can be written here. Call it before the fit, which takes too long to lose."""
    if ending_of(folder):
        raise InputError("an assessment is written as a folder; give a name with no ending", str(folder))
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError("it exists already; choose a new name, so that nothing is lost", str(folder))
    if not folder.resolve().parent.is_dir():
        raise InputError(f"there is no folder {folder.parent} to write it in", str(folder))


def write_assessment(assessed: "AssessmentResult", folder: Path) -> None:
    """Write the fitted fishery with its diagnostics inside, or only the diagnostics if the fit has not converged."""
    check_assessment_folder(folder)
    findings = assessed.in_full()
    with replacing(folder) as draft:
        if assessed.fit.converged:
            write_folder(assessed.fishery.inputs, draft)
        diagnostics = draft / DIAGNOSTICS
        diagnostics.mkdir(parents=True)
        (diagnostics / "fit.json").write_text(f"{finding_json(assessed.summary)}\n", encoding="utf-8")
        save_findings(list(findings.values()), diagnostics / "assessment.xlsx")
        for name, finding in findings.items():
            (diagnostics / name).mkdir()
            write_files(finding, diagnostics / name)


def export_assessment_workbook(assessed: "AssessmentResult", path: Path) -> None:
    save_findings(list(assessed.in_full().values()), path)
