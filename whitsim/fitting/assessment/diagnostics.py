"""Checks on an assessment: gross errors, patterns in the residuals, and what the data leave undetermined."""

import numpy as np
from scipy.special import chdtrc, fdtrc, stdtr
from scipy.stats import linregress

from whitsim.arrays import Flags, Floats, ratio
from whitsim.fitting.assessment.data import ReportingArea, group_means, group_sums, rows_in_words, whole_fishery
from whitsim.fitting.assessment.diagnostics_stock import VAGUE, fault_of, series_patterns, stock_assumptions
from whitsim.fitting.assessment.fit import AssessmentFit, last_year, series_in_display_units
from whitsim.fitting.assessment.parameters import recruits_by_cohort
from whitsim.fitting.assessment.provenance import MOSTLY_HELD
from whitsim.model.building import build_fishery
from whitsim.model.calendar import month_in_words
from whitsim.model.editing.rows import with_settings
from whitsim.model.engine.harvest import MOST_TAKEN
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import unchanged
from whitsim.model.provenance import DOUBTFUL, has_simulated_observations
from whitsim.model.variables import BIOMASS, RECRUITMENT
from whitsim.presentation.formatting import format_change, format_number, format_percent
from whitsim.presentation.wording import counted, listed, naming

SIMULATED = "The observations are simulated, so this is not an assessment of a real stock."
NOT_CONVERGED = "The fit has not converged. These are the last values tried, not estimates."
_WIDE_RECRUITS = 2
"""The ratio of the ends of a year's interval of recruits."""
WIDE, TIED = 0.2, 0.9
"""A standard error as a share of its estimate, and a correlation, above which they are named."""
_FAR_OFF, _OUTLYING = 1.5, 8.0
"""The ratios of observed to fitted catch that count as gross, for the whole catch and for a single one."""
_FALSE_ALARMS = 0.005
"""The chance of a false alarm for each kind of pattern, over all the series or fleets tested."""
_EXACT = 0.01
_FIRST_MONTHS = 24
_LEAST_BIAS, _LEAST_DRIFT, _LEAST_CORRELATION, _LEAST_INFLATION = 0.05, 0.1, 0.15, 1.5
_MOSTLY_UNSEEN = 0.8


def standing_cautions(fit: AssessmentFit) -> list[str]:
    """List what every page of the results must say."""
    fault, is_simulated = fault_of(fit), has_simulated_observations(fit.layout.base.inputs)
    return ([fault.message] if fault else []) + [NOT_CONVERGED] * (not fit.converged) + [SIMULATED] * is_simulated


def assumptions_caution(fit: AssessmentFit) -> str:
    if fit.layout.base.has_unfished_recruits:
        return stock_assumptions(fit)
    mortality = f"natural mortality ({fit.layout.base.settings.natural_mortality:g} a year), "
    movement = "most movement" if fit.layout.routes else "movement"
    return (
        f"The intervals take {'' if fit.layout.of_kind('natural_mortality') else mortality}growth, "
        f"{movement} and effort as exactly known, and the stock before the start as steady, so the true "
        "uncertainty is wider."
    )


def uncertain_recruits(fit: AssessmentFit, place: ReportingArea) -> list[str]:
    base, parameters = fit.layout.base, fit.layout.parameters
    if base.has_unfished_recruits:
        return []
    own = [index for index in fit.layout.of_kind("recruitment") if place.cells[parameters[index].cell]]
    cohorts, held = np.array([parameters[index].cohort for index in own]), fit.penalty_share[own] > MOSTLY_HELD
    years = {
        cohort: base.calendar.fishing_years.start + int(cohort) - base.ages.first_recruits
        for cohort in np.unique(cohorts)
        if np.average(held[cohorts == cohort], weights=fit.estimates[own][cohorts == cohort]) > 0.5
    }
    words = [base.calendar.year_in_words(year) for year in years.values() if year in base.calendar.fishing_years]
    _, low, high = series_in_display_units(fit, RECRUITMENT, place)
    every = map(base.calendar.year_in_words, base.calendar.fishing_years)
    wide = [
        year for year, is_wide in zip(every, high > _WIDE_RECRUITS * low, strict=True) if is_wide and year not in words
    ]
    return [
        f"The data say little of the recruits that enter in {listed(words, 6)}: they are held near their cell’s mean."
    ] * bool(words) + [
        f"The recruits that enter in {listed(wide, 6)} are poorly known{' too' * bool(words)}: the 95% interval spans "
        f"a factor of over {_WIDE_RECRUITS}."
    ] * bool(wide)


def relative_errors(fit: AssessmentFit) -> Floats:
    return np.asarray(fit.standard_errors / fit.estimates)


