"""The scorecard, the trade-off plot, the Kobe plot and the reference points."""

from whitsim.evaluation.comparing.kobe import kobe
from whitsim.evaluation.comparing.reference import reference_finding
from whitsim.evaluation.comparing.scorecard import Shown, scorecard
from whitsim.evaluation.comparing.standings import View
from whitsim.evaluation.comparing.trade_off import USUAL, trade_off
from whitsim.evaluation.metrics import metrics_of
from whitsim.gui.context import AppContext
from whitsim.gui.scorecard.following import Follower
from whitsim.gui.scorecard.pane import Pane, StandingsPane
from whitsim.presentation.findings import Finding

_SHOWN: dict[str, Shown] = {"Values": "value", "Change from baseline": "change", "Standard errors": "error"}


class ScorecardWindow(StandingsPane):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Scorecard")
        self.shown = self.add_choice("Show", _SHOWN, 18)
        self.begin()

    def show_view(self, view: View) -> None:
        self.shown.offer({words: each for words, each in _SHOWN.items() if view.is_uncertain or each != "error"})
        self.view.show_finding(scorecard(view, self.shown.value))


class TradeOffWindow(StandingsPane):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Trade-off")
        entries = {each.label: each.name for each in metrics_of(self.document.fishery)}
        self._usual = [label for name in USUAL for label, each in entries.items() if each == name]
        self.across, self.upward = (self.add_choice(name, dict[str, str](), 24) for name in ("Across", "Up"))
        self.begin()

    def show_view(self, view: View) -> None:
        for chooser, usual in zip((self.across, self.upward), self._usual, strict=True):
            chooser.offer({each.label: name for name, each in view.metrics.items()}, usual)
        self.view.show_finding(trade_off(view, self.across.value, self.upward.value))


class KobeWindow(StandingsPane):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Kobe Plot")
        self.begin()

    def show_view(self, view: View) -> None:
        self.view.show_finding(kobe(view))


class ReferencePointsWindow(Pane[Finding]):
    def __init__(self, context: AppContext) -> None:
        follower = Follower(
            context,
            "Finding reference points",
            lambda project: project.fishery.recorded,
            lambda project, report: reference_finding(project.fishery, report),
        )
        super().__init__(context, "Reference Points", follower)
        self.view.least_plot_height = 260
        self.begin()

    def show_result(self, result: Finding) -> None:
        self.view.show_finding(result)
