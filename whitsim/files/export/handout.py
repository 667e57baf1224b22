"""A workshop's handout: its proposals side by side, each in plain words, and their scorecard."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from whitsim.evaluation.assumptions import model_assumptions
from whitsim.evaluation.comparison.evaluate import PerformanceCache
from whitsim.evaluation.comparison.report_scorecard import scorecard
from whitsim.evaluation.maps import shade_average
from whitsim.evaluation.proposals import EvaluatedProposal, evaluate_proposals, proposals_of, without_idle_rules
from whitsim.evaluation.summary.diagnostics import fishery_cautions
from whitsim.evaluation.summary.report import name_of
from whitsim.files.report.blocks import (
    Block,
    ItemList,
    Map,
    Paragraph,
    Report,
    Section,
    finding_blocks,
    subheading,
    table_blocks,
)
from whitsim.files.report.content import fishery_report, notes_section
from whitsim.files.report.paper import Paper
from whitsim.files.report.saving import ending_of, report_bytes
from whitsim.files.saving import replacing
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy
from whitsim.model.variables import CATCH, has_size_limit
from whitsim.presentation.tables import Table, column
from whitsim.progress import Progress

_IN_FULL = "The project's full report has the settings, and where each input came from."
_MEANS = "The scorecard has means over the futures, so it can differ from the medians above."
_FISHABLE = "Fishable biomass is the weight of fish of legal size. A higher limit can lower it while the stock grows."


def write_handout(
    project: Project, path: Path, paper: Paper, progress: Progress, known: Sequence[EvaluatedProposal] = ()
) -> None:
    """Save the handout in the form that the ending asks for. `known` are proposals that have been run already."""
    content = report_bytes(handout(project, progress, known), ending_of(path), paper)
    progress(1)
    with replacing(path) as draft:
        draft.write_bytes(content)


def handout(project: Project, progress: Progress, known: Sequence[EvaluatedProposal] = ()) -> Report:
    """Make the handout for the project's strategies that have rules, of which there must be at least one."""
    fishery, strategies = project.fishery, proposals_of(project)
    proposals = evaluate_proposals(project, lambda share: progress(0.3 * share), known)
    comparison = PerformanceCache().evaluate(project, strategies, lambda share: progress(0.3 + 0.6 * share)).select()
    card = scorecard(comparison)
    card = replace(
        card,
        tables=card.tables[:1],
        cautions=[each for each in card.cautions if each not in (fishery.settings.notice, *fishery.warnings)],
    )
    shared = [note for note in proposals[0].notes if all(note in each.notes for each in proposals)]
    overview, scores = _side_by_side(strategies, proposals), finding_blocks(card)
    if remarks := [*shared, *fishery_cautions(fishery)]:
        overview.append(ItemList(remarks))
    if comparison.is_uncertain:
        scores.insert(0, Paragraph(_MEANS, "lead"))
    sections = [
        Section("The proposals side by side", overview),
        notes_section(project.notes),
        *(Section(each.outcome.strategy.name, _proposal(each, shared)) for each in proposals),
        Section("Where the catch changes", _maps(proposals) if len(fishery.cells) > 1 else [], in_text=False),
        Section(card.title, scores),
        Section("Assumptions", [ItemList(model_assumptions(fishery)), Paragraph(_IN_FULL, "note")]),
    ]
    return fishery_report(fishery, "the proposals", sections, project.before_edits)


def _side_by_side(strategies: list[Strategy], proposals: list[EvaluatedProposal]) -> list[Block]:
    fishery = proposals[0].outcome.fishery
    columns = [column("Proposal", [each.name for each in strategies], "text")]
    for figures in zip(*(each.trade_off.figures for each in proposals), strict=True):
        columns.append(column(name_of(figures[0], fishery), [each.change for each in figures], "change"))
    table = Table("", columns, _FISHABLE if has_size_limit(fishery) else "")
    return [Paragraph(proposals[0].trade_off.basis), *table_blocks(table)]


def _proposal(proposal: EvaluatedProposal, already_said: list[str]) -> list[Block]:
    """Describe one proposal. A strategy's own notes, such as how a search found it, are left to the full report."""
    fishery, trade_off = proposal.outcome.fishery, proposal.trade_off
    rules = [rule.in_words(fishery) for rule in without_idle_rules(proposal.outcome.strategy, fishery).rules]
    return [
        ItemList(rules, numbered=True) if rules else Paragraph("Its rules leave the fishery as it is."),
        subheading(trade_off.headline),
        ItemList([f"{point.sentence} {point.spread}".strip() for point in trade_off.points]),
        *(Paragraph(note, "note") for note in proposal.notes if note not in already_said),
    ]


def _maps(proposals: Sequence[EvaluatedProposal]) -> list[Block]:
    blocks: list[Block] = []
    if len(proposals) > 1:
        blocks.append(Paragraph("The maps have one scale, so their colours can be compared.", "lead"))
    for each in proposals:
        name, shading = each.outcome.strategy.name, shade_average(each.outcome, CATCH, each.years, as_change=True)
        blocks += [subheading(name), Map(each.outcome.fishery, name, shading)]
    return blocks
