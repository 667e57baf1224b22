"""For each parameter of a model: estimated, shared by the groups, or held at a value."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QVBoxLayout, QWidget

from whitsim.fitting.core.declaring import FIX, SHARED
from whitsim.gui.controls.choices import narrow, refill
from whitsim.gui.widgets import flexible, side_label

_OF_SPREAD = ("sigma", "cv", "s0", "s1")
"""Whether groups share these is an option of its own."""


class ParameterRow(QWidget):
    changed = Signal()
    typing = Signal()

    def __init__(self, name: str, label_width: int) -> None:
        super().__init__()
        self.name, self._label_width = name, label_width
        self.mode, self.value = narrow(QComboBox()), self._edit("Value")
        self.mode.setAccessibleName(name)
        self.by_group: dict[str, QLineEdit] = {}
        self._groups: Sequence[str] = ()
        self._labels: dict[str, QWidget] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(2)
        self._grid.addWidget(side_label(name, 2 * label_width // 3), 0, 0)
        self._grid.addWidget(self.mode, 0, 1)
        self._grid.addWidget(self.value, 0, 2)
        self._grid.setColumnStretch(1, 3)
        self._grid.setColumnStretch(2, 2)
        self.mode.currentIndexChanged.connect(self._take_mode)

    def _edit(self, placeholder: str) -> QLineEdit:
        edit = QLineEdit(placeholderText=placeholder)
        edit.setAccessibleName(f"Value of {self.name}")
        flexible(edit)
        edit.textEdited.connect(self.typing)
        edit.editingFinished.connect(self.changed)
        return edit

    def offer(self, groups: Sequence[str], can_share: bool) -> None:
        self._groups = groups
        free = "Estimated" if not groups or self.name in _OF_SPREAD else "Separate"
        shared = {"shared": "Shared"} if groups and can_share and self.name not in _OF_SPREAD else {}
        refill(self.mode, {"free": free, **shared, "fixed": "Fixed", **({"each": "Fixed by group"} if groups else {})})
        self._show_edits()

    def _show_edits(self) -> None:
        mode = self.mode.currentData()
        self.value.setEnabled(mode == "fixed")
        for group in self._groups if mode == "each" else ():
            if group not in self.by_group:
                row = self._grid.rowCount()
                self.by_group[group], self._labels[group] = (
                    self._edit("Estimated"),
                    side_label(group, self._label_width),
                )
                self._grid.addWidget(self._labels[group], row, 1)
                self._grid.addWidget(self.by_group[group], row, 2)
        for group, edit in self.by_group.items():
            for each in (edit, self._labels[group]):
                each.setVisible(mode == "each" and group in self._groups)

    def _take_mode(self) -> None:
        self._show_edits()
        if self.mode.currentData() == "fixed":
            self.value.setText(self.value.text() or self.value.property("estimate") or "")
            self.value.setFocus()
            self.value.selectAll()
        else:
            self.value.clear()
        self.changed.emit()

    def show_estimate(self, estimate: float | None) -> None:
        """It is where a fixed value starts from."""
        text = "" if estimate is None else f"{estimate:.4g}"
        self.value.setProperty("estimate", text)
        self.value.setPlaceholderText(text)

    def fixed(self) -> dict[str, str]:
        if self.mode.currentData() == "each":
            typed = {f"{self.name}[{group}]": self.by_group[group].text().strip() for group in self._groups}
            return {name: text for name, text in typed.items() if text}
        return {self.name: self.value.text().strip()} if self.mode.currentData() == "fixed" else {}

    def show_values(self, fixed: Mapping[str, str], shared: Sequence[str]) -> None:
        own = {group: fixed.get(f"{self.name}[{group}]", "") for group in self._groups}
        mode = "fixed" if self.name in fixed else "each" if any(own.values()) else "shared" * (self.name in shared)
        with QSignalBlocker(self.mode):
            self.mode.setCurrentIndex(max(self.mode.findData(mode), 0))
        self._show_edits()
        self.value.setText(fixed.get(self.name, ""))
        for group, edit in self.by_group.items():
            edit.setText(own.get(group, ""))


class ParameterInputs(QWidget):
    """A parameter keeps its setting from one model to the next."""

    changed = Signal()
    typing = Signal()

    def __init__(self, label_width: int) -> None:
        super().__init__()
        self.rows: dict[str, ParameterRow] = {}
        self._shown: list[str] = []
        self._label_width, self._column = label_width, QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(2)

    def offer(self, parameters: Sequence[tuple[str, str]], groups: Sequence[str], can_share: bool) -> None:
        before, self._shown = self._shown, [name for name, _ in parameters]
        for at, (name, meaning) in enumerate(parameters):
            if name not in self.rows:
                self.rows[name] = row = ParameterRow(name, self._label_width)
                row.changed.connect(self.changed)
                row.typing.connect(self.typing)
            self.rows[name].setToolTip(f"<p>{escape(meaning)}</p>")
            self.rows[name].offer(groups, can_share)
            if before != self._shown:
                self._column.removeWidget(self.rows[name])
                self._column.insertWidget(at, self.rows[name])
        for name, row in self.rows.items():
            row.setVisible(name in self._shown)

    def values(self) -> dict[str, Any]:
        rows = [self.rows[name] for name in self._shown]
        fixed = {name: text for row in rows for name, text in row.fixed().items()}
        shared = tuple(row.name for row in rows if row.mode.currentData() == "shared")
        return {name: value for name, value in ((FIX.name, fixed), (SHARED.name, shared)) if value}

    def show_values(self, options: Mapping[str, Any]) -> None:
        for row in self.rows.values():
            row.show_values(options.get(FIX.name, {}), options.get(SHARED.name, ()))

    def show_estimates(self, parameters: Mapping[str, Any]) -> None:
        for name, row in self.rows.items():
            row.show_estimate(parameters.get(name, {}).get("estimate"))
