"""The Analysis menu. A window's module is imported when it is first opened, to keep the start quick."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from whitsim.gui.context import AppContext
from whitsim.gui.shell import sub_windows
from whitsim.gui.shell.workspace import Workspace


def analysis_menu(window: QWidget, workspace: Workspace, context: AppContext) -> QMenu:
    item = partial(workspace.item, context)

    def group(title: str, **texts: str) -> QAction:
        submenu = QMenu(title, window)
        submenu.addActions([item(text, "analysis.window:AnalysisWindow", name) for name, text in texts.items()])
        return submenu.menuAction()

    menu = QMenu("&Analysis", window)
    for items in (
        [
            item("&Data Selection", "analysis.selection:DataSelection"),
            workspace.menu_item("&Indicators", sub_windows.indicator_calculator),
        ],
        [
            group(
                "&Basic Statistics",
                describe="&Descriptive Statistics",
                frequency="&Frequencies",
                correlate="&Correlations",
            ),
            group("&Means", ttest="&Independent t-Test", paired="&Paired t-Test", anova="Means and &ANOVA"),
            item("&Regression", "analysis.window:AnalysisWindow", "regress"),
            item("Test for a Tre&nd", "analysis.window:TrendTest"),
            group(
                "&Time Series",
                autocorrelation="&Autocorrelation",
                crosscorrelation="&Cross-Correlation",
                decompose="&Seasonal Decomposition",
                forecast="&Forecast",
            ),
            item("&Curve Fitting", "analysis.curves:CurveFitting"),
        ],
        [
            item("&Fishery Trends", "analysis.trends:FisheryTrends"),
            item("&Logbook Trends", "analysis.window:AnalysisWindow", "trends"),
        ],
        [item("&Analyses in the Report", "analysis.reported:ReportedAnalyses")],
    ):
        menu.addSeparator()
        menu.addActions(items)
    return menu
