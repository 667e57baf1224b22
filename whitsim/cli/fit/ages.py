"""The commands that assign ages, compare readers and describe the make-up of a sample."""

from whitsim.cli.fit.declared import BOOTSTRAP, BY, CONFIDENCE, WIDTH, column, command, optional_column, switch, value

_COUNT = optional_column("The number of fish, if a row is not one.")

COMMANDS = (
    command(
        "ages",
        "Ages from ring counts and dates of capture.",
        rings=column("Each fish’s ring count."),
        caught=column("Its date of capture."),
        birthday=value(str, "DAY", 'Of every fish, as "1 May".', ...),
        rule=value(str, "birthday|months|margin", "How a count becomes an age.", "birthday"),
        margin=optional_column("Narrow, medium or wide, for the margin rule."),
        zone_day=value(str, "DAY", "When each year’s zone is complete, for the margin rule."),
        uncounted=value(int, "N", "Early zones that are not counted, for the margin rule.", 0),
        keep=value(list[str], "COLUMN", "List it beside the ages; may be repeated."),
    ),
    command(
        "readers",
        "Agreement, APE, CV and bias of age readings.",
        reading=value(list[str], "COLUMN", "One reading of every fish; give it once for each.", ...),
        reference=optional_column("The known age; else bias is against the first reading."),
        confidence=CONFIDENCE,
    ),
    command(
        "age-length-key",
        "Numbers at age from lengths and a key, with bootstrap CVs.",
        length=column("Each fish’s length."),
        age=column("Its age; empty if it was only measured."),
        by=optional_column("Make a key for each of its groups, such as the sexes."),
        count=_COUNT,
        station=optional_column("The tow or landing."),
        stratum=optional_column("The station’s stratum."),
        scale=optional_column("The station’s catch over the part that was measured."),
        swept=optional_column("The area swept at the station."),
        area=optional_column("The stratum’s area, in the same unit."),
        width=WIDTH,
        plus_age=value(int, "AGE", "Pool the fish of this age and over."),
        separate=switch("--separate", "The aged fish are not among those measured."),
        **BOOTSTRAP,
    ),
    command(
        "distributions",
        "Kolmogorov–Smirnov tests between groups.",
        y=column("The lengths or ages.", "--y"),
        by=column("The groups to compare."),
        count=_COUNT,
    ),
    command(
        "sex-ratio",
        "Whether the sexes are in balance.",
        sex=column("F and M, or female and male."),
        by=BY,
        count=_COUNT,
        expected=value(float, "SHARE", "The share female to test against.", 0.5),
        confidence=CONFIDENCE,
    ),
)
