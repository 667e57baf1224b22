"""A workshop's handout: its proposals side by side, each in plain words, and their scorecard."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from whitsim.evaluation import wording
from whitsim.evaluation.comparing.scorecard import scorecard
from whitsim.evaluation.comparing.standings import Scorebook
from whitsim.evaluation.maps.shading import shade_average
from whitsim.evaluation.notes.assumptions import model_assumptions
from whitsim.evaluation.notes.run import fishery_cautions
from whitsim.evaluation.workshop.plain_words import name_of
from whitsim.evaluation.workshop.proposals import Weighed, proposals_of, weigh
from whitsim.files.export import ending_of, report_bytes
from whitsim.files.report.blocks import Block, Map, Paragraph, Points, Report, Section, Subheading
from whitsim.files.report.content import build_report
from whitsim.files.report.findings import finding_blocks
from whitsim.files.report.paper import Paper
from whitsim.files.saving import replacing
from whitsim.findings import Column, Finding, Table
from whitsim.model.engine import Progress
from whitsim.model.outcome import unchanged
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy
from whitsim.model.variables import CATCH

_IN_FULL = "The project's full report has every score, the settings, and where each input came from."


def write_handout(
    project: Project, path: Path, paper: Paper, progress: Progress, known: Sequence[Weighed] = ()
) -> None:
    """The ending chooses the form, as for a report."""
    content = report_bytes(handout(project, progress, known), ending_of(path), paper)
    progress(1)
    with replacing(path) as draft:
        draft.write_bytes(content)


def handout(project: Project, progress: Progress, known: Sequence[Weighed] = ()) -> Report:
    """Of the project's strategies that have rules, of which there must be one."""
    fishery, strategies = project.fishery, proposals_of(project)
    weighed = weigh(project, lambda share: progress(0.3 * share), known)
    view = Scorebook().standings(project, strategies, lambda share: progress(0.3 + 0.6 * share)).view()
    card = scorecard(view)
    card = replace(
        card, tables=card.tables[:1], cautions=[each for each in card.cautions if each != fishery.settings.notice]
    )
    whole = build_report(unchanged(fishery), (), project.notes, project.before_edits)
    shared = [note for note in weighed[0].notes if all(note in each.notes for each in weighed)]
    standing = [*shared, *fishery_cautions(fishery)]
    means = Paragraph("The scorecard has means over the futures, so it can differ from the medians above.", "lead")
    sections = [
        Section(
            "The proposals side by side", [*_side_by_side(strategies, weighed), *[Points(standing)] * bool(standing)]
        ),
        *(each for each in whole.sections if each.heading == "Project notes"),
        *(Section(each.outcome.strategy.name, _proposal(each, shared)) for each in weighed),
        Section("Where the catch changes", [block for each in weighed for block in _map(each)], in_text=False),
        Section(card.title, [*[means] * view.is_uncertain, *finding_blocks(card)]),
        Section("Assumptions", [Points(model_assumptions(fishery)), Paragraph(_IN_FULL, "note")]),
    ]
    return replace(whole, title=f"{fishery.name}: the proposals", sections=sections)


def _side_by_side(strategies: list[Strategy], weighed: list[Weighed]) -> list[Block]:
    columns = [Column("Proposal", [each.name for each in strategies], "text")]
    for figures in zip(*(each.trade_off.figures for each in weighed), strict=True):
        columns.append(Column(name_of(figures[0]), [wording.change(each.change) for each in figures], "text"))
    return finding_blocks(Finding("", weighed[0].trade_off.basis, [Table("", columns)], []), None)


def _proposal(weighed: Weighed, said: list[str]) -> list[Block]:
    outcome, strategy, trade_off = weighed.outcome, weighed.outcome.strategy, weighed.trade_off
    return [
        *(Paragraph(line) for line in strategy.notes.splitlines() if line.strip()),
        Points([rule.in_words(outcome.fishery) for rule in strategy.rules], numbered=True),
        Subheading(trade_off.headline),
        Points([f"{point.sentence} {point.spread}".strip() for point in trade_off.points]),
        *(Paragraph(note, "note") for note in weighed.notes if note not in said),
    ]


def _map(weighed: Weighed) -> list[Block]:
    outcome, name = weighed.outcome, weighed.outcome.strategy.name
    return [Subheading(name), Map(outcome.fishery, name, shade_average(outcome, CATCH, weighed.years, as_change=True))]
