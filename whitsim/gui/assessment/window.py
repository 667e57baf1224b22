"""The sub-window that fits the project's fishery to its observations."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import permutations
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QCloseEvent
from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton, QWidget

from whitsim.errors import InputError
from whitsim.files.export.findings import export_assessment_workbook
from whitsim.fitting.assessment.data import (
    AssessmentOptions,
    ReportingArea,
    has_observations,
    observations_in_words,
    reporting_areas,
)
from whitsim.fitting.assessment.report import CHECKS, OF_THE_WHOLE, PAGES, AssessmentResult, assess
from whitsim.fitting.assessment.samples import ObservationOptions, with_simulated_observations
from whitsim.fitting.movement.data import Recaptures
from whitsim.gui import dialogs
from whitsim.gui.assessment.form import AssessmentForm, SimulateDialog
from whitsim.gui.context import AppContext, SubWindow
from whitsim.gui.controls.choices import Chooser
from whitsim.gui.controls.progress import ProgressStrip, time_in_words
from whitsim.gui.findings import FindingView
from whitsim.gui.findings.panes import TabbedPane
from whitsim.gui.layouts import Stretch, hbox, side_form, vbox
from whitsim.gui.logbooks.dialog import import_aged_fish, import_logbook
from whitsim.gui.project_commands import ProjectCommands
from whitsim.gui.runner import LatestJob
from whitsim.gui.widgets import action, label, say_or_hide
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs
from whitsim.model.provenance import DOUBTFUL
from whitsim.presentation.wording import sentence
from whitsim.progress import Progress

_USE, _IN_USE = "Use as the project’s fishery", "In use as the project’s fishery"


class AssessmentWindow(SubWindow):
    """A fit is too long to follow every edit, so it runs when asked, and can go out of date."""

    outlasts_years = True

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self.setWindowTitle("Stock Assessment")
        self._document, self._runner = context.document, context.runner
        self.job = LatestJob(self, context.runner)
        self._answered: tuple[Inputs, tuple[AssessmentOptions, Recaptures | None]] | None = None
        self._laid_out_for = self._fishery
        self._kept: AssessmentResult | None = None
        """The last result that was used or exported, and so is not lost with the window."""
        self.ways_in = [
            action(self, "Import Logbook…", lambda: import_logbook(self, context)),
            action(self, "Import Aged Fish…", lambda: import_aged_fish(self, context)),
            action(self, "Simulate Observations…", self._ask_simulation),
            action(self, "Open the Example", self._open_example),
        ]
        self.form, self.bar, self.pages, self.welcome = (
            AssessmentForm(),
            ProgressStrip(self.job),
            AssessmentPages(),
            AssessmentIntroduction(self.ways_in),
        )
        self.data, self.message, self.get_data = label(wrap=True), label(wrap=True), QPushButton("Get data")
        self.use, self.export_all = QPushButton(_USE), QPushButton("Export all…")
        self.export_all.setToolTip("A workbook of every result, with the indicators of every region and cell")
        self.get_data.setMenu(menu := QMenu(self.get_data))
        menu.addActions(self.ways_in)
        self._lay_out()
        self.bar.run.clicked.connect(self._fit)
        self.use.clicked.connect(self._use)
        self.export_all.clicked.connect(self._export)
        self.pages.check_asked.connect(self._check)
        self.job.interrupted.connect(self._refresh)
        self.form.changed.connect(self._refresh)
        self._document.fishery_changed.connect(self._refresh)
        self._refresh()

    def _lay_out(self) -> None:
        top = hbox((label("Observations", bold=True), 1), self.get_data)
        left = side_form(vbox(top, self.data, self.form, Stretch(), spacing=4), 280, self.message, self.bar)
        self.pages.view.buttons.addWidget(self.export_all)
        self.pages.view.buttons.addWidget(self.use)
        hbox(left, (self.welcome, 1), (self.pages, 1), on=self, margins=(8, 6, 8, 6))
        self.pages.hide()

    @property
    def _fishery(self) -> Fishery:
        return self._document.fishery.recorded

    def _refresh(self) -> None:
        fishery, assessed, options = self._fishery, self.pages.assessed, None
        has_catch = has_observations(fishery)
        self.form.suit(fishery)
        self.data.setText(observations_in_words(fishery))
        self.get_data.setVisible(has_catch or assessed is not None)
        self.welcome.set_ready(has_catch)
        self.message.hide()
        try:
            options = self.form.options(fishery)
        except InputError as error:
            self._show_error(error)
        self.bar.run.setEnabled(has_catch and options is not None)
        for way in self.ways_in:
            way.setEnabled(not self.job.is_running)
        if assessed is None or self._answered is None:
            return
        converged = assessed.fit.converged
        in_use = converged and assessed.fishery.inputs == fishery.inputs
        is_stale = (options, self.form.tags.tags) != self._answered[1] or not (
            in_use or fishery.inputs == self._answered[0]
        )
        self.pages.set_state(is_stale, self.job.is_running)
        self.use.setVisible(converged)
        self.use.setEnabled(converged and not (is_stale or in_use or self.job.is_running))
        self.use.setText(_IN_USE if in_use else _USE)
        self.use.setToolTip("The fishery or the choices have changed since. Fit again first." if is_stale else "")

    def _show_error(self, error: InputError) -> None:
        say_or_hide(self.message, sentence(error.cause))

    def _start(self, work: Callable[[Progress], Any], take: Callable[[Any], None], *, steady: bool = False) -> None:
        def finish(result: object) -> None:
            take(result)
            self._refresh()

        def refuse(error: InputError) -> None:
            self._refresh()
            self._show_error(error)

        self.bar.shows_time_left = steady
        self.job.start("Fitting", work, finish, long=True, on_error=refuse)
        self._refresh()

    def _fit(self) -> None:
        fishery = self._fishery
        options, tags = self.form.options(fishery), self.form.tags.tags

        def take(found: AssessmentResult) -> None:
            self._answered = fishery.inputs, (options, tags)
            self.pages.fit_seconds = self.job.seconds
            self.welcome.hide()
            # Filled before it is shown, so that its room is divided for the tables that it has.
            self.pages.show_assessed(found)
            self.pages.show()

        self._start(lambda progress: _worked_out(assess(fishery, options, (), progress, tags)), take)

    def _check(self, name: str) -> None:
        if assessed := self.pages.assessed:
            self._start(
                lambda progress: _worked_out(assessed.with_check(name, progress)), self.pages.show_assessed, steady=True
            )

    def _use(self) -> None:
        if not (assessed := self.pages.assessed):
            return
        if assessed.faults and not dialogs.confirm(self, f"{DOUBTFUL} {'; '.join(assessed.faults)}. Use it anyway?"):
            return
        if dialogs.attempt(self, lambda: self._document.replace_fishery("Use Assessment", assessed.fishery)):
            self._kept = assessed
            news = "The project’s fishery now has these estimates. Undo takes them out again."
            dialogs.announce(self, news, self._document.undo_stack)

    def _open_example(self) -> None:
        if commands := self.window().findChild(ProjectCommands):
            commands.open_example("assessment")

    def _ask_simulation(self) -> None:
        dialog = SimulateDialog(self, self._fishery)
        dialog.asked.connect(self._simulate)
        dialog.open()

    def _simulate(self, asked: ObservationOptions) -> None:
        fishery = self._fishery

        def take(simulated: Fishery) -> None:
            if self._fishery.inputs == fishery.inputs:
                dialogs.attempt(self, lambda: self._document.edit_fishery("Simulate Observations", simulated.inputs))
            else:
                dialogs.announce(self, "The fishery was changed meanwhile, so nothing was simulated.")

        self._start(partial(with_simulated_observations, fishery, asked), take)

    def _export(self) -> None:
        assessed, window = self.pages.assessed, self.window()
        path = assessed and dialogs.ask_save(
            self, "Export", assessed.summary.title, ".xlsx", "Excel workbooks (*.xlsx)"
        )

        def take(_: object) -> None:
            self._kept = assessed
            dialogs.announce(window, f"Saved {path}")

        if assessed and path:
            self._runner.start("Exporting", lambda _: export_assessment_workbook(assessed, path), take)

    def is_outdated_by(self, fishery: Fishery) -> bool:
        fitted = self._answered[0] if self._answered and not self.job.is_running else None
        return fishery.inputs not in (self._fishery.inputs, fitted)

    def discard(self) -> None:
        self.job.cancel()
        self.pages.assessed = self._answered = self._kept = None
        self.pages.hide()
        self.welcome.show()

    def may_discard(self) -> bool:
        """Once a fishery with other cells has taken the place of the one that was fitted, it is too late to ask."""
        assessed = self.pages.assessed
        if not self._laid_out_for.is_laid_out_like(self._fishery):
            return True
        if self.job.is_running:
            return dialogs.confirm(self, "The stock assessment is still working. Stop it, and discard its results?")
        if assessed is None or assessed is self._kept or not assessed.fit.converged:
            return True
        return dialogs.confirm(self, "The stock assessment’s results have not been used or exported. Discard them?")

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.may_discard():
            event.ignore()
            return
        self._document.fishery_changed.disconnect(self._refresh)
        self.job.cancel()

    def sizeHint(self) -> QSize:
        return QSize(1085, 520)


def _worked_out(found: AssessmentResult) -> AssessmentResult:
    """Work out the slow parts of a result while still in the background, and return it."""
    _ = found.summary, found.fit.converged and found.fishery, "status" in found.pages and found.page("status")
    return found


_FITS_TO_A_CHECK = 3
"""A check takes about this many times as long as the fit."""

_CHECK_WORDS = {
    "profile": (
        "Run the profile",
        "The fit is made again at up to seven other values of natural mortality, to show which the data favour and "
        "how much the size of the stock depends on it.",
    ),
    "size_profile": (
        "Run the profiles",
        "The fit is made again with six other sizes of stock (unfished recruits), to show which the data favour and "
        "how much of the stock each leaves. The profile of natural mortality is made too.",
    ),
    "retrospective": (
        "Run the retrospective analysis",
        "The fit is made again without the last year’s observations, then the last two, up to five, to show whether "
        "the latest estimates tend to be revised one way.",
    ),
}


class AssessmentPages(QWidget):
    """An assessment's results, a page and a place at a time."""

    check_asked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.assessed: AssessmentResult | None = None
        self.fit_seconds, self._is_stale = 0.0, False
        self.page, self.place = Chooser[str]("Result", {}, 22), Chooser[ReportingArea]("Place", {}, 26)
        self.view, self.offer = FindingView(), QWidget()
        self.view.least_plot_height = 260
        self.offer_words, self.check = label(scale=1.1, wrap=True), QPushButton()
        self.offer_words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._joiner = label("for")
        offer = vbox(Stretch(), self.offer_words, on=self.offer, margins=(70, 0, 70, 30), spacing=14)
        offer.addWidget(self.check, alignment=Qt.AlignmentFlag.AlignCenter)
        offer.addStretch()
        top = hbox(label("Show"), self.page, self._joiner, self.place, Stretch())
        vbox(top, (self.view, 1), (self.offer, 1), on=self)
        self.page.currentIndexChanged.connect(self._show)
        self.place.currentIndexChanged.connect(self._show)
        for one, other in permutations((self.view.plots, self.view.tables)):
            one.tabs.currentChanged.connect(partial(_turn_together, one, other))
        self.check.clicked.connect(lambda: self.check_asked.emit(self.page.value.removeprefix("size_")))

    def show_assessed(self, assessed: AssessmentResult) -> None:
        """The page and the place stay chosen; but a failure is said on the summary, so that comes forward."""
        is_new = self.assessed is None or self.assessed.fit is not assessed.fit
        self.assessed, converged = assessed, assessed.fit.converged
        checks = [*CHECKS, "size_profile"] if assessed.fit.layout.of_kind("unfished_recruits") else CHECKS
        offered = [*assessed.pages, *(checks if converged else ())]
        self.page.offer({title: name for name, title in PAGES.items() if name in offered})
        self.place.offer({each.name: each for each in reporting_areas(assessed.fit.layout.base)})
        if not converged or (assessed.faults and is_new):
            self.page.setCurrentIndex(0)
        self._show()

    def set_state(self, is_stale: bool, is_busy: bool) -> None:
        self._is_stale = is_stale
        self.view.set_stale(is_stale)
        self.check.setEnabled(not (is_stale or is_busy))
        self.check.setToolTip("The fit is out of date." if is_stale else "")

    def _show(self) -> None:
        assert self.assessed is not None
        name = self.page.value
        is_there, is_whole = name in self.assessed.pages, name in OF_THE_WHOLE
        self.place.setVisible(not is_whole and self.place.count() > 1)
        self._joiner.setVisible(not self.place.isHidden())
        self.view.setVisible(is_there)
        self.offer.setVisible(not is_there)
        if is_there:
            self.view.show_finding(self.assessed.page(name, self.place.value))
            self.view.set_stale(self._is_stale)
        else:
            self.check.setText(_CHECK_WORDS[name][0])
            fits = _FITS_TO_A_CHECK * (
                1 + (name != "retrospective") * len(self.assessed.fit.layout.of_kind("unfished_recruits"))
            )
            self.offer_words.setText(f"{_CHECK_WORDS[name][1]} Allow about {time_in_words(fits * self.fit_seconds)}.")