def correlated_pairs(fit: AssessmentFit) -> list[tuple[int, int, float]]:
    """List the pairs of parameters whose estimates are strongly correlated, the strongest first."""
    errors = np.sqrt(np.diag(fit.covariance))
    correlations = np.triu(fit.covariance / np.outer(errors, errors), 1)
    pairs = [
        (first, second, float(correlations[first, second]))
        for first, second in np.argwhere(np.abs(correlations) > TIED).tolist()
    ]
    return sorted(pairs, key=lambda pair: -abs(pair[2]))


def undetermined_parameters(fit: AssessmentFit) -> list[str]:
    names, held, tied, spreads, found = (
        fit.layout.names,
        fit.penalty_share > MOSTLY_HELD,
        correlated_pairs(fit),
        relative_errors(fit),
        [],
    )
    # Deviations are meant to be held by their penalty, and are seldom known closely.
    is_deviation = np.array(fit.layout.kinds) == "deviations"
    wide, held = np.flatnonzero((spreads > WIDE) & ~held & ~is_deviation), held & ~is_deviation
    if held.any():
        found.append(
            f"The data hardly bear on {held.sum()} of the {len(names)} parameters, which a penalty holds: "
            f"{listed([f'“{names[each]}”' for each in np.flatnonzero(held)], 3)}."
        )
    if len(wide):
        worst = wide[spreads[wide].argmax()]
        found.append(
            f"The standard error is over {format_percent(WIDE, 0)} for {len(wide)} "
            f"{'more' if held.any() else 'of the parameters'}; for “{names[worst]}” it is "
            f"{format_percent(spreads[worst], 0)}."
        )
    if tied:
        first, second, correlation = tied[0]
        found.append(
            f"The correlation is over {TIED} in size for {counted(len(tied), 'pair')} of "
            f"parameters, such as “{names[first]}” and “{names[second]}” ({correlation:.2f}). If one is wrong, "
            "so is the other."
        )
    return found


def gross_errors(fit: AssessmentFit) -> list[str]:
    """List signs that something is grossly wrong with the data, or with the values that were not estimated."""
    return [*poor_fit(fit), *_capped(fit), *_outlying(fit), *_barren(fit)]


def poor_fit(fit: AssessmentFit) -> list[str]:
    """A search converges to the best that it is allowed, however bad that is."""
    if not fit.observations.has_logbook:
        return []
    outliers = _outliers(fit)
    kept = ~outliers if outliers.mean() < 0.05 else slice(None)
    observed, fitted = float(fit.observations.catch_t[kept].sum()), float(fit.catch_t[kept].sum())
    return [
        f"It fits badly, and should not be relied on: it lands {format_number(fitted)} t where "
        f"{format_number(observed)} t was observed. Estimate more, or check the units and the inputs that were not "
        "estimated."
    ] * (not observed / _FAR_OFF <= fitted <= observed * _FAR_OFF)


def _outliers(fit: AssessmentFit) -> Flags:
    """Mark catches far above both their fit and their series' mean. A small one far above its fit does not matter."""
    means = group_means(fit.observations.series, fit.catch_t)[fit.observations.series]
    return np.asarray(fit.observations.catch_t > _OUTLYING * np.maximum(fit.catch_t, means))


def _outlying(fit: AssessmentFit) -> list[str]:
    if not (outliers := _outliers(fit)).any() or poor_fit(fit):
        return []
    base = fit.layout.base
    entries = np.zeros(base.effort.shape, dtype=bool)
    entries[fit.observations.entries] = outliers
    return [
        f"The catch is over {_OUTLYING:g} times the fit in {rows_in_words(entries, base)}. A slip such as kg for "
        "tonnes makes the rest of that fleet’s catches in that cell count for little."
    ]


def _barren(fit: AssessmentFit) -> list[str]:
    base = fit.layout.base
    cells = np.intersect1d(np.flatnonzero(~recruits_by_cohort(base).any(axis=0)), fit.observations.entries[1])
    where = naming("cell", [base.cells.ids.names[each] for each in cells], 8)
    return [
        f"Recruitment is 0 in {where} and stays 0, so the catch there can come only from fish that move in. "
        "Give it any other value to have it estimated."
    ] * bool(len(cells) and "recruitment" in (fit.options.estimate or ()))


def _capped(fit: AssessmentFit) -> list[str]:
    base, capped = fit.layout.base, np.argwhere(fit.history.capped.any(axis=(2, 3)))
    if not len(capped):
        return []
    step, cell = capped[0].tolist()
    return [
        f"The fitted catch is held at its cap of {format_percent(MOST_TAKEN, 0)} of the legal fish in {len(capped):,} "
        f"of the cells’ months, first in cell {base.cells.ids.names[cell]} in "
        f"{month_in_words(base.calendar.start + step)}. The estimates there are doubtful: check that month’s effort, "
        "or use Baranov’s catch equation."
    ]


