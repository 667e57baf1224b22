"""A report as a Word document, with Word's own headings, lists, tables and page numbers, so that it can be edited."""

import datetime
from collections.abc import Sequence
from io import BytesIO
from itertools import zip_longest
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from whitsim.drawing.colours import shade_colour
from whitsim.files.report.blocks import ItemList, Paragraph, Report, is_paragraph, printable
from whitsim.files.report.paper import (
    ACCENT,
    BULLET_ITEM,
    FOOTER,
    FOOTER_MM,
    NOTICE_FILL,
    NUMBERED_ITEM,
    PARAGRAPH_STYLES,
    PICTURE,
    PIXELS_PER_MM,
    RULE,
    TABLE_HEADING,
    TABLE_TEXT,
    TABLE_TOTAL,
    Paper,
    TextStyle,
)
from whitsim.files.report.pictures import DrawnBlock, PagePicture, drawn_blocks
from whitsim.files.report.table_layout import TablePart, parts_on_paper
from whitsim.presentation.tables import Table, TableCell
from whitsim.version import __version__

_TABLE_GAP = TextStyle("Table Gap", 4)
_TABLE_STYLES = TABLE_HEADING, TABLE_TEXT, TABLE_TOTAL
_STYLES = *PARAGRAPH_STYLES.values(), *_TABLE_STYLES, _TABLE_GAP, BULLET_ITEM, NUMBERED_ITEM, PICTURE, FOOTER
_CELL_PADDING = Pt(5.4)
_MOST_ROWS_UNBROKEN = 14
_LONGEST_TITLE = 255


def word_document(report: Report, paper: Paper) -> bytes:
    document = docx.Document()
    _set_styles(document)
    _set_page(document.sections[0], paper, report.footer)
    properties = document.core_properties
    properties.title, properties.author = printable(report.title)[:_LONGEST_TITLE], f"WhitSim {__version__}"
    properties.comments = ""
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
    blocks = drawn_blocks(report, paper)
    for block, following in zip_longest(blocks, blocks[1:]):
        match block:
            case Paragraph():
                _add_paragraph(document, block, following)
            case ItemList():
                _add_list(document, block)
            case Table():
                _add_table(document, block, paper)
            case PagePicture():
                _add_picture(document, block)
    content = BytesIO()
    document.save(content)
    return content.getvalue()


def _element(tag: str, *children: Any, **attributes: object) -> Any:
    """Make an element of Word's XML, for what python-docx has no method for."""
    made = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    made.extend(children)
    return made


def _shading(colour: str) -> Any:
    return _element("shd", val="clear", color="auto", fill=colour[1:])


