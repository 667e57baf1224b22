"""Choosing which tables to export, and in what form."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QGroupBox,
    QHBoxLayout,
    QPushButton,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from whitsim.evaluation.tables.catalogue import tables_of, title_of
from whitsim.files.export.chosen import PARAMETER_TABLES
from whitsim.gui.widgets import label
from whitsim.model.inputs import TABLES
from whitsim.model.project import Project


class TableChoice(QGroupBox):
    changed = Signal()

    def __init__(self, heading: str, titles: Mapping[str, str], ticked: bool, empty: Collection[str] = ()) -> None:
        super().__init__(heading)
        self.boxes = {name: QCheckBox(title + " (none)" * (name in empty)) for name, title in titles.items()}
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
    """The names of the parameter tables and of the result tables, and whether they go in a workbook."""

    def __init__(self, parent: QWidget, project: Project) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Export Data")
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
