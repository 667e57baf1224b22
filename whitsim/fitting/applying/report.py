"""What an estimate would do to a fishery, as a finding to read before it is put in."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.evaluation.summary.evaluate import SummaryFigure, years_in_force
from whitsim.fitting.applying.destinations import (
    Destination,
    ages_lived,
    destinations_in_words,
    eggs_at,
    females_of,
    half_legal_at,
    limit_in,
)
from whitsim.fitting.applying.diagnostics import estimate_cautions
from whitsim.fitting.applying.fishery import EstimateUse, apply_estimates
from whitsim.fitting.core.data import group_colours
from whitsim.model.building import build_fishery
from whitsim.model.fishery import Fishery
from whitsim.model.horizon import projected
from whitsim.model.inputs import GrowthRow
from whitsim.model.outcome import simulate
from whitsim.model.strategy import BASELINE, Strategy
from whitsim.model.variables import CATCH, EGGS, spawning_words
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_change, format_estimate, format_number, round_significant
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Table, column
from whitsim.progress import Progress, part

_NOT_RECALIBRATED = "Recruitment and catchability are not recalibrated"
_POINTS = 60


def preview(
    use: EstimateUse, fishery: Fishery, strategies: Sequence[Strategy] = (), progress: Progress | None = None
) -> tuple[Fishery, Finding]:
    """The new fishery, and its curves and results beside the old one's. Each of `strategies` is run in both."""
    before, after = fishery.recorded, build_fishery(apply_estimates(use, fishery.recorded))
    table, plots = _BeforeAndAfter(before, after, list(use.places)).shown(use.kind)
    notes = list(dict.fromkeys(estimate["note"] for estimate in use.chosen if estimate["note"]))
    model = f"The model used is “{use.model}”, the best of those compared. " * bool(use.model)
    finding = Finding(
        f"New {use.subject}",
        f"{model}{_NOT_RECALIBRATED}.",
        [replace(table, note=" ".join([use.reading_in_words, *notes]).strip())],
        plots,
        estimate_cautions(use, before, after),
    )
    try:
        old = _figures(fishery, strategies, part(progress, 0, 0.5))
        new = _figures(projected(after, fishery.future_years), strategies, part(progress, 0.5, 1))
    except InputError as error:
        return after, replace(finding, cautions=[*finding.cautions, f"The fishery could not be run: {error}."])
    catch, eggs = (format_change(replace(old[at][1], strategy=new[at][1].baseline).change) for at in (0, 1))
    spawners = spawning_words(fishery).eggs
    meaning = f"{model}{_NOT_RECALIBRATED}, so the baseline itself moves: catch {catch}, {spawners} {eggs}."
    meaning = meaning.replace("no change", "unchanged")
    meaning += " The effort that lands the known catches is found again." * bool(after.known_catches)
    if strategies:
        catch, eggs = (
            f"{format_change(new[at][1].change)} (before, {format_change(old[at][1].change)})" for at in (2, 3)
        )
        meaning += f"\n{strategies[0].name}, against the baseline: catch {catch}, {spawners} {eggs}."
    return after, replace(finding, meaning=meaning, tables=[*finding.tables, _effects(before, old, new)])


def _figures(
    fishery: Fishery, strategies: Sequence[Strategy], progress: Progress | None
) -> list[tuple[str, SummaryFigure]]:
    """Catch and eggs, each with its row's name: of the baseline, and then of each strategy."""
    cells, count, found = fishery.cells.chosen(), len(strategies) + 1, []
    runs = [
        simulate(fishery, strategy, part(progress, at / count, (at + 1) / count))
        for at, strategy in enumerate([BASELINE, *strategies])
    ]
    for run in runs:
        for variable, word in ((CATCH, "catch"), (EGGS, spawning_words(fishery).eggs)):
            baseline, own = (variable.averages(each, cells, years_in_force(run)).item() for each in (runs[0], run))
            unit = f" ({variable.unit_over(fishery, 'year')})" * (run is runs[0])
            found.append((f"{run.strategy.name}: {word}{unit}", SummaryFigure(variable, baseline, own)))
    return found


def _effects(fishery: Fishery, old: list[tuple[str, SummaryFigure]], new: list[tuple[str, SummaryFigure]]) -> Table:
    def worded(figures: list[tuple[str, SummaryFigure]]) -> list[str]:
        levels = [format_number(each.baseline * each.variable.scale_in(fishery)) for _, each in figures[:2]]
        return levels + [format_change(each.change) for _, each in figures[2:]]

    columns = [
        column("Average year", [name for name, _ in old], "text"),
        column("Before", worded(old), "text"),
        column("After", worded(new), "text"),
    ]
    return Table("Effect on results", columns, "Each change is from the baseline, in single runs of the whole fishery.")


