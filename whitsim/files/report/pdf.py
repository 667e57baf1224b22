"""A report on pages, for a PDF file or a printer. Sizes are in pixels, at 96 to the inch.

Qt's `QTextDocument` sets the text and tables, breaks the pages and repeats a table's headings. Text goes in through a
cursor and never as HTML, so nothing that a user typed can be taken for markup. No widget is used, so any thread may
make a `ReportPages`, so long as that thread alone uses it.
"""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextImageFormat,
    QTextLength,
    QTextOption,
    QTextTable,
    QTextTableCell,
    QTextTableCellFormat,
    QTextTableFormat,
)

from whitsim.drawing.colours import shade_colour
from whitsim.errors import InputError
from whitsim.files.report.blocks import ItemList, Paragraph, Report, printable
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
from whitsim.files.report.pictures import DOTS_PER_PIXEL, DrawnBlock, PagePicture, drawn_blocks
from whitsim.files.report.table_layout import TablePart, parts_on_paper
from whitsim.presentation.tables import Table, TableCell
from whitsim.version import __version__

_FONT_FAMILIES = ("Arial", "Liberation Sans", "Helvetica", "DejaVu Sans")
_PIXELS_PER_POINT = 96 / 72
_EXTRA_LINE_SPACING = 2
_SPACE_ABOVE_TABLE, _CELL_PADDING, _PART_INDENT, _LIST_INDENT, _RULE_WIDTH = 7, 6, 14, 20, 0.7
_FOOTER_GAP, _PAGE_NUMBER_WIDTH = 8, 90
_TALLEST_UNBROKEN = 0.4
"""A paragraph or table that is no taller than this share of a page is never broken."""
_LEAST_BEFORE_BREAK = 130
"""A taller one starts on a page only if this much of it fits, which is a table's headings and a few rows."""
_TOP_OF_PAGE, _LESS_THAN_A_LINE = 30, 8

_Element = QTextBlock | QTextTable


def page_layout(paper: Paper) -> QPageLayout:
    """Describe the sheet to Qt. It has no margins, since `ReportPages` leaves its own."""
    orientation = QPageLayout.Orientation.Landscape if paper.landscape else QPageLayout.Orientation.Portrait
    return QPageLayout(QPageSize(QPageSize.PageSizeId[paper.size]), orientation, QMarginsF())


