"""The sub-windows that the menus open.

Each is imported only when it is first asked for, which keeps the start of the program quick.
"""

from PySide6.QtWidgets import QWidget

from whitsim.gui.context import AppContext


def mortality_editor(context: AppContext) -> QWidget:
    from whitsim.gui.parameters.mortality import MortalityEditor

    return MortalityEditor(context)


def curves_editor(context: AppContext) -> QWidget:
    from whitsim.gui.parameters.curves import CurvesEditor

    return CurvesEditor(context)


def migration_editor(context: AppContext) -> QWidget:
    from whitsim.gui.parameters.migration import MigrationEditor

    return MigrationEditor(context)


def recruitment_editor(context: AppContext) -> QWidget:
    from whitsim.gui.parameters.recruitment import RecruitmentEditor

    return RecruitmentEditor(context)


def growth_editor(context: AppContext) -> QWidget:
    from whitsim.gui.parameters.growth import GrowthEditor

    return GrowthEditor(context)


def effort_editor(context: AppContext) -> QWidget:
    from whitsim.gui.parameters.effort import EffortEditor

    return EffortEditor(context)


def catches_editor(context: AppContext) -> QWidget:
    from whitsim.gui.parameters.catches import CatchesEditor

    return CatchesEditor(context)


def indices_editor(context: AppContext) -> QWidget:
    from whitsim.gui.parameters.indices import IndicesEditor

    return IndicesEditor(context)


def size_limit_view(context: AppContext) -> QWidget:
    from whitsim.gui.regulations.size_limit import SizeLimitView

    return SizeLimitView(context)


def effort_grid_view(context: AppContext) -> QWidget:
    from whitsim.gui.regulations.effort import EffortGridView

    return EffortGridView(context)


def monthly_proportions_view(context: AppContext) -> QWidget:
    from whitsim.gui.regulations.effort import MonthlyProportionsView

    return MonthlyProportionsView(context)


def gear_shares_view(context: AppContext) -> QWidget:
    from whitsim.gui.regulations.gear_shares import GearSharesView

    return GearSharesView(context)


def closures_view(context: AppContext) -> QWidget:
    from whitsim.gui.regulations.closures import ClosuresView

    return ClosuresView(context)


def quotas_view(context: AppContext) -> QWidget:
    from whitsim.gui.regulations.quotas import QuotasView

    return QuotasView(context)


def sweep_window(context: AppContext) -> QWidget:
    from whitsim.gui.search.windows import SweepWindow

    return SweepWindow(context)


def solve_window(context: AppContext) -> QWidget:
    from whitsim.gui.search.windows import SolveWindow

    return SolveWindow(context)


def rank_window(context: AppContext) -> QWidget:
    from whitsim.gui.search.windows import SensitivityWindow

    return SensitivityWindow(context)


def explorer(context: AppContext) -> QWidget:
    from whitsim.gui.graph.explorer import Explorer

    return Explorer(context)


def scorecard_window(context: AppContext) -> QWidget:
    from whitsim.gui.scorecard.windows import ScorecardWindow

    return ScorecardWindow(context)


def trade_off_window(context: AppContext) -> QWidget:
    from whitsim.gui.scorecard.windows import TradeOffWindow

    return TradeOffWindow(context)


def kobe_window(context: AppContext) -> QWidget:
    from whitsim.gui.scorecard.windows import KobeWindow

    return KobeWindow(context)


def gains_window(context: AppContext) -> QWidget:
    from whitsim.gui.scorecard.windows import GainsWindow

    return GainsWindow(context)


def reference_points_window(context: AppContext) -> QWidget:
    from whitsim.gui.scorecard.windows import ReferencePointsWindow

    return ReferencePointsWindow(context)


def movement_window(context: AppContext) -> QWidget:
    from whitsim.gui.movement.window import MovementWindow

    return MovementWindow(context)


def assessment_window(context: AppContext) -> QWidget:
    from whitsim.gui.assessment.window import AssessmentWindow

    return AssessmentWindow(context)


def futures_settings(context: AppContext) -> QWidget:
    from whitsim.gui.parameters.futures import FuturesSettings

    return FuturesSettings(context)


def indicator_calculator(context: AppContext) -> QWidget:
    from whitsim.gui.indicator_calculator import IndicatorCalculator

    return IndicatorCalculator(context)
