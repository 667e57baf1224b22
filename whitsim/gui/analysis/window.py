"""The window of any declared analysis, those that add something to it, and the list of analyses in the report."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QComboBox, QFormLayout, QMenu, QPushButton, QSpinBox

from whitsim.analysis.core.methods import DividerPositions, Method
from whitsim.analysis.curves.models import MOST_PIECES
from whitsim.analysis.methods import CURVE_FITTING, LOGBOOK_TRENDS, REGRESS
from whitsim.analysis.project.data import StrategyRuns
from whitsim.analysis.project.report import FISHERY_TRENDS, PreparedRecipe, finding_of, prepare, title_of
from whitsim.analysis.trends.data import whole_calendar_years
from whitsim.errors import InputError
from whitsim.gui.analysis.column_choices import (
    MONTHLY,
    ColumnChoice,
    NamedColumn,
    StandardSeries,
    choices_among,
    choices_for,
    first_choices,
    picks_of,
)
from whitsim.gui.analysis.inputs import OptionInputs, RoleInput
from whitsim.gui.analysis.pane import LivePane, ProjectList, RecipePane
from whitsim.gui.analysis.selection import AddDataActions
from whitsim.gui.context import AppContext
from whitsim.gui.controls.cell_tree import cells_in_words
from whitsim.gui.controls.choices import narrow, refill
from whitsim.gui.layouts import hbox
from whitsim.gui.widgets import action, button, label
from whitsim.model.selections import OwnColumn, Recipe, SeriesScope
from whitsim.model.variables import CATCH
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Plot
from whitsim.presentation.wording import listed
from whitsim.records import validated


class AnalysisWindow(RecipePane):
    """The window of any declared analysis, with an input for each of its roles and options."""

    def __init__(
        self, context: AppContext, analysis: Method, first: dict[str, list[ColumnChoice]] | None = None
    ) -> None:
        """`first` is what each role starts with, in place of the usual."""
        self.analysis = analysis
        super().__init__(context, self.analysis.title)
        first = first or first_choices(self.document.project, self.analysis)
        self.roles = {role.name: RoleInput(role, first.get(role.name, ())) for role in self.analysis.roles}
        self.options = OptionInputs([each for each in self.analysis.options if not isinstance(each, DividerPositions)])
        self.step, self.subject = QComboBox(), label(wrap=True)
        self._names = [each.name for each in self.document.project.selections]
        refill(self.step, {"year": "Yearly", "month": "Monthly"})
        self.step.setCurrentIndex(int(analysis in MONTHLY))
        self.step.setAccessibleName("Time step")
        self.adding, self.add_data = AddDataActions(self, context), QPushButton("Add data")
        menu = QMenu(self.add_data)
        menu.addActions([self.adding.series, self.adding.from_file, self.adding.paste])
        self.add_data.setMenu(menu)
        self.form.addWidget(label(self.analysis.purpose, wrap=True))
        for each in self.roles.values():
            self.form.addWidget(each)
            each.changed.connect(self._take_choice)
        self.form.addLayout(hbox((self.step, 1), (self.add_data, 1)))
        self.form.addWidget(self.subject)
        self.form.addWidget(self.options)
        self.form.addStretch()
        self.step.currentIndexChanged.connect(self.refresh)
        self.options.changed.connect(self.refresh)
        self.adding.added.connect(self._take_added)
        self.refresh()

    def refresh(self) -> None:
        document, project = self.document, self.document.project
        self._follow_renaming()
        for each in self.roles.values():
            each.offer(choices_for(project, self.analysis, each.role))
        chosen = {name: each.chosen for name, each in self.roles.items()}
        standard = [choice for choices in chosen.values() for choice in choices if isinstance(choice, StandardSeries)]
        self.step.setEnabled(bool(standard))
        self.subject.setVisible(bool(standard))
        self.subject.setText(self._subject_of(standard))
        picks = picks_of(project, document.ticked, self.step.currentData(), chosen)
        self.analyse(Recipe(analysis=self.analysis.name, data=tuple(picks), options=self.options.values()))

    def analyse(self, recipe: Recipe) -> None:
        own = {each.name: each for each in self.document.project.selections if isinstance(each, OwnColumn)}
        columns = [own.get(pick.selection or "") for pick in recipe.data if not pick.derived]
        if self.shows_already([recipe, *columns] if all(columns) else None):
            return
        empty = [f"“{each.role.label}”" for each in self.roles.values() if each.role.least and not each.chosen]
        if not empty:
            self.work_out(partial(finding_of, recipe=recipe), partial(self.show_result, recipe), recipe)
        elif own or self.analysis is not LOGBOOK_TRENDS:
            self.show_prompt(f"Choose {listed(empty)} on the left.")
        else:
            self.show_prompt("Choose Add data to read your logbook from a file or the clipboard.")

    def _subject_of(self, standard: list[StandardSeries]) -> str:
        document = self.document
        every = any("strategy" in each.chosen for each in self.roles.values())
        uses_selected_cells = any(not each.region for each in standard)
        place = cells_in_words(document.fishery.cells, document.cells) if uses_selected_cells else ""
        return ". ".join(filter(None, ["Each strategy" if every else f"Shown: {document.current.name}", place])) + "."

    def _follow_renaming(self) -> None:
        before, self._names = self._names, [each.name for each in self.document.project.selections]
        if len(before) == len(self._names):
            renamed: dict[ColumnChoice, ColumnChoice] = {
                NamedColumn(old): NamedColumn(new)
                for old, new in zip(before, self._names, strict=True)
                if old not in self._names
            }
            for each in self.roles.values():
                each.chosen = [renamed.get(choice, choice) for choice in each.chosen]

    def _take_choice(self) -> None:
        if self.sender() is self.roles.get("by") and self.roles["by"].chosen[-1:] == ["month"]:
            self.step.setCurrentIndex(self.step.findData("month"))
        self.refresh()

    def _take_added(self, names: list[str]) -> None:
        """New data is put to use at once: a series beside the others if there is room, a table in place of them."""
        added = [each for each in self.document.project.selections if each.name in names]
        if isinstance(added[0], OwnColumn):
            for name, choices in choices_among(added, self.analysis).items():
                self.roles[name].choose(choices)
        else:
            first = next(iter(self.roles.values()))
            has_room = len(first.chosen) < first.role.most
            first.choose([*(first.chosen if has_room else first.chosen[:-1]), NamedColumn(names[0])])
        self.refresh()


class TrendTest(AnalysisWindow):
    """A regression on time, which starts on the newest indicator if there is one."""

    def __init__(self, context: AppContext) -> None:
        newest: list[ColumnChoice] = [StandardSeries(each.name) for each in context.document.project.indicators[-1:]]
        super().__init__(context, REGRESS, {"y": newest or [StandardSeries(CATCH.name)], "x": ["time"]})
        self.setWindowTitle("Test for a Trend")


_MOST_AT_ONCE = 2_000
"""With more points, a fit is too slow for the window's thread."""