class ReportPages:
    """A report laid out on one kind of paper, ready to be painted."""

    def __init__(self, report: Report, paper: Paper) -> None:
        self._report, self._paper = report, paper
        builder = _DocumentBuilder(paper)
        for block in drawn_blocks(report, paper):
            builder.add(block)
        self.document, self._pictures = builder.document, builder.pictures
        self.count = self.document.pageCount()

    def as_pdf(self, numbers: Sequence[int] | None = None, sheet: QPageSize | None = None) -> bytes:
        """Make the PDF in memory, since Qt does not say when a write to a file fails."""
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setTitle(self._report.title)
        writer.setCreator(f"WhitSim {__version__}")
        writer.setPageLayout(page_layout(self._paper))
        if sheet is not None:
            writer.setPageSize(sheet)
        self.paint(writer, numbers)
        return bytes(buffer.data().data())

    def paint(
        self, device: QPagedPaintDevice, numbers: Sequence[int] | None = None, dots_per_pixel: float = DOTS_PER_PIXEL
    ) -> None:
        """Paint the pages of these numbers, which count from 1, or else all. Each is scaled to the device's sheet.

        A screen asks for fewer `dots_per_pixel` in the pictures than paper does.
        """
        self._load_pictures(dots_per_pixel)
        paper, painter = self._paper, QPainter()
        if not painter.begin(device):
            raise InputError("the printer cannot be started; check that it is connected, or generate a PDF report")
        try:
            # Shapes are not antialiased, which would leave hairlines between filled cells in the preview.
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
            scale = min(device.width() / paper.width, device.height() / paper.height) / PIXELS_PER_MM
            for index, number in enumerate(numbers or range(1, self.count + 1)):
                if index and not device.newPage():
                    raise InputError("the printer stopped before the last page")
                painter.resetTransform()
                painter.scale(scale, scale)
                painter.translate(paper.left * PIXELS_PER_MM, paper.top * PIXELS_PER_MM)
                self._paint_page(painter, number)
        finally:
            painter.end()

    def _load_pictures(self, dots_per_pixel: float) -> None:
        for name, picture in self._pictures.items():
            image = QImage.fromData(picture.png)
            if dots_per_pixel < DOTS_PER_PIXEL:
                dots = round(picture.width * dots_per_pixel)
                image = image.scaledToWidth(dots, Qt.TransformationMode.SmoothTransformation)
            self.document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)

    def _paint_page(self, painter: QPainter, number: int) -> None:
        width, height = self.document.pageSize().width(), self.document.pageSize().height()
        # The document is one long column, of which each page shows a slice.
        top = (number - 1) * height
        painter.save()
        painter.translate(0, -top)
        # The slice stops just short of the next page, whose first line would otherwise be hidden in this one.
        self.document.drawContents(painter, QRectF(0, top, width, height - 0.1))
        painter.restore()

        font, box = _font(FOOTER), QRectF(0, height + _FOOTER_GAP, width, FOOTER_MM * PIXELS_PER_MM)
        painter.setFont(font)
        painter.setPen(QColor(FOOTER.colour))
        painter.drawText(box, Qt.AlignmentFlag.AlignRight, f"Page {number} of {self.count}")
        box.setWidth(width - _PAGE_NUMBER_WIDTH)
        # A long notice is cut to two lines here, since the first page has all of it.
        metrics = QFontMetricsF(font)
        footer = metrics.elidedText(printable(self._report.footer), Qt.TextElideMode.ElideRight, 1.85 * box.width())
        painter.drawText(box, Qt.TextFlag.TextWordWrap, footer)


