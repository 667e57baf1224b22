"""An assessment as a user asks for it: the fit, the checks made on it, and its results for any place."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from whitsim.errors import InputError, unknown
from whitsim.fitting.assessment.agreement import ages_finding, catches_finding
from whitsim.fitting.assessment.doubts import grave_doubts, with_doubts_noticed
from whitsim.fitting.assessment.fit import CONVERGED, Fit, fit
from whitsim.fitting.assessment.indicators import indicators_finding
from whitsim.fitting.assessment.observations import observations
from whitsim.fitting.assessment.options import Options
from whitsim.fitting.assessment.parameters import parameters_finding
from whitsim.fitting.assessment.places import Place, each_region, places, whole
from whitsim.fitting.assessment.profile import profile
from whitsim.fitting.assessment.residuals import residuals_finding
from whitsim.fitting.assessment.retrospective import Peel, retrospective, retrospective_finding, years_to_keep
from whitsim.fitting.assessment.summary import summary_finding
from whitsim.fitting.movement.data import Tags
from whitsim.model.fishery import Fishery
from whitsim.presentation.findings import Finding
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
_OF_ANY_FIT: dict[str, Callable[[Fit, Place], Finding]] = {
    "catches": catches_finding,
    "ages": ages_finding,
    "residuals": residuals_finding,
    "parameters": parameters_finding,
}


@dataclass(frozen=True, eq=False)
class Assessed:
    fit: Fit
    movement: Finding | None = None
    profile: Finding | None = None
    peels: list[Peel] | None = None

    @property
    def pages(self) -> list[str]:
        """Those that it has. A fit that has not converged has only the ones that help to find out why."""
        has = {"movement": self.movement, "profile": self.profile, "retrospective": self.peels}
        has |= dict.fromkeys(("indicators", "monthly"), None) if not self.fit.converged else {}
        return [name for name in PAGES if has.get(name, True)]

    def page(self, name: str, place: Place | None = None) -> Finding:
        if name not in self.pages:
            cause = "the fit has not converged" if not self.fit.converged else "it was not asked for"
            raise InputError(f"there is no {name!r}, as {cause}" if name in PAGES else unknown("page", name, PAGES))
        place = place or whole(self.fit.layout.base)
        if name in _OF_ANY_FIT:
            return _OF_ANY_FIT[name](self.fit, place)
        if name in ("indicators", "monthly"):
            return indicators_finding(self.fit, [place], "year" if name == "indicators" else "month")
        if name == "retrospective":
            return retrospective_finding(self.fit, self.peels or [], place)
        return {"movement": self.movement, "profile": self.profile}.get(name) or self.summary

    def in_full(self) -> dict[str, Finding]:
        """Every page, with the yearly indicators of every region and cell, and the monthly ones of every region."""
        base, found = self.fit.layout.base, {}
        regions = len(each_region(base)) * (len(each_region(base)) > 1)
        for name in self.pages:
            if name == "indicators":
                found[name] = indicators_finding(self.fit, places(base), "year", 1 + regions)
            elif name == "monthly":
                found[name] = indicators_finding(self.fit, places(base)[: 1 + regions], "month")
            else:
                found[name] = self.page(name)
        return found

    @cached_property
    def summary(self) -> Finding:
        """With the figures and the cautions of the other fits."""
        own = summary_finding(self.fit)
        others = {name: self.page(name) for name in ("movement", *CHECKS) if name in self.pages}
        cautions = dict.fromkeys([*own.cautions, *(each for other in others.values() for each in other.cautions)])
        figures = {**own.figures, **{name: other.figures for name, other in others.items()}}
        if self.movement and not self.fit.converged:
            # The last assessment may have converged, though the two together have not.
            is_own_fault = self.fit.rounds[-1].gain >= CONVERGED
            meaning = f"{own.meaning if is_own_fault else 'There are no estimates.'} {self.movement.meaning}"
            own = replace(own, meaning=meaning)
        return replace(own, cautions=list(cautions), figures=figures)

    @cached_property
    def doubts(self) -> list[str]:
        return grave_doubts(self.fit) if self.fit.converged else []

    @cached_property
    def fishery(self) -> Fishery:
        """The fit's, as it is handed to a user."""
        return with_doubts_noticed(self.fit.fishery, self.doubts)

    def with_check(self, name: str, progress: Progress) -> "Assessed":
        if name == "profile":
            return replace(self, profile=profile(self.fit, progress))
        return replace(self, peels=retrospective(self.fit, progress))


def assess(
    fishery: Fishery,
    options: Options,
    checks: Sequence[str] = (),
    progress: Progress | None = None,
    tags: Tags | None = None,
) -> Assessed:
    """With tags, in turn with their movement. The checks are made only on a fit that has converged."""

    def part(index: int) -> Progress:
        """A check takes about twice as long as the fit."""
        start, length = (2 * index - 1, 2) if index else (0, 1)
        return lambda share: progress((start + length * share) / (1 + 2 * len(checks))) if progress else None

    if "retrospective" in checks:
        # Refused now, and not after the fit.
        steps = observations(fishery.recorded, options).entries[0]
        years_to_keep(fishery.recorded, int(steps.min()), int(steps.max()))
    if tags:
        from whitsim.fitting.movement.alternating import alternate

        found = Assessed(*alternate(fishery, options, tags, part(0)))
    else:
        found = Assessed(fit(fishery, options, part(0)))
    for index, name in enumerate(checks if found.fit.converged else (), 1):
        found = found.with_check(name, part(index))
    return found
