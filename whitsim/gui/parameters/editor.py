"""What every parameter editor has: its pages, their notes and origins, and the ways back to other values."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np
from PySide6.QtCore import QSignalBlocker, QSize
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QTabWidget, QWidget

from whitsim.arrays import Floats
from whitsim.evaluation.assumptions import NO_SOURCE, names_in_words, unfished_sources
from whitsim.evaluation.colours import BASELINE_COLOUR, STRATEGY_COLOUR
from whitsim.evaluation.periods import periods_in_words
from whitsim.gui.context import AppContext, SubWindow
from whitsim.gui.controls.choices import Choice
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.dialogs import announce, attempt
from whitsim.gui.layouts import hbox, vbox
from whitsim.gui.plots.line_plot import Curve, ReferenceLine, Series, TimePlot
from whitsim.gui.widgets import flexible, label, text_box
from whitsim.model.editing.rows import cells_with, reverted, settled
from whitsim.model.fishery import Cells, Fishery
from whitsim.model.inputs import TABLES, FleetRow, Inputs
from whitsim.model.provenance import Origin, edited_inputs, origins, with_edits_marked
from whitsim.presentation.wording import listed

_NOTE_LINES = 4

_CHOICES = ("slices", "keep_ranks", "spawning_output", "one_stock")
"""These settings say how the model is run, which needs no source."""


def _discard_entries(within: QWidget) -> None:
    for grid in within.findChildren(NumberGrid):
        grid.discard()


class EditorPage(QWidget):
    """A subclass adds its choices, fills `body`, and gives `show_values`."""

    title: ClassVar[str]
    inputs: ClassVar[tuple[str, ...]]
    """The names of the settings and tables that it edits."""
    cell_columns: ClassVar[tuple[str, ...]] = ()
    """The columns that it edits in the cells table, which several editors share."""

    def __init__(self, editor: "Editor") -> None:
        super().__init__()
        self.editor, self.document = editor, editor.document
        self.body = hbox()
        self.column = vbox((self.body, 1), on=self, margins=4, spacing=4)

    @property
    def fishery(self) -> Fishery:
        return self.document.fishery.recorded

    @property
    def applies(self) -> bool:
        """Whether the fishery has anything for this page. Its tab is hidden if not."""
        return True

    def show_values(self) -> None:
        raise NotImplementedError

    def add_row(self, *parts: QWidget | str) -> None:
        """Add a line of controls above the body. A text is the label of the control that follows it."""
        row = QHBoxLayout()
        for before, part in zip(("", *parts), parts, strict=False):
            if isinstance(part, QWidget) and isinstance(before, str) and not part.accessibleName():
                part.setAccessibleName(before)
            row.addWidget(label(part) if isinstance(part, str) else part)
        row.addStretch()
        self.column.insertLayout(self.column.indexOf(self.body), row)

    def choose_again(self) -> None:
        """Show another choice, and drop what was typed for the last so that it is not applied to this one."""
        _discard_entries(self)
        self.editor.refresh()


class Editor(SubWindow):
    """A sub-window of pages, which a subclass names in `page_kinds`."""

    title: ClassVar[str]
    page_kinds: ClassVar[Sequence[type[EditorPage]]]
    outlasts_years = True

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self.setWindowTitle(self.title)
        self.document = document = context.document
        self._runner = context.runner
        self._laid_out_for, self._as_opened = document.fishery.recorded, document.fishery.inputs
        self._defaults = document.defaults.inputs
        self._owned = tuple(dict.fromkeys(name for kind in self.page_kinds for name in kind.inputs))
        self._cell_columns = [name for kind in self.page_kinds for name in kind.cell_columns]
        self.state = label(bold=True)
        flexible(self.state)
        self.set_defaults, self.restore_values = QPushButton("Set defaults"), QPushButton("Restore values")
        self.set_defaults.setToolTip("Put all of this window's values back as they came with the fishery")
        self.restore_values.setToolTip("Put all of this window's values back as they were when it opened")
        self.notes, self.origins = (text_box(name, _NOTE_LINES, 0.92) for name in ("Notes", "Sources"))
        self.tabs = QTabWidget(documentMode=True, tabBarAutoHide=True)
        self.pages = [kind(self) for kind in self.page_kinds]
        for page in self.pages:
            self.tabs.addTab(page, page.title)
        head = hbox((self.state, 1), self.set_defaults, self.restore_values)
        foot = hbox((self.notes, 3), (self.origins, 2), spacing=14)
        vbox(head, (self.tabs, 1), foot, on=self, margins=(6, 4, 6, 4), spacing=2)
        self.set_defaults.clicked.connect(self._set_defaults)
        self.restore_values.clicked.connect(self._restore_values)
        self.tabs.currentChanged.connect(self.refresh)
        document.fishery_changed.connect(self.refresh)
        self.refresh()

    @property
    def page(self) -> EditorPage:
        return self.pages[self.tabs.currentIndex()]

    def sizeHint(self) -> QSize:
        return QSize(1070, 490)

    def put(self, step: str, inputs: Inputs) -> None:
        """Apply these inputs, as one step to undo. Raises an `InputError` if they do not fit together."""
        before = self.document.fishery
        self.document.edit_fishery(step, self._with_default_rows(before.inputs, inputs, self.document.defaults.inputs))
        if self.document.fishery is before:
            self.refresh()

    def put_slowly(self, step: str, edit: Callable[[], Inputs]) -> None:
        """Make an edit of very many rows in the background. It is made even if the editor closes."""
        document, window = self.document, self.window()
        before, defaults = document.fishery.inputs, document.defaults.inputs

        def work(_: object) -> Inputs:
            inputs = with_edits_marked(before, self._with_default_rows(before, edit(), defaults))
            origins(inputs)  # Its fingerprints are kept, so that `refresh` need not wait for them.
            return inputs

        def take(inputs: Inputs) -> None:
            if document.fishery.inputs is before:
                attempt(window, lambda: document.edit_fishery(step, inputs))
            else:
                announce(window, f"{step} was not applied, since the fishery was changed meanwhile.")

        self._runner.start("Editing", work, take)

    def say(self, *notes: str) -> None:
        self.notes.setPlainText("\n".join(filter(None, notes)))

    def refresh(self) -> None:
        document, inputs = self.document, self.document.fishery.inputs
        # An editor that has been closed for another fishery still gets signals until it is deleted.
        if not self._laid_out_for.is_laid_out_like(document.fishery.recorded):
            return
        self._show_tabs()
        defaults = document.defaults.inputs
        if self._edited(self._defaults, defaults) or document.is_untouched:
            self._as_opened = inputs  # Another project or fishery, laid out like the last.
        self._defaults, edited = defaults, self._edited(defaults, inputs)
        self.set_defaults.setEnabled(bool(edited))
        self.restore_values.setEnabled(bool(self._edited(self._as_opened, inputs)))
        names = names_in_words(
            edited, defaults, replace(inputs, cells=cells_with(defaults, inputs, self._cell_columns))
        )
        self.state.setText(
            f"Edited, for the baseline and every strategy: {listed(names, 4)}."
            if edited
            else "These are the fishery's own values. An edit changes the baseline and every strategy."
        )
        self.origins.setPlainText("\n".join(_sources(inputs, self.page, edited)))
        self.page.show_values()

    def reverted_to(self, to: Inputs) -> Inputs:
        """The fishery's inputs, with this window's values as they are in `to`."""
        now = self.document.fishery.inputs
        cells = cells_with(now, to, self._cell_columns)
        whole = [name for name in self._owned if name != "cells" or cells == to.cells]
        return replace(reverted(now, to, whole), cells=cells)

    def _show_tabs(self) -> None:
        with QSignalBlocker(self.tabs):
            shown = self.page if self.page.applies else next(page for page in self.pages if page.applies)
            for index, page in enumerate(self.pages):
                # Qt lays out the tabs again only if the last call changed one.
                if self.tabs.isTabVisible(index) != page.applies:
                    self.tabs.setTabVisible(index, page.applies)
            self.tabs.setCurrentWidget(shown)

    def _edited(self, before: Inputs, after: Inputs) -> list[str]:
        after = replace(after, cells=cells_with(before, after, self._cell_columns))
        return [name for name in edited_inputs(before, after) if name in self._owned]

    def _with_default_rows(self, before: Inputs, after: Inputs, defaults: Inputs) -> Inputs:
        return settled(after, defaults, edited_inputs(before, after))

    def _set_defaults(self) -> None:
        self._go_back("Set Defaults", self.document.defaults.inputs)

    def _restore_values(self) -> None:
        self._go_back("Restore Values", self._as_opened)

    def _go_back(self, step: str, to: Inputs) -> None:
        _discard_entries(self)
        inputs = self.reverted_to(to)
        attempt(self, lambda: self.document.edit_fishery(f"{step} of {self.title}", inputs))


def _sources(inputs: Inputs, page: EditorPage, edited: list[str]) -> Iterator[str]:
    for name in sorted(page.inputs, key=lambda name: name not in edited):
        status = "edited" if name in edited else "unknown"
        if name == "cells" and "unfished_recruits" in page.cell_columns and page.fishery.has_unfished_recruits:
            yield from ("{} ({}). {}".format(*each) for each in unfished_sources(inputs, status))
            continue
        unstated = [Origin(name, "", status, NO_SOURCE)]
        needs_none = name not in edited and (name in _CHOICES or (name in TABLES and not inputs.rows(name)))
        for origin in origins(inputs, [name]) or ([] if needs_none else unstated):
            yield "{} ({}). {}".format(*origin.in_words())


def one_line_grid(apply: Callable[[Floats], None]) -> NumberGrid:
    """A grid of one row, for a few settings that each stand under a heading."""
    grid = NumberGrid(apply)
    grid.table.verticalHeader().hide()
    grid.table.setFixedHeight(2 * grid.fontMetrics().height() + 20)
    return grid


def show_by_year(
    plot: TimePlot, fishery: Fishery, title: str, curves: list[Curve], guides: tuple[ReferenceLine, ...] = ()
) -> None:
    calendar, years = fishery.calendar, periods_in_words(fishery, "year")
    plot.show_over(Series(title, calendar.months[::12].astype(float), years, curves, guides=guides), calendar, "year")


def recalibration_note(fishery: Fishery) -> str:
    """Say what an edit does to the recorded catches."""
    if not fishery.known_catches:
        return "Nothing is recalibrated after an edit, so the catches may no longer match those recorded."
    note = "After an edit, the effort that lands the known catches is found again."
    if fishery.fishes_listed_effort:
        note += " Nothing is recalibrated, so the other catches may no longer match those recorded."
    return note


def now_and_default(name: str, now: Floats, default: Floats, colour: str = STRATEGY_COLOUR) -> list[Curve]:
    """The line of the present values, and that of the defaults if they differ."""
    same = np.allclose(now, default, rtol=1e-12, atol=0, equal_nan=True)
    before = Curve(f"{name}, default", BASELINE_COLOUR, default, thick=False, dashed=True)
    return [*([] if same else [before]), Curve(name, colour, now)]


def cell_names(cells: Cells) -> list[str]:
    return [f"{row.cell}  {row.name}" for row in cells.rows]


def place_choice(cells: Cells) -> Choice[dict[str, int | str]]:
    """A choice of all cells, a region or a cell, as the keys that a row of a table would have."""
    places: list[tuple[str, dict[str, int | str]]] = [("All cells", {})]
    places += [(name, {"region": name}) for name in cells.regions.names]
    places += [(name, {"cell": cell}) for name, cell in zip(cell_names(cells), cells.ids.names, strict=True)]
    return Choice(places)


def fleet_names(rows: Sequence[FleetRow], between: str = ", ") -> list[str]:
    """Name fleets by gear and target, where these tell the fleets apart and the targets differ."""
    if len({row.target for row in rows}) == 1:
        return [row.fleet.replace("_", " ") for row in rows]
    names = [f"{row.gear}{between}{row.target or 'no target'}".replace("_", " ") for row in rows]
    return [name if names.count(name) == 1 else row.fleet for name, row in zip(names, rows, strict=True)]
