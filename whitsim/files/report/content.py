"""What the report of a run says and in what order, and the short summary that the `run` command prints."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from whitsim.arrays import Flags
from whitsim.evaluation.assumptions import NO_PROVENANCE, edits_in_words, model_assumptions
from whitsim.evaluation.bands import bands, median_series
from whitsim.evaluation.maps import MappedFinding, on_shared_scale, shade_average
from whitsim.evaluation.periods import average_in_words
from whitsim.evaluation.reference_points import egg_levels
from whitsim.evaluation.summary.diagnostics import (
    RATE_UNDER_A_LIMIT,
    fishery_cautions,
    notes,
    notes_apart_from_rules,
    stopped_effort,
    what_is_drawn,
)
from whitsim.evaluation.summary.evaluate import is_comparable, years_in_force
from whitsim.evaluation.summary.report import depletion_in_words
from whitsim.files.report.blocks import Block, ItemList, Map, Paragraph, Report, Section, finding_blocks, subheading
from whitsim.files.report.tables import comparison_table, settings_table, sources_table, summary_table, uptake_table
from whitsim.files.report.text import table_text, wrapped
from whitsim.model.engine.harvest import SPREAD_TOLERANCE
from whitsim.model.fishery import Fishery
from whitsim.model.replicates.ensemble import Futures
from whitsim.model.runs import AnyRun, baseline_of, single
from whitsim.model.variables import CATCH, EGGS, EXPLOITATION_RATE, Variable, biomass_variable, standard_series
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.plots import Axis, ChartRow, Guide, Marks, Plot
from whitsim.version import __version__

_PLOT_HEIGHT = 200


def build_report(
    outcome: AnyRun,
    overlaid: Sequence[AnyRun] = (),
    notes: str = "",
    before_edits: Fishery | None = None,
    findings: Sequence[Finding] = (),
) -> Report:
    """Report on a run, for the whole fishery. `notes` are the project's, and `overlaid` are other strategies' runs."""
    fishery = outcome.fishery
    remarks = [*notes_apart_from_rules(outcome), *fishery_cautions(fishery)]
    sections = [
        notes_section(notes),
        Section("Strategy", _strategy(outcome)),
        Section("Summary against the baseline" if outcome.strategy.rules else "Summary", _summary(outcome)),
        Section("Comparison of strategies", _comparison(outcome, overlaid) if overlaid else []),
        Section("Quota uptake", _uptake(outcome) if outcome.plan.quotas else []),
        Section("Notes on the results", [ItemList(remarks)] if remarks else []),
        Section("Plots", _plots(outcome, overlaid), in_text=False),
        Section("Maps", _maps(outcome) if len(fishery.cells) > 1 else [], in_text=False),
        *(finding_section(fishery, finding) for finding in findings),
        assumptions_section(fishery),
    ]
    return fishery_report(fishery, outcome.strategy.name, sections, before_edits)


def fishery_report(fishery: Fishery, subject: str, sections: Sequence[Section], before_edits: Fishery | None) -> Report:
    """Put sections under the title and notices with which any report on a fishery opens.

    Empty sections are left out, and all the maps of change are given one scale.
    """
    made_by = f"Simulated by WhitSim {__version__}."
    notices = fishery.settings.notice, edits_in_words(fishery, before_edits)
    return Report(
        title=f"{fishery.name}: {subject}",
        subtitle=f"{fishery.calendar.in_words()}. {made_by}",
        notices=[Paragraph(text, "notice") for text in notices if text],
        sections=_on_one_scale([section for section in sections if section.blocks]),
        footer=f"{made_by} {fishery.settings.notice}".strip(),
    )


def notes_section(project_notes: str) -> Section:
    return Section("Project notes", _paragraphs(project_notes))


def finding_section(fishery: Fishery, finding: Finding) -> Section:
    """Give a finding a section, which ends in any maps that it has."""
    blocks = finding_blocks(finding)
    if isinstance(finding, MappedFinding) and len(fishery.cells) > 1:
        for name, shading in finding.maps.items():
            blocks += [subheading(f"{finding.title}: {name}"), Map(fishery, name, shading)]
    return Section(finding.title, blocks)


def assumptions_section(fishery: Fishery) -> Section:
    blocks: list[Block] = [subheading("The model"), ItemList(model_assumptions(fishery))]
    blocks += [subheading("Settings"), settings_table(fishery), subheading("Where the inputs came from")]
    if not fishery.inputs.provenance:
        blocks.append(Paragraph(NO_PROVENANCE))
    if (sources := sources_table(fishery)).row_count:
        blocks.append(sources)
    return Section("Assumptions and sources", blocks)


def summary_text(outcome: AnyRun, before_edits: Fishery | None = None) -> str:
    """Write the short summary of a run that the `run` command prints."""

    def lines(texts: list[str], indent: int = 0) -> str:
        return "\n".join(wrapped(text, indent) for text in texts if text)

    fishery, strategy = outcome.fishery, outcome.strategy
    title = f"{fishery.name}, {fishery.calendar.in_words()} (WhitSim {__version__})"
    rules = [f"  {number}. {rule.in_words(fishery)}" for number, rule in enumerate(strategy.rules, 1)]
    # A run's notes begin with the fishery's warnings, which are given at the top.
    remarks = [*notes(outcome)[len(fishery.warnings) :], *fishery_cautions(fishery)]
    parts = [
        lines([title, fishery.settings.notice, edits_in_words(fishery, before_edits)]),
        lines([f"Caution: {warning}" for warning in fishery.warnings], indent=2),
        lines([f"Strategy: {strategy.name}", *rules], indent=5) if rules else "",
        table_text(summary_table(outcome)),
        lines([depletion_in_words(outcome)]),
        lines([f"- {remark}" for remark in remarks], indent=2),
    ]
    return "\n\n".join(part for part in parts if part)


# Words and tables


def _paragraphs(text: str) -> list[Block]:
    return [Paragraph(line.strip()) for line in text.splitlines() if line.strip()]


def _strategy(outcome: AnyRun) -> list[Block]:
    rules = [rule.in_words(outcome.fishery) for rule in outcome.strategy.rules]
    in_words = ItemList(rules, numbered=True) if rules else Paragraph("No rules: this is the fishery unchanged.")
    return [*_paragraphs(outcome.strategy.notes), in_words, *map(Paragraph, stopped_effort(outcome.strategy))]


def _summary(outcome: AnyRun) -> list[Block]:
    lead = "The whole fishery."
    if outcome.strategy.rules:
        year = "future year" if outcome.fishery.past else "fishing year"
        lead = (
            f"The whole fishery, from the first {year} that a rule covers. The baseline is the same years with "
            "no new rules. Changes are relative: a rate that goes from 40% to 30% has changed by −25%."
        )
    if outcome.fishery.calendar.fishing_years[-1] not in years_in_force(outcome):
        lead += " The last fishing year is cut short, so it is left out."
    return [Paragraph(lead, "lead"), summary_table(outcome), *_paragraphs(depletion_in_words(outcome))]


def _comparison(outcome: AnyRun, overlaid: Sequence[AnyRun]) -> list[Block]:
    runs = [outcome, *overlaid] if outcome.strategy.rules else list(overlaid)
    years = max((years_in_force(run) for run in runs if run.strategy.rules), key=len, default=years_in_force(outcome))
    period = average_in_words(outcome.fishery.calendar, years)
    lead = f"All are measured over the same years, from the first that any of their rules covers: {period}."
    if years != years_in_force(outcome):
        lead += " These are not the summary's years, so the figures differ from those above."
    blocks: list[Block] = [Paragraph(lead, "lead"), comparison_table(runs, years)]
    # The notes that every run has, such as those on the futures, are given once, under "Notes on the results".
    common = notes_apart_from_rules(baseline_of(outcome))
    for run in overlaid:
        blocks += [subheading(run.strategy.name), *_strategy(run)]
        if remarks := [note for note in notes_apart_from_rules(run) if note not in common]:
            blocks.append(ItemList(remarks))
    return blocks


def _uptake(outcome: AnyRun) -> list[Block]:
    lead = f"A quota counts as all taken when the landings are within {format_percent(SPREAD_TOLERANCE)} of it."
    if isinstance(outcome, Futures):
        lead += " Tonnes are for one year, and those of a future year are medians."
    else:
        lead += " Tonnes are for one year."
    return [Paragraph(lead, "lead"), uptake_table(outcome)]


# Plots


def _plots(outcome: AnyRun, overlaid: Sequence[AnyRun]) -> list[Block]:
    """Plot the standard series for the whole fishery, and then each region's eggs."""
    fishery, cells = outcome.fishery, outcome.fishery.cells
    blocks: list[Block] = [Paragraph(lead, "lead") for lead in _notes_on_plots(outcome, overlaid)]
    standard = [
        _yearly_plot(outcome, overlaid, variable.label_in(fishery), variable, cells.chosen())
        for variable in standard_series(fishery)
    ]
    blocks += _even_rows(standard, 2)
    by_region = []
    for name in cells.regions.names:
        spawning = cells.chosen(regions=[name]) & cells.spawning
        if spawning.any():
            label = f"{name}, hypothetical" if cells.hypothetical[spawning].all() else name
            by_region.append(_yearly_plot(outcome, overlaid, label, EGGS, spawning))
    if len(by_region) > 1:
        lead = Paragraph("A gain in one region can hide a loss in another. Each has its own scale.", "lead")
        blocks += [subheading(f"{EGGS.label_in(fishery)} by region"), lead, *_even_rows(by_region, 3)]
    return blocks


