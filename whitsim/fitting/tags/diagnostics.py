"""Returns that look mistyped, and reasons not to trust a curve from tags even though its fit converged."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import special

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.fitting.core.diagnostics import is_outlier, outlier_cautions
from whitsim.fitting.core.fit import FitFailure
from whitsim.fitting.core.models import Rows, Values, root_mean_square
from whitsim.fitting.tags.data import TagReturns
from whitsim.fitting.tags.fit import TagFit, boundary_p, fit_tags
from whitsim.fitting.tags.models import MODELS, grid_of_k, increment, length_at_age
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.wording import capitalised, counted, listed

_OWN_LINF = 0.3
"""A fish's own linf may truly be this share from the mean, so no residual that this explains makes an outlier."""
_MOST_DESCRIBED = 50
_WITH_ERROR_TERM = {2: 3, 5: 6}
"""For each model that has no error term, the model that adds one."""


@dataclass(frozen=True, eq=False)
class TagOutliers:
    """The returns that look mistyped. They stay in the fit."""

    rows: Flags
    descriptions: list[str]
    has_decimal_slip: bool
    """Whether moving a decimal point would put one of them right."""


def find_outliers(returns: TagReturns) -> TagOutliers:
    """Find the returns that are far from a robust curve, or whose time is far beyond the rest but fits if divided."""
    curve = _robust_curve(returns)

    def residuals_of(release: Floats, recapture: Floats, years: Floats) -> Floats:
        return recapture - release - increment(curve, release, years)[0]

    measured = np.array([returns.release, returns.recapture, returns.years])
    residuals = residuals_of(*measured)
    distances = np.abs(residuals)
    robust_sd = max(1.4826 * float(np.median(distances)), float(np.quantile(distances, 0.9)) / 1.645)
    rows = np.zeros(len(returns), dtype=bool)
    # Fish that grow more also scatter more, so each is judged among those with a like expected increment.
    by_expected = np.argsort(returns.rows["y"] - residuals)
    for alike in np.array_split(by_expected, min(max(len(returns) // 80, 1), 10)):
        rows[alike] = is_outlier(residuals[alike])
    linf = min(curve["linf"], 2 * float(np.quantile(returns.recapture, 0.9)))
    rows &= distances > -_OWN_LINF * linf * np.expm1(-curve["k"] * returns.years)
    is_very_long = returns.years > 4 * np.sort(returns.years)[-2 - len(returns) // 30]
    for factor in (10.0, 100.0, 1000.0):
        if_shorter = np.abs(residuals_of(returns.release, returns.recapture, returns.years / factor))
        rows |= is_very_long & (if_shorter <= np.maximum(distances, robust_sd)) & (if_shorter < 3 * robust_sd)

    def decimal_slip(row: int) -> tuple[int, float] | None:
        """Return a column and a power of ten that would bring a return among the others, and near the curve."""
        for column, factor in product(range(3), (0.1, 10, 0.01, 100, 0.001)):
            mended, others = measured[:, [row]], measured[column][~rows]
            mended[column] *= factor
            is_in_range = others.min() / 1.25 <= mended[column, 0] <= others.max() * 1.25
            if is_in_range and abs(residuals_of(*mended)[0]) < 3 * robust_sd:
                return column, factor
        return None

    slips = {row: decimal_slip(row) for row in np.flatnonzero(rows)[:_MOST_DESCRIBED].tolist()}
    return TagOutliers(rows, [_describe(returns, row, slip) for row, slip in slips.items()], any(slips.values()))


def _robust_curve(returns: TagReturns) -> dict[str, float]:
    """Fit by least absolute deviations, since one wild return can bend a least-squares curve right through itself.

    That sum has corners and local minima, so k is taken from a grid. For each k the best linf is a weighted median.
    """
    moving = returns.years > 0
    release, recapture, years = returns.release[moving], returns.recapture[moving], returns.years[moving]
    long_time = np.quantile(years, 0.9)
    # A wild time or length must not have more leverage than a usual one.
    trust = np.minimum(long_time / years, 1) * np.minimum(np.quantile(release, 0.9) / release, 1) ** 2
    best = (np.inf, 1.0, 1.0)
    for k in grid_of_k(np.minimum(years, long_time), 150):
        share = -np.expm1(-k * years)
        own_linf, weights = release + (recapture - release) / share, share * trust
        linf = np.quantile(own_linf, 0.5, weights=weights, method="inverted_cdf")
        best = min(best, (float((weights * np.abs(own_linf - linf)).sum()), float(linf), float(k)))
    return {"linf": best[1], "k": best[2]}


def _describe(returns: TagReturns, row: int, slip: tuple[int, float] | None) -> str:
    """Describe an outlier by its values as they were typed, or by the one whose decimal point may have slipped."""
    columns = returns.columns.of_tags
    typed = [float(column.values[returns.indices[row]]) for column in columns]
    if slip:
        column, factor = slip
        value, mended = format_estimate(typed[column]), format_estimate(typed[column] * factor)
        return f"row {returns.numbers[row]} ({columns[column].name} {value}, where {mended} would fit)"
    lengths = f"{format_estimate(typed[0], 6)} to {format_estimate(typed[1], 6)}"
    return f"row {returns.numbers[row]} ({lengths}, with {columns[2].name} {format_estimate(typed[2])})"


@contextmanager
def blaming_outliers(outliers: TagOutliers) -> Iterator[None]:
    """Name the outliers if a fit fails, since a mistyped return is the likeliest cause."""
    try:
        yield
    except FitFailure as failure:
        if not outliers.descriptions:
            raise
        rows = listed(outliers.descriptions, 4)
        raise InputError(f"{failure.cause}. First check what look like typing errors: {rows}") from None


@dataclass(frozen=True)
class TagDiagnostic:
    caution: str
    headline: str = ""
    """Words to follow "But", if it is grave enough for the headline and to keep the curve out of a fishery."""


def first_headline(diagnostics: Sequence[TagDiagnostic]) -> str:
    return next((each.headline for each in diagnostics if each.headline), "")


def outlier_diagnostics(
    tags: TagFit, outliers: TagOutliers, fit_again: Callable[[TagReturns], TagFit]
) -> list[TagDiagnostic]:
    """Say what the outliers do to the result, by fitting again without them."""
    if not outliers.descriptions:
        return []
    first = outliers.descriptions[0]
    opening = f"{outlier_cautions(outliers.descriptions)[0]} Without {'it' if outliers.rows.sum() == 1 else 'them'}"
    try:
        without = fit_again(tags.returns.without(outliers.rows, ""))
    except InputError as error:
        return [TagDiagnostic(f"{opening}, {error.cause}.", f"the result rests on {first}")]
    if not without.has_asymptote:
        headline = "" if tags.is_constant else f"the asymptote rests on {first}"
        return [TagDiagnostic(f"{opening}, there is no clear asymptote.", headline)]
    if tags.is_constant and not outliers.has_decimal_slip:
        caution = f"{opening}, growth seems to slow with size; but a result that hangs on so little is unsafe."
        return [TagDiagnostic(caution)]
    values, errors, with_all = without.fit.values(), without.fit.standard_errors, tags.fit.values()
    has_moved = any(abs(with_all.get(name, np.inf) - values[name]) > errors.get(name, np.inf) for name in ("linf", "k"))
    estimates = f"linf = {format_estimate(values['linf'])} and k = {format_estimate(values['k'])}"
    headline = f"first check {first}: without what looks mistyped, {estimates}" if has_moved else ""
    return [TagDiagnostic(f"{opening}, {estimates}.", headline)]


def curve_diagnostics(tags: TagFit) -> list[TagDiagnostic]:
    """Check a curve against constant growth and against other models, and that the tags say enough of linf and k."""
    fit, returns, number = tags.fit, tags.returns, tags.model.number
    is_unconstrained = tags.constant_log_likelihood is not None
    found = []
    if number in _WITH_ERROR_TERM and is_unconstrained:
        with suppress(InputError):
            fuller = fit_tags(returns, MODELS[_WITH_ERROR_TERM[number]])
            if boundary_p(fit.log_likelihood, fuller.fit.log_likelihood) < 0.01:
                why = f"model {fuller.model.number} fits far better; with no error term, this one is biased"
                found.append(TagDiagnostic(f"{capitalised(why)}.", why))
    if not tags.has_asymptote:
        why = "constant growth fits about as well, so linf and k are little better than guesses"
        return [TagDiagnostic(f"There is no clear asymptote in these data: {why}.", why), *found]
    if number > 1 and is_unconstrained:
        with suppress(InputError):
            fabens = fit_tags(returns, MODELS[1])
            if not fabens.has_asymptote:
                why = "model 1 finds no clear asymptote, so linf rests on how this model weights the fish"
                found.append(TagDiagnostic(f"{capitalised(why)}.", why if fabens.is_constant else ""))
    if "k" in fit.names and fit.values()["k"] * np.median(returns.years) > 4:
        why = "length at recapture hardly depends on length at release, so the tags say little of k"
        found.append(TagDiagnostic(f"{capitalised(why)}. Check that the columns match, row by row.", why))
    share = (fit.problem.rows["release"] + fit.problem.rows["y"]).max() / fit.values()["linf"]
    if "linf" in fit.names and share < 0.75:
        longest = f"the longest fish is {format_percent(share, 0)} of linf"
        found.append(TagDiagnostic(f"The asymptote lies beyond the data: {longest}."))
    return found


def age_diagnostics(values: Values, aged: Rows) -> list[TagDiagnostic]:
    """Check that the aged fish follow the curve of the tags."""
    residuals = aged["y"] - length_at_age(values, aged["years"])[0]
    if root_mean_square(residuals) < 0.2 * aged["y"].mean() and abs(values["t0"]) * values["k"] < 1:
        return []
    why = "the aged fish do not follow the curve of the tags, so t0 is unsound"
    return [TagDiagnostic(f"{capitalised(why)}. Check the units of their ages and lengths.", why)]


def negative_increment_cautions(tags: TagFit) -> list[str]:
    if not (shrunk := int((tags.returns.recapture < tags.returns.release).sum())):
        return []
    kept = f"Kept in the fit: {counted(shrunk, 'negative increment')}, since leaving them out would overstate growth."
    return [kept if tags.model.has_release_error else f"{kept} Models 4 and 7 allow for error in measuring."]


def small_fish_cautions(tags: TagFit) -> list[str]:
    """Make Hampton's check that the smallest fish do not nearly all lie on one side of the curve, by a sign test."""
    returns = tags.returns
    residuals = tags.fit.problem.model.likelihood.residuals(tags.fit.values(), returns.rows)
    for share in (0.2, 0.1, 0.05, 0.025):
        edge = float(np.quantile(returns.release, share, method="higher"))
        small = residuals[returns.release < edge]
        above = int((small > 0).sum())
        fewer = min(above, len(small) - above)
        if fewer < 0.25 * len(small) and 2 * special.bdtr(fewer, len(small), 0.5) < 0.001:
            way = "more" if above > fewer else "less"
            return [
                f"Of {len(small):,} fish released under a length of {format_estimate(edge)}, {len(small) - fewer:,} "
                f"grew {way} than the curve predicts. It may not hold for them; try that as the least release length."
            ]
    return []
