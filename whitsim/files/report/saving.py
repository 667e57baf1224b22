"""Writes a report in the form that a file's ending asks for, with or without a window or a screen."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from whitsim.errors import InputError
from whitsim.files.report.blocks import Report
from whitsim.files.report.paper import Paper
from whitsim.files.report.text import report_text
from whitsim.files.saving import replacing

REPORT_ENDINGS = (".pdf", ".docx", ".txt")


def ending_of(path: Path) -> str:
    """Give the ending that names a kind of file. That of "run.2" or "limit-32.5" is only part of a folder's name."""
    return path.suffix.lower() if path.suffix[1:].isalpha() else ""


def save_report(report: Report, path: Path, paper: Paper) -> None:
    with replacing(path) as draft:
        draft.write_bytes(report_bytes(report, ending_of(path), paper))


def report_bytes(report: Report, ending: str, paper: Paper) -> bytes:
    if ending == ".txt":
        return f"{report_text(report)}\n".encode()
    # These writers need Qt, so they are imported only once it is known to work.
    with _qt_running():
        if ending == ".pdf":
            from whitsim.files.report.pdf import ReportPages

            return ReportPages(report, paper).as_pdf()
        from whitsim.files.report.word import word_document

        return word_document(report, paper)


@contextmanager
def _qt_running() -> Iterator[None]:
    """Start Qt if it is not running, and then shut it down again, since a window opened later must start its own."""
    try:
        from PySide6.QtGui import QFontDatabase, QGuiApplication
    except ImportError as error:
        cause = f"a PDF or Word report is drawn by Qt, which cannot be loaded ({error}); install what it lacks"
        raise InputError(f"{cause}, or save the report as text (.txt)") from None
    # On Windows, the offscreen platform finds no fonts and the usual one needs no screen.
    arguments = ["whitsim", "-platform", "windows" if sys.platform == "win32" else "offscreen"]
    own = None if QGuiApplication.instance() else QGuiApplication(arguments)
    try:
        if not isinstance(QGuiApplication.instance(), QGuiApplication):
            raise InputError("a report cannot be drawn under a QCoreApplication; make a QGuiApplication instead")
        if not QFontDatabase.families():
            cause = "this system has no fonts to draw a report with; install some, such as DejaVu"
            raise InputError(f"{cause}, or save the report as text (.txt)")
        yield
    finally:
        if own:
            own.shutdown()
