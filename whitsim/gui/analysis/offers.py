"""The columns that an analysis's form offers, and those that it starts with."""

from collections.abc import Sequence
from dataclasses import dataclass

from whitsim.analysis.core.declaring import Declaration, Role
from whitsim.analysis.project.picked import DERIVED
from whitsim.analysis.project.selected import scope_keys
from whitsim.arrays import Flags
from whitsim.files.observations.logbook_columns import columns_for_trends
from whitsim.model.indicators import variables_offered, variables_with
from whitsim.model.names import folded
from whitsim.model.project import Project
from whitsim.model.selections import Derived, OwnColumn, Pick, Selection, Simulated
from whitsim.model.strategy import BASELINE
from whitsim.model.variables import (
    CATCH,
    EFFORT,
    EGGS,
    EXPLOITATION_RATE,
    Period,
    biomass_variable,
    has_values,
)
from whitsim.records import validated


@dataclass(frozen=True)
class Standard:
    """A variable of the strategy that is shown, in the cells that are selected, whichever they are at the time."""

    variable: str
    of_baseline: bool = False
    region: str = ""
    """In place of the selected cells."""


@dataclass(frozen=True)
class Kept:
    name: str


Offer = Standard | Kept | Derived
Offers = dict[str, dict[Offer, str]]
"""Under each heading, each with its text."""

_COMPARISONS = ("ttest", "paired")
MONTHLY = ("anova", "decompose")
"""The analyses that start on monthly series."""


def offers_for(project: Project, analysis: Declaration, role: Role) -> Offers:
    fishery = project.fishery
    labels = {name: each.label_in(fishery) for name, each in variables_offered(fishery, project.indicators).items()}
    kept: dict[Offer, str] = {
        Kept(each.name): each.name
        for each in project.selections
        if role.text or not (isinstance(each, OwnColumn) and each.categories and not each.caution)
    }
    if analysis.name == "trends":
        return {"Your selections": kept}
    groups = role.text and role.name != "y"
    offers: Offers = {
        "When and where": {
            kind: name for kind, name in DERIVED.items() if groups or (kind, role.name) == ("time", "x")
        },
        "Your selections": kept,
        "The strategy shown": {Standard(name): label for name, label in labels.items()},
    }
    if not groups:
        offers["The baseline"] = {
            Standard(name, of_baseline=True): f"{label} under {BASELINE.name}" for name, label in labels.items()
        }
    if analysis.name in _COMPARISONS and not groups:
        regions = project.fishery.cells.regions.names
        offers["Each region"] = {Standard(CATCH.name, region=name): f"{CATCH.label} in {name}" for name in regions}
    if analysis.name == "crosscorrelation":
        del offers["When and where"]
    return {heading: each for heading, each in offers.items() if each}


def first_offers(project: Project, analysis: Declaration) -> dict[str, list[Offer]]:
    """By role: what is worth seeing before anything has been chosen."""
    catch, biomass = Standard(CATCH.name), Standard(biomass_variable(project.fishery).name)
    regions = project.fishery.cells.regions.names
    if analysis.name in _COMPARISONS:
        if project.current.rules or len(regions) < 2:
            return {"y": [catch, Standard(CATCH.name, of_baseline=True)]}
        return {"y": [Standard(CATCH.name, region=name) for name in regions[:2]]}
    standard: list[Offer] = [Standard(EGGS.name), Standard(EXPLOITATION_RATE.name), biomass, catch]
    firsts: dict[str, dict[str, list[Offer]]] = {
        "describe": {"y": standard},
        "correlate": {"y": standard},
        "anova": {"y": [catch], "by": ["month"]},
        "regress": {
            "y": [catch],
            "x": [Standard((EFFORT if has_values(EFFORT, project.fishery) else EXPLOITATION_RATE).name)],
        },
        "crosscorrelation": {"x": [biomass], "y": [catch]},
        "curves": {"y": [catch], "x": ["time"]},
        "trends": {},
    }
    return firsts.get(analysis.name, {"y": [catch]})


def offers_among(columns: Sequence[Selection], analysis: Declaration) -> dict[str, list[Offer]]:
    """By role, the columns of a new table: those that their names suggest, or that leave nothing to choose."""
    names = [each.name for each in columns]
    if analysis.name == "trends":
        named = columns_for_trends(names)
        return {role.name: [Kept(named[role.name])] if role.name in named else [] for role in analysis.roles}
    texts = [each.name for each in columns if isinstance(each, OwnColumn) and each.categories]
    dating = [name for name in names if folded(name).split()[0] in ("year", "month", "date")]
    numbers = [name for name in names if name not in texts + dating]
    chosen: dict[str, list[Offer]] = {}
    for role in analysis.roles:
        groups = role.text and role.name != "y"
        pool = (texts or dating * (role.least > 0)) if groups else numbers or texts * role.text
        taken = list(pool) if len(pool) <= (role.most if role.name == "y" else 1) else []
        chosen[role.name] = [Kept(name) for name in taken]
        pool[:] = [name for name in pool if name not in taken]
    return chosen


def picks_of(project: Project, ticked: Flags, by: Period, chosen: dict[str, list[Offer]]) -> list[Pick]:
    """A standard series becomes one of the strategy and cells that it is of now."""
    fishery, variables = project.fishery, variables_with(project.indicators)
    mixed = any(isinstance(each, Standard) and each.of_baseline for offers in chosen.values() for each in offers)

    def pick(role: str, offer: Offer) -> Pick:
        if isinstance(offer, Kept):
            return Pick(role=role, selection=offer.name)
        if not isinstance(offer, Standard):
            return Pick(role=role, derived=offer)
        strategy = BASELINE if offer.of_baseline else project.current
        label = variables[offer.variable].label_in(fishery) if offer.variable in variables else offer.variable
        name = label + f" in {offer.region}" * bool(offer.region) + f" under {strategy.name}" * mixed
        place = {"fishery": fishery.name, "regions": [offer.region]} if offer.region else scope_keys(fishery, ticked)
        keys = {"name": name, "variable": offer.variable, "strategy": strategy.name, "by": by}
        return Pick(role=role, series=validated(Simulated, place | keys))

    return [pick(role, offer) for role, offers in chosen.items() for offer in offers]
