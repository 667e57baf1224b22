"""What the report says, and in what order."""

from collections.abc import Sequence
from dataclasses import replace

from whitsim.evaluation import wording
from whitsim.evaluation.maps.scale import Scale
from whitsim.evaluation.maps.shading import MappedFinding, shade_average
from whitsim.evaluation.notes.assumptions import NO_PROVENANCE, model_assumptions, settings_in_words, sources_in_words
from whitsim.evaluation.notes.edits import edits_in_words
from whitsim.evaluation.notes.run import fishery_cautions, notes_apart_from_rules, stopped_effort
from whitsim.evaluation.summary import depletion_in_words, years_in_force
from whitsim.files.report.blocks import Block, Column, Map, Paragraph, Points, Report, Row, Section, Subheading, Table
from whitsim.files.report.findings import finding_blocks
from whitsim.files.report.plots import standard_plots
from whitsim.files.report.tables import comparison_table, summary_table, uptake_table
from whitsim.model.engine.harvest import SPREAD_TOLERANCE
from whitsim.model.fishery import Fishery
from whitsim.model.runs import AnyRun, baseline_of, single
from whitsim.model.variables import CATCH, Variable, biomass_variable
from whitsim.presentation.findings import Finding
from whitsim.version import __version__

_ONE_SCALE = "All the maps of change in this report have one scale."


def build_report(
    outcome: AnyRun,
    overlaid: Sequence[AnyRun] = (),
    notes: str = "",
    before_edits: Fishery | None = None,
    findings: Sequence[Finding] = (),
) -> Report:
    """Of the whole fishery. `notes` are the project's; `overlaid` are other strategies' runs on the same fishery."""
    fishery, scale = outcome.fishery, _scale_of_changes(outcome, findings)
    remarks = [*notes_apart_from_rules(outcome), *fishery_cautions(fishery)]
    sections: dict[str, list[Block]] = {
        "Project notes": _typed(notes),
        "Strategy": _strategy(outcome),
        "Summary against the baseline" if outcome.strategy.rules else "Summary": _summary(outcome),
        "Comparison of strategies": _comparison(outcome, overlaid) if overlaid else [],
        "Quota uptake": _uptake(outcome) if outcome.plan.caps else [],
        "Notes on the results": [Points(remarks)] if remarks else [],
    }
    pictures: dict[str, list[Block]] = {
        "Plots": standard_plots(outcome, overlaid),
        "Maps": _maps(outcome, scale) if len(fishery.cells) > 1 else [],
    }
    notices = fishery.settings.notice, edits_in_words(fishery, before_edits)
    return Report(
        title=f"{fishery.name}: {outcome.strategy.name}",
        subtitle=f"{fishery.calendar.in_words()}. Simulated by WhitSim {__version__}.",
        notices=[Paragraph(text, "notice") for text in notices if text],
        sections=[
            *(Section(heading, blocks) for heading, blocks in sections.items() if blocks),
            *(Section(heading, blocks, in_text=False) for heading, blocks in pictures.items() if blocks),
            *(
                Section(finding.title, [*finding_blocks(finding), *_maps_of(finding, fishery, scale)])
                for finding in findings
            ),
            Section("Assumptions and sources", _assumptions(fishery)),
        ],
        footer=f"Simulated by WhitSim {__version__}. {fishery.settings.notice}".strip(),
    )


def _mapped(fishery: Fishery) -> tuple[Variable, ...]:
    return biomass_variable(fishery), CATCH


def _scale_of_changes(outcome: AnyRun, findings: Sequence[Finding]) -> Scale:
    """One for all the report's maps of change, or a small effect would look like a large one."""
    own = [
        shade_average(single(outcome), each, years_in_force(outcome), as_change=True)
        for each in _mapped(outcome.fishery)
    ]
    others = [each for finding in findings if isinstance(finding, MappedFinding) for each in finding.maps.values()]
    return Scale.shared_by(each.scale for each in (*own, *others))


