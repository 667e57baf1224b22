"""A logbook's rows, summed into the fishery's effort and observed catch."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from whitsim.errors import InputError
from whitsim.model.building import build_fishery
from whitsim.model.editing.importing.fleets import Slots, placed
from whitsim.model.editing.importing.ledger import Areas, Imported, Ledger
from whitsim.model.editing.importing.logbook_summary import summary
from whitsim.model.editing.importing.matching import Mappings, check_kinds
from whitsim.model.editing.importing.raw import Raw
from whitsim.model.editing.importing.replacing import Totals, scope_of, span_of, summed, totals_of, written
from whitsim.model.editing.importing.untargeted import targeted_slots, with_rule
from whitsim.model.editing.importing.wording import months_in_words
from whitsim.model.editing.origins import with_origin
from whitsim.model.fishery import Fishery
from whitsim.model.notices import simulated_remaining, with_true_notice
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import listed
from whitsim.records import AnyCase, Name, Record

TITLE = "Logbook"
_LARGEST = 1e12
_OUTLYING = 100
"""Times the 99th percentile: what a slip of unit or a stray code looks like."""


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
        new = Totals(logged.effort + old.effort * scope, logged.catch_t + old.catch_t * scope, scope, scope)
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


def _logged(ledger: Ledger, fishery: Fishery, slots: Slots, areas: Areas, options: LogbookOptions) -> Totals:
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
    return Totals(effort, summed(fishery, slots, entries, np.nan_to_num(kg[ledger.kept]))[0] / 1000, filled, filled)
