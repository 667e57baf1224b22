"""Recognising the rows that are not data: totals, subtotals, means, notes, and the header printed again.

A label alone is enough where it cannot be a value, as "Total" among years. Among names, where "All" may be a real
name, the arithmetic must agree. A row with no such label is a total only by its position and its arithmetic.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.presentation.wording import naming
from whitsim.reading.cells import CellColumn, is_missing_mark, is_naming, is_withheld, normalise, shown, text_of
from whitsim.reading.dates import CALENDAR_MONTHS, split_year
from whitsim.reading.numbers import NumberReader, bare_number, is_amount, is_figure
from whitsim.reading.units import words_in

TOTAL, STATISTIC, NOTE, HEADER, RULE = "total", "mean or other summary", "note", "repeated header", "ruled line"

PART, LABEL = "part of the row above", "word among the years or dates"
_TOTAL_WORD = (
    r"(?:grand |sub ?-?)?(?:totals?|totaux|totale|totaal|totalt|tot\.?|sum|summe|suma|somme|gesamt|insgesamt|razem"
    r"|итого|всего|合計|合计|計|(?:carried|brought) forward)"
)
_PLAIN_TOTAL = re.compile(rf"{_TOTAL_WORD}(?: général| general| ?\(.*\)| (?:incl|all|for|catch|landings).*)?[:*]?")
"""A label that is no name of a place or kind, as "Total length" and "All" can be."""
_STATISTICS: dict[str, Callable[[Floats], Any]] = {
    r"mean|average|avg\.?|ave\.?|moyenne|promedio|mittelwert|平均": np.mean,
    r"median": np.median,
    r"min\.?|minimum": np.min,
    r"max\.?|maximum": np.max,
    r"s\.?d\.?|st(?:d|andard)?\.? ?dev\w*\.?": lambda values: np.std(values, ddof=1),
    r"s\.?e\.?|standard error": lambda values: np.std(values, ddof=1) / math.sqrt(len(values)),
    r"variance": lambda values: np.var(values, ddof=1),
    r"^n$|^count$": len,
}
_LABELS = {
    PART: re.compile(r"\W*(?:of which|davon|dont)\W.*"),
    STATISTIC: re.compile(rf"(?:.{{0,30}}\W)?(?:{'|'.join(_STATISTICS)})(?:\W.{{0,30}})?"),
    TOTAL: re.compile(
        rf"(?:.{{0,40}}\W)?{_TOTAL_WORD}(?:\W.{{0,40}})?|annual|yearly|state-?wide|national"
        r"|(?:all|both|overall|whole|entire|combined|pooled)(?:\W(?:.*\W)?(?:year|month|period|zone|area|region|cell"
        r"|site|gear|fleet|sector|species|sex|age|fisher|stock|state|water|coast|combined)\w*)?"
    ),
}
_OPENS_A_NOTE = re.compile(
    r"(?:data )?(?:sources?|notes?|footnotes?|n\.?b\.?|key|caveats?) ?[:.]|©|page \d+|\(\d+ rows?"
)

_FOOTNOTE_MARK = re.compile(r"[*†‡^¹²³]+ ?\S*[^\W\d_]{2}|(?:[(\[]?(?:\d\d?|[a-z])[)\].:]|\S{1,4} ?=) ?[^\W\d_]{2}")

_RULED = re.compile(r"[-=_:+ ]*[-=_]{3}[-=_:+ ]*|```")

_LAST_ROWS, _ROWS_TESTED, _ROWS_SAMPLED = 200, 25, 60

_MOST_ROWS_SEARCHED, _MOST_NAMES_TRIED = 20_000, 30
"""Subtotals with a name of their own are looked for only in a table of a report's size."""
_TIME_WORDS = frozenset(("year", "yr", "date", "month", "season", "period", "cohort"))
_BEYOND_CHANCE = 20
"""A sum of this many times its last digit is unlikely to match by chance."""

_MOST_AGREE = 0.8
"""The share of the rows with one label that must add up for all of them to be totals."""


class _Label(NamedTuple):
    """The rows that have one kind of label in one column."""

    column: CellColumn
    kind: str
    is_plain: bool
    """Whether it says only "Total", and not something that could be a name, such as "All" or "Total length"."""
    rows: list[int]


def _kind_of_label(text: str) -> str | None:
    return next((kind for kind, label in _LABELS.items() if label.fullmatch(text.casefold())), None)


