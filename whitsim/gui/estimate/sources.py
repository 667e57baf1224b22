"""Choosing a fit's table: from a file, the clipboard, the sample, or those loaded already."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from html import escape
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QComboBox, QHBoxLayout, QVBoxLayout, QWidget
from shiboken6 import isValid

from whitsim.analysis.core.data import DataColumn, categorical
from whitsim.errors import InputError
from whitsim.files.observations.columns import paste_columns, read_sheet_columns
from whitsim.fitting.core.declaring import Kind
from whitsim.gui import dialogs
from whitsim.gui.analysis.adding import TABLE_FILES
from whitsim.gui.controls.choices import narrow, refill
from whitsim.gui.estimate.bench import Bench
from whitsim.gui.estimate.setup import Source, suits
from whitsim.gui.runner import Runner
from whitsim.gui.widgets import action, button
from whitsim.presentation.tables import Table, is_worded

_SAMPLE, _EXAMPLE = "Sample (simulated)", "Example (invented values)"
TYPED = Source("Your own values")
"""For a kind that needs no table."""


class SourceInput(QWidget):
    chosen = Signal(object)

    def __init__(self, runner: Runner, bench: Bench, kind: Kind) -> None:
        super().__init__()
        self._runner, self._bench, self._kind = runner, bench, kind
        self._sample_name = _SAMPLE if kind.roles else _EXAMPLE
        self.source: Source | None = None
        self.box = narrow(QComboBox(maxVisibleItems=24))
        self.box.setAccessibleName("Data")
        self.load = action(self, "Load a spreadsheet…", self._ask_file, short="Load…")
        self.paste = action(self, "Paste cells", self._paste, QKeySequence.StandardKey.Paste, short="Paste")
        self.paste.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.reload = action(self, "Read the file again, and keep the setup", self._reload, short="Reload")
        self.sample = action(self, "Try the sample", lambda: self._take(self._sample_name))
        column, row = QVBoxLayout(self), QHBoxLayout()
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        column.addWidget(self.box)
        column.addLayout(row)
        for each in (self.load, self.paste, self.reload) if kind.roles else ():
            row.addWidget(button(each))
        self.box.activated.connect(lambda: self._take(self.box.currentData()))
        bench.changed.connect(self._follow)
        self._list()

    def choose(self, source: Source) -> None:
        self.source = source
        self._list()
        self.chosen.emit(source)

    def read_file(self, path: Path) -> None:
        words = [word for role in self._kind.roles for word in role.words]
        self._read(lambda: _sheets(path, words))

    def add_table(self, table: Table, simulated: bool) -> Source:
        """A table of results, such as ages, for another kind of fit to use."""
        columns = [
            categorical(each.heading, [None if value is None else str(value) for value in each.values])
            if is_worded(each) or any(isinstance(value, str) for value in each.values)
            else DataColumn(each.heading, np.array(each.values, dtype=float))
            for each in table.columns
        ]
        name = f"{table.title}, from {self.source.name if self.source else self._kind.title}"
        marked = [replace(each, simulated=simulated) for each in columns]
        return self._bench.add([Source(name, marked, simulated=simulated)])[0]

    def _list(self) -> None:
        source, own = self.source, list(self._bench.sources) if self._kind.roles else [TYPED.name]
        names = {name: name for name in [*own, self._sample_name]}
        refill(self.box, names if source else {"": "(no data yet)"} | names)
        self.box.setCurrentIndex(self.box.findData(source.name if source else ""))
        self.box.setToolTip(f"<p>{escape(str(source.path or source.name))}</p>" if source else "")
        self.box.view().setMinimumWidth(min(self.box.view().sizeHintForColumn(0) + 40, 600))
        self.reload.setEnabled(bool(source and source.path))

    def _follow(self) -> None:
        """Another window may have read this one's file again."""
        now = self.source and self._bench.sources.get(self.source.name)
        if now and now is not self.source:
            self.choose(now)
        else:
            self._list()

    def _take(self, name: str) -> None:
        if name == self._sample_name:
            self.choose(Source(name, self._kind.sample(), simulated=True, is_sample=True))
        elif name:
            self.choose(self._bench.sources.get(name, TYPED))

    def _ask_file(self) -> None:
        if path := dialogs.ask_open(self, "Open a spreadsheet", TABLE_FILES):
            self.read_file(path)

    def _reload(self) -> None:
        if self.source and self.source.path:
            self.read_file(self.source.path)

    def _paste(self) -> None:
        text = QApplication.clipboard().text()
        self._read(lambda: [Source("Pasted cells", paste_columns(text, dated=False))])

    def _read(self, read: Callable[[], list[Source]]) -> None:
        # Its window may have been closed while a long file was being read.
        self._runner.start("Reading", lambda _: read(), lambda found: self._offer(found) if isValid(self) else None)

    def _offer(self, found: list[Source]) -> None:
        """Of a workbook, the first sheet that has the columns needed."""
        added = self._bench.add(found)
        if self.source not in added:
            self.choose(min(added, key=lambda each: (not suits(self._kind, each), bool(each.problem))))


def _sheets(path: Path, expected: Sequence[str]) -> list[Source]:
    sheets = read_sheet_columns(path, expected)
    if all(isinstance(each, InputError) for each in sheets.values()):
        raise next(each for each in sheets.values() if isinstance(each, InputError))
    names = {sheet: f"{sheet}, in {path.name}" if len(sheets) > 1 else path.name for sheet in sheets}
    return [
        Source(names[sheet], (), path, str(read)) if isinstance(read, InputError) else Source(names[sheet], read, path)
        for sheet, read in sheets.items()
    ]
