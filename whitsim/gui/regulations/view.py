"""What every view of the rules has: the strategy's name, notes, and the ways back to its defaults and first values."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QPushButton, QWidget

from whitsim.gui.context import AppContext
from whitsim.gui.dialogs import attempt
from whitsim.gui.layouts import STYLE_MARGINS, hbox, vbox
from whitsim.gui.widgets import flexible, label, text_box
from whitsim.model.fishery import Fishery
from whitsim.model.rules import Rule
from whitsim.model.rules.base import Scoped
from whitsim.model.rules_from_grid.scopes import Rules, replaced


class RulesView(QWidget):
    """A subclass fills `choices` and `body`, and then calls `refresh`."""

    title: ClassVar[str]
    owned: ClassVar[str]
    """This names the rules that it shows, for the buttons' tips."""
    note_lines: ClassVar[int] = 4

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self.setWindowTitle(self.title)
        self.document = context.document
        self._laid_out_for = self.fishery
        self._as_opened: dict[str, Rules] = {}
        """The rules as this view first showed them, by the strategy's name."""
        self._names: list[str] = []
        self.editing = label(bold=True)
        flexible(self.editing)
        self.set_defaults, self.restore_values = QPushButton("Set defaults"), QPushButton("Restore values")
        self.set_defaults.setToolTip(f"Remove all of this strategy's {self.owned}, in every place and year")
        self.restore_values.setToolTip(f"Put its {self.owned} back as they were when this window first showed it")
        self.notes = text_box("Notes", self.note_lines)
        head = hbox((self.editing, 1), self.set_defaults, self.restore_values)
        self.choices, self.body = hbox(), hbox()
        self.column = vbox(head, self.choices, (self.body, 1), self.notes, on=self, margins=STYLE_MARGINS, spacing=4)
        self.set_defaults.clicked.connect(self._set_defaults)
        self.restore_values.clicked.connect(self._restore_values)
        self.document.strategies_changed.connect(self.refresh)

    @staticmethod
    def owns(rule: Rule) -> bool:
        raise NotImplementedError

    def show_rules(self) -> None:
        raise NotImplementedError

    @property
    def fishery(self) -> Fishery:
        return self.document.fishery

    @property
    def rules(self) -> Rules:
        return self.document.current.rules

    def sizeHint(self) -> QSize:
        return QSize(1050, 490)

    def add_choices(self, choices: dict[str, QWidget]) -> None:
        for name, choice in choices.items():
            choice.setAccessibleName(name)
            self.choices.addWidget(label(name))
            self.choices.addWidget(choice)
            self.choices.addSpacing(8)
        self.choices.addStretch()

    def put(self, rules: Sequence[Rule], step: str = "") -> None:
        """Make these the strategy's rules, as one step to undo. Raises an `InputError` if they do not fit together."""
        document = self.document
        strategy = document.with_rules(rules, self.title.capitalize())
        starting = not document.current_index
        document.put_strategy(step or f"Edit {self.title}", strategy)
        if starting and document.current_index:
            self._as_opened[strategy.name] = ()
        self.refresh()

    def say(self, notes: Iterable[str]) -> None:
        self.notes.setPlainText("\n".join(filter(None, notes)))

    def quoted(self, rules: Iterable[Scoped[Rule]]) -> list[str]:
        return [f"Rule {each.number}: {each.rule.in_words(self.fishery)}" for each in rules]

    def refresh(self) -> None:
        # A view that has been closed for another fishery still gets signals until it is deleted.
        if not self._laid_out_for.is_laid_out_like(self.fishery):
            return
        document, own = self.document, tuple(filter(self.owns, self.rules))
        self._follow_names()
        self.restore_values.setEnabled(self._as_opened.setdefault(document.current.name, own) != own)
        self.set_defaults.setEnabled(bool(own))
        baseline = "Showing the baseline. An edit starts a new strategy."
        self.editing.setText(f"Editing the strategy “{document.current.name}”" if document.current_index else baseline)
        self.show_rules()

    def _follow_names(self) -> None:
        """Keep each strategy's first rules when it is renamed, and forget them when it is deleted."""
        document, names = self.document, [strategy.name for strategy in self.document.strategies]
        if document.is_untouched:  # Perhaps another project, with the same names.
            self._as_opened = {}
        may_be_renamed = len(names) == len(self._names)
        now = dict(zip(self._names, names if may_be_renamed else self._names, strict=True))
        self._as_opened = {now[name]: rules for name, rules in self._as_opened.items() if now[name] in names}
        self._names = names

    def _set_defaults(self) -> None:
        attempt(self, lambda: self.put(replaced(self.rules, self.owns, ()), "Set Defaults"))

    def _restore_values(self) -> None:
        rules = replaced(self.rules, self.owns, self._as_opened[self.document.current.name])
        attempt(self, lambda: self.put(rules, "Restore Values"))
