"""Turns a project's recipes, selections and indicators into findings, for its windows and its reports."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.methods import ANALYSES
from whitsim.analysis.project.data import (
    StrategyRuns,
    cautions_of,
    cells_of,
    data_of,
    fleets_of,
    name_of,
    picked_columns,
    selections_of,
    strategy_of,
    variable_of,
    years_of,
)
from whitsim.arrays import Floats
from whitsim.errors import InputError, unknown
from whitsim.evaluation.summary.evaluate import years_in_force
from whitsim.model.calendar import month_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import Outcome
from whitsim.model.project import Project
from whitsim.model.selections import OwnColumn, Recipe, Selection, SeriesScope, Simulated
from whitsim.model.strategy import BASELINE
from whitsim.presentation.findings import Figures, Finding
from whitsim.presentation.formatting import format_quantity
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Column, Table, Value, column, columns_of
from whitsim.presentation.wording import counted, listed, made_unique, sentence
from whitsim.progress import Progress

FISHERY_TRENDS = "fishery_trends"


@dataclass(frozen=True)
class PreparedRecipe:
    """A recipe's columns, ready to be analysed again and again with other options."""

    analysis: str
    columns: dict[str, list[DataColumn]]
    subject: str
    """The strategy and place that its simulated series share, if they do."""
    cautions: Sequence[str]
    sources: Table

    def finding(self, options: Mapping[str, object]) -> Finding:
        if self.analysis not in ANALYSES:
            raise InputError(unknown("analysis", self.analysis, ANALYSES))
        found = ANALYSES[self.analysis].run(self.columns, options)
        return replace(
            found,
            title=f"{found.title} ({self.subject})" if self.subject else found.title,
            tables=[*found.tables, self.sources],
            cautions=[*found.cautions, *self.cautions],
        )


def prepare(runs: StrategyRuns, recipe: Recipe) -> PreparedRecipe:
    """Gather the columns that a recipe picks, with what should be said of where they came from."""
    columns: dict[str, list[DataColumn]] = {}
    # An analysis that is given no x takes time, and then knows that it is time.
    x_is_time = [pick.derived for pick in recipe.data if pick.role == "x"] == ["time"]
    picks = [pick for pick in recipe.data if not (x_is_time and pick.role == "x")]
    for pick, picked in zip(picks, picked_columns(runs, picks), strict=True):
        columns.setdefault(pick.role, []).append(picked)
    project, every_strategy = runs.project, any(pick.derived == "strategy" for pick in recipe.data)
    selections = selections_of(project, recipe.data)
    series = [each for each in selections if isinstance(each, Simulated)]
    strategies = {strategy_of(project, each).name for each in series if not every_strategy}
    places = {place_in_words(project.fishery, each) for each in series}
    shared = [each.pop() for each in (strategies, places) if len(each) == 1 and len(series) == len(selections)]
    cautions = dict.fromkeys(caution for each in selections for caution in cautions_of(runs, each))
    sources = _sources(project, selections, every_strategy)
    return PreparedRecipe(recipe.analysis, columns, ", ".join(shared), list(cautions), sources)


def _sources(project: Project, selections: Sequence[Selection], every_strategy: bool) -> Table:
    fishery, note = project.fishery, ""
    if any(isinstance(each, Simulated) for each in selections):
        starts_in_january = fishery.calendar.start % 12 == 0
        named = "" if starts_in_january else "A fishing year is known by the calendar year in which it starts."
        note = " ".join(filter(None, [f"{fishery.name}.", fishery.settings.notice, named]))
    names = Column("Series", made_unique([each.name for each in selections]), "text")
    words = Column("What it is", [selection_in_words(project, each, every_strategy) for each in selections], "text")
    return Table("Data used", [names, words], note)


