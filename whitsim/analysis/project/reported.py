"""From a recipe to its finding, and from a project to the findings of its report."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from whitsim.analysis.catalogue import ANALYSES, run
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.project.indicated import indicators_finding
from whitsim.analysis.project.picked import columns_of, name_of, selections_of
from whitsim.analysis.project.selected import Runs, cautions_of, cells_of, strategy_of
from whitsim.analysis.project.words import in_words, place_in_words
from whitsim.errors import InputError
from whitsim.model.outcome import Outcome
from whitsim.model.project import Project
from whitsim.model.selections import Recipe, Selection, SeriesScope, Simulated
from whitsim.presentation.findings import Finding
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import listed, made_unique, sentence
from whitsim.progress import Progress

FISHERY_TRENDS = "fishery_trends"


@dataclass(frozen=True)
class Prepared:
    """A recipe's columns, ready to be analysed again and again with other options."""

    analysis: str
    columns: dict[str, list[DataColumn]]
    subject: str
    """The strategy and place that its simulated series share, if they do."""
    cautions: Sequence[str]
    sources: Table

    def finding(self, options: Mapping[str, object]) -> Finding:
        found = run(self.analysis, self.columns, options)
        return replace(
            found,
            title=f"{found.title} ({self.subject})" if self.subject else found.title,
            tables=[*found.tables, self.sources],
            cautions=[*found.cautions, *self.cautions],
        )


def prepare(runs: Runs, recipe: Recipe) -> Prepared:
    columns: dict[str, list[DataColumn]] = {}
    # An analysis that is given no x takes time, and then knows that it is time.
    x_is_time = [pick.derived for pick in recipe.data if pick.role == "x"] == ["time"]
    picks = [pick for pick in recipe.data if not (x_is_time and pick.role == "x")]
    for pick, column in zip(picks, columns_of(runs, picks), strict=True):
        columns.setdefault(pick.role, []).append(column)
    project, every_strategy = runs.project, any(pick.derived == "strategy" for pick in recipe.data)
    selections = selections_of(project, recipe.data)
    series = [each for each in selections if isinstance(each, Simulated)]
    strategies = {strategy_of(project, each).name for each in series if not every_strategy}
    places = {place_in_words(project.fishery, each) for each in series}
    shared = [each.pop() for each in (strategies, places) if len(each) == 1 and len(series) == len(selections)]
    cautions = dict.fromkeys(caution for each in selections for caution in cautions_of(runs, each))
    sources = _sources(project, selections, every_strategy)
    return Prepared(recipe.analysis, columns, ", ".join(shared), list(cautions), sources)


def _sources(project: Project, selections: Sequence[Selection], every_strategy: bool) -> Table:
    fishery, note = project.fishery, ""
    if any(isinstance(each, Simulated) for each in selections):
        named = "A fishing year is known by the calendar year in which it starts." * bool(fishery.calendar.start % 12)
        note = " ".join(filter(None, [f"{fishery.name}.", fishery.settings.notice, named]))
    names = Column("Series", made_unique([each.name for each in selections]), "text")
    words = Column("What it is", [in_words(project, each, every_strategy) for each in selections], "text")
    return Table("Data used", [names, words], note)


def finding_of(runs: Runs, recipe: Recipe) -> Finding:
    if recipe.analysis == FISHERY_TRENDS:
        return _fishery_trends(runs, recipe)
    return prepare(runs, recipe).finding(recipe.options)


def _fishery_trends(runs: Runs, recipe: Recipe) -> Finding:
    from whitsim.analysis.trends.report import fishery_trends

    scope = recipe.scope or SeriesScope(fishery=runs.fishery.name)
    cells_of(runs.fishery, scope)
    gear, region = (str(recipe.options[key]) if key in recipe.options else None for key in ("gear", "region"))
    outcome = runs.of(strategy_of(runs.project, scope))
    found = fishery_trends(outcome, gear=gear, region=region, first_year=scope.first, last_year=scope.last)
    # It may stand in the report of another strategy.
    return replace(found, title=f"{found.title} ({outcome.strategy.name})")


def title_of(recipe: Recipe) -> str:
    """Found without running it, so one that fails has a title too."""
    if recipe.analysis == FISHERY_TRENDS:
        parts = [recipe.scope and recipe.scope.strategy, *recipe.options.values()]
        return f"Fishery Trends: {', '.join(str(each) for each in parts if each)}".removesuffix(": ")
    title = ANALYSES[recipe.analysis].title if recipe.analysis in ANALYSES else recipe.analysis
    strategies = {pick.series.strategy for pick in recipe.data if pick.series and pick.series.strategy}
    shared = len(strategies) == 1 and all(pick.derived != "strategy" for pick in recipe.data)
    under = f" ({strategies.pop()})" if shared else ""
    return f"{title}: {listed([name_of(pick) for pick in recipe.data], 4)}{under}"


def fault_in_words(error: InputError, recipe: Recipe | None) -> str:
    """With a role or an option named as its form labels it."""
    declared = ANALYSES.get(recipe.analysis) if recipe else None
    labels = {each.name: each.label for each in declared.options} if declared else {}
    labels |= {each.name: "" for each in declared.roles} if declared else {}
    return sentence(str(InputError(error.cause, labels.get(error.place, error.place))))


def reported_findings(
    project: Project, known: Iterable[Outcome] = (), progress: Progress | None = None
) -> list[Finding]:
    """One for each of the project's analyses, and one for its indicators.

    One that cannot be done says why, and does not stop the others.
    """
    runs, findings = Runs(project, known, progress), []
    for recipe in project.analyses:
        try:
            findings.append(finding_of(runs, recipe))
        except InputError as error:
            meaning = f"This analysis could not be done. {fault_in_words(error, recipe)}"
            findings.append(Finding(title_of(recipe), meaning, [], []))
    if project.indicators:
        try:
            findings.append(indicators_finding(runs))
        except InputError as error:
            findings.append(Finding("Indicators", f"They could not be shown. {fault_in_words(error, None)}", [], []))
    return findings
