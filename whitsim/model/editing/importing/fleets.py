"""From each row's gear, target and sector to a fleet."""

from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Flags, Ints
from whitsim.model.editing.importing.ledger import Ledger
from whitsim.model.editing.importing.matching import NONE, Vocabulary, own_words
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import FleetRow
from whitsim.model.names import Names, folded
from whitsim.presentation.wording import listed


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
        """As the effort and catch tables name it."""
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
class Placed:
    slots: Ints
    """[row]"""
    aimed: Flags
    """The rows whose target is the species itself."""


def placed(ledger: Ledger, slots: Slots, own_target: str | None) -> Placed:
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
    return Placed(found[of_row], aimed[of_row])


def _gears(slots: Slots) -> Vocabulary:
    fleets = {row.fleet: f"fleet {row.fleet}" for row in slots.listed if row.fleet not in slots.gears}
    return _vocabulary("gear", {name: name for name in slots.gears.names} | fleets)


def _vocabulary(kind: str, choices: dict[str, str]) -> Vocabulary:
    return Vocabulary(kind, choices, own_words([(name, name) for name in choices] + [("", NONE)] * (kind == "target")))
