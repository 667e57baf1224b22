"""A finding as a report's blocks."""

from collections.abc import Iterator, Sequence

from whitsim.files.report.blocks import Block, Column, Paragraph, Report, Row, Section, Subheading, Table
from whitsim.presentation import findings
from whitsim.presentation.plots import ChartRow, HeatMap, Plot, needs_width, paper_height
from whitsim.presentation.tables import Column as findings_Column
from whitsim.presentation.tables import ColumnFormat, is_worded
from whitsim.presentation.tables import Table as findings_Table
from whitsim.version import __version__

_MOST_ROWS, _MOST_ROWS_ABOVE_PLOTS = 100, 40
_LEAST_WORDED, _LONGEST_WORD = 15, 30


def finding_report(finding: findings.Finding) -> Report:
    made_by = f"Worked out by WhitSim {__version__}."
    return Report(finding.title, made_by, [], [Section("", finding_blocks(finding))], made_by)


def finding_blocks(finding: findings.Finding, most_rows: int | None = _MOST_ROWS) -> list[Block]:
    blocks: list[Block] = [Paragraph(finding.meaning)] if finding.meaning else []
    blocks += [Paragraph(f"Caution: {caution}", "notice") for caution in finding.cautions]
    before, after = (
        [block for table in tables for block in _table_blocks(table, most_rows)]
        for tables in short_and_long(finding.tables)
    )
    return [*blocks, *before, *_plot_rows(finding.plots), *after]


def short_and_long(tables: Sequence[findings_Table]) -> tuple[list[findings_Table], list[findings_Table]]:
    """Those that go before the plots, and those that would push the plots out of sight."""
    given = [(table, len(table.columns[0].values) > _MOST_ROWS_ABOVE_PLOTS) for table in tables if table.columns]
    return [table for table, long in given if not long], [table for table, long in given if long]


def _plot_rows(plots: Sequence[Plot | HeatMap]) -> Iterator[ChartRow]:
    """The first across the page; the rest in pairs, where both can do with half of it."""
    rows: list[list[Plot | HeatMap]] = []
    for plot in plots:
        if len(rows) > 1 and len(rows[-1]) == 1 and not needs_width(plot) and not needs_width(rows[-1][0]):
            rows[-1].append(plot)
        else:
            rows.append([plot])
    return (ChartRow(row, paper_height(row[0])) if len(row) == 1 else ChartRow(row) for row in rows)


def _table_blocks(table: findings_Table, most_rows: int | None) -> Iterator[Block]:
    if table.title:
        yield Subheading(table.title)
    cells = [list(map(ColumnFormat(column).words, column.values[:most_rows])) for column in table.columns]
    rows = [
        Row(words, shades=[column.shades[index] if len(column.shades) else None for column in table.columns])
        for index, words in enumerate(zip(*cells, strict=True))
    ]
    if len(rows) < (count := len(table.columns[0].values)):
        yield Paragraph(f"The first {len(rows)} of {count:,} rows. A workbook or CSV file has them all.", "lead")
    yield Table([_column(column, words) for column, words in zip(table.columns, cells, strict=True)], rows)
    if table.note:
        yield Paragraph(table.note, "note")


def _column(column: findings_Column, cells: Sequence[str]) -> Column:
    worded, longest = is_worded(column), max(map(len, cells), default=1)
    unbroken = max((len(word) for text in (column.heading, *cells) for word in text.split()), default=1)
    # A heading is bold, and so a little wider, and may take three or four lines.
    unbroken = max([unbroken, *(len(word) + 1 for word in column.heading.split())])
    least = max(
        min(unbroken, _LONGEST_WORD),
        len(column.heading) // 3,
        min(longest, max(_LEAST_WORDED, longest // 4)) if worded else min(longest, _LONGEST_WORD),
    )
    return Column(column.heading, 0, not worded, (least, max(least, longest, min(len(column.heading), _LEAST_WORDED))))
