"""The Data Selection window, the actions that add data to the project, and the form of a simulated series."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from whitsim.analysis.project.data import scope_keys
from whitsim.analysis.project.report import problem_with, selection_preview, suggested_name
from whitsim.files.project.archive import check_storable
from whitsim.gui import dialogs
from whitsim.gui.analysis.own_columns import OwnColumnsDialog
from whitsim.gui.analysis.pane import LivePane, ProjectList
from whitsim.gui.context import AppContext
from whitsim.gui.controls.cell_tree import CellTree
from whitsim.gui.controls.choices import YearRange, narrow, refill
from whitsim.gui.document import Document
from whitsim.gui.layouts import hbox, vbox
from whitsim.gui.preview import TABLE_FILES
from whitsim.gui.preview.reading import TableSource
from whitsim.gui.widgets import action, button, label
from whitsim.model.fishery import Fleets
from whitsim.model.indicators import variables_offered, variables_with
from whitsim.model.selections import Selection, Simulated, free_selection_name
from whitsim.model.variables import CATCH
from whitsim.records import validated


class DataSelection(LivePane):
    """Lists the series and columns that the project keeps for analysis.

    The preview is of the selection that was clicked, until the form is changed; then it is of the form.
    """

    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Data Selection", form_width=300)
        self.list, self.series, self.adding = (
            ProjectList("Selections", True),
            SeriesForm(self.document),
            AddDataActions(self, context),
        )
        self.add, self.replace = QPushButton("Add to list"), QPushButton("Update selected")
        self.rename = button(action(self, "Rename", lambda: self.list.editItem(self.list.currentItem())))
        self.remove = button(action(self, "Remove", self._remove))
        self.from_file, self.paste = button(self.adding.from_file), button(self.adding.paste)
        self._drafting = True
        self._in_form: Selection | None = None
        self._lay_out()
        self.series.changed.connect(self._take_draft)
        self.list.currentRowChanged.connect(self._take_row)
        self.list.itemClicked.connect(self._take_row)
        self.list.itemChanged.connect(self._take_name)
        self.add.clicked.connect(lambda: self.adding.keep([self.series.series()]))
        self.replace.clicked.connect(self._replace)
        self.adding.added.connect(self._take_added)
        self.refresh()

    def _lay_out(self) -> None:
        kept, buttons = QWidget(), QGridLayout()
        kept.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 24))
        for index, each in enumerate((self.from_file, self.paste, self.rename, self.remove)):
            buttons.addWidget(each, *divmod(index, 2))
        vbox(label("Your selections", bold=True), (self.list, 1), buttons, on=kept, margins=(0, 0, 4, 0))
        self.row.insertWidget(0, kept)
        self.form.addWidget(label("A simulated series", bold=True))
        self.form.addWidget(self.series, 1)
        self.form.addLayout(hbox(self.add, self.replace))

    @property
    def _current(self) -> Selection | None:
        selections, row = self.document.project.selections, self.list.currentRow()
        return selections[row] if 0 <= row < len(selections) else None

    def refresh(self) -> None:
        self.list.show_texts([each.name for each in self.document.project.selections], self.list.currentRow())
        self.series.take_project()
        current = self._current
        if isinstance(current, Simulated) and not self._drafting and current != self._in_form:
            self._in_form = current
            self.series.show_series(current)
        self.replace.setEnabled(isinstance(current, Simulated) and current != self.series.series())
        for each in (self.rename, self.remove):
            each.setEnabled(current is not None)
        shown = self.series.series() if self._drafting or current is None else current
        if not self.shows_already(None if isinstance(shown, Simulated) else [shown]):
            self.work_out(partial(selection_preview, selection=shown), self.view.show_finding, None)

    def _take_draft(self) -> None:
        self._drafting, self._in_form = True, None
        self.refresh()

    def _take_row(self) -> None:
        self._drafting = False
        self.refresh()

    def _take_added(self, names: list[str]) -> None:
        every = [each.name for each in self.document.project.selections]
        self.list.show_texts(every, every.index(names[0]))
        self._take_row()

    def _take_name(self, item: QListWidgetItem) -> None:
        if (current := self._current) and (name := " ".join(item.text().split())):
            self._put("Rename Selection", current.model_copy(update={"name": name}))
        self.refresh()

    def _replace(self) -> None:
        others = [each for each in self.document.project.selections if each is not self._current]
        series = self.series.series()
        self._put("Edit Selection", series.model_copy(update={"name": free_selection_name(series.name, others)}))
        self._take_row()

    def _put(self, label: str, selection: Selection) -> None:
        """Replace the current selection, here and in the reported analyses that use it."""
        project, row = self.document.project, self.list.currentRow()
        selections = [*project.selections[:row], selection, *project.selections[row + 1 :]]

        def put() -> None:
            analyses = project.following("selection", project.selections[row].name, selection.name).analyses
            self.document.change(label, selections=selections, analyses=analyses)

        dialogs.attempt(self, put)

    def _remove(self) -> None:
        project, current = self.document.project, self._current
        if current is None:
            return
        kept = [each for each in project.analyses if all(pick.selection != current.name for pick in each.data)]
        count = len(project.analyses) - len(kept)
        question = f"The report uses {current.name}. Remove it, with the analyses that use it ({count})?"
        if not count or dialogs.confirm(self, question):
            selections = [each for each in project.selections if each is not current]
            self.document.change("Remove Selection", selections=selections, analyses=kept)
            self.refresh()


class AddDataActions(QObject):
    """The actions that add selections to the project: a series of a run, or columns from a file or the clipboard."""

    added = Signal(list)
    """The names of the new selections."""

    def __init__(self, parent: QWidget, context: AppContext) -> None:
        super().__init__(parent)
        self._parent, self._context = parent, context
        self.series = action(self, "Simulated Series…", self._ask_series)
        self.from_file = action(self, "Columns from a File…", self._read_file, short="From file…")
        self.paste = action(self, "Columns from the Clipboard…", self._paste, short="Paste…")

    def keep(self, selections: Sequence[Selection]) -> None:
        document = self._context.document
        kept = list(document.project.selections)
        for each in selections:
            kept.append(each.model_copy(update={"name": free_selection_name(each.name, kept)}))
        if dialogs.attempt(self._parent, lambda: check_storable(kept)):
            document.change("Add Data", selections=kept)
            self.added.emit([each.name for each in kept[-len(selections) :]])

    def _ask_series(self) -> None:
        form = SeriesForm(self._context.document)
        dialog = AddDataDialog(self._parent, "Add a Simulated Series", form)
        dialog.accepted.connect(lambda: self.keep([form.series()]))
        dialog.resize(420, 520)
        dialog.open()

    def _read_file(self) -> None:
        if path := dialogs.ask_open(self._parent, "Open a Table", TABLE_FILES):
            self._ask_columns(path)

    def _paste(self) -> None:
        self._ask_columns(QApplication.clipboard().text())

    def _ask_columns(self, source: TableSource) -> None:
        dialog = OwnColumnsDialog(self._parent, self._context.runner, source)
        dialog.accepted.connect(lambda: self.keep(dialog.columns()))
        dialog.open()


class AddDataDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, body: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.body = body
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.add = buttons.addButton("&Add", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(body, 1)
        layout.addWidget(buttons)


_FLEET_KEYS = {"sectors", "gears", "fleets"}


def _fleet_keys(fleets: Fleets) -> dict[str, dict[str, Any]]:
    """Map the text of each choice of fleets to the keys that it gives a series."""
    choices: dict[str, dict[str, Any]] = {"All fishing": {}}
    for key, names in (("sectors", fleets.sectors), ("gears", fleets.gears), ("fleets", fleets.names)):
        if len(names) > 1:
            choices |= {f"{key[:-1].title()}: {name}": {key: (name,)} for name in names.names}
    return choices


class SeriesForm(QWidget):
    """Chooses a series of a run. Its name follows the other choices, unless one is typed."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, fishery = document, document.fishery
        self._fleet_keys = _fleet_keys(fishery.fleets)
        self.variable, self.strategy, self.fleets, self.step = (narrow(QComboBox(maxVisibleItems=24)) for _ in range(4))
        self.fleets.addItems(list(self._fleet_keys))
        refill(self.step, {"year": "Yearly", "month": "Monthly"})
        self.years, self.cells, self.name = YearRange(fishery.calendar), CellTree(), QLineEdit(maxLength=120)
        self.cells.show_cells(fishery.cells)
        self.cells.set_ticked(document.ticked)
        self.take_project()
        self.variable.setCurrentIndex(self.variable.findData(CATCH.name))
        self.strategy.setCurrentIndex(self.strategy.findData(document.current.name))
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(3)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        rows = {"Variable": self.variable, "Strategy": self.strategy, "Fishing": self.fleets, "Step": self.step}
        for text, box in rows.items():
            layout.addRow(text, box)
            box.currentIndexChanged.connect(self._take_choice)
        for box in (self.years.first, self.years.last):
            narrow(box)
        layout.addRow("Years", self.years)
        layout.addRow(label("Cells (none ticked is the whole fishery)"))
        layout.addRow(self.cells)
        layout.addRow("Name", self.name)
        for signal in (self.years.changed, self.cells.changed, self.name.textChanged):
            signal.connect(self._take_choice)
        self._take_choice()

    def take_project(self) -> None:
        document = self._document
        variables = variables_offered(document.fishery, document.project.indicators)
        refill(self.variable, {name: each.label_in(document.fishery) for name, each in variables.items()})
        refill(self.strategy, {"": "Whichever is shown"} | {each.name: each.name for each in document.strategies})

    def series(self) -> Simulated:
        fishery, years = self._document.fishery, self.years.years
        every_year = fishery.calendar.fishing_years
        keys = scope_keys(fishery, self.cells.ticked()) | {
            "name": "unnamed",
            "variable": self.variable.currentData(),
            "strategy": self.strategy.currentData() or None,
            "by": self.step.currentData(),
            "from": years[0] if years[0] != every_year[0] else None,
            "to": years[-1] if years[-1] != every_year[-1] else None,
        }
        series = validated(Simulated, keys | (self._fleet_keys[self.fleets.currentText()] if self._by_fleet else {}))
        name = " ".join(self.name.text().split()) or suggested_name(self._document.project, series)
        return series.model_copy(update={"name": name})

    def show_series(self, series: Simulated) -> None:
        """Show as much of a series as the project still has."""
        project, cells = self._document.project, self._document.fishery.cells
        self.blockSignals(True)
        for box, value in ((self.variable, series.variable), (self.strategy, series.strategy), (self.step, series.by)):
            box.setCurrentIndex(max(box.findData(value), 0))
        fleets = series.model_dump(include=_FLEET_KEYS, exclude_none=True)
        self.fleets.setCurrentIndex(
            next((at for at, keys in enumerate(self._fleet_keys.values()) if keys == fleets), 0)
        )
        years = project.fishery.calendar.fishing_years
        self.years.first.setCurrentIndex(years.index(series.first) if series.first and series.first in years else 0)
        self.years.last.setCurrentIndex(years.index(series.last if series.last and series.last in years else years[-1]))
        ids = [each for each in series.cells or () if each in cells.ids]
        regions = [each for each in series.regions or () if each in cells.regions]
        ticked = cells.ids.rows_named(ids or None) & cells.regions.rows_named(regions or None)
        self.cells.set_ticked(ticked & bool(ids or regions) & (series.fishery == project.fishery.name))
        # A name that tells of the old choices must not pass to new ones.
        outdated = problem_with(project, series) or re.sub(r" \(\d+\)$", "", series.name) == suggested_name(
            project, series
        )
        self.name.setText("" if outdated else series.name)
        self._take_choice()
        self.blockSignals(False)

    @property
    def _by_fleet(self) -> bool:
        return variables_with(self._document.project.indicators)[self.variable.currentData()].by_fleet

    def _take_choice(self) -> None:
        self.fleets.setEnabled(self._by_fleet)
        if not self._by_fleet:
            self.fleets.setCurrentIndex(0)
        self.name.setPlaceholderText(self.series().name)
        self.changed.emit()
