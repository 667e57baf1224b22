"""Retakes the pictures of the user guide, by following its steps in the real window. It needs no screen.

Run it from the root of a checkout that has the test packages:

    python -m docs.pictures.retake [TASK ...]

A task is one of the functions in `TASKS`, and each follows a part of the guide. With none named, all are done.
"""

import os
import re
import sys
import tempfile
from pathlib import Path

import xlsxwriter
from PIL import Image
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QFileDialog, QLabel, QLineEdit
from pytestqt.qt_compat import qt_api
from pytestqt.qtbot import QtBot

import whitsim
from tests.support.window import LEFT, User, forget_changes
from whitsim.files.shipped import shipped
from whitsim.gui.logbooks.dialog import ImportDialog
from whitsim.gui.new_fishery.wizard import NewFisheryWizard
from whitsim.gui.shell.main_window import MainWindow

PICTURES = Path(__file__).parent
GUIDE = PICTURES.parent / "guide"
LOGBOOK = """\
Monthly returns (invented)
Month,Cell,Gear,Boat days,Catch (t)
Jan-97,1,handline,410,6.1
Feb-97,1,handline,385,5.8
Mar-97,1,handline,440,7.2
Subtotal,1,handline,1235,19.1
Jan-97,2,handline,520,8.4
Feb-97,2,handline,465,7.7*
Mar-97,2,handline,505,9.0
Subtotal,2,handline,1490,25.1
Total,,,2725,44.2
* provisional figure
"""


class Reader(User):
    """A user who finds each control by the words on it, as a reader of the guide does."""

    def __init__(self, qtbot, window, folder):
        super().__init__(qtbot, window)
        self.folder = folder

    def visible(self, kind):
        """The widgets of a kind that are on show, with the newest first."""
        return [each for each in reversed(self.window.findChildren(kind)) if each.isVisible() and each.isEnabled()]

    def press(self, text):
        buttons = self.visible(QAbstractButton)
        self.click(next(each for each in buttons if each.text().replace("&", "").rstrip("…").split(":")[0] == text))

    def choose(self, text, instead_of):
        """Choose an item in the list that shows `instead_of`."""
        self.pick(next(each for each in self.visible(QComboBox) if each.currentText() == instead_of), text)

    def fill(self, label, text):
        """Type into the box that has this name, or else into the one that follows this label."""
        boxes = self.visible(QLineEdit)
        box = next((each for each in boxes if each.accessibleName() == label), None)
        if box is None:
            box = next(each for each in self.visible(QLabel) if each.text().replace("&", "") == label)
            while box not in boxes:
                box = box.nextInFocusChain()
        box.setFocus()
        box.selectAll()
        self.qtbot.keyClicks(box, text)
        self.wait()

    def show_strategy(self, name):
        strategies = self.window.strategies.list
        self.click_item(strategies, strategies.item(self.strategies().index(name)))

    def take(self, name, widget=None):
        """Save a picture of the window or of a part of it. A palette of 256 colours keeps the file small."""
        self.qtbot.wait(400)  # Some views wait for a pause in the typing before they start their work.
        self.wait()
        path = self.folder / f"{name}.png"
        (widget or self.window).grab().save(str(path))
        with Image.open(path) as picture:
            small = picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
        small.save(path, optimize=True)


def write_reef_workbook(path):
    """Write the workbook whose sheets are the tables in the guide to setting up a fishery."""
    page = (GUIDE / "set-up-a-fishery.md").read_text(encoding="utf-8")
    with xlsxwriter.Workbook(path) as book:
        for name, table in re.findall(r"^The sheet `(\w+)`[^|]*((?:\|.*\n)+)", page, re.MULTILINE):
            sheet = book.add_worksheet(name)
            for number, line in enumerate(line for line in table.splitlines() if "---" not in line):
                sheet.write_row(number, 0, [cell.strip() for cell in line.strip("|").split("|")])


def getting_started(reader):
    view = reader.window.cells.map.view
    reader.qtbot.waitUntil(lambda: view.scene is not None)
    reader.qtbot.mouseClick(view.canvas.viewport(), LEFT, pos=view.point_of(4))
    reader.add_rule("Closure")
    for month in ("Mar", "Apr", "May"):
        reader.press(month)
    reader.take("closure")
    reader.press("OK")
    reader.press("All")
    reader.press("Futures")
    reader.press("Edit")
    reader.choose("1998", instead_of="the start")
    reader.press("OK")
    reader.take("dashboard")

    reader.show_strategy("Baseline")
    reader.add_rule("Size Limit")
    reader.fill("the length", "320")
    reader.press("OK")
    reader.show_strategy("Baseline")
    solve = reader.sub_window("Simulate", "Solve for a Goal")
    reader.choose("Eggs against unfished", instead_of="Lowest eggs against unfished")
    reader.choose("% of no change", instead_of="%")
    reader.fill("The goal's level", "105")
    reader.press("Solve")
    reader.take("solve", solve)
    reader.press("Add as strategy")
    reader.menu("Window", "Close All")
    reader.take("scorecard", reader.sub_window("Results", "Scorecard"))
    reader.take("trade-off", reader.sub_window("Results", "Trade-off"))
    reader.take("gains-and-losses", reader.sub_window("Results", "Gains and Losses"))


