"""One reading of a table, from the file to the data, with an account of it in plain words. Nothing here touches Qt."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from whitsim.errors import InputError
from whitsim.files.observations.columns import rows_meeting_conditions
from whitsim.gui.preview.imports import ColumnsOfRoles, TableImport
from whitsim.gui.preview.sheet import Sheet, TableStages, sheet_of
from whitsim.presentation.wording import capitalised, flags_in, sentence, without_flags
from whitsim.progress import Progress
from whitsim.reading import DEFAULT_OPTIONS, Grid, InputTable, ReadOptions, TableFile, read_table
from whitsim.reading.cells import MISSING_OR_NAN
from whitsim.reading.clipboard import pasted_grid, pasted_options
from whitsim.reading.numbers import is_figure
from whitsim.reading.reshaping import find_across
from whitsim.reading.sources import with_units, without_withheld_rows
from whitsim.reading.table import places_in

TableSource = Path | str
"""The path of a file, or the text of cells that were pasted."""


@dataclass(frozen=True)
class Corrections:
    """What the user has said about a table."""

    options: ReadOptions = DEFAULT_OPTIONS
    columns: ColumnsOfRoles | None = None
    """With None, the columns of the roles are guessed."""
    sheet_in_view: str | None = None

    @classmethod
    def at_first(cls, source: TableSource) -> "Corrections":
        return cls(pasted_options(source)) if isinstance(source, str) else cls()


@dataclass(eq=False)
class Reading:
    """A table as far as it could be read. It has either its `data` or a `problem`."""

    source: TableSource
    corrections: Corrections
    file: TableFile | Grid | None = None
    stages: TableStages = field(default_factory=TableStages)
    columns: ColumnsOfRoles = field(default_factory=dict)
    data: Any = None
    """What `TableImport.converted` made of the table."""
    kinds: Mapping[str, str] = field(default_factory=dict)
    problem: str = ""
    notes: Sequence[str] = ()
    questions: dict[str, str] = field(default_factory=dict)
    """The options that the problem or a note asks about, by their flags, each with any column that it concerns."""
    sheet: Sheet = field(default_factory=Sheet)

    @property
    def name(self) -> str:
        return name_of(self.source)

    @property
    def table(self) -> InputTable | None:
        """The rows that are data, in the shape that the import needs."""
        return self.stages.latest

    @property
    def sheet_names(self) -> list[str]:
        return self.file.workbook.names if isinstance(self.file, TableFile) and self.file.workbook else []

    @property
    def sheets_read(self) -> Sequence[str]:
        if self.stages.read is not None:
            return self.stages.read.layout.sheets
        return [name for name in self.corrections.options.sheet if name in self.sheet_names] or [self.sheet.name]


def name_of(source: TableSource) -> str:
    return source.name if isinstance(source, Path) else "the pasted cells"


def read(
    source: TableSource, wanted: TableImport, corrections: Corrections, before: Reading | None, progress: Progress
) -> Reading:
    """Read a table as far as it can be read. What still holds of the reading `before` is not done again."""
    reading, messages, problem = Reading(source, corrections), list[str](), ""
    try:
        _read_rows(reading, wanted, before)
        progress(0.3)
        messages += _read_data(reading, wanted, lambda share: progress(0.3 + 0.6 * share))
    except InputError as error:
        # The place of a fault in an option is that option's name.
        is_option = error.place in ReadOptions.model_fields
        problem = f"{error.cause} (--{error.place})" if is_option else str(error)
    progress(0.9)
    messages = list(dict.fromkeys([*(reading.table.notes if reading.table is not None else ()), *messages]))
    faults = [place for message in (problem, *messages) for place in places_in(message)]
    if reading.file is not None:
        with suppress(InputError):
            name = _sheet_to_show(reading, problem)
            reading.sheet = sheet_of(reading.file, name, reading.stages, corrections.options, _expected(wanted), faults)
    reading.problem = problem and sentence(in_plain_words(problem, reading))
    reading.notes = [in_plain_words(message, reading) for message in messages]
    reading.questions = _questions([problem, *messages], reading)
    return reading


def _expected(wanted: TableImport) -> list[str]:
    return [heading for role in wanted.roles.values() for heading in role.headings]


def _read_rows(reading: Reading, wanted: TableImport, before: Reading | None) -> None:
    """Read, reshape and filter the table. Each stage is kept, so that it can be shown if the next one fails."""
    source, stages, options = reading.source, reading.stages, reading.corrections.options
    if before and before.file is not None:
        reading.file = before.file
    else:
        reading.file = TableFile(source) if isinstance(source, Path) else pasted_grid(source)
    # Units are applied last, since they may be for a column that only reshaping makes.
    plain = options.model_copy(update={"units": {}})
    known = before.stages.read if before else None
    if known is not None and known.options == plain:
        stages.read = known
    else:
        stages.read = read_table(reading.file, _expected(wanted), plain, missing=MISSING_OR_NAN)
    stages.shaped = shaped = wanted.shaped(stages.read)
    stages.shaped = with_units(shaped, {name: unit for name, unit in options.units.items() if shaped.find(name)})
    stages.filtered = rows_meeting_conditions(stages.shaped)


def _read_data(reading: Reading, wanted: TableImport, progress: Progress) -> Sequence[str]:
    """Settle the columns of the roles, and convert them. Return the notes on their values."""
    table, columns = reading.stages.filtered, reading.corrections.columns
    assert table is not None
    if columns is None or not all(name in table.cells for names in columns.values() for name in names):
        columns = wanted.guessed(table)
    reading.columns = columns
    wanted.check(table, columns)
    used = [name for role, names in columns.items() if not wanted.roles[role].text for name in names]
    # In a column with no figures at all, a mark such as C is a name.
    amounts = (name for name in used if any(map(is_figure, table.cells[name].texts.values())))
    reading.stages.kept = without_withheld_rows(table, amounts)
    reading.data, notes = wanted.converted(reading.stages.kept, columns, progress)
    reading.kinds = wanted.kinds(reading.stages.kept, columns, reading.data)
    return notes


def _sheet_to_show(reading: Reading, problem: str) -> str:
    """Choose the sheet that the user turned to, or else the one at fault, or else the first that is read."""
    table = reading.stages.read
    read = table.layout.sheets if table is not None else reading.corrections.options.sheet
    at_fault = [name for name in reading.sheet_names if re.search(rf"sheet {re.escape(name)}[,:]", problem)]
    names = [reading.corrections.sheet_in_view, *at_fault, *read, *reading.sheet_names]
    return next((name for name in names if name and name in reading.sheet_names), "")


def in_plain_words(message: str, reading: Reading) -> str:
    """Word a message for the window, with no path or flag, and with each column under its own heading."""
    text = without_flags(message)
    if reading.file is not None:
        sheet = f"(?:, sheet {re.escape(reading.sheet.name)}(?=[,:]))?"
        text = re.sub(rf"{re.escape(reading.file.name)}{sheet}[,:] ", "", text)
    else:
        # The source could not be opened, and the error's place says only what it is.
        text = text.partition(": ")[2] or text
    for name, column in reading.table.cells.items() if reading.table is not None else ():
        text = text.replace(f"column {name}: ", f"column {column.heading}: ")
    return capitalised(text) if text.startswith(("row ", "sheet ")) else text


def _questions(messages: Sequence[str], reading: Reading) -> dict[str, str]:
    """Find each option that is asked about, and the column that its example, or else its message, names."""
    questions, table = {}, reading.stages.shaped
    headings = [] if table is None else [column.heading for column in table.cells.values()]
    for message in messages:
        quoted = next((heading for heading in headings if repr(heading) in message), "")
        for flag, example in flags_in(message):
            questions[flag] = example.strip('"').partition("=")[0] or quoted
    if table is not None and not reading.stages.is_reshaped:
        with suppress(InputError):
            if find_across(table):
                questions["across"] = ""
    return questions
