"""Units and multipliers as headings and cells state them: "Catch ('000 kg)", "effort_hours" or "1.2 t"."""

import re
from dataclasses import dataclass

KILOGRAMS = {"kg": 1.0, "t": 1000.0, "g": 0.001, "lb": 0.45359237, "mg": 1e-6, "oz": 0.028349523125, "kt": 1e6}

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}

HOURS = {"hour": 1.0, "minute": 1 / 60}
"""A day of fishing is no fixed number of hours, so days are not among these."""

MONTHS = {"month": 1.0, "year": 12.0}

_SCALES = (KILOGRAMS, MILLIMETRES, HOURS, MONTHS, {"day": 1.0})

_SPELLINGS = {
    "kg": "kilo kilogram kilogramme kgm кг",
    "t": "tonne ton mt tne tonelada tonnen т",
    "g": "gram gramme gm",
    "lb": "pound",
    "oz": "ounce",
    "kt": "kilotonne",
    "mm": "millimetre millimeter",
    "cm": "centimetre centimeter",
    "m": "metre meter",
    "in": "inch inche",
    "hour": "hr stunden heure hora",
    "day": "tage jour dia día",
    "minute": "min",
    "month": "mo mth",
    "year": "yr",
}

_UNIT_BY_WORD = {
    word + plural: unit
    for scale in _SCALES
    for unit in scale
    for word in (unit, *_SPELLINGS.get(unit, "").split())
    for plural in (("", "s") if len(word) > 1 else ("",))
}

_MULTIPLIER_BY_WORD = {"hundred": 1e2, "thousand": 1e3, "thou": 1e3, "tsd": 1e3, "million": 1e6, "mln": 1e6}

_WHOSE_TIME = frozenset(("boat", "fisher"))

_SAME_EFFORT = {
    "vessel": "boat",
    "man": "fisher",
    "person": "fisher",
    "angler": "fisher",
    "kilowatt": "kw",
    "shots": "haul",
    "shot": "haul",
    "tows": "haul",
    "tow": "haul",
    "h": "hour",
}

_EFFORT_WORDS = _WHOSE_TIME | {
    "day",
    "hour",
    "minute",
    "hook",
    "haul",
    "set",
    "trip",
    "lift",
    "kw",
    "hp",
    "gt",
    "km",
    "night",
}

_ZEROS = re.compile(r"(?<![\d.,])(1[, '’]?)?(000(?:[, '’]?000)?|(?<=1)00|(?<=['‘’])00)(?![\d.,]\d|\d)")

_POWER_OF_TEN = re.compile(r"(?<!\d)(?:10 ?(?:\^|\*\*) ?|1e\+?0?)(\d)(?!\d)|10([²³⁴⁵⁶])")

_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\s*$")


def words_in(heading: str) -> list[str]:
    """Split "TotalLength_mm" into total, length and mm."""
    return re.findall(
        r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{2})(?=[A-Z])", " ", heading).casefold()
    )


def split_heading(heading: str) -> tuple[str, str]:
    """Split "Catch (t)" into "Catch" and "t". The second is empty if the heading does not end in brackets."""
    found = _BRACKETS.search(heading)
    return (heading[: found.start()], found[1]) if found else (heading, "")


def unit_named(word: str) -> str | None:
    return _UNIT_BY_WORD.get(word.casefold().removesuffix("."))


def conversion(unit: str, to: str) -> float | None:
    """Return the factor from one unit to another, or None if they measure different things."""
    return next((scale[unit] / scale[to] for scale in _SCALES if unit in scale and to in scale), None)


@dataclass(frozen=True)
class StatedUnit:
    """What a heading says of its column's unit."""

    name: str | None
    multiplier: float = 1.0

    def in_words(self) -> str:
        times = {1.0: "", 1e2: "hundreds", 1e3: "thousands", 1e6: "millions"}.get(self.multiplier)
        name = f"{self.name}s" if self.name and len(self.name) > 2 else self.name
        if times is None:
            return f"units of {self.multiplier:,g} {name or ''}".strip()
        return " of ".join(filter(None, [times, name]))


