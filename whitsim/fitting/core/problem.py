"""A model joined to its data, as the function of one vector that the optimiser maximises.

Each parameter is fixed, shared by the groups, or separate for each. A `point` holds the free ones on the working scale.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError, unknown
from whitsim.fitting.core.data import Sample
from whitsim.fitting.core.models import Fixed, Model, Parameter, Rows, Values, select_rows


@dataclass(frozen=True)
class FreeParameter:
    """One number to estimate, and so one element of a point."""

    parameter: Parameter
    group: int | None
    """The group that it belongs to, or None if the groups share it."""
    name: str
    """Such as "linf", or "linf[female]"."""


@dataclass(frozen=True, eq=False)
class Problem:
    """The log-likelihood of some rows under a model."""

    model: Model
    rows: Rows
    fixed: Fixed = field(default_factory=dict)
    """Values are fixed for all groups as "linf", or for one as "linf[female]"."""
    groups: Sequence[str] = ()
    group_of_row: Ints | None = None
    separate: Collection[str] = ()
    """The parameters that differ by group."""
    counts: Floats | None = None
    """How many times each row was drawn, if this is a bootstrap resample."""

    @classmethod
    def of_sample(cls, sample: Sample, model: Model, fixed: Fixed, separate: Collection[str] = ()) -> "Problem":
        """Where both "k" and "k[female]" are fixed, "k" is taken as the value for the other groups."""
        held = dict(fixed)
        for name in separate:
            by_group = [f"{name}[{group}]" for group in sample.groups]
            if name in held and any(each in held for each in by_group):
                held = dict.fromkeys(by_group, held.pop(name)) | held
        return cls(model, sample.rows, held, sample.groups, sample.group_of_row, separate)

    def log_likelihood(self, point: Floats) -> float:
        """Return the sum over the rows, or −inf where the values are impossible."""
        with np.errstate(all="ignore"):
            by_row = self.model.likelihood.log_likelihood(self.values_by_row(point), self.rows)
            total = float(by_row.sum() if self.counts is None else (by_row * self.counts).sum())
        return total if math.isfinite(total) else -math.inf

    def derivatives(self, point: Floats, group_weights: Sequence[float] = ()) -> tuple[Floats, Floats]:
        """Return the gradient and the expected information. `group_weights` scale each group's information."""
        gradient, information = np.zeros(len(point)), np.zeros((len(point), len(point)))
        if not self.estimated:
            return gradient, information
        with np.errstate(all="ignore"):
            scores, roots = self.model.likelihood.scores(self.values_by_row(point), self.rows, self.estimated)
            if self.counts is not None:
                scores, roots = scores * self.counts, roots * np.sqrt(self.counts)
            for group, rows in enumerate(self.group_rows):
                in_point, in_scores = self._indices[group]
                gradient[in_point] += scores[:, rows].sum(axis=1)[in_scores]
                own = roots[:, :, rows]
                block = np.einsum("kpr,kqr->pq", own, own) * (group_weights[group] if group_weights else 1)
                information[in_point[:, None], in_point] += block[in_scores[:, None], in_scores]
        return gradient, information

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        parameters = [free.parameter for free in self.free]
        low = np.array([each.to_working(each.low) for each in parameters])
        return low, np.array([each.to_working(each.high) for each in parameters])

    def on_bound(self, point: Floats) -> Flags:
        """Mark the elements of a point, or of a row of an array of points, that are on a bound."""
        return (point <= self.bounds[0]) | (point >= self.bounds[1])

    # The parameters

    @cached_property
    def free(self) -> list[FreeParameter]:
        """What each element of a point is."""
        every = [
            FreeParameter(parameter, group, self.name_of(parameter.name, group))
            for parameter in self.model.parameters
            if parameter.name not in self.fixed
            for group in (range(len(self.groups)) if self.is_separate(parameter.name) else [None])
        ]
        return [each for each in every if each.name not in self.fixed]

    @cached_property
    def estimated(self) -> list[Parameter]:
        """The model's parameters that are free for at least one group."""
        return list(dict.fromkeys(free.parameter for free in self.free))

    @property
    def free_in_mean(self) -> list[FreeParameter]:
        return [free for free in self.free if not free.parameter.is_dispersion]

    @property
    def free_in_errors(self) -> list[FreeParameter]:
        return [free for free in self.free if free.parameter.is_dispersion]

    @property
    def fixed_for_all(self) -> dict[str, float]:
        return {name: value for name, value in self.fixed.items() if "[" not in name}

    @cached_property
    def _indices(self) -> list[tuple[Ints, Ints]]:
        """For each group, where its free parameters are in a point, and where they are among `estimated`."""
        indices = []
        for group in range(len(self.group_rows)):
            in_point = [index for index, free in enumerate(self.free) if free.group in (None, group)]
            in_estimated = [self.estimated.index(self.free[index].parameter) for index in in_point]
            indices.append((np.array(in_point, dtype=int), np.array(in_estimated, dtype=int)))
        return indices

    def is_separate(self, name: str) -> bool:
        return len(self.groups) > 1 and name in self.separate and name not in self.fixed

    def name_of(self, name: str, group: int | None) -> str:
        """Return a group's name for a parameter, such as "linf[female]"."""
        return f"{name}[{self.groups[group]}]" if group is not None and self.is_separate(name) else name

    def fixed_in(self, group: int) -> dict[str, float]:
        full_names = {each.name: self.name_of(each.name, group) for each in self.model.parameters}
        return {name: self.fixed[full] for name, full in full_names.items() if full in self.fixed}

    def check_fixed(self) -> None:
        """Refuse a fixed parameter that the model does not have, or a value that it cannot take."""
        known = {free.name: free.parameter for free in replace(self, fixed={}).free}
        known |= {each.name: each for each in self.model.parameters}
        for name, value in self.fixed.items():
            if name not in known:
                raise InputError(unknown("parameter", name, known), "fix")
            parameter = known[name]
            if parameter.scale is None and value <= 0:
                raise InputError(f"{name} must be above 0, not {value:g}", "fix")
            if parameter.scale is not None and not parameter.low <= value <= parameter.high:
                raise InputError(f"{name} must be from {parameter.low:g} to {parameter.high:g}", "fix")

    # From values by name to a point, and back

    def point_of(self, by_group: Sequence[Values]) -> Floats:
        """Make a point from each group's values. A shared parameter takes their median."""
        point = []
        for free in self.free:
            groups = by_group if free.group is None else [by_group[free.group]]
            values = sorted(each[free.parameter.name] for each in groups)
            point.append(free.parameter.to_working(values[len(values) // 2]))
        return np.asarray(np.clip(np.array(point, dtype=float), *self.bounds))

    def common_point(self, values: Values) -> Floats:
        """Make a point at which every group has the same values."""
        return self.point_of([values] * len(self.group_rows))

    def values_in(self, point: Floats, group: int = 0) -> dict[str, Any]:
        """Return every parameter of one group, the fixed ones too."""
        values: dict[str, Any] = self.fixed_in(group)
        for free, working in zip(self.free, point, strict=True):
            if free.group in (None, group):
                values[free.parameter.name] = free.parameter.to_natural(working)
        return values

    def values_by_group(self, point: Floats) -> list[dict[str, Any]]:
        return [self.values_in(point, group) for group in range(len(self.group_rows))]

    def values_by_row(self, point: Floats) -> Values:
        groups = self.values_by_group(point)
        return {
            name: np.array([values[name] for values in groups])[self.group_of_row] if self.is_separate(name) else value
            for name, value in groups[0].items()
        }

    # The rows

    @cached_property
    def row_count(self) -> int:
        return len(next(iter(self.rows.values())))

    @cached_property
    def n(self) -> int:
        """The number of observations, in which a row counts as often as it was drawn."""
        return self.row_count if self.counts is None else round(float(self.counts.sum()))

    @cached_property
    def group_rows(self) -> list[Any]:
        """An index to the rows of each group. With no groups there is one index, to all the rows."""
        if self.group_of_row is None:
            return [slice(None)]
        return [np.flatnonzero(self.group_of_row == group) for group in range(len(self.groups))]

    @property
    def least_squares(self) -> bool:
        """Whether maximum likelihood is least squares here, which it is not if any row is truncated."""
        return self.model.least_squares and not np.isfinite(self.rows.get("limit", np.inf)).any()

    def of_rows(self, which: Any, counts: Floats | None = None) -> "Problem":
        groups = None if self.group_of_row is None else self.group_of_row[which]
        if counts is None and self.counts is not None:
            counts = self.counts[which]
        return replace(self, rows=select_rows(self.rows, which), group_of_row=groups, counts=counts)

    def of_group(self, group: int) -> "Problem":
        """Return the problem that one group would have if it were the only one."""
        return replace(self.of_rows(self.group_rows[group]), fixed=self.fixed_in(group), groups=(), group_of_row=None)
