"""The pages that check an assessment: fits to a logbook's catches and ages, and their residuals.

The first two follow Figs. 12.1 to 12.5 of Fowler and McGarvey (2000).
"""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Flags, Floats, Ints, ratio
from whitsim.evaluation.periods import periods_in_words
from whitsim.fitting.assessment.data import ReportingArea, each_cell, group_means
from whitsim.fitting.assessment.diagnostics import biases, residual_patterns, standing_cautions
from whitsim.fitting.assessment.fit import AssessmentFit
from whitsim.fitting.assessment.report_estimates import (
    SEASON,
    TIME_AXES,
    plot_times,
)
from whitsim.model.calendar import iso_month, month_in_words
from whitsim.model.fishery import SEXES
from whitsim.model.provenance import has_simulated_observations
from whitsim.model.variables import Period
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_number, format_percent
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot
from whitsim.presentation.tables import Column, Table, column
from whitsim.presentation.wording import counted

_MOST_PANELS = 40
_MEAN = Axis("Mean residual (sigmas)")
_ZERO = (Guide("y", 0),)


def catches_finding(fit: AssessmentFit, place: ReportingArea) -> Finding:
    base, (_, cells, fleets) = fit.layout.base, fit.observations.entries
    rows = place.cells[cells]
    if not rows.any():
        return Finding("Catches", f"{place.name}. No catch was fitted here.", [], [], standing_cautions(fit))
    plots = [_catch_plot(fit, "By month", rows, "month"), _catch_plot(fit, "By year", rows, "year")]
    within = [each for each in each_cell(base) if (own := each.cells[cells] & rows).any() and own.sum() < rows.sum()]
    plots += [_catch_plot(fit, each.name, each.cells[cells], "month") for each in within[:_MOST_PANELS]]
    years = periods_in_words(base, "year")
    tables = [
        _catch_table(fit, "Year", years, fit.observations.entries[0] // 12, rows),
        _catch_table(fit, "Fleet", list(base.fleets.names.names), fleets, rows),
    ]
    observed, fitted = _sums(fit, fit.observations.entries[0], base.calendar.steps, rows)
    miss = np.nansum(np.abs(observed - fitted)) / np.nansum(observed)
    meaning = (
        f"{place.name}. The fit lands {format_number(np.nansum(fitted))} t where "
        f"{format_number(np.nansum(observed))} t was observed, and misses a month’s catch by "
        f"{format_percent(miss)} on average."
    )
    figures = {"observed_t": np.nansum(observed), "fitted_t": np.nansum(fitted)}
    return Finding("Catches", meaning, tables, marked_if_simulated(fit, plots), standing_cautions(fit), figures)


def marked_if_simulated(fit: AssessmentFit, plots: list[Plot]) -> list[Plot]:
    """A copied plot has no cautions, so its legend must say that the points are not real."""
    if not has_simulated_observations(fit.layout.base.inputs):
        return plots

    def named(marks: Marks) -> Marks:
        return replace(marks, name=f"{marks.name}, simulated") if marks.kind == "points" else marks

    return [replace(plot, marks=list(map(named, plot.marks))) for plot in plots]


def _sums(fit: AssessmentFit, groups: Ints, count: int, rows: Flags) -> Floats:
    """Return the observed and fitted catch [2, group], with NaN for a group that has no record."""
    sums = [np.bincount(groups[rows], each[rows], count) for each in (fit.observations.catch_t, fit.catch_t)]
    return np.where(np.bincount(groups[rows], minlength=count) > 0, sums, np.nan)


def _catch_plot(fit: AssessmentFit, title: str, rows: Flags, by: Period) -> Plot:
    x = plot_times(fit.layout.base, by)
    observed, fitted = _sums(fit, fit.observations.entries[0] // (12 if by == "year" else 1), len(x), rows)
    marks = [Marks("points", "Observed", x, observed, colour=1), Marks("line", "Fitted", x, fitted)]
    return Plot(title, TIME_AXES[by], Axis(f"Catch (t a {by})", from_zero=True), marks)


def _catch_table(fit: AssessmentFit, heading: str, names: list[str], groups: Ints, rows: Flags) -> Table:
    sums = _sums(fit, groups, len(names), rows)
    kept = np.flatnonzero(~np.isnan(sums[0]))
    columns = [
        Column(heading, [names[each] for each in kept], "text"),
        Column("Observed (t)", sums[0, kept].tolist(), alike=True),
        Column("Fitted (t)", sums[1, kept].tolist(), alike=True),
    ]
    return Table(
        f"Catch by {heading.lower()}", columns, "Both count only the months, cells and fleets that were fitted."
    )


def ages_finding(fit: AssessmentFit, place: ReportingArea) -> Finding:
    base, (steps, cells) = fit.layout.base, fit.observations.samples
    own = np.flatnonzero(place.cells[cells])
    if not len(own):
        return Finding("Ages", f"{place.name}. No fish were aged here.", [], [], standing_cautions(fit))
    observed, fitted = fit.observations.counts[own], fit.likelihood.expected(fit.expected, "ages")[own]
    ages, months = np.arange(observed.shape[2], dtype=float), base.calendar.start + steps[own]
    # Ages beyond the oldest that matters would squeeze the plots into a corner.
    drawn = int(np.flatnonzero((observed + fitted).sum(axis=(0, 1)) >= 1e-3 * observed.sum()).max(initial=0)) + 2
    pairs = np.stack([observed, fitted], axis=1)[..., :drawn]
    plots = [_age_plot(f"{sex.title()}s", pairs.sum(axis=0), [index]) for index, sex in enumerate(SEXES)]
    sizes = observed.sum(axis=(1, 2))
    means = [each.sum(axis=1) @ ages / sizes for each in (observed, fitted)]
    females = [observed[:, 0].sum(axis=1) / sizes, np.exp(fit.expected.sexes[own, 0, 0])]
    plots += [
        _sample_plot("Mean age", Axis("Mean age of a sample (years)"), months / 12, means),
        _sample_plot("Sex ratio", Axis("Females in a sample", "percent"), months / 12, females),
    ]
    if place.cells.sum() == 1:
        samples = list(zip(months.tolist(), pairs, strict=True))[-_MOST_PANELS:]
        plots += [_age_plot(month_in_words(month), each, [0, 1]) for month, each in samples]
    names = [*map(str, range(len(ages) - 1)), f"{len(ages) - 1}+"]
    pooled = [
        Column(f"{sex.title()}s{kind}", each[:, index].sum(axis=0).tolist(), alike=True)
        for index, sex in enumerate(SEXES)
        for kind, each in ((" aged", observed), (" fitted", fitted))
    ]
    by_sample = [
        Column("Month", list(map(iso_month, months.tolist())), "text"),
        Column("Cell", [str(base.cells.ids.names[cell]) for cell in cells[own]], "text"),
        Column("Fish", sizes.tolist(), "count"),
        *map(column, ("Mean age", "Fitted mean age"), means),
        *(
            Column(name, each.tolist(), "percent")
            for name, each in zip(("Females", "Fitted females"), females, strict=True)
        ),
    ]
    tables = [Table("Fish by age", [Column("Age", names, "text"), *pooled]), Table("Samples", by_sample)]
    mean, expected = (float(np.average(each, weights=sizes)) for each in means)
    meaning = (
        f"{place.name}. The {sizes.sum():,.0f} fish of {counted(len(own), 'sample')} have a mean age of "
        f"{mean:.2f} whole years, where the fit expects {expected:.2f}."
    )
    figures = {"mean_age": mean, "fitted_mean_age": expected}
    return Finding("Ages", meaning, tables, marked_if_simulated(fit, plots), standing_cautions(fit), figures)


def _age_plot(title: str, counts: Floats, sexes: list[int]) -> Plot:
    """Plot shares by age, from counts [observed or fitted, sex, age]."""
    shares, ages = ratio(counts, counts.sum(axis=2, keepdims=True), np.nan), np.arange(counts.shape[2], dtype=float)
    marks = []
    for sex in sexes:
        name, alone = f"{SEXES[sex].title()}s", len(sexes) == 1
        observed = f"{'Observed' if alone else name} ({counts[0, sex].sum():,.0f} fish)"
        marks.append(Marks("points", observed, ages, shares[0, sex], colour=1 if alone else sex))
        marks.append(
            Marks("line", "Fitted" if alone else f"{name}, fitted", ages, shares[1, sex], colour=0 if alone else sex)
        )
    x = Axis("Age (whole years)", categories=[str(age) for age in range(len(ages))])
    return Plot(title, x, Axis("Share of the fish of that sex", "percent", from_zero=True), marks)


def _sample_plot(title: str, y: Axis, x: Floats, pair: list[Floats]) -> Plot:
    marks = [Marks("points", "Observed", x, pair[0], colour=1), Marks("rings", "Fitted", x, pair[1])]
    return Plot(title, TIME_AXES["month"], y, marks)


def residuals_finding(fit: AssessmentFit, place: ReportingArea) -> Finding:
    base, rows, found = fit.layout.base, place.cells[fit.observations.entries[1]], residual_patterns(fit)
    cautions = [*standing_cautions(fit), *found]
    if not rows.any():
        return Finding("Residuals", f"{place.name}. No catch was fitted here.", [], [], cautions)
    (steps, cells, fleets), residuals = (each[rows] for each in fit.observations.entries), fit.residuals[rows]
    ids, names = [str(each) for each in base.cells.ids.names], list(base.fleets.names.names)
    years = periods_in_words(base, "year")
    by_month = group_means(steps, residuals, base.calendar.steps)
    by_season = group_means((base.calendar.start + steps) % 12, residuals, 12)
    by_fleet = Axis("Fleet", categories=names), fleets, residuals
    plots: list[Plot | HeatMap] = [
        Plot("By month", TIME_AXES["month"], _MEAN, [Marks("points", "", plot_times(base, "month"), by_month)], _ZERO),
        _heat("By fleet and year", Axis("Fishing year", categories=years), steps // 12, *by_fleet),
        _heat("By fleet and cell", Axis("Cell", categories=ids), cells, *by_fleet),
        Plot("By season", SEASON, _MEAN, [Marks("bars", "", np.arange(12.0), by_season)], _ZERO),
        *_age_residuals(fit, place, years),
    ]
    own = [(index, *pair) for index, pair in enumerate(fit.observations.pairs) if place.cells[pair[0]]]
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
    """Map the mean residuals, leaving out the rows and columns that have none."""
    (columns, across), (rows, down) = (np.unique(each, return_inverse=True) for each in (across, down))
    values = group_means(down * len(columns) + across, residuals, len(rows) * len(columns)).reshape(len(rows), -1)
    x, y = (
        Axis(axis.label, categories=[axis.categories[each] for each in kept])
        for axis, kept in ((x, columns), (y, rows))
    )
    return HeatMap(title, x, y, values, _MEAN, diverging=True)


def _age_residuals(fit: AssessmentFit, place: ReportingArea, years: list[str]) -> list[HeatMap]:
    """Pearson's, of each year's samples pooled. A cohort that is misjudged shows as a diagonal."""
    steps, cells = fit.observations.samples
    own = place.cells[cells]
    sampled, groups = np.unique(steps[own] // 12, return_inverse=True)
    observed, fitted = np.zeros((2, len(sampled), fit.observations.counts.shape[2]))
    np.add.at(observed, groups, fit.observations.counts[own].sum(axis=1))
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
