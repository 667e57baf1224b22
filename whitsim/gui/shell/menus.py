"""The menu bar."""

from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from whitsim.gui.analysis.menu import analysis_menu
from whitsim.gui.estimate.menu import estimate_menu
from whitsim.gui.help.about import show_about
from whitsim.gui.help.browser import browser_of
from whitsim.gui.projects.notes_dialog import NotesDialog
from whitsim.gui.shell.appearance import appearance_menu
from whitsim.gui.widgets import action

if TYPE_CHECKING:
    from whitsim.gui.shell.main_window import MainWindow

_Keys = QKeySequence.StandardKey


def add_menus(window: "MainWindow") -> None:
    def menu(title: str, *groups: Sequence[QAction | QMenu]) -> QMenu:
        made = QMenu(title, window)
        for group in groups:
            made.addSeparator()
            made.addActions([each.menuAction() if isinstance(each, QMenu) else each for each in group])
        return made

    sub_window = partial(window.workspace.item, window.context)

    def importing(text: str, name: str) -> QAction:
        return action(
            window, text, lambda: getattr(import_module("whitsim.gui.logbooks.dialog"), name)(window, window.context)
        )

    def workshop() -> None:
        import_module("whitsim.gui.workshop.window").open_workshop(window, window.context, window.recovery)

    document, simulator, projects = window.document, window.simulator, window.projects
    strategies, rules, dashboard = window.strategies, window.rules, window.dashboard
    undo, redo = document.undo_stack.createUndoAction(window), document.undo_stack.createRedoAction(window)
    undo.setShortcuts(_Keys.Undo)
    redo.setShortcuts(_Keys.Redo)
    export_strategy = action(window, "E&xport Strategy…", projects.export_strategy)
    export_strategy.setEnabled(document.current_index > 0)
    document.strategies_changed.connect(lambda: export_strategy.setEnabled(document.current_index > 0))
    live = action(window, "&Live Update", lambda: simulator.set_live(live.isChecked()))
    live.setCheckable(True)
    live.setChecked(simulator.live)
    menus = [
        menu(
            "&File",
            [
                action(window, "&New Project", projects.new, _Keys.New),
                action(window, "&Open Project…", projects.open, _Keys.Open),
                projects.recent,
                projects.examples,
                action(window, "&Save Project", projects.save, _Keys.Save),
                action(window, "Save &As…", projects.save_as, "Ctrl+Shift+S"),
            ],
            [
                action(window, "&Load Baseline", projects.load_baseline),
                action(window, "Save As &Baseline…", projects.save_as_baseline),
                action(window, "Rese&t Baseline", projects.reset_baseline),
            ],
            [
                menu(
                    "&Import Fishery",
                    [
                        action(window, "&Folder…", projects.import_folder),
                        action(window, "&Workbook…", projects.import_workbook),
                    ],
                ),
                menu(
                    "Export &Fishery",
                    [
                        action(window, "&Folder…", projects.export_folder),
                        action(window, "&Workbook…", projects.export_workbook),
                    ],
                ),
            ],
            *window.exports.groups,
            [action(window, "&Quit", window.close, "Ctrl+Q")],
        ),
        menu("&Edit", [undo, redo], [action(window, "&Notes…", lambda: NotesDialog(window, document).open())]),
        menu("&View", [appearance_menu(window)]),
        menu(
            "&Parameters",
            [
                sub_window("&Mortality", "parameters.mortality:MortalityEditor"),
                sub_window("&Selectivity and Maturity Curves", "parameters.curves:CurvesEditor"),
                sub_window("M&igration", "parameters.migration:MigrationEditor"),
                sub_window("&Recruitment", "parameters.recruitment:RecruitmentEditor"),
                sub_window("&Growth and Fecundity", "parameters.growth:GrowthEditor"),
                sub_window("Historical &Effort", "parameters.effort:EffortEditor"),
                sub_window("&Known Catches", "parameters.catches:CatchesEditor"),
            ],
        ),
        menu(
            "&Strategy",
            [rules.add_menu, rules.edit, rules.remove],
            [
                sub_window("&Size Limit and Exponent", "regulations.size_limit:SizeLimitView"),
                sub_window("Effort by &Cell and Month", "regulations.effort_grid:EffortGridView"),
                sub_window("Monthly &Proportions", "regulations.monthly:MonthlyProportionsView"),
                sub_window("&Gear Shares", "regulations.gear_shares:GearSharesView"),
                sub_window("C&losures on the Map", "regulations.closures:ClosuresView"),
                sub_window("&Quotas", "regulations.quotas:QuotasView"),
            ],
            [strategies.new, strategies.duplicate, strategies.rename, strategies.delete],
            [action(window, "&Import Strategy…", projects.import_strategy), export_strategy],
        ),
        menu(
            "Si&mulate",
            [action(window, "&Simulate", projects.simulate, "F5"), strategies.overlay_all],
            [
                sub_window("S&weep", "search.sweep:SweepWindow"),
                sub_window("Solve for a &Goal", "search.solve:SolveWindow"),
                sub_window("What &Matters Most", "search.rank:RankWindow"),
            ],
            [window.futures.on, window.futures_settings],
            [live, projects.offer],
        ),
        menu(
            "&Results",
            [
                action(window, "Strategy &Time Plots", window.workspace.show_dashboard),
                sub_window("Map and &Graph", "graph.explorer:Explorer", shortcut="Ctrl+G"),
            ],
            [
                sub_window("S&corecard", "scorecard.windows:ScorecardWindow", shortcut="Ctrl+K"),
                sub_window("Trade-&off", "scorecard.windows:TradeOffWindow"),
                sub_window("&Kobe Plot", "scorecard.windows:KobeWindow"),
                sub_window("Gains a&nd Losses", "scorecard.gains:GainsWindow"),
                sub_window("&Reference Points", "scorecard.windows:ReferencePointsWindow"),
            ],
            [action(window, "&Workshop Mode", workshop, "F11")],
            [dashboard.by_year, dashboard.by_month],
            [dashboard.as_values, dashboard.as_change],
            [window.cells.as_map, window.cells.as_list, window.cells.show_all],
            window.maps.actions,
        ),
        analysis_menu(window, window.workspace, window.context),
        estimate_menu(
            window,
            window.workspace,
            window.context,
            [
                sub_window("&Movement from Tags", "movement.window:MovementWindow"),
                importing("&Import Logbook…", "import_logbook"),
                importing("Import Aged &Fish…", "import_aged_fish"),
                sub_window("Stock &Assessment", "assessment.window:AssessmentWindow"),
            ],
        ),
        window.workspace.menu,
        menu(
            "&Help",
            [
                action(window, "&Welcome", window.greeter.show_welcome),
                action(window, "&Getting Started", lambda: browser_of(window).show_getting_started(), "F1"),
                action(window, "&Contents", lambda: browser_of(window).show_contents()),
                action(window, "Search &Topics…", lambda: browser_of(window).show_search(), "Shift+F1"),
            ],
            [window.assumptions, action(window, "&About WhitSim", lambda: show_about(window))],
        ),
    ]
    for each in menus:
        window.menuBar().addMenu(each)
