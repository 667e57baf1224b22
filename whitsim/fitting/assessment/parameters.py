"""The parameters of a fit as one vector, and the fishery that a vector stands for.

Each element is a deviation from a base fishery: of a parameter's log, or of a movement share's log odds.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.fitting.assessment.data import AssessmentOptions, Observations, Route
from whitsim.model.building.stock import build_movement
from whitsim.model.estimates import Factors, in_words
from whitsim.model.fishery import EstimatedParameter, Fishery
from whitsim.model.inputs import CatchabilityRow, Inputs, MovementRow, RecruitmentRow
from whitsim.model.names import folded
from whitsim.presentation.formatting import round_significant


def cohorts_of(fishery: Fishery) -> range:
    """List the cohort that stands for the starting state, and then each that enters during the run."""
    entering = len(range(fishery.ages.recruit_month, fishery.calendar.steps, 12))
    return range(fishery.ages.first_recruits - 1, fishery.ages.first_recruits + entering)


def recruits_by_cohort(fishery: Fishery) -> Floats:
    """Return the recruits of each of `cohorts_of` [cohort, cell]."""
    rows = np.array(cohorts_of(fishery)) - fishery.first_cohort
    rows[0] = 0
    return np.asarray(fishery.recruits.take(rows, axis=0, mode="clip"))


def with_recruits(fishery: Fishery, recruits: Floats) -> Inputs:
    """Return inputs with a row for every cohort of `cohorts_of`, and for any earlier that the fishery lists."""
    cohorts, ids = cohorts_of(fishery), fishery.cells.ids.names
    rows = [
        RecruitmentRow(cohort=cohort, cell=cell, recruits=_rounded(number))
        for cohort in range(min(fishery.first_cohort, cohorts.start), cohorts.stop)
        for cell, number in zip(ids, recruits[max(cohort - cohorts.start, 0)], strict=True)
    ]
    return replace(fishery.inputs, recruitment=tuple(rows), covariance=())


def _rounded(value: float) -> float:
    return round_significant(value, 8)


def parameters_of(fishery: Fishery, options: AssessmentOptions, observations: Observations) -> list[EstimatedParameter]:
    """List the parameters of the kinds chosen, except those that are 0 or that no observation touches."""
    steps, cells, fleets = observations.entries
    pairs = np.zeros(fishery.fleets.catchability.shape)
    pairs[cells, fleets] = 1
    touched = np.einsum("cf,cfl->cl", pairs, fishery.fleets.makeup) > 0
    months = np.unique((fishery.calendar.start + steps) % 12 + 1).tolist()
    recruits = recruits_by_cohort(fishery)
    by_kind = {
        "recruitment": [
            EstimatedParameter("recruitment", cell=cell, cohort=cohort)
            for cell in range(len(fishery.cells))
            for cohort, number in zip(cohorts_of(fishery), recruits[:, cell], strict=True)
            if number
        ],
        "catchability": [
            EstimatedParameter("catchability", fleet=each) for each in np.flatnonzero(touched.any(axis=0)).tolist()
        ],
        "cell_factor": [
            EstimatedParameter("cell_factor", cell=cell, fleet=fleet) for cell, fleet in np.argwhere(touched).tolist()
        ],
        # The first month, January if it is fished, is what the others are relative to.
        "month_selectivity": [EstimatedParameter("month_selectivity", month=month) for month in months[1:]],
        "male_selectivity": [EstimatedParameter("male_selectivity")] * bool(fishery.settings.male_selectivity),
    }
    return [each for kind, parameters in by_kind.items() if kind in options.estimate for each in parameters]


class ParameterLayout:
    """The meaning of each element of the vector that the optimiser searches."""

    def __init__(self, base: Fishery, parameters: Sequence[EstimatedParameter], routes: Sequence[Route]) -> None:
        """To estimate recruitment, the base must list every one of `cohorts_of`."""
        self.base, self.parameters, self.routes = base, tuple(parameters), tuple(routes)
        self._rows = [_row_of(base, route) for route in routes]
        if len(set(self._rows)) < len(routes):
            raise InputError("the same share is named twice", "routes")
        self.names = [in_words(each, base) for each in parameters]
        self.names += [f"Share from cell {each.from_cell} to {each.to_cell} at {each.age} months" for each in routes]

    def __len__(self) -> int:
        return len(self.names)

    @property
    def is_share(self) -> Flags:
        """The elements that are of movement."""
        return np.arange(len(self)) >= len(self.parameters)

    def of_kind(self, kind: str) -> list[int]:
        return [index for index, each in enumerate(self.parameters) if each.kind == kind]

    def factors(self, fishery: Fishery, vectors: Floats) -> Factors:
        """`vectors` is [element, replicate]. Their movement is not looked at, but is the `fishery`'s."""
        return Factors.of(fishery, self.parameters, vectors[: len(self.parameters)])

    def moved(self, vector: Floats) -> Fishery:
        """Return the base fishery with the vector's movement shares."""
        if not self.routes:
            return self.base
        base, inputs = self.base, replace(self.base.inputs, movement=self._movement(vector))
        return replace(base, inputs=inputs, movement=build_movement(inputs, base.calendar, base.cells, base.ages))

    def values(self, vector: Floats) -> Floats:
        """Each element's parameter, in the unit of its table."""
        base, recruits, cell_factors = self.base, recruits_by_cohort(self.base), self._cell_factors()

        def of(each: EstimatedParameter) -> float:
            if each.cohort is not None:
                return float(recruits[each.cohort - cohorts_of(base).start, each.cell])
            if each.fleet is not None:
                own = base.inputs.fleets[each.fleet].catchability
                return own if each.cell is None else float(cell_factors[each.cell, each.fleet])
            return base.settings.month_selectivity[each.month - 1] if each.month else base.settings.male_selectivity

        movement = self._movement(vector)
        scaled = np.array([of(each) for each in self.parameters]) * np.exp(vector[: len(self.parameters)])
        return np.concatenate([scaled, [movement[row].share for row in self._rows]])

    def inputs(self, vector: Floats) -> Inputs:
        base, values = self.base, dict(zip(self.parameters, map(_rounded, self.values(vector)), strict=False))
        recruits = recruits_by_cohort(base)
        for each, value in values.items():
            if each.cohort is not None:
                recruits[each.cohort - cohorts_of(base).start, each.cell] = value
        fleets = [
            row.model_copy(
                update={"catchability": values.get(EstimatedParameter("catchability", fleet=index), row.catchability)}
            )
            for index, row in enumerate(base.inputs.fleets)
        ]
        months = enumerate(base.settings.month_selectivity, 1)
        selectivities = {
            "month_selectivity": tuple(
                values.get(EstimatedParameter("month_selectivity", month=month), own) for month, own in months
            ),
            "male_selectivity": values.get(EstimatedParameter("male_selectivity"), base.settings.male_selectivity),
        }
        factors = {
            (each.cell, each.fleet): value
            for each, value in values.items()
            if each.cell is not None and each.fleet is not None
        }
        inputs = with_recruits(base, recruits) if self.of_kind("recruitment") else base.inputs
        return replace(
            inputs,
            settings=base.settings.model_copy(update=selectivities),
            fleets=tuple(fleets),
            catchability=with_cell_values(base, base.inputs.catchability, "factor", factors),
            movement=self._movement(vector),
        )

    def _cell_factors(self) -> Floats:
        factors = np.ones(self.base.fleets.catchability.shape)
        for row in self.base.inputs.catchability:
            factors[_pair_of(self.base, row)] = row.factor
        return factors

    def _movement(self, vector: Floats) -> tuple[MovementRow, ...]:
        rows = list(self.base.inputs.movement)
        odds = dict(zip(self._rows, np.exp(vector[len(self.parameters) :]).tolist(), strict=True))
        for source in {_source_of(rows[index]) for index in odds}:
            shares = {
                index: row.share * odds.get(index, 1) for index, row in enumerate(rows) if _source_of(row) == source
            }
            for index, share in shares.items():
                rows[index] = rows[index].model_copy(update={"share": share / sum(shares.values())})
        return tuple(rows)


