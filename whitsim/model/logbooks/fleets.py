"""From each row's gear, target and sector to a fleet.

Its days become those that would have taken the same catch had they been aimed at the species:
`targeted effort × untargeted catch / targeted catch`. Being targeted days, they join the targeted fleet, as does
their catch.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import TypeVar

import numpy as np

from whitsim.arrays import Flags, Floats, Ints, ratio
from whitsim.errors import InputError
from whitsim.model.calendar import iso_month
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import CatchRow, EffortRow, FleetRow, Inputs
from whitsim.model.logbooks.data import NONE, Ledger, Vocabulary, own_words
from whitsim.model.names import Names, folded, steps_and_cells
from whitsim.presentation.formatting import format_estimate, round_significant
from whitsim.presentation.wording import listed

PLACE = "untargeted"
Row = TypeVar("Row", EffortRow, CatchRow)


class Slots:
    """Where effort can go: each listed fleet, then each gear that stands for its own effort without a target."""

    def __init__(self, fishery: Fishery) -> None:
        self.listed = listed_rows = fishery.inputs.fleets
        taken, self._fleets = {folded(row.fleet) for row in listed_rows}, fishery.fleets
        blends = []
        for gear in Names("gear", [row.gear for row in listed_rows]).names:
            own = [row for row in listed_rows if folded(row.gear) == folded(gear)]
            if folded(gear) not in taken and all(
                row.target and folded(row.sector) == folded(own[0].sector) for row in own
            ):
                blends.append(FleetRow(fleet=gear, sector=own[0].sector, gear=gear, catchability=0))
        self.rows = (*listed_rows, *blends)
        self.names = Names("fleet", [row.fleet for row in self.rows])
        self.gears = Names("gear", [row.gear for row in self.rows])
        self.sectors = Names("sector", [row.sector for row in self.rows])
        self.targets = Names("target", [row.target for row in self.rows if row.target])

    def __len__(self) -> int:
        return len(self.rows)

    def of(self, fleet: str) -> int:
        """Return a fleet's slot, as the effort and catch tables name it."""
        return self.names.position(self._fleets.meant_by(fleet))

    def using(self, gear: str, sector: str | None) -> list[int]:
        """The listed fleets of a gear; or the one fleet, if that is what is named."""
        rows = list(enumerate(self.listed))
        own = [(at, row) for at, row in rows if folded(row.gear) == folded(gear)]
        own = own or [(at, row) for at, row in rows if folded(row.fleet) == folded(gear)]
        return [at for at, row in own if sector is None or folded(row.sector) == folded(sector)]

    def find(self, gear: str, target: str, sector: str | None) -> list[int]:
        """Every slot that suits. A fleet with no target takes what the gear's other fleets do not."""
        own = self.using(gear, sector)
        if gear not in self.gears or (len(own) == 1 and target == NONE):
            return own
        aimed = [at for at in own if folded(self.rows[at].target or "") == folded(target)]
        rest = [at for at in own if not self.rows[at].target]
        blend = [self.names.position(gear)] if own and target == NONE and gear in self.names else []
        return aimed or rest or blend or (own if target == NONE else [])


@dataclass(frozen=True, eq=False)
class FleetAssignment:
    slots: Ints
    """[row]"""
    aimed: Flags
    """The rows whose target is the species itself."""


