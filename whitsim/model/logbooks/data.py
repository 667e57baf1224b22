"""A user's raw rows: matching their words to the fishery's names, and accounting for each as used or left out.

Nothing is matched on a mere likeness.
"""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError, nearest, unknown
from whitsim.model.calendar import month_in_words, runs_of
from whitsim.model.fishery import Fishery
from whitsim.model.names import Names
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import listed

NO_MONTH = -1
SKIP, NONE, ANY_OTHER = "skip", "none", "*"
"""What a word may be mapped to, to leave its rows out or to mean no target or no sex; and the word for all the rest."""
KINDS = ("area", "gear", "target", "sector", "sex")
Mappings = Mapping[str, Mapping[str, str]]
"""For each kind, the name that each of the user's words stands for."""
Areas = Sequence[tuple[str, int | str | None]]
"""Each fishing area with its cell; None is outside the model."""
_MOST_NAMES = 2_000


@dataclass(frozen=True, eq=False)
class TextColumn:
    """A column of text. Spellings that differ only in letter case or spacing are one word; a blank is ""."""

    distinct: Sequence[str]
    of_row: Ints

    @classmethod
    def of(cls, texts: Sequence[str | None]) -> "TextColumn":
        spellings = list(dict.fromkeys(texts))
        names = Names("", [text or "" for text in spellings])
        places = dict(zip(spellings, names.of_row.tolist(), strict=True))
        return cls(names.names, np.fromiter(map(places.__getitem__, texts), np.int64, len(texts)))


@dataclass(frozen=True, eq=False)
class Raw:
    name: str
    months: Ints
    words: Mapping[str, TextColumn]
    """By part: area or cell, and gear, target, sector or sex."""
    numbers: Mapping[str, Floats]
    """By part: days and kg, or age in years and count. NaN is a blank."""
    repeats: Flags
    """The rows that are the same as an earlier one in every column of the file."""
    row_numbers: Sequence[int]
    """As the user sees them beside the rows."""
    headings: Mapping[str, str]
    """Of the column that plays each part."""
    notes: Sequence[str] = ()
    """The account of how it was read."""

    def __len__(self) -> int:
        return len(self.months)


def key_of(word: object) -> str:
    """The same for "Haul net" and "haulnet", and for 7, 07, 7.0 and 7E+00."""
    text = unicodedata.normalize("NFKC", str(word)).casefold().strip()
    if re.fullmatch(r"\d(\.\d+)?e\+0\d", text) and float(text).is_integer():
        return f"{float(text):.0f}"
    if number := re.fullmatch(r"0*(\d+?)(?:[.,]00?)?", text):
        return number[1]
    # Between digits a gap counts: area 1-23 is not area 12-3.
    return re.sub(r"(?<!\d)[\s_–-]+|[\s_–-]+(?!\d)", "", text)


@dataclass(frozen=True)
class Vocabulary:
    kind: str
    choices: Mapping[str, str]
    """Each name that a word may stand for, with its label."""
    own: Mapping[str, str]
    """By key, the words that need no mapping. One that stands for `SKIP` is outside the model."""


@dataclass(frozen=True)
class Match:
    kind: str
    word: str
    name: str | None
    """None if the word is unknown."""
    label: str
    is_mapped: bool
    rows: int


def matched(words: TextColumn, vocabulary: Vocabulary, mappings: Mappings) -> list[Match]:
    """Return a match for each distinct word. The user's mapping comes before the fishery's own names."""
    kind, choices = vocabulary.kind, {**vocabulary.choices, SKIP: "left out"}
    names = {key_of(name): name for name in (SKIP, *vocabulary.choices)} | {name: name for name in choices}
    given = {}
    for word, name in mappings.get(kind, {}).items():
        if (found := names.get(str(name), names.get(key_of(name)))) is None:
            raise InputError(unknown("name", str(name), choices), f"the mapping of {kind} {str(word)!r}")
        given[key_of(word)] = found
    matches = []
    for word, rows in zip(words.distinct, np.bincount(words.of_row).tolist(), strict=True):
        key = key_of(word)
        found = given.get(key, vocabulary.own.get(key, given.get(ANY_OTHER) if word else None))
        is_mapped = found is not None and (key in given or key not in vocabulary.own)
        label = (
            "unknown" if found is None else "outside the model" if found == SKIP and not is_mapped else choices[found]
        )
        matches.append(Match(kind, word, found, label, is_mapped, rows))
    return matches


def check_kinds(mappings: Mappings) -> None:
    if strays := [kind for kind in mappings if kind not in KINDS]:
        raise InputError(unknown("kind of word", strays[0], KINDS), "the mapping")


