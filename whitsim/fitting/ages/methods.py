"""The analyses of ages, as the window, the commands and Python offer them."""

from dataclasses import replace

from whitsim.analysis.core.declaring import Option
from whitsim.fitting.core.declaring import CONFIDENCE, RESAMPLES, SEED, SEX_WORDS, FitRole, Kind, flag, number

_GROUP = "Ages"

_LENGTHS = ("length", "len", "tl", "fl", "size")

_RULES = {
    "birthday": "Since the birthday",
    "months": "Calendar months",
    "margin": "Zones and margins",
}

_COUNT = FitRole(
    "count",
    "Number of fish",
    least=0,
    words=("count", "frequency", "freq", "n"),
    unlike=("ring", "zone"),
    hint="If a row is not one fish.",
)

WIDTH = number("width", "Width of length classes", least=1e-6)

KINDS = (
    Kind(
        "ages",
        _GROUP,
        "Ages from &ring counts",
        "Each fish’s age, from its ring count and its date of capture.",
        "whitsim.fitting.ages.report.ages",
        [
            FitRole("rings", "Ring count", words=("rings", "ring", "zones", "annuli", "increments", "count")),
            FitRole("caught", "Date of capture", text=True, words=("date", "caught", "captured")),
            FitRole("margin", "Margin", least=0, text=True, words=("margin", "edge"), hint="Narrow, medium or wide."),
            FitRole(
                "keep",
                "Also list",
                0,
                20,
                text=True,
                words=(*_LENGTHS, *SEX_WORDS, "weight"),
                hint="Columns to keep beside the ages.",
            ),
        ],
        [
            Option("birthday", "Birthday", "text", automatic="As in 1 May", hint="The middle of the spawning season."),
            Option("rule", "Rule", "choice", "birthday", _RULES, hint="The help gives each rule and its source."),
            Option(
                "zone_day", "Zones complete by", "text", automatic="As in 1 November", hint="For the rule with margins."
            ),
            Option("uncounted", "Early zones not counted", "integer", 0, most=5, hint="For the rule with margins."),
        ],
        "whitsim.fitting.ages.samples.otoliths",
        {"birthday": "1 October"},
        leading=2,
    ),
    Kind(
        "readers",
        _GROUP,
        "R&eader agreement",
        "The precision of age readings, and whether one is biased against another.",
        "whitsim.fitting.ages.report.readers",
        [
            FitRole("reading", "Readings", 1, 12, words=("reader", "reading", "read", "age"), unlike=("true", "known")),
            FitRole(
                "reference",
                "Known age",
                least=0,
                words=("true", "known", "reference"),
                hint="Otherwise bias is against the first reading.",
            ),
        ],
        [CONFIDENCE],
        "whitsim.fitting.ages.samples.readings",
    ),
    Kind(
        "age-length-key",
        _GROUP,
        "Age–length &key",
        "Numbers at age from many measured fish and a few aged ones, scaled by station and stratum.",
        "whitsim.fitting.ages.report_keys.age_length_key",
        [
            FitRole("length", "Length", words=_LENGTHS),
            FitRole("age", "Age", words=("age",), hint="Empty for a fish that was only measured."),
            FitRole("by", "A key for each", least=0, text=True, words=SEX_WORDS),
            _COUNT,
            FitRole(
                "station", "Station", least=0, text=True, words=("station", "tow", "haul", "landing"), unlike=("area",)
            ),
            FitRole("stratum", "Stratum", least=0, text=True, words=("stratum", "strata"), unlike=("area",)),
            FitRole(
                "scale",
                "Scale",
                least=0,
                words=("scale", "raising"),
                unlike=("age",),
                hint="The station’s catch over the part measured.",
            ),
            FitRole("swept", "Area swept", least=0, words=("swept",)),
            FitRole("area", "Area of stratum", least=0, words=("stratum area",), hint="In the unit of the area swept."),
        ],
        [
            WIDTH,
            Option("plus_age", "Plus group from age", "integer", least=1, most=500, automatic="None"),
            flag(
                "separate", "Aged fish are a separate sample", hint="They then make the key, but are not in the totals."
            ),
            CONFIDENCE,
            replace(RESAMPLES, most=10_000),
            SEED,
        ],
        "whitsim.fitting.ages.samples.survey",
    ),
    Kind(
        "distributions",
        _GROUP,
        "Compare &distributions",
        "Whether groups differ in their lengths or ages, by the Kolmogorov–Smirnov test.",
        "whitsim.fitting.ages.report.distributions",
        [
            FitRole("y", "Length or age", words=(*_LENGTHS, "age")),
            FitRole("by", "Groups", text=True, words=SEX_WORDS),
            _COUNT,
        ],
        sample_home="whitsim.fitting.ages.samples.measured",
    ),
    Kind(
        "sex-ratio",
        _GROUP,
        "Se&x ratio",
        "Whether the sexes are in balance, and whether groups differ in it.",
        "whitsim.fitting.ages.report.sex_ratio",
        [
            FitRole("sex", "Sex", text=True, words=SEX_WORDS),
            FitRole("by", "Groups", least=0, text=True, words=("stratum", "region", "locality", "site")),
            _COUNT,
        ],
        [Option("expected", "Expected share female", "share", 0.5, least=0.01, most=0.99), CONFIDENCE],
        "whitsim.fitting.ages.samples.measured",
    ),
)
