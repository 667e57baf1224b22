"""Running a strategy on a fishery, and the tables and series of its results."""

import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError, unknown
from whitsim.evaluation import tables
from whitsim.evaluation.bands import MEDIAN, QUANTILE_NAMES, quantiles
from whitsim.evaluation.summary.diagnostics import fishery_cautions, notes
from whitsim.evaluation.tables import RESULT_TABLES
from whitsim.files.project.results import ProjectResults
from whitsim.model.fishery import Fishery
from whitsim.model.horizon import IDLE_REPLICATES
from whitsim.model.indicators import Indicator, explained_series
from whitsim.model.project import Project
from whitsim.model.runs import run_in
from whitsim.model.strategy import BASELINE, Strategy
from whitsim.model.variables import VARIABLES, Period

if TYPE_CHECKING:
    import pandas as pd

_Names = Iterable[int | str] | None


def _frame(columns: tables.Columns) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame(columns)
    # This tells `whitsim.stats` that these are not observations.
    frame.attrs["simulated"] = True
    return frame


def _listed(names: Any) -> list[Any] | None:
    return [names] if isinstance(names, Integral | str) else None if names is None else list(names)


class Results:
    """The results of a run, as `simulate` returns them.

    Each table is like the CSV file of its name, and is built when it is first asked for. If there are several
    replicates, it holds their medians. ``str(results)`` is the summary that the command prints.

    Examples
    --------
    >>> results = whitsim.simulate(whitsim.load())
    >>> catch_by_cell = results.monthly.groupby("cell").catch_t.sum()
    """

    def __init__(self, results: ProjectResults) -> None:
        self._results, self._run = results, results.run

    @cached_property
    def monthly(self) -> "pd.DataFrame":
        """The stock and the catch in each month and cell.

        The columns are month, cell, biomass_t, numbers, catch_t, catch_numbers and exploitation_rate. A fishery with
        maturity, spawning biomass or unfished recruits also has spawning_biomass_t and total_biomass_t.
        """
        return self.table("monthly")

    @cached_property
    def yearly(self) -> "pd.DataFrame":
        """The same as `monthly`, with fishing_year in place of month, and depletion after total_biomass_t."""
        return self.table("yearly")

    @cached_property
    def catch(self) -> "pd.DataFrame":
        """The effort and catch_t by month, cell and fleet. Effort is NaN for a fleet known only by its catches."""
        return self.table("catch")

    @cached_property
    def eggs(self) -> "pd.DataFrame":
        """The eggs by year and cell. Where spawning_output is "biomass", they are tonnes of mature females."""
        return self.table("eggs")

    @cached_property
    def quotas(self) -> "pd.DataFrame":
        """Each quota (TAC) in each year, in the columns rule, fishing_year, quota_t, landed_t, uptake and reason."""
        return self.table("quotas")

    @cached_property
    def removals(self) -> "pd.DataFrame":
        """The baseline's known catches, and how much of each was landed.

        The columns are year, month, cell, region, fleet, sector, catch_t, landed_t and shortfall_t.
        """
        return self.table("removals")

    @cached_property
    def capped(self) -> "pd.DataFrame":
        """Each month, cell and sex in which the catch was held to 95% of the legal fish."""
        return self.table("capped")

    def table(self, name: str) -> "pd.DataFrame":
        """Return any table of the results.

        Parameters
        ----------
        name : str
            The name of its CSV file without the ending, such as "ages".

        Returns
        -------
        DataFrame
            The table, with the columns of that file.

        Examples
        --------
        >>> ages = whitsim.simulate(whitsim.load()).table("ages")
        """
        if name not in RESULT_TABLES:
            raise InputError(unknown("table", name, RESULT_TABLES))
        return _frame(RESULT_TABLES[name][1](self._run))

    @property
    def notes(self) -> list[str]:
        """The sentences that should be read beside these numbers."""
        fishery = self._run.fishery
        return [*filter(None, [fishery.settings.notice]), *notes(self._run), *fishery_cautions(fishery)]

    def summary(self, *, cells: _Names = None, regions: _Names = None) -> "pd.DataFrame":
        """Compare the average year with that of the unchanged fishery, from the first year that a rule covers.

        Parameters
        ----------
        cells : int, str or list, optional
            The cells to add up. By default, all of them.
        regions : str or list of str, optional
            The regions to add up. By default, all of them.

        Returns
        -------
        DataFrame
            A table like summary.csv, for the chosen cells.

        Examples
        --------
        >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}])
        >>> summary = whitsim.simulate(whitsim.load(), cut).summary(regions="Spencer Gulf")
        """
        return _frame(tables.summary_table(self._run, self._chosen(cells, regions)))

    def series(
        self,
        variable: str,
        *,
        by: Period = "year",
        cells: _Names = None,
        regions: _Names = None,
        indicators: Sequence[Indicator] = (),
    ) -> "pd.Series[float]":
        """Add a variable up over cells through time, as the window plots it.

        Parameters
        ----------
        variable : str
            A variable such as "biomass_t", "catch_t" or "eggs", an indicator's name, or a formula.
        by : {"year", "month"}, default="year"
            Whether to give a value for each fishing year or for each month.
        cells : int, str or list, optional
            The cells to add up. By default, all of them.
        regions : str or list of str, optional
            The regions to add up. By default, all of them.
        indicators : list of Indicator, optional
            The named formulas that `variable` may refer to.

        Returns
        -------
        Series
            The values, or their medians over the futures. A value that does not exist is NaN, and a formula warns why.

        Examples
        --------
        >>> eggs = whitsim.simulate(whitsim.load()).series("eggs", regions="Spencer Gulf")
        >>> eggs.index.name
        'fishing_year'
        """
        values = quantiles(self._values(variable, by, cells, regions, indicators))[MEDIAN]
        series = self._by_time(by, {variable: values.tolist()})[variable]
        if (known := VARIABLES.get(variable)) and known.scale_in(self._run.fishery) == 1:
            series.attrs["unit"] = known.unit_over(self._run.fishery, by)
        return series

    def bands(
        self,
        variable: str,
        *,
        by: Period = "year",
        cells: _Names = None,
        regions: _Names = None,
        indicators: Sequence[Indicator] = (),
    ) -> "pd.DataFrame":
        """Give the quantiles of a variable over the futures.

        Parameters
        ----------
        variable : str
            A variable such as "biomass_t", "catch_t" or "eggs", an indicator's name, or a formula.
        by : {"year", "month"}, default="year"
            Whether to give a row for each fishing year or for each month.
        cells : int, str or list, optional
            The cells to add up. By default, all of them.
        regions : str or list of str, optional
            The regions to add up. By default, all of them.
        indicators : list of Indicator, optional
            The named formulas that `variable` may refer to.

        Returns
        -------
        DataFrame
            The 5%, 25%, 50%, 75% and 95% quantiles of what `series` adds up.

        Examples
        --------
        >>> futures = whitsim.simulate(whitsim.load(), years=3, replicates=20)
        >>> list(futures.bands("biomass_t"))
        ['q05', 'q25', 'median', 'q75', 'q95']
        """
        values = quantiles(self._values(variable, by, cells, regions, indicators))
        return self._by_time(by, dict(zip(QUANTILE_NAMES, values.tolist(), strict=True)))

    def replicates(
        self,
        variable: str,
        *,
        by: Period = "year",
        cells: _Names = None,
        regions: _Names = None,
        indicators: Sequence[Indicator] = (),
    ) -> "pd.DataFrame":
        """Give a variable in every one of the futures.

        Parameters
        ----------
        variable : str
            A variable such as "biomass_t", "catch_t" or "eggs", an indicator's name, or a formula.
        by : {"year", "month"}, default="year"
            Whether to give a row for each fishing year or for each month.
        cells : int, str or list, optional
            The cells to add up. By default, all of them.
        regions : str or list of str, optional
            The regions to add up. By default, all of them.
        indicators : list of Indicator, optional
            The named formulas that `variable` may refer to.

        Returns
        -------
        DataFrame
            What `series` adds up, with a column for each future, numbered from 1.

        Examples
        --------
        >>> futures = whitsim.simulate(whitsim.load(), years=3, replicates=4)
        >>> list(futures.replicates("catch_t"))
        [1, 2, 3, 4]
        """
        import pandas as pd

        values = self._values(variable, by, cells, regions, indicators)
        frame = pd.DataFrame(values, self._by_time(by, {}).index, range(1, values.shape[1] + 1))
        frame.attrs["simulated"] = True
        return frame

    def save(self, path: str | PathLike[str]) -> None:
        """Write the results, as ``whitsim run --out`` does.

        Parameters
        ----------
        path : str or path
            The ending chooses a workbook (.xlsx), a report (.pdf, .docx, .txt) or a map (.gpkg, .geojson). With no
            ending it is a folder of CSV files.

        Examples
        --------
        >>> whitsim.simulate(whitsim.load()).save("baseline.txt")
        """
        self._results.export(Path(path))

    def __str__(self) -> str:
        return self._results.summary()

    def _values(self, text: str, by: Period, cells: _Names, regions: _Names, indicators: Sequence[Indicator]) -> Floats:
        """Return a variable's values, with a row for each time and a column for each replicate."""
        if by not in ("year", "month"):
            raise InputError(unknown("period", by, ("year", "month")), "by")
        values, gaps = explained_series(text, tuple(indicators), self._run, self._chosen(cells, regions), by)
        for reason in gaps:
            warnings.warn(reason, stacklevel=3)
        return values.reshape(len(values), -1)

    def _by_time(self, by: Period, columns: tables.Columns) -> "pd.DataFrame":
        heading, times = tables.times_of(self._run.fishery, by)
        return _frame({heading: times, **columns}).set_index(heading)

    def _chosen(self, cells: _Names, regions: _Names) -> Flags:
        return self._run.fishery.cells.chosen(_listed(cells), _listed(regions))


