"""A slider for the main figure of the selected rule."""

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QSlider, QWidget

from whitsim.errors import InputError
from whitsim.gui.document import Document
from whitsim.gui.layouts import vbox
from whitsim.gui.rules.dialog import FORMS
from whitsim.gui.rules.forms import (
    SliderRange,
    slider_step,
    to_step,
)
from whitsim.gui.widgets import flexible, label, say
from whitsim.model import rules
from whitsim.model.strategy import check_fit
from whitsim.presentation.formatting import format_exact
from whitsim.presentation.wording import sentence
from whitsim.records import validated

_MOST_STEPS = 600


class _Slider(QSlider):
    """A gesture lasts while a mouse button or a key is down; a turn of the wheel is one of its own."""

    ended = Signal()
    held = False

    def event(self, event: QEvent) -> bool:
        kind, repeats = event.type(), isinstance(event, QKeyEvent) and event.isAutoRepeat()
        if kind in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick, QEvent.Type.KeyPress):
            self.held = True
        handled = super().event(event)
        if kind in (QEvent.Type.MouseButtonRelease, QEvent.Type.KeyRelease, QEvent.Type.FocusOut) and not repeats:
            self.held = False
            self.ended.emit()
        return handled


class RuleSlider(QWidget):
    """The results follow a drag, and its end is one step to undo."""

    moved = Signal(object)
    """It carries the rule as it would be if the slider were let go."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._index, self._step = 0, 1.0
        self._range: SliderRange | None = None
        self._rule: rules.Rule | None = None
        """This is set only while the slider is being moved."""
        self.words, self.slider = label(bold=True, wrap=True), _Slider(Qt.Orientation.Horizontal)
        flexible(self.words)
        self.slider.setAccessibleName("The selected rule's figure")
        vbox(self.words, self.slider, on=self, spacing=0)
        self.slider.valueChanged.connect(self._take_value)
        self.slider.ended.connect(self._finish)

    def show_rule(self, index: int) -> None:
        """Show one of the current strategy's rules, or none if the index is -1."""
        self._index, self._rule = index, None
        rule = self._document.current.rules[index] if index >= 0 else None
        try:
            self._range = span = FORMS[type(rule)].slider_range(rule, self._document.fishery) if rule else None
        except InputError:  # The fishery cannot be run, which the dashboard says.
            self._range = span = None
        self.setVisible(span is not None)
        if span is None:
            return
        value = getattr(rule, span.key)
        low, high = min(span.low, value), max(span.high, value)
        self._step = max(slider_step(high - low, _MOST_STEPS), 0.01 if span.scale == 100 else span.whole)
        with QSignalBlocker(self.slider):
            self.slider.setRange(round(low / self._step), round(high / self._step))
            self.slider.setValue(round(value / self._step))
        self._say(span, value)

    def _say(self, span: SliderRange, value: float) -> None:
        say(self.words, span.words.format(format_exact(round(value * span.scale, 9))), is_wrong=False)

    def _take_value(self, steps: int) -> None:
        document, span, value = self._document, self._range, to_step(steps * self._step, self._step)
        assert span is not None
        before = document.current.rules[self._index]
        try:
            rule = validated(type(before), before.as_written() | {span.key: int(value) if span.whole else value})
            strategy = document.with_rule(rule, self._index)
            check_fit(document.fishery, strategy)
        except InputError as error:
            say(self.words, f"No further. {sentence(str(error))}")
        else:
            self._rule = rule
            self._say(span, value)
            self.moved.emit(rule)
            document.preview(strategy)
        if not self.slider.held:
            self._finish()

    def _finish(self) -> None:
        if rule := self._rule:
            self._document.put_rule(rule, self._index)
            self._document.preview(None)
        if self._range:
            self.show_rule(self._index)
