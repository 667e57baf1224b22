"""Strategies side by side, and a fishery's reference points."""

from collections.abc import Iterable
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from whitsim.api.analysis import Analysis
from whitsim.api.horizon import project_of
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy

if TYPE_CHECKING:
    import pandas as pd


class Comparison:
    """What `compare` returns. A term is "all", "short", "medium" or "long"; no region is the whole fishery."""

    def __init__(self, project: Project) -> None:
        from whitsim.evaluation.comparing.standings import Scorebook

        self._project, self._standings = project, Scorebook().standings(project)

    @cached_property
    def scores(self) -> "pd.DataFrame":
        """Every metric of every strategy, term and region, like scores.csv."""
        import pandas as pd

        from whitsim.evaluation.comparing.reported import SCORE_COLUMNS, SCORE_NUMBERS, score_rows

        frame = pd.DataFrame(score_rows(self._standings), columns=list(SCORE_COLUMNS))
        frame.attrs["simulated"] = True
        return frame.astype(dict.fromkeys(SCORE_NUMBERS, float))

    def scorecard(self, *, term: str = "all", region: str | None = None) -> Analysis:
        """Strategies by metrics, the unchanged fishery first."""
        from whitsim.evaluation.comparing.scorecard import scorecard

        return Analysis(scorecard(self._standings.view(term, region)))

    def trade_off(self, x: str = "eggs", y: str = "catch", *, term: str = "all", region: str | None = None) -> Analysis:
        """Two metrics against each other, and which strategies are dominated."""
        from whitsim.evaluation.comparing.trade_off import trade_off

        return Analysis(trade_off(self._standings.view(term, region), x, y))

    def kobe(self, *, term: str = "all", region: str | None = None) -> Analysis:
        """Each strategy's eggs and fishing pressure against the target."""
        from whitsim.evaluation.comparing.kobe import kobe

        return Analysis(kobe(self._standings.view(term, region)))

    def gains(self, measure: str = "catch", *, term: str = "all") -> Analysis:
        """The change in "catch" or "value" by cell and sector."""
        from whitsim.evaluation.comparing.gains_finding import gains_and_losses

        return Analysis(gains_and_losses(self._standings.view(term), measure))

    def save(self, path: str | PathLike[str], *, term: str = "all", region: str | None = None) -> None:
        """Write a workbook (.xlsx), a report (.pdf, .docx, .txt) or a folder of CSV files."""
        from whitsim.files.export.scorecard import export_comparison

        export_comparison(self._project, self._standings.view(term, region), Path(path))

    def __str__(self) -> str:
        return str(self.scorecard())

    def __repr__(self) -> str:
        return f"<Comparison: {self.scorecard().meaning}>"


def compare(
    fishery: Fishery, strategies: Iterable[Strategy], years: int | None = None, replicates: int = 1, seed: int = 1
) -> Comparison:
    """Score strategies against the unchanged fishery, in the same futures. The options are those of `simulate`."""
    given = list(strategies) if isinstance(strategies, Iterable) else [strategies]
    if not isinstance(fishery, Fishery) or not all(isinstance(each, Strategy) for each in given):
        raise TypeError("compare takes a fishery from whitsim.load and a list of strategies")
    return Comparison(project_of(fishery, years, replicates, seed, given))


def reference_points(fishery: Fishery) -> Analysis:
    """Unfished levels, per-recruit and yield curves, MSY and status, for the fishery and each region."""
    from whitsim.evaluation.comparing.reference import reference_finding

    if not isinstance(fishery, Fishery):
        raise TypeError("reference_points takes a fishery from whitsim.load")
    return Analysis(reference_finding(fishery))
