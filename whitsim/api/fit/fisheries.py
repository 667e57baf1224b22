"""The fits that take or return a fishery: using an estimate, movement from tags, and the stock assessment."""

import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from whitsim.api.analysis import Analysis
from whitsim.api.files import AnyTable, grid_of
from whitsim.model.fishery import Fishery
from whitsim.progress import Progress
from whitsim.records import validated

if TYPE_CHECKING:
    from whitsim.fitting.assessment.report import AssessmentResult


def use(
    result: Analysis,
    fishery: Fishery,
    *,
    group: str | None = None,
    regions: str | Sequence[str] = (),
    sex: str | None = None,
    length_unit: str | None = None,
    weight_unit: str | None = None,
    ages: str | None = None,
) -> Fishery:
    """Put a fit's growth, weight at length, egg line or natural mortality into a fishery.

    Each group of the fit goes to the regions and the sex that it names. Nothing is recalibrated. Anything doubtful,
    such as a unit that looks wrong, comes as a warning.

    Parameters
    ----------
    result : Analysis
        The result of a fit.
    fishery : Fishery
        A fishery from `whitsim.load`.
    group : str, optional
        The only one of the fit's groups to use.
    regions : str or list of str, optional
        The only regions to set.
    sex : {"female", "male"}, optional
        The only sex to set.
    length_unit : {"mm", "cm", "m", "in"}, optional
        The unit of the fitted lengths, if the fit does not give it.
    weight_unit : {"g", "kg", "mg", "lb", "oz"}, optional
        The unit of the fitted weights, if the fit does not give it.
    ages : str, optional
        How the ages were counted: "exact", "fishery", "whole", or the month in which fish aged in whole years were
        caught.

    Returns
    -------
    Fishery
        The fishery with the estimates in it.

    Examples
    --------
    >>> estimate = whitsim.fit.natural_mortality(oldest_age=12)
    >>> changed = whitsim.fit.use(estimate, whitsim.load())
    """
    from whitsim.fitting.applying.fishery import named_use
    from whitsim.fitting.applying.report import preview

    if not isinstance(result, Analysis) or not isinstance(fishery, Fishery):
        raise TypeError("use takes a result from whitsim.fit and a fishery from whitsim.load")
    units = {"length": length_unit, "weight": weight_unit}
    where = [regions] if isinstance(regions, str) else regions
    asked = named_use(result.figures, fishery, result.meaning, group, where, sex, units, ages)
    changed, finding = preview(asked, fishery.recorded)
    for caution in finding.cautions:
        warnings.warn(caution, stacklevel=2)
    return changed


def movement(
    tags: AnyTable,
    mortality: "AnyTable | None" = None,
    *,
    fishery: Fishery | None = None,
    birth_month: int | str | None = None,
    movement_month: int | str | None = None,
    ages: Sequence[int] | None = None,
    later_moves: bool = False,
    first_year: int | None = None,
    last_year: int | None = None,
    progress: Progress | None = None,
) -> Analysis:
    """Estimate the shares of fish that move between cells each year, from recaptured tags.

    Whatever is left out comes from `fishery`. With no fishery, fish are born in May and move in January, at 33 and 45
    months of age.

    Parameters
    ----------
    tags : path, DataFrame or mapping
        The recaptures, with the columns release_cell, release_age, recapture_cell, recapture_age (in months) and
        perhaps count. "example:tags" is a published sample.
    mortality : path, DataFrame or mapping, optional
        The columns cell, f and z, which give fishing and total mortality per year.
    fishery : Fishery, optional
        A fishery from which to take the months, the ages and the mortality.
    birth_month : int or str, optional
        The month in which a fish is aged 1 month.
    movement_month : int or str, optional
        The month at whose start fish move.
    ages : list of int, optional
        The ages, in months, that each have a matrix of movement.
    later_moves : bool, default=False
        Whether to follow fish through the moves after the last age, by the last matrix.
    first_year : int, optional
        The first of the years over which the fishery's mortality is averaged.
    last_year : int, optional
        The last of those years.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the fit.

    Returns
    -------
    Analysis
        A matrix of shares for each age, which `use_movement` can put into a fishery.

    Examples
    --------
    >>> shares = whitsim.fit.movement("example:tags").figures["movement"]
    """
    from whitsim.files.observations.movement import read_both
    from whitsim.fitting.movement.report import fit_movement

    if not isinstance(fishery, Fishery | None) or isinstance(mortality, Fishery):
        raise TypeError("give a fishery from whitsim.load as fishery=")
    rates = None if mortality is None else grid_of(mortality, "the mortality table")
    options = {"birth_month": birth_month, "movement_month": movement_month, "ages": ages, "later_moves": later_moves}
    years = {"first_year": first_year, "last_year": last_year}
    data = read_both(grid_of(tags, "the table of tags"), rates, fishery is None)
    return Analysis(fit_movement(*data, fishery, options | years, progress)[1])


