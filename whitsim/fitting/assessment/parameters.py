"""The parameters of a fit as one vector, and the fishery that a vector stands for.

Each element is a deviation from a base fishery: of a parameter's log, or of a movement share's log odds.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.fitting.assessment.data import AssessmentOptions, Observations, Route
from whitsim.fitting.assessment.selectivity import CurveParameter, with_values
from whitsim.model.building.stock import build_curves, build_movement
from whitsim.model.estimates import LEAST_DEPLETION, Factors, in_words
from whitsim.model.fishery import EstimatedParameter, Fishery
from whitsim.model.inputs import CatchabilityRow, CellRow, CurveRow, Inputs, MovementRow, RecruitmentRow
from whitsim.model.names import folded
from whitsim.presentation.formatting import round_significant

MOST_DEPLETION = 0.999
"""The most that the starting depletion is estimated to be, which leaves room for a finite difference."""
_SINGLE_SETTINGS = ("male_selectivity", "start_depletion", "natural_mortality")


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


def with_deviations(fishery: Fishery, inputs: Inputs, deviations: dict[int, float]) -> Inputs:
    """Give every cell these deviations, by cohort, except where its recruits are listed."""
    ids = fishery.cells.ids
    rows = {(row.cohort, ids.position(row.cell)): row for row in inputs.recruitment}
    for cohort, deviation in deviations.items():
        for place, cell in enumerate(ids.names):
            if (cohort, place) not in rows or rows[cohort, place].recruits is None:
                rows[cohort, place] = RecruitmentRow(cohort=cohort, cell=cell, deviation=_rounded(deviation))
    return replace(inputs, recruitment=tuple(rows[key] for key in sorted(rows)))


def median_deviation(fishery: Fishery) -> float:
    """Return the deviation that estimates are held to. It is under 1, so that their mean is 1."""
    return float(np.exp(-(fishery.settings.recruitment_sd**2) / 2))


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
        "unfished_recruits": [EstimatedParameter("unfished_recruits")],
        "start_depletion": [EstimatedParameter("start_depletion")],
        "natural_mortality": [EstimatedParameter("natural_mortality")],
        "deviations": [EstimatedParameter("deviations", cohort=cohort) for cohort in cohorts_of(fishery)[1:]],
    }
    return [each for kind, parameters in by_kind.items() if kind in (options.estimate or ()) for each in parameters]


class ParameterLayout:
    """The meaning of each element of the vector that the optimiser searches."""

    def __init__(
        self,
        base: Fishery,
        parameters: Sequence[EstimatedParameter],
        routes: Sequence[Route],
        curves: Sequence[CurveParameter] = (),
    ) -> None:
        """The vector has the `parameters`, which can differ between replicates of a run, then curves, then routes.

        To estimate recruitment, the base must list every one of `cohorts_of`; and deviations, have `median_deviation`.
        """
        self.base, self.parameters, self.routes, self.curves = base, tuple(parameters), tuple(routes), tuple(curves)
        self._of_curves = slice(len(parameters), len(parameters) + len(curves))
        self._rows = [_row_of(base, route) for route in routes]
        if len(set(self._rows)) < len(routes):
            raise InputError("the same share is named twice", "routes")
        self.names = [in_words(each, base) for each in parameters] + [each.in_words(base.inputs) for each in curves]
        self.names += [f"Share from cell {each.from_cell} to {each.to_cell} at {each.age} months" for each in routes]

    def __len__(self) -> int:
        return len(self.names)

    def on(self, base: Fishery) -> "ParameterLayout":
        """Return the same parameters, as deviations from another fishery."""
        return ParameterLayout(base, self.parameters, self.routes, self.curves)

    @property
    def kinds(self) -> list[str]:
        """The kind of each element."""
        others = ["selectivity"] * len(self.curves) + ["movement"] * len(self.routes)
        return [*(each.kind for each in self.parameters), *others]

    def bounds(self) -> tuple[Floats, Floats]:
        """Return the least and the most that each element may be."""
        ends, settings = np.outer([-np.inf, np.inf], np.ones(len(self))), self.base.settings
        for index in self.of_kind("start_depletion"):
            ends[:, index] = np.log(np.array([1.001 * LEAST_DEPLETION, MOST_DEPLETION]) / settings.start_depletion)
        for index in self.of_kind("natural_mortality"):
            ends[:, index] = np.log(np.array([0.0101, 19.9]) / settings.natural_mortality)
        return ends[0], ends[1]

    @property
    def is_share(self) -> Flags:
        """The elements that are of movement."""
        return np.arange(len(self)) >= self._of_curves.stop

    def of_kind(self, kind: str) -> list[int]:
        return [index for index, each in enumerate(self.kinds) if each == kind]

    def factors(self, fishery: Fishery, vectors: Floats) -> Factors:
        """`vectors` is [element, replicate]. Their curves and movement are not looked at, but are the `fishery`'s."""
        return Factors.of(fishery, self.parameters, vectors[: len(self.parameters)])

    def rebuilt(self, vector: Floats) -> Fishery:
        """Return the base fishery with the vector's curves and movement shares, which its replicates cannot vary."""
        if not (self.routes or self.curves):
            return self.base
        base, inputs = (
            self.base,
            replace(self.base.inputs, movement=self._movement(vector), curves=self._curves(vector)),
        )
        movement = build_movement(inputs, base.calendar, base.cells, base.ages) if self.routes else base.movement
        return replace(base, inputs=inputs, movement=movement, curves=build_curves(inputs, base.calendar, base.fleets))

    def _curves(self, vector: Floats) -> tuple[CurveRow, ...]:
        values = np.array([each.value(self.base.inputs) for each in self.curves]) * np.exp(vector[self._of_curves])
        return with_values(self.base.inputs.curves, dict(zip(self.curves, values.tolist(), strict=True)))

    def values(self, vector: Floats) -> Floats:
        """Each element's parameter, in the unit of its table."""
        base, recruits, cell_factors = self.base, recruits_by_cohort(self.base), self._cell_factors()

        def of(each: EstimatedParameter) -> float:
            if each.kind == "deviations":
                return median_deviation(base)
            if each.kind == "unfished_recruits":
                return sum(row.unfished_recruits or 0 for row in base.cells.rows)
            if each.cohort is not None:
                return float(recruits[each.cohort - cohorts_of(base).start, each.cell])
            if each.fleet is not None:
                own = base.inputs.fleets[each.fleet].catchability
                return own if each.cell is None else float(cell_factors[each.cell, each.fleet])
            return base.settings.month_selectivity[each.month - 1] if each.month else getattr(base.settings, each.kind)

        movement = self._movement(vector)
        own = [*map(of, self.parameters), *(each.value(base.inputs) for each in self.curves)]
        scaled = np.array(own) * np.exp(vector[: len(own)])
        return np.concatenate([scaled, [movement[row].share for row in self._rows]])

    def inputs(self, vector: Floats) -> Inputs:
        base, values = self.base, dict(zip(self.parameters, map(_rounded, self.values(vector)), strict=False))
        recruits = recruits_by_cohort(base)
        for each, value in values.items():
            if each.kind == "recruitment" and each.cohort is not None:
                recruits[each.cohort - cohorts_of(base).start, each.cell] = value
        fleets = [
            row.model_copy(
                update={"catchability": values.get(EstimatedParameter("catchability", fleet=index), row.catchability)}
            )
            for index, row in enumerate(base.inputs.fleets)
        ]
        months = enumerate(base.settings.month_selectivity, 1)
        settings = {
            "month_selectivity": tuple(
                values.get(EstimatedParameter("month_selectivity", month=month), own) for month, own in months
            ),
            "male_selectivity": base.settings.male_selectivity,
        }
        settings |= {each.kind: value for each, value in values.items() if each.kind in _SINGLE_SETTINGS}
        factors = {
            (each.cell, each.fleet): value
            for each, value in values.items()
            if each.cell is not None and each.fleet is not None
        }
        inputs = with_recruits(base, recruits) if self.of_kind("recruitment") else base.inputs
        if deviations := {each.cohort or 0: value for each, value in values.items() if each.kind == "deviations"}:
            inputs = with_deviations(base, inputs, deviations)
        for index in self.of_kind("unfished_recruits"):
            inputs = replace(inputs, cells=tuple(_scaled(row, float(np.exp(vector[index]))) for row in inputs.cells))
        return replace(
            inputs,
            curves=self._curves(vector),
            settings=base.settings.model_copy(update=settings),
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
        odds = dict(zip(self._rows, np.exp(vector[self._of_curves.stop :]).tolist(), strict=True))
        for source in {_source_of(rows[index]) for index in odds}:
            shares = {
                index: row.share * odds.get(index, 1) for index, row in enumerate(rows) if _source_of(row) == source
            }
            for index, share in shares.items():
                rows[index] = rows[index].model_copy(update={"share": share / sum(shares.values())})
        return tuple(rows)


def _scaled(row: CellRow, factor: float) -> CellRow:
    if not row.unfished_recruits:
        return row
    return row.model_copy(update={"unfished_recruits": _rounded(row.unfished_recruits * factor)})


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
