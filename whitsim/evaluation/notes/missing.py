"""Why a plot or a map has no value in places, or leaves something out."""

from collections.abc import Sequence

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.evaluation.summary import is_comparable
from whitsim.model.fishery import Fishery
from whitsim.model.indicators import AnyVariable, IndicatorVariable
from whitsim.model.outcome import Outcome
from whitsim.model.variables import VALUE, Period, Variable
from whitsim.presentation.wording import listed

Scope = tuple[Flags, Flags | None]
"""Some cells, and some fleets or all."""
_MOST_REASONS = 3


def why_missing(variable: AnyVariable, runs: Sequence[Outcome], scopes: Sequence[Scope], by: Period) -> list[str]:
    """Sentences about the series of these runs in these scopes."""
    inputs = variable.inputs if isinstance(variable, IndicatorVariable) else (variable,)
    found = _unpriced(runs[0].fishery, scopes) if runs and VALUE in inputs else []
    if runs and any(each.needs_effort for each in inputs):
        found += without_effort(runs[0].fishery, scopes)
    if not all(is_comparable(each, run) for each in inputs for run in runs):
        found.append("Under a size limit, only legal fish are counted.")
    if runs and isinstance(variable, IndicatorVariable):

        def series_of(each: Variable) -> Floats:
            return np.column_stack([each.series(run, cells, by, fleets) for run in runs for cells, fleets in scopes])

        reasons = variable.explain(series_of, runs[0].fishery, by)[1]
        more = len(reasons) - _MOST_REASONS
        found += [*reasons[:_MOST_REASONS], *[f"Values are missing for {more} more reasons."] * (more > 0)]
    return found


def _fleets_in(fishery: Fishery, scopes: Sequence[Scope]) -> Flags:
    return np.asarray(np.any([fishery.fleets.chosen() if each is None else each for _, each in scopes], axis=0))


def without_effort(fishery: Fishery, scopes: Sequence[Scope]) -> list[str]:
    fleets = fishery.fleets
    names = [fleets.names.names[fleet] for fleet in np.flatnonzero(_fleets_in(fishery, scopes) & ~fleets.has_effort)]
    return [f"Known only by catch, so left out of effort and catch rates: {listed(names, 4)}."] if names else []


def _unpriced(fishery: Fishery, scopes: Sequence[Scope]) -> list[str]:
    fleets, chosen = fishery.fleets, _fleets_in(fishery, scopes)
    if not (chosen & fleets.priced).any():
        return ["There is no value, because no price is given for these fleets."]
    names = [fleets.names.names[fleet] for fleet in np.flatnonzero(chosen & ~fleets.priced)]
    return [f"With no price, so left out of the value: {listed(names, 4)}."] if names else []