class NonDataRows:
    """The rows that are not data, as `found`, and `cautions` on any that are kept in doubt.

    If only some columns are `labelled`, a total is known by a label in one of them and in no other way. `wanted` are
    labels that the user has asked for as data, and the rows that are `skipped` count for nothing.
    """

    def __init__(
        self,
        columns: Sequence[CellColumn],
        row_numbers: Sequence[int],
        labelled: Sequence[CellColumn] | None,
        wanted: Collection[str] = (),
        skipped: Collection[int] = (),
    ) -> None:
        self._columns, self._row_numbers, self._labelled, self._wanted = (
            columns,
            row_numbers,
            columns if labelled is None else labelled,
            wanted,
        )
        self._size = len(row_numbers)
        self._amounts: dict[int, Floats] = {}
        self.found: dict[int, str] = dict.fromkeys(skipped, "")
        """What each such row is, by its index."""
        self.cautions: list[str] = []
        if columns and self._size > 1:
            self._find_page_furniture()
            self._find_notes()
            with np.errstate(over="ignore", invalid="ignore"):
                self._find_labelled()
                self._find_words_among_times()
                if labelled is None:
                    self._find_unlabelled()

    def _texts(self, index: int) -> list[str]:
        return [text_of(column.cells[index]) for column in self._columns]

    def _rows_with(self, column: CellColumn, texts: Collection[str]) -> list[int]:
        cells = {cell for cell, text in column.texts.items() if text in texts} if texts else ()
        return [at for at, cell in enumerate(column.cells) if cell in cells and at not in self.found] if cells else []

    def _sample(self, column: CellColumn) -> list[str]:
        rows = range(0, self._size, max(self._size // _ROWS_SAMPLED, 1))
        return list(filter(None, (text_of(column.cells[at]) for at in rows if at not in self.found)))

    def _holds_figures(self, column: CellColumn) -> bool:
        """Whether it holds numbers or dates, among which a word cannot be a value."""
        sample = self._sample(column)
        rest = [text for text in sample if not is_figure(text) and text.casefold() not in CALENDAR_MONTHS]
        figures = len(sample) - len(rest)
        others = sum(not (is_missing_mark(text) or is_withheld(text) or _kind_of_label(text)) for text in rest)
        return figures >= others and figures >= min(2, len(sample)) > 0

    def _is_key(self, column: CellColumn) -> bool:
        """Whether it says which year, place or kind a row is of, and so is not added up."""
        sample = self._sample(column)
        are_years = all(re.fullmatch(r"(19|20)\d\d|\D*", text) for text in sample) and column is self._columns[0]
        return is_naming(column.heading) or are_years or 2 * sum(map(is_amount, sample)) < len(sample)

    @cached_property
    def _keys(self) -> list[CellColumn]:
        return list(filter(self._is_key, self._columns))

    @cached_property
    def _figure_columns(self) -> list[int]:
        return [at for at, column in enumerate(self._columns) if self._holds_figures(column)]

    def _find_page_furniture(self) -> None:
        """Find ruled lines, and the header where a report prints it again on each page."""
        first = self._columns[0]
        if len(self._columns) > 1 and set(self._texts(0)) <= {"", "-", "–"}:
            self.found[0] = RULE  # It is a row of units with none to give.
        names = [normalise(column.name_alone) for column in self._columns]
        texts = {text for text in first.words if _RULED.fullmatch(text) or normalise(text) == names[0]}
        for index in self._rows_with(first, texts):
            row = self._texts(index)
            if all(_RULED.fullmatch(text) for text in row if text) and (len(row) > 1 or not index):
                self.found[index] = RULE
            elif list(map(normalise, row)) == names and (len(row) > 1 or self._figure_columns):
                self.found[index] = HEADER

    def _find_notes(self) -> None:
        """Find notes: under the table, or anywhere if they begin as only a note does."""
        first = self._columns[0]
        openings = {text for text in first.words if _OPENS_A_NOTE.match(text.casefold()) or text.startswith("# ")}
        self.found |= dict.fromkeys(filter(self._has_only_words, self._rows_with(first, openings)), NOTE)
        if len(self._columns) > 1:
            pages = {text for text in self._columns[1].words if re.fullmatch(r"page \d+( of \d+)?", text.casefold())}
            self.found |= dict.fromkeys(self._rows_with(self._columns[1], pages), NOTE)
        short: list[int] = []
        for index in range(self._size - 1, max(self._size - _LAST_ROWS, 0), -1):
            text = " ".join(filter(None, self._texts(index))).casefold()
            if index in self.found:
                continue
            if not self._has_only_words(index):
                if _kind_of_label(text_of(first.cells[index])):
                    continue
                break
            is_sentence = (len(text.split()) >= 3 and 0 in self._figure_columns) or (
                len(text.split()) >= 5 and self._figure_columns
            )
            if is_sentence or (_FOOTNOTE_MARK.match(text) and len(self._columns) > 1):
                self.found[index] = NOTE
            else:
                short.append(index)
            # A word or two may be a row with its values missing, unless an empty row sets it apart.
            if self._row_numbers[index] - self._row_numbers[index - 1] > 1 and len(self._columns) > 1:
                self.found |= dict.fromkeys(short, NOTE)

    def _has_only_words(self, index: int) -> bool:
        """Whether a row is one piece of text. Commas may have cut that into several cells, as in "Source: X, 2020"."""
        row = self._texts(index)
        first, *rest = filter(None, row)
        is_value = is_figure(first) or is_withheld(first) or is_missing_mark(first) or re.match(r"#\S", first)
        if is_value or not re.search(r"[^\W\d_]{2}", first):
            return False
        is_prose = (
            _OPENS_A_NOTE.match(first.casefold())
            or _FOOTNOTE_MARK.match(first.casefold())
            or (len(first.split()) > 2 and bool(row[0]) and 0 in self._figure_columns)
        )
        has_figures = any(is_figure(text) and not re.fullmatch(r"(19|20)\d\d\.?", text) for text in rest)
        return not rest or bool(is_prose and not has_figures)

    def _find_labelled(self) -> None:
        """Find rows by their labels."""
        remaining = self._size - len(self.found)
        # A column of remarks or vessels to the right of the figures holds no labels, unless no other could.
        is_led_by_a_key = self._columns[0] in self._keys
        reach = max(self._added_columns) + 1 if self._added_columns and is_led_by_a_key else None
        columns = [each for each in self._columns[:reach] if each in self._labelled]
        labels = [each for column in columns for each in self._labels_in(column) if 0 < len(each.rows) < remaining]
        labelled = {index for label in labels for index in label.rows}
        totals = {index for label in labels if label.is_plain for index in label.rows}
        for column, kind, is_plain, every_row in labels:
            rows = [index for index in every_row if index not in self.found]
            at_the_ends = [index for index in rows if self._is_at_an_end(index, labelled)] if len(rows) < 50 else []
            is_grand_total = is_plain and at_the_ends == rows and 2 * len(rows) < remaining
            if (
                self._holds_figures(column)
                or kind == PART
                or is_grand_total
                or self._agree(rows, column, kind, {*totals, *rows}, at_least=is_plain)
            ):
                self.found |= dict.fromkeys(rows, kind)
            elif is_plain and rows:
                self._doubt(column, rows, "which the other rows do not add up to")
            elif kind == STATISTIC:
                self.found |= {at: kind for at in at_the_ends if self._agree([at], column, kind, {*totals, *rows})}

    def _doubt(self, column: CellColumn, rows: Sequence[int], why: str) -> None:
        where = naming("row", [self._row_numbers[index] for index in rows], 6)
        self.cautions.append(
            f"{column.heading} is {shown(text_of(column.cells[rows[0]]))} in {where}, {why}. It is read as data; if "
            "it is a total, leave it out (--skip-rows)."
        )

    def _find_words_among_times(self) -> None:
        """Find rows at the foot whose first cell cannot be one of the years or dates above, as "% change" cannot."""
        first = self._columns[0]
        if first not in self._labelled or first not in self._keys or not self._holds_figures(first):
            return
        is_of_time = _TIME_WORDS.intersection(words_in(first.heading))
        for index in (at for at in range(self._size - 1, max(self._size - _LAST_ROWS, 1), -1) if at not in self.found):
            text = text_of(first.cells[index])
            is_word = not is_figure(text) and re.search(r"[^\W\d_]{2}", text) and not re.search(r"[+>≥]|^[#\d]", text)
            is_span = re.fullmatch(r"\d{4} ?[-–] ?\d{2,4}", text) and self._stands_apart(index) and not split_year(text)
            is_among_years = all(each.isdigit() for each in self._sample(first)[:3])
            if not is_of_time or is_missing_mark(text) or not (is_word or (is_span and is_among_years)):
                break
            self.found[index] = LABEL

    def _labels_in(self, column: CellColumn) -> list[_Label]:
        texts: dict[tuple[str, bool], set[str]] = defaultdict(set)
        for text in column.words:
            if (kind := _kind_of_label(text)) and normalise(text) not in self._wanted:
                texts[kind, bool(_PLAIN_TOTAL.fullmatch(text.casefold()))].add(text)
        return [_Label(column, kind, is_plain, self._rows_with(column, own)) for (kind, is_plain), own in texts.items()]

    def _is_at_an_end(self, index: int, labelled: Collection[int]) -> bool:
        sides = (range(index), range(index + 1, self._size))
        return any(all(each in self.found or each in labelled for each in side) for side in sides)

    def _find_unlabelled(self) -> None:
        """Find totals by their arithmetic: rows with an empty or a recurring name, and the first and the last row."""
        for column in self._keys[:3]:
            blank = self._rows_with(column, {""})
            least_parts = 2 if len(blank) > 2 or self._holds_figures(column) else 3
            if 0 < 2 * len(blank) < self._size and self._agree(blank, column, TOTAL, set(blank), least_parts):
                self.found |= dict.fromkeys(blank, TOTAL)
            elif (
                len(blank) == 1 and self._is_at_an_end(blank[0], ()) and self._agree(blank, column, STATISTIC, blank, 4)
            ):
                self.found[blank[0]] = STATISTIC
            if self._size <= _MOST_ROWS_SEARCHED and len(column.words) <= _MOST_NAMES_TRIED:
                for name in (each for each in column.words if normalise(each) not in self._wanted):
                    rows = self._rows_with(column, {name})
                    if 2 < len(rows) <= self._size / 3 and self._agree(rows, column, TOTAL, set(rows)):
                        self.found |= dict.fromkeys(rows, TOTAL)
        self._find_nested_totals()
        for order in (range(self._size - 1, -1, -1), range(self._size)):
            index = next((each for each in order if each not in self.found), None)
            if index is None or not self._stands_apart(index) or not (sums := self._sums_of_the_rest(index)):
                continue
            names = [key for key in self._keys if text_of(key.cells[index]) and not self._holds_figures(key)]
            if names and len(sums) == 1 and sums[0] < 10 * _BEYOND_CHANCE:
                self._doubt(names[0], [index], "whose figure is the sum of the others")
            else:
                self.found[index] = TOTAL

    def _find_nested_totals(self) -> None:
        """Find blocks that each end in their own sum, whatever it is called, and that take up the whole table."""
        if not self._added_columns or not self._keys or self._size > _LAST_ROWS:
            return
        values, block, subtotals = self._values(self._added_columns[0]), list[int](), list[int]()
        for index in (at for at in range(self._size) if at not in self.found):
            is_sum = len(block) > 1 and values[index] > 0 and math.isclose(values[index], values[block].sum())
            if is_sum and self._stands_apart(index):
                block, subtotals = [], [*subtotals, index]
            else:
                block.append(index)
        ends_in_total = len(block) == 1 and math.isclose(values[block[0]], values[subtotals].sum())
        if len(subtotals) > 1 and (ends_in_total or not block):
            self.found |= dict.fromkeys([*subtotals, *block], TOTAL)

    def _stands_apart(self, index: int) -> bool:
        """Whether a row's names are its own: empty, or like no other's, as "2000–2011" is among years."""
        for column in self._keys:
            text = text_of(column.cells[index])
            is_ordinary = is_figure(text) and sum(_shape(each) == _shape(text) for each in self._sample(column)) > 1
            is_shared = len(column.texts) > 1 and column.cells.count(column.cells[index]) > 1
            if text and (is_ordinary or is_shared):
                return False
        return True

    def _sums_of_the_rest(self, index: int) -> list[float]:
        """List, in their last digits, a row's figures that are the sums of the rest, if its others could be means."""
        row, sums = self._texts(index), list[float]()
        columns = [at for at in self._added_columns if is_amount(row[at])]
        if all(self._is_plainly_less(at, row[at]) for at in columns):
            return []
        for at in columns:
            total, values = self._values(at)[index], self._values(at)[self._data_rows({index})]
            values, digit = values[~np.isnan(values)], _last_digit(row[at])
            rounding = min(digit * math.sqrt(len(values)) / 2, 1e-3 * abs(total)) + 1e-9
            is_beyond_chance = (
                np.count_nonzero(values) >= (3 if self._keys else 4) and abs(total) >= _BEYOND_CHANCE * digit
            )
            if is_beyond_chance and abs(values.sum() - total) <= rounding:
                sums.append(abs(total) / digit)
            elif len(values) and not values.min() <= total <= values.max():
                return []
        return sums

    def _is_plainly_less(self, at: int, text: str) -> bool:
        """Whether a few rows already add up to more, which spares reading the whole of a long column."""
        if self._size <= 2 * _ROWS_SAMPLED:
            return False
        sample = self._sample(self._columns[at])[1:-1]
        read = NumberReader(CellColumn([text, *sample]), [], comma_separated=True)
        numbers = np.nan_to_num([_number(read, each) for each in sample])
        return bool(numbers.min(initial=0) >= 0 and _number(read, text) < 0.5 * numbers.sum())

    @cached_property
    def _added_columns(self) -> list[int]:
        return [at for at in self._figure_columns if self._columns[at] not in self._keys]

    def _values(self, at: int) -> Floats:
        if at not in self._amounts:
            column = self._columns[at]
            read = NumberReader(column, [each for each in self._columns if each is not column], comma_separated=False)
            known = {
                cell: cell if isinstance(cell, float) else _number(read, text) for cell, text in column.texts.items()
            }
            self._amounts[at] = np.fromiter(map(known.__getitem__, column.cells), float, self._size)
        return self._amounts[at]

    def _data_rows(self, others: Collection[int]) -> Flags:
        rows = np.ones(self._size, dtype=bool)
        rows[[*self.found, *others]] = False
        return rows

    def _agree(
        self,
        rows: Sequence[int],
        column: CellColumn,
        kind: str,
        others: Collection[int],
        least_parts: int = 2,
        at_least: bool = False,
    ) -> bool:
        """Whether most of these rows summarise other rows. A total `at_least` may also hold some that are withheld."""
        data, tested, misses = self._data_rows(others), rows[:: len(rows) // _ROWS_TESTED + 1], 0
        for index in tested:
            label = text_of(column.cells[index]).casefold()
            named = (each for words, each in _STATISTICS.items() if re.search(rf"(?<!\w)(?:{words})(?!\w)", label))
            summary = np.sum if kind == TOTAL else next(named, np.mean)
            sets = (
                parts
                for parts in self._possible_parts(index, column, data)
                if parts.sum() >= (1 if at_least else least_parts)
            )
            misses += not any(self._summarises(index, parts, summary, at_least) for parts in sets)
            if misses > (1 - _MOST_AGREE) * len(tested) + 1e-9:
                return False
        return bool(tested)

    def _possible_parts(self, index: int, labelled: CellColumn, data: Flags) -> Iterator[Flags]:
        """Yield the block of rows above, the block below, and the rows that share this one's other names."""
        breaks = np.flatnonzero(~data)
        at = int(np.searchsorted(breaks, index))
        for start, stop in (
            (breaks[at - 1] + 1 if at else 0, index),
            (index + 1, breaks[at + 1] if at + 1 < len(breaks) else self._size),
        ):
            block = np.zeros(self._size, dtype=bool)
            block[start:stop] = True
            yield block
        alike = data.copy()
        for key in self._keys:
            if (
                key is not labelled
                and text_of(key.cells[index])
                and (same := key.codes == key.codes[index])[data].any()
            ):
                alike &= same
        yield alike

    def _summarises(self, index: int, parts: Flags, summary: Callable[[Floats], Any], at_least: bool) -> bool:
        """Whether the row's figures are the `summary` of the parts. One long figure will do, as others may be rates."""
        agreed = []
        for at in self._added_columns:
            value, values = self._values(at)[index], self._values(at)[parts]
            if math.isnan(value) or np.isnan(values).all() or not (value or np.nansum(values)):
                continue
            values = values[~np.isnan(values)]
            expected = summary(values) if len(values) > 1 else values[0]
            digit = _last_digit(text_of(self._columns[at].cells[index]))
            rounding = min(digit * (len(values) + 1 if summary is np.sum else 1) / 2, 0.01 * abs(value)) + 1e-9 * abs(
                value
            )
            agreed.append(abs(value - expected) <= rounding or (at_least and expected <= value <= 1.5 * expected))
            if agreed[-1] and abs(value) >= _BEYOND_CHANCE * digit:
                return True
        return bool(agreed) and all(agreed)


def _number(read: NumberReader, text: str) -> float:
    try:
        return read(text) if is_amount(text) else math.nan
    except InputError:
        # Either reading of 1,234 will do for a sum, so long as every such number is read alike.
        return float(re.sub(r"[^\d-]", "", bare_number(text)) or "nan")


def _last_digit(text: str) -> float:
    """Return the size of a number's last digit, on which its rounding depends."""
    decimals = re.search(r"[.,](\d+)$", bare_number(text))
    is_thousands = decimals is not None and len(decimals[1]) == 3 and decimals[0][0] == ","
    return 10.0 ** -len(decimals[1]) if decimals and not is_thousands else 1.0


def _shape(text: str) -> str:
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", text))
