"""The estimates, and which of them the data do not determine."""

from typing import Any

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.assessment.fit import Fit
from whitsim.fitting.assessment.places import SEASON, Place, conditional, standing_cautions
from whitsim.fitting.assessment.recording import MOSTLY_HELD
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import counted, listed

WIDE, TIED = 0.2, 0.9
"""A standard error as a share of its estimate, and a correlation, above which they are named."""
_MOST_PAIRS = 50
_TABLES = {
    "catchability": "Catchability",
    "month_selectivity": "Selectivity",
    "male_selectivity": "Selectivity",
    "cell_factor": "Cell factors",
    "recruitment": "Recruits",
}
"""Of each kind of parameter, so that a column's figures are of like size."""


def parameter_figures(fit: Fit) -> dict[str, dict[str, Any]]:
    """By keys such as "recruitment.CELL.COHORT", with the sigmas last."""
    base, (low, high) = fit.layout.base, fit.intervals
    cells, fleets = base.cells.ids.names, base.fleets.names.names
    keys: list[tuple[object, ...]] = [
        (
            each.kind,
            None if each.cell is None else cells[each.cell],
            None if each.fleet is None else fleets[each.fleet],
            each.cohort,
            each.month,
        )
        for each in fit.layout.parameters
    ]
    keys += [("movement", each.age, each.from_cell, each.to_cell) for each in fit.layout.routes]
    rows = np.column_stack([fit.estimates, fit.standard_errors, low, high, fit.held]).tolist()
    figures = {
        ".".join(str(part) for part in key if part is not None): dict(
            zip(("estimate", "se", "low", "high", "held"), row, strict=True)
        )
        for key, row in zip(keys, rows, strict=True)
    }
    for (cell, fleet), sigma, size in zip(fit.seen.pairs, fit.sigmas, fit.likelihood.sizes, strict=True):
        figures[f"sigma.{cells[cell]}.{fleets[fleet]}"] = {
            "estimate": float(sigma),
            "se": float(sigma / np.sqrt(2 * size + 2)),
        }
    return figures


def _spreads(fit: Fit) -> Floats:
    return np.asarray(fit.standard_errors / fit.estimates)


def _tied(fit: Fit) -> list[tuple[int, int, float]]:
    """Strongest first."""
    errors = np.sqrt(np.diag(fit.covariance))
    correlations = np.triu(fit.covariance / np.outer(errors, errors), 1)
    pairs = [
        (first, second, float(correlations[first, second]))
        for first, second in np.argwhere(np.abs(correlations) > TIED).tolist()
    ]
    return sorted(pairs, key=lambda pair: -abs(pair[2]))


def undetermined(fit: Fit) -> list[str]:
    names, held, tied, spreads, found = fit.layout.names, fit.held > MOSTLY_HELD, _tied(fit), _spreads(fit), []
    wide = np.flatnonzero((spreads > WIDE) & ~held)
    if held.any():
        found.append(
            f"The data hardly bear on {held.sum()} of the {len(names)} parameters, which a penalty holds: "
            f"{listed([f'“{names[each]}”' for each in np.flatnonzero(held)], 3)}."
        )
    if len(wide):
        worst = wide[spreads[wide].argmax()]
        found.append(
            f"The standard error is over {WIDE:.0%} for {len(wide)} {'more' if held.any() else 'of the parameters'}; "
            f"for “{names[worst]}” it is {spreads[worst]:.0%}."
        )
    if tied:
        first, second, correlation = tied[0]
        found.append(
            f"The correlation is over {TIED} in size for {counted(len(tied), 'pair')} of "
            f"parameters, such as “{names[first]}” and “{names[second]}” ({correlation:.2f}). If one is wrong, "
            "so is the other."
        )
    return found


def parameters_finding(fit: Fit, place: Place) -> Finding:
    """Those of the place's cells, and those that all cells share."""
    layout, (low, high), spreads = fit.layout, fit.intervals, _spreads(fit)
    cells = [each.cell for each in layout.parameters] + [None] * len(layout.routes)
    own = [index for index, cell in enumerate(cells) if cell is None]
    own += [index for index, cell in enumerate(cells) if cell is not None and place.cells[cell]]
    if not fit.converged:
        last = [
            Column("Parameter", [layout.names[each] for each in own], "text"),
            Column("Last value", fit.estimates[own].tolist()),
        ]
        meaning = f"{place.name}. Where the search stopped."
        return Finding("Parameters", meaning, [Table("Last values", last)], [], standing_cautions(fit))

    def table(title: str, rows: list[int]) -> Table:
        columns = [
            Column("Parameter", [layout.names[each] for each in rows], "text"),
            *(
                Column(name, each[rows].tolist(), alike=title == "Catchability")
                for name, each in (("Estimate", fit.estimates), ("95% from", low), ("95% to", high))
            ),
            Column("Standard error", spreads[rows].tolist(), "percent"),
            Column("Held", fit.held[rows].round(3).tolist(), "percent"),
        ]
        return Table(
            title, columns, "Held is the share of what is known of it that comes from a penalty, not the data."
        )

    kinds = [_TABLES[each.kind] for each in layout.parameters] + ["Movement"] * len(layout.routes)
    weak = [each for each in own if fit.held[each] > MOSTLY_HELD or spreads[each] > WIDE]
    groups = {title: [each for each in own if kinds[each] == title] for title in (*_TABLES.values(), "Movement")}
    groups["Poorly determined"] = sorted(weak, key=lambda each: -spreads[each])
    tables = [table(title, rows) for title, rows in groups.items() if rows]
    if tied := [pair for pair in _tied(fit) if pair[0] in own or pair[1] in own][:_MOST_PAIRS]:
        pairs = [
            Column(name, [layout.names[pair[:2][side]] for pair in tied], "text")
            for side, name in enumerate(("Parameter", "With"))
        ]
        tables.append(Table("Strongest correlations", [*pairs, Column("Correlation", [pair[2] for pair in tied])]))
    meaning = (
        f"{place.name}. Of the {len(own):,} parameters that apply here, {len(own) - len(weak):,} are determined by the "
        f"data to a standard error of {WIDE:.0%} or less."
    )
    cautions = [*standing_cautions(fit), *undetermined(fit), conditional(fit)]
    return Finding("Parameters", meaning, tables, _season_plots(fit), cautions)


def _season_plots(fit: Fit) -> list[Plot]:
    if not (own := fit.layout.of_kind("month_selectivity")):
        return []
    months = np.array([(fit.layout.parameters[each].month or 1) - 1 for each in own])
    values = np.tile(fit.layout.base.settings.month_selectivity, (3, 1))
    values[:, months] = [each[own] for each in (fit.estimates, *fit.intervals)]
    marks = [Marks("points", "Estimate and 95% interval", np.arange(12.0), values[0], errors=(values[1], values[2]))]
    return [Plot("Selectivity by month", SEASON, Axis("Selectivity"), marks, [Guide("y", 1)])]
