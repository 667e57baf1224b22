"""Any finding as text, as JSON or in a file. Only a PDF, a Word file or a picture loads Qt."""

import json
from pathlib import Path

from whitsim.errors import InputError
from whitsim.files.export import ending_of, save_report
from whitsim.files.export.findings import file_names, finding_text, refuse_strays, write_files
from whitsim.files.export.workbook.findings import save_findings
from whitsim.files.report.canvas import qt_ready
from whitsim.files.report.findings import finding_report
from whitsim.files.report.paper import DEFAULT_PAPER, Paper
from whitsim.files.saving import replacing
from whitsim.presentation.findings import Finding, to_json_types

__all__ = ["export_finding", "finding_json", "finding_text"]


def finding_json(finding: Finding) -> str:
    """The figures at full precision, with `meaning` and `warnings` unless they have their own."""
    figures = dict(finding.figures)
    figures.setdefault("meaning", finding.meaning)
    figures.setdefault("warnings", finding.cautions)
    return json.dumps(to_json_types(figures), indent=2, allow_nan=False)


def export_finding(finding: Finding, path: Path, paper: Paper = DEFAULT_PAPER) -> None:
    """The ending chooses the form; with none, a folder of CSV files. A picture holds all the plots."""
    ending = ending_of(path)
    if not ending:
        refuse_strays(path, [*path.glob("table_[0-9]*.csv"), *path.glob("plot_[0-9]*.csv")], file_names(finding))
        with replacing(path) as draft:
            draft.mkdir()
            write_files(finding, draft)
    elif ending == ".xlsx":
        save_findings([finding], path)
    elif ending == ".txt":
        with replacing(path) as draft:
            draft.write_bytes(f"{finding_text(finding)}\n".encode())
    elif ending in (".pdf", ".docx"):
        save_report(finding_report(finding), path, paper)
    elif ending in (".png", ".svg"):
        if not finding.plots:
            raise InputError("this result has no plot to save as a picture; choose another ending", str(path))
        with qt_ready(), replacing(path) as draft:
            from whitsim.drawing.chart.picture import PlotPicture

            caption = "\n".join([finding.meaning, *finding.cautions])
            draft.write_bytes(PlotPicture(finding.plots, caption).content(ending))
    else:
        choices = "end the name in .xlsx, .pdf, .docx, .txt, .png or .svg, or give no ending for a folder of CSV files"
        raise InputError(f"this cannot be saved as {ending}; {choices}", str(path))