def with_cell_values(
    fishery: Fishery, rows: Sequence[CatchabilityRow], key: str, values: dict[tuple[int, int], float]
) -> tuple[CatchabilityRow, ...]:
    """Return the catchability table, with a factor or a sigma set for these pairs of cell and fleet."""
    by_pair = {_pair_of(fishery, row): row for row in rows}
    for (cell, fleet), value in values.items():
        new = CatchabilityRow(cell=fishery.cells.ids.names[cell], fleet=fishery.fleets.names.names[fleet], factor=1)
        by_pair[cell, fleet] = by_pair.get((cell, fleet), new).model_copy(update={key: value})
    return tuple(by_pair.values())


def _pair_of(fishery: Fishery, row: CatchabilityRow) -> tuple[int, int]:
    return fishery.cells.ids.position(row.cell), fishery.fleets.names.position(fishery.fleets.meant_by(row.fleet))


def _source_of(row: MovementRow) -> tuple[int, str, int | None]:
    return row.age, folded(row.from_cell), row.from_year


def _row_of(fishery: Fishery, route: Route) -> int:
    source, target = (route.age, folded(route.from_cell), None), folded(route.to_cell)
    for index, row in enumerate(fishery.inputs.movement):
        if _source_of(row) == source and folded(row.to_cell) == target and 0 < row.share < 1:
            return index
    raise InputError(
        f"the movement table needs a share between 0 and 1 from cell {route.from_cell} to cell {route.to_cell} at age "
        f"{route.age}, with no from_year, for its estimate to start from",
        "routes",
    )
