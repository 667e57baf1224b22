"""What an assessment is given: its options, the observations that it can use, and the areas that it reports on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Literal, NamedTuple, get_args

import numpy as np
from pydantic import Field

from whitsim.arrays import Flags, Floats, Ints, ratio
from whitsim.errors import InputError, unknown
from whitsim.fitting.assessment.compositions import CompositionSeries, composition_series
from whitsim.fitting.assessment.indices import IndexSeries, index_series
from whitsim.fitting.assessment.scopes import ObservedScope
from whitsim.model.calendar import month_in_words
from whitsim.model.engine.harvest import nominal_f
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import CellId, Estimable, OneOrMore
from whitsim.model.provenance import has_simulated_observations
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import counted, naming
from whitsim.records import Amount, AnyCase, Positive, Record, Whole, validated

EstimateChoice = Literal[Estimable, "selectivity"]
A_SINGLE_YEAR = (
    "a single year of data cannot tell the size of a stock, which shows in how it changes as it is fished; "
    "add more years"
)


class Route(Record):
    """A share of the movement table. The other shares from its cell keep their proportions."""

    age: Annotated[Whole, Field(ge=0)]
    from_cell: CellId
    to_cell: CellId


class AssessmentOptions(Record):
    """What an assessment estimates, and how it weighs its data."""

    estimate: OneOrMore[Annotated[EstimateChoice, AnyCase]] | None = None
    """None leaves the choice to `choices.usual_estimates`."""
    routes: tuple[Route, ...] = ()
    catch_weight: Positive = 1.0
    age_weight: Amount = 0.5
    sex_weight: Amount = 1.5
    catch_errors: Annotated[Literal["normal", "lognormal"], AnyCase] = "normal"
    """Normal errors have one spread for each cell and fleet, as in the report; lognormal ones grow with the catch."""
    start: Annotated[Literal["data", "fishery"], AnyCase] = "data"
    """Where the estimated parameters' starting values come from."""
    recruitment_spread: Annotated[Positive, Field(ge=0.01, le=10)] = 1.0
    """The standard deviation of the penalty that holds each log cohort to its cell's mean."""
    most_rounds: Annotated[Whole, Field(ge=1, le=1000)] = 60


def options_of(
    estimate: str | Iterable[str] | None, routes: Iterable[str | Sequence[object]], **others: object
) -> AssessmentOptions:
    """Check the options as a user typed them: names with commas between, and routes as "33:1:14" or (33, 1, 14)."""
    if estimate is not None:
        texts = [estimate] if isinstance(estimate, str) else estimate
        names = [name.strip().lower().replace("-", "_") for text in texts for name in str(text).split(",")]
        if strays := [name for name in names if name not in get_args(EstimateChoice)]:
            raise InputError(unknown("name", strays[0], get_args(EstimateChoice)), "estimate")
        if not names:
            raise InputError("choose at least one thing to estimate", "estimate")
        others["estimate"] = tuple(dict.fromkeys(names))
    return validated(
        AssessmentOptions, others | {"routes": tuple(map(_route, [routes] if isinstance(routes, str) else routes))}
    )


def _route(given: str | Sequence[object]) -> Route:
    try:
        age, source, target = given.split(":") if isinstance(given, str) else given
        return Route.model_validate({"age": float(str(age)), "from_cell": source, "to_cell": target})
    except (TypeError, ValueError):
        cause = f"{given!r} is not a route; give the age in months and the two cells, as in 33:1:14"
        raise InputError(cause, "routes") from None


