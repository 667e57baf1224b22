"""An analysis as it is asked for. A project keeps these and not their results, so they follow a new simulation."""

from collections.abc import Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from whitsim.model.selections import Scope, Selection, Simulated, free_selection_name
from whitsim.records import Name, Record

Derived = Literal["time", "month", "year", "cell", "region", "strategy"]
Setting = bool | int | float | str | tuple[float, ...] | tuple[str, ...]
Renamed = Literal["fishery", "strategy", "variable", "selection"]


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
    scope: Scope | None = None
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
