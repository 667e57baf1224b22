"""The panel that adds or edits a rule. It stands beside the results, which follow as it is typed."""

import numpy as np
from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGraphicsView,
    QScrollArea,
    QVBoxLayout,
)

from whitsim.errors import InputError
from whitsim.gui.context import AppContext
from whitsim.gui.rules.kinds import FORMS
from whitsim.gui.rules.scope import ScopeForm
from whitsim.gui.widgets import flexible, label, say
from whitsim.model.rules import Rule
from whitsim.model.strategy import check_fit
from whitsim.presentation.wording import sentence
from whitsim.records import validated

_WIDTH_IN_DIGITS = 48
_SENTENCE_LINES = 3


class RuleDialog(QDialog):
    """Not a window of its own, which on a small screen would cover the plots; its owner lays it out."""

    def __init__(self, context: AppContext, kind: type[Rule], index: int | None = None) -> None:
        """`index` is the current strategy's rule to edit, or None to add one."""
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._simulator = document, simulator = context.document, context.simulator
        self._kind, self._index = kind, index
        self._strategy, self._ticked = document.current, document.ticked
        self._rule: Rule | None = None
        self._is_open = True
        self.form = FORMS[kind](document.fishery)
        self.scope = ScopeForm(document.fishery, kind, document.ticked)
        self.scope.column.insertWidget(0, self.form)
        self.message = label(bold=True, wrap=True)
        flexible(self.message)
        # Room for the sentence to grow, or the months would move from under the pointer as they are ticked.
        self.message.setMinimumHeight(_SENTENCE_LINES * self.message.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.cancel = buttons.button(QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.area = QScrollArea(widgetResizable=True)
        self.area.setFrameShape(QScrollArea.Shape.NoFrame)
        self.area.setWidget(self.scope)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 4, 0)
        layout.addWidget(
            label(f"{'Add' if index is None else 'Edit'} rule: {kind.title.lower()}", bold=True, scale=1.15)
        )
        for widget in (self.area, self.message, buttons):
            layout.addWidget(widget, widget is self.area)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * _WIDTH_IN_DIGITS))
        if index is not None:
            self.scope.show_rule(document.current.rules[index])
            self.form.show_rule(document.current.rules[index])
        self.form.changed.connect(self._take_edit)
        self.scope.changed.connect(self._take_edit)
        document.strategies_changed.connect(self._take_project)
        document.fishery_changed.connect(self._take_project)
        document.selection_changed.connect(self._take_selection)
        simulator.state_changed.connect(self._show_run)
        for each in (*self.findChildren(QComboBox), *(view.viewport() for view in self.findChildren(QGraphicsView))):
            each.installEventFilter(self)
        self._take_edit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Scrolling the form must not change a choice that passes under the pointer."""
        if event.type() == QEvent.Type.Wheel:
            QApplication.sendEvent(self.area.verticalScrollBar(), event)
        return event.type() == QEvent.Type.Wheel

    def sizeHint(self) -> QSize:
        return QSize(self.width(), 0)

    def begin(self) -> None:
        self.show()
        self.ok.setDefault(True)
        first = next(iter(self.form.inputs.values())).edit
        first.setFocus()
        first.selectAll()

    def _take_edit(self) -> None:
        document, fishery = self._document, self._document.fishery
        try:
            scope = self.scope.values()
            self.form.show_scope(self.form.scope_alone(scope).scoped(0, fishery))
            self._rule = validated(self._kind, scope | self.form.values())
            strategy = document.with_rule(self._rule, self._index)
            check_fit(fishery, strategy)
        except InputError as error:
            self._rule = None
            self._say(sentence(error.cause), is_wrong=True)
            document.preview(None)
        else:
            self._say(self._rule.in_words(fishery))
            document.preview(strategy)
        self._show_run()

    def _say(self, text: str, is_wrong: bool = False) -> None:
        say(self.message, text, is_wrong=is_wrong)
        self.ok.setEnabled(not is_wrong)

    def _show_run(self) -> None:
        simulator = self._simulator
        if not self._is_open:
            return
        if self._rule and (problem := simulator.problem) and "rule" in problem.place:
            self._say(sentence(problem.cause), is_wrong=True)
        if self._rule and not simulator.out_of_date:
            number = len(self._strategy.rules) if self._index is None else self._index
            self.form.show_run(simulator.futures or simulator.outcome, number + 1)
        elif not (self._rule and simulator.running):
            self.form.show_run(None, 0)

    def _take_project(self) -> None:
        """A sub-window has made an edit. If it was to this strategy or the fishery, the form no longer fits."""
        if not self._is_open:
            return
        if self._document.current is self._strategy and self._document.fishery is self.form.fishery:
            self._take_edit()
        else:
            self.reject()

    def _take_selection(self) -> None:
        """A new rule follows the cells clicked on the map, until its own are ticked."""
        if self._is_open and self._index is None and np.array_equal(self.scope.cells.ticked(), self._ticked):
            self.scope.cells.set_ticked(self._document.ticked)
            self._take_edit()
        self._ticked = self._document.ticked

    def done(self, result: int) -> None:
        self._is_open = False
        if result == QDialog.DialogCode.Accepted and self._rule is not None:
            self._document.put_rule(self._rule, self._index)
        self._document.preview(None)
        super().done(result)
        self.deleteLater()
