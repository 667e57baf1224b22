"""Which column of a table of catches plays which role, and what shape the table is read in."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from whitsim.errors import InputError
from whitsim.files.observations.headings import kind_of_mixture, possible_columns
from whitsim.fitting.setup.fit import OTHER_SECTORS
from whitsim.reading import InputTable
from whitsim.reading.cells import is_withheld
from whitsim.reading.dates import are_fishing_years
from whitsim.reading.numbers import is_figure
from whitsim.reading.reshaping import SIDEWAYS, find_across, lengthened, row_names, transposed
from whitsim.reading.units import split_heading, without_unit, words_in

CatchColumns = Mapping[str, Sequence[str]]
"""The columns of each role that has any. The catch, the effort and the index may each have several."""

HEADINGS = {
    "year": ("year", "fishing_year", "yr", "season", "fy", "years"),
    "month": ("month", "date", "year_month", "period"),
    "zone": ("zone", "area", "region", "cell", "block", "ground", "district", "location"),
    "fleet": ("fleet", "gear", "method", "sector"),
    "se": ("se", "cv", "log_se", "standard_error"),
    "index": ("index", "cpue", "catch_rate", "survey", "abundance"),
    "effort": ("effort", "days", "boatdays", "fisherdays", "hours", "hooks", "trips", "shots", "hauls", "lifts"),
    "catch": ("catch", "catches", "landings", "landed", "harvest", "removals", "yield", "retained", "weight"),
}
_AMOUNT_WORDS = "|".join([*HEADINGS["catch"], *HEADINGS["effort"], "index", "cpue", "tonnes", "kg"])
_NOT_CATCHES = frozenset((
    "tac", "tacc", "quota", "limit", "price", "value", "gvp", "revenue", "boats", "vessels", "licences", "licenses",
    "fishers", "discard", "discards", "discarded", "released", "bycatch", "number", "numbers", "no", "id", "code",
    "mean", "average", "percent", "temperature", "biomass", "length", "age",
))  # fmt: skip
_QUALIFIERS = frozenset(("fishing", "management", "stat", "statistical", "code", "no", "id", "number"))
_TOTALS = frozenset(("total", "totals", "sum", "all"))
_FLEET_WORDS = frozenset((
    "commercial", "rec", "trawl", "trawlers", "line", "lines", "handline", "longline", "net", "nets", "gillnet",
    "seine", "trap", "traps", "pot", "pots", "hook", "dive", "industrial", "foreign", "domestic", "fleet",
    *OTHER_SECTORS,
))  # fmt: skip


def shaped_for_catches(table: InputTable) -> InputTable:
    """Give each date its own rows, if dates run across the top, or reshape the table as the user has asked."""
    asked, across = table.options.across, find_across(table)
    if across is None:
        if asked:
            cause = "no years or months were found across the top; name the columns, as in zone=East:West"
            raise InputError(cause, "across")
        return table
    has_two_rows = (
        not across.variable and len(across.measures) > 1 and all(table.cells[key].over for key in across.levels)
    )
    if not (asked or has_two_rows or across.variable in ("year", "month")):
        return table
    names = {name: name for name in row_names(table, across)}
    # Rows that are named Catch, Effort and CPUE are not zones.
    has_measures = any(role in ("effort", "index") for role, _ in possible_columns(names, HEADINGS, ()))
    if names and (asked == SIDEWAYS or (has_measures and not asked)):
        return transposed(table, across, "year")
    return lengthened(table, across, "zone", "catch")


def guessed_catch_columns(table: InputTable, given: CatchColumns | None = None) -> dict[str, list[str]]:
    """Return the columns given, and guesses for the other roles. A role that is given no column has none."""
    columns = {role: list(names) for role, names in (given or {}).items()}

    def free() -> list[str]:
        return [name for name in table.columns if not any(name in names for names in columns.values())]

    headings = {name: table.heading(name) for name in table.columns}
    for role, name in possible_columns(headings, HEADINGS, ("catch", "effort")):
        if role == "catch" or role in (given or {}) or name not in free():
            continue
        if role in ("index", "effort"):
            if _has_figures(table, name):
                columns.setdefault(role, []).append(name)
        elif role not in columns and _could_be(table, role, name):
            columns[role] = [name]
    if not columns.keys() & {"year", "month"} and (years := [name for name in free() if are_years(table, name)]):
        columns["year"] = years[:1]
    labels = [name for name in free() if not _has_figures(table, name) and all(table.texts(name))]
    labels = [name for name in labels if not kind_of_mixture(headings[name]) and "unit" not in name]
    if len(labels) == 1 and not columns.keys() & {"zone", "fleet"} and _has_repeated_dates(table, columns):
        columns["fleet" if are_fleets(list(map(str, table.texts(labels[0])))) else "zone"] = labels
    if "catch" not in columns:
        columns["catch"] = _catches_among(table, [name for name in free() if _has_figures(table, name)], columns)
    if "effort" not in (given or {}) and len(columns.get("effort", ())) != len(columns["catch"]):
        # Of days and hours beside one catch, the first is taken. One effort beside several catches is nobody's.
        columns["effort"] = columns.get("effort", [])[:1] if len(columns["catch"]) == 1 else []
    return {role: columns[role] for role in HEADINGS if columns.get(role)}


def _could_be(table: InputTable, role: str, name: str) -> bool:
    """Tell a column of zones from one that is headed "Zone 1" or "Northern zone", and holds that zone's catches."""
    words = set(words_in(table.heading(name)))
    if role == "se":
        # SE may be the South East, unless its values are small and there is an index for them to belong to.
        has_index = any(set(words_in(table.heading(each))) & {*HEADINGS["index"], "rate"} for each in table.columns)
        is_small = all(re.match(r"[01]?[.,]", each) for each in entries_of(table, name))
        return has_index and (is_small or name != "se")
    if role in ("year", "month"):
        return not words & set(HEADINGS["catch"]) or "date" in words or are_years(table, name)
    return not _has_figures(table, name) or words - _QUALIFIERS <= set(HEADINGS[role])


