"""The dialogs that choose a report's form, the tables to export, and the paper."""

from collections.abc import Collection, Mapping
from dataclasses import asdict

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGroupBox,
    QHBoxLayout,
    QPushButton,
    QRadioButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from whitsim.evaluation.tables import tables_of, title_of
from whitsim.files.report.paper import DEFAULT_PAPER, MARGINS, SIZES, Paper
from whitsim.gui.home import preferences
from whitsim.gui.widgets import label
from whitsim.model.inputs import TABLES
from whitsim.model.project import Project
from whitsim.presentation.wording import listed

_FORMS = {
    ".pdf": ("&PDF, to print or send", "PDF files (*.pdf)"),
    ".docx": ("&Word, to edit", "Word documents (*.docx)"),
    ".txt": ("Plain &text, without the plots and maps", "Text files (*.txt)"),
}


class ReportDialog(QDialog):
    chosen = Signal(str, str)
    """It carries the file's ending, and the file dialog's filter for it."""

    def __init__(self, parent: QWidget, project: Project) -> None:
        super().__init__(parent)
        strategy, overlaid, count = project.current, project.beside_current, len(project.analyses)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Generate Report")
        self.setMinimumWidth(420)
        self.forms = {ending: QRadioButton(text) for ending, (text, _) in _FORMS.items()}
        self.forms[".pdf"].setChecked(True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.save = buttons.addButton("&Save…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._choose)
        buttons.rejected.connect(self.reject)
        others = (
            f"It is compared with {listed([each.name for each in overlaid], 6)}."
            if overlaid
            else "To compare other strategies in it, tick them in the list first."
        )
        if count:
            others += f" It also has {'the analysis' if count == 1 else f'the {count} analyses'} that you added."
        layout = QVBoxLayout(self)
        layout.addWidget(label(strategy.name, bold=True, wrap=True))
        layout.addWidget(label(f"The report covers the whole fishery. {others}", wrap=True))
        for widget in (*self.forms.values(), buttons):
            layout.addWidget(widget)

    def _choose(self) -> None:
        ending = next(ending for ending, form in self.forms.items() if form.isChecked())
        self.hide()
        self.chosen.emit(ending, _FORMS[ending][1])
        self.accept()


class TableChoice(QGroupBox):
    """A tick box for each of a group of tables. Those that are `empty` cannot be ticked."""

    changed = Signal()

    def __init__(self, heading: str, titles: Mapping[str, str], ticked: bool, empty: Collection[str] = ()) -> None:
        super().__init__(heading)
        self.boxes = {name: QCheckBox(f"{title} (none)" if name in empty else title) for name, title in titles.items()}
        self.all, self.none = QPushButton("All", autoDefault=False), QPushButton("None", autoDefault=False)
        layout = QVBoxLayout(self)
        for name, box in self.boxes.items():
            box.setEnabled(name not in empty)
            box.setChecked(ticked and name not in empty)
            box.toggled.connect(self.changed)
            layout.addWidget(box)
        layout.addStretch()
        buttons = QHBoxLayout()
        for each in (self.all, self.none):
            each.clicked.connect(self._tick_all)
            buttons.addWidget(each)
        buttons.addStretch()
        layout.addLayout(buttons)

    def names(self) -> list[str]:
        return [name for name, box in self.boxes.items() if box.isChecked()]

    def _tick_all(self) -> None:
        for box in self.boxes.values():
            box.setChecked(box.isEnabled() and self.sender() is self.all)


class DataDialog(QDialog):
    chosen = Signal(list, list, bool)
    """It carries the names of the parameter tables and of the result tables, and whether they go in a workbook."""

    def __init__(self, parent: QWidget, project: Project) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Export Data")
        # The writers of files are loaded only when they are wanted, to keep the start quick.
        from whitsim.files.export.results import PARAMETER_TABLES

        empty = [name for name in TABLES if not project.fishery.inputs.rows(name)]
        self.parameters = TableChoice("Parameters", PARAMETER_TABLES, False, empty)
        self.results = TableChoice(
            "Results",
            {
                name: title_of(name, project.fishery)
                for name in tables_of(project.fishery, project.horizon.is_uncertain)
            },
            True,
        )
        self.as_workbook = QRadioButton("One &workbook (.xlsx), with a sheet for each table")
        self.as_workbook.setChecked(True)
        self.as_csv = QRadioButton("A folder of &CSV files")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.export = buttons.addButton("&Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._choose)
        buttons.rejected.connect(self.reject)
        choices = QHBoxLayout()
        for choice in (self.parameters, self.results):
            choices.addWidget(choice)
            choice.changed.connect(self._enable)
        layout = QVBoxLayout(self)
        layout.addWidget(label(f"{project.fishery.name}: {project.current.name}", bold=True, wrap=True))
        layout.addWidget(label("Results are of the whole fishery. Parameters are as they stand before any rule."))
        layout.addLayout(choices)
        for widget in (self.as_workbook, self.as_csv, buttons):
            layout.addWidget(widget)

    def _enable(self) -> None:
        self.export.setEnabled(bool(self.parameters.names() or self.results.names()))

    def _choose(self) -> None:
        self.hide()
        self.chosen.emit(self.parameters.names(), self.results.names(), self.as_workbook.isChecked())
        self.accept()


_SIDES = ("left", "right", "top", "bottom")


def remembered_paper() -> Paper:
    """Give the paper that was last chosen, or the default if none was or the preferences have been spoilt."""
    settings = preferences()
    size, landscape, *margins = (str(settings.value(f"paper/{key}")) for key in ("size", "landscape", *_SIDES))
    if size not in SIZES or not set(margins) <= set(map(str, MARGINS)):
        return DEFAULT_PAPER
    return Paper(size, landscape.lower() == "true", *map(int, margins))


class PageSetupDialog(QDialog):
    """Chooses the paper, and remembers it. Qt's own dialog does not open on Windows or macOS without a printer."""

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
