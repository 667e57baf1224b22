"""The tables, plots and figures that every fit has."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from whitsim.arrays import Floats
from whitsim.fitting.core.comparing import to_tenths
from whitsim.fitting.core.fit import Fit
from whitsim.fitting.core.intervals import Intervals
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.core.rows import group_colours
from whitsim.fitting.core.units import with_unit
from whitsim.presentation.findings import Figures, to_json_types
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot
from whitsim.presentation.tables import Table, columns_of, interval_fields

_METHODS = {
    "hessian": "Intervals are from the standard errors.",
    "profile": "Intervals are from the profile likelihood.",
    "bootstrap": "Intervals are percentiles of {:,} bootstrap resamples.",
}


def parameter_records(fit: Fit, intervals: Intervals) -> dict[str, Figures]:
    """By name, in the model's order, with the fixed ones."""
    problem, records = fit.problem, {}
    for parameter in problem.model.parameters:
        for name in dict.fromkeys(problem.name_of(parameter.name, group) for group in range(len(problem.members))):
            low, high = intervals.ends.get(name, (None, None))
            records[name] = {
                "estimate": problem.fixed[name] if name in problem.fixed else fit.estimates[name],
                "se": fit.errors.get(name),
                "low": low,
                "high": high,
                "unit": parameter.unit,
                "fixed": name in problem.fixed,
                **({"bootstrap_se": intervals.errors.get(name)} if intervals.errors else {}),
            }
    return records


def fit_figures(fit: Fit, intervals: Intervals) -> Figures:
    """`warnings` is added from the finding's cautions, by the catalogue."""
    records, problem = parameter_records(fit, intervals), fit.problem
    figures = {
        "model": problem.model.name,
        "n": fit.n,
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "bic": fit.bic,
        "converged": True,
        "parameters": records,
        "intervals": intervals.method,
        "confidence": intervals.confidence,
        "correlations": {
            name: dict(zip(fit.names, row, strict=True)) for name, row in zip(fit.names, fit.correlations, strict=True)
        },
    }
    if problem.groups:
        names = [each.name for each in problem.model.parameters]
        figures["groups"] = {
            group: {
                "n": problem.of_group(index).n,
                "parameters": {name: records[problem.name_of(name, index)] for name in names},
            }
            for index, group in enumerate(problem.groups)
        }
    result: Figures = to_json_types(figures)
    return result


def parameter_table(fit: Fit, intervals: Intervals) -> Table:
    records = []
    for name, record in parameter_records(fit, intervals).items():
        parameter = fit.problem.model.parameter(name.partition("[")[0])
        remark = ": fixed" if record["fixed"] else ": on a bound" if name in fit.on_bound else ""
        records.append({**record, "name": name, "meaning": with_unit(parameter.label, parameter.unit) + remark})
    return estimates_table("Parameters", records, intervals)


def estimates_table(title: str, records: Sequence[Figures], intervals: Intervals, note: str = "") -> Table:
    """Each record has name, estimate, se, low, high and meaning."""
    columns = columns_of(
        records,
        ("name", "Name", "text"),
        ("estimate", "Estimate", "number"),
        ("se", "Standard error", "number"),
        *interval_fields(intervals.confidence),
        ("meaning", "Meaning", "text"),
    )
    drawn = 0 if intervals.draws is None else intervals.draws.shape[1]
    return Table(title, columns, note or _METHODS[intervals.method].format(drawn))


def summary_table(fit: Fit) -> Table:
    record = {"n": fit.n, "count": fit.count, "height": fit.log_likelihood, "aic": fit.aic, "bic": fit.bic}
    columns = columns_of(
        [record],
        ("n", "n", "count"),
        ("count", "Parameters", "count"),
        ("height", "Log-likelihood", "number"),
        ("aic", "AIC", "number"),
        ("bic", "BIC", "number"),
    )
    return Table("Fit", to_tenths(columns))


def correlation_plots(fit: Fit) -> list[HeatMap]:
    """A single parameter has none."""
    axis = Axis("", categories=fit.names)
    return [HeatMap("Correlations", axis, axis, fit.correlations, Axis("Correlation"), True)] if fit.count > 1 else []


def points_by_group(problem: Problem, x: Floats, y: Floats, name: str = "") -> list[Marks]:
    names = problem.groups or [name]
    groups = zip(names, problem.members, group_colours(names), strict=True)
    return [Marks("points", each, x[rows], y[rows], colour=colour) for each, rows, colour in groups]


def residual_plots(problem: Problem, axis: Axis, x: Floats, residuals: Floats) -> list[Plot]:
    """Residuals in standard deviations: against `x`, and against the normal distribution."""
    scale, count = Axis("Residual (standard deviations)"), len(residuals)
    expected = np.empty(count)
    expected[np.argsort(residuals)] = special.ndtri((np.arange(count) + 0.5) / count)
    ends = np.array([expected.min(), expected.max()])
    normal = [*points_by_group(problem, expected, residuals), Marks("dashes", "", ends, ends, colour=None)]
    return [
        Plot("Residuals", axis, scale, points_by_group(problem, x, residuals), [Guide("y", 0)]),
        Plot("Normality", Axis("Expected of a normal distribution"), scale, normal),
    ]
