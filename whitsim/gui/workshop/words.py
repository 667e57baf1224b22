"""The trade-off in plain words: the single run at once, and the futures when they are in."""

from html import escape

from PySide6.QtWidgets import QFrame, QTextBrowser, QVBoxLayout, QWidget

from whitsim.evaluation.notes.run import fishery_cautions, notes
from whitsim.evaluation.summary import years_in_force
from whitsim.evaluation.workshop.plain_words import TradeOff, trade_off_of
from whitsim.gui.context import AppContext
from whitsim.gui.results.reading import Reader
from whitsim.gui.widgets import muted_colour
from whitsim.gui.workshop.style import text
from whitsim.model.runs import AnyRun


def _read(run: AnyRun) -> tuple[TradeOff, list[str]]:
    return trade_off_of(run, years_in_force(run)), [*notes(run), *fishery_cautions(run.fishery)]


def _small(words: str) -> str:
    return f'<small style="color:{muted_colour().name()}">{escape(words)}</small>'


class Words(QWidget):
    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context, self._simulator, self._reader = context, context.simulator, Reader(context)
        self._basis, self._is_of_futures = "", False
        self.headline, self.basis, self.points = text("headline"), text("small"), QTextBrowser()
        self.points.setAccessibleName("The trade-off")
        self.points.setFrameShape(QFrame.Shape.NoFrame)
        self.points.document().setDocumentMargin(8)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.headline)
        layout.addWidget(self.basis)
        layout.addWidget(self.points, 1)
        self._simulator.finished.connect(self._show_single)
        self._simulator.futures_changed.connect(self._read_futures)
        self._simulator.state_changed.connect(self._show_basis)
        self._show_single()

    def _show_single(self) -> None:
        self._show(_read(self._simulator.outcome), of_futures=False)
        self._read_futures()

    def _read_futures(self) -> None:
        if futures := self._simulator.futures:
            self._reader.read(lambda _: _read(futures), lambda found: self._show(found, of_futures=True))

    def _show(self, found: tuple[TradeOff, list[str]], of_futures: bool) -> None:
        trade_off, remarks = found
        self._basis, self._is_of_futures = trade_off.basis, of_futures
        self.headline.setText(trade_off.headline)
        lines = [escape(each.sentence) + f"<br>{_small(each.spread)}" * bool(each.spread) for each in trade_off.points]
        scrolled = self.points.verticalScrollBar().value()
        self.points.setHtml(
            "".join(f'<p style="margin:0 0 5px 0">{line}</p>' for line in [*lines, *map(_small, remarks)])
        )
        self.points.verticalScrollBar().setValue(scrolled)
        self._show_basis()

    def _show_basis(self) -> None:
        simulator, awaited = self._simulator, ""
        if self._context.document.project.horizon.is_uncertain and not (self._is_of_futures or simulator.problem):
            is_coming = simulator.running or simulator.running_futures or simulator.futures
            awaited = " The futures follow." if is_coming else " F5 runs the futures."
        self.basis.setText("Out of date: before the last change. " * simulator.out_of_date + self._basis + awaited)
