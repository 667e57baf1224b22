"""What the fit leaves over."""

import numpy as np

from whitsim.arrays import Floats, Ints
from whitsim.evaluation import wording
from whitsim.fitting.assessment.fit import Fit
from whitsim.fitting.assessment.groups import averaged
from whitsim.fitting.assessment.misfits import biases, misfits
from whitsim.fitting.assessment.places import SEASON, TIME_AXES, Place, standing_cautions, times
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot
from whitsim.presentation.tables import Column, Table, column

_MEAN = Axis("Mean residual (sigmas)")
_ZERO = (Guide("y", 0),)


def residuals_finding(fit: Fit, place: Place) -> Finding:
    base, rows, found = fit.layout.base, place.cells[fit.seen.entries[1]], misfits(fit)
    cautions = [*standing_cautions(fit), *found]
    if not rows.any():
        return Finding("Residuals", f"{place.name}. No catch was fitted here.", [], [], cautions)
    (steps, cells, fleets), residuals = (each[rows] for each in fit.seen.entries), fit.residuals[rows]
    ids, names = [str(each) for each in base.cells.ids.names], list(base.fleets.names.names)
    years = wording.periods_in_words(base, "year")
    by_month = averaged(steps, residuals, base.calendar.steps)
    by_season = averaged((base.calendar.start + steps) % 12, residuals, 12)
    by_fleet = Axis("Fleet", categories=names), fleets, residuals
    plots: list[Plot | HeatMap] = [
        Plot("By month", TIME_AXES["month"], _MEAN, [Marks("points", "", times(base, "month"), by_month)], _ZERO),
        _heat("By fleet and year", Axis("Fishing year", categories=years), steps // 12, *by_fleet),
        _heat("By fleet and cell", Axis("Cell", categories=ids), cells, *by_fleet),
        Plot("By season", SEASON, _MEAN, [Marks("bars", "", np.arange(12.0), by_season)], _ZERO),
        *_age_residuals(fit, place, years),
    ]
    own = [(index, *pair) for index, pair in enumerate(fit.seen.pairs) if place.cells[pair[0]]]
    kept = [index for index, _, _ in own]
    columns = [
        Column("Cell", [ids[cell] for _, cell, _ in own], "text"),
        Column("Fleet", [names[fleet] for _, _, fleet in own], "text"),
        Column("Months", fit.likelihood.sizes[kept].tolist(), "count"),
        Column("Sigma", fit.sigmas[kept].tolist()),
        column("Bias", biases(fit)[kept], "percent"),
    ]
    note = "Sigma is about the errors’ coefficient of variation. Bias is how far the observed catch is above the fit."
    verdict = (
        "The cautions are about the whole fishery."
        if found or not fit.converged
        else "No bias, trend or correlation stands out in the whole fishery’s residuals."
    )
    meaning = f"{place.name}. A residual is observed less fitted catch, over its sigma. {verdict}"
    return Finding("Residuals", meaning, [Table("Cells and fleets", columns, note)], plots, cautions)


def _heat(title: str, x: Axis, across: Ints, y: Axis, down: Ints, residuals: Floats) -> HeatMap:
    """Without the rows and columns that have nothing."""
    (columns, across), (rows, down) = (np.unique(each, return_inverse=True) for each in (across, down))
    values = averaged(down * len(columns) + across, residuals, len(rows) * len(columns)).reshape(len(rows), -1)
    x, y = (
        Axis(axis.label, categories=[axis.categories[each] for each in kept])
        for axis, kept in ((x, columns), (y, rows))
    )
    return HeatMap(title, x, y, values, _MEAN, diverging=True)


def _age_residuals(fit: Fit, place: Place, years: list[str]) -> list[HeatMap]:
    """Pearson's, of each year's samples pooled. A cohort that is misjudged shows as a diagonal."""
    steps, cells = fit.seen.samples
    own = place.cells[cells]
    sampled, groups = np.unique(steps[own] // 12, return_inverse=True)
    observed, fitted = np.zeros((2, len(sampled), fit.seen.counts.shape[2]))
    np.add.at(observed, groups, fit.seen.counts[own].sum(axis=1))
    np.add.at(fitted, groups, fit.likelihood.expected(fit.expected, "ages")[own].sum(axis=1))
    ages = np.flatnonzero((fitted >= 1).any(axis=0))
    if not len(ages):
        return []
    values = np.where(fitted >= 1, (observed - fitted) / np.sqrt(np.maximum(fitted, 1)), np.nan)[:, ages].T
    x, y = (
        Axis("Fishing year", categories=[years[each] for each in sampled]),
        Axis("Age", categories=list(map(str, ages))),
    )
    return [HeatMap("Ages by year", x, y, values, Axis("Pearson residual"), diverging=True)]