def stated_unit(heading: str, among: dict[str, float] | None = None) -> StatedUnit:
    """Find the unit in a heading, `among` those of one scale or of any, and its multiplier.

    What is in brackets counts first. Nothing after "per" or a slash counts, since that belongs to a rate.
    """
    name, brackets = (re.split(r"/|\bper\b", part, flags=re.IGNORECASE)[0] for part in split_heading(heading))
    units = []
    for part in (brackets, name):
        words = words_in(part)
        # Before another word, "in" is a preposition.
        units += [
            unit_named(word) for at, word in reversed(list(enumerate(words))) if word != "in" or at == len(words) - 1
        ]
    unit = next((each for each in units if each and (among is None or each in among)), None)
    return StatedUnit(unit, _multiplier(f"{name} {brackets}"))


def _multiplier(text: str) -> float:
    if (size := re.search(r"(?<![\d.])(\d+\.\d+) ?([a-z]+)", text.casefold())) and unit_named(size[2]) in (
        "day",
        "hour",
        "kg",
    ):
        return float(size[1])  # The size of a unit of the user's own, as "0.125 days" for an hour's fishing.
    if power := _POWER_OF_TEN.search(text):
        return 10.0 ** (int(power[1]) if power[1] else "²³⁴⁵⁶".index(power[2]) + 2)
    if zeros := _ZEROS.search(text):
        return 10.0 ** zeros[2].count("0")
    words = (word.removesuffix("s") for word in words_in(text))
    return next((_MULTIPLIER_BY_WORD[word] for word in words if word in _MULTIPLIER_BY_WORD), 1.0)


def is_unit(text: str) -> bool:
    """Whether a cell holds only a unit, as in a row of units under the column names."""
    if not split_heading(text)[0] or re.fullmatch(r"[%$€£#]|°?[CF]|no\.?|n|numbers?|[ymd/-]{4,}", text, re.IGNORECASE):
        return True
    unit = stated_unit(text)
    return bool(unit.name or unit.multiplier != 1) and len(words_in(text)) <= 4


def without_unit(heading: str) -> str:
    """Remove the unit from "Catch (t)" or "catch_kg", unless the heading is nothing else."""
    name = split_heading(heading)[0]
    found = re.fullmatch(r"(.+?)[ _,.]+(?:in )?([^\W\d_]+)", name)
    return found[1] if found and unit_named(found[2]) else name


def effort_factor(heading: str, unit: str, in_cells: str | None = None) -> float | None:
    """Return what converts a column of effort to the fishery's `unit`, or None if it states one that cannot be."""
    name, brackets = map(_kinds_of_effort, split_heading(heading))
    # A unit in brackets replaces one in the name, as in "Hours (0.125 days)".
    given = _kinds_of_effort(in_cells or "") or (brackets | (name & _WHOSE_TIME) if brackets else name)
    wanted = _kinds_of_effort(unit)
    factor = stated_unit(heading).multiplier / stated_unit(unit).multiplier
    if not given:
        return 1.0 if stated_unit(heading).multiplier == 1 else factor
    # A boat day and a day are the same unit, unless the other is a fisher day.
    if not (given & _WHOSE_TIME and wanted & _WHOSE_TIME):
        given, wanted = given - _WHOSE_TIME, wanted - _WHOSE_TIME
    if given == wanted or not given:
        return factor
    rest = given ^ wanted
    return (
        factor * HOURS[min(given & rest)] / HOURS[min(wanted & rest)]
        if rest == set(HOURS) and given & rest and wanted & rest
        else None
    )


def _kinds_of_effort(text: str) -> set[str]:
    """Find the words of a unit of effort, as kw and day in "Effort (kWdays)"."""
    words = words_in(re.sub(r"(?<=[a-z])(days?|hours?|lifts?)\b", r" \1", text.casefold()))
    kinds = {_SAME_EFFORT.get(word, unit_named(word) or word.removesuffix("s")) for word in words}
    return kinds & _EFFORT_WORDS


def effort_unit_in(heading: str) -> str:
    """Return the unit of effort that a heading states, such as "boat day", or else "unit"."""
    kinds = _kinds_of_effort(heading)
    return " ".join(sorted(kinds, key=lambda kind: (kind in ("day", "hour", "minute"), kind))) or "unit"
