"""Choosing a series of a run: its variable, strategy, fleets, time step, years and cells."""

import re
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from whitsim.analysis.project.selected import scope_keys
from whitsim.analysis.project.words import fault_of, suggested_name
from whitsim.gui.controls.cell_tree import CellTree
from whitsim.gui.controls.choices import YearRange, narrow, refill
from whitsim.gui.document import Document
from whitsim.gui.widgets import label
from whitsim.model.fishery import Fleets
from whitsim.model.indicators import variables_offered, variables_with
from whitsim.model.selections import Simulated
from whitsim.model.variables import CATCH
from whitsim.records import validated

_FLEET_KEYS = {"sectors", "gears", "fleets"}


def _fleet_keys(fleets: Fleets) -> dict[str, dict[str, Any]]:
    """The keys of each choice of fleets, by its text."""
    choices: dict[str, dict[str, Any]] = {"All fishing": {}}
    for key, names in (("sectors", fleets.sectors), ("gears", fleets.gears), ("fleets", fleets.names)):
        if len(names) > 1:
            choices |= {f"{key[:-1].title()}: {name}": {key: (name,)} for name in names.names}
    return choices


class SeriesForm(QWidget):
    """The name follows the other choices, unless one is typed."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, fishery = document, document.fishery
        self._fleet_keys = _fleet_keys(fishery.fleets)
        self.variable, self.strategy, self.fleets, self.step = (narrow(QComboBox(maxVisibleItems=24)) for _ in range(4))
        self.fleets.addItems(list(self._fleet_keys))
        refill(self.step, {"year": "Yearly", "month": "Monthly"})
        self.years, self.cells, self.name = YearRange(fishery.calendar), CellTree(), QLineEdit(maxLength=120)
        self.cells.show_cells(fishery.cells)
        self.cells.set_ticked(document.ticked)
        self.take_project()
        self.variable.setCurrentIndex(self.variable.findData(CATCH.name))
        self.strategy.setCurrentIndex(self.strategy.findData(document.current.name))
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(3)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        rows = {"Variable": self.variable, "Strategy": self.strategy, "Fishing": self.fleets, "Step": self.step}
        for text, box in rows.items():
            layout.addRow(text, box)
            box.currentIndexChanged.connect(self._take_choice)
        for box in (self.years.first, self.years.last):
            narrow(box)
        layout.addRow("Years", self.years)
        layout.addRow(label("Cells (none ticked is the whole fishery)"))
        layout.addRow(self.cells)
        layout.addRow("Name", self.name)
        for signal in (self.years.changed, self.cells.changed, self.name.textChanged):
            signal.connect(self._take_choice)
        self._take_choice()

    def take_project(self) -> None:
        document = self._document
        variables = variables_offered(document.fishery, document.project.indicators)
        refill(self.variable, {name: each.label_in(document.fishery) for name, each in variables.items()})
        refill(self.strategy, {"": "Whichever is shown"} | {each.name: each.name for each in document.strategies})

    def series(self) -> Simulated:
        fishery, years = self._document.fishery, self.years.years
        every_year = fishery.calendar.fishing_years
        keys = scope_keys(fishery, self.cells.ticked()) | {
            "name": "unnamed",
            "variable": self.variable.currentData(),
            "strategy": self.strategy.currentData() or None,
            "by": self.step.currentData(),
            "from": years[0] if years[0] != every_year[0] else None,
            "to": years[-1] if years[-1] != every_year[-1] else None,
        }
        series = validated(Simulated, keys | (self._fleet_keys[self.fleets.currentText()] if self._by_fleet else {}))
        name = " ".join(self.name.text().split()) or suggested_name(self._document.project, series)
        return series.model_copy(update={"name": name})

    def show_series(self, series: Simulated) -> None:
        """As much of it as the project still has."""
        project, cells = self._document.project, self._document.fishery.cells
        self.blockSignals(True)
        for box, value in ((self.variable, series.variable), (self.strategy, series.strategy), (self.step, series.by)):
            box.setCurrentIndex(max(box.findData(value), 0))
        fleets = series.model_dump(include=_FLEET_KEYS, exclude_none=True)
        self.fleets.setCurrentIndex(
            next((at for at, keys in enumerate(self._fleet_keys.values()) if keys == fleets), 0)
        )
        years = project.fishery.calendar.fishing_years
        self.years.first.setCurrentIndex(years.index(series.first) if series.first and series.first in years else 0)
        self.years.last.setCurrentIndex(years.index(series.last if series.last and series.last in years else years[-1]))
        ids = [each for each in series.cells or () if each in cells.ids]
        regions = [each for each in series.regions or () if each in cells.regions]
        ticked = cells.ids.rows_named(ids or None) & cells.regions.rows_named(regions or None)
        self.cells.set_ticked(ticked & bool(ids or regions) & (series.fishery == project.fishery.name))
        # A name that tells of the old choices must not pass to new ones.
        outdated = fault_of(project, series) or re.sub(r" \(\d+\)$", "", series.name) == suggested_name(project, series)
        self.name.setText("" if outdated else series.name)
        self._take_choice()
        self.blockSignals(False)

    @property
    def _by_fleet(self) -> bool:
        return variables_with(self._document.project.indicators)[self.variable.currentData()].by_fleet

    def _take_choice(self) -> None:
        self.fleets.setEnabled(self._by_fleet)
        if not self._by_fleet:
            self.fleets.setCurrentIndex(0)
        self.name.setPlaceholderText(self.series().name)
        self.changed.emit()
