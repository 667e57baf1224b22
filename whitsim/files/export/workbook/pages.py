"""The sheets that are read as pages: the summary, the strategy and the assumptions."""

from typing import Any

from whitsim.evaluation import wording
from whitsim.evaluation.notes.assumptions import (
    NO_PROVENANCE,
    RATE_OF_ALL_AGES,
    model_assumptions,
    settings_in_words,
    sources_in_words,
)
from whitsim.evaluation.notes.edits import edits_in_words
from whitsim.evaluation.notes.run import fishery_cautions, notes_apart_from_rules, stopped_effort
from whitsim.evaluation.summary import Figure, depletion_in_words, labelled, summarise, years_in_force
from whitsim.evaluation.workshop.plain_words import trade_off_of
from whitsim.files.export.workbook.styles import CHANGE_FORMAT, Page, Styles, blank_if_missing, number_format
from whitsim.files.strategy_file import strategy_text
from whitsim.model.fishery import Fishery
from whitsim.model.futures.ensemble import Futures
from whitsim.model.runs import AnyRun
from whitsim.model.variables import EXPLOITATION_RATE, has_size_limit, stock_columns
from whitsim.version import __version__

_MOST_UPRIGHT = 130
"""In letters: a wider sheet prints too small on an upright page."""
_HOW_TO_READ = (
    "That is for the average year. The baseline is the same years with no new rules. {} Changes are relative: a rate "
    "that goes from 40% to 30% has changed by −25%."
)
_OF_LEGAL_FISH = (
    "Fishable biomass is the weight of the fish of legal size, and the exploitation rate is the share of them that is "
    "caught, by number."
)
_THE_RANGE = " In 9 futures of 10, the change lies between “Change, 5%” and “Change, 95%”."


def write_summary(
    book: Any, styles: Styles, outcome: AnyRun, project_notes: str, before_edits: Fishery | None, name: str = "Summary"
) -> None:
    fishery = outcome.fishery
    labels = max(34, *(len(each.heading(fishery)) + 3 for each in (EXPLOITATION_RATE, *stock_columns(fishery, "year"))))
    page = Page(
        book, styles, name, [labels, *([12] * 2 * len(_headings(outcome)) if outcome.strategy.rules else [36] * 2)]
    )
    if sum(page.widths) > _MOST_UPRIGHT:
        page.sheet.set_landscape()
    page.title(f"{fishery.name}: {outcome.strategy.name}")
    page.paragraph(f"{fishery.calendar.in_words()}. Simulated by WhitSim {__version__}.")
    page.paragraph(fishery.settings.notice, italic=True)
    page.paragraph(edits_in_words(fishery, before_edits), bold=True)
    _write_rules(page, outcome)
    if outcome.strategy.rules:
        page.heading(trade_off_of(outcome, years_in_force(outcome)).headline)
        counted = _OF_LEGAL_FISH if has_size_limit(fishery) else RATE_OF_ALL_AGES
        page.paragraph(_HOW_TO_READ.format(counted) + _THE_RANGE * isinstance(outcome, Futures))
    page.paragraph(depletion_in_words(outcome), bold=True)
    page.row += 1
    _write_figures(page, outcome)
    for heading, remarks in (
        ("Notes", [*notes_apart_from_rules(outcome), *fishery_cautions(fishery)]),
        ("Strategy notes", outcome.strategy.notes.splitlines()),
        ("Project notes", project_notes.splitlines()),
    ):
        if remarks:
            page.heading(heading)
        for remark in remarks:
            page.paragraph(remark)


def _write_rules(page: Page, outcome: AnyRun) -> None:
    page.heading("Rules")
    for number, rule in enumerate(outcome.strategy.rules, 1):
        page.paragraph(f"{number}. {rule.in_words(outcome.fishery)}")
    for assumption in stopped_effort(outcome.strategy):
        page.paragraph(assumption)
    if not outcome.strategy.rules:
        page.paragraph("None: this is the fishery unchanged.")


def _write_figures(page: Page, outcome: AnyRun) -> None:
    """The years in force on average, and beside them the last of those years."""
    fishery, sheet, styles = outcome.fishery, page.sheet, page.styles
    years = years_in_force(outcome)
    headings = _headings(outcome)
    for block, span in enumerate(dict.fromkeys([years, years[-1:]])):
        first = 1 + block * len(headings)
        title = wording.period(fishery.calendar, span)
        if len(headings) > 1:
            sheet.merge_range(page.row, first, page.row, first + len(headings) - 1, None, styles.header("right"))
        sheet.write(page.row, first, f"Last year, {title}" if block else title.capitalize(), styles.header("right"))
        sheet.write_row(page.row + 1, first, headings, styles.header("right"))
        rows = labelled(summarise(outcome, fishery.cells.chosen(), span), outcome)
        for row, (label, figure) in enumerate(rows, page.row + 2):
            look = {"bold": True, "top": 1, "top_color": "#BFBFBF"} if figure is None or not figure.part else {}
            sheet.write(row, 0, label, styles(**look) if look else styles(indent=1))
            for column, (value, form) in enumerate(_cells(figure, fishery)[: len(headings)], first):
                sheet.write(row, column, blank_if_missing(value), styles(num_format=form, **look))
    sheet.write_column(page.row, 0, ["", "Measure"], styles.header())
    page.row += 2 + len(rows)


def _headings(outcome: AnyRun) -> list[str]:
    if not outcome.strategy.rules:
        return ["Baseline"]
    return ["Baseline", "Strategy", "Change", *["Change, 5%", "Change, 95%"] * isinstance(outcome, Futures)]


def _cells(figure: Figure | None, fishery: Fishery) -> list[tuple[float | None, str]]:
    if figure is None:
        return [(None, "General")] * 5
    values = [value * figure.variable.scale_in(fishery) for value in (figure.baseline, figure.strategy)]
    changes = figure.change, *(figure.change_range or ())
    return [*((value, number_format(values)) for value in values), *((each, CHANGE_FORMAT) for each in changes)]


def write_strategy(book: Any, styles: Styles, outcome: AnyRun) -> None:
    page = Page(book, styles, "Strategy", [50, 50])
    page.title(outcome.strategy.name)
    _write_rules(page, outcome)
    page.heading("As a strategy file: paste these lines into a .toml file to run it again")
    for line in strategy_text(outcome.strategy).splitlines():
        page.sheet.write(page.row, 0, line, styles(font_name="Courier New", font_size=10))
        page.row += 1


def write_assumptions(book: Any, styles: Styles, outcome: AnyRun) -> None:
    fishery = outcome.fishery
    page = Page(book, styles, "Assumptions", [42, 12, 76])
    page.title(f"Assumptions: {fishery.name}")
    page.paragraph(fishery.settings.notice, italic=True)
    page.labelled("WhitSim version", __version__)
    page.heading("The model")
    for assumption in (*model_assumptions(fishery), *fishery_cautions(fishery)):
        page.paragraph(assumption)
    page.heading("Settings")
    for label, value in settings_in_words(fishery):
        page.labelled(label, value)
    page.heading("Where the inputs came from")
    if not fishery.inputs.provenance:
        page.paragraph(NO_PROVENANCE)
    if not (sources := sources_in_words(fishery)):
        return
    page.texts(["Input", "Status", "Source"], styles.header())
    style = styles(text_wrap=True, valign="top", bottom=1, bottom_color="#D9D9D9")
    for source in sources:
        page.texts(source, style)
