"""A fit's columns, options and parameters, as its declaration lists them."""

from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QComboBox, QScrollArea, QToolButton, QVBoxLayout, QWidget

from whitsim.errors import InputError
from whitsim.fitting.core.declaring import FIX, SHARED, SPREAD, Kind
from whitsim.fitting.core.rows import group_names
from whitsim.gui.analysis.offers import Kept, Offer
from whitsim.gui.analysis.option_input import OptionInputs
from whitsim.gui.analysis.role_input import RoleInput
from whitsim.gui.estimate.parameters import ParameterInputs
from whitsim.gui.estimate.setup import Setup
from whitsim.gui.widgets import error_colour, label


class Form(QScrollArea):
    changed = Signal()
    typing = Signal()

    def __init__(self, kind: Kind) -> None:
        super().__init__(widgetResizable=True)
        self._kind, width = kind, 7 * max(self.fontMetrics().height(), 15)
        self._marked: QWidget | None = None
        self.roles = {role.name: RoleInput(role, (), width) for role in kind.roles}
        apart = (FIX.name, SHARED.name, SPREAD.name) if kind.parameters_home else ()
        later = [each for each in kind.options[kind.leading :] if each.name not in apart]
        self.leading = OptionInputs([each for each in kind.options[: kind.leading] if each.name not in apart], width)
        self.spread = OptionInputs([SPREAD] * (SPREAD in kind.options and bool(apart)), width)
        self.later, self.parameters = OptionInputs(later, width), ParameterInputs(width)
        self.fixing, self.more = (
            Fold("Fix or share parameters", self.parameters, self.spread),
            Fold("More options", self.later),
        )
        self._options = self.leading, self.spread, self.later
        holder = QWidget()
        column = QVBoxLayout(holder)
        column.setContentsMargins(0, 0, 4, 0)
        column.setSpacing(3)
        for title, parts in (
            ("Columns", list(self.roles.values())),
            ("Options", [self.leading] * bool(self.leading.inputs)),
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
        """The input of an option."""
        return next((each.inputs[name] for each in self._options if name in each.inputs), None)

    def show_setup(self, setup: Setup) -> None:
        offers: dict[Offer, str] = {Kept(each.name): each.name for each in setup.source.columns}
        for name, role in self.roles.items():
            role.chosen = []
            role.offer({"Columns of the table": offers})
            role.choose([Kept(each) for each in setup.roles.get(name, ())])
        for inputs in self._options:
            inputs.show_values(setup.options)
        self._offer_parameters(setup)
        self.parameters.show_values(setup.options)
        self.verticalScrollBar().setValue(0)

    def read_into(self, setup: Setup) -> Setup:
        roles = {
            name: [each.name for each in role.chosen if isinstance(each, Kept)] for name, role in self.roles.items()
        }
        options = {name: value for inputs in self._options for name, value in inputs.values().items()}
        self._offer_parameters(replace(setup, roles=roles, options=options))
        held = self.parameters.values()
        self.fixing.remark(len(held.get(FIX.name, ())) + len(held.get(SHARED.name, ())))
        usual = {each.name: each.default for each in self._kind.options}
        self.more.remark(sum(value != usual[name] for name, value in self.later.values().items()))
        for each in (*self.findChildren(QComboBox), *self.findChildren(QAbstractSpinBox)):
            each.installEventFilter(self)
        return replace(setup, roles=roles, options=options | held)

    def mark(self, error: InputError | None) -> str:
        """Show where the fault was typed. Returns the name that the form gives to that place."""
        if self._marked:
            self._marked.setStyleSheet("")
        place = error.place if error else ""
        name = next((each.label for each in self._kind.options if each.name == place), "")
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

    def _offer_parameters(self, setup: Setup) -> None:
        if not self._kind.parameters_home:
            return
        from whitsim.fitting.core.sample import MOST_CURVES, crossed

        groups: list[str] = []
        # The fit itself reports a bad filter or grouping.
        with suppress(InputError):
            if by := crossed(setup.columns("by")):
                groups = group_names(by, setup.kept(), MOST_CURVES)[0]
        groups = groups if len(groups) > 1 else []
        can_share = any(option.name == SHARED.name for option in self._kind.options)
        self.parameters.offer(self._kind.parameters(setup.options), groups, can_share)
        self.spread.setVisible(bool(groups and self.spread.inputs))

    def _reveal(self, fold: QWidget) -> None:
        # Once the form has been laid out again.
        QTimer.singleShot(20, self, lambda: self.verticalScrollBar().setValue(fold.y()))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The wheel scrolls the form, and must not change whichever input passes under the pointer."""
        if event.type() == QEvent.Type.Wheel and isinstance(watched, QComboBox | QAbstractSpinBox):
            QApplication.sendEvent(self.verticalScrollBar(), event)
            return True
        return super().eventFilter(watched, event)


class Fold(QWidget):
    """Inputs that are out of sight until they are asked for."""

    opened = Signal(QWidget)

    def __init__(self, title: str, *parts: QWidget) -> None:
        super().__init__()
        self._title, self._body = title, QWidget()
        self.switch = QToolButton(autoRaise=True)
        self.switch.setCheckable(True)
        self.switch.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for holder, widgets in ((self._body, parts), (self, (self.switch, self._body))):
            column = QVBoxLayout(holder)
            column.setContentsMargins(0, 0, 0, 0)
            column.setSpacing(3)
            for each in widgets:
                column.addWidget(each)
        self.switch.toggled.connect(self._show)
        self._show(False)
        self.remark(0)

    def remark(self, count: int) -> None:
        """So that a setting that is out of sight is not forgotten."""
        self.switch.setText(f"{self._title} ({count} set)" if count else self._title)

    def _show(self, is_open: bool) -> None:
        self._body.setVisible(is_open)
        self.switch.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        if is_open:
            self.opened.emit(self)