def compare_options(reader):
    reader.menu("File", "Open Example", "Harvest Rule")
    reader.press("Edit")
    reader.take("harvest-rule")
    reader.press("Cancel")


def run_a_workshop(reader):
    reader.menu("File", "Open Example", "Another Fishery")
    reader.show_strategy("Package")
    reader.menu("Results", "Workshop Mode")
    reader.qtbot.waitUntil(lambda: QApplication.activeWindow() not in (None, reader.window))
    workshop = QApplication.activeWindow()
    workshop.showNormal()
    workshop.resize(1366, 768)
    reader.take("workshop", workshop)
    workshop.close()


def start_from_catches(reader):
    QFileDialog.getOpenFileName = lambda *_: (str(shipped("projects") / "snapper" / "catches.csv"), "")
    reader.menu("File", "New Fishery")
    wizard = reader.shown(NewFisheryWizard)
    reader.press("Choose a file")
    reader.fill("The fishery’s name", "Bay snapper (invented)")
    reader.take("new-fishery-catches", wizard)
    reader.click(wizard.next)
    for name, figure in {"linf": "950", "k": "0.12", "t0": "-0.3", "maturity": "420", "longevity": "35"}.items():
        reader.type(wizard.fish.questions[name], figure)
    reader.click(wizard.next)
    reader.type(wizard.rules.questions["limit"], "380")
    reader.click(wizard.next)
    reader.press("Well down")
    reader.click(wizard.next)
    reader.take("new-fishery-check", wizard)
    reader.press("Close")


def set_up_a_fishery(reader):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "reef.xlsx"
        write_reef_workbook(path)
        QFileDialog.getOpenFileName = lambda *_: (str(path), "")
        reader.menu("File", "Import Fishery", "Workbook")
    reader.take("reef-fish")
    reader.take("curves", reader.sub_window("Parameters", "Selectivity and Maturity Curves"))


def import_a_logbook(reader):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "logbook.csv"
        path.write_text(LOGBOOK, encoding="utf-8")
        QFileDialog.getOpenFileName = lambda *_: (str(path), "")
        reader.menu("Estimate", "Import Logbook")
        dialog = reader.shown(ImportDialog)
        dialog.resize(1280, 640)
        reader.take("import-preview", dialog)
        reader.press("Close")


def fit_data(reader):
    growth = reader.sub_window("Estimate", "Length at Age")
    reader.press("Try the sample")
    reader.take("growth-fit", growth)
    reader.press("Use in fishery")
    reader.take("use-in-fishery", QApplication.activeModalWidget())
    reader.press("Cancel")
    reader.menu("File", "Open Example", "Whiting with Simulated Observations")
    assessment = reader.sub_window("Estimate", "Stock Assessment")
    reader.press("Fit")
    reader.take("assessment", assessment)


def analyse(reader):
    reader.menu("File", "Open Example", "Spawning Closure")
    explorer = reader.sub_window("Results", "Map and Graph")
    reader.choose("By region", instead_of="Not split")
    reader.take("map-and-graph", explorer)
    reader.menu("Window", "Close All")
    calculator = reader.sub_window("Analysis", "Indicators")
    reader.fill("Formula", "catch_t / lag(eggs, 3)")
    reader.fill("Name", "catch_per_egg")
    reader.fill("Unit", "t per billion")
    reader.press("Save")
    reader.take("indicator", calculator)
    reader.take("trend", reader.sub_window("Analysis", "Test for a Trend"))


TASKS = (
    getting_started,
    compare_options,
    run_a_workshop,
    start_from_catches,
    set_up_a_fishery,
    import_a_logbook,
    fit_data,
    analyse,
)


def main(names):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    qt_api.set_qt_api("pyside6")
    application = QApplication([])
    application.setStyle("Fusion")
    for task in TASKS:
        if names and task.__name__ not in names:
            continue
        # An empty folder of preferences keeps the pictures the same for everyone.
        with tempfile.TemporaryDirectory() as home:
            os.environ["WHITSIM_HOME"] = home
            window = MainWindow(whitsim.Project(whitsim.load()))
            window.show()
            window.activateWindow()
            reader = Reader(QtBot(None), window, PICTURES)
            reader.wait()
            try:
                task(reader)
            finally:
                forget_changes(window)
                window.close()


if __name__ == "__main__":
    main(sys.argv[1:])
