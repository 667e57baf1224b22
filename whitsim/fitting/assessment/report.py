"""An assessment as a user asks for it: the fit, the checks made on it, and its pages, of which the summary is here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from whitsim.errors import InputError, unknown
from whitsim.fitting.assessment.data import (
    AssessmentOptions,
    ReportingArea,
    each_region,
    reporting_areas,
    usable_observations,
    whole_fishery,
)
from whitsim.fitting.assessment.diagnostics import (
    VAGUE,
    is_vague,
    poor_fit,
    residual_patterns,
    serious_faults,
    standing_cautions,
    undetermined_parameters,
    unobserved_fleets_caution,
    with_faults_in_notice,
)
from whitsim.fitting.assessment.fit import CONVERGED, AssessmentFit, fit_assessment, last_year, series_in_display_units
from whitsim.fitting.assessment.provenance import has_assumed_effort
from whitsim.fitting.assessment.refits import MortalityProfile, Peel, profile_mortality, retrospective, years_to_keep
from whitsim.fitting.assessment.report_checks import (
    ages_finding,
    catches_finding,
    profile_finding,
    residuals_finding,
    retrospective_finding,
)
from whitsim.fitting.assessment.report_estimates import (
    indicators_finding,
    last_year_in_words,
    latest_in_words,
    parameter_figures,
    parameters_finding,
)
from whitsim.fitting.assessment.with_tags import fit_with_tags
from whitsim.fitting.movement.data import Recaptures
from whitsim.model.fishery import Fishery
from whitsim.model.provenance import has_simulated_observations
from whitsim.model.variables import BIOMASS, EGGS, EXPLOITATION_RATE, RECRUITMENT
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_number
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table, column
from whitsim.presentation.wording import counted
from whitsim.progress import Progress

PAGES = {
    "summary": "Summary",
    "indicators": "Indicators by year",
    "monthly": "Indicators by month",
    "catches": "Catches",
    "ages": "Ages",
    "residuals": "Residuals",
    "parameters": "Parameters",
    "movement": "Movement from tags",
    "profile": "Profile of natural mortality",
    "retrospective": "Retrospective analysis",
}
CHECKS = ("profile", "retrospective")
"""The pages that need more fits."""
OF_THE_WHOLE = ("summary", "movement", "profile")
_OF_ANY_FIT: dict[str, Callable[[AssessmentFit, ReportingArea], Finding]] = {
    "catches": catches_finding,
    "ages": ages_finding,
    "residuals": residuals_finding,
    "parameters": parameters_finding,
}
_LATEST_VARIABLES = (BIOMASS, RECRUITMENT, EXPLOITATION_RATE, EGGS)


@dataclass(frozen=True, eq=False)
class AssessmentResult:
    fit: AssessmentFit
    movement: Finding | None = None
    profile: MortalityProfile | None = None
    peels: list[Peel] | None = None

    @property
    def pages(self) -> list[str]:
        """The pages that it has. A fit that has not converged has only those that help to find out why."""
        has = {"movement": self.movement, "profile": self.profile, "retrospective": self.peels}
        has |= dict.fromkeys(("indicators", "monthly"), None) if not self.fit.converged else {}
        return [name for name in PAGES if has.get(name, True)]

    def page(self, name: str, place: ReportingArea | None = None) -> Finding:
        if name not in self.pages:
            cause = "the fit has not converged" if not self.fit.converged else "it was not asked for"
            raise InputError(f"there is no {name!r}, as {cause}" if name in PAGES else unknown("page", name, PAGES))
        place = place or whole_fishery(self.fit.layout.base)
        if name in _OF_ANY_FIT:
            return _OF_ANY_FIT[name](self.fit, place)
        if name in ("indicators", "monthly"):
            return indicators_finding(self.fit, [place], "year" if name == "indicators" else "month")
        if name == "retrospective":
            return retrospective_finding(self.fit, self.peels or [], place)
        if name == "profile" and self.profile:
            return profile_finding(self.fit, self.profile)
        return self.movement if name == "movement" and self.movement else self.summary

    def in_full(self) -> dict[str, Finding]:
        """Every page, with the yearly indicators of every region and cell, and the monthly ones of every region."""
        base, found = self.fit.layout.base, {}
        regions = len(each_region(base)) * (len(each_region(base)) > 1)
        for name in self.pages:
            if name == "indicators":
                found[name] = indicators_finding(self.fit, reporting_areas(base), "year", 1 + regions)
            elif name == "monthly":
                found[name] = indicators_finding(self.fit, reporting_areas(base)[: 1 + regions], "month")
            else:
                found[name] = self.page(name)
        return found

    @cached_property
    def summary(self) -> Finding:
        """The summary page, with the figures and the cautions of the other fits too."""
        own = summary_finding(self.fit)
        others = {name: self.page(name) for name in ("movement", *CHECKS) if name in self.pages}
        cautions = dict.fromkeys([*own.cautions, *(each for other in others.values() for each in other.cautions)])
        figures = {**own.figures, **{name: other.figures for name, other in others.items()}}
        if self.movement and not self.fit.converged:
            # The last assessment may have converged, though the two together have not.
            is_own_fault = self.fit.rounds[-1].predicted_gain >= CONVERGED
            meaning = f"{own.meaning if is_own_fault else 'There are no estimates.'} {self.movement.meaning}"
            own = replace(own, meaning=meaning)
        return replace(own, cautions=list(cautions), figures=figures)

    @cached_property
    def doubts(self) -> list[str]:
        return serious_faults(self.fit) if self.fit.converged else []

    @cached_property
    def fishery(self) -> Fishery:
        """The fitted fishery, as it is handed to a user."""
        return with_faults_in_notice(self.fit.fishery, self.doubts)

    def with_check(self, name: str, progress: Progress) -> "AssessmentResult":
        if name == "profile":
            return replace(self, profile=profile_mortality(self.fit, progress))
        return replace(self, peels=retrospective(self.fit, progress))


def assess(
    fishery: Fishery,
    options: AssessmentOptions,
    checks: Sequence[str] = (),
    progress: Progress | None = None,
    tags: Recaptures | None = None,
) -> AssessmentResult:
    """Fit the fishery, in turn with movement if there are tags, and make the checks if the fit converges."""

    def part(index: int) -> Progress:
        """A check takes about twice as long as the fit."""
        start, length = (2 * index - 1, 2) if index else (0, 1)
        return lambda share: progress((start + length * share) / (1 + 2 * len(checks))) if progress else None

    if "retrospective" in checks:
        # Refused now, and not after the fit.
        steps = usable_observations(fishery.recorded, options).entries[0]
        years_to_keep(fishery.recorded, int(steps.min()), int(steps.max()))
    if tags:
        found = AssessmentResult(*fit_with_tags(fishery, options, tags, part(0)))
    else:
        found = AssessmentResult(fit_assessment(fishery, options, part(0)))
    for index, name in enumerate(checks if found.fit.converged else (), 1):
        found = found.with_check(name, part(index))
    return found


def summary_finding(fit: AssessmentFit) -> Finding:
    base, parts = fit.layout.base, fit.likelihood.log_likelihoods(fit.expected)
    catches, fish = len(fit.observations.catch_t), round(fit.observations.counts.sum())
    is_simulated = has_simulated_observations(base.inputs)
    total, count = sum(parts.values()), len(fit.layout) + len(fit.likelihood.sizes)
    figures = {
        "n": catches + fish,
        "catches": catches,
        "aged_fish": fish,
        "log_likelihood": total,
        "log_likelihoods": parts,
        "aic": 2 * count - 2 * total,
        "objective": fit.objective,
        "converged": fit.converged,
        "rounds": len(fit.rounds),
        "simulated": is_simulated,
        "options": fit.options.as_written(),
        "parameters": parameter_figures(fit) if fit.converged else {},
    }
    title, problems = f"Stock assessment of {base.name}", [*residual_patterns(fit), *fit.observations.notes]
    if has_assumed_effort(base.inputs) and not is_simulated:
        problems.insert(
            0, "By its provenance, some of the effort is not recorded but assumed, and the fit rests on it."
        )
    if not fit.converged:
        return Finding(
            title,
            failure_in_words(fit),
            [_likelihood_table(fit), _rounds_table(fit)],
            [_rounds_plot(fit)],
            [*standing_cautions(fit), *problems],
            figures,
        )
    place = whole_fishery(base)
    indicators = indicators_finding(fit, [place], "year")
    data = f"{catches:,} catch{'es' * (catches > 1)}" + f" and {fish:,} aged fish" * bool(fish)
    meaning = f"The fit of {counted(len(fit.layout), 'parameter')} to {data} has converged. "
    meaning += " ".join(poor_fit(fit)) or latest_in_words(fit, place)
    problems = [*unobserved_fleets_caution(fit), *problems]
    if is_vague(fit):
        problems.insert(0, f"The size of the stock is hardly determined: its interval spans a factor of over {VAGUE}.")
    cautions = dict.fromkeys([*standing_cautions(fit), *problems, *indicators.cautions, *undetermined_parameters(fit)])
    columns = [
        Column("Figure", ["Estimate", "95% from", "95% to"], "text"),
        *(
            column(each.heading(base), series_in_display_units(fit, each, place)[:, last_year(fit)])
            for each in _LATEST_VARIABLES
        ),
    ]
    tables = [Table(f"In {last_year_in_words(fit)}", columns), _likelihood_table(fit), _rounds_table(fit)]
    plots = [*indicators.plots[:3], _rounds_plot(fit)]
    return Finding(title, meaning, tables, plots, list(cautions), figures | {"indicators": indicators.figures})


def failure_in_words(fit: AssessmentFit) -> str:
    rounds = len(fit.rounds)
    why, remedy = f"no step after round {rounds} made it better", "Estimate fewer things, or try the other catch errors"
    if rounds >= fit.options.most_rounds:
        why, remedy = (
            f"it stopped at the limit of {counted(rounds, 'round')}",
            "Allow more rounds, or estimate fewer things",
        )
    return (
        f"The fit has not converged, and gives no estimates: {why}, with "
        f"{format_number(fit.rounds[-1].predicted_gain)} of log-likelihood still to gain. {remedy}, and look in the "
        "residuals for faults in the data."
    )


def _likelihood_table(fit: AssessmentFit) -> Table:
    options, fish = fit.options, round(fit.observations.counts.sum())
    columns = [
        Column("Part", ["Catches", "Ages", "Sexes"], "text"),
        Column("Data", [len(fit.observations.catch_t), fish, fish], "count"),
        Column("Weight", [options.catch_weight, options.age_weight, options.sex_weight]),
        Column("Log-likelihood", list(fit.likelihood.log_likelihoods(fit.expected).values())),
    ]
    return Table("Likelihood", columns, f"Before weighting. Catch errors are {options.catch_errors}.")


def _rounds_table(fit: AssessmentFit) -> Table:
    columns = [
        Column("Round", list(range(1, len(fit.rounds) + 1)), "count"),
        Column("Objective", [-each.log_likelihood for each in fit.rounds], spread=1),
        Column("Still to gain", [each.predicted_gain for each in fit.rounds]),
    ]
    return Table("Convergence", columns, f"It has converged when a full step would gain less than {CONVERGED}.")


def _rounds_plot(fit: AssessmentFit) -> Plot:
    rounds, gains = (
        np.arange(len(fit.rounds), dtype=float),
        np.log10([max(each.predicted_gain, 1e-12) for each in fit.rounds]),
    )
    x = Axis("Round", categories=[str(each + 1) for each in range(len(rounds))])
    marks = [Marks("line", "", rounds, gains), Marks("points", "", rounds, gains)]
    return Plot(
        "Convergence",
        x,
        Axis("Log-likelihood still to gain (power of 10)"),
        marks,
        [Guide("y", np.log10(CONVERGED), "Converged")],
    )
