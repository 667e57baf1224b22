"""Sweeping a strategy's numbers, solving for a goal, and ranking parameters."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from whitsim.api.analysis import Analysis
from whitsim.api.results import project_of
from whitsim.model.fishery import Fishery
from whitsim.model.strategy import BASELINE, Strategy
from whitsim.presentation.findings import Finding

if TYPE_CHECKING:
    import pandas as pd

    from whitsim.evaluation.search.data import SearchProblem
    from whitsim.evaluation.search.values import Values

_ROWS = {"sweep": "points", "solve": "points", "rank": "parameters"}


class Search(Analysis):
    """The result of `sweep`, `solve` or `rank`.

    It is an `Analysis` that also has a `table` of its runs and, if `solve` found one, a `strategy`.

    Examples
    --------
    >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}])
    >>> table = whitsim.sweep(whitsim.load(), cut, {"factor": [0.5, 1]}).table
    """

    def __init__(self, kind: str, finding: Finding, strategy: Strategy | None = None) -> None:
        super().__init__(finding)
        self._kind = kind
        self.strategy = strategy
        """The strategy that `solve` found, if any."""

    @cached_property
    def table(self) -> "pd.DataFrame":
        """A row for each value that was tried or each parameter, like sweep.csv, solve.csv or rank.csv."""
        import pandas as pd

        frame = pd.DataFrame(self._finding.figures[_ROWS[self._kind]])
        empty = [name for name in frame if name != "problem" and frame[name].isna().all()]
        return frame.astype(dict.fromkeys(empty, float))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the search to a file or a folder.

        Parameters
        ----------
        path : str or path
            The ending chooses a workbook (.xlsx), a report (.pdf, .docx, .txt) or a picture (.png, .svg). With no
            ending it is a folder that holds the table, the printed text and any strategy found.

        Examples
        --------
        >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}])
        >>> whitsim.sweep(whitsim.load(), cut, {"factor": [0.5, 1]}).save("swept")
        """
        from whitsim.files.export.findings import write_rows
        from whitsim.files.report.saving import ending_of
        from whitsim.files.saving import replacing
        from whitsim.files.strategy_file import strategy_text

        if ending_of(Path(path)):
            return Analysis(self._finding if Path(path).suffix.lower() == ".xlsx" else self._brief()).save(path)
        rows = self._finding.figures[_ROWS[self._kind]]
        with replacing(Path(path)) as draft:
            draft.mkdir()
            write_rows(draft / f"{self._kind}.csv", [list(rows[0]), *(list(row.values()) for row in rows)])
            (draft / f"{self._kind}.txt").write_text(f"{self}\n", encoding="utf-8")
            if self.strategy:
                (draft / "found.toml").write_text(strategy_text(self.strategy), encoding="utf-8")
        if self._kind == "solve" and not self.strategy:
            # An earlier search's answer would be taken for this one's.
            (Path(path) / "found.toml").unlink(missing_ok=True)

    def __str__(self) -> str:
        return str(Analysis(self._brief()))

    def _brief(self) -> Finding:
        from whitsim.evaluation.search.report import without_every_metric

        return without_every_metric(self._finding)


def sweep(
    fishery: Fishery,
    strategy: Strategy,
    vary: "Mapping[str, Values | None]",
    *,
    metrics: str | Iterable[str] = (),
    years: int | None = None,
    replicates: int = 1,
    seed: int = 1,
    term: str = "all",
    region: str | None = None,
    executor: Executor | None = None,
) -> Search:
    """Run a strategy at every value of one of its numbers, or at every pair of values of two.

    Parameters
    ----------
    fishery : Fishery
        A fishery from `whitsim.load`.
    strategy : Strategy
        The strategy whose rules are varied.
    vary : mapping
        The values for each number, as ``{"factor": [0.5, 1]}`` or ``{"2.tonnes": "200:600:50"}``.
    metrics : str or list of str, optional
        The metrics to print and draw. By default they are catch and eggs.
    years : int, optional
        The years to run on after the records. By default there are none, unless the fishery is a project's.
    replicates : int, default=1
        How many futures to run. With more than 1, the future years are uncertain.
    seed : int, default=1
        Fixes the random numbers, so that the same call gives the same result.
    term : {"all", "short", "medium", "long"}, default="all"
        The years over which the metrics are taken.
    region : str, optional
        One region to judge, in place of the whole fishery.
    executor : concurrent.futures.Executor, optional
        Where to do the runs, in place of the local cores.

    Returns
    -------
    Search
        The metrics at each value.

    Examples
    --------
    >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}])
    >>> len(whitsim.sweep(whitsim.load(), cut, {"factor": [0.5, 0.75, 1]}).table)
    3
    """
    from whitsim.evaluation.search.data import grid_of, shown_metrics
    from whitsim.evaluation.search.evaluate import run_sweep
    from whitsim.evaluation.search.report import sweep_finding

    question = _question(fishery, strategy, years, replicates, seed, term, region)
    shown = shown_metrics(question, [metrics] if isinstance(metrics, str) else metrics)
    return Search("sweep", sweep_finding(run_sweep(question, grid_of(question, _pairs(vary)), shown, executor), shown))


