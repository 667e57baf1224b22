"""Reads the values to try as people type them: "0.5, 0.75, 1", "0.5:1:0.1" or "50% to 100% by 10%".

Steps are taken in `Decimal`, so that three steps of 0.1 give exactly the 0.3 that was meant.
"""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real

from whitsim.errors import InputError
from whitsim.presentation.formatting import round_significant

MOST_POINTS = 2_500
DEFAULT_STEPS = 10
Values = str | float | Iterable[float]
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?%?"
_FORMS = "write a list, as 0.5,0.75,1, or a range with its step, as 0.5:1:0.1"

_RANGE = re.compile(rf"({NUMBER})(?::|-)({NUMBER})(?::({NUMBER}))?")


def values_of(given: Values, *, is_share: bool, is_whole: bool = False) -> list[float]:
    """Return the values in rising order, each once. A range with no step is cut into about ten round steps."""
    if isinstance(given, str):
        values = [value for item in _items(given) for value in _expanded(_numbers(item, is_share), item, is_whole)]
    else:
        values = _checked(given)
    if not values:
        raise InputError(f"there are no values; {_FORMS}")
    _check_count(len(set(values)))
    return sorted(set(values))


def ends_of(given: Values, *, is_share: bool) -> tuple[float, float]:
    """Return the least and the greatest value of a range or a list."""
    if isinstance(given, str):
        values = [float(each) for item in _items(given) for each in _numbers(item, is_share)[:2]]
    else:
        values = _checked(given)
    if len(set(values)) < 2:
        raise InputError("give the two ends of a range, as 0.5:1")
    return min(values), max(values)


def split_name_and_values(text: str) -> tuple[str, str | None]:
    """Return the two sides of "NAME=VALUES". A name alone has None for its values."""
    name, equals, values = text.partition("=")
    return name.strip(), values if equals else None


def number_of(text: str) -> Decimal:
    return Decimal(text.removesuffix("%")) / (100 if text.endswith("%") else 1)


def round_step(span: float, steps: int, is_whole: bool = False, firsts: str = "1 2 2.5 5") -> Decimal:
    """Return the least of `firsts` times a power of ten that crosses the span in at most so many steps."""
    power = math.floor(math.log10(span / steps))
    choices = (Decimal(first).scaleb(power) for first in (*firsts.split(), "10"))
    step = next(each for each in choices if float(each) * steps >= span * (1 - 1e-9))
    return Decimal(math.ceil(step)) if is_whole else step


def even_step(span: float, steps: int, is_whole: bool = False) -> float:
    """Return a round step that crosses the span exactly, in about so many steps."""
    counts = sorted(range(max(steps // 2, 1), 3 * steps // 2 + 1), key=lambda count: abs(count - steps))
    exact = [step for count in counts if (step := round_significant(span / count, 10)).is_integer() or not is_whole]
    roundest = [step for step in exact if step == float(round_step(step, 1))]
    if choices := roundest or [step for step in exact if step == round_significant(step, 1)]:
        return choices[0]
    return max(span // steps, 1) if is_whole else round_significant(span / steps, 10)


def round_values(low: float, high: float, steps: int, is_whole: bool = False) -> list[float]:
    """Return the two ends, and round numbers between them."""
    step = round_step(high - low, steps, is_whole)
    inner = (float(step * each) for each in range(math.floor(low / float(step)), math.ceil(high / float(step))))
    return [low, *(each for each in inner if low < each < high), high]


def _checked(given: float | Iterable[float]) -> list[float]:
    values: list[float] = []
    for each in given if isinstance(given, Iterable) else [given]:
        if isinstance(each, bool) or not isinstance(each, Real) or not math.isfinite(each):
            raise InputError(f"{each!r} is not a number")
        # Sums of binary fractions, as from numpy's arange, would otherwise show as 0.30000000000000004.
        values.append(round_significant(float(each), 12))
        _check_count(len(values))
    return values


def _check_count(count: int) -> None:
    if count > MOST_POINTS:
        raise InputError(f"there are more values than the limit of {MOST_POINTS:,}; take larger steps")


def _items(typed: str) -> list[str]:
    text = re.sub(r"×|^from\s|\s+(?=%)", "", typed.lower().replace("−", "-").strip("[]() \t\n"))
    text = re.sub(r"\s*(\.{2,3}|…|–|:|to|by|step|\s-\s)\s*", ":", text)
    # "50,100,150" is plainly a list, but "1,200" and "0:12,000" are not.
    digits = 2 if re.search(r"[;:]|\d-|,\s", text) else 0
    if re.search(rf"\d,0\d\d\b|(?<![\d.])[1-9]\d{{0,{digits}}},\d{{3}}\b", text):
        raise InputError(f"{typed!r} is ambiguous; write 1200 for 1,200, or put a space after a comma between values")
    if ";" in text:
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    return [item for item in re.split(r"[,;\s]+", text) if item]


def _numbers(item: str, is_share: bool) -> list[Decimal]:
    """Read one value, or the ends of a range and perhaps its step."""
    found = _RANGE.fullmatch(item)
    if not found and not re.fullmatch(NUMBER, item):
        raise InputError(f"{item!r} is not a number or a range; {_FORMS}")
    texts = list(filter(None, found.groups())) if found else [item]
    if "%" not in item:
        return list(map(Decimal, texts))
    if not is_share:
        raise InputError(f"{item!r} is a percentage, and this is not a share")
    return [number_of(f"{text.removesuffix('%')}%") for text in texts]


def _expanded(numbers: list[Decimal], item: str, is_whole: bool) -> list[float]:
    low, high = min(numbers[:2]), max(numbers[:2])
    if float(low) == float(high):
        return [float(low)]
    if len(numbers) == 2:
        return round_values(float(low), float(high), DEFAULT_STEPS, is_whole)
    if not 0 < (step := abs(numbers[2])) <= high - low:
        raise InputError(f"the step of {item!r} must be above 0 and no longer than the range; write FIRST:LAST:STEP")
    _check_count(count := int((high - low) / step) + 1)
    return [float(numbers[0] + index * step.copy_sign(numbers[1] - numbers[0])) for index in range(count)]
