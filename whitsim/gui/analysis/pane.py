"""What the analysis windows share: a form on the left, and on the right a finding that follows the project."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from whitsim.analysis.project.data import StrategyRuns
from whitsim.analysis.project.report import error_in_words
from whitsim.errors import InputError
from whitsim.gui import dialogs
from whitsim.gui.context import AppContext
from whitsim.gui.findings import FindingView
from whitsim.gui.layouts import hbox, side_form
from whitsim.gui.runner import LatestJob
from whitsim.model.outcome import Outcome
from whitsim.model.selections import Recipe
from whitsim.presentation.findings import Finding
from whitsim.progress import Progress

Result = TypeVar("Result")

_FORM_WIDTH = 244


class LivePane(QWidget):
    """A form beside a finding that follows the project. A subclass fills `form`, and then calls `refresh`."""

    def __init__(self, context: AppContext, title: str, form_width: int = _FORM_WIDTH) -> None:
        super().__init__()
        self.setWindowTitle(title)
        self.context, self.document = context, context.document
        self.view, self.form = FindingView(), QVBoxLayout()
        self._laid_out_for = self.document.fishery
        self._job = LatestJob(self, context.runner)
        self._known: list[Outcome] = []
        self._seen, self._is_done = self._state(), False
        self._inputs: Sequence[object] | None = None
        self.form.setSpacing(5)
        self.row = hbox(side_form(self.form, form_width), (self.view, 1), on=self, margins=(8, 6, 8, 6))
        for signal in (self.document.file_changed, self.document.selection_changed, context.simulator.state_changed):
            signal.connect(self._follow)

    @property
    def is_behind(self) -> bool:
        """Whether the project has changed since the finding was asked for."""
        return self._state() != self._seen

    def refresh(self) -> None:
        """Bring the form into line with the project, and start on the finding."""
        raise NotImplementedError

    def work_out(
        self, work: Callable[[StrategyRuns], Result], show: Callable[[Result], None], recipe: Recipe | None
    ) -> None:
        """Do the work in the background, in place of any older work. An error is shown where the finding would be."""
        project, simulator = self.document.project, self.context.simulator
        known = [simulator.outcome, *simulator.overlaid, *self._known]

        def run(progress: Progress) -> tuple[list[Outcome], Result | InputError]:
            runs = StrategyRuns(project, known, progress)
            try:
                result: Result | InputError = work(runs)
            except InputError as error:
                result = error.with_traceback(None)
            return list(runs.known.values()), result

        self.stop()
        self.view.set_stale(True)
        self._job.start("Analysing", run, partial(self._take, show, recipe))

    def shows_already(self, inputs: Sequence[object] | None) -> bool:
        """Say whether the finding on show came from just these inputs. None stands for inputs that include a run.

        A long column of the user's takes seconds, and so is not analysed again at each edit of a rule.
        """
        same = inputs is not None and inputs == self._inputs and self._is_done
        self._inputs = inputs
        if same:
            self._seen = self._state()
            self.view.set_stale(False)
        return same

    def stop(self) -> None:
        self._seen, self._is_done = self._state(), False
        self._job.cancel()

    def show_fault(self, error: InputError, recipe: Recipe | None) -> None:
        self.view.show_problem(error_in_words(error, recipe))

    def _take(
        self, show: Callable[[Result], None], recipe: Recipe | None, done: tuple[list[Outcome], Result | InputError]
    ) -> None:
        self._known, result = done
        self._is_done = True
        if isinstance(result, InputError):
            self.show_fault(result, recipe)
        else:
            show(result)
        self._follow()

    def _state(self) -> object:
        """Return all that a finding can depend on."""
        project = self.document.project
        runs = project.fishery, project.horizon, project.strategies, project.chosen, self.document.ticked.tobytes()
        return runs, project.indicators, project.selections

    def _follow(self) -> None:
        # The window closes its sub-windows when the fishery is replaced, but they live until the next event.
        if not self.is_behind or not self._laid_out_for.is_laid_out_like(self.document.fishery):
            return
        simulator = self.context.simulator
        if simulator.live or not simulator.out_of_date:
            self.refresh()
        else:
            self.view.set_stale(True)

    def closeEvent(self, event: QCloseEvent) -> None:
        for signal in (
            self.document.file_changed,
            self.document.selection_changed,
            self.context.simulator.state_changed,
        ):
            signal.disconnect(self._follow)
        self.stop()

    def sizeHint(self) -> QSize:
        return QSize(1085, 520)


class RecipePane(LivePane):
    """A pane whose finding can be put in the report, and taken out again."""

    def __init__(self, context: AppContext, title: str, form_width: int = _FORM_WIDTH) -> None:
        super().__init__(context, title, form_width)
        self.report = QPushButton()
        self.report.setToolTip("Workbooks and reports will have this analysis, worked out afresh each time")
        self.report.clicked.connect(self._toggle_report)
        self.view.buttons.addWidget(self.report)
        self.document.file_changed.connect(self._show_whether_reported)
        self.recipe: Recipe | None = None
        """The recipe of the finding on show."""
        self._show_whether_reported()

    def show_result(self, recipe: Recipe, finding: Finding) -> None:
        self.recipe = recipe
        self.view.show_finding(finding)
        self._show_whether_reported()

    def show_fault(self, error: InputError, recipe: Recipe | None) -> None:
        super().show_fault(error, recipe)
        self.recipe = None
        self._show_whether_reported()

    def show_prompt(self, words: str) -> None:
        self.stop()
        self.view.show_prompt(words)
        self.recipe = None
        self._show_whether_reported()

    def _show_whether_reported(self) -> None:
        self.report.setEnabled(self.recipe is not None)
        self.report.setText("Remove from report" if self.recipe in self.document.project.analyses else "Add to report")

    def _toggle_report(self) -> None:
        analyses = self.document.project.analyses
        if self.recipe in analyses:
            self.document.change("Remove from Report", analyses=[each for each in analyses if each != self.recipe])
        elif self.recipe:
            self.document.change("Add to Report", analyses=[*analyses, self.recipe])
            dialogs.announce(self, "Added to the report. Analysis > Analyses in the Report lists what it has.")


class ProjectList(QListWidget):
    """A list of names that follows the project."""

    def __init__(self, name: str, editable: bool = False) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setAlternatingRowColors(True)
        self._editable = editable
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setEditTriggers(QListWidget.EditTrigger.DoubleClicked)

    def show_texts(self, texts: Sequence[str], row: int) -> None:
        """Show the texts without signalling. Items are reused, since this can be called during one's click or edit."""
        self.blockSignals(True)
        while self.count() > len(texts):
            self.takeItem(self.count() - 1)
        for index, text in enumerate(texts):
            item = self.item(index) if index < self.count() else QListWidgetItem(self)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable if self._editable else item.flags())
            item.setText(text)
        self.setCurrentRow(min(row, len(texts) - 1))
        self.blockSignals(False)