def _notes_on_plots(outcome: AnyRun, overlaid: Sequence[AnyRun]) -> list[str]:
    remarks = []
    if drawn := what_is_drawn(outcome):
        if isinstance(outcome, Futures):
            drawn += f" The bands hold 50% and 90% of those of {outcome.strategy.name}."
        remarks.append(drawn)
    if months := outcome.fishery.calendar.steps % 12:
        remarks.append(
            f"The last year has only {months} of its months, so its catch and exploitation rate are not a year's."
        )
    if not all(is_comparable(EXPLOITATION_RATE, run) for run in (outcome, *overlaid)):
        remarks.append(RATE_UNDER_A_LIMIT)
    return remarks


def _yearly_plot(outcome: AnyRun, overlaid: Sequence[AnyRun], label: str, variable: Variable, cells: Flags) -> Plot:
    """Plot one variable by year. The baseline is grey, the strategy has the first colour, and the others follow."""
    fishery, calendar, scale = outcome.fishery, outcome.fishery.calendar, variable.scale_in(outcome.fishery)
    years = Axis("Fishing year", categories=[calendar.year_in_words(year) for year in calendar.fishing_years])
    places = np.arange(len(years.categories), dtype=float)
    marks = []
    if isinstance(outcome, Futures):
        quantiles, own_colour = bands(outcome, variable, cells, "year") * scale, 0 if outcome.strategy.rules else None
        for edge in (0, 1):
            marks.append(Marks("band", "", places, quantiles[edge], quantiles[-1 - edge], colour=own_colour))
    runs: list[tuple[int | None, AnyRun]] = [(None, baseline_of(outcome))]
    if outcome.strategy.rules:
        runs.append((0, outcome))
    for colour, run in (*runs, *enumerate(overlaid, 1)):
        values = median_series(run, variable, cells, "year") * scale
        marks.append(Marks("line", run.strategy.name, places, values, colour=colour))
    levels = egg_levels(fishery, cells) if variable is EGGS else []
    guides = [Guide("y", level * scale, name) for name, level in levels]
    if fishery.past:
        guides.append(Guide("x", fishery.recorded_years - 1))
    return Plot(f"{label} ({variable.unit_over(fishery, 'year')})", years, Axis("", from_zero=True), marks, guides)


