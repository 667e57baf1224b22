"""Signs that an estimate is in the wrong unit, or is being stretched past its data."""

from collections.abc import Iterator

import numpy as np

from whitsim.fitting.applying.destinations import (
    Destination,
    ages_lived,
    destinations_for,
    destinations_in_words,
    eggs_at,
    females_of,
    half_legal_at,
    limit_in,
)
from whitsim.fitting.applying.fishery import EstimateUse
from whitsim.model.fishery import Fishery
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.wording import listed, sentence

SIMULATED = "These values come from simulated data, and will be marked as invented."
_UNLIKE = 2.0
"""A factor by which a wrong unit, such as inches for cm, would differ."""
_NARROW_CV = 0.05


def estimate_cautions(use: EstimateUse, before: Fishery, after: Fishery) -> list[str]:
    """List the cautions, each once, with the destinations that it holds for unless that is all of them."""
    check = {"growth": _of_growth, "weight": _of_weight, "eggs": _of_eggs, "mortality": _of_mortality}[use.kind]
    found: dict[str, list[Destination]] = {}
    for place, at in use.places.items():
        observed = use.reading.observed(use.estimates[at], before.settings.birth_month)
        for caution in check(before, after, place, observed):
            found.setdefault(caution, []).append(place)
    said = [
        caution
        if len(places) == len(use.places)
        else f"For {destinations_in_words(places, list(use.places))}: {caution}"
        for caution, places in found.items()
    ]
    return _of_shortfall(before, after) + _of_unused(use, before) + [SIMULATED] * use.simulated + _of_filter(use) + said


def _of_shortfall(before: Fishery, after: Fishery) -> list[str]:
    old, new = (each.known_catches.shortfall_t.sum() if each.known_catches else 0.0 for each in (before, after))
    return [
        f"The stock would be too small to land {format_estimate(new, 3)} t of the known catches"
        + (f" (now {format_estimate(old, 3)} t)." if old else ".")
    ] * bool(new > 1.01 * old)


def _of_unused(use: EstimateUse, fishery: Fishery) -> list[str]:
    unused = [estimate for at, estimate in enumerate(use.estimates) if at not in use.places.values()]
    if not unused or use.narrowed:
        return []
    every = destinations_for(fishery, use.kind)
    kept = [place for place in every if place not in use.places]
    said = (
        "Only part of the fit is used: not "
        f"{listed([estimate['group'] or 'the rest' for estimate in unused], 6, 'or')}."
    )
    if kept:
        said += f" The {use.subject} of {destinations_in_words(kept, every)} stays as it is."
    reasons = dict.fromkeys(sentence(estimate["reason"]) for estimate in unused if not estimate["values"])
    return [" ".join([said, *reasons])]


def _of_filter(use: EstimateUse) -> list[str]:
    sharing = [[place for place, own in use.places.items() if own == at] for at in set(use.places.values())]
    parts = {
        "both sexes": any(len({each.sex for each in places}) > 1 for places in sharing),
        "several regions": any(len({each.region for each in places}) > 1 for places in sharing),
    }
    wide = [words for words, holds in parts.items() if holds]
    return [
        f"The fit was to only the rows that met --where, but it goes to {' and '.join(wide)}. If those rows were of "
        "one sex or region, give --sex or --region."
    ] * bool(use.filter_unheeded and wide)


def _unlike(ratio: float) -> str:
    return "over twice" if ratio > _UNLIKE else "under half" if ratio < 1 / _UNLIKE else ""


def _of_growth(
    before: Fishery, after: Fishery, place: Destination, observed: tuple[float, float] | None
) -> Iterator[str]:
    old, new, ages = before.inputs.growth[place.row], after.inputs.growth[place.row], ages_lived(after)
    if unlike := _unlike(new.mean_length(ages)[-1] / old.mean_length(ages)[-1]):
        yield f"Old fish would be {unlike} as long as now. Check the units, and that this is the same species."
    legal = None
    if limit_in(after, place):
        legal = half_legal_at(after, place)
        yield from _of_legal_age(legal, half_legal_at(before, place), int(ages[0]), observed)
    if observed and observed[1] < ages[0]:
        yield "All the fish in the data are younger than the fishery’s recruits. Check the unit of age."
    elif observed and observed[1] > 6 * ages[-1]:
        yield "The data have fish far older than the fishery’s plus group. Check the unit of age."
    elif observed and new.mean_length(np.array(round(observed[1]))) < 0.85 * new.mean_length(ages)[-1]:
        yield "The data end while the fish are still growing fast, so the lengths of older fish are a guess."
    elif new.mean_length(ages)[-1] < 0.8 * new.linf and observed and observed[1] > ages[-1]:
        yield "Fish are still growing fast at the fishery’s plus age, where their growth stops. Raise plus_age."
    at = np.array(legal or ages[-1])
    if new.length_sd(at) < _NARROW_CV * new.mean_length(at):
        yield (
            f"Lengths at one age vary by under {format_percent(_NARROW_CV)}. If the data were mean lengths, the "
            f"spread is too narrow{', and cohorts will cross the limit too fast' * (legal is not None)}."
        )


def _of_legal_age(
    legal: int | None, before: int | None, youngest: int, observed: tuple[float, float] | None
) -> Iterator[str]:
    if legal is None:
        yield "Most fish would never reach the size limit."
    elif legal == youngest and before != legal:
        yield "Most fish would be legal as soon as they recruit, so the size limit would protect few."
    elif observed and legal < observed[0]:
        yield "Fish reach the size limit younger than any in the data, where the curve is a guess."
    elif observed and legal > observed[1]:
        yield "Fish reach the size limit older than any in the data, where the curve is a guess."


def _of_weight(
    before: Fishery, after: Fishery, place: Destination, observed: tuple[float, float] | None
) -> Iterator[str]:
    old, new = before.inputs.growth[place.row], after.inputs.growth[place.row]
    length = np.array(0.75 * old.linf)
    if unlike := _unlike(float(new.weight(length) / old.weight(length))):
        yield f"Fish would be {unlike} as heavy as now. Check the units, and that this is the same species."
    yield from _of_lengths(observed, limit_in(before, place), old.linf)


def _of_eggs(
    before: Fishery, after: Fishery, place: Destination, observed: tuple[float, float] | None
) -> Iterator[str]:
    linf = females_of(before, place).linf
    old, new = (float(eggs_at(fishery, place, np.array(linf))) for fishery in (before, after))
    if not new:
        yield "Even full-grown females would have no eggs. Check the unit of length."
    elif old and (unlike := _unlike(new / old)):
        yield f"Full-grown females would have {unlike} as many eggs as now. The line must be of one spawning’s eggs."
    yield from _of_lengths(observed, limit_in(before, place), linf)


def _of_lengths(observed: tuple[float, float] | None, limit: float, linf: float) -> Iterator[str]:
    if observed and (observed[1] < max(limit, 0.6 * linf) or observed[0] > linf):
        ends = f"{format_estimate(observed[0], 3)} to {format_estimate(observed[1], 3)} mm"
        fish = "legal fish" if limit else "grown fish"
        yield f"The data run from {ends}, which misses most of the fishery’s {fish}. Check the unit of length."


def _of_mortality(before: Fishery, after: Fishery, place: Destination, observed: object) -> Iterator[str]:
    if unlike := _unlike(after.settings.natural_mortality / before.settings.natural_mortality):
        yield f"M would be {unlike} what it is now. It must be a yearly rate that leaves out fishing."
    if after.curves.has("natural_mortality"):
        yield "The fishery multiplies M by its own curve or schedule, so this is the rate only where that is 1."
