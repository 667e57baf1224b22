"""What a reader must be told when a fishery's inputs are no longer as they came."""

from collections.abc import Iterable
from functools import lru_cache

from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs
from whitsim.model.names import folded
from whitsim.model.provenance import INPUT_NAMES, edited_inputs, origins
from whitsim.presentation.wording import listed

UNFISHED_RECRUITS = "unfished recruits (R0)"


@lru_cache(maxsize=2)
def edited_names(fishery: Fishery, before_edits: Fishery | None) -> list[str]:
    """Whether edited here or in a spreadsheet.

    An input with no stated origin shows as edited only against `before_edits`.
    """
    edited = {origin.input for origin in origins(fishery.inputs) if origin.status == "edited"}
    if before_edits:
        edited.update(edited_inputs(before_edits.inputs, fishery.inputs))
    before = (before_edits or fishery).inputs
    return names_in_words((name for name in INPUT_NAMES if name in edited), before, fishery.inputs)


def names_in_words(edited: Iterable[str], before: Inputs, after: Inputs) -> list[str]:
    """R0 is kept in the cells table, but nobody who changes it thinks of that as an edit of the cells."""
    names = [name.replace("_", " ") for name in edited]
    if "cells" in names and len(before.cells) == len(after.cells):
        pairs = zip(before.cells, after.cells, strict=True)
        columns = {column for one, other in pairs for column, value in one if getattr(other, column) != value}
        if "unfished_recruits" in columns:
            at = names.index("cells")
            names[at : at + 1] = [*["cells"] * (len(columns) > 1), UNFISHED_RECRUITS]
    return names


def edits_in_words(fishery: Fishery, before_edits: Fishery | None = None) -> str:
    """Empty if there are none."""
    names = edited_names(fishery, before_edits)
    edits = f"Edited inputs: {listed(names, len(names))}. All results, the baseline's too, use the edited values."
    return f"{edits * bool(names)} {invented_in_words(fishery)}".strip()


def invented_in_words(fishery: Fishery) -> str:
    """Empty if no input is invented, or if the fishery's own notice says that some are."""
    invented = {folded(row.input) for row in fishery.inputs.provenance if row.status == "invented"}
    if not invented or any(word in fishery.settings.notice.lower() for word in ("invented", "simulated")):
        return ""
    return f"Invented, not real: {listed([name.replace('_', ' ') for name in INPUT_NAMES if name in invented], 5)}."
