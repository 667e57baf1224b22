"""An assessment as a user asks for it: the fit, the checks made on it, and its pages, of which the summary is here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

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
    is_vague,
    poor_fit,
    residual_patterns,
    serious_faults,
    standing_cautions,
    undetermined_parameters,
    unobserved_fleets_caution,
    with_faults_in_notice,
)
from whitsim.fitting.assessment.diagnostics_stock import VAGUE, fault_of, stock_cautions
from whitsim.fitting.assessment.fit import CONVERGED, AssessmentFit, fit_assessment, last_year, series_in_display_units
from whitsim.fitting.assessment.provenance import has_assumed_effort
from whitsim.fitting.assessment.refits import LikelihoodProfile, Peel, likelihood_profile, retrospective, years_to_keep
from whitsim.fitting.assessment.report_checks import (
    ages_finding,
    catches_finding,
    residuals_finding,
)
from whitsim.fitting.assessment.report_estimates import (
    indicators_finding,
    indicators_of,
    last_year_in_words,
    latest_in_words,
    parameter_figures,
    parameters_finding,
)
from whitsim.fitting.assessment.report_refits import PART_NAMES, profile_finding, retrospective_finding
from whitsim.fitting.assessment.report_series import (
    compositions_finding,
    indices_finding,
    series_residuals_finding,
    status_finding,
)
from whitsim.fitting.assessment.with_tags import fit_with_tags
from whitsim.fitting.movement.data import Recaptures
from whitsim.model.fishery import Fishery
from whitsim.model.provenance import has_simulated_observations
from whitsim.model.variables import BIOMASS, EGGS, EXPLOITATION_RATE, RECRUITMENT, Variable
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_number
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table, column
from whitsim.presentation.wording import counted, listed
from whitsim.progress import Progress

PAGES = {
    "summary": "Summary",
    "status": "Status (Kobe plot)",
    "indicators": "Indicators by year",
    "monthly": "Indicators by month",
    "catches": "Catches",
    "ages": "Ages",
    "indices": "Indices",
    "age_samples": "Age samples",
    "length_samples": "Length samples",
    "residuals": "Residuals",
    "parameters": "Parameters",
    "movement": "Movement from tags",
    "profile": "Profile of natural mortality",
    "size_profile": "Profile of unfished recruits",
    "retrospective": "Retrospective analysis",
}
CHECKS = ("profile", "retrospective")
"""The checks that need more fits. Each has its page, and the first makes "size_profile" too, where there is one."""
OF_THE_WHOLE = ("summary", "status", "movement", "profile", "size_profile")


def _residuals_finding(fit: AssessmentFit, place: ReportingArea) -> Finding:
    if not fit.observations.has_logbook:
        return series_residuals_finding(fit, place)
    own, others = residuals_finding(fit, place), series_residuals_finding(fit, place)
    return replace(own, tables=[*own.tables, *others.tables], plots=[*own.plots, *others.plots])


_OF_ANY_FIT: dict[str, Callable[[AssessmentFit, ReportingArea], Finding]] = {
    "catches": catches_finding,
    "ages": ages_finding,
    "indices": indices_finding,
    "age_samples": partial(compositions_finding, by="age"),
    "length_samples": partial(compositions_finding, by="length"),
    "residuals": _residuals_finding,
    "parameters": parameters_finding,
}
_ESTIMATES = {
    "deviations": "recruitment deviations",
    "start_depletion": "starting depletion",
    "cell_factor": "cell factors",
}
_LATEST_VARIABLES: tuple[Variable, ...] = (BIOMASS, RECRUITMENT, EXPLOITATION_RATE, EGGS)


@dataclass(frozen=True, eq=False)
class AssessmentResult:
    fit: AssessmentFit
    movement: Finding | None = None
    profile: LikelihoodProfile | None = None
    size_profile: LikelihoodProfile | None = None
    peels: list[Peel] | None = None

    @property
    def pages(self) -> list[str]:
        """The pages that it has. A fit that has not converged has only those that help to find out why."""
        seen, converged = self.fit.observations, self.fit.converged
        has = {
            "status": converged and self.fit.layout.base.has_unfished_recruits,
            "indicators": converged,
            "monthly": converged,
            "catches": seen.has_logbook,
            "ages": seen.has_logbook and (len(seen.counts) or not seen.compositions),
            "indices": seen.indices,
            **{f"{by}_samples": any(each.by == by for each in seen.compositions) for by in ("age", "length")},
            "movement": self.movement,
            "profile": self.profile,
            "size_profile": self.size_profile,
            "retrospective": self.peels,
        }
        return [name for name in PAGES if has.get(name, True)]

    def page(self, name: str, place: ReportingArea | None = None) -> Finding:
        if name not in self.pages:
            cause = "it was not asked for" if name in ("movement", "size_profile", *CHECKS) else "the data have none"
            cause = cause if self.fit.converged else "the fit has not converged"
            raise InputError(f"there is no {name!r}, as {cause}" if name in PAGES else unknown("page", name, PAGES))
        place = place or whole_fishery(self.fit.layout.base)
        if name in _OF_ANY_FIT:
            return _OF_ANY_FIT[name](self.fit, place)
        if name in ("indicators", "monthly"):
            return indicators_finding(self.fit, [place], "year" if name == "indicators" else "month")
        if name == "retrospective":
            return retrospective_finding(self.fit, self.peels or [], place)
        if name == "status":
            return status_finding(self.fit)
        if profile := {"profile": self.profile, "size_profile": self.size_profile}.get(name):
            return profile_finding(self.fit, profile)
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
        others = {name: self.page(name) for name in ("movement", *CHECKS, "size_profile") if name in self.pages}
        said = [*own.cautions, *(each for other in others.values() for each in other.cautions)]
        cautions = dict.fromkeys(each for each in said if each not in own.meaning)
        figures = {**own.figures, **{name: other.figures for name, other in others.items()}}
        if self.movement and not self.fit.converged:
            # The last assessment may have converged, though the two together have not.
            is_own_fault = self.fit.rounds[-1].predicted_gain >= CONVERGED
            meaning = f"{own.meaning if is_own_fault else 'There are no estimates.'} {self.movement.meaning}"
            own = replace(own, meaning=meaning)
        return replace(own, cautions=list(cautions), figures=figures)

    @cached_property
    def faults(self) -> list[str]:
        return serious_faults(self.fit) if self.fit.converged else []

    @cached_property
    def fishery(self) -> Fishery:
        """The fitted fishery, as it is handed to a user."""
        return with_faults_in_notice(self.fit.fishery, self.faults)

    def with_check(self, name: str, progress: Progress) -> "AssessmentResult":
        if name != "profile":
            return replace(self, peels=retrospective(self.fit, progress))
        if not self.fit.layout.of_kind("unfished_recruits"):
            return replace(self, profile=likelihood_profile(self.fit, "natural_mortality", progress))
        return replace(
            self,
            profile=likelihood_profile(self.fit, "natural_mortality", lambda share: progress(share / 2)),
            size_profile=likelihood_profile(self.fit, "unfished_recruits", lambda share: progress((1 + share) / 2)),
        )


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
        years_to_keep(fishery.recorded, *usable_observations(fishery.recorded, options).span)
    if tags:
        found = AssessmentResult(*fit_with_tags(fishery, options, tags, part(0)))
    else:
        found = AssessmentResult(fit_assessment(fishery, options, part(0)))
    for index, name in enumerate(checks if found.fit.converged else (), 1):
        found = found.with_check(name, part(index))
    return found


def _sizes(fit: AssessmentFit) -> dict[str, int]:
    """Count the data in each part of the likelihood."""
    seen = fit.observations
    fish = {
        f"{by}_samples": round(sum(each.counts.sum() for each in seen.compositions if each.by == by))
        for by in ("age", "length")
    }
    aged = round(seen.counts.sum())
    return {
        "catch": len(seen.catch_t),
        "ages": aged,
        "sexes": aged,
        "indices": sum(len(each.values) for each in seen.indices),
        **fish,
    }


def _summary_figures(fit: AssessmentFit) -> dict[str, object]:
    parts, sizes, seen = fit.likelihood.log_likelihoods(fit.expected), _sizes(fit), fit.observations
    total, count = sum(parts.values()), len(fit.layout) + len(fit.likelihood.sizes) + 2 * len(seen.indices)
    figures = {
        "n": sum(sizes.values()) - sizes["sexes"],
        "catches": sizes["catch"],
        "aged_fish": sizes["ages"] + sizes["age_samples"],
        "log_likelihood": total,
        "log_likelihoods": parts,
        "aic": 2 * count - 2 * total,
        "objective": fit.objective,
        "converged": fit.converged,
        "rounds": len(fit.rounds),
        "simulated": has_simulated_observations(fit.layout.base.inputs),
        "options": fit.options.as_written(),
        "parameters": parameter_figures(fit) if fit.converged else {},
        "faults": serious_faults(fit) if fit.converged else [],
    }
    series = {name: _OF_ANY_FIT[name] for name in ("indices", "age_samples", "length_samples") if name in parts}
    return figures | {name: page(fit, whole_fishery(fit.layout.base)).figures for name, page in series.items()}


def summary_finding(fit: AssessmentFit) -> Finding:
    base, figures, fault = fit.layout.base, _summary_figures(fit), fault_of(fit)
    title, place = f"Stock assessment of {base.name}", whole_fishery(base)
    problems = [*([] if fault else residual_patterns(fit)), *fit.observations.notes]
    if has_assumed_effort(base.inputs) and not figures["simulated"] and fit.observations.has_logbook:
        problems.insert(
            0, "By its provenance, some of the effort is not recorded but assumed, and the fit rests on it."
        )
    of_the_search, of_indices = [_likelihood_table(fit), _rounds_table(fit)], indices_finding(fit, place).plots
    if fault or not fit.converged:
        meaning = fault.message if fault else failure_in_words(fit)
        cautions = [*standing_cautions(fit), *problems]
        return Finding(title, meaning, of_the_search, [*of_indices, _rounds_plot(fit)], cautions, figures)
    indicators = indicators_finding(fit, [place], "year")
    problems = [*stock_cautions(fit), *unobserved_fleets_caution(fit), *problems]
    if is_vague(fit):
        problems.insert(0, f"The size of the stock is hardly determined: its interval spans a factor of over {VAGUE}.")
    answer, latest = " ".join(poor_fit(fit)) or latest_in_words(fit, place), _LATEST_VARIABLES
    cautions = [*standing_cautions(fit), *problems, *indicators.cautions]
    if base.has_unfished_recruits:
        estimated = listed([_ESTIMATES.get(kind, kind.replace("_", " ")) for kind in dict.fromkeys(fit.layout.kinds)])
        meaning = f"{answer} The fit of {estimated} to {_data_in_words(fit)} has converged."
        latest = indicators_of(base)[:4]
    else:
        meaning = f"The fit of {counted(len(fit.layout), 'parameter')} to {_data_in_words(fit)} has converged. {answer}"
        cautions += undetermined_parameters(fit)
    if not fit.can_be_drawn and fit.layout.parameters:
        cautions.append(
            "Futures of the fitted fishery will leave out the uncertainty of this fit, and so be too narrow."
        )
    columns = [
        Column("Figure", ["Estimate", "95% from", "95% to"], "text"),
        *(column(each.heading(base), series_in_display_units(fit, each, place)[:, last_year(fit)]) for each in latest),
    ]
    tables = [Table(f"In {last_year_in_words(fit)}", columns), *of_the_search]
    plots = [*indicators.plots[:3], *of_indices, _rounds_plot(fit)]
    return Finding(
        title, meaning, tables, plots, list(dict.fromkeys(cautions)), figures | {"indicators": indicators.figures}
    )


def _data_in_words(fit: AssessmentFit) -> str:
    sizes = _sizes(fit)
    counts = {
        "catch" if sizes["catch"] == 1 else "catches": sizes["catch"],
        "index values": sizes["indices"],
        "aged fish": sizes["ages"] + sizes["age_samples"],
        "measured fish": sizes["length_samples"],
    }
    return listed([f"{count:,} {name}" for name, count in counts.items() if count])


def failure_in_words(fit: AssessmentFit) -> str:
    rounds = len(fit.rounds)
    why, remedy = (
        f"no step after round {rounds} made it better",
        "Estimate fewer things" + ", or try the other catch errors" * fit.observations.has_logbook,
    )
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
    parts, sizes, weights = fit.likelihood.log_likelihoods(fit.expected), _sizes(fit), fit.likelihood.weights()
    columns = [
        Column("Part", [PART_NAMES[name] for name in parts], "text"),
        Column("Data", [sizes[name] for name in parts], "count"),
        Column("Weight", [weights.get(name, 1.0) for name in parts]),
        Column("Log-likelihood", list(parts.values())),
    ]
    notes = [f"Before weighting. Catch errors are {fit.options.catch_errors}."] * fit.observations.has_logbook
    notes += ["Samples of ages and lengths count at their effective sizes."] * bool(fit.observations.compositions)
    return Table("Likelihood", columns, " ".join(notes))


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
