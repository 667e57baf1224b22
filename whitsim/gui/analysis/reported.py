"""The analyses that have been put in the report."""

from PySide6.QtWidgets import QHBoxLayout

from whitsim.analysis.project.reported import finding_of, title_of
from whitsim.gui.analysis.listing import Listing
from whitsim.gui.analysis.pane import LivePane
from whitsim.gui.context import AppContext
from whitsim.gui.widgets import action, button, label


class ReportedAnalyses(LivePane):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Analyses in the Report")
        self.list, self.subject = Listing("Analyses"), label(wrap=True)
        self.up, self.down, self.remove = (
            button(action(self, "Move Up", lambda: self._move(-1), short="Up")),
            button(action(self, "Move Down", lambda: self._move(1), short="Down")),
            button(action(self, "Remove", self._remove)),
        )
        buttons = QHBoxLayout()
        for each in (self.up, self.down, self.remove):
            buttons.addWidget(each)
        self.form.addWidget(self.subject)
        self.form.addWidget(self.list, 1)
        self.form.addLayout(buttons)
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
