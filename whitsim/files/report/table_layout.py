"""Fits a table to the width of a page. A table that is too wide to read is split into parts, one under another.

Widths are counted in letters, so that plain text, PDF and Word can all use them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from whitsim.files.report.paper import Paper
from whitsim.presentation.tables import Table, TableCell, TableCells

_MM_PER_LETTER = 2.05
"""This suits the widest font that a report may fall back on."""
_GAP_ON_PAPER = 2
_NARROWEST_WORDS, _LONGEST_WORD, _LONGEST_LINE = 15, 30, 90
_MOST_STRETCH = 1.5
"""A narrow table is not stretched so far that the eye loses the row."""


class ColumnWidth(NamedTuple):
    least: int
    """It cannot be read if it is narrower than this."""
    ideal: int
    """It gains nothing by being wider than this."""


@dataclass(frozen=True)
class TablePart:
    """As many columns of a table as fit across a page."""

    headings: Sequence[TableCell]
    rows: Sequence[Sequence[TableCell]]
    widths: Sequence[ColumnWidth]

    def widths_mm(self, paper: Paper) -> list[float]:
        """Give each column the least that it needs, and share the rest of the page by how much more each could use."""
        letters = paper.text_width / _MM_PER_LETTER
        needed = sum(each.least + _GAP_ON_PAPER for each in self.widths)
        wanted = sum(each.ideal - each.least for each in self.widths)
        granted = min(max(letters - needed, 0) / wanted, 1) if wanted else 0
        widths = [each.least + _GAP_ON_PAPER + granted * (each.ideal - each.least) for each in self.widths]
        stretch = min(letters / sum(widths), _MOST_STRETCH)
        return [width * stretch * _MM_PER_LETTER for width in widths]


def parts_on_paper(table: Table, paper: Paper) -> list[TablePart]:
    return split_to_fit(table, paper.text_width / _MM_PER_LETTER, _GAP_ON_PAPER)


def split_to_fit(table: Table, letters: float, gap: int) -> list[TablePart]:
    """Split a table into as few parts as fit in a width. Each part repeats the columns that name the rows."""
    cells = TableCells(table)
    headings, rows = cells.headings, cells.rows()
    widths = [_width_of(heading, [row[index].text for row in rows]) for index, heading in enumerate(headings)]
    needs = [width.least + gap for width in widths]
    has_two_names = len(headings) > 2 and headings[1].align == "left" and needs[0] + needs[1] < 0.7 * letters
    names = [0, 1] if has_two_names else [0]
    fewest = len(_group_columns(needs, names, letters))
    # Using the least room that needs no more parts evens them out, so that the last is not left with one column.
    trials = (_group_columns(needs, names, letters * percent / 100) for percent in range(50, 101, 5))
    groups = next((each for each in trials if len(each) == fewest), None) or _group_columns(needs, names, letters)
    return [
        TablePart(
            [headings[index] for index in group],
            [[row[index] for index in group] for row in rows],
            [widths[index] for index in group],
        )
        for group in groups
    ]


def _group_columns(needs: list[int], names: list[int], room: float) -> list[list[int]]:
    groups = [list(names)]
    for index in range(len(names), len(needs)):
        if groups[-1] != names and sum(needs[each] for each in groups[-1]) + needs[index] > room:
            groups.append(list(names))
        groups[-1].append(index)
    return groups


def _width_of(heading: TableCell, texts: list[str]) -> ColumnWidth:
    longest = max(map(len, texts), default=1)
    words = [len(word) for text in texts for word in text.split()]
    # A heading is bold, and so a little wider, and it may take three or four lines.
    words += [len(word) + 1 for word in heading.text.split()]
    # Words may wrap onto about four lines, but a number stays on one.
    body = min(longest, max(_NARROWEST_WORDS, longest // 4)) if heading.align == "left" else longest
    least = max(min(max([body, *words]), _LONGEST_WORD), len(heading.text) // 3)
    # A long heading is not worth a wide column of numbers.
    heading_width = min(len(heading.text), _LONGEST_WORD if heading.align == "left" else _NARROWEST_WORDS)
    return ColumnWidth(least, max(least, min(longest, _LONGEST_LINE), heading_width))
