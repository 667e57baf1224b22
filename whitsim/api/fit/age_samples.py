"""The analyses of ages, of their readers and of the make-up of a sample."""

from whitsim.api.analysis import Analysis, ArrayLike, run_fit
from whitsim.fitting.ages.methods import AGE_LENGTH_KEY, AGES, DISTRIBUTIONS, READERS, SEX_RATIO
from whitsim.progress import Progress


def ages(
    rings: ArrayLike,
    caught: ArrayLike,
    *,
    birthday: str,
    rule: str = "birthday",
    margin: ArrayLike | None = None,
    zone_day: str | None = None,
    uncounted: int = 0,
    keep: ArrayLike | None = None,
) -> Analysis:
    """Assign each fish an age from its ring count and its date of capture.

    Parameters
    ----------
    rings : array-like
        The rings counted on each otolith.
    caught : array-like
        Each fish's date of capture.
    birthday : str
        The birthday of every fish, as "1 May". It is usually the middle of the spawning season.
    rule : {"birthday", "months", "margin"}, default="birthday"
        How a count becomes an age: by the time since the birthday, by calendar months, or by zones and margins.
    margin : array-like, optional
        Whether each otolith's margin is narrow, medium or wide, for the margin rule.
    zone_day : str, optional
        The day by which each year's zone is complete, as "1 November", for the margin rule.
    uncounted : int, default=0
        How many early zones are not counted, for the margin rule.
    keep : array-like, DataFrame or mapping, optional
        Other columns to list beside the ages.

    Returns
    -------
    Analysis
        Each row's age is in ``figures["years"]``.

    Examples
    --------
    >>> result = whitsim.fit.ages([2, 3], ["1995-11-01", "1995-11-01"], birthday="1 May")
    >>> [round(age, 1) for age in result.figures["years"]]
    [2.5, 3.5]
    """
    return run_fit(
        AGES,
        rings=rings,
        caught=caught,
        birthday=birthday,
        rule=rule,
        margin=margin,
        zone_day=zone_day,
        uncounted=uncounted,
        keep=keep,
    )


def readers(reading: ArrayLike, *, reference: ArrayLike | None = None, confidence: float = 0.95) -> Analysis:
    """Measure the precision of age readings, and whether one is biased against another.

    Parameters
    ----------
    reading : DataFrame, mapping or list of array-like
        Up to 12 readings of the same fish.
    reference : array-like, optional
        Each fish's known age. By default, bias is measured against the first reading.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        The agreement, the average percent error (APE), the CV and tests of bias.

    Examples
    --------
    >>> result = whitsim.fit.readers({"Ann": [2, 3, 4, 5], "Bo": [2, 3, 4, 6]})
    >>> result.figures["percent_agreement"]
    75.0
    """
    return run_fit(READERS, reading=reading, reference=reference, confidence=confidence)


def age_length_key(
    length: ArrayLike,
    age: ArrayLike,
    *,
    by: ArrayLike | None = None,
    count: ArrayLike | None = None,
    station: ArrayLike | None = None,
    stratum: ArrayLike | None = None,
    scale: ArrayLike | None = None,
    swept: ArrayLike | None = None,
    area: ArrayLike | None = None,
    width: float | None = None,
    plus_age: int | None = None,
    separate: bool = False,
    confidence: float = 0.95,
    resamples: int = 1000,
    seed: int = 1,
    progress: Progress | None = None,
) -> Analysis:
    """Estimate numbers at age from many measured fish and a few aged ones.

    Parameters
    ----------
    length : array-like
        Each fish's length.
    age : array-like
        Each fish's age. It is missing for a fish that was only measured.
    by : array-like, optional
        A grouping, such as sex. Each group has its own key.
    count : array-like, optional
        The number of fish in each row, if a row is not one fish.
    station : array-like, optional
        The tow or landing that each fish came from.
    stratum : array-like, optional
        The stratum of its station.
    scale : array-like, optional
        The station's catch, divided by the part that was measured.
    swept : array-like, optional
        The area swept at the station.
    area : array-like, optional
        The area of the stratum, in the unit of the area swept.
    width : float, optional
        The width of the length classes. By default it suits the lengths.
    plus_age : int, optional
        The age from which fish are pooled in a plus group.
    separate : bool, default=False
        Whether the aged fish are a separate sample, which makes the key but is not in the totals.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.
    resamples : int, default=1000
        How many resamples a bootstrap draws.
    seed : int, default=1
        Fixes the random numbers, so that the same call gives the same result.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the fit.

    Returns
    -------
    Analysis
        The key, and the numbers at age and at length with their bootstrap CVs.

    Examples
    --------
    >>> length, age = [30, 30, 30, 30, 40, 40], [2, 2, None, None, 3, None]
    >>> round(whitsim.fit.age_length_key(length, age, width=10, resamples=100).figures["mean_age"], 2)
    2.33
    """
    return run_fit(
        AGE_LENGTH_KEY,
        length=length,
        age=age,
        by=by,
        count=count,
        station=station,
        stratum=stratum,
        scale=scale,
        swept=swept,
        area=area,
        width=width,
        plus_age=plus_age,
        separate=separate,
        confidence=confidence,
        resamples=resamples,
        seed=seed,
        progress=progress,
    )


def distributions(y: ArrayLike, by: ArrayLike, *, count: ArrayLike | None = None) -> Analysis:
    """Test whether groups differ in their lengths or ages, by the Kolmogorov–Smirnov test.

    Parameters
    ----------
    y : array-like
        Each fish's length or age.
    by : array-like
        Each fish's group.
    count : array-like, optional
        The number of fish in each row, if a row is not one fish.

    Returns
    -------
    Analysis
        For each pair of groups, the largest gap between their cumulative distributions, and its p-value.

    Examples
    --------
    >>> whitsim.fit.distributions([30, 31, 32, 33, 32, 33, 34, 35], by=["M"] * 4 + ["F"] * 4).figures["d"]
    0.5
    """
    return run_fit(DISTRIBUTIONS, y=y, by=by, count=count)


def sex_ratio(
    sex: ArrayLike,
    *,
    by: ArrayLike | None = None,
    count: ArrayLike | None = None,
    expected: float = 0.5,
    confidence: float = 0.95,
) -> Analysis:
    """Test whether the sexes are in balance, and whether groups differ in it.

    Parameters
    ----------
    sex : array-like
        Each fish's sex, as F and M or as female and male.
    by : array-like, optional
        A grouping, such as region.
    count : array-like, optional
        The number of fish in each row, if a row is not one fish.
    expected : float, default=0.5
        The share of females to test against.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        The share of females with its interval, and the chi-squared and exact tests.

    Examples
    --------
    >>> whitsim.fit.sex_ratio(["F", "M"], count=[60, 40]).figures["share_female"]
    0.6
    """
    return run_fit(SEX_RATIO, sex=sex, by=by, count=count, expected=expected, confidence=confidence)
