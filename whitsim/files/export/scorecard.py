"""A comparison of strategies as a workbook, a report or a folder of CSV files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from whitsim.errors import InputError
from whitsim.evaluation.comparing.reported import SCORE_COLUMNS, comparison_findings, score_rows
from whitsim.evaluation.comparing.standings import View
from whitsim.evaluation.comparing.trade_off import USUAL
from whitsim.evaluation.notes.edits import edits_in_words
from whitsim.files.export import ending_of, export, report_bytes
from whitsim.files.export.chosen import check_workbook
from whitsim.files.export.findings import Rows, write_rows
from whitsim.files.export.workbook.findings import write_findings
from whitsim.files.export.workbook.pages import write_assumptions
from whitsim.files.export.workbook.styles import Styles
from whitsim.files.report.content import build_report
from whitsim.files.report.paper import DEFAULT_PAPER
from whitsim.files.saving import replacing
from whitsim.files.xlsx import new_workbook
from whitsim.findings import Finding
from whitsim.model.outcome import unchanged
from whitsim.model.project import Project
from whitsim.model.runs import run_in
from whitsim.version import __version__

_ENDINGS = ("", ".xlsx", ".pdf", ".docx", ".txt")


def check_ending(path: Path) -> None:
    if (ending := ending_of(path)) not in _ENDINGS:
        choices = "end the name in .xlsx, .pdf, .docx or .txt, or give no ending for a folder of CSV files"
        raise InputError(f"a comparison cannot be saved as {ending}; {choices}", str(path))


def scorecard_rows(view: View) -> Rows:
    """A row for each strategy, with each metric and then, if there are many futures, each one's standard error."""
    scores = {name: view.scores(name) for name in view.metrics}
    columns = {name: [each.value for each in column] for name, column in scores.items()}
    if view.is_uncertain:
        columns |= {f"se:{name}": [each.error for each in column] for name, column in scores.items()}
    return [["strategy", *columns], *map(list, zip(view.standings.names, *columns.values(), strict=True))]


def export_comparison(project: Project, view: View, path: Path, pair: tuple[str, str] = USUAL) -> None:
    """The ending chooses the form. A folder also gets the first strategy's own tables, as a run would save them."""
    check_ending(path)
    ending, title = ending_of(path), f"{project.fishery.name}: strategies compared"
    findings, baseline = comparison_findings(view, pair, in_full=ending == ".xlsx"), unchanged(project.fishery)
    if not ending:
        _write_folder(project, view, path, findings)
    elif ending == ".xlsx":
        check_workbook(path)
        edits = filter(None, [edits_in_words(project.fishery, project.before_edits)])
        findings[0] = replace(findings[0], cautions=[*findings[0].cautions, *edits])
        with replacing(path) as draft, new_workbook(draft) as book:
            book.set_properties({"title": title, "comments": f"WhitSim {__version__}"})
            styles = Styles(book)
            write_findings(book, styles, findings)
            write_assumptions(book, styles, baseline)
    else:
        report = build_report(baseline, (), project.notes, project.before_edits, findings)
        kept = {"Project notes", *(each.title for each in findings), report.sections[-1].heading}
        report = replace(report, title=title, sections=[each for each in report.sections if each.heading in kept])
        with replacing(path) as draft:
            draft.write_bytes(report_bytes(report, ending, DEFAULT_PAPER))


def _write_folder(project: Project, view: View, folder: Path, findings: Sequence[Finding]) -> None:
    tables, strategies = _tables(view), view.standings.strategies
    for old in filter(Path.exists, (folder / name for name in tables)):
        # Find a file that is locked before writing any, or the folder would hold parts of two comparisons.
        try:
            old.open("ab").close()
        except OSError:
            raise InputError("cannot be written; it may be open in another program", str(old)) from None
    first = run_in(project, strategies[min(1, len(strategies) - 1)])
    export(first, folder, before_edits=project.before_edits, findings=findings)
    with replacing(folder) as draft:
        draft.mkdir()
        for name, rows in tables.items():
            write_rows(draft / name, rows)


def _tables(view: View) -> dict[str, Rows]:
    metrics: Rows = [
        [each.name, each.label, each.stored_unit, "more" if each.more_is_better else "less", each.symbols, each.words]
        for each in view.metrics.values()
    ]
    return {
        "scorecard.csv": scorecard_rows(view),
        "scores.csv": [list(SCORE_COLUMNS), *map(list, score_rows(view.standings))],
        "metrics.csv": [["metric", "label", "unit", "better", "formula", "meaning"], *metrics],
    }
