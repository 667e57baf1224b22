"""Runs a declared method on a user's table, for the commands and the window alike.

`Method.run` sees only the columns that were chosen. What depends on the rest of the table is done here.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.methods import ColumnsByRole, Method
from whitsim.arrays import Flags
from whitsim.errors import InputError
from whitsim.files.observations.columns import LIBERTY as DAYS_BETWEEN_DATES
from whitsim.files.observations.headings import could_be_counts, kind_of_mixture
from whitsim.fitting.core.methods import FitMethod
from whitsim.fitting.tags.methods import LIBERTY, LIBERTY_UNIT
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_exact
from whitsim.presentation.wording import listed
from whitsim.progress import Progress
from whitsim.reading.dates import are_fishing_years
from whitsim.reading.units import words_in

_CLASS = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:[-–]|to) ?<?(\d+(?:[.,]\d+)?)")
_MIXTURES = {"species": "species", "unit": "units", "fate": "fates"}


def run_on_table(
    method: Method,
    table: Sequence[DataColumn],
    chosen: ColumnsByRole,
    options: Mapping[str, object],
    progress: Progress | None = None,
    keep: Flags | None = None,
) -> Finding:
    """Run a method on the columns `chosen` from a table, in the rows that `keep` marks."""
    if LIBERTY in method.roles:
        liberty = _time_at_liberty(table, chosen.get(LIBERTY.name, ()), options.get(LIBERTY_UNIT.name))
        chosen = {**chosen, LIBERTY.name: liberty}
    used = {column.name for columns in chosen.values() for column in columns}
    unused = [column if keep is None else column.in_rows(keep) for column in table if column.name not in used]
    cautions = [*_mixture_cautions(unused), *_count_cautions(method, chosen, unused)]
    numeric = {role.name for role in method.roles if not role.text}
    chosen = {
        role: [replace(_class_middles(each) if role in numeric else each, neighbours=table) for each in columns]
        for role, columns in chosen.items()
    }
    return method.run(chosen, options, progress, keep, cautions)


def _class_middles(column: DataColumn) -> DataColumn:
    """Read classes of equal width, such as 20-29.9 and 30-39.9, as their middles. Any other column stays as it is."""
    found = [_CLASS.fullmatch(text) for text in column.categories]
    if len(found) < 2 or not all(found) or are_fishing_years(column.categories):
        return column
    low, high = (np.array([float(each[end].replace(",", ".")) for each in found if each]) for end in (1, 2))
    width = np.diff(np.sort(low)).min()
    if not width or np.ptp(high - low) > 1e-9 or not 0 < high[0] - low[0] <= width + 1e-9:
        return column
    middles = np.append(low + width / 2, np.nan)
    note = (
        f"In {column.name}, a class such as {column.categories[0]} is read as its middle, {format_exact(middles[0])}."
    )
    values = middles[np.nan_to_num(column.values, nan=-1).astype(int)]
    return replace(column, values=values, categories=(), problem="", caution=f"{column.caution}\n{note}".strip())


def _time_at_liberty(table: Sequence[DataColumn], given: Sequence[DataColumn], unit: object) -> Sequence[DataColumn]:
    """Take the days between a tag's two dates, if the table has them and the role was given a date or nothing."""
    days = next((column for column in table if column.name == DAYS_BETWEEN_DATES), None)
    if days is None or not all(column is days or _holds_dates(column, days) for column in given):
        return given
    if unit is not None and LIBERTY_UNIT.checked(unit) != "days":
        raise InputError(f"the time at liberty is in days, not {unit}; leave the unit out", LIBERTY_UNIT.name)
    return [days]


def _holds_dates(column: DataColumn, days: DataColumn) -> bool:
    """Say whether a column is headed as a date, or is one of the two that the note on the days names."""
    return "date" in words_in(column.name) or bool(column.problem and column.name in days.caution)


def _mixture_cautions(unused: Sequence[DataColumn]) -> list[str]:
    """Warn of each unused column which shows that rows of several species, or of several fates, are taken together."""
    cautions = []
    for column in unused:
        if kind := kind_of_mixture(column.name):
            codes = np.unique(column.values[~np.isnan(column.values)]).tolist()
            names = [column.categories[int(code)] if column.categories else format_exact(code) for code in codes]
            if len(names) > 1:
                cautions.append(
                    f"Rows of several {_MIXTURES[kind]} are taken together: the column {column.name} has "
                    f'{listed(names, 5)}. To take one, filter the rows (--where "{column.name}={names[0]}").'
                )
    return cautions


def _count_cautions(method: Method, chosen: ColumnsByRole, unused: Sequence[DataColumn]) -> list[str]:
    """Warn of an unused column that could be counts of fish, if the method takes each row as one fish."""
    count_role = next((role for role in method.roles if role.counts_fish), None)
    if not (isinstance(method, FitMethod) and method.rows_are_fish) or (count_role and chosen.get(count_role.name)):
        return []
    if count_role:
        remedy = f"choose it as “{count_role.label}” (--{count_role.name})"
    else:
        remedy = "give each fish a row of its own"
    return [
        f"Each row is taken as one fish. If the column {column.name} counts fish, {remedy}."
        for column in unused
        if could_be_counts(column)
    ]
