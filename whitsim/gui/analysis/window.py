"""The window of any analysis in the catalogue."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QMenu, QPushButton

from whitsim.analysis.catalogue import ANALYSES
from whitsim.analysis.project.reported import finding_of
from whitsim.gui.analysis.adding import Adding
from whitsim.gui.analysis.offers import MONTHLY, Kept, Offer, Standard, first_offers, offers_among, offers_for, picks_of
from whitsim.gui.analysis.option_input import OptionInputs
from whitsim.gui.analysis.pane import RecipePane
from whitsim.gui.analysis.role_input import RoleInput
from whitsim.gui.context import AppContext
from whitsim.gui.controls.cell_tree import cells_in_words
from whitsim.gui.controls.choices import refill
from whitsim.gui.widgets import label
from whitsim.model.selections import OwnColumn, Recipe
from whitsim.model.variables import CATCH
from whitsim.presentation.wording import listed


class AnalysisWindow(RecipePane):
    def __init__(self, context: AppContext, name: str, first: dict[str, list[Offer]] | None = None) -> None:
        """`first` is what each role starts with, in place of the usual."""
        self.analysis = ANALYSES[name]
        super().__init__(context, self.analysis.title)
        first = first or first_offers(self.document.project, self.analysis)
        self.roles = {role.name: RoleInput(role, first.get(role.name, ())) for role in self.analysis.roles}
        self.options = OptionInputs([each for each in self.analysis.options if each.kind != "numbers"])
        self.step, self.subject = QComboBox(), label(wrap=True)
        self._names = [each.name for each in self.document.project.selections]
        refill(self.step, {"year": "Yearly", "month": "Monthly"})
        self.step.setCurrentIndex(int(name in MONTHLY))
        self.step.setAccessibleName("Time step")
        self.adding, self.add_data = Adding(self, context), QPushButton("Add data")
        menu = QMenu(self.add_data)
        menu.addActions([self.adding.series, self.adding.from_file, self.adding.paste])
        self.add_data.setMenu(menu)
        data = QHBoxLayout()
        data.addWidget(self.step, 1)
        data.addWidget(self.add_data, 1)
        self.form.addWidget(label(self.analysis.purpose, wrap=True))
        for each in self.roles.values():
            self.form.addWidget(each)
            each.changed.connect(self._take_choice)
        self.form.addLayout(data)
        self.form.addWidget(self.subject)
        self.form.addWidget(self.options)
        self.form.addStretch()
        self.step.currentIndexChanged.connect(self.refresh)
        self.options.changed.connect(self.refresh)
        self.adding.added.connect(self._take_added)
        self.refresh()

    def refresh(self) -> None:
        document, project = self.document, self.document.project
        self._follow_renaming()
        for each in self.roles.values():
            each.offer(offers_for(project, self.analysis, each.role))
        chosen = {name: each.chosen for name, each in self.roles.items()}
        standard = [offer for offers in chosen.values() for offer in offers if isinstance(offer, Standard)]
        self.step.setEnabled(bool(standard))
        self.subject.setVisible(bool(standard))
        self.subject.setText(self._subject_of(standard))
        picks = picks_of(project, document.ticked, self.step.currentData(), chosen)
        self.analyse(Recipe(analysis=self.analysis.name, data=tuple(picks), options=self.options.values()))

    def analyse(self, recipe: Recipe) -> None:
        own = {each.name: each for each in self.document.project.selections if isinstance(each, OwnColumn)}
        columns = [own.get(pick.selection or "") for pick in recipe.data if not pick.derived]
        if self.shows_already([recipe, *columns] if all(columns) else None):
            return
        empty = [f"“{each.role.label}”" for each in self.roles.values() if each.role.least and not each.chosen]
        if not empty:
            self.work_out(partial(finding_of, recipe=recipe), partial(self.show_result, recipe), recipe)
        elif own or self.analysis.name != "trends":
            self.show_prompt(f"Choose {listed(empty)} on the left.")
        else:
            self.show_prompt("Choose Add data to read your logbook from a file or the clipboard.")

    def _subject_of(self, standard: list[Standard]) -> str:
        document = self.document
        every = any("strategy" in each.chosen for each in self.roles.values())
        place = cells_in_words(document.fishery.cells, document.cells) * any(not each.region for each in standard)
        return ". ".join(filter(None, ["Each strategy" if every else f"Shown: {document.current.name}", place])) + "."

    def _follow_renaming(self) -> None:
        before, self._names = self._names, [each.name for each in self.document.project.selections]
        if len(before) == len(self._names):
            renamed: dict[Offer, Offer] = {
                Kept(old): Kept(new) for old, new in zip(before, self._names, strict=True) if old not in self._names
            }
            for each in self.roles.values():
                each.chosen = [renamed.get(offer, offer) for offer in each.chosen]

    def _take_choice(self) -> None:
        if self.sender() is self.roles.get("by") and self.roles["by"].chosen[-1:] == ["month"]:
            self.step.setCurrentIndex(self.step.findData("month"))
        self.refresh()

    def _take_added(self, names: list[str]) -> None:
        """New data is put to use at once: a series beside the others if there is room, a table in place of them."""
        added = [each for each in self.document.project.selections if each.name in names]
        if isinstance(added[0], OwnColumn):
            for name, offers in offers_among(added, self.analysis).items():
                self.roles[name].choose(offers)
        else:
            first = next(iter(self.roles.values()))
            has_room = len(first.chosen) < first.role.most
            first.choose([*(first.chosen if has_room else first.chosen[:-1]), Kept(names[0])])
        self.refresh()


class TrendTest(AnalysisWindow):
    """A regression on time, which starts on the newest indicator if there is one."""

    def __init__(self, context: AppContext) -> None:
        newest: list[Offer] = [Standard(each.name) for each in context.document.project.indicators[-1:]]
        super().__init__(context, "regress", {"y": newest or [Standard(CATCH.name)], "x": ["time"]})
        self.setWindowTitle("Test for a Trend")
