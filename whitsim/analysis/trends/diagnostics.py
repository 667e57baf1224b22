"""What limits a trend: autocorrelation, catch that is not as it was observed, and what a logbook lacks."""

from collections.abc import Sequence

import numpy as np

from whitsim.analysis.core.alignment import align
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.diagnostics import Dependence, find_dependence
from whitsim.analysis.trends.data import NOT_GIVEN, LogbookTotals
from whitsim.analysis.trends.fit import YearlyTrend
from whitsim.arrays import Flags, Ints
from whitsim.evaluation.summary.diagnostics import without_effort
from whitsim.model.calendar import month_in_words
from whitsim.model.fishery import Fishery, KnownCatches
from whitsim.model.outcome import Outcome
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.wording import counted, listed

_MOST_NAMED = 5


def trend_dependence(trend: YearlyTrend, simulated: bool) -> Dependence | None:
    if not (line := trend.line):
        return None
    data = align([DataColumn("", line.y, step="year", times=line.x.astype(np.int64), simulated=simulated)])
    return find_dependence(data, line.residuals, "residuals of some trends", np.linalg.qr(line.fit.design.matrix).Q)


def run_cautions(outcome: Outcome, years: Ints, gears: Ints) -> list[str]:
    fishery = outcome.fishery
    cautions = [fishery.settings.notice, fishery.settings.trend_note]
    if fishery.known_catches:
        cautions.append(_known_catch_caution(fishery, fishery.known_catches))
    if outcome.plan.first_step is not None and (fishery.known_catches or fishery.observed.catch_t is not None):
        cautions.append("From the strategy’s first rule onward, the catch is simulated even where it was observed.")
    cautions += without_effort(fishery, [(fishery.cells.chosen(), np.isin(fishery.fleets.gears.of_row, gears))])
    if 12 * years[-1] + 11 > (end := fishery.recorded.calendar.end):
        cautions.append(f"The months after {month_in_words(end)} are a projection, with no chance variation.")
    return [caution for caution in cautions if caution]


def _known_catch_caution(fishery: Fishery, known: KnownCatches) -> str:
    """The caution is empty if the table shows the known catches just as they were given."""
    steps, cells, fleets = np.nonzero(known.row_of >= 0)
    rows, years = known.row_of[steps, cells, fleets], (fishery.calendar.start + steps) // 12
    parts = np.unique([rows, years, cells, fishery.fleets.gears.of_row[fleets]], axis=1).shape[1]
    sentences = []
    if parts > len(known.rows):
        sentences.append(
            "A known catch that spans several calendar years, cells or gears is shared among them by the model."
        )
    if known.shortfall_t.any():
        sentences.append("A known catch that could not all be landed is shown as what was landed.")
    if fishery.fleets.has_effort[fleets].any():
        sentences.append("Where a catch is known, the effort is what the model needs to land it, and not that listed.")
    return " ".join(sentences)


def logbook_cautions(logbook: LogbookTotals) -> list[str]:
    """Say where the yearly totals are too low, or are not of the same fishery."""
    cautions = []
    for name, blank in logbook.blank_rows.items():
        if blank.any():
            shares = _blank_shares(logbook.totals.years, blank.sum(axis=(1, 2)), logbook.rows.sum(axis=(1, 2)))
            if name in ("region", "gear"):
                effect = f"They are put under “{NOT_GIVEN}”."
            else:
                effect = f"The total {name} is too low there. The catch rate is from rows with both catch and effort."
            cautions.append(f"The {name} is blank in {shares}. {effect}")
    if absences := _absences(logbook):
        more = f"; and {len(absences) - _MOST_NAMED} more" if len(absences) > _MOST_NAMED else ""
        cautions.append(
            f"There are no rows for {'; '.join(absences[:_MOST_NAMED])}{more}. Unless there was no fishing, "
            "the totals of different years are not of the same fishery."
        )
    if count := logbook.rows_with_catch_but_no_effort:
        cautions.append(f"Catch with no effort, in {counted(count, 'row')}, inflates the catch rate.")
    return cautions


def end_year_caveats(logbook: LogbookTotals, gear: int) -> list[str]:
    """Return the sentences that must stand beside a gear's change from the first year to the last."""
    years, rows, caveats = logbook.totals.years, logbook.rows[:, :, gear], []
    is_end = np.isin(years, years[[0, -1]])
    for name in ("catch", "effort"):
        blank = np.where(is_end, logbook.blank_rows[name][:, :, gear].sum(axis=1), 0)
        if blank.any():
            shares = _blank_shares(years, blank, rows.sum(axis=1))
            caveats.append(f"The {name} is blank in {shares}, so its total is too low.")
    if rows[0].any() and rows[-1].any():
        for end, other in ((0, -1), (-1, 0)):
            lacking = np.flatnonzero((rows[end] == 0) & (rows[other] > 0)).tolist()
            if lacking:
                regions = listed([f"region {logbook.totals.regions[index]}" for index in lacking], 3)
                caveats.append(f"Unlike {years[other]}, {years[end]} has no rows for {regions}.")
    return caveats


def _blank_shares(years: Ints, blank: Ints, rows: Ints) -> str:
    """List the blank rows of the years that have the largest shares of them."""
    worst_first = sorted(np.flatnonzero(blank).tolist(), key=lambda index: -blank[index] / rows[index])
    phrases = [
        f"{blank[index]:,} of the {counted(int(rows[index]), 'row')} of {years[index]} "
        f"({format_percent(blank[index] / rows[index])})"
        for index in sorted(worst_first[:_MOST_NAMED])
    ]
    if others := worst_first[_MOST_NAMED:]:
        phrases.append(f"no larger a share in {counted(len(others), 'other year')}")
    return listed(phrases)


def _absences(logbook: LogbookTotals) -> list[str]:
    """List each gear, and each region of a gear, that has rows in only some years."""
    totals, has_rows = logbook.totals, logbook.rows > 0
    gear_has_rows = logbook.rows.sum(axis=1) > 0
    gears = [f"gear {name}" for name in totals.gears]
    absences = _absent_years(totals.years, gears, gear_has_rows, logbook.rows.sum(axis=(1, 2)) > 0)
    for index, gear in enumerate(gears):
        regions = [f"region {name} with {gear}" if len(gears) > 1 else f"region {name}" for name in totals.regions]
        absences += _absent_years(totals.years, regions, has_rows[:, :, index], gear_has_rows[:, index])
    return absences


def _absent_years(years: Ints, names: Sequence[str], has_rows: Flags, expected: Flags) -> list[str]:
    """`has_rows` is [year, name]. A name that never has any rows is no part of the total, and is passed over."""
    return [
        f"{name} in {_year_spans(years[expected & ~present])}"
        for name, present in zip(names, has_rows.T, strict=True)
        if present.any() and (expected & ~present).any() and NOT_GIVEN not in name
    ]


def _year_spans(years: Ints) -> str:
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return listed([f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs], 4)
