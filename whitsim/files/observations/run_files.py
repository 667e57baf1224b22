"""Knowing a run's own CSV files when they come back to be analysed."""

import re
from pathlib import Path

from whitsim.evaluation.tables.catalogue import RESULT_TABLES

_MADE_BY = re.compile(rb"\(WhitSim \d\S*\)")


def is_from_run(path: Path) -> bool:
    """By its name and the summary beside it. A fishery's `catch.csv` has the name, but no such summary."""
    if path.suffix != ".csv" or path.stem not in RESULT_TABLES:
        return False
    summary = path.with_name("summary.txt")
    try:
        if not summary.is_file():
            return False
        with summary.open("rb") as file:
            # A long first line is wrapped.
            return bool(_MADE_BY.search(b" ".join(file.read(1000).split())))
    except OSError:
        return False
