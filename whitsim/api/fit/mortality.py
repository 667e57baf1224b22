"""The estimates of total and natural mortality, which are all per year."""

from whitsim.api.analysis import Analysis, ArrayLike, run_fit
from whitsim.fitting.mortality.methods import (
    CATCH_CURVE,
    EFFORT_MORTALITY,
    LENGTH_CATCH_CURVE,
    NATURAL_MORTALITY,
    TAG_MORTALITY,
)


def catch_curve(
    age: ArrayLike,
    catch: ArrayLike | None = None,
    *,
    by: ArrayLike | None = None,
    first_age: float | None = None,
    last_age: float | None = None,
    method: str = "regression",
    natural_mortality: float | None = None,
    age_unit: str | None = None,
    confidence: float = 0.95,
) -> Analysis:
    """Estimate total mortality, Z, from how fast the numbers caught fall with age.

    Parameters
    ----------
    age : array-like
        The age of each fish, or of each row of `catch`.
    catch : array-like, optional
        The catch in each row. By default each row is one fish.
    by : array-like, optional
        A grouping, such as region. Each group has its own Z.
    first_age : float, optional
        The first age of the range that is fitted. By default the range starts at the peak of the catch.
    last_age : float, optional
        The last age of the range that is fitted.
    method : {"regression", "weighted", "chapman-robson"}, default="regression"
        The estimate to put first. The others are given beside it.
    natural_mortality : float, optional
        Natural mortality, M, per year. If it is given, so is fishing mortality, as Z − M.
    age_unit : {"years", "months", "weeks", "days"}, optional
        The unit of the ages. By default the column's name gives it, or it is years.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        The estimate of Z, per year, is in ``figures["parameters"]["z"]``.

    Examples
    --------
    >>> result = whitsim.fit.catch_curve([2, 3, 4, 5, 6], [1000, 607, 368, 223, 135])
    >>> round(result.figures["parameters"]["z"]["estimate"], 2)
    0.5
    """
    return run_fit(
        CATCH_CURVE,
        age=age,
        catch=catch,
        by=by,
        first_age=first_age,
        last_age=last_age,
        method=method,
        natural_mortality=natural_mortality,
        age_unit=age_unit,
        confidence=confidence,
    )


def length_catch_curve(
    length: ArrayLike,
    catch: ArrayLike | None = None,
    *,
    linf: float,
    k: float,
    upper: ArrayLike | None = None,
    by: ArrayLike | None = None,
    first_length: float | None = None,
    last_length: float | None = None,
    first_age: float | None = None,
    last_age: float | None = None,
    t0: float = 0,
    width: float | None = None,
    lengths_are: str | None = None,
    transfer_length: float | None = None,
    linf2: float | None = None,
    k2: float | None = None,
    natural_mortality: float | None = None,
    confidence: float = 0.95,
) -> Analysis:
    """Estimate total mortality, Z, from a length frequency and a growth curve.

    Parameters
    ----------
    length : array-like
        The length of each fish, or of each class in `catch`.
    catch : array-like, optional
        The catch in each row. By default each row is one fish.
    linf : float
        The asymptotic length of the growth curve, in the unit of the lengths.
    k : float
        The growth coefficient, per year.
    upper : array-like, optional
        The upper edge of each class, if the classes are uneven. `length` is then the lower edge.
    by : array-like, optional
        A grouping, such as region. Each group has its own Z.
    first_length : float, optional
        The first length of the range that is fitted. By default it is just past the peak.
    last_length : float, optional
        The last length of the range. By default it is short of linf.
    first_age : float, optional
        The first age of the range, in place of a first length.
    last_age : float, optional
        The last age of the range, in place of a last length.
    t0 : float, default=0
        The age at length 0, in years. It shifts the ages, and does not change Z.
    width : float, optional
        The width of the length classes. By default it suits the lengths.
    lengths_are : {"middle", "lower", "upper"}, optional
        Which point of its class each length is. By default the column's name says.
    transfer_length : float, optional
        The length at which a second phase of growth starts.
    linf2 : float, optional
        The asymptotic length of the second phase.
    k2 : float, optional
        The growth coefficient of the second phase, per year.
    natural_mortality : float, optional
        Natural mortality, M, per year. If it is given, so is fishing mortality, as Z − M.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        The estimate of Z, per year, is in ``figures["parameters"]["z"]``.

    Examples
    --------
    >>> edges = np.arange(20, 42, 2)
    >>> survivors = 10_000 * (1 - edges / 50) ** (0.6 / 0.3)
    >>> result = whitsim.fit.length_catch_curve(edges[:-1], -np.diff(survivors), linf=50, k=0.3, lengths_are="lower")
    >>> round(result.figures["parameters"]["z"]["estimate"], 1)
    0.6
    """
    return run_fit(
        LENGTH_CATCH_CURVE,
        length=length,
        catch=catch,
        linf=linf,
        k=k,
        upper=upper,
        by=by,
        first_length=first_length,
        last_length=last_length,
        first_age=first_age,
        last_age=last_age,
        t0=t0,
        width=width,
        lengths_are=lengths_are,
        transfer_length=transfer_length,
        linf2=linf2,
        k2=k2,
        natural_mortality=natural_mortality,
        confidence=confidence,
    )


