"""What `simulate` returns."""

import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError, unknown
from whitsim.evaluation.bands import MEDIAN, QUANTILE_NAMES, quantiles
from whitsim.evaluation.notes.run import fishery_cautions, notes
from whitsim.evaluation.tables import standard
from whitsim.evaluation.tables.catalogue import RESULT_TABLES
from whitsim.files.project.results import ProjectResults
from whitsim.model.indicators import Indicator, explained_series
from whitsim.model.variables import VARIABLES, Period

if TYPE_CHECKING:
    import pandas as pd

Names = Iterable[int | str] | None


def _frame(columns: standard.Columns) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame(columns)
    # So that `whitsim.stats` knows that these are not observations.
    frame.attrs["simulated"] = True
    return frame


def _listed(names: Any) -> list[Any] | None:
    return [names] if isinstance(names, Integral | str) else None if names is None else list(names)


class Results:
    """Each table is built when first asked for, like the CSV file of its name. With replicates it holds medians."""

    def __init__(self, results: ProjectResults) -> None:
        self._results, self._run = results, results.run

    @cached_property
    def monthly(self) -> "pd.DataFrame":
        """month, cell, biomass_t, numbers, catch_t, catch_numbers, exploitation_rate

        A fishery with maturity, spawning biomass or unfished recruits also has spawning_biomass_t and total_biomass_t.
        """
        return self.table("monthly")

    @cached_property
    def yearly(self) -> "pd.DataFrame":
        """As `monthly`, with fishing_year in place of month, and depletion after total_biomass_t."""
        return self.table("yearly")

    @cached_property
    def catch(self) -> "pd.DataFrame":
        """month, cell, fleet, effort, catch_t. Effort is NaN for a fleet that is known only by its catches."""
        return self.table("catch")

    @cached_property
    def eggs(self) -> "pd.DataFrame":
        """year, cell, eggs: tonnes of mature females, where spawning_output is "biomass"."""
        return self.table("eggs")

    @cached_property
    def quotas(self) -> "pd.DataFrame":
        """rule, fishing_year, quota_t, landed_t, uptake, reason"""
        return self.table("quotas")

    @cached_property
    def removals(self) -> "pd.DataFrame":
        """year, month, cell, region, fleet, sector, catch_t, landed_t, shortfall_t: the baseline's known catches."""
        return self.table("removals")

    @cached_property
    def capped(self) -> "pd.DataFrame":
        """month, cell, sex: wherever the catch was held to 95% of the legal fish."""
        return self.table("capped")

    def table(self, name: str) -> "pd.DataFrame":
        """Any of the CSV files, by its name without the ending."""
        if name not in RESULT_TABLES:
            raise InputError(unknown("table", name, RESULT_TABLES))
        return _frame(RESULT_TABLES[name][1](self._run))

    @property
    def notes(self) -> list[str]:
        """What should be said beside these numbers."""
        fishery = self._run.fishery
        return [*filter(None, [fishery.settings.notice]), *notes(self._run), *fishery_cautions(fishery)]

    def summary(self, *, cells: Names = None, regions: Names = None) -> "pd.DataFrame":
        """The average year against the unchanged fishery, from the first year that a rule covers."""
        return _frame(standard.summary(self._run, self._chosen(cells, regions)))

    def series(
        self,
        variable: str,
        *,
        by: Period = "year",
        cells: Names = None,
        regions: Names = None,
        indicators: Sequence[Indicator] = (),
    ) -> "pd.Series[float]":
        """A variable, indicator or formula added up over cells, by fishing year or month, as the window plots it."""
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
        cells: Names = None,
        regions: Names = None,
        indicators: Sequence[Indicator] = (),
    ) -> "pd.DataFrame":
        """The same series' quantiles over the futures: q05, q25, median, q75 and q95."""
        values = quantiles(self._values(variable, by, cells, regions, indicators))
        return self._by_time(by, dict(zip(QUANTILE_NAMES, values.tolist(), strict=True)))

    def replicates(
        self,
        variable: str,
        *,
        by: Period = "year",
        cells: Names = None,
        regions: Names = None,
        indicators: Sequence[Indicator] = (),
    ) -> "pd.DataFrame":
        """The same series in every future, with a column for each, numbered from 1."""
        import pandas as pd

        values = self._values(variable, by, cells, regions, indicators)
        frame = pd.DataFrame(values, self._by_time(by, {}).index, range(1, values.shape[1] + 1))
        frame.attrs["simulated"] = True
        return frame

    def save(self, path: str | PathLike[str]) -> None:
        """As `run --out`: a workbook (.xlsx), report (.pdf, .docx, .txt), map (.gpkg, .geojson) or CSV files."""
        self._results.export(Path(path))

    def __str__(self) -> str:
        return self._results.summary()

    def _values(self, text: str, by: Period, cells: Names, regions: Names, indicators: Sequence[Indicator]) -> Floats:
        """[time, replicate]"""
        if by not in ("year", "month"):
            raise InputError(unknown("period", by, ("year", "month")), "by")
        values, gaps = explained_series(text, tuple(indicators), self._run, self._chosen(cells, regions), by)
        for reason in gaps:
            warnings.warn(reason, stacklevel=3)
        return values.reshape(len(values), -1)

    def _by_time(self, by: Period, columns: standard.Columns) -> "pd.DataFrame":
        heading, times = standard.times_of(self._run.fishery, by)
        return _frame({heading: times, **columns}).set_index(heading)

    def _chosen(self, cells: Names, regions: Names) -> Flags:
        return self._run.fishery.cells.chosen(_listed(cells), _listed(regions))
