"""The full screen of workshop mode."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QCloseEvent, QResizeEvent
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget
from shiboken6 import isValid

from whitsim.errors import InputError
from whitsim.evaluation.assumptions import edits_in_words
from whitsim.evaluation.proposals import proposals_of
from whitsim.gui import dialogs
from whitsim.gui.context import AppContext, problem_in_words
from whitsim.gui.controls.progress import Status
from whitsim.gui.dialogs import show_error
from whitsim.gui.exports.dialogs import remembered_paper
from whitsim.gui.layouts import hbox, vbox
from whitsim.gui.recovery import Recovery
from whitsim.gui.widgets import action, flexible, is_dark
from whitsim.gui.workshop.panels import (
    KeptProposals,
    RuleControls,
    TradeOffPanel,
    WorkshopMap,
    style_sheet,
    styled_label,
    type_size,
)
from whitsim.gui.workshop.proposal import Proposal
from whitsim.model.project import Project

_IN_USE = "workshop"
_HANDOUTS = {".pdf": ("PDF handout…", "PDF files (*.pdf)"), ".docx": ("Word handout…", "Word documents (*.docx)")}


def open_workshop(window: QWidget, context: AppContext, recovery: Recovery) -> None:
    (window.findChild(Workshop, _IN_USE) or Workshop(window, context, recovery)).begin()


class Workshop(QWidget):
    """It outlives being left, so that a look at the main window does not reset the sliders."""

    def __init__(self, parent: QWidget, context: AppContext, recovery: Recovery) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self._main, self._document, self._runner = parent, context.document, context.runner
        self._left_with: Project | None = None
        self._look: tuple[int, bool] | None = None
        self.setObjectName(_IN_USE)
        self.setWindowTitle("Workshop – WhitSim")
        # The project must not change beneath the proposal.
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.proposal = proposal = Proposal(context, self)
        simulator = proposal.context.simulator
        self.controls, self.map, self.words = (
            RuleControls(proposal),
            WorkshopMap(proposal),
            TradeOffPanel(proposal.context),
        )
        self.kept = KeptProposals(context, proposal)
        self.status = Status(simulator, context.runner, [self.map, self.words])
        self.notice, self.problem, self.said = (
            styled_label("notice"),
            styled_label("problem"),
            styled_label("small", wrap=False),
        )
        self.name, self.keep, self.leave = (
            QLineEdit(maxLength=80),
            QPushButton("Keep this one"),
            QPushButton("Leave (Esc)"),
        )
        self.handouts = {ending: QPushButton(words) for ending, (words, _) in _HANDOUTS.items()}
        self._lay_out()
        self.addActions([action(self, "Leave", self.close, "Esc"), action(self, "Simulate", simulator.simulate, "F5")])
        self.leave.clicked.connect(self.close)
        self.keep.clicked.connect(self._keep)
        self.name.returnPressed.connect(self.keep.click)
        for ending, each in self.handouts.items():
            each.clicked.connect(partial(self._hand_out, ending))
        proposal.changed.connect(self._show_state)
        proposal.changed.connect(lambda: recovery.keep_draft(self._unkept))
        simulator.state_changed.connect(self._show_problem)
        context.document.fishery_changed.connect(self._discard)

    def _lay_out(self) -> None:
        self.keep.setObjectName("keep")
        self.name.setAccessibleName("Name for the proposal")
        for each in (self.notice, self.problem, self.said, self.controls, self.map, self.words):
            flexible(each)
        body = hbox((self.controls, 28), (self.map, 35), (self.words, 37), spacing=16)
        foot = hbox((self.name, 2), self.keep, (self.said, 3), self.status, *self.handouts.values(), self.leave)
        vbox(self.notice, self.problem, (body, 1), self.kept, foot, on=self, margins=(14, 8, 14, 8))
        # Or the type could not shrink for a smaller screen, since the screen could not shrink for the type.
        self.setMinimumSize(640, 400)

    def begin(self) -> None:
        project = self._document.project
        if not (self._left_with == project and self._left_with.current == project.current):
            self.proposal.load(project.current)
        fishery = project.fishery
        remarks = fishery.settings.notice, edits_in_words(fishery, project.before_edits)
        self.notice.setText(" ".join([f"{fishery.name}. Simulated.", *filter(None, remarks)]))
        self._show_problem()
        self.setGeometry(self._main.screen().geometry())
        self._restyle()
        self.showFullScreen()
        self.activateWindow()
        self.kept.refresh()

    def _discard(self) -> None:
        """Its rules and runs are those of a fishery that has gone."""
        self.kept.stop()
        self.proposal.stop()
        self.hide()
        self.setObjectName("")
        self.deleteLater()

    def _keep(self) -> None:
        if dialogs.attempt(self, lambda: self.proposal.keep(self.name.text())):
            self.name.clear()
            self.kept.refresh()

    def _unkept(self) -> Project | None:
        if self._is_shown() and self.proposal.is_new:
            with suppress(InputError):
                return self.proposal.with_unkept()
        return None

    def _hand_out(self, ending: str) -> None:
        from whitsim.files.export.handout import write_handout

        project, paper, known = self.proposal.with_unkept(), remembered_paper(), self.kept.known
        name = f"{project.fishery.name} - proposals"
        if path := dialogs.ask_save(self, "Save the handout", name, ending, _HANDOUTS[ending][1]):
            self._runner.start(
                "Handout",
                lambda progress: write_handout(project, path, paper, progress, known),
                lambda _: self._say_saved(path.name),
                long=True,
                on_error=lambda error: show_error(self if self._is_shown() else self._main, error),
            )

    def _is_shown(self) -> bool:
        """A handout is finished even if the workshop has been left, or discarded."""
        return isValid(self) and self.isVisible()

    def _say_saved(self, name: str) -> None:
        if self._is_shown():
            self.said.setText(f"Saved {name}")
        dialogs.announce(self._main, f"Saved {name}")

    def _show_state(self) -> None:
        proposal, kept = self.proposal, self.proposal.kept_as
        self.name.setPlaceholderText(proposal.next_name)
        self.said.setText(f"Kept as “{kept.name}”" if kept and not proposal.can_be_kept else "")
        for each in self.handouts.values():
            each.setEnabled(bool(proposal.is_new or proposals_of(self._document.project)))
        self._show_problem()

    def _show_problem(self) -> None:
        problem = problem_in_words(self.proposal.context.simulator)
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        self.status.setVisible(not problem)
        self.keep.setEnabled(self.proposal.can_be_kept and not problem)

    def _restyle(self) -> None:
        if (look := (type_size(self.size()), is_dark())) != self._look:
            self._look = look
            self.setStyleSheet(style_sheet(look[0]))
            self.status.setFixedHeight(round(1.6 * look[0]))
            self.status.cancel.setMaximumHeight(self.status.height())
            self.status.progress.setFixedWidth(3 * look[0])

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._restyle()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._look:
            self._restyle()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.kept.stop()
        self.proposal.hand_back()
        self._left_with = self._document.project
