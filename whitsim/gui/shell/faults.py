"""What happens when the program itself goes wrong."""

import contextlib
import datetime
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication, QMessageBox

from whitsim.errors import out_of_memory
from whitsim.gui.home import home_folder
from whitsim.gui.widgets import message_box
from whitsim.presentation.wording import sentence
from whitsim.version import __version__

_MOST_LOG_BYTES = 1_000_000
_AFTERMATH = "The results may be out of date, but the project can still be saved."


def show_fault(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    """An exception hook. Edits are whole or not made at all, so the project is still sound."""
    if isinstance(error, MemoryError):
        _show(QMessageBox.Icon.Warning, f"{sentence(out_of_memory().cause)} {_AFTERMATH}")
        return
    details = "".join(traceback.format_exception(kind, error, trace))
    # A program started with no console has no standard error.
    if sys.stderr:
        print(details, file=sys.stderr)
    log = _logged(details)
    text = "WhitSim met a fault of its own, so the results may be out of date. The project can still be saved."
    _show(QMessageBox.Icon.Critical, text, f"Also written to {log}\n\n{details}" if log else details)


def _show(icon: QMessageBox.Icon, text: str, details: str = "") -> None:
    if not isinstance(QApplication.activeModalWidget(), QMessageBox):
        box = message_box(QApplication.activeWindow(), icon, text)
        box.setDetailedText(details)
        box.exec()


def _logged(details: str) -> Path | None:
    log = home_folder() / "faults.log"
    with contextlib.suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        if log.exists() and log.stat().st_size > _MOST_LOG_BYTES:
            log.replace(log.with_suffix(".old"))
        with log.open("a", encoding="utf-8") as file:
            file.write(f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S}, WhitSim {__version__}\n{details}\n")
        return log
    return None
