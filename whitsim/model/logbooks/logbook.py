"""Summing a logbook's rows into the fishery's effort and observed catch, with a summary of what that changes."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.model.building import build_fishery
from whitsim.model.calendar import month_in_words
from whitsim.model.editing.rows import with_origin
from whitsim.model.fishery import Fishery
from whitsim.model.logbooks.data import (
    Areas,
    Imported,
    Ledger,
    Mappings,
    Raw,
    cells_in_words,
    check_kinds,
    months_in_words,
)
from whitsim.model.logbooks.fleets import (
    MonthlyTotals,
    Slots,
    placed,
    scope_of,
    span_of,
    summed,
    targeted_slots,
    totals_of,
    with_rule,
    written,
)
from whitsim.model.provenance import simulated_remaining, with_true_notice
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import listed
from whitsim.records import AnyCase, Name, Record

TITLE = "Logbook"
_LARGEST = 1e12
_OUTLYING = 100
"""Times the 99th percentile: what a slip of unit or a stray code looks like."""
_EVERY = 10_000
_REFIT = "Catchability and recruitment are not refitted. Fit the assessment before trusting a run."


class LogbookOptions(Record):
    replace: Annotated[Literal["covered", "sector", "nothing"], AnyCase] = "covered"
    duplicates: Annotated[Literal["keep", "drop"], AnyCase] = "keep"
    untargeted: tuple[Name, ...] = ()
    """The gears to which the rule for untargeted effort applies."""
    own_target: Name | None = None
    """The target that is the species itself; left out, the first in the table of fleets."""


def imported_logbook(
    fishery: Fishery,
    raw: Raw,
    areas: Areas,
    mappings: Mappings,
    options: LogbookOptions,
    progress: Callable[[float], None] = lambda _: None,
) -> Imported:
    check_kinds(mappings)
    fishery, unit = fishery.recorded, fishery.settings.effort_unit
    amounts = {"effort": (f"Effort ({unit}s)", raw.numbers["days"]), "catch_t": ("Catch (t)", raw.numbers["kg"] / 1000)}
    ledger, slots = Ledger(raw, amounts, "t", mappings), Slots(fishery)
    logged = _logged(ledger, fishery, slots, areas, options)
    if not ledger.kept.any():
        return ledger.failed(TITLE, ledger.why_empty)
    progress(0.3)
    old, scope = totals_of(fishery, slots), scope_of(logged.has_effort, slots, options.replace)
    new = logged
    if options.replace == "nothing":
        new = MonthlyTotals(logged.effort + old.effort * scope, logged.catch_t + old.catch_t * scope, scope, scope)
    inputs, rows = written(fishery, slots, new, scope, old), ledger.rows_used
    progress(0.5)
    gears = listed([slots.gears.names[at] for at in np.unique(slots.gears.of_row[scope.any(axis=(0, 1))])])
    months = months_in_words(span_of(scope.sum(axis=(1, 2)) > 0), fishery)
    source = f"Summed from {rows}" + ", and added to what was there" * (options.replace == "nothing")
    rule = f"; untargeted effort of {listed(options.untargeted)} from its catch" * bool(options.untargeted)
    for table, had, remark in (("effort", old.has_effort, rule), ("catch", old.has_catch, "")):
        is_whole = not (had if options.replace == "nothing" else had & ~scope).any()
        inputs = with_origin(
            fishery.inputs, inputs, table, f"{gears}, {months}", "observed", source + remark, is_whole=is_whole
        )
        progress(0.8)
    try:
        after = build_fishery(with_true_notice(inputs))
    except InputError as error:
        return ledger.failed(TITLE, f"the fishery would not be valid ({error})")
    parts = summary(fishery, after, slots, old, new, logged, scope, options.replace)
    parts = replace(parts, cautions=[*simulated_remaining(inputs), *parts.cautions])
    meaning = (
        f"{rows} are used: {format_estimate(logged.effort.sum())} {unit}s and {format_estimate(logged.catch_t.sum())} "
        f"t, from {months}. {parts.meaning}"
    )
    return ledger.imported(after, TITLE, meaning, parts)


def _logged(ledger: Ledger, fishery: Fishery, slots: Slots, areas: Areas, options: LogbookOptions) -> MonthlyTotals:
    own_target = slots.targets.names[0] if len(slots.targets) else None
    if options.own_target:
        own_target = slots.targets.names[slots.targets.position(options.own_target, "own_target")]
    homes = targeted_slots(slots, options.untargeted, own_target)
    days, kg = ledger.raw.numbers["days"], ledger.raw.numbers["kg"]
    steps, cells, rows = ledger.steps(fishery), ledger.cells(fishery, areas), placed(ledger, slots, own_target)
    ledger.drop((days < 0) | (kg < 0), "with negative effort or catch")
    ledger.drop((days > _LARGEST) | (kg > _LARGEST), "with effort or catch too large to be real")
    ledger.drop(np.isnan(days) & np.isnan(kg), "with neither effort nor catch")
    ledger.repeats(options.duplicates, "Kept, though they may be duplicates")
    for what, values in (("effort", days), ("catch", kg)):
        if len(positive := values[ledger.kept & (values > 0)]):
            far = values > _OUTLYING * np.quantile(positive, 0.99, method="lower")
            ledger.remark(far, f"with {what} over {_OUTLYING} times that of nearly all others", "Kept, but check them")
    places = rows.slots
    if options.untargeted:
        places, days = with_rule(ledger, fishery, homes, rows, steps, cells, own_target)
    ledger.remark(
        ~(days > 0) & (kg > 0), "with catch and no effort", "Their catch is counted, which raises catch rates"
    )
    ledger.remark(np.isnan(kg), "with effort and a blank catch", "Taken to have caught nothing")
    entries = steps[ledger.kept], cells[ledger.kept], places[ledger.kept]
    effort, filled = summed(fishery, slots, entries, np.nan_to_num(days[ledger.kept]))
    return MonthlyTotals(
        effort, summed(fishery, slots, entries, np.nan_to_num(kg[ledger.kept]))[0] / 1000, filled, filled
    )


def summary(
    before: Fishery,
    after: Fishery,
    slots: Slots,
    old: MonthlyTotals,
    new: MonthlyTotals,
    logged: MonthlyTotals,
    scope: Flags,
    choice: str,
) -> Finding:
    """`new` is what takes the place of the entries in the scope."""
    effort_rows, catch_rows = int((old.has_effort & scope).sum()), int((old.has_catch & scope).sum())
    touched = np.unique(slots.sectors.of_row[scope.any(axis=(0, 1))])
    spared = [name for at, name in enumerate(slots.sectors.names) if at not in touched]
    verb = "add to" if choice == "nothing" else "replace"
    meaning = (
        f"They {verb} {effort_rows:,} rows of effort and {catch_rows:,} of catch"
        + f"; the {listed(spared)} sector{'s are' if len(spared) > 1 else ' is'} untouched" * bool(spared)
        + f".{_change_of_effort(before, old, new, scope)}"
    )
    replaced, kept = _records(before, slots, old, new, scope), _records(before, slots, old, None, ~scope)
    unit = before.settings.effort_unit
    note = "Every row of these gears in these months and cells, whatever its target."
    tables = [
        _table("Added to", replaced, unit, "Only where the logbook has rows.")
        if choice == "nothing"
        else _table("Replaced", replaced, unit, note)
    ]
    tables += [_table("Kept", kept, unit, "The rows that stay as they are.")] if kept else []
    cautions = [*_gaps(before, slots, old, logged, scope, choice), *_idle(before, slots, new), *_blends(before, after)]
    cautions[:0] = _known_catches(before, after)
    if choice == "nothing" and (unmatched := old.effort[scope & ~old.has_catch].sum()):
        cautions.append(
            f"The rows are added to {format_estimate(unmatched)} {unit}s of effort that has no observed catch. The "
            "logbook's catch then stands for all the effort of its month, cell and fleet, which lowers catch rates."
        )
    fleets = np.isin(slots.sectors.of_row, touched)
    plots = [
        _by_year(before, title, label, was * fleets, np.where(scope, now, was) * fleets)
        for title, label, was, now in (
            ("Effort", f"These sectors' effort ({unit}s)", old.effort, new.effort),
            ("Catch", "These sectors' observed catch (t)", old.catch_t, new.catch_t),
        )
    ]
    return Finding("", meaning, tables, plots, [*cautions, _REFIT], {"replaced": replaced, "kept": kept})


def _change_of_effort(fishery: Fishery, old: MonthlyTotals, new: MonthlyTotals, scope: Flags) -> str:
    """A logbook of a few boats takes the place of a whole fleet's effort, which its own totals do not show."""
    steps = span_of(scope.sum(axis=(1, 2)) > 0)
    was, now = old.effort[steps].sum(), np.where(scope, new.effort, old.effort)[steps].sum()
    if not was or abs(now / was - 1) < 0.01:
        return ""
    return (
        f" The whole fishery's effort in those months {'falls' if now < was else 'rises'} by {abs(now / was - 1):.0%}, "
        f"from {format_estimate(was)} to {format_estimate(now)} {fishery.settings.effort_unit}s."
    )


