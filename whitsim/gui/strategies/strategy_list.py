"""The strategies, of which one is shown."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from whitsim.gui.document import Document
from whitsim.gui.widgets import action, button, label
from whitsim.model.strategy import Strategy


class StrategyList(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.list = QListWidget()
        self.list.setAccessibleName("Strategies")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setEditTriggers(QListWidget.EditTrigger.DoubleClicked)
        self.new = action(
            self, "&New Strategy", lambda: document.add_strategy(Strategy("New strategy")), "Ctrl+T", "New"
        )
        self.duplicate = action(self, "D&uplicate Strategy", self._duplicate, "Ctrl+D", "Copy")
        self.rename = action(
            self, "Rena&me Strategy", lambda: self.list.editItem(self.list.currentItem()), "F2", "Rename"
        )
        self.delete = action(self, "&Delete Strategy", document.delete_strategy, short="Delete")
        self.overlay_all = action(
            self, "Overlay &All Strategies", lambda: document.overlay(each.name for each in document.strategies)
        )
        top, buttons = QHBoxLayout(), QHBoxLayout()
        top.addWidget(label("Strategies", bold=True))
        top.addWidget(label("(tick to overlay)"), 1)
        for each in (self.new, self.duplicate, self.rename, self.delete):
            buttons.addWidget(button(each))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addWidget(self.list)
        layout.addLayout(buttons)
        self.list.currentRowChanged.connect(document.choose)
        self.list.itemChanged.connect(self._take_item)
        document.strategies_changed.connect(self._show)
        self._show()

    def _duplicate(self) -> None:
        self._document.add_strategy(self._document.current, "Duplicate Strategy")

    def _take_item(self, item: QListWidgetItem) -> None:
        document, strategy = self._document, self._document.strategies[self.list.row(item)]
        if item.text() == strategy.name:
            others = document.project.overlaid - {strategy.name}
            document.overlay({*others, strategy.name} if item.checkState() == Qt.CheckState.Checked else others)
        elif item.text().strip():
            document.rename_strategy(item.text())
        self._show()

    def _show(self) -> None:
        """Items are reused, since this can be called from within one's own click or edit."""
        document = self._document
        self.list.blockSignals(True)
        while self.list.count() > len(document.strategies):
            self.list.takeItem(self.list.count() - 1)
        for row, strategy in enumerate(document.strategies):
            if row == self.list.count():
                item = QListWidgetItem(self.list)
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable if row else item.flags())
            self.list.item(row).setText(strategy.name)
            if row:
                is_overlaid = strategy.name in document.project.overlaid
                self.list.item(row).setCheckState(Qt.CheckState.Checked if is_overlaid else Qt.CheckState.Unchecked)
        self.list.setCurrentRow(document.current_index)
        self.list.blockSignals(False)
        self.overlay_all.setEnabled(len(document.strategies) > 2)
        for each in (self.duplicate, self.rename, self.delete):
            each.setEnabled(document.current_index > 0)
