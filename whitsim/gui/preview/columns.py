"""The import of a table as columns to analyse or fit, in which a faulty column stops only what uses it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from whitsim.analysis.core.data import DataColumn
from whitsim.files.observations.columns import is_from_run
from whitsim.gui.preview.reading import Reading
from whitsim.presentation.wording import flags_in


def data_columns(reading: Reading) -> Sequence[DataColumn]:
    """Return a reading's columns, marked as simulated if the file is among the results of a run."""
    is_simulated = isinstance(reading.source, Path) and is_from_run(reading.source)
    return [replace(each, simulated=is_simulated) for each in reading.data or ()]


def notes_on_columns(columns: Iterable[DataColumn]) -> list[str]:
    """List the columns' cautions, and each fault that is more than text where numbers might have been."""
    notes: list[str] = []
    for column in columns:
        notes += filter(None, column.caution.split("\n"))
        is_fault = column.problem and (flags_in(column.problem) or not column.categories)
        if is_fault and column.problem not in column.caution:
            notes.append(column.problem + ".")
    return notes
