"""Units of length, weight and time, and finding them in a column's name."""

import re
from collections.abc import Mapping

from whitsim.analysis.core.data import DataColumn

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
GRAMS = {"g": 1.0, "kg": 1000.0, "mg": 0.001, "lb": 453.59237, "oz": 28.349523125}
PER_YEAR = {"years": 1.0, "months": 12.0, "weeks": 365.25 / 7, "days": 365.25}

_SPELLINGS = {
    "mm": "millimetre millimeter",
    "cm": "centimetre centimeter",
    "m": "metre meter",
    "in": "inch inche",
    "g": "gram gm gr",
    "kg": "kilogram kilo",
    "lb": "pound",
    "oz": "ounce",
    "years": "year yr y",
    "months": "month mo mth mon",
    "weeks": "week wk",
    "days": "day d",
}


def words_of(name: str) -> list[str]:
    """Split a name into its words, as "TotalLength_mm" into total, length and mm."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def phrase_of(name: str) -> str:
    """Return a name's words with a space on each side, so that one phrase is found in another only as whole words."""
    return f" {' '.join(words_of(name))} "


def unit_of(column: DataColumn, units: Mapping[str, float]) -> str | None:
    """Return the one of `units` that a column's heading states, as in "length_cm" or "Age (months)"."""
    words = words_of(column.heading)
    for place, word in reversed(list(enumerate(words))):
        # Alone, or amid a name, these are more likely a variable or a preposition.
        if word in ("in", "m", "y", "d", "g") and (place == 0 or place < len(words) - 1):
            continue
        for unit in units:
            if {word, word.removesuffix("s")} & {unit, *_SPELLINGS.get(unit, "").split()}:
                return unit
    return None


def chosen_unit(column: DataColumn, chosen: str | None, units: Mapping[str, float], cautions: list[str]) -> str | None:
    """Return the unit that the user chose, or else the column's own. A caution is added if they disagree."""
    stated = unit_of(column, units)
    if chosen and stated and chosen != stated:
        cautions.append(f"{column.name} is taken to be in {chosen}, as chosen, though its name says {stated}.")
    return chosen or stated


def with_unit(label: str, unit: str | None) -> str:
    return f"{label} ({unit})" if unit else label
