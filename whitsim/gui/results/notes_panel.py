"""What must be said beside the results that are shown."""

from html import escape

from PySide6.QtWidgets import QSizePolicy, QTextBrowser, QVBoxLayout, QWidget

from whitsim.evaluation.notes.run import notes
from whitsim.gui.context import AppContext
from whitsim.gui.results.reading import Reader
from whitsim.gui.widgets import label


class NotesPanel(QWidget):
    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._simulator = simulator = context.simulator
        self._reader = Reader(context)
        self._remarks: list[str] = []
        self.text = QTextBrowser()
        self.text.setPlaceholderText("None.")
        self.text.setAccessibleName("Notes")
        self.text.setAcceptDrops(False)
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(label("Notes on these results", bold=True))
        layout.addWidget(self.text, 1)
        simulator.finished.connect(self._show)
        simulator.futures_changed.connect(self._read_futures)

    def _show(self) -> None:
        self._say(notes(self._simulator.outcome))
        self._read_futures()

    def _read_futures(self) -> None:
        if futures := self._simulator.futures:
            self._reader.read(lambda _: notes(futures), self._say)

    def _say(self, found: list[str]) -> None:
        remarks = [*filter(None, [self._simulator.outcome.strategy.notes]), *found]
        if remarks == self._remarks:
            return
        self._remarks = remarks
        self.text.setHtml(
            "".join(f'<p style="margin:0 0 6px 0; white-space:pre-wrap">{escape(remark)}</p>' for remark in remarks)
        )