def residual_patterns(fit: AssessmentFit) -> list[str]:
    """List the gross errors, and the patterns in the residuals that the model leaves unexplained."""
    if not fit.observations.has_logbook:
        return series_patterns(fit) if fit.converged else []
    if not fit.converged:
        return gross_errors(fit)
    # The catches of a fit that is far off have every pattern, and those of an exact one have none that matters.
    is_telling = not poor_fit(fit) and fit.likelihood.residuals(fit.expected).std() > _EXACT
    patterns = [*_uneven_start(fit), *_biased(fit), *_drifting(fit), *_correlated(fit)] if is_telling else []
    return [*gross_errors(fit), *patterns, *_dispersed(fit), *series_patterns(fit)]


def biases(fit: AssessmentFit) -> Floats:
    """The share by which each series' observed catches are above the fitted ones."""
    means = group_means(fit.observations.series, fit.likelihood.residuals(fit.expected))
    return np.asarray(np.expm1(means) if fit.options.catch_errors == "lognormal" else ratio(means, 1 - means, np.nan))


def _centred(fit: AssessmentFit) -> Floats:
    residuals, series = fit.residuals, fit.observations.series
    return np.asarray(residuals - group_means(series, residuals)[series])


def _is_clear(t: Floats | float, freedom: Floats | float, tests: int) -> Floats:
    return np.asarray(2 * stdtr(np.maximum(freedom, 1), -np.abs(t)) < _FALSE_ALARMS / tests)


def _biased(fit: AssessmentFit) -> list[str]:
    base, series, sizes, bias = fit.layout.base, fit.observations.series, fit.likelihood.sizes, biases(fit)
    errors = np.sqrt(np.bincount(series, _centred(fit) ** 2) * sizes / np.maximum(sizes - 1, 1))
    t = ratio(group_sums(series, fit.residuals), errors)
    clear = np.flatnonzero(_is_clear(t, sizes.astype(float) - 1, len(sizes)) * (np.abs(bias) > _LEAST_BIAS))
    if not len(clear):
        return []
    worst = clear[np.abs(np.log1p(bias[clear])).argmax()]
    cell, fleet = fit.observations.pairs[worst]
    remedy = "Estimating cell factors would mend this." * (not fit.layout.of_kind("cell_factor"))
    return [
        f"In {len(clear)} of {len(sizes)} pairs of cell and fleet, the catch is steadily above or below the fit: "
        f"{base.fleets.names.names[fleet]} in cell {base.cells.ids.names[cell]} lands "
        f"{format_percent(abs(bias[worst]), 0)} {'more' if bias[worst] > 0 else 'less'} than fitted. {remedy}".strip()
    ]


def _uneven_start(fit: AssessmentFit) -> list[str]:
    """The cohorts that entered before the start share one recruitment, and are most of the first years' catch."""
    kept, series = fit.observations.catch_t > 0, fit.observations.series
    errors = np.log(ratio(fit.observations.catch_t[kept], fit.catch_t[kept], otherwise=1))
    squares = ratio(errors**2, group_means(series[kept], errors**2)[series[kept]])
    # Capped, so that one slip does not pass for two bad years.
    squares = np.minimum(squares, 9)
    is_early = fit.observations.entries[0][kept] < _FIRST_MONTHS
    early, later = squares[is_early], squares[~is_early]
    if min(len(early), len(later)) < _FIRST_MONTHS or early.mean() < _LEAST_INFLATION**2 * later.mean():
        return []
    return [
        "The first two years’ catches fit worse than the rest. The cohorts before the start are taken as equal; if "
        "they were not, the whole fit is biased. Start the fishery a few years earlier, with effort for those years."
    ] * bool(fdtrc(len(early), len(later), early.mean() / later.mean()) < _FALSE_ALARMS)


