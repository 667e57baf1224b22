"""The tables that describe a run, which the printed summary, the report and the workbook share."""

from collections.abc import Sequence
from itertools import groupby

from whitsim.evaluation.assumptions import settings_in_words, sources_in_words
from whitsim.evaluation.periods import average_in_words, years_in_words
from whitsim.evaluation.summary.evaluate import Uptake, is_comparable, summarise, uptakes, years_in_force
from whitsim.evaluation.summary.report import summary_rows
from whitsim.model.fishery import Fishery
from whitsim.model.replicates.ensemble import Futures
from whitsim.model.runs import AnyRun, baseline_of
from whitsim.model.variables import standard_series
from whitsim.presentation.formatting import decimals_for, format_change, format_fixed, format_percent
from whitsim.presentation.tables import RowKind, Style, Table, Value, columns_of_rows
from whitsim.presentation.wording import capitalised
from whitsim.version import __version__


def summary_table(outcome: AnyRun, years: range | None = None, range_as_numbers: bool = False) -> Table:
    """Set a strategy's yearly averages against the baseline's, by default over the years that its rules cover.

    With futures, the range of each change is one column of words, or two of numbers for a spreadsheet.
    """
    fishery, years = outcome.fishery, years or years_in_force(outcome)
    fields: list[tuple[str, Style]] = [(capitalised(average_in_words(fishery.calendar, years)), "text")]
    fields.append(("Baseline", "result"))
    if outcome.strategy.rules:
        fields += [("Strategy", "result"), ("Change", "change")]
        if isinstance(outcome, Futures):
            headings = ["Change, 5%", "Change, 95%"] if range_as_numbers else ["In 90% of futures"]
            fields += [(heading, "change") for heading in headings]
    rows: list[list[Value]] = []
    kinds: list[RowKind] = []
    for label, figure in summary_rows(summarise(outcome, fishery.cells.chosen(), years), outcome):
        row: list[Value] = [label]
        if figure:
            scale = figure.variable.scale_in(fishery)
            row += [figure.baseline * scale, figure.strategy * scale, figure.change]
            if ends := figure.change_range:
                row += ends if range_as_numbers else [_range_in_words(*ends)]
        rows.append(row + [""] * (len(fields) - len(row)))
        kinds.append("part" if figure and figure.part else "total")
    return Table("", columns_of_rows(rows, *fields), row_kinds=kinds)


def _range_in_words(low: float, high: float) -> str:
    start, end = format_change(low), format_change(high)
    return start if start == end else f"{start} to {end}"


def comparison_table(runs: Sequence[AnyRun], years: range) -> Table:
    """List the baseline's standard results, and then each run's above their changes from the baseline."""
    fishery = runs[0].fishery
    variables = standard_series(fishery)

    def results(run: AnyRun) -> tuple[list[Value], list[Value]]:
        """Give the values and their changes. Both are missing for a variable that the rules make incomparable."""
        totals = {each.variable: each for each in summarise(run, fishery.cells.chosen(), years) if not each.part}
        figures = [totals[each] if is_comparable(each, run) else None for each in variables]
        values: list[Value] = [each.strategy * each.variable.scale_in(fishery) if each else None for each in figures]
        return values, [format_change(each.change) if each else None for each in figures]

    rows: list[list[Value]] = [["Baseline", *results(baseline_of(runs[0]))[0]]]
    kinds: list[RowKind] = ["total"]
    for run in runs:
        values, changes = results(run)
        rows += [[run.strategy.name, *values], ["Change", *changes]]
        kinds += ["total", "part"]
    fields: list[tuple[str, Style]] = [(variable.heading(fishery), "result") for variable in variables]
    return Table("", columns_of_rows(rows, ("Strategy", "text"), *fields), row_kinds=kinds)


def uptake_table(outcome: AnyRun) -> Table:
    """List how much of each quota was landed. Years that follow one another and read alike share a row."""

    def reading(numbered: tuple[int, Uptake]) -> tuple[int, str, list[str]]:
        place, uptake = numbered
        # A year less its place in the list stays the same for as long as no year is skipped.
        return uptake.fishing_year - place, str(uptake.rule), [*_uptake_in_words(uptake), uptake.reason]

    rows = []
    for (_, rule, cells), alike in groupby(enumerate(uptakes(outcome)), reading):
        years = [uptake.fishing_year for _, uptake in alike]
        rows.append([rule, years_in_words(outcome.fishery.calendar, range(years[0], years[-1] + 1)), *cells])
    columns = columns_of_rows(
        rows,
        ("Rule", "text"),
        ("Fishing years", "text"),
        ("Quota (t)", "result"),
        ("Landed (t)", "result"),
        ("Uptake", "result"),
        ("Why it was not all taken", "text"),
    )
    return Table("", columns)


def _uptake_in_words(uptake: Uptake) -> list[str]:
    """Write the quota, the landings and their share, rounded so that the three agree."""
    tonnes = uptake.quota_t, uptake.landed_t
    quota, landed = (format_fixed(each, decimals_for(each)) for each in tonnes)
    if not uptake.is_taken and quota == landed:
        quota, landed = (format_fixed(each, decimals_for(uptake.quota_t) + 1) for each in tonnes)
    return [quota, landed, "100%" if uptake.is_taken else format_percent(uptake.share, 1)]


def settings_table(fishery: Fishery) -> Table:
    rows = [("WhitSim version", __version__), *settings_in_words(fishery)]
    return Table("", columns_of_rows(rows, ("Setting", "text"), ("Value", "text")))


def sources_table(fishery: Fishery) -> Table:
    rows = sources_in_words(fishery)
    return Table("", columns_of_rows(rows, ("Input", "text"), ("Status", "text"), ("Source", "text")))
