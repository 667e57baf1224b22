"""What a report is made of, whatever it is written as. All text is plain, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from whitsim.evaluation.maps.shading import Shading
from whitsim.model.fishery import Fishery
from whitsim.presentation.plots import ChartRow

ACCENT, INK, MUTED, RULE, NOTICE_FILL = "#1F4E6B", "#1A1A1A", "#555555", "#CFCFCF", "#FFF4D6"
_MOST_ROWS_UNBROKEN = 14
_BETWEEN_COLUMNS, _MM_PER_LETTER = 2, 2.05
"""In letters of the widest font that a report may fall back on."""


@dataclass(frozen=True)
class Subheading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    kind: Literal["body", "notice", "lead", "note"] = "body"
    """A notice stands out. A lead introduces what follows, and stays on the same page. A note is small print."""


@dataclass(frozen=True)
class Points:
    texts: Sequence[str]
    numbered: bool = False

    def marked(self) -> list[tuple[str, str]]:
        return [(f"{number}." if self.numbered else "•", text) for number, text in enumerate(self.texts, 1)]


@dataclass(frozen=True)
class Column:
    heading: str
    share: float
    """Of the table's width."""
    numeric: bool = False
    letters: tuple[int, int] | None = None
    """The least width that it needs, and the width at which nothing wraps. If given, they settle its share."""


@dataclass(frozen=True)
class Row:
    cells: Sequence[str]
    kind: Literal["plain", "total", "part"] = "plain"
    shades: Sequence[float | None] = ()
    """For each cell, from 0 for the worst to 1 for the best."""


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Row]

    def stays_with_next(self, index: int) -> bool:
        """A page does not end in a short table, among a total's parts, or one row from either end."""
        last = len(self.rows) - 1
        return index < last and (
            last < _MOST_ROWS_UNBROKEN or index in (0, last - 1) or self.rows[index + 1].kind == "part"
        )

    def within_mm(self, width: float) -> list["Table"]:
        return self.within(width / _MM_PER_LETTER, _BETWEEN_COLUMNS)

    def within(self, letters: float, between: float) -> list["Table"]:
        """As many tables as it takes to stay legible at this width, each with the columns that name the rows."""
        widths = [column.letters for column in self.columns if column.letters]
        if not widths:
            return [self]
        least, most = ([each[end] + between for each in widths] for end in (0, 1))
        two_names = len(widths) > 2 and not self.columns[1].numeric and sum(least[:2]) < 0.7 * letters
        names = [0, 1] if two_names else [0]

        def split(room: float) -> list[list[int]]:
            parts = [list(names)]
            for index in range(len(names), len(widths)):
                if parts[-1] != names and sum(least[each] for each in (*parts[-1], index)) > room:
                    parts.append(list(names))
                parts[-1].append(index)
            return parts

        # The least room that needs no more parts, so that the last is not left with one column.
        count = len(split(letters))
        parts = next(each for step in range(10, 21) if len(each := split(letters * step / 20)) == count)
        return [self._part(part, least, most, letters) for part in parts]

    def _part(self, chosen: list[int], least: list[float], most: list[float], letters: float) -> "Table":
        needed, wanted = (sum(widths[index] for index in chosen) for widths in (least, most))
        eased = min(max((letters - needed) / (wanted - needed), 0), 1) if wanted > needed else 0
        widths = [least[index] + eased * (most[index] - least[index]) for index in chosen]
        # A narrow table is not stretched so far that the eye loses the row.
        scale = min(1 / sum(widths), 1.5 / letters)
        columns = [replace(self.columns[index], share=scale * each) for index, each in zip(chosen, widths, strict=True)]
        rows = [
            Row([row.cells[index] for index in chosen], row.kind, [row.shades[index] for index in chosen])
            for row in self.rows
        ]
        return Table(columns, rows)


@dataclass(frozen=True)
class Map:
    fishery: Fishery
    strategy: str
    shading: Shading


Block = Subheading | Paragraph | Points | Table | ChartRow | Map


@dataclass(frozen=True)
class Section:
    heading: str
    """Empty in a report of one section."""
    blocks: Sequence[Block]
    in_text: bool = True
    """Whether it says anything without its pictures."""


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    notices: Sequence[Paragraph]
    sections: Sequence[Section]
    footer: str
