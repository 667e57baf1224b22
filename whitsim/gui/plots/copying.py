"""Copying or saving a plot or a map, as an image or as data."""

from collections.abc import Callable

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QAction, QImage
from PySide6.QtWidgets import QApplication, QWidget

from whitsim.files.saving import write_csv
from whitsim.gui import asking
from whitsim.gui.clipboard import copy_rows
from whitsim.gui.widgets import action

OUT_OF_DATE = "Out of date. "
"""Heads a copy of results that are faded in the window, since the copy is not."""


def copy_actions(
    parent: QWidget,
    what: str,
    title: Callable[[], str],
    picture: Callable[[], QImage],
    table: Callable[[], list[list[object]]],
) -> list[QAction]:
    """`table` gives a header row and then the data."""

    def save_image() -> None:
        if path := asking.ask_save(parent, f"Save the {what.title()}", title(), ".png", "Images (*.png)"):
            image = QBuffer()
            picture().save(image, "PNG")  # type: ignore[call-overload]
            asking.write_file(parent, path, lambda draft: draft.write_bytes(image.data().data()))

    def save_data() -> None:
        if path := asking.ask_save(parent, f"Save the {what.title()}'s Data", title(), ".csv", "CSV files (*.csv)"):
            header, *rows = table()
            asking.write_file(parent, path, lambda draft: write_csv(draft, list(map(str, header)), rows))

    return [
        action(parent, "Copy Image", lambda: QApplication.clipboard().setImage(picture())),
        action(parent, "Copy Data", lambda: copy_rows(table())),
        action(parent, "Save Image…", save_image),
        action(parent, "Save Data…", save_data),
    ]