def use_movement(result: Analysis, fishery: Fishery) -> Fishery:
    """Put estimated shares of movement into a fishery.

    Whatever the fishery keeps of its own movement, and why, comes as a warning.

    Parameters
    ----------
    result : Analysis
        The result of `movement`.
    fishery : Fishery
        A fishery from `whitsim.load`.

    Returns
    -------
    Fishery
        The fishery with these shares.

    Examples
    --------
    >>> fishery = whitsim.load()
    >>> moved = whitsim.fit.use_movement(whitsim.fit.movement("example:tags", fishery=fishery), fishery)
    """
    from whitsim.fitting.applying.movement import with_movement

    if not isinstance(result, Analysis) or "movement" not in result.figures or not isinstance(fishery, Fishery):
        raise TypeError("use_movement takes a result from whitsim.fit.movement and a fishery from whitsim.load")
    changed, finding = with_movement(result.figures, fishery)
    for caution in finding.cautions:
        warnings.warn(caution, stacklevel=2)
    return changed


class Assessment(Analysis):
    """The summary of a stock assessment, as `assessment` returns it, with its other pages and the fitted fishery.

    Examples
    --------
    >>> result = whitsim.fit.assessment(whitsim.load("example:assessment"))  # doctest: +SKIP
    >>> results = whitsim.simulate(result.fishery)  # doctest: +SKIP
    """

    def __init__(self, assessed: "AssessmentResult") -> None:
        super().__init__(assessed.summary)
        self._assessed = assessed

    @property
    def fishery(self) -> Fishery:
        """The fishery with the estimates and their covariance. It raises `InputError` if the fit has not converged."""
        return self._assessed.fishery

    def page(self, name: str, *, region: str | None = None, cell: int | str | None = None) -> Analysis:
        """Return one page of the assessment's results.

        Parameters
        ----------
        name : str
            One of "indicators", "monthly", "residuals" and "parameters"; "status", "indices", "age_samples" and
            "length_samples", or a logbook's "catches" and "ages", where there are such data; and "movement",
            "profile", "size_profile" and "retrospective", if they were asked for.
        region : str, optional
            One region to show, in place of the whole fishery.
        cell : int or str, optional
            One cell to show, in place of the whole fishery.

        Returns
        -------
        Analysis
            The page's tables and plots.

        Examples
        --------
        >>> result = whitsim.fit.assessment(whitsim.load("example:assessment"))  # doctest: +SKIP
        >>> residuals = result.page("residuals")  # doctest: +SKIP
        """
        from whitsim.fitting.assessment.data import area_named

        return Analysis(self._assessed.page(name, area_named(self._assessed.fit.layout.base, region, cell)))

    def save_folder(self, path: str | PathLike[str]) -> None:
        """Write the fitted fishery and its diagnostics, as the command does.

        Parameters
        ----------
        path : str or path
            The name of a new folder.

        Examples
        --------
        >>> whitsim.fit.assessment(whitsim.load("example:assessment")).save_folder("assessed")  # doctest: +SKIP
        """
        from whitsim.files.export.findings import write_assessment

        write_assessment(self._assessed, Path(path))


