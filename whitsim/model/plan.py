"""What a strategy comes to in one fishery: the limits, effort and quotas that the engine runs."""

from dataclasses import dataclass, field

from whitsim.arrays import Flags, Floats
from whitsim.model.fishery import Fishery, KnownCatches


@dataclass(frozen=True, eq=False)
class PlannedQuota:
    """One quota (TAC), as the engine enforces it."""

    rule_number: int
    scope: Flags
    """[step, cell, fleet]; false throughout a year that has no quota."""
    tonnes: Floats
    """[fishing year]; infinite in a year that has no quota."""
    spread: bool
    max_factor: float


@dataclass(frozen=True, eq=False)
class PlannedBagLimit:
    """One bag limit. Where two cover the same fishing, the later in the plan holds."""

    scope: Flags
    """[step, cell, fleet]"""
    fish: int
    dispersion: float
    trips: float
    """In one unit of effort."""


@dataclass(frozen=True, eq=False)
class PlannedHarvestRule:
    """One harvest control rule: what it looks at, and what it sets."""

    rule_number: int
    scope: Flags
    """[step, cell, fleet]"""
    years: Flags
    """[fishing year]"""
    quota: PlannedQuota | None
    """The quota whose tonnes it sets; None if it sets effort."""
    indicator: str
    cells: Flags
    fleet: Flags | None
    """Whose catch rate it looks at [fleet]."""
    reference_years: range
    """Counted from the run's first."""
    levels: tuple[float, float]
    """The indicator's limit and trigger, as shares of its reference."""
    settings: tuple[float, float]
    """At and below the limit, and at and above the trigger."""
    most_change: float
    """In a year, in the unit of the settings."""
    season: Flags
    """Its scope in a year that its dates do not cut short [month of the fishing year, cell, fleet]."""


@dataclass(eq=False)
class Plan:
    """Starts as the unchanged fishery; each kind of rule then works on it in turn."""

    fishery: Fishery
    size_limits: Floats
    """In mm [step, cell]."""
    effort: Floats
    """Before quotas [step, cell, fleet]."""
    quotas: list[PlannedQuota] = field(default_factory=list)
    maximum_lengths: Floats | None = None
    """In mm, and infinite where there is none [step, cell, fleet]."""
    bags: list[PlannedBagLimit] = field(default_factory=list)
    harvest_rules: list[PlannedHarvestRule] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    first_step: int | None = None
    """The first step that any rule covers."""
    known_catches: KnownCatches | None = None
    """If given, the effort in their scope is only a pattern, which the engine scales to land them."""


def landing_plan(fishery: Fishery) -> Plan:
    """The recorded years with no strategy, in which the engine finds the effort that lands any known catches."""
    known = fishery.known_catches
    return Plan(fishery, fishery.size_limits, known.pattern if known else fishery.effort, known_catches=known)
