"""The bands of the futures, as tables."""

from whitsim.evaluation.bands import QUANTILE_NAMES, future_bands
from whitsim.evaluation.tables import standard
from whitsim.evaluation.tables.standard import Columns, Grouping
from whitsim.model.futures.ensemble import Futures
from whitsim.model.runs import AnyRun
from whitsim.model.variables import EGGS, RECRUITMENT, Period, stock_columns


def yearly_bands(run: AnyRun) -> Columns:
    return _bands(run, "year", ("fishery", "region", "cell"))


def monthly_bands(run: AnyRun) -> Columns:
    return _bands(run, "month", ("fishery", "cell"))


def _bands(run: AnyRun, by: Period, groupings: tuple[Grouping, ...]) -> Columns:
    """The future years only. A row of the whole fishery has neither region nor cell."""
    heading, times = standard.times_of(run.fishery, by)
    variables = standard.with_releases(run.fishery, standard.STOCK_VARIABLES) + (EGGS, RECRUITMENT) * (by == "year")
    variables += stock_columns(run.fishery, by)
    headings, rows = (heading, "region", "cell", "variable", *QUANTILE_NAMES), []
    if not isinstance(run, Futures):
        return standard.from_rows(headings, [])
    for grouping in groupings:
        names, scopes = standard.groups_of(run.fishery, grouping)
        for name, (cells, _) in zip(names or [""], scopes, strict=True):
            place = name if grouping == "region" else "", name if grouping == "cell" else ""
            for variable in variables:
                found = future_bands(run, variable, cells, by).T.tolist()
                rows += [
                    (time, *place, variable.name, *each) for time, each in zip(times[-len(found) :], found, strict=True)
                ]
    return standard.from_rows(headings, rows)
