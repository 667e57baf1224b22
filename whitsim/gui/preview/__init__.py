"""The one preview of a user's table, which shows how it was read and lets that be corrected.

Start with `TablePreview` in `widget`. Each import says what it needs with a `TableImport`, in `imports`. `reading` does
the work in the background, `sheet` picks the cells to show, `sheet_view` draws them, and `menus` has the corrections.
`columns` has what the Analysis and Estimate windows share.
"""

from whitsim.gui.preview.imports import ColumnRole, ColumnsOfRoles, TableImport, one_of_each
from whitsim.gui.preview.reading import Reading
from whitsim.gui.preview.widget import TABLE_FILES, TablePreview

__all__ = ["TABLE_FILES", "ColumnRole", "ColumnsOfRoles", "Reading", "TableImport", "TablePreview", "one_of_each"]
