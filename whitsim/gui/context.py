"""What every part of the window is given to work with."""

from dataclasses import dataclass

from whitsim.gui.document import Document
from whitsim.gui.runner import Runner
from whitsim.gui.simulator import Simulator


@dataclass(frozen=True)
class AppContext:
    document: Document
    runner: Runner
    simulator: Simulator
