"""The stated origins of the table of fleets, when only its catchabilities have been changed."""

from dataclasses import replace

from whitsim.model.inputs import Inputs, ProvenanceRow
from whitsim.model.names import folded
from whitsim.model.provenance import fingerprint


def is_of_catchability(row: ProvenanceRow) -> bool:
    return folded(row.input) == "fleets" and "catchabilit" in folded(row.part or "")


def with_other_origins_kept(before: Inputs, after: Inputs) -> Inputs:
    """A fingerprint is of the whole table, so what is still true of its gears or prices would read as edited."""
    was, now = fingerprint(before, "fleets"), fingerprint(after, "fleets")
    rows = tuple(
        row.model_copy(update={"fingerprint": now})
        if folded(row.input) == "fleets"
        and row.part
        and not is_of_catchability(row)
        and folded(row.fingerprint or was) == was
        else row
        for row in after.provenance
    )
    return replace(after, provenance=rows)