class _DocumentBuilder:
    """Adds a report's blocks to a `QTextDocument`, one after another."""

    def __init__(self, paper: Paper) -> None:
        self.document = QTextDocument()
        self.pictures: dict[str, PagePicture] = {}
        """The pictures, by the names under which the document will look for them."""
        self._paper = paper
        # Qt counts in 64ths of a pixel, so only a whole height puts the top of every page where it is expected.
        self._width, self._height = paper.text_width * PIXELS_PER_MM, int(paper.text_height * PIXELS_PER_MM)
        self.document.setUndoRedoEnabled(False)
        self.document.setUseDesignMetrics(True)
        self.document.setDocumentMargin(0)
        self.document.setDefaultFont(_font(PARAGRAPH_STYLES["body"]))
        self.document.setPageSize(QSizeF(self._width, self._height))
        self._layout = self.document.documentLayout()
        self._cursor = QTextCursor(self.document)
        self._held: _Element | None = None
        """The first of the headings that are waiting to be kept on a page with what comes next."""

    def add(self, block: DrawnBlock) -> None:
        match block:
            case Paragraph(kind="notice"):
                self._place(partial(self._add_notice, block.text))
            case Paragraph():
                style = PARAGRAPH_STYLES[block.kind]
                self._place(partial(self._add_text, block.text, style), style.keep_with_next)
            case ItemList():
                for mark, item in block.marked():
                    self._place(partial(self._add_item, mark, item, NUMBERED_ITEM if block.numbered else BULLET_ITEM))
            case Table():
                for part in parts_on_paper(block, self._paper):
                    self._place(partial(self._add_table, part))
            case PagePicture():
                self._place(partial(self._add_picture, block))

    def _add_text(self, text: str, style: TextStyle) -> QTextBlock:
        # The empty paragraph that Qt puts after a table is not used, since its top margin would be ignored.
        if not self.document.isEmpty():
            self._cursor.insertBlock()
        _write(self._cursor, text, style, _paragraph_format(style))
        return self._cursor.block()

    def _add_item(self, mark: str, text: str, style: TextStyle) -> QTextBlock:
        """Add an item with a hanging indent, since Qt's own lists set a bullet hard against its text."""
        block = self._add_text(mark, style)
        look = block.blockFormat()
        look.setLeftMargin(_LIST_INDENT)
        look.setTextIndent(-_LIST_INDENT)
        look.setTabPositions([QTextOption.Tab(_LIST_INDENT, QTextOption.TabType.LeftTab)])
        self._cursor.setBlockFormat(look)
        self._cursor.insertText(f"\t{printable(text)}")
        return block

    def _add_picture(self, picture: PagePicture) -> QTextBlock:
        name = f"picture-{len(self.pictures)}"
        self.pictures[name] = picture
        image = QTextImageFormat()
        image.setName(name)
        image.setWidth(picture.width)
        image.setHeight(picture.height)
        block = self._add_text("", PICTURE)
        centred = QTextBlockFormat()
        centred.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self._cursor.mergeBlockFormat(centred)
        self._cursor.insertImage(image)
        return block

    def _add_notice(self, text: str) -> QTextTable:
        """Add a notice as a table of one cell, since Qt cannot pad the tint of a paragraph."""
        table = self._insert_table(1, [self._width], header_rows=0)
        style, look = PARAGRAPH_STYLES["notice"], _cell_format(NOTICE_FILL)
        look.setPadding(_CELL_PADDING + 1)
        table.cellAt(0, 0).setFormat(look)
        _write(table.cellAt(0, 0).firstCursorPosition(), text, style, _paragraph_format())
        return table

    def _add_table(self, part: TablePart) -> QTextTable:
        widths = [width * PIXELS_PER_MM for width in part.widths_mm(self._paper)]
        table = self._insert_table(len(part.rows) + 1, widths, header_rows=1)
        for column, heading in enumerate(part.headings):
            _fill_cell(table.cellAt(0, column), heading, TABLE_HEADING, _cell_format(ACCENT))
        for row, cells in enumerate(part.rows):
            for column, cell in enumerate(cells):
                look = _cell_format(shade_colour(cell.shade), cell.ruled)
                if column == 0 and cell.row_kind == "part":
                    look.setLeftPadding(_CELL_PADDING + _PART_INDENT)
                style = TABLE_TOTAL if cell.row_kind == "total" else TABLE_TEXT
                _fill_cell(table.cellAt(row + 1, column), cell, style, look)
        return table

    def _insert_table(self, rows: int, widths: list[float], header_rows: int) -> QTextTable:
        look = QTextTableFormat()
        look.setColumnWidthConstraints([QTextLength(QTextLength.Type.FixedLength, width) for width in widths])
        look.setHeaderRowCount(header_rows)
        look.setTopMargin(_SPACE_ABOVE_TABLE)
        look.setBorder(0)
        look.setBorderCollapse(True)
        look.setCellSpacing(0)
        look.setCellPadding(0)
        table = self._cursor.insertTable(rows, len(widths), look)
        self._cursor.movePosition(QTextCursor.MoveOperation.End)
        return table

    def _place(self, add_element: Callable[[], _Element], keep_with_next: bool = False) -> None:
        """Add an element, and move it to a new page with its headings if this page would end at a bad place.

        A page must not end after a heading, inside a short element, or near the start of a long one. Qt has no "keep
        with next" of its own.
        """
        # Within one edit, Qt lays the element out once, and not again for every cell and format.
        self._cursor.beginEditBlock()
        element = add_element()
        self._cursor.endEditBlock()
        first = element if self._held is None else self._held
        self._held = first if keep_with_next else None
        top, bottom = self._extent(element)
        if bottom - top > _TALLEST_UNBROKEN * self._height:
            bottom = top + _LEAST_BEFORE_BREAK
        page, distance_down = divmod(self._extent(first)[0], self._height)
        if bottom > (page + 1) * self._height and distance_down > _TOP_OF_PAGE:
            _break_page_before(first)
        if isinstance(element, QTextTable):
            self._keep_rows_whole(element)

    def _keep_rows_whole(self, table: QTextTable) -> None:
        """Move a row to the next page if its wrapped text would be broken, unless it is too tall to keep whole.

        Qt moves a row only if none of its lines fit, so the row above is padded until none do.
        """
        for row in range(2, table.rows()):
            blocks = [table.cellAt(row, column).firstCursorPosition().block() for column in range(table.columns())]
            top, bottom = self._extent(max(blocks, key=lambda block: block.layout().lineCount()))
            room = self._height - top % self._height
            if room < bottom - top <= _TALLEST_UNBROKEN * self._height:
                self._cursor.beginEditBlock()
                for column in range(table.columns()):
                    above = table.cellAt(row - 1, column)
                    look = above.format().toTableCellFormat()
                    look.setBottomPadding(look.bottomPadding() + room - _LESS_THAN_A_LINE)
                    above.setFormat(look)
                self._cursor.endEditBlock()

    def _extent(self, element: _Element) -> tuple[float, float]:
        """Find an element's top and bottom, measured from the top of the first page."""
        if isinstance(element, QTextTable):
            box = self._layout.frameBoundingRect(element)
            return box.top(), box.bottom()
        box = self._layout.blockBoundingRect(element)
        # When Qt moves a paragraph to the next page it moves the lines, and leaves the paragraph's box behind.
        top = box.top() + element.layout().lineAt(0).y()
        return top, top + box.height()


