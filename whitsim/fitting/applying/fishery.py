"""A fishery's inputs with an estimate in them, and with its origin stated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from whitsim.errors import InputError
from whitsim.fitting.applying.data import AGE_COUNTS, DataUnits, converted, guessed_ages
from whitsim.fitting.applying.destinations import Destination, destinations_for, named_destinations
from whitsim.model.building.stock import growth_by_region_and_sex
from whitsim.model.editing.biology import uses_egg_lines
from whitsim.model.editing.rows import changed, with_settings
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs, ProvenanceRow, TableError
from whitsim.model.names import folded
from whitsim.model.provenance import fingerprint
from whitsim.model.variables import spawns_by_weight
from whitsim.presentation.findings import Figures
from whitsim.presentation.formatting import round_significant
from whitsim.presentation.wording import listed

SUBJECTS = {
    "growth": "length at age",
    "weight": "weight at length",
    "eggs": "egg line",
    "mortality": "natural mortality",
}
_INPUTS = {"growth": "growth", "weight": "growth", "eggs": "cells", "mortality": "natural_mortality"}
_KEPT = "unless replaced below"


def estimates_of(figures: Mapping[str, Any]) -> list[Figures]:
    """Return the estimates that a fit's figures hold for a fishery. If none can be used, the error says why."""
    estimates: list[Figures] = list(figures.get("use") or ())
    if figures.get("converged") is False:
        reason = estimates[0]["reason"] if estimates else None
        raise InputError(reason or "the fit has not converged, so its values are not estimates")
    if not estimates and "z" in {name.partition("[")[0] for name in figures.get("parameters", ())}:
        raise InputError(
            "Z is total mortality, fishing included, and the fishery takes natural mortality M alone; "
            "estimate M from growth, from the oldest age, or from Z against effort"
        )
    if not estimates:
        raise InputError("this result has no growth curve, weight, egg line or natural mortality for a fishery")
    if not any(estimate["values"] for estimate in estimates):
        raise InputError(estimates[0]["reason"])
    return estimates


@dataclass(frozen=True)
class EstimateUse:
    """Which of a fit's estimates goes where in a fishery."""

    estimates: Sequence[Figures]
    places: Mapping[Destination, int]
    reading: DataUnits
    source: str
    """What was fitted, and to what."""
    simulated: bool = False
    filter_unheeded: bool = False
    """Whether a filter chose the fish that were fitted, and had no say in the places."""
    narrowed: bool = False
    """Whether a command or script asked for only one group, sex or region, and so knows that the rest is not used."""
    model: str = ""
    """The one that won, where several were compared."""

    @property
    def kind(self) -> str:
        return str(self.estimates[0]["kind"])

    @property
    def subject(self) -> str:
        return SUBJECTS[self.kind]

    @property
    def reading_in_words(self) -> str:
        estimate = self.chosen[0]
        units = [f"{what} in {self.reading.unit(estimate, what)}" for what in estimate["units"]]
        ages = f" Ages: {AGE_COUNTS[self.reading.ages]}." if self.kind == "growth" else ""
        return f"Read with {listed(units)}.{ages}" if units else ""

    @property
    def chosen(self) -> list[Figures]:
        return [self.estimates[at] for at in sorted(set(self.places.values()))]