def _survival(fishery: Fishery) -> Floats:
    """Return unfished survival to each of `ages_lived`, for a female of the first region in the last year."""
    ages, year = ages_lived(fishery), fishery.calendar.fishing_years[-1]
    monthly: Floats = np.full(len(ages), fishery.settings.natural_mortality / 12)
    if by_age := fishery.curves.curve("natural_mortality", "age", year, 0):
        monthly *= by_age(((ages - 1) // 12).astype(float))
    if by_length := fishery.curves.curve("natural_mortality", "length", year, 0):
        monthly *= by_length(fishery.growth[0][0].mean_length(ages))
    return np.asarray(np.exp(monthly - monthly.cumsum()))


@dataclass(frozen=True)
class _BeforeAndAfter:
    before: Fishery
    after: Fishery
    places: list[Destination]

    def shown(self, kind: str) -> tuple[Table, list[Plot]]:
        return {"growth": self._growth, "weight": self._weight, "eggs": self._eggs}.get(kind, self._mortality)()

    def _growth(self) -> tuple[Table, list[Plot]]:
        def row(fishery: Fishery, place: Destination) -> GrowthRow:
            return fishery.inputs.growth[place.row]

        ages = ages_lived(self.before)
        table = self._table(
            ("linf (mm)", lambda fishery, place: row(fishery, place).linf),
            ("k (per year)", lambda fishery, place: row(fishery, place).k),
            ("t0 (months)", lambda fishery, place: row(fishery, place).t0),
            *[("Half legal (months)", half_legal_at)] * any(limit_in(self.before, each) for each in self.places),
        )
        x, age = ages.astype(float), Axis("Age (months)", from_zero=True)
        means = self._lines(x, lambda fishery, place: row(fishery, place).mean_length(ages))
        spreads = self._lines(x, lambda fishery, place: row(fishery, place).length_sd(ages))
        return table, [
            Plot("Mean length", age, Axis("Length (mm)", from_zero=True), means, self._limits("y")),
            Plot("Spread", age, Axis("Standard deviation of length (mm)", from_zero=True), spreads),
        ]

    def _weight(self) -> tuple[Table, list[Plot]]:
        def grams(fishery: Fishery, place: Destination, lengths: Floats) -> Floats:
            return fishery.inputs.growth[place.row].weight(lengths)

        x = np.linspace(0, max(self.before.inputs.growth[place.row].linf for place in self.places), _POINTS)
        typical = round_significant(0.75 * x[-1], 2)
        table = self._table(
            ("alpha (g, mm)", lambda fishery, place: fishery.inputs.growth[place.row].alpha),
            ("beta", lambda fishery, place: fishery.inputs.growth[place.row].beta),
            (f"Grams at {typical:g} mm", lambda fishery, place: float(grams(fishery, place, np.array(typical)))),
        )
        lines = self._lines(x, lambda fishery, place: grams(fishery, place, x))
        return table, [Plot("Weight", Axis("Length (mm)"), Axis("Weight (g)"), lines, self._limits("x"))]

    def _eggs(self) -> tuple[Table, list[Plot]]:
        longest = max(females_of(self.before, place).linf for place in self.places)
        x, typical = np.linspace(0.3 * longest, 1.2 * longest, _POINTS), round_significant(0.9 * longest, 2)
        table = self._table(
            ("Slope (eggs per mm)", lambda fishery, place: fishery.inputs.cells[place.row].egg_slope),
            ("Intercept", lambda fishery, place: fishery.inputs.cells[place.row].egg_intercept),
            (f"Eggs at {typical:g} mm", lambda fishery, place: float(eggs_at(fishery, place, np.array(typical)))),
        )
        lines = self._lines(x, lambda fishery, place: eggs_at(fishery, place, x))
        return table, [Plot("Eggs", Axis("Length (mm)"), Axis("Eggs at each spawning"), lines, self._limits("x"))]

    def _mortality(self) -> tuple[Table, list[Plot]]:
        ages = ages_lived(self.before).astype(float)
        table = self._table(
            ("M (per year)", lambda fishery, _: fishery.settings.natural_mortality),
            (
                "Yearly survival at that rate (%)"
                if self.before.curves.has("natural_mortality")
                else "Yearly survival (%)",
                lambda fishery, _: 100 * np.exp(-fishery.settings.natural_mortality),
            ),
        )
        lines = self._lines(ages, lambda fishery, _: _survival(fishery))
        alive = Axis("Recruits still alive with no fishing", "percent", from_zero=True)
        return table, [Plot("Survival", Axis("Age (months)"), alive, lines)]

    def _table(self, *fields: tuple[str, Callable[[Fishery, Destination], float | None]]) -> Table:
        def worded(place: Destination, value: Callable[[Fishery, Destination], float | None]) -> str:
            both = (value(fishery, place) for fishery in (self.before, self.after))
            return " → ".join("never" if each is None else format_estimate(each, 3) for each in both)

        columns = [column(heading, [worded(each, value) for each in self.places], "text") for heading, value in fields]
        return Table("Before → after", [column("Where", [each.name for each in self.places], "text"), *columns])

    def _lines(self, x: Floats, values: Callable[[Fishery, Destination], Floats]) -> list[Marks]:
        """The old curves in grey, and each distinct new one in a colour."""
        marks = [
            Marks("dashes", "" if at else "Before", x, values(self.before, place), colour=None)
            for at, place in enumerate(self.places)
        ]
        alike: dict[bytes, list[Destination]] = {}
        for place in self.places:
            alike.setdefault(values(self.after, place).tobytes(), []).append(place)
        sexes = [" ".join({each.sex for each in places}) for places in alike.values()]
        for colour, places in zip(group_colours(sexes), alike.values(), strict=True):
            name = "After" if len(alike) == 1 else f"After: {destinations_in_words(places, self.places)}"
            marks.append(Marks("line", name, x, values(self.after, places[0]), colour=colour))
        return marks

    def _limits(self, axis: Literal["x", "y"]) -> list[Guide]:
        limits = sorted({limit_in(self.before, place) for place in self.places} - {0})
        return [Guide(axis, each, f"Size limit, {each:g} mm") for each in limits]
