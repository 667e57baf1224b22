"""The form of a fit, with an input for each column, option and parameter that its declaration lists."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from html import escape
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QGridLayout,
    QLineEdit,
    QScrollArea,
    QToolButton,
    QWidget,
)

from whitsim.errors import InputError
from whitsim.fitting.core.data import group_names
from whitsim.fitting.core.methods import FIX, SHARED, SPREAD, FitMethod
from whitsim.gui.analysis.column_choices import ColumnChoice, NamedColumn
from whitsim.gui.analysis.inputs import OptionInputs, RoleInput
from whitsim.gui.controls.choices import narrow, refill
from whitsim.gui.estimate.setup import FitSetup
from whitsim.gui.layouts import vbox
from whitsim.gui.widgets import error_colour, flexible, label, side_label


class FitForm(QScrollArea):
    """The inputs for a fit's columns, options and parameters."""

    changed = Signal()
    typing = Signal()

    def __init__(self, method: FitMethod) -> None:
        super().__init__(widgetResizable=True)
        self._method, width = method, 7 * max(self.fontMetrics().height(), 15)
        self._marked: QWidget | None = None
        self.roles = {role.name: RoleInput(role, (), width) for role in method.roles}
        # These options are set beside the parameters, if the method lists its parameters.
        apart = (FIX.name, SHARED.name, SPREAD.name) if method.parameter_labels else ()
        later = [each for each in method.options[method.leading :] if each.name not in apart]
        self.leading = OptionInputs(
            [each for each in method.options[: method.leading] if each.name not in apart], width
        )
        self.spread = OptionInputs([SPREAD] if SPREAD in method.options and apart else [], width)
        self.later, self.parameters = OptionInputs(later, width), ParameterInputs(width)
        self.fixing, self.more = (
            FoldedSection("Fix or share parameters", self.parameters, self.spread),
            FoldedSection("More options", self.later),
        )
        self._options = self.leading, self.spread, self.later
        holder = QWidget()
        column = vbox(on=holder, margins=(0, 0, 4, 0), spacing=3)
        for title, parts in (
            ("Columns", list(self.roles.values())),
            ("Options", [self.leading] if self.leading.inputs else []),
        ):
            for each in [label(title, bold=True), *parts] if parts else ():
                column.addWidget(each)
        for fold, is_needed in ((self.fixing, apart), (self.more, later)):
            column.addWidget(fold)
            fold.setVisible(bool(is_needed))
            fold.opened.connect(self._reveal)
        column.addStretch()
        self.setWidget(holder)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for role in self.roles.values():
            role.offer({})
            role.changed.connect(self.changed)
        for inputs in (*self._options, self.parameters):
            inputs.changed.connect(self.changed)
            inputs.typing.connect(self.typing)

    def field(self, name: str) -> QWidget | None:
        """Return the input of an option."""
        return next((each.inputs[name] for each in self._options if name in each.inputs), None)

    def show_setup(self, setup: FitSetup) -> None:
        choices: dict[ColumnChoice, str] = {NamedColumn(each.name): each.name for each in setup.source.columns}
        for name, role in self.roles.items():
            role.chosen = []
            role.offer({"Columns of the table": choices})
            role.choose([NamedColumn(each) for each in setup.roles.get(name, ())])
        for inputs in self._options:
            inputs.show_values(setup.options)
        self._offer_parameters(setup)
        self.parameters.show_values(setup.options)
        self.verticalScrollBar().setValue(0)

    def read_into(self, setup: FitSetup) -> FitSetup:
        roles = {
            name: [each.name for each in role.chosen if isinstance(each, NamedColumn)]
            for name, role in self.roles.items()
        }
        options = {name: value for inputs in self._options for name, value in inputs.values().items()}
        self._offer_parameters(replace(setup, roles=roles, options=options))
        held = self.parameters.values()
        self.fixing.show_count(len(held.get(FIX.name, ())) + len(held.get(SHARED.name, ())))
        usual = {each.name: each.default for each in self._method.options}
        self.more.show_count(sum(value != usual[name] for name, value in self.later.values().items()))
        for each in (*self.findChildren(QComboBox), *self.findChildren(QAbstractSpinBox)):
            each.installEventFilter(self)
        return replace(setup, roles=roles, options=options | held)

    def mark(self, error: InputError | None) -> str:
        """Show where the fault was typed. Return the name that the form gives to that place."""
        if self._marked:
            self._marked.setStyleSheet("")
        place = error.place if error else ""
        name = next((each.label for each in self._method.options if each.name == place), "")
        self._marked = self.roles[place].label if place in self.roles else None
        if field := self.field(place):
            self._marked = next(each.rows.labelForField(field) for each in self._options if place in each.inputs)
        fold = self.more if place in self.later.inputs else self.fixing if name and not self._marked else None
        if fold:
            fold.switch.setChecked(True)
            self._marked = self._marked or fold.switch
        if self._marked:
            self._marked.setStyleSheet(f"color: {error_colour()}; font-weight: bold")
        return name if field else ""

    def _offer_parameters(self, setup: FitSetup) -> None:
        if not self._method.parameter_labels:
            return
        from whitsim.fitting.core.data import MOST_CURVES, cross_groups

        groups: list[str] = []
        # The fit itself reports a bad filter or grouping.
        with suppress(InputError):
            if by := cross_groups(setup.columns("by")):
                groups = group_names(by, setup.kept(), MOST_CURVES)[0]
        groups = groups if len(groups) > 1 else []
        can_share = any(option.name == SHARED.name for option in self._method.options)
        self.parameters.offer(self._method.parameters(setup.options), groups, can_share)
        self.spread.setVisible(bool(groups and self.spread.inputs))

    def _reveal(self, fold: QWidget) -> None:
        # The delay lets the form be laid out again first.
        QTimer.singleShot(20, self, lambda: self.verticalScrollBar().setValue(fold.y()))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The wheel scrolls the form, and must not change whichever input passes under the pointer."""
        if event.type() == QEvent.Type.Wheel and isinstance(watched, QComboBox | QAbstractSpinBox):
            QApplication.sendEvent(self.verticalScrollBar(), event)
            return True
        return super().eventFilter(watched, event)


class FoldedSection(QWidget):
    """Inputs that are out of sight until they are asked for."""

    opened = Signal(QWidget)

    def __init__(self, title: str, *parts: QWidget) -> None:
        super().__init__()
        self._title, self._body = title, QWidget()
        self.switch = QToolButton(autoRaise=True)
        self.switch.setCheckable(True)
        self.switch.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        vbox(*parts, on=self._body, spacing=3)
        vbox(self.switch, self._body, on=self, spacing=3)
        self.switch.toggled.connect(self._show)
        self._show(False)
        self.show_count(0)

    def show_count(self, count: int) -> None:
        """Show how many of its inputs are set, so that one which is out of sight is not forgotten."""
        self.switch.setText(f"{self._title} ({count} set)" if count else self._title)

    def _show(self, is_open: bool) -> None:
        self._body.setVisible(is_open)
        self.switch.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        if is_open:
            self.opened.emit(self)


_OF_SPREAD = ("sigma", "cv", "s0", "s1")
"""Whether groups share these is an option of its own."""


class ParameterRow(QWidget):
    """Says whether one parameter is estimated, shared by the groups, or held at a value."""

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
        """Show the estimate as the text that a fixed value starts from."""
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
        if self.name in fixed:
            mode = "fixed"
        elif any(own.values()):
            mode = "each"
        else:
            mode = "shared" if self.name in shared else "free"
        with QSignalBlocker(self.mode):
            self.mode.setCurrentIndex(max(self.mode.findData(mode), 0))
        self._show_edits()
        self.value.setText(fixed.get(self.name, ""))
        for group, edit in self.by_group.items():
            edit.setText(own.get(group, ""))


class ParameterInputs(QWidget):
    """A row for each parameter of the model. A parameter keeps its setting from one model to the next."""

    changed = Signal()
    typing = Signal()

    def __init__(self, label_width: int) -> None:
        super().__init__()
        self.rows: dict[str, ParameterRow] = {}
        self._shown: list[str] = []
        self._label_width, self._column = label_width, vbox(on=self, spacing=2)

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
