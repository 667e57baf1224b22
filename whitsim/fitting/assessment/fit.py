"""Fitting the assessment: its starting values, the search for the maximum, and the estimates with their intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.errors import InputError
from whitsim.fitting.assessment.data import (
    AssessmentOptions,
    Observations,
    ReportingArea,
    group_sums,
    has_sex_ratios,
    usable_observations,
)
from whitsim.fitting.assessment.models import STEP, AssessmentLikelihood, Predictions, jacobian_at, predictions_at
from whitsim.fitting.assessment.parameters import (
    ParameterLayout,
    parameters_of,
    recruits_by_cohort,
    with_cell_values,
    with_recruits,
)
from whitsim.fitting.assessment.provenance import as_estimated
from whitsim.fitting.core.optimiser import Iteration, Optimum, maximise
from whitsim.model.building import build_fishery
from whitsim.model.building.stock import MOST_PARAMETERS
from whitsim.model.engine import History
from whitsim.model.engine.harvest import nominal_f
from whitsim.model.fishery import Fishery
from whitsim.model.variables import Period, Variable
from whitsim.progress import Progress

CONVERGED = 0.01
"""The gain in log-likelihood under which a fit has converged: no estimate is 0.15 standard errors from its best."""
LARGEST_JACOBIAN = 150_000_000
"""The most observations times parameters that are fitted."""
_NEAR = 30.0
_NINETY_FIVE = NormalDist().inv_cdf(0.975)
_STARTING_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class AssessmentFit:
    options: AssessmentOptions
    observations: Observations
    layout: ParameterLayout
    likelihood: AssessmentLikelihood
    vector: Floats
    covariance: Floats
    """The covariance of the vector, which holds logs, and log odds for movement."""
    penalty_share: Floats
    """The share of what is known of each parameter that comes from the penalties and not from the data."""
    expected: Predictions
    rounds: Sequence[Iteration]
    converged: bool
    history: History
    perturbed: list[History]
    """A replicate for each parameter, moved by `STEP`."""

    @property
    def objective(self) -> float:
        return -self.rounds[-1].log_likelihood

    @property
    def catch_t(self) -> Floats:
        """The fitted catch, for each that was observed."""
        return np.asarray(np.exp(self.expected.catch[:, 0]))

    @property
    def sigmas(self) -> Floats:
        """The standard deviation of the errors of each series."""
        return self.likelihood.sigmas(self.expected)

    @property
    def residuals(self) -> Floats:
        """The standardised residual of each catch."""
        return np.asarray(self.likelihood.residuals(self.expected) / self.sigmas[self.observations.series])

    @property
    def estimates(self) -> Floats:
        """The estimates, in the order of `layout.names`."""
        return self.layout.values(self.vector)

    @property
    def standard_errors(self) -> Floats:
        """The standard errors of the estimates, by the delta method."""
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
        moved = np.concatenate([variable.series(each, cells, by) for each in self.perturbed], axis=1)
        jacobian = ratio(moved - values, STEP * values)
        spread = np.sqrt(np.maximum((jacobian @ self.covariance * jacobian).sum(axis=1), 0))
        reach, values = np.exp(np.minimum(_NINETY_FIVE * spread, 50)), values[:, 0]
        return values, values / reach, np.minimum(values * reach, 1 if variable.over_months == "compound" else np.inf)

    @cached_property
    def fishery(self) -> Fishery:
        """The fishery with the estimates in place, and with their provenance, the sigmas and the covariance."""
        if not self.converged:
            raise InputError("the fit has not converged, so its values are not estimates")
        base, inputs = self.layout.base, self.layout.inputs(self.vector)
        pairs = zip(self.observations.pairs, self.sigmas.tolist(), strict=True)
        # A row for a gear with no target would take the place of its fleets' cell factors.
        sigmas = {(cell, fleet): round(sigma, 5) for (cell, fleet), sigma in pairs if fleet < len(inputs.fleets)}
        inputs = replace(inputs, catchability=with_cell_values(base, inputs.catchability, "sigma", sigmas))
        return build_fishery(as_estimated(inputs, self.layout, self.vector, self.covariance, self.penalty_share))


@dataclass(frozen=True, eq=False)
class _Linearised:
    """The predictions at one point of the search, and how they change with each parameter."""

    predicted: Predictions
    history: History
    jacobian: Predictions
    perturbed: list[History]
    information: Floats


class _Objective:
    """The penalised log-likelihood, as the optimiser asks for it. Each value is a run of the engine."""

    def __init__(
        self, layout: ParameterLayout, observations: Observations, likelihood: AssessmentLikelihood, progress: Progress
    ) -> None:
        self._layout, self._observations, self._likelihood, self._progress = layout, observations, likelihood, progress
        self.bounds = np.full(len(layout), -np.inf), np.full(len(layout), np.inf)
        self.linearised: _Linearised | None = None
        """At the best point so far, since the optimiser asks for derivatives nowhere else."""
        self._rounds = 0
        self._last_run: tuple[Floats, Predictions, History] | None = None

    def _run(self, point: Floats) -> tuple[Predictions, History]:
        if self._last_run is None or self._last_run[0] is not point:
            self._last_run = point, *predictions_at(self._layout, self._observations, point)
        return self._last_run[1:]

    def maximum(self, start: Floats, tolerance: float, options: AssessmentOptions) -> Optimum:
        # A Newton step would take two runs for each pair of parameters, so every step is one of scoring.
        return maximise(self, start, options.most_rounds - 1, tolerance, scoring_steps=options.most_rounds)

    def log_likelihood(self, point: Floats) -> float:
        value = -self._likelihood.objective(point, self._run(point)[0])
        return value if np.isfinite(value) else -np.inf

    def derivatives(self, point: Floats) -> tuple[Floats, Floats]:
        def progress(share: float) -> None:
            # The number of rounds is not known, so each covers a share of what is left.
            self._progress(1 - 0.75 ** (self._rounds + share))

        self.linearised = None  # The last Jacobian is freed first, since the next is as large.
        predicted, history = self._run(point)
        by_parameter, perturbed = jacobian_at(self._layout, self._observations, point, predicted, progress)
        gradient, information = self._likelihood.derivatives(point, predicted, by_parameter)
        self.linearised = _Linearised(predicted, history, by_parameter, perturbed, information)
        self._rounds += 1
        return gradient, information


def fit_assessment(
    fishery: Fishery, options: AssessmentOptions, progress: Progress | None = None, steps: int | None = None
) -> AssessmentFit:
    """Fit the observations of the first `steps` months, or of all. `progress` may raise to cancel."""
    fishery, report = fishery.recorded, progress or (lambda _: None)
    observations = usable_observations(fishery, options, steps)
    base = starting_fishery(fishery, options, observations)
    layout = ParameterLayout(base, parameters_of(base, options, observations), options.routes)
    _check_size(layout, observations)
    vector = np.zeros(len(layout))
    if options.start == "data":
        # Far from the answer, the model is nearly linear in logs, and far from linear in tonnes.
        rough = AssessmentLikelihood(layout, observations, options, is_rough=True)
        vector = (
            _Objective(layout, observations, rough, lambda share: report(share / 2))
            .maximum(vector, _NEAR, options)
            .point
        )
        return _finish(layout, observations, options, vector, lambda share: report((1 + share) / 2))
    return _finish(layout, observations, options, vector, report)


def refit_assessment(
    earlier: AssessmentFit,
    progress: Progress,
    *,
    steps: int | None = None,
    natural_mortality: float | None = None,
    guess: Floats | None = None,
) -> AssessmentFit:
    """Fit again from earlier estimates and under the same penalties, to fewer months or with another natural mortality.

    The search starts from the vector `guess` instead, if that fits better.
    """
    layout, base = earlier.layout, earlier.layout.base
    if natural_mortality is not None:
        settings = base.settings.model_copy(update={"natural_mortality": natural_mortality})
        base = replace(base, inputs=replace(base.inputs, settings=settings))
    observations = usable_observations(base, earlier.options, steps)
    layout, start = ParameterLayout(base, layout.parameters, layout.routes), earlier.vector
    if guess is not None:
        likelihood = AssessmentLikelihood(layout, observations, earlier.options)
        start = min(
            start, guess, key=lambda each: likelihood.objective(each, predictions_at(layout, observations, each)[0])
        )
    return _finish(layout, observations, earlier.options, start, progress)


def _finish(
    layout: ParameterLayout, observations: Observations, options: AssessmentOptions, vector: Floats, progress: Progress
) -> AssessmentFit:
    likelihood = AssessmentLikelihood(layout, observations, options)
    objective = _Objective(layout, observations, likelihood, progress)
    optimum = objective.maximum(vector, CONVERGED, options)
    found = objective.linearised
    if found is None:
        raise InputError("the fishery cannot be fitted from its own values; start from the data", "start")
    return AssessmentFit(
        options=options,
        observations=observations,
        layout=layout,
        likelihood=likelihood,
        vector=optimum.point,
        covariance=likelihood.covariance(found.predicted, found.jacobian, found.information),
        penalty_share=np.clip(np.diag(np.linalg.solve(found.information, likelihood.precision)), 0, 1),
        expected=found.predicted,
        rounds=optimum.iterations,
        converged=optimum.converged,
        history=found.history,
        perturbed=found.perturbed,
    )


def _check_size(layout: ParameterLayout, observations: Observations) -> None:
    if not len(layout):
        raise InputError("the observations bear on none of the parameters chosen", "estimate")
    rows = len(observations.catch_t) + observations.counts.size
    if len(layout) > MOST_PARAMETERS or rows * len(layout) > LARGEST_JACOBIAN:
        raise InputError(
            f"{len(layout):,} parameters and {rows:,} observations are too many: the limits are {MOST_PARAMETERS:,} "
            f"parameters, and {LARGEST_JACOBIAN:,} for the two multiplied; use fewer cells, fleets or years"
        )


def last_year(fit: AssessmentFit) -> int:
    """Return the position of the last whole fishing year that the catches reach, or 0 if there is none."""
    return max(min(int(fit.observations.entries[0].max()) // 12 + 1, fit.layout.base.calendar.steps // 12) - 1, 0)


def series_in_display_units(
    fit: AssessmentFit, variable: Variable, place: ReportingArea, by: Period = "year"
) -> Floats:
    """Return a variable's estimate and the ends of its interval, in the unit that is shown [3, period]."""
    return np.array(fit.series(variable, place.cells, by)) * variable.scale_in(fit.history.fishery)


