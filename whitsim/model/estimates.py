"""Parameters that an assessment estimates, and replicates of a fishery in which they are a little different.

A deviation is the log of the factor by which a parameter differs from the fishery's own value.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from whitsim.arrays import Floats, Ints, ratio
from whitsim.model.engine import (
    Drivers,
    History,
    ModelArrays,
    State,
    equilibrium,
    one_year,
    project,
    run,
    starting_state,
)
from whitsim.model.engine.fleets import first_of_each, numbered
from whitsim.model.engine.harvest import highest_h
from whitsim.model.fishery import EstimatedParameter, Fishery
from whitsim.model.horizon import repeating_effort
from whitsim.model.plan import landing_plan
from whitsim.model.stock_recruitment import BevertonHolt, egg_sources, recruit_shares
from whitsim.presentation.formatting import MONTH_NAMES

LEAST_DEPLETION, UNFISHED = 0.01, 1 - 1e-6
"""The least depletion that a run can start from, and that above which it starts unfished."""


def in_words(parameter: EstimatedParameter, fishery: Fishery) -> str:
    cell = "" if parameter.cell is None else f" in cell {fishery.cells.ids.names[parameter.cell]}"
    fleet = "" if parameter.fleet is None else fishery.fleets.names.names[parameter.fleet]
    if parameter.kind == "recruitment":
        is_start = parameter.cohort is not None and parameter.cohort < fishery.ages.first_recruits
        return f"Recruits{cell}, {'before the start' if is_start else f'cohort {parameter.cohort}'}"
    if parameter.kind == "month_selectivity":
        return f"Selectivity in {MONTH_NAMES[(parameter.month or 1) - 1]}"
    names = {
        "catchability": f"Catchability of {fleet}",
        "cell_factor": f"Factor of {fleet}{cell}",
        "deviations": f"Deviation of cohort {parameter.cohort}",
        "start_depletion": "Starting depletion",
    }
    return names.get(parameter.kind, parameter.kind.replace("_", " ").capitalize())


@dataclass(frozen=True, eq=False)
class Factors:
    """The factors by which replicates differ from the fishery."""

    fishery: Fishery
    recruits: Floats
    """[cohort from the fishery's first, cell, replicate]"""
    listed_fleets: Floats
    """On the catchability of the fleets that have a row of their own [cell, fleet, replicate]."""
    months: Floats
    """[calendar month, replicate]"""
    deviations: Floats
    """On the recruits that come from the stock-recruitment curve [recorded year, replicate]."""
    males: Floats
    """[replicate], as are the next four."""
    unfished_recruits: Floats
    start_depletion: Floats
    mortality: Floats
    steepness: Floats

    @classmethod
    def of(cls, fishery: Fishery, parameters: Sequence[EstimatedParameter], deviations: Floats) -> "Factors":
        """`deviations` is [parameter, replicate]."""
        count = deviations.shape[1]
        recruits, months = np.ones((*fishery.recruits.shape, count)), np.ones((12, count))
        by_year = np.ones((fishery.recorded_years, count))
        kinds = "male_selectivity", "unfished_recruits", "start_depletion", "natural_mortality", "steepness"
        single = dict.fromkeys(kinds, np.ones(count))
        fleets = np.ones((len(fishery.cells), fishery.fleets.makeup.shape[2], count))
        for each, factor in zip(parameters, np.exp(deviations), strict=True):
            cells = slice(None) if each.cell is None else each.cell
            if each.kind == "deviations":
                by_year[np.arange(len(by_year)) + fishery.ages.first_recruits == each.cohort] *= factor
            elif each.cohort is not None:
                # The cohort before the first to enter stands for all the earlier ones, which make the starting state.
                row = each.cohort - fishery.first_cohort
                recruits[slice(row + 1) if each.cohort < fishery.ages.first_recruits else row, cells] *= factor
            elif each.fleet is not None:
                fleets[cells, each.fleet] *= factor
            elif each.month is not None:
                months[each.month - 1] *= factor
            else:
                single[each.kind] = factor
        return cls(fishery, recruits, fleets, months, by_year, *single.values())

    @property
    def fleets(self) -> Floats:
        """The factors on every fleet's catchability [cell, fleet, replicate]."""
        return np.asarray(self.fishery.fleets.makeup @ self.listed_fleets)

    @property
    def natural_mortality(self) -> Floats:
        return self.fishery.settings.natural_mortality * self.mortality

    def applied_to(self, model: ModelArrays) -> tuple[State, Drivers]:
        """Return each replicate's starting state and drivers, for any model of this fishery."""
        fishery, drivers = self.fishery, self._drivers(model)
        if fishery.known_catches and not model.plan.known_catches:
            drivers = replace(drivers, catchability=self._on_nominal_f(model) * self._landing_known_catches(model))
        if fishery.has_unfished_recruits:
            effort, at_start, recruits = self._start_on_the_curve
            return _steady_state(one_year(fishery, effort, 0, model.structure), at_start, recruits), drivers
        first_year = one_year(fishery, fishery.starting_effort, 0, model.structure)
        first_recruits = fishery.recruits[:1, :, None] * self.recruits[:1]
        at_start = replace(drivers, recruits=first_recruits, catchability=self._on_nominal_f(first_year))
        return starting_state(model, at_start), drivers

    def curve(self, steepness: Floats, natural_mortality: Floats) -> BevertonHolt:
        """Return each replicate's stock-recruitment curve, for a fishery that has unfished recruits."""
        fishery, given = self.fishery, self.fishery.cells.unfished_recruits
        assert given is not None
        recruits = np.outer(fishery.cells.in_region @ given, self.unfished_recruits)
        drivers = Drivers(np.broadcast_to(natural_mortality, len(self.males)), np.zeros((1, 1, 1)))
        per_recruit, _, places = _per_recruit(one_year(fishery, 0 * fishery.effort[:12]), drivers)
        eggs = np.einsum("ncr,rn->cn", per_recruit[places], recruits)
        sources, shares = egg_sources(fishery, eggs[:, 0])[0], recruit_shares(fishery, given)
        return BevertonHolt(sources, shares, steepness, recruits, eggs)

    @cached_property
    def _own_curve(self) -> BevertonHolt:
        return self.curve(self.fishery.settings.steepness * self.steepness, self.natural_mortality)

    def _drivers(self, model: ModelArrays) -> Drivers:
        fishery, rows = self.fishery, self.fishery.cohort_rows(range(model.years))
        drivers = Drivers(
            self.natural_mortality,
            (fishery.recruits[..., None] * self.recruits)[rows],
            male_selectivity=fishery.settings.male_selectivity * self.males,
            catchability=self._on_nominal_f(model),
        )
        if not fishery.has_unfished_recruits:
            return drivers
        from_curve = self._own_curve.unfished_by_cell * fishery.deviations[rows, :, None]
        from_curve[: len(self.deviations)] *= self.deviations[:, None]
        return replace(drivers, curve=self._own_curve, curve_recruits=from_curve)

    @cached_property
    def _start_on_the_curve(self) -> tuple[Floats, Drivers, Floats]:
        """The effort and the drivers that make the starting state, and its recruits [region, replicate].

        As in `conditioning`, the fishing is that of the first year from an unfished start, scaled.
        """
        fishery, curve = self.fishery, self._own_curve
        wanted = np.clip(fishery.settings.start_depletion * self.start_depletion, LEAST_DEPLETION, UNFISHED)
        idle, at_start = 0 * fishery.effort[:12], Drivers(self.natural_mortality, np.zeros((1, 1, 1)))
        if (wanted == UNFISHED).all():
            return idle, at_start, curve.unfished_recruits
        landing = ModelArrays(landing_plan(fishery))
        drivers, effort = self._drivers(landing), landing.plan.effort[:12]
        unfished = _steady_state(one_year(fishery, idle, 0, landing.structure), at_start, curve.unfished_recruits)
        fished = fished_f(project(landing, range(1), unfished, drivers)[0], drivers)
        assert drivers.male_selectivity is not None
        least_selected = np.where(drivers.male_selectivity > 0, np.minimum(drivers.male_selectivity, 1), 1)
        most = highest_h(fishery, self.natural_mortality) / least_selected
        cut = most / np.maximum(fished.sum(axis=2, keepdims=True), most)
        fished *= np.where(np.asarray((landing.part[:12] > 0).any(axis=2))[..., None, None], cut, 1)
        pattern = ratio(fished, (landing.nominal_f[:12] @ landing.in_group)[..., None])
        at_start = replace(at_start, male_selectivity=drivers.male_selectivity, catchability=pattern)
        scale, recruits, _ = depleting_effort(one_year(fishery, effort), at_start, curve, wanted)
        return effort, replace(at_start, catchability=pattern * scale), recruits

    def _on_nominal_f(self, model: ModelArrays) -> Floats:
        """The mean of each group's factors, weighted by its fleets' nominal F [step, cell, group, replicate]."""
        steps, cells, count = np.arange(12 * model.years), len(self.fishery.cells), len(self.males)
        nominal_f = model.nominal_f
        if known := model.plan.known_catches:
            # A known catch is landed whatever the catchability, so where its group has other fishing, that counts.
            others = nominal_f * (known.row_of < 0)
            nominal_f = np.where(others @ model.in_group @ model.in_group.T > 0, others, nominal_f)
        by_group = nominal_f[:, :, None] * model.in_group.T
        weights = ratio(by_group, by_group.sum(axis=3, keepdims=True)).take(steps, axis=0, mode="clip")
        by_cell = weights.swapaxes(0, 1).reshape(cells, -1, weights.shape[3]) @ (self.fleets - 1) + 1
        scale = by_cell.reshape(cells, len(steps), -1, count).swapaxes(0, 1)
        return np.asarray(scale * self.months[(self.fishery.calendar.start + steps) % 12, None, None])

    def _landing_known_catches(self, model: ModelArrays) -> Floats:
        """The effort with which each replicate lands them, over the fishery's own [step, cell, group, replicate]."""
        landing, fishery = ModelArrays(landing_plan(self.fishery)), self.fishery
        history = run(landing, *self.applied_to(landing)).history
        # The fleets of a group are under the same known catches, so any one of them has the group's factor.
        factors = history.factors[np.arange(landing.steps)[:, None, None], landing.part[:, :, model.in_group.argmax(0)]]
        needed = (landing.plan.effort @ model.in_group)[..., None] * factors
        both = needed, (fishery.effort @ model.in_group)[..., None]
        own, usual = (repeating_effort(each, 12 * model.years) for each in both)
        return ratio(own, usual, otherwise=1)


def fished_f(history: History, drivers: Drivers) -> Floats:
    """Return nominal F as a run from the first year fished it, before the cap [step, cell, group, replicate]."""
    model, steps = history.model, len(history.steps)
    by_group = model.in_group.T @ (model.nominal_f[:steps, ..., None] * history.effort_factors())
    return np.asarray(by_group if drivers.catchability is None else by_group * drivers.catchability[:steps])


def depleting_effort(
    year: ModelArrays, drivers: Drivers, curve: BevertonHolt, wanted: Floats
) -> tuple[Floats, Floats, Floats]:
    """Find the factor on a year's fishing whose equilibrium leaves the `wanted` share of unfished eggs [replicate].

    Returns the factor, the recruits [region, replicate] and the share that is left, which is more than was wanted if
    some spawners are out of the fishing's reach. The drivers must have a `catchability`.
    """
    from scipy.optimize import elementwise

    assert drivers.catchability is not None
    pattern, count = drivers.catchability, len(wanted)
    firsts, places = _distinct(count, wanted, curve.steepness, curve.unfished_eggs, *_arrays_of(drivers))

    def settled(log_scale: Floats, replicates: Ints) -> tuple[Floats, Floats]:
        own = replace(_chosen(drivers, count, replicates), catchability=pattern[..., replicates] * np.exp(log_scale))
        per_recruit, _, rows = _per_recruit(year, own)
        eggs, curves = per_recruit[rows], [curve.of(slice(each, each + 1)) for each in replicates]
        recruits = np.array([each.equilibrium_recruits(eggs[[row]])[0] for row, each in enumerate(curves)]).T
        return np.einsum("ncr,rn->n", eggs, recruits) / [each.unfished_eggs.sum() for each in curves], recruits

    def excess(log_scale: Floats, replicates: Ints) -> Floats:
        left = settled(log_scale.ravel(), replicates.ravel())[0].reshape(log_scale.shape)
        return np.asarray(left - wanted[replicates])

    # The search starts near F = M, and may go on until every fished cell and month is at the cap.
    by_cell = ((year.nominal_f @ year.in_group)[..., None] * pattern[..., firsts]).sum(axis=2)
    heaviest = np.log(100 / np.where(by_cell > 0, by_cell, np.inf).min(axis=(0, 1)))
    guess = np.log(drivers.natural_mortality[firsts] / by_cell.sum(axis=0).max(axis=0) * -np.log(wanted[firsts]))
    bracket = elementwise.bracket_root(excess, guess - 0.5, guess + 0.5, xmax=heaviest, args=(firsts,), maxiter=12)
    root = elementwise.find_root(excess, bracket.bracket, args=(firsts,), tolerances={"fatol": 1e-13, "xatol": 1e-12})
    log_scale = np.where(bracket.success, root.x, heaviest)
    left, recruits = settled(log_scale, firsts)
    return np.exp(log_scale)[places], recruits[:, places], left[places]


def _per_recruit(year: ModelArrays, drivers: Drivers) -> tuple[Floats, State, Ints]:
    """Find the equilibrium of one recruit a year to each region, once for each case of replicates that are alike.

    Returns the eggs [case, cell, region], a state in the order [case, region], and each replicate's case.
    """
    given = year.fishery.cells.unfished_recruits
    assert given is not None
    shares, count = recruit_shares(year.fishery, given), drivers.replicates
    (cells, regions), (firsts, places) = shares.shape, _distinct(count, *_arrays_of(drivers))
    if year.fishery.inputs.movement:
        own = replace(_chosen(drivers, count, firsts.repeat(regions)), recruits=np.tile(shares, len(firsts))[None])
        history, state = equilibrium(year, own)
        return history.eggs[0].reshape(cells, -1, regions).swapaxes(0, 1), state, places
    # Fish that do not move stay in their own region, so one run serves for all the regions.
    own = replace(_chosen(drivers, count, firsts), recruits=shares.sum(axis=1)[None, :, None])
    history, state = equilibrium(year, own)
    in_region = np.tile(year.fishery.cells.in_region, (len(firsts), 1))
    state = state.of(np.arange(len(firsts)).repeat(regions))
    state = State(
        state.fish * in_region[..., None, None], state.eggs * in_region[:, None], state.usual_numbers * in_region
    )
    return history.eggs[0].T[..., None] * year.fishery.cells.in_region.T, state, places


def _steady_state(year: ModelArrays, drivers: Drivers, recruits: Floats) -> State:
    """Return each replicate's equilibrium with these recruits [region, replicate]."""
    _, state, places = _per_recruit(year, drivers)

    def summed(values: Floats) -> Floats:
        by_region = values.reshape(-1, len(recruits), *values.shape[1:])[places]
        return np.asarray(np.einsum("rn,nr...->n...", recruits, by_region))

    return State(summed(state.fish), summed(state.eggs), summed(state.usual_numbers))


def _arrays_of(drivers: Drivers) -> list[Floats]:
    return [
        each for each in (drivers.natural_mortality, drivers.male_selectivity, drivers.catchability) if each is not None
    ]


def _chosen(drivers: Drivers, count: int, replicates: Ints) -> Drivers:
    """Return the natural mortality and the fishing of some of so many replicates."""

    def own(values: Floats) -> Floats:
        return np.broadcast_to(values, (*values.shape[:-1], count))[..., replicates]

    males, fishing = (None if each is None else own(each) for each in (drivers.male_selectivity, drivers.catchability))
    return Drivers(own(drivers.natural_mortality), drivers.recruits, male_selectivity=males, catchability=fishing)


def _distinct(count: int, *arrays: Floats) -> tuple[Ints, Ints]:
    """Return the first of each set of replicates that are alike in all these arrays, and each replicate's set."""
    rows = np.vstack([np.broadcast_to(each, (*each.shape[:-1], count)).reshape(-1, count) for each in arrays])
    sets = numbered(each.tobytes() for each in rows.T)
    return first_of_each(sets), sets
