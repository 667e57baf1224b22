"""A stock assessment on disk: the fitted fishery's folder with its diagnostics inside, or one workbook of results."""

from pathlib import Path
from typing import TYPE_CHECKING

from whitsim.errors import InputError
from whitsim.files.export import ending_of
from whitsim.files.export.findings import write_files
from whitsim.files.export.workbook.findings import save_findings
from whitsim.files.findings import finding_json
from whitsim.files.fishery.folder import write_folder
from whitsim.files.saving import replacing

if TYPE_CHECKING:
    from whitsim.fitting.assessment.report import AssessmentResult

DIAGNOSTICS = "diagnostics"


def check_folder(folder: Path) -> None:
    """Before the fit, which is too long to lose."""
    if ending_of(folder):
        raise InputError("an assessment is written as a folder; give a name with no ending", str(folder))
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError("it exists already; choose a new name, so that nothing is lost", str(folder))
    if not folder.resolve().parent.is_dir():
        raise InputError(f"there is no folder {folder.parent} to write it in", str(folder))


def write_assessment(assessed: "AssessmentResult", folder: Path) -> None:
    """A fit that has not converged leaves its diagnostics alone."""
    check_folder(folder)
    findings = assessed.in_full()
    with replacing(folder) as draft:
        if assessed.fit.converged:
            write_folder(assessed.fishery.inputs, draft)
        (inner := draft / DIAGNOSTICS).mkdir(parents=True)
        (inner / "fit.json").write_text(f"{finding_json(assessed.summary)}\n", encoding="utf-8")
        save_findings(list(findings.values()), inner / "assessment.xlsx")
        for name, finding in findings.items():
            (inner / name).mkdir()
            write_files(finding, inner / name)


def export_workbook(assessed: "AssessmentResult", path: Path) -> None:
    save_findings(list(assessed.in_full().values()), path)
