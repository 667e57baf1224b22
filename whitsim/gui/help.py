"""The Help menu's windows: the browser of the manual, the fishery's assumptions and sources, and About."""

from collections.abc import Iterable, Iterator
from html import escape

from PySide6.QtCore import QRegularExpression, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QFontDatabase,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QMessageBox,
    QTextBrowser,
    QTextEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from whitsim.evaluation.assumptions import NO_PROVENANCE, model_assumptions, settings_in_words, sources_in_words
from whitsim.evaluation.summary.diagnostics import fishery_cautions
from whitsim.files import manual
from whitsim.files.manual import Topic
from whitsim.files.shipped import shipped
from whitsim.gui.dialogs import message_box
from whitsim.model.fishery import Fishery
from whitsim.version import __version__

_TOPIC = Qt.ItemDataRole.UserRole

_MARGIN = 14


def browser_of(window: QWidget) -> "HelpBrowser":
    """Return the window's one help browser, which is made when it is first wanted."""
    return window.findChild(HelpBrowser) or HelpBrowser(window)


class HelpBrowser(QDialog):
    """The list of topics beside one page. It is not modal, so that it can be read while the window is used."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("WhitSim Help")
        self.query = QLineEdit(placeholderText="Search the topics", clearButtonEnabled=True)
        self.topics = QTreeWidget()
        self.topics.setHeaderHidden(True)
        self.topics.setAccessibleName("Topics")
        self.topics.setFixedWidth(290)
        self.topics.setIndentation(14)
        self.text = ManualView()
        side = QVBoxLayout()
        side.addWidget(self.query)
        side.addWidget(self.topics)
        layout = QHBoxLayout(self)
        layout.addLayout(side)
        layout.addWidget(self.text, 1)
        self.query.textChanged.connect(self._list_topics)
        self.topics.currentItemChanged.connect(self._show_topic)
        self.text.anchorClicked.connect(self._follow_link)
        self._list_topics()
        self.resize(1180, 680)

    def show_getting_started(self) -> None:
        self.query.clear()
        self._come_forward()
        self._show_page(manual.GETTING_STARTED)

    def show_contents(self) -> None:
        self.query.clear()
        self._come_forward()
        lines = ["# Contents"]
        for part, names in manual.PARTS.items():
            lines.append(f"## {part}")
            for name in names:
                topics = manual.pages()[name].topics
                title, *links = (f"[{each.heading}]({name}#{manual.anchor_of(each.heading)})" for each in topics)
                lines += [f"### {title}", " · ".join(links)]
        self.text.set_page("", "\n\n".join(lines))

    def show_search(self) -> None:
        if self.text.document().isEmpty():
            self.show_contents()
        self._come_forward()
        self.query.setFocus()
        self.query.selectAll()

    def _come_forward(self) -> None:
        self.show()
        self.activateWindow()

    def _list_topics(self) -> None:
        self.topics.clear()
        query = self.query.text().strip()
        self.topics.setRootIsDecorated(not query)
        if query:
            self._list_matches(query)
        else:
            self._list_contents()
        self.text.highlight(query)

    def _list_contents(self) -> None:
        for part, names in manual.PARTS.items():
            part_item = QTreeWidgetItem(self.topics, [part])
            font = part_item.font(0)
            font.setBold(True)
            part_item.setFont(0, font)
            for name in names:
                opening, *others = manual.pages()[name].topics
                page_item = _topic_item(part_item, opening.heading, opening)
                for topic in others:
                    _topic_item(page_item, topic.heading, topic)
            part_item.setExpanded(True)

    def _list_matches(self, query: str) -> None:
        items = []
        for topic in manual.search(query):
            title = manual.pages()[topic.page].title
            text = title if topic.heading == title else f"{topic.heading}\n    in {title}"
            items.append(_topic_item(self.topics, text, topic))
        if items:
            self.topics.setCurrentItem(items[0])
        else:
            QTreeWidgetItem(self.topics, ["No topic has all these words."]).setDisabled(True)

    def _show_topic(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and (topic := item.data(0, _TOPIC)):
            self._show_page(topic.page, manual.anchor_of(topic.heading))
            self.text.scroll_to_highlight()

    def _follow_link(self, link: QUrl) -> None:
        page = manual.link_target(self.text.page, link.path())
        if page in manual.pages():
            self._show_page(page, link.fragment())

    def _show_page(self, page: str, anchor: str = "") -> None:
        if page != self.text.page:
            self.text.set_page(page, manual.pages()[page].markdown)
        self.text.scroll_to_heading(anchor)
        self.text.highlight(self.query.text())


def _topic_item(parent: QTreeWidget | QTreeWidgetItem, text: str, topic: Topic) -> QTreeWidgetItem:
    item = QTreeWidgetItem(parent, [text])
    item.setData(0, _TOPIC, topic)
    return item


class ManualView(QTextBrowser):
    """One page of Markdown, with the spacing, table borders and fitted pictures that Qt does not give it."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.page = ""
        self._pictures: list[tuple[QTextCursor, QImage]] = []
        # A scroll bar that came and went would change the pictures' width, and so the need for itself.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)

    def set_page(self, page: str, markdown: str) -> None:
        """Show this text. Its links and pictures are relative to `page`, which is a path within the manual."""
        self.page, self._pictures = page, []
        self.setMarkdown(markdown)
        self.document().setDocumentMargin(_MARGIN)
        for block in self._blocks():
            if block.blockFormat().headingLevel() and block.blockNumber():
                _space_heading(block)
            elif block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeLanguage):
                _set_as_code(block)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _draw_borders(frame)
        self._load_pictures()
        self._fit_pictures()

    def scroll_to_heading(self, anchor: str) -> None:
        """Put the heading with this anchor at the top, or go to the top of the page if there is none."""
        top = 0.0
        for block in self._blocks():
            if block.blockFormat().headingLevel() and manual.anchor_of(block.text()) == anchor:
                top = self.document().documentLayout().blockBoundingRect(block).top()
                break
        self.verticalScrollBar().setValue(round(top) - _MARGIN)

    def highlight(self, query: str) -> None:
        """Mark the query's words wherever the search would find them. The shortest would only clutter the page."""
        marks = []
        for word in query.split():
            if len(word) <= 2:
                continue
            pattern = QRegularExpression(manual.word_pattern(word))
            cursor = QTextCursor(self.document())
            while not (cursor := self.document().find(pattern, cursor)).isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(QColor(230, 159, 0, 110))
                marks.append(mark)
        self.setExtraSelections(marks)

    def scroll_to_highlight(self) -> None:
        """Scroll on to the next marked word if it is below what is in sight, as it can be in a long topic."""
        boxes = [self.cursorRect(mark.cursor) for mark in self.extraSelections()]
        first = min((box.bottom() for box in boxes if box.top() >= 0), default=0)
        height = self.viewport().height()
        if first > height:
            bar = self.verticalScrollBar()
            bar.setValue(bar.value() + first - height // 2)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_pictures()

    def _blocks(self) -> Iterator[QTextBlock]:
        return map(self.document().findBlockByNumber, range(self.document().blockCount()))

    def _load_pictures(self) -> None:
        """Read each picture's file. Qt keeps a picture in the text as an object replacement character."""
        cursor = QTextCursor(self.document())
        while not (cursor := self.document().find("\N{OBJECT REPLACEMENT CHARACTER}", cursor)).isNull():
            path = manual.link_target(self.page, cursor.charFormat().toImageFormat().name())
            self._pictures.append((cursor, QImage(shipped("docs") / path)))

    def _fit_pictures(self) -> None:
        """Shrink each picture to the page's width. Qt's own scaling would leave the text in it ragged."""
        room = self.viewport().width() - 2 * _MARGIN - 2
        for cursor, picture in self._pictures:
            if picture.isNull():
                continue
            width = min(picture.width(), room)
            pixels = round(width * self.devicePixelRatioF())
            scaled = picture.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
            style = cursor.charFormat().toImageFormat()
            self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(style.name()), scaled)
            style.setWidth(width)
            style.setHeight(scaled.height() / self.devicePixelRatioF())
            cursor.setCharFormat(style)


