"""How a statistic or a fit is declared: the columns that it takes, its options, and the function that computes it.

A `Method` is declared once, in the `methods.py` of its subject. Its form in the window and its command are built from
the declaration, and they and its Python function all call `Method.run`, so input is checked in one place.

The declarations are loaded when the program starts. Neither they nor this module may import scipy, statsmodels or
pandas, which take seconds to load.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Real
from typing import Any

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags
from whitsim.errors import InputError, unknown
from whitsim.presentation.findings import Finding
from whitsim.presentation.wording import counted, made_unique
from whitsim.progress import Progress

ColumnsByRole = Mapping[str, Sequence[DataColumn]]


@dataclass(frozen=True)
class Role:
    """A part that columns of data play in a method, such as the ages. An error about it has its name as the place."""

    name: str
    label: str
    _: KW_ONLY
    least: int = 1
    """The fewest columns that may be given. With 0, the role is optional."""
    most: int = 1
    text: bool = False
    """Whether a column of text may play it."""
    hint: str = ""
    words: Sequence[str] = ()
    """Words or phrases in a column's name that suggest this role, the surest first. With none, it is never guessed."""
    unlike: Sequence[str] = ()
    """Words in a column's name that rule it out of the guess."""
    counts_fish: bool = False
    """Whether it says how many fish each row stands for."""
    can_be_derived: bool = False
    """Whether the reader can work it out from other columns, so that a command need not be given it."""

    @property
    def is_grouping(self) -> bool:
        """Whether its columns name groups. A role called y is the variable itself, even if it may be text."""
        return self.text and self.name != "y"

    def checked(self, columns: Sequence[DataColumn]) -> DataColumn | list[DataColumn] | None:
        """Return the columns as the method's function takes them: as a list, unless there can be only one."""
        if not self.least <= len(columns) <= self.most:
            if self.least == self.most:
                wanted = counted(self.least, "column")
            elif len(columns) < self.least:
                wanted = f"at least {counted(self.least, 'column')}"
            else:
                wanted = f"at most {counted(self.most, 'column')}"
            raise InputError(f"choose {wanted} for {self.label!r}", self.name)
        for column in columns:
            column.check(text=self.text)
        return list(columns) if self.most > 1 else next(iter(columns), None)