class CurveFitting(AnalysisWindow):
    """Fits a curve in pieces, whose dividers are dragged on the plot."""

    def __init__(self, context: AppContext) -> None:
        self.pieces = QSpinBox(minimum=1, maximum=MOST_PIECES, value=2)
        self._dividers: list[float] = []
        self._prepared: PreparedRecipe | None = None
        self._asked: Recipe | None = None
        super().__init__(context, CURVE_FITTING)
        self.options.rows.addRow("Pieces", self.pieces)
        self.form.insertWidget(self.form.count() - 1, label("Drag the dividers on the plot.", wrap=True))
        self.pieces.valueChanged.connect(self.refresh)
        self.view.plot_view.dividers_moved.connect(self._refit)
        self.view.plot_view.dividers_dropped.connect(self._refit)

    def analyse(self, recipe: Recipe) -> None:
        count, dividers = self.pieces.value() - 1, self._dividers
        self._prepared, self._asked = None, recipe

        def work(runs: StrategyRuns) -> tuple[Recipe, PreparedRecipe, Finding]:
            prepared = prepare(runs, recipe)
            divided = _divided(recipe, _placed(prepared.finding(recipe.options), dividers, count))
            return divided, prepared, prepared.finding(divided.options)

        self.work_out(work, lambda done: self._show_placed(*done), recipe)

    def _show_placed(self, recipe: Recipe, prepared: PreparedRecipe, finding: Finding) -> None:
        dividers = recipe.options["dividers"]
        assert isinstance(dividers, tuple)
        self._prepared, self._dividers = prepared, [float(each) for each in dividers]
        self.view.plot_view.set_dividers(self._dividers)
        self.show_result(recipe, finding)

    def _refit(self, dividers: list[float]) -> None:
        self._dividers, prepared = dividers, self._prepared
        if not (prepared and self._asked) or self.is_behind or len(prepared.columns["y"][0].values) > _MOST_AT_ONCE:
            self.refresh()
            return
        recipe = _divided(self._asked, dividers)
        try:
            self.show_result(recipe, prepared.finding(recipe.options))
        except InputError as error:
            self.show_fault(error, recipe)


