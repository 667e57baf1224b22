"""The tables that the fits are given: asking for one, reading it, and keeping it for the other fits."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from html import escape
from itertools import count
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QComboBox, QPushButton, QWidget

from whitsim.analysis.core.data import DataColumn, categorical
from whitsim.analysis.core.methods import Role
from whitsim.errors import InputError
from whitsim.files.observations.columns import paste_columns, read_sheet_columns
from whitsim.fitting.core.methods import FitMethod
from whitsim.gui import dialogs
from whitsim.gui.analysis.selection import TABLE_FILES
from whitsim.gui.controls.choices import narrow, refill
from whitsim.gui.estimate.setup import FitSetup, SourceTable, suits
from whitsim.gui.layouts import Stretch, hbox, vbox
from whitsim.gui.runner import LatestJob, Runner
from whitsim.gui.widgets import action, button, label
from whitsim.presentation.findings import Finding
from whitsim.presentation.tables import Table, is_worded
from whitsim.presentation.wording import listed


class EstimateSession(QObject):
    """The tables that have been loaded, and how each fit was last set up. They outlast the windows."""

    changed = Signal()
    """A table has been added, or read again."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.sources: dict[str, SourceTable] = {}
        self.answers: dict[str, tuple[FitSetup, Finding]] = {}
        """The last result of each method, which may have taken minutes."""
        self._setups: dict[tuple[str, str], FitSetup] = {}
        self._latest: dict[str, SourceTable] = {}
        self._last_used: list[str] = []

    def add(self, sources: Sequence[SourceTable]) -> list[SourceTable]:
        """Add tables in place of any from the same file and sheet, and return them as they are named here."""
        added = []
        for source in sources:
            names = (f"{source.name} ({number})" if number > 1 else source.name for number in count(1))
            name = next(each for each in names if each not in self.sources or source.replaces(self.sources[each]))
            self.sources[name] = replace(source, name=name)
            added.append(self.sources[name])
        self._last_used[:0] = [each.name for each in added]
        self.changed.emit()
        return added

    def remember(self, setup: FitSetup) -> None:
        self._setups[setup.method.name, setup.source.name] = setup
        self._latest[setup.method.name] = setup.source
        self._last_used = [setup.source.name, *(each for each in self._last_used if each != setup.source.name)]

    def setup_of(self, method: FitMethod, source: SourceTable, now: FitSetup | None) -> FitSetup:
        """Set a fit up for a table as it was left, or else by guessing.

        If the table is the user's next one of the same columns, the setup of `now` is carried over to it.
        """
        before = self._setups.get((method.name, source.name))
        if now and not before and not (now.source.is_sample or source.is_sample):
            before = now if now.source.names == source.names else None
        return before.carried_to(source) if before else FitSetup.guessed(method, source)

    def first_for(self, method: FitMethod) -> SourceTable | None:
        """Choose the user's table that a fit last had, or their latest with the columns it needs, or its sample."""
        latest = self._latest.get(method.name)
        if latest and not latest.is_sample:
            return self.sources.get(latest.name, latest)
        known = [self.sources[name] for name in [*self._last_used, *self.sources] if name in self.sources]
        return next((each for each in known if method.roles and suits(method, each)), latest)


_SAMPLE, _EXAMPLE = "Sample (simulated)", "Example (invented values)"

TYPED = SourceTable("Your own values")
"""This stands for the table of a fit that needs none."""


