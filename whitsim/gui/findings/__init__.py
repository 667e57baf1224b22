"""Shows any finding: its sentence, cautions, tables and plots. Start at `view`, which lays out the rest."""

from whitsim.gui.findings.plot_view import PlotView
from whitsim.gui.findings.table_view import TableView
from whitsim.gui.findings.view import FindingView

__all__ = ["FindingView", "PlotView", "TableView"]
