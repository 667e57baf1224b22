"""Numbers as people write them, with either decimal mark, thousands separators, currencies, units and marks."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from whitsim.errors import InputError
from whitsim.presentation.formatting import format_exact
from whitsim.presentation.wording import listed
from whitsim.reading.cells import Cell, CellColumn, is_missing_mark, is_withheld, shown
from whitsim.reading.options import DEFAULT_OPTIONS, ReadOptions
from whitsim.reading.units import conversion, stated_unit, unit_named

_LARGEST_WHOLE = 10**15

_PLAIN_CHARACTERS = re.compile(r"[-+.0-9eE]*").fullmatch

_DOTTED_MONTH = re.compile(r"(\d\d?\.(19|20)\d\d)?").fullmatch

_CURRENCY = r"(?:[A-Z]{0,3}\$|[€£¥]|AUD|NZD|USD|CAD|EUR|GBP)"

FOOTNOTE_MARK = r"\*+|[†‡¹²³]|[(\[](?:[a-z]{1,4}\.?|provisional|preliminary|estimated?)[)\]]"

_DECORATED = re.compile(
    rf"(?P<sign>[-−]?)(?P<before>{_CURRENCY})? ?(?P<number>[-−]?[\d.,][\d.,'’ ]*?) ?"
    # A letter straight after a digit or two is likelier a code, such as area 7g, than a unit.
    rf"(?:(?P<after>{_CURRENCY})|(?P<unit>[A-Za-z]{{2,12}}|(?:(?<= )|(?<=[\d.,]{{3}}))[tgm]))?"
    rf" ?(?P<mark>\+|{FOOTNOTE_MARK}|(?<= )[A-Za-z])?"
).fullmatch

_OPEN_ENDED = re.compile(
    r"(?:≥|>=) ?([\d.]+)|([\d.]+) ?(?:plus|(?:and|or|&) (?:older|over|above|more))", re.I
).fullmatch
_DATE_LIKE = re.compile(
    r"(?:fy ?)?\d[-–/.:\d tz]*\*?"
    r"|(?:\w+,? )?(?:\d+\w{0,2}\W?)?(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*\W*\d[\d\W]*"
).fullmatch

_FOR_FLOAT = {
    decimal: str.maketrans({decimal: ".", "−": "-", "%": "e-2"} | dict.fromkeys(f"{thousands} '’", ""))
    for decimal, thousands in (".,", ",.")
}


def _number_form(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{thousands} '’])\d{{3}}(?:\1\d{{3}})*(?:[{decimal}]\d*)?"
    grouped += r"|[1-9]\d?(?:,\d\d)+,\d{3}(?:\.\d*)?" * (thousands == ",")  # As in India: 1,20,000.
    plain = rf"(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(rf"[-+−]?(?:{plain}(?:[eE][-+−]?\d+| ?%)?|{grouped})", re.ASCII)


_WITH_POINT = _number_form(".", ",").fullmatch

_WITH_COMMA = _number_form(",", ".").fullmatch


def is_number(text: str) -> bool:
    return bool(_WITH_POINT(text) or _WITH_COMMA(text))


def ungrouped(text: str) -> str:
    """Without its commas, if they can be marks of thousands: those of 878,390 can, and that of 0,555 cannot."""
    return text.replace(",", "") if _WITH_POINT(text) else text


def is_figure(text: str) -> bool:
    """Whether it is a number, perhaps with a unit or a mark, or a date."""
    return is_amount(text) or bool(_DATE_LIKE(text.casefold()))


def is_one_value(text: str) -> bool:
    """Whether text with spaces in it is a single number or date."""
    is_date = bool(_DATE_LIKE(text.casefold()) and re.search(r"[a-z]{3}|^\S+ \d+:", text.casefold()))
    return is_amount(text) or (is_date and text.count(" ") < 4)


@dataclass(frozen=True)
class _Parts:
    """A number with what was written around it."""

    number: str
    currency: str
    unit: str | None
    mark: str


def _parts_of(text: str) -> _Parts | None:
    if opened := _OPEN_ENDED(text):
        text = f"{opened[1] or opened[2]}+"
    found = _DECORATED(text)
    if not found or not is_number(number := found["sign"] + found["number"].strip()):
        return None
    unit = unit_named(found["unit"]) if found["unit"] else None
    if found["unit"] and not unit:
        return None
    return _Parts(number, found["before"] or found["after"] or "", unit, found["mark"] or "")


def bare_number(text: str) -> str:
    """Return a number without its currency, unit or mark, and any other text as it is."""
    return text if is_number(text) or not (parts := _parts_of(text)) else parts.number


def is_amount(text: str) -> bool:
    """Whether it is a number, perhaps with a currency, a unit or a mark."""
    return is_number(text) or _parts_of(text) is not None


class NumberReader:
    """Reads the numbers of one column. Only a number such as 1,234 depends on the rest of the table.

    Units in the cells are converted to one `unit`, and `notes` say what else was done to read them.
    """

    def __init__(
        self,
        own: CellColumn,
        others: Sequence[CellColumn],
        comma_separated: bool,
        options: ReadOptions = DEFAULT_OPTIONS,
    ) -> None:
        self._own, self._others, self._comma_separated, self._options = own, others, comma_separated, options
        self.notes: dict[str, None] = {}

    def __call__(self, cell: Cell) -> float:
        """Return NaN for a cell that stands for no value."""
        if not isinstance(cell, str):
            return cell
        if is_number(cell):
            return self._plain(cell)
        if is_missing_mark(cell) and cell.casefold() != "nan":
            return math.nan
        if cell.casefold() == "nil":
            return 0.0
        if is_withheld(cell):
            return self._withheld(cell)
        if parts := _parts_of(cell):
            return self._decorated(cell, parts)
        advice = "; write a plus group as its lowest value with a plus sign, as 8+" if cell[0] in ">+" else ""
        raise InputError(f"{shown(cell)} is not a number{advice}")

    def _plain(self, text: str) -> float:
        number = float(text.translate(_FOR_FLOAT[self._decimal_mark(text)]))
        if not math.isfinite(number):
            raise InputError(f"{shown(text)} is too large a number")
        return number

    def _withheld(self, text: str) -> float:
        choice, bound = self._options.withheld, re.search(r"[\d.,]+$", text)
        if choice is None or (choice == "half" and not bound):
            half = ", half" if bound else ""
            raise InputError(
                f"{shown(text)} is not a number, but a withheld figure. Say what stands in its place, or "
                f"leave out its row (--withheld missing, zero{half}, drop or a number)"
            )
        if choice in ("missing", "drop"):
            number = math.nan
        else:
            number = self(bound[0]) / 2 if choice == "half" and bound else 0.0 if choice == "zero" else float(choice)
        self.notes[f"{shown(text)} is taken as {'missing' if math.isnan(number) else format_exact(number)}"] = None
        return number

    def _decorated(self, text: str, parts: _Parts) -> float:
        number = self._plain(parts.number)
        if len(currencies := {each.currency for each in self._decorations} - {""}) > 1:
            raise InputError(f"the column mixes {listed(sorted(currencies))}; convert them to one currency")
        if parts.mark == "+" and self.plus_group is not None and number >= self.plus_group:
            self.notes[f"{text} is a plus group, for {format_exact(number)} or more"] = None
        elif parts.mark == "+":
            self.notes["the plus sign of ages such as 1+ is passed over"] = None
        elif parts.mark:
            self.notes[f"the footnote mark {shown(parts.mark)} is passed over"] = None
        if parts.unit is None:
            return number
        unit = self.unit or parts.unit
        factor = conversion(parts.unit, unit)
        if factor is None:
            raise InputError(f"{shown(text)} cannot be converted to {unit}, which is the unit of the rest")
        if factor != 1:
            self.notes[f"values in {parts.unit} are converted to {unit}"] = None
        return number * factor / stated_unit(self._own.heading).multiplier

    @cached_property
    def _decorations(self) -> list[_Parts]:
        return [parts for text in self._own.words if not is_number(text) and (parts := _parts_of(text))]

    @cached_property
    def plus_group(self) -> float | None:
        """The lowest value that stands for all above it too, as 8+. Some write 0+ and 1+ for single ages."""
        marked = [self._plain(each.number) for each in self._decorations if each.mark == "+"]
        if not marked:
            return None
        plain = sorted(
            {
                cell if isinstance(cell, float) else self._plain(text)
                for cell, text in self._own.texts.items()
                if is_number(text)
            }
        )
        return min((each for each in marked if len(plain) > 1 and each > plain[1]), default=None)

    @cached_property
    def unit(self) -> str | None:
        """If cells state units: the heading's, or else the first that a cell states."""
        units = list(dict.fromkeys(each.unit for each in self._decorations if each.unit))
        if not units:
            return None
        if (stated := stated_unit(self._own.heading).name) and any(conversion(each, stated) for each in units):
            return stated
        if len(units) > 1 and any(map(is_number, self._own.texts.values())):
            raise InputError(f"some values are in {listed(units)} and others have no unit; put theirs in the heading")
        return units[0]

    def whole(self, cell: Cell) -> int | None:
        number = self(cell)
        if math.isnan(number):
            return None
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
        if "." in characters and (
            self._options.decimal == "comma" or not self._comma_separated or "," in self._other_marks
        ):
            return None
        try:
            numbers = list(map(float, self._own.cells))
        except ValueError:
            return None
        return [*numbers] if all(map(math.isfinite, numbers)) else None

    def _decimal_mark(self, text: str) -> str:
        point, comma = _WITH_POINT(text), _WITH_COMMA(text)
        if chosen := self._options.decimal:
            if not (point if chosen == "point" else comma):
                raise InputError(f"{shown(text)} is not a number with a decimal {chosen}")
            return "." if chosen == "point" else ","
        if point and comma and ("." in text or "," in text):
            return self._settle(text)
        if point:
            return "."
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
            f"decimals; say which mark is the decimal one (--decimal), or save the numbers without thousands "
            f"separators ({re.sub('[.,]', '', text)}), "
            f"or with a fourth decimal ({text}0)"
        )

    @cached_property
    def _own_marks(self) -> set[str]:
        return _marks_proved(map(bare_number, self._own.written))

    @cached_property
    def _marks_by_habit(self) -> set[str]:
        """563 beside 1,160 shows thousands: whatever dropped the decimals of the one would drop the other's 0."""
        texts = list(map(bare_number, self._own.written))
        if max((len(text) for text in texts if text.isdecimal()), default=0) != 3:
            return set()
        return {"." if "," in text else "," for text in texts if re.fullmatch(r"[1-9]\d{0,2}[.,]\d\d0", text)}

    @cached_property
    def _other_marks(self) -> set[str]:
        evidence = filter(_holds_numbers, (column.written for column in self._others))
        return _marks_proved(chain.from_iterable(evidence))


def _holds_numbers(texts: Sequence[str]) -> bool:
    """Other columns say nothing of decimal marks: a note's "1,2" may be a list, and 09.1995 is a month."""
    return all(is_missing_mark(text) or is_number(text) for text in texts) and not all(map(_DOTTED_MONTH, texts))


def _marks_proved(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some number proves: 2.5 and 1,234,567 prove a point, and 1,234 nothing."""
    marks = set()
    for text in texts:
        if (point := bool(_WITH_POINT(text))) != bool(_WITH_COMMA(text)):
            marks.add("." if point else ",")
    return marks