@dataclass(frozen=True, eq=False)
class Observations:
    """The first five are of a monthly logbook and its aged fish, and are empty where there is none."""

    entries: tuple[Ints, Ints, Ints]
    """The step, cell and fleet of each catch."""
    catch_t: Floats
    series: Ints
    """Each catch's pair of cell and fleet, numbered from 0."""
    samples: tuple[Ints, Ints]
    """The step and cell of each age sample, in order of step."""
    counts: Floats
    """[sample, sex, whole-year age], with the plus group last."""
    indices: tuple[IndexSeries, ...]
    compositions: tuple[CompositionSeries, ...]
    landed: tuple[Ints, Ints]
    """The step and cell of each known catch that the fit must be able to land."""
    notes: tuple[str, ...]

    @property
    def has_logbook(self) -> bool:
        return bool(len(self.catch_t))

    @property
    def scopes(self) -> list[ObservedScope]:
        return [each.scope for each in self.indices] + [each.scope for each in self.compositions]

    @property
    def span(self) -> tuple[int, int]:
        """The first and last steps of the catches, indices and samples that are fitted."""
        periods = [period for scope in self.scopes for period in scope.periods]
        steps = [*self.entries[0].tolist(), *(step for period in periods for step in (period[0], period[-1]))]
        return min(steps), max(steps)

    def weighted_like(self, other: "Observations") -> "Observations":
        """Give each series of samples the weight that it has in the other."""
        weights = {each.name: each.weight for each in other.compositions}
        return replace(self, compositions=tuple(replace(each, weight=weights[each.name]) for each in self.compositions))

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The cell and fleet of each series."""
        firsts = np.unique(self.series, return_index=True)[1]
        return list(zip(self.entries[1][firsts].tolist(), self.entries[2][firsts].tolist(), strict=True))


def usable_observations(fishery: Fishery, options: AssessmentOptions, steps: int | None = None) -> Observations:
    """Gather the observations of the first `steps` months, or of all, with notes on those that are left out."""
    if fishery.observed.catch_t is None and not fishery.known_catches:
        raise InputError(
            "there is no observed catch to fit; add removals.csv or catch.csv, or import a logbook", "catch"
        )
    entries, catch_t, notes = _logbook(fishery, options, steps)
    has_logbook = bool(len(catch_t))
    indices, on_indices = index_series(fishery, steps)
    compositions, on_compositions = composition_series(fishery, has_logbook, steps)
    if not has_logbook:
        _check_without_logbook(fishery, bool(indices or compositions))
    counts = _age_counts(fishery)[:steps] * has_logbook
    samples = np.nonzero(counts.any(axis=(2, 3)))
    if has_logbook and not compositions:
        notes += _on_samples(fishery, set(entries[1].tolist()) - set(samples[1].tolist()), bool(len(samples[0])))
    is_known = np.zeros(fishery.size_limits.shape, dtype=bool)
    if fishery.known_catches:
        is_known = np.asarray((fishery.known_catches.row_of >= 0).any(axis=2))
    landed = np.nonzero(is_known[:steps])
    return Observations(
        entries=entries,
        catch_t=catch_t,
        series=np.unique(entries[1] * len(fishery.fleets) + entries[2], return_inverse=True)[1],
        samples=(samples[0], samples[1]),
        counts=counts[samples],
        indices=tuple(indices),
        compositions=tuple(compositions),
        landed=(landed[0], landed[1]),
        notes=(*notes, *on_indices, *on_compositions),
    )


def has_observations(fishery: Fishery) -> bool:
    """Whether there is anything to fit, though it may prove too little."""
    inputs = fishery.inputs
    return bool(inputs.catch or (inputs.removals and (inputs.index or inputs.age_samples or inputs.length_samples)))


def _check_without_logbook(fishery: Fishery, has_series: bool) -> None:
    if fishery.recorded_years == 1:
        raise InputError(A_SINGLE_YEAR)
    if not has_series and fishery.inputs.catch and not fishery.has_unfished_recruits:
        raise InputError("no catch above 0 has effort in the same month, cell and fleet", "catch")
    if not has_series:
        raise InputError(
            "catches alone cannot tell the size of a stock; add an index of two values or more, ages or lengths"
        )
    if not fishery.known_catches:
        raise InputError("there is no catch to give the stock its size; add removals.csv", "catch")
    if not fishery.has_unfished_recruits:
        raise InputError(
            "without a monthly logbook, recruits must come from the stock-recruitment curve; give the cells "
            "unfished_recruits, of any size, to start from"
        )


def _logbook(
    fishery: Fishery, options: AssessmentOptions, steps: int | None
) -> tuple[tuple[Ints, Ints, Ints], Floats, list[str]]:
    """Return the step, cell and fleet of each catch that has effort, the catches, and notes on those left out."""
    if fishery.observed.catch_t is None:
        nothing = np.zeros(0, dtype=np.int64)
        return (nothing, nothing, nothing), np.zeros(0), []
    catch, notes = fishery.observed.catch_t[:steps], []
    recorded, fished = ~np.isnan(catch), nominal_f(fishery, fishery.listed_effort)[:steps] > 0
    is_landed = fishery.known_catches.row_of[:steps] >= 0 if fishery.known_catches else np.zeros_like(recorded)
    if (stray := recorded & ~fished & (catch > 0) & ~is_landed).any():
        notes.append(
            f"{format_estimate(catch[stray].sum(), 3)} t in {rows_in_words(stray, fishery)} has no effort or no "
            "catchability. It is left out, and its fish are not removed from the stock."
        )
    if (unrecorded := fished & ~recorded).any():
        rows = rows_in_words(unrecorded, fishery)
        notes.append(f"Effort in {rows} has no catch recorded. It fishes, but is not fitted.")
    used = recorded & fished
    if (used & is_landed).any():
        notes.append("Known catches are landed exactly, so within them the observed catch is fitted as a catch rate.")
    if (barren := used & ~(used & (catch > 0)).any(axis=0)).any():
        notes.append(f"Left out, as their fleet never caught anything in that cell: {rows_in_words(barren, fishery)}.")
        used &= ~barren
    if options.catch_errors == "lognormal" and (empty := used & (catch == 0)).any():
        notes.append(f"Left out, as a catch of 0 has no logarithm: {rows_in_words(empty, fishery)}.")
        used &= ~empty
    step, cell, fleet = np.nonzero(used)
    return (step, cell, fleet), catch[used], notes


def has_sex_ratios(fishery: Fishery, options: AssessmentOptions) -> bool:
    counts = fishery.observed.age_counts
    return bool(options.sex_weight and counts is not None and counts.any())


def observations_in_words(fishery: Fishery) -> str:
    """Describe the fishery's observations, whether or not a fit can use them all."""
    inputs, catch, start, parts = fishery.inputs, fishery.observed.catch_t, fishery.calendar.start, []
    if catch is not None:
        steps, cells, _ = np.nonzero(~np.isnan(catch))
        span = f"{month_in_words(start + int(steps.min()))} to {month_in_words(start + int(steps.max()))}"
        where = f"{len(set(cells.tolist()))} of {len(fishery.cells)} cells"
        parts.append(f"{len(steps):,} catch{'es' * (len(steps) > 1)} in {where}, {span}")
    if inputs.removals and fishery.known_catches:
        years = fishery.calendar.years_with(np.asarray((fishery.known_catches.row_of >= 0).any(axis=(1, 2))))
        parts.append(f"{counted(int(years.sum()), 'year')} of known catches")
    parts = parts or ["No catches"]
    if inputs.index:
        parts.append(counted(len(inputs.index), "index value"))
    for kind, rows in (("aged", inputs.age_samples), ("measured", inputs.length_samples)):
        if rows:
            samples = len({(row.month, row.year, row.cell, row.fleet) for row in rows})
            parts.append(f"{sum(row.count for row in rows):,.0f} {kind} fish in {counted(samples, 'sample')}")
    if not (inputs.age_samples or inputs.length_samples):
        parts.append("no aged fish")
    words = f"{', '.join(parts[:-1])}{',' * (catch is not None)} and {parts[-1]}."
    return words + " They are simulated." * has_simulated_observations(inputs)


