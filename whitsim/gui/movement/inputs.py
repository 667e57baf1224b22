"""The form of the movement window: the tags, where mortality comes from, and when fish move."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QComboBox, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget
from shiboken6 import isValid

from whitsim.analysis.core.declaring import Option
from whitsim.errors import InputError
from whitsim.files.observations.movement import read_mortality, read_sample, read_tags
from whitsim.files.tables.grid import TextGrid
from whitsim.fitting.movement.data import (
    OPTIONS,
    REPORT_BIRTH_MONTH,
    REPORT_MOVEMENT_MONTH,
    CellMortality,
    Recaptures,
    timing_of,
)
from whitsim.gui import asking
from whitsim.gui.analysis.adding import TABLE_FILES
from whitsim.gui.analysis.option_input import OptionInputs
from whitsim.gui.context import AppContext
from whitsim.gui.controls.lists import narrow
from whitsim.gui.widgets import action, button, flexible, label
from whitsim.model.fishery import Fishery
from whitsim.presentation.formatting import MONTH_NAMES

_YEARS = [
    Option(name, words, "text", automatic=automatic, hint="The fishing years in which the tags were at large.")
    for name, words, automatic in (("first_year", "From year", "The first"), ("last_year", "To year", "The last"))
]
_FISHERY, _SAMPLE, _FILE = range(3)


class MovementInputs(QWidget):
    changed = Signal()

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self.tags: Recaptures | None = None
        self._mortalities: dict[int, CellMortality] = {}
        self.load = action(self, "Load a spreadsheet…", self._ask_tags, short="Load…")
        self.paste = action(self, "Paste cells", self._paste, QKeySequence.StandardKey.Paste, short="Paste")
        self.paste.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.sample = action(self, "Try the sample", lambda: self._read(read_sample, self._take_sample), short="Sample")
        self.load_mortality = action(self, "Load a table of cell, f and z…", self._ask_mortality, short="Load…")
        self.name, self.source = label("None yet", wrap=True), narrow(QComboBox())
        flexible(self.name)
        self.source.setAccessibleName("Mortality")
        self.source.addItem("From the fishery", _FISHERY)
        width = 6 * self.fontMetrics().height()
        self.years, self.timing = OptionInputs(_YEARS, width), OptionInputs(OPTIONS, width)
        self._lay_out()
        for signal in (self.source.currentIndexChanged, self.years.changed, self.timing.changed):
            signal.connect(self.follow)
        self.follow()

    def _lay_out(self) -> None:
        column, ways, source = QVBoxLayout(self), QHBoxLayout(), QHBoxLayout()
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        for each in (self.load, self.paste, self.sample):
            ways.addWidget(button(each))
        source.addWidget(self.source, 1)
        source.addWidget(button(self.load_mortality))
        for title, first, second in (("Tags", ways, self.name), ("Mortality by cell", source, self.years)):
            column.addWidget(label(title, bold=True))
            column.addLayout(first)
            column.addWidget(second)
            column.addSpacing(6)
        column.addWidget(label("When fish move", bold=True))
        column.addWidget(self.timing)
        column.addStretch()

    @property
    def mortality(self) -> CellMortality | None:
        """None is the fishery's."""
        return self._mortalities.get(self.source.currentData())

    @property
    def fishery(self) -> Fishery | None:
        """The one that gives what is left out. The sample needs none, and may be of another."""
        is_apart = self.tags and self.tags.published and self.mortality
        return None if is_apart else self._context.document.fishery.recorded

    def options(self) -> dict[str, Any]:
        years = {} if self.mortality else self.years.values()
        for name, text in years.items():
            if not text.isdecimal() or len(text) > 4:
                raise InputError(f"{text!r} is not a year", name)
        return self.timing.values() | {name: int(text) for name, text in years.items()}

    def field_of(self, place: str) -> tuple[str, QWidget] | None:
        """The label and input of the option that an error is about."""
        labels, inputs = {each.name: each.label for each in (*OPTIONS, *_YEARS)}, self.timing.inputs | self.years.inputs
        return (labels[place], inputs[place]) if place in labels else None

    def follow(self) -> None:
        """Show what each option that is left out stands for, and say that there is something new to fit."""
        fishery, inputs = self.fishery, self.timing.inputs
        months = (REPORT_BIRTH_MONTH, REPORT_MOVEMENT_MONTH)
        if fishery:
            months = fishery.settings.birth_month, fishery.settings.movement_month
        for name, month in zip(("birth_month", "movement_month"), months, strict=True):
            if isinstance(box := inputs[name], QComboBox):
                box.setItemText(0, f"{MONTH_NAMES[month - 1]} ({'fishery' if fishery else 'report'})")
        if isinstance(ages := inputs["ages"], QLineEdit):
            usual = timing_of(self.timing.values() | {"ages": None}, fishery).ages
            ages.setPlaceholderText(f"{', '.join(map(str, usual))} months")
        self.years.setVisible(self.mortality is None)
        self.changed.emit()

    def read_file(self, path: Path) -> None:
        self._read(lambda: read_tags(path), self._take_tags)

    def _ask_tags(self) -> None:
        if path := asking.ask_open(self, "Open Recaptured Tags", TABLE_FILES):
            self.read_file(path)

    def _ask_mortality(self) -> None:
        if path := asking.ask_open(self, "Open Mortality by Cell", TABLE_FILES):
            self._read(lambda: read_mortality(path), self._take_mortality)

    def _paste(self) -> None:
        text = QApplication.clipboard().text().replace("\r\n", "\n").replace("\r", "\n")
        self._read(
            lambda: replace(read_tags(TextGrid("the clipboard", text)), name="the pasted cells"), self._take_tags
        )

    def _read(self, read: Callable[[], Any], take: Callable[[Any], None]) -> None:
        # The window may have been closed while a long file was being read.
        self._context.runner.start("Reading", lambda _: read(), lambda found: take(found) if isValid(self) else None)

    def _take_tags(self, tags: Recaptures, mortality: CellMortality | None = None) -> None:
        """The sample's assumed mortality comes and goes with the sample."""
        self.tags = tags
        self.name.setText(tags.name)
        self._offer(_SAMPLE, mortality, "Equal (assumed)")
        self.follow()

    def _take_sample(self, sample: tuple[Recaptures, CellMortality]) -> None:
        self.timing.show_values({})
        self._take_tags(*sample)

    def _take_mortality(self, mortality: CellMortality) -> None:
        self._offer(_FILE, mortality, mortality.name)
        self.follow()

    def _offer(self, key: int, mortality: CellMortality | None, words: str) -> None:
        with QSignalBlocker(self.source):
            self.source.removeItem(self.source.findData(key))
            self._mortalities.pop(key, None)
            if mortality:
                self._mortalities[key] = mortality
                self.source.addItem(words, key)
                self.source.setCurrentIndex(self.source.count() - 1)
