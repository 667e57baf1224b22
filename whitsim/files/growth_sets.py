"""The published sets of growth curves that come with the program."""

from functools import cache

from whitsim.files.shipped import shipped
from whitsim.files.toml import read_toml
from whitsim.model.editing.biology import GrowthSet
from whitsim.model.inputs import GrowthRow
from whitsim.records import validated


@cache
def growth_sets() -> tuple[GrowthSet, ...]:
    files = map(read_toml, sorted((shipped("resources") / "growth").glob("*.toml")))
    return tuple(
        GrowthSet(each["name"], each["source"], tuple(validated(GrowthRow, row) for row in each["growth"]))
        for each in files
    )