def apply_estimates(use: EstimateUse, fishery: Fishery) -> Inputs:
    if use.kind == "eggs" and not uses_egg_lines(fishery.inputs):
        counted = "spawning biomass" if spawns_by_weight(fishery) else "eggs by its own curve or schedule of fecundity"
        raise InputError(f"this fishery counts {counted}, so an egg line would not be used; see its parameters")
    if not destinations_for(fishery, use.kind):
        raise InputError("no fish spawn in this fishery; first give a cell an egg line, among the parameters")
    if not use.places:
        raise InputError(f"choose where in the fishery the {use.subject} goes")
    inputs, name = fishery.inputs, _INPUTS[use.kind]
    values = {
        place: _rounded(converted(use.estimates[at], use.reading, fishery.settings.birth_month))
        for place, at in use.places.items()
    }
    if use.kind == "mortality":
        return _with_origin(use, fishery, with_settings(inputs, **next(iter(values.values()))))
    rows: Any = list(inputs.rows(name))
    for place, each in values.items():
        rows[place.row] = changed(rows[place.row], place.name, **each)
    if name == "cells":
        return _with_origin(use, fishery, replace(inputs, cells=tuple(rows)))
    try:
        growth_by_region_and_sex(tuple(rows), fishery.cells, fishery.ages)
    except TableError as error:
        name = next(each.name for each in values if each.row == error.index)
        cause = f"this cannot drive the slices of {name}, which start at {fishery.settings.recruit_age} months"
        raise InputError(f"{cause}: {error.cause.partition(';')[0]}") from None
    return _with_origin(use, fishery, replace(inputs, growth=tuple(rows)))


def _rounded(values: Figures) -> Figures:
    """Round to far more figures than any fit can tell, but few enough to read."""
    return {name: each if isinstance(each, str) else round_significant(each, 7) for name, each in values.items()}


def _is_superseded(old: str, new: str, is_everywhere: bool) -> bool:
    return old.startswith(new) if is_everywhere else old in (new, f"{new}, {_KEPT}")


def _with_origin(use: EstimateUse, fishery: Fishery, after: Inputs) -> Inputs:
    """An origin is stated for a whole table, so those that were true of it before are carried over, and qualified."""
    name, is_everywhere = _INPUTS[use.kind], len(use.places) == len(destinations_for(fishery, use.kind))
    was, now = fingerprint(fishery.inputs, name), fingerprint(after, name)
    part = use.subject if is_everywhere else f"{use.subject} of {listed([each.name for each in use.places], 100)}"
    rows = []
    for row in after.provenance:
        if folded(row.input) != name:
            rows.append(row)
        elif use.kind == "mortality" or _is_superseded(row.part or "", part, is_everywhere):
            continue
        elif folded(row.fingerprint or was) != was:
            rows.append(row)
        else:
            is_apart = any((row.part or "").startswith(each) for each in SUBJECTS.values() if each != use.subject)
            kept = row.part if is_apart or _KEPT in (row.part or "") else f"{row.part or 'all'}, {_KEPT}"
            rows.append(row.model_copy(update={"part": kept, "fingerprint": now}))
    groups = [estimate["group"] for estimate in use.chosen if estimate["group"]]
    source = use.source + f"; used: {listed(groups)}" * bool(groups)
    source += f". {use.reading_in_words}" + " The data were simulated." * use.simulated
    origin = ProvenanceRow(
        input=name,
        part=None if use.kind == "mortality" else part,
        status="invented" if use.simulated else "estimated",
        source=source,
        fingerprint=now,
    )
    following = next((at for at, row in enumerate(reversed(after.provenance)) if folded(row.input) == name), 0)
    last = len(rows) - following
    return replace(after, provenance=(*rows[:last], origin, *rows[last:]))


def named_use(
    figures: Mapping[str, Any],
    fishery: Fishery,
    source: str,
    group: str | None,
    regions: Sequence[str],
    sex: str | None,
    units: Mapping[str, str | None],
    ages: str | None,
) -> EstimateUse:
    """Describe a use that a command or script asks for. No unit is guessed, since nobody is there to check it."""
    estimates = estimates_of(figures)
    idle = [f"{what}_unit" for what, unit in units.items() if unit and what not in estimates[0]["units"]]
    if ages and estimates[0]["kind"] != "growth":
        idle.append("ages")
    if idle:
        raise InputError("this does not apply to this kind of fit; leave it out", idle[0])
    places = named_destinations(estimates, fishery.recorded, group, regions, sex)
    reading = DataUnits(units, ages.casefold() if ages else guessed_ages(estimates))
    is_filtered = bool(figures.get("filtered"))
    return EstimateUse(
        estimates,
        places,
        reading,
        source.removesuffix("."),
        bool(figures.get("simulated")),
        is_filtered and not sex,
        narrowed=bool(group or sex or regions),
        model=figures.get("best") or "",
    )
