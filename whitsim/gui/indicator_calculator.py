"""Makes and edits the project's indicators, with a keypad and a plot of the formula as it is typed."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import (
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from whitsim.errors import InputError
from whitsim.evaluation.graph import GraphOptions, series_graph
from whitsim.gui import dialogs
from whitsim.gui.analysis.pane import ProjectList
from whitsim.gui.context import AppContext, SubWindow
from whitsim.gui.controls.cell_tree import cells_in_words
from whitsim.gui.controls.choices import Chooser
from whitsim.gui.graph.plot import GraphPlot
from whitsim.gui.layouts import STYLE_MARGINS, hbox, vbox
from whitsim.gui.widgets import action, button, flexible, label, mark_wrong, say
from whitsim.model.fishery import Fishery
from whitsim.model.indicators import AnyVariable, Indicator, variables_offered
from whitsim.model.indicators.definitions import formula_variable, with_indicator, without_indicator
from whitsim.model.variables import Period, Variable
from whitsim.presentation.wording import sentence
from whitsim.records import validated

_NEW = "New indicator…"

_SAVED = "Saved in the project. Analysis > Test for a Trend can use it."


class IndicatorCalculator(SubWindow):
    outlasts_years = True

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._document, self._simulator = context.document, context.simulator
        self.setWindowTitle("Indicators")
        self._editing: Indicator | None = None
        self.saved, self.plot, self.message = ProjectList("Indicators"), GraphPlot(), label(wrap=True)
        self.name = QLineEdit(placeholderText="catch_per_recruit")
        self.unit = QLineEdit(placeholderText="Optional, for labels")
        self.formula = QLineEdit(placeholderText="catch_t / lag(recruits, 3)")
        self._fields = {"name": self.name, "unit": self.unit, "formula": self.formula}
        self.keypad, self.variables = Keypad(self.formula), VariableList(self.formula)
        self.save, self.delete = QPushButton("Save"), QPushButton("Delete")
        self.periods = Chooser[Period]("Time step", {"By year": "year", "By month": "month"})
        self._lay_out()
        for field in self._fields.values():
            field.textEdited.connect(self._take_typing)
            field.returnPressed.connect(self.save.click)
        self.save.clicked.connect(self._save)
        self.delete.clicked.connect(self._delete)
        self.saved.itemSelectionChanged.connect(self._take_choice)
        self.periods.currentIndexChanged.connect(self._take_typing)
        self._document.indicators_changed.connect(self._take_indicators)
        self._document.selection_changed.connect(self._take_typing)
        self._simulator.finished.connect(self._take_typing)
        self._simulator.state_changed.connect(self._show_staleness)
        self._edit(None)

    def _lay_out(self) -> None:
        self.saved.setFixedWidth(150)
        form = QFormLayout()
        form.addRow("Name", hbox(self.name, label("Unit"), self.unit))
        form.addRow("Formula", self.formula)
        flexible(self.message)
        self.message.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        hint = label("Variables are added up over the ticked cells and the period, then put in the formula.", scale=0.9)
        hint.setWordWrap(True)
        left = vbox((self.saved, 1), self.delete)
        middle = vbox(form, hbox((self.message, 1), self.save), self.keypad, (self.variables, 1))
        right = vbox(hbox((hint, 1), self.periods), (self.plot, 1))
        hbox(left, (middle, 1), (right, 1), on=self, margins=STYLE_MARGINS)

    def sizeHint(self) -> QSize:
        return QSize(1080, 540)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.may_discard())

    def may_discard(self) -> bool:
        return not self._unsaved or dialogs.confirm(self, "The indicator that you have typed is not saved. Discard it?")

    @property
    def _indicators(self) -> tuple[Indicator, ...]:
        return tuple(self._document.project.indicators)

    @property
    def _index(self) -> int | None:
        return self._indicators.index(self._editing) if self._editing in self._indicators else None

    @property
    def _unsaved(self) -> bool:
        return [field.text() for field in self._fields.values()] != self._saved_texts()

    def _saved_texts(self) -> list[str]:
        """The name, unit and formula as they are saved, which for a new indicator are empty."""
        saved = self._editing
        return [saved.name, saved.unit, saved.formula] if saved else ["", "", ""]

    @property
    def _saved_name(self) -> str:
        return self._editing.name if self._editing else ""

    def _edit(self, indicator: Indicator | None) -> None:
        self._editing = indicator
        for field, text in zip(self._fields.values(), self._saved_texts(), strict=True):
            field.setText(text)
        self._show_lists()
        self._take_typing()

    def _show_lists(self) -> None:
        names = [*(each.name for each in self._indicators), _NEW]
        self.saved.show_texts(names, len(names) - 1 if self._index is None else self._index)
        self.delete.setEnabled(self._index is not None)
        variables = variables_offered(self._document.fishery, self._indicators)
        variables.pop(self._saved_name, None)
        self.variables.show_variables(variables, self._document.fishery)

    def _take_choice(self) -> None:
        chosen = (*self._indicators, None)[self.saved.currentRow()]
        if chosen != self._editing:
            if self.may_discard():
                self._edit(chosen)
            else:
                self._show_lists()

    def _take_indicators(self) -> None:
        """Follow a change from elsewhere, such as an undo. What is typed and not yet saved stays."""
        unsaved, name = self._unsaved, self._saved_name
        self._editing = next((each for each in self._indicators if each.name == name), None)
        if unsaved:
            self._show_lists()
            self._take_typing()
        else:
            self._edit(self._editing)

    def _typed(self) -> tuple[Indicator, tuple[Indicator, ...]]:
        """The indicator as typed, and the project's with it among them."""
        typed = validated(Indicator, {key: field.text() for key, field in self._fields.items()})
        return typed, with_indicator(self._indicators, typed, self._index)

    def _take_typing(self) -> None:
        self.save.setEnabled(False)
        fault = self._draw()
        try:
            if not fault and self.formula.text().strip() and self.name.text().strip():
                self.save.setEnabled(self._typed()[0] != self._editing)
        except InputError as error:
            fault = error
        if not self.formula.text().strip():
            self._say("Type a formula, or build one with the buttons.")
        elif not self.name.text().strip():
            self._say("Give it a name, to save it.", fault)
        else:
            self._say("Not saved yet." if self.save.isEnabled() else _SAVED, fault)

    def _draw(self) -> InputError | None:
        """Draw the formula, whatever its name, or else return its fault."""
        outcome, cells, by = self._simulator.outcome, self._document.cells, self.periods.value
        try:
            variable = formula_variable(self.formula.text(), self._indicators)
        except InputError as error:
            self.plot.clear("The plot appears once the formula is complete")
            is_own_name = error.cause.startswith(f"unknown variable {self.name.text().strip().lower()!r}")
            return InputError("goes round in a circle, since it uses itself" if is_own_name else error.cause, "formula")
        variable = replace(variable, name=self.name.text().strip()[:40] or "Formula", unit=self.unit.text()[:40])
        graph = series_graph(GraphOptions(variable, cells, by), outcome, self._simulator.overlaid)
        title = f"{cells_in_words(outcome.fishery.cells, cells)}: {graph.title}"
        self.plot.show_graph(replace(graph, title=title), "line", outcome.fishery, by)
        self._show_staleness()
        return None

    def _say(self, words: str, fault: InputError | None = None) -> None:
        at_fault = fault.place.rpartition(" ")[2] if fault else ""
        say(self.message, sentence(str(InputError(fault.cause, at_fault))) if fault else words, is_wrong=bool(fault))
        for key, field in self._fields.items():
            mark_wrong(field, key == at_fault)

    def _show_staleness(self) -> None:
        self.plot.set_out_of_date(self._simulator.out_of_date and not self._simulator.running)

    def _save(self) -> None:
        typed, indicators = self._typed()
        project = self._document.project.following("variable", self._saved_name or typed.name, typed.name)
        self._document.change(
            "Edit Indicator" if self._editing else "Add Indicator",
            indicators=indicators,
            selections=project.selections,
            analyses=project.analyses,
        )
        self._edit(typed)

    def _delete(self) -> None:
        if (index := self._index) is not None:
            dialogs.attempt(
                self,
                lambda: self._document.change(
                    "Delete Indicator", indicators=without_indicator(self._indicators, index)
                ),
            )


