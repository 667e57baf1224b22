"""The pages that set an assessment beside its indices and its samples of ages and lengths, and give its status."""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation.comparison.report_kobe import quadrant_bands
from whitsim.evaluation.reference_points import reference_points
from whitsim.fitting.assessment.compositions import CompositionSeries
from whitsim.fitting.assessment.data import ReportingArea, whole_fishery
from whitsim.fitting.assessment.diagnostics import assumptions_caution, standing_cautions
from whitsim.fitting.assessment.diagnostics_stock import fault_of, series_patterns
from whitsim.fitting.assessment.fit import AssessmentFit, last_year
from whitsim.fitting.assessment.indices import IndexFit, IndexSeries
from whitsim.fitting.assessment.report_checks import marked_if_simulated
from whitsim.fitting.assessment.report_estimates import TIME_AXES, latest_in_words
from whitsim.model.inputs import By
from whitsim.model.variables import DEPLETION, EXPLOITATION_RATE, spawning_words
from whitsim.presentation.findings import Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_number, format_percent
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot
from whitsim.presentation.tables import Column, Table, column
from whitsim.presentation.wording import counted

_NINETY_FIVE = 1.96
_RESIDUAL = Axis("Residual (standard deviations)")
_UNITS = {"age": "years", "length": "mm"}
_MOST_PANELS = 12


def _indices(fit: AssessmentFit, place: ReportingArea) -> list[tuple[IndexSeries, IndexFit]]:
    pairs = zip(fit.observations.indices, fit.likelihood.index_fits(fit.expected), strict=True)
    return [(series, own) for series, own in pairs if place.cells[list(series.scope.cells)].any()]


def _compositions(fit: AssessmentFit, place: ReportingArea) -> list[tuple[CompositionSeries, Floats]]:
    return [pair for pair in fit.likelihood.shares(fit.expected) if place.cells[list(pair[0].scope.cells)].any()]


def indices_finding(fit: AssessmentFit, place: ReportingArea) -> Finding:
    base, pairs = fit.layout.base, _indices(fit, place)
    if not pairs:
        return Finding("Indices", f"{place.name}. No index was fitted here.", [], [], standing_cautions(fit))
    plots, tables, sentences, figures = [], [], [], {}
    for series, own in pairs:
        x, sd, residuals = series.scope.times(base), own.sd[:, 0], own.residuals[:, 0]
        fitted, reach = series.values * np.exp(-sd * residuals), np.exp(_NINETY_FIVE * sd)
        bars = series.values / reach, series.values * reach
        marks = [
            Marks("points", "Observed, with 95% interval", x, series.values, errors=bars, colour=1),
            Marks("line", "Fitted", x, fitted),
        ]
        plots.append(Plot(series.name, TIME_AXES["year"], Axis("Index", from_zero=True), marks))
        numbers = {
            "Observed": series.values,
            "Fitted": fitted,
            "Standard deviation": sd,
            "Residual": residuals.round(3),
        }
        dates = Column("Date", series.scope.dates_in_words(base), "text")
        tables.append(Table(series.name, [dates, *(column(name, each) for name, each in numbers.items())]))
        miss = format_percent(np.abs(fitted / series.values - 1).mean(), 0)
        sentences.append(f"The fit misses the {len(x)} values of “{series.name}” by {miss} on average.")
        figures[series.name] = {
            "catchability": np.exp(own.log_catchability.item()),
            "sd": float(np.sqrt((sd**2).mean())),
            "extra_sd": float(np.sqrt(own.extra_variance.item())),
            "log_likelihood": own.log_likelihood.item(),
            "fitted": fitted.tolist(),
        }
    headings = {"catchability": "Catchability", "sd": "Standard deviation", "extra_sd": "Of which extra"}
    columns = [Column(heading, [each[key] for each in figures.values()]) for key, heading in headings.items()]
    note = "Standard deviations are of logs. The extra is what the fit needs beyond the standard errors."
    tables.append(Table("Catchability and error", [Column("Index", list(figures), "text"), *columns], note))
    meaning = " ".join([f"{place.name}.", *sentences[:4]])
    return Finding("Indices", meaning, tables, marked_if_simulated(fit, plots), standing_cautions(fit), figures)


