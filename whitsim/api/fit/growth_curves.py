"""The fits of growth, from ages and from tags, and of weight and fecundity at length."""

from collections.abc import Mapping, Sequence
from typing import TypedDict, Unpack

from whitsim.api.analysis import Analysis, ArrayLike, run_fit
from whitsim.fitting.growth.methods import GROWTH, GROWTH_MODELS
from whitsim.fitting.tags.methods import TAG_BIAS, TAG_MODELS, TAGS
from whitsim.fitting.weight.methods import FECUNDITY, WEIGHT
from whitsim.progress import Progress


def growth(
    age: ArrayLike,
    length: ArrayLike,
    *,
    model: str = "von-bertalanffy",
    errors: str = "normal",
    by: ArrayLike | None = None,
    limit: ArrayLike | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Analysis:
    """Fit a growth curve to the ages and lengths of fish, by maximum likelihood.

    Parameters
    ----------
    age : array-like
        Each fish's age.
    length : array-like
        Each fish's length.
    model : str, default="von-bertalanffy"
        The curve: "von-bertalanffy", "seasonal", "generalised", "richards", "gompertz", "logistic", "schnute",
        "schnute-2" to "schnute-5", or "two-phase".
    errors : str, default="normal"
        How the spread of lengths changes with age: "normal", "lognormal", "constant-cv", "allometric", "linear" or
        "seasonal".
    by : array-like or DataFrame, optional
        One or two groupings, such as sex. Each group has its own curve.
    limit : array-like, optional
        The size limit under which each fish was caught. It is missing for a fish that had none.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the fit.
    **options
        Any of age_unit, length_unit, fix, shared, spread, unsexed, size_limit, shrinking, reference_ages, at,
        intervals, confidence, resamples and seed, as ``whitsim fit growth --help`` describes them. For example,
        ``fix={"t0": 0}`` holds a parameter, and ``shared=["k"]`` gives the groups one in common.

    Returns
    -------
    Analysis
        The estimates are in ``figures["parameters"]``, each with its standard error and interval.

    Examples
    --------
    >>> age = np.repeat(np.arange(1, 11), 2)
    >>> length = 500 * (1 - np.exp(-0.3 * age)) + np.tile([-10, 10], 10)
    >>> round(whitsim.fit.growth(age, length).figures["parameters"]["linf"]["estimate"])
    500
    """
    return run_fit(
        GROWTH, age=age, length=length, model=model, errors=errors, by=by, limit=limit, progress=progress, **options
    )


def growth_models(
    age: ArrayLike,
    length: ArrayLike,
    *,
    models: Sequence[str] | None = None,
    errors: Sequence[str] | None = None,
    by: ArrayLike | None = None,
    limit: ArrayLike | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Analysis:
    """Fit several growth curves and error models to the same fish, and rank and test them.

    Parameters
    ----------
    age : array-like
        Each fish's age.
    length : array-like
        Each fish's length.
    models : list of str, optional
        The curves to compare, named as for `growth`. By default they are the usual ones.
    errors : list of str, optional
        The error models to try with each curve. By default they are "normal" and "constant-cv".
    by : array-like or DataFrame, optional
        One or two groupings, such as sex.
    limit : array-like, optional
        The size limit under which each fish was caught. It is missing for a fish that had none.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the fit.
    **options
        Any of age_unit, length_unit, fix, shared, spread, unsexed, size_limit, shrinking and reference_ages, as for
        `growth`.

    Returns
    -------
    Analysis
        The ranking of the models, the tests between them and the estimates of the best.

    Examples
    --------
    >>> age = np.repeat(np.arange(1, 11), 2)
    >>> length = 500 * (1 - np.exp(-0.3 * age)) + np.tile([-10, 10], 10)
    >>> ranked = whitsim.fit.growth_models(age, length, models=["von-bertalanffy", "gompertz"], errors=["normal"])
    """
    return run_fit(
        GROWTH_MODELS,
        age=age,
        length=length,
        models=models,
        errors=errors,
        by=by,
        limit=limit,
        progress=progress,
        **options,
    )


def weight(
    length: ArrayLike,
    weight: ArrayLike,
    *,
    errors: str = "lognormal",
    exponent: float | None = None,
    by: ArrayLike | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Analysis:
    """Fit the power curve of weight on length, ``alpha × length^beta``.

    Parameters
    ----------
    length : array-like
        Each fish's length.
    weight : array-like
        Each fish's weight.
    errors : str, default="lognormal"
        How the weights spread: "lognormal", which is a line on logarithms, "linear", "normal", "constant-cv" or
        "allometric".
    exponent : float, optional
        A value at which to fix beta, which is then tested. By default beta is estimated.
    by : array-like or DataFrame, optional
        One or two groupings, such as sex. Each group has its own curve.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the fit.
    **options
        Any of length_unit, weight_unit, fix, shared, spread, intervals, confidence, resamples and seed, as
        ``whitsim fit weight --help`` describes them.

    Returns
    -------
    Analysis
        The estimates of alpha and beta, with tests of the exponent and between groups.

    Examples
    --------
    >>> length = np.repeat([250, 300, 350, 400, 450], 2)
    >>> grams = 5e-6 * length**3 * np.tile([0.95, 1.05], 5)
    >>> round(whitsim.fit.weight(length, grams).figures["parameters"]["beta"]["estimate"], 2)
    3.0
    """
    return run_fit(
        WEIGHT, length=length, weight=weight, errors=errors, exponent=exponent, by=by, progress=progress, **options
    )


def fecundity(
    length: ArrayLike,
    eggs: ArrayLike,
    *,
    by: ArrayLike | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Analysis:
    """Fit the straight line of batch fecundity on length.

    Parameters
    ----------
    length : array-like
        Each fish's length.
    eggs : array-like
        The eggs in one batch of each fish.
    by : array-like or DataFrame, optional
        One or two groupings, such as locality. Each group has its own line.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the fit.
    **options
        Any of length_unit, fix, shared, spread, intervals, confidence, resamples and seed, as
        ``whitsim fit fecundity --help`` describes them.

    Returns
    -------
    Analysis
        The estimates of the intercept and slope, with tests between groups.

    Examples
    --------
    >>> length = np.repeat([350, 400, 450, 500], 2)
    >>> eggs = 400 * (length - 300) + np.tile([-3000, 3000], 4)
    >>> round(whitsim.fit.fecundity(length, eggs).figures["parameters"]["slope"]["estimate"])
    400
    """
    return run_fit(FECUNDITY, length=length, eggs=eggs, by=by, progress=progress, **options)


class _Screening(TypedDict, total=False):
    """The options that every fit to tag returns has."""

    liberty_unit: str
    length_unit: str
    least_days: float
    most_days: float
    least_release: float
    most_release: float
    outlier_limit: float
    release_variance: float
    short_days: float


def tags(
    release: ArrayLike,
    recapture: ArrayLike,
    liberty: ArrayLike,
    *,
    model: int = 1,
    by: ArrayLike | None = None,
    age: ArrayLike | None = None,
    length: ArrayLike | None = None,
    age_unit: str | None = None,
    joint: bool = False,
    t0: float | None = None,
    fix: Mapping[str, float] | None = None,
    intervals: str = "hessian",
    confidence: float = 0.95,
    resamples: int = 1000,
    seed: int = 1,
    progress: Progress | None = None,
    **screen: Unpack[_Screening],
) -> Analysis:
    """Fit a growth curve to how much tagged fish grew while at liberty.

    Parameters
    ----------
    release : array-like
        Each fish's length at release.
    recapture : array-like
        Each fish's length at recapture.
    liberty : array-like
        Each fish's time at liberty.
    model : int, default=1
        One of Hampton's seven models, from 1 to 7. Model 1 is Fabens'.
    by : array-like, optional
        A grouping, such as sex. Each group has its own curve.
    age : array-like, optional
        The ages of some fish, which give t0. They may be other fish, in rows of their own.
    length : array-like, optional
        The lengths of the aged fish, if they are not the lengths at recapture.
    age_unit : {"years", "months", "weeks", "days"}, optional
        The unit of the ages. By default the column's name gives it, or it is years.
    joint : bool, default=False
        Whether to fit the tags and the ages together. Otherwise the ages give only t0.
    t0 : float, optional
        The age at length 0, in years, if it is known from elsewhere.
    fix : mapping, optional
        Parameters to hold at a value, as ``{"k": 0.3}``.
    intervals : {"hessian", "profile", "bootstrap"}, default="hessian"
        Whether the intervals come from standard errors, the profile likelihood or a bootstrap.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.
    resamples : int, default=1000
        How many resamples a bootstrap draws.
    seed : int, default=1
        Fixes the random numbers, so that the same call gives the same result.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the fit.
    **screen
        The units, and which returns to leave out: any of liberty_unit, length_unit, least_days, most_days,
        least_release, most_release, outlier_limit, release_variance and short_days, as ``whitsim fit tags --help``
        describes them.

    Returns
    -------
    Analysis
        The estimates of linf, k and the model's variances, in ``figures["parameters"]``.

    Examples
    --------
    >>> release, years = np.repeat([200, 250, 300, 350, 400], 4), np.tile([1, 1, 2, 2], 5)
    >>> recapture = 500 - (500 - release) * np.exp(-0.3 * years) + np.tile([-5, 5], 10)
    >>> result = whitsim.fit.tags(release, recapture, years, liberty_unit="years")
    >>> round(result.figures["parameters"]["k"]["estimate"], 2)
    0.3
    """
    return run_fit(
        TAGS,
        release=release,
        recapture=recapture,
        liberty=liberty,
        model=model,
        by=by,
        age=age,
        length=length,
        age_unit=age_unit,
        joint=joint,
        t0=t0,
        fix=fix,
        intervals=intervals,
        confidence=confidence,
        resamples=resamples,
        seed=seed,
        progress=progress,
        **screen,
    )


def tag_models(
    release: ArrayLike,
    recapture: ArrayLike,
    liberty: ArrayLike,
    *,
    progress: Progress | None = None,
    **screen: Unpack[_Screening],
) -> Analysis:
    """Fit Hampton's seven models of growth increments, and rank and test them.

    Parameters
    ----------
    release : array-like
        Each fish's length at release.
    recapture : array-like
        Each fish's length at recapture.
    liberty : array-like
        Each fish's time at liberty.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the fit.
    **screen
        The units, and which returns to leave out, as for `tags`.

    Returns
    -------
    Analysis
        The ranking of the models, the tests between them and each one's estimates.

    Examples
    --------
    >>> random = np.random.default_rng(1)
    >>> release, years = random.uniform(200, 400, 40), random.uniform(0.5, 3, 40)
    >>> recapture = 500 - (500 - release) * np.exp(-0.3 * years) + random.normal(0, 8, 40)
    >>> ranked = whitsim.fit.tag_models(release, recapture, years, liberty_unit="years")
    """
    return run_fit(TAG_MODELS, release=release, recapture=recapture, liberty=liberty, progress=progress, **screen)


def tag_bias(
    release: ArrayLike,
    recapture: ArrayLike,
    liberty: ArrayLike,
    *,
    model: int | None = None,
    simulations: int = 100,
    correlation: float = 0,
    seed: int = 1,
    progress: Progress | None = None,
    **screen: Unpack[_Screening],
) -> Analysis:
    """Find how far each tag model errs, by fitting it to returns that are simulated like yours.

    Parameters
    ----------
    release : array-like
        Each fish's length at release.
    recapture : array-like
        Each fish's length at recapture.
    liberty : array-like
        Each fish's time at liberty.
    model : int, optional
        The model to simulate from. By default it is the fullest.
    simulations : int, default=100
        How many sets of returns to simulate.
    correlation : float, default=0
        The correlation between each simulated fish's linf and k.
    seed : int, default=1
        Fixes the random numbers, so that the same call gives the same result.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the fit.
    **screen
        The units, and which returns to leave out, as for `tags`.

    Returns
    -------
    Analysis
        Each model's estimates, beside the values that were simulated.

    Examples
    --------
    >>> random = np.random.default_rng(1)
    >>> release, years = random.uniform(200, 400, 40), random.uniform(0.5, 3, 40)
    >>> recapture = 500 - (500 - release) * np.exp(-0.3 * years) + random.normal(0, 8, 40)
    >>> bias = whitsim.fit.tag_bias(release, recapture, years, model=1, simulations=10, liberty_unit="years")
    """
    return run_fit(
        TAG_BIAS,
        release=release,
        recapture=recapture,
        liberty=liberty,
        model=model,
        simulations=simulations,
        correlation=correlation,
        seed=seed,
        progress=progress,
        **screen,
    )
