"""What any analysis gives: a sentence, tables and plots, as plain data that the window, commands and files all show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from whitsim.presentation.plots import HeatMap, Plot
from whitsim.presentation.tables import Table


@dataclass(frozen=True)
class Finding:
    title: str
    meaning: str
    """One or two plain sentences on what the result says."""
    tables: Sequence[Table]
    plots: Sequence[Plot | HeatMap]
    cautions: Sequence[str] = ()
    """Rows left out, assumptions that do not hold, and whatever else limits the result."""
    figures: Mapping[str, Any] = field(default_factory=dict)
    """The result by name and at full precision, fit for JSON: numbers, text, None, and lists and maps of them."""
