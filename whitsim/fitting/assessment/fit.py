"""Fitting the assessment: its starting values, the search for the maximum, and the estimates with their intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.errors import InputError
from whitsim.fitting.assessment.choices import with_estimates_chosen
from whitsim.fitting.assessment.data import (
    A_SINGLE_YEAR,
    AssessmentOptions,
    Observations,
    ReportingArea,
    usable_observations,
)
from whitsim.fitting.assessment.models import (
    STEP,
    AssessmentLikelihood,
    Predictions,
    jacobian_at,
    predict,
    predictions_at,
)
from whitsim.fitting.assessment.parameters import (
    ParameterLayout,
    parameters_of,
    with_cell_values,
)
from whitsim.fitting.assessment.provenance import as_estimated, covariance_root
from whitsim.fitting.assessment.selectivity import curve_parameters
from whitsim.fitting.assessment.starts import best_of, starting_fishery
from whitsim.fitting.core.optimiser import Iteration, Optimum, maximise
from whitsim.model.building import build_fishery
from whitsim.model.building.stock import MOST_PARAMETERS
from whitsim.model.engine import History
from whitsim.model.fishery import Fishery
from whitsim.model.variables import DEPLETION, Period, Variable
from whitsim.progress import Progress

CONVERGED = 0.01
"""The gain in log-likelihood under which a fit has converged: no estimate is 0.15 standard errors from its best."""
CLEARLY_WORSE = 1.92
"""A loss of log-likelihood that the data rule out: half the 95% point of chi-squared with one degree of freedom."""
LARGEST_JACOBIAN = 150_000_000
"""The most observations times parameters that are fitted."""
_NEAR = 30.0
_NINETY_FIVE = NormalDist().inv_cdf(0.975)
_FINE, _COARSE = 1e-5, 0.05
"""The gains at which a search ends: for a stock's size, whose likelihood may be flat, and for a stage on the way."""
_MOST_TUNINGS, _TUNED = 8, 0.05
"""The weights of the compositions are tuned so many times at most, or until none changes by this share."""
LARGER_STOCK = 20
_TRIAL_DRAWS, _MOST_AT_THE_CAP, _ALIKE = 100, 0.05, 1.5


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
    loss_if_larger: float = np.inf
    """The log-likelihood that is lost if the stock is `LARGER_STOCK` times as large, where that has been tried."""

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
        high[self.layout.of_kind("start_depletion")] = np.minimum(high[self.layout.of_kind("start_depletion")], 1)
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
    def can_be_drawn(self) -> bool:
        """Whether futures that are drawn from the covariance would be as uncertain as the fit is.

        Draws are normal in the logs, and all have the same selectivity. Where catches are known, such draws may empty
        the stock or miss much of its range, so some are tried, and the last depletion is compared with its interval.
        """
        layout, base = self.layout, self.layout.base
        if not base.has_unfished_recruits:
            return bool(layout.parameters) and not (layout.curves or layout.of_kind("natural_mortality"))
        if not layout.parameters or self.loss_if_larger < CLEARLY_WORSE:
            return False
        root = covariance_root(layout, self.vector, self.covariance, self.penalty_share)
        scores = np.random.default_rng(1).standard_normal((len(root), _TRIAL_DRAWS // 2))
        vectors = self.vector[:, None].repeat(_TRIAL_DRAWS, axis=1)
        vectors[: len(root)] += root @ np.hstack([scores, -scores])
        catches_only, fishery = replace(self.observations, indices=(), compositions=()), layout.rebuilt(self.vector)
        history, cells, year = predict(layout, catches_only, fishery, vectors)[1], base.cells.chosen(), last_year(self)
        drawn = np.log(np.percentile(DEPLETION.series(history, cells, "year")[year], [10, 90]) + 1e-9)
        _, low, high = (np.log(each[year]) for each in self.series(DEPLETION, cells, "year"))
        widths = np.ptp(drawn) / NormalDist().inv_cdf(0.9), (high - low) / _NINETY_FIVE
        is_alike = max(widths) <= _ALIKE * min(widths)
        return bool(is_alike and history.capped.any(axis=(0, 1, 2)).mean() <= _MOST_AT_THE_CAP)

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
        covariance = self.covariance if self.can_be_drawn else None
        return build_fishery(
            as_estimated(inputs, self.layout, self.observations, self.vector, covariance, self.penalty_share)
        )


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
        self.bounds = layout.bounds()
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
    options = with_estimates_chosen(fishery, options, observations)
    estimate, (first, last) = options.estimate or (), observations.span
    if "unfished_recruits" in estimate and not observations.has_logbook and first // 12 == last // 12:
        raise InputError(A_SINGLE_YEAR)
    base = starting_fishery(fishery, options, observations, lambda _: report(0))
    curves = curve_parameters(base, observations) if "selectivity" in estimate else []
    layout = ParameterLayout(base, parameters_of(base, options, observations), options.routes, curves)
    _check_size(layout, observations)
    vector, is_rough = np.zeros(len(layout)), options.start == "data" and observations.has_logbook
    # The stages share the progress by about how long each takes.
    lengths = np.array([is_rough, 3 * bool(observations.compositions), 1, "unfished_recruits" in estimate])
    ends = np.append(0, lengths.cumsum() / lengths.sum()).tolist()

    def stage(index: int) -> Progress:
        return lambda share: report(ends[index] + share * (ends[index + 1] - ends[index]))

    if is_rough:
        # Far from the answer, the model is nearly linear in logs, and far from linear in tonnes.
        rough = AssessmentLikelihood(layout, observations, options, is_rough=True)
        vector = _Objective(layout, observations, rough, stage(0)).maximum(vector, _NEAR, options).point
    if observations.compositions:
        observations, vector = _tuned(layout, observations, options, vector, stage(1))
    fit = _with_its_own_start(_finish(layout, observations, options, vector, stage(2)), lambda _: stage(2)(1))
    return replace(fit, loss_if_larger=_loss_if_larger(fit, stage(3))) if "unfished_recruits" in estimate else fit


def _tuned(
    layout: ParameterLayout, observations: Observations, options: AssessmentOptions, vector: Floats, progress: Progress
) -> tuple[Observations, Floats]:
    """Fit, and weigh the compositions by how well they fit, in turn until the weights settle (Francis, 2011)."""
    for count in range(_MOST_TUNINGS):

        def report(share: float, count: int = count) -> None:
            progress(1 - 0.5 ** (count + share))

        fit = _finish(layout, observations, options, vector, report, _COARSE)
        tuned = [series.tuned(expected) for series, expected in fit.likelihood.shares(fit.expected)]
        changes = [new.weight / old.weight for new, old in zip(tuned, observations.compositions, strict=True)]
        observations, vector = replace(observations, compositions=tuple(tuned)), fit.vector
        if np.abs(np.log(changes)).max() < _TUNED:
            break
    return observations, vector


def _with_its_own_start(fit: AssessmentFit, progress: Progress) -> AssessmentFit:
    """Fit again until the starting state has the effort that the estimates need, to land the first year's catches.

    Listed recruits start in equilibrium with that effort, which the search holds at that of its starting values.
    """
    base = fit.layout.base
    if base.has_unfished_recruits or not (base.known_catches and (base.known_catches.row_of[:12] >= 0).any()):
        return fit
    for _ in range(_MOST_TUNINGS):
        effort = build_fishery(fit.layout.inputs(fit.vector)).starting_effort
        if not fit.converged or np.allclose(effort, fit.layout.base.starting_effort, rtol=0.005, atol=0):
            break
        layout = fit.layout.on(replace(base, starting_effort=effort))
        fit = _finish(layout, fit.observations, fit.options, fit.vector, progress)
    return fit


def _loss_if_larger(fit: AssessmentFit, progress: Progress) -> float:
    """Fit a far larger stock. The likelihood levels off as a stock grows, which the curvature at its peak hides."""
    layout, start = fit.layout, fit.vector.copy()
    (size,) = layout.of_kind("unfished_recruits")
    start[size] += np.log(LARGER_STOCK)
    start[layout.of_kind("catchability")] -= np.log(LARGER_STOCK)
    options = fit.options.model_copy(update={"most_rounds": min(fit.options.most_rounds, 10)})
    larger = _finish(layout, fit.observations, options, start, progress, 4 * _COARSE, held=size)
    held_to_start = fit.likelihood.precision[size, size] * (start[size] ** 2 - fit.vector[size] ** 2) / 2
    return float(larger.objective - held_to_start - fit.objective)


def refit_assessment(
    earlier: AssessmentFit,
    progress: Progress,
    *,
    steps: int | None = None,
    natural_mortality: float | None = None,
    unfished_recruits: float | None = None,
    guess: Floats | None = None,
) -> AssessmentFit:
    """Fit again from earlier estimates, under the same penalties and weights: to fewer months, or with a value fixed.

    The search starts from the vector `guess` instead, if that fits better.
    """
    layout, options, held = earlier.layout, earlier.options, None
    starts = [earlier.vector.copy(), *([] if guess is None else [guess.copy()])]
    for kind, value in (("natural_mortality", natural_mortality), ("unfished_recruits", unfished_recruits)):
        if value is not None and layout.of_kind(kind):
            (held,) = layout.of_kind(kind)
            for start in starts:
                start[held] = earlier.vector[held] + np.log(value / earlier.estimates[held])
        elif value is not None:
            settings = layout.base.settings.model_copy(update={kind: value})
            layout = layout.on(replace(layout.base, inputs=replace(layout.base.inputs, settings=settings)))
    observations = usable_observations(layout.base, options, steps).weighted_like(earlier.observations)
    start = starts[0]
    if guess is not None:
        likelihood = AssessmentLikelihood(layout, observations, options)
        starts = [np.clip(each, *layout.bounds()) for each in starts]
        start = min(starts, key=lambda each: likelihood.objective(each, predictions_at(layout, observations, each)[0]))
    if natural_mortality is not None and (size := layout.of_kind("unfished_recruits")):
        # With another natural mortality, the same recruits may be far too few to land the catches.
        vectors = start[:, None].repeat(9, axis=1)
        vectors[size] += np.linspace(-0.8, 0.8, 9)
        start = best_of(layout, observations, options, vectors, lambda _: progress(0))
    return _finish(layout, observations, options, start, progress, held=held)


def _finish(
    layout: ParameterLayout,
    observations: Observations,
    options: AssessmentOptions,
    vector: Floats,
    progress: Progress,
    tolerance: float | None = None,
    held: int | None = None,
) -> AssessmentFit:
    """Search from the vector, with one element `held` where it is if that is given."""
    likelihood = AssessmentLikelihood(layout, observations, options)
    objective = _Objective(layout, observations, likelihood, progress)
    if held is not None:
        objective.bounds[0][held] = objective.bounds[1][held] = vector[held]
    optimum = objective.maximum(vector, tolerance or (CONVERGED if observations.has_logbook else _FINE), options)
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
        converged=optimum.iterations[-1].predicted_gain < CONVERGED,
        history=found.history,
        perturbed=found.perturbed,
    )


def _check_size(layout: ParameterLayout, observations: Observations) -> None:
    if not len(layout):
        raise InputError("the observations bear on none of the parameters chosen", "estimate")
    rows = (
        len(observations.catch_t)
        + observations.counts.size
        + sum(each.counts.size for each in observations.compositions)
    )
    if len(layout) > MOST_PARAMETERS or rows * len(layout) > LARGEST_JACOBIAN:
        raise InputError(
            f"{len(layout):,} parameters and {rows:,} observations are too many: the limits are {MOST_PARAMETERS:,} "
            f"parameters, and {LARGEST_JACOBIAN:,} for the two multiplied; use fewer cells, fleets or years"
        )


def last_year(fit: AssessmentFit) -> int:
    """Return the position of the last whole fishing year that the catches reach, or 0 if there is none."""
    last = max(fit.observations.span[1], fit.observations.landed[0].max(initial=0))
    return max(min(int(last) // 12 + 1, fit.layout.base.calendar.steps // 12) - 1, 0)


def series_in_display_units(
    fit: AssessmentFit, variable: Variable, place: ReportingArea, by: Period = "year"
) -> Floats:
    """Return a variable's estimate and the ends of its interval, in the unit that is shown [3, period]."""
    return np.array(fit.series(variable, place.cells, by)) * variable.scale_in(fit.history.fishery)
