"""A retrospective analysis: the fit again without the last year's observations, then the last two, and so on."""

from dataclasses import dataclass

import numpy as np

from whitsim.arrays import ratio
from whitsim.errors import InputError
from whitsim.evaluation import wording
from whitsim.fitting.assessment.fit import Fit, refit
from whitsim.fitting.assessment.indicators import INDICATORS, axis_of, shown
from whitsim.fitting.assessment.places import TIME_AXES, Place, last_year, standing_cautions, times
from whitsim.model.engine import History
from whitsim.model.fishery import Fishery
from whitsim.model.variables import BIOMASS, RECRUITMENT
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Marks, Plot
from whitsim.presentation.tables import Column, Table, column, to_json_types
from whitsim.presentation.wording import listed
from whitsim.progress import Progress

_MOST_PEELS, _LEAST_YEARS = 5, 3
_LARGE_RHO = 0.2


@dataclass(frozen=True, eq=False)
class Peel:
    years: int
    """How many fishing years' observations are kept."""
    history: History | None
    """None if its fit did not converge."""


def years_to_keep(fishery: Fishery, first_step: int, last_step: int) -> range:
    """For each peel, given the steps of the first and last catches."""
    years = min(last_step // 12 + 1, fishery.calendar.steps // 12)
    kept = range(years - 1, max(years - 1 - _MOST_PEELS, first_step // 12 + _LEAST_YEARS - 1), -1)
    if not kept:
        raise InputError(f"a retrospective analysis needs catches in at least {_LEAST_YEARS + 1} fishing years")
    return kept


def retrospective(fit: Fit, progress: Progress) -> list[Peel]:
    steps, peels = fit.seen.entries[0], list[Peel]()
    kept = years_to_keep(fit.layout.base, int(steps.min()), int(steps.max()))
    for years in kept:
        found = refit(fit, lambda share: progress((len(peels) + share) / len(kept)), steps=12 * years)
        peels.append(Peel(years, found.history if found.converged else None))
    return peels


def retrospective_finding(fit: Fit, peels: list[Peel], place: Place) -> Finding:
    base, title, cautions = fit.layout.base, "Retrospective analysis", standing_cautions(fit)
    names = wording.periods_in_words(base, "year")
    if failed := [names[peel.years - 1] for peel in peels if peel.history is None]:
        cautions.append(f"Left out, as the fit did not converge: the data to {listed(failed)}.")
    histories = {peel.years: peel.history for peel in peels if peel.history is not None}
    if not histories:
        return Finding(title, "No fit to fewer years converged.", [], [], cautions)
    end, plots, errors = last_year(fit) + 1, [], {}
    x, lasts = times(base, "year")[:end], np.array(list(histories)) - 1
    for variable in INDICATORS:
        full = shown(fit, variable, place)[:, :end]
        peeled = [
            variable.series(each, place.cells, "year")[:years, 0] * variable.scale_in(base)
            for years, each in histories.items()
        ]
        errors[variable] = ratio(np.array([each[-1] for each in peeled]), full[0, lasts], np.nan) - 1
        marks = [Marks("band", "", x, full[1], full[2]), Marks("line", "All the data", x, full[0])]
        for colour, each in enumerate(peeled, 1):
            marks.append(Marks("dashes", f"To {names[len(each) - 1]}", x[: len(each)], each, colour=colour))
            marks.append(Marks("points", "", x[len(each) - 1 : len(each)], each[-1:], colour=colour))
        plots.append(Plot(variable.label_in(base), TIME_AXES["year"], axis_of(variable, base), marks))
    rhos = {variable: float(each.mean()) for variable, each in errors.items()}
    columns = [Column("Data to", [*(names[each] for each in lasts), "Mohn’s rho"], "text")]
    columns += [column(each.label_in(base), [*errors[each], rhos[each]], "percent") for each in INDICATORS]
    note = (
        "How far each fit’s last year is from the same year with all the data; rho is the mean. The newest recruits "
        "are seldom yet in the catch, so theirs is often large."
    )
    if large := [
        each.label_in(base).lower() for each, rho in rhos.items() if abs(rho) > _LARGE_RHO and each is not RECRUITMENT
    ]:
        cautions.append(
            f"Mohn’s rho is beyond ±{_LARGE_RHO:.0%} for {listed(large)} ({place.name}). The latest estimates are "
            "revised the same way as data arrive, so something taken as constant, such as catchability, may be "
            "changing."
        )
    rho = rhos[BIOMASS]
    meaning = (
        f"{place.name}. In {len(histories)} fits to fewer years, the last year’s biomass averaged {abs(rho):.1%} "
        f"{'above' if rho > 0 else 'below'} what all the data give: Mohn’s rho is {f'{rho:.1%}'.replace('-', '−')}."
        if np.isfinite(rho)
        else f"{place.name}. There are no fishable fish here to compare."
    )
    figures = {"mohns_rho": {each.name: to_json_types(rho) for each, rho in rhos.items()}}
    return Finding(title, meaning, [Table("Revisions", columns, note)], plots, cautions, figures)
