"""Signs that something is grossly wrong with the data, or with the values that were not estimated."""

import numpy as np

from whitsim.arrays import Flags
from whitsim.fitting.assessment.fit import Fit
from whitsim.fitting.assessment.groups import averaged
from whitsim.fitting.assessment.layout import recruits_by_cohort
from whitsim.fitting.assessment.observations import rows_in_words
from whitsim.model.calendar import month_in_words
from whitsim.model.engine.harvest import MOST_TAKEN
from whitsim.presentation.formatting import format_number
from whitsim.presentation.wording import naming

_FAR_OFF, _OUTLYING = 1.5, 8.0
"""Factors between observed and fitted: for the whole catch, and for one."""


def blunders(fit: Fit) -> list[str]:
    return [*far_off(fit), *_capped(fit), *_outlying(fit), *_barren(fit)]


def far_off(fit: Fit) -> list[str]:
    """A search converges to the best that it is allowed, however bad that is."""
    outliers = _outliers(fit)
    kept = ~outliers if outliers.mean() < 0.05 else slice(None)
    observed, fitted = float(fit.seen.catch_t[kept].sum()), float(fit.catch_t[kept].sum())
    return [
        f"It fits badly, and should not be relied on: it lands {format_number(fitted)} t where "
        f"{format_number(observed)} t was observed. Estimate more, or check the units and the inputs that were not "
        "estimated."
    ] * (not observed / _FAR_OFF <= fitted <= observed * _FAR_OFF)


def _outliers(fit: Fit) -> Flags:
    """Against the series' mean too, since a small catch can be many times its fit and not matter."""
    means = averaged(fit.seen.series, fit.catch_t)[fit.seen.series]
    return np.asarray(fit.seen.catch_t > _OUTLYING * np.maximum(fit.catch_t, means))


def _outlying(fit: Fit) -> list[str]:
    if not (outliers := _outliers(fit)).any() or far_off(fit):
        return []
    base = fit.layout.base
    entries = np.zeros(base.effort.shape, dtype=bool)
    entries[fit.seen.entries] = outliers
    return [
        f"The catch is over {_OUTLYING:g} times the fit in {rows_in_words(entries, base)}. A slip such as kg for "
        "tonnes makes the rest of that fleet’s catches in that cell count for little."
    ]


def _barren(fit: Fit) -> list[str]:
    base = fit.layout.base
    cells = np.intersect1d(np.flatnonzero(~recruits_by_cohort(base).any(axis=0)), fit.seen.entries[1])
    where = naming("cell", [base.cells.ids.names[each] for each in cells], 8)
    return [
        f"Recruitment is 0 in {where} and stays 0, so the catch there can come only from fish that move in. "
        "Give it any other value to have it estimated."
    ] * bool(len(cells) and "recruitment" in fit.options.estimate)


def _capped(fit: Fit) -> list[str]:
    base, capped = fit.layout.base, np.argwhere(fit.history.capped.any(axis=(2, 3)))
    if not len(capped):
        return []
    step, cell = capped[0].tolist()
    return [
        f"The fitted catch is held at its cap of {MOST_TAKEN:.0%} of the legal fish in {len(capped):,} of the cells’ "
        f"months, first in cell {base.cells.ids.names[cell]} in {month_in_words(base.calendar.start + step)}. The "
        "estimates there are doubtful: check that month’s effort, or use Baranov’s catch equation."
    ]