def _records(
    fishery: Fishery, slots: Slots, old: MonthlyTotals, new: MonthlyTotals | None, scope: Flags
) -> list[dict[str, Any]]:
    """List a record for each gear of each sector."""
    records = []
    for sector, gear in dict.fromkeys(zip(slots.sectors.of_row.tolist(), slots.gears.of_row.tolist(), strict=True)):
        own = scope & (slots.sectors.of_row == sector) & (slots.gears.of_row == gear)
        shown = own if new else own & (old.has_effort | old.has_catch)
        if shown.any():
            record = {
                "sector": slots.sectors.names[sector],
                "gear": slots.gears.names[gear],
                "effort_rows": int(old.has_effort[own].sum()),
                "effort": float(old.effort[own].sum()),
                "catch_rows": int(old.has_catch[own].sum()),
                "catch_t": float(old.catch_t[own].sum()),
                "months": months_in_words(shown.any(axis=(1, 2)), fishery, _EVERY),
                "cells": cells_in_words(shown.any(axis=(0, 2)), fishery, _EVERY),
            }
            if new:
                record |= {"new_effort": float(new.effort[own].sum()), "new_catch_t": float(new.catch_t[own].sum())}
            records.append(record)
    return records


def _table(title: str, records: list[dict[str, Any]], unit: str, note: str) -> Table:
    headings = {
        "gear": "Gear",
        "sector": "Sector",
        "effort_rows": "Effort rows",
        "effort": f"Their effort ({unit}s)",
        "new_effort": f"New effort ({unit}s)",
        "catch_rows": "Catch rows",
        "catch_t": "Their catch (t)",
        "new_catch_t": "New catch (t)",
        "months": "Months",
        "cells": "Cells",
    }
    columns = [
        Column(
            heading,
            [record[key] for record in records],
            "text" if isinstance(records[0][key], str) else "count" if key.endswith("rows") else "number",
        )
        for key, heading in headings.items()
        if key in records[0]
    ]
    return Table(title, columns, note)


