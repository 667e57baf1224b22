"""The rule of Fowler and McGarvey (2000, section 8.2) for fishing that was aimed at something else.

Its days become those that would have taken the same catch had they been aimed at the species:
`targeted effort × untargeted catch / targeted catch`. Being targeted days, they join the targeted fleet, as does
their catch.
"""

from collections.abc import Sequence

import numpy as np

from whitsim.arrays import Floats, Ints, ratio
from whitsim.errors import InputError
from whitsim.model.editing.importing.fleets import Placed, Slots
from whitsim.model.editing.importing.ledger import Ledger
from whitsim.model.fishery import Fishery
from whitsim.model.names import folded
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import listed

PLACE = "untargeted"


def targeted_slots(slots: Slots, gears: Sequence[str], own_target: str | None) -> Ints:
    """For each slot of these gears, that of its gear and sector which targets the species; else −1."""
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
    ledger: Ledger, fishery: Fishery, homes: Ints, placed: Placed, steps: Ints, cells: Ints, own_target: str | None
) -> tuple[Ints, Floats]:
    """Each row's slot and days. The catch rate is that of its month and cell or, failing that, its month and region."""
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
