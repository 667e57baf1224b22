"""The report's tables of results."""

from collections.abc import Sequence
from itertools import groupby

from whitsim.evaluation import wording
from whitsim.evaluation.summary import Figure, is_comparable, labelled, summarise, years_in_force
from whitsim.evaluation.uptake import Uptake, uptakes
from whitsim.files.report.blocks import Column, Row, Table
from whitsim.model.fishery import Fishery
from whitsim.model.futures.ensemble import Futures
from whitsim.model.runs import AnyRun, baseline_of
from whitsim.model.variables import standard_series
from whitsim.presentation.formatting import MISSING, decimals_for, format_change, format_number
from whitsim.presentation.wording import capitalised


def summary_table(outcome: AnyRun) -> Table:
    fishery, years = outcome.fishery, years_in_force(outcome)
    period = wording.period(fishery.calendar, years)
    headings = ["Baseline", "Strategy", "Change"] if outcome.strategy.rules else ["Baseline"]
    ranged = bool(outcome.strategy.rules) and isinstance(outcome, Futures)
    rows = []
    for label, figure in labelled(summarise(outcome, fishery.cells.chosen(), years), outcome):
        cells = _in_words(figure, fishery) if figure else ("", "", "")
        ends = figure.change_range if figure else None
        ranges = [" to ".join(dict.fromkeys(map(format_change, ends or ())))]
        rows.append(
            Row([label, *cells[: len(headings)], *ranges * ranged], "part" if figure and figure.part else "total")
        )
    columns = [Column(heading, 0.13 if ranged else 0.18, numeric=True) for heading in headings]
    columns += [Column("In 90% of futures", 0.25, numeric=True)] * ranged
    return Table([Column(capitalised(period), 1 - sum(each.share for each in columns)), *columns], rows)


def comparison_table(runs: Sequence[AnyRun], years: range) -> Table:
    """The baseline, then each run's standard figures above their changes."""
    fishery = runs[0].fishery

    def figures(run: AnyRun) -> list[tuple[str, str, str]]:
        totals = {each.variable: each for each in summarise(run, fishery.cells.chosen(), years) if not each.part}
        unlike = (MISSING,) * 3
        return [
            _in_words(totals[each], fishery) if is_comparable(each, run) else unlike
            for each in standard_series(fishery)
        ]

    rows = [Row(["Baseline", *(baseline for baseline, _, _ in figures(baseline_of(runs[0])))], "total")]
    for run in runs:
        _, values, changes = zip(*figures(run), strict=True)
        rows += [Row([run.strategy.name, *values], "total"), Row(["Change", *changes], "part")]
    columns = [Column(variable.heading(fishery), 0.18, numeric=True) for variable in standard_series(fishery)]
    return Table([Column("Strategy", 0.28), *columns], rows)


def uptake_table(outcome: AnyRun) -> Table:
    calendar = outcome.fishery.calendar
    columns = [
        Column("Rule", 0.07),
        Column("Fishing years", 0.22),
        *(Column(heading, 0.13, numeric=True) for heading in ("Quota (t)", "Landed (t)", "Uptake")),
        Column("Why it was not all taken", 0.32),
    ]

    def reading(numbered: tuple[int, Uptake]) -> tuple[int, str, list[str]]:
        """The same for years that follow one another and read alike."""
        place, uptake = numbered
        return uptake.fishing_year - place, str(uptake.rule), [*_uptake_in_words(uptake), uptake.reason]

    rows = []
    for (_, rule, cells), alike in groupby(enumerate(uptakes(outcome)), reading):
        years = [uptake.fishing_year for _, uptake in alike]
        rows.append(Row([rule, wording.span(calendar, range(years[0], years[-1] + 1)), *cells]))
    return Table(columns, rows)


def _uptake_in_words(uptake: Uptake) -> list[str]:
    """The quota, the landings and their share, rounded so that they agree."""
    tonnes = uptake.quota_t, uptake.landed_t
    quota, landed = map(format_number, tonnes)
    if not uptake.is_taken and quota == landed:
        quota, landed = (f"{each:,.{decimals_for(uptake.quota_t) + 1}f}" for each in tonnes)
    return [quota, landed, "100%" if uptake.is_taken else f"{uptake.share:.1%}"]


def _in_words(figure: Figure, fishery: Fishery) -> tuple[str, str, str]:
    """The baseline, the strategy and the change."""
    baseline, strategy = (
        format_number(each * figure.variable.scale_in(fishery)) for each in (figure.baseline, figure.strategy)
    )
    return baseline, strategy, format_change(figure.change)