def simulate(
    fishery: Fishery, strategy: Strategy | None = None, years: int | None = None, replicates: int = 1, seed: int = 1
) -> Results:
    """Run a management strategy on a fishery.

    Parameters
    ----------
    fishery : Fishery
        A fishery from `whitsim.load`.
    strategy : Strategy, optional
        The rules to apply. By default the fishery runs unchanged.
    years : int, optional
        The years to run on after the records. By default there are none, unless the fishery is a project's.
    replicates : int, default=1
        How many futures to run. With more than 1, the future years are uncertain.
    seed : int, default=1
        Fixes the random numbers, so that the same call gives the same result.

    Returns
    -------
    Results
        The stock and the catch over the recorded months and the future years.

    Examples
    --------
    >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8, "from": "1998-07"}])
    >>> results = whitsim.simulate(whitsim.load(), cut, years=5, replicates=20)
    >>> biomass = results.bands("biomass_t")
    """
    if not isinstance(fishery, Fishery) or not isinstance(strategy, Strategy | None):
        raise TypeError("simulate takes a fishery from whitsim.load and a strategy from whitsim.load_strategy")
    project = project_of(fishery, years, replicates, seed)
    run = run_in(project, strategy or BASELINE)
    return Results(ProjectResults(project.adding(run.strategy) if run.strategy.rules else project, run))


def project_of(
    fishery: Fishery, years: int | None, replicates: int, seed: int, strategies: Sequence[Strategy] = (), depth: int = 1
) -> Project:
    """Gather the settings that every kind of run takes. With no years, a project's fishery keeps its own.

    `depth` is how many calls lie between this function and the user's code, to which a warning should point.
    """
    years = fishery.future_years if years is None else years
    project = Project(fishery, strategies, years=years, replicates=replicates, seed=seed)
    if project.horizon.is_idle:
        warnings.warn(IDLE_REPLICATES, stacklevel=2 + depth)
    return project