def _even_rows(plots: list[Plot], most_across: int) -> list[ChartRow]:
    """Share plots evenly among as few rows as will hold them."""
    count = math.ceil(len(plots) / most_across)
    ends = [len(plots) * row // count for row in range(count + 1)]
    return [ChartRow(plots[ends[row] : ends[row + 1]], _PLOT_HEIGHT) for row in range(count)]


# Maps


def _maps(outcome: AnyRun) -> list[Block]:
    """Map the biomass and the catch, as changes from the baseline if the strategy has rules."""
    fishery, as_change = outcome.fishery, bool(outcome.strategy.rules)
    remarks = ["The maps show the run with no uncertainty."] if isinstance(outcome, Futures) else []
    if as_change:
        remarks.append("All the maps of change in this report have one scale.")
    blocks: list[Block] = [Paragraph(" ".join(remarks), "lead")] if remarks else []
    for variable in (biomass_variable(fishery), CATCH):
        shading = shade_average(single(outcome), variable, years_in_force(outcome), as_change)
        blocks += [subheading(variable.label_in(fishery)), Map(fishery, outcome.strategy.name, shading)]
    return blocks


def _on_one_scale(sections: Sequence[Section]) -> Sequence[Section]:
    """Give all the maps of change one scale, or a small effect would look like a large one."""
    maps = [block for section in sections for block in section.blocks if isinstance(block, Map)]
    changes = [each.shading for each in maps if each.shading.scale.as_change]
    if not changes:
        return sections
    scale = on_shared_scale(changes)[0].scale

    def rescaled(block: Block) -> Block:
        if isinstance(block, Map) and block.shading.scale.as_change:
            return replace(block, shading=block.shading.on_scale(scale))
        return block

    return [replace(section, blocks=[rescaled(block) for block in section.blocks]) for section in sections]
