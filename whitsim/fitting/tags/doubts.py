"""Reasons not to trust a curve from tags, though its fit converged."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from whitsim.errors import InputError
from whitsim.fitting.core.cautions import typing_caution
from whitsim.fitting.core.comparing import ratio_test
from whitsim.fitting.core.fit import Fit
from whitsim.fitting.core.model import Rows
from whitsim.fitting.core.spreads import root_mean_square
from whitsim.fitting.tags.fitted import Fitted, Study, curve_or_limit, is_constant
from whitsim.fitting.tags.models import MODELS, TagModel, length_at_age
from whitsim.fitting.tags.returns import Returns
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import counted

_WITH_ERROR = {2: 3, 5: 6}


@dataclass(frozen=True)
class Doubt:
    caution: str
    grave: str = ""
    """If it is grave enough for the headline, and to keep the curve out of a fishery: words to follow "But"."""


def has_asymptote(fitted: Fitted) -> bool:
    """Whether the curve is significantly better than constant growth."""
    fit, limit = fitted
    return limit is None or ratio_test(limit, fit.log_likelihood, 1, on_bound=True)["p"] < 0.05


def curve_doubts(fitted: Fitted, model: TagModel, returns: Returns) -> list[Doubt]:
    fit, limit = fitted
    doubts = []
    if model.number in _WITH_ERROR and limit is not None:
        with suppress(InputError):
            fuller = curve_or_limit(returns, MODELS[_WITH_ERROR[model.number]])[0]
            if ratio_test(fit.log_likelihood, fuller.log_likelihood, 1, on_bound=True)["p"] < 0.01:
                why = f"model {_WITH_ERROR[model.number]} fits far better; with no error term, this one is biased"
                doubts.append(Doubt(f"{why.capitalize()}.", why))
    if not has_asymptote(fitted):
        why = "constant growth fits about as well, so linf and k are little better than guesses"
        return [Doubt(f"There is no clear asymptote in these data: {why}.", why), *doubts]
    if model.number > 1 and limit is not None:
        with suppress(InputError):
            if not has_asymptote(fabens := curve_or_limit(returns, MODELS[1])):
                why = "model 1 finds no clear asymptote, so linf rests on how this model weights the fish"
                doubts.append(Doubt(f"{why.capitalize()}.", why if is_constant(fabens[0]) else ""))
    if "k" in fit.names and fit.values()["k"] * np.median(returns.years) > 4:
        why = "length at recapture hardly depends on length at release, so the tags say little of k"
        doubts.append(Doubt(f"{why.capitalize()}. Check that the columns match, row by row.", why))
    share = (fit.problem.rows["release"] + fit.problem.rows["y"]).max() / fit.values()["linf"]
    if "linf" in fit.names and share < 0.75:
        doubts.append(Doubt(f"The asymptote lies beyond the data: the longest fish is {share:.0%} of linf."))
    return doubts


def age_doubts(values: Mapping[str, float], aged: Rows) -> list[Doubt]:
    misses = aged["y"] - length_at_age(values, aged["years"])[0]
    if root_mean_square(misses) < 0.2 * aged["y"].mean() and abs(values["t0"]) * values["k"] < 1:
        return []
    why = "the aged fish do not follow the curve of the tags, so t0 is unsound"
    return [Doubt(f"{why.capitalize()}. Check the units of their ages and lengths.", why)]


def shrinking_doubts(returns: Returns, model: TagModel) -> list[Doubt]:
    if not (shrunk := int((returns.recapture < returns.release).sum())):
        return []
    kept = f"Kept in the fit: {counted(shrunk, 'negative increment')}, since leaving them out would overstate growth."
    return [Doubt(kept if model.has_release_error else f"{kept} Models 4 and 7 allow for error in measuring.")]


def suspect_doubts(study: Study, fit: Fit, refitted: Callable[[Returns], Fitted]) -> list[Doubt]:
    """What the returns that look mistyped do to the result."""
    suspects = study.suspects
    if not suspects.descriptions:
        return []
    caution = f"{typing_caution(suspects.descriptions)[0]} Without {'it' if suspects.rows.sum() == 1 else 'them'}"
    try:
        without = refitted(study.returns.without(suspects.rows, ""))
    except InputError as error:
        return [Doubt(f"{caution}, {error.cause}.", f"the result rests on {suspects.descriptions[0]}")]
    if not has_asymptote(without):
        grave = "" if is_constant(fit) else f"the asymptote rests on {suspects.descriptions[0]}"
        return [Doubt(f"{caution}, there is no clear asymptote.", grave)]
    if is_constant(fit) and not suspects.has_slip:
        return [Doubt(f"{caution}, growth seems to slow with size; but a result that hangs on so little is unsafe.")]
    values, now = without[0].values(), fit.values()
    then = f"linf = {format_estimate(values['linf'])} and k = {format_estimate(values['k'])}"
    moved = any(
        abs(now.get(name, np.inf) - values[name]) > without[0].errors.get(name, np.inf) for name in ("linf", "k")
    )
    grave = f"first check {suspects.descriptions[0]}: without what looks mistyped, {then}"
    return [Doubt(f"{caution}, {then}.", grave if moved else "")]