def tag_mortality(
    liberty: ArrayLike,
    *,
    by: ArrayLike | None = None,
    liberty_unit: str | None = None,
    least_days: float = 0,
    most_days: float | None = None,
    natural_mortality: float | None = None,
    confidence: float = 0.95,
) -> Analysis:
    """Estimate total mortality, Z, from how long tagged fish were at liberty.

    Parameters
    ----------
    liberty : array-like
        Each fish's time at liberty.
    by : array-like, optional
        A grouping, such as region. Each group has its own Z.
    liberty_unit : {"years", "months", "weeks", "days"}, optional
        The unit of the times, if the column's name does not give it.
    least_days : float, default=0
        Fish that were caught again sooner than this are left out.
    most_days : float, optional
        How long every release was followed. By default there was no limit.
    natural_mortality : float, optional
        Natural mortality, M, per year. If it is given, so is fishing mortality, as Z − M.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        The estimate of Z, per year, is in ``figures["parameters"]["z"]``.

    Examples
    --------
    >>> result = whitsim.fit.tag_mortality([0.2, 0.5, 1.0, 1.8, 2.5, 6.0], liberty_unit="years")
    >>> round(result.figures["parameters"]["z"]["estimate"], 2)
    0.5
    """
    return run_fit(
        TAG_MORTALITY,
        liberty=liberty,
        by=by,
        liberty_unit=liberty_unit,
        least_days=least_days,
        most_days=most_days,
        natural_mortality=natural_mortality,
        confidence=confidence,
    )


def natural_mortality(
    *,
    linf: float | None = None,
    length_unit: str | None = None,
    k: float | None = None,
    temperature: float | None = None,
    oldest_age: float | None = None,
    total_mortality: float | None = None,
) -> Analysis:
    """Estimate natural mortality, M, from growth and temperature (Pauly), or from the oldest age (Hoenig).

    Parameters
    ----------
    linf : float, optional
        The asymptotic length, for Pauly's equation. If growth has two phases, it is that of the second.
    length_unit : {"mm", "cm", "m", "in"}, optional
        The unit of `linf`.
    k : float, optional
        The growth coefficient, per year, for Pauly's equation.
    temperature : float, optional
        The water's mean temperature over the year, in °C, for Pauly's equation.
    oldest_age : float, optional
        The oldest age, in years, for Hoenig's equation.
    total_mortality : float, optional
        Total mortality, Z, per year. If it is given, so is fishing mortality, as Z − M.

    Returns
    -------
    Analysis
        The estimates, per year, are "m_pauly" and "m_hoenig" in ``figures["parameters"]``.

    Examples
    --------
    >>> result = whitsim.fit.natural_mortality(oldest_age=20)
    >>> round(result.figures["parameters"]["m_hoenig"]["estimate"], 1)
    0.2
    """
    return run_fit(
        NATURAL_MORTALITY,
        linf=linf,
        length_unit=length_unit,
        k=k,
        temperature=temperature,
        oldest_age=oldest_age,
        total_mortality=total_mortality,
    )


def effort_mortality(z: ArrayLike, effort: ArrayLike, *, confidence: float = 0.95) -> Analysis:
    """Estimate natural mortality, M, and catchability from the line of total mortality against effort.

    Parameters
    ----------
    z : array-like
        Total mortality, per year, in each period or place.
    effort : array-like
        The fishing effort in each.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        The intercept and slope are "m" and "q" in ``figures["parameters"]``.

    Examples
    --------
    >>> result = whitsim.fit.effort_mortality([0.31, 0.39, 0.49, 0.61], [100, 200, 300, 400])
    >>> round(result.figures["parameters"]["m"]["estimate"], 2)
    0.2
    """
    return run_fit(EFFORT_MORTALITY, z=z, effort=effort, confidence=confidence)
