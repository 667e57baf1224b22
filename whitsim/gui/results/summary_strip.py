"""The headline figures against the baseline."""

import math
from functools import partial
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from whitsim.arrays import Flags
from whitsim.evaluation.periods import average_in_words
from whitsim.evaluation.summary.diagnostics import RATE_UNDER_A_LIMIT
from whitsim.evaluation.summary.evaluate import SummaryFigure, depletions, is_comparable, summarise, years_in_force
from whitsim.gui.context import AppContext, FuturesReader, single_run_in_words
from whitsim.gui.controls.cell_tree import cells_in_words
from whitsim.gui.widgets import flexible, label
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import Outcome
from whitsim.model.runs import AnyRun
from whitsim.model.variables import (
    CATCH,
    CATCH_RATE,
    DEPLETION,
    EGGS,
    EXPLOITATION_RATE,
    Variable,
    biomass_variable,
    has_values,
)
from whitsim.presentation.formatting import MISSING, format_change, format_number, format_percent

_MOST_CARDS, _MOST_PARTS = 5, 3
_MARGIN, _GAP = 10, 4
_USUAL_DIGITS = 18


class SummaryCard(QFrame):
    """One variable: its total, or its first sector where it has no total, and then its parts."""

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.title, self.headline = label(bold=True, wrap=True), label(bold=True, scale=1.7)
        self.detail, self.spread, self.parts, self.part_values = (label(scale=0.9) for _ in range(4))
        self.part_values.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
        self.parts.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._keep_lines(_MOST_PARTS)
        self.detail.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.detail.setWordWrap(True)
        flexible(self.detail)
        self._detail = ""
        self.spread.setWordWrap(True)
        top, bottom = QHBoxLayout(), QHBoxLayout()
        top.addWidget(self.headline)
        top.addWidget(self.detail, 1)
        bottom.addWidget(self.parts, 1)
        bottom.addWidget(self.part_values)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(_MARGIN, 5, _MARGIN, 5)
        layout.setSpacing(0)
        layout.addWidget(self.title)
        layout.addLayout(top)
        layout.addWidget(self.spread)
        layout.addLayout(bottom, 1)
        flexible(self)

    def show_figures(self, figures: list[SummaryFigure], outcome: Outcome, years: dict[str, SummaryFigure]) -> None:
        """`years` are single years' depletions by name, which take the place of the average and its parts."""
        first, *parts = figures
        variable, compared = first.variable, bool(outcome.strategy.rules)

        def shown(value: float) -> str:
            return format_number(value * variable.scale_in(outcome.fishery))

        def result(figure: SummaryFigure) -> str:
            return format_change(figure.change) if compared else shown(figure.baseline)

        unit = variable.unit_over(outcome.fishery, "year").replace(" ", "\N{NO-BREAK SPACE}")
        self.title.setText(variable.label_in(outcome.fishery) + f", {first.part}" * bool(first.part))
        self.headline.setText(result(first))
        self._detail = f"{shown(first.baseline)} → {shown(first.strategy)} {unit}" if compared else unit
        # Its place is kept while the futures are awaited, so that the plots do not change size.
        self.spread.setVisible(compared and outcome.fishery.past is not None)
        self.spread.setText(f"90%: {_range(first)}" if first.change_range else " ")
        if math.isnan(first.baseline) or not (first.baseline or first.strategy):
            self.spread.setText(" ")
            self.headline.setText(MISSING)
            self._detail = "none in these cells"
        if not is_comparable(variable, outcome):
            self.spread.setText(" ")
            self.headline.setText(MISSING)
            self._detail = "not comparable " + "under a size limit".replace(" ", "\N{NO-BREAK SPACE}")
            parts = []
        # The catch is split both ways; there is room for its sectors, and its regions are in the tip.
        listed = [part for part in parts if part.sector] or parts
        more = [f"and {len(listed) - _MOST_PARTS + 1} more: hover to see"] if len(listed) > _MOST_PARTS else []
        listed = listed[: _MOST_PARTS - len(more)]
        self.parts.setText("\n".join([*(part.part for part in listed), *more]))
        self.part_values.setText("\n".join(map(result, listed)))
        self._keep_lines(_MOST_PARTS)
        if years:
            self._show_status(years, compared)
        rows = [["", "Baseline", "Strategy", "Change", "In 90% of futures"]]
        rows += [
            [each.part or "Total", shown(each.baseline), shown(each.strategy), result(each), _range(each)]
            for each in figures
        ]
        columns = (5 if first.change_range else 4) if compared else 2
        heading = variable.heading(outcome.fishery) + ", yearly average" * bool(years)
        self.setToolTip(f"<b>{escape(heading)}</b>{_html_table(rows, columns)}")
        if not is_comparable(variable, outcome):
            self.setToolTip(RATE_UNDER_A_LIMIT)
        self._fit_detail()

    def _show_status(self, years: dict[str, SummaryFigure], compared: bool) -> None:
        """Where the stock stands in the last year, above the baseline's figure and that of the last recorded year."""
        *earlier, (year, last) = years.items()
        below = {"baseline": last.baseline} if compared else {}
        below |= {f"in {name}": figure.strategy for name, figure in earlier}
        self.headline.setText(format_percent(last.strategy, 1))
        self._detail = ""
        self.spread.setText(f"of unfished in {year}")
        self.spread.show()
        self._keep_lines(_MOST_PARTS - 1)
        self.parts.setText("\n".join(below))
        self.part_values.setText("\n".join(format_percent(each, 1) for each in below.values()))

    def _keep_lines(self, count: int) -> None:
        self.parts.setMinimumHeight(count * self.parts.fontMetrics().lineSpacing())

    def wanted_width(self) -> int:
        """The same for every card, but for one whose title needs more."""
        measure = self.title.fontMetrics().horizontalAdvance
        return max(measure(self.title.text()), measure("0" * _USUAL_DIGITS)) + 2 * _MARGIN + _GAP

    def _fit_detail(self) -> None:
        """In a narrow card the detail is left to the tip, so that the headline is never cut short."""
        inside, measure = self.contentsRect().width() - 2 * _MARGIN, self.detail.fontMetrics().horizontalAdvance
        figures, _, unit = self._detail.rpartition(" ")
        room = inside - self.headline.sizeHint().width() - _GAP
        # Emptied and not hidden: showing a widget in the midst of a resize leaves the whole strip out of place.
        self.detail.setText(self._detail * (max(measure(figures), measure(unit)) <= room))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_detail()


