"""Wanders through the real window at random: `python -m tests.support.wandering SEED STEPS FOLDER`.

It prints the memory in use and the number of widgets after each quarter, and exits with 1 at any exception.
With `--loaded` after those, every library is loaded first: one that came late would look like a leak of up to 60 MB.
"""

import contextlib
import faulthandler
import gc
import importlib
import json
import os
import pkgutil
import random
import sys
import time
import traceback
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox, QDialog, QPushButton, QSlider, QTabBar

import whitsim
from tests.support.cases import FOUR_BAYS
from tests.support.window import forget_changes
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.parameters.editor import Editor
from whitsim.gui.shell.main_window import MainWindow
from whitsim.model.editing.rows import with_settings
from whitsim.model.rules import parse_rule

MENUS = ("Parameters", "Strategy", "Simulate", "Results", "Analysis", "Estimate", "Window")
LATE_LIBRARIES = ("geopandas", "pandas", "python_calamine", "scipy.optimize", "scipy.stats", "statsmodels.api")


class Wanderer:
    def __init__(self, window, seed, folder):
        self.window, self.document, self.random, self.path = (
            window,
            window.document,
            random.Random(seed),
            folder / "a.whitsim",
        )
        self.moves = {
            self.add_rule: 10,
            self.remove_rule: 7,
            self.document.undo_stack.undo: 14,
            self.document.undo_stack.redo: 8,
            self.choose: 8,
            self.tick: 5,
            self.edit_fishery: 2,
            self.change_futures: 1,
            self.save_and_reopen: 0.5,
            self.use_menu: 6,
            self.poke: 12,
            self.use_editor: 4,
            self.close_one: 6,
            self.resize: 1,
            self.window.simulator.simulate: 1,
            self.settle: 3,
        }

    def step(self):
        (move,) = self.random.choices(list(self.moves), self.moves.values())
        with contextlib.suppress(whitsim.InputError):
            move()
        self.turn()

    def turn(self):
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def settle(self):
        while self.window.runner.jobs:
            self.turn()
            time.sleep(0.002)

    def add_rule(self):
        pick, between = self.random.choice, self.random.uniform
        rule = pick(
            [
                {"kind": "effort", "factor": round(between(0, 3), 1)},
                {"kind": "closure", "displacement": pick([0, 0.5, 1]), "months": [pick(range(1, 13))]},
                {"kind": "quota", "tonnes": pick([0, 50, 300, 5000]), "mode": pick(["race", "spread"])},
                {"kind": "size_limit", "mm": pick([250, 300])},
                {"kind": "harvest_rule", "trigger": 1.1, "limit": 0.5, "maximum": pick([0.5, 2])},
            ]
            * 4
            + [{"kind": "bag_limit", "fish": pick([0, 5])}, {"kind": "maximum_length", "mm": 400}]
        )
        scope = pick(
            [{}, {"cells": [pick([1, 2, 3, 4])]}, {"regions": ["West"]}, {"from": f"{pick(range(2001, 2009))}-07"}]
        )
        if len(self.document.strategies) > 4:
            self.document.choose(1)
            self.document.delete_strategy()
        self.document.put_rule(parse_rule(rule | scope))

    def remove_rule(self):
        if rules := self.document.current.rules:
            self.document.remove_rule(self.random.randrange(len(rules)))

    def choose(self):
        self.document.choose(self.random.randrange(len(self.document.strategies)))
        self.document.overlay([each.name for each in self.document.strategies if self.random.random() < 0.2])

    def tick(self):
        self.document.tick(np.array([self.random.random() < 0.4 for _ in range(4)]))

    def edit_fishery(self):
        key, values = self.random.choice(
            [
                ("natural_mortality", [0.4, 0.5, 0.9]),
                ("steepness", [0.21, 0.75, 1]),
                ("abundance_exponent", [0.7, 1, 1]),
            ]
        )
        self.document.edit_fishery(
            "Edit", with_settings(self.document.fishery.inputs, **{key: self.random.choice(values)})
        )

    def change_futures(self):
        self.document.change("Futures", years=self.random.choice([0, 0, 3]), replicates=self.random.choice([1, 20]))

    def save_and_reopen(self):
        whitsim.save_project(self.document.project, self.path)
        reopened = whitsim.load_project(self.path)
        assert (
            replace(reopened, fishery=self.document.fishery, before_edits=self.document.project.before_edits)
            == self.document.project
        )
        self.document.open(reopened, self.path)

    def use_menu(self):
        name = self.random.choice(MENUS)
        action = next(each for each in self.window.menuBar().actions() if each.text().replace("&", "") == name)
        while menu := action.menu():
            menu.aboutToShow.emit()
            # An item that ends in dots would wait for an answer.
            items = [each for each in menu.actions() if each.isEnabled() and each.text() and "…" not in each.text()]
            if not items:
                return
            action = self.random.choice(items)
        action.trigger()
        for frame in self.window.workspace.subWindowList()[:-3]:
            frame.close()
        if self.document.project.replicates > 20:
            self.document.undo_stack.undo()

    def poke(self):
        kinds = (QComboBox, QCheckBox, QSlider, QTabBar)
        found = [each for kind in kinds for each in self.window.workspace.findChildren(kind) if each.isVisible()]
        widget = self.random.choice([each for each in found if each.isEnabled()] or [None])
        if isinstance(widget, QCheckBox):
            widget.click()
        elif isinstance(widget, QSlider):
            widget.setValue(self.random.randint(widget.minimum(), widget.maximum()))
        elif widget is not None and widget.count():
            widget.setCurrentIndex(self.random.randrange(widget.count()))

    def use_editor(self):
        """Presses a button of an open parameter editor, or types in one of its tables."""
        editors = self.window.workspace.findChildren(Editor)
        found = [each for editor in editors for kind in (QPushButton, NumberGrid) for each in editor.findChildren(kind)]
        widget = self.random.choice([each for each in found if each.isVisible() and each.isEnabled()] or [None])
        if isinstance(widget, QPushButton) and not widget.menu():
            widget.click()
        elif isinstance(widget, NumberGrid) and (shape := widget.model.contents.values.shape)[0] * shape[1]:
            row, column = map(self.random.randrange, shape)
            widget.table.typing.typed.emit(row, column, self.random.choice(["", "0", "0.5", "1", "12", "400"]))

    def close_one(self):
        if frames := self.window.workspace.subWindowList():
            self.random.choice(frames).close()

    def resize(self):
        self.window.resize(self.random.randint(1000, 1600), self.random.randint(640, 900))

    def at_rest(self):
        self.window.workspace.closeAllSubWindows()
        self.settle()
        self.document.open(whitsim.Project(whitsim.load(FOUR_BAYS / "fishery")), None)
        self.settle()
        self.turn()
        gc.collect()
        return {"megabytes": psutil.Process().memory_info().rss / 1e6, "widgets": len(QApplication.allWidgets())}


def load_everything():
    own = (each.name for each in pkgutil.walk_packages(whitsim.__path__, "whitsim.") if "__main__" not in each.name)
    for name in (*LATE_LIBRARIES, *own):
        importlib.import_module(name)


def fail(*exception):
    traceback.print_exception(*exception)
    os._exit(1)


def main(seed, steps, folder):
    sys.excepthook = fail
    application = QApplication(["whitsim"])
    window = MainWindow(whitsim.Project(whitsim.load(FOUR_BAYS / "fishery")))
    window.show()
    dismissing = QTimer(window, interval=20)
    dismissing.timeout.connect(
        lambda: [
            each.reject() for each in application.topLevelWidgets() if isinstance(each, QDialog) and each.isVisible()
        ]
    )
    dismissing.start()
    wanderer, quarters = Wanderer(window, seed, folder), []
    for step in range(1, steps + 1):
        faulthandler.dump_traceback_later(120, exit=True)
        wanderer.step()
        if step % (steps // 4) == 0:
            quarters.append(wanderer.at_rest())
    forget_changes(window)
    assert window.close()
    print(json.dumps(quarters))


if __name__ == "__main__":
    if "--loaded" in sys.argv:
        load_everything()
    main(int(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]))