def placed(ledger: Ledger, slots: Slots, own_target: str | None) -> FleetAssignment:
    """Rows that suit no fleet, or several, are left out."""
    gears, of_gear = ledger.names("gear", _gears(slots))
    sectors: list[str | None] = [None]
    of_sector = np.zeros_like(of_gear)
    if "sector" in ledger.raw.words:
        names = slots.sectors.names
        sectors, of_sector = ledger.names("sector", _vocabulary("sector", {name: name for name in names}))
    targets: list[str | None] = [NONE]
    of_target = np.zeros_like(of_gear)
    if "target" in ledger.raw.words:
        # A fleet that is named outright, or a gear whose fleets have no targets, needs none.
        matters = [
            gear in slots.gears and any(slots.rows[at].target for at in slots.using(str(gear), None)) for gear in gears
        ]
        choices = {name: name for name in slots.targets.names} | {NONE: "no target"}
        targets, of_target = ledger.names("target", _vocabulary("target", choices), np.array(matters)[of_gear])
    shape = len(gears), len(targets), len(sectors)
    codes, of_row = np.unique(np.ravel_multi_index((of_gear, of_target, of_sector), shape), return_inverse=True)
    found, aimed = np.zeros(len(codes), dtype=np.int64), np.zeros(len(codes), dtype=bool)
    faults: dict[str, list[int]] = {}
    for code in np.unique(of_row[ledger.kept]).tolist():
        at_gear, at_target, at_sector = np.unravel_index(codes[code], shape)
        gear, target, sector = str(gears[at_gear]), targets[at_target] or NONE, sectors[at_sector]
        suited = slots.find(gear, target, sector)
        if len(suited) == 1:
            found[code] = suited[0]
            aimed[code] = folded(target if gear in slots.gears else slots.rows[suited[0]].target) == folded(own_target)
            continue
        what = f"of {gear} with {'no target' if target == NONE else f'target {target}'}" + f", {sector}" * bool(sector)
        fleets = listed([slots.rows[at].fleet for at in suited], 4, "or")
        why = f"which could be {fleets}: map the gear to a fleet" if suited else "for which there is no fleet"
        faults.setdefault(f"{what}, {why}", []).append(code)
    for why, own in faults.items():
        ledger.drop(np.isin(of_row, own), why)
    return FleetAssignment(found[of_row], aimed[of_row])


def _gears(slots: Slots) -> Vocabulary:
    fleets = {row.fleet: f"fleet {row.fleet}" for row in slots.listed if row.fleet not in slots.gears}
    return _vocabulary("gear", {name: name for name in slots.gears.names} | fleets)


def _vocabulary(kind: str, choices: dict[str, str]) -> Vocabulary:
    return Vocabulary(kind, choices, own_words([(name, name) for name in choices] + [("", NONE)] * (kind == "target")))


def targeted_slots(slots: Slots, gears: Sequence[str], own_target: str | None) -> Ints:
    """Return for each slot of these gears the slot of its gear and sector that targets the species, or −1."""
    homes, chosen = np.full(len(slots), -1), slots.gears.rows_named(gears, PLACE)
    keys = [(folded(row.gear), folded(row.sector)) for row in slots.rows]
    for home, row in enumerate(slots.rows):
        if chosen[home] and row.target and folded(row.target) == folded(own_target):
            homes[[key == keys[home] for key in keys]] = home
    for gear in gears:
        if (homes[slots.gears.rows_named([gear])] < 0).all():
            raise InputError(f"no fleet of gear {gear} has the target {own_target or 'of the species'}", PLACE)
    return homes


def with_rule(
    ledger: Ledger,
    fishery: Fishery,
    homes: Ints,
    placed: FleetAssignment,
    steps: Ints,
    cells: Ints,
    own_target: str | None,
) -> tuple[Ints, Floats]:
    """Return each row's slot and days, by the catch rate of its month and cell, or else of its month and region."""
    days, kg = (ledger.raw.numbers[part] for part in ("days", "kg"))
    home = homes[placed.slots]
    # A targeted row with no days would make the catch rate look higher than it was.
    aimed = ledger.kept & (home >= 0) & placed.aimed & (days > 0)
    others = ledger.kept & (home >= 0) & ~placed.aimed
    rate, is_local = np.full(len(days), np.nan), np.zeros(len(days), dtype=bool)
    for places in (fishery.cells.regions.of_row[cells], cells):
        strata = np.unique((steps * len(fishery.cells) + places) * (len(homes) + 1) + home, return_inverse=True)[1]
        effort, catch = (np.bincount(strata, np.nan_to_num(each) * aimed).astype(float) for each in (days, kg))
        own = ratio(effort, catch, np.nan)[strata]
        is_local = ~np.isnan(own)
        rate = np.where(is_local, own, rate)
    changed = others & ~np.isnan(rate)
    new = np.where(changed, np.nan_to_num(kg) * rate, days)
    if changed.any():
        gears = listed(sorted({fishery.inputs.fleets[at].gear for at in np.unique(home[changed]).tolist()}))
        ledger.remarks.append(
            f"By the rule for untargeted effort, {changed.sum():,} rows of {gears} not aimed at {own_target} count as "
            f"{format_estimate(new[changed].sum())} targeted {fishery.settings.effort_unit}s in place of "
            f"{format_estimate(np.nansum(days[changed]))}, and join the targeted fleet with their catch."
        )
    ledger.remark(
        changed & ~is_local, "with no targeted catch in their month and cell", "Given their region's catch rate"
    )
    ledger.remark(
        others & ~changed, "with no targeted catch in their month and region", "Kept as recorded, without the rule"
    )
    return np.where(changed, home, placed.slots), new


