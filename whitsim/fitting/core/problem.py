"""A model with its data, and with each parameter fixed, shared or separate by group: a function of one vector."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError, unknown
from whitsim.fitting.core.model import Model, Parameter, Rows, Values, taken


@dataclass(frozen=True)
class Slot:
    """One number to estimate."""

    parameter: Parameter
    group: int | None
    """None if it is shared."""
    name: str
    """As "linf", or "linf[female]"."""


@dataclass(frozen=True, eq=False)
class Problem:
    model: Model
    rows: Rows
    fixed: Mapping[str, float] = field(default_factory=dict)
    """By name, or for one group as "linf[female]"."""
    groups: Sequence[str] = ()
    group_of_row: Ints | None = None
    separate: Collection[str] = ()
    """The parameters that differ by group."""
    counts: Floats | None = None
    """In a resample, how many times each row was drawn."""

    def check(self) -> None:
        known = {slot.name: slot.parameter for slot in replace(self, fixed={}).slots}
        known |= {each.name: each for each in self.model.parameters}
        for name, value in self.fixed.items():
            if name not in known:
                raise InputError(unknown("parameter", name, known), "fix")
            if known[name].scale is None and value <= 0:
                raise InputError(f"{name} must be above 0, not {value:g}", "fix")
            if known[name].scale is not None and not known[name].low <= value <= known[name].high:
                raise InputError(f"{name} must be from {known[name].low:g} to {known[name].high:g}", "fix")

    @property
    def least_squares(self) -> bool:
        return self.model.least_squares and not np.isfinite(self.rows.get("limit", np.inf)).any()

    @cached_property
    def size(self) -> int:
        return len(next(iter(self.rows.values())))

    @cached_property
    def n(self) -> int:
        return self.size if self.counts is None else round(float(self.counts.sum()))

    @cached_property
    def members(self) -> list[Any]:
        """The rows of each group, as an index."""
        if self.group_of_row is None:
            return [slice(None)]
        return [np.flatnonzero(self.group_of_row == group) for group in range(len(self.groups))]

    @cached_property
    def slots(self) -> list[Slot]:
        every = [
            Slot(each, group, self.name_of(each.name, group))
            for each in self.model.parameters
            if each.name not in self.fixed
            for group in (range(len(self.groups)) if self.is_separate(each.name) else [None])
        ]
        return [slot for slot in every if slot.name not in self.fixed]

    @cached_property
    def free(self) -> list[Parameter]:
        """Those that are estimated for some group."""
        return list(dict.fromkeys(slot.parameter for slot in self.slots))

    @property
    def mean_count(self) -> int:
        """Of the slots that describe the mean, and not the spread."""
        return sum(not slot.parameter.spread for slot in self.slots)

    @property
    def fixed_for_all(self) -> dict[str, float]:
        return {name: value for name, value in self.fixed.items() if "[" not in name}

    def is_separate(self, name: str) -> bool:
        return len(self.groups) > 1 and name in self.separate and name not in self.fixed

    def name_of(self, name: str, group: int | None) -> str:
        return f"{name}[{self.groups[group]}]" if group is not None and self.is_separate(name) else name

    def fixed_in(self, group: int) -> dict[str, float]:
        names = {each.name: self.name_of(each.name, group) for each in self.model.parameters}
        return {name: self.fixed[full] for name, full in names.items() if full in self.fixed}

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        low = [slot.parameter.inner(slot.parameter.low) for slot in self.slots]
        return np.array(low), np.array([slot.parameter.inner(slot.parameter.high) for slot in self.slots])

    def on_bound(self, point: Floats) -> Flags:
        """`point` is [slot], or [resample, slot]."""
        return (point <= self.bounds[0]) | (point >= self.bounds[1])

    def point_of(self, by_group: Sequence[Mapping[str, float]]) -> Floats:
        """From each group's values; a shared parameter takes their median."""
        point = []
        for slot in self.slots:
            chosen = by_group if slot.group is None else [by_group[slot.group]]
            point.append(slot.parameter.inner(sorted(each[slot.parameter.name] for each in chosen)[len(chosen) // 2]))
        return np.asarray(np.clip(np.array(point, dtype=float), *self.bounds))

    def values_in(self, point: Floats, group: int = 0) -> dict[str, Any]:
        values: dict[str, Any] = self.fixed_in(group)
        for slot, inner in zip(self.slots, point, strict=True):
            if slot.group in (None, group):
                values[slot.parameter.name] = slot.parameter.outer(inner)
        return values

    def values_by_group(self, point: Floats) -> list[dict[str, Any]]:
        return [self.values_in(point, group) for group in range(len(self.members))]

    def values_by_row(self, point: Floats) -> Values:
        each = self.values_by_group(point)
        return {
            name: np.array([values[name] for values in each])[self.group_of_row] if self.is_separate(name) else value
            for name, value in each[0].items()
        }

    def log_likelihood(self, point: Floats) -> float:
        """−inf where the values are impossible."""
        with np.errstate(all="ignore"):
            by_row = self.model.log_likelihood(self.values_by_row(point), self.rows)
            total = float(by_row.sum() if self.counts is None else (by_row * self.counts).sum())
        return total if math.isfinite(total) else -math.inf

    def derivatives(self, point: Floats, group_weights: Sequence[float] = ()) -> tuple[Floats, Floats]:
        """The gradient and the information. `group_weights` scale each group's information."""
        gradient, information = np.zeros(len(point)), np.zeros((len(point), len(point)))
        if not self.free:
            return gradient, information
        with np.errstate(all="ignore"):
            scores, roots = self.model.slopes_at(self.values_by_row(point), self.rows, self.free)
            if self.counts is not None:
                scores, roots = scores * self.counts, roots * np.sqrt(self.counts)
            for group, members in enumerate(self.members):
                places = np.array([i for i, slot in enumerate(self.slots) if slot.group in (None, group)], dtype=int)
                which = np.array([self.free.index(self.slots[place].parameter) for place in places], dtype=int)
                gradient[places] += scores[:, members].sum(axis=1)[which]
                own = roots[:, :, members]
                block = np.einsum("kpr,kqr->pq", own, own) * (group_weights[group] if group_weights else 1)
                information[places[:, None], places] += block[which[:, None], which]
        return gradient, information

    def of_rows(self, which: Any, counts: Floats | None = None) -> "Problem":
        groups = None if self.group_of_row is None else self.group_of_row[which]
        if counts is None and self.counts is not None:
            counts = self.counts[which]
        return replace(self, rows=taken(self.rows, which), group_of_row=groups, counts=counts)

    def of_group(self, group: int) -> "Problem":
        """As if it were the only one."""
        return replace(self.of_rows(self.members[group]), fixed=self.fixed_in(group), groups=(), group_of_row=None)
