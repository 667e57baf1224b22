"""A project's results: its strategies run as it asks, with its scorecard and its analyses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from whitsim.files.report.paper import DEFAULT_PAPER, Paper
from whitsim.model.project import Project
from whitsim.model.runs import AnyRun, run_in, single
from whitsim.presentation.findings import Finding
from whitsim.progress import Progress

if TYPE_CHECKING:
    from whitsim.files.report.blocks import Report


@dataclass(frozen=True)
class ProjectResults:
    """The writers are imported when first used, to keep the start quick."""

    project: Project
    run: AnyRun
    """Of the strategy that is shown."""
    progress: Progress | None = None

    @classmethod
    def of(cls, project: Project, progress: Progress | None = None) -> "ProjectResults":
        return cls(project, run_in(project, project.current, progress), progress)

    def export(self, path: Path, paper: Paper = DEFAULT_PAPER) -> None:
        from whitsim.files.export.results import export
        from whitsim.files.report.saving import ending_of

        project, ending = self.project, ending_of(path)
        overlaid = self._overlaid() if ending in (".pdf", ".docx", ".txt") else []
        export(
            self.run,
            path,
            overlaid=overlaid,
            notes=project.notes,
            before_edits=project.before_edits,
            paper=paper,
            findings=self._findings(overlaid, in_full=ending in ("", ".xlsx"))
            if ending in ("", ".xlsx", ".pdf", ".docx", ".txt")
            else (),
            indicators=project.indicators,
        )

    def report(self) -> "Report":
        from whitsim.files.report.content import build_report

        overlaid = self._overlaid()
        return build_report(self.run, overlaid, self.project.notes, self.project.before_edits, self._findings(overlaid))

    def summary(self) -> str:
        from whitsim.files.report.content import summary_text

        return summary_text(self.run, self.project.before_edits)

    def _overlaid(self) -> list[AnyRun]:
        return [run_in(self.project, each, self.progress) for each in self.project.beside_current]

    def _findings(self, overlaid: Sequence[AnyRun], in_full: bool = False) -> list[Finding]:
        from whitsim.analysis.project.report import reported_findings
        from whitsim.evaluation.comparison.report import futures_findings

        analyses = reported_findings(self.project, [single(run) for run in (self.run, *overlaid)], self.progress)
        # A report is for passing on, so it scores only the strategies that are shown or ticked.
        shown = self.project.current, *self.project.beside_current
        scored = [each for each in self.project.strategies if in_full or each in shown]
        project = replace(self.project, strategies=scored, chosen=None)
        return [*futures_findings(project, self.progress, in_full), *analyses]
