"""The declarations of the analyses of ages, their readers and the make-up of a sample."""

from collections.abc import Callable
from dataclasses import replace

from whitsim.analysis.core.methods import CONFIDENCE, Integer, Number, OneOf, Role, Share, Switch, Text
from whitsim.fitting.ages.samples import measured, otoliths, readings, survey
from whitsim.fitting.core.methods import RESAMPLES, SEED, SEX_WORDS, FitMethod
from whitsim.presentation.findings import Finding

_LENGTHS = ("length", "len", "tl", "fl", "size")
_RULES = {"birthday": "Since the birthday", "months": "Calendar months", "margin": "Zones and margins"}
_COUNT = Role(
    "count",
    "Number of fish",
    least=0,
    words=("count", "frequency", "freq", "n"),
    unlike=("ring", "zone"),
    hint="If a row is not one fish.",
    counts_fish=True,
)
WIDTH = Number("width", "Width of length classes", least=1e-6)


def _ages() -> Callable[..., Finding]:
    from whitsim.fitting.ages.report import ages

    return ages


AGES = FitMethod(
    name="ages",
    menu_text="Ages from &ring counts",
    purpose="Each fish’s age, from its ring count and its date of capture.",
    load=_ages,
    roles=[
        Role("rings", "Ring count", words=("rings", "ring", "zones", "annuli", "increments", "count")),
        Role("caught", "Date of capture", text=True, words=("date", "caught", "captured")),
        Role("margin", "Margin", least=0, text=True, words=("margin", "edge"), hint="Narrow, medium or wide."),
        Role(
            "keep",
            "Also list",
            least=0,
            most=20,
            text=True,
            words=(*_LENGTHS, *SEX_WORDS, "weight"),
            hint="Columns to keep beside the ages.",
        ),
    ],
    options=[
        Text("birthday", "Birthday", required=True, prompt="As in 1 May", hint="The middle of the spawning season."),
        OneOf("rule", "Rule", "birthday", choices=_RULES, hint="The help gives each rule and its source."),
        Text("zone_day", "Zones complete by", prompt="As in 1 November", hint="For the rule with margins."),
        Integer("uncounted", "Early zones not counted", 0, most=5, hint="For the rule with margins."),
    ],
    simulate_sample=otoliths,
    sample_options={"birthday": "1 October"},
    leading=2,
)


def _readers() -> Callable[..., Finding]:
    from whitsim.fitting.ages.report import readers

    return readers


READERS = FitMethod(
    name="readers",
    menu_text="R&eader agreement",
    purpose="The precision of age readings, and whether one is biased against another.",
    load=_readers,
    roles=[
        Role(
            "reading",
            "Readings",
            least=1,
            most=12,
            words=("reader", "reading", "read", "age"),
            unlike=("true", "known"),
        ),
        Role(
            "reference",
            "Known age",
            least=0,
            words=("true", "known", "reference"),
            hint="Otherwise bias is against the first reading.",
        ),
    ],
    options=[CONFIDENCE],
    simulate_sample=readings,
)


def _age_length_key() -> Callable[..., Finding]:
    from whitsim.fitting.ages.report_keys import age_length_key

    return age_length_key


AGE_LENGTH_KEY = FitMethod(
    name="age-length-key",
    menu_text="Age–length &key",
    purpose="Numbers at age from many measured fish and a few aged ones, scaled by station and stratum.",
    load=_age_length_key,
    roles=[
        Role("length", "Length", words=_LENGTHS),
        Role("age", "Age", words=("age",), hint="Empty for a fish that was only measured."),
        Role("by", "A key for each", least=0, text=True, words=SEX_WORDS),
        _COUNT,
        Role("station", "Station", least=0, text=True, words=("station", "tow", "haul", "landing"), unlike=("area",)),
        Role("stratum", "Stratum", least=0, text=True, words=("stratum", "strata"), unlike=("area",)),
        Role(
            "scale",
            "Scale",
            least=0,
            words=("scale", "raising"),
            unlike=("age",),
            hint="The station’s catch over the part measured.",
        ),
        Role("swept", "Area swept", least=0, words=("swept",)),
        Role("area", "Area of stratum", least=0, words=("stratum area",), hint="In the unit of the area swept."),
    ],
    options=[
        WIDTH,
        Integer("plus_age", "Plus group from age", least=1, most=500, automatic="None"),
        Switch(
            "separate", "Aged fish are a separate sample", hint="They then make the key, but are not in the totals."
        ),
        CONFIDENCE,
        replace(RESAMPLES, most=10_000),
        SEED,
    ],
    simulate_sample=survey,
    reports_progress=True,
)


def _distributions() -> Callable[..., Finding]:
    from whitsim.fitting.ages.report import distributions

    return distributions


DISTRIBUTIONS = FitMethod(
    name="distributions",
    menu_text="Compare &distributions",
    purpose="Whether groups differ in their lengths or ages, by the Kolmogorov–Smirnov test.",
    load=_distributions,
    roles=[
        Role("y", "Length or age", words=(*_LENGTHS, "age")),
        Role("by", "Groups", text=True, words=SEX_WORDS),
        _COUNT,
    ],
    simulate_sample=measured,
)


def _sex_ratio() -> Callable[..., Finding]:
    from whitsim.fitting.ages.report import sex_ratio

    return sex_ratio


SEX_RATIO = FitMethod(
    name="sex-ratio",
    menu_text="Se&x ratio",
    purpose="Whether the sexes are in balance, and whether groups differ in it.",
    load=_sex_ratio,
    roles=[
        Role("sex", "Sex", text=True, hint="F and M, or female and male.", words=SEX_WORDS),
        Role("by", "Groups", least=0, text=True, words=("stratum", "region", "locality", "site")),
        _COUNT,
    ],
    options=[Share("expected", "Expected share female", 0.5, least=0.01, most=0.99), CONFIDENCE],
    simulate_sample=measured,
)
