"""Numbers as people write them, with either decimal mark and with thousands separators."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain

from whitsim.errors import InputError
from whitsim.files.tables.cells import MISSING, Cell, CellColumn, shown

_LARGEST_WHOLE = 10**15
_PLAIN_CHARACTERS = re.compile(r"[-+.0-9eE]*").fullmatch
_DOTTED_MONTH = re.compile(r"(\d\d?\.(19|20)\d\d)?").fullmatch
_FOR_FLOAT = {
    decimal: str.maketrans({decimal: ".", "−": "-", "%": "e-2"} | dict.fromkeys(f"{thousands} '’", ""))
    for decimal, thousands in (".,", ",.")
}


def _number_form(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{thousands} '’])\d{{3}}(?:\1\d{{3}})*(?:[{decimal}]\d*)?"
    plain = rf"(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(rf"[-+−]?(?:{plain}(?:[eE][-+−]?\d+| ?%)?|{grouped})", re.ASCII)


_WITH_POINT = _number_form(".", ",").fullmatch
_WITH_COMMA = _number_form(",", ".").fullmatch


def is_number(text: str) -> bool:
    return bool(_WITH_POINT(text) or _WITH_COMMA(text))


def ungrouped(text: str) -> str:
    """Without its commas, if they can be marks of thousands: those of 878,390 can, and that of 0,555 cannot."""
    return text.replace(",", "") if _WITH_POINT(text) else text


class NumberReader:
    """Reads the numbers of one column. Only a number such as 1,234 depends on the rest of the table."""

    def __init__(self, own: CellColumn, others: Sequence[CellColumn], comma_separated: bool) -> None:
        self._own = own
        self._others = others
        self._comma_separated = comma_separated

    def __call__(self, cell: Cell) -> float:
        if not isinstance(cell, str):
            return cell
        number = float(cell.translate(_FOR_FLOAT[self._decimal_mark(cell)]))
        if not math.isfinite(number):
            raise InputError(f"{shown(cell)} is too large a number")
        return number

    def whole(self, cell: Cell) -> int:
        number = self(cell)
        if not number.is_integer():
            raise InputError(f"{number!r} is not a whole number")
        if abs(number) >= _LARGEST_WHOLE:
            raise InputError(f"{number:g} is too large a number")
        return int(number)

    def all_plain(self) -> list[float | None] | None:
        """The whole column at speed, if nothing in it is missing or needs more than `float`."""
        characters = "".join([cell for cell in self._own.cells if isinstance(cell, str)])
        if not _PLAIN_CHARACTERS(characters):
            return None
        if "." in characters and (not self._comma_separated or "," in self._other_marks):
            return None
        try:
            numbers = list(map(float, self._own.cells))
        except ValueError:
            return None
        return [*numbers] if all(map(math.isfinite, numbers)) else None

    def _decimal_mark(self, text: str) -> str:
        point, comma = _WITH_POINT(text), _WITH_COMMA(text)
        if point and comma and ("." in text or "," in text):
            return self._settle(text)
        if point:
            return "."
        if not comma:
            raise InputError(f"{shown(text)} is not a number")
        if "." in self._own_marks:
            raise InputError(
                f"{shown(text)} and other numbers in the column disagree on whether a comma or a point "
                "marks decimals; write them all one way"
            )
        return ","

    def _settle(self, text: str) -> str:
        """The decimal mark of a number that can be read both ways."""
        marks = self._own_marks | self._other_marks
        if self._comma_separated and "." in text:
            marks.add(".")
        marks = marks or set(self._marks_by_habit)
        if len(marks) == 1:
            return marks.pop()
        raise InputError(
            f"{shown(text)} is ambiguous: its {'comma' if ',' in text else 'point'} could mark thousands or "
            f"decimals; save the numbers without thousands separators ({re.sub('[.,]', '', text)}), "
            f"or with a fourth decimal ({text}0)"
        )

    @cached_property
    def _own_marks(self) -> set[str]:
        return _marks_proved(self._own.written)

    @cached_property
    def _marks_by_habit(self) -> set[str]:
        """563 beside 1,160 shows thousands: whatever dropped the decimals of the one would drop the other's 0."""
        texts = self._own.written
        if max((len(text) for text in texts if text.isdecimal()), default=0) != 3:
            return set()
        return {"." if "," in text else "," for text in texts if re.fullmatch(r"[1-9]\d{0,2}[.,]\d\d0", text)}

    @cached_property
    def _other_marks(self) -> set[str]:
        evidence = filter(_holds_numbers, (column.written for column in self._others))
        return _marks_proved(chain.from_iterable(evidence))


def _holds_numbers(texts: Sequence[str]) -> bool:
    """Other columns say nothing of decimal marks: a note's "1,2" may be a list, and 09.1995 is a month."""
    return all(text in MISSING or is_number(text) for text in texts) and not all(map(_DOTTED_MONTH, texts))


def _marks_proved(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some number proves: 2.5 and 1,234,567 prove a point, and 1,234 nothing."""
    marks = set()
    for text in texts:
        if (point := bool(_WITH_POINT(text))) != bool(_WITH_COMMA(text)):
            marks.add("." if point else ",")
    return marks
