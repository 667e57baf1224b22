"""Printing the report, and its preview."""

import re
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QPageLayout
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrintPreviewWidget
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from whitsim.errors import InputError
from whitsim.files.report.blocks import Report
from whitsim.files.report.pdf import ReportPages, page_layout
from whitsim.files.saving import replacing
from whitsim.gui import dialogs
from whitsim.gui.exports.dialogs import PageSetupDialog, remembered_paper
from whitsim.gui.widgets import label

_SPARE_DOTS = 1.4
"""The preview shrinks a picture by sampling it, which turns letters jagged beyond about this many dots to one."""


def _new_printer(report: Report) -> QPrinter:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    # Printing to a file offers this as the file's name.
    printer.setDocName(re.sub(r'[\\/:*?"<>|.]', " ", report.title.replace(": ", " - ")).strip()[:120])
    printer.setFullPage(True)
    _set_paper(printer)
    return printer


def _set_paper(printer: QPrinter) -> None:
    # These are set one at a time, since a printer refuses a whole layout whose margins it cannot reach.
    layout = page_layout(remembered_paper())
    printer.setPageSize(layout.pageSize())
    printer.setPageOrientation(layout.orientation())


def _page_numbers(printer: QPrinter, count: int) -> list[int]:
    """List the pages to print, in the order asked for, with any copies that the printer cannot make itself."""
    ranges = printer.pageRanges()
    every = printer.printRange() != QPrinter.PrintRange.PageRange or ranges.isEmpty()
    numbers = [number for number in range(1, count + 1) if every or ranges.contains(number)]
    if not numbers:
        raise InputError(f"the report has {count} pages, and none of them was chosen")
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        numbers.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    return numbers * copies if printer.collateCopies() else [number for number in numbers for _ in range(copies)]


class PrintJob(QObject):
    """One print job, from the system's dialog to the last page."""

    printed = Signal()

    def __init__(self, parent: QWidget, report: Report) -> None:
        super().__init__(parent)
        self._parent, self._report, self._printer = parent, report, _new_printer(report)

    def ask(self) -> None:
        dialog = QPrintDialog(self._printer, self._parent)
        dialog.finished.connect(self._finish)
        dialog.finished.connect(dialog.deleteLater)
        # PySide hides this `open` behind one that takes a receiver and a slot.
        QDialog.open(dialog)

    def _finish(self, result: int) -> None:
        if result == QDialog.DialogCode.Accepted and dialogs.attempt(self._parent, self._print):
            self.printed.emit()
        self.deleteLater()

    def _print(self) -> None:
        printer = self._printer
        landscape = printer.pageLayout().orientation() == QPageLayout.Orientation.Landscape
        pages = ReportPages(self._report, replace(remembered_paper(), landscape=landscape))
        numbers = _page_numbers(printer, pages.count)
        if printer.outputFormat() == QPrinter.OutputFormat.PdfFormat and (name := printer.outputFileName()):
            with replacing(Path(name)) as draft:
                draft.write_bytes(pages.as_pdf(numbers, printer.pageLayout().pageSize()))
            dialogs.announce(self._parent, f"Saved {name}")
        else:
            pages.paint(printer, numbers)
            dialogs.announce(self._parent, f"Sent the report to {printer.printerName()}")


class PreviewDialog(QDialog):
    """Shows the pages as they will print. Qt's own dialog would neither remember the paper nor save a file safely."""

    def __init__(self, parent: QWidget, report: Report) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Print Preview")
        self._report, self._printer = report, _new_printer(report)
        self._pages = ReportPages(report, remembered_paper())
        self.preview, self.position = QPrintPreviewWidget(self._printer), label()
        self.preview.paintRequested.connect(self._paint)
        self.preview.previewChanged.connect(self._show_position)
        self.preview.setZoomMode(QPrintPreviewWidget.ZoomMode.FitToWidth)
        commands = {
            "Zoom &in": self._zoom_in,
            "Zoom &out": self._zoom_out,
            "&Whole page": self._show_whole_page,
            "Page set&up…": self._set_up,
            "&Print…": self._print,
            "Close": self.reject,
        }
        self.buttons = {text.replace("&", ""): QPushButton(text, autoDefault=False) for text in commands}
        row = QHBoxLayout()
        for button, run in zip(self.buttons.values(), commands.values(), strict=True):
            button.clicked.connect(run)
            row.addWidget(button)
        row.insertWidget(3, self.position, 1, Qt.AlignmentFlag.AlignCenter)
        layout = QVBoxLayout(self)
        layout.addLayout(row)
        layout.addWidget(self.preview, 1)
        self.resize(900, min(parent.height() - 40, 1000))

    def _paint(self, printer: QPrinter) -> None:
        on_screen = self.preview.zoomFactor() * self.logicalDpiX() / 96 * self.devicePixelRatioF()
        self._pages.paint(printer, dots_per_pixel=_SPARE_DOTS * on_screen)

    def _show_position(self) -> None:
        self.position.setText(f"Page {self.preview.currentPage()} of {self.preview.pageCount()}")

    def _zoom_in(self) -> None:
        self.preview.zoomIn(1.25)
        self.preview.updatePreview()

    def _zoom_out(self) -> None:
        self.preview.zoomOut(1.25)
        self.preview.updatePreview()

    def _show_whole_page(self) -> None:
        self.preview.fitInView()
        self.preview.updatePreview()

    def _set_up(self) -> None:
        dialog = PageSetupDialog(self)
        dialog.accepted.connect(self._take_paper)
        dialog.open()

    def _take_paper(self) -> None:
        _set_paper(self._printer)
        self._pages = ReportPages(self._report, remembered_paper())
        self.preview.updatePreview()

    def _print(self) -> None:
        job = PrintJob(self, self._report)
        job.printed.connect(self.accept)
        job.ask()
