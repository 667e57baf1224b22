"""What a report is made of, whatever it is written as, and how a finding becomes part of one.

All text is plain, never markup.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from whitsim.evaluation.maps import Shading
from whitsim.files.report.paper import ParagraphKind
from whitsim.model.fishery import Fishery
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_number
from whitsim.presentation.plots import ChartRow, HeatMap, Plot, needs_width, paper_height
from whitsim.presentation.tables import Table
from whitsim.version import __version__

_MOST_ROWS, _MOST_ROWS_ABOVE_PLOTS = 100, 40
_CONTROL_CHARACTERS = re.compile("[\x00-\x1f\u2028\u2029\ud800-\udfff\ufdd0\ufdd1\ufffc\ufffe\uffff]")


@dataclass(frozen=True)
class Paragraph:
    text: str
    kind: ParagraphKind = "body"


@dataclass(frozen=True)
class ItemList:
    """A list with bullets or numbers."""

    items: Sequence[str]
    numbered: bool = False

    def marked(self) -> list[tuple[str, str]]:
        """Give each item after its bullet or number."""
        return [(f"{number}." if self.numbered else "•", item) for number, item in enumerate(self.items, 1)]


@dataclass(frozen=True)
class Map:
    fishery: Fishery
    strategy: str
    shading: Shading


Block = Paragraph | ItemList | Table | ChartRow | Map
"""A table as a block is only its grid; `table_blocks` sets its title and note around it."""


@dataclass(frozen=True)
class Section:
    heading: str
    """It is empty in a report of one section."""
    blocks: Sequence[Block]
    in_text: bool = True
    """Whether it says anything without its pictures, and so belongs in a report in plain text."""


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    subtitle: str
    notices: Sequence[Paragraph]
    sections: Sequence[Section]
    footer: str

    def blocks(self) -> list[Block]:
        """List everything in the order in which it is read, with the title and headings as paragraphs."""
        blocks: list[Block] = [Paragraph(self.title, "title"), Paragraph(self.subtitle, "subtitle"), *self.notices]
        for section in self.sections:
            if section.heading:
                blocks.append(Paragraph(section.heading, "heading"))
            blocks += section.blocks
        return blocks


def subheading(text: str) -> Paragraph:
    return Paragraph(text, "subheading")


def is_paragraph(block: object, kind: ParagraphKind) -> bool:
    return isinstance(block, Paragraph) and block.kind == kind


def printable(text: str) -> str:
    """Replace the control characters that pasted text can bring, which XML cannot hold and Qt would act on."""
    return _CONTROL_CHARACTERS.sub(" ", text)


def finding_report(finding: Finding) -> Report:
    """Make a report of one finding alone."""
    made_by = f"Worked out by WhitSim {__version__}."
    return Report(finding.title, made_by, [], [Section("", finding_blocks(finding))], made_by)


def finding_blocks(finding: Finding, most_rows: int | None = _MOST_ROWS) -> list[Block]:
    """Set out a finding's meaning, its cautions, its short tables, its plots and then its long tables."""
    blocks: list[Block] = [Paragraph(finding.meaning)] if finding.meaning else []
    blocks += [Paragraph(f"Caution: {caution}", "notice") for caution in finding.cautions]
    short, long = short_and_long(finding.tables)
    for table in short:
        blocks += table_blocks(table, most_rows)
    blocks += _chart_rows(finding.plots)
    for table in long:
        blocks += table_blocks(table, most_rows)
    return blocks


def short_and_long(tables: Sequence[Table]) -> tuple[list[Table], list[Table]]:
    """Separate the tables that go before the plots from those that would push the plots out of sight."""
    short = [table for table in tables if table.columns and table.row_count <= _MOST_ROWS_ABOVE_PLOTS]
    return short, [table for table in tables if table.row_count > _MOST_ROWS_ABOVE_PLOTS]


def table_blocks(table: Table, most_rows: int | None = None) -> list[Block]:
    """Set out a table under its title and over its note. If it is cut short, a line above it says so."""
    blocks: list[Block] = [subheading(table.title)] if table.title else []
    if most_rows is not None and table.row_count > most_rows:
        count = format_number(table.row_count)
        blocks.append(Paragraph(f"The first {most_rows} of {count} rows. A workbook or CSV file has them all.", "lead"))
    columns = [replace(each, values=each.values[:most_rows]) for each in table.columns]
    blocks.append(Table("", columns, row_kinds=table.row_kinds))
    if table.note:
        blocks.append(Paragraph(table.note, "note"))
    return blocks


def _chart_rows(plots: Sequence[Plot | HeatMap]) -> list[ChartRow]:
    """Put the first plot across the page, and the rest in pairs where both can do with half of it."""
    rows: list[list[Plot | HeatMap]] = []
    for plot in plots:
        if len(rows) > 1 and len(rows[-1]) == 1 and not needs_width(plot) and not needs_width(rows[-1][0]):
            rows[-1].append(plot)
        else:
            rows.append([plot])
    return [ChartRow(row, paper_height(row[0])) if len(row) == 1 else ChartRow(row) for row in rows]
