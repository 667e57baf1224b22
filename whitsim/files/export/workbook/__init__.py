"""The results workbook."""

from collections.abc import Sequence
from pathlib import Path

from whitsim.files.export.workbook.changes import write_changes
from whitsim.files.export.workbook.charts import write_charts
from whitsim.files.export.workbook.data import write_bands, write_data, write_quotas, write_removals
from whitsim.files.export.workbook.findings import write_findings
from whitsim.files.export.workbook.pages import write_assumptions, write_strategy, write_summary
from whitsim.files.export.workbook.saving import saving_workbook
from whitsim.model.fishery import Fishery
from whitsim.model.runs import AnyRun
from whitsim.presentation.findings import Finding


def write_workbook(
    outcome: AnyRun, path: Path, project_notes: str, before_edits: Fishery | None, findings: Sequence[Finding]
) -> None:
    with saving_workbook(path, f"{outcome.fishery.name}: {outcome.strategy.name}") as (book, styles):
        write_summary(book, styles, outcome, project_notes, before_edits)
        pages = write_changes, write_charts, write_strategy, write_assumptions
        for write in (*pages, write_quotas, write_removals, write_data, write_bands):
            write(book, styles, outcome)
        # Last, so that no title takes a standard sheet's name.
        write_findings(book, styles, findings)
