"""The uncertainty of estimated parameters, from its table."""

import numpy as np

from whitsim.errors import InputError
from whitsim.model.fishery import Covariance, Fishery, Parameter
from whitsim.model.inputs import CovarianceRow, TableError
from whitsim.model.names import refuse_repeats

MOST_PARAMETERS = 3_000
_KEYS = {
    "recruitment": {"cohort", "cell"},
    "catchability": {"fleet"},
    "cell_factor": {"cell", "fleet"},
    "month_selectivity": {"calendar_month"},
    "male_selectivity": set[str](),
}
_WIDEST = 5.0


def build_covariance(fishery: Fishery) -> Covariance | None:
    rows = fishery.inputs.covariance
    if not rows:
        return None
    if fishery.has_unfished_recruits:
        raise TableError("it is for listed recruits, and these cells have unfished_recruits", "covariance")
    if len(rows) > MOST_PARAMETERS:
        raise TableError(f"{len(rows):,} parameters is more than the limit of {MOST_PARAMETERS:,}", "covariance")
    parameters, root = [], np.zeros((len(rows), len(rows)))
    for index, row in enumerate(rows):
        try:
            parameters.append(_parameter(row, fishery))
            root[index, : index + 1] = _numbers(row.cholesky, index + 1)
        except InputError as error:
            raise TableError(error.cause, "covariance", index, error.place) from None
    refuse_repeats(parameters, "covariance", "parameter")
    return Covariance(tuple(parameters), root)


def _parameter(row: CovarianceRow, fishery: Fishery) -> Parameter:
    for key in ("cohort", "cell", "fleet", "calendar_month"):
        if (getattr(row, key) is not None) != (is_needed := key in _KEYS[row.parameter]):
            raise InputError(f"{'a value is needed' if is_needed else 'it must be empty'} for {row.parameter}", key)
    cell = None if row.cell is None else fishery.cells.ids.position(row.cell, "cell")
    fleet = None if row.fleet is None else fishery.fleets.names.position(row.fleet, "fleet")
    if fleet is not None and fleet >= len(fishery.inputs.fleets):
        raise InputError(f"{row.fleet!r} has no row in the fleets table", "fleet")
    if row.cohort is not None and not 0 <= row.cohort - fishery.first_cohort < len(fishery.recruits):
        raise InputError(f"the recruitment table has no cohort {row.cohort}", "cohort")
    return Parameter(row.parameter, cell, fleet, row.cohort, row.calendar_month)


def _numbers(text: str, count: int) -> list[float]:
    try:
        numbers = [float(each) for each in text.replace(",", ".").split()]
    except ValueError:
        numbers = []
    if len(numbers) != count or not np.linalg.norm(numbers) <= _WIDEST:
        cause = f"this row needs {count} small numbers with spaces between; the rows must keep their order"
        raise InputError(cause, "cholesky")
    return numbers