def _age_counts(fishery: Fishery) -> Floats:
    last, given = (fishery.settings.plus_age - 1) // 12, fishery.observed.age_counts
    counts = np.zeros((fishery.calendar.steps, len(fishery.cells), 2, last + 1))
    if given is not None:
        for age in range(given.shape[3]):
            counts[..., min(age, last)] += given[..., age]
    return counts


def _on_samples(fishery: Fishery, unsampled: set[int], any_sampled: bool) -> list[str]:
    if not any_sampled:
        return [
            "There are no age samples, so the size of the stock rests on how catch rates answer to fishing alone. "
            "Catches say little of male selectivity, and catchability makes up for any error in it."
        ]
    cells = naming("cell", [fishery.cells.ids.names[cell] for cell in sorted(unsampled)], 12)
    return [f"No fish were aged in {cells}, where recruitment rests on catches alone."] * bool(unsampled)


def rows_in_words(entries: Flags, fishery: Fishery) -> str:
    step, cell, fleet = (int(each[0]) for each in np.nonzero(entries))
    place = f"{fishery.fleets.names.names[fleet]} in cell {fishery.cells.ids.names[cell]}"
    first, count = f"{place}, {month_in_words(fishery.calendar.start + step)}", int(entries.sum())
    return f"1 row ({first})" if count == 1 else f"{count:,} rows (the first is {first})"


class ReportingArea(NamedTuple):
    name: str
    cells: Flags


def whole_fishery(fishery: Fishery) -> ReportingArea:
    return ReportingArea("Whole fishery", fishery.cells.chosen())


def each_region(fishery: Fishery) -> list[ReportingArea]:
    return [ReportingArea(name, fishery.cells.regions.rows_named([name])) for name in fishery.cells.regions.names]


def each_cell(fishery: Fishery) -> list[ReportingArea]:
    cells = fishery.cells
    return [ReportingArea(cells.in_words(cell), np.arange(len(cells)) == cell) for cell in range(len(cells))]


def reporting_areas(fishery: Fishery) -> list[ReportingArea]:
    """List the whole fishery, and then its regions and its cells if there are several."""
    return [
        whole_fishery(fishery),
        *(each for some in (each_region(fishery), each_cell(fishery)) if len(some) > 1 for each in some),
    ]


def area_named(fishery: Fishery, region: str | None, cell: object) -> ReportingArea:
    chosen = fishery.cells.chosen(None if cell is None else [cell], None if region is None else [region])
    among = (
        each_cell(fishery) if cell is not None else [whole_fishery(fishery)] if region is None else each_region(fishery)
    )
    return next(each for each in among if np.array_equal(each.cells, chosen))


def group_sums(groups: Ints, values: Floats, count: int = 0) -> Floats:
    return np.asarray(np.bincount(groups, values, count), dtype=float)


def group_means(groups: Ints, values: Floats, count: int = 0) -> Floats:
    """Return the mean of each numbered group, or NaN for a group with no values."""
    return ratio(group_sums(groups, values, count), group_sums(groups, np.ones(len(groups)), count), np.nan)
