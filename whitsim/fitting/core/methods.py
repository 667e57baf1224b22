"""What the declaration of a fit adds to that of any method, and the options that several fits share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.methods import (
    CONFIDENCE,
    ColumnsByRole,
    Integer,
    Method,
    NameList,
    OneOf,
    ParameterValues,
    Role,
    kept_rows,
)
from whitsim.arrays import Flags
from whitsim.errors import InputError
from whitsim.fitting.core.units import GRAMS, MILLIMETRES, PER_YEAR, phrase_of
from whitsim.presentation.findings import Finding
from whitsim.progress import Progress

_SIMULATED = "These data are simulated. They are not observations of any fish."


@dataclass(frozen=True, kw_only=True, eq=False)
class FitMethod(Method):
    """A kind of fit to a table of fish. Its columns share their rows, which can be filtered."""

    menu_text: str
    """Its text in the Estimate menu, with & before the letter that chooses it."""
    title: str = field(init=False)
    rows_are_fish: bool = True
    """Whether each row is one fish, unless a column of counts is given."""
    simulate_sample: Callable[[], Sequence[DataColumn]] = tuple
    """Makes example columns, which are named so that their roles are guessed."""
    sample_options: Mapping[str, object] = field(default_factory=dict)
    """The options that suit the sample."""
    parameter_labels: Callable[[Mapping[str, Any]], Iterable[tuple[str, str]]] | None = None
    """Given the options that are choices, lists the name and label of each parameter that can be fixed."""
    leading: int = 3
    """How many of the options its form shows at first."""
    slow: bool = False
    slow_models: Sequence[str] = ()
    dividers: Sequence[str] = ()
    """The two options that are the ends of a range on the x axis of its first plot."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", self.menu_text.replace("&", ""))

    def run(
        self,
        columns: ColumnsByRole,
        options: Mapping[str, object] | None = None,
        progress: Progress | None = None,
        keep: Flags | None = None,
        cautions: Sequence[str] = (),
    ) -> Finding:
        """Fit as `Method.run` computes, and add to the figures what a later use of the estimates must know."""
        given = [column for chosen in columns.values() for column in chosen]
        _check_same_length(given)
        kept, of_filter = kept_rows(columns, keep)
        finding = self._compute(self._without_empty_columns(kept), options or {}, progress)

        is_simulated = any(column.simulated for column in given)
        of_source = [_SIMULATED] if is_simulated else []
        of_columns = [line for column in given for line in column.caution.splitlines()]
        warnings = list(dict.fromkeys([*of_source, *cautions, *of_filter, *of_columns, *finding.cautions]))
        figures = {**finding.figures, "simulated": is_simulated, "filtered": bool(of_filter), "warnings": warnings}
        return replace(finding, cautions=warnings, figures=figures)

    def _without_empty_columns(self, columns: ColumnsByRole) -> ColumnsByRole:
        """Treat an optional column of numbers as left out if it is empty, as size limits are in research samples."""
        kept = dict(columns)
        for role in self.roles:
            if role.name in kept and not (role.least or role.text):
                kept[role.name] = [each for each in kept[role.name] if each.problem or not np.isnan(each.values).all()]
        return kept

    def sample(self) -> list[DataColumn]:
        """Return the example columns, marked as simulated."""
        return [replace(column, simulated=True) for column in self.simulate_sample()]

    def guess_columns(self, columns: Sequence[DataColumn]) -> dict[str, list[DataColumn]]:
        """Find the columns whose names suggest each role. The surest matches come first, and a column has one role."""
        matches = [
            (rank, order, place)
            for order, role in enumerate(self.roles)
            for place, column in enumerate(columns)
            if (rank := _rank_of_match(role, column)) is not None
        ]
        chosen: dict[str, list[int]] = {role.name: [] for role in self.roles}
        for _, order, place in sorted(matches):
            role = self.roles[order]
            if len(chosen[role.name]) < role.most and not any(place in each for each in chosen.values()):
                chosen[role.name].append(place)
        return {name: [columns[place] for place in sorted(places)] for name, places in chosen.items()}

    def parameters(self, options: Mapping[str, object]) -> list[tuple[str, str]]:
        """List the name and label of each parameter that can be fixed, in the model that these options choose."""
        if self.parameter_labels is None:
            return []
        choices = {each.name: each.checked(options.get(each.name)) for each in self.options if each.choices}
        return list(self.parameter_labels(choices))

    def is_slow(self, options: Mapping[str, object]) -> bool:
        """Say whether it takes too long, with these options, to be run again at every change of the form."""
        has_slow_intervals = options.get("intervals") not in (None, "hessian")
        return self.slow or options.get("model") in self.slow_models or has_slow_intervals


def _check_same_length(columns: Sequence[DataColumn]) -> None:
    for column in columns:
        if len(column.values) != len(columns[0].values):
            counts = f"{len(columns[0].values):,} values and {column.name} has {len(column.values):,}"
            raise InputError(f"{columns[0].name} has {counts}; each needs one for every row")


def _rank_of_match(role: Role, column: DataColumn) -> int | None:
    """Rank how surely a column's name suggests a role, from 0 for the surest. None is no match."""
    name = phrase_of(column.name)
    if any(phrase_of(word) in name for word in role.unlike):
        return None
    rank = next((rank for rank, word in enumerate(role.words) if phrase_of(word) in name), None)
    if rank is not None and column.categories and not role.text:
        # A column with one mistyped number may still be the best guess, and choosing it shows the mistake.
        return rank + len(role.words)
    return rank


def unit_option(name: str, label: str, units: Iterable[str], automatic: str = "From the column’s name") -> OneOf:
    return OneOf(name, label, choices={unit: unit for unit in units}, automatic=automatic)


SEX_WORDS = ("sex", "gender")
AGE_UNIT = unit_option("age_unit", "Unit of age", PER_YEAR, automatic="As named, or years")
LENGTH_UNIT = unit_option("length_unit", "Unit of length", MILLIMETRES)
WEIGHT_UNIT = unit_option("weight_unit", "Unit of weight", GRAMS)
LENGTHS_ARE = OneOf(
    "lengths_are",
    "A class is named by its",
    choices={"middle": "Middle", "lower": "Lower edge", "upper": "Upper edge"},
    automatic="From the column’s name",
)
FIX = ParameterValues("fix", "Fix", automatic="Nothing", hint="Parameters to hold at a value, as t0=0, k=0.3.")
SHARED = NameList("shared", "Shared by groups", automatic="Nothing", hint="Parameters in common, as k, t0.")
SPREAD = OneOf(
    "spread",
    "Spread of groups",
    choices={"shared": "Shared", "separate": "Separate"},
    hint="Left automatic, it is shared in a least-squares fit with no size limit, and otherwise separate.",
)
SEED = Integer("seed", "Seed", 1, most=2**31 - 1, hint="It fixes the random numbers.")
RESAMPLES = Integer("resamples", "Resamples", 1000, least=50, most=100_000, hint="Of a bootstrap.")
_INTERVAL_METHODS = {"hessian": "From standard errors", "profile": "Profile likelihood", "bootstrap": "Bootstrap"}
INTERVALS = (OneOf("intervals", "Intervals", "hessian", choices=_INTERVAL_METHODS), CONFIDENCE, RESAMPLES, SEED)
