"""The one reader of users' tables. Start at `read_table` in `sources`.

A file is decoded and split into a `grid` of cells. Its `header` is found, and rows that are `non_data` are left out.
The `table` then reads each column as `numbers`, `dates` or text, when it is asked. A wide table needs `reshaping`.
Whatever is left out, converted or guessed is put in the table's notes, and `options` let a user correct it.
"""

from whitsim.reading.block import read_block, read_typed, write_number
from whitsim.reading.cells import normalise
from whitsim.reading.grid import Grid, read_bytes, read_text
from whitsim.reading.options import DEFAULT_OPTIONS, ReadOptions
from whitsim.reading.sources import Source, TableFile, read_grid, read_table
from whitsim.reading.table import InputTable
from whitsim.reading.workbook import WORKBOOK_ENDINGS, read_sheets

__all__ = [
    "DEFAULT_OPTIONS",
    "WORKBOOK_ENDINGS",
    "Grid",
    "InputTable",
    "ReadOptions",
    "Source",
    "TableFile",
    "normalise",
    "read_block",
    "read_bytes",
    "read_grid",
    "read_sheets",
    "read_table",
    "read_text",
    "read_typed",
    "write_number",
]
