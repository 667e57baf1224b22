"""The editor of what the futures assume, with a plot of the stock-recruitment curves."""

import numpy as np
from PySide6.QtWidgets import QCheckBox

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.gui.controls.choices import Choice
from whitsim.gui.controls.futures_switch import FuturesSwitch, set_horizon
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.controls.inputs import AmountInput
from whitsim.gui.dialogs import attempt
from whitsim.gui.findings import PlotView
from whitsim.gui.layouts import side_by_side
from whitsim.gui.parameters.editor import Editor, EditorPage
from whitsim.model.building import build_fishery
from whitsim.model.editing.rows import with_settings
from whitsim.model.fishery import Fishery
from whitsim.model.futures.recruitment import COHORTS_AVERAGED, curve_of, past_of
from whitsim.model.inputs import Settings
from whitsim.model.provenance import origins
from whitsim.model.variables import EGGS, RECRUITMENT, spawning_words
from whitsim.presentation.formatting import format_number
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.wording import sentence

_NUMBERS = {
    "steepness": "Steepness",
    "recruitment_sd": "Recruitment: log spread",
    "recruitment_autocorrelation": "Correlation between years",
    "regional_correlation": "Correlation between regions",
    "steepness_sd": "Steepness: spread",
    "natural_mortality_sd": "Natural mortality: log spread",
    "effort_sd": "Yearly effort: log spread",
    "survey_sd": "Survey error: log spread",
    "target_eggs": "Target (share of unfished)",
    "limit_eggs": "Limit (share of unfished)",
}

_FEEDBACK, _BASIS = "Listed recruits follow {eggs} in the recorded years too", "Target and limit"

_AT_MSY = "{Eggs} at MSY, and half of that"

_MOST_SEED = 2**53


class FuturesPage(EditorPage):
    title = "Futures"
    inputs = (*_NUMBERS, "recruitment_feedback", "status_basis", "draw_estimates")

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        regions = self.fishery.cells.regions.names
        self.switch, self.seed = FuturesSwitch(self.document), AmountInput("Seed", self._set_seed)
        self.feedback, self.draws = QCheckBox(), QCheckBox("Draw the estimates from the assessment’s covariance")
        self.basis = Choice([("As typed below", "unfished"), (spawning_words(self.fishery).fill(_AT_MSY), "msy")])
        every = [("All regions", list(range(len(regions))))] * (len(regions) > 1)
        self.regions = Choice([*every, *((name, [index]) for index, name in enumerate(regions))])
        self.grid, self.plot = NumberGrid(self._apply, snug=True), PlotView()
        self.add_row(self.switch, "Seed", self.seed.edit, self.seed.button, "Draw the curve of", self.regions)
        self.column.insertWidget(1, self.seed.message)
        self.add_row(_BASIS, self.basis, self.feedback)
        self.column.insertWidget(3, self.draws)
        self.body.addWidget(side_by_side(self.grid, self.plot, 40))
        self.feedback.clicked.connect(self._take_choices)
        self.draws.clicked.connect(self._take_choices)
        self.basis.activated.connect(self._take_choices)
        self.regions.currentIndexChanged.connect(editor.refresh)
        self.document.file_changed.connect(self._show_seed)
        self._show_seed()

    def show_values(self) -> None:
        fishery, settings, fill = self.fishery, self.fishery.settings, spawning_words(self.fishery).fill
        now, default = (
            np.array([[getattr(each, name), np.nan] for name in _NUMBERS])
            for each in (settings, self.document.defaults.settings)
        )
        words = {(row, 1): self._status(name) for row, name in enumerate(_NUMBERS)}
        self.grid.show_values(
            list(_NUMBERS.values()),
            ["Value", "Standing"],
            now,
            defaults=default,
            editable=np.arange(2) == 0,
            words=words,
        )
        self.basis.setItemText(1, fill(_AT_MSY))
        self.basis.choose(settings.status_basis)
        self.feedback.setChecked(settings.recruitment_feedback)
        self.draws.setChecked(settings.draw_estimates)
        self.draws.setVisible(self.fishery.covariance is not None)
        self.feedback.setText(f"{fill(_FEEDBACK)} ({self._status('recruitment_feedback')})")
        self.feedback.setVisible(not fishery.has_unfished_recruits or bool(fishery.recruits[1:].any()))
        for name, widget in (("status_basis", self.basis), ("recruitment_feedback", self.feedback)):
            widget.setStyleSheet("font-weight: bold" if self._status(name) == "edited" else "")
        stated = ["{} ({}). {}".format(*each.in_words()) for each in origins(self.fishery.inputs, self.inputs)]
        usage = "Survey error is in what a harvest rule looks at. Delete puts a value back to its default."
        self.editor.origins.setPlainText("\n".join([usage, *stated]))
        if not self.editor.set_defaults.isEnabled():
            self.editor.state.setText("Values marked assumed are not estimates for this fishery. Try others too.")
        self._show_curves()

    def _show_curves(self) -> None:
        try:
            plot = stock_recruit_plot(self.fishery, self.regions.value)
        except InputError as error:
            self.plot.show_plot(None)
            self.editor.say(f"No curve can be drawn, and no future run. {sentence(error.cause)}")
            return
        self.plot.show_plot(plot)
        self.plot.caption = f"{self.fishery.name}. Simulated. {self.fishery.settings.notice}"
        spawners = spawning_words(self.fishery).eggs
        anchor = (
            "The curve is set by the unfished level (see Recruitment) and gives the past cohorts too, so steepness "
            "changes the baseline."
            if self.fishery.has_unfished_recruits
            else f"Each curve passes through the mean of the last {COHORTS_AVERAGED} cohorts, and is not fitted to the "
            "rings."
        )
        self.editor.say(
            f"Steepness is the share of unfished recruitment left at 20% of unfished {spawners}; "
            f"1 is constant recruitment. {anchor} Spreads are standard deviations; a log spread of 0.3 is about ±30%. "
            "Where MSY is not defined, the target and limit are as typed."
        )

    def _status(self, name: str) -> str:
        value = getattr(self.fishery.settings, name)
        if value != getattr(self.document.defaults.settings, name):
            return "edited"
        if stated := origins(self.fishery.inputs, [name]):
            return stated[0].status
        return "assumed" if value == Settings.model_fields[name].default else "the fishery's"

    def _apply(self, typed: Floats) -> None:
        defaults = self.document.defaults.settings
        values = {
            name: getattr(defaults, name) if np.isnan(value) else value
            for name, value in zip(_NUMBERS, typed[:, 0].tolist(), strict=True)
        }
        inputs = with_settings(self.fishery.inputs, **values)
        if values["steepness"] != self.fishery.settings.steepness:
            try:
                curve_of(build_fishery(inputs))
            except InputError as error:
                raise InputError(error.cause) from None
        self.editor.put("Edit Futures Settings", inputs)

    def _take_choices(self) -> None:
        choices = {"recruitment_feedback": self.feedback.isChecked(), "status_basis": self.basis.value}
        choices["draw_estimates"] = self.draws.isChecked()
        attempt(self, lambda: self.editor.put("Edit Futures Settings", with_settings(self.fishery.inputs, **choices)))

    def _set_seed(self, seed: float) -> None:
        if seed % 1 or not 0 <= seed < _MOST_SEED:
            raise InputError(f"the seed must be a whole number from 0 to {_MOST_SEED - 1:,}")
        set_horizon(self.document, "Edit Seed", seed=int(seed))

    def _show_seed(self) -> None:
        self.seed.edit.setText(str(self.document.project.seed))
        self.seed.clear_fault()


