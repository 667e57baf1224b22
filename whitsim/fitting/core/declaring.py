"""How a kind of fit is declared, for the window's form, the commands and Python alike.

The options here are all of the toolbox's kinds "choice" and "text", and also take their values as Python has them.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.declaring import Option, Role
from whitsim.errors import InputError
from whitsim.fitting.core.units import GRAMS, MILLIMETRES, PER_YEAR
from whitsim.presentation.findings import Finding


@dataclass(frozen=True)
class FitRole(Role):
    words: Sequence[str] = ()
    """Words or phrases of a column's name that suggest it, the surest first. With none it is never guessed."""
    unlike: Sequence[str] = ()
    """Words that rule a column out."""


class Number(Option):
    """One number, from `least` to `most`."""

    def checked(self, value: object) -> Any:
        if value is None or value == "":
            return self.default
        number = self._number(_read(value))
        if not self.least <= number <= self.most:
            raise InputError(f"it must be from {self.least:g} to {self.most:g}, not {number:g}", self.name)
        return number


class Flag(Option):
    def checked(self, value: object) -> Any:
        return super().checked(("no", "yes")[value] if isinstance(value, bool) else value) == "yes"


class Several(Option):
    """Names with commas between them; if there are `choices`, from among those."""

    def checked(self, value: object) -> Any:
        names = list(dict.fromkeys(each.casefold() for each in _items(value) or _items(self.default)))
        return [Option.checked(replace(self, kind="choice"), each) for each in names] if self.choices else names


class Numbers(Option):
    """From `least` up, with commas between them, and at most `most` of them."""

    def checked(self, value: object) -> Any:
        numbers = [self._number(_read(each)) for each in _items(value)]
        if len(numbers) > self.most or any(each < self.least for each in numbers):
            raise InputError(f"give at most {self.most:g} numbers, none under {self.least:g}", self.name)
        return numbers


class Assignments(Option):
    """As "t0=0, linf[male]=420"."""

    def checked(self, value: object) -> Any:
        if isinstance(value, Mapping):
            return {_parameter(str(name)): self._number(number) for name, number in value.items()}
        pairs = [each.rpartition("=") for each in _items(value)]
        if stray := [number for name, _, number in pairs if not name.strip()]:
            raise InputError(f"{stray[0]!r} is not a name with a value; write it like t0=0 or k=0.3", self.name)
        return {_parameter(name): self._number(_read(number)) for name, _, number in pairs}


def _parameter(text: str) -> str:
    """Linf and K are as often written with capitals."""
    name, bracket, group = text.strip().partition("[")
    return name.strip().casefold() + bracket + group


def _read(value: object) -> object:
    try:
        return float(value.replace("−", "-")) if isinstance(value, str) else value
    except ValueError:
        return value


def _items(value: object) -> list[str]:
    if value is not None and not isinstance(value, Iterable):
        value = str(value)
    texts = [value] if isinstance(value, str) else [str(each) for each in value or ()]
    return [item.strip() for text in texts for item in re.split(r"[,;](?![^\[]*\])", text) if item.strip()]


def number(
    name: str, label: str, default: float | None = None, least: float = 0, most: float = math.inf, **more: Any
) -> Option:
    return Number(name, label, "text", default, least=least, most=most, **more)


def flag(name: str, label: str, default: bool = False, hint: str = "") -> Option:
    return Flag(name, label, "choice", "yes" if default else "no", {"no": "No", "yes": "Yes"}, hint=hint)


def unit_option(name: str, label: str, units: Iterable[str]) -> Option:
    return Option(name, label, "choice", None, {unit: unit for unit in units}, automatic="From the column’s name")


SEX_WORDS = ("sex", "gender")
AGE_UNIT = replace(unit_option("age_unit", "Unit of age", PER_YEAR), automatic="As named, or years")
LENGTH_UNIT = unit_option("length_unit", "Unit of length", MILLIMETRES)
WEIGHT_UNIT = unit_option("weight_unit", "Unit of weight", GRAMS)
FIX = Assignments("fix", "Fix", "text", automatic="Nothing", hint="Parameters to hold at a value, as t0=0, k=0.3.")
SHARED = Several("shared", "Shared by groups", "text", automatic="Nothing", hint="Parameters in common, as k, t0.")
CONFIDENCE = Option("confidence", "Confidence", "share", 0.95, least=0.5, most=0.999)
SEED = Option("seed", "Seed", "integer", 1, least=0, most=2**31 - 1)
RESAMPLES = Option("resamples", "Resamples", "integer", 1000, least=50, most=100_000, hint="Of a bootstrap.")
_METHODS = {"hessian": "From standard errors", "profile": "Profile likelihood", "bootstrap": "Bootstrap"}
SPREAD = Option(
    "spread",
    "Spread of groups",
    "choice",
    None,
    {"shared": "Shared", "separate": "Separate"},
    hint="Left automatic, it is shared in a least-squares fit with no size limit, and otherwise separate.",
)
INTERVALS = (Option("intervals", "Intervals", "choice", "hessian", _METHODS), CONFIDENCE, RESAMPLES, SEED)


@dataclass(frozen=True)
class Kind:
    name: str
    """Of its command; its Python function has _ for -."""
    group: str
    menu_text: str
    """Its title, with & before the letter that chooses it in the menu."""
    purpose: str
    home: str
    """Its function, as "part.module.function". It takes each role and option by name, and perhaps `progress`."""
    roles: Sequence[FitRole]
    options: Sequence[Option] = ()
    sample_home: str = ""
    """A function that gives simulated columns, named so that their roles are guessed."""
    sample_options: Mapping[str, object] = field(default_factory=dict)
    """The options that suit the sample."""
    leading: int = 3
    """How many of the options a form shows at first."""
    parameters_home: str = ""
    """A function of the checked options that gives the (name, label) of each parameter that can be fixed."""
    slow: bool = False
    slow_models: Sequence[str] = ()
    dividers: Sequence[str] = ()
    """The options that are the ends of a range on the first plot's x axis."""

    @property
    def title(self) -> str:
        return self.menu_text.replace("&", "")

    def is_slow(self, options: Mapping[str, object]) -> bool:
        """Whether it takes too long to be run again at every change."""
        return (
            self.slow or options.get("model") in self.slow_models or options.get("intervals") not in (None, "hessian")
        )

    def parameters(self, options: Mapping[str, object]) -> list[tuple[str, str]]:
        choices = {each.name: each.checked(options.get(each.name)) for each in self.options if each.choices}
        return list(_imported(self.parameters_home)(choices)) if self.parameters_home else []

    @property
    def function(self) -> Callable[..., Finding]:
        function: Callable[..., Finding] = _imported(self.home)
        return function

    def sample(self) -> list[DataColumn]:
        columns = _imported(self.sample_home)() if self.sample_home else []
        return [replace(column, simulated=True) for column in columns]


def _imported(home: str) -> Any:
    module, _, name = home.rpartition(".")
    return getattr(import_module(module), name)
