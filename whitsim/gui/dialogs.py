"""Dialogs that ask for files and answers, and messages that say how a command went.

`parent` is always any widget of the window.
"""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtGui import QUndoStack
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QMainWindow, QMessageBox, QPushButton, QWidget

from whitsim.errors import InputError
from whitsim.files.saving import replacing
from whitsim.gui.home import preferences
from whitsim.gui.runner import Runner
from whitsim.presentation.wording import sentence, without_flags
from whitsim.progress import Progress


def ask_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    return _chosen(QFileDialog.getOpenFileName(parent, title, str(_last_folder()), kinds)[0])


def ask_folder(parent: QWidget, title: str) -> Path | None:
    return _chosen(QFileDialog.getExistingDirectory(parent, title, str(_last_folder())))


def ask_save(parent: QWidget, title: str, name: str, ending: str, kinds: str) -> Path | None:
    """Ask for a path with this ending, which the user has agreed to replace if it exists."""
    suggested = _last_folder() / (re.sub(r'[\\/:*?"<>|.]', " ", name).strip()[:120] + ending)
    path = _chosen(QFileDialog.getSaveFileName(parent, title, str(suggested), kinds)[0])
    if not path or path.name.lower().endswith(ending):
        return path
    # The dialog asked about replacing the name as typed, not the name with its ending.
    path = path.with_name(path.name + ending)
    return path if not path.exists() or confirm(parent, f"{path.name} exists already. Replace it?") else None


def dialog_buttons(
    dialog: QDialog, accept_text: str, on_accept: Callable[[], None]
) -> tuple[QDialogButtonBox, QPushButton]:
    """A dialog's row of buttons, which are Cancel and one that calls `on_accept`. That one is returned too."""
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    accept = buttons.addButton(accept_text, QDialogButtonBox.ButtonRole.AcceptRole)
    buttons.accepted.connect(on_accept)
    buttons.rejected.connect(dialog.reject)
    return buttons, accept


def confirm(parent: QWidget, question: str) -> bool:
    """Ask for Yes or No. Enter gives No, since Yes loses something or overrides a warning."""
    box = message_box(parent, QMessageBox.Icon.Question, question)
    box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No)
    box.setDefaultButton(QMessageBox.StandardButton.No)
    return box.exec() == QMessageBox.StandardButton.Yes


def choose(parent: QWidget, question: str, *answers: str, cancel: str = "Cancel") -> str | None:
    """Return the answer that was clicked, or None for `cancel`. Enter gives the first."""
    box = message_box(parent, QMessageBox.Icon.Question, question)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.addButton(cancel, QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(buttons[0])
    clicked: list[object] = []
    box.buttonClicked.connect(clicked.append)
    box.exec()
    return next((answer for answer, button in zip(answers, buttons, strict=True) if button in clicked), None)


def attempt(parent: QWidget, work: Callable[[], object]) -> bool:
    """Do the work, and return whether it was done. If it was refused, the user is told why."""
    try:
        work()
    except InputError as error:
        show_error(parent, error)
        return False
    return True


def write_file(parent: QWidget, path: Path, write: Callable[[Path], object]) -> None:
    """Have `write` fill a draft that then takes the path's place, and say how it went."""

    def save() -> None:
        with replacing(path) as draft:
            write(draft)
        announce(parent, f"Saved {path}")

    attempt(parent, save)


def export(parent: QWidget, runner: Runner, path: Path, write: Callable[[Progress], object]) -> None:
    """Write in the background, and say how it went. Closing the window waits for it."""
    runner.start("Exporting", write, lambda _: announce(parent, f"Saved {path}"))


def announce(parent: QWidget, message: str, edits: QUndoStack | None = None) -> None:
    """Put a message in the main window's status bar.

    News of an edit is cleared at the next step of `edits`, since that step may undo it.
    """
    window: QWidget | None = parent
    while window is not None and not isinstance(window, QMainWindow):
        window = window.parentWidget()
    if window is not None:
        window.statusBar().showMessage(message, 15_000)
        if edits is not None:
            edits.indexChanged.connect(window.statusBar().clearMessage, Qt.ConnectionType.SingleShotConnection)


def _last_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folders = (Path(str(each)) for each in (preferences().value("last_folder"), documents) if each)
    return next((folder for folder in folders if folder.is_dir()), Path.home())


def _chosen(name: str) -> Path | None:
    if not name:
        return None
    preferences().setValue("last_folder", str(Path(name).parent))
    return Path(name)


def message_box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "WhitSim", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def show_error(parent: QWidget, error: BaseException) -> None:
    """Bad input is explained; anything else is a fault of the program, and goes to the exception hook."""
    if not isinstance(error, InputError):
        raise error
    words = f"{error.place}\n\n{sentence(without_flags(error.cause))}"
    message_box(parent, QMessageBox.Icon.Warning, words.strip()).open()