def starting_fishery(fishery: Fishery, options: AssessmentOptions, observations: Observations) -> Fishery:
    """Return the fishery that the search starts from, with every estimated cohort listed.

    When it starts from the data, recruitment and selectivity are level, fishing mortality equals natural mortality, and
    each fleet and cell lands about what it did.
    """
    inputs, recruits = replace(fishery.inputs, covariance=()), recruits_by_cohort(fishery)
    if "recruitment" in options.estimate:
        inputs = with_recruits(
            fishery, recruits if options.start == "fishery" else 0 * recruits + recruits.mean(axis=0)
        )
    if options.start == "fishery":
        return build_fishery(inputs)
    parameters = parameters_of(fishery, options, observations)
    months = {each.month for each in parameters if each.month}
    own = fishery.settings.month_selectivity
    reference = next((own[month - 1] for month in _fished_months(fishery, observations) if month not in months), 1.0)
    level = {"month_selectivity": tuple(reference if month in months else each for month, each in enumerate(own, 1))}
    # With no sex ratios, the fishery's own value is the best that is known, and a penalty holds the estimate near it.
    is_told = has_sex_ratios(fishery, options) and any(each.kind == "male_selectivity" for each in parameters)
    males = {"male_selectivity": 1.0} if is_told else {}
    base = build_fishery(replace(inputs, settings=inputs.settings.model_copy(update=level | males)))
    layout = ParameterLayout(base, parameters_of(base, options, observations), ())
    return build_fishery(layout.inputs(_matching_catches(layout, observations)))


