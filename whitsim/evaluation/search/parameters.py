"""The fishery's parameters that a sensitivity analysis moves, each with its assumed range."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, TypeVar

from whitsim.errors import InputError, unknown
from whitsim.model.building import build_fishery
from whitsim.model.fishery import Fishery
from whitsim.model.horizon import projected
from whitsim.model.inputs import Inputs, MovementRow
from whitsim.model.names import folded
from whitsim.model.variables import recruits_follow_spawning
from whitsim.presentation.formatting import format_exact
from whitsim.records import Record, validated

Row = TypeVar("Row", bound=Record)
GEAR_REACH = 0.8
"""A fleet with no `smallest_mm` is taken to catch fish from this share of the lowest size limit."""


@dataclass(frozen=True)
class SensitivityParameter:
    name: str
    label: str
    how: Literal["value", "factor", "added"]
    """A setting takes the value itself. Every row of a table is multiplied by it, or has it added."""
    span: Callable[[Fishery], tuple[float, float]]
    put: Callable[[Inputs, float], Inputs]
    needs: Literal["", "recruits from eggs", "futures", "regions", "movement", "effort"] = ""

    def base_value(self, fishery: Fishery) -> float:
        """Return the value that changes nothing."""
        return float(getattr(fishery.settings, self.name)) if self.how == "value" else float(self.how == "factor")

    def format_with_unit(self, value: float) -> str:
        if self.how == "added":
            return f"{'−' if value < 0 else '+'}{format_exact(round(100 * abs(value), 8))}%"
        return f"×{format_exact(value)}" if self.how == "factor" else format_exact(value)

    def range_in_words(self, span: tuple[float, float]) -> str:
        return " to ".join(map(self.format_with_unit, span))

    def applies(self, fishery: Fishery, is_uncertain: bool) -> bool:
        return {
            "": True,
            "recruits from eggs": bool(fishery.future_years) or recruits_follow_spawning(fishery),
            "futures": is_uncertain,
            "regions": is_uncertain and len(fishery.cells.regions) > 1,
            "effort": bool(fishery.fleets.has_effort.any()),
            "movement": any(map(_leaves, fishery.inputs.movement)),
        }[self.needs]


def _with(row: Row, **values: float) -> Row:
    return validated(type(row), row.as_written() | values)


def _setting(
    name: str,
    label: str,
    span: Callable[[float], tuple[float, float]],
    needs: Literal["", "recruits from eggs", "futures", "regions"] = "",
) -> SensitivityParameter:
    def ends(fishery: Fishery) -> tuple[float, float]:
        low, high = span(getattr(fishery.settings, name))
        return round(low, 6), round(high, 6)

    def put(inputs: Inputs, value: float) -> Inputs:
        return replace(inputs, settings=_with(inputs.settings, **{name: value}))

    return SensitivityParameter(name, label, "value", ends, put, needs)


def _column(name: str, label: str, table: str, key: str, share: float) -> SensitivityParameter:
    def put(inputs: Inputs, factor: float) -> Inputs:
        rows = tuple(_with(row, **{key: factor * getattr(row, key)}) for row in inputs.rows(table))
        return replace(inputs, **{table: rows})  # type: ignore[arg-type]

    return SensitivityParameter(name, label, "factor", lambda _: (1 - share, 1 + share), put)


def _recruitment(inputs: Inputs, factor: float) -> Inputs:
    """Scale both the listed cohorts and the unfished recruits, from which the other cohorts come."""
    cohorts = (_with(row, recruits=factor * row.recruits) if row.recruits else row for row in inputs.recruitment)
    cells = (
        _with(row, unfished_recruits=factor * row.unfished_recruits) if row.unfished_recruits else row
        for row in inputs.cells
    )
    return replace(inputs, recruitment=tuple(cohorts), cells=tuple(cells))


def _creep(inputs: Inputs, added: float) -> Inputs:
    return replace(inputs, fleets=tuple(_with(row, creep=(row.creep or 0) + added) for row in inputs.fleets))


def _release_mortality(inputs: Inputs, added: float) -> Inputs:
    if abs(added) > 1:
        raise InputError("it is a share, so add no more than 100%")
    reach, rows = GEAR_REACH * min((row.mm for row in inputs.size_limits), default=0), []
    for row in inputs.fleets:
        # A fleet whose releases die already keeps its own length, even where that is none.
        smallest = reach if row.smallest_mm is None and not row.release_mortality else row.smallest_mm or 0
        dying = min(max((row.release_mortality or 0) + added, 0), 1)
        rows.append(_with(row, release_mortality=dying, smallest_mm=smallest))
    return replace(inputs, fleets=tuple(rows))


def _leaves(row: MovementRow) -> bool:
    return row.share > 0 and folded(row.from_cell) != folded(row.to_cell)


def _movement(inputs: Inputs, factor: float) -> Inputs:
    """The share of fish that leave each cell is multiplied, up to all of them."""
    groups, rows = defaultdict(list), []
    for row in inputs.movement:
        groups[row.age, folded(row.from_cell), row.from_year].append(row)
    for group in groups.values():
        leaving = list(filter(_leaves, group))
        away = sum(row.share for row in leaving)
        now = min(factor * away / sum(row.share for row in group), 1)
        rows += [_with(row, share=now * (row.share / away)) for row in leaving]
        rows.append(group[0].model_copy(update={"to_cell": group[0].from_cell, "share": 1 - now}))
    return replace(inputs, movement=tuple(rows))


PARAMETERS = (
    _setting("natural_mortality", "Natural mortality", lambda own: (max(0.8 * own, 0.01), 1.2 * own)),
    _setting(
        "steepness",
        "Steepness",
        lambda own: (max(own - 0.15, (own + 0.2) / 2), min(own + 0.15, 1)),
        "recruits from eggs",
    ),
    SensitivityParameter("recruitment", "Recruitment level", "factor", lambda _: (0.8, 1.2), _recruitment),
    _setting("recruitment_sd", "Recruitment spread", lambda own: (own / 2, min(1.5 * own or 0.3, 2)), "futures"),
    _setting(
        "recruitment_autocorrelation",
        "Recruitment autocorrelation",
        lambda own: (max(own - 0.3, -0.99), min(own + 0.3, 0.99)),
        "futures",
    ),
    _setting(
        "regional_correlation", "Regional correlation", lambda own: (max(own - 0.3, 0), min(own + 0.3, 1)), "regions"
    ),
    replace(_column("catchability", "Catchability", "fleets", "catchability", 0.2), needs="effort"),
    SensitivityParameter("creep", "Catchability creep", "added", lambda _: (-0.01, 0.01), _creep),
    _setting("abundance_exponent", "Abundance exponent", lambda own: (0.8 * own, min(1.2 * own, 5))),
    _column("linf", "Asymptotic length", "growth", "linf", 0.05),
    _column("k", "Growth rate", "growth", "k", 0.1),
    SensitivityParameter(
        "release_mortality",
        "Release mortality",
        "added",
        lambda fishery: (-0.1 if fishery.fleets.kill_releases else 0, 0.1),
        _release_mortality,
    ),
    SensitivityParameter("movement", "Movement between cells", "factor", lambda _: (0.8, 1.2), _movement, "movement"),
)


def parameter_named(name: str) -> SensitivityParameter:
    known = {each.name: each for each in PARAMETERS}
    if (key := folded(name).replace(" ", "_").replace("-", "_")) not in known:
        raise InputError(unknown("parameter", name, known))
    return known[key]


def with_parameter(fishery: Fishery, name: str, value: float) -> Fishery:
    """Return the fishery with one parameter changed from the first recorded month on, and nothing refitted."""
    return projected(build_fishery(parameter_named(name).put(fishery.inputs, value)), fishery.future_years)
