"""Choosing the form of a report."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QRadioButton, QVBoxLayout, QWidget

from whitsim.gui.widgets import label
from whitsim.model.project import Project
from whitsim.presentation.wording import listed

_FORMS = {
    ".pdf": ("&PDF, to print or send", "PDF files (*.pdf)"),
    ".docx": ("&Word, to edit", "Word documents (*.docx)"),
    ".txt": ("Plain &text, without the plots and maps", "Text files (*.txt)"),
}


class ReportDialog(QDialog):
    chosen = Signal(str, str)
    """The ending, and the file dialog's filter for it."""

    def __init__(self, parent: QWidget, project: Project) -> None:
        super().__init__(parent)
        strategy, overlaid, count = project.current, project.beside_current, len(project.analyses)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Generate Report")
        self.setMinimumWidth(420)
        self.forms = {ending: QRadioButton(text) for ending, (text, _) in _FORMS.items()}
        self.forms[".pdf"].setChecked(True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.save = buttons.addButton("&Save…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._choose)
        buttons.rejected.connect(self.reject)
        others = (
            f"It is compared with {listed([each.name for each in overlaid], 6)}."
            if overlaid
            else "To compare other strategies in it, tick them in the list first."
        )
        if count:
            others += f" It also has {'the analysis' if count == 1 else f'the {count} analyses'} that you added."
        layout = QVBoxLayout(self)
        layout.addWidget(label(strategy.name, bold=True, wrap=True))
        layout.addWidget(label(f"The report covers the whole fishery. {others}", wrap=True))
        for widget in (*self.forms.values(), buttons):
            layout.addWidget(widget)

    def _choose(self) -> None:
        ending = next(ending for ending, form in self.forms.items() if form.isChecked())
        self.hide()
        self.chosen.emit(ending, _FORMS[ending][1])
        self.accept()
