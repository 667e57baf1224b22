"""A slider for the main figure of the selected rule."""

from dataclasses import dataclass

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QSlider, QVBoxLayout, QWidget

from whitsim.errors import InputError
from whitsim.gui.document import Document
from whitsim.gui.rules.forms import is_known_by_catches, limits_in, longest_mm, round_step, to_step, yearly_landings
from whitsim.gui.widgets import flexible, label, say
from whitsim.model import rules
from whitsim.model.fishery import Fishery
from whitsim.model.strategy import check_fit
from whitsim.presentation.formatting import format_exact
from whitsim.presentation.wording import sentence
from whitsim.records import validated

_MOST_STEPS = 600


@dataclass(frozen=True)
class SliderRange:
    key: str
    words: str
    """With a place for the figure."""
    low: float
    high: float
    shown: float = 1
    """From the rule's value to the one in the words."""
    whole: bool = False


def scale_of(rule: rules.Rule, fishery: Fishery) -> SliderRange | None:
    """None where no one figure stands for the rule."""
    scope = rule.scoped(0, fishery)
    match rule:
        case rules.Effort():
            return SliderRange("factor", "Effort: {}% of usual", 0, 2, 100)
        case rules.Closure():
            return SliderRange("displacement", "Effort that moves: {}%", 0, 1, 100)
        case rules.Quota(tonnes=float()):
            reach = 4 if rule.max_factor > 1 or is_known_by_catches(fishery) else 1.5
            return SliderRange("tonnes", "Quota: {} t a year", 0, reach * yearly_landings(fishery, scope).max() or 100)
        case rules.SizeLimit():
            low = 0.6 * limits_in(fishery, scope)[0]
            return SliderRange("mm", "Size limit: {} mm", low, max(longest_mm(fishery), 2.5 * low))
        case rules.MaximumLength():
            low = limits_in(fishery, scope)[-1]
            return SliderRange("mm", "Maximum length: {} mm", low, 1.2 * max(longest_mm(fishery), low))
        case rules.BagLimit():
            return SliderRange("fish", "Bag limit: {} fish a trip", 0, 40, whole=True)
        case rules.HarvestControlRule(control="effort"):
            return SliderRange("maximum", "Most effort: {}% of usual", rule.minimum, 2, 100)
        case rules.HarvestControlRule():
            return SliderRange(
                "maximum", "Largest quota: {} t", rule.minimum, 1.5 * yearly_landings(fishery, scope).max()
            )
    return None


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
    """The rule as it would be."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._index, self._step = 0, 1.0
        self._scale: SliderRange | None = None
        self._rule: rules.Rule | None = None
        """While it is being moved."""
        self.words, self.slider = label(bold=True, wrap=True), _Slider(Qt.Orientation.Horizontal)
        flexible(self.words)
        self.slider.setAccessibleName("The selected rule's figure")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.words)
        layout.addWidget(self.slider)
        self.slider.valueChanged.connect(self._take_value)
        self.slider.ended.connect(self._finish)

    def show_rule(self, index: int) -> None:
        """One of the current strategy's, or none for -1."""
        self._index, self._rule = index, None
        rule = self._document.current.rules[index] if index >= 0 else None
        try:
            self._scale = scale = scale_of(rule, self._document.fishery) if rule else None
        except InputError:  # The fishery cannot be run, which the dashboard says.
            self._scale = scale = None
        self.setVisible(scale is not None)
        if scale is None:
            return
        value = getattr(rule, scale.key)
        low, high = min(scale.low, value), max(scale.high, value)
        self._step = max(round_step(high - low, _MOST_STEPS), 0.01 if scale.shown == 100 else scale.whole)
        self.slider.blockSignals(True)
        self.slider.setRange(round(low / self._step), round(high / self._step))
        self.slider.setValue(round(value / self._step))
        self.slider.blockSignals(False)
        self._say(scale, value)

    def _say(self, scale: SliderRange, value: float) -> None:
        say(self.words, scale.words.format(format_exact(round(value * scale.shown, 9))), is_wrong=False)

    def _take_value(self, steps: int) -> None:
        document, scale, value = self._document, self._scale, to_step(steps * self._step, self._step)
        assert scale is not None
        before = document.current.rules[self._index]
        try:
            rule = validated(type(before), before.as_written() | {scale.key: int(value) if scale.whole else value})
            strategy = document.with_rule(rule, self._index)
            check_fit(document.fishery, strategy)
        except InputError as error:
            say(self.words, f"No further. {sentence(str(error))}")
        else:
            self._rule = rule
            self._say(scale, value)
            self.moved.emit(rule)
            document.preview(strategy)
        if not self.slider.held:
            self._finish()

    def _finish(self) -> None:
        if rule := self._rule:
            self._document.put_rule(rule, self._index)
            self._document.preview(None)
        if self._scale:
            self.show_rule(self._index)
