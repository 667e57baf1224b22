"""Where each input came from, whether it has been edited since, and the sentences of the notice that say so."""

import hashlib
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from operator import attrgetter

from whitsim.model.inputs import TABLES, Inputs, Settings
from whitsim.model.names import folded
from whitsim.records import Record

_LABELS = {"name", "notice", "trend_note"}
INPUT_NAMES = (
    *(key for key in Settings.file_keys() if key not in _LABELS),
    *(name for name in TABLES if name != "provenance"),
)
_ALWAYS_COUNTED = {"u", "omega", "r", "catchability"}
"""Stored fingerprints count these columns even at their defaults."""
_folded = lru_cache(maxsize=4096)(folded)
_last_read: dict[str, tuple[tuple[Record, ...], list[str], str]] = {}
"""Each table as last digested, with its rows' lines and its digest. An edit keeps most rows, and effort has many."""
SIMULATED = "Its observations are simulated, not real."
UNEVEN = "Its good and bad years are random."
FLAT = "Its recruitment, catchability and selectivity are flat, wrong values, to be fitted."
FITTED_TO_SIMULATED = "Fitted to simulated observations, so not an assessment of a real stock."
FITTED_TO = "Fitted by WhitSim to the"
NOT_DRAWN = "Its futures leave out the uncertainty of the fit, and so are too narrow."
DOUBTFUL = "The fit is doubtful:"
BELIEF = "The stock's status is a belief, not a finding:"
FROM_INDEX = "The stock's status is fitted to an index, and is known only as a range:"
OUT_OF_DATE = "Its histories are out of date, and are not used."
_OUR_SENTENCES = (
    f"({BELIEF}|{FROM_INDEX}) .*",
    re.escape(OUT_OF_DATE),
    *map(re.escape, (SIMULATED, UNEVEN, FLAT, FITTED_TO_SIMULATED, NOT_DRAWN, "Its series are not observations.")),
    f"{DOUBTFUL} .*",
    r"An assessment of .* from observed .*; its other inputs.* are taken as given\.",
    r"(A|The rest is a) reconstruction from published figures( and an assumed creep)?, not a stock assessment\.",
    r"Reconstructed to \d+, then a projection driven by real .*: not observations or an assessment\.",
)
"""Whole, as WhitSim and its shipped fisheries write them. Stored files hold these, so add to them and remove none."""


@dataclass(frozen=True)
class Origin:
    input: str
    part: str
    status: str
    source: str

    def in_words(self) -> tuple[str, str, str]:
        """What it is about, its status and its source."""
        name = self.input.replace("_", " ").capitalize()
        return f"{name}: {self.part}" if self.part else name, self.status, self.source


def fingerprint(inputs: Inputs, name: str) -> str:
    """A short digest of a setting or a table, the same whatever its row order, letter case or file form.

    Users' files hold these, so it must never change. Defaults are left out, so that a new column does not.
    """
    if name not in TABLES:
        return _digest([_plain(getattr(inputs.settings, name))])
    rows = inputs.rows(name)
    last_rows, lines, digest = _last_read.get(name, ((), [], ""))
    if rows is not last_rows or not digest:
        known = dict(zip(map(id, last_rows), lines, strict=True))
        new = [row for row in rows if id(row) not in known]
        known.update(zip(map(id, new), _lines(TABLES[name], new), strict=True))
        lines = [known[id(row)] for row in rows]
        digest = _digest(lines)
        _last_read[name] = rows, lines, digest
    return digest


def joint_fingerprint(inputs: Inputs, names: Collection[str]) -> str:
    """A short digest of several settings and tables together."""
    return _digest([f"{name}|{fingerprint(inputs, name)}" for name in names])


def _lines(kind: type[Record], rows: Sequence[Record]) -> list[str]:
    """Write each row's keys and values, in the order of the keys."""
    columns = []
    for key, (name, field) in sorted(zip(kind.file_keys(), kind.model_fields.items(), strict=True)):
        lead, default = f"{folded(key)}|", object() if key in _ALWAYS_COUNTED else field.default
        columns.append(["" if value == default else lead + _plain(value) for value in map(attrgetter(name), rows)])
    return ["|".join(filter(None, parts)) for parts in zip(*columns, strict=True)]


def _digest(lines: list[str]) -> str:
    text = "\n".join(sorted(lines))
    # The letter keeps a spreadsheet from reading the digest as a number.
    return f"h{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def _plain(value: object) -> str:
    if isinstance(value, str):
        return _folded(value)
    if isinstance(value, float):
        return f"{value:.10g}"
    return "|".join(map(_plain, value)) if isinstance(value, (list, tuple)) else _folded(str(value))


def edited_inputs(before: Inputs, after: Inputs) -> list[str]:
    """The names of the settings and tables that differ."""
    return [
        name
        for name in INPUT_NAMES
        if getattr(before if name in TABLES else before.settings, name)
        != getattr(after if name in TABLES else after.settings, name)
    ]


def with_edits_marked(before: Inputs, after: Inputs) -> Inputs:
    """`after`, with the stated origin of each edited input tied to its old values, so that it reads as edited."""
    edited = edited_inputs(before, after)
    rows = tuple(
        row.model_copy(update={"fingerprint": fingerprint(before, folded(row.input))})
        if folded(row.input) in edited and not row.fingerprint and row in before.provenance
        else row
        for row in after.provenance
    )
    return replace(after, provenance=rows)


def origins(inputs: Inputs, names: Collection[str] = INPUT_NAMES) -> list[Origin]:
    """The stated origins. One whose values no longer match its fingerprint has the status "edited"."""
    rows = [row for row in inputs.provenance if folded(row.input) in names]
    now = {name: fingerprint(inputs, name) for name in {folded(row.input) for row in rows}}
    found = []
    for row in rows:
        name, status, source = folded(row.input), str(row.status), row.source or ""
        if row.fingerprint and folded(row.fingerprint) != now[name]:
            status, source = "edited", f"This input has been changed. Before, it was {status}: {source}"
        found.append(Origin(name, row.part or "", status, source))
    return found


def has_simulated_observations(inputs: Inputs) -> bool:
    """An edit does not make them real, so fingerprints are not looked at."""
    invented = {folded(row.input) for row in inputs.provenance if row.status == "invented"}
    return any(name in invented and inputs.rows(name) for name in ("catch", "age_samples", "length_samples", "index"))


def lasting(notice: str) -> str:
    """What still holds once the values are replaced: all but what WhitSim said of them. A user's caveat stays."""
    sentences = re.split(r"(?<=[.!?])\s+", notice.strip())
    return " ".join(each for each in sentences if not re.fullmatch("|".join(_OUR_SENTENCES), each))


def with_true_notice(inputs: Inputs) -> Inputs:
    """It no longer says that the observations are simulated, if none is."""
    notice = inputs.settings.notice
    if SIMULATED not in notice or has_simulated_observations(inputs):
        return inputs
    notice = notice.replace(f"{SIMULATED} ", "").replace(SIMULATED, "").strip()
    return replace(inputs, settings=inputs.settings.model_copy(update={"notice": notice}))


def simulated_remaining(inputs: Inputs) -> list[str]:
    """The caution for an import that has left real observations among simulated ones."""
    return [
        "The fishery still holds simulated observations, which a fit would take together with these. For a real "
        "assessment, import into a fishery that has none."
    ] * has_simulated_observations(inputs)
