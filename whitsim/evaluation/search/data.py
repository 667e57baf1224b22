"""Turns what a user asks of a search into checked inputs: the problem, and the values or ranges to try."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from whitsim.errors import InputError, within
from whitsim.evaluation.metrics.catalogue import metric_named, metrics_of
from whitsim.evaluation.metrics.models import PerformanceMetric
from whitsim.evaluation.periods import Term, term_named, terms
from whitsim.evaluation.search.fields import RuleField, default_range, field_named, with_values
from whitsim.evaluation.search.parameters import PARAMETERS, SensitivityParameter, parameter_named
from whitsim.evaluation.search.values import DEFAULT_STEPS, MOST_POINTS, Values, ends_of, round_values, values_of
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy, make_plan

Grid = dict[RuleField, list[float]]
ParameterRanges = dict[SensitivityParameter, tuple[float, float]]
_NEEDS = {
    "recruits from eggs": "future years, recruitment_feedback or unfished recruits",
    "futures": "future years and replicates",
    "regions": "future years, replicates and more than one region",
    "effort": "a fleet whose effort is known",
    "movement": "fish that move",
}


@dataclass(frozen=True)
class SearchProblem:
    """What every search is about: a strategy in a fishery's futures, judged over one term and area."""

    fishery: Fishery
    """The fishery includes its future years."""
    strategy: Strategy
    replicates: int
    """This is 1 if there are no future years."""
    seed: int
    term: Term
    region: str = ""

    @classmethod
    def of(cls, project: Project, strategy: Strategy, term: str = "all", region: str = "") -> "SearchProblem":
        fishery = project.fishery
        years = term_named(terms(fishery, make_plan(fishery, strategy).first_step or 0), term)
        regions = fishery.cells.regions
        region = regions.names[regions.position(region, "region")] if region else ""
        replicates = project.horizon.replicates if project.horizon.is_uncertain else 1
        return cls(fishery, strategy, replicates, project.horizon.seed, years, region)

    @property
    def is_uncertain(self) -> bool:
        return self.replicates > 1

    def metric(self, name: str) -> PerformanceMetric:
        return metric_named(self.fishery, name, self.is_uncertain)

    def default_range(self, field: RuleField) -> tuple[float, float]:
        return default_range(self.fishery, self.strategy, field)

    def varied(self, values: Mapping[RuleField, float]) -> Strategy:
        """Return the strategy with these values, or raise an `InputError` that names them if it is not valid."""
        try:
            strategy = with_values(self.strategy, values)
            make_plan(self.fishery, strategy)
        except InputError as error:
            at = ", ".join(f"{field.name}={value:.10g}" for field, value in values.items())
            raise InputError(f"at {at} the strategy is not valid ({error})") from None
        return strategy


def grid_of(problem: SearchProblem, vary: Iterable[tuple[str, Values | None]]) -> Grid:
    """Read each field's name and values for a sweep. A field with no values is tried over its default range."""
    grid: Grid = {}
    for name, given in vary:
        field = field_named(problem.strategy, name)
        if any(map(field.overlaps, grid)):
            raise InputError(f"{name!r} sets a number that the other field sets too")
        with within(name):
            if given is None:
                grid[field] = round_values(*problem.default_range(field), DEFAULT_STEPS, field.is_whole)
            else:
                grid[field] = values_of(given, is_share=field.is_share, is_whole=field.is_whole)
    if len(grid) not in (1, 2):
        raise InputError(f"a sweep varies one field or two, not {len(grid)}")
    first, *second = map(len, grid.values())
    if second and first * second[0] > MOST_POINTS:
        raise InputError(f"{first:,} by {second[0]:,} values is more than the limit of {MOST_POINTS:,} points")
    return grid


def cheap_metrics(problem: SearchProblem, also: Sequence[PerformanceMetric] = ()) -> list[PerformanceMetric]:
    """List all the metrics that need no reference points, and any others that are asked for."""
    every = metrics_of(problem.fishery, problem.is_uncertain, problem.region)
    return list(dict.fromkeys([*(each for each in every if not each.is_slow), *also]))


def shown_metrics(problem: SearchProblem, names: Iterable[str]) -> list[PerformanceMetric]:
    """Return the metrics of these names. If none are named they are catch and, if fish spawn, eggs."""
    usual = ["catch", *(["eggs"] if problem.fishery.cells.spawning.any() else [])]
    return list(dict.fromkeys(map(problem.metric, list(names) or usual)))


def range_of(
    problem: SearchProblem, vary: Iterable[tuple[str, Values | None]]
) -> tuple[RuleField, tuple[float, float]]:
    """Read the one field to solve for and the ends of its values. With no values it has its default range."""
    if len(pairs := list(vary)) != 1:
        raise InputError(f"solving varies one field, not {len(pairs)}")
    name, given = pairs[0]
    field = field_named(problem.strategy, name)
    with within(name):
        return field, problem.default_range(field) if given is None else ends_of(given, is_share=field.is_share)


def parameter_ranges(
    problem: SearchProblem, chosen: Iterable[tuple[str, Values | None]] | None = None
) -> ParameterRanges:
    """Return the ranges of the chosen parameters, or of all that can matter here.

    A parameter that is given no range has its assumed one.
    """
    fishery, spans = problem.fishery, {}
    if chosen is None:
        return {each: each.span(fishery) for each in PARAMETERS if each.applies(fishery, problem.is_uncertain)}
    for name, given in chosen:
        parameter = parameter_named(name)
        if not parameter.applies(fishery, problem.is_uncertain):
            raise InputError(f"it plays no part without {_NEEDS[parameter.needs]}", name)
        if parameter in spans:
            raise InputError("it is given twice", name)
        with within(name):
            spans[parameter] = (
                parameter.span(fishery) if given is None else ends_of(given, is_share=parameter.how != "value")
            )
            for end in () if given is None else spans[parameter]:
                _check_parameter(parameter, problem, end)
    if not spans:
        raise InputError("no parameter is chosen")
    return spans


def _check_parameter(parameter: SensitivityParameter, problem: SearchProblem, value: float) -> None:
    try:
        parameter.put(problem.fishery.inputs, value)
    except InputError as error:
        raise InputError(f"at {parameter.format_with_unit(value)} the fishery is not valid ({error})") from None
