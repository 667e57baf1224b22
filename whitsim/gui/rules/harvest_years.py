"""What a harvest rule sees and sets in a run."""

import numpy as np

from whitsim.evaluation.bands import MEDIAN, QUANTILES, quantiles
from whitsim.evaluation.lines import STRATEGY_COLOUR
from whitsim.gui.plots.line_plot import Curve, ReferenceLine, Series
from whitsim.gui.results.series import bands_of, caption_for
from whitsim.model.futures.ensemble import Futures
from whitsim.model.outcome import unchanged
from whitsim.model.plan import PlannedHarvestRule
from whitsim.model.rules.harvest_rule import INDICATORS
from whitsim.model.runs import AnyRun, single


def level_now(run: AnyRun, control: PlannedHarvestRule) -> ReferenceLine | None:
    """The indicator in the last whole recorded year, in % of its reference; None if it has no value then."""
    calendar, variable = run.fishery.recorded.calendar, INDICATORS[control.indicator]
    past, own = (
        variable.series(each, control.cells, "year", control.fleet) for each in (unchanged(run.fishery), single(run))
    )
    last = calendar.steps // 12 - 1
    if np.isnan(level := 100 * own[last] / np.nanmean(past[control.reference_years])):
        return None
    return ReferenceLine(
        f"now ({calendar.year_in_words(calendar.fishing_years[last])}): {level:.0f}%", level, upright=True
    )


def settings_by_year(run: AnyRun, control: PlannedHarvestRule) -> Series:
    index, fishery, calendar = run.plan.controls.index(control), run.fishery, run.fishery.calendar
    spread = np.tile(single(run).history.settings[:, index, 0], (len(QUANTILES), 1))
    if isinstance(run, Futures):
        spread[:, fishery.recorded_years :] = quantiles(run.ahead.gathered(lambda block: block.settings[:, index]))
    spread = spread[:, control.years] * (1 if control.cap else 100)
    months, is_uncertain = calendar.months[::12][control.years], isinstance(run, Futures)
    name = "Median" if is_uncertain else "Single run"
    return Series(
        "Quota set each year (t)" if control.cap else "Effort set each year (% of usual)",
        months.astype(float),
        [calendar.year_in_words(month // 12) for month in months.tolist()],
        [Curve(name, STRATEGY_COLOUR, spread[MEDIAN])],
        caption=caption_for(run, control.cells),
        bands=bands_of(spread, "Futures", STRATEGY_COLOUR) if is_uncertain else (),
        room=(control.settings[1] * (1 if control.cap else 100),),
    )
