"""The options of each import, as its dialog offers them."""

from whitsim.analysis.core.declaring import Option
from whitsim.model.fishery import Fishery
from whitsim.model.logbooks.fleets import Slots

_DUPLICATES = Option(
    "duplicates",
    "Duplicate rows",
    "choice",
    "keep",
    {"keep": "Keep, and say so", "drop": "Leave out"},
    hint="Rows that are the same as an earlier one in every column of the file.",
)
_ADD = {"nothing": "Nothing: add to what is there"}


def options_of(kind: str, fishery: Fishery) -> list[Option]:
    if kind == "ages":
        sexes = {"drop": "Leave out", "share": "Share as the sexed fish are"}
        return [
            Option("replace", "Replace", "choice", "covered", {"covered": "Samples of the same month and cell"} | _ADD),
            _DUPLICATES,
            Option("unsexed", "Unsexed fish", "choice", "drop", sexes),
        ]
    slots = Slots(fishery)
    scopes = {"covered": "Its gears, cells and months", "sector": "Its whole sectors, first month to last"} | _ADD
    gears = {gear: gear for gear in dict.fromkeys(slots.gears.spelling(row.gear) for row in slots.listed if row.target)}
    targets = {target: target for target in slots.targets.names}
    options = [
        Option("replace", "Replace", "choice", "covered", scopes, hint="A sector with no rows is never touched."),
        _DUPLICATES,
    ]
    rule = [
        Option(
            "untargeted",
            "Work out untargeted days from catch for",
            "text",
            None,
            gears,
            automatic="All are as recorded",
        ),
        Option("own_target", "The species is", "choice", next(iter(targets), None), targets, hint="For that rule."),
    ]
    return options + rule * bool(gears)