def entries_of(table: InputTable, name: str) -> list[str]:
    """List the different things that a column holds, as text."""
    return [text for text in table.column(name).texts.values() if text not in table.missing]


def _has_figures(table: InputTable, name: str) -> bool:
    entries = [each for each in entries_of(table, name) if not is_withheld(each)]
    return 2 * sum(map(is_figure, entries)) > len(entries)


def are_years(table: InputTable, name: str) -> bool:
    entries = entries_of(table, name)
    are_plain = bool(entries) and all(re.fullmatch(r"(18|19|20)\d\d\*?", each) for each in entries)
    return are_plain or are_fishing_years(entries)


def _has_repeated_dates(table: InputTable, columns: CatchColumns) -> bool:
    dates = [table.texts(name) for role in ("year", "month") for name in columns.get(role, ())]
    return len(set(zip(*dates, strict=True))) < len(table)


def _catches_among(table: InputTable, amounts: Sequence[str], columns: CatchColumns) -> list[str]:
    """Choose the columns that add up to another; or else those that are called catches; or else all but a total."""
    words = {name: set(words_in(table.heading(name))) for name in amounts}
    amounts = [
        name for name in amounts if not words[name] & _NOT_CATCHES and not re.search("[%$€£/]", table.heading(name))
    ]
    has_room = not {"zone", "fleet"} <= columns.keys()
    if has_room and (total := _total_of_others(table, amounts)):
        return [name for name in amounts if name != total]
    named = [name for name in amounts if words[name] & set(HEADINGS["catch"]) or not own_name(table.heading(name))]
    if named and all(own_name(table.heading(name)) for name in named):
        named = [name for name in amounts if name in named or are_fleets([table.heading(name)])]
    for choice in (named, amounts):
        if choice:
            return [name for name in choice if not words[name] & _TOTALS] or choice
    return []


def _total_of_others(table: InputTable, names: Sequence[str]) -> str | None:
    """Find the column that is the sum of two or more others, to within their rounding."""
    if len(names) > 2:
        with suppress(InputError):
            values = np.nan_to_num(np.array([table.numbers(name) for name in names], dtype=float))
            for name, own in zip(names, values, strict=True):
                if own.any() and np.abs(values.sum(axis=0) - 2 * own).sum() < 0.02 * own.sum():
                    return name
    return None


def own_name(heading: str) -> str:
    """Return the zone or fleet in a heading such as "North catch (t)". It is empty if the heading names none."""
    name = without_unit(split_heading(heading)[0]).replace("_", " ")
    return " ".join(re.sub(rf"(?i)(?<!\w)(?:{_AMOUNT_WORDS})(?!\w)", " ", name).strip(" -–:,.").split())


def are_fleets(names: Sequence[str]) -> bool:
    """Say whether most of the names are of gears or sectors, and not of places."""
    return 2 * sum(bool(_FLEET_WORDS.intersection(words_in(name))) for name in names) > len(names)


def unused_amounts(table: InputTable, columns: CatchColumns) -> list[str]:
    used = {name for names in columns.values() for name in names}
    return [name for name in table.columns if name not in used and _has_figures(table, name)]
