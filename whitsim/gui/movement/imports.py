"""What the movement window needs from a user's tables of tags and of mortality."""

from collections.abc import Sequence

from whitsim.files.observations.movement import MORTALITY_HEADINGS, TAG_HEADINGS, count_column, mortality_in, tags_in
from whitsim.fitting.movement.data import CellMortality, Recaptures
from whitsim.gui.preview import ColumnRole, ColumnsOfRoles, TableImport, one_of_each
from whitsim.presentation.wording import capitalised
from whitsim.progress import Progress
from whitsim.reading import InputTable


class TagsImport(TableImport):
    def __init__(self) -> None:
        roles = [
            ColumnRole(part, capitalised(part.replace("_", " ")), names, text=part.endswith("cell"), units=["months"])
            for part, names in TAG_HEADINGS.items()
        ]
        count = ColumnRole("count", "Number of fish", needed=False, hint="With none, each row is one fish.")
        super().__init__([*roles, count])

    def guessed(self, table: InputTable) -> ColumnsOfRoles:
        return {**super().guessed(table), **{part: [name] for part, name in count_column(table).items()}}

    def converted(
        self, table: InputTable, columns: ColumnsOfRoles, progress: Progress
    ) -> tuple[Recaptures, Sequence[str]]:
        chosen = one_of_each(columns)
        return tags_in(table, chosen, table.name), table.notes_on(chosen.values())


class MortalityImport(TableImport):
    def __init__(self) -> None:
        labels = {"cell": "Cell", "f": "Fishing mortality (F)", "z": "Total mortality (Z)"}
        super().__init__(
            [ColumnRole(part, labels[part], names, text=part == "cell") for part, names in MORTALITY_HEADINGS.items()]
        )

    def converted(
        self, table: InputTable, columns: ColumnsOfRoles, progress: Progress
    ) -> tuple[CellMortality, Sequence[str]]:
        chosen = one_of_each(columns)
        return mortality_in(table, chosen, table.name), table.notes_on(chosen.values())
