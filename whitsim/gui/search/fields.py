"""The windows that vary a strategy's numbers, and the input in which one is chosen."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QLineEdit, QPushButton

from whitsim.errors import InputError
from whitsim.evaluation.search.fields import Field, fields_of
from whitsim.evaluation.search.question import Question
from whitsim.evaluation.search.showing import EVERY_METRIC
from whitsim.evaluation.search.spans import effort_from_now, usual_span
from whitsim.evaluation.search.values import USUAL_STEPS, even_step
from whitsim.gui import dialogs
from whitsim.gui.context import AppContext
from whitsim.gui.controls.choices import refill
from whitsim.gui.search.pane import Result, SearchPane, choice
from whitsim.gui.widgets import error_colour
from whitsim.model.strategy import Strategy

Read = TypeVar("Read")


class FieldInput(QObject):
    """A field and its values, which follow the strategy until the user types some."""

    changed = Signal()

    def __init__(self, parent: QObject, steps: int = USUAL_STEPS, nothing: str = "") -> None:
        """`steps` is 0 for a range alone. `nothing` is the text of the choice of no field, if there is one."""
        super().__init__(parent)
        self.box, self.values = choice(), QLineEdit()
        self.values.setToolTip(
            "A list, as 200, 300, 500, or a range, as 50% to 100% by 10%" if steps else "As 0% to 100%"
        )
        self._steps, self._nothing = steps, nothing
        self._fields: dict[str, Field] = {}
        self._question: Question | None = None
        self._filled: tuple[Field | None, str] = None, ""
        self.box.currentIndexChanged.connect(self._take_choice)
        self.values.textEdited.connect(self.changed)

    @property
    def field(self) -> Field | None:
        return self._fields.get(self.box.currentData())

    def offer(self, question: Question, fields: Sequence[Field]) -> None:
        self._question, self._fields = question, {field.name: field for field in fields}
        refill(self.box, ({"": self._nothing} if self._nothing else {}) | {each.name: each.heading for each in fields})
        self._fill()

    def read(self, reader: Callable[[tuple[str, str]], Read]) -> Read:
        """A fault is marked here."""
        try:
            found = reader((self.box.currentData(), self.values.text()))
        except InputError:
            self.values.setStyleSheet(f"border: 2px solid {error_colour()}")
            raise
        self.values.setStyleSheet("")
        return found

    def _take_choice(self) -> None:
        self._fill()
        self.changed.emit()

    def _fill(self) -> None:
        field, text = self.field, ""
        if field and self._question:
            low, high = usual_span(self._question, field)
            step = f" by {field.bare(even_step(high - low, self._steps, field.is_whole))}" if self._steps else ""
            text = f"{field.bare(low)} to {field.bare(high)}{step}".replace(",", "")
        if field != self._filled[0] or self.values.text() == self._filled[1]:
            self.values.setText(text)
            self.values.setStyleSheet("")
        self._filled = field, text


class FieldPane(SearchPane[Result]):
    """One of its results is `picked`, and can be added to the project."""

    def __init__(self, context: AppContext, title: str, verb: str, doing: str, hint: str) -> None:
        super().__init__(context, title, verb, doing, hint)
        self.picked: Strategy | None = None
        self._added: list[tuple[Strategy, Strategy]] = []
        """Each with the shown strategy that it was found from."""
        self._source = self.document.current
        self.add = QPushButton()
        self.add.setToolTip("Click a point of the plot, and then add its strategy to the project")
        self.add.clicked.connect(self._add)
        self.view.buttons.addWidget(self.add)
        self._is_widened = False
        self.view.tables.tabs.currentChanged.connect(self._give_room)
        self.pick(None)

    def strategy(self) -> Strategy:
        own = self._own()
        return own if fields_of(own) else effort_from_now(self.document.fishery, own)

    def offer(self, question: Question) -> None:
        if not fields_of(own := self._own()):
            when = " from now on" * bool(question.fishery.past)
            self.subject.setText(
                f"{own.name} has no rule to vary, so this varies all effort{when}. "
                "To vary anything else, choose a strategy or add a rule."
            )

    def start(self) -> None:
        self._source = self._own()
        super().start()

    def pick(self, strategy: Strategy | None, words: str = "") -> None:
        self.picked = strategy
        self.add.setEnabled(strategy is not None)
        self.add.setText(f"Add as strategy{f': {words}' * bool(words)}")

    def _give_room(self, index: int) -> None:
        """The table of every metric is too wide to share the window with the plot."""
        both, _, table = self.view.parts
        is_wide = self.view.tables.tabs.tabText(index) == EVERY_METRIC
        if is_wide and both.isChecked():
            self._is_widened = True
            table.trigger()
        elif not is_wide:
            if self._is_widened and table.isChecked():
                both.trigger()
            self._is_widened = False

    def _own(self) -> Strategy:
        """Adding a strategy shows it, but the search that found it stays with the one that it began from."""
        document = self.document
        sources = (source for added, source in self._added if added.rules == document.current.rules)
        return next((each for each in sources if each in document.strategies), document.current)

    def _add(self) -> None:
        document, picked = self.document, self.picked
        assert picked is not None
        self._added.insert(0, (picked, self._source))
        if same := [index for index, each in enumerate(document.strategies) if each.rules == picked.rules]:
            document.choose(same[0])
            dialogs.announce(self, f"The project has this strategy already, as {document.current.name}.")
        elif dialogs.attempt(self, lambda: document.add_strategy(picked, "Add Strategy from Search")):
            dialogs.announce(self, f"Added {document.current.name}.")