def _read(run: AnyRun, cells: Flags) -> tuple[list[SummaryFigure], dict[str, SummaryFigure]]:
    return summarise(run, cells, years_in_force(run)), depletions(run, cells)


def _variables_shown(fishery: Fishery) -> tuple[Variable, ...]:
    """A stock's depletion, where it is known, says more than one sector's catch rate."""
    last = (DEPLETION,) if fishery.has_unfished_recruits else (CATCH_RATE,) * has_values(CATCH_RATE, fishery)
    return CATCH, EGGS, biomass_variable(fishery), EXPLOITATION_RATE, *last


def _range(figure: SummaryFigure) -> str:
    return " to ".join(dict.fromkeys(map(format_change, figure.change_range or ())))


def _html_table(rows: list[list[str]], columns: int) -> str:
    def cell(column: int, text: str) -> str:
        return f'<td align="{"right" if column else "left"}" style="white-space:nowrap">{escape(text)}</td>'

    body = "".join(f"<tr>{''.join(map(cell, range(columns), row))}</tr>" for row in rows)
    return f'<table cellspacing="5">{body}</table>'


class SummaryStrip(QWidget):
    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._document, self._simulator = document, simulator = context.document, context.simulator
        self._context, self._reader = context, FuturesReader(self, context)
        self._subject: list[str] = []
        self._basis = ""
        """What the figures are, once they are those of futures."""
        self.heading = label(bold=True, wrap=True)
        flexible(self.heading)
        self._cards = [SummaryCard() for _ in range(_MOST_CARDS)]
        self.cards: dict[Variable, SummaryCard] = {}
        self._layout = layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(3)
        layout.addWidget(self.heading, 0, 0, 1, _MOST_CARDS)
        for column, card in enumerate(self._cards):
            layout.addWidget(card, 1, column)
        simulator.finished.connect(self._show)
        simulator.futures_changed.connect(self._read_futures)
        simulator.state_changed.connect(self._show_heading)
        document.selection_changed.connect(self._show)

    def _show(self) -> None:
        """Show the single run at once. Its futures follow."""
        outcome = self._simulator.outcome
        self.cards = dict(zip(_variables_shown(outcome.fishery), self._cards, strict=False))
        for column, card in enumerate(self._cards):
            card.setVisible(column < len(self.cards))
        self._show_figures("", _read(outcome, self._document.cells))
        self._read_futures()

    def _read_futures(self) -> None:
        if futures := self._simulator.futures:
            cells, basis = self._document.cells, f"medians of {futures.replicates:,} futures"
            self._reader.read(lambda _: _read(futures, cells), partial(self._show_figures, basis))

    def _show_figures(self, basis: str, found: tuple[list[SummaryFigure], dict[str, SummaryFigure]]) -> None:
        outcome, (figures, years) = self._simulator.outcome, found
        fishery, period = outcome.fishery, average_in_words(outcome.fishery.calendar, years_in_force(outcome))
        what = f"{outcome.strategy.name} against the baseline" if outcome.strategy.rules else "The baseline"
        when = f"future {period}" if fishery.past else period
        self._subject, self._basis = [what, cells_in_words(fishery.cells, self._document.cells), when], basis
        self._show_heading()
        for variable, card in self.cards.items():
            own = [figure for figure in figures if figure.variable is variable]
            card.show_figures(own, outcome, years if variable is DEPLETION else {})
        for column, card in enumerate(self._cards):
            self._layout.setColumnStretch(column, card.wanted_width() * (column < len(self.cards)))

    def _show_heading(self) -> None:
        parts = [*self._subject, self._basis or single_run_in_words(self._context)]
        self.heading.setText("  ·  ".join(filter(None, parts)))
