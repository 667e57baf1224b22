"""What a project keeps for analysis: selections of data, and the analyses that are asked for.

It keeps the recipe of an analysis and not its result, so that the result follows the project.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Literal, Self

from pydantic import Field, model_validator

from whitsim.errors import InputError
from whitsim.model.inputs import CellId, OneOrMore
from whitsim.model.names import folded
from whitsim.model.variables import Period
from whitsim.records import Name, Record, Whole

Derived = Literal["time", "month", "year", "cell", "region", "strategy"]
Setting = bool | int | float | str | tuple[float, ...] | tuple[str, ...]
Renamed = Literal["fishery", "strategy", "variable", "selection"]


class SeriesScope(Record):
    """A part of one run. A key with no value does not narrow it."""

    fishery: Name
    """The name of the fishery it was chosen for: in another, the same cell numbers are other places."""
    strategy: Name | None = None
    """None is whichever is shown."""
    cells: OneOrMore[CellId] | None = None
    regions: OneOrMore[Name] | None = None
    first: Whole | None = Field(None, alias="from")
    last: Whole | None = Field(None, alias="to")
    """Years; a fishing year is known by its first calendar year."""

    @model_validator(mode="after")
    def _years_in_order(self) -> Self:
        if self.first is not None and self.last is not None and self.first > self.last:
            raise ValueError(f"it ends ({self.last}) before it begins ({self.first})")
        return self

    def following(self, key: Literal["fishery", "strategy", "variable"], old: str, new: str) -> Self:
        """Return the scope after what the key names has been renamed."""
        return self.model_copy(update={key: new}) if getattr(self, key, None) == old else self


class Simulated(SeriesScope):
    """An output variable or an indicator, through time."""

    kind: Literal["simulated"] = "simulated"
    name: Name
    variable: Name
    by: Period = "year"
    fleets: OneOrMore[Name] | None = None
    gears: OneOrMore[Name] | None = None
    sectors: OneOrMore[Name] | None = None

    def following(self, key: Literal["fishery", "strategy", "variable"], old: str, new: str) -> Self:
        """A name like those that are suggested, as "Effort under Closure, monthly", changes with it."""
        if getattr(self, key) != old:
            return self
        place = {"strategy": rf"(?<= under ){re.escape(old)}(?=,|$)", "variable": rf"^{re.escape(old)}(?=,| under |$)"}
        name = re.sub(place[key], lambda _: new, self.name) if key in place else self.name
        return self.model_copy(update={key: new, "name": name})


class OwnColumn(Record):
    """A column from a file or the clipboard, with its values."""

    kind: Literal["column"] = "column"
    name: Name
    source: str = ""
    unit: str = ""
    by: Period | None = None
    times: tuple[Whole, ...] | None = None
    """With `by`: each value's year, or its month as the calendar counts them."""
    categories: tuple[str, ...] | None = None
    """For text: the names of the values 0, 1, 2 and so on."""
    simulated: bool | None = None
    """Whether its file held the results of a run."""
    problem: str | None = None
    """Why it was not read as numbers."""
    time_problem: str | None = None
    """Why its table's years or months gave no times."""
    caution: str | None = None
    """A doubt about how it was read."""
    values: tuple[float | None, ...]

    model_config = Record.model_config | {"allow_inf_nan": False}

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        if (self.by is None) != (self.times is None) or (
            self.times is not None and len(self.times) != len(self.values)
        ):
            raise ValueError("by and times go together, with a time for each value")
        if any(not 0 <= time < 12 * 10_000 for time in self.times or ()):
            raise ValueError("its times must lie in the years 0 to 9999")
        if self.categories and not set(self.values) <= {None, *range(len(self.categories))}:
            raise ValueError("each value must be the number of one of its categories, counting from 0")
        return self


Selection = Simulated | OwnColumn


def free_selection_name(name: str, selections: Iterable[Selection]) -> str:
    """The name, with a number after it if one of the selections has it."""
    taken, name = {folded(each.name) for each in selections}, " ".join(name.split())
    return next(each for each in (f"{name} ({n})" if n > 1 else name for n in count(1)) if folded(each) not in taken)


def check_selections(selections: Sequence[Selection]) -> None:
    seen = set()
    for each in selections:
        if folded(each.name) in seen:
            raise InputError(f"another selection is named {each.name!r}; choose a different name")
        seen.add(folded(each.name))


class Pick(Record):
    """One column for one of an analysis's roles."""

    role: Name
    selection: Name | None = None
    """One of the project's, by name."""
    series: Simulated | None = None
    """One that belongs to this recipe alone."""
    derived: Derived | None = None
    """When or where each value of the other columns is."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(each is not None for each in (self.selection, self.series, self.derived)) != 1:
            raise ValueError("give one of selection, series and derived")
        return self

    def following(self, key: Renamed, old: str, new: str) -> Self:
        if key == "selection":
            return self.model_copy(update={key: new}) if self.selection == old else self
        return self.model_copy(update={"series": self.series.following(key, old, new)}) if self.series else self


class Recipe(Record):
    analysis: Name
    data: tuple[Pick, ...] = ()
    options: dict[str, Setting] = Field(default_factory=dict)
    scope: SeriesScope | None = None
    """For an analysis of a run itself, and not of columns."""

    def following(self, key: Renamed, old: str, new: str) -> Self:
        scope = self.scope.following(key, old, new) if self.scope and key != "selection" else self.scope
        data = tuple(each.following(key, old, new) for each in self.data)
        return self.model_copy(update={"data": data, "scope": scope})


def after_renaming(
    selections: Sequence[Selection], recipes: Sequence[Recipe], key: Renamed, old: str, new: str
) -> tuple[tuple[Selection, ...], tuple[Recipe, ...]]:
    """The selections and recipes, with whatever named the old thing naming the new."""
    if key == "selection":
        kept = [each.model_copy(update={"name": new}) if each.name == old else each for each in selections]
        return tuple(kept), tuple(each.following(key, old, new) for each in recipes)
    kept, followed = list(selections), [each.following(key, old, new) for each in recipes]
    for index, each in enumerate(selections):
        if isinstance(each, Simulated) and (moved := each.following(key, old, new)) is not each:
            name = free_selection_name(moved.name, kept[:index] + kept[index + 1 :])
            kept[index] = moved.model_copy(update={"name": name})
            followed = [recipe.following("selection", each.name, name) for recipe in followed]
    return tuple(kept), tuple(followed)
