"""Checks on a set of histories: what the stock's status rests on, and whether the fit to an index can be trusted."""

from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.assessment.indices import IndexSeries
from whitsim.fitting.history.data import HistoryData
from whitsim.fitting.history.fit import HistoryFit
from whitsim.presentation.formatting import format_number, format_percent
from whitsim.presentation.wording import listed

_HARDLY_NARROWED = 0.75
"""The status is a belief if the middle 90% of the histories span this share of what they would with no index."""
_END, _CROWDED, _PRESSED = 0.1, 0.25, 0.2
"""Histories crowd an end of the range if the tenth of it at that end holds a quarter of them, and they press on it:
the nearest twentieth of them are within a fifth of the median's distance from it.
"""
_MOST_MEMORY = 0.2
_RISING = 0.5
"""An index rises with the catch if its log has at least this correlation with both the catch and the year."""
_FEWEST_VALUES = 5
_WIDEST_SIZES = 8


@dataclass(frozen=True)
class Doubt:
    """A reason to distrust the fit to an index."""

    brief: str
    """For the fishery's notice, after "The fit is doubtful:"."""
    in_full: str


def is_belief(fit: HistoryFit) -> bool:
    """Whether the stock's status only repeats `depletion_range`."""
    low, high = fit.data.depletion_range
    spanned = np.ptp(np.quantile(fit.values.depletion, [0.05, 0.95]))
    return not fit.data.indices or bool(spanned >= _HARDLY_NARROWED * 0.9 * (high - low))


def doubts_about(fit: HistoryFit) -> list[Doubt]:
    """List the doubts about a fit to an index. One that rises with the catch explains the rest, and so stands alone."""
    if not fit.chains:
        return []
    if rising := [f"“{each.name}”" for each in fit.data.indices if _rises_with_catch(each, fit.data)]:
        message = (
            f"{listed(rising)} rises as the catch rises, which fishing cannot cause, so it says little of the stock's "
            "size. The histories explain it by good recruitment. If the fleet has instead become better at finding "
            "fish, they flatter the stock: correct the index, or leave it out."
        )
        return [Doubt("an index rises with the catch", message)]
    found = _crowding(fit)
    if fit.chains.memory > _MOST_MEMORY:
        message = (
            f"The Metropolis chains have not mixed in {fit.chains.steps} steps, so the ranges may be misplaced or too "
            "narrow. The index may be at odds with the catches, or its standard errors too small."
        )
        found.append(Doubt("its chains have not mixed", message))
    return found


def _rises_with_catch(series: IndexSeries, data: HistoryData) -> bool:
    years = series.scope.years
    columns = np.array([np.log(series.values), data.yearly_catch_t[years], years])
    if len(years) < _FEWEST_VALUES or not np.ptp(columns, axis=1).all():
        return False
    return bool((np.corrcoef(columns)[0, 1:] >= _RISING).all())


def _crowding(fit: HistoryFit) -> list[Doubt]:
    low, high = fit.data.depletion_range
    if low == high:
        return []
    places, found = (fit.values.depletion - low) / (high - low), []
    for name, end, distances in (("bottom", low, places), ("top", high, 1 - places)):
        share, (nearest, median) = np.mean(distances < _END), np.quantile(distances, [0.05, 0.5])
        if share >= _CROWDED and nearest <= _PRESSED * median:
            message = (
                f"The histories crowd the {name} of the range allowed: {format_percent(float(share), 0)} of them are "
                f"in its {'lowest' if end == low else 'highest'} tenth. "
            )
            if end == 1:
                message += "The index shows little effect of fishing, so it cannot say how large the stock is."
            else:
                message += f"The index points {'below' if end == low else 'above'} {format_percent(end)}, so widen it."
            found.append(Doubt(f"its histories crowd the {name} of the range allowed", message))
    return found


def other_cautions(fit: HistoryFit, first_biomass_t: Floats) -> list[str]:
    """List what limits the histories without casting doubt on the fit, given each one's biomass in the first year."""
    fishery, found = fit.data.fishery, []
    least, most = np.quantile(first_biomass_t, [0.05, 0.95])
    if most > _WIDEST_SIZES * least > 0:
        found.append(
            f"The stock's size is hardly known: in 90% of the histories it starts from {format_number(least)} to "
            f"{format_number(most)} t. Do not set a catch limit from the upper end of these ranges."
        )
    spreads = {
        "natural mortality": "natural_mortality_sd",
        "steepness": "steepness_sd",
        "recruitment": "recruitment_sd",
    }
    if fixed := {name: key for name, key in spreads.items() if not getattr(fishery.settings, key)}:
        found.append(
            f"Every history has the same {listed(list(fixed))}, so the real doubt is wider than these ranges. "
            f"Set {listed(list(fixed.values()))} to allow for that."
        )
    if fishery.inputs.age_samples or fishery.inputs.length_samples:
        found.append("The fishery's ages and lengths are not used here. The stock assessment fits them too.")
    return found
