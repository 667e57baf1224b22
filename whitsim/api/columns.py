"""Turns lists, arrays and pandas objects into columns to analyse. It loads pandas, so it is imported late."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import reduce
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from whitsim.analysis.core.data import DataColumn, Step, categorical, times_of_months
from whitsim.arrays import Ints
from whitsim.errors import InputError
from whitsim.files.observations.columns import YEAR_NAMES
from whitsim.model.calendar import parse_month
from whitsim.reading import normalise

_Named = tuple[str, Any]


def columns_by_role(given: Mapping[str, Sequence[object]], matched: bool) -> dict[str, list[DataColumn]]:
    """Make the columns of each role. If they are `matched`, series are lined up by their labels, as pandas would."""
    found = [(role, *each) for role, values in given.items() for each in _named_values(role, values)]
    sources = [values for _, _, values in found]
    columns = [_column_of(name, values) for _, name, values in found]
    labelled = [index for index, values in enumerate(sources) if isinstance(values, pd.Series)]
    indexes = [sources[index].index for index in labelled]
    by_time = all(_has_distinct_times(columns[index]) for index in labelled)
    if matched and not by_time and not all(index.equals(indexes[0]) for index in indexes):
        if not all(index.is_unique and len(index.intersection(indexes[0])) for index in indexes):
            raise InputError("the series have labels that do not match; give them one index, or pass their values")
        every = reduce(lambda first, second: first.union(second, sort=False), indexes)
        for index in labelled:
            columns[index] = _column_of(found[index][1], sources[index].reindex(every))
    return {role: [column for each, column in zip(found, columns, strict=True) if each[0] == role] for role in given}


def _has_distinct_times(column: DataColumn) -> bool:
    return column.times is not None and len(np.unique(column.times)) == len(column.times)


def _named_values(role: str, given: Sequence[object]) -> list[_Named]:
    """List the values of each column with its name. A table, a mapping or a list of series holds several."""
    found: list[tuple[object, Any]] = []
    role = "group" if role == "by" else role
    for values in given:
        if isinstance(values, pd.DataFrame | Mapping):
            found += list(values.items())
        elif isinstance(values, np.ndarray) and values.ndim == 2:
            found += [(None, each) for each in values.T]
        elif isinstance(values, list | tuple) and values and all(map(_is_series, values)):
            found += [(getattr(each, "name", None), each) for each in values]
        elif values is not None:
            found.append((getattr(values, "name", None), values))
    return [
        (str(name) if name is not None else role if len(found) == 1 else f"{role}{number}", values)
        for number, (name, values) in enumerate(found, 1)
    ]


def _is_series(values: object) -> bool:
    return (
        isinstance(values, Iterable) and not isinstance(values, str | bytes | set) and getattr(values, "ndim", 1) == 1
    )


def _column_of(name: str, values: Any) -> DataColumn:
    if not _is_series(values):
        raise InputError(f"give a list, an array or a pandas series of values, not {type(values).__name__}", name)
    series = values if isinstance(values, pd.Series) else pd.Series(values if hasattr(values, "ndim") else list(values))
    if series.dtype.kind in "biuf":
        data = DataColumn(name, series.to_numpy(dtype=float, na_value=np.nan))
    else:
        cells = [None if missing else cell for cell, missing in zip(series, series.isna(), strict=True)]
        strays = [cell for cell in cells if not isinstance(cell, Real | Decimal | None)]
        if strays:
            texts = [None if cell is None else str(cell) for cell in cells]
            data = replace(categorical(name, texts), problem=f"{name}: {strays[0]!r} is not a number")
        else:
            data = DataColumn(name, np.array(cells, dtype=float))
    data = replace(data, unit=str(series.attrs.get("unit", "")), simulated=bool(series.attrs.get("simulated")))
    if timed := _times_of(series.index):
        return replace(data, step=timed[0], times=timed[1])
    return data


def _times_of(index: Any) -> tuple[Step, Ints] | None:
    """Read the times in an index of dates, periods, years, or months such as "1995-09"."""
    if isinstance(index, pd.MultiIndex) or not len(index):
        return None
    dated = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)
    named_year = normalise(str(index.name)) in YEAR_NAMES
    if index.hasnans and (dated or named_year):
        raise InputError("a time in the index is missing; fill it in or drop the row")
    if dated:
        return times_of_months(np.asarray(12 * index.year + index.month - 1, dtype=np.int64))
    if index.dtype.kind in "iuf":
        years = index.to_numpy(dtype=float)
        like_years = index.name is None and years.min() >= 1800 and years.max() <= 2200
        return ("year", years.astype(np.int64)) if (named_year or like_years) and (years % 1 == 0).all() else None
    try:
        return times_of_months(np.array([parse_month(label) for label in index], dtype=np.int64))
    except ValueError:
        return None