def _set_styles(document: Any) -> None:
    styles = document.styles
    for wanted in _STYLES:
        style = styles[wanted.name] if wanted.name in styles else styles.add_style(wanted.name, WD_STYLE_TYPE.PARAGRAPH)
        # The template's own fonts, borders and tabs would otherwise win.
        for unwanted in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:contextualSpacing"):
            unwanted.getparent().remove(unwanted)
        if wanted is PARAGRAPH_STYLES["notice"]:
            _tint(style)
        style.font.name, style.font.size, style.font.bold = "Arial", Pt(wanted.size), wanted.bold
        style.font.color.rgb = RGBColor.from_string(wanted.colour[1:])
        look = style.paragraph_format
        look.space_before, look.space_after = Pt(wanted.space_before), Pt(wanted.space_after)
        look.line_spacing, look.widow_control, look.keep_with_next = 1.0, True, wanted.keep_with_next
    styles[PARAGRAPH_STYLES["note"].name].paragraph_format.keep_together = True
    styles[PICTURE.name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER


def _tint(style: Any) -> None:
    """Give a style a tinted ground, with a border of the same colour as padding."""
    sides = ("top", "left", "bottom", "right")
    edges = [_element(side, val="single", sz=4, space=4, color=NOTICE_FILL[1:]) for side in sides]
    style.element.get_or_add_pPr().extend([_element("pBdr", *edges), _shading(NOTICE_FILL)])
    # The border is drawn outside the text, and would otherwise hang in the margins.
    style.paragraph_format.left_indent = style.paragraph_format.right_indent = Pt(4.5)


def _set_page(section: Any, paper: Paper, footer: str) -> None:
    section.orientation = WD_ORIENT.LANDSCAPE if paper.landscape else WD_ORIENT.PORTRAIT
    section.page_width, section.page_height = Mm(paper.width), Mm(paper.height)
    section.left_margin, section.right_margin, section.top_margin = Mm(paper.left), Mm(paper.right), Mm(paper.top)
    section.bottom_margin, section.footer_distance = Mm(paper.bottom + FOOTER_MM), Mm(paper.bottom)
    section.header_distance = Mm(paper.top / 2)
    section.footer.paragraphs[0].text = printable(footer)
    page_number = section.footer.add_paragraph(style=FOOTER.name)
    page_number.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    for words, field in (("Page ", "PAGE"), (" of ", "NUMPAGES")):
        page_number.add_run(words)
        code = _element("instrText")
        code.text = field
        for part in (_element("fldChar", fldCharType="begin"), code, _element("fldChar", fldCharType="end")):
            page_number.add_run().element.append(part)


def _add_paragraph(document: Any, paragraph: Paragraph, following: DrawnBlock | None) -> None:
    look = document.add_paragraph(printable(paragraph.text), PARAGRAPH_STYLES[paragraph.kind].name).paragraph_format
    if isinstance(following, Table) and paragraph.kind != "subheading":
        # A table has no space of its own above it.
        look.space_after, look.keep_with_next = Pt(5), True
    elif is_paragraph(following, "notice"):
        look.keep_with_next = True


def _add_list(document: Any, listing: ItemList) -> None:
    style = document.styles[NUMBERED_ITEM.name if listing.numbered else BULLET_ITEM.name]
    # Each list gets its own numbering, or Word would number one strategy's rules on from another's.
    lists = document.part.numbering_part.element
    own = lists.add_num(lists.num_having_numId(style.element.pPr.numPr.numId.val).abstractNumId.val)
    own.add_lvlOverride(0).add_startOverride(1)
    for index, item in enumerate(listing.items):
        look = document.add_paragraph(printable(item), style).paragraph_format
        look.keep_with_next = index == 0 and len(listing.items) > 1
        numbering = look.element.pPr.get_or_add_numPr()
        numbering.get_or_add_ilvl().val, numbering.get_or_add_numId().val = 0, own.numId


def _add_picture(document: Any, picture: PagePicture) -> None:
    above = document.paragraphs[-1]
    if picture.is_map and above.style.name == PARAGRAPH_STYLES["subheading"].name:
        # A map goes in its heading's paragraph, since LibreOffice can leave the heading behind, under the map before.
        above.paragraph_format.keep_with_next = False
        run = above.add_run("\n")
    else:
        run = document.add_paragraph(style=PICTURE.name).add_run()
    run.add_picture(BytesIO(picture.png), Mm(picture.width / PIXELS_PER_MM))
    run.element.xpath(".//wp:docPr")[0].set("descr", printable(picture.description))
    # Unless told not to, LibreOffice pads a picture, and so pushes it into the right margin.
    run.element.xpath(".//wp:inline")[0].attrib.update({f"dist{side}": "0" for side in "TBLR"})


def _add_table(document: Any, table: Table, paper: Paper) -> None:
    for index, part in enumerate(parts_on_paper(table, paper)):
        if index:
            # Word joins tables that touch.
            document.add_paragraph(style=_TABLE_GAP.name)
        _add_table_part(document, part, paper)


def _add_table_part(document: Any, part: TablePart, paper: Paper) -> None:
    table = document.add_table(0, len(part.headings))
    table.autofit = False
    # Without this indent, the table's edge would hang in the margin by a cell's padding.
    table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(_element("tblInd", w=_CELL_PADDING.twips, type="dxa"))
    for column, width in zip(table.columns, part.widths_mm(paper), strict=True):
        column.width = Mm(width)
    # Naming a style by its id spares python-docx a search of all the styles for each cell.
    heading_id, text_id, total_id = (document.styles[style.name].style_id for style in _TABLE_STYLES)

    for properties in _add_row(table, part.headings, heading_id, keep_with_next=True, is_header=True):
        properties.append(_shading(ACCENT))
    for index, cells in enumerate(part.rows):
        style_id = total_id if cells[0].row_kind == "total" else text_id
        added = _add_row(table, cells, style_id, _keeps_with_next(part, index))
        for cell, properties in zip(cells, added, strict=True):
            if cell.ruled:
                properties.append(_element("tcBorders", _element("bottom", val="single", sz=4, color=RULE[1:])))
            if fill := shade_colour(cell.shade):
                properties.append(_shading(fill))


def _add_row(
    table: Any, cells: Sequence[TableCell], style_id: str, keep_with_next: bool, is_header: bool = False
) -> list[Any]:
    """Add a row that no page may split, and return the XML properties of each of its cells."""
    row = table.add_row()
    row._tr.get_or_add_trPr().append(_element("cantSplit"))
    if is_header:
        row._tr.trPr.append(_element("tblHeader"))
    targets = row.cells
    for target, cell in zip(targets, cells, strict=True):
        paragraph = target.paragraphs[0]
        paragraph.add_run(printable(cell.text))
        look = paragraph.paragraph_format
        look.element.style, look.keep_with_next = style_id, keep_with_next
        look.alignment = WD_ALIGN_PARAGRAPH.RIGHT if cell.align == "right" else None
    if cells[0].row_kind == "part":
        targets[0].paragraphs[0].paragraph_format.left_indent = Mm(4)
    return [target._tc.get_or_add_tcPr() for target in targets]


def _keeps_with_next(part: TablePart, row: int) -> bool:
    """Keep a page from ending inside a short table, among a total's parts, or one row from either end."""
    last = len(part.rows) - 1
    return row < last and (
        last < _MOST_ROWS_UNBROKEN or row in (0, last - 1) or part.rows[row + 1][0].row_kind == "part"
    )
