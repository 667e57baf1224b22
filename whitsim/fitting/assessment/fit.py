"""A fit from start to finish, and all that can be read from it."""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.errors import InputError
from whitsim.fitting.assessment.layout import Layout, parameters_of, with_cell_values
from whitsim.fitting.assessment.likelihood import Likelihood
from whitsim.fitting.assessment.observations import Observations, observations
from whitsim.fitting.assessment.options import Options
from whitsim.fitting.assessment.predictions import STEP, Predictions, at
from whitsim.fitting.assessment.recording import as_estimated
from whitsim.fitting.assessment.scoring import Round, score
from whitsim.fitting.assessment.starting import starting_fishery
from whitsim.model.building import build_fishery
from whitsim.model.building.covariance import MOST_PARAMETERS
from whitsim.model.engine import History
from whitsim.model.fishery import Fishery
from whitsim.model.variables import Period, Variable
from whitsim.progress import Progress

CONVERGED = 0.01
"""The gain in log-likelihood under which a fit has converged: no estimate is 0.15 standard errors from its best."""
MOST_SLOPES = 150_000_000
"""Observations × parameters."""
_NEAR = 30.0
_NINETY_FIVE = NormalDist().inv_cdf(0.975)


@dataclass(frozen=True, eq=False)
class Fit:
    options: Options
    seen: Observations
    layout: Layout
    likelihood: Likelihood
    vector: Floats
    covariance: Floats
    """Of the vector: of logs, and for movement of log odds."""
    held: Floats
    """The share of what is known of each parameter that comes from the penalties and not from the data."""
    expected: Predictions
    rounds: list[Round]
    converged: bool
    history: History
    stepped: list[History]
    """A replicate for each parameter, moved by `STEP`."""

    @property
    def objective(self) -> float:
        return self.rounds[-1].objective

    @property
    def catch_t(self) -> Floats:
        """As fitted, for each that was observed."""
        return np.asarray(np.exp(self.expected.catch[:, 0]))

    @property
    def sigmas(self) -> Floats:
        """[series]"""
        return self.likelihood.sigmas(self.expected)

    @property
    def residuals(self) -> Floats:
        """Each catch's, in its series' sigmas."""
        return np.asarray(self.likelihood.residuals(self.expected) / self.sigmas[self.seen.series])

    @property
    def estimates(self) -> Floats:
        """In the order of `layout.names`."""
        return self.layout.values(self.vector)

    @property
    def standard_errors(self) -> Floats:
        """Of the estimates, by the delta method."""
        values, is_share = self.estimates, self.layout.is_share
        return np.asarray(np.sqrt(np.diag(self.covariance)) * values * (1 - values * is_share))

    @property
    def intervals(self) -> tuple[Floats, Floats]:
        """The estimates' 95% intervals, which are even on the scale of the vector."""
        values, reach = self.estimates, np.exp(_NINETY_FIVE * np.sqrt(np.diag(self.covariance)))
        is_share = self.layout.is_share
        low, high = (values * each / (1 + is_share * values * (each - 1)) for each in (1 / reach, reach))
        return low, high

    def series(self, variable: Variable, cells: Flags, by: Period) -> tuple[Floats, Floats, Floats]:
        """A variable's series as fitted, and the ends of its 95% interval, by the delta method on its log."""
        values = variable.series(self.history, cells, by)
        moved = np.concatenate([variable.series(each, cells, by) for each in self.stepped], axis=1)
        slopes = ratio(moved - values, STEP * values)
        spread = np.sqrt(np.maximum((slopes @ self.covariance * slopes).sum(axis=1), 0))
        reach, values = np.exp(np.minimum(_NINETY_FIVE * spread, 50)), values[:, 0]
        return values, values / reach, np.minimum(values * reach, 1 if variable.over_months == "compound" else np.inf)

    @cached_property
    def fishery(self) -> Fishery:
        """With the estimates in place, their provenance, the sigmas and the covariance."""
        if not self.converged:
            raise InputError("the fit has not converged, so its values are not estimates")
        base, inputs = self.layout.base, self.layout.inputs(self.vector)
        pairs = zip(self.seen.pairs, self.sigmas.tolist(), strict=True)
        # A row for a gear with no target would take the place of its fleets' cell factors.
        sigmas = {(cell, fleet): round(sigma, 5) for (cell, fleet), sigma in pairs if fleet < len(inputs.fleets)}
        inputs = replace(inputs, catchability=with_cell_values(base, inputs.catchability, "sigma", sigmas))
        return build_fishery(as_estimated(inputs, self.layout, self.vector, self.covariance, self.held))