def finding_of(runs: StrategyRuns, recipe: Recipe) -> Finding:
    """Carry out a recipe on the project as it stands."""
    if recipe.analysis == FISHERY_TRENDS:
        return _fishery_trends(runs, recipe)
    return prepare(runs, recipe).finding(recipe.options)


def _fishery_trends(runs: StrategyRuns, recipe: Recipe) -> Finding:
    from whitsim.analysis.trends.report import fishery_trends

    scope = recipe.scope or SeriesScope(fishery=runs.fishery.name)
    cells_of(runs.fishery, scope)
    gear, region = (str(recipe.options[key]) if key in recipe.options else None for key in ("gear", "region"))
    outcome = runs.of(strategy_of(runs.project, scope))
    found = fishery_trends(outcome, gear=gear, region=region, first_year=scope.first, last_year=scope.last)
    # The title names the strategy, because this may stand in the report of another.
    return replace(found, title=f"{found.title} ({outcome.strategy.name})")


def title_of(recipe: Recipe) -> str:
    """Name a recipe without running it, so that one which fails has a title too."""
    if recipe.analysis == FISHERY_TRENDS:
        parts = [recipe.scope and recipe.scope.strategy, *recipe.options.values()]
        return f"Fishery Trends: {', '.join(str(each) for each in parts if each)}".removesuffix(": ")
    title = ANALYSES[recipe.analysis].title if recipe.analysis in ANALYSES else recipe.analysis
    strategies = {pick.series.strategy for pick in recipe.data if pick.series and pick.series.strategy}
    shared = len(strategies) == 1 and all(pick.derived != "strategy" for pick in recipe.data)
    under = f" ({strategies.pop()})" if shared else ""
    return f"{title}: {listed([name_of(pick) for pick in recipe.data], 4)}{under}"


def error_in_words(error: InputError, recipe: Recipe | None) -> str:
    """Write an error as a sentence, with its option named as the form labels it."""
    declared = ANALYSES.get(recipe.analysis) if recipe else None
    labels = {each.name: each.label for each in declared.options} if declared else {}
    labels |= {each.name: "" for each in declared.roles} if declared else {}
    return sentence(str(InputError(error.cause, labels.get(error.place, error.place))))


def reported_findings(
    project: Project, known: Iterable[Outcome] = (), progress: Progress | None = None
) -> list[Finding]:
    """Work out a finding for each of the project's analyses, and one for its indicators.

    One that cannot be done says why, and does not stop the others.
    """
    runs, findings = StrategyRuns(project, known, progress), []
    for recipe in project.analyses:
        try:
            findings.append(finding_of(runs, recipe))
        except InputError as error:
            meaning = f"This analysis could not be done. {error_in_words(error, recipe)}"
            findings.append(Finding(title_of(recipe), meaning, [], []))
    if project.indicators:
        try:
            findings.append(indicators_finding(runs))
        except InputError as error:
            findings.append(Finding("Indicators", f"They could not be shown. {error_in_words(error, None)}", [], []))
    return findings


def place_in_words(fishery: Fishery, scope: SeriesScope) -> str:
    if scope.cells and len(scope.cells) == 1:
        return fishery.cells.in_words(fishery.cells.ids.position(scope.cells[0]))
    if scope.cells:
        return f"cells {listed(scope.cells, len(scope.cells))}"
    return listed(scope.regions) if scope.regions else "all cells"


def _fleets_in_words(series: Simulated) -> str:
    return " ".join(listed(names) for names in (series.sectors, series.gears, series.fleets) if names)


def suggested_name(project: Project, series: Simulated) -> str:
    """Name a series by its variable, and by whatever sets it apart from the usual series."""
    years = years_of(project.fishery, series)
    label = variable_of(project, series).label_in(project.fishery)
    parts = [
        f"{label} under {series.strategy}" if series.strategy else label,
        _fleets_in_words(series),
        place_in_words(project.fishery, series) if series.cells or series.regions else "",
        "monthly" if series.by == "month" else "",
        f"{years[0]} to {years[-1]}" if series.first or series.last else "",
    ]
    return ", ".join(filter(None, parts))


