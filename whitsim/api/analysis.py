"""Running a declared statistic or fit on Python's values, and the result that Python is given."""

from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from whitsim.analysis.core.methods import Method
from whitsim.fitting.core.methods import FitMethod
from whitsim.presentation.findings import Finding
from whitsim.presentation.tables import Table
from whitsim.presentation.wording import made_unique

if TYPE_CHECKING:
    import pandas as pd

ArrayLike = Iterable[Any]
"""A list, an array or a pandas series. Where several columns may be given, it may be a table or a mapping too."""


class Analysis:
    """The result of a statistic, a fit or a comparison: its figures and tables, what they mean, and what limits them.

    ``str(result)`` is the text that the command prints.

    Examples
    --------
    >>> result = whitsim.stats.describe([2, 4, 9])
    >>> result.figures["mean"]
    5.0
    """

    def __init__(self, finding: Finding) -> None:
        self._finding = finding

    @cached_property
    def figures(self) -> dict[str, Any]:
        """The results by name and at full precision, as `--json` prints them. One that does not exist is None."""
        return deepcopy(dict(self._finding.figures))

    @cached_property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """The tables by title, in order. A percent is held as a share, and `attrs["note"]` is a table's note."""
        titles = made_unique([table.title for table in self._finding.tables])
        return dict(zip(titles, map(_frame, self._finding.tables), strict=True))

    @property
    def meaning(self) -> str:
        """What the result says, in a sentence or two."""
        return self._finding.meaning

    @property
    def cautions(self) -> list[str]:
        """The rows left out, the assumptions that do not hold, and whatever else limits the result."""
        return list(self._finding.cautions)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the result to a file or a folder.

        Parameters
        ----------
        path : str or path
            The ending chooses a workbook (.xlsx), a report (.pdf, .docx, .txt) or a picture (.png, .svg). With no
            ending it is a folder of CSV files.

        Examples
        --------
        >>> whitsim.stats.describe([2, 4, 9]).save("described.txt")
        """
        from whitsim.files.export.findings import export_finding

        export_finding(self._finding, Path(path))

    def __str__(self) -> str:
        from whitsim.files.export.findings import finding_text

        return finding_text(self._finding)

    def __repr__(self) -> str:
        return f"<Analysis: {self._finding.title}. {self.meaning}>"


def run_analysis(
    method: Method, given: Mapping[str, Sequence[object]], /, *, matched: bool = True, **options: object
) -> Analysis:
    """Run a statistic on the values given for each role. If they are `matched`, series are lined up by their labels."""
    from whitsim.api.columns import columns_by_role

    return Analysis(method.run(columns_by_role(given, matched), options))


def run_fit(method: FitMethod, /, **given: Any) -> Analysis:
    """Run a fit on arguments that are named as its roles and options, with perhaps `progress` among them."""
    from whitsim.api.columns import columns_by_role

    columns = columns_by_role({role.name: [given.pop(role.name)] for role in method.roles}, matched=True)
    progress = given.pop("progress", None)
    return Analysis(method.run(columns, given, progress))


def _frame(table: Table) -> "pd.DataFrame":
    import pandas as pd

    # A user's name may repeat one of the table's own, and must not replace it.
    headings = made_unique([column.heading for column in table.columns])
    frame = pd.DataFrame({name: list(column.values) for name, column in zip(headings, table.columns, strict=True)})
    frame.attrs["note"] = table.note
    return frame
