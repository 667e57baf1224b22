"""Everything that decides a fit: its table, columns, rows and options. Nothing here touches Qt."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Ints
from whitsim.errors import InputError
from whitsim.files.observations.methods import run_on_table
from whitsim.fitting.core.data import row_numbers, rows_meeting
from whitsim.fitting.core.methods import FIX, FitMethod
from whitsim.gui.preview import Reading
from whitsim.presentation.findings import Finding
from whitsim.presentation.tables import Table, column
from whitsim.presentation.wording import listed
from whitsim.progress import Progress
from whitsim.reading import DEFAULT_OPTIONS, ReadOptions, read_typed
from whitsim.reading.units import without_unit

COMPARISONS = {"=": "is", "!=": "is not", "<": "is under", "<=": "is at most", ">": "is over", ">=": "is at least"}
_INVENTED = "These values are invented, as an example. They are not those of any fish."


@dataclass(frozen=True, eq=False)
class SourceTable:
    """A table to fit, from a file, the clipboard, a sample or the results of another fit."""

    name: str
    columns: Sequence[DataColumn] = ()
    reading: Reading | None = None
    """How it was read, if it is from a file or the clipboard."""
    simulated: bool = False
    is_sample: bool = False

    @property
    def path(self) -> Path | None:
        return self.reading.source if self.reading and isinstance(self.reading.source, Path) else None

    @property
    def problem(self) -> str:
        return self.reading.problem if self.reading else ""

    @property
    def options(self) -> ReadOptions:
        return self.reading.corrections.options if self.reading else DEFAULT_OPTIONS

    @property
    def rows(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.columns]

    @property
    def numbers(self) -> Ints:
        """The number of each row, as cautions give it."""
        return row_numbers(self.columns[0]) if self.columns else np.zeros(0, dtype=np.int64)

    def column(self, name: str) -> DataColumn | None:
        return next((each for each in self.columns if each.name == name), None)

    def replaces(self, other: "SourceTable") -> bool:
        return self.reading is not None and other.reading is not None and self.reading.source == other.reading.source

    def name_now(self, name: str) -> str | None:
        """Find what a column of an earlier reading is now called, since its unit may have been corrected."""
        alike = [each for each in self.names if without_unit(each) == without_unit(name)]
        return name if name in self.names else alike[0] if len(alike) == 1 else None


def suits(method: FitMethod, source: SourceTable) -> bool:
    """Say whether a table seems, by its headings, to have every column that a fit needs."""
    found = method.guess_columns(source.columns)
    return all(len(found[role.name]) >= role.least for role in method.roles)


class RowCondition(NamedTuple):
    column: str
    comparison: str
    value: str

    def __str__(self) -> str:
        return f"{self.column} {COMPARISONS[self.comparison]} {self.value}"


@dataclass(frozen=True)
class FitSetup:
    """A fit as its form stands. It is immutable, so it can be compared with the last and run in the background."""

    method: FitMethod
    source: SourceTable
    roles: Mapping[str, Sequence[str]]
    """The names of each role's columns."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """The options as they were typed. `fix` maps each fixed parameter to its text."""
    conditions: tuple[RowCondition, ...] = ()
    left_out: frozenset[int] = frozenset()
    """The rows that were left out by hand, counted from 0."""

    @classmethod
    def guessed(cls, method: FitMethod, source: SourceTable) -> "FitSetup":
        roles = {role: [each.name for each in found] for role, found in method.guess_columns(source.columns).items()}
        return cls(method, source, roles, dict(method.sample_options) if source.is_sample else {})

    def carried_to(self, source: SourceTable) -> "FitSetup":
        """Move to a table of the same columns. Rows left out by hand stay out only if they hold what they did."""
        if source is self.source:
            return self
        old, guess = self.source, FitSetup.guessed(self.method, source)
        roles = {
            role: names if old.columns and all(map(source.column, names)) else guess.roles[role]
            for role, names in self.roles.items()
        }
        pairs = [(each, new) for each in old.columns if (new := source.column(each.name))]
        left_out = [
            row
            for row in self.left_out
            if row < source.rows and all(cell_text(a, row) == cell_text(b, row) for a, b in pairs)
        ]
        conditions = tuple(
            each._replace(column=name) for each in self.conditions if (name := source.name_now(each.column))
        )
        return replace(self, source=source, roles=roles, conditions=conditions, left_out=frozenset(left_out))

    def columns(self, role: str) -> list[DataColumn]:
        return [found for name in self.roles.get(role, ()) if (found := self.source.column(name))]

    def exclusions(self) -> dict[str, Flags]:
        """Find the rows that are left out for each reason, counting a row under its first only.

        An error has the number of its condition as its place.
        """
        kept, found = ~np.isin(np.arange(self.source.rows), list(self.left_out)), {}
        found["by hand"] = ~kept
        for number, condition in enumerate(self.conditions, 1):
            if (tested := self.source.column(condition.column)) is None or not condition.value:
                continue
            try:
                met = rows_meeting(tested, condition.comparison, condition.value)
            except InputError as error:
                raise InputError(error.cause, f"filter {number}") from None
            found.setdefault(f"by the filter “{condition}”", kept & ~met)
            kept = kept & met
        return {why: rows for why, rows in found.items() if rows.any()}

    def kept(self) -> Flags:
        return np.asarray(~np.logical_or.reduce([np.zeros(self.source.rows, dtype=bool), *self.exclusions().values()]))

    def fitted(self, progress: Progress | None = None) -> Finding:
        if self.source.problem:
            raise InputError(self.source.problem)
        options = dict(self.options)
        if isinstance(fixed := options.get(FIX.name), Mapping):
            options[FIX.name] = {name: _fixed_value(name, text) for name, text in fixed.items()}
        columns = {role: self.columns(role) for role in self.roles}
        keep = self.kept() if columns else None
        finding = run_on_table(self.method, self.source.columns, columns, options, progress, keep)
        if self.source.simulated and not columns:
            figures = {**finding.figures, "simulated": True}
            finding = replace(finding, cautions=[_INVENTED, *finding.cautions], figures=figures)
        names, words = zip(*self.in_words(), strict=True)
        record = Table("Setup", [column("Setting", names, "text"), column("Value", words, "text")])
        return replace(finding, tables=[*finding.tables, record])

    def in_words(self) -> list[tuple[str, str]]:
        """List the settings, so that an exported fit can be made again."""
        said = [("Data", self.source.name)]
        for name, value in self.source.options.model_dump(mode="json", exclude_defaults=True).items():
            each = [f"{column} in {unit}" for column, unit in value.items()] if isinstance(value, dict) else value
            said.append((f"Reading: {name.replace('_', ' ')}", listed(each if isinstance(each, list) else [each], 200)))
        said += [(role.label, ", ".join(names)) for role in self.method.roles if (names := self.roles.get(role.name))]
        said += [("Filter", str(each)) for each in self.conditions if each.value]
        if self.left_out:
            said.append(("Rows left out", listed(self.source.numbers[sorted(self.left_out)].tolist(), 200)))
        for option in self.method.options:
            value = self.options.get(option.name)
            if isinstance(value, Mapping):
                value = [f"{name} = {text}" for name, text in value.items()]
            is_leading = option in self.method.options[: self.method.leading]
            if value not in (None, [], ()) and (value != option.default or is_leading):
                each = value if isinstance(value, list | tuple) else [value]
                said.append((option.label, ", ".join(option.choices.get(str(one), str(one)) for one in each)))
        return said

    @property
    def subset(self) -> str:
        """What the filter narrows the fish to, as "female"."""
        conditions = [*self.source.options.conditions, *self.conditions]
        return " ".join(value for _, comparison, value in conditions if comparison == "=")


def cell_text(data: DataColumn, row: int) -> str:
    value = float(data.values[row])
    if math.isnan(value):
        return ""
    # A number is written as it would be typed, since the user may copy it into a filter.
    return data.categories[int(value)] if data.categories else f"{value:.10g}"


def _fixed_value(name: str, text: str) -> float:
    try:
        value = read_typed(text)
    except InputError as error:
        raise InputError(f"for {name}, {error.cause}", FIX.name) from None
    if math.isnan(value):
        raise InputError(f"type the value at which to hold {name}", FIX.name)
    return value


def title_case(text: str) -> str:
    """Capitalise text as menus and windows do, whichever letter has the & before it."""
    return re.sub(r"(?<![\w&])(?!(at|from|of|against)\b)&?\w", lambda first: first[0].upper(), text)
