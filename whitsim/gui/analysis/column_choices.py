"""The columns that an analysis's form offers for each role, and those that it starts with."""

from collections.abc import Sequence
from dataclasses import dataclass

from whitsim.analysis.core.methods import Method, Role
from whitsim.analysis.methods import (
    ANOVA,
    CORRELATE,
    CROSSCORRELATION,
    CURVE_FITTING,
    DECOMPOSE,
    DESCRIBE,
    LOGBOOK_TRENDS,
    PAIRED,
    REGRESS,
    TTEST,
)
from whitsim.analysis.project.data import DERIVED, scope_keys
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
class StandardSeries:
    """A variable of the strategy that is shown, in the cells that are selected, whichever they are at the time."""

    variable: str
    of_baseline: bool = False
    region: str = ""
    """A region to take in place of the selected cells."""


@dataclass(frozen=True)
class NamedColumn:
    """A selection that the project keeps, or a column of the table that is being fitted."""

    name: str


ColumnChoice = StandardSeries | NamedColumn | Derived

ColumnChoices = dict[str, dict[ColumnChoice, str]]
"""The choices under each heading of a list, each with its text."""

_COMPARISONS = (TTEST, PAIRED)

MONTHLY = (ANOVA, DECOMPOSE)
"""The analyses that start on monthly series."""


def choices_for(project: Project, analysis: Method, role: Role) -> ColumnChoices:
    """List the columns that could play a role."""
    fishery = project.fishery
    labels = {name: each.label_in(fishery) for name, each in variables_offered(fishery, project.indicators).items()}
    kept: dict[ColumnChoice, str] = {
        NamedColumn(each.name): each.name
        for each in project.selections
        if role.text or not (isinstance(each, OwnColumn) and each.categories and not each.caution)
    }
    if analysis is LOGBOOK_TRENDS:
        return {"Your selections": kept}
    groups = role.is_grouping
    choices: ColumnChoices = {
        "When and where": {
            kind: name for kind, name in DERIVED.items() if groups or (kind, role.name) == ("time", "x")
        },
        "Your selections": kept,
        "The strategy shown": {StandardSeries(name): label for name, label in labels.items()},
    }
    if not groups:
        choices["The baseline"] = {
            StandardSeries(name, of_baseline=True): f"{label} under {BASELINE.name}" for name, label in labels.items()
        }
    if analysis in _COMPARISONS and not groups:
        regions = project.fishery.cells.regions.names
        choices["Each region"] = {
            StandardSeries(CATCH.name, region=name): f"{CATCH.label} in {name}" for name in regions
        }
    if analysis is CROSSCORRELATION:
        del choices["When and where"]
    return {heading: each for heading, each in choices.items() if each}


def first_choices(project: Project, analysis: Method) -> dict[str, list[ColumnChoice]]:
    """Choose for each role something that is worth seeing before the user has chosen anything."""
    catch, biomass = StandardSeries(CATCH.name), StandardSeries(biomass_variable(project.fishery).name)
    regions = project.fishery.cells.regions.names
    if analysis in _COMPARISONS:
        if project.current.rules or len(regions) < 2:
            return {"y": [catch, StandardSeries(CATCH.name, of_baseline=True)]}
        return {"y": [StandardSeries(CATCH.name, region=name) for name in regions[:2]]}
    standard: list[ColumnChoice] = [StandardSeries(EGGS.name), StandardSeries(EXPLOITATION_RATE.name), biomass, catch]
    firsts: dict[Method, dict[str, list[ColumnChoice]]] = {
        DESCRIBE: {"y": standard},
        CORRELATE: {"y": standard},
        ANOVA: {"y": [catch], "by": ["month"]},
        REGRESS: {
            "y": [catch],
            "x": [StandardSeries((EFFORT if has_values(EFFORT, project.fishery) else EXPLOITATION_RATE).name)],
        },
        CROSSCORRELATION: {"x": [biomass], "y": [catch]},
        CURVE_FITTING: {"y": [catch], "x": ["time"]},
        LOGBOOK_TRENDS: {},
    }
    return firsts.get(analysis, {"y": [catch]})


def choices_among(columns: Sequence[Selection], analysis: Method) -> dict[str, list[ColumnChoice]]:
    """Give each role the columns of a new table whose names suggest it, or that are the only ones it could take."""
    names = [each.name for each in columns]
    if analysis is LOGBOOK_TRENDS:
        named = columns_for_trends(names)
        return {role.name: [NamedColumn(named[role.name])] if role.name in named else [] for role in analysis.roles}
    texts = [each.name for each in columns if isinstance(each, OwnColumn) and each.categories]
    dating = [name for name in names if folded(name).split()[0] in ("year", "month", "date")]
    numbers = [name for name in names if name not in texts + dating]
    chosen: dict[str, list[ColumnChoice]] = {}
    for role in analysis.roles:
        if role.is_grouping:
            pool = texts or (list(dating) if role.least else [])
        else:
            pool = numbers or (list(texts) if role.text else [])
        taken = list(pool) if len(pool) <= (role.most if role.name == "y" else 1) else []
        chosen[role.name] = [NamedColumn(name) for name in taken]
        pool[:] = [name for name in pool if name not in taken]
    return chosen


def picks_of(project: Project, ticked: Flags, by: Period, chosen: dict[str, list[ColumnChoice]]) -> list[Pick]:
    """Turn the choices into a recipe's picks. A standard series is pinned to the strategy and cells that are shown."""
    fishery, variables = project.fishery, variables_with(project.indicators)
    mixed = any(
        isinstance(each, StandardSeries) and each.of_baseline for choices in chosen.values() for each in choices
    )

    def pick(role: str, choice: ColumnChoice) -> Pick:
        if isinstance(choice, NamedColumn):
            return Pick(role=role, selection=choice.name)
        if not isinstance(choice, StandardSeries):
            return Pick(role=role, derived=choice)
        strategy = BASELINE if choice.of_baseline else project.current
        label = variables[choice.variable].label_in(fishery) if choice.variable in variables else choice.variable
        name = f"{label} in {choice.region}" if choice.region else label
        if mixed:
            name += f" under {strategy.name}"
        place = {"fishery": fishery.name, "regions": [choice.region]} if choice.region else scope_keys(fishery, ticked)
        keys = {"name": name, "variable": choice.variable, "strategy": strategy.name, "by": by}
        return Pick(role=role, series=validated(Simulated, place | keys))

    return [pick(role, choice) for role, choices in chosen.items() for choice in choices]