def _fished_months(fishery: Fishery, observations: Observations) -> list[int]:
    return sorted({(fishery.calendar.start + step) % 12 + 1 for step in np.unique(observations.entries[0]).tolist()})


def _matching_catches(layout: ParameterLayout, observations: Observations) -> Floats:
    base, (_, cells, fleets) = layout.base, observations.entries
    vector, by_fleet, by_cell = np.zeros(len(layout)), layout.of_kind("catchability"), layout.of_kind("recruitment")
    own_fleets = np.array([layout.parameters[index].fleet for index in by_fleet], dtype=np.int64)
    own_cells = np.array([layout.parameters[index].cell for index in by_cell], dtype=np.int64)
    # A fleet with no observed catch cannot be scaled, and might alone fish harder than is aimed at.
    fishing = nominal_f(base, base.effort).mean(axis=0) * (
        group_sums(fleets, observations.catch_t, len(base.fleets)) > 0
    )
    landed = group_sums(cells, observations.catch_t, len(base.cells))
    for _ in range(_STARTING_ROUNDS):
        if by_fleet:
            yearly = 12 * (fishing * layout.factors(base, vector[:, None]).fleets[..., 0]).sum(axis=1)
            vector[by_fleet] += np.log(base.settings.natural_mortality / np.average(yearly, weights=landed))
        expected = np.exp(predictions_at(layout, observations, vector)[0].catch[:, 0])
        short = _bounded(landed, group_sums(cells, expected, len(base.cells)))
        vector[by_cell] += np.log(short)[own_cells]
        sums = (group_sums(fleets, each, len(base.fleets)) for each in (observations.catch_t, expected * short[cells]))
        vector[by_fleet] += np.log(_bounded(*sums))[own_fleets]
    return vector


def _bounded(observed: Floats, expected: Floats) -> Floats:
    return np.where(observed > 0, np.clip(ratio(observed, expected, otherwise=1), 1e-4, 1e4), 1)
