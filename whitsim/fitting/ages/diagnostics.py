"""The checks on age readings, surveys and keys, and the cautions that they lead to."""

from collections.abc import Sequence

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats
from whitsim.fitting.ages.data import GroupFrequencies
from whitsim.fitting.ages.data_keys import KeyedSample, SurveyColumns
from whitsim.fitting.ages.models import StratifiedSurvey
from whitsim.fitting.core.data import row_numbers
from whitsim.fitting.core.diagnostics import outlier_cautions
from whitsim.presentation.formatting import format_estimate, format_quantity
from whitsim.presentation.wording import listed


def precision_cautions(readings: Floats) -> list[str]:
    """Say which fish the precision of `readings` [reading, fish] rests on."""
    times_read = (~np.isnan(readings)).sum(axis=0)
    complete, cautions = int((times_read == len(readings)).sum()), []
    if lacking := len(times_read) - complete:
        used = f"the {complete:,} with every reading" if complete else "those with two readings or more"
        cautions.append(f"{lacking:,} of {len(times_read):,} fish lack a reading. Precision is that of {used}.")
    if zeros := int((np.nanmax(readings[:, times_read >= 2], axis=0) == 0).sum()):
        cautions.append(f"{zeros:,} fish aged 0 in every reading count as in full agreement, adding 0 to APE and CV.")
    return cautions


def reading_outlier_cautions(readings: Sequence[DataColumn]) -> list[str]:
    """Readers differ by a few rings, so 60 beside 6 was more likely mistyped than counted."""
    values = np.array([column.values for column in readings])
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    outliers, numbers = np.flatnonzero((high > 4 * low) & (high - low >= 9)), row_numbers(readings[0])
    return outlier_cautions(
        [
            f"row {numbers[row]} (read as {format_estimate(low[row])} and {format_estimate(high[row])})"
            for row in outliers
        ]
    )


def tie_cautions(y: DataColumn, data: GroupFrequencies) -> list[str]:
    """The Kolmogorov–Smirnov test is for continuous values, and ties make it conservative."""
    if len(data.values) < data.n / 5:
        return [f"Many fish share a value of {y.name}, so p is on the large side and may miss a difference."]
    return []


def survey_cautions(design: SurveyColumns, survey: StratifiedSurvey) -> list[str]:
    cautions = []
    if design.station:
        if lone := [name or "the survey" for name, stations in survey.strata.items() if len(stations) == 1]:
            cautions.append(
                f"With only one station in {listed(lone, 6)}, the CVs miss the variation between stations there."
            )
        all_have_fish = all(len(station.bins) for stations in survey.strata.values() for station in stations)
        if all_have_fish and (design.area or design.swept):
            cautions.append(
                "Every station has fish. Give any that caught none a row with no length, or totals are too high."
            )
    if design.area and not design.swept:
        cautions.append(f"With no area swept, each station is taken to have swept one unit of {design.area.name}.")
    if design.swept and not design.area:
        cautions.append(f"With no areas, each stratum counts as one unit of {design.swept.name}.")
    return cautions


def borrowed_key_cautions(sample: KeyedSample, at_length: Floats, length: DataColumn) -> list[str]:
    """Name the length classes that have measured fish [group, class] but no aged ones."""
    keys = sample.keys
    borrows = (keys.key_counts(keys.counts).sum(axis=2) == 0) & (at_length > 0)
    if not borrows.any():
        return []
    share = at_length[borrows].sum() / at_length.sum()
    classes = [format_estimate(each) for each in keys.lengths[borrows.any(axis=0)]]
    fish = "fish of the same group" if len(sample.groups) > 1 else "fish"
    advice = ", which can bias the result: age more fish there, or widen the classes" if share > 0.05 else ""
    return [
        f"No {fish} was aged at {length.name} {listed(classes, 8)}. The {format_quantity(100 * share, '%', 2)} of fish "
        f"there take the ages of the nearest class{advice}."
    ]
