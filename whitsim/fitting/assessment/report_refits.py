"""The pages that fit an assessment again: the likelihood profiles, and the retrospective analysis."""

from itertools import combinations

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.evaluation.periods import periods_in_words
from whitsim.fitting.assessment.data import ReportingArea
from whitsim.fitting.assessment.diagnostics import standing_cautions
from whitsim.fitting.assessment.fit import CLEARLY_WORSE, AssessmentFit, last_year, series_in_display_units
from whitsim.fitting.assessment.refits import LikelihoodProfile, Peel
from whitsim.fitting.assessment.report_estimates import (
    TIME_AXES,
    axis_of,
    indicators_of,
    last_year_in_words,
    plot_times,
)
from whitsim.model.variables import BIOMASS, DEPLETION, EGGS, EXPLOITATION_RATE, RECRUITMENT, spawning_words
from whitsim.presentation.findings import Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table, column
from whitsim.presentation.wording import listed

PART_NAMES = {
    "catch": "Catches",
    "ages": "Ages",
    "sexes": "Sexes",
    "indices": "Indices",
    "age_samples": "Age samples",
    "length_samples": "Length samples",
}
_LARGE_RHO = 0.2


def profile_finding(fit: AssessmentFit, found: LikelihoodProfile) -> Finding:
    values, year = np.array(sorted(found.points)), last_year_in_words(fit)
    points = [found.points[each] for each in values]
    rows = {"Total": [each.objective for each in points]}
    rows |= {PART_NAMES[name]: [each.parts[name] for each in points] for name in points[0].parts}
    rows["Penalties"] = [each.objective - sum(each.parts.values()) for each in points]
    parts = {name: np.array(row) - min(row) for name, row in rows.items()}
    biomass, rate, left = (
        np.array([point.latest[each] for point in points]) for each in (BIOMASS, EXPLOITATION_RATE, DEPLETION)
    )
    name, best = found.kind.replace("_", " "), int(parts["Total"].argmin())
    is_mortality, has_depletion = found.kind == "natural_mortality", fit.layout.base.has_unfished_recruits
    first, last = map(format_estimate, values[[0, -1]])
    stock = f"biomass in {year} goes from {biomass[0]:,.0f} to {biomass[-1]:,.0f} t"
    if has_depletion:
        stock = (
            f"the stock left in {year} goes from {format_percent(left[0], 0)} to {format_percent(left[-1], 0)} of "
            "unfished"
        )
    meaning = f"{_best_in_words(fit, found, values, parts['Total'])}. From {first} to {last}, {stock}."
    cautions = standing_cautions(fit)
    if len(values) < 3:
        meaning = "Too few of the fits converged to give a profile."
    elif best in (0, len(values) - 1):
        cautions.append(
            f"The best value of {name} is at the end of those tried: it may lie beyond, or the data may not fix it."
        )
    if found.failed:
        cautions.append(
            f"Left out, as the fit did not converge: {listed(list(map(format_estimate, sorted(found.failed))))}."
        )
    if len(values) > 2:
        cautions += _conflicts(values, parts, best)[:1]
    if is_mortality:
        cautions.append("An error in growth, movement or selectivity can pass for a different natural mortality.")
    x, unit = (Axis("Natural mortality (a year)"), 1) if is_mortality else (Axis("Unfished recruits (millions)"), 1e6)
    across = values / unit
    guides = [Guide("x", found.own / unit, "Estimate" if fit.layout.of_kind(found.kind) else "Assumed")]
    marks = [
        Marks("dashes" if index else "line", part, across, parts[part], colour=index)
        for index, part in enumerate(parts)
    ]
    below = Axis("Weighted log-likelihood below its best", from_zero=True)
    tonnes = Axis(f"Fishable biomass in {year} (t)", from_zero=True)
    plots = [
        Plot("Profile", x, below, [*marks, Marks("points", "", across, parts["Total"])], guides),
        Plot("Biomass", x, tonnes, [Marks("line", "", across, biomass)], guides),
    ]
    tried = Column(name.capitalize(), values.tolist())
    latest = [tried, Column("Biomass (t)", biomass.tolist()), Column("Exploitation rate", rate.tolist(), "percent")]
    figures = {found.kind: values.tolist(), "best": float(values[best]), "biomass_t": biomass.tolist()}
    figures |= {part.lower().replace(" ", "_"): each.tolist() for part, each in parts.items()}
    if has_depletion:
        share = Axis(f"Stock left in {year}, or depletion", "percent", from_zero=True)
        plots.insert(1, Plot("Depletion", x, share, [Marks("line", "", across, left)], guides))
        latest.insert(1, Column("Stock left", left.tolist(), "percent"))
        figures["depletion"] = left.tolist()
    columns = [tried, *(Column(part, each.round(3).tolist()) for part, each in parts.items())]
    tables = [
        Table("Profile", columns, "Each part is measured from its own best."),
        Table("Biomass", latest, f"In {year}."),
    ]
    return Finding(f"Profile of {name}", meaning, tables, plots, cautions, figures)


