"""The spreadsheet-like table of numbers that the whole window uses."""

from whitsim.gui.grid.number_grid import MIXED, NumberGrid

__all__ = ["MIXED", "NumberGrid"]
