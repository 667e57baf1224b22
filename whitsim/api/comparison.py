"""Comparing strategies side by side, and finding a fishery's reference points."""

from collections.abc import Iterable
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from whitsim.api.analysis import Analysis
from whitsim.api.results import project_of
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy

if TYPE_CHECKING:
    import pandas as pd


class Comparison:
    """The performance of several strategies, as `compare` returns it. ``str(comparison)`` is its scorecard.

    Examples
    --------
    >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}])
    >>> scores = whitsim.compare(whitsim.load(), [cut]).scores
    """

    def __init__(self, project: Project) -> None:
        from whitsim.evaluation.comparison.evaluate import PerformanceCache

        self._project, self._performance = project, PerformanceCache().evaluate(project)

    @cached_property
    def scores(self) -> "pd.DataFrame":
        """Every metric of every strategy, term and region, like scores.csv."""
        import pandas as pd

        from whitsim.evaluation.comparison.report import SCORE_COLUMNS, SCORE_NUMBERS, score_rows

        frame = pd.DataFrame(score_rows(self._performance), columns=list(SCORE_COLUMNS))
        frame.attrs["simulated"] = True
        return frame.astype(dict.fromkeys(SCORE_NUMBERS, float))

    def scorecard(self, *, term: str = "all", region: str | None = None) -> Analysis:
        """Tabulate the strategies by their performance metrics.

        Parameters
        ----------
        term : {"all", "short", "medium", "long"}, default="all"
            The years over which the metrics are taken.
        region : str, optional
            One region to judge, in place of the whole fishery.

        Returns
        -------
        Analysis
            The scorecard, with the unchanged fishery first.

        Examples
        --------
        >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}])
        >>> scorecard = whitsim.compare(whitsim.load(), [cut]).scorecard(region="Spencer Gulf")
        """
        from whitsim.evaluation.comparison.report_scorecard import scorecard

        return Analysis(scorecard(self._performance.select(term, region)))

    def trade_off(self, x: str = "eggs", y: str = "catch", *, term: str = "all", region: str | None = None) -> Analysis:
        """Set two metrics against each other.

        Parameters
        ----------
        x : str, default="eggs"
            The metric along the bottom.
        y : str, default="catch"
            The metric up the side.
        term : {"all", "short", "medium", "long"}, default="all"
            The years over which the metrics are taken.
        region : str, optional
            One region to judge, in place of the whole fishery.

        Returns
        -------
        Analysis
            Each strategy's two values, and which strategies are dominated.

        Examples
        --------
        >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}])
        >>> trade_off = whitsim.compare(whitsim.load(), [cut]).trade_off("eggs", "catch")
        """
        from whitsim.evaluation.comparison.report_scorecard import trade_off

        return Analysis(trade_off(self._performance.select(term, region), x, y))

    def kobe(self, *, term: str = "all", region: str | None = None) -> Analysis:
        """Place the strategies on a Kobe plot.

        Parameters
        ----------
        term : {"all", "short", "medium", "long"}, default="all"
            The years over which the metrics are taken.
        region : str, optional
            One region to judge, in place of the whole fishery.

        Returns
        -------
        Analysis
            Each strategy's egg production and fishing pressure, against the target.

        Examples
        --------
        >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}])
        >>> kobe = whitsim.compare(whitsim.load(), [cut]).kobe()
        """
        from whitsim.evaluation.comparison.report_kobe import kobe

        return Analysis(kobe(self._performance.select(term, region)))

    def gains(self, measure: str = "catch", *, term: str = "all") -> Analysis:
        """Show who gains and who loses under each strategy.

        Parameters
        ----------
        measure : {"catch", "value"}, default="catch"
            What is gained or lost.
        term : {"all", "short", "medium", "long"}, default="all"
            The years over which the metrics are taken.

        Returns
        -------
        Analysis
            The change from the unchanged fishery, by cell and by sector.

        Examples
        --------
        >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}])
        >>> gains = whitsim.compare(whitsim.load(), [cut]).gains("catch")
        """
        from whitsim.evaluation.comparison.report_gains import gains_and_losses

        return Analysis(gains_and_losses(self._performance.select(term), measure))

    def save(self, path: str | PathLike[str], *, term: str = "all", region: str | None = None) -> None:
        """Write the comparison, as ``whitsim compare --out`` does.

        Parameters
        ----------
        path : str or path
            The ending chooses a workbook (.xlsx) or a report (.pdf, .docx, .txt). With no ending it is a folder of CSV
            files.
        term : {"all", "short", "medium", "long"}, default="all"
            The years over which the metrics are taken.
        region : str, optional
            One region to judge, in place of the whole fishery.

        Examples
        --------
        >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}])
        >>> whitsim.compare(whitsim.load(), [cut]).save("comparison")
        """
        from whitsim.files.export.scorecard import export_comparison

        export_comparison(self._project, self._performance.select(term, region), Path(path))

    def __str__(self) -> str:
        return str(self.scorecard())

    def __repr__(self) -> str:
        return f"<Comparison: {self.scorecard().meaning}>"


def compare(
    fishery: Fishery, strategies: Iterable[Strategy], years: int | None = None, replicates: int = 1, seed: int = 1
) -> Comparison:
    """Score management strategies against the unchanged fishery, in the same futures.

    Parameters
    ----------
    fishery : Fishery
        A fishery from `whitsim.load`.
    strategies : list of Strategy
        The strategies to score.
    years : int, optional
        The years to run on after the records. By default there are none, unless the fishery is a project's.
    replicates : int, default=1
        How many futures to run. With more than 1, the future years are uncertain.
    seed : int, default=1
        Fixes the random numbers, so that the same call gives the same result.

    Returns
    -------
    Comparison
        The performance metrics of each strategy.

    Examples
    --------
    >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8, "from": "1998-07"}])
    >>> limit = whitsim.Strategy("Limit", [{"kind": "size_limit", "mm": 320, "from": "1998-07"}])
    >>> comparison = whitsim.compare(whitsim.load(), [cut, limit], years=5, replicates=10)
    """
    given = list(strategies) if isinstance(strategies, Iterable) else [strategies]
    if not isinstance(fishery, Fishery) or not all(isinstance(each, Strategy) for each in given):
        raise TypeError("compare takes a fishery from whitsim.load and a list of strategies")
    return Comparison(project_of(fishery, years, replicates, seed, given))


def reference_points(fishery: Fishery) -> Analysis:
    """Work out a fishery's reference points, for the whole of it and for each region.

    Parameters
    ----------
    fishery : Fishery
        A fishery from `whitsim.load`.

    Returns
    -------
    Analysis
        The unfished levels, the per-recruit and yield curves, the maximum sustainable yield (MSY) and the status.

    Examples
    --------
    >>> points = whitsim.reference_points(whitsim.load())
    >>> titles = list(points.tables)
    """
    from whitsim.evaluation.status.report import reference_finding

    if not isinstance(fishery, Fishery):
        raise TypeError("reference_points takes a fishery from whitsim.load")
    return Analysis(reference_finding(fishery))