def _space_heading(block: QTextBlock) -> None:
    spacing = QTextBlockFormat()
    spacing.setTopMargin(16)
    spacing.setBottomMargin(4)
    QTextCursor(block).mergeBlockFormat(spacing)


def _set_as_code(block: QTextBlock) -> None:
    """Shade a line of an example or an equation, and let it wrap so that it never widens the page."""
    shading = QTextBlockFormat()
    shading.setBackground(QColor(128, 128, 128, 30))
    shading.setNonBreakableLines(False)
    font = QTextCharFormat()
    font.setFontFamilies([QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()])
    cursor = QTextCursor(block)
    cursor.mergeBlockFormat(shading)
    cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
    cursor.mergeCharFormat(font)


def _draw_borders(table: QTextTable) -> None:
    style = table.format()
    style.setBorderCollapse(True)
    style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    style.setBorder(1)
    style.setBorderBrush(QColor("#999999"))
    style.setCellPadding(4)
    style.setBottomMargin(10)
    table.setFormat(style)


def show_about(parent: QWidget) -> None:
    """Show the version, the model's origin and the licences."""
    text = (
        f"WhitSim {__version__}\n\nTests quotas, effort cuts, closures and size limits on a spatial fishery. "
        "It rebuilds the King George whiting model that Fowler and McGarvey published for South Australia in 2000."
        "\n\nFree software under the MIT licence. The coastline is from GSHHG, by Wessel and Smith, under the "
        "GNU Lesser General Public License."
    )
    message_box(parent, QMessageBox.Icon.NoIcon, text).open()


class AssumptionsDialog(QDialog):
    """What the model assumes for this fishery, and where each of its inputs came from."""

    def __init__(self, parent: QWidget, fishery: Fishery) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Assumptions and Sources")
        self.text = QTextBrowser()
        self.text.document().setDocumentMargin(12)
        self.text.setHtml(_assumptions(fishery))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.text)
        layout.addWidget(buttons)
        self.resize(900, 620)


def _assumptions(fishery: Fishery) -> str:
    sources = sources_in_words(fishery)
    points = "".join(f"<li>{escape(point)}</li>" for point in (*model_assumptions(fishery), *fishery_cautions(fishery)))
    return (
        f"<h2>{escape(fishery.name)}</h2><p><i>{escape(fishery.settings.notice)}</i></p>"
        f"<h3>The model</h3><ul>{points}</ul><h3>Where the inputs came from</h3>"
        f"{'' if fishery.inputs.provenance else NO_PROVENANCE}"
        f"{_table(sources, ('Input', 'Status', 'Source')) if sources else ''}"
        f"<h3>Settings</h3>{_table(settings_in_words(fishery))}"
    )


def _table(rows: Iterable[Iterable[str]], header: Iterable[str] = ()) -> str:
    head = "".join(f'<th align="left">{cell}</th>' for cell in header)
    body = "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in rows)
    style = 'border="1" cellpadding="4" width="100%" style="border-collapse:collapse; border-color:#999999"'
    return f"<table {style}>{f'<tr>{head}</tr>' if head else ''}{body}</table>"
