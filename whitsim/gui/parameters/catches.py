"""The catches that the recorded years land exactly."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QPushButton, QTableView

from whitsim.arrays import Floats
from whitsim.evaluation.colours import BASELINE_COLOUR, OBSERVED_COLOUR, REGION_COLOURS, STRATEGY_COLOUR
from whitsim.evaluation.periods import periods_in_words
from whitsim.gui.controls.choices import Choice
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.controls.grid_model import GridPosition, format_entry
from whitsim.gui.dialogs import attempt
from whitsim.gui.layouts import side_by_side
from whitsim.gui.parameters.editor import Editor, EditorPage, place_choice, show_by_year
from whitsim.gui.plots.line_plot import Curve, TimePlot
from whitsim.gui.widgets import flexible, label, say_or_hide
from whitsim.model.building.fishing import removal_in_words
from whitsim.model.editing.fishing import CatchSeries, Removals, known_and_landed
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import simulate
from whitsim.model.strategy import BASELINE
from whitsim.model.variables import CATCH, Period
from whitsim.presentation.formatting import format_number
from whitsim.presentation.wording import listed

_Keys = dict[str, int | str]


class CatchesPage(EditorPage):
    title, inputs = "Known catches", ("removals",)

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        cells, fleets, rows = self.fishery.cells, self.fishery.fleets, self.fishery.inputs.removals
        self._series: list[CatchSeries] = []
        """These are the columns. One stays when its last catch is deleted, so that the others do not move."""
        self.by: Choice[Period] = Choice([("Years", "year"), ("Months", "month")])
        self.by.choose("month" if rows and all(row.month for row in rows) else "year")
        whose: list[tuple[str, _Keys]] = [(f"Sector: {name}", {"sector": name}) for name in fleets.sectors.names]
        whose += [(f"Fleet: {name.replace('_', ' ')}", {"fleet": name}) for name in fleets.names.names]
        self.who, self.place = Choice([("All fleets", {}), *whose]), place_choice(cells)
        self.add, self.remove = QPushButton("Add column"), QPushButton("Remove column")
        self.remove.setToolTip("Remove every catch, by year and by month, of the columns that are selected")
        self.grid, self.plot, self.shortfall = NumberGrid(self._apply), TimePlot(), label(wrap=True)
        flexible(self.shortfall)
        self.add_row("Rows", self.by, "  Catches of", self.who, "in", self.place, self.add, self.remove)
        self.column.insertWidget(1, self.shortfall)
        self.body.addWidget(side_by_side(self.grid, self.plot, 45))
        self.by.currentIndexChanged.connect(self.choose_again)
        self.by.currentIndexChanged.connect(self._scroll_to_first)
        QTimer.singleShot(0, self, self._scroll_to_first)  # Once the table has its rows and its height.
        self.add.clicked.connect(self._add)
        self.remove.clicked.connect(lambda: attempt(self, self._remove))
        self.grid.table.selectionModel().selectionChanged.connect(self._offer_removal)

    def show_values(self) -> None:
        fishery, by = self.fishery, self.by.value
        table, defaults = Removals(fishery), Removals(self.document.defaults.recorded)
        self._series = series = list(dict.fromkeys([*self._series, *table.series])) or [CatchSeries()]
        tonnes, words = table.tonnes(by, series), self._given_otherwise(table)
        editable = np.ones(tonnes.shape, dtype=bool)
        for place in words:
            editable[place] = False
        self.grid.show_values(
            periods_in_words(fishery, by),
            [each.in_words("\n") + " (t)" for each in series],
            tonnes,
            defaults=defaults.tonnes(by, series),
            editable=editable,
            words=words,
        )
        self._offer_removal()
        self._show_plot()
        say_or_hide(self.shortfall, _shortfall(fishery))
        self.editor.say(*_notes(fishery))

    def _given_otherwise(self, table: Removals) -> dict[GridPosition, str]:
        """What to say of a year that is given by month, or of a month whose year is given."""
        if self.by.value == "month":
            yearly = table.tonnes("year", self._series)[np.arange(self.fishery.calendar.steps) // 12]
            places = [(row, column) for row, column in np.argwhere(~np.isnan(yearly)).tolist()]
            return dict.fromkeys(places, "by year")
        monthly, calendar = table.tonnes("month", self._series), self.fishery.calendar
        sums, given = calendar.sum_by_year(np.nan_to_num(monthly)), calendar.sum_by_year(1.0 * ~np.isnan(monthly))
        return {
            (row, column): f"{format_entry(sums[row, column])} by month" for row, column in np.argwhere(given).tolist()
        }

    def _show_plot(self) -> None:
        fishery = self.fishery
        (known, landed), default = known_and_landed(fishery), known_and_landed(self.document.defaults.recorded)[0]
        whole = CATCH.series(simulate(fishery, BASELINE), fishery.cells.chosen(), "year")
        curves = []
        if np.isfinite(default).any() and not np.allclose(known, default, rtol=1e-12, atol=0, equal_nan=True):
            curves.append(Curve("Known, default", BASELINE_COLOUR, default, thick=False, dashed=True, has_gaps=True))
        if not np.allclose(whole, np.nan_to_num(landed), rtol=1e-6) or not fishery.known_catches:
            curves.append(Curve("The model's whole catch", REGION_COLOURS[1], whole, thick=False))
        if _shortfall(fishery):
            curves.append(Curve("Known", OBSERVED_COLOUR, known, has_gaps=True))
            curves.append(Curve("Landed of those", STRATEGY_COLOUR, landed, has_gaps=True))
        elif fishery.known_catches:
            curves.append(Curve("Known, and all landed", STRATEGY_COLOUR, known, has_gaps=True))
        show_by_year(self.plot, fishery, "Catch (t a year)", curves)

    def _scroll_to_first(self) -> None:
        """Scroll to the first row that has a catch."""
        contents = self.grid.model.contents
        rows = [*np.nonzero(~np.isnan(contents.values))[0].tolist(), *(row for row, _ in contents.words)]
        self.grid.table.scrollTo(self.grid.model.index(min(rows, default=0), 0), QTableView.ScrollHint.PositionAtTop)

    def _offer_removal(self) -> None:
        self.remove.setEnabled(bool(self.grid.selected().any()))

    def _add(self) -> None:
        series = CatchSeries(**self.who.value, **self.place.value)  # type: ignore[arg-type]
        if self._series == [CatchSeries()] and not self.fishery.inputs.removals:
            self._series = []
        self._series = list(dict.fromkeys([*self._series, series]))
        self.choose_again()
        self.grid.table.setCurrentIndex(self.grid.model.index(0, self._series.index(series)))
        self.grid.table.setFocus()

    def _remove(self) -> None:
        gone = [self._series[column] for column in np.flatnonzero(self.grid.selected().any(axis=0))]
        self.editor.put("Remove Known Catches", Removals(self.fishery).without(gone))
        self._series = [each for each in self._series if each not in gone]
        self.grid.table.clearSelection()
        self.choose_again()

    def _apply(self, typed: Floats) -> None:
        self.editor.put("Edit Known Catches", Removals(self.fishery).with_tonnes(self.by.value, self._series, typed))


def _shortfall(fishery: Fishery) -> str:
    if not (known := fishery.known_catches) or not known.shortfall_t.any():
        return ""
    short = [
        f"{format_number(known.shortfall_t[at])} t of {format_number(known.rows[at].catch_t)} t for "
        f"{removal_in_words(known.rows[at], fishery)}"
        for at in np.flatnonzero(known.shortfall_t)
    ]
    in_all = f"{format_number(known.shortfall_t.sum())} t in all: " if len(short) > 1 else ""
    return f"The model has too few fish to land every catch. It falls short by {in_all}{listed(short, 3)}."


def _notes(fishery: Fishery) -> Iterator[str]:
    yield (
        "A known catch (removal) is landed exactly, by whatever effort it takes, and again after any edit. Where an "
        f"entry is empty, {'the listed effort is fished' if fishery.listed_effort.any() else 'nothing is caught'}. "
        "Columns may not overlap in a month. To test a quota, use a strategy."
    )
    if (known := fishery.known_catches) and (observed := known.catch_t[len(fishery.inputs.removals) :]).any():
        yield f"The plot also counts {format_number(observed.sum())} t of observed catch that has no effort."


class CatchesEditor(Editor):
    title = "Known Catches"
    page_kinds = (CatchesPage,)
