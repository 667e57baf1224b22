"""Samples of ages and lengths by fleet or survey: their series, what a run predicts for them, and their weights.

Each sample is multinomial. Fish that are caught together are alike, so a sample counts for fewer fish than it has,
by a weight for each series that is tuned by method TA1.8 of Francis (2011).
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.fitting.assessment.scopes import ObservedScope, RowScope, date_in_words
from whitsim.model.building.fishing import is_from_monthly_catch, surveys
from whitsim.model.composition import landable
from whitsim.model.engine import History
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.inputs import AgeSampleRow, LengthSampleRow, TableError
from whitsim.presentation.formatting import format_number

STRAY_SHARE = 1e-4
"""The chance given to each class, so that one misread otolith cannot have a likelihood of 0."""
UNTUNED_SIZE, FEWEST_TO_TUNE = 50, 5
"""Until it is tuned, a series' samples count for at most so many fish each on average. Tuning takes so many samples."""
_SHORTEST, _LONGEST = 0.16, 2.0
"""As shares of `linf`. A sample with no fish over the first, or with half over the second, is in another unit."""
_LITTLE_FISHING = 1e-12

_Row = tuple[int, RowScope, AgeSampleRow | LengthSampleRow]


@dataclass(frozen=True, eq=False)
class CompositionSeries:
    """The samples of one fleet, place and sex."""

    name: str
    by: Literal["age", "length"]
    fleet: int | None
    """None where the samples are of the whole catch."""
    sex: int | None
    scope: ObservedScope
    classes: Floats
    """Where each class begins, in whole years or mm. The first and last classes are open."""
    middles: Floats
    counts: Floats
    """[sample, class]"""
    sizes: Floats
    """The size of each sample before tuning: its `samples`, or else its count."""
    weight: float

    @property
    def shares(self) -> Floats:
        return np.asarray(self.counts / self.counts.sum(axis=1, keepdims=True))

    @property
    def effective_sizes(self) -> Floats:
        return self.weight * self.sizes

    @property
    def can_be_tuned(self) -> bool:
        return len(self.sizes) >= FEWEST_TO_TUNE

    def log_shares(self, history: History, counted: Flags, male_selectivity: Floats, catch: Floats) -> Floats:
        """Predict the log of each share [sample, class, replicate], given the numbers caught [step, cell, fleet, ...].

        A fleet's months and cells count by their catch, and a survey's by the fish that are there.
        """
        places, is_survey = self.scope.places, surveys(history.fishery.fleets)
        numbers = np.zeros(1)
        for fleet in np.flatnonzero(~is_survey).tolist() if self.fleet is None else [self.fleet]:
            fish = landable(history, counted, places, fleet, self.by, self.classes[1:])
            fish[:, 1] *= male_selectivity
            if not is_survey[fleet]:
                # A sample from a time with no catch is what a very little fishing would have caught.
                fish *= (ratio(catch[places][:, fleet], fish.sum(axis=(1, 2))) + _LITTLE_FISHING)[:, None, None]
            numbers = numbers + (fish.sum(axis=1) if self.sex is None else fish[:, self.sex])
        return log_shares(self.scope.mean_over_months(numbers), axis=1)

    def standard_errors(self, expected: Floats) -> Floats:
        """Return that of each sample's mean age or length, given the expected shares [sample, class]."""
        variances = expected @ self.middles**2 - (expected @ self.middles) ** 2
        return np.asarray(np.sqrt(variances / self.effective_sizes))

    def mean_residuals(self, expected: Floats) -> Floats:
        """Return each sample's observed less expected mean age or length, in standard errors."""
        return np.asarray((self.shares - expected) @ self.middles / self.standard_errors(expected))

    def pearson_residuals(self, expected: Floats) -> Floats:
        return np.asarray((self.shares - expected) * np.sqrt(self.effective_sizes[:, None] / expected))

    def tuned(self, expected: Floats) -> "CompositionSeries":
        """Choose the weight at which the means' residuals have a variance of 1. No fish counts for more than one."""
        if not self.can_be_tuned:
            return self
        most = max(self.counts.sum() / self.sizes.sum(), 1)
        return replace(self, weight=float(min(self.weight / (self.mean_residuals(expected).var(ddof=1) + 1e-12), most)))


def log_shares(numbers: Floats, axis: int) -> Floats:
    shares = ratio(numbers, numbers.sum(axis=axis, keepdims=True)) + STRAY_SHARE
    return np.asarray(np.log(shares / shares.sum(axis=axis, keepdims=True)))