@dataclass(frozen=True, eq=False)
class MonthlyTotals:
    """Effort and catch [step, cell, slot]."""

    effort: Floats
    catch_t: Floats
    has_effort: Flags
    """Where the effort table has a row."""
    has_catch: Flags


def entries_of(rows: Sequence[EffortRow | CatchRow], fishery: Fishery, slots: Slots) -> tuple[Ints, Ints, Ints]:
    known = {name: slots.of(name) for name in {row.fleet for row in rows}}
    places = np.array([known[row.fleet] for row in rows], dtype=np.int64)
    return *steps_and_cells(rows, fishery.calendar, fishery.cells.ids, ""), places


def summed(fishery: Fishery, slots: Slots, entries: tuple[Ints, Ints, Ints], values: Floats) -> tuple[Floats, Flags]:
    """The sums, and where anything was summed."""
    sums = np.zeros((fishery.calendar.steps, len(fishery.cells), len(slots)))
    filled = np.zeros(sums.shape, dtype=bool)
    np.add.at(sums, entries, values)
    filled[entries] = True
    return sums, filled


def totals_of(fishery: Fishery, slots: Slots) -> MonthlyTotals:
    days, tonnes = fishery.inputs.effort, fishery.inputs.catch
    effort = summed(fishery, slots, entries_of(days, fishery, slots), np.array([row.effort for row in days]))
    catch = summed(fishery, slots, entries_of(tonnes, fishery, slots), np.array([row.catch_t for row in tonnes]))
    return MonthlyTotals(effort[0], catch[0], effort[1], catch[1])


def scope_of(logged: Flags, slots: Slots, choice: str) -> Flags:
    """The entries that are replaced. Each sector is taken by itself, so one with no rows is never touched."""
    if choice == "nothing":
        return logged
    scope = np.zeros_like(logged)
    for sector in range(len(slots.sectors)):
        fleets = slots.sectors.of_row == sector
        own = logged & fleets
        steps, cells = own.any(axis=(1, 2)), own.any(axis=(0, 2))
        if choice == "sector":
            steps, cells = span_of(steps), np.ones_like(cells)
        else:
            fleets &= np.isin(slots.gears.of_row, slots.gears.of_row[own.any(axis=(0, 1))])
        scope[np.ix_(steps, cells, fleets)] = True
    return scope


def span_of(steps: Flags) -> Flags:
    """Mark the steps from the first that is chosen to the last."""
    return np.asarray(np.logical_or.accumulate(steps) & np.logical_or.accumulate(steps[::-1])[::-1])


def written(fishery: Fishery, slots: Slots, new: MonthlyTotals, scope: Flags, old: MonthlyTotals) -> Inputs:
    """Write the tables with the entries of `new` in place of all those in the scope."""
    inputs, names = fishery.inputs, slots.names.names
    months, cells = [iso_month(month) for month in fishery.calendar.months.tolist()], fishery.cells.ids.names
    has_effort = new.has_effort.copy()
    # A gear with no row left would no longer be one of the fleets, which other tables and strategies may name.
    for slot in range(len(slots.listed), len(slots)):
        if old.has_effort[..., slot].any() and not (has_effort | old.has_effort & ~scope)[..., slot].any():
            step, cell = np.argwhere(old.has_effort[..., slot])[0]
            has_effort[step, cell, slot] = True

    def table(kind: type[Row], rows: Sequence[Row], key: str, filled: Flags, values: Floats) -> tuple[Row, ...]:
        kept: list[Row] = list(compress(rows, ~scope[entries_of(rows, fishery, slots)]))
        added: list[Row] = [
            kind.model_validate(
                {"month": months[step], "cell": cells[cell], "fleet": names[slot], key: round_significant(value)}
            )
            for (step, cell, slot), value in zip(np.argwhere(filled).tolist(), values[filled].tolist(), strict=True)
        ]
        return tuple(sorted(kept + added, key=lambda row: row.month))

    return replace(
        inputs,
        effort=table(EffortRow, inputs.effort, "effort", has_effort, new.effort),
        catch=table(CatchRow, inputs.catch, "catch_t", new.has_catch, new.catch_t),
    )
