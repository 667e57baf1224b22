"""What an import needs from a table: the roles that its columns play, and how they become data."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from typing import Any

from whitsim.errors import InputError
from whitsim.files.observations.headings import guessed_columns
from whitsim.presentation.wording import listed
from whitsim.progress import Progress
from whitsim.reading import InputTable
from whitsim.reading.reshaping import in_needed_shape

ColumnsOfRoles = Mapping[str, Sequence[str]]
"""The columns of each role that has any, by the role's name. Columns are named as in `InputTable.columns`."""


@dataclass(frozen=True)
class ColumnRole:
    """A part that a column can play in an import, such as the catch."""

    name: str
    label: str
    headings: Sequence[str] = ()
    """The names that its column may have, in lower case with underscores, the surest first."""
    _: KW_ONLY
    needed: bool = True
    text: bool = False
    """Whether it holds names or dates, and not amounts."""
    units: Sequence[str] = ()
    """The units to offer for its column."""
    many: bool = False
    """Whether several columns can play it."""
    instead_of: str = ""
    """The name of a role that this one takes the place of, as a cell does of a fishing area."""
    hint: str = ""


def one_of_each(columns: ColumnsOfRoles) -> dict[str, str]:
    """Return the column of each role, for an import in which no role has several."""
    return {role: names[0] for role, names in columns.items()}


class TableImport:
    """An import that needs only its roles filled. One that needs more overrides a step.

    The steps run in the background, in the order below, and any of them may raise `InputError`.
    """

    def __init__(self, roles: Sequence[ColumnRole]) -> None:
        self.roles = {role.name: role for role in roles}

    def shaped(self, table: InputTable) -> InputTable:
        """Reshape a wide table, if the user has asked for that or if only then would it have the columns needed."""
        if not table.options.across and (unfilled := self.unfilled(self.guessed(table))):
            with suppress(InputError):
                return in_needed_shape(table, [role.name for role in unfilled])
        return in_needed_shape(table, ())

    def guessed(self, table: InputTable) -> ColumnsOfRoles:
        """Guess the columns of the roles, for as long as the user has chosen none."""
        headings = {name: role.headings for name, role in self.roles.items()}
        amounts = [name for name, role in self.roles.items() if not role.text]
        return {role: [column] for role, column in guessed_columns(table, headings, amounts=amounts).items()}

    def check(self, table: InputTable, columns: ColumnsOfRoles) -> None:
        """Refuse a table that lacks a column or has no rows."""
        if unfilled := self.unfilled(columns):
            raise InputError(f"no column was found for {listed([f'“{role.label}”' for role in unfilled])}")
        if not len(table):
            raise InputError("there are no rows under the column names")

    def converted(self, table: InputTable, columns: ColumnsOfRoles, progress: Progress) -> tuple[object, Sequence[str]]:
        """Return the data to import, and notes on how their values were read. Here the data are the table itself."""
        amounts = [name for role, names in columns.items() if not self.roles[role].text for name in names]
        for name in amounts:
            table.numbers(name)
        return table, table.notes_on(amounts)

    def kinds(self, table: InputTable, columns: ColumnsOfRoles, data: Any) -> Mapping[str, str]:
        """Say in a word what a column was read as, such as "text", where its role does not tell."""
        return {}

    def unfilled(self, columns: ColumnsOfRoles) -> list[ColumnRole]:
        """List the roles that are needed and have no column."""
        filled = {*columns, *(self.roles[name].instead_of for name in columns)}
        return [role for role in self.roles.values() if role.needed and role.name not in filled]

    def with_role(self, columns: ColumnsOfRoles, column: str, name: str | None) -> ColumnsOfRoles:
        """Give a column the role of this name, or none. It gives up any other role."""
        others = {role: [each for each in names if each != column] for role, names in columns.items()}
        if name is not None:
            role = self.roles[name]
            rivals = {role.instead_of, *(each.name for each in self.roles.values() if each.instead_of == name)}
            others[name] = [*others.get(name, ()), column] if role.many else [column]
            others = {each: names for each, names in others.items() if each not in rivals}
        return {role: others[role] for role in self.roles if others.get(role)}