def assessment(
    fishery: Fishery,
    *,
    estimate: str | Sequence[str] | None = None,
    routes: Sequence[tuple[int, int | str, int | str]] = (),
    tags: "AnyTable | None" = None,
    catch_weight: float = 1.0,
    age_weight: float = 0.5,
    sex_weight: float = 1.5,
    errors: str = "normal",
    start: str = "data",
    recruitment_spread: float = 1.0,
    most_rounds: int = 60,
    profile: bool = False,
    retrospective: bool = False,
    progress: Progress | None = None,
) -> Assessment:
    """Fit a fishery to its catches, indices, ages and lengths: a stock assessment.

    A fit that has not converged comes with a warning. It has its diagnostics, but no estimates and no fishery.
    A fit that is doubtful comes with a warning too, and its `figures["faults"]` say why.

    Parameters
    ----------
    fishery : Fishery
        A fishery that has known catches with an index, ages or lengths; or a monthly logbook; or both.
    estimate : str or list of str, optional
        Some of "unfished_recruits", "deviations", "start_depletion", "selectivity" and "natural_mortality"; and, for a
        logbook, "recruitment", "catchability", "month_selectivity", "male_selectivity" and "cell_factor". By default
        they are chosen from the data.
    routes : list of tuple, optional
        Shares of movement to estimate, each as its age in months, its source cell and its destination.
    tags : path, DataFrame or mapping, optional
        Recaptured tags, as for `movement`. Their movement is fitted in turn with the assessment.
    catch_weight : float, default=1.0
        The weight of a logbook's catches in the likelihood.
    age_weight : float, default=0.5
        The weight of its ages in the likelihood.
    sex_weight : float, default=1.5
        The weight of its sex ratios in the likelihood.
    errors : {"normal", "lognormal"}, default="normal"
        The errors of the catches. Lognormal errors leave out catches of 0.
    start : {"data", "fishery"}, default="data"
        Whether the starting values are worked out from the data, or are the fishery's own.
    recruitment_spread : float, default=1.0
        The standard deviation of the penalty that holds log cohorts to their cell's mean.
    most_rounds : int, default=60
        The rounds of the optimiser after which to give up.
    profile : bool, default=False
        Whether also to profile the likelihood over natural mortality, and over unfished recruits if they are estimated.
    retrospective : bool, default=False
        Whether also to fit to fewer and fewer years.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the fit.

    Returns
    -------
    Assessment
        The summary, with the other pages of results and the fitted fishery.

    Examples
    --------
    >>> fitted = whitsim.fit.assessment(whitsim.load("example:assessment")).fishery  # doctest: +SKIP
    """
    from whitsim.files.observations.movement import read_tags
    from whitsim.fitting.assessment.data import options_of
    from whitsim.fitting.assessment.report import CHECKS, assess

    if not isinstance(fishery, Fishery):
        raise TypeError("assessment takes a fishery from whitsim.load")
    weights = {"catch_weight": catch_weight, "age_weight": age_weight, "sex_weight": sex_weight}
    search = {"start": start, "recruitment_spread": recruitment_spread, "most_rounds": most_rounds}
    options = options_of(estimate, routes, catch_errors=errors, **weights, **search)
    checks = tuple(name for name, asked in zip(CHECKS, (profile, retrospective), strict=True) if asked)
    found = assess(
        fishery, options, checks, progress, None if tags is None else read_tags(grid_of(tags, "the table of tags"))
    )
    if not found.fit.converged:
        warnings.warn(found.summary.meaning, stacklevel=2)
    elif found.faults:
        warnings.warn(f"The fit is doubtful: {'; '.join(found.faults)}.", stacklevel=2)
    return Assessment(found)


def simulate(
    fishery: Fishery,
    *,
    catch_noise: float = 0.1,
    fish: int = 10_000,
    samples: int = 200,
    recruitment_sd: float = 0.0,
    flat: bool = False,
    seed: int = 1,
) -> Fishery:
    """Give a fishery simulated catches and ages, to try the assessment on.

    Parameters
    ----------
    fishery : Fishery
        A fishery from `whitsim.load`.
    catch_noise : float, default=0.1
        The coefficient of variation of each catch.
    fish : int, default=10000
        How many fish are aged in all.
    samples : int, default=200
        How many months and cells they come from.
    recruitment_sd : float, default=0.0
        The standard deviation of lognormal factors that first make the recruitment uneven.
    flat : bool, default=False
        Whether then to hide the true values, by putting flat ones in their place.
    seed : int, default=1
        Fixes the random numbers, so that the same call gives the same result.

    Returns
    -------
    Fishery
        The fishery with these observations in place of any that it had, marked as simulated.

    Examples
    --------
    >>> observed = whitsim.fit.simulate(whitsim.load(), fish=2000, samples=40)
    """
    from whitsim.fitting.assessment.samples import ObservationOptions, with_simulated_observations

    if not isinstance(fishery, Fishery):
        raise TypeError("simulate takes a fishery from whitsim.load")
    values = {"catch_noise": catch_noise, "fish": fish, "samples": samples, "recruitment_sd": recruitment_sd}
    return with_simulated_observations(fishery, validated(ObservationOptions, values | {"flat": flat, "seed": seed}))
