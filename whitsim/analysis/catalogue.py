"""The older way to run an analysis. Use `Method.run`."""

from typing import Any

from whitsim.analysis.methods import ANALYSES


def run(name: str, *arguments: Any) -> Any:
    return ANALYSES[name].run(*arguments)
