"""How an analysis is declared: the columns that it takes and its options, each able to check what it is given."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from numbers import Real
from typing import Any, Literal

from whitsim.analysis.core.data import DataColumn
from whitsim.errors import InputError, unknown
from whitsim.presentation.findings import Finding


@dataclass(frozen=True)
class Role:
    """A part that columns play. An error about it has its name as the place."""

    name: str
    label: str
    least: int = 1
    most: int = 1
    text: bool = False
    """Whether a column of text may play it."""
    hint: str = ""

    def checked(self, columns: Sequence[DataColumn]) -> DataColumn | list[DataColumn] | None:
        """As the analysis takes them: a list, unless there can be only one."""
        if not self.least <= len(columns) <= self.most:
            count = self.least if len(columns) < self.least else self.most
            bound = "" if self.least == self.most else "at least " if count == self.least else "at most "
            raise InputError(f"choose {bound}{count} column{'s' * (count > 1)} for {self.label!r}", self.name)
        for column in columns:
            column.check(text=self.text)
        return list(columns) if self.most > 1 else next(iter(columns), None)


@dataclass(frozen=True)
class Option:
    """An error about it has its name as the place."""

    name: str
    label: str
    kind: Literal["choice", "integer", "share", "numbers", "text"]
    """A share is shown as a percent. For "numbers", `most` is how many there may be."""
    default: Any = None
    """None leaves it to the analysis, as `automatic` says."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """Each value with its label."""
    least: float = 0
    most: float = 0
    automatic: str = "Automatic"
    hint: str = ""

    def checked(self, value: object) -> Any:
        if value is None:
            return self.default
        if self.kind == "text":
            return str(value)
        if self.kind == "choice":
            if str(value).casefold() not in self.choices:
                raise InputError(unknown("choice", value, self.choices), self.name)
            return str(value).casefold()
        if self.kind == "numbers":
            values = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
            if len(values) > self.most:
                raise InputError(f"give at most {self.most:g}", self.name)
            return [self._number(each) for each in values]
        number = self._number(value)
        if not self.least <= number <= self.most or (self.kind == "integer" and not number.is_integer()):
            what = "a whole number" if self.kind == "integer" else "a share"
            raise InputError(f"it must be {what} from {self.least:g} to {self.most:g}, not {number:g}", self.name)
        return int(number) if self.kind == "integer" else number

    def _number(self, value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(f"{value!r} is not a number", self.name)
        return float(value)


@dataclass(frozen=True)
class Declaration:
    name: str
    """Of its command and its Python function."""
    title: str
    """Of its window."""
    purpose: str
    home: str
    """Its function, as "package.module.function" under `analysis`."""
    roles: Sequence[Role]
    options: Sequence[Option] = ()

    @property
    def function(self) -> Callable[..., Finding]:
        """Imported when first asked for, since scipy and statsmodels take seconds."""
        module, name = self.home.rsplit(".", 1)
        function: Callable[..., Finding] = getattr(import_module(module), name)
        return function
