"""The lists at the left of the main window: the strategies, and the rules of the current one as sentences."""

from functools import partial
from typing import cast

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QMenu,
    QPushButton,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from whitsim.gui.context import AppContext
from whitsim.gui.controls.futures_switch import USUAL_REPLICATES, USUAL_YEARS, turn_on
from whitsim.gui.dialogs import attempt, choose
from whitsim.gui.document import Document
from whitsim.gui.layouts import hbox, vbox
from whitsim.gui.rules.dialog import FORMS, RuleDialog
from whitsim.gui.rules.slider import RuleSlider
from whitsim.gui.widgets import action, button, label, muted_colour
from whitsim.model.rules import Rule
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
        top = hbox(label("Strategies", bold=True), (label("(tick to overlay)"), 1))
        buttons = hbox(*map(button, (self.new, self.duplicate, self.rename, self.delete)))
        vbox(top, self.list, buttons, on=self)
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


class _WrappingDelegate(QStyledItemDelegate):
    """Qt sizes a wrapped row for a little more width than it draws in, and so can cut off the last line."""

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        view = cast(QListWidget, self.parent())
        width = view.viewport().width() - 2 * view.spacing()
        text = view.fontMetrics().boundingRect(0, 0, width - 12, 0, Qt.TextFlag.TextWordWrap, index.data())
        return QSize(width, text.height() + 4)


class _RuleSentences(QListWidget):
    """A list that says what to do while it is empty."""

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.count():
            with QPainter(self.viewport()) as painter:
                painter.setPen(muted_colour())
                painter.drawText(
                    self.viewport().rect().adjusted(12, 4, -12, -4),
                    Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
                    "No rules: this is the fishery unchanged.\n\nChoose Add rule to try a closure, an effort cut, "
                    "a quota or a size limit.",
                )


class RuleList(QWidget):
    form_opened = Signal(object)
    """It carries the `RuleDialog`, for the window to place."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self._document = document = context.document
        self.slider = RuleSlider(document)
        self.list = _RuleSentences()
        self.list.setAccessibleName("Rules")
        self.list.setWordWrap(True)
        self.list.setItemDelegate(_WrappingDelegate(self.list))
        self.list.setSpacing(3)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.add_menu = QMenu("&Add Rule", self)
        for number, kind in enumerate(FORMS, 1):
            self.add_menu.addAction(action(self, f"&{kind.title.title()}…", partial(self._add, kind), f"Ctrl+{number}"))
        self.add_button = QPushButton("Add rule")
        self.add_button.setMenu(self.add_menu)
        self.edit = action(self, "&Edit Rule…", self._edit, short="Edit")
        self.remove = action(self, "&Remove Rule", self._remove, "Del", "Remove")
        self.remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.list.addAction(self.remove)
        buttons = hbox(self.add_button, button(self.edit), button(self.remove))
        vbox(label("Rules", bold=True), self.list, self.slider, buttons, on=self)
        self.list.itemActivated.connect(self._edit)
        self.list.currentRowChanged.connect(self.slider.show_rule)
        self.slider.moved.connect(self._show_moved)
        document.strategies_changed.connect(self._show)
        self._show()

    def _add(self, kind: type[Rule]) -> None:
        if not FORMS[kind].acts_in_future or self._document.project.years or self._offer_future_years():
            self._open_form(kind)

    def _offer_future_years(self) -> bool:
        """Offer to add future years, and return whether to go on to the form."""
        question = (
            "A harvest rule steers the years ahead, and this project stops where its records end. "
            f"Add {USUAL_YEARS} future years, with {USUAL_REPLICATES:,} futures?"
        )
        add, replay = "Add future years", "Replay the past"
        answer = choose(self.window(), question, add, replay)
        return answer == replay or (answer == add and attempt(self, lambda: turn_on(self._document)))

    def _remove(self) -> None:
        attempt(self, lambda: self._document.remove_rule(self.list.currentRow()))

    def _edit(self) -> None:
        row = self.list.currentRow()
        self._open_form(type(self._document.current.rules[row]), row)

    def _open_form(self, kind: type[Rule], index: int | None = None) -> None:
        self.form_opened.emit(RuleDialog(self._context, kind, index))

    def _show_moved(self, rule: Rule) -> None:
        self.list.currentItem().setText(f"{self.list.currentRow() + 1}. {rule.in_words(self._document.fishery)}")

    def _show(self) -> None:
        rules, row, before = self._document.current.rules, self.list.currentRow(), self.list.count()
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems(
            [f"{number}. {rule.in_words(self._document.fishery)}" for number, rule in enumerate(rules, 1)]
        )
        self.list.setCurrentRow(row if len(rules) == before else len(rules) - 1)
        self.list.blockSignals(False)
        self.slider.show_rule(self.list.currentRow())
        self.edit.setEnabled(bool(rules))
        self.remove.setEnabled(bool(rules))
