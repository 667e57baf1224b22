"""Cells under their regions, each with a tick box."""

import numpy as np
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTreeWidget, QTreeWidgetItem

from whitsim.arrays import Flags
from whitsim.model.fishery import Cells
from whitsim.presentation.wording import listed


def cells_in_words(cells: Cells, chosen: Flags) -> str:
    if chosen.all():
        return "All cells"
    if chosen.sum() == 1:
        return cells.in_words(chosen.argmax())
    if regions := cells.whole_regions(chosen):
        return listed(regions, 4)
    return f"Cells {listed([cells.ids.names[cell] for cell in np.flatnonzero(chosen)], 10)}"


class _RoomyRows(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return super().sizeHint(option, index) + QSize(0, 4)


class CellTree(QTreeWidget):
    """A click anywhere on a row ticks it; a region's row ticks all of its cells."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setIndentation(10)
        self.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        self.setAccessibleName("Cells")
        self.setItemDelegate(_RoomyRows(self))
        self.cell_items: list[QTreeWidgetItem] = []

    def show_cells(self, cells: Cells) -> None:
        self.clear()
        regions = [QTreeWidgetItem(self, [name]) for name in cells.regions.names]
        bold = self.font()
        bold.setBold(True)
        for item in regions:
            item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsAutoTristate)
            item.setFont(0, bold)
        self.cell_items = []
        for row, region, spawns in zip(cells.rows, cells.regions.of_row, cells.spawning, strict=True):
            # Where fish spawn in every cell, saying so of each tells nothing.
            is_ground = spawns and (row.has_egg_line or not cells.spawning.all())
            remark = "hypothetical" if row.hypothetical else "spawning" if is_ground else ""
            name = row.name if not remark or remark in row.name else f"{row.name} ({remark})"
            item = QTreeWidgetItem(regions[region], [f"{row.cell}  {name}"])
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            item.setCheckState(0, Qt.CheckState.Unchecked)
            self.cell_items.append(item)
        self.expandAll()

    def full_width(self) -> int:
        """The width that shows every name whole."""
        return self.sizeHintForColumn(0) + 2 * self.frameWidth() + 6

    def ticked(self) -> Flags:
        return np.array([item.checkState(0) == Qt.CheckState.Checked for item in self.cell_items])

    def set_ticked(self, ticked: Flags) -> None:
        for item, is_ticked in zip(self.cell_items, ticked, strict=True):
            item.setCheckState(0, Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._toggle(self.itemAt(event.position().toPoint()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._toggle(self.currentItem())
        else:
            super().keyPressEvent(event)

    def _toggle(self, item: QTreeWidgetItem | None) -> None:
        if item is not None:
            was_ticked = item.checkState(0) == Qt.CheckState.Checked
            item.setCheckState(0, Qt.CheckState.Unchecked if was_ticked else Qt.CheckState.Checked)
            self.changed.emit()
