"""The older name of `DataPrompt`."""

from typing import Any

from whitsim.gui.estimate.sources import DataPrompt


def Invitation(about: Any, ways_in: Any) -> DataPrompt:
    return DataPrompt(about.title, about.purpose, about.roles, ways_in)
