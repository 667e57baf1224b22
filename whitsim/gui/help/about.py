"""About the program, and about the fishery's assumptions and sources."""

from collections.abc import Iterable
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QTextBrowser, QVBoxLayout, QWidget

from whitsim.evaluation.assumptions import NO_PROVENANCE, model_assumptions, settings_in_words, sources_in_words
from whitsim.evaluation.summary.diagnostics import fishery_cautions
from whitsim.gui.dialogs import message_box
from whitsim.model.fishery import Fishery
from whitsim.version import __version__


def show_about(parent: QWidget) -> None:
    text = (
        f"WhitSim {__version__}\n\nTests quotas, effort cuts, closures and size limits on a spatial fishery. "
        "It rebuilds the King George whiting model that Fowler and McGarvey published for South Australia in 2000."
        "\n\nFree software under the MIT licence. The coastline is from GSHHG, by Wessel and Smith, under the "
        "GNU Lesser General Public License."
    )
    message_box(parent, QMessageBox.Icon.NoIcon, text).open()


class AssumptionsDialog(QDialog):
    def __init__(self, parent: QWidget, fishery: Fishery) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Assumptions and Sources")
        self.text = QTextBrowser()
        self.text.document().setDocumentMargin(12)
        self.text.setHtml(_assumptions(fishery))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.text)
        layout.addWidget(buttons)
        self.resize(900, 620)


def _assumptions(fishery: Fishery) -> str:
    sources = sources_in_words(fishery)
    points = "".join(f"<li>{escape(point)}</li>" for point in (*model_assumptions(fishery), *fishery_cautions(fishery)))
    return (
        f"<h2>{escape(fishery.name)}</h2><p><i>{escape(fishery.settings.notice)}</i></p>"
        f"<h3>The model</h3><ul>{points}</ul><h3>Where the inputs came from</h3>"
        f"{'' if fishery.inputs.provenance else NO_PROVENANCE}"
        f"{_table(sources, ('Input', 'Status', 'Source')) if sources else ''}"
        f"<h3>Settings</h3>{_table(settings_in_words(fishery))}"
    )


def _table(rows: Iterable[Iterable[str]], header: Iterable[str] = ()) -> str:
    head = "".join(f'<th align="left">{cell}</th>' for cell in header)
    body = "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in rows)
    style = 'border="1" cellpadding="4" width="100%" style="border-collapse:collapse; border-color:#999999"'
    return f"<table {style}>{f'<tr>{head}</tr>' if head else ''}{body}</table>"
