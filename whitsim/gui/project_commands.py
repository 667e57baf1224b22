"""The commands that open, save or replace the project or its fishery, and the menus of example and recent projects."""

import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QMenu,
    QMessageBox,
    QPlainTextEdit,
    QWidget,
)

from whitsim.files.fishery import export_fishery, read_fishery
from whitsim.files.project.archive import PROJECT_ENDING, read_project, write_project
from whitsim.files.project.examples import example_titles, read_example
from whitsim.files.source import is_project
from whitsim.files.strategy_file import read_strategy_for, write_strategy
from whitsim.gui import dialogs
from whitsim.gui.context import AppContext, may_change, outdated_by
from whitsim.gui.dialogs import message_box
from whitsim.gui.document import Document
from whitsim.gui.home import own_baseline, preferences, read_baseline, set_baseline_aside, write_baseline
from whitsim.gui.layouts import STYLE_MARGINS, vbox
from whitsim.gui.widgets import action, label
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import unchanged
from whitsim.model.project import Project

_PROJECTS, _STRATEGIES = f"WhitSim projects (*{PROJECT_ENDING})", "Strategy files (*.toml)"

_OFFER = "offer_to_save_after_simulate"

_Button = QMessageBox.StandardButton


class ProjectCommands(QObject):
    example_opened = Signal()

    def __init__(self, window: QWidget, context: AppContext) -> None:
        super().__init__(window)
        self._window, self._context, self._document = window, context, context.document
        self.recent = RecentProjects(window, self.open_path)
        self.examples = ExampleProjects(window, self.open_example)
        self.offer = action(
            self, "&Offer to Save after Simulate", lambda: preferences().setValue(_OFFER, self.offer.isChecked())
        )
        self.offer.setCheckable(True)
        self.offer.setChecked(bool(preferences().value(_OFFER, True, bool)))
        self._offer_is_due = False
        context.simulator.finished.connect(self._offer_to_save)

    def new(self) -> None:
        own = own_baseline()
        self._open(lambda: Project(read_baseline(own)), None)

    def new_fishery(self) -> None:
        from whitsim.gui.new_fishery.wizard import open_wizard

        open_wizard(self._window, self._context.runner, self._take)

    def _take(self, project: Project, path: Path | None = None, saved: bool = False) -> bool:
        """Put a project in the present one's place, after asking about any work that would be lost."""
        before, outdated = self._document.modified, outdated_by(self._window, project.fishery)
        if not (all(each.may_discard() for each in outdated) and self.may_discard()):
            return False
        if path and before and not self._document.modified and path == self._document.path:
            return False  # What was just saved is newer than what was read.
        for each in outdated:
            each.discard()
        self._document.open(project, path, saved)
        return True

    def open(self) -> None:
        if path := dialogs.ask_open(self._window, "Open a project", _PROJECTS):
            self._open(lambda: read_project(path), path)

    def open_example(self, name: str) -> None:
        """Open an example with no path, so that Save asks where to put the user's copy."""
        self._open(lambda: with_strategies_shown(read_example(name)), None, is_example=True)

    def open_path(self, path: Path) -> None:
        """Open a project, add a strategy or import a fishery, whichever the path is."""
        if is_project(path):
            self._open(lambda: read_project(path), path)
        elif path.suffix.lower() == ".toml" and path.name.lower() != "fishery.toml":
            document = self._document
            dialogs.attempt(
                self._window,
                lambda: document.add_strategy(read_strategy_for(document.fishery, path), "Import Strategy"),
            )
        else:
            self._replace_fishery("Import Fishery", lambda: read_fishery(path))

    def _open(self, read: Callable[[], Project], path: Path | None, is_example: bool = False) -> None:
        """The offer to save comes once the new project is known to be good, and so covers edits made meanwhile."""

        def work(_: object) -> Project:
            project = read()
            unchanged(project.fishery.recorded)
            return project

        def take(project: Project) -> None:
            if not self._take(project, path, saved=True):
                return
            if path:
                self.recent.add(path)
            if is_example:
                dialogs.announce(self._window, "This is your own copy of the example. Edit > Notes describes it.")
                self.example_opened.emit()

        self._context.runner.start("Opening", work, take)

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        name = self._document.path.stem if self._document.path else self._document.fishery.name
        path = dialogs.ask_save(self._window, "Save the project", name, PROJECT_ENDING, _PROJECTS)
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        project = self._document.project
        if not dialogs.attempt(self._window, lambda: write_project(project, path)):
            return False
        self._document.mark_saved(project, path)
        self.recent.add(path)
        dialogs.announce(self._window, f"Saved {path}")
        return True

    def may_discard(self) -> bool:
        """Offer to save work that would be lost; false if the user would rather carry on with it."""
        if not self._document.modified:
            return True
        box = message_box(self._window, QMessageBox.Icon.Question, "Save the changes to this project first?")
        box.setStandardButtons(_Button.Save | _Button.Discard | _Button.Cancel)
        box.button(_Button.Discard).setText("Don't save")
        answer = box.exec()
        return answer == _Button.Discard or (answer == _Button.Save and self.save())

    def simulate(self) -> None:
        self._offer_is_due = True
        self._context.simulator.simulate()

    def _offer_to_save(self) -> None:
        is_due, self._offer_is_due = self._offer_is_due, False
        if not (is_due and self.offer.isChecked() and self._document.modified):
            return
        box = message_box(self._window, QMessageBox.Icon.Question, "The simulation is done. Save the project?")
        box.setStandardButtons(_Button.Save | _Button.No)
        box.button(_Button.No).setText("Not now")
        stop = QCheckBox("Do not offer again", box)
        box.setCheckBox(stop)
        stop.toggled.connect(self.offer.trigger)
        box.accepted.connect(self.save)
        box.open()

    def load_baseline(self) -> None:
        own = own_baseline()
        self._replace_fishery("Load Baseline", lambda: read_baseline(own))

    def save_as_baseline(self) -> None:
        question = (
            "Start every new project from this fishery and its parameters? Reset Baseline brings back the shipped one."
        )
        fishery, own = self._document.fishery, own_baseline()
        if dialogs.confirm(self._window, question) and dialogs.attempt(
            self._window, lambda: write_baseline(fishery, own)
        ):
            dialogs.announce(self._window, f"Saved your baseline as {own}")

    def reset_baseline(self) -> None:
        own = own_baseline()
        if own.exists():
            if not dialogs.confirm(self._window, "Go back to the shipped baseline, here and in every new project?"):
                return
            if not dialogs.attempt(
                self._window, lambda: dialogs.announce(self._window, f"Yours is kept as {set_baseline_aside(own)}")
            ):
                return
        self._replace_fishery("Reset Baseline", read_fishery)

    def import_folder(self) -> None:
        if path := dialogs.ask_folder(self._window, "Import a fishery folder"):
            self.open_path(path)

    def import_workbook(self) -> None:
        if path := dialogs.ask_open(self._window, "Import a fishery workbook", "Workbooks (*.xlsx *.xlsm *.xls *.ods)"):
            self.open_path(path)

    def import_strategy(self) -> None:
        if path := dialogs.ask_open(self._window, "Import a strategy", _STRATEGIES):
            self.open_path(path)

    def _replace_fishery(self, label: str, read: Callable[[], Fishery]) -> None:
        def take(fishery: Fishery) -> None:
            if refusals := self._document.replace_fishery(label, fishery):
                text = "These strategies do not fit this fishery, so they have left the list. Undo brings them back."
                message_box(
                    self._window, QMessageBox.Icon.Information, "\n\n".join([text, *map(str, refusals[:8])])
                ).open()

        def try_to_take(fishery: Fishery) -> None:
            """The project's future years and replicates may be too many for a larger fishery."""
            if may_change(self._window, self._document.fishery, fishery):
                dialogs.attempt(self._window, lambda: take(fishery))

        self._context.runner.start("Reading the fishery", lambda _: unchanged(read()).fishery, try_to_take)

    def export_folder(self) -> None:
        self._export_fishery("Name a new folder for the fishery", "", "Folder name (*)")

    def export_workbook(self) -> None:
        self._export_fishery("Export the fishery as a workbook", ".xlsx", "Excel workbooks (*.xlsx)")

    def _export_fishery(self, title: str, ending: str, kinds: str) -> None:
        fishery = self._document.fishery
        if path := dialogs.ask_save(self._window, title, f"{fishery.name} inputs", ending, kinds):
            dialogs.export(self._window, self._context.runner, path, lambda _: export_fishery(fishery, path))

    def export_strategy(self) -> None:
        strategy = self._document.current
        path = dialogs.ask_save(self._window, "Export the strategy", strategy.name, ".toml", _STRATEGIES)
        if path and dialogs.attempt(self._window, lambda: write_strategy(strategy, path)):
            dialogs.announce(self._window, f"Saved {path}")


