"""Any of the parameter and result tables, as one workbook or a folder of CSV files, with what they rest on."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from whitsim.errors import InputError
from whitsim.evaluation.tables.catalogue import RESULT_TABLES
from whitsim.files.export.findings import Rows, file_names, refuse_strays, write_files
from whitsim.files.export.text import summary_text
from whitsim.files.export.workbook.data import Column, write_table
from whitsim.files.export.workbook.findings import write_findings
from whitsim.files.export.workbook.pages import write_assumptions, write_summary
from whitsim.files.export.workbook.saving import saving_workbook
from whitsim.files.fishery.folder import SETTINGS_FILE
from whitsim.files.fishery.rows import as_cells
from whitsim.files.saving import replacing, write_csv
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import TABLES, Inputs
from whitsim.model.provenance import origins
from whitsim.model.runs import AnyRun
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
"""Each table's title, by its name."""
# A parameter table and a result table can have the same name, as "catch" does.
_PREFIX = "input_"

_Table = tuple[Sequence[str], Sequence[Sequence[object]]]
"""The header and the rows."""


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
    """`others` are the caller's own tables, by name."""
    tables = {_PREFIX + name: _parameter_table(outcome.fishery.inputs, name) for name in parameters}
    for name in results:
        columns = RESULT_TABLES[name][1](outcome)
        tables[name] = list(columns), list(zip(*columns.values(), strict=True))
    tables |= {name: (list(map(str, header)), rows) for name, (header, *rows) in (others or {}).items()}
    (_write_workbook if as_workbook else _write_folder)(outcome, before_edits, tables, findings, path)


def _parameter_table(inputs: Inputs, name: str) -> _Table:
    if name == "provenance":
        # As it stands now, since the stored rows would credit an edited input to its old source.
        rows = [(each.input, each.part, each.status, each.source) for each in origins(inputs)]
        return ("input", "part", "status", "source"), rows
    if name in TABLES:
        return as_cells(name, inputs.rows(name))
    settings = inputs.settings.model_dump()
    keys = [f"month_selectivity_{month.lower()}" for month in MONTH_NAMES]
    by_month = zip(keys, settings.pop("month_selectivity"), strict=True)
    return ("key", "value"), [*settings.items(), *by_month]


def _check_folder(folder: Path, names: list[str], findings: Sequence[Finding]) -> None:
    if (folder / SETTINGS_FILE).exists():
        cause = "this is a fishery folder, whose own tables the results could replace; choose another"
        raise InputError(cause, str(folder))
    known = [folder / f"{name}.csv" for name in (*(_PREFIX + each for each in PARAMETER_TABLES), *RESULT_TABLES)]
    written = [f"{name}.csv" for name in names]
    written += [name for number, each in enumerate(findings, 1) for name in file_names(each, f"finding_{number}_")]
    refuse_strays(folder, [*filter(Path.exists, known), *folder.glob("finding_[0-9]*_*")], written)


def _write_folder(
    outcome: AnyRun, before_edits: Fishery | None, tables: dict[str, _Table], findings: Sequence[Finding], folder: Path
) -> None:
    _check_folder(folder, list(tables), findings)
    with replacing(folder) as draft:
        draft.mkdir()
        (draft / "summary.txt").write_text(f"{summary_text(outcome, before_edits)}\n", encoding="utf-8")
        for name, table in tables.items():
            write_csv(draft / f"{name}.csv", *table)
        for number, finding in enumerate(findings, 1):
            write_files(finding, draft, f"finding_{number}_")


def _write_workbook(
    outcome: AnyRun, before_edits: Fishery | None, tables: dict[str, _Table], findings: Sequence[Finding], path: Path
) -> None:
    with saving_workbook(path, f"{outcome.fishery.name}: {outcome.strategy.name}") as (book, styles):
        # Not "Summary": that is a result table's name, and sheets' names ignore case.
        write_summary(book, styles, outcome, "", before_edits, name="About")
        for name, (header, rows) in tables.items():
            columns = [(heading, [row[index] for row in rows]) for index, heading in enumerate(header)]
            write_table(book, styles, name, [Column(*column, _form(column[1])) for column in columns])
        write_assumptions(book, styles, outcome)
        write_findings(book, styles, findings)


def _form(values: list[object]) -> str:
    return "" if any(isinstance(value, str) for value in values) else "General"
