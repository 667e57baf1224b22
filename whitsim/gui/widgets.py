"""Small pieces that the whole window shares. Users' text is never taken for markup."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QColor, QKeySequence, QPalette
from PySide6.QtWidgets import (
    QApplication,
    QLabel,
    QMenu,
    QPlainTextEdit,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from whitsim.files.saving import as_cell


def is_dark() -> bool:
    return QApplication.palette().color(QPalette.ColorRole.Base).lightness() < 128


def error_colour() -> str:
    return "#FF9E8F" if is_dark() else "#B3261E"


def muted_colour() -> QColor:
    return QColor("#B4B4B4" if is_dark() else "#555555")


def label(text: str = "", *, bold: bool = False, scale: float = 1.0, wrap: bool = False) -> QLabel:
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    font = made.font()
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * scale)
    made.setFont(font)
    return made


def side_label(text: str, width: int) -> QLabel:
    """A label of a fixed width, so that the inputs of several forms line up."""
    made = label(text, wrap=True)
    made.setFixedWidth(width)
    made.setMinimumHeight(max(made.fontMetrics().height() + 8, made.heightForWidth(width)))
    return made


def say(in_label: QLabel, text: str, *, is_wrong: bool = True) -> None:
    """Put a message in a label, in the colour of errors if it is one."""
    in_label.setText(text)
    _set_style(in_label, f"color: {error_colour()}" if text and is_wrong else "")


def say_or_hide(in_label: QLabel, text: str) -> None:
    """Put an error in a label that takes no room while there is none."""
    say(in_label, text)
    in_label.setVisible(bool(text))


def mark_wrong(field: QWidget, is_wrong: bool = True) -> None:
    """Outline a field whose entry cannot be used, or take the outline away."""
    # The padding keeps the field as tall as it is with no outline.
    _set_style(field, f"border: 2px solid {error_colour()}; padding: 1px" if is_wrong else "")


def _set_style(widget: QWidget, style: str) -> None:
    # Setting a style sheet is slow, even to the one that is set.
    if style != widget.styleSheet():
        widget.setStyleSheet(style)


def text_box(name: str, lines: int, scale: float = 1.0) -> QPlainTextEdit:
    """A box of text that looks like a label of so many lines, and scrolls if there are more."""
    box = QPlainTextEdit(readOnly=True)
    box.setAccessibleName(name)
    box.setFrameShape(QPlainTextEdit.Shape.NoFrame)
    box.viewport().setAutoFillBackground(False)
    box.document().setDocumentMargin(0)
    box.setFont(label(scale=scale).font())
    box.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    box.setFixedHeight(lines * box.fontMetrics().lineSpacing() + 4)
    return box


def flexible(widget: QWidget) -> None:
    """Keep a long text from forcing the window wider."""
    policy = widget.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    widget.setSizePolicy(policy)


def action(
    parent: QObject,
    text: str,
    run: Callable[[], object],
    shortcut: QKeySequence.StandardKey | str = "",
    short: str = "",
) -> QAction:
    """A command for a menu, a button or a key. `short` is the text of its button."""
    made = QAction(text, parent)
    made.setShortcut(QKeySequence(shortcut))
    made.setIconText(short)
    made.setToolTip(text.replace("&", "").removesuffix("…"))
    made.triggered.connect(lambda: run())
    return made


def menu(parent: QWidget, title: str, *groups: Sequence[QAction | QMenu]) -> QMenu:
    """A menu of items and sub-menus, with a line between one group and the next."""
    made = QMenu(title, parent)
    for group in groups:
        made.addSeparator()
        made.addActions([each.menuAction() if isinstance(each, QMenu) else each for each in group])
    return made


def exclusive_actions(parent: QObject, run: Callable[[], object], *texts: tuple[str, str]) -> list[QAction]:
    """Switches of which only one is on, at first the first. Each is given by its menu and button texts."""
    group = QActionGroup(parent)
    for text, short in texts:
        group.addAction(action(parent, text, run, short=short)).setCheckable(True)
    group.actions()[0].setChecked(True)
    return group.actions()


def button(for_action: QAction) -> QToolButton:
    made = QToolButton()
    made.setDefaultAction(for_action)
    made.setMinimumHeight(26)
    if for_action.isCheckable():
        made.setStyleSheet(":checked:enabled { background: palette(highlight); color: palette(highlighted-text) }")
    made.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
    return made


def copy_rows(rows: Iterable[Sequence[object]]) -> None:
    """Put rows on the clipboard in the form in which a spreadsheet pastes them."""
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(map(as_cell, row) for row in rows)
    QApplication.clipboard().setText(text.getvalue())