def _gaps(
    fishery: Fishery, slots: Slots, old: MonthlyTotals, logged: MonthlyTotals, scope: Flags, choice: str
) -> Iterator[str]:
    """Within the span of a sector's rows, what has none."""
    for at, sector in enumerate(slots.sectors.names):
        fleets = slots.sectors.of_row == at
        own = logged.has_effort & fleets
        steps, cells = own.any(axis=(1, 2)), own.any(axis=(0, 2))
        span = span_of(steps)
        had = (old.effort > 0) & fleets & span[:, None, None]
        fate = "Their effort is now 0" if choice == "sector" else "The fishery's own effort is kept for them"
        if (gaps := span & ~steps).any():
            outcome = fate if had[gaps].any() else "They have no effort"
            yield f"Months with no {sector} rows: {months_in_words(gaps, fishery)}. {outcome}."
        if (missed := had.any(axis=(0, 2)) & ~cells).any():
            yield f"Cells with no {sector} rows: {cells_in_words(missed, fishery)}. {fate}."
        if gears := sorted({*slots.gears.of_row[had.any(axis=(0, 1))]} - {*slots.gears.of_row[own.any(axis=(0, 1))]}):
            yield f"Gears with no {sector} rows: {listed([slots.gears.names[gear] for gear in gears])}. {fate}."
        stale = old.effort[had & scope].sum()
        if choice != "nothing" and stale and not 0.5 < (times := logged.effort[own].sum() / stale) < 2:
            yield (
                f"The logbook's {sector} effort is {format_estimate(times)} times what it replaces. Check that it is "
                f"complete, and in {fishery.settings.effort_unit}s."
            )


