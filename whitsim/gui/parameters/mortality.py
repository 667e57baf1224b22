"""The editor of natural mortality, selectivity, and the fleets' catchability and other figures."""

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.evaluation.colours import REGION_COLOURS
from whitsim.gui.controls.choices import Choice, fleet_choice
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.layouts import side_by_side
from whitsim.gui.parameters.editor import (
    Editor,
    EditorPage,
    cell_names,
    fleet_names,
    now_and_default,
    recalibration_note,
)
from whitsim.gui.plots.line_plot import Curve, LinePlot, Series
from whitsim.model.calendar import month_in_words
from whitsim.model.editing.fishing import FIGURES, FleetTable
from whitsim.model.editing.rows import check_amount, with_other_origins_kept, with_settings
from whitsim.model.inputs import Settings
from whitsim.presentation.formatting import MONTH_NAMES, format_number, format_percent
from whitsim.presentation.wording import listed

_HEADINGS = {
    "catchability": "Catchability\nper {unit}",
    "price": "Price\n{currency} per kg",
    "release_mortality": "Release\nmortality",
    "smallest_mm": "Catches fish\nfrom (mm)",
    "creep": "Creep\nshare a year",
}


class _FleetFilterPage(EditorPage):
    """Shows some of the fleets: by sector or gear, and by whether their effort has a target."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.grid, self.who = NumberGrid(self.apply), fleet_choice(self.fishery.fleets)
        targets = np.array([row.target or "" for row in FleetTable(self.fishery).rows])
        named = [(each.replace("_", " ") or "No target", targets == each) for each in dict.fromkeys(targets.tolist())]
        self.target: Choice[Flags] = Choice([("All", np.ones(len(targets), dtype=bool)), *named])
        self.body.addWidget(self.grid)
        for choice in (self.who, self.target):
            choice.currentIndexChanged.connect(self.choose_again)

    @property
    def chosen(self) -> Flags:
        return self.who.value & self.target.value

    def tables(self) -> tuple[FleetTable, FleetTable]:
        """The table of fleets as it is, and as it is by default."""
        return FleetTable(self.fishery), FleetTable(self.document.defaults)

    def apply(self, typed: Floats) -> None:
        raise NotImplementedError

    def say(self, *notes: str) -> None:
        self.editor.say(*(notes if self.chosen.any() else ["No fleet has this gear or sector and this target."]))


class FleetsPage(_FleetFilterPage):
    title, inputs = "Catchability, price and releases", ("fleets",)

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.add_row("Fleets", self.who, "Target", self.target)

    def show_values(self) -> None:
        (table, defaults), chosen = self.tables(), self.chosen
        unit, start = self.fishery.settings.effort_unit, self.fishery.calendar.start
        names, fleets, words = fleet_names(table.rows), np.flatnonzero(chosen).tolist(), {}
        for row, fleet in enumerate(fleets):
            months = (start + np.flatnonzero(table.effort[:, fleet])).tolist()
            words[row, 0] = table.rows[fleet].sector
            words[row, 1], words[row, 2] = (_month(months[end]) if months else "never" for end in (0, -1))
        headings = [_HEADINGS[name].format(unit=unit, currency=self.fishery.settings.currency) for name in FIGURES]
        unlisted = [names[fleet] for fleet in fleets if not self.fishery.fleets.has_effort[fleet]]
        blank = np.full((len(fleets), 3), np.nan)
        self.grid.show_values(
            [f"{names[fleet]} †" if fleet in table.blended else names[fleet] for fleet in fleets],
            ["Sector", "First\nfished", "Last\nfished", *headings],
            np.hstack([blank, table.figures[chosen]]),
            defaults=np.hstack([blank, defaults.figures[chosen]]),
            editable=np.arange(3 + len(FIGURES)) >= 3,
            words=words,
        )
        notes = []
        if unlisted:
            notes.append(
                f"No effort is listed for {listed(unlisted, 4)}, so catchability only shares a known catch among "
                "fleets."
            )
        notes.append(
            f"Catchability is the share of a cell's legal fish that one {unit} takes, before cell factors and "
            "selectivity; Delete puts back its default. Release mortality is the share of released fish that die, "
            "and creep the yearly growth of catchability (0.02 is 2%). Empty is off."
        )
        if table.blended:
            notes.append(
                "† Follows that gear's fleets, weighted by their effort. Type in one, and all † rows keep their own."
            )
        self.say(*notes)

    def apply(self, typed: Floats) -> None:
        table, defaults = self.tables()
        figures = table.figures.copy()
        figures[self.chosen] = typed[:, 3:]
        cleared = np.isnan(figures[:, 0])
        figures[cleared, 0] = defaults.figures[cleared, 0]
        cleared[: table.blended.start] = False
        figures[cleared, 0] = table.figures[cleared, 0]  # A blend has nothing of its own to clear.
        self.editor.put(
            "Edit Fleets", with_other_origins_kept(self.fishery.inputs, table.with_figures(figures), "fleets")
        )


def _month(month: int) -> str:
    name, year = month_in_words(month).split()
    return f"{name[:3]} {year}"


class _CellByFleetPage(_FleetFilterPage):
    inputs = ("catchability",)

    def show_table(self, table: FleetTable, values: Floats, defaults: Floats) -> None:
        names, chosen = fleet_names(table.rows, "\n"), self.chosen
        columns = [names[fleet] for fleet in np.flatnonzero(chosen)]
        self.grid.show_values(cell_names(self.fishery.cells), columns, values[:, chosen], defaults=defaults[:, chosen])

    def with_typed(self, values: Floats, typed: Floats) -> Floats:
        values = values.copy()
        values[:, self.chosen] = typed
        return values


class ByCellPage(_CellByFleetPage):
    title = "Catchability by cell"

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        per_unit = f"Catchability per {self.fishery.settings.effort_unit}"
        self.as_factors = Choice([("Factor on the fleet's catchability", True), (per_unit, False)])
        self.as_factors.currentIndexChanged.connect(self.choose_again)
        self.add_row("Fleets", self.who, "Target", self.target, "Show", self.as_factors)

    def show_values(self) -> None:
        tables = self.tables()
        now, default = (each.factors if self.as_factors.value else each.catchability for each in tables)
        self.show_table(tables[0], now, default)
        self.say(
            "A fleet's catchability in a cell is its own times the cell's factor. Typing either one sets the factor, "
            "and Delete puts the factor back to its default.",
            "A gear with no target follows its fleets' factors in a cell until you type one for it."
            if tables[0].blended
            else "",
        )

    def apply(self, typed: Floats) -> None:
        table, defaults = self.tables()
        if self.as_factors.value:
            inputs = table.with_factors(self.with_typed(table.factors, typed), defaults)
        else:
            inputs = table.with_catchability(self.with_typed(table.catchability, typed), defaults)
        self.editor.put("Edit Catchability by Cell", inputs)


class SigmasPage(_CellByFleetPage):
    title = "Sigmas"

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.add_row("Fleets", self.who, "Target", self.target)

    def show_values(self) -> None:
        table, defaults = self.tables()
        self.show_table(table, table.sigmas, defaults.sigmas)
        self.say(
            "A sigma is the standard deviation of a fleet's recorded monthly catch in a cell about the model's, as a "
            "share of its mean catch. It describes a fit to data, and changes no simulated result.",
            "This fishery has none." if np.isnan(table.sigmas).all() else "",
        )

    def apply(self, typed: Floats) -> None:
        table, defaults = self.tables()
        self.editor.put("Edit Sigmas", table.with_sigmas(self.with_typed(table.sigmas, typed), defaults))


_ROWS = [
    "Natural mortality, per year",
    "Male selectivity (females are 1)",
    *(f"Selectivity in {month}" for month in MONTH_NAMES),
]


def _values(settings: Settings) -> Floats:
    return np.array([settings.natural_mortality, settings.male_selectivity, *settings.month_selectivity])


class SelectivityPage(EditorPage):
    title = "Natural mortality and selectivity"
    inputs = ("natural_mortality", "male_selectivity", "month_selectivity")

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.grid, self.plot = NumberGrid(self._apply), LinePlot()
        self.plot.bottom_axis.setTicks([[(number, month[:3]) for number, month in enumerate(MONTH_NAMES, 1)]])
        self.body.addWidget(side_by_side(self.grid, self.plot, 36))

    def show_values(self) -> None:
        now, default = _values(self.fishery.settings), _values(self.document.defaults.settings)
        self.grid.show_values(_ROWS, ["Value"], now, defaults=default[:, None])
        curves = [
            *now_and_default("Females", now[2:], default[2:]),
            Curve("Males", REGION_COLOURS[0], now[1] * now[2:]),
        ]
        title = "Selectivity by month (multiplies every fleet's catchability)"
        self.plot.show_series(Series(title, np.arange(1.0, 13), list(MONTH_NAMES), curves, "Month"))
        where = ""
        if self.fishery.curves.has("natural_mortality"):
            where = ", where its multiplier by length or age (see Selectivity and Maturity Curves) is 1"
        self.editor.say(
            f"Natural mortality is an instantaneous rate: at {format_number(now[0], 6)}, natural causes alone kill "
            f"{format_percent(-np.expm1(-now[0]))} of the fish in a year{where}.",
            recalibration_note(self.fishery),
            "Delete puts a value back to its default.",
        )

    def _apply(self, typed: Floats) -> None:
        values = np.where(np.isnan(typed[:, 0]), _values(self.document.defaults.settings), typed[:, 0]).tolist()
        for name, value in zip(_ROWS[2:], values[2:], strict=True):
            check_amount(value, name)
        natural, male, *months = values
        before = self.fishery.inputs
        inputs = with_settings(before, natural_mortality=natural, male_selectivity=male, month_selectivity=months)
        step = "Edit Selectivity" if natural == before.settings.natural_mortality else "Edit Natural Mortality"
        self.editor.put(step, inputs)


class MortalityEditor(Editor):
    title = "Mortality"
    page_kinds = (SelectivityPage, FleetsPage, ByCellPage, SigmasPage)
