"""The report as a Word document, with Word's own headings, tables and page numbers."""

import datetime
import re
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
from whitsim.drawing.images import as_png
from whitsim.files.report.blocks import (
    ACCENT,
    INK,
    MUTED,
    NOTICE_FILL,
    RULE,
    Block,
    Map,
    Paragraph,
    Points,
    Report,
    Row,
    Subheading,
    Table,
)
from whitsim.files.report.paper import FOOTER_MM, PIXELS_PER_MM, Paper
from whitsim.files.report.pictures import DOTS_PER_PIXEL, chart_image, map_image
from whitsim.presentation.plots import ChartRow
from whitsim.version import __version__

# Each style's size in points, boldness, colour, and space before and after.
_STYLES = {
    "Normal": (10, False, INK, 4, 0),
    "Title": (20, True, ACCENT, 0, 0),
    "Subtitle": (9, False, MUTED, 2, 6),
    "Heading 1": (13, True, ACCENT, 14, 2),
    "Heading 2": (10, True, ACCENT, 9, 2),
    "List Bullet": (10, False, INK, 3, 0),
    "List Number": (10, False, INK, 3, 0),
    "Footer": (7, False, MUTED, 0, 0),
    "Notice": (10, False, INK, 6, 0),
    "Lead": (9, False, MUTED, 2, 5),
    "Table Note": (9, False, MUTED, 4, 0),
    "Table Gap": (4, False, MUTED, 0, 0),
    "Picture": (10, False, INK, 8, 0),
    "Table Heading": (9, True, "#FFFFFF", 2, 2),
    "Table Text": (9, False, INK, 1.5, 1.5),
    "Table Total": (9, True, INK, 2, 1.5),
}
_PARAGRAPH_STYLES = {"body": "Normal", "notice": "Notice", "lead": "Lead", "note": "Table Note"}
_CELL_PADDING = Pt(5.4)


def word_document(report: Report, paper: Paper) -> bytes:
    document = docx.Document()
    _set_styles(document)
    _set_page(document.sections[0], paper, report.footer)
    properties = document.core_properties
    properties.title, properties.author = _legal(report.title)[:255], f"WhitSim {__version__}"
    properties.comments = ""
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
    document.add_paragraph(_legal(report.title), "Title")
    document.add_paragraph(report.subtitle, "Subtitle")
    for notice in report.notices:
        _add_block(document, notice, paper)
    for section in report.sections:
        if section.heading:
            document.add_heading(_legal(section.heading), 1)
        for block, following in zip_longest(section.blocks, section.blocks[1:]):
            _add_block(document, block, paper, following)
    content = BytesIO()
    document.save(content)
    return content.getvalue()


def _legal(text: str) -> str:
    """Without the control characters that pasted text can bring, and XML cannot hold."""
    return re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def _element(tag: str, *children: Any, **attributes: object) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    made.extend(children)
    return made


def _shading(colour: str) -> Any:
    return _element("shd", val="clear", color="auto", fill=colour[1:])


