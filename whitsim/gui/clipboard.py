"""Rows as a spreadsheet pastes them."""

import csv
import io
from collections.abc import Iterable, Sequence

from PySide6.QtWidgets import QApplication

from whitsim.files.saving import as_cell


def copy_rows(rows: Iterable[Sequence[object]]) -> None:
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(map(as_cell, row) for row in rows)
    QApplication.clipboard().setText(text.getvalue())
