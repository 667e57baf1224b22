"""The observation model and the likelihood of the assessment.

The engine predicts each catch of a logbook and each of its samples' shares by age and by sex (Eqs. 12.5 to 12.7 of
Fowler and McGarvey, 2000), and each value of an index and each composition. The objective that is minimised is

    − w_catch × log L(catches) − w_age × Σ n × log(share at age) − w_sex × Σ n × log(share by sex)
    − log L(indices) − log L(compositions) + penalties

Catches are normal or lognormal, with one sigma for each pair of cell and fleet. The counts n are multinomial.
`indices` and `compositions` explain their own parts. The penalties are normal priors on the parameters' logs, and one
that keeps the fishing that lands known catches under its cap.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import gammaln

from whitsim.arrays import Flags, Floats
from whitsim.fitting.assessment.compositions import CompositionSeries, log_shares
from whitsim.fitting.assessment.data import AssessmentOptions, Observations, group_means, has_sex_ratios
from whitsim.fitting.assessment.indices import IndexFit
from whitsim.fitting.assessment.parameters import ParameterLayout, recruits_by_cohort
from whitsim.fitting.assessment.scopes import months_to_count
from whitsim.model import engine
from whitsim.model.composition import whole_years
from whitsim.model.engine import History, Measure
from whitsim.model.engine.harvest import MOST_TAKEN, highest_h, nominal_f
from whitsim.model.estimates import fished_f
from whitsim.model.fishery import Fishery
from whitsim.model.plan import landing_plan
from whitsim.model.replicates.blocks import Blocks
from whitsim.progress import Progress

STEP = 1e-6
"""The step of the finite differences."""
_TINY = 1e-200
_LITTLE_EFFORT = 1e-12
USUAL_SIGMA = 0.25
"""Each sigma is worked out as if it had one more residual, of this size, so that none can fall to 0."""
LOOSE = 3.0
"""The standard deviation of the penalty that holds a parameter, or a cell's mean recruitment, to its start."""
CELL_FACTOR_SPREAD = 1.0
"""The penalty on cell factors is tighter, since they could otherwise trade off with catchability without end."""
UNSEXED_SPREAD = 0.5
"""The standard deviation of the penalty on male selectivity where there are no sex ratios. If it were fixed instead,
catchability would be wrong, with narrow intervals.
"""
CURVE_SPREAD = 1.5
"""The same for a selectivity curve, whose width the data may leave free to shrink to nothing."""
NEAR_THE_CAP, _CAP_SPREAD = 0.8, 0.05
"""Known catches are penalised where they take over this share of the selected fish in a month, by half the square of
the log of the excess over the spread. The penalty starts short of the cap so that the objective stays smooth.
"""
_ROWS_AT_ONCE = 4096
_MOST_FISH_COUNTED = 15_000_000
"""The most numbers that one block of replicates keeps, for its indices and compositions."""


@dataclass(frozen=True, eq=False)
class Predictions:
    """The logs of what is expected, by replicate on the last axis; or their Jacobian, by parameter on that axis."""

    catch: Floats
    """In tonnes [catch, ...]."""
    ages: Floats
    """Shares of each sex's catch [sample, sex, age, ...]."""
    sexes: Floats
    """Shares of the catch [sample, sex, ...]."""
    indices: Floats
    """The fish that each value of each index follows, end to end [value, ...]."""
    compositions: Floats
    """The shares of each series of samples, end to end [sample and class, ...]."""
    harvest: Floats
    """The fishing that would land each known catch, over that at `NEAR_THE_CAP` [month and cell, ...]."""

    def of(self, replicate: int) -> "Predictions":
        return Predictions(*(each[..., [replicate]] for each in vars(self).values()))


@dataclass(frozen=True, eq=False)
class FittedHistory(History):
    """A history that knows its replicates' unfished eggs, and so their depletion."""

    unfished_eggs: Floats
    """0 where recruits are listed [cell, replicate]."""

    def total(self, measure: Measure, cells: Flags, fleets: Flags | None = None) -> Floats:
        if measure == "unfished_eggs":
            return self.by_step(measure, np.tile(cells @ self.unfished_eggs, (len(self.eggs), 1)))
        return super().total(measure, cells, fleets)


