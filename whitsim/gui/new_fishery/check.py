"""The last step, which makes the histories and shows them beside what they rest on."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMessageBox, QPushButton, QStackedWidget, QWidget

from whitsim.errors import InputError
from whitsim.files.maps.zones import ZoneBoundaries
from whitsim.fitting.history.data import HistoryOptions
from whitsim.fitting.setup.fit import FisheryDraft
from whitsim.fitting.setup.report import BasisRow, NewFishery, basis_of, range_in_words, set_up
from whitsim.gui.controls.progress import ProgressStrip
from whitsim.gui.dialogs import message_box
from whitsim.gui.layouts import Space, Stretch, hbox, holding, vbox
from whitsim.gui.new_fishery.plots import HistoryPlot
from whitsim.gui.new_fishery.steps import Step, plain_scrolling
from whitsim.gui.new_fishery.style import badge, panel, push_button, text
from whitsim.gui.runner import LatestJob, Runner
from whitsim.gui.widgets import label, say
from whitsim.model.provenance import DOUBTFUL
from whitsim.presentation.formatting import format_number, format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.wording import counted, sentence, without_flags


class CheckStep(Step):
    title = "Check"
    change_asked = Signal(str)
    """The name of an answer that the user wants to change, or "catches"."""

    def __init__(self, runner: Runner) -> None:
        super().__init__("", "")
        self.result: NewFishery | None = None
        self.options = HistoryOptions()
        self.change_buttons: dict[str, QPushButton] = {}
        self._asked: tuple[FisheryDraft, ZoneBoundaries | None] | None = None
        self._job = LatestJob(self, runner)
        self.progress, self.status = ProgressStrip(self._job, "Make the histories"), label(wrap=True)
        self.history, self.catches = HistoryPlot(), HistoryPlot()
        self.caution, self.more_cautions = text(look="assumed"), push_button("", "link")
        self._count, self._rows, self._pages = text(wrap=False), vbox(spacing=0), QStackedWidget()
        self._lay_out()
        self.progress.run.clicked.connect(self._start)
        self.more_cautions.clicked.connect(self._show_cautions)
        self._job.interrupted.connect(self._take_cancel)

    def _lay_out(self) -> None:
        self.status.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.progress.setFixedWidth(320)
        self.progress.shows_time_left = True
        for button in (self.progress.run, self.progress.cancel):
            button.setAutoDefault(False)
        waiting = vbox(Stretch(1), self.status, hbox(Stretch(1), self.progress, Stretch(1)), Stretch(1), spacing=12)
        self._caution_box = panel(
            "caution", hbox((self.caution, 1), self.more_cautions, margins=(12, 7, 12, 7), spacing=16)
        )
        plots = vbox(
            label("The histories that land your catches", bold=True, scale=1.08),
            text(
                "Stock level, as a share of unfished (depletion). The bands hold half, and 9 in 10, of the histories."
            ),
            (self.history, 5),
            label("Your yearly catches (tonnes)", bold=True),
            (self.catches, 2),
            self._caution_box,
            spacing=4,
        )
        self.catches.setMinimumHeight(80)
        for layout in (waiting, plots):
            self._pages.addWidget(holding(layout))
        top = hbox((label("What this rests on", bold=True, scale=1.08), 1), self._count)
        self.add_index = push_button("Add catch rates (CPUE) or a survey, as a column", "link")
        self.add_index.clicked.connect(lambda: self.change_asked.emit("catches"))
        lead = label("To learn the stock’s level", bold=True)
        self._tip = panel("tip", vbox(lead, self.add_index, margins=(12, 8, 12, 8), spacing=0))
        rows = plain_scrolling(vbox(self._rows, Stretch(1)))
        self.add_cards(vbox(self._pages), vbox(top, Space(4), (rows, 1), self._tip, spacing=4), 30)

    def check(self, draft: FisheryDraft, boundaries: ZoneBoundaries | None) -> None:
        """Make the histories, unless those that are shown are of the same catches and answers."""
        if self.result and self._asked:
            before, outlines = self._asked
            if before.catches is draft.catches and before.answers == draft.answers and outlines is boundaries:
                return
        self._asked = draft, boundaries
        self._show_basis(basis_of(draft))
        self._start()

    def stop(self) -> None:
        self._job.cancel()

    def _start(self) -> None:
        assert self._asked is not None
        draft, boundaries = self._asked
        self._wait("Finding the histories that land your catches…", "Each is a stock that could have given them.", "")
        self.progress.offer_run(False)
        work = partial(set_up, draft, self.options, boundaries.added_to if boundaries else None)
        self._job.start("Making the histories", work, self._take, long=True, on_error=self._refuse)

    def _wait(self, headline: str, guidance: str, fault: str) -> None:
        self.result = None
        self.headline.setText(headline)
        self.guidance.setText(guidance)
        say(self.status, fault)
        self._pages.setCurrentIndex(0)
        self._tip.hide()
        self.changed.emit()

    def _take_cancel(self) -> None:
        self._wait("The histories were not finished.", "Make them again, or go back and change an answer.", "")
        self.progress.offer_run(True)

    def _refuse(self, error: InputError) -> None:
        guidance = "Check the catches and your answers, which are listed at the right."
        self._wait("No history fits these catches and answers.", guidance, sentence(without_flags(error.cause)))

    def _take(self, result: NewFishery) -> None:
        self.result, finding = result, result.finding
        self.headline.setText(_headline(result))
        self.guidance.setText(f"{_guidance(result)} Does this look like the fishery that you know?")
        cautions = finding.cautions
        self._caution_box.setVisible(bool(cautions))
        self.caution.setText(without_flags(cautions[0]) if cautions else "")
        self.more_cautions.setText(f"{counted(len(cautions) - 1, 'more note')}…")
        self.more_cautions.setVisible(len(cautions) > 1)
        self._tip.setVisible(not result.fishery.inputs.index)
        self._pages.setCurrentIndex(1)
        self._draw(result)
        self.changed.emit()

    def _draw(self, result: NewFishery) -> None:
        figures, settings, draft = result.finding.figures, result.fishery.settings, result.draft
        years = np.array([each["year"] for each in figures["by_year"]], dtype=float)
        at = {key: np.array([each["depletion"][key] for each in figures["by_year"]]) for key in figures["depletion"]}
        marks = [
            Marks("band", "90% of histories", years, at["q05"], at["q95"]),
            Marks("band", "50% of histories", years, at["q25"], at["q75"]),
            Marks("line", "Median", years, at["median"]),
        ]
        levels = {"Target": settings.target_eggs, "Limit": settings.limit_eggs}
        guides = [Guide("y", level, f"{name} {format_percent(level)}") for name, level in levels.items()]
        when, share = Axis("Fishing year", "year"), Axis("Share of unfished", "percent", from_zero=True)
        plot, last = (
            Plot("Stock level, or depletion", when, share, marks, guides),
            draft.calendar.year_in_words(figures["year"]),
        )
        if figures["rests_on"] == "belief":
            whose = "Assumed" if "depletion" in draft.assumed else "Your belief"
            self.history.show_history(plot, (whose, range_in_words(draft["depletion"])), draft["depletion"])
        else:
            middle = round(figures["depletion"]["median"], 2)
            self.history.show_history(plot, (f"{format_percent(middle)} in {last}", _likely_range(result)))
        self.history.caption = result.finding.meaning
        bars = [Marks("bars", "Catch", years, draft.yearly_catch_t)]
        catches = replace(plot, title="Yearly catches", y=Axis("Tonnes", from_zero=True), marks=bars, guides=())
        self.catches.show_history(catches, (f"{format_number(draft.yearly_catch_t[-1])} t",))
        self.history.line_up_with(self.catches)

    def _show_cautions(self) -> None:
        if self.result:
            notes = "\n\n".join(map(without_flags, self.result.finding.cautions))
            message_box(self, QMessageBox.Icon.Information, notes).open()

    def _show_basis(self, rows: Sequence[BasisRow]) -> None:
        while item := self._rows.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        self._count.setText(f"{sum(row.is_assumed for row in rows)} of {len(rows)} assumed")
        for row in rows:
            self._rows.addWidget(self._basis_row(row))

    def _basis_row(self, row: BasisRow) -> QWidget:
        change = self.change_buttons[row.answer] = push_button("Change", "link")
        change.setAccessibleName(f"Change: {row.label}")
        change.clicked.connect(lambda: self.change_asked.emit(row.answer))
        whose = badge() if row.is_assumed else text("Yours", scale=0.9, wrap=False)
        whose.setToolTip(row.source)
        words = vbox(text(row.label, scale=0.92, wrap=False), label(row.value, wrap=True), spacing=0)
        return panel("row", hbox((words, 1), whose, change, margins=(0, 7, 0, 7), spacing=10))


def _guidance(result: NewFishery) -> str:
    figures = result.finding.figures
    if figures["rests_on"] == "index" and DOUBTFUL not in result.fishery.settings.notice:
        return f"It is {_likely_range(result)} in 9 of 10 histories, if the index follows the stock."
    if result.fishery.inputs.index or "depletion" in result.draft.assumed:
        return result.finding.meaning
    return "Catches alone cannot show that level, so it is your belief and not a finding."


def _likely_range(result: NewFishery) -> str:
    depletion = result.finding.figures["depletion"]
    return range_in_words((round(depletion["q05"], 2), round(depletion["q95"], 2)))


def _headline(result: NewFishery) -> str:
    """Say what the status is only if it has been found, and not if it repeats what the user believes."""
    figures, draft = result.finding.figures, result.draft
    if DOUBTFUL in result.fishery.settings.notice:
        return "The fit to your index is doubtful, so do not rely on this level."
    if figures["rests_on"] == "index":
        level = format_percent(round(figures["depletion"]["median"], 2))
        return f"Your catches and index fit a stock now at about {level} of unfished."
    if "depletion" in draft.assumed:
        return "These data cannot show how much of the stock is left."
    return f"If {range_in_words(draft['depletion'])} of the stock is left, as you believe, this is its history."
