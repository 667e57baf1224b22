"""The manual, with its contents and a search of its topics."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QTextBlockFormat, QTextCursor, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QTextBrowser,
    QTextEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from whitsim.files import manual
from whitsim.files.manual import Topic
from whitsim.files.shipped import shipped

_TOPIC = Qt.ItemDataRole.UserRole


def browser_of(window: QWidget) -> "HelpBrowser":
    return window.findChild(HelpBrowser) or HelpBrowser(window)


class HelpBrowser(QDialog):
    """Not modal, so that it can be read beside the window."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("WhitSim Help")
        self._page = ""
        self.query = QLineEdit(placeholderText="Search the topics", clearButtonEnabled=True)
        self.topics = QTreeWidget()
        self.topics.setHeaderHidden(True)
        self.topics.setAccessibleName("Topics")
        self.topics.setFixedWidth(290)
        self.text = QTextBrowser(openLinks=False, searchPaths=[str(shipped("docs"))])
        side = QVBoxLayout()
        side.addWidget(self.query)
        side.addWidget(self.topics)
        layout = QHBoxLayout(self)
        layout.addLayout(side)
        layout.addWidget(self.text, 1)
        self.query.textChanged.connect(self._list_topics)
        self.topics.currentItemChanged.connect(self._take_topic)
        self.text.anchorClicked.connect(self._follow)
        self._list_topics()
        self.resize(1100, 640)

    def show_getting_started(self) -> None:
        self.query.clear()
        self._come_forward()
        self._show(manual.GETTING_STARTED)

    def show_contents(self) -> None:
        self.query.clear()
        self._come_forward()
        lines = ["# Contents"]
        for page in manual.pages().values():
            links = [f"[{topic.heading}]({page.name}#{manual.anchor_of(topic.heading)})" for topic in page.topics]
            lines += [f"### {links[0]}", " · ".join(links[1:])]
        self._set_markdown("", "\n\n".join(lines))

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
        def entry(parent: QTreeWidget | QTreeWidgetItem, text: str, topic: Topic) -> QTreeWidgetItem:
            item = QTreeWidgetItem(parent, [text])
            item.setData(0, _TOPIC, topic)
            return item

        self.topics.clear()
        searching, pages = bool(self.query.text().strip()), manual.pages()
        self.topics.setRootIsDecorated(not searching)
        if not searching:
            for page in pages.values():
                top = entry(self.topics, page.title, page.topics[0])
                for topic in page.topics[1:]:
                    entry(top, topic.heading, topic)
        elif found := manual.search(self.query.text()):
            items = [
                entry(self.topics, "\n    in ".join(dict.fromkeys([each.heading, pages[each.page].title])), each)
                for each in found
            ]
            self.topics.setCurrentItem(items[0])
        else:
            QTreeWidgetItem(self.topics, ["No topic has all these words."]).setDisabled(True)
        self._mark_words()

    def _take_topic(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and (topic := item.data(0, _TOPIC)):
            self._show(topic.page, manual.anchor_of(topic.heading))
            self._reach_first_mark()

    def _reach_first_mark(self) -> None:
        """In a long topic, the words that were sought may lie below what is in sight."""
        boxes = [self.text.cursorRect(mark.cursor) for mark in self.text.extraSelections()]
        first, height = min((box.bottom() for box in boxes if box.top() >= 0), default=0), self.text.viewport().height()
        if first > height:
            bar = self.text.verticalScrollBar()
            bar.setValue(bar.value() + first - height // 2)

    def _follow(self, link: QUrl) -> None:
        if (page := link.path() or self._page) in manual.pages():
            self._show(page, link.fragment())

    def _show(self, page: str, anchor: str = "") -> None:
        if page != self._page:
            self._set_markdown(page, manual.pages()[page].markdown)
        document = self.text.document()
        blocks = map(document.findBlockByNumber, range(document.blockCount()))
        heading = next(
            (each for each in blocks if each.blockFormat().headingLevel() and manual.anchor_of(each.text()) == anchor),
            None,
        )
        top = document.documentLayout().blockBoundingRect(heading).top() if heading else 0
        self.text.verticalScrollBar().setValue(round(top) - 14)
        self._mark_words()

    def _set_markdown(self, page: str, markdown: str) -> None:
        self._page = page
        self.text.setMarkdown(markdown)
        document = self.text.document()
        document.setDocumentMargin(14)
        for block in map(document.findBlockByNumber, range(1, document.blockCount())):
            if block.blockFormat().headingLevel():
                spacing = QTextBlockFormat()
                spacing.setTopMargin(16)
                spacing.setBottomMargin(4)
                QTextCursor(block).mergeBlockFormat(spacing)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setBorderCollapse(True)
                look.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                look.setBorder(1)
                look.setBorderBrush(QColor("#999999"))
                look.setCellPadding(4)
                look.setBottomMargin(10)
                table.setFormat(look)

    def _mark_words(self) -> None:
        marks = []
        for word in (word for word in self.query.text().split() if len(word) > 2):
            cursor = QTextCursor(self.text.document())
            while not (cursor := self.text.document().find(word, cursor)).isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(QColor(230, 159, 0, 110))
                marks.append(mark)
        self.text.setExtraSelections(marks)