@lru_cache(maxsize=2)
def _model(fishery: Fishery, observations: Observations) -> tuple[engine.ModelArrays, Flags]:
    """Lay out the recorded years for the engine, and mark the months and cells in which fish were aged [step, cell]."""
    plan, sampled = landing_plan(fishery), np.zeros(fishery.size_limits.shape, dtype=bool)
    sampled[observations.samples] = True
    # A sample from a month with no effort is what a very little would have caught.
    is_idle = sampled & ~nominal_f(fishery, plan.effort).any(axis=2)
    return engine.ModelArrays(replace(plan, effort=plan.effort + _LITTLE_EFFORT * is_idle[..., None])), sampled


def predict(
    layout: ParameterLayout, observations: Observations, fishery: Fishery, vectors: Floats
) -> tuple[Predictions, FittedHistory]:
    """`vectors` is [element, replicate], and all have the `fishery`'s curves and movement.

    Known catches are landed in each replicate, and a logbook's catch is then its effort times the catch rate.
    """
    (model, sampled), factors = _model(fishery, observations), layout.factors(fishery, vectors)
    start, drivers = factors.applied_to(model)
    assert drivers.catchability is not None
    assert drivers.male_selectivity is not None
    counted, males = months_to_count(fishery, observations.scopes), drivers.male_selectivity
    history = engine.project(model, range(model.years), start, drivers, sampled=sampled, counted=counted)[0]
    steps, cells, fleets = observations.entries
    # A yield includes its group's mean change in catchability, and each fleet has a change of its own instead.
    yields = np.log(history.yield_t / drivers.catchability[: model.steps].reshape(history.yield_t.shape) + _TINY)
    catch = yields[steps, cells * model.in_group.shape[1] + model.group[fleets]]
    catch += np.log(factors.fleets + _TINY)[cells, fleets]
    catch += np.log(factors.months)[(fishery.calendar.start + steps) % 12]
    catch += np.log(nominal_f(fishery, fishery.listed_effort)[observations.entries])[:, None]
    at_age = whole_years(model)[observations.samples[0] % 12, None].swapaxes(2, 3) @ history.caught
    nothing = np.zeros((0, len(males)))
    indices, compositions, harvest = [nothing], [nothing], nothing
    indices += [each.log_abundance(history, counted, males) for each in observations.indices]
    if observations.compositions:
        caught = model.nominal_f[..., None] * history.effort_factors() * history.fleet_yields("catch_numbers")
        shares = (each.log_shares(history, counted, males, caught) for each in observations.compositions)
        compositions += [each.reshape(-1, len(males)) for each in shares]
    if len(observations.landed[0]):
        near = highest_h(fishery, drivers.natural_mortality) * NEAR_THE_CAP / MOST_TAKEN
        harvest = np.log(
            fished_f(history, drivers)[observations.landed].sum(axis=1) * np.maximum(males, 1) / near + _TINY
        )
    ages, sexes = log_shares(at_age, axis=2), log_shares(at_age.sum(axis=2), axis=1)
    unfished = drivers.curve.unfished_eggs if drivers.curve else np.zeros(history.eggs.shape[1:])
    # The fish that were counted are far larger than the rest, and are not needed again.
    kept = FittedHistory(**vars(replace(history, fish=history.fish[:0].copy())), unfished_eggs=unfished)
    return Predictions(catch, ages, sexes, np.concatenate(indices), np.concatenate(compositions), harvest), kept


def predictions_at(
    layout: ParameterLayout, observations: Observations, vector: Floats
) -> tuple[Predictions, FittedHistory]:
    return predict(layout, observations, layout.rebuilt(vector), vector[:, None])