def _idle(fishery: Fishery, slots: Slots, new: MonthlyTotals) -> Iterator[str]:
    if len(idle := np.argwhere((new.catch_t > 0) & (new.effort == 0))):
        step, cell, slot = idle[0].tolist()
        yield (
            "Catch with no effort at all in its month, cell and fleet: "
            f"{format_estimate(new.catch_t[tuple(idle.T)].sum())} t, first by {slots.names.names[slot]} in cell "
            f"{fishery.cells.ids.names[cell]} in {month_in_words(fishery.calendar.start + step)}. It is recorded, but "
            "an assessment cannot fit it."
        )


def _known_catches(before: Fishery, after: Fishery) -> Iterator[str]:
    """How the new effort meets the catches that are landed exactly."""
    unit, known, new = after.settings.effort_unit, after.known_catches, after.listed_effort > 0
    if known is None:
        return
    if before.is_laid_out_like(after):
        new &= after.listed_effort != before.listed_effort
    if (overridden := new & (known.row_of >= 0)).any():
        yield (
            f"Known catches hold in {months_in_words(overridden.sum(axis=(1, 2)) > 0, after)}, and are still what is "
            "landed. There the logbook's effort only shares them among months, cells and fleets, so a year's catch "
            "falls wholly where there is effort. The logbook's own catch is kept as an observation."
        )
    short = before.known_catches.shortfall_t.sum() if before.known_catches else 0
    if known.shortfall_t.sum() > 1.01 * short:
        yield (
            f"With this effort, {format_estimate(known.shortfall_t.sum())} t of the known catches cannot be landed "
            f"(before, {format_estimate(short)} t). Check that the logbook covers all their months and cells."
        )
    unlisted = [name for name, has in zip(before.fleets.names.names, before.fleets.has_effort, strict=True) if not has]
    if first := [name for name in unlisted if new[..., after.fleets.names.position(name)].any()]:
        yield (
            f"Until now no effort was listed for {listed(first)}, so its catchability per {unit} has not mattered. "
            "Set it before you trust a catch rate, or any month that has effort and no known catch."
        )
    old = before.known_catches.catch_t[len(before.inputs.removals) :].sum() if before.known_catches else 0
    if (observed := known.catch_t[len(after.inputs.removals) :].sum()) > old:
        yield (
            f"{format_estimate(observed)} t of catch has no effort in its fleet's whole year, and is landed as a "
            "known catch."
        )


def _blends(before: Fishery, after: Fishery) -> Iterator[str]:
    """Effort without a target takes the mean catchability of its gear's fleets, weighted by their effort."""
    changed = []
    for at in range(len(after.inputs.fleets), len(after.fleets)):
        name = after.fleets.names.names[at]
        was = before.fleets.catchability[:, before.fleets.names.position(name)] if name in before.fleets.names else 0
        if after.effort[..., at].any() and not np.allclose(after.fleets.catchability[:, at], was, rtol=0.01, atol=0):
            changed.append(name)
    if changed:
        yield (
            f"Effort of {listed(changed)} with no target takes the mean catchability of its gear's fleets, weighted by "
            "their effort. That mean is new, in every year."
        )


def _by_year(fishery: Fishery, title: str, label: str, before: Floats, after: Floats) -> Plot:
    years = np.array(fishery.calendar.fishing_years, dtype=float)
    was, now = (fishery.calendar.sum_by_year(each.sum(axis=(1, 2))) for each in (before, after))
    marks = [Marks("dashes", "Before", years, was, colour=None)] * bool(was.any())
    now = np.where(now > 0, now, np.nan)
    marks += [Marks("line", "After", years, now), Marks("points", "", years, now)]
    return Plot(title, Axis("Fishing year", "year"), Axis(label, from_zero=True), marks)