def _divided(recipe: Recipe, dividers: list[float]) -> Recipe:
    return recipe.model_copy(update={"options": recipe.options | {"dividers": tuple(dividers)}})


def _placed(undivided: Finding, dividers: list[float], count: int) -> list[float]:
    """Keep the dividers that still lie among the points. Each new one halves the piece with the most points."""
    plot = undivided.plots[0]
    assert isinstance(plot, Plot)
    x = np.unique(plot.marks[0].x[np.isfinite(plot.marks[0].x)])
    placed = [each for each in dividers if x[0] < each <= x[-1]][:count]
    while len(placed) < count:
        piece = max(np.split(x, np.searchsorted(x, placed)), key=len)
        if len(piece) < 2:
            break
        middle = len(piece) // 2
        placed = sorted([*placed, float(piece[middle - 1] + piece[middle]) / 2])
    return placed


class FisheryTrends(RecipePane):
    """Shows a run's catch, effort and catch rate through the years, by gear and region."""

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


class ReportedAnalyses(LivePane):
    """Lists the analyses that have been put in the report, to view, reorder or remove them."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Analyses in the Report")
        self.list, self.subject = ProjectList("Analyses"), label(wrap=True)
        self.up, self.down, self.remove = (
            button(action(self, "Move Up", lambda: self._move(-1), short="Up")),
            button(action(self, "Move Down", lambda: self._move(1), short="Down")),
            button(action(self, "Remove", self._remove)),
        )
        self.form.addWidget(self.subject)
        self.form.addWidget(self.list, 1)
        self.form.addLayout(hbox(self.up, self.down, self.remove))
        self.list.currentRowChanged.connect(self.refresh)
        self.refresh()

    def _state(self) -> object:
        return super()._state(), self.document.project.analyses

    def refresh(self) -> None:
        analyses = self.document.project.analyses
        self.list.show_texts([title_of(each) for each in analyses], max(self.list.currentRow(), 0))
        row = self.list.currentRow()
        self.up.setEnabled(row > 0)
        self.down.setEnabled(row < len(analyses) - 1)
        self.remove.setEnabled(bool(analyses))
        if analyses:
            self.subject.setText("Workbooks, reports and printing have these, in this order.")
            self.work_out(lambda runs: finding_of(runs, analyses[row]), self.view.show_finding, analyses[row])
        else:
            self.subject.setText("There are none yet. In any analysis, choose Add to report.")
            self.stop()
            self.view.show_prompt("")

    def _move(self, places: int) -> None:
        analyses, row = list(self.document.project.analyses), self.list.currentRow()
        analyses.insert(row + places, analyses.pop(row))
        self.document.change("Move Analysis", analyses=analyses)
        self.list.setCurrentRow(row + places)

    def _remove(self) -> None:
        analyses = list(self.document.project.analyses)
        del analyses[self.list.currentRow()]
        self.document.change("Remove from Report", analyses=analyses)
        self.refresh()