@dataclass(frozen=True)
class Option:
    """A setting of a method. Each subclass is one type of value. An error about it has its name as the place."""

    name: str
    label: str
    default: Any = None
    """A default of None leaves the value to the method."""
    _: KW_ONLY
    hint: str = ""
    automatic: str = "Automatic"
    """What the method does if it is given no value."""
    prompt: str = ""
    """What an empty field asks for, where the method has no value of its own to fall back on."""
    required: bool = False
    """Whether the command must be given it. In the window, the method itself says what is missing."""
    least: float = 0
    most: float = math.inf
    choices: Mapping[str, str] = field(default_factory=dict)
    """The values that may be chosen, each with its label."""

    def checked(self, value: object) -> Any:
        """Return the value as the method's function takes it. It may come from Python, or as the user typed it."""
        raise NotImplementedError

    def _number(self, value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(f"{value!r} is not a number", self.name)
        return float(value)

    def _typed_number(self, value: object) -> float:
        """Check a number that may still be text."""
        try:
            number = float(value.replace("−", "-")) if isinstance(value, str) else value
        except ValueError:
            number = value
        return self._number(number)

    def _choice(self, value: object) -> str:
        if str(value).casefold() not in self.choices:
            raise InputError(unknown("choice", value, self.choices), self.name)
        return str(value).casefold()

    def _out_of_range(self, number: float, what: str = "") -> InputError:
        return InputError(f"it must be {what}from {self.least:g} to {self.most:g}, not {number:g}", self.name)


class Text(Option):
    """Any text, which the method reads for itself."""

    def checked(self, value: object) -> Any:
        return self.default if value is None else str(value)


class OneOf(Option):
    """One of the `choices`."""

    def checked(self, value: object) -> Any:
        return self.default if value is None else self._choice(value)


@dataclass(frozen=True)
class Switch(OneOf):
    """A setting that is off unless it is asked for. The window offers it as a choice of No or Yes."""

    default: Any = "no"
    choices: Mapping[str, str] = field(default_factory=lambda: {"no": "No", "yes": "Yes"}, kw_only=True)

    def checked(self, value: object) -> bool:
        return value if isinstance(value, bool) else super().checked(value) == "yes"


class Integer(Option):
    """A whole number from `least` to `most`."""

    def checked(self, value: object) -> Any:
        if value is None:
            return self.default
        number = self._number(value)
        if not (self.least <= number <= self.most and number.is_integer()):
            raise self._out_of_range(number, "a whole number ")
        return int(number)


class Share(Option):
    """A proportion from `least` to `most`, which the window shows as a percent."""

    def checked(self, value: object) -> Any:
        if value is None:
            return self.default
        number = self._number(value)
        if not self.least <= number <= self.most:
            raise self._out_of_range(number, "a share ")
        return number


class Number(Option):
    """A number from `least` to `most`."""

    def checked(self, value: object) -> Any:
        if value is None or value == "":
            return self.default
        number = self._typed_number(value)
        if not self.least <= number <= self.most:
            raise self._out_of_range(number)
        return number


@dataclass(frozen=True)
class NumberList(Option):
    """At most `most` numbers, none of them under `least`, as a list or with commas between them."""

    repeatable: bool = field(default=True, kw_only=True)
    """Whether the command adds to the list each time that its flag is given."""

    def checked(self, value: object) -> list[float]:
        numbers = [self._typed_number(each) for each in _split(value)]
        if len(numbers) > self.most or any(each < self.least for each in numbers):
            raise InputError(f"give at most {self.most:g} numbers, none under {self.least:g}", self.name)
        return numbers


class NameList(Option):
    """Names, as a list or with commas between them. If there are `choices`, the names must be among them."""

    def checked(self, value: object) -> list[str]:
        names = list(dict.fromkeys(each.casefold() for each in _split(value) or _split(self.default)))
        return [self._choice(each) for each in names] if self.choices else names


class ParameterValues(Option):
    """Values for some of a model's parameters, as a mapping or as text like "t0=0, linf[male]=420"."""

    def checked(self, value: object) -> dict[str, float]:
        if isinstance(value, Mapping):
            return {_parameter_name(str(name)): self._number(number) for name, number in value.items()}
        values = {}
        for item in _split(value):
            name, _, number = item.rpartition("=")
            if not name.strip():
                raise InputError(f"{number!r} is not a name with a value; write it like t0=0 or k=0.3", self.name)
            values[_parameter_name(name)] = self._typed_number(number)
        return values


class DividerPositions(Option):
    """At most `most` places on the x axis at which a curve is divided. In the window they are dragged on the plot."""

    def checked(self, value: object) -> Any:
        if value is None:
            return self.default
        values = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        if len(values) > self.most:
            raise InputError(f"give at most {self.most:g}, for {self.most + 1:g} pieces", self.name)
        return [self._number(each) for each in values]


def _split(value: object) -> list[str]:
    """Split text, or each of several texts, at the commas and semicolons that are not within a group's brackets."""
    if value is None:
        return []
    parts = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    items = [item.strip() for part in parts for item in re.split(r"[,;](?![^\[]*\])", str(part))]
    return [item for item in items if item]


def _parameter_name(text: str) -> str:
    """Put a parameter's name in lower case, since Linf and K are as often written with capitals. A group keeps its."""
    name, bracket, group = text.strip().partition("[")
    return name.strip().casefold() + bracket + group


CONFIDENCE = Share("confidence", "Confidence", 0.95, least=0.5, most=0.999, hint="The level of the intervals.")


@dataclass(frozen=True, kw_only=True, eq=False)
class Method:
    """A statistic or a fit, with all that is needed to offer it in the window, as a command and in Python."""

    name: str
    """The name of its command, unless `command` gives another. A project stores it, so it must never change."""
    title: str
    purpose: str
    """One sentence on what it finds, for its window and its command's help."""
    load: Callable[[], Callable[..., Finding]]
    """Imports and returns the function that computes it, which takes each role and option by name."""
    roles: Sequence[Role] = ()
    options: Sequence[Option] = ()
    command: str = ""
    reports_progress: bool = False
    """Whether its function also takes `progress`."""

    def run(
        self,
        columns: ColumnsByRole,
        options: Mapping[str, object] | None = None,
        progress: Progress | None = None,
        keep: Flags | None = None,
        cautions: Sequence[str] = (),
    ) -> Finding:
        """Check the columns and options, and compute the result for the rows that `keep` marks.

        An option that is left out, or None, takes its default. `cautions` are the caller's, to put before the method's.
        """
        kept, of_filter = kept_rows(columns, keep)
        finding = self._compute(_with_unique_names(kept), options or {}, progress)
        of_columns = [caution for chosen in kept.values() for column in chosen for caution in column.cautions]
        return replace(finding, cautions=[*dict.fromkeys([*cautions, *of_filter, *of_columns]), *finding.cautions])

    def _compute(self, columns: ColumnsByRole, options: Mapping[str, object], progress: Progress | None) -> Finding:
        _check_names("role", columns, [role.name for role in self.roles])
        _check_names("option", options, [option.name for option in self.options])
        arguments: dict[str, Any] = {role.name: role.checked(columns.get(role.name, ())) for role in self.roles}
        arguments |= {option.name: option.checked(options.get(option.name)) for option in self.options}
        if self.reports_progress:
            arguments["progress"] = progress
        return self.load()(**arguments)


def kept_rows(columns: ColumnsByRole, keep: Flags | None) -> tuple[ColumnsByRole, list[str]]:
    """Filter the columns. There is also a caution that says so, unless every row is kept."""
    if keep is None or keep.all():
        return columns, []
    if not keep.any():
        raise InputError("no row meets the filter", "where")
    kept = {role: [column.in_rows(keep) for column in chosen] for role, chosen in columns.items()}
    return kept, [f"The filter keeps {keep.sum():,} of {len(keep):,} rows."]


def _check_names(what: str, given: Iterable[str], known: Sequence[str]) -> None:
    for name in given:
        if name not in known:
            raise InputError(unknown(what, name, known))


def _with_unique_names(columns: ColumnsByRole) -> ColumnsByRole:
    """Number the columns that share a name, as the same variable does under two strategies."""
    names = iter(made_unique([column.name for chosen in columns.values() for column in chosen]))
    return {role: [replace(column, name=next(names)) for column in chosen] for role, chosen in columns.items()}
