"""The inputs for the roles and options of a declared method, which the analyses and the fits share."""

import html
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from whitsim.analysis.core.methods import Integer, NameList, OneOf, Option, Role, Share
from whitsim.gui.analysis.column_choices import ColumnChoice, ColumnChoices, NamedColumn, StandardSeries
from whitsim.gui.controls.choices import narrow
from whitsim.gui.controls.inputs import TickBoxes
from whitsim.gui.widgets import flexible, label, muted_colour, side_label


class RoleInput(QWidget):
    """Chooses the columns of one role. It has a list for each, and one more while there is room for another."""

    changed = Signal()

    def __init__(self, role: Role, chosen: Sequence[ColumnChoice], label_width: int = 0) -> None:
        """With a `label_width`, the label is beside the lists and not above them."""
        super().__init__()
        self.role, self.chosen = role, list(chosen)
        self.boxes: list[QComboBox] = []
        self._choices: ColumnChoices = {}
        self._rows: list[ColumnChoice | None] = []
        self.setToolTip(role.hint)
        self._layout, whole = QVBoxLayout(), QHBoxLayout(self) if label_width else QVBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.setSpacing(2)
        self.label = side_label(role.label, label_width) if label_width else label(role.label, bold=True)
        whole.addWidget(self.label, 0, Qt.AlignmentFlag.AlignTop)
        whole.addLayout(self._layout)

    def offer(self, choices: ColumnChoices) -> None:
        if choices != self._choices or not self.boxes:
            self._choices = choices
            self._show()

    def choose(self, chosen: Sequence[ColumnChoice]) -> None:
        self.chosen = list(chosen)[: self.role.most]
        self._show()

    def _show(self) -> None:
        """Fill the lists. They are reused, because this can be called while one of them is signalling a choice."""
        offered = {choice for each in self._choices.values() for choice in each}
        gone = {each: _name_of(each) for each in self.chosen if each not in offered}
        entries: list[tuple[str, ColumnChoice | None]] = []
        for heading, choices in (self._choices | ({"No longer in the project": gone} if gone else {})).items():
            entries += [(heading, None), *((text, choice) for choice, text in choices.items())]
        self._rows = [None, *(choice for _, choice in entries)]
        wanted = min(len(self.chosen) + 1, self.role.most)
        while len(self.boxes) < wanted:
            self._add_box()
        for index, box in enumerate(self.boxes):
            box.setVisible(index < wanted)
            if index < wanted:
                self._fill(box, index, entries)

    def _add_box(self) -> None:
        box = narrow(QComboBox(maxVisibleItems=24))
        box.setAccessibleName(self.role.label)
        box.activated.connect(self._take_choice)
        self._layout.addWidget(box)
        if self.boxes:
            self.setTabOrder(self.boxes[-1], box)
        self.boxes.append(box)

    def _fill(self, box: QComboBox, index: int, entries: list[tuple[str, ColumnChoice | None]]) -> None:
        model, filled = box.model(), index < len(self.chosen)
        assert isinstance(model, QStandardItemModel)
        model.clear()
        model.appendRow(QStandardItem(self._first_entry(index)))
        bold = box.font()
        bold.setBold(True)
        for text, choice in entries:
            item = QStandardItem(text)
            if choice is None:
                item.setFlags(Qt.ItemFlag.NoItemFlags)
                item.setFont(bold)
                item.setForeground(muted_colour())
            model.appendRow(item)
        box.setCurrentIndex(self._rows.index(self.chosen[index]) if filled else 0)
        box.setToolTip(f"<p>{html.escape(box.currentText())}</p>" if filled else self.role.hint)
        box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 40, 600))

    def _first_entry(self, index: int) -> str:
        """Word the entry of a list that stands for no column."""
        if index < len(self.chosen):
            return "(remove)" if len(self.chosen) > 1 else "(none)"
        if index < self.role.least:
            return "(choose one)"
        return "(add another)" if index else "(none)"

    def _take_choice(self, row: int) -> None:
        index, choice = next(at for at, box in enumerate(self.boxes) if box is self.sender()), self._rows[row]
        self.chosen[index : index + 1] = [] if choice is None else [choice]
        self._show()
        self.changed.emit()


def _name_of(choice: ColumnChoice) -> str:
    return (
        choice.name
        if isinstance(choice, NamedColumn)
        else choice.variable
        if isinstance(choice, StandardSeries)
        else choice
    )


_Input = QComboBox | QSpinBox | QDoubleSpinBox | QLineEdit | TickBoxes


class OptionInputs(QWidget):
    """A labelled input for each option, of the kind that suits the option's type."""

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
        match option:
            case OneOf():
                return self._list(option)
            case Share():
                return self._percent(option)
            case Integer():
                return self._whole_number(option)
            case NameList() if option.choices:
                return self._ticks(option)
            case _:
                return self._text(option)

    def _list(self, option: OneOf) -> QComboBox:
        box = narrow(QComboBox(maxVisibleItems=24))
        if option.default is None:
            box.addItem(option.prompt or option.automatic, None)
        for value, text in option.choices.items():
            box.addItem(text, value)
        box.setCurrentIndex(max(box.findData(option.default), 0))
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
        box.currentIndexChanged.connect(self.changed)
        return box

    def _percent(self, option: Share) -> QDoubleSpinBox:
        percent = QDoubleSpinBox(decimals=1, suffix="%")
        percent.setKeyboardTracking(False)
        percent.setRange(100 * option.least, 100 * option.most)
        percent.setValue(100 * option.default)
        percent.valueChanged.connect(self.changed)
        return percent

    def _whole_number(self, option: Integer) -> QSpinBox:
        whole = QSpinBox()
        whole.setKeyboardTracking(False)
        whole.setRange(int(option.least), int(option.most))
        if option.default is None:
            # One below the least stands for leaving the value to the method.
            whole.setMinimum(int(option.least) - 1)
            whole.setSpecialValueText(option.automatic)
        whole.setValue(whole.minimum() if option.default is None else option.default)
        whole.valueChanged.connect(self.changed)
        return whole

    def _text(self, option: Option) -> QLineEdit:
        if_empty = option.automatic if option.default is None else str(option.default)
        edit = QLineEdit(placeholderText=option.prompt or if_empty)
        edit.textEdited.connect(self.typing)
        edit.editingFinished.connect(self.changed)
        return edit

    def _ticks(self, option: Option) -> TickBoxes:
        labels = list(option.choices.values())
        columns = 2 if max(map(len, labels)) < 15 else 1
        ticks = TickBoxes(labels, columns)
        ticks.changed.connect(self.changed)
        return ticks

    def values(self) -> dict[str, Any]:
        """Return the value of each option, except those that are left to the method."""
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
            elif isinstance(field, QDoubleSpinBox):
                values[option.name] = round(field.value() / 100, 6)
            elif field.value() >= option.least:
                values[option.name] = field.value()
        return {name: value for name, value in values.items() if value is not None}

    def show_values(self, values: Mapping[str, Any]) -> None:
        """Show these values without signalling a change. An option that is left out shows its default."""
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
