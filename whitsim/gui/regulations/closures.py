"""Closures, picked on the map and a calendar."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout

from whitsim.arrays import Flags
from whitsim.errors import InputError
from whitsim.gui.context import AppContext
from whitsim.gui.controls.cell_tree import CellTree, cells_in_words
from whitsim.gui.controls.choices import fleet_choice, month_names, years_choice
from whitsim.gui.controls.inputs import NumberInput
from whitsim.gui.layouts import Space, Stretch, vbox
from whitsim.gui.map.view import MapView
from whitsim.gui.regulations.view import RulesView
from whitsim.gui.widgets import flexible, label, say
from whitsim.model.rules.base import entries_of
from whitsim.model.rules_from_grid.factors import OPEN, closes, displacements, with_displacement
from whitsim.presentation.wording import sentence


class _ClosedBox(QCheckBox):
    """It can show that part is closed, but a click closes all or opens all."""

    def nextCheckState(self) -> None:
        closed = self.checkState() == Qt.CheckState.Checked
        self.setCheckState(Qt.CheckState.Unchecked if closed else Qt.CheckState.Checked)

    def show_closed(self, closed: Flags) -> None:
        self.setEnabled(closed.size > 0)
        state = Qt.CheckState.Checked if closed.all() else Qt.CheckState.PartiallyChecked
        self.setCheckState(state if closed.any() else Qt.CheckState.Unchecked)


class ClosuresView(RulesView):
    title, owned = "Closures", "closures, and effort factors of 0"
    owns = staticmethod(closes)

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        fishery = self.fishery
        self.years, self.fleets = years_choice(fishery), fleet_choice(fishery.fleets)
        self.map, self.cells = MapView(), CellTree()
        self.map.show_fishery(fishery)
        self.cells.show_cells(fishery.cells)
        self.cells.set_ticked(self.document.ticked)
        self.cells.setFixedWidth(min(self.cells.full_width() + 16, 340))
        self.picked = label(bold=True, wrap=True)
        self.months = [_ClosedBox(name) for name in month_names(fishery.calendar)]
        self.all_year = _ClosedBox("All year")
        self.displacement = NumberInput("the effort that moves", "%", most=100, scale=100)
        self.displacement.edit.setPlaceholderText("mixed")
        self.displacement.set_value(0)
        self.message = label(wrap=True)
        self.add_choices({"Years": self.years, "Closed to": self.fleets})
        calendar = QGridLayout()
        for index, box in enumerate([*self.months, self.all_year]):
            calendar.addWidget(box, *((index % 6, index // 6) if index < 12 else (6, 0)))
            box.clicked.connect(self._take_month)
        moves = label("Effort that moves to open cells of the same region", wrap=True)
        side = vbox(self.picked, calendar, Space(8), moves, self.displacement, self.message, Stretch())
        for text in (self.picked, moves, self.message):
            flexible(text)
        self.body.addWidget(self.map, 1)
        self.body.addWidget(self.cells)
        self.body.addLayout(side)
        for changed in (self.years.changed, self.fleets.currentIndexChanged, self.cells.changed):
            changed.connect(self.refresh)
        self.map.cell_clicked.connect(self._take_cell)
        self.displacement.edit.editingFinished.connect(self._take_displacement)
        self.document.fishery_changed.connect(self._show_fishery)
        self.refresh()

    def show_rules(self) -> None:
        picked, fleets = self.cells.ticked(), self.fleets.value
        moving = displacements(self.fishery, self.rules)
        self._closed: Flags = moving != OPEN
        self.map.set_selected(picked)
        self.map.set_hatched(self._closed[self.years.steps][:, :, fleets].any(axis=(0, 2)))
        where = cells_in_words(self.fishery.cells, picked) if picked.any() else ""
        self.picked.setText(f"{where}: closed in" if where else "Pick cells on the map or in the list, then months.")
        boxes, never = self._boxes(), np.zeros_like(self.years.steps)
        for box in (self.all_year, *self.months):
            box.show_closed(self._closed[self._entries(boxes.get(box, never))])
        shares = np.unique(moving[self._entries(self.years.steps) & self._closed])
        self.displacement.setEnabled(bool(picked.any()))
        self.message.clear()
        if len(shares) > 1:
            self.displacement.edit.clear()
        elif len(shares) or self.displacement.empty:
            self.displacement.set_value(float(shares.sum()))
        notes = ["Hatched cells are closed to some of this fishing at some time in these years."]
        if any(box.checkState() == Qt.CheckState.PartiallyChecked for box in self.months):
            notes.append("A half-ticked month is closed for only some of these cells, years or fleets.")
        own = [rule.scoped(number, self.fishery) for number, rule in enumerate(self.rules, 1) if closes(rule)]
        self.say([" ".join(notes), *self.quoted(own)])

    def _boxes(self) -> dict[_ClosedBox, Flags]:
        """The tick boxes, each with the steps of the run that it stands for."""
        return dict(zip([self.all_year, *self.months], [self.years.steps, *self.years.by_month()], strict=False))

    def _entries(self, steps: Flags) -> Flags:
        return entries_of(steps, self.cells.ticked(), self.fleets.value)

    def _show_fishery(self) -> None:
        self.map.show_fishery(self.fishery)

    def _take_cell(self, cell: int) -> None:
        picked = self.cells.ticked()
        picked[cell] = not picked[cell]
        self.cells.set_ticked(picked)
        self.refresh()

    def _take_month(self) -> None:
        box, steps = next(each for each in self._boxes().items() if each[0] is self.sender())
        if box.checkState() == Qt.CheckState.Checked:
            self._close(self._entries(steps) & ~self._closed)
        else:
            self.put(with_displacement(self.fishery, self.rules, self._entries(steps), OPEN))

    def _take_displacement(self) -> None:
        if self.displacement.edit.isModified():
            self.displacement.edit.setModified(False)
            self._close(self._entries(self.years.steps) & self._closed)

    def _close(self, entries: Flags) -> None:
        typed = self.displacement.edit.text()
        try:
            share = 0 if self.displacement.empty else self.displacement.value()
        except InputError as error:
            self.refresh()
            self.displacement.edit.setText(typed)
            say(self.message, sentence(f"nothing was changed: {error.cause}"))
        else:
            self.put(with_displacement(self.fishery, self.rules, entries, share))
