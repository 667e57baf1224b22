"""Picking on a fit's plot: the range of a catch curve, and a fish to leave out."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton

from whitsim.gui.estimate.form import Form
from whitsim.gui.estimate.setup import Setup
from whitsim.gui.findings import FindingView
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Plot
from whitsim.presentation.wording import listed


class Picking(QObject):
    range_changed = Signal()
    leaving_out = Signal(object)
    """The rows of a point."""

    def __init__(self, view: FindingView, form: Form, dividers: Sequence[str]) -> None:
        super().__init__(view)
        self._view = view
        self._edits = [edit for name in dividers if isinstance(edit := form.field(name), QLineEdit)]
        self._setup: Setup | None = None
        self._ends: list[float] = []
        self.reset, self.menu = QPushButton("Reset range"), QMenu(view)
        self.reset.setToolTip("Drag the two upright lines on the plot to choose the range. This puts them back")
        view.buttons.addWidget(self.reset)
        self.reset.setVisible(bool(dividers))
        self.reset.clicked.connect(self._reset)
        view.plot_view.dividers_moved.connect(self._take_range)
        view.plot_view.dividers_dropped.connect(self._drop)
        view.plot_view.point_clicked.connect(self._offer_point)

    @property
    def is_dragging(self) -> bool:
        return self._view.plot_view.dividers.held is not None

    def show_finding(self, setup: Setup, finding: Finding) -> None:
        self._setup = setup
        if self._edits and not self.is_dragging:
            self._ends = list(finding.figures["range"])
            self._view.plot_view.set_dividers(self._ends)

    def show_whether_set(self) -> None:
        self.reset.setEnabled(any(edit.text() for edit in self._edits))

    def _take_range(self, ends: list[float]) -> None:
        """An end that has not been moved stays automatic."""
        for edit, end, before in zip(self._edits, ends, self._ends, strict=True):
            if end != before:
                edit.setText(f"{end:g}")
        self._ends = ends
        self.range_changed.emit()

    def _drop(self, ends: list[float]) -> None:
        self._take_range(ends)
        if self._setup and self._view.finding and not self._view.is_stale:
            self.show_finding(self._setup, self._view.finding)

    def _reset(self) -> None:
        for edit in self._edits:
            edit.clear()
        self.range_changed.emit()

    def _offer_point(self, series: int, index: int) -> None:
        """Only a point that is two of a row's own values, as a fish's age and length are."""
        setup, plot, finding = self._setup, self._view.plot_view.plot, self._view.finding
        if not (setup and finding and isinstance(plot, Plot)) or plot is not finding.plots[0] or self._view.is_stale:
            return
        marks, kept = plot.marks[series], setup.kept()
        columns = [
            each.values
            for role in setup.kind.roles
            if role.least and not role.text
            for each in setup.columns(role.name)
        ]
        matches = (kept & (x == marks.x[index]) & (y == marks.y[index]) for x, y in permutations(columns, 2))
        if rows := next((np.flatnonzero(each).tolist() for each in matches if each.any()), None):
            self.menu.clear()
            text = f"Leave Out Row{'s' * (len(rows) > 1)} {listed(setup.source.numbers[rows].tolist(), 5)}"
            self.menu.addAction(text).triggered.connect(lambda: self.leaving_out.emit(frozenset(rows)))
            self.menu.popup(QCursor.pos())
