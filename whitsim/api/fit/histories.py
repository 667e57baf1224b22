"""A range of histories for a stock with little data."""

from whitsim.api.analysis import Analysis
from whitsim.model.fishery import Fishery
from whitsim.presentation.findings import Finding
from whitsim.progress import Progress
from whitsim.records import validated


class FittedHistories(Analysis):
    """What a fishery's histories show, as `history` returns it, with the fishery that holds them.

    Examples
    --------
    >>> result = whitsim.fit.history(whitsim.load("snapper"), depletion=(0.2, 0.6))  # doctest: +SKIP
    >>> results = whitsim.simulate(result.fishery, years=20, replicates=1000)  # doctest: +SKIP
    """

    def __init__(self, finding: Finding, fishery: Fishery) -> None:
        super().__init__(finding)
        self._fishery = fishery

    @property
    def fishery(self) -> Fishery:
        """The fishery with its histories, from which its futures go on."""
        return self._fishery


def history(
    fishery: Fishery,
    *,
    draws: int = 200,
    depletion: tuple[float, float] | None = None,
    seed: int = 1,
    progress: Progress | None = None,
) -> FittedHistories:
    """Make a range of histories that all land a fishery's known catches, and fit its index if it has one.

    From catches alone, the stock's status only repeats `depletion`: it is a belief, and not a finding.

    Parameters
    ----------
    fishery : Fishery
        A fishery that has known catches and unfished recruits, whose level is solved.
    draws : int, default=200
        How many histories to make, from 10 to 2,000.
    depletion : tuple of float, optional
        The least and the most of the unfished stock that may be left in the last year, as shares. By default it is
        the fishery's `depletion_range`, or with an index and no such setting, 0.05 to 1.
    seed : int, default=1
        Fixes the random numbers, so that the same call gives the same result.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the fit.

    Returns
    -------
    FittedHistories
        The ranges of depletion and biomass and what they rest on, with the fishery that holds the histories.

    Examples
    --------
    >>> fishery = whitsim.fit.history(whitsim.load("snapper"), depletion=(0.2, 0.6)).fishery  # doctest: +SKIP
    """
    from whitsim.fitting.history.data import HistoryOptions
    from whitsim.fitting.history.report import fit_histories

    if not isinstance(fishery, Fishery):
        raise TypeError("history takes a fishery from whitsim.load")
    options = validated(HistoryOptions, {"draws": draws, "depletion": depletion, "seed": seed})
    result = fit_histories(fishery, options, progress)
    return FittedHistories(result.finding, result.fishery)