def compositions_finding(fit: AssessmentFit, place: ReportingArea, by: By) -> Finding:
    base, title = fit.layout.base, f"{by.title()} samples"
    pairs = [(series, expected) for series, expected in _compositions(fit, place) if series.by == by]
    if not pairs:
        return Finding(title, f"{place.name}. No {by}s were fitted here.", [], [], standing_cautions(fit))
    plots, panels, tables, sentences, figures = [], [], [], [], {}
    for series, expected in pairs:
        x, dates, sizes = series.scope.times(base), series.scope.dates_in_words(base), series.effective_sizes
        pooled = [np.average(each, axis=0, weights=sizes) for each in (series.shares, expected)]
        seen, fitted = series.shares @ series.middles, expected @ series.middles
        reach = _NINETY_FIVE * series.standard_errors(expected)
        marks = [
            Marks("points", "Observed, with 95% interval", x, seen, errors=(seen - reach, seen + reach), colour=1),
            Marks("line" if len(x) > 1 else "rings", "Fitted", x, fitted),
        ]
        plots.append(_shares_plot(series.name, series, *pooled))
        plots.append(Plot(f"{series.name}, mean", TIME_AXES["year"], Axis(f"Mean {by} ({_UNITS[by]})"), marks))
        latest = list(zip(dates, series.shares, expected, strict=True))[-_MOST_PANELS:]
        panels += [_shares_plot(f"{series.name}, {date}", series, *shares) for date, *shares in latest]
        numbers = {
            "Fish": series.counts.sum(axis=1),
            "Effective size": sizes,
            f"Mean {by}": seen,
            "Fitted mean": fitted,
        }
        columns = [Column("Date", dates, "text"), *(column(name, each) for name, each in numbers.items())]
        note = "The effective size is how many fish drawn at random would tell as much, by Francis’s method."
        tables.append(Table(series.name, columns, note))
        means = [format_number(float(each @ series.middles)) for each in pooled]
        sentences.append(
            f"In the {counted(len(x), 'sample')} of “{series.name}”, the mean is {means[0]} {_UNITS[by]} where the fit "
            f"expects {means[1]}."
        )
        figures[series.name] = {"weight": series.weight, "mean": seen.tolist(), "fitted_mean": fitted.tolist()}
    meaning = " ".join([f"{place.name}.", *sentences[:4]])
    return Finding(title, meaning, tables, marked_if_simulated(fit, plots + panels), standing_cautions(fit), figures)


def _shares_plot(title: str, series: CompositionSeries, seen: Floats, fitted: Floats) -> Plot:
    marks = [
        Marks("points", "Observed", series.middles, seen, colour=1),
        Marks("line", "Fitted", series.middles, fitted),
    ]
    x = Axis("Length (mm)") if series.by == "length" else Axis("Age (whole years)", categories=_class_names(series))
    return Plot(title, x, Axis("Share of the fish", "percent", from_zero=True), marks)


def _class_names(series: CompositionSeries) -> list[str]:
    *names, last = map(format_estimate, series.classes)
    return [*names, f"{last}+"]


