"""The lists and labels of a narrow form."""

from collections.abc import Mapping

from PySide6.QtWidgets import QComboBox, QLabel, QSizePolicy

from whitsim.gui.widgets import label


def narrow(box: QComboBox) -> QComboBox:
    """Keep a long entry from widening the form."""
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return box


def side_label(text: str, width: int) -> QLabel:
    """Of one width, so that the inputs of several forms line up."""
    made = label(text, wrap=True)
    made.setFixedWidth(width)
    made.setMinimumHeight(max(made.fontMetrics().height() + 8, made.heightForWidth(width)))
    return made


def refill(box: QComboBox, texts: Mapping[str, str]) -> None:
    """With the text of each value, in silence. The chosen value stays chosen if it is still there."""
    if [(box.itemData(row), box.itemText(row)) for row in range(box.count())] != list(texts.items()):
        chosen, was_blocked = box.currentData(), box.blockSignals(True)
        box.clear()
        for value, text in texts.items():
            box.addItem(text, value)
        box.setCurrentIndex(max(box.findData(chosen), 0))
        box.blockSignals(was_blocked)