def fit(fishery: Fishery, options: Options, progress: Progress | None = None, steps: int | None = None) -> Fit:
    """To the observations of the first `steps` months, or of all. `progress` may raise to stop it."""
    fishery, report = fishery.recorded, progress or (lambda _: None)
    seen = observations(fishery, options, steps)
    base = starting_fishery(fishery, options, seen)
    layout = Layout(base, parameters_of(base, options, seen), options.routes)
    _check_size(layout, seen)
    vector = np.zeros(len(layout))
    if options.start == "data":
        # Far from the answer, the model is nearly linear in logs, and far from linear in tonnes.
        rough = Likelihood(layout, seen, options, is_rough=True)
        vector = score(layout, seen, rough, vector, _NEAR, options.most_rounds, lambda share: report(share / 2)).vector
        return _finish(layout, seen, options, vector, lambda share: report((1 + share) / 2))
    return _finish(layout, seen, options, vector, report)


def refit(
    earlier: Fit,
    progress: Progress,
    *,
    steps: int | None = None,
    natural_mortality: float | None = None,
    guess: Floats | None = None,
) -> Fit:
    """From an earlier fit's estimates and under its penalties, to fewer months or with another natural mortality.

    It starts from the vector `guess` instead, if that fits better.
    """
    layout, base = earlier.layout, earlier.layout.base
    if natural_mortality is not None:
        settings = base.settings.model_copy(update={"natural_mortality": natural_mortality})
        base = replace(base, inputs=replace(base.inputs, settings=settings))
    seen = observations(base, earlier.options, steps)
    layout, start = Layout(base, layout.parameters, layout.routes), earlier.vector
    if guess is not None:
        likelihood = Likelihood(layout, seen, earlier.options)
        start = min(start, guess, key=lambda each: likelihood.objective(each, at(layout, seen, each)[0]))
    return _finish(layout, seen, earlier.options, start, progress)


def _finish(layout: Layout, seen: Observations, options: Options, vector: Floats, progress: Progress) -> Fit:
    likelihood = Likelihood(layout, seen, options)
    found = score(layout, seen, likelihood, vector, CONVERGED, options.most_rounds, progress)
    return Fit(
        options=options,
        seen=seen,
        layout=layout,
        likelihood=likelihood,
        vector=found.vector,
        covariance=likelihood.covariance(found.here, found.slopes, found.information),
        held=np.clip(np.diag(np.linalg.solve(found.information, likelihood.precision)), 0, 1),
        expected=found.here,
        rounds=found.rounds,
        converged=found.converged,
        history=found.history,
        stepped=found.stepped,
    )


def _check_size(layout: Layout, seen: Observations) -> None:
    if not len(layout):
        raise InputError("the observations bear on none of the parameters chosen", "estimate")
    rows = len(seen.catch_t) + seen.counts.size
    if len(layout) > MOST_PARAMETERS or rows * len(layout) > MOST_SLOPES:
        raise InputError(
            f"{len(layout):,} parameters and {rows:,} observations are too many: the limits are {MOST_PARAMETERS:,} "
            f"parameters, and {MOST_SLOPES:,} for the two multiplied; use fewer cells, fleets or years"
        )
