"""A fishery's stored histories: their table, their place among the estimates, and whether they are out of date.

`fitting.history` makes them. Each row carries a fingerprint of the inputs that it was made from. If those have
changed, the histories are set aside and every result says so, until the edit is undone or they are made again.
"""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.model.fishery import EstimatedParameter, Fishery, Histories
from whitsim.model.inputs import MOST_HISTORIES, HistoryRow, Inputs, TableError
from whitsim.model.provenance import OUT_OF_DATE, joint_fingerprint
from whitsim.presentation.formatting import round_significant

SET_ASIDE = (
    "The histories were made before the fishery was last changed, so they are not used. Every future goes on from "
    "the single run, whose stock size has not been solved again, and the bands are too narrow. Make the histories "
    "again (whitsim fit history), or undo the change."
)
_MADE_FROM = (
    *("start", "end", "birth_month", "recruit_age", "plus_age", "movement_month", "spawning_month", "slices"),
    *("natural_mortality", "natural_mortality_sd", "steepness", "steepness_sd", "keep_ranks", "one_stock"),
    *("recruitment_sd", "recruitment_autocorrelation", "spawnings_per_year", "spawning_output"),
    *("male_selectivity", "month_selectivity", "abundance_exponent", "catch_equation"),
    *("start_depletion", "start_depletion_range", "depletion_range"),
    *("size_limits", "cells", "growth", "curves", "schedules", "fleets", "catchability", "effort", "removals"),
    *("recruitment", "movement", "catch", "index", "covariance"),
)
"""Stored fingerprints are of these inputs, so the list must not change."""
_SINGLE_VALUES = ("depletion", "unfished_recruits", "start_depletion", "natural_mortality", "steepness")
_FIGURES = 8
_LARGEST_DEVIATION = 1e6


def recorded_cohorts(fishery: Fishery) -> range:
    """Return the cohort that enters in each recorded year."""
    return range(fishery.ages.first_recruits, fishery.ages.first_recruits + fishery.recorded_years)


def last_spawning_year(fishery: Fishery) -> int:
    """Return the last year, counted from 0, whose spawning is within the records. Its depletion is the one drawn."""
    return (fishery.recorded.calendar.steps - 1 - fishery.ages.spawning_month) // 12


def as_estimates(histories: Histories, fishery: Fishery) -> tuple[list[EstimatedParameter], Floats]:
    """Return their parameters, and the logs of their ratios to the fishery's own values [parameter, history]."""
    settings, unfished = fishery.settings, fishery.cells.unfished_recruits
    assert unfished is not None
    # A cohort whose recruits are listed in every cell has no deviation.
    own = fishery.deviations[fishery.cohort_rows(range(fishery.recorded_years))].max(axis=1, keepdims=True)
    factors = {
        EstimatedParameter("unfished_recruits"): histories.unfished_recruits / unfished.sum(),
        EstimatedParameter("start_depletion"): histories.start_depletion / settings.start_depletion,
        EstimatedParameter("natural_mortality"): histories.natural_mortality / settings.natural_mortality,
        EstimatedParameter("steepness"): histories.steepness / settings.steepness,
    }
    for cohort, factor in zip(recorded_cohorts(fishery), ratio(histories.deviations, own, otherwise=1), strict=True):
        factors[EstimatedParameter("deviations", cohort=cohort)] = factor
    return list(factors), np.log(list(factors.values()))


def history_rows(histories: Histories, made_from: Inputs) -> tuple[HistoryRow, ...]:
    """Write them as a table, for the inputs of a fishery that has been built."""
    digest = _fingerprint_of_past(made_from)
    return tuple(
        HistoryRow(
            history=index + 1,
            **{name: round_significant(getattr(histories, name)[index], _FIGURES) for name in _SINGLE_VALUES},
            deviations=" ".join(f"{each:.{_FIGURES}g}" for each in histories.deviations[:, index]),
            made_from=digest,
        )
        for index in range(len(histories))
    )


def with_histories(fishery: Fishery) -> Fishery:
    """Give a fishery that is being built the histories of its table or, if they are out of date, a notice of that."""
    inputs, notice = fishery.inputs, fishery.settings.notice
    is_stale = bool(inputs.histories) and {row.made_from for row in inputs.histories} != {_fingerprint_of_past(inputs)}
    if is_stale != (OUT_OF_DATE in notice):
        notice = (f"{OUT_OF_DATE} {notice}" if is_stale else notice.replace(OUT_OF_DATE, "")).strip()
        fishery = replace(
            fishery, inputs=replace(inputs, settings=inputs.settings.model_copy(update={"notice": notice}))
        )
    return fishery if is_stale or not inputs.histories else replace(fishery, histories=_read(fishery))


def _fingerprint_of_past(inputs: Inputs) -> str:
    """Digest all that the histories depend on. That leaves out prices and the names of cells."""
    fleets = tuple(row.model_copy(update={"price": None}) for row in inputs.fleets)
    cells = tuple(row.model_copy(update={"name": ""}) for row in inputs.cells)
    inputs = replace(inputs, fleets=fleets, cells=cells)
    return joint_fingerprint(inputs, _MADE_FROM)


def _read(fishery: Fishery) -> Histories:
    rows, years = fishery.inputs.histories, fishery.recorded_years
    if len(rows) > MOST_HISTORIES:
        raise TableError(f"{len(rows):,} histories is more than the limit of {MOST_HISTORIES:,}", "histories")
    deviations = np.zeros((years, len(rows)))
    for index, row in enumerate(rows):
        try:
            numbers = [float(each) for each in row.deviations.split()]
        except ValueError:
            numbers = []
        if len(numbers) != years or not all(0 < each < _LARGEST_DEVIATION for each in numbers):
            cause = f"this row needs {years} positive multipliers with spaces between, one for each recorded year"
            raise TableError(cause, "histories", index, "deviations")
        deviations[:, index] = numbers
    values = {name: np.array([getattr(row, name) for row in rows]) for name in _SINGLE_VALUES}
    return Histories(**values, deviations=deviations).of(np.argsort([row.history for row in rows], kind="stable"))
