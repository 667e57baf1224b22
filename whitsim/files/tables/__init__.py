"""The one reader of users' tables: a file is decoded, split into a `Grid`, then read as a `Table`."""

from whitsim.files.tables.block import read_block, read_typed, write_number
from whitsim.files.tables.cells import normalise
from whitsim.files.tables.grid import Grid, read_bytes, read_text
from whitsim.files.tables.table import InputTable
from whitsim.files.tables.workbook import WORKBOOK_ENDINGS, read_grid, read_sheets

__all__ = [
    "WORKBOOK_ENDINGS",
    "Grid",
    "InputTable",
    "normalise",
    "read_block",
    "read_bytes",
    "read_grid",
    "read_sheets",
    "read_text",
    "read_typed",
    "write_number",
]