def blocks_for(fishery: Fishery, observations: Observations) -> Blocks:
    """Cut replicates into blocks that are small enough for the fish that they count."""
    per_replicate = (
        int(months_to_count(fishery, observations.scopes).sum()) * 2 * fishery.ages.classes * fishery.settings.slices
    )
    return Blocks(size=min(max(_MOST_FISH_COUNTED // (per_replicate + 1), 1), 64))


def jacobian_at(
    layout: ParameterLayout, observations: Observations, vector: Floats, predicted: Predictions, progress: Progress
) -> tuple[Predictions, list[History]]:
    """Differentiate the predictions by finite differences, with a replicate of the engine for each parameter.

    Those runs are returned too, in blocks. A change of a curve or of movement needs a fishery and a run of its own.
    """
    found = Predictions(*(np.empty((*each.shape[:-1], len(layout))) for each in vars(predicted).values()))
    perturbed, fishery = vector[:, None] + STEP * np.eye(len(layout)), layout.rebuilt(vector)

    def work(span: slice, report: Progress, fishery: Fishery = fishery) -> History:
        report(0)
        changed, history = predict(layout, observations, fishery, perturbed[:, span])
        for name, by_parameter in vars(found).items():
            np.divide(getattr(changed, name) - getattr(predicted, name), STEP, out=by_parameter[..., span])
        return history

    histories = (
        blocks_for(fishery, observations).run(len(layout.parameters), work, progress) if layout.parameters else []
    )
    for index in range(len(layout.parameters), len(layout)):
        histories.append(work(slice(index, index + 1), lambda _: progress(1), layout.rebuilt(perturbed[:, index])))
    return found, histories


class AssessmentLikelihood:
    """The objective is the weighted negative log-likelihood plus the penalties, with the sigmas at their best."""

    def __init__(
        self, layout: ParameterLayout, observations: Observations, options: AssessmentOptions, is_rough: bool = False
    ) -> None:
        """With `is_rough`, the catches are fitted by least squares on their logs, whatever their errors."""
        on_logs = is_rough or options.catch_errors == "lognormal"
        self._observations, self._options, self._on_logs = observations, options, on_logs
        # The engine's catch is what leaves the stock, so it must be the errors' mean and not their median.
        self._is_skewed = on_logs and not is_rough
        self._used = observations.catch_t > 0 if on_logs else np.ones(len(observations.catch_t), dtype=bool)
        self.sizes = np.bincount(observations.series, self._used)
        """How many catches each series has."""
        self._means = group_means(observations.series, observations.catch_t)[observations.series]
        self._logs = np.log(np.where(observations.catch_t > 0, observations.catch_t, 1))
        self._counts = {
            "ages": (options.age_weight, observations.counts),
            "sexes": (options.sex_weight, observations.counts.sum(axis=2)),
        }
        self.precision, self._linear_term = _penalties(layout, options)

    def residuals(self, predicted: Predictions) -> Floats:
        """Observed less expected catch, as a share of its series' mean; or its log less the log expected."""
        return (
            self._differences(predicted)
            + self._is_skewed * self._used * self.sigmas(predicted)[self._observations.series] ** 2 / 2
        )

    def _differences(self, predicted: Predictions) -> Floats:
        if self._on_logs:
            return np.asarray((self._logs - predicted.catch[:, 0]) * self._used)
        return np.asarray((self._observations.catch_t - np.exp(predicted.catch[:, 0])) / self._means)

    def sigmas(self, predicted: Predictions) -> Floats:
        """Return the maximum-likelihood sigma of each series."""
        squares = (np.bincount(self._observations.series, self._differences(predicted) ** 2) + USUAL_SIGMA**2) / (
            self.sizes + 1
        )
        return np.sqrt(2 * (np.sqrt(1 + squares) - 1) if self._is_skewed else squares)

    def objective(self, vector: Floats, predicted: Predictions) -> float:
        sigmas = self.sigmas(predicted)
        skew = self._is_skewed * ((self.sizes + 1) @ sigmas**2 / 4 + self._differences(predicted).sum() / 2)
        catch = self._options.catch_weight * ((self.sizes + 1) @ np.log(sigmas) + skew)
        counts = sum(
            weight * (each * getattr(predicted, name)[..., 0]).sum() for name, (weight, each) in self._counts.items()
        )
        series = sum(self._of_series(predicted).values())
        beyond = np.maximum(predicted.harvest[:, 0], 0) / _CAP_SPREAD
        penalties = vector @ (self.precision @ vector / 2 + self._linear_term) + beyond @ beyond / 2
        return float(catch - counts - series + penalties)

    def index_fits(self, predicted: Predictions) -> list[IndexFit]:
        indices = self._observations.indices
        ends = np.cumsum([len(each.values) for each in indices], dtype=int)
        return [each.fit(own) for each, own in zip(indices, np.split(predicted.indices, ends), strict=False)]

    def shares(self, predicted: Predictions) -> list[tuple[CompositionSeries, Floats]]:
        """Pair each series of samples with its expected shares [sample, class]."""
        series = self._observations.compositions
        by_series = np.split(
            np.exp(predicted.compositions[:, 0]), np.cumsum([each.counts.size for each in series], dtype=int)
        )
        return [(each, own.reshape(each.counts.shape)) for each, own in zip(series, by_series, strict=False)]

    def _of_series(self, predicted: Predictions) -> dict[str, float]:
        """Return the log-likelihoods of the indices and, at their effective sizes, of the compositions."""
        parts: dict[str, float] = defaultdict(float)
        for fit in self.index_fits(predicted):
            parts["indices"] += fit.log_likelihood.item()
        for series, expected in self.shares(predicted):
            counts = series.effective_sizes[:, None] * series.shares
            ways = gammaln(series.effective_sizes + 1).sum() - gammaln(counts + 1).sum()
            parts[f"{series.by}_samples"] += float(ways + (counts * np.log(expected)).sum())
        return parts

    def weights(self) -> dict[str, float]:
        """Return the weight of each part of a logbook. The other parts carry their own."""
        return {"catch": self._options.catch_weight, **{name: weight for name, (weight, _) in self._counts.items()}}

    def log_likelihoods(self, predicted: Predictions) -> dict[str, float]:
        """Return the log-likelihood of each part, unweighted, with its constants and on the scale of the data."""
        sigmas, used = self.sigmas(predicted)[self._observations.series], self._used
        scales = sigmas * (self._observations.catch_t if self._on_logs else self._means)
        catch = -0.5 * (self.residuals(predicted) / sigmas)[used] ** 2 - np.log(scales[used] * np.sqrt(2 * np.pi))
        parts = {"catch": float(catch.sum())}
        for name, (_, counts) in self._counts.items():
            ways = gammaln(counts.sum(axis=-1) + 1).sum() - gammaln(counts + 1).sum()
            parts[name] = float(ways + (counts * getattr(predicted, name)[..., 0]).sum())
        return {**(parts if self._observations.has_logbook else {}), **self._of_series(predicted)}

    def derivatives(self, vector: Floats, predicted: Predictions, jacobian: Predictions) -> tuple[Floats, Floats]:
        """Return the gradient and the expected information of the weighted, penalised log-likelihood."""
        weight, (scores, reach) = self._options.catch_weight, self._catch_terms(predicted)
        gradient = self.precision @ vector + self._linear_term - weight * (scores * reach) @ jacobian.catch
        information = self.precision + weight * _crossed(jacobian.catch, reach)
        for name, (weight, counts) in self._counts.items():
            by_parameter = getattr(jacobian, name).reshape(counts.size, len(vector))
            gradient -= weight * counts.ravel() @ by_parameter
            information += weight * _crossed(by_parameter, np.sqrt(self.expected(predicted, name)).ravel())
        rows, residuals = self._series_terms(predicted, jacobian)
        is_beyond = predicted.harvest[:, 0] > 0
        steep = jacobian.harvest[is_beyond] / _CAP_SPREAD
        gradient += predicted.harvest[is_beyond, 0] / _CAP_SPREAD @ steep - residuals @ rows
        return -gradient, information + rows.T @ rows + steep.T @ steep

    def _series_terms(self, predicted: Predictions, jacobian: Predictions) -> tuple[Floats, Floats]:
        """Return the standardised Jacobian of the indices and compositions [value, parameter], and their residuals."""
        rows, residuals, first = [jacobian.indices[:0]], [np.zeros(0)], 0
        for fit in self.index_fits(predicted):
            own, first = jacobian.indices[first : first + len(fit.sd)], first + len(fit.sd)
            # Catchability takes up any change that is common to all the values.
            rows.append((own - np.average(own, axis=0, weights=fit.sd[:, 0] ** -2)) / fit.sd)
            residuals.append(fit.residuals[:, 0])
        first = 0
        for series, expected in self.shares(predicted):
            own, first = jacobian.compositions[first : first + expected.size], first + expected.size
            rows.append(own * np.sqrt(series.effective_sizes[:, None] * expected).reshape(-1, 1))
            residuals.append(series.pearson_residuals(expected).ravel())
        return np.concatenate(rows), np.concatenate(residuals)

    def covariance(self, predicted: Predictions, jacobian: Predictions, information: Floats) -> Floats:
        """Return the sandwich estimate, which holds though the parts are weighted and the catch errors misspecified."""
        inverse, weight = np.linalg.inv(information), self._options.catch_weight
        rows, residuals = self._series_terms(predicted, jacobian)
        ends = np.cumsum([0, *(len(each.values) for each in self._observations.indices)])
        for own in map(slice, ends, ends[1:]):
            # The fit and the catchability bend toward an index, so its residuals understate its errors.
            freedom = own.stop - own.start - 1 - (rows[own] @ inverse * rows[own]).sum()
            rows[own] *= np.sqrt(np.maximum(residuals[own] @ residuals[own] / np.maximum(freedom, 1), 1))
        spread = self.precision + rows.T @ rows
        if not self._observations.has_logbook:
            return np.asarray(inverse @ spread @ inverse, dtype=float)
        scores, reach = self._catch_terms(predicted)
        leverage = np.concatenate([(rows @ inverse * rows).sum(axis=1) for rows in _in_parts(jacobian.catch, reach)])
        # A residual is smaller than its error by the share that the fit has bent toward it.
        errors = scores / np.sqrt(np.maximum(1 - weight * leverage, 0.05))
        spread += weight**2 * _crossed(jacobian.catch, errors * reach)
        for name, (weight, counts) in self._counts.items():
            by_parameter, expected = (
                getattr(jacobian, name).reshape(counts.size, len(inverse)),
                self.expected(predicted, name),
            )
            spread += weight**2 * self.dispersion(predicted, name) * _crossed(by_parameter, np.sqrt(expected).ravel())
        return np.asarray(inverse @ spread @ inverse)

    def expected(self, predicted: Predictions, name: str) -> Floats:
        """Return the expected counts of "ages" or "sexes"."""
        return np.asarray(self._counts[name][1].sum(axis=-1, keepdims=True) * np.exp(getattr(predicted, name)[..., 0]))

    def dispersion(self, predicted: Predictions, name: str) -> float:
        """How many times more the counts vary than those of fish drawn at random; at least 1.

        Fish caught together are alike, so real samples usually tell less than their size suggests.
        """
        squares, freedom = self.pearson(predicted, name)
        return max(squares / freedom, 1.0) if freedom >= 5 else 1.0

    def pearson(self, predicted: Predictions, name: str) -> tuple[float, float]:
        """Chi-squared of the counts that are expected to be 1 or more, and its degrees of freedom."""
        counts, expected = self._counts[name][1], self.expected(predicted, name)
        enough = expected >= 1
        shares = np.exp(getattr(predicted, name)[..., 0])[enough]
        squares = ((counts - expected)[enough] ** 2 / expected[enough]).sum()
        return float(squares), float((1 - shares).sum())

    def _catch_terms(self, predicted: Predictions) -> tuple[Floats, Floats]:
        """Return each standardised residual, and its derivative with respect to the log of its predicted catch."""
        sigmas = self.sigmas(predicted)[self._observations.series]
        reach = self._used if self._on_logs else np.exp(predicted.catch[:, 0]) / self._means
        return self.residuals(predicted) / sigmas, reach / sigmas


def _in_parts(rows: Floats, weights: Floats) -> Iterator[Floats]:
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        yield rows[first : first + _ROWS_AT_ONCE] * weights[first : first + _ROWS_AT_ONCE, None]


def _crossed(rows: Floats, weights: Floats) -> Floats:
    return sum((part.T @ part for part in _in_parts(rows, weights)), np.zeros((rows.shape[1],) * 2))


def _penalties(layout: ParameterLayout, options: AssessmentOptions) -> tuple[Floats, Floats]:
    """Return the precision `P` and the linear term `b` of the penalty `v'Pv/2 + b'v`."""
    precision, linear_term = np.eye(len(layout)) / LOOSE**2, np.zeros(len(layout))
    factors, recruits = layout.of_kind("cell_factor"), recruits_by_cohort(layout.base)
    precision[factors, factors] = 1 / CELL_FACTOR_SPREAD**2
    settings = layout.base.settings
    spreads = {
        "deviations": settings.recruitment_sd,
        "selectivity": CURVE_SPREAD,
        "natural_mortality": settings.natural_mortality_sd or LOOSE,
    }
    for kind, spread in spreads.items():
        for index in layout.of_kind(kind):
            precision[index, index] = 1 / spread**2
    if not has_sex_ratios(layout.base, options):
        males = layout.of_kind("male_selectivity")
        precision[males, males] = 1 / UNSEXED_SPREAD**2
    for cell in range(len(layout.base.cells)):
        if own := [index for index in layout.of_kind("recruitment") if layout.parameters[index].cell == cell]:
            mean = np.full((len(own), len(own)), 1 / len(own))
            apart = (np.eye(len(own)) - mean) / options.recruitment_spread**2
            precision[np.ix_(own, own)] = apart + mean / (len(own) * LOOSE**2)
            linear_term[own] = apart @ np.log(recruits[recruits[:, cell] > 0, cell])
    return precision, linear_term
