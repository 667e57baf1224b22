"""Setting up a new fishery from a table of catches."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from whitsim.api.analysis import Analysis
from whitsim.api.files import AnyTable, grid_of
from whitsim.model.fishery import Fishery
from whitsim.progress import Progress
from whitsim.reading import ReadOptions, Source
from whitsim.records import validated

if TYPE_CHECKING:
    from whitsim.fitting.setup.report import NewFishery


def setup(
    catches: AnyTable,
    *,
    linf: float,
    k: float | None = None,
    t0: float | None = None,
    maturity: float | None = None,
    longevity: float | None = None,
    natural_mortality: float | None = None,
    steepness: float | None = None,
    first_caught: float | None = None,
    limit: float | None = None,
    depletion: Sequence[float] | None = None,
    start_depletion: Sequence[float] | None = None,
    use_cpue: bool = False,
    first_month: int | None = None,
    name: str | None = None,
    boundaries: str | PathLike[str] | None = None,
    draws: int = 200,
    seed: int = 1,
    columns: Mapping[str, str] | None = None,
    reading: Mapping[str, object] | None = None,
) -> tuple[Fishery, Analysis]:
    """Set up a fishery from its catches, with histories that all land them.

    Whatever is left out comes from a rule of thumb, and is marked as assumed in the fishery's provenance. Besides
    `linf`, at least one of `k`, `longevity` and `natural_mortality` is needed.

    Parameters
    ----------
    catches : path, DataFrame or mapping
        Yearly or monthly catches, long or wide, with optional columns of zone, fleet, effort and an index.
    linf : float
        The mean length of old fish, in mm.
    k : float, optional
        The von Bertalanffy growth rate, a year.
    t0 : float, optional
        The age at no length, in years.
    maturity : float, optional
        The length at which half of the females are mature, in mm. Its rule of thumb is poor, so give it if you can.
    longevity : float, optional
        The age of the oldest fish, in years.
    natural_mortality : float, optional
        The rate of natural mortality (M), a year.
    steepness : float, optional
        The steepness of the stock-recruitment curve.
    first_caught : float, optional
        The length at 50% selectivity, in mm.
    limit : float, optional
        The minimum legal length in mm, or 0 for none.
    depletion : (float, float), optional
        The least and most that you believe is left in the last year, as shares of the unfished spawning biomass.
    start_depletion : (float, float), optional
        The same as the catches begin. By default the stock is then unfished.
    use_cpue : bool, default=False
        Whether the table's catch over its effort is taken as an index of abundance.
    first_month : int, optional
        The month in which a fishing year begins, from 1 to 12.
    name : str, optional
        The fishery's name.
    boundaries : str or path, optional
        A shapefile, GeoPackage or GeoJSON file that has a column with the names of the zones.
    draws : int, default=200
        The number of histories.
    seed : int, default=1
        The seed of their random draws.
    columns : mapping, optional
        The heading of any part that is not guessed, or "" for none. The parts are year, month, zone, fleet, catch,
        effort, index and se. Several columns of catch have commas between their headings.
    reading : mapping, optional
        How to read the table, as for `whitsim.with_logbook`. It may also have sheet and where.

    Returns
    -------
    fishery : Fishery
        The fishery with its histories, from which futures go on.
    summary : Analysis
        The histories and what they rest on. Without an index, the stock's status only repeats `depletion`.

    Examples
    --------
    >>> catches = {"year": range(2015, 2025), "catch (t)": [20, 45, 80, 110, 130, 125, 110, 95, 90, 85]}
    >>> fishery, summary = whitsim.setup(catches, linf=700, longevity=20, depletion=(0.3, 0.5), draws=20)
    >>> summary.figures["rests_on"]
    'belief'
    """
    answers = {
        "name": name,
        "first_month": first_month,
        "linf": linf,
        "k": k,
        "t0": t0,
        "maturity": maturity,
        "longevity": longevity,
        "natural_mortality": natural_mortality,
        "steepness": steepness,
        "limit": limit,
        "first_caught": first_caught,
        "depletion": depletion,
        "start_depletion": start_depletion,
        "use_cpue": use_cpue,
    }
    table, options = grid_of(catches, "the table"), validated(ReadOptions, reading or {})
    made = new_fishery(table, columns, options, answers, Path(boundaries) if boundaries else None, draws, seed)
    return made.fishery, Analysis(made.finding)


def new_fishery(
    table: Source,
    columns: Mapping[str, str] | None,
    reading: ReadOptions,
    answers: Mapping[str, object],
    boundaries: Path | None,
    draws: int,
    seed: int,
    progress: Progress | None = None,
) -> "NewFishery":
    """Do the work of `setup`, for it and for the command. An answer that is None is not known."""
    from whitsim.files.maps.zones import read_zone_boundaries
    from whitsim.files.observations.catches import read_catches
    from whitsim.fitting.history.data import HistoryOptions
    from whitsim.fitting.setup.data import SetupAnswers
    from whitsim.fitting.setup.fit import FisheryDraft
    from whitsim.fitting.setup.report import set_up

    known = validated(SetupAnswers, {name: value for name, value in answers.items() if value is not None})
    options = validated(HistoryOptions, {"draws": draws, "seed": seed})
    draft = FisheryDraft.of(read_catches(table, columns, reading), known)
    outlines = read_zone_boundaries(boundaries, draft.catches.zones).added_to if boundaries else None
    return set_up(draft, options, outlines, progress)