def solve(
    fishery: Fishery,
    strategy: Strategy,
    vary: "str | Mapping[str, Values | None]",
    goal: str,
    *,
    find: str | None = None,
    years: int | None = None,
    replicates: int = 1,
    seed: int = 1,
    term: str = "all",
    region: str | None = None,
    executor: Executor | None = None,
) -> Search:
    """Find the value of one of a strategy's numbers at which a goal is just met.

    Parameters
    ----------
    fishery : Fishery
        A fishery from `whitsim.load`.
    strategy : Strategy
        The strategy whose rule is varied.
    vary : str or mapping
        The number to find, and perhaps where to look, as "factor" or ``{"factor": (0, 1)}``.
    goal : str
        A condition on a metric, such as "lowest_eggs >= 40% in 9 of 10".
    find : {"smallest", "largest"}, optional
        Which edge of the values that meet the goal to find. By default it is the one that restricts fishing least.
    years : int, optional
        The years to run on after the records. By default there are none, unless the fishery is a project's.
    replicates : int, default=1
        How many futures to run. With more than 1, the future years are uncertain.
    seed : int, default=1
        Fixes the random numbers, so that the same call gives the same result.
    term : {"all", "short", "medium", "long"}, default="all"
        The years over which the metrics are taken.
    region : str, optional
        One region to judge, in place of the whole fishery.
    executor : concurrent.futures.Executor, optional
        Where to do the runs, in place of the local cores.

    Returns
    -------
    Search
        The runs that were tried. Its `strategy` has the value found, or is None if no value meets the goal.

    Examples
    --------
    >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}])
    >>> found = whitsim.solve(whitsim.load(), cut, {"factor": (0, 1)}, "eggs >= 110% of baseline").strategy
    """
    from whitsim.evaluation.search.data import range_of
    from whitsim.evaluation.search.evaluate import run_solve
    from whitsim.evaluation.search.goals import parse_goal
    from whitsim.evaluation.search.report_solve import found_strategy, solve_finding

    question = _question(fishery, strategy, years, replicates, seed, term, region)
    solution = run_solve(question, *range_of(question, _pairs(vary)), parse_goal(goal, question), find or "", executor)
    return Search("solve", solve_finding(solution), found_strategy(solution))


def rank(
    fishery: Fishery,
    strategy: Strategy | None = None,
    vary: "Iterable[str] | Mapping[str, Values | None] | None" = None,
    *,
    metric: str = "catch",
    years: int | None = None,
    replicates: int = 1,
    seed: int = 1,
    term: str = "all",
    region: str | None = None,
    executor: Executor | None = None,
) -> Search:
    """Rank a fishery's parameters by how far each one moves a metric, as a sensitivity analysis.

    Parameters
    ----------
    fishery : Fishery
        A fishery from `whitsim.load`.
    strategy : Strategy, optional
        The rules to apply. By default the fishery runs unchanged.
    vary : list of str or mapping, optional
        The parameters to move, over their assumed ranges or over your own. By default all are moved.
    metric : str, default="catch"
        The metric to explain.
    years : int, optional
        The years to run on after the records. By default there are none, unless the fishery is a project's.
    replicates : int, default=1
        How many futures to run. With more than 1, the future years are uncertain.
    seed : int, default=1
        Fixes the random numbers, so that the same call gives the same result.
    term : {"all", "short", "medium", "long"}, default="all"
        The years over which the metrics are taken.
    region : str, optional
        One region to judge, in place of the whole fishery.
    executor : concurrent.futures.Executor, optional
        Where to do the runs, in place of the local cores.

    Returns
    -------
    Search
        The metric at each parameter's low and high value, with the most influential first.

    Examples
    --------
    >>> ranking = whitsim.rank(whitsim.load(), vary=["natural_mortality"], metric="eggs")
    """
    from whitsim.evaluation.search.data import parameter_ranges
    from whitsim.evaluation.search.evaluate import run_sensitivity
    from whitsim.evaluation.search.report_sensitivity import sensitivity_finding

    question = _question(fishery, strategy or BASELINE, years, replicates, seed, term, region)
    spans = parameter_ranges(question, None if vary is None else _pairs(vary))
    return Search("rank", sensitivity_finding(run_sensitivity(question, question.metric(metric), spans, executor)))


def _pairs(vary: "Iterable[str] | Mapping[str, Values | None]") -> "list[tuple[str, Values | None]]":
    if isinstance(vary, Mapping):
        return [(str(name), values) for name, values in vary.items()]
    from whitsim.evaluation.search.values import split_name_and_values

    return [split_name_and_values(str(each)) for each in ([vary] if isinstance(vary, str) else vary)]


def _question(
    fishery: Fishery, strategy: Strategy, years: int | None, replicates: int, seed: int, term: str, region: str | None
) -> "SearchProblem":
    from whitsim.evaluation.search.data import SearchProblem

    if not isinstance(fishery, Fishery) or not isinstance(strategy, Strategy):
        raise TypeError("a search takes a fishery from whitsim.load and a strategy from whitsim.load_strategy")
    return SearchProblem.of(project_of(fishery, years, replicates, seed, depth=2), strategy, term, region or "")
