"""Opens the window. This is apart from the commands, so that the window can start without loading them."""

import gc
from contextlib import suppress
from pathlib import Path

from whitsim.errors import InputError
from whitsim.files.source import read_source
from whitsim.model.engine.projection import EngineNeeded, engine_withheld


def open_window(source: Path | None) -> int:
    """Run the window until it is closed, and return the exit status."""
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
