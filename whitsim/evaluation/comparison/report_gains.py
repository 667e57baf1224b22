"""Who gains and who loses: the change in catch or value by cell and sector, as tables, shaded grids and maps."""

from collections.abc import Sequence

import numpy as np

from whitsim.errors import InputError, unknown
from whitsim.evaluation.comparison.diagnostics import comparison_cautions, comparison_in_words
from whitsim.evaluation.comparison.evaluate import (
    ALL_SECTORS,
    GAIN_VARIABLES,
    Gains,
    StrategyComparison,
    gains_of,
    measures_of,
    sectors_of,
)
from whitsim.evaluation.maps import ColourScale, MappedFinding, Shading, cell_names
from whitsim.evaluation.metrics.models import PerformanceMetric
from whitsim.evaluation.metrics.report import LEAST_SHOWN, shade_of, without_trace
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_change, format_number
from whitsim.presentation.plots import Axis, HeatMap
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import capitalised, listed, naming

_FULL_SHADE = 0.5
"""A change of this share of the baseline takes the full colour."""


def gains_and_losses(
    comparison: StrategyComparison,
    measure: str = "catch",
    strategies: Sequence[int] | None = None,
    in_brief: bool = False,
) -> Finding:
    """Report on these strategies, given by their places in the table, or on all. It covers every region.

    There is a table for each strategy or, with `in_brief`, a table of percentages alone for each sector.
    """
    fishery, names, measures = comparison.fishery, comparison.table.names, measures_of(comparison.fishery)
    if measure not in measures:
        cause = "no fleet has a price" if measure in GAIN_VARIABLES else unknown("measure", measure, measures)
        raise InputError(cause, "measure")
    metric = measures[measure]
    sectors = {name: row for name, row in sectors_of(fishery, measure).items() if name != ALL_SECTORS}
    chosen = {names[each]: gains_of(comparison, each, measure) for each in strategies or range(1, len(names))}
    if not chosen:
        return Finding("Gains and losses", "There is only the baseline; add a strategy to compare with it.", [], [])
    places = [f"{row.cell} {row.name}{' (hypothetical)' if row.hypothetical else ''}" for row in fishery.cells.rows]
    verdicts = [_verdict(name, gains, metric, sectors) for name, gains in chosen.items()]
    titles = {row: f"Change in {metric.title.lower()}: {sector}" for sector, row in sectors.items()}
    if in_brief:
        bodies = {title: [_percent(*each, row) for each in chosen.items()] for row, title in titles.items()}
    else:
        bodies = {name: _columns(gains, metric, sectors) for name, gains in chosen.items()}
    side, note = Column("Cell", [*places, "Whole fishery"], "text"), _note(comparison, metric, list(chosen.values()))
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
            name: {sector: _figures(comparison, gains, row) for sector, row in sectors.items()}
            for name, gains in chosen.items()
        },
    }
    meaning = " ".join([f"{comparison_in_words(comparison)}.", *verdicts])
    together = next(iter(sectors_of(fishery, measure)))
    maps = {name: gains_shading(comparison, names.index(name), measure, together) for name in chosen}
    return MappedFinding(
        "Gains and losses", meaning, tables, plots, comparison_cautions(comparison, of_stock=False), figures, maps
    )


def _verdict(name: str, gains: Gains, metric: PerformanceMetric, sectors: dict[str, int]) -> str:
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
    return [without_trace(*each) for each in zip(gains.changes[row].tolist(), gains.baseline[row], strict=True)]


def _columns(gains: Gains, metric: PerformanceMetric, sectors: dict[str, int]) -> list[Column]:
    percents, changes, baselines = [], [], []
    for sector, row in sectors.items():
        title = capitalised(sector)
        percents.append(_percent(f"{title} change", gains, row))
        changes.append(Column(f"{title} change ({metric.unit})", _changes(gains, row), shades=percents[-1].shades))
        baselines.append(Column(f"{title} baseline ({metric.unit})", gains.baseline[row].tolist()))
    return [*percents, *changes, *baselines]


def _note(comparison: StrategyComparison, metric: PerformanceMetric, shown: Sequence[Gains]) -> str:
    note = f"In the table, blue is a gain in {metric.title.lower()} and orange a loss."
    note += " Means over futures; a change within two standard errors is not shaded." if comparison.is_uncertain else ""
    return note + (
        " A change from nothing has no percentage." if any(np.isnan(each.percent).any() for each in shown) else ""
    )


def _figures(comparison: StrategyComparison, gains: Gains, row: int) -> dict[str, list[float] | None]:
    return {
        "baseline": gains.baseline[row, :-1].tolist(),
        "value": gains.values[row, :-1].tolist(),
        "change_se": gains.errors[row, :-1].tolist() if comparison.is_uncertain else None,
    }


def gains_shading(comparison: StrategyComparison, strategy: int, measure: str, sector: str) -> Shading:
    """Shade the map with one strategy's gains in one sector."""
    gains, row = gains_of(comparison, strategy, measure), sectors_of(comparison.fishery, measure)[sector]
    percent = gains.percent[row, :-1]
    metric = measures_of(comparison.fishery)[measure]
    cells = comparison.fishery.cells.rows
    scale = ColourScale.of_changes(np.abs(np.nan_to_num(percent)).max(initial=1))
    remarks = {
        "Within the Monte Carlo error": (gains.directions[row, :-1] == 0) & (percent != 0),
        "Nothing under the baseline, so no percentage": np.isnan(percent),
    }
    named = {words: [cells[cell].cell for cell in np.flatnonzero(where)] for words, where in remarks.items()}
    is_fished = (gains.values[row, :-1] > 0) | (gains.baseline[row, :-1] > 0)
    values, baseline = (np.where(is_fished, each[row, :-1], np.nan)[None] for each in (gains.values, gains.baseline))
    return Shading(
        f"{metric.title}, {sector.lower() if sector == ALL_SECTORS else sector}",
        metric.unit,
        [comparison.term.span(comparison.fishery)],
        values,
        baseline,
        comparison.table.performances[strategy].closed[comparison.term.name][None],
        scale,
        cell_names(comparison.fishery),
        tuple(f"{words}: {naming('cell', names)}." for words, names in named.items() if names),
    ).on_scale(scale)