_ROWS = (
    ("7", "8", "9", "÷", "(", "log", "lag"),
    ("4", "5", "6", "×", ")", "log10", "moving mean"),
    ("1", "2", "3", "−", "^", "exp", "cumulative sum"),
    ("0", ".", "⌫", "+", "abs", "sqrt", "Clear"),
)

_OPERATORS = {"÷": " / ", "×": " * ", "−": " - ", "+": " + "}

_FUNCTIONS = {
    "log": ("Natural logarithm", ")"),
    "log10": ("Logarithm to base 10", ")"),
    "exp": ("e to the power of", ")"),
    "sqrt": ("Square root", ")"),
    "abs": ("Size, without the sign", ")"),
    "lag": ("The value a number of years earlier", ", 1)"),
    "moving mean": ("The mean of a number of years, ending with this one", ", 3)"),
    "cumulative sum": ("The total so far", ")"),
}

_TIPS = {"^": "To the power of", "⌫": "Rub out", ")": "Close the bracket, or step out of it"}


class Keypad(QWidget):
    def __init__(self, formula: QLineEdit) -> None:
        super().__init__()
        self._formula = formula
        self.keys: dict[str, QToolButton] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        for row, texts in enumerate(_ROWS):
            for column, text in enumerate(texts):
                tip = _FUNCTIONS[text][0] if text in _FUNCTIONS else _TIPS.get(text, text)
                self.keys[text] = key = button(action(self, tip, partial(self._press, text), short=text))
                key.setFocusPolicy(Qt.FocusPolicy.NoFocus)
                key.setMinimumWidth(30)
                key.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
                grid.addWidget(key, row, column)

    def _press(self, key: str) -> None:
        formula = self._formula
        formula.setFocus()
        text, at = formula.text(), formula.cursorPosition()
        if key in _FUNCTIONS:
            inner, closing = formula.selectedText(), _FUNCTIONS[key][1]
            formula.insert(f"{key.replace(' ', '_')}({inner}{closing}")
            formula.cursorBackward(False, 0 if inner else len(closing))
        elif key == ")" and ")" in text[at:] and text.count("(") == text.count(")"):
            formula.setCursorPosition(text.index(")", at) + 1)
        elif key == "⌫":
            formula.backspace()
        elif key == "Clear":
            formula.selectAll()
            formula.del_()
        else:
            formula.insert(_OPERATORS.get(key, key))


class VariableList(QTreeWidget):
    def __init__(self, formula: QLineEdit) -> None:
        super().__init__()
        self._formula = formula
        self.setAccessibleName("Variables")
        self.setHeaderLabels(["Click to use", "Which is"])
        self.setRootIsDecorated(False)
        # The formula keeps the keyboard, and so its selection, which a click here replaces.
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        self.itemClicked.connect(self._insert)

    def show_variables(self, variables: dict[str, AnyVariable], fishery: Fishery) -> None:
        self.clear()
        for name, each in variables.items():
            meaning = each.heading(fishery) if isinstance(each, Variable) else f"Indicator ({each.unit_in(fishery)})"
            self.addTopLevelItem(QTreeWidgetItem([name, meaning]))
        self.resizeColumnToContents(0)

    def _insert(self, item: QTreeWidgetItem) -> None:
        self._formula.insert(item.text(0))
        self._formula.setFocus()