def series_residuals_finding(fit: AssessmentFit, place: ReportingArea) -> Finding:
    """Show the residuals of the indices and samples. In a sample's, a cohort that is misjudged shows as a diagonal."""
    base, rows = fit.layout.base, {}
    plots: list[Plot | HeatMap] = []
    for index, own in _indices(fit, place):
        rows[index.name] = own.residuals[:, 0]
        marks = [Marks("points", "", index.scope.times(base), rows[index.name])]
        plots.append(Plot(index.name, TIME_AXES["year"], _RESIDUAL, marks, [Guide("y", 0)]))
    for series, expected in _compositions(fit, place):
        rows[f"{series.name}, mean"] = series.mean_residuals(expected)
        x = Axis("Date", categories=series.scope.dates_in_words(base))
        y = Axis(f"{series.by.title()} ({_UNITS[series.by]})", categories=_class_names(series))
        plots.append(
            HeatMap(series.name, x, y, series.pearson_residuals(expected).T.round(2), Axis("Pearson residual"), True)
        )
    columns = [
        Column("Series", list(rows), "text"),
        Column("Values", [len(each) for each in rows.values()], "count"),
        Column("Mean", [round(float(each.mean()), 3) for each in rows.values()]),
        Column("Standard deviation", [round(float(each.std()), 3) for each in rows.values()]),
    ]
    found = series_patterns(fit) if fit.converged else []
    verdict = "" if found or not fit.converged else " No bias or run of years stands out."
    meaning = f"{place.name}. A residual is the observed less the fitted value, in standard deviations.{verdict}"
    table = Table("Indices and samples", columns, "A good fit has a mean near 0 and a standard deviation up to 1.")
    return Finding("Residuals", meaning, [table] * bool(rows), plots, [*standing_cautions(fit), *found])


def status_finding(fit: AssessmentFit) -> Finding:
    """Follow the whole stock on a Kobe plot, with the axes that strategies are judged on."""
    fishery, title, end = fit.fishery, "Status (Kobe plot)", last_year(fit) + 1
    points, cells, words = reference_points(fishery)[0], fishery.cells.chosen(), spawning_words(fishery)
    cautions = [*standing_cautions(fit), assumptions_caution(fit)]
    if points.at_target is None or not points.at_target.exploitation_rate:
        return Finding(title, words.fill("No amount of fishing would hold {eggs} at the target."), [], [], cautions)
    stock = np.array(fit.series(DEPLETION, cells, "year"))[:, :end] / points.target
    fishing = np.array(fit.series(EXPLOITATION_RATE, cells, "year"))[:, :end] / points.at_target.exploitation_rate
    years = list(map(fishery.calendar.year_in_words, fishery.calendar.fishing_years[:end]))
    (x, y), last = (stock[0], fishing[0]), [-1, -1]
    marks = [
        Marks("line", "Path", x, y),
        Marks("dashes", "95% intervals of the last year", stock[1:, -1], y[last]),
        Marks("dashes", "", x[last], fishing[1:, -1]),
        Marks("rings", "", x[:1], y[:1], labels=years[:1]),
        Marks("points", "", x[-1:], y[-1:], labels=years[-1:]),
    ]
    x_axis = Axis(words.fill("{Eggs} against {those} at the target"), "percent", from_zero=True)
    y_axis = Axis("Fishing pressure", "percent", from_zero=True)
    plot = Plot("Kobe plot", x_axis, y_axis, [*quadrant_bands(marks), *marks], [Guide("x", 1), Guide("y", 1)])
    named = {"Stock against target": stock, "Fishing pressure": fishing}
    headings = [heading for name in named for heading in (name, "95% from", "95% to")]
    numbers = [column(name, each, "percent") for name, each in zip(headings, [*stock, *fishing], strict=True)]
    note = "Fishing pressure is the exploitation rate over that which holds the stock at its target, taken as known."
    table = Table("Kobe plot", [Column("Year", years, "text"), *numbers], note)
    figures = {"target": points.target, "eggs_over_target": x.tolist(), "pressure": y.tolist()}
    meaning = (
        f"In {years[-1]}, the stock was {_side(stock[:, -1])} its target of {format_percent(points.target, 0)} of "
        f"unfished, and fishing was {_side(fishing[:, -1])} the rate that would hold it there."
    )
    if msy := points.credible_msy:
        meaning += f" The largest catch that it could sustain (MSY) is about {format_number(msy.catch_t)} t a year."
        figures["msy_t"] = msy.catch_t
    found = Finding(title, meaning, [table], [plot], cautions, to_json_types(figures))
    return replace(found, meaning=latest_in_words(fit, whole_fishery(fishery))) if fault_of(fit) else found


def _side(ratios: Floats) -> str:
    """Say which side of 1 an estimate is on, given it and the ends of its interval."""
    value, low, high = ratios
    side = "above" if value > 1 else "below"
    return f"probably {side}" if low < 1 < high else side
