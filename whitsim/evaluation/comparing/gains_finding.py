"""Who gains and who loses, as tables and shaded grids."""

from collections.abc import Sequence

import numpy as np

from whitsim.errors import InputError, unknown
from whitsim.evaluation.comparing.cards import SHARED_OUT
from whitsim.evaluation.comparing.cautions import cautions_on
from whitsim.evaluation.comparing.cells import LEAST_SHOWN, shade_of, trimmed
from whitsim.evaluation.comparing.gains import ALL_SECTORS, Gains, gains_of, gains_shading, measures_of, sectors_of
from whitsim.evaluation.comparing.standings import View
from whitsim.evaluation.maps.shading import MappedFinding
from whitsim.evaluation.metrics import Metric
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_change, format_number
from whitsim.presentation.plots import Axis, HeatMap
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import capitalised, listed

_FULL_SHADE = 0.5


def gains_and_losses(
    view: View, measure: str = "catch", strategies: Sequence[int] | None = None, in_brief: bool = False
) -> Finding:
    """For these strategies, by their places in the standings, or for all. It covers every region.

    There is a table for each strategy or, `in_brief`, one of percentages alone for each sector.
    """
    fishery, names, measures = view.fishery, view.standings.names, measures_of(view.fishery)
    if measure not in measures:
        cause = "no fleet has a price" if measure in SHARED_OUT else unknown("measure", measure, measures)
        raise InputError(cause, "measure")
    metric = measures[measure]
    sectors = {name: row for name, row in sectors_of(fishery, measure).items() if name != ALL_SECTORS}
    chosen = {names[each]: gains_of(view, each, measure) for each in strategies or range(1, len(names))}
    if not chosen:
        return Finding("Gains and losses", "There is only the baseline; add a strategy to compare with it.", [], [])
    places = [f"{row.cell} {row.name}{' (hypothetical)' * row.hypothetical}" for row in fishery.cells.rows]
    verdicts = [_verdict(name, gains, metric, sectors) for name, gains in chosen.items()]
    titles = {row: f"Change in {metric.title.lower()}: {sector}" for sector, row in sectors.items()}
    if in_brief:
        bodies = {title: [_percent(*each, row) for each in chosen.items()] for row, title in titles.items()}
    else:
        bodies = {name: _columns(gains, metric, sectors) for name, gains in chosen.items()}
    side, note = Column("Cell", [*places, "Whole fishery"], "text"), _note(view, metric, list(chosen.values()))
    tables = [Table(title, [side, *columns], note) for title, columns in bodies.items()]
    axes = Axis("", categories=list(chosen)), Axis("", categories=places)
    plots = [
        HeatMap(
            f"{title} ({metric.unit})",
            *axes,
            np.transpose([_changes(gains, row)[:-1] for gains in chosen.values()]),
            Axis(f"Change ({metric.unit})"),
            diverging=True,
        )
        for row, title in titles.items()
        if len(places) > 1
    ]
    figures = {
        "measure": measure,
        "cells": [row.cell for row in fishery.cells.rows],
        "strategies": {
            name: {sector: _figures(view, gains, row) for sector, row in sectors.items()}
            for name, gains in chosen.items()
        },
    }
    meaning = " ".join([f"{view.in_words()}.", *verdicts])
    together = next(iter(sectors_of(fishery, measure)))
    maps = {name: gains_shading(view, names.index(name), measure, together) for name in chosen}
    return MappedFinding("Gains and losses", meaning, tables, plots, cautions_on(view, of_stock=False), figures, maps)


def _verdict(name: str, gains: Gains, metric: Metric, sectors: dict[str, int]) -> str:
    parts = []
    for sector, row in sectors.items():
        change, direction = abs(gains.changes[row, -1]), gains.directions[row, -1]
        share = "" if np.isnan(percent := gains.percent[row, -1]) else f" ({format_change(percent / 100)})"
        does = f"{'gains' if direction > 0 else 'loses'} {format_number(change)} {metric.unit}{share}"
        parts.append(f"{sector} {does if direction else 'has no clear change'}")
    return f"Under {name}, {listed(parts)}."


def _percent(heading: str, gains: Gains, row: int) -> Column:
    shares = gains.percent[row] / 100
    directions = np.where(abs(shares) < LEAST_SHOWN, 0, gains.directions[row])
    shades = list(map(shade_of, directions.tolist(), np.nan_to_num(abs(shares) / _FULL_SHADE, nan=1)))
    return Column(heading, [None if np.isnan(each) else each for each in shares.tolist()], "percent", shades)


def _changes(gains: Gains, row: int) -> list[float]:
    return [trimmed(*each) for each in zip(gains.changes[row].tolist(), gains.baseline[row], strict=True)]


def _columns(gains: Gains, metric: Metric, sectors: dict[str, int]) -> list[Column]:
    percents, changes, baselines = [], [], []
    for sector, row in sectors.items():
        title = capitalised(sector)
        percents.append(_percent(f"{title} change", gains, row))
        changes.append(Column(f"{title} change ({metric.unit})", _changes(gains, row), shades=percents[-1].shades))
        baselines.append(Column(f"{title} baseline ({metric.unit})", gains.baseline[row].tolist()))
    return [*percents, *changes, *baselines]


def _note(view: View, metric: Metric, shown: Sequence[Gains]) -> str:
    note = f"In the table, blue is a gain in {metric.title.lower()} and orange a loss."
    note += " Means over futures; a change within two standard errors is not shaded." * view.is_uncertain
    return note + " A change from nothing has no percentage." * any(np.isnan(each.percent).any() for each in shown)


def _figures(view: View, gains: Gains, row: int) -> dict[str, list[float] | None]:
    return {
        "baseline": gains.baseline[row, :-1].tolist(),
        "value": gains.values[row, :-1].tolist(),
        "change_se": gains.errors[row, :-1].tolist() if view.is_uncertain else None,
    }