def composition_series(
    fishery: Fishery, has_logbook: bool, steps: int | None = None
) -> tuple[list[CompositionSeries], list[str]]:
    """Gather the samples of the first `steps` months, or of all, with notes on them.

    Beside a logbook, the ages of one month, cell and sex are fitted as the report did, and so are not among these.
    """
    tables: dict[str, Sequence[AgeSampleRow | LengthSampleRow]] = {
        "age_samples": fishery.inputs.age_samples,
        "length_samples": fishery.inputs.length_samples,
    }
    groups: dict[object, list[_Row]] = defaultdict(list)
    for table, rows in tables.items():
        for index, row in enumerate(rows):
            if not (has_logbook and isinstance(row, AgeSampleRow) and is_from_monthly_catch(row, fishery.fleets)):
                scope = RowScope.of(row, fishery, table, index)
                groups[table, scope.fleet, scope.cells, row.sex or None].append((index, scope, row))
    found = [_series(rows, fishery, steps) for rows in groups.values()]
    series, notes = [each for each in found if len(each.sizes) and len(each.classes) > 1], []
    for each in found:
        if len(each.classes) == 1:
            notes.append(f"“{each.name}” is left out, as all its fish are in one class.")
        elif len(each.sizes) and each.sizes.max() < 1.5:
            notes.append(f"Each sample of “{each.name}” counts as one fish. If these are shares, give their samples.")
    return series, notes


def _series(rows: list[_Row], fishery: Fishery, steps: int | None) -> CompositionSeries:
    _, first, example = rows[0]
    by: Literal["age", "length"] = "age" if isinstance(example, AgeSampleRow) else "length"
    samples: dict[range, list[_Row]] = defaultdict(list)
    for each in sorted(rows, key=lambda each: each[1].steps.start):
        samples[each[1].steps].append(each)
    samples = {period: own for period, own in samples.items() if any(row.count for _, _, row in own)}
    if by == "age":
        oldest = min(max(_start(row) for _, _, row in rows), (fishery.settings.plus_age - 1) // 12)
        classes = middles = np.arange(oldest + 1.0)
    else:
        for period, own in samples.items():
            _check_unit(own, period, fishery)
        classes, middles = _length_classes(rows)
    periods = [period for period in samples if steps is None or period.stop <= steps]
    counts, sizes = np.zeros((len(periods), len(classes))), np.zeros(len(periods))
    for sample, period in enumerate(periods):
        for _, _, row in samples[period]:
            counts[sample, np.searchsorted(classes, _start(row), side="right") - 1] += row.count
        sizes[sample] = max(row.samples or 0 for _, _, row in samples[period]) or counts[sample].sum()
    whose = "" if first.fleet is None else f" from {fishery.fleets.names.names[first.fleet]}"
    name = (f"{example.sex.title()} {by}s" if example.sex else f"{by.title()}s") + whose + first.place
    sex, scope = SEXES.index(example.sex) if example.sex else None, ObservedScope(periods, first.cells)
    weight = min(UNTUNED_SIZE / sizes.mean(), 1.0) if periods else 1.0
    return CompositionSeries(name, by, first.fleet, sex, scope, classes, middles, counts, sizes, float(weight))


def _start(row: AgeSampleRow | LengthSampleRow) -> float:
    return row.age if isinstance(row, AgeSampleRow) else row.from_mm


def _length_classes(rows: list[_Row]) -> tuple[Floats, Floats]:
    """Return where each class begins, and its middle. A class runs on to the next, since none was seen between."""
    spans = {index: (row.from_mm, row.to_mm) for index, _, row in rows if isinstance(row, LengthSampleRow)}
    starts = np.unique([start for start, _ in spans.values()])
    for index, (start, end) in spans.items():
        if end < start:
            raise TableError(f"this class ends before it begins, at {start:g} mm", "length_samples", index, "to_mm")
        if len(inside := starts[(start < starts) & (starts < end - 1e-6)]):
            cause = f"the class from {start:g} to {end:g} mm overlaps another that begins at {inside[0]:g} mm"
            raise TableError(f"{cause}; give a fleet's samples the same classes", "length_samples", index)
    widths = np.diff(starts)
    return starts, starts + (np.median(widths) / 2 if len(widths) else 0)


def _check_unit(sample: list[_Row], period: range, fishery: Fishery) -> None:
    linf = [row.linf for row in fishery.inputs.growth]
    lengths, counts = np.array([(_start(row), row.count) for _, _, row in sample if row.count]).T
    if lengths.max() < _SHORTEST * min(linf) or np.average(lengths > _LONGEST * max(linf), weights=counts) > 0.5:
        raise TableError(
            f"the lengths of {date_in_words(period, fishery)} are from {format_number(lengths.min())} to "
            f"{format_number(lengths.max())}, in fish that grow to {format_number(max(linf))} mm. One or the other "
            "seems to be in centimetres; give both in millimetres",
            "length_samples",
            sample[0][0],
        )
