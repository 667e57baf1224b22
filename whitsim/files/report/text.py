"""The report's text and tables, as plain text."""

import textwrap
from collections.abc import Sequence
from itertools import zip_longest

from whitsim.files.report.blocks import Block, Map, Paragraph, Points, Report, Subheading, Table
from whitsim.presentation.plots import ChartRow

_WIDTH, _BETWEEN = 100, "   "


def report_text(report: Report) -> str:
    parts = [underlined(report.title, "="), wrapped(report.subtitle), *map(_block_text, report.notices)]
    for section in report.sections:
        if section.in_text:
            parts += [f"\n{underlined(section.heading, '-')}", blocks_text(section.blocks)]
    return "\n\n".join(parts)


def blocks_text(blocks: Sequence[Block]) -> str:
    """Without the pictures, or a heading that has only a map under it."""
    return "\n\n".join(
        _block_text(block)
        for block, following in zip_longest(blocks, blocks[1:])
        if not isinstance(block, ChartRow | Map) and not (isinstance(block, Subheading) and isinstance(following, Map))
    )


def wrapped(text: str, indent: int = 0) -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent=" " * indent)


def table_text(table: Table) -> str:
    """Columns are as wide as their contents; if that is too wide, the widest of those that can be are wrapped."""
    rows = [
        [column.heading for column in table.columns],
        *(["  " * (row.kind == "part") + row.cells[0], *row.cells[1:]] for row in table.rows),
    ]
    widths = [max(1, *map(len, cells)) for cells in zip(*rows, strict=True)]
    least = [
        column.letters[0] if column.letters else width if column.numeric else 24
        for column, width in zip(table.columns, widths, strict=True)
    ]
    while sum(widths) + len(_BETWEEN) * (len(widths) - 1) > _WIDTH:
        if not (spare := [index for index, width in enumerate(widths) if width > least[index]]):
            break
        widths[max(spare, key=widths.__getitem__)] -= 1
    return "\n".join(
        _BETWEEN.join(
            cell.rjust(width) if column.numeric else cell.ljust(width)
            for cell, width, column in zip(line, widths, table.columns, strict=True)
        ).rstrip()
        for row in rows
        for line in zip_longest(*map(textwrap.wrap, row, widths), fillvalue="")
    )


def underlined(text: str, mark: str) -> str:
    return f"{wrapped(text)}\n{mark * min(len(text), _WIDTH)}"


def _block_text(block: Block) -> str:
    if isinstance(block, Table):
        return "\n\n".join(map(table_text, block.within(_WIDTH, len(_BETWEEN))))
    if isinstance(block, Points):
        return "\n".join(wrapped(f"{mark} {text}", len(mark) + 1) for mark, text in block.marked())
    assert isinstance(block, Paragraph | Subheading)
    return wrapped(block.text + ":" * isinstance(block, Subheading))
