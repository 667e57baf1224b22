"""Where the program starts: opening the window, and turning bad input into one message."""

import gc
import io
import sys
from contextlib import suppress
from pathlib import Path

from whitsim.errors import InputError, out_of_memory
from whitsim.files.source import read_source
from whitsim.model.engine.loading import EngineNeeded, engine_withheld

BAD_INPUT = 2


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A console that lacks a dash or a user's letter must not stop the run.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        if not sys.argv[1:]:
            # Before the commands are loaded, which would only slow the window's start.
            sys.exit(open_window(None))
        from whitsim.cli.commands import app

        app(prog_name="whitsim")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
    except MemoryError:
        print(out_of_memory(), file=sys.stderr)
        sys.exit(BAD_INPUT)
    except OSError as error:
        # Even asking whether a path exists can fail, as for a name that is too long.
        print(InputError((error.strerror or str(error)).lower(), str(error.filename or "")), file=sys.stderr)
        sys.exit(BAD_INPUT)


def open_window(source: Path | None) -> int:
    """Returns the exit status."""
    from whitsim.gui.screen import obstacle

    # Starting makes many objects and no garbage, and the window does its own collecting.
    gc.disable()
    project = None
    # A fishery that cannot be built without the engine is read again once the window is on the screen.
    with suppress(EngineNeeded), engine_withheld():
        project = read_source(source) if source else None
    if message := obstacle():
        raise InputError(message)
    from whitsim.gui.shell.application import run_window

    return run_window(project, source)
