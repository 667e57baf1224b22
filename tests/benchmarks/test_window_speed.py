import itertools
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

import pytest
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from tests.benchmarks.test_engine_speed import EDITS
from tests.support.window import forget_changes
from whitsim import Project
from whitsim.gui.shell.main_window import MainWindow
from whitsim.model.rules import parse_rule

START = """
import os, time
from whitsim.cli import main  # First, as in the program: PySide reads the source of each module imported after it.
from PySide6.QtWidgets import QApplication
from PySide6.QtCore import QTimer

def draw():
    (window,) = (each for each in QApplication.topLevelWidgets() if each.isVisible())
    window.repaint()
    QApplication.processEvents()
    print(time.time())
    return window

def report():
    draw()
    with open("/proc/self/status") as status:
        print(next(line.split()[1] for line in status if line.startswith("VmHWM")), flush=True)
    os._exit(0)

application = QApplication([])
QTimer.singleShot(0, lambda: draw().simulator.finished.connect(lambda: QTimer.singleShot(0, report)))
main()
"""


FUTURE_EDITS = {
    "effort": lambda count: {"kind": "effort", "factor": 0.5 + count / 100, "from": "1998-07"},
    "quota": lambda count: {"kind": "quota", "tonnes": 600 + count, "from": "1998-07"},
}


@pytest.fixture
def with_futures(qtbot, baseline):
    window = MainWindow(Project(baseline, years=22, replicates=1000))
    with qtbot.waitExposed(window):
        window.show()
    yield window
    forget_changes(window)
    window.close()


def settle(window):
    loop = QEventLoop()
    window.runner.changed.connect(loop.quit)
    while window.runner.jobs:
        loop.exec()
    for _ in range(2):
        QApplication.processEvents()


def redraw_after(window, rule):
    finished = QEventLoop()
    window.simulator.finished.connect(finished.quit)
    window.document.put_rule(parse_rule(rule), 0)
    finished.exec()
    # Once for the plots to ask for their repaint, and once for it to be done.
    for _ in range(2):
        QApplication.processEvents()


def resident_megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


@pytest.mark.parametrize("by", ["year", "month"])
@pytest.mark.parametrize("edit", ["closure", "limit 320 mm", "spread quota"])
def test_edit_to_redrawn_plots(benchmark, qtbot, baseline, within_floors, edit, by):
    window = MainWindow(Project(baseline))
    with qtbot.waitExposed(window):
        window.show()
    getattr(window.dashboard, f"by_{by}").trigger()
    counts = itertools.count()
    benchmark.pedantic(lambda: redraw_after(window, EDITS[edit](next(counts))), rounds=30, warmup_rounds=2)
    forget_changes(window)
    window.close()
    within_floors(benchmark.stats["median"], 1)


@pytest.mark.parametrize(("edit", "budget"), [("effort", 8), ("quota", 16)])
def test_edit_to_the_single_run_and_then_to_the_bands(with_futures, within_floors, edit, budget):
    """Twice the years are allowed twice the time for the single run; the bands are allowed what the futures are."""
    single, banded = [], []
    for count in range(7):
        settle(with_futures)
        began = time.perf_counter()
        redraw_after(with_futures, FUTURE_EDITS[edit](count))
        single.append(time.perf_counter() - began)
        settle(with_futures)
        banded.append(time.perf_counter() - began)
    assert with_futures.simulator.futures
    within_floors(statistics.median(single), 2)
    within_floors(statistics.median(banded), 2 + budget)


@pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc")
def test_memory_is_steady_over_edits_with_futures(with_futures, within):
    megabytes = []
    for count in range(24):
        redraw_after(with_futures, FUTURE_EDITS["quota"](count))
        if count % 2:
            settle(with_futures)
            megabytes.append(resident_megabytes())
    within(max(megabytes[-4:]) - max(megabytes[:4]), 60, "MB", f"from {max(megabytes[:4]):.0f} MB")


@pytest.mark.skipif(sys.platform != "linux", reason="peak memory is read from /proc")
@pytest.mark.parametrize("until", ["window", "results"])
def test_warm_start(within_floors, within, monkeypatch, until):
    """The window is drawn first, and takes input once the engine has been loaded and its results are drawn."""
    # A start is warm only if the first may keep its compiled modules.
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    seconds, megabytes = [], []
    for _ in range(6):
        began = time.time()
        window, results, kilobytes = subprocess.check_output([sys.executable, "-c", START]).split()
        seconds.append(float(window if until == "window" else results) - began)
        megabytes.append(int(kilobytes) / 1024)
    if until == "results":
        within(max(megabytes), 350, "MB")
    within_floors(statistics.median(seconds[1:]), 25)
