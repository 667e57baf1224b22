"""Saves a run: all of it in the form that a file's ending asks for, or chosen tables of its parameters and results."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from whitsim.errors import InputError
from whitsim.evaluation.tables import RESULT_TABLES, tables_of
from whitsim.files.export.findings import Rows, file_names, refuse_stale_files, write_files
from whitsim.files.export.workbook.data import SheetColumn, write_data_sheet
from whitsim.files.export.workbook.findings import write_findings
from whitsim.files.export.workbook.results import write_assumptions, write_summary, write_workbook
from whitsim.files.export.workbook.sheets import saving_workbook
from whitsim.files.fishery.folder import SETTINGS_FILE
from whitsim.files.fishery.rows import as_cells
from whitsim.files.report.content import build_report, summary_text
from whitsim.files.report.paper import DEFAULT_PAPER, Paper
from whitsim.files.report.saving import REPORT_ENDINGS, ending_of, save_report
from whitsim.files.saving import replacing, write_csv
from whitsim.model.fishery import Fishery
from whitsim.model.indicators import Indicator
from whitsim.model.inputs import TABLES, Inputs
from whitsim.model.provenance import origins
from whitsim.model.replicates.ensemble import Futures
from whitsim.model.runs import AnyRun, single
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import MONTH_NAMES

_TITLES = {
    "catchability": "Catchability by cell",
    "effort": "Historical effort",
    "catch": "Observed catch",
    "age_samples": "Observed ages",
    "provenance": "Where the inputs came from",
}
PARAMETER_TABLES = {name: _TITLES.get(name, name.replace("_", " ").capitalize()) for name in ("settings", *TABLES)}
"""Each parameter table's title, by its name."""
_INPUT_PREFIX = "input_"
"""A parameter table and a result table can have the same name, as "catch" does."""

_HeaderAndRows = tuple[Sequence[str], Sequence[Sequence[object]]]


def export(
    outcome: AnyRun,
    path: Path,
    *,
    overlaid: Sequence[AnyRun] = (),
    notes: str = "",
    before_edits: Fishery | None = None,
    paper: Paper = DEFAULT_PAPER,
    findings: Sequence[Finding] = (),
    indicators: Sequence[Indicator] = (),
) -> None:
    """Save a run in the form that the ending of `path` asks for.

    `notes` and `before_edits` are the project's, and only a report shows the `overlaid` runs. `findings` go with the
    results in every form but a map, which has the `indicators` and no uncertainty.
    """
    ending = ending_of(path)
    if not ending:
        results = tables_of(outcome.fishery, isinstance(outcome, Futures))
        export_tables(outcome, path, results=results, before_edits=before_edits, findings=findings)
    elif ending == ".xlsx":
        write_workbook(outcome, path, notes, before_edits, findings)
    elif ending in REPORT_ENDINGS:
        save_report(build_report(outcome, overlaid, notes, before_edits, findings), path, paper)
    elif ending in (".gpkg", ".geojson"):
        from whitsim.files.maps.export import export_map

        export_map(single(outcome), path, indicators)
    else:
        choices = "end the name in .xlsx, .pdf, .docx, .txt, .gpkg or .geojson"
        cause = f"results cannot be saved as {ending}; {choices}, or give no ending for a folder of CSV files"
        raise InputError(cause, str(path))


def export_tables(
    outcome: AnyRun,
    path: Path,
    *,
    parameters: Sequence[str] = (),
    results: Sequence[str] = (),
    as_workbook: bool = False,
    before_edits: Fishery | None = None,
    findings: Sequence[Finding] = (),
    others: Mapping[str, Rows] | None = None,
) -> None:
    """Save the named tables, with a summary of the run, as a workbook or a folder. `others` are the caller's own."""
    tables = {_INPUT_PREFIX + name: _parameter_table(outcome.fishery.inputs, name) for name in parameters}
    for name in results:
        columns = RESULT_TABLES[name][1](outcome)
        tables[name] = list(columns), list(zip(*columns.values(), strict=True))
    for name, (header, *rows) in (others or {}).items():
        tables[name] = [str(heading) for heading in header], rows
    write = _write_workbook if as_workbook else _write_folder
    write(outcome, before_edits, tables, findings, path)


def _parameter_table(inputs: Inputs, name: str) -> _HeaderAndRows:
    if name == "provenance":
        # The sources are worked out afresh, since the stored rows would credit an edited input to its old source.
        rows = [(each.input, each.part, each.status, each.source) for each in origins(inputs)]
        return ("input", "part", "status", "source"), rows
    if name in TABLES:
        return as_cells(name, inputs.rows(name))
    settings = inputs.settings.model_dump()
    keys = [f"month_selectivity_{month.lower()}" for month in MONTH_NAMES]
    by_month = zip(keys, settings.pop("month_selectivity"), strict=True)
    return ("key", "value"), [*settings.items(), *by_month]


def _write_folder(
    outcome: AnyRun,
    before_edits: Fishery | None,
    tables: dict[str, _HeaderAndRows],
    findings: Sequence[Finding],
    folder: Path,
) -> None:
    _check_folder(folder, list(tables), findings)
    with replacing(folder) as draft:
        draft.mkdir()
        (draft / "summary.txt").write_text(f"{summary_text(outcome, before_edits)}\n", encoding="utf-8")
        for name, (header, rows) in tables.items():
            write_csv(draft / f"{name}.csv", header, rows)
        for number, finding in enumerate(findings, 1):
            write_files(finding, draft, f"finding_{number}_")


def _check_folder(folder: Path, names: list[str], findings: Sequence[Finding]) -> None:
    """Refuse a folder in which these tables would be mixed with a fishery's, or with those of another run."""
    if (folder / SETTINGS_FILE).exists():
        cause = "this is a fishery folder, whose own tables the results could replace; choose another"
        raise InputError(cause, str(folder))
    every_table = [*(_INPUT_PREFIX + name for name in PARAMETER_TABLES), *RESULT_TABLES]
    found = [path for name in every_table if (path := folder / f"{name}.csv").exists()]
    written = [f"{name}.csv" for name in names]
    for number, finding in enumerate(findings, 1):
        written += file_names(finding, f"finding_{number}_")
    refuse_stale_files(folder, [*found, *folder.glob("finding_[0-9]*_*")], written)


def _write_workbook(
    outcome: AnyRun,
    before_edits: Fishery | None,
    tables: dict[str, _HeaderAndRows],
    findings: Sequence[Finding],
    path: Path,
) -> None:
    with saving_workbook(path, f"{outcome.fishery.name}: {outcome.strategy.name}") as book:
        # It cannot be called "Summary", since a result table is, and the names of sheets ignore case.
        write_summary(book, outcome, "", before_edits, name="About")
        for name, (header, rows) in tables.items():
            columns = []
            for index, heading in enumerate(header):
                values = [row[index] for row in rows]
                is_text = any(isinstance(value, str) for value in values)
                columns.append(SheetColumn(heading, values, "" if is_text else "General"))
            write_data_sheet(book, name, columns)
        write_assumptions(book, outcome.fishery)
        write_findings(book, findings)
