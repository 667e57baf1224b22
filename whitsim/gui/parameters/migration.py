"""The movement matrix by age and year, beside its arrows on the map."""

from itertools import pairwise

import numpy as np
from PySide6.QtWidgets import QMenu, QPushButton

from whitsim.arrays import Floats
from whitsim.gui.controls.choices import fitted, refill
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.dialogs import attempt
from whitsim.gui.layouts import Stretch, hbox, holding, side_by_side, vbox
from whitsim.gui.map.view import MapView
from whitsim.gui.parameters.editor import Editor, EditorPage
from whitsim.gui.widgets import label
from whitsim.model.editing import movement
from whitsim.model.inputs import SHARE_TOLERANCE
from whitsim.presentation.formatting import MONTH_NAMES, format_exact, format_number
from whitsim.presentation.wording import listed

_FEW_CELLS = 8


class MigrationPage(EditorPage):
    title, inputs = "Migration", ("movement",)

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.age, self.year = fitted(), fitted()
        self.add_age, self.remove_age = QPushButton("Add age"), QPushButton("Remove age")
        self.add_age.setToolTip("Give fish of another age a matrix of their own")
        self.add_age.setMenu(QMenu(self))
        self.remove_year = QPushButton("Remove this year's changes")
        self.rest_stay, self.rescale = QPushButton("Let the rest stay"), QPushButton("Scale to sum to 1")
        self.rest_stay.setToolTip("Keep the shares that leave, and make up each sum with the share that stays")
        self.rescale.setToolTip("Scale every share in each row that does not sum to 1")
        many = len(self.fishery.cells) > _FEW_CELLS
        self.grid, self.map = NumberGrid(self._apply, total="Sum", snug=many), MapView()
        if many:
            self.grid.table.setFont(label(scale=0.9).font())
        self._balancing = holding(hbox(self.rest_stay, self.rescale, Stretch()))
        self._balancing.hide()
        left = holding(vbox((self.grid, 1), self._balancing, spacing=2))
        self.add_row(
            "Fish aged", self.age, self.add_age, self.remove_age, "  From the year", self.year, self.remove_year
        )
        self.body.addWidget(side_by_side(left, self.map, 69))
        self.age.currentIndexChanged.connect(self.choose_again)
        self.year.currentIndexChanged.connect(self.choose_again)
        self.add_age.menu().triggered.connect(lambda item: self._add_age(item.data()))
        self.remove_age.clicked.connect(self._remove_age)
        self.remove_year.clicked.connect(self._remove_year)
        self.rest_stay.clicked.connect(lambda: attempt(self, lambda: self._balance(rest_stay=True)))
        self.rescale.clicked.connect(lambda: attempt(self, lambda: self._balance(rest_stay=False)))
        self.grid.waiting_changed.connect(self._show_balancing)
        self.grid.table.selectionModel().selectionChanged.connect(self._show_moves)
        self.map.cell_clicked.connect(self.grid.toggle_row)

    @property
    def _chosen(self) -> tuple[int, int | None]:
        """The chosen age and year. The age is 0 if none is listed."""
        return self.age.currentData() or 0, self.year.currentData()

    def show_values(self) -> None:
        fishery, before = self.fishery, self._chosen
        self._list_choices(*before)
        if self._chosen != before:
            self.grid.discard()
        now, default = (movement.matrix(each, *self._chosen) for each in (fishery, self.document.defaults))
        self.grid.show_values(
            [f"From {cell}" for cell in fishery.cells.ids.names],
            [f"To\n{cell}" for cell in fishery.cells.ids.names],
            np.where(now > 0, now, np.nan),
            defaults=np.where(default > 0, default, np.nan),
            editable=np.array(bool(self._chosen[0])),
        )
        self.map.show_fishery(fishery)
        self._show_moves()

    def _list_choices(self, age: int, year: int | None) -> None:
        fishery, ages = self.fishery, movement.listed_ages(self.fishery)
        names = [f"{first} to {after - 1} months" for first, after in pairwise(ages)]
        names.append(f"{ages[-1]} months and older" if ages else "None: no fish move")
        refill(self.age, dict(zip(ages or [0], names, strict=True)), age)
        changes = movement.listed_years(fishery, self._chosen[0])
        years = {
            each: f"{each} (has changes)" if each in changes else str(each) for each in movement.later_years(fishery)
        }
        refill(self.year, {None: "Start of the run"} | years, year)
        self.add_age.menu().clear()
        for each in movement.free_ages(fishery):
            self.add_age.menu().addAction(f"{each} months").setData(each)
        self.add_age.setEnabled(len(fishery.cells) > 1 and not self.add_age.menu().isEmpty())
        self.remove_age.setEnabled(bool(ages))
        self.remove_year.setEnabled(self._chosen[1] in changes)

    def _show_moves(self) -> None:
        """Draw the moves from the selected rows, or all moves if no row is selected."""
        fishery, (age, year) = self.fishery, self._chosen
        shares, selected = movement.matrix(fishery, age, year), self.grid.selected_rows()
        moves = np.argwhere(shares * (1 - np.eye(len(shares)))).tolist()
        shown = [(source, target) for source, target in moves if selected[source] or not selected.any()]
        shown.sort(key=lambda move: -shares[move])  # Fine arrows go on top.
        self.map.set_selected(selected)
        self.map.set_arrows([(source, target, float(shares[source, target])) for source, target in shown])
        hint = "Click a row, or a cell on the map, to see its moves alone. A wider arrow is a larger share."
        if selected.sum() == 1:
            hint = self._row_in_words(int(selected.argmax()), shares)
        elif not moves:
            hint = ""
        later = [each for each in movement.listed_years(fishery, age) if each > (year or 0)]
        kept = f"Rows that are changed in {listed(later, 6)} keep those changes." if later else ""
        self.editor.say(hint, self._usage(), kept)

    def _usage(self) -> str:
        fishery = self.fishery
        if self._chosen[0]:
            month, youngest = MONTH_NAMES[fishery.settings.movement_month - 1], min(movement.listed_ages(fishery))
            return (
                f"Fish move once a year, in {month}; those under {youngest} months stay put. "
                f"Each row must sum to 1; one within {format_exact(SHARE_TOLERANCE)} of it is rescaled. "
                "An edit holds from the chosen year on."
            )
        if len(fishery.cells) > 1:
            return "Use Add age to make fish move."
        return "This fishery has one cell, so its fish have nowhere to move."

    def _row_in_words(self, source: int, shares: Floats) -> str:
        cells, row = self.fishery.cells, shares[source]
        targets = [target for target in np.argsort(-row) if row[target] and target != source]
        parts = [f"{format_number(100 * row[target], 4)}% go to {cells.in_words(target)}" for target in targets]
        staying = f"{format_number(100 * row[source], 4)}% stay"
        return f"From {cells.in_words(source)}: {listed([staying, *parts], 7)}."

    def _show_balancing(self) -> None:
        waiting = self.grid.model.waiting
        self._balancing.setVisible(bool(waiting))
        # With only shares that stay typed, it would just put them back.
        self.rest_stay.setEnabled(any(source != target for source, target in waiting))

    def _apply(self, typed: Floats) -> None:
        self.editor.put("Edit Migration", movement.with_matrix(self.fishery, *self._chosen, np.nan_to_num(typed)))

    def _balance(self, *, rest_stay: bool) -> None:
        cells = self.fishery.cells
        names = map(cells.in_words, range(len(cells)))
        self._apply(movement.balanced(np.nan_to_num(self.grid.as_typed()), names, rest_stay=rest_stay))
        self.grid.discard()

    def _add_age(self, age: int) -> None:
        self.editor.put("Add Age of Migration", movement.with_age(self.fishery, age))
        self.age.setCurrentIndex(self.age.findData(age))

    def _remove_age(self) -> None:
        self.editor.put("Remove Age of Migration", movement.without_age(self.fishery.inputs, self._chosen[0]))

    def _remove_year(self) -> None:
        self.editor.put("Remove Year of Migration", movement.without_year(self.fishery.inputs, *self._chosen))


class MigrationEditor(Editor):
    title = "Migration"
    page_kinds = (MigrationPage,)