def _maps(outcome: AnyRun, scale: Scale) -> list[Block]:
    name, years, as_change = outcome.strategy.name, years_in_force(outcome), bool(outcome.strategy.rules)
    lead = ["The maps show the run with no uncertainty."] * (single(outcome) is not outcome) + [_ONE_SCALE] * as_change
    blocks: list[Block] = [Paragraph(" ".join(lead), "lead")] if lead else []
    for variable in _mapped(outcome.fishery):
        shading = shade_average(single(outcome), variable, years, as_change, scale if as_change else None)
        blocks += [Subheading(variable.label_in(outcome.fishery)), Map(outcome.fishery, name, shading)]
    return blocks


def _maps_of(finding: Finding, fishery: Fishery, scale: Scale) -> list[Block]:
    blocks: list[Block] = []
    for name, shading in finding.maps.items() if isinstance(finding, MappedFinding) and len(fishery.cells) > 1 else ():
        shared = replace(shading, scale=scale.showing(shading.shown)[0])
        blocks += [Subheading(f"{finding.title}: {name}"), Map(fishery, name, shared)]
    return blocks


def _typed(text: str) -> list[Block]:
    return [Paragraph(line.strip()) for line in text.splitlines() if line.strip()]


def _strategy(outcome: AnyRun) -> list[Block]:
    rules = [rule.in_words(outcome.fishery) for rule in outcome.strategy.rules]
    in_words = Points(rules, numbered=True) if rules else Paragraph("No rules: this is the fishery unchanged.")
    return [*_typed(outcome.strategy.notes), in_words, *map(Paragraph, stopped_effort(outcome.strategy))]


def _summary(outcome: AnyRun) -> list[Block]:
    calendar = outcome.fishery.calendar
    lead, year = "The whole fishery.", "future year" if outcome.fishery.past else "fishing year"
    if outcome.strategy.rules:
        lead = (
            f"The whole fishery, from the first {year} that a rule covers. The baseline is the same years with "
            "no new rules. Changes are relative: a rate that goes from 40% to 30% has changed by −25%."
        )
    if calendar.fishing_years[-1] not in years_in_force(outcome):
        lead += " The last fishing year is cut short, so it is left out."
    return [Paragraph(lead, "lead"), summary_table(outcome), *_typed(depletion_in_words(outcome))]


def _comparison(outcome: AnyRun, overlaid: Sequence[AnyRun]) -> list[Block]:
    runs = [outcome, *overlaid] if outcome.strategy.rules else list(overlaid)
    years = max((years_in_force(run) for run in runs if run.strategy.rules), key=len, default=years_in_force(outcome))
    period = wording.period(outcome.fishery.calendar, years)
    lead = f"All are measured over the same years, from the first that any of their rules covers: {period}."
    if years != years_in_force(outcome):
        lead += " These are not the summary's years, so the figures differ from those above."
    blocks: list[Block] = [Paragraph(lead, "lead"), comparison_table(runs, years)]
    # The notes that every run has, such as those on the futures, are given once, under "Notes on the results".
    standing = notes_apart_from_rules(baseline_of(outcome))
    for run in overlaid:
        blocks += [Subheading(run.strategy.name), *_strategy(run)]
        if remarks := [note for note in notes_apart_from_rules(run) if note not in standing]:
            blocks.append(Points(remarks))
    return blocks


def _uptake(outcome: AnyRun) -> list[Block]:
    lead = f"A quota counts as all taken when the landings are within {SPREAD_TOLERANCE:.1%} of it."
    lead += " Tonnes are for one year" + ", and those of a future year are medians" * (single(outcome) is not outcome)
    return [Paragraph(f"{lead}.", "lead"), uptake_table(outcome)]


def _assumptions(fishery: Fishery) -> list[Block]:
    settings = [("WhitSim version", __version__), *settings_in_words(fishery)]
    sources = Table(
        [Column("Input", 0.33), Column("Status", 0.15), Column("Source", 0.52)],
        [Row(each) for each in sources_in_words(fishery)],
    )
    return [
        Subheading("The model"),
        Points(model_assumptions(fishery)),
        Subheading("Settings"),
        Table([Column("Setting", 0.33), Column("Value", 0.67)], [Row(each) for each in settings]),
        Subheading("Where the inputs came from"),
        *[Paragraph(NO_PROVENANCE)] * (not fishery.inputs.provenance),
        *[sources] * bool(sources.rows),
    ]
