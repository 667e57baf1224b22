"""The paper for printing and for PDF and Word reports, which is remembered."""

from dataclasses import asdict

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from whitsim.files.report.paper import DEFAULT_PAPER, MARGINS, SIZES, Paper
from whitsim.gui.home import preferences
from whitsim.gui.widgets import label

_SIDES = ("left", "right", "top", "bottom")


def remembered_paper() -> Paper:
    """The default, if none was chosen or the preferences have been spoilt."""
    settings = preferences()
    size, landscape, *margins = (str(settings.value(f"paper/{key}")) for key in ("size", "landscape", *_SIDES))
    if size not in SIZES or not set(margins) <= set(map(str, MARGINS)):
        return DEFAULT_PAPER
    return Paper(size, landscape.lower() == "true", *map(int, margins))


class PageSetupDialog(QDialog):
    """Qt's own dialog does not open on Windows or macOS unless a printer is installed."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Page Setup")
        paper = remembered_paper()
        self.paper_size, self.orientation = QComboBox(), QComboBox()
        self.paper_size.addItems(list(SIZES))
        self.paper_size.setCurrentText(paper.size)
        self.orientation.addItems(["Portrait", "Landscape"])
        self.orientation.setCurrentIndex(int(paper.landscape))
        form = QFormLayout(self)
        form.addRow(label("For printing, and for PDF and Word reports."))
        form.addRow("&Paper", self.paper_size)
        form.addRow("&Orientation", self.orientation)
        self.margins = {side: QSpinBox(minimum=MARGINS[0], maximum=MARGINS[-1], suffix=" mm") for side in _SIDES}
        for side, box in self.margins.items():
            box.setValue(getattr(paper, side))
            box.setCorrectionMode(QSpinBox.CorrectionMode.CorrectToNearestValue)
            form.addRow(f"&{side.capitalize()} margin", box)
        form.addRow(label(f"Margins are from {MARGINS[0]} to {MARGINS[-1]} mm."))
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self._remember)
        self.buttons.rejected.connect(self.reject)
        form.addRow(self.buttons)

    def _remember(self) -> None:
        margins = (box.value() for box in self.margins.values())
        paper = Paper(self.paper_size.currentText(), bool(self.orientation.currentIndex()), *margins)
        settings = preferences()
        for key, value in asdict(paper).items():
            settings.setValue(f"paper/{key}", value)
        self.accept()
