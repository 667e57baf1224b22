"""The commands that fit growth to tag returns."""

from whitsim.cli.fit.declared import (
    BY,
    FIX,
    INTERVALS,
    LEAST_DAYS,
    LENGTH_UNIT,
    LIBERTY,
    SEED,
    TIME_UNIT,
    column,
    command,
    optional_column,
    switch,
    value,
)

_RETURNS = {
    "release": column("Each fish’s length at release."),
    "recapture": column("Each fish’s length at recapture."),
    "liberty": LIBERTY,
}
_SCREEN = {
    "liberty_unit": TIME_UNIT,
    "length_unit": LENGTH_UNIT,
    "least_days": LEAST_DAYS,
    "most_days": value(float, "DAYS", "Leave out fish at liberty for more."),
    "least_release": value(float, "LENGTH", "Leave out fish released smaller."),
    "most_release": value(float, "LENGTH", "Leave out fish released larger."),
    "outlier_limit": value(float, "SD", "Leave out fish further than this from model 1."),
    "release_variance": value(float, "VARIANCE", "Of error in release length; else from early recaptures."),
    "short_days": value(float, "DAYS", "The longest liberty of an early recapture.", 10),
}

COMMANDS = (
    command(
        "tags",
        "A growth curve from the increments of tagged fish.",
        **_RETURNS,
        model=value(str, "1..7", "Hampton’s; 1 is Fabens’.", "1"),
        by=BY,
        **_SCREEN,
        age=optional_column("The ages of some fish, which give t0."),
        length=optional_column("Their lengths, if not those at recapture."),
        age_unit=TIME_UNIT,
        joint=switch("--joint", "Fit the tags and the ages together."),
        t0=value(float, "YEARS", "If it is known."),
        fix=FIX,
        **INTERVALS,
    ),
    command("tag-models", "The seven tag models, ranked and tested.", **_RETURNS, **_SCREEN),
    command(
        "tag-bias",
        "How far each tag model errs on simulated returns.",
        **_RETURNS,
        model=value(str, "1..7", "The one to simulate from; else the fullest."),
        simulations=value(int, "N", "How many samples.", 100),
        correlation=value(float, "R", "Of each fish’s linf and k.", 0),
        seed=SEED,
        **_SCREEN,
    ),
)
