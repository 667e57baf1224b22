"""Setting and scaling amounts that add up, such as recruits and effort."""

from collections.abc import Iterable

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.records import LARGEST


def check_amount(amount: float, place: str = "") -> None:
    if not 0 <= amount <= LARGEST:
        raise InputError(f"must be {'0 or more' if amount < 0 else f'{LARGEST:g} or less'}, not {amount:g}", place)


def shared_out(total: float, patterns: Iterable[Floats]) -> Floats | None:
    """The total, in the proportions of the first pattern that is not all 0. None if it cannot be shared."""
    for pattern in patterns:
        if total == 0 or pattern.any():
            return np.asarray(total * (pattern / (pattern.sum() or 1)))
    return None