def own_words(pairs: Sequence[tuple[object, str]]) -> dict[str, str]:
    """Map words to their names. A word that could stand for two names stands for neither."""
    names: dict[str, set[str]] = {}
    for word, name in pairs:
        names.setdefault(key_of(word), set()).add(name)
    return {key: min(each) for key, each in names.items() if len(each) == 1}


def suggestion(match: Match, vocabulary: Vocabulary) -> str | None:
    """Suggest a name for an unknown word. A code is no nearer to one that is spelt like it than to any other."""
    return None if any(map(str.isdigit, match.word)) else nearest(match.word, vocabulary.choices, cutoff=0.75)


@dataclass(frozen=True, eq=False)
class Imported:
    fishery: Fishery | None
    """None if nothing can be imported, as the finding then says."""
    finding: Finding
    matches: Sequence[Match]
    vocabularies: Mapping[str, Vocabulary]

    def checked(self) -> Fishery:
        if self.fishery is None:
            raise InputError(self.finding.figures["fault"], self.finding.figures["file"])
        return self.fishery


@dataclass
class Ledger:
    raw: Raw
    amounts: Mapping[str, tuple[str, Floats]]
    """What is added up for each group of rows, by key, with its heading. The last is the one that cautions give."""
    unit: str
    mappings: Mappings
    kept: Flags = field(init=False)
    left_out: list[dict[str, Any]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    matches: list[Match] = field(default_factory=list)
    vocabularies: dict[str, Vocabulary] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.kept = np.ones(len(self.raw), dtype=bool)

    def drop(self, rows: Flags, why: str) -> None:
        """`why` follows "3 rows"."""
        if (rows := rows & self.kept).any():
            self.left_out.append({"reason": why, **self._totals(rows), "first_rows": self._first(rows)})
            self.kept = self.kept & ~rows

    def remark(self, rows: Flags, what: str, outcome: str) -> None:
        """Make a remark on rows that are used all the same."""
        if (rows := rows & self.kept).any():
            record = {**self._totals(rows), "first_rows": self._first(rows)}
            self.remarks.append(f"{outcome}: {self._in_words(record, what)}.")

    def _totals(self, rows: Flags) -> dict[str, Any]:
        sums = {key: float(np.nansum(np.maximum(values[rows], 0))) for key, (_, values) in self.amounts.items()}
        return {"rows": int(rows.sum()), **sums}

    def _first(self, rows: Flags) -> list[int]:
        return [self.raw.row_numbers[index] for index in np.flatnonzero(rows)[:5].tolist()]

    def _in_words(self, record: Mapping[str, Any], what: str) -> str:
        amount, plural = record[list(self.amounts)[-1]], "s" * (record["rows"] > 1)
        return (
            f"{record['rows']:,} row{plural} {what} ({format_estimate(amount)} {self.unit}; row{plural} "
            f"{_rows(record)})"
        )

    def steps(self, fishery: Fishery) -> Ints:
        months, calendar = self.raw.months, fishery.calendar
        self.drop(months == NO_MONTH, "with no date")
        for rows, side in ((months < calendar.start, "before"), (months > calendar.end, "after")):
            if len(outside := months[rows & self.kept]):
                self.drop(rows, f"dated {side} the run, in {span_in_words(outside.min(), outside.max())}")
        return months - calendar.start

    def names(self, part: str, vocabulary: Vocabulary, needed: Flags | None = None) -> tuple[list[str | None], Ints]:
        """The name of each distinct word, and each row's word. Rows whose word has none are left out, if `needed`."""
        words, kind = self.raw.words[part], vocabulary.kind
        matches = matched(words, vocabulary, self.mappings)
        open_rows = self.kept if needed is None else self.kept & needed
        counts = np.bincount(words.of_row[open_rows], minlength=len(matches))
        self.matches += [each for each, count in zip(matches, counts, strict=True) if count]
        self.vocabularies[kind] = vocabulary
        reasons = [_why_left_out(each, part) for each in matches]
        for why in dict.fromkeys(filter(None, reasons)):
            chosen = np.array([each == why for each in reasons]) & (counts > 0)
            culprits = [repr(matches[at].word) for at in np.flatnonzero(chosen) if matches[at].word]
            self.drop(chosen[words.of_row] & open_rows, why + f", {listed(culprits, 6, 'or')}" * bool(culprits))
        return [None if each.name == SKIP else each.name for each in matches], words.of_row

    def cells(self, fishery: Fishery, areas: Areas) -> Ints:
        """Areas and cells may both be numbered, so a number in a column of areas is never taken for a cell."""
        part, rows = "cell" if "cell" in self.raw.words else "area", fishery.cells.rows
        own = own_words([(row.name, str(row.cell)) for row in rows])
        by_area = part == "area" and bool(areas)
        own |= own_words([(row.cell, str(row.cell)) for row in rows if not (by_area and key_of(row.cell).isdigit())])
        if by_area:
            own |= own_words([(area, SKIP if cell is None else str(cell)) for area, cell in areas])
        elif part == "area":
            self.remarks.append(
                "The fishery has no map of fishing areas, so an area that is not mapped is read as a cell."
            )
        choices = {str(row.cell): f"cell {row.cell}, {row.name}" for row in rows}
        names, words = self.names(part, Vocabulary("area", choices, own))
        return np.array([0 if name is None else fishery.cells.ids.position(name) for name in names])[words]

    def repeats(self, duplicates: str, advice: str) -> None:
        what = "the same as an earlier one in every column"
        if duplicates == "drop":
            self.drop(self.raw.repeats, what)
        else:
            self.remark(self.raw.repeats, what, advice)

    def failed(self, title: str, why: str) -> Imported:
        return self.imported(
            None, title, f"Nothing can be imported: {why}.", Finding("", "", [], [], [], {"fault": why})
        )

    def imported(self, fishery: Fishery | None, title: str, meaning: str, parts: Finding) -> Imported:
        """Its finding is the account of the rows, with the tables, plots, cautions and figures of `parts`."""
        read, used = self._totals(np.ones_like(self.kept)), self._totals(self.kept)
        left = [f"Left out: {self._in_words(each, each['reason'])}." for each in self.left_out]
        cautions = [*left, *self.raw.notes, *parts.cautions, *self.remarks]
        strange = [{"kind": each.kind, "word": each.word, "rows": each.rows} for each in self.matches if not each.name]
        figures = {"file": self.raw.name, "read": read, "used": used, "left_out": self.left_out, "unknown": strange}
        figures |= {"columns": dict(self.raw.headings), "warnings": cautions, **parts.figures}
        tables = [self._rows_table(read, used), *parts.tables, self._names_table()]
        finding = Finding(title, meaning, tables, parts.plots, cautions, figures)
        return Imported(fishery, finding, self.matches, self.vocabularies)

    @property
    def rows_used(self) -> str:
        return f"{self.kept.sum():,} of the {len(self.raw):,} rows of {self.raw.name}"

    @property
    def why_empty(self) -> str:
        reasons = [f"{each['rows']:,} {each['reason']}" for each in self.left_out]
        return f"every row is left out ({'; '.join(reasons)})"

    def _rows_table(self, read: dict[str, Any], used: dict[str, Any]) -> Table:
        records = [read, used, *self.left_out]
        columns = [
            Column("Rows", ["Read", "Used", *(f"Left out: {each['reason']}" for each in self.left_out)], "text"),
            Column("Count", [each["rows"] for each in records], "count"),
            *(Column(heading, [each[key] for each in records]) for key, (heading, _) in self.amounts.items()),
            Column("First rows", ["", "", *map(_rows, self.left_out)], "text"),
        ]
        played = "; ".join(f"{part} from {heading!r}" for part, heading in self.raw.headings.items())
        return Table("Rows", columns, f"A row is counted under the first reason that it meets. Columns: {played}.")

    def _names_table(self) -> Table:
        matches = sorted(self.matches, key=lambda each: each.name is not None)[:_MOST_NAMES]
        columns = [
            Column("Kind", [each.kind for each in matches], "text"),
            Column("In the file", [each.word or "(blank)" for each in matches], "text"),
            Column("Taken as", [each.label + " (your mapping)" * each.is_mapped for each in matches], "text"),
            Column("Rows", [each.rows for each in matches], "count"),
        ]
        return Table("Names", columns)


def _why_left_out(match: Match, part: str) -> str:
    if match.name is None:
        return f"with an unknown {part}" if match.word else f"with no {part}"
    if match.name == SKIP:
        return f"whose {part} you chose to leave out" if match.is_mapped else "in an area outside the model"
    return ""


def _rows(record: Mapping[str, Any]) -> str:
    return ", ".join(map(str, record["first_rows"])) + ("…" if record["rows"] > len(record["first_rows"]) else "")


def span_in_words(first: int, last: int) -> str:
    return " to ".join(dict.fromkeys(map(month_in_words, (first, last))))


def months_in_words(steps: Flags, fishery: Fishery, most: int = 6) -> str:
    """Name months with their runs joined: "March 1990 and May 1990 to June 1991"."""
    start = fishery.calendar.start
    return listed([span_in_words(start + run[0], start + run[-1]) for run in runs_of(steps)], most)


def cells_in_words(cells: Flags, fishery: Fishery, most: int = 20) -> str:
    return listed([fishery.cells.ids.names[cell] for cell in np.flatnonzero(cells)], most)
