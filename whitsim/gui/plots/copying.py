"""Copying or saving a plot or a map, as an image or as data."""

import csv
import io
from collections.abc import Callable

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QAction, QImage
from PySide6.QtWidgets import QApplication, QWidget

from whitsim.files.saving import as_cell, write_csv
from whitsim.gui import asking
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

    def copy_data() -> None:
        text = io.StringIO()
        csv.writer(text, "excel-tab", lineterminator="\n").writerows(map(as_cell, row) for row in table())
        QApplication.clipboard().setText(text.getvalue())

    def save_image() -> None:
        if path := asking.ask_save(parent, f"Save the {what}", title(), ".png", "Images (*.png)"):
            image = QBuffer()
            picture().save(image, "PNG")  # type: ignore[call-overload]
            asking.write_file(parent, path, lambda draft: draft.write_bytes(image.data().data()))

    def save_data() -> None:
        if path := asking.ask_save(parent, f"Save the {what}'s data", title(), ".csv", "CSV files (*.csv)"):
            header, *rows = table()
            headings = [str(as_cell(each)) for each in header]
            asking.write_file(parent, path, lambda draft: write_csv(draft, headings, rows))

    return [
        action(parent, "Copy Image", lambda: QApplication.clipboard().setImage(picture())),
        action(parent, "Copy Data", copy_data),
        action(parent, "Save Image…", save_image),
        action(parent, "Save Data…", save_data),
    ]
