"""Fitting a fishery to its catches and ages, and simulating some to fit."""

import warnings
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from whitsim.api.analysis import Analysis
from whitsim.api.tables import AnyTable, grid_of
from whitsim.model.fishery import Fishery
from whitsim.records import validated

if TYPE_CHECKING:
    from whitsim.fitting.assessment.report import AssessmentResult


class Assessment(Analysis):
    """The summary of a stock assessment, with its other pages and the fitted fishery."""

    def __init__(self, assessed: "AssessmentResult") -> None:
        super().__init__(assessed.summary)
        self._assessed = assessed

    @property
    def fishery(self) -> Fishery:
        """With the estimates and their covariance. It raises `InputError` if the fit has not converged."""
        return self._assessed.fishery

    def page(self, name: str, *, region: str | None = None, cell: int | str | None = None) -> Analysis:
        """For the whole fishery, a region or a cell.

        The names are "indicators", "monthly", "catches", "ages", "residuals" and "parameters"; and, where they were
        asked for, "movement", "profile" and "retrospective".
        """
        from whitsim.fitting.assessment.data import area_named

        return Analysis(self._assessed.page(name, area_named(self._assessed.fit.layout.base, region, cell)))

    def save_folder(self, path: str | PathLike[str]) -> None:
        """Write the fitted fishery and its diagnostics to a new folder, as the command does."""
        from whitsim.files.export.findings import write_assessment

        write_assessment(self._assessed, Path(path))


def assessment(
    fishery: Fishery,
    *,
    estimate: str | Sequence[str] | None = None,
    routes: Sequence[tuple[int, int | str, int | str]] = (),
    tags: "AnyTable | None" = None,
    catch_weight: float = 1.0,
    age_weight: float = 0.5,
    sex_weight: float = 1.5,
    errors: str = "normal",
    start: str = "data",
    recruitment_spread: float = 1.0,
    most_rounds: int = 60,
    profile: bool = False,
    retrospective: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Assessment:
    """Fit a fishery to its observed catches and ages. A route is the age, source and destination of a share.

    `tags` is a file or table of recaptures, whose movement is fitted in turn with the assessment.
    A fit that has not converged comes with a warning, and has its diagnostics but no estimates and no fishery.
    """
    from whitsim.files.observations.movement import read_tags
    from whitsim.fitting.assessment.data import options_of
    from whitsim.fitting.assessment.report import CHECKS, assess

    if not isinstance(fishery, Fishery):
        raise TypeError("assessment takes a fishery from whitsim.load")
    weights = {"catch_weight": catch_weight, "age_weight": age_weight, "sex_weight": sex_weight}
    search = {"start": start, "recruitment_spread": recruitment_spread, "most_rounds": most_rounds}
    options = options_of(estimate, routes, catch_errors=errors, **weights, **search)
    checks = tuple(name for name, asked in zip(CHECKS, (profile, retrospective), strict=True) if asked)
    found = assess(
        fishery, options, checks, progress, None if tags is None else read_tags(grid_of(tags, "the table of tags"))
    )
    if not found.fit.converged:
        warnings.warn(found.summary.meaning, stacklevel=2)
    return Assessment(found)


def simulate(
    fishery: Fishery,
    *,
    catch_noise: float = 0.1,
    fish: int = 10_000,
    samples: int = 200,
    recruitment_sd: float = 0.0,
    flat: bool = False,
    seed: int = 1,
) -> Fishery:
    """The fishery with simulated catches and ages in place of any that it had, marked as simulated.

    With `recruitment_sd` its recruitment is first made uneven. With `flat` its true values are then hidden.
    """
    from whitsim.fitting.assessment.samples import ObservationOptions, with_simulated_observations

    if not isinstance(fishery, Fishery):
        raise TypeError("simulate takes a fishery from whitsim.load")
    values = {"catch_noise": catch_noise, "fish": fish, "samples": samples, "recruitment_sd": recruitment_sd}
    return with_simulated_observations(fishery, validated(ObservationOptions, values | {"flat": flat, "seed": seed}))
