"""Checks on a stock that is fitted to known catches, indices and samples: whether the data determine it, and how."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.stats import ttest_1samp

from whitsim.fitting.assessment.choices import known_catch_by_year, was_already_fished
from whitsim.fitting.assessment.compositions import FEWEST_TO_TUNE, UNTUNED_SIZE
from whitsim.fitting.assessment.fit import CLEARLY_WORSE, LARGER_STOCK, AssessmentFit, last_year
from whitsim.fitting.assessment.models import NEAR_THE_CAP
from whitsim.fitting.assessment.provenance import MOSTLY_HELD
from whitsim.model.calendar import month_in_words
from whitsim.model.engine.harvest import MOST_TAKEN
from whitsim.model.variables import DEPLETION, EGGS
from whitsim.presentation.formatting import format_correlation, format_number, format_percent
from whitsim.presentation.wording import listed

VAGUE = 4
"""The stock is hardly determined if the ends of the last year's interval differ by more than this factor."""
_FLAT_START = 0.5
"""The starting depletion is hardly determined if its interval is wider than this."""
_JUMP = 100
"""One year's catch over the next or the last, beyond which the two may be in different units."""
_FALSE_ALARMS, _LEAST_CORRELATION, _LEAST_BIAS = 0.005, 0.4, 0.03


class Fault(NamedTuple):
    """A reason why a fit's numbers must not be quoted."""

    clause: str
    """For the fitted fishery's notice."""
    message: str


def fault_of(fit: AssessmentFit) -> Fault | None:
    """Return the one fault that most needs to be known, if there is any."""
    fault = _at_the_cap(fit)
    if fit.converged and not fault:
        fault = _incredible_mortality(fit) or (_undetermined(fit) if fit.layout.base.has_unfished_recruits else None)
    return fault and fault._replace(message=" ".join([*catch_units(fit), fault.message]))


