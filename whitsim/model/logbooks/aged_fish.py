"""Aged fish, counted into the fishery's age samples."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from whitsim.arrays import Floats, Ints, ratio
from whitsim.model.building import build_fishery
from whitsim.model.calendar import iso_month
from whitsim.model.editing.rows import with_origin
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.inputs import AgeSampleRow
from whitsim.model.logbooks.data import (
    NONE,
    Areas,
    Imported,
    Ledger,
    Mappings,
    Raw,
    Vocabulary,
    cells_in_words,
    check_kinds,
    months_in_words,
    own_words,
)
from whitsim.model.logbooks.fleets import span_of
from whitsim.model.names import steps_and_cells
from whitsim.model.provenance import simulated_remaining, with_true_notice
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_estimate, round_significant
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Column, Table
from whitsim.records import AnyCase, Record

TITLE = "Aged fish"
_OLDEST, _MOST_FISH = 200, 1e9
_SEX_WORDS = {
    "female": ("f", "female", "females", "♀"),
    "male": ("m", "male", "males", "♂"),
    NONE: ("", "u", "?", "unknown", "unsexed", "i", "immature", "indeterminate", "j", "juvenile", "none"),
}
_SEXES = Vocabulary(
    "sex",
    {"female": "female", "male": "male", NONE: "unsexed"},
    own_words([(word, name) for name, words in _SEX_WORDS.items() for word in words]),
)


class AgedFishOptions(Record):
    replace: Annotated[Literal["covered", "nothing"], AnyCase] = "covered"
    duplicates: Annotated[Literal["keep", "drop"], AnyCase] = "keep"
    unsexed: Annotated[Literal["drop", "share"], AnyCase] = "drop"


def imported_fish(
    fishery: Fishery,
    raw: Raw,
    areas: Areas,
    mappings: Mappings,
    options: AgedFishOptions,
    progress: Callable[[float], None] = lambda _: None,
) -> Imported:
    """A sample is the fish of one month and cell. Each takes the place of the fishery's own, or adds to it."""
    check_kinds(mappings)
    fishery = fishery.recorded
    ledger = Ledger(raw, {"fish": ("Fish", raw.numbers["count"])}, "fish", mappings)
    samples, counts = _counted(ledger, fishery, areas, options)
    if not ledger.kept.any():
        return ledger.failed(TITLE, ledger.why_empty)
    progress(0.4)
    sampled = np.zeros((fishery.calendar.steps, len(fishery.cells)), dtype=bool)
    sampled.flat[samples] = True
    # Rows that are by year, unsexed or for all cells are not those of any one sample, and so are always kept.
    old = [row for row in fishery.inputs.age_samples if row.is_placed]
    unplaced = [row for row in fishery.inputs.age_samples if not row.is_placed]
    places = steps_and_cells(old, fishery.calendar, fishery.cells.ids, "age_samples")
    gone = sampled[places] & (options.replace == "covered")
    rows = [*unplaced, *(row for row, is_gone in zip(old, gone, strict=True) if not is_gone)]
    for sample, sex, age in np.argwhere(counts).tolist():
        step, cell = divmod(int(samples[sample]), len(fishery.cells))
        place = {"month": iso_month(fishery.calendar.start + step), "cell": fishery.cells.ids.names[cell]}
        rows.append(
            AgeSampleRow.model_validate(
                place | {"sex": SEXES[sex], "age": age, "count": round_significant(counts[sample, sex, age])}
            )
        )
    progress(0.7)
    months = months_in_words(span_of(sampled.sum(axis=1) > 0), fishery)
    used = ledger.rows_used
    inputs = replace(fishery.inputs, age_samples=tuple(sorted(rows, key=lambda row: row.month)))
    part = f"cell {cells_in_words(sampled.sum(axis=0) > 0, fishery)}, {months}"
    is_whole = bool(gone.all()) and not unplaced
    inputs = with_origin(
        fishery.inputs, inputs, "age_samples", part, "observed", f"Counted from {used}", is_whole=is_whole
    )
    after = build_fishery(with_true_notice(inputs))
    replaced = np.zeros(sampled.shape)
    np.add.at(replaced, places, np.array([row.count for row in old]) * gone)
    meaning = (
        f"{used} are used: {format_estimate(counts.sum())} fish in {len(samples):,} samples, from {months}. They "
        f"replace {gone.sum():,} rows of age samples, and {(~gone).sum() + len(unplaced):,} are kept."
    )
    parts = _summary(after, samples, counts, replaced.flat[samples])
    return ledger.imported(after, TITLE, meaning, parts)


