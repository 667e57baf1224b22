"""The result of any analysis, as Python gives it."""

from copy import deepcopy
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from whitsim.presentation.findings import Finding
from whitsim.presentation.tables import Table
from whitsim.presentation.wording import made_unique

if TYPE_CHECKING:
    import pandas as pd


class Analysis:
    """Its figures, its tables, what they mean, and what limits them."""

    def __init__(self, finding: Finding) -> None:
        self._finding = finding

    @cached_property
    def figures(self) -> dict[str, Any]:
        """By name and at full precision, as `--json` prints them. None is a figure that does not exist."""
        return deepcopy(dict(self._finding.figures))

    @cached_property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """By title, in the order shown. A percent is held as a share, and `attrs["note"]` is the table's note."""
        titles = made_unique([table.title for table in self._finding.tables])
        return dict(zip(titles, map(_frame, self._finding.tables), strict=True))

    @property
    def meaning(self) -> str:
        """What the result says, in a sentence or two."""
        return self._finding.meaning

    @property
    def cautions(self) -> list[str]:
        """Rows left out, assumptions that do not hold, and whatever else limits the result."""
        return list(self._finding.cautions)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a workbook (.xlsx), a report (.pdf, .docx, .txt), a picture (.png, .svg) or a folder of CSV files."""
        from whitsim.files.export.findings import export_finding

        export_finding(self._finding, Path(path))

    def __str__(self) -> str:
        from whitsim.files.export.findings import finding_text

        return finding_text(self._finding)

    def __repr__(self) -> str:
        return f"<Analysis: {self._finding.title}. {self.meaning}>"


def _frame(table: Table) -> "pd.DataFrame":
    import pandas as pd

    # A user's name may repeat one of the table's own, and must not replace it.
    headings = made_unique([column.heading for column in table.columns])
    frame = pd.DataFrame({name: list(column.values) for name, column in zip(headings, table.columns, strict=True)})
    frame.attrs["note"] = table.note
    return frame
