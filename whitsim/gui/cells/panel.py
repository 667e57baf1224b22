"""The one selection of cells, on the map or in a list. It filters every view, and is the scope of a new rule."""

import numpy as np
from PySide6.QtWidgets import QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from whitsim.gui.cells.tree import CellTree
from whitsim.gui.context import AppContext
from whitsim.gui.map.panel import MapPanel
from whitsim.gui.widgets import action, button, either, flexible, label


class CellPanel(QWidget):
    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._document = document = context.document
        self.map, self.tree = MapPanel(context, compact=True), CellTree()
        self.as_map, self.as_list = either(
            self, self._show_choice, ("Cells on the Ma&p", "Map"), ("Cells in a &List", "List")
        )
        self.show_all = action(self, "Show &All Cells", self._clear, "Ctrl+0", "All")
        hint = label(" Click cells to see them alone", scale=0.9)
        flexible(hint)
        top = QHBoxLayout()
        top.setSpacing(2)
        for widget in (button(self.as_map), button(self.as_list), hint, button(self.show_all)):
            top.addWidget(widget, widget is hint)
        self._stack = QStackedLayout()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addLayout(self._stack)
        self._stack.addWidget(self.map)
        self._stack.addWidget(self.tree)
        self.tree.changed.connect(lambda: document.tick(self.tree.ticked()))
        document.fishery_changed.connect(self._show_fishery)
        document.selection_changed.connect(self._show_selection)
        self._show_fishery()

    def _show_choice(self) -> None:
        self._stack.setCurrentWidget(self.map if self.as_map.isChecked() else self.tree)

    def _clear(self) -> None:
        self._document.tick(np.zeros_like(self._document.ticked))

    def _show_fishery(self) -> None:
        self.tree.show_cells(self._document.fishery.cells)
        self._show_selection()

    def _show_selection(self) -> None:
        self.tree.set_ticked(self._document.ticked)
        self.show_all.setEnabled(bool(self._document.ticked.any()))