def _set_styles(document: Any) -> None:
    styles = document.styles
    for name, (points, bold, colour, before, after) in _STYLES.items():
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        # The template's own fonts, borders and tabs would otherwise win.
        for unwanted in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:contextualSpacing"):
            unwanted.getparent().remove(unwanted)
        if name == "Notice":
            edges = [
                _element(side, val="single", sz=4, space=4, color=NOTICE_FILL[1:])
                for side in ("top", "left", "bottom", "right")
            ]
            style.element.get_or_add_pPr().extend([_element("pBdr", *edges), _shading(NOTICE_FILL)])
        style.font.name, style.font.size, style.font.bold = "Arial", Pt(points), bold
        style.font.color.rgb = RGBColor.from_string(colour[1:])
        look = style.paragraph_format
        look.space_before, look.space_after, look.line_spacing, look.widow_control = Pt(before), Pt(after), 1.0, True
    styles["Lead"].paragraph_format.keep_with_next = True
    styles["Table Note"].paragraph_format.keep_together = True
    notice = styles["Notice"].paragraph_format
    notice.left_indent = notice.right_indent = Pt(4.5)  # Its border is drawn outside its text.
    styles["Picture"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER


def _set_page(section: Any, paper: Paper, footer: str) -> None:
    section.orientation = WD_ORIENT.LANDSCAPE if paper.landscape else WD_ORIENT.PORTRAIT
    section.page_width, section.page_height = Mm(paper.width), Mm(paper.height)
    section.left_margin, section.right_margin, section.top_margin = Mm(paper.left), Mm(paper.right), Mm(paper.top)
    section.bottom_margin, section.footer_distance = Mm(paper.bottom + FOOTER_MM), Mm(paper.bottom)
    section.header_distance = Mm(paper.top / 2)
    section.footer.paragraphs[0].text = _legal(footer)
    count = section.footer.add_paragraph(style="Footer")
    count.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    for words, field in (("Page ", "PAGE"), (" of ", "NUMPAGES")):
        count.add_run(words)
        code = _element("instrText")
        code.text = field
        for part in (_element("fldChar", fldCharType="begin"), code, _element("fldChar", fldCharType="end")):
            count.add_run().element.append(part)


def _add_block(document: Any, block: Block, paper: Paper, following: Block | None = None) -> None:
    if isinstance(block, Subheading):
        document.add_heading(_legal(block.text), 2)
    elif isinstance(block, Paragraph):
        look = document.add_paragraph(_legal(block.text), _PARAGRAPH_STYLES[block.kind]).paragraph_format
        if isinstance(following, Table):
            # A table has no space of its own above it.
            look.space_after, look.keep_with_next = Pt(5), True
        elif isinstance(following, Paragraph) and following.kind == "notice":
            look.keep_with_next = True
    elif isinstance(block, Points):
        _add_points(document, block)
    elif isinstance(block, Table):
        for index, part in enumerate(block.within_mm(paper.text_width)):
            if index:
                # Word joins tables that touch.
                document.add_paragraph(style="Table Gap")
            _add_table(document, part, paper)
    else:
        _add_picture(document, block, paper)


def _add_points(document: Any, points: Points) -> None:
    style = document.styles["List Number" if points.numbered else "List Bullet"]
    # A list of its own, or Word would number one strategy's rules on from another's.
    lists = document.part.numbering_part.element
    own = lists.add_num(lists.num_having_numId(style.element.pPr.numPr.numId.val).abstractNumId.val)
    own.add_lvlOverride(0).add_startOverride(1)
    for index, text in enumerate(points.texts):
        look = document.add_paragraph(_legal(text), style).paragraph_format
        look.keep_with_next = index == 0 and len(points.texts) > 1
        numbering = look.element.pPr.get_or_add_numPr()
        numbering.get_or_add_ilvl().val, numbering.get_or_add_numId().val = 0, own.numId


def _add_picture(document: Any, block: ChartRow | Map, paper: Paper) -> None:
    if isinstance(block, Map):
        image, description = map_image(block, paper), f"Map: {block.shading.label}"
    else:
        image, description = chart_image(block, paper), f"Plots: {'; '.join(plot.title for plot in block.plots)}"
    if isinstance(block, Map) and (above := document.paragraphs[-1]).style.name == "Heading 2":
        # In its heading's paragraph, since LibreOffice can leave a heading behind, under the map before.
        above.paragraph_format.keep_with_next = False
        run = above.add_run("\n")
    else:
        run = document.add_paragraph(style="Picture").add_run()
    run.add_picture(BytesIO(as_png(image)), Mm(image.width() / DOTS_PER_PIXEL / PIXELS_PER_MM))
    run.element.xpath(".//wp:docPr")[0].set("descr", _legal(description))
    # Unless told not to, LibreOffice pads a picture, and so pushes it into the right margin.
    run.element.xpath(".//wp:inline")[0].attrib.update({f"dist{side}": "0" for side in "TBLR"})


def _add_table(document: Any, table: Table, paper: Paper) -> None:
    made = document.add_table(0, len(table.columns))
    made.autofit = False
    # Or its edge would hang in the margin by a cell's padding.
    made._tbl.tblPr.find(qn("w:tblLayout")).addprevious(_element("tblInd", w=_CELL_PADDING.twips, type="dxa"))
    for column, each in zip(made.columns, table.columns, strict=True):
        column.width = Mm(each.share * paper.text_width)
    # Naming a style by its id spares python-docx a search of all the styles for each cell.
    ids = {name: document.styles[name].style_id for name in ("Table Heading", "Table Total", "Table Text")}
    header = Row([column.heading for column in table.columns])
    for index, row in enumerate([header, *table.rows], -1):
        cells = made.add_row().cells
        properties = cells[0]._tc.getparent().get_or_add_trPr()
        properties.extend([_element("cantSplit"), *([_element("tblHeader")] if row is header else [])])
        style = "Table Heading" if row is header else "Table Total" if row.kind == "total" else "Table Text"
        ruled = index == len(table.rows) - 1 or table.rows[index + 1].kind != "part"
        for cell, column, text in zip(cells, table.columns, row.cells, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph.add_run(_legal(text))
            look = paragraph.paragraph_format
            look.element.style = ids[style]
            look.keep_with_next = row is header or table.stays_with_next(index)
            look.alignment = WD_ALIGN_PARAGRAPH.RIGHT if column.numeric else None
            if row is header:
                cell._tc.get_or_add_tcPr().append(_shading(ACCENT))
            elif ruled:
                line = _element("bottom", val="single", sz=4, color=RULE[1:])
                cell._tc.get_or_add_tcPr().append(_element("tcBorders", line))
        for cell, shade in zip(cells, row.shades, strict=False):
            if fill := shade_colour(shade):
                cell._tc.get_or_add_tcPr().append(_shading(fill))
        if row.kind == "part":
            cells[0].paragraphs[0].paragraph_format.left_indent = Mm(4)
