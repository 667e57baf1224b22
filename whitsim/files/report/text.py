"""A report as plain text, which is also what the commands print. It has no colours or boxes, so it can be piped."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from whitsim.files.report.blocks import Block, ItemList, Map, Paragraph, Report, is_paragraph
from whitsim.files.report.table_layout import TablePart, split_to_fit
from whitsim.presentation.tables import Table

_WIDTH, _GAP, _INDENT = 100, "   ", "  "


def report_text(report: Report) -> str:
    worded = replace(report, sections=[section for section in report.sections if section.in_text])
    return blocks_text(worded.blocks())


def blocks_text(blocks: Sequence[Block]) -> str:
    """Write blocks as text, leaving out the pictures and any subheading that has only a map under it."""
    texts = []
    for block, following in zip_longest(blocks, blocks[1:]):
        if is_paragraph(block, "subheading") and isinstance(following, Map):
            continue
        match block:
            case Paragraph():
                texts.append(_paragraph_text(block))
            case ItemList():
                texts.append("\n".join(wrapped(f"{mark} {item}", len(mark) + 1) for mark, item in block.marked()))
            case Table():
                texts.append(table_text(block))
    return "\n\n".join(texts)


def wrapped(text: str, indent: int = 0) -> str:
    """Break text into lines, indenting all but the first."""
    return textwrap.fill(text, _WIDTH, subsequent_indent=" " * indent)


def table_text(table: Table) -> str:
    return "\n\n".join(_part_text(part) for part in split_to_fit(table, _WIDTH, len(_GAP)))


def _paragraph_text(paragraph: Paragraph) -> str:
    text, length = wrapped(paragraph.text), min(len(paragraph.text), _WIDTH)
    match paragraph.kind:
        case "title":
            return f"{text}\n{'=' * length}"
        case "heading":
            return f"\n{text}\n{'-' * length}"
        case "subheading":
            return wrapped(f"{paragraph.text}:")
    return text


def _part_text(part: TablePart) -> str:
    rows = [[cell.text for cell in row] for row in (part.headings, *part.rows)]
    for texts, cells in zip(rows[1:], part.rows, strict=True):
        if cells[0].row_kind == "part":
            texts[0] = _INDENT + texts[0]
    widths = _column_widths(rows, [width.least for width in part.widths])
    pads = [str.ljust if heading.align == "left" else str.rjust for heading in part.headings]
    lines = []
    for row in rows:
        for line in zip_longest(*map(textwrap.wrap, row, widths), fillvalue=""):
            lines.append(_GAP.join(pad(text, width) for pad, text, width in zip(pads, line, widths, strict=True)))
    return "\n".join(line.rstrip() for line in lines)


def _column_widths(rows: list[list[str]], least: list[int]) -> list[int]:
    """Make each column as wide as its contents, and then narrow the widest that can wrap until they all fit."""
    widths = [max(1, *map(len, texts)) for texts in zip(*rows, strict=True)]
    while sum(widths) + len(_GAP) * (len(widths) - 1) > _WIDTH:
        can_wrap = [index for index, width in enumerate(widths) if width > least[index]]
        if not can_wrap:
            break
        widths[max(can_wrap, key=lambda index: widths[index])] -= 1
    return widths
