import re

from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QTabBar, QTableView, QTextEdit, QWidget

import whitsim
from tests.support.cases import build, catch_only
from whitsim.model.variables import BIOMASS, DEPLETION

OUT_OF_PLACE = re.compile(r"\beggs?\b|billion|\bdays?\b", re.IGNORECASE)
WINDOWS = [
    *(("Results", name) for name in ("Map and Graph", "Scorecard", "Trade-off", "Kobe", "Gains", "Reference Points")),
    *(("Strategy", name) for name in ("Effort by Cell", "Gear Shares")),
    *(("Simulate", name) for name in ("Sweep", "Solve", "What Matters")),
    *(("Analysis", name) for name in ("Data Selection", "Regression", "Fishery Trends")),
]


def texts_in(window):
    for widget in window.findChildren(QWidget):
        yield widget.toolTip()
        if isinstance(widget, QLabel | QAbstractButton):
            yield widget.text()
        elif isinstance(widget, QTextEdit):
            yield widget.toPlainText()
        elif isinstance(widget, QComboBox):
            yield from map(widget.itemText, range(widget.count()))
        elif isinstance(widget, QTabBar):
            yield from map(widget.tabText, range(widget.count()))
        elif isinstance(widget, QTableView) and (model := widget.model()):
            across = widget.horizontalHeader().orientation()
            yield from (str(model.headerData(column, across)) for column in range(model.columnCount()))


def test_no_view_of_a_stock_known_by_its_catches_speaks_of_eggs_or_days(user):
    dashboard = user.window.dashboard
    assert BIOMASS in dashboard.plots
    cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.7, "from": "2012-01"}])
    user.open(whitsim.Project(build(catch_only()), strategies=[cut], chosen=0, years=5, replicates=20))
    assert "Stock left, or depletion (% of unfished)" in dashboard.plots[DEPLETION].title.text()
    card, (baseline, own) = user.window.summary.cards[DEPLETION], user.drawn(DEPLETION)
    assert (card.headline.text(), card.spread.text()) == (f"{own[-1]:.1f}%", "of unfished in 2016")
    assert card.parts.text() == "baseline\nin 2011"
    assert card.part_values.text() == f"{baseline[-1]:.1f}%\n{own[11]:.1f}%"
    seen = set()
    for titles in WINDOWS:
        user.menu(*titles)
        seen.update(texts_in(user.window))
    assert [text for text in seen if OUT_OF_PLACE.search(text)] == []
    assert {"Spawning biomass", "Biomass of mature females", "Total biomass"} <= seen
    assert any("trawl is known only by its catches" in text for text in seen)
