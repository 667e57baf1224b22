"""A likelihood profile of natural mortality: the whole fit again at each of several values."""

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.assessment.fit import Fit, refit
from whitsim.fitting.assessment.places import last_year, last_year_in_words, standing_cautions
from whitsim.model.variables import BIOMASS, EXPLOITATION_RATE
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import listed
from whitsim.progress import Progress

_FACTORS = ((0.9, 0.75, 0.5), (1.1, 1.25, 1.5))
"""Outward, so that each fit starts from its neighbour's."""
_CLEARLY_WORSE = 1.92
"""Half the 95% point of chi-squared with one degree of freedom."""
_PARTS = ("Total", "Catches", "Ages", "Sexes", "Penalties")


def profile(fit: Fit, progress: Progress) -> Finding:
    assumed = fit.layout.base.settings.natural_mortality
    points, failed = {assumed: _point(fit)}, list[float]()
    vectors = {assumed: fit.vector}

    def visit(start: Fit, value: float) -> Fit:
        value, done = float(f"{min(max(value, 0.01), 20):.3g}"), len(points) + len(failed) - 1
        if value in points or value in failed:
            return start
        found = refit(
            start, lambda share: progress((done + share) / 7), natural_mortality=value, guess=_guess(vectors, value)
        )
        if not found.converged:
            failed.append(value)
            return start
        points[value], vectors[value] = _point(found), found.vector
        return found

    for factors in _FACTORS:
        nearest = fit
        for factor in factors:
            nearest = visit(nearest, assumed * factor)
    values = sorted(points)
    if 0 < (best := int(np.argmin([points[each][0] for each in values]))) < len(values) - 1:
        around = values[best - 1 : best + 2]
        curve, slope, _ = np.polyfit(around, [points[each][0] for each in around], 2)
        visit(fit, -slope / (2 * curve))
    return _finding(fit, points, failed)


def _guess(vectors: dict[float, Floats], value: float) -> Floats:
    """Estimates move smoothly with natural mortality, so a curve through the nearest fits saves rounds."""
    nearest = sorted(vectors, key=lambda each: abs(each - value))[:3]
    return np.asarray(np.polyfit(np.array(nearest) - value, [vectors[each] for each in nearest], len(nearest) - 1)[-1])


def _point(fit: Fit) -> list[float]:
    """The objective and its weighted parts, then the last year's biomass and exploitation rate."""
    options, parts, cells = fit.options, fit.likelihood.log_likelihoods(fit.expected), fit.layout.base.cells.chosen()
    weighted = [
        -options.catch_weight * parts["catch"],
        -options.age_weight * parts["ages"],
        -options.sex_weight * parts["sexes"],
    ]
    latest = [each.series(fit.history, cells, "year")[last_year(fit), 0] for each in (BIOMASS, EXPLOITATION_RATE)]
    return [fit.objective, *weighted, fit.objective - sum(weighted), *latest]


def _finding(fit: Fit, points: dict[float, list[float]], failed: list[float]) -> Finding:
    base, values = fit.layout.base, np.array(sorted(points))
    assumed, rows = base.settings.natural_mortality, np.array([points[each] for each in values]).T
    parts, (biomass, rate) = rows[: len(_PARTS)] - rows[: len(_PARTS)].min(axis=1, keepdims=True), rows[len(_PARTS) :]
    best, worse = int(parts[0].argmin()), float(parts[0, values == assumed][0])
    year = last_year_in_words(fit)
    verdict = "They do not contradict" if worse < _CLEARLY_WORSE else "They fit clearly worse at"
    against = f". {verdict} the {assumed:g} assumed, where the weighted log-likelihood is {worse:,.1f} lower"
    meaning = (
        f"The data fit best at a natural mortality of about {values[best]:g} a year"
        f"{', as assumed' if values[best] == assumed else against}. From {values[0]:g} to {values[-1]:g}, "
        f"biomass in {year} goes from {biomass[0]:,.0f} to {biomass[-1]:,.0f} t."
    )
    cautions = standing_cautions(fit)
    if len(values) < 3:
        meaning = "Too few of the fits converged to give a profile."
    elif best in (0, len(values) - 1):
        cautions.append("The best value is at the end of those tried: it may lie beyond, or the data may not fix it.")
    if failed:
        cautions.append(f"Left out, as the fit did not converge: {listed([f'{each:g}' for each in sorted(failed)])}.")
    if (
        len(values) > 2
        and parts[1, parts[2].argmin()] > _CLEARLY_WORSE < parts[2, parts[1].argmin()]
        and parts[1:3, best].max() > 2 * _CLEARLY_WORSE
    ):
        cautions.append(
            f"The catches favour {values[parts[1].argmin()]:g} and the ages {values[parts[2].argmin()]:g}, so the best "
            "value depends on their weights."
        )
    cautions.append("An error in growth, movement or selectivity can pass for a different natural mortality.")
    x, guides = Axis("Natural mortality (a year)"), [Guide("x", assumed, "Assumed")]
    marks = [
        Marks("dashes" if index else "line", name, values, parts[index], colour=index)
        for index, name in enumerate(_PARTS)
    ]
    below = Axis("Weighted log-likelihood below its best", from_zero=True)
    tonnes = Axis(f"Fishable biomass in {year} (t)", from_zero=True)
    plots = [
        Plot("Profile", x, below, [*marks, Marks("points", "", values, parts[0])], guides),
        Plot("Biomass", x, tonnes, [Marks("line", "", values, biomass)], guides),
    ]
    columns = [
        Column("Natural mortality", values.tolist()),
        *(Column(name, each.round(3).tolist()) for name, each in zip(_PARTS, parts, strict=True)),
    ]
    stock = [columns[0], Column("Biomass (t)", biomass.tolist()), Column("Exploitation rate", rate.tolist(), "percent")]
    tables = [
        Table("Profile", columns, "Each part is measured from its own best."),
        Table("Biomass", stock, f"In {year}."),
    ]
    figures = {"natural_mortality": values.tolist(), "best": float(values[best]), "biomass_t": biomass.tolist()}
    figures |= {name.lower(): each.tolist() for name, each in zip(_PARTS, parts, strict=True)}
    return Finding("Profile of natural mortality", meaning, tables, plots, cautions, figures)