def _at_the_cap(fit: AssessmentFit) -> Fault | None:
    harvest, calendar = fit.expected.harvest[:, 0], fit.layout.base.calendar
    if harvest.max(initial=0) <= 0:
        return None
    steps, is_short = fit.observations.landed[0], harvest > np.log(MOST_TAKEN / NEAR_THE_CAP)
    if is_short.any():
        year = calendar.year_in_words(calendar.fishing_years[steps[is_short][0] // 12])
        remedy = "" if {"unfished_recruits", "recruitment"} & set(fit.layout.kinds) else ", or estimate the recruits"
        return Fault(
            "it cannot land the known catches",
            f"The fitted stock cannot land the known catch of {year}, so there is no estimate. Check that catches are "
            f"in tonnes and lengths in millimetres{remedy}.",
        )
    remedy = "Fix selectivity at a known curve, or check" if fit.layout.curves else "Check selectivity,"
    return Fault(
        "it rests on the cap on fishing",
        "The fit rests on the cap on fishing, so it gives no estimate to rely on. The data ask for a stock too small "
        f"to land its catches: in {month_in_words(calendar.start + int(steps[harvest.argmax()]))} it loses over "
        f"{format_percent(NEAR_THE_CAP)} of the fish that the gear selects. {remedy} natural mortality and the "
        "catches.",
    )


def _incredible_mortality(fit: AssessmentFit) -> Fault | None:
    for index in fit.layout.of_kind("natural_mortality"):
        if abs(fit.vector[index]) > np.log(VAGUE):
            found, given = map(format_number, (fit.estimates[index], fit.layout.base.settings.natural_mortality))
            return Fault(
                "its natural mortality is not credible",
                f"The fit takes natural mortality from the {given} given to {found} a year, which is not credible, so "
                "there is no estimate. Fix it, and check growth, selectivity and the catches.",
            )
    return None


def _undetermined(fit: AssessmentFit) -> Fault | None:
    cells, year = fit.layout.base.cells.chosen(), last_year(fit)
    intervals = [fit.series(variable, cells, "year")[1:] for variable in (DEPLETION, EGGS)]
    if fit.loss_if_larger >= CLEARLY_WORSE and all(high[year] <= VAGUE * low[year] for low, high in intervals):
        return None
    clause = "the data do not determine the stock"
    if name := _rising_with_the_catch(fit):
        return Fault(
            clause,
            f"“{name}” rises with the catch, so it shows no effect of fishing, and there is no estimate of the stock. "
            "Check that it follows the fish, and not the effort or the fleet’s growing skill.",
        )
    why = f"the likelihood is nearly flat, and the last year’s interval spans a factor of over {VAGUE}"
    if fit.loss_if_larger < CLEARLY_WORSE:
        why = f"one {LARGER_STOCK} times as large fits them about as well"
    names = {"natural_mortality": "natural mortality", "start_depletion": "the starting depletion"}
    extras = [words for kind, words in names.items() if fit.layout.of_kind(kind)]
    remedy = f", or fix {listed(extras, joiner='or')}" if extras else ""
    return Fault(
        clause,
        f"The data do not determine the stock, so there is no estimate: {why}. Add an index over years in which "
        f"fishing changed the stock, or more ages or lengths{remedy}.",
    )


def _rising_with_the_catch(fit: AssessmentFit) -> str | None:
    catches = known_catch_by_year(fit.layout.base)
    for series in fit.observations.indices:
        years = series.scope.years
        if np.ptp(catches[years]) and np.ptp(series.values):
            with_catch, with_time = np.corrcoef([np.log(series.values), catches[years], years])[0, 1:]
            if with_catch > 0.5 and with_time > -0.3:
                return series.name
    return None


def catch_units(fit: AssessmentFit) -> list[str]:
    """Name a year whose catch leaps as it would from tonnes to kilograms. A fishery's first year does not count."""
    calendar, catches = fit.layout.base.calendar, known_catch_by_year(fit.layout.base)
    years = np.flatnonzero(catches)
    for first, second in pairwise(years[1:]):
        small, large = sorted((first, second), key=lambda year: catches[year])
        if catches[large] > _JUMP * catches[small] and catches[large] > catches.max() / 10:
            names = [calendar.year_in_words(calendar.fishing_years[year]) for year in (large, small)]
            times = format_number(round(catches[large] / catches[small], -1))
            return [f"The catch of {names[0]} is {times} times that of {names[1]}: check that both are in tonnes."]
    return []


def stock_cautions(fit: AssessmentFit) -> list[str]:
    """List what could change a decision that is based on a fit with no fault, the gravest first."""
    layout, found = fit.layout, catch_units(fit)
    if not layout.base.has_unfished_recruits:
        return found
    (low, high), start = fit.intervals, layout.base.settings.start_depletion
    for index in layout.of_kind("start_depletion"):
        if high[index] - low[index] > _FLAT_START:
            found.append(
                f"The likelihood is nearly flat in the starting depletion: the stock may have begun anywhere from "
                f"{format_percent(low[index], 0)} to {format_percent(high[index], 0)} of unfished."
            )
    if not layout.of_kind("start_depletion") and start < 1:
        found.append(f"The starting depletion of {format_percent(start)} is as given, and the status rests on it.")
    elif not layout.of_kind("start_depletion") and was_already_fished(layout.base):
        found.append(
            "The stock is taken as unfished at the start, though the first year’s catch was already large. If it "
            "was fished before, its status may be worse: estimate the starting depletion to see."
        )
    for index in layout.of_kind("natural_mortality"):
        if fit.penalty_share[index] > MOSTLY_HELD:
            found.append(
                "The data say little of natural mortality, so its estimate is mostly the value that was given."
            )
    return found


def stock_assumptions(fit: AssessmentFit) -> str:
    layout, settings = fit.layout, fit.layout.base.settings
    optional = {
        "natural_mortality": f"natural mortality ({format_number(settings.natural_mortality)} a year)",
        "selectivity": "selectivity",
    }
    known = [words for kind, words in optional.items() if not layout.of_kind(kind)]
    known += [f"steepness ({format_number(settings.steepness)})", "growth", "the catches"]
    known += ["each cell’s share of the recruits"] * (len(layout.base.cells) > 1)
    steady = "" if layout.of_kind("deviations") else ", and allow for no good or bad years of recruitment"
    return f"The intervals take {listed(known)} as exactly known{steady}, so the true uncertainty is wider."


def series_patterns(fit: AssessmentFit) -> list[str]:
    """List the patterns in the residuals of the indices and compositions."""
    found = []
    for series, own in zip(fit.observations.indices, fit.likelihood.index_fits(fit.expected), strict=True):
        residuals = own.residuals[:, 0]
        serial = float(residuals[1:] @ residuals[:-1] / (residuals @ residuals + 1e-12))
        # A fit that is far closer than the standard errors has no pattern that matters.
        if serial > max(_LEAST_CORRELATION, 2 / np.sqrt(len(residuals))) and residuals.std() > 0.5:
            found.append(
                f"“{series.name}” stays above or below the fit for years at a time (autocorrelation "
                f"{format_correlation(serial)}), so the intervals are too narrow, by a factor of perhaps "
                f"{format_number(np.sqrt((1 + serial) / (1 - serial)), 2)}."
            )
    for samples, expected in fit.likelihood.shares(fit.expected):
        bias = float((samples.shares @ samples.middles).sum() / (expected @ samples.middles).sum() - 1)
        if not samples.can_be_tuned:
            found.append(
                f"“{samples.name}” has under {FEWEST_TO_TUNE} samples, too few to tell how far to trust them, so each "
                f"counts for about {format_number(min(samples.effective_sizes.mean(), UNTUNED_SIZE), 2)} fish."
            )
        elif abs(bias) > _LEAST_BIAS and ttest_1samp(samples.mean_residuals(expected), 0).pvalue < _FALSE_ALARMS:
            found.append(
                f"The mean {samples.by} in “{samples.name}” is steadily {format_percent(abs(bias), 0)} "
                f"{'above' if bias > 0 else 'below'} the fit. Check growth, natural mortality and selectivity."
            )
    return found