def _drifting(fit: AssessmentFit) -> list[str]:
    """Test the trend in the log of each fleet's yearly observed over fitted catch."""
    (steps, _, fleets), names, found = fit.observations.entries, fit.layout.base.fleets.names.names, []
    present, fitted = np.unique(fleets), fit.catch_t
    for fleet in present:
        own = fleets == fleet
        shares = ratio(
            group_sums(steps[own] // 12, fit.observations.catch_t[own]), group_sums(steps[own] // 12, fitted[own])
        )
        years = np.flatnonzero(shares > 0)
        if len(years) < 5:
            continue
        line = linregress(years, np.log(shares[years]))
        t = line.slope / (line.stderr + 1e-12)
        if abs(line.slope) * np.ptp(years) > _LEAST_DRIFT and _is_clear(t, len(years) - 2, len(present)):
            found.append(f"{names[fleet]} ({format_change(np.expm1(line.slope))} a year)")
    return [
        f"The catch drifts away from the fit over the years for {listed(found, 4)}. Catchability may be changing, "
        "which the fit takes partly for a change in the stock; try a creep for the fleets."
    ] * bool(found)


def correlations(fit: AssessmentFit) -> tuple[float, float]:
    """Return the residuals' autocorrelation from month to month, and the variance inflation from a cell's fleets."""
    (steps, cells, _), residuals = fit.observations.entries, _centred(fit)
    order = np.lexsort((steps, fit.observations.series))
    follows = (np.diff(steps[order]) == 1) & (np.diff(fit.observations.series[order]) == 0)
    before, after = residuals[order][:-1][follows], residuals[order][1:][follows]
    products, squares = before * after, (before @ before + after @ after) / 2
    places = steps * len(fit.layout.base.cells) + cells
    crossed = group_sums(places, residuals) ** 2 - group_sums(places, residuals**2)
    # A sum under three of its own standard errors could be chance, and counts as none.
    serial, shared = (each.sum() * (each.sum() > 3 * np.linalg.norm(each)) for each in (products, crossed))
    return float(serial and serial / squares), 1 + float(shared and shared / (residuals @ residuals))


def _correlated(fit: AssessmentFit) -> list[str]:
    serial, together = correlations(fit)
    found = []
    if serial > _LEAST_CORRELATION:
        found.append(
            f"Catch residuals are autocorrelated ({serial:.2f} from month to month), so the intervals are too narrow, "
            f"by a factor of perhaps {np.sqrt((1 + serial) / max(1 - serial, 0.01)):.1f} or more."
        )
    if together > _LEAST_INFLATION:
        found.append(
            "The fleets in a cell have their good and bad months together, so the intervals are too narrow, by a "
            f"factor of perhaps {np.sqrt(together):.1f} or more."
        )
    return found


def _dispersed(fit: AssessmentFit) -> list[str]:
    return [
        f"The samples’ {name} stray from the fit {times:.1f} times as much as those of fish drawn at random would. "
        "The intervals allow for that, but the cause may be an error in growth, movement or the ageing."
        for name, weight in (("ages", fit.options.age_weight), ("sexes", fit.options.sex_weight))
        if weight
        and (times := fit.likelihood.dispersion(fit.expected, name)) > _LEAST_INFLATION
        and chdtrc(*fit.likelihood.pearson(fit.expected, name)[::-1]) < _FALSE_ALARMS
    ]


def is_vague(fit: AssessmentFit) -> bool:
    """Whether a stock of listed recruits is hardly determined. For any other, that is a fault: see `fault_of`."""
    if fit.layout.base.has_unfished_recruits:
        return False
    _, low, high = series_in_display_units(fit, BIOMASS, whole_fishery(fit.layout.base))[:, last_year(fit)]
    return bool(high > VAGUE * low)


def unobserved_fleets(fit: AssessmentFit) -> tuple[list[str], float]:
    """Name the fleets that land fish but have no observed catch, and give their share of the fitted catch."""
    base = fit.layout.base
    seen = base.fleets.makeup[fit.observations.entries[1:]].any(axis=0)
    if base.known_catches:
        seen |= np.asarray((base.known_catches.row_of >= 0).any(axis=(0, 1)))[: len(seen)]
    if seen.all():
        return [], 0.0
    landed = unchanged(fit.fishery).fleet_catch_t.sum(axis=(0, 1))
    unseen = [fleet for fleet, is_seen in enumerate(seen) if not is_seen and landed[fleet] > 0]
    return [base.fleets.names.names[each] for each in unseen], float(landed[unseen].sum() / landed.sum())


def unobserved_fleets_caution(fit: AssessmentFit) -> list[str]:
    names, share = unobserved_fleets(fit)
    if not names:
        return []
    amount = "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else format_percent(share, 0)
    return [
        f"No catch was observed for {listed(names, 4)}, so catchability there is as given, not estimated. It makes "
        f"{amount} of the whole fitted catch, and an error in it goes into the size of the stock."
    ]


def serious_faults(fit: AssessmentFit) -> list[str]:
    """List, as clauses, what must be known before a converged fit is used."""
    tests = {
        "it is far from the observed catch": bool(poor_fit(fit)),
        "the size of the stock is hardly determined": is_vague(fit),
        "most of its catch is by fleets with none observed": unobserved_fleets(fit)[1] > _MOSTLY_UNSEEN,
    }
    fault = fault_of(fit)
    return ([fault.clause] if fault else []) + [clause for clause, holds in tests.items() if holds]


def with_faults_in_notice(fishery: Fishery, faults: list[str]) -> Fishery:
    """Put the faults in the fishery's notice, which stays on every result after the fit is forgotten."""
    if not faults:
        return fishery
    return build_fishery(
        with_settings(fishery.inputs, notice=f"{DOUBTFUL} {'; '.join(faults)}. {fishery.settings.notice}")
    )
