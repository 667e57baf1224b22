"""Whether a rebuilt fishery is the shipped one, but for rounding."""

import numpy as np

from whitsim.model.fishery import Fishery
from whitsim.model.inputs import TABLES
from whitsim.model.provenance import origins
from whitsim.records import Record

# Another machine's arithmetic may tip a value across a rounding step: its fourth figure, or a tenth of a day.
_RELATIVE_TOLERANCE = 0.002
_DAYS_TOLERANCE = 0.11


def differences(rebuilt: Fishery, shipped: Fishery) -> list[str]:
    """The names of the tables that differ, and "settings" if those do."""

    def agree(table: str) -> bool:
        if table == "provenance":
            return origins(rebuilt.inputs) == origins(shipped.inputs)
        if table == "effort":
            new, old = rebuilt.listed_effort, shipped.listed_effort
            return new.shape == old.shape and np.allclose(new, old, rtol=_RELATIVE_TOLERANCE, atol=_DAYS_TOLERANCE)
        new_rows, old_rows = rebuilt.inputs.rows(table), shipped.inputs.rows(table)
        return len(new_rows) == len(old_rows) and all(map(_alike, new_rows, old_rows))

    return ["settings"] * (not _alike(rebuilt.settings, shipped.settings)) + [
        name for name in TABLES if not agree(name)
    ]


def _alike(rebuilt: Record, shipped: Record) -> bool:
    for key, old in shipped:
        new = getattr(rebuilt, key)
        if all(np.asarray(value).dtype == float for value in (new, old)):
            if not np.allclose(new, old, rtol=_RELATIVE_TOLERANCE, atol=0):
                return False
        elif new != old:
            return False
    return True
