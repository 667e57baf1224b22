"""The Analysis menu. A window's module is imported when it is first opened, to keep the start quick."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from whitsim.analysis import methods
from whitsim.analysis.core.methods import Method
from whitsim.gui.context import AppContext
from whitsim.gui.shell import sub_windows
from whitsim.gui.shell.workspace import Workspace
from whitsim.gui.widgets import menu


def analysis_menu(window: QWidget, workspace: Workspace, context: AppContext) -> QMenu:
    def item(text: str, method: Method) -> QAction:
        return workspace.menu_item(text, partial(_analysis_window, method))

    basic = [
        item("&Descriptive Statistics", methods.DESCRIBE),
        item("&Frequencies", methods.FREQUENCY),
        item("&Correlations", methods.CORRELATE),
    ]
    means = [
        item("&Independent t-Test", methods.TTEST),
        item("&Paired t-Test", methods.PAIRED),
        item("Means and &ANOVA", methods.ANOVA),
    ]
    time_series = [
        item("&Autocorrelation", methods.AUTOCORRELATION),
        item("&Cross-Correlation", methods.CROSSCORRELATION),
        item("&Seasonal Decomposition", methods.DECOMPOSE),
        item("&Forecast", methods.FORECAST),
    ]
    return menu(
        window,
        "&Analysis",
        [
            workspace.menu_item("&Data Selection", _data_selection),
            workspace.menu_item("&Indicators", sub_windows.indicator_calculator),
        ],
        [
            menu(window, "&Basic Statistics", basic),
            menu(window, "&Means", means),
            item("&Regression", methods.REGRESS),
            workspace.menu_item("Test for a Tre&nd", _trend_test),
            menu(window, "&Time Series", time_series),
            workspace.menu_item("&Curve Fitting", _curve_fitting),
        ],
        [workspace.menu_item("&Fishery Trends", _fishery_trends), item("&Logbook Trends", methods.LOGBOOK_TRENDS)],
        [workspace.menu_item("&Analyses in the Report", _reported_analyses)],
    )


def _analysis_window(method: Method, context: AppContext) -> QWidget:
    from whitsim.gui.analysis.window import AnalysisWindow

    return AnalysisWindow(context, method)


def _data_selection(context: AppContext) -> QWidget:
    from whitsim.gui.analysis.selection import DataSelection

    return DataSelection(context)


def _trend_test(context: AppContext) -> QWidget:
    from whitsim.gui.analysis.window import TrendTest

    return TrendTest(context)


def _curve_fitting(context: AppContext) -> QWidget:
    from whitsim.gui.analysis.window import CurveFitting

    return CurveFitting(context)


def _fishery_trends(context: AppContext) -> QWidget:
    from whitsim.gui.analysis.window import FisheryTrends

    return FisheryTrends(context)


def _reported_analyses(context: AppContext) -> QWidget:
    from whitsim.gui.analysis.window import ReportedAnalyses

    return ReportedAnalyses(context)
