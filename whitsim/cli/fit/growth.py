"""The commands that fit length at age, weight and fecundity."""

from typing import Any

from whitsim.cli.fit.declared import (
    FIX,
    INTERVALS,
    LENGTH_UNIT,
    TIME_UNIT,
    column,
    command,
    estimate,
    optional_column,
    switch,
    value,
)
from whitsim.errors import InputError

_CURVES = "von-bertalanffy, seasonal, generalised, richards, gompertz, logistic, schnute, schnute-2 to -5 or two-phase"
_ERRORS = "normal, lognormal, constant-cv, allometric, linear or seasonal"

_AGE, _LENGTH = column("The age of each fish."), column("The length of each fish.")
_OF_ANY_CURVE = {
    "by": value(list[str], "COLUMN", "Fit each of its groups; may be given twice."),
    "length_unit": LENGTH_UNIT,
    "fix": FIX,
    "shared": value(list[str], "NAMES", "Parameters that the groups share, as k,t0."),
    "spread": value(str, "shared|separate", "Whether groups have one spread."),
}
_OF_GROWTH = {
    "limit": optional_column("Each fish’s size limit; empty where it had none."),
    "size_limit": value(float, "LENGTH", "One size limit for every fish."),
    "age_unit": TIME_UNIT,
    **_OF_ANY_CURVE,
    "unsexed": value(str, "omit|share", "Leave out fish with no group, or share them out.", "omit"),
    "shrinking": switch("--shrinking", "Lift the cap of 1 on u."),
    "reference_ages": value(str, "AGE,AGE", "Schnute’s; else the youngest and oldest."),
}


def _with_case(name: str, model: str, case: int | None, **given: Any) -> None:
    if case and model.casefold() != "schnute":
        raise InputError("only Schnute’s curve has cases; add --model schnute", "--case")
    estimate(name, model=f"schnute-{case}" if case and case > 1 else model, **given)


COMMANDS = (
    command(
        "growth",
        "A growth curve from the ages and lengths of fish.",
        _with_case,
        age=_AGE,
        length=_LENGTH,
        model=value(str, "NAME", f"{_CURVES}.", "von-bertalanffy"),
        case=value(int, "N", "Of Schnute’s curve.", min=1, max=5),
        errors=value(str, "NAME", f"{_ERRORS}.", "normal"),
        **_OF_GROWTH,
        at=value(list[str], "AGES", "Give the length at these ages."),
        **INTERVALS,
    ),
    command(
        "growth-models",
        "Several growth curves and error models, ranked and tested.",
        age=_AGE,
        length=_LENGTH,
        models=value(list[str], "NAMES", f"Any of {_CURVES}."),
        errors=value(list[str], "NAMES", f"Any of {_ERRORS}."),
        **_OF_GROWTH,
    ),
    command(
        "weight",
        "The power curve of weight on length.",
        length=_LENGTH,
        weight=column("The weight of each fish."),
        errors=value(str, "NAME", "lognormal, linear, normal, constant-cv or allometric.", "lognormal"),
        exponent=value(float, "BETA", "Fix the exponent, and test it."),
        weight_unit=value(str, "g|kg|mg|lb|oz", "If the column’s name does not give it."),
        **_OF_ANY_CURVE,
        **INTERVALS,
    ),
    command(
        "fecundity",
        "The straight line of batch fecundity on length.",
        length=_LENGTH,
        eggs=column("The eggs in one batch."),
        **_OF_ANY_CURVE,
        **INTERVALS,
    ),
)