def _counted(ledger: Ledger, fishery: Fishery, areas: Areas, options: AgedFishOptions) -> tuple[Ints, Floats]:
    """Return each sample's place in [step, cell], and its fish [sample, sex, age]."""
    ages, fish = ledger.raw.numbers["age"], ledger.raw.numbers["count"]
    places = ledger.steps(fishery) * len(fishery.cells) + ledger.cells(fishery, areas)
    names, words = ledger.names("sex", _SEXES)
    sexes = np.array([SEXES.index(name) if name in SEXES else len(SEXES) for name in names])[words]
    ledger.drop(np.isnan(ages), "with no age")
    ledger.drop((ages < 0) | (fish < 0), "with a negative age or count")
    ledger.drop(~(fish > 0), "with a count that is blank or 0")
    ledger.drop((ages >= _OLDEST + 1) | (fish > _MOST_FISH), "with an age or count too large to be real")
    unsexed = sexes == len(SEXES)
    if options.unsexed == "drop":
        ledger.drop(unsexed, "of unsexed fish")
    else:
        ledger.drop(
            unsexed & ~np.isin(places, places[ledger.kept & ~unsexed]), "of unsexed fish in a sample with no sexed ones"
        )
    # After the last rows are left out, or some of those would be counted as kept.
    ledger.repeats(options.duplicates, "Kept, as fish of one sample are often alike")
    ledger.remark(unsexed, "of unsexed fish", "Shared between the sexes as the sexed fish of their sample are")
    ledger.remark(ages % 1 > 0, "with part of a year in their age", "Rounded down to whole years")
    settings, kept = fishery.settings, ledger.kept
    youngest, oldest = (settings.recruit_age - 1) // 12, (settings.plus_age - 1) // 12
    ledger.remark(ages < youngest, f"younger than the fishery's recruits, which are {youngest}", "Kept, but check them")
    ledger.remark(ages >= oldest + 1, f"older than {oldest} years", "An assessment counts them in the plus group")
    samples, of_row = np.unique(places[kept], return_inverse=True)
    counts = np.zeros((len(samples), len(SEXES) + 1, int(ages[kept].max(initial=0)) + 1))
    np.add.at(counts, (of_row, sexes[kept], ages[kept].astype(np.int64)), fish[kept])
    sexed = counts[:, :-1]
    at_age, in_all = sexed.sum(axis=1, keepdims=True), sexed.sum(axis=2, keepdims=True)
    shares = np.where(at_age > 0, ratio(sexed, at_age), ratio(in_all, in_all.sum(axis=1, keepdims=True)))
    return samples, sexed + shares * counts[:, -1:]


def _summary(after: Fishery, samples: Ints, counts: Floats, replaced: Floats) -> Finding:
    steps, cells = np.divmod(samples, len(after.cells))
    values = {
        "month": [iso_month(month) for month in (after.calendar.start + steps).tolist()],
        "cell": [str(after.cells.ids.names[cell]) for cell in cells],
        "females": counts[:, 0].sum(axis=1).tolist(),
        "males": counts[:, 1].sum(axis=1).tolist(),
        "mean_age": ratio(counts.sum(axis=1) @ np.arange(counts.shape[2]), counts.sum(axis=(1, 2))).tolist(),
        "fish_replaced": replaced.tolist(),
    }
    columns = [
        Column(key.replace("_", " ").capitalize(), each, "text" if key in ("month", "cell") else "number")
        for key, each in values.items()
    ]
    ages = np.arange(counts.shape[2], dtype=float)
    bars = [
        Marks("bars", f"{sex.title()}s", ages, counts[:, at].sum(axis=0), colour=at) for at, sex in enumerate(SEXES)
    ]
    plot = Plot("Ages", Axis("Age (whole years)"), Axis("Fish", from_zero=True), bars)
    records = [dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True)]
    cautions = [*simulated_remaining(after.inputs), *_overlapping(after, steps), *_unsampled(after)]
    return Finding("", "", [Table("Samples", columns)], [plot], cautions, {"samples": records})


def _overlapping(fishery: Fishery, steps: Ints) -> Iterator[str]:
    calendar = fishery.calendar
    dates = {*(iso_month(calendar.start + step) for step in steps.tolist()), *(calendar.start // 12 + steps // 12)}
    if count := sum(not row.is_placed and (row.month or row.year) in dates for row in fishery.inputs.age_samples):
        yield (
            f"The fishery keeps {count:,} row{'s' * (count > 1)} of age samples from the same dates that "
            "lack a month, cell or sex. If those hold these same fish, they are now counted twice."
        )


def _unsampled(fishery: Fishery) -> Iterator[str]:
    assert fishery.observed.age_counts is not None
    missed = (fishery.effort.sum(axis=(0, 2)) > 0) & (fishery.observed.age_counts.sum(axis=(0, 2, 3)) == 0)
    if missed.any():
        yield f"Fished cells with no aged fish at all: {cells_in_words(missed, fishery)}."
