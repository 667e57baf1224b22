"""The commands that estimate mortality."""

from whitsim.cli.fit.declared import (
    BY,
    CONFIDENCE,
    LEAST_DAYS,
    LIBERTY,
    TIME_UNIT,
    WIDTH,
    column,
    command,
    optional_column,
    value,
)

_CATCH = optional_column("The catch, if a row is not one fish.")
_AGES = {
    "first_age": value(float, "AGE", "Of the range; else it starts at the peak."),
    "last_age": value(float, "AGE", "Of the range."),
}
_OF_ANY_Z = {
    "by": BY,
    "natural_mortality": value(float, "M", "Gives fishing mortality, as Z − M."),
    "confidence": CONFIDENCE,
}

COMMANDS = (
    command(
        "catch-curve",
        "Total mortality from numbers at age.",
        age=column("The age."),
        catch=_CATCH,
        **_AGES,
        method=value(str, "regression|weighted|chapman-robson", "The one to put first.", "regression"),
        age_unit=TIME_UNIT,
        **_OF_ANY_Z,
    ),
    command(
        "length-catch-curve",
        "Total mortality from lengths and a growth curve.",
        length=column("A fish’s length, or a class’s."),
        linf=value(float, "LENGTH", "Of the growth curve, in the unit of the lengths.", ...),
        k=value(float, "RATE", "Of the growth curve, per year.", ..., "--k"),
        catch=_CATCH,
        upper=optional_column("Each class’s upper edge; --length is then the lower."),
        first_length=value(float, "LENGTH", "Of the range; else it starts past the peak."),
        last_length=value(float, "LENGTH", "Of the range; else it ends short of linf."),
        **_AGES,
        t0=value(float, "YEARS", "It shifts the ages only.", 0),
        width=WIDTH,
        lengths_are=value(str, "middle|lower|upper", "Of their classes; else as the name says."),
        transfer_length=value(float, "LENGTH", "Where a second phase of growth starts."),
        linf2=value(float, "LENGTH", "Of the second phase."),
        k2=value(float, "RATE", "Of the second phase."),
        **_OF_ANY_Z,
    ),
    command(
        "tag-mortality",
        "Total mortality from times at liberty.",
        liberty=LIBERTY,
        liberty_unit=TIME_UNIT,
        least_days=LEAST_DAYS,
        most_days=value(float, "DAYS", "How long every release was followed."),
        **_OF_ANY_Z,
    ),
    command(
        "natural-mortality",
        "Natural mortality by Pauly’s and Hoenig’s equations.",
        linf=value(float, "LENGTH", "Of the growth curve, for Pauly’s equation."),
        length_unit=value(str, "mm|cm|m|in", "Of linf."),
        k=value(float, "RATE", "Of the growth curve, per year.", None, "--k"),
        temperature=value(float, "°C", "The water’s yearly mean."),
        oldest_age=value(float, "YEARS", "For Hoenig’s equation."),
        total_mortality=value(float, "Z", "Gives fishing mortality, as Z − M."),
    ),
    command(
        "effort-mortality",
        "Natural mortality from Z against effort.",
        z=column("Total mortality in each period or place.", "--z"),
        effort=column("Its fishing effort."),
        confidence=CONFIDENCE,
    ),
)
