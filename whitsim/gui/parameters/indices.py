"""The indices of abundance, to which the stock is fitted."""

import numpy as np
from PySide6.QtWidgets import QLineEdit, QPushButton

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.evaluation.colours import REGION_COLOURS, STRATEGY_COLOUR
from whitsim.evaluation.periods import periods_in_words
from whitsim.gui.controls.choices import Choice
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.dialogs import attempt
from whitsim.gui.layouts import side_by_side
from whitsim.gui.parameters.editor import Editor, EditorPage, fleet_names, place_choice, show_by_year
from whitsim.gui.plots.line_plot import Curve, TimePlot
from whitsim.model.editing.indices import IndexKey, Indices
from whitsim.model.variables import Period

_COLOURS = (STRATEGY_COLOUR, *REGION_COLOURS)
_NOTES = (
    "An index, such as a catch rate or a survey, rises and falls with the stock, and may be in any unit. Leave a year "
    "empty if it has no value. Its standard error is of the log, and so is about its CV, as 0.2; it may be left empty. "
    "To take account of an index in the size of the stock, fit again from the Estimate menu."
)


class IndicesPage(EditorPage):
    title, inputs = "Indices", ("index",)

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        fleets, rows = self.fishery.inputs.fleets, self.fishery.inputs.index
        self._series: list[IndexKey] = []
        """Each has two columns. One stays when its last value is deleted, so that the others do not move."""
        self.by: Choice[Period] = Choice([("Years", "year"), ("Months", "month")])
        self.by.choose("month" if rows and all(row.month for row in rows) else "year")
        self.name = QLineEdit(placeholderText="Its name")
        follows: list[tuple[str, tuple[str | None, str | None]]] = [
            (f"{measure}, as caught by {name}", (row.fleet, of))
            for measure, of in (("Weight", None), ("Numbers", "numbers"))
            for name, row in zip(fleet_names(fleets), fleets, strict=True)
        ]
        self.follows = Choice([*follows, ("Spawning biomass", (None, "spawning"))])
        self.place = place_choice(self.fishery.cells)
        self.add, self.remove = QPushButton("Add index"), QPushButton("Remove index")
        self.remove.setToolTip("Remove every value, by year and by month, of the indices that are selected")
        self.grid, self.plot = NumberGrid(self._apply), TimePlot()
        self.add_row(
            "Rows", self.by, "  New index", self.name, "of", self.follows, "in", self.place, self.add, self.remove
        )
        self.body.addWidget(side_by_side(self.grid, self.plot, 50))
        self.by.currentIndexChanged.connect(self.choose_again)
        self.add.clicked.connect(lambda: attempt(self, self._add))
        self.name.returnPressed.connect(self.add.click)
        self.remove.clicked.connect(lambda: attempt(self, self._remove))
        self.grid.table.selectionModel().selectionChanged.connect(self._offer_removal)

    def show_values(self) -> None:
        fishery, by = self.fishery, self.by.value
        table, defaults = Indices(fishery), Indices(self.document.defaults.recorded)
        self._series = series = list(dict.fromkeys([*self._series, *table.series]))
        periods, values = periods_in_words(fishery, by), table.values(by, series)
        other: Period = "month" if by == "year" else "year"
        # An index that is given only by the other period is not edited here.
        is_elsewhere = ~np.isnan(table.values(other, series)).all(axis=(0, 2)) & np.isnan(values).all(axis=(0, 2))
        self.grid.show_values(
            periods,
            [heading for key in series for heading in (key.in_words().replace(" (", "\n(", 1), "Standard\nerror")],
            values,
            defaults=defaults.values(by, series).reshape(len(periods), 2 * len(series)),
            editable=~is_elsewhere.repeat(2),
            words={(0, 2 * column): f"by {other}" for column in np.flatnonzero(is_elsewhere).tolist()},
        )
        self._offer_removal()
        curves = [
            Curve(key.in_words(), _COLOURS[at % len(_COLOURS)], yearly / np.nanmean(yearly), has_gaps=True)
            for at, key in enumerate(series)
            if np.nansum(yearly := table.by_year(key))
        ]
        show_by_year(self.plot, fishery, "Index, as a multiple of its mean", curves)
        first_step = "This fishery has no index. Name one, click Add index, and then type or paste its values."
        self.editor.say("" if series else first_step, _NOTES)

    def _offer_removal(self) -> None:
        self.remove.setEnabled(bool(self.grid.selected().any()))

    def _add(self) -> None:
        if not (name := " ".join(self.name.text().split())):
            raise InputError("give the new index a name, such as Trawl survey")
        fleet, of = self.follows.value
        key = IndexKey(name, fleet, of=of, **self.place.value)  # type: ignore[arg-type]
        self._series = list(dict.fromkeys([*self._series, key]))
        self.name.clear()
        self.choose_again()
        self.grid.table.setCurrentIndex(self.grid.model.index(0, 2 * self._series.index(key)))
        self.grid.table.setFocus()

    def _remove(self) -> None:
        gone = [self._series[column // 2] for column in np.flatnonzero(self.grid.selected().any(axis=0))]
        self.editor.put("Remove Index", Indices(self.fishery).without(gone))
        self._series = [each for each in self._series if each not in gone]
        self.grid.table.clearSelection()
        self.choose_again()

    def _apply(self, typed: Floats) -> None:
        values = typed.reshape(len(typed), -1, 2)
        self.editor.put("Edit Index", Indices(self.fishery).with_values(self.by.value, self._series, values))


class IndicesEditor(Editor):
    title = "Indices of Abundance"
    page_kinds = (IndicesPage,)
