"""Data selection: the series and columns that the project keeps for analysis."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QListWidgetItem, QPushButton, QVBoxLayout, QWidget

from whitsim.analysis.project.preview import preview
from whitsim.gui import dialogs
from whitsim.gui.analysis.adding import Adding
from whitsim.gui.analysis.listing import Listing
from whitsim.gui.analysis.pane import LivePane
from whitsim.gui.analysis.series_form import SeriesForm
from whitsim.gui.context import AppContext
from whitsim.gui.widgets import action, button, label
from whitsim.model.selections import Selection, Simulated, free_selection_name


class DataSelection(LivePane):
    """The preview is of the selection that was clicked, until the form is changed; then it is of the form."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Data Selection", form_width=300)
        self.list, self.series, self.adding = (
            Listing("Selections", True),
            SeriesForm(self.document),
            Adding(self, context),
        )
        self.add, self.replace = QPushButton("Add to list"), QPushButton("Update selected")
        self.rename = button(action(self, "Rename", lambda: self.list.editItem(self.list.currentItem())))
        self.remove = button(action(self, "Remove", self._remove))
        self.from_file, self.paste = button(self.adding.from_file), button(self.adding.paste)
        self._drafting = True
        self._in_form: Selection | None = None
        self._lay_out()
        self.series.changed.connect(self._take_draft)
        self.list.currentRowChanged.connect(self._take_row)
        self.list.itemClicked.connect(self._take_row)
        self.list.itemChanged.connect(self._take_name)
        self.add.clicked.connect(lambda: self.adding.keep([self.series.series()]))
        self.replace.clicked.connect(self._replace)
        self.adding.added.connect(self._take_added)
        self.refresh()

    def _lay_out(self) -> None:
        kept, buttons, foot = QWidget(), QGridLayout(), QHBoxLayout()
        kept.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 24))
        for index, each in enumerate((self.from_file, self.paste, self.rename, self.remove)):
            buttons.addWidget(each, *divmod(index, 2))
        column = QVBoxLayout(kept)
        column.setContentsMargins(0, 0, 4, 0)
        column.addWidget(label("Your selections", bold=True))
        column.addWidget(self.list, 1)
        column.addLayout(buttons)
        self.row.insertWidget(0, kept)
        foot.addWidget(self.add)
        foot.addWidget(self.replace)
        self.form.addWidget(label("A simulated series", bold=True))
        self.form.addWidget(self.series, 1)
        self.form.addLayout(foot)

    @property
    def _current(self) -> Selection | None:
        selections, row = self.document.project.selections, self.list.currentRow()
        return selections[row] if 0 <= row < len(selections) else None

    def refresh(self) -> None:
        self.list.show_texts([each.name for each in self.document.project.selections], self.list.currentRow())
        self.series.take_project()
        current = self._current
        if isinstance(current, Simulated) and not self._drafting and current != self._in_form:
            self._in_form = current
            self.series.show_series(current)
        self.replace.setEnabled(isinstance(current, Simulated) and current != self.series.series())
        for each in (self.rename, self.remove):
            each.setEnabled(current is not None)
        shown = self.series.series() if self._drafting or current is None else current
        if not self.shows_already(None if isinstance(shown, Simulated) else [shown]):
            self.work_out(partial(preview, selection=shown), self.view.show_finding, None)

    def _take_draft(self) -> None:
        self._drafting, self._in_form = True, None
        self.refresh()

    def _take_row(self) -> None:
        self._drafting = False
        self.refresh()

    def _take_added(self, names: list[str]) -> None:
        every = [each.name for each in self.document.project.selections]
        self.list.show_texts(every, every.index(names[0]))
        self._take_row()

    def _take_name(self, item: QListWidgetItem) -> None:
        if (current := self._current) and (name := " ".join(item.text().split())):
            self._put("Rename Selection", current.model_copy(update={"name": name}))
        self.refresh()

    def _replace(self) -> None:
        others = [each for each in self.document.project.selections if each is not self._current]
        series = self.series.series()
        self._put("Edit Selection", series.model_copy(update={"name": free_selection_name(series.name, others)}))
        self._take_row()

    def _put(self, label: str, selection: Selection) -> None:
        """In place of the current one. The reported analyses that used that one use this."""
        project, row = self.document.project, self.list.currentRow()
        selections = [*project.selections[:row], selection, *project.selections[row + 1 :]]

        def put() -> None:
            analyses = project.following("selection", project.selections[row].name, selection.name).analyses
            self.document.change(label, selections=selections, analyses=analyses)

        dialogs.attempt(self, put)

    def _remove(self) -> None:
        project, current = self.document.project, self._current
        if current is None:
            return
        kept = [each for each in project.analyses if all(pick.selection != current.name for pick in each.data)]
        count = len(project.analyses) - len(kept)
        question = f"The report uses {current.name}. Remove it, with the analyses that use it ({count})?"
        if not count or dialogs.confirm(self, question):
            selections = [each for each in project.selections if each is not current]
            self.document.change("Remove Selection", selections=selections, analyses=kept)
            self.refresh()
