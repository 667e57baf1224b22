"""The dialogs that add a year of data, a zone or a fleet to the fishery, each as one step to undo."""

from typing import ClassVar

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QWidget

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.evaluation.periods import periods_in_words
from whitsim.gui.context import may_change
from whitsim.gui.controls.choices import Choice
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.controls.inputs import NumberInput
from whitsim.gui.dialogs import announce, confirm, dialog_buttons
from whitsim.gui.document import Document
from whitsim.gui.layouts import STYLE_MARGINS, BoxPart, scaled_to_type, vbox
from whitsim.gui.parameters.editor import fleet_names
from whitsim.gui.widgets import label, say_or_hide
from whitsim.model.building import build_fishery
from whitsim.model.building.fishing import SURVEY
from whitsim.model.calendar import parse_month
from whitsim.model.editing.additions import NewYear, fishing_fleets, shared_with_new_zone, with_fleet, with_zone
from whitsim.model.editing.indices import Indices
from whitsim.model.inputs import Inputs, TableError
from whitsim.model.names import Names
from whitsim.presentation.wording import listed, sentence


class EntryGrid(NumberGrid):
    """A grid that keeps what is typed until its dialog is accepted."""

    def __init__(
        self, rows: list[str], columns: list[str], values: Floats | None = None, editable: Flags | None = None
    ) -> None:
        super().__init__(self._keep)
        self._headings, self._editable = (rows, columns), editable
        self._keep(np.full((len(rows), len(columns)), np.nan) if values is None else values)

    def _keep(self, values: Floats) -> None:
        self.show_values(*self._headings, values, editable=self._editable)


class AdditionDialog(QDialog):
    """A subclass calls `lay_out`, and gives `added`."""

    step: ClassVar[str]

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(self.step)
        self._window, self.document, self.fishery = window, document, document.fishery.recorded
        self.message = label(wrap=True)

    def lay_out(self, *parts: BoxPart) -> None:
        buttons, self.add = dialog_buttons(self, "Add", self._take)
        vbox(*parts, self.message, buttons, on=self, margins=STYLE_MARGINS)
        self.message.hide()
        self.resize(scaled_to_type(self, 720), scaled_to_type(self, 560))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter ends an entry in a table, and must not add a table that is half filled."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def added(self) -> Inputs:
        raise NotImplementedError

    def _take(self) -> None:
        try:
            fishery = build_fishery(self.added())
            warnings = [each for each in fishery.warnings if each not in self.fishery.warnings]
            if warnings and not confirm(self, f"{warnings[0]}\n\nAdd it anyway?"):
                return
            if not may_change(self._window, self.fishery, fishery):
                return
            self.document.change(self.step, fishery=fishery, before_edits=None)
        except InputError as error:
            say_or_hide(self.message, sentence(error.cause if isinstance(error, TableError) else str(error)))
            return
        news = "It is added. To take account of it in the size of the stock, fit again from the Estimate menu."
        announce(self._window, news, self.document.undo_stack)
        self.accept()

    def catch_grid(self, names: list[str], editable: Flags | None = None) -> EntryGrid:
        columns = [f"{name.replace('_', ' ')} (t)" for name in names]
        return EntryGrid(periods_in_words(self.fishery, "year"), columns, editable=editable)


