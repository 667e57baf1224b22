"""Corrects a table in its preview as a user does: by clicks on its headers, buttons and menus."""

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QInputDialog, QMenu

from tests.support.window import LEFT


def _click_through(user, titles):
    """Click these entries, one in each menu that opens."""
    menu = QApplication.activePopupWidget()
    for title in titles:
        entry = next(each for each in menu.actions() if each.text().startswith(title))
        middle = menu.actionGeometry(entry).center()
        # A menu takes no click until the pointer has moved over it.
        for step in range(8, -1, -1):
            user.qtbot.mouseMove(menu, middle + QPoint(step, 0))
        user.qtbot.mouseClick(menu, LEFT, pos=middle)
        if menu := next((each for each in menu.findChildren(QMenu) if each.menuAction() is entry), None):
            user.qtbot.waitUntil(menu.isVisible)


def _finish(user, preview, typed):
    if typed is not None:
        (dialog,) = (each for each in preview.findChildren(QInputDialog) if each.isVisible())
        dialog.setTextValue(typed)
        user.qtbot.keyClick(dialog, "\r")
    user.wait()


def press(user, preview, words, *titles, typed=None):
    """Choose from the menu of the button that begins with these words."""
    button = next(each for each in (preview.more, *preview.controls) if each.text().startswith(words))
    assert button.isVisible()
    user.qtbot.mouseClick(button, LEFT)
    _click_through(user, titles)
    _finish(user, preview, typed)


def click_column(user, preview, position, *titles, typed=None):
    header = preview.view.horizontalHeader()
    user.qtbot.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(position) + 15, 8))
    _click_through(user, titles)
    _finish(user, preview, typed)


def click_row(user, preview, number, title):
    header = preview.view.verticalHeader()
    down = header.sectionViewportPosition(preview.view.line_of(number)) + 8
    user.qtbot.mouseClick(header.viewport(), LEFT, pos=QPoint(8, down))
    _click_through(user, [title])
    user.wait()


def column_marks(preview):
    view = preview.view
    return [" ".join(view.horizontalHeaderItem(at).text().replace("▾", "").split()) for at in range(view.columnCount())]


def row_marks(preview):
    view = preview.view
    return [" ".join(view.verticalHeaderItem(at).text().split()) for at in range(view.rowCount())]
