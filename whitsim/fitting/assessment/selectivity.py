"""The selectivity curves that samples of ages and lengths bear on, as parameters of an assessment."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from whitsim.fitting.assessment.compositions import CompositionSeries
from whitsim.fitting.assessment.data import Observations
from whitsim.model.building.fishing import surveys
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import By, CurveRow, Inputs
from whitsim.presentation.formatting import round_significant

Feature = Literal["rise50", "rise_width", "fall50", "fall_width"]
_IN_WORDS = {
    "rise50": "half selected at",
    "rise_width": "from 50% to 95%",
    "fall50": "falls to half at",
    "fall_width": "from 50% to 5%",
}
_LEAST = 0.1
"""The least age or length that a search starts from, since it is made on their logs."""


@dataclass(frozen=True)
class CurveParameter:
    """One number of a row of the curves table. A width is from the 50% point to the other."""

    row: int
    feature: Feature

    def value(self, inputs: Inputs) -> float:
        return features_of(inputs.curves[self.row])[self.feature]

    def key(self, inputs: Inputs) -> tuple[object, ...]:
        row = inputs.curves[self.row]
        return "selectivity", row.fleet, row.sex, row.from_year, self.feature

    def in_words(self, inputs: Inputs) -> str:
        row = inputs.curves[self.row]
        return f"{curve_in_words(row)}: {_IN_WORDS[self.feature]} ({'mm' if row.by == 'length' else 'years'})"


def curve_in_words(row: CurveRow) -> str:
    parts = (f"of {row.fleet}", row.fleet), (f"for {row.sex}s", row.sex), (f"from {row.from_year}", row.from_year)
    return " ".join(["Selectivity", *(words for words, is_given in parts if is_given)])


def features_of(row: CurveRow) -> dict[Feature, float]:
    features: dict[Feature, float] = {"rise50": row.rise50, "rise_width": row.rise95 - row.rise50}
    if row.fall50 is not None and row.fall05 is not None:
        features |= {"fall50": row.fall50, "fall_width": row.fall05 - row.fall50}
    return features


def with_values(rows: Sequence[CurveRow], values: dict[CurveParameter, float]) -> tuple[CurveRow, ...]:
    changed = list(rows)
    for index in {each.row for each in values}:
        own = features_of(rows[index]) | {each.feature: value for each, value in values.items() if each.row == index}
        points = {"rise50": own["rise50"], "rise95": own["rise50"] + own["rise_width"]}
        if "fall50" in own:
            points |= {"fall50": own["fall50"], "fall05": own["fall50"] + own["fall_width"]}
        changed[index] = rows[index].model_copy(update={key: round_significant(each) for key, each in points.items()})
    return tuple(changed)


def selectivity_rows(fishery: Fishery, fleet: int | None) -> list[int]:
    """Find the rows of the curves table that are a fleet's own selectivity; or, for None, that which fleets share."""
    fleets = fishery.fleets
    return [
        index
        for index, row in enumerate(fishery.inputs.curves)
        if row.quantity == "selectivity"
        and (fleets.names.position(fleets.meant_by(row.fleet)) if row.fleet else None) == fleet
    ]


def _has_own(fishery: Fishery, fleet: int | None) -> bool:
    """Whether the fleet has a curve or a schedule of its own."""
    return any(key[0] == "selectivity" and key[2] == fleet for key in fishery.curves.periods)


def sampled_fleets(fishery: Fishery, observations: Observations) -> list[int | None]:
    """List the fleets whose curve can be estimated. Samples of the whole catch tell of the shared curve, None."""
    fishing = np.flatnonzero(~surveys(fishery.fleets)).tolist()
    sampled = dict.fromkeys(
        [each.fleet for each in observations.compositions] + [None] * bool(len(observations.counts))
    )
    if len(fishery.fleets) == 1:
        sampled = {0 if _has_own(fishery, 0) else None: None} if sampled else {}
    elif None in sampled and len(fishing) == 1:
        sampled = {fishing[0] if each is None else each: None for each in sampled}
    elif all(_has_own(fishery, fleet) or fleet in sampled for fleet in fishing):
        sampled.pop(None, None)

    def has_schedule(fleet: int | None) -> bool:
        source = fleet if _has_own(fishery, fleet) else None
        return _has_own(fishery, source) and not selectivity_rows(fishery, source)

    return [fleet for fleet in sampled if not has_schedule(fleet)]


def curves_to_start_from(fishery: Fishery, observations: Observations, from_data: bool) -> tuple[CurveRow, ...]:
    """Give each sampled fleet a curve of its own, shaped like that which it has, or the shared one, or else logistic.

    A steep curve hardly changes with its parameters, so a search could stay at it though another fits far better.
    So `from_data`, a logistic curve starts as a gentle one over the fish that were sampled.
    """
    rows = list(fishery.inputs.curves)
    for fleet in sampled_fleets(fishery, observations):
        series = [each for each in observations.compositions if each.fleet == fleet]
        series = (
            series
            or [each for each in observations.compositions if each.fleet is None]
            or list(observations.compositions)
        )
        name, is_new = None if fleet is None else fishery.fleets.names.names[fleet], False
        if not (own := selectivity_rows(fishery, fleet)):
            shared = [rows[index] for index in selectivity_rows(fishery, None)]
            by: By = "length" if fishery.settings.keep_ranks and any(each.by == "length" for each in series) else "age"
            new, is_new = shared or [CurveRow(quantity="selectivity", by=by, rise50=1, rise95=2)], not shared
            own = list(range(len(rows), len(rows) + len(new)))
            rows += [row.model_copy(update={"fleet": name}) for row in new]
        for index in _estimated(rows, own):
            row = rows[index]
            half, width = max(row.rise50, _LEAST), row.rise95 - row.rise50
            if series and (is_new or (from_data and row.fall50 is None)):
                half, width = _from_samples(fishery, series, row.by)
            values = {CurveParameter(index, "rise50"): half, CurveParameter(index, "rise_width"): width}
            rows = list(with_values(rows, values))
    return tuple(rows)


def _from_samples(fishery: Fishery, series: Sequence[CompositionSeries], by: By) -> tuple[float, float]:
    """Guess the 50% point and width of a curve that rises over the smallest or youngest third of the fish."""
    chosen, ages = next((each for each in series if each.by == by), series[0]), fishery.ages_in_years
    scales = {"age": ages, "length": fishery.growth[0][0].mean_length(12 * ages.astype(int) + 6)}
    middles = chosen.middles if chosen.by == by else np.interp(chosen.middles, scales[chosen.by], scales[by])
    shares = chosen.shares.mean(axis=0)
    half, full = np.interp([0.1, 0.35], shares.cumsum() - shares / 2, middles).tolist()
    return (max(half, 0.5), max(full - half, 1.0)) if by == "age" else (half, max(full - half, 0.15 * half))


def _estimated(rows: Sequence[CurveRow], own: list[int]) -> list[int]:
    """Where a curve by age multiplies one by length, only the second is estimated."""
    return [index for index in own if rows[index].by == "length"] or own


def curve_parameters(base: Fishery, observations: Observations) -> list[CurveParameter]:
    """List the numbers of each sampled fleet's curves."""
    rows = base.inputs.curves
    return [
        CurveParameter(index, feature)
        for fleet in sampled_fleets(base, observations)
        for index in _estimated(rows, selectivity_rows(base, fleet))
        for feature in features_of(rows[index])
    ]
