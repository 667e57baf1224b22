"""Size limits by place and year, and the abundance exponent."""

import numpy as np
from PySide6.QtWidgets import QHBoxLayout, QPushButton

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.gui.context import AppContext
from whitsim.gui.controls.choices import rows_choice, years_choice
from whitsim.gui.controls.grid import MIXED, NumberGrid
from whitsim.gui.controls.inputs import NumberInput
from whitsim.gui.document import Document
from whitsim.gui.regulations.view import RulesView
from whitsim.gui.widgets import flexible, label, say
from whitsim.model.calendar import Calendar
from whitsim.model.editing.rows import with_settings
from whitsim.model.rules import SizeLimit
from whitsim.model.rules_from_grid.factors import GridLayout, SizeLimits, SizeLimitTable, limit_periods
from whitsim.model.rules_from_grid.scopes import scoped_rules
from whitsim.presentation.formatting import MONTH_NAMES, format_exact


class SizeLimitView(RulesView):
    title, owned = "Size Limits", "size limits"
    note_lines = 3
    owns = staticmethod(SizeLimits.owns)

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.places = rows_choice(self.fishery.cells, self.document.ticked)
        self.years = years_choice(self.fishery)
        self.grid = NumberGrid(self._apply)
        self.exponent = ExponentRow(self.document)
        self.add_choices({"Legal minimum length in mm, for": self.places, "Years": self.years})
        self.body.addWidget(self.grid)
        self.column.addLayout(self.exponent)
        self.years.changed.connect(self.refresh)
        self.places.currentIndexChanged.connect(self.refresh)
        self.refresh()

    def show_rules(self) -> None:
        fishery, chosen = self.fishery, self.years.steps
        periods = [period for period in limit_periods(fishery) if chosen[period.start]]
        names, cells = zip(*self.places.value, strict=True)
        steps = [np.isin(np.arange(fishery.calendar.steps), period) for period in periods]
        self._table = table = SizeLimitTable(fishery, self.rules, GridLayout(cells, steps, fishery.fleets.chosen()))
        headings = [_heading(fishery.calendar, period) for period in periods]
        self.grid.show_values(list(names), headings, table.values, defaults=table.defaults, empty_text=MIXED)
        notes = ["Select a block and type a length to set it all. Delete puts a length back to the baseline's."]
        if (table.values == 0).any():
            notes.append("0 is no limit.")
        if np.isnan(table.values).any():
            notes.append("Mixed: the limit differs among that entry's months or cells. Typing sets them all.")
            notes += self.quoted(scoped_rules(fishery, self.rules, SizeLimit))
        self.say(notes)

    def _apply(self, typed: Floats) -> None:
        self.put(self._table.edited(typed))


def _heading(calendar: Calendar, steps: range) -> str:
    year = calendar.fishing_years[steps.start // 12]
    if steps == calendar.steps_in(year):
        return calendar.year_in_words(year).replace(" ", "\n")
    months = dict.fromkeys(MONTH_NAMES[(calendar.start + step) % 12][:3] for step in (steps[0], steps[-1]))
    return f"{calendar.year_in_words(year).split()[0]}\n{'–'.join(months)}"


class ExponentRow(QHBoxLayout):
    """Edits the abundance exponent. That is the fishery's and not the strategy's, so it has its own way back."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._as_opened = document, document.fishery.settings.abundance_exponent
        self._default = document.defaults.settings.abundance_exponent
        self.field = NumberInput("the exponent", "", most=5)
        self.default, self.restore = QPushButton("Default"), QPushButton("Restore")
        self.restore.setToolTip("Put the exponent back as it was when this window opened")
        self.message = label(wrap=True)
        flexible(self.message)
        for each in (label("Abundance exponent (beta)", bold=True), self.field, self.default, self.restore):
            self.addWidget(each)
        self.addSpacing(10)
        self.addWidget(self.message, 1)
        self.field.edit.editingFinished.connect(self._take_typed)
        self.default.clicked.connect(self._set_default)
        self.restore.clicked.connect(self._restore)
        document.fishery_changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        now, default = (each.settings.abundance_exponent for each in (self._document.fishery, self._document.defaults))
        if self._document.is_untouched or default != self._default:  # Perhaps another project or fishery.
            self._as_opened, self._default = now, default
        self.field.set_value(now)
        self.default.setEnabled(now != default)
        self.default.setToolTip(f"Put the exponent back to {format_exact(default)}")
        self.restore.setEnabled(now != self._as_opened)
        usage = (
            "A setting of the fishery: it changes the baseline and every strategy too. "
            "Under 1, catch rates hold up as the stock falls."
        )
        say(self.message, usage, is_wrong=False)

    def _take_typed(self) -> None:
        if not self.field.edit.isModified():
            return
        try:
            self._set(self.field.value())
        except InputError:
            in_use = format_exact(self._document.fishery.settings.abundance_exponent)
            say(self.message, f"The exponent must be a number above 0 and at most 5; it is still {in_use}.")

    def _set_default(self) -> None:
        self._set(self._default)

    def _restore(self) -> None:
        self._set(self._as_opened)

    def _set(self, exponent: float) -> None:
        inputs = with_settings(self._document.fishery.inputs, abundance_exponent=exponent)
        self._document.edit_fishery("Edit Abundance Exponent", inputs)
        self._show()