class FuturesSettings(Editor):
    title = "Futures Settings"
    page_kinds = (FuturesPage,)


_POINTS = 121


def stock_recruit_plot(recorded: Fishery, regions: list[int]) -> Plot:
    """Plot each region's curve over its past cohorts, as far as its unfished eggs or the most that were laid."""
    curves, past, marks = curve_of(recorded), past_of(recorded), []
    cells, entered = recorded.cells, slice(past.entered)
    spawners, scale = spawning_words(recorded).eggs, EGGS.scale_in(recorded)
    for region in regions:
        name, sources = cells.regions.names[region], curves.sources[region]
        eggs = past.parent_eggs[entered, :, 0] @ sources
        recruits = past.history.recruits[entered, :, 0] @ (cells.regions.of_row == region)
        unfished = (sources @ curves.unfished_eggs).item()
        shares = np.linspace(0, max(1, eggs.max(initial=0) / unfished) if unfished else 1, _POINTS)
        curve = curves.recruits(curves.unfished_eggs * shares)[region]
        colour = region + 1  # As on the dashboard, whose first is the strategy's.
        title = f"{name}, by all regions' {spawners}" if (sources > cells.in_region[region]).any() else name
        marks += [
            Marks("line", title, shares * unfished * scale, curve * RECRUITMENT.shown_scale, colour=colour),
            Marks("rings", "", eggs * scale, recruits * RECRUITMENT.shown_scale, colour=colour),
        ]
    steepness = format_number(curves.steepness.item(), 6)
    return Plot(
        f"Recruits from {spawners} at steepness {steepness}; rings are the model's past cohorts",
        Axis(EGGS.heading(past.fishery), from_zero=True),
        Axis(f"Recruits ({RECRUITMENT.unit})", from_zero=True),
        marks,
    )
