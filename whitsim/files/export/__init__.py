"""Results as a workbook, a report, a map or a folder of CSV files."""

from collections.abc import Sequence
from pathlib import Path

from whitsim.errors import InputError
from whitsim.evaluation.tables.catalogue import tables_of
from whitsim.files.export.chosen import export_tables
from whitsim.files.export.workbook import write_workbook
from whitsim.files.report.blocks import Report
from whitsim.files.report.canvas import qt_ready
from whitsim.files.report.content import build_report
from whitsim.files.report.paper import DEFAULT_PAPER, Paper
from whitsim.files.report.text import report_text
from whitsim.files.saving import replacing
from whitsim.model.fishery import Fishery
from whitsim.model.futures.ensemble import Futures
from whitsim.model.indicators import Indicator
from whitsim.model.runs import AnyRun, single
from whitsim.presentation.findings import Finding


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
    """The ending chooses the form. `notes` and `before_edits` are the project's; only a report shows `overlaid`.

    `findings` go with the results in every form but a map, which has `indicators`, and no uncertainty.
    """
    ending = ending_of(path)
    if not ending:
        results = tables_of(outcome.fishery, isinstance(outcome, Futures))
        export_tables(outcome, path, results=results, before_edits=before_edits, findings=findings)
    elif ending == ".xlsx":
        write_workbook(outcome, path, notes, before_edits, findings)
    elif ending in (".pdf", ".docx", ".txt"):
        save_report(build_report(outcome, overlaid, notes, before_edits, findings), path, paper)
    elif ending in (".gpkg", ".geojson"):
        from whitsim.files.maps.export import export_map

        export_map(single(outcome), path, indicators)
    else:
        choices = "end the name in .xlsx, .pdf, .docx, .txt, .gpkg or .geojson"
        cause = f"results cannot be saved as {ending}; {choices}, or give no ending for a folder of CSV files"
        raise InputError(cause, str(path))


def ending_of(path: Path) -> str:
    """The ending of "run.2" or "limit-32.5" is part of a folder's name, not a kind of file."""
    return path.suffix.lower() if path.suffix[1:].isalpha() else ""


def save_report(report: Report, path: Path, paper: Paper) -> None:
    """The ending chooses the form."""
    with replacing(path) as draft:
        draft.write_bytes(report_bytes(report, ending_of(path), paper))


def report_bytes(report: Report, ending: str, paper: Paper) -> bytes:
    if ending == ".txt":
        return f"{report_text(report)}\n".encode()
    with qt_ready():
        if ending == ".pdf":
            from whitsim.files.report.pages import Pages

            return Pages(report, paper).as_pdf()
        from whitsim.files.report.word import word_document

        return word_document(report, paper)