def problem_with(project: Project, selection: Selection) -> str:
    """Say why a selection does not fit the project. The text is empty if it does."""
    if isinstance(selection, Simulated):
        try:
            for check in (cells_of, fleets_of, years_of):
                check(project.fishery, selection)
            variable_of(project, selection)
            strategy_of(project, selection)
        except InputError as error:
            return error.cause
    return ""


def selection_in_words(project: Project, selection: Selection, every_strategy: bool = False) -> str:
    """Describe a selection that fits the project."""
    if isinstance(selection, OwnColumn):
        rows = counted(len(selection.values), "row") + (f" from {selection.source}" if selection.source else "")
        dated = f", dated by {selection.by}" if selection.by else ""
        return f"Your own {'text' if selection.categories else 'data'}: {rows}{dated}"
    fishery, variable = project.fishery, variable_of(project, selection)
    calendar, years, cells = fishery.calendar, years_of(fishery, selection), cells_of(fishery, selection)
    if selection.by == "year" and len(years) > 1 and len(calendar.steps_in(years[-1])) < 12:
        years = years[:-1]
    strategy = "each strategy" if every_strategy else strategy_of(project, selection).name
    place = place_in_words(fishery, selection)
    if variable.counted(fishery, cells).sum() < cells.sum():
        place += " but the hypothetical"
    parts = [
        f"{variable.label_in(fishery)} as simulated under {strategy}",
        f"{selection.by}ly",
        _fleets_in_words(selection),
        place,
        " to ".join(dict.fromkeys(calendar.year_in_words(year) for year in (years[0], years[-1]))),
    ]
    return ", ".join(filter(None, parts))


def selection_preview(runs: StrategyRuns, selection: Selection) -> Finding:
    """Show a selection as a table and a plot."""
    data, fishery = data_of(runs, selection), runs.fishery
    missing, of_run = np.isnan(data.values), isinstance(selection, Simulated)
    if data.step is None or data.times is None:
        x, axis = np.arange(1.0, len(data.values) + 1), Axis("Row")
        when = Column("Row", range(1, len(x) + 1), "count")
    elif data.step == "month":
        x, axis = data.times / 12, Axis("Year", "year")
        when = Column("Month", [month_in_words(each) for each in data.times.tolist()], "text")
    else:
        x, axis = data.times.astype(float), Axis("Fishing year" if of_run else "Year", "year")
        in_years = fishery.calendar.year_in_words if of_run else str
        when = Column(axis.label, [in_years(each) for each in data.times.tolist()], "text")
    values: list[Value] = [
        None if each != each else data.categories[int(each)] if data.categories else each
        for each in data.values.tolist()
    ]
    if data.categories:
        counts = np.bincount(data.values[~missing].astype(int), minlength=len(data.categories)).astype(float)
        bars = Marks("bars", "", np.arange(float(len(counts))), counts)
        plot = Plot(data.name, Axis(data.name, categories=data.categories), Axis("Rows", from_zero=True), [bars])
    else:
        # A line would hide a value between two gaps, and would join rows that are in no order.
        joined = data.step is not None and len(x) > 1 and not missing.any() and bool((np.diff(x) > 0).all())
        marks = Marks("line" if joined else "points", "", x, data.values)
        plot = Plot(data.name, axis, Axis(data.unit or data.name, from_zero=data.simulated), [marks])
    cautions = [
        *cautions_of(runs, selection),
        *filter(None, ["" if data.categories else data.problem, data.time_problem, *data.cautions]),
    ]
    if missing.any():
        cautions.append(f"There is no value for {missing.sum():,} of its {len(x):,} {data.step if of_run else 'row'}s.")
    table = Table(
        "Values",
        [when, Column(data.heading, values, "text" if data.categories else "number")],
        fishery.settings.notice if of_run else "",
    )
    return Finding(data.name, f"{selection_in_words(runs.project, selection)}.", [table], [plot], cautions)


