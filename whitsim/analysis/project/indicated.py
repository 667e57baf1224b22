"""A project's indicators as its workbook and reports give them: the strategy shown against the baseline."""

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.project.selected import Runs, cautions_of, data_of
from whitsim.arrays import Floats
from whitsim.evaluation.summary import years_in_force
from whitsim.model.selections import Simulated
from whitsim.model.strategy import BASELINE
from whitsim.presentation.findings import Figures, Finding
from whitsim.presentation.formatting import format_quantity
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Table, column, columns_of
from whitsim.presentation.wording import counted

_MOST_PLOTS = 12


def indicators_finding(runs: Runs) -> Finding:
    """By whole fishing year, for all cells. The project has at least one indicator."""
    project, fishery = runs.project, runs.fishery
    strategies = [BASELINE] if project.current is BASELINE else [BASELINE, project.current]
    names, in_force = [each.name for each in strategies], years_in_force(runs.of(project.current))
    rows: list[Figures] = []
    yearly, plots, cautions = [], [], []
    for indicator in project.indicators:
        chosen = [
            Simulated(fishery=fishery.name, name=indicator.name, variable=indicator.name, strategy=name)
            for name in names
        ]
        series = [data_of(runs, each) for each in chosen]
        years, values = np.asarray(series[0].times), np.array([each.values for each in series])
        cautions += [caution for each in chosen for caution in cautions_of(runs, each)]
        rows.append(indicator.model_dump() | _means(values[:, np.isin(years, in_force)]))
        yearly += [column(f"{each.heading}, {name}", each.values) for name, each in zip(names, series, strict=True)]
        if not np.isnan(values).all():
            plots.append(_plot(series, names))
    if len(plots) > _MOST_PLOTS:
        cautions.append(f"Only the first {_MOST_PLOTS} are plotted.")
    means = columns_of(
        rows,
        ("name", "Indicator", "text"),
        ("formula", "Formula", "text"),
        ("unit", "Unit", "text"),
        ("years", "Years", "count"),
        ("baseline", BASELINE.name, "number"),
    )
    if len(names) > 1:
        means += columns_of(rows, ("strategy", names[-1], "number"), ("change", "Change", "percent"))
    first, last = (fishery.calendar.year_in_words(year) for year in (in_force[0], in_force[-1]))
    note = f"Over the whole years from {first} to {last} that have a value"
    note += " in both runs. A change needs a baseline above 0." if len(names) > 1 else "."
    labels = column("Fishing year", map(fishery.calendar.year_in_words, years.tolist()), "text")
    return Finding(
        f"Indicators ({project.current.name}, all cells)",
        " ".join(_in_words(row, names) for row in rows[:2]),
        [Table("Yearly average", means, note), Table("By year", [labels, *yearly])],
        plots[:_MOST_PLOTS],
        list(dict.fromkeys(cautions)),
    )


def _means(values: Floats) -> Figures:
    """From [strategy, year], over the same years for each."""
    shared = values[:, ~np.isnan(values).any(axis=0)]
    if not shared.size:
        return {"years": 0}
    baseline, strategy = shared.mean(axis=1)[[0, -1]].tolist()
    change = strategy / baseline - 1 if baseline > 0 else None
    return {"years": shared.shape[1], "baseline": baseline, "strategy": strategy, "change": change}


def _plot(series: list[DataColumn], names: list[str]) -> Plot:
    years = np.asarray(series[0].times, dtype=float)
    marks = [
        Marks("line", name, years, each.values, colour=None if name == BASELINE.name else 0)
        for name, each in zip(names, series, strict=True)
    ]
    return Plot(series[0].name, Axis("Fishing year", "year"), Axis(series[0].heading), marks)


def _in_words(row: Figures, names: list[str]) -> str:
    if not row["years"]:
        return f"{row['name']} has no yearly value to average."
    against = f" under {names[-1]}, against {format_quantity(row['baseline'], row['unit'])} in the baseline" * (
        len(names) > 1
    )
    return (
        f"Over {counted(row['years'], 'year')}, {row['name']} averages "
        f"{format_quantity(row['strategy'], row['unit'])}{against}."
    )