def _break_page_before(element: _Element) -> None:
    look = element.format() if isinstance(element, QTextTable) else element.blockFormat()
    look.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
    look.setTopMargin(0)
    if isinstance(element, QTextTable):
        element.setFormat(look.toTableFormat())
    else:
        QTextCursor(element).setBlockFormat(look.toBlockFormat())


def _font(style: TextStyle) -> QFont:
    font = QFont(list(_FONT_FAMILIES))
    font.setPixelSize(round(style.size * _PIXELS_PER_POINT))
    font.setBold(style.bold)
    # Without hinting, text measures the same at any resolution.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def _paragraph_format(spaced_as: TextStyle | None = None) -> QTextBlockFormat:
    look = QTextBlockFormat()
    look.setLineHeight(_EXTRA_LINE_SPACING, QTextBlockFormat.LineHeightTypes.LineDistanceHeight.value)
    if spaced_as:
        look.setTopMargin(spaced_as.space_before * _PIXELS_PER_POINT)
        look.setBottomMargin(spaced_as.space_after * _PIXELS_PER_POINT)
    return look


def _write(cursor: QTextCursor, text: str, style: TextStyle, paragraph: QTextBlockFormat) -> None:
    letters = QTextCharFormat()
    letters.setFont(_font(style))
    letters.setForeground(QColor(style.colour))
    cursor.setBlockFormat(paragraph)
    # An empty cell takes its height from this format.
    cursor.mergeBlockCharFormat(letters)
    cursor.insertText(printable(text), letters)


def _cell_format(fill: str | None, has_rule: bool = False) -> QTextTableCellFormat:
    look = QTextTableCellFormat()
    look.setLeftPadding(_CELL_PADDING)
    look.setRightPadding(_CELL_PADDING)
    if fill:
        look.setBackground(QColor(fill))
    if has_rule:
        look.setBottomBorder(_RULE_WIDTH)
        look.setBottomBorderStyle(QTextTableFormat.BorderStyle.BorderStyle_Solid)
        look.setBottomBorderBrush(QColor(RULE))
    return look


def _fill_cell(target: QTextTableCell, cell: TableCell, style: TextStyle, look: QTextTableCellFormat) -> None:
    look.setTopPadding(style.space_before * _PIXELS_PER_POINT)
    look.setBottomPadding(style.space_after * _PIXELS_PER_POINT - 1)
    target.setFormat(look)
    paragraph = _paragraph_format()
    paragraph.setAlignment(Qt.AlignmentFlag.AlignLeft if cell.align == "left" else Qt.AlignmentFlag.AlignRight)
    _write(target.firstCursorPosition(), cell.text, style, paragraph)
