"""Inputs for numbers, months and sets of choices."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit, QPushButton, QWidget

from whitsim.errors import InputError
from whitsim.gui.layouts import hbox
from whitsim.gui.widgets import flexible, label, mark_wrong, say_or_hide
from whitsim.model.calendar import Calendar, iso_month, month_of, parse_month
from whitsim.model.names import folded
from whitsim.presentation.formatting import MONTH_NAMES, format_exact
from whitsim.presentation.wording import sentence
from whitsim.reading import read_typed


class NumberInput(QWidget):
    """A number and its unit. Anything can be typed; a wrong entry is marked, never silently changed."""

    changed = Signal()

    def __init__(self, name: str, unit: str, most: float = 1e12, scale: float = 1.0, digits: int = 11) -> None:
        """`scale` converts the value to the number that is shown, and `most` is the largest that may be shown."""
        super().__init__()
        self._name, self._most, self._scale = name, most, scale
        self._given: tuple[str, float] | None = None
        self.edit = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        self.edit.setAccessibleName(name)
        self.edit.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * digits))
        self.edit.textChanged.connect(self._take_text)
        self.setFocusProxy(self.edit)
        self._unit = label(unit)
        hbox(self.edit, (self._unit, 1), on=self)

    @property
    def empty(self) -> bool:
        return not self.edit.text().strip()

    def set_value(self, value: float) -> None:
        # Remembered, so that a value that is not touched is not rounded by being shown.
        self._given = f"{value * self._scale:.10g}", value
        self.edit.setText(self._given[0])

    def set_unit(self, unit: str, most: float, scale: float) -> None:
        self._most, self._scale, self._given = most, scale, None
        self._unit.setText(unit)

    def as_shown(self) -> float:
        return round(self.value() * self._scale, 10)

    def show_number(self, number: float) -> None:
        self.edit.setText(f"{number:.10g}")

    def value(self) -> float:
        if self._given and self.edit.text() == self._given[0]:
            return self._given[1]
        number = _parse(self.edit.text())
        if number is None or not 0 <= number <= self._most:
            allowed = f"from 0 to {format_exact(self._most)}" if self._most < 1e12 else "of 0 or more"
            raise InputError(f"{self._name} must be a number {allowed}")
        return round(number / self._scale, 12)

    def _take_text(self) -> None:
        try:
            self.value()
            wrong = False
        except InputError:
            wrong = not self.empty
        mark_wrong(self.edit, wrong)
        self.changed.emit()


def _parse(typed: str) -> float | None:
    text = "".join(typed.split()).removesuffix("%")
    grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text) and QLocale().decimalPoint() == "."
    try:
        return float(text.replace(",", "" if grouped else "."))
    except ValueError:
        return None


class TickBoxes(QWidget):
    """A tick box for each of some names."""

    changed = Signal()

    def __init__(self, names: Sequence[str], columns: int) -> None:
        super().__init__()
        self.boxes = {name: QCheckBox(name.replace("&", "&&")) for name in names}
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for index, box in enumerate(self.boxes.values()):
            layout.addWidget(box, *divmod(index, columns))
            box.toggled.connect(self.changed)
        for column in range(columns):
            layout.setColumnStretch(column, 1)

    def ticked(self) -> list[str]:
        return [name for name, box in self.boxes.items() if box.isChecked()]

    def set_ticked(self, names: Iterable[str]) -> None:
        wanted = set(map(folded, names))
        for name, box in self.boxes.items():
            box.setChecked(folded(name) in wanted)


class MonthInput(QWidget):
    """A choice of a month of the run, or of no month, which is listed as `open_end`."""

    changed = Signal()

    def __init__(self, calendar: Calendar, open_end: str, usual_month: int) -> None:
        super().__init__()
        self.year, self.month = QComboBox(), QComboBox()
        self.year.addItems([open_end, *map(str, range(calendar.start // 12, calendar.end // 12 + 1))])
        self.month.addItems(MONTH_NAMES)
        self.month.setCurrentIndex(usual_month % 12)
        hbox((self.year, 1), (self.month, 1), on=self)
        for box in (self.year, self.month):
            box.currentIndexChanged.connect(self._take_choice)
        self._take_choice()

    def value(self) -> str | None:
        if not self.year.currentIndex():
            return None
        return iso_month(month_of(int(self.year.currentText()), self.month.currentIndex() + 1))

    def set_value(self, value: str | None) -> None:
        if value:
            year, month = divmod(parse_month(value), 12)
            self.year.setCurrentText(str(year))
            self.month.setCurrentIndex(month)
        else:
            self.year.setCurrentIndex(0)

    def _take_choice(self) -> None:
        self.month.setEnabled(self.year.currentIndex() > 0)
        self.changed.emit()


class AmountInput:
    """A number to type, its Apply button, and a place for why it was refused."""

    def __init__(self, name: str, apply: Callable[[float], None]) -> None:
        self._apply = apply
        self.edit, self.button, self.message = QLineEdit(), QPushButton("Apply"), label(wrap=True)
        self.edit.setAccessibleName(name)
        self.edit.setFixedWidth(self.edit.fontMetrics().horizontalAdvance("0" * 12))
        flexible(self.message)
        self.edit.returnPressed.connect(self._take)
        self.button.clicked.connect(self._take)
        self.edit.textEdited.connect(self.clear_fault)
        self.clear_fault()

    def clear_fault(self) -> None:
        mark_wrong(self.edit, False)
        self.message.hide()

    def _take(self) -> None:
        self.clear_fault()
        try:
            if np.isnan(number := read_typed(self.edit.text())):
                raise InputError("type a number first")
            self._apply(number)
        except InputError as error:
            mark_wrong(self.edit)
            say_or_hide(self.message, f"Nothing was changed. {sentence(str(error))}")