def _best_in_words(fit: AssessmentFit, found: LikelihoodProfile, values: Floats, total: Floats) -> str:
    best, worse = values[total.argmin()], float(total[values == found.own][0])
    if found.kind == "unfished_recruits":
        return f"The data fit best with about {format_estimate(best)} unfished recruits"
    words = f"The data fit best at a natural mortality of about {format_estimate(best)} a year"
    if fit.layout.of_kind(found.kind):
        return words
    if best == found.own:
        return f"{words}, as assumed"
    verdict = "They do not contradict" if worse < CLEARLY_WORSE else "They fit clearly worse at"
    return f"{words}. {verdict} the {found.own:g} assumed, where the weighted log-likelihood is {worse:,.1f} lower"


def _conflicts(values: Floats, parts: dict[str, Floats], best: int) -> list[str]:
    """Name the pairs of kinds of data of which each rules out the value that the other favours."""
    data = {name.lower(): each for name, each in parts.items() if name not in ("Total", "Sexes", "Penalties")}
    return [
        f"The {one} favour {format_estimate(values[first.argmin()])} and the {other} "
        f"{format_estimate(values[second.argmin()])}, so the best value depends on their weights."
        for (one, first), (other, second) in combinations(data.items(), 2)
        if min(first[second.argmin()], second[first.argmin()]) > CLEARLY_WORSE
        and max(first[best], second[best]) > 2 * CLEARLY_WORSE
    ]


def retrospective_finding(fit: AssessmentFit, peels: list[Peel], place: ReportingArea) -> Finding:
    base, title, cautions = fit.layout.base, "Retrospective analysis", standing_cautions(fit)
    names = periods_in_words(base, "year")
    if failed := [names[peel.years - 1] for peel in peels if peel.history is None]:
        cautions.append(f"Left out, as the fit did not converge: the data to {listed(failed)}.")
    histories = {peel.years: peel.history for peel in peels if peel.history is not None}
    if not histories:
        return Finding(title, "No fit to fewer years converged.", [], [], cautions)
    end, plots, errors = last_year(fit) + 1, [], {}
    x, lasts = plot_times(base, "year")[:end], np.array(list(histories)) - 1
    for variable in indicators_of(base):
        full = series_in_display_units(fit, variable, place)[:, :end]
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
    columns += [column(each.label_in(base), [*errors[each], rhos[each]], "percent") for each in indicators_of(base)]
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
    main = EGGS if base.has_unfished_recruits else BIOMASS
    rho, name = rhos[main], spawning_words(base).production if main is EGGS else "biomass"
    meaning = (
        f"{place.name}. In {len(histories)} fits to fewer years, the last year’s {name} averaged "
        f"{format_percent(abs(rho))} {'above' if rho > 0 else 'below'} what all the data give: Mohn’s rho is "
        f"{format_percent(rho)}."
        if np.isfinite(rho)
        else f"{place.name}. There are no fishable fish here to compare."
    )
    figures = {"mohns_rho": {each.name: to_json_types(rho) for each, rho in rhos.items()}}
    return Finding(title, meaning, [Table("Revisions", columns, note)], plots, cautions, figures)
