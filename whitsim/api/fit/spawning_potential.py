"""The spawning potential ratio, from lengths alone."""

from whitsim.api.analysis import Analysis, ArrayLike, run_fit
from whitsim.fitting.spr.methods import SPR


def spr(
    length: ArrayLike,
    count: ArrayLike | None = None,
    *,
    linf: float,
    maturity: float,
    m_over_k: float | None = None,
    natural_mortality: float | None = None,
    k: float | None = None,
    upper: ArrayLike | None = None,
    by: ArrayLike | None = None,
    cv: float = 0.1,
    maturity95: float | None = None,
    fecundity_exponent: float = 3,
    width: float | None = None,
    lengths_are: str | None = None,
    confidence: float = 0.95,
) -> Analysis:
    """Estimate the spawning potential ratio (SPR), F/M and selectivity from the lengths of the catch, as LBSPR does.

    Parameters
    ----------
    length : array-like
        The length of each fish, or of each class in `count`.
    count : array-like, optional
        The number of fish in each row, which need not be whole. By default each row is one fish.
    linf : float
        The asymptotic length of the growth curve, in the unit of the lengths.
    maturity : float
        The length at which half of the fish are mature.
    m_over_k : float, optional
        Natural mortality over the growth coefficient. Give this, or the next two.
    natural_mortality : float, optional
        Natural mortality, M, per year.
    k : float, optional
        The growth coefficient, per year.
    upper : array-like, optional
        The upper edge of each class, if the classes are uneven. `length` is then the lower edge.
    by : array-like, optional
        A grouping, such as year. Each group is fitted by itself.
    cv : float, default=0.1
        The coefficient of variation of length among fish of one age.
    maturity95 : float, optional
        The length at which 95% of the fish are mature. By default it is 1.15 times `maturity`.
    fecundity_exponent : float, default=3
        The power of length with which a mature fish's eggs rise.
    width : float, optional
        The width of the length classes. By default it suits the lengths.
    lengths_are : {"middle", "lower", "upper"}, optional
        Which point of its class each length is. By default the column's name says.
    confidence : float, default=0.95
        The level of the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        ``figures["parameters"]`` has ``spr``, ``f_over_m``, ``selectivity50`` and ``selectivity95``.

    Examples
    --------
    >>> middles = np.arange(22.5, 65, 5)
    >>> counts = [11, 107, 278, 259, 176, 101, 47, 16, 4]
    >>> result = whitsim.fit.spr(middles, counts, linf=60, maturity=33, m_over_k=1.5)
    >>> round(result.figures["parameters"]["spr"]["estimate"], 1)
    0.4
    """
    return run_fit(
        SPR,
        length=length,
        count=count,
        linf=linf,
        maturity=maturity,
        m_over_k=m_over_k,
        natural_mortality=natural_mortality,
        k=k,
        upper=upper,
        by=by,
        cv=cv,
        maturity95=maturity95,
        fecundity_exponent=fecundity_exponent,
        width=width,
        lengths_are=lengths_are,
        confidence=confidence,
    )
