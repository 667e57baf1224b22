"""Catch, effort and catch rate through the years, by gear and region."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QFormLayout

from whitsim.analysis.project.reported import FISHERY_TRENDS, finding_of
from whitsim.analysis.trends.data import whole_calendar_years
from whitsim.gui.analysis.pane import RecipePane
from whitsim.gui.context import AppContext
from whitsim.gui.controls.choices import narrow, refill
from whitsim.gui.widgets import label
from whitsim.model.selections import Recipe, SeriesScope
from whitsim.records import validated


class FisheryTrends(RecipePane):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Fishery Trends", form_width=180)
        # The tables are both too wide to stand beside the plot and too long to go under it.
        self.view.show_plot_alone()
        fishery = self.document.fishery
        self.gear, self.region, self.first, self.last = (narrow(QComboBox(maxVisibleItems=24)) for _ in range(4))
        refill(self.gear, {"": "Every gear"} | {name: name for name in fishery.fleets.gears.names})
        refill(self.region, {"": "Every region"} | {name: name for name in fishery.cells.regions.names})
        whole_years = whole_calendar_years(fishery.calendar)
        for box, open_end in ((self.first, "The first"), (self.last, "The last")):
            refill(box, {"": open_end} | {str(year): str(year) for year in whole_years})
        self.subject, rows = label(wrap=True), QFormLayout()
        for text, box in {"Gear": self.gear, "Region": self.region, "From": self.first, "To": self.last}.items():
            rows.addRow(text, box)
            box.currentIndexChanged.connect(self._take_choice)
        self.form.addWidget(label("Catch, effort and catch rate, by whole calendar years.", wrap=True))
        self.form.addLayout(rows)
        self.form.addWidget(self.subject)
        self.form.addStretch()
        self.refresh()

    def refresh(self) -> None:
        document = self.document
        self.subject.setText(f"Shown: {document.current.name}.")
        years = {
            key: int(box.currentData()) for key, box in (("from", self.first), ("to", self.last)) if box.currentData()
        }
        recipe = Recipe(
            analysis=FISHERY_TRENDS,
            scope=validated(
                SeriesScope, {"fishery": document.fishery.name, "strategy": document.current.name, **years}
            ),
            options={
                key: box.currentData()
                for key, box in (("gear", self.gear), ("region", self.region))
                if box.currentData()
            },
        )
        self.work_out(partial(finding_of, recipe=recipe), partial(self.show_result, recipe), recipe)

    def _take_choice(self, row: int) -> None:
        """One end of the years pushes the other, so that they are never out of order."""
        if 0 < self.last.currentIndex() < self.first.currentIndex():
            (self.last if self.sender() is self.first else self.first).setCurrentIndex(row)
        self.refresh()
