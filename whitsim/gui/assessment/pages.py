"""An assessment's results, a page and a place at a time."""

from functools import partial
from itertools import permutations

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from whitsim.fitting.assessment.data import ReportingArea, reporting_areas
from whitsim.fitting.assessment.report import CHECKS, OF_THE_WHOLE, PAGES, AssessmentResult
from whitsim.gui.controls.lists import Chooser
from whitsim.gui.controls.progress_strip import time_in_words
from whitsim.gui.findings import FindingView
from whitsim.gui.findings.panes import Pane
from whitsim.gui.widgets import label

_FITS_TO_A_CHECK = 3
"""About how many times as long as the fit each takes."""
_OFFERS = {
    "profile": (
        "Run the profile",
        "The fit is made again at up to seven other values of natural mortality, to show which the data favour and "
        "how much the size of the stock depends on it.",
    ),
    "retrospective": (
        "Run the retrospective analysis",
        "The fit is made again without the last year’s observations, then the last two, up to five, to show whether "
        "the latest estimates tend to be revised one way.",
    ),
}


class Pages(QWidget):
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
        top, column, offer = QHBoxLayout(), QVBoxLayout(self), QVBoxLayout(self.offer)
        for widget in (label("Show"), self.page, self._joiner, self.place):
            top.addWidget(widget)
        top.addStretch()
        offer.setContentsMargins(70, 0, 70, 30)
        offer.setSpacing(14)
        offer.addStretch()
        offer.addWidget(self.offer_words)
        offer.addWidget(self.check, alignment=Qt.AlignmentFlag.AlignCenter)
        offer.addStretch()
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(top)
        column.addWidget(self.view, 1)
        column.addWidget(self.offer, 1)
        self.page.currentIndexChanged.connect(self._show)
        self.place.currentIndexChanged.connect(self._show)
        for one, other in permutations((self.view.plots, self.view.tables)):
            one.tabs.currentChanged.connect(partial(_follow, one, other))
        self.check.clicked.connect(lambda: self.check_asked.emit(self.page.value))

    def show_assessed(self, assessed: AssessmentResult) -> None:
        """The page and the place stay chosen; but a failure is said on the summary, so that comes forward."""
        self.assessed, converged = assessed, assessed.fit.converged
        offered = [*assessed.pages, *CHECKS * converged]
        self.page.offer({title: name for name, title in PAGES.items() if name in offered})
        self.place.offer({each.name: each for each in reporting_areas(assessed.fit.layout.base)})
        if not converged:
            self.page.setCurrentIndex(0)
        self._show()

    def set_state(self, is_stale: bool, is_busy: bool) -> None:
        self._is_stale = is_stale
        self.view.set_stale(is_stale)
        self.check.setEnabled(not (is_stale or is_busy))
        self.check.setToolTip("The fit is out of date." * is_stale)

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
            self.check.setText(_OFFERS[name][0])
            self.offer_words.setText(
                f"{_OFFERS[name][1]} Allow about {time_in_words(_FITS_TO_A_CHECK * self.fit_seconds)}."
            )


def _follow(chosen: Pane, other: Pane, index: int) -> None:
    """An indicator's plot and its table turn together."""
    if chosen.titles[index] in other.titles:
        other.tabs.setCurrentIndex(other.titles.index(chosen.titles[index]))
