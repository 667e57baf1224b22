"""Drop-down lists."""

from collections.abc import Iterable, Mapping
from typing import Generic, TypeVar

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QSizePolicy

Value = TypeVar("Value")
_MOST_IN_VIEW = 24
_AS_BEFORE = object()


class Choice(QComboBox, Generic[Value]):
    """Among options that never change."""

    def __init__(self, options: Iterable[tuple[str, Value]]) -> None:
        super().__init__()
        self._values = []
        for name, value in options:
            self.addItem(name)
            self._values.append(value)
        self.setMaximumWidth(260)
        self.setMaxVisibleItems(_MOST_IN_VIEW)

    @property
    def value(self) -> Value:
        return self._values[self.currentIndex()]

    def choose(self, value: Value) -> None:
        self.setCurrentIndex(self._values.index(value))


class Chooser(QComboBox, Generic[Value]):
    """Among entries that may change. It shrinks to `letters` wide, and its list is as wide as its entries."""

    def __init__(self, name: str, entries: Mapping[str, Value], letters: int = 8) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        self.setMaxVisibleItems(_MOST_IN_VIEW)
        self._entries: dict[str, Value] = {}
        self.offer(entries)

    @property
    def value(self) -> Value:
        return self._entries[self.currentText()]

    def offer(self, entries: Mapping[str, Value], otherwise: str = "") -> None:
        """Without a signal. The choice stays if it is still there; if not, it is `otherwise` or the first."""
        words, same = self.currentText(), list(entries) == list(self._entries)
        self._entries = dict(entries)
        if not same:
            self.blockSignals(True)
            self.clear()
            self.addItems(list(entries))
            self.setCurrentText(words if words in entries else otherwise)
            self.blockSignals(False)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)


def narrow(box: QComboBox) -> QComboBox:
    """Keep a long entry from widening the form."""
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return box


def fitted() -> QComboBox:
    """An empty list that is always as wide as its entries."""
    return QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents, maxVisibleItems=_MOST_IN_VIEW)


def refill(box: QComboBox, texts: Mapping[Value, str], chosen: object = _AS_BEFORE) -> None:
    """With the text of each value, and no signal. The first is chosen if `chosen` is not among them."""
    chosen, values = box.currentData() if chosen is _AS_BEFORE else chosen, list[object](texts)
    with QSignalBlocker(box):
        if [(box.itemData(row), box.itemText(row)) for row in range(box.count())] != list(texts.items()):
            box.clear()
            for value, text in texts.items():
                box.addItem(text, value)
        box.setCurrentIndex(values.index(chosen) if chosen in values else 0)
