"""The menus of the menu bar, from left to right. Analysis, Estimate and Window are made beside what they open."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from whitsim.gui.document import Document
from whitsim.gui.exports.commands import ExportCommands
from whitsim.gui.help import browser_of, show_about
from whitsim.gui.map.commands import MapCommands
from whitsim.gui.map.panel import CellPanel
from whitsim.gui.project_commands import NotesDialog, ProjectCommands
from whitsim.gui.recovery import Recovery
from whitsim.gui.results.dashboard import Dashboard
from whitsim.gui.shell import sub_windows
from whitsim.gui.shell.appearance import appearance_menu
from whitsim.gui.shell.strategy_lists import RuleList, StrategyList
from whitsim.gui.shell.workspace import Workspace
from whitsim.gui.widgets import action, menu

_Keys = QKeySequence.StandardKey


def file_menu(window: QWidget, projects: ProjectCommands, exports: ExportCommands) -> QMenu:
    return menu(
        window,
        "&File",
        [
            action(window, "&New Project", projects.new, _Keys.New),
            action(window, "New Fisher&y…", projects.new_fishery),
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
                window,
                "&Import Fishery",
                [
                    action(window, "&Folder…", projects.import_folder),
                    action(window, "&Workbook…", projects.import_workbook),
                ],
            ),
            menu(
                window,
                "Export &Fishery",
                [
                    action(window, "&Folder…", projects.export_folder),
                    action(window, "&Workbook…", projects.export_workbook),
                ],
            ),
        ],
        *exports.groups,
        [action(window, "&Quit", window.close, "Ctrl+Q")],
    )


def edit_menu(window: QWidget, document: Document) -> QMenu:
    undo, redo = document.undo_stack.createUndoAction(window), document.undo_stack.createRedoAction(window)
    undo.setShortcuts(_Keys.Undo)
    redo.setShortcuts(_Keys.Redo)
    return menu(
        window, "&Edit", [undo, redo], [action(window, "&Notes…", lambda: NotesDialog(window, document).open())]
    )


def view_menu(window: QWidget) -> QMenu:
    return menu(window, "&View", [appearance_menu(window)])


def parameters_menu(window: QWidget, workspace: Workspace) -> QMenu:
    document = workspace.context.document

    def add_year() -> None:
        from whitsim.gui.parameters.additions import AddYearDialog

        AddYearDialog(window, document).open()

    def add_zone() -> None:
        from whitsim.gui.parameters.additions import AddZoneDialog

        AddZoneDialog(window, document).open()

    def add_fleet() -> None:
        from whitsim.gui.parameters.additions import AddFleetDialog

        AddFleetDialog(window, document).open()

    return menu(
        window,
        "&Parameters",
        [
            workspace.menu_item("&Mortality", sub_windows.mortality_editor),
            workspace.menu_item("&Selectivity and Maturity Curves", sub_windows.curves_editor),
            workspace.menu_item("M&igration", sub_windows.migration_editor),
            workspace.menu_item("&Recruitment", sub_windows.recruitment_editor),
            workspace.menu_item("&Growth and Fecundity", sub_windows.growth_editor),
            workspace.menu_item("Historical &Effort", sub_windows.effort_editor),
            workspace.menu_item("&Known Catches", sub_windows.catches_editor),
            workspace.menu_item("Indices of &Abundance", sub_windows.indices_editor),
        ],
        [
            action(window, "Add &Year of Data…", add_year),
            action(window, "Add &Zone…", add_zone),
            action(window, "Add &Fleet…", add_fleet),
        ],
    )


def strategy_menu(
    window: QWidget, workspace: Workspace, strategies: StrategyList, rules: RuleList, projects: ProjectCommands
) -> QMenu:
    document = workspace.context.document
    export_strategy = action(window, "E&xport Strategy…", projects.export_strategy)
    export_strategy.setEnabled(document.current_index > 0)
    document.strategies_changed.connect(lambda: export_strategy.setEnabled(document.current_index > 0))
    return menu(
        window,
        "&Strategy",
        [rules.add_menu, rules.edit, rules.remove],
        [
            workspace.menu_item("&Size Limit and Exponent", sub_windows.size_limit_view),
            workspace.menu_item("Effort by &Cell and Month", sub_windows.effort_grid_view),
            workspace.menu_item("Monthly &Proportions", sub_windows.monthly_proportions_view),
            workspace.menu_item("&Gear Shares", sub_windows.gear_shares_view),
            workspace.menu_item("C&losures on the Map", sub_windows.closures_view),
            workspace.menu_item("&Quotas", sub_windows.quotas_view),
        ],
        [strategies.new, strategies.duplicate, strategies.rename, strategies.delete],
        [action(window, "&Import Strategy…", projects.import_strategy), export_strategy],
    )


def simulate_menu(
    window: QWidget, workspace: Workspace, strategies: StrategyList, projects: ProjectCommands, futures: list[QAction]
) -> QMenu:
    simulator = workspace.context.simulator
    live = action(window, "&Live Update", lambda: simulator.set_live(live.isChecked()))
    live.setCheckable(True)
    live.setChecked(simulator.live)
    return menu(
        window,
        "Si&mulate",
        [action(window, "&Simulate", projects.simulate, "F5"), strategies.overlay_all],
        [
            workspace.menu_item("S&weep", sub_windows.sweep_window),
            workspace.menu_item("Solve for a &Goal", sub_windows.solve_window),
            workspace.menu_item("What &Matters Most", sub_windows.rank_window),
        ],
        futures,
        [live, projects.offer],
    )


def results_menu(
    window: QWidget, workspace: Workspace, dashboard: Dashboard, cells: CellPanel, maps: MapCommands, recovery: Recovery
) -> QMenu:
    def workshop() -> None:
        from whitsim.gui.workshop.window import open_workshop

        open_workshop(window, workspace.context, recovery)

    return menu(
        window,
        "&Results",
        [
            action(window, "Strategy &Time Plots", workspace.show_dashboard),
            workspace.menu_item("Map and &Graph", sub_windows.explorer, "Ctrl+G"),
        ],
        [
            workspace.menu_item("S&corecard", sub_windows.scorecard_window, "Ctrl+K"),
            workspace.menu_item("Trade-&off", sub_windows.trade_off_window),
            workspace.menu_item("&Kobe Plot", sub_windows.kobe_window),
            workspace.menu_item("Gains a&nd Losses", sub_windows.gains_window),
            workspace.menu_item("&Reference Points", sub_windows.reference_points_window),
        ],
        [action(window, "&Workshop Mode", workshop, "F11")],
        [dashboard.by_year, dashboard.by_month],
        [dashboard.as_values, dashboard.as_change],
        [cells.as_map, cells.as_list, cells.show_all],
        maps.actions,
    )


def other_estimates(window: QWidget, workspace: Workspace) -> list[QAction]:
    """The items that follow the fits in the Estimate menu."""

    def logbook() -> None:
        from whitsim.gui.logbooks.dialog import import_logbook

        import_logbook(window, workspace.context)

    def aged_fish() -> None:
        from whitsim.gui.logbooks.dialog import import_aged_fish

        import_aged_fish(window, workspace.context)

    return [
        workspace.menu_item("&Movement from Tags", sub_windows.movement_window),
        action(window, "&Import Logbook…", logbook),
        action(window, "Import Aged &Fish…", aged_fish),
        workspace.menu_item("Stock &Assessment", sub_windows.assessment_window),
    ]


def help_menu(window: QWidget, show_welcome: Callable[[], None], assumptions: QAction) -> QMenu:
    return menu(
        window,
        "&Help",
        [
            action(window, "&Welcome", show_welcome),
            action(window, "&Getting Started", lambda: browser_of(window).show_getting_started(), "F1"),
            action(window, "&Contents", lambda: browser_of(window).show_contents()),
            action(window, "Search &Topics…", lambda: browser_of(window).show_search(), "Shift+F1"),
        ],
        [assumptions, action(window, "&About WhitSim", lambda: show_about(window))],
    )
