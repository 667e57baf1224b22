"""The tables that the fits are given: asking for one, reading it, and keeping it for the other fits."""

from collections.abc import Sequence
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
from whitsim.files.observations.columns import columns_of_table, data_column
from whitsim.fitting.core.methods import FitMethod
from whitsim.gui import dialogs
from whitsim.gui.controls.choices import narrow, refill
from whitsim.gui.estimate.setup import FitSetup, SourceTable, suits
from whitsim.gui.layouts import Stretch, hbox, vbox
from whitsim.gui.preview import TABLE_FILES, ColumnRole, ColumnsOfRoles, Reading, TableImport, TablePreview
from whitsim.gui.preview.columns import data_columns, notes_on_columns
from whitsim.gui.runner import Runner
from whitsim.gui.widgets import action, button, label
from whitsim.presentation.findings import Finding
from whitsim.presentation.tables import Table, is_worded
from whitsim.presentation.wording import listed
from whitsim.progress import Progress
from whitsim.reading import InputTable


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

    def add(self, source: SourceTable) -> SourceTable:
        """Add a table in place of any from the same file and sheet, and return it as it is named here."""
        names = (f"{source.name} ({number})" if number > 1 else source.name for number in count(1))
        name = next(each for each in names if each not in self.sources or source.replaces(self.sources[each]))
        # A table that can no longer be read keeps its columns, so that its fits' setups outlast the fault.
        columns = self.sources[name].columns if source.problem and name in self.sources else source.columns
        self.sources[name] = added = replace(source, name=name, columns=columns)
        self._last_used.insert(0, name)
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
        self._session, self._method = session, method
        self.preview = TablePreview(runner, FitImport(method))
        self.preview.changed.connect(self._take_reading)
        self._sample_name = _SAMPLE if method.roles else _EXAMPLE
        self.source: SourceTable | None = None
        self.box = narrow(QComboBox(maxVisibleItems=24))
        self.box.setAccessibleName("Data")
        self.load = action(self, "Load a spreadsheet…", self._ask_file, short="Load…")
        self.paste = action(self, "Paste cells", self._paste, QKeySequence.StandardKey.Paste, short="Paste")
        self.paste.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.reload = action(self, "Read the file again, and keep the setup", self.preview.read_again, short="Reload")
        self.sample = action(self, "Try the sample", lambda: self._take(self._sample_name))
        buttons = [button(each) for each in (self.load, self.paste, self.reload) if method.roles]
        vbox(self.box, hbox(*buttons), on=self, spacing=3)
        self.box.activated.connect(lambda: self._take(self.box.currentData()))
        session.changed.connect(self._follow)
        self._list()

    def choose(self, source: SourceTable) -> None:
        self.source = source
        self.preview.cancel()
        self._list()
        self.chosen.emit(source)

    def with_roles_of_preview(self, setup: FitSetup) -> FitSetup:
        """Give a setup the roles that the user chose in the preview, if its table has just been read there."""
        reading = setup.source.reading
        if not reading or reading is not self.preview.reading or reading.problem or not reading.corrections.columns:
            return setup
        names = _column_names(setup.source)
        derived = set(setup.source.names) - set(names.values())
        roles = {
            role: [names[each] for each in reading.columns.get(role, ())] or [each for each in own if each in derived]
            for role, own in setup.roles.items()
        }
        return replace(setup, roles=roles)

    def show_roles(self, setup: FitSetup) -> None:
        """Have the preview show the table of this setup, with the roles that the form gives its columns."""
        reading, shown = setup.source.reading, self.preview.reading
        if reading is None or self.preview.is_reading:
            return
        keys = {name: key for key, name in _column_names(setup.source).items()}
        roles = {role: [keys[name] for name in names if name in keys] for role, names in setup.roles.items()}
        columns = {role: names for role, names in roles.items() if names}
        if shown and shown.stages is reading.stages:
            if shown.problem or (shown.columns, shown.corrections.columns or {}) == (columns, columns):
                return
            options = shown.corrections.options
        else:
            # The table was read for another fit, and this one might be led to another sheet.
            options = reading.corrections.options
            if reading.sheet_names and not reading.problem:
                options = options.model_copy(update={"sheet": tuple(reading.sheets_read)})
        corrections = replace(reading.corrections, options=options, columns=columns or None)
        self.preview.show_reading(replace(reading, columns=columns, corrections=corrections))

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
        return self._session.add(SourceTable(name, marked, simulated=simulated))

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
            self.preview.open(path)

    def _paste(self) -> None:
        self.preview.open(QApplication.clipboard().text())

    def _take_reading(self, reading: Reading) -> None:
        name = reading.name if isinstance(reading.source, Path) else "Pasted cells"
        if len(reading.sheet_names) > 1:
            name = f"{listed(reading.sheets_read, 3)}, in {name}"
        added = self._session.add(SourceTable(name, data_columns(reading), reading))
        if self.source is not added:
            self.choose(added)


class FitImport(TableImport):
    """Reads every column for a fit. No role is needed as yet, since the fit's form also chooses them."""

    def __init__(self, method: FitMethod) -> None:
        super().__init__(
            [
                ColumnRole(
                    role.name, role.label, role.words, needed=False, text=role.text, many=role.most > 1, hint=role.hint
                )
                for role in method.roles
            ]
        )
        self._method = method

    def guessed(self, table: InputTable) -> ColumnsOfRoles:
        columns = {data_column(table, name): name for name in table.columns}
        found = self._method.guess_columns(list(columns))
        return {role: [columns[each] for each in own] for role, own in found.items() if own}

    def converted(
        self, table: InputTable, columns: ColumnsOfRoles, progress: Progress
    ) -> tuple[list[DataColumn], Sequence[str]]:
        found = columns_of_table(table, dated=False)
        return found, notes_on_columns(found)


def _column_names(source: SourceTable) -> dict[str, str]:
    """Return the name that each column of a reading has among the source's own columns."""
    table = source.reading.table if source.reading and not source.problem else None
    return {} if table is None else dict(zip(table.columns, source.names, strict=False))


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
