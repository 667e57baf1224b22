"""An input for each option of an analysis or a fit."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from whitsim.analysis.core.declaring import Option
from whitsim.gui.controls.choices import narrow
from whitsim.gui.controls.inputs import TickBoxes
from whitsim.gui.widgets import flexible, side_label

_Input = QComboBox | QSpinBox | QDoubleSpinBox | QLineEdit | TickBoxes


class OptionInputs(QWidget):
    changed = Signal()
    typing = Signal()
    """A text is being typed. `changed` follows when it is done."""

    def __init__(self, options: Sequence[Option], label_width: int = 0) -> None:
        super().__init__()
        self._options = options
        self.inputs = {each.name: self._input(each) for each in options}
        self.rows = layout = QFormLayout(self)
        layout.setContentsMargins(0, 0 if label_width else 4, 0, 0)
        layout.setVerticalSpacing(3)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for option in options:
            field = self.inputs[option.name]
            field.setAccessibleName(option.label)
            if isinstance(field, TickBoxes):
                layout.addRow(side_label(f"{option.label} (if none is ticked, {_unticked(option)})", 2 * label_width))
                layout.addRow(field)
                continue
            field.setToolTip(option.hint)
            if label_width:
                flexible(field)
                layout.setHorizontalSpacing(2)
                layout.addRow(side_label(option.label, label_width), field)
            else:
                layout.addRow(option.label, field)

    def _input(self, option: Option) -> _Input:
        if option.kind == "choice":
            box = narrow(QComboBox(maxVisibleItems=24))
            automatic = [(None, option.automatic)] * (option.default is None)
            for value, text in [*automatic, *option.choices.items()]:
                box.addItem(text, value)
            box.setCurrentIndex(max(box.findData(option.default), 0))
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
            box.currentIndexChanged.connect(self.changed)
            return box
        if option.kind == "text":
            return self._ticks(option) if option.choices else self._text(option)
        if option.kind == "share":
            percent = QDoubleSpinBox(decimals=1, suffix="%")
            percent.setKeyboardTracking(False)
            percent.setRange(100 * option.least, 100 * option.most)
            percent.setValue(100 * option.default)
            percent.valueChanged.connect(self.changed)
            return percent
        whole = QSpinBox()
        whole.setKeyboardTracking(False)
        # One below the least stands for leaving it to the analysis.
        whole.setRange(int(option.least) - (option.default is None), int(option.most))
        whole.setSpecialValueText(option.automatic if option.default is None else "")
        whole.setValue(whole.minimum() if option.default is None else option.default)
        whole.valueChanged.connect(self.changed)
        return whole

    def _text(self, option: Option) -> QLineEdit:
        edit = QLineEdit(placeholderText=option.automatic if option.default is None else str(option.default))
        edit.textEdited.connect(self.typing)
        edit.editingFinished.connect(self.changed)
        return edit

    def _ticks(self, option: Option) -> TickBoxes:
        ticks = TickBoxes(list(option.choices.values()), 1 + (max(map(len, option.choices.values())) < 15))
        ticks.changed.connect(self.changed)
        return ticks

    def values(self) -> dict[str, Any]:
        """Without those that are left to the analysis."""
        values: dict[str, Any] = {}
        for option in self._options:
            field = self.inputs[option.name]
            if isinstance(field, QComboBox):
                values[option.name] = field.currentData()
            elif isinstance(field, QLineEdit):
                values[option.name] = field.text().strip() or None
            elif isinstance(field, TickBoxes):
                ticked = [value for value, text in option.choices.items() if text in field.ticked()]
                values[option.name] = tuple(ticked) or None
            elif option.kind == "share":
                values[option.name] = round(field.value() / 100, 6)
            elif field.value() >= option.least:
                values[option.name] = field.value()
        return {name: value for name, value in values.items() if value is not None}

    def show_values(self, values: Mapping[str, Any]) -> None:
        """In silence. An option that is left out shows its default."""
        for option in self._options:
            field, value = self.inputs[option.name], values.get(option.name, option.default)
            with QSignalBlocker(field):
                if isinstance(field, QComboBox):
                    field.setCurrentIndex(max(field.findData(value), 0))
                elif isinstance(field, QLineEdit):
                    field.setText(str(values.get(option.name, "")))
                elif isinstance(field, TickBoxes):
                    field.set_ticked(option.choices[each] for each in values.get(option.name, ()))
                elif isinstance(field, QDoubleSpinBox):
                    field.setValue(100 * value)
                else:
                    field.setValue(field.minimum() if value is None else value)


def _unticked(option: Option) -> str:
    return str(option.default or option.automatic.lower())
