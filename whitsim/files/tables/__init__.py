"""The one reader of users' tables. Start at `read_table` in `reading`.

A file is decoded and split into a `grid` of cells. Its `header` is found, and rows that are `non_data` are left out.
The `table` then reads each column as `numbers`, `dates` or text, when it is asked. A wide table needs `reshaping`.
Whatever is left out, converted or guessed is put in the table's notes, and `options` let a user correct it.
"""

from whitsim.files.tables.block import read_block, read_typed, write_number
from whitsim.files.tables.cells import normalise
from whitsim.files.tables.grid import Grid, read_bytes, read_text
from whitsim.files.tables.options import DEFAULT_OPTIONS, ReadOptions
from whitsim.files.tables.reading import Source, TableFile, read_grid, read_table
from whitsim.files.tables.table import InputTable
from whitsim.files.tables.workbook import WORKBOOK_ENDINGS, read_sheets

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
