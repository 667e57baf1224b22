"""A selection as a table and a plot."""

import numpy as np

from whitsim.analysis.project.selected import Runs, cautions_of, data_of
from whitsim.analysis.project.words import in_words
from whitsim.model.calendar import month_in_words
from whitsim.model.selections import Selection, Simulated
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Column, Table, Value


def preview(runs: Runs, selection: Selection) -> Finding:
    data, fishery = data_of(runs, selection), runs.fishery
    missing, of_run = np.isnan(data.values), isinstance(selection, Simulated)
    if data.step is None or data.times is None:
        x, axis = np.arange(1.0, len(data.values) + 1), Axis("Row")
        when = Column("Row", range(1, len(x) + 1), "count")
    elif data.step == "month":
        x, axis = data.times / 12, Axis("Year", "year")
        when = Column("Month", [month_in_words(each) for each in data.times.tolist()], "text")
    else:
        x, axis = data.times.astype(float), Axis("Fishing year" if of_run else "Year", "year")
        in_years = fishery.calendar.year_in_words if of_run else str
        when = Column(axis.label, [in_years(each) for each in data.times.tolist()], "text")
    values: list[Value] = [
        None if each != each else data.categories[int(each)] if data.categories else each
        for each in data.values.tolist()
    ]
    if data.categories:
        counts = np.bincount(data.values[~missing].astype(int), minlength=len(data.categories)).astype(float)
        bars = Marks("bars", "", np.arange(float(len(counts))), counts)
        plot = Plot(data.name, Axis(data.name, categories=data.categories), Axis("Rows", from_zero=True), [bars])
    else:
        # A line would hide a value between two gaps, and would join rows that are in no order.
        joined = data.step is not None and len(x) > 1 and not missing.any() and bool((np.diff(x) > 0).all())
        marks = Marks("line" if joined else "points", "", x, data.values)
        plot = Plot(data.name, axis, Axis(data.unit or data.name, from_zero=data.simulated), [marks])
    cautions = [
        *cautions_of(runs, selection),
        *filter(None, ["" if data.categories else data.problem, data.time_problem, *data.doubts]),
    ]
    if missing.any():
        cautions.append(f"There is no value for {missing.sum():,} of its {len(x):,} {data.step if of_run else 'row'}s.")
    table = Table(
        "Values",
        [when, Column(data.heading, values, "text" if data.categories else "number")],
        fishery.settings.notice if of_run else "",
    )
    return Finding(data.name, f"{in_words(runs.project, selection)}.", [table], [plot], cautions)