ProjectLink = tuple[str, Callable[[], None]]
"""A link is the text for a project, and the function that opens it."""

_RECENT_KEY, _MOST_RECENT = "recent_projects", 9


class ExampleProjects(QMenu):
    def __init__(self, parent: QWidget, open_example: Callable[[str], None]) -> None:
        super().__init__("Open E&xample", parent)
        self._open_example = open_example
        self.aboutToShow.connect(self._fill)

    def entries(self) -> list[ProjectLink]:
        return [(title, partial(self._open_example, name)) for name, title in example_titles().items()]

    def _fill(self) -> None:
        """Fill the menu when it is first shown, so that starting the program reads no example."""
        if self.isEmpty():
            self.addActions([action(self, words.replace("&", "&&"), run) for words, run in self.entries()])


def _recent_paths() -> list[str]:
    try:
        return [str(path) for path in json.loads(str(preferences().value(_RECENT_KEY, "[]")))]
    except (ValueError, TypeError):
        return []


class RecentProjects(QMenu):
    def __init__(self, parent: QWidget, open_path: Callable[[Path], None]) -> None:
        super().__init__("Open &Recent", parent)
        self._open_path = open_path
        self.aboutToShow.connect(self._fill)
        self.setEnabled(bool(_recent_paths()))

    def add(self, path: Path) -> None:
        paths = list(dict.fromkeys([str(path.resolve()), *_recent_paths()]))
        preferences().setValue(_RECENT_KEY, json.dumps(paths[:_MOST_RECENT]))
        self.setEnabled(True)

    def entries(self) -> list[ProjectLink]:
        return [
            (f"{path.stem}  ({path.parent})", partial(self._open_path, path)) for path in map(Path, _recent_paths())
        ]

    def _fill(self) -> None:
        self.clear()
        for number, (words, run) in enumerate(self.entries(), 1):
            self.addAction(action(self, f"&{number} {words.replace('&', '&&')}", run))


class NotesDialog(QDialog):
    """Edits the user's own notes on the project and on the strategy that is shown."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Notes")
        self.of_strategy = QPlainTextEdit(document.current.notes, tabChangesFocus=True)
        self.of_project = QPlainTextEdit(document.project.notes, tabChangesFocus=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: document.set_notes(self.of_project.toPlainText(), self.of_strategy.toPlainText()))
        layout = vbox(on=self, margins=STYLE_MARGINS)
        if document.current_index:
            layout.addWidget(label(f"On the strategy “{document.current.name}”", bold=True, wrap=True))
            layout.addWidget(self.of_strategy)
        for widget in (label("On the project", bold=True), self.of_project, self.buttons):
            layout.addWidget(widget)
        self.resize(560, 400)


def with_strategies_shown(example: Project) -> Project:
    """Choose an example's first strategy and overlay the others, since they are what its note speaks of."""
    names = frozenset(each.name for each in example.strategies)
    return replace(example, chosen=0, overlaid=names) if names else example