_MOST_PLOTS = 12


def indicators_finding(runs: StrategyRuns) -> Finding:
    """Give a project's indicators, of which there is at least one, for the strategy shown against the baseline.

    They are for all cells, by whole fishing year.
    """
    project, fishery = runs.project, runs.fishery
    strategies = [BASELINE] if project.current is BASELINE else [BASELINE, project.current]
    names, in_force = [each.name for each in strategies], years_in_force(runs.of(project.current))
    rows: list[Figures] = []
    yearly, plots, cautions = [], [], []
    for indicator in project.indicators:
        chosen = [
            Simulated(fishery=fishery.name, name=indicator.name, variable=indicator.name, strategy=name)
            for name in names
        ]
        series = [data_of(runs, each) for each in chosen]
        years, values = np.asarray(series[0].times), np.array([each.values for each in series])
        cautions += [caution for each in chosen for caution in cautions_of(runs, each)]
        rows.append(indicator.model_dump() | _indicator_means(values[:, np.isin(years, in_force)]))
        yearly += [column(f"{each.heading}, {name}", each.values) for name, each in zip(names, series, strict=True)]
        if not np.isnan(values).all():
            plots.append(_indicator_plot(series, names))
    if len(plots) > _MOST_PLOTS:
        cautions.append(f"Only the first {_MOST_PLOTS} are plotted.")
    means = columns_of(
        rows,
        ("name", "Indicator", "text"),
        ("formula", "Formula", "text"),
        ("unit", "Unit", "text"),
        ("years", "Years", "count"),
        ("baseline", BASELINE.name, "number"),
    )
    if len(names) > 1:
        means += columns_of(rows, ("strategy", names[-1], "number"), ("change", "Change", "percent"))
    first, last = (fishery.calendar.year_in_words(year) for year in (in_force[0], in_force[-1]))
    note = f"Over the whole years from {first} to {last} that have a value"
    note += " in both runs. A change needs a baseline above 0." if len(names) > 1 else "."
    labels = column("Fishing year", map(fishery.calendar.year_in_words, years.tolist()), "text")
    return Finding(
        f"Indicators ({project.current.name}, all cells)",
        " ".join(_indicator_in_words(row, names) for row in rows[:2]),
        [Table("Yearly average", means, note), Table("By year", [labels, *yearly])],
        plots[:_MOST_PLOTS],
        list(dict.fromkeys(cautions)),
    )


def _indicator_means(values: Floats) -> Figures:
    """Average values [strategy, year] over the years in which every strategy has one."""
    shared = values[:, ~np.isnan(values).any(axis=0)]
    if not shared.size:
        return {"years": 0}
    baseline, strategy = shared.mean(axis=1)[[0, -1]].tolist()
    change = strategy / baseline - 1 if baseline > 0 else None
    return {"years": shared.shape[1], "baseline": baseline, "strategy": strategy, "change": change}


def _indicator_plot(series: list[DataColumn], names: list[str]) -> Plot:
    years = np.asarray(series[0].times, dtype=float)
    marks = [
        Marks("line", name, years, each.values, colour=None if name == BASELINE.name else 0)
        for name, each in zip(names, series, strict=True)
    ]
    return Plot(series[0].name, Axis("Fishing year", "year"), Axis(series[0].heading), marks)


def _indicator_in_words(row: Figures, names: list[str]) -> str:
    if not row["years"]:
        return f"{row['name']} has no yearly value to average."
    against = ""
    if len(names) > 1:
        against = f" under {names[-1]}, against {format_quantity(row['baseline'], row['unit'])} in the baseline"
    return (
        f"Over {counted(row['years'], 'year')}, {row['name']} averages "
        f"{format_quantity(row['strategy'], row['unit'])}{against}."
    )