class AddYearDialog(AdditionDialog):
    step = "Add Year of Data"

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window, document)
        self.year = NewYear(self.fishery)
        self.fishing, self.indices = self._fishing_grid(), self._index_grid()
        title = label(f"The records of {self.year.name}: {self.year.months.in_words()}", bold=True)
        self.lay_out(title, (self.fishing, 3), (self.indices, 2), label(" ".join(self._notes()), wrap=True))
        self.indices.setVisible(bool(self.year.indices))
        self.fishing.table.setCurrentIndex(self.fishing.model.index(0, 1))

    def _fishing_grid(self) -> EntryGrid:
        """Lay out each catch and effort beside that of a year before. Effort is left out if none is listed."""
        fishing, unit = self.year.fishing, self.fishery.settings.effort_unit
        values, editable = np.full((len(fishing), 4), np.nan), np.zeros((len(fishing), 4), dtype=bool)
        values[:, 0] = [np.nan if each.catch_t is None else each.catch_t.sum() for each in fishing]
        values[:, 2] = [each.effort.sum() or np.nan for each in fishing]
        editable[:, 1], editable[:, 3] = True, values[:, 2] > 0
        columns = ["Catch a year\nbefore (t)", "Catch (t)", f"Effort a year\nbefore ({unit}s)", f"Effort ({unit}s)"]
        shown = slice(4 if editable[:, 3].any() else 2)
        rows = [each.series.in_words() for each in fishing]
        return EntryGrid(rows, columns[shown], values[:, shown], editable[:, shown])

    def _index_grid(self) -> EntryGrid:
        table, keys = Indices(self.fishery), self.year.indices
        rows, values, editable = [], np.full((len(keys), 3), np.nan), np.zeros((len(keys), 3), dtype=bool)
        for at, key in enumerate(keys):
            yearly, date = table.by_year(key), self.year.date_of(key)
            rows.append(f"{date}: {key.in_words()}" if isinstance(date, str) else key.in_words())
            values[at, 0] = [np.nan, *yearly[~np.isnan(yearly)]][-1]
            editable[at, 1:] = date is not None
        return EntryGrid(rows, ["Latest index", "Index, if there is one", "Standard error (CV)"], values, editable)

    def _notes(self) -> list[str]:
        notes = []
        if any(each.effort.any() for each in self.year.fishing):
            notes.append("Where there is effort, give the catch, the effort or both. A catch is landed exactly.")
        if any(each.effort.any() or each.by_month for each in self.year.fishing):
            notes.append("A total is shared among months and places as it was a year before.")
        if self.year.indices:
            notes.append("If an index was worked out again for all years, paste it whole in Indices of Abundance.")
        if not self.fishery.has_unfished_recruits:
            notes.append("Its young fish (recruits) repeat the last that are listed, until you change or fit them.")
        starting = [
            strategy.name
            for strategy in self.document.strategies
            if any(rule.first and parse_month(rule.first) in self.year.months for rule in strategy.rules)
        ]
        if starting:
            notes.append(f"Rules of {listed(starting, 3)} start in this year, and will need later dates.")
        return notes

    def added(self) -> Inputs:
        typed = self.fishing.as_typed()
        effort = typed[:, 3] if typed.shape[1] > 2 else np.full(len(typed), np.nan)
        return self.year.added(typed[:, 1], effort, self.indices.as_typed()[:, 1:])


class AddZoneDialog(AdditionDialog):
    step = "Add Zone"

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window, document)
        cells, is_shared = self.fishery.cells, shared_with_new_zone(self.fishery)
        self.name = QLineEdit()
        self.like = Choice((cells.rows[at].name, at) for at in np.flatnonzero(cells.spawning).tolist() or [0])
        self.size_of_stock = NumberInput("The size of its stock", "% of all the other zones together", 1e4, 100)
        self.size_of_stock.edit.setPlaceholderText("By catch")
        self.catches = self.catch_grid(fishing_fleets(self.fishery), ~is_shared)
        form = QFormLayout()
        form.addRow("Name", self.name)
        form.addRow("Growth, spawning and size limits as in", self.like)
        form.addRow("Size of its stock (recruits)", self.size_of_stock)
        note = (
            "Type or paste its catches. Its fish are added to the stock, and none move in or out until you say so in "
            "Migration. If the size is left empty, it is in proportion to the catches."
        )
        if is_shared.any():
            note += " A grey entry is a catch that is given for all cells together, and so includes this zone’s."
        self.lay_out(form, (self.catches, 1), label(note, wrap=True))

    def added(self) -> Inputs:
        size = None if self.size_of_stock.empty else self.size_of_stock.value()
        return with_zone(self.fishery, self.name.text(), self.like.value, size, self.catches.as_typed())


class AddFleetDialog(AdditionDialog):
    step = "Add Fleet"

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window, document)
        self.name, self.sector = QLineEdit(), QComboBox(editable=True)
        sectors = [*self.fishery.fleets.sectors.names, "commercial", "recreational", SURVEY]
        self.sector.addItems(Names("sector", sectors).names)
        self.like = Choice((name, at) for at, name in enumerate(fleet_names(self.fishery.inputs.fleets)))
        self.catches = self.catch_grid(list(self.fishery.cells.regions.names))
        form = QFormLayout()
        form.addRow("Name", self.name)
        form.addRow("Sector", self.sector)
        form.addRow("Catches the same sizes (selectivity) as", self.like)
        note = (
            "Type or paste its catches, which are taken on top of those that the fishery has. Leave a year empty if it "
            "did not fish. A survey takes no catch, and gives an index its selectivity."
        )
        self.lay_out(form, (self.catches, 1), label(note, wrap=True))

    def added(self) -> Inputs:
        name, sector = self.name.text(), self.sector.currentText()
        return with_fleet(self.fishery, name, sector, self.like.value, self.catches.as_typed())
