"""The report's standard plots."""

import math
from collections.abc import Sequence

import numpy as np

from whitsim.arrays import Flags
from whitsim.evaluation.bands import bands, middle
from whitsim.evaluation.notes.futures import what_is_drawn
from whitsim.evaluation.reference_points import egg_levels
from whitsim.evaluation.summary import RATE_UNDER_A_LIMIT, is_comparable
from whitsim.files.report.blocks import Block, Paragraph, Subheading
from whitsim.model.futures.ensemble import Futures
from whitsim.model.runs import AnyRun, baseline_of
from whitsim.model.variables import EGGS, EXPLOITATION_RATE, Variable, standard_series
from whitsim.presentation.plots import Axis, ChartRow, Guide, Marks, Plot


def standard_plots(outcome: AnyRun, overlaid: Sequence[AnyRun]) -> list[Block]:
    fishery, calendar, cells = outcome.fishery, outcome.fishery.calendar, outcome.fishery.cells
    shown = [outcome] if outcome.strategy.rules else []
    runs = [baseline_of(outcome), *shown, *overlaid]
    colours = [None, *range(1 - len(shown), len(overlaid) + 1)]
    years = Axis("Fishing year", categories=[calendar.year_in_words(year) for year in calendar.fishing_years])
    places = np.arange(len(years.categories), dtype=float)

    def chart(label: str, variable: Variable, chosen: Flags) -> Plot:
        values = [middle(run, variable, chosen, "year") * variable.scale_in(fishery) for run in runs]
        lines = [
            Marks("line", run.strategy.name, places, each, colour=colour)
            for run, each, colour in zip(runs, values, colours, strict=True)
        ]
        if isinstance(outcome, Futures):
            spread, colour = bands(outcome, variable, chosen, "year") * variable.scale_in(fishery), 0 if shown else None
            lines[:0] = [Marks("band", "", places, spread[edge], spread[-1 - edge], colour=colour) for edge in (0, 1)]
        levels = egg_levels(fishery, chosen) if variable is EGGS else []
        guides = [Guide("y", level * variable.scale_in(fishery), name) for name, level in levels]
        guides += [Guide("x", fishery.recorded_years - 1)] * bool(fishery.past)
        title = f"{label} ({variable.unit_over(fishery, 'year')})"
        return Plot(title, years, Axis("", from_zero=True), lines, guides)

    def rows(charts: list[Plot], across: int) -> list[Block]:
        count = math.ceil(len(charts) / across)
        parts = [charts[len(charts) * row // count : len(charts) * (row + 1) // count] for row in range(count)]
        return [ChartRow(part, 200) for part in parts]

    blocks = rows([chart(each.label_in(fishery), each, cells.chosen()) for each in standard_series(fishery)], 2)
    if not all(is_comparable(EXPLOITATION_RATE, run) for run in runs):
        blocks.insert(0, Paragraph(RATE_UNDER_A_LIMIT, "lead"))
    if months := calendar.steps % 12:
        caution = f"The last year has only {months} of its months, so its catch and exploitation rate are not a year's."
        blocks.insert(0, Paragraph(caution, "lead"))
    if drawn := what_is_drawn(outcome):
        shaded = f" The bands hold 50% and 90% of those of {outcome.strategy.name}." * isinstance(outcome, Futures)
        blocks.insert(0, Paragraph(drawn + shaded, "lead"))
    spawning = {name: cells.chosen(regions=[name]) & cells.spawning for name in cells.regions.names}
    by_region = [
        chart(name + ", hypothetical" * bool(cells.hypothetical[chosen].all()), EGGS, chosen)
        for name, chosen in spawning.items()
        if chosen.any()
    ]
    if len(by_region) > 1:
        lead = Paragraph("A gain in one region can hide a loss in another. Each has its own scale.", "lead")
        blocks += [Subheading(f"{EGGS.label_in(fishery)} by region"), lead, *rows(by_region, 3)]
    return blocks
