"""One matrix of the data or the estimates, beside its arrows on the map."""

import numpy as np
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QWidget

from whitsim.fitting.movement.fit import MovementEstimate
from whitsim.fitting.movement.report import Matrix, matrices_of
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.findings.panes import WrappedText
from whitsim.gui.layouts import hbox, side_by_side, vbox
from whitsim.gui.map.view import MapView
from whitsim.gui.widgets import flexible, label
from whitsim.model.fishery import Fishery
from whitsim.presentation.formatting import format_number
from whitsim.presentation.wording import counted, listed

_FEW_CELLS = 8


class MatrixAndMap(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._matrices: list[Matrix] = []
        self._names: list[str] = []
        self._on_map: list[int | None] = []
        """Each row's cell in the map's fishery."""
        self.choice, self.grid, self.map = QComboBox(maxVisibleItems=24), NumberGrid(None, snug=True), MapView()
        self.choice.setAccessibleName("Matrix")
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.words, self.hint = WrappedText(label(wrap=True), 2), label(scale=0.9)
        flexible(self.hint)
        body = side_by_side(self.grid, self.map, 67)
        vbox(hbox(self.choice, (self.hint, 1)), (body, 1), self.words, on=self, spacing=4)
        self.choice.currentIndexChanged.connect(self._show_matrix)
        self.grid.table.selectionModel().selectionChanged.connect(self._show_moves)
        self.map.cell_clicked.connect(self._choose_source)

    def show_estimate(self, estimate: MovementEstimate, fishery: Fishery) -> None:
        """There is a map if the fishery has every cell that has a tag."""
        cells, ids, found = estimate.mortality.cells, fishery.cells.ids, estimate.classed
        self._matrices, self._names = matrices_of(estimate), list(map(str, cells))
        self._on_map = [ids.position(cell) if cell in ids else None for cell in cells]
        tagged = np.union1d(found.sources[found.kept], found.targets[found.kept])
        strays = [cells[at] for at in tagged if self._on_map[at] is None]
        self.map.show_fishery(fishery)
        self.map.setVisible(not strays)
        self.hint.setText(
            f"No map: the fishery has no cell {listed(strays, 4, 'or')}."
            if strays
            else "Click a row, or a cell on the map, to see its moves alone. A wider arrow is a larger share."
        )
        self.grid.table.setFont(label(scale=0.85 if len(cells) > _FEW_CELLS else 1).font())
        with QSignalBlocker(self.choice):
            chosen = self.choice.currentText()
            self.choice.clear()
            self.choice.addItems([each.title for each in self._matrices])
            self.choice.setCurrentIndex(max(self.choice.findText(chosen), 0))
        self._show_matrix()
        for column in range(len(cells)):
            self.grid.table.setColumnHidden(column, column not in tagged)

    def _show_matrix(self) -> None:
        values = self._matrices[self.choice.currentIndex()].values
        # A share that is small is still not 0.
        shown = np.where(values < 0.0005, values.round(5), values.round(3))
        self.grid.show_values([f"From {name}" for name in self._names], [f"To\n{name}" for name in self._names], shown)
        self._show_moves()

    def _show_moves(self) -> None:
        matrix, selected, scene = self._matrices[self.choice.currentIndex()], self.grid.selected_rows(), self.map.scene
        if scene is None or len(selected) != len(self._names):
            return
        arrows = [
            (start, end, float(matrix.arrows[source, target]))
            for source, target in np.argwhere(matrix.arrows).tolist()
            if source != target and (selected[source] or not selected.any())
            if (start := self._on_map[source]) is not None and (end := self._on_map[target]) is not None
        ]
        self.map.set_arrows(sorted(arrows, key=lambda arrow: -arrow[2]))
        chosen = {self._on_map[source] for source in np.flatnonzero(selected)}
        self.map.set_selected(np.array([cell in chosen for cell in range(len(scene.cells))]))
        self.words.say(self._row_in_words(matrix, int(selected.argmax())) if selected.sum() == 1 else matrix.note)

    def _row_in_words(self, matrix: Matrix, source: int) -> str:
        shares, name = matrix.arrows[source], self._names[source]
        if not shares.any():
            return f"Cell {name} has no tags here" + ("." if matrix.kind == "counts" else ", so it is not estimated.")
        parts = []
        for target in sorted(np.flatnonzero(shares), key=lambda target: (target != source, -shares[target])):
            error = np.nan if matrix.errors is None else matrix.errors[source, target]
            amount = f"{format_number(100 * shares[target])}%"
            if not np.isnan(error):
                amount += f" (s.e. {format_number(100 * error, 2)})"
            if matrix.kind == "counts":
                parts.append(f"{counted(int(matrix.values[source, target]), 'tag')} in {self._names[target]}")
            else:
                parts.append(f"{amount} stay" if target == source else f"{amount} go to {self._names[target]}")
        return f"From cell {name}: {listed(parts, 7)}."

    def _choose_source(self, cell: int) -> None:
        """A second click shows every cell's moves again."""
        if cell in self._on_map:
            self.grid.toggle_row(self._on_map.index(cell))
        else:
            self.grid.table.clearSelection()