def _turn_together(chosen: TabbedPane, other: TabbedPane, index: int) -> None:
    """An indicator's plot and its table turn together."""
    if chosen.titles[index] in other.titles:
        other.tabs.setCurrentIndex(other.titles.index(chosen.titles[index]))


_PURPOSE = (
    "Fits the fishery to its catches and to any indices of abundance, ages, lengths or monthly logbooks, and tells how "
    "large the stock is and how much of it is left, with intervals."
)

_READY = "Choose what to estimate, and press Fit."

_NO_CATCH = (
    "This fishery has nothing to fit yet. Import a logbook; or give it known catches, and put index.csv, "
    "age_samples.csv or length_samples.csv in its folder. To try the method out, simulate observations or open the "
    "example."
)


class AssessmentIntroduction(QWidget):
    """What is shown before there is a fit: what the window does, and how to come by observations."""

    def __init__(self, ways_in: Sequence[QAction]) -> None:
        super().__init__()
        self.words, self.buttons = label(wrap=True), [QPushButton(each.text().capitalize()) for each in ways_in]
        texts = label("Stock assessment", bold=True, scale=1.5), label(_PURPOSE, scale=1.1, wrap=True), self.words
        for each in texts:
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        row = QGridLayout()
        for index, (button, way) in enumerate(zip(self.buttons, ways_in, strict=True)):
            button.setMinimumHeight(34)
            button.clicked.connect(way.trigger)
            row.addWidget(button, *divmod(index, 2))
        vbox(Stretch(), *texts, row, Stretch(), on=self, margins=(60, 0, 60, 30), spacing=14)

    def set_ready(self, has_catch: bool) -> None:
        self.words.setText(_READY if has_catch else _NO_CATCH)
        for each in self.buttons:
            each.setVisible(not has_catch)