class SourceInput(QWidget):
    """Chooses a fit's table: from a file, the clipboard, the sample, or those that have been loaded already."""

    chosen = Signal(object)

    def __init__(self, runner: Runner, session: EstimateSession, method: FitMethod) -> None:
        super().__init__()
        self._runner, self._session, self._method = runner, session, method
        self._sample_name = _SAMPLE if method.roles else _EXAMPLE
        self.source: SourceTable | None = None
        self.box = narrow(QComboBox(maxVisibleItems=24))
        self.box.setAccessibleName("Data")
        self.load = action(self, "Load a spreadsheet…", self._ask_file, short="Load…")
        self.paste = action(self, "Paste cells", self._paste, QKeySequence.StandardKey.Paste, short="Paste")
        self.paste.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.reload = action(self, "Read the file again, and keep the setup", self._reload, short="Reload")
        self.sample = action(self, "Try the sample", lambda: self._take(self._sample_name))
        buttons = [button(each) for each in (self.load, self.paste, self.reload) if method.roles]
        vbox(self.box, hbox(*buttons), on=self, spacing=3)
        self.box.activated.connect(lambda: self._take(self.box.currentData()))
        session.changed.connect(self._follow)
        self._list()

    def choose(self, source: SourceTable) -> None:
        self.source = source
        self._list()
        self.chosen.emit(source)

    def read_file(self, path: Path) -> None:
        words = [word for role in self._method.roles for word in role.words]
        self._read(lambda: _sheets(path, words))

    def add_table(self, table: Table, simulated: bool) -> SourceTable:
        """Keep a table of results, such as ages, for another fit to use."""
        columns = [
            categorical(each.heading, [None if value is None else str(value) for value in each.values])
            if is_worded(each) or any(isinstance(value, str) for value in each.values)
            else DataColumn(each.heading, np.array(each.values, dtype=float))
            for each in table.columns
        ]
        name = f"{table.title}, from {self.source.name if self.source else self._method.title}"
        marked = [replace(each, simulated=simulated) for each in columns]
        return self._session.add([SourceTable(name, marked, simulated=simulated)])[0]

    def _list(self) -> None:
        source, own = self.source, list(self._session.sources) if self._method.roles else [TYPED.name]
        names = {name: name for name in [*own, self._sample_name]}
        refill(self.box, names if source else {"": "(no data yet)"} | names)
        self.box.setCurrentIndex(self.box.findData(source.name if source else ""))
        self.box.setToolTip(f"<p>{escape(str(source.path or source.name))}</p>" if source else "")
        self.box.view().setMinimumWidth(min(self.box.view().sizeHintForColumn(0) + 40, 600))
        self.reload.setEnabled(bool(source and source.path))

    def _follow(self) -> None:
        """Another window may have read this one's file again."""
        now = self.source and self._session.sources.get(self.source.name)
        if now and now is not self.source:
            self.choose(now)
        else:
            self._list()

    def _take(self, name: str) -> None:
        if name == self._sample_name:
            self.choose(SourceTable(name, self._method.sample(), simulated=True, is_sample=True))
        elif name:
            self.choose(self._session.sources.get(name, TYPED))

    def _ask_file(self) -> None:
        if path := dialogs.ask_open(self, "Open a spreadsheet", TABLE_FILES):
            self.read_file(path)

    def _reload(self) -> None:
        if self.source and self.source.path:
            self.read_file(self.source.path)

    def _paste(self) -> None:
        text = QApplication.clipboard().text()
        self._read(lambda: [SourceTable("Pasted cells", paste_columns(text, dated=False))])

    def _read(self, read: Callable[[], list[SourceTable]]) -> None:
        # Each reading is a job of its own, because several files can be dropped on the window at once.
        LatestJob(self, self._runner).start("Reading", lambda _: read(), self._add_and_choose)

    def _add_and_choose(self, found: list[SourceTable]) -> None:
        """Keep the tables that were read. Of a workbook, choose the first sheet that has the columns needed."""
        added = self._session.add(found)
        if self.source not in added:
            self.choose(min(added, key=lambda each: (not suits(self._method, each), bool(each.problem))))


def _sheets(path: Path, expected: Sequence[str]) -> list[SourceTable]:
    sheets = read_sheet_columns(path, expected)
    if all(isinstance(each, InputError) for each in sheets.values()):
        raise next(each for each in sheets.values() if isinstance(each, InputError))
    names = {sheet: f"{sheet}, in {path.name}" if len(sheets) > 1 else path.name for sheet in sheets}
    return [
        SourceTable(names[sheet], (), path, str(read))
        if isinstance(read, InputError)
        else SourceTable(names[sheet], read, path)
        for sheet, read in sheets.items()
    ]


class DataPrompt(QWidget):
    """What a fit's window shows before it has a result: its purpose, the columns it needs, and ways to bring them."""

    def __init__(self, title: str, purpose: str, roles: Sequence[Role], ways_in: Sequence[QAction]) -> None:
        super().__init__()
        needed = [role.label for role in roles if role.least]
        words = f"Bring a table with a row of names at the top. Columns needed: {listed(needed)}."
        if optional := [role.label for role in roles if not role.least]:
            words += f" Optional: {listed(optional)}."
        self.words = label(words, wrap=True)
        labels = [label(title, bold=True, scale=1.5), label(purpose, scale=1.1, wrap=True), self.words]
        for each in labels:
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.buttons = [QPushButton(each.text()) for each in ways_in]
        for push_button, way in zip(self.buttons, ways_in, strict=True):
            push_button.setMinimumSize(push_button.sizeHint().width() + 20, 34)
            push_button.clicked.connect(way.trigger)
        row = hbox(Stretch(), *self.buttons, Stretch())
        vbox(Stretch(), *labels, row, Stretch(), on=self, margins=(70, 0, 70, 30), spacing=14)

    def say(self, words: str) -> None:
        """Show these words in place of the buttons, once there are data."""
        self.words.setText(words)
        for each in self.buttons:
            each.hide()
