"""The kept proposals, side by side."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QVBoxLayout, QWidget

from whitsim.errors import InputError
from whitsim.evaluation.workshop.plain_words import name_of
from whitsim.evaluation.workshop.proposals import Weighed, found_among, proposals_of, weigh
from whitsim.gui.context import AppContext
from whitsim.gui.runner import Job
from whitsim.gui.widgets import flexible
from whitsim.gui.workshop.proposal import Proposal
from whitsim.gui.workshop.style import text
from whitsim.model.strategy import Strategy
from whitsim.presentation.formatting import format_change
from whitsim.presentation.wording import sentence

_ROWS_IN_VIEW = 4


class Kept(QWidget):
    """They are the project's strategies. A click on one brings its rules to the sliders."""

    def __init__(self, context: AppContext, proposal: Proposal) -> None:
        super().__init__()
        self._document, self._runner, self._proposal = context.document, context.runner, proposal
        self._job: Job | None = None
        self._setting: object = None
        self._strategies: list[Strategy] = []
        self.known: list[Weighed] = []
        self.caption, self.table = text("small"), QTableWidget()
        flexible(self.caption)
        self.table.setAccessibleName("Kept proposals")
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.verticalHeader().hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.caption)
        layout.addWidget(self.table)
        self.table.cellClicked.connect(self._load)
        self.table.cellActivated.connect(self._load)
        proposal.changed.connect(self._mark)

    def refresh(self) -> None:
        project = self._document.project
        if (setting := (project.fishery, project.horizon)) != self._setting:
            self._setting, self.known = setting, []
        known, self._strategies = self.known, proposals_of(project)
        self.stop()
        self._job = self._runner.start(
            "", lambda progress: weigh(project, progress, known), self._take, long=True, on_error=self._refuse
        )
        self._show()
        self.table.scrollToBottom()

    def stop(self) -> None:
        self._runner.cancel(self._job)

    def _load(self, row: int, _column: int) -> None:
        self._proposal.load(self._strategies[row])

    def _take(self, known: list[Weighed]) -> None:
        self.known = known
        self._show()

    def _refuse(self, error: InputError) -> None:
        self.caption.setText(f"Kept proposals cannot be compared. {sentence(str(error))}")

    def _show(self) -> None:
        table, found = self.table, [found_among(self.known, each) for each in self._strategies]
        headings = ["Kept proposal"]
        if first := next(filter(None, found), None):
            headings += [name_of(each, first.outcome.fishery) for each in first.trade_off.figures]
        table.setVisible(bool(found))
        table.setRowCount(len(found))
        table.setColumnCount(len(headings))
        table.setHorizontalHeaderLabels(headings)
        for row, (strategy, weighed) in enumerate(zip(self._strategies, found, strict=True)):
            changes = [format_change(each.change) for each in weighed.trade_off.figures] if weighed else []
            for column, words in enumerate([strategy.name, *(changes or ["…"] * (len(headings) - 1))]):
                item = QTableWidgetItem(words)
                if column:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                table.setItem(row, column, item)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        waiting = "Working out the kept proposals…" if found else "No proposal has been kept yet."
        self.caption.setText(f"{first.trade_off.basis} Click one to go back to it." if first else waiting)
        self._fit()
        self._mark()

    def _mark(self) -> None:
        """The one that is on the screen."""
        kept = self._proposal.kept_as
        for row, strategy in enumerate(self._strategies):
            if name := self.table.item(row, 0):
                name.setText("► " * (strategy == kept) + strategy.name)

    def _fit(self) -> None:
        table = self.table
        table.ensurePolished()
        height = table.fontMetrics().height() + 6
        table.verticalHeader().setMinimumSectionSize(height)
        table.verticalHeader().setDefaultSectionSize(height)
        table.horizontalHeader().setFixedHeight(height + 2)
        table.setFixedHeight((min(table.rowCount(), _ROWS_IN_VIEW) + 1) * height + 2 + 2 * table.frameWidth())

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._fit()
        return super().event(event)
