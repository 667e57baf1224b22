"""The declaration of the spawning potential ratio from lengths."""

from collections.abc import Callable

from whitsim.analysis.core.methods import CONFIDENCE, Number, Role
from whitsim.fitting.ages.methods import WIDTH
from whitsim.fitting.core.methods import LENGTHS_ARE, FitMethod
from whitsim.fitting.spr.samples import LINF, M_OVER_K, MATURITY, measured_fish
from whitsim.presentation.findings import Finding

_TINY = 1e-6
_UNIT = "In the unit of the lengths."


def _spr() -> Callable[..., Finding]:
    from whitsim.fitting.spr.report import spr

    return spr


SPR = FitMethod(
    name="spr",
    menu_text="Spawning potential from lengt&hs",
    purpose="The share of spawning that fishing leaves (SPR), with F/M and selectivity, from lengths alone (LBSPR).",
    load=_spr,
    roles=[
        Role(
            "length",
            "Length",
            words=("lower", "from", "mid", "midpoint", "length", "len", "tl", "fl", "size"),
            unlike=("upper", "to"),
        ),
        Role(
            "count",
            "Number of fish",
            least=0,
            words=("count", "frequency", "freq", "number", "numbers", "n", "catch"),
            unlike=("date", "site", "fish", "id", "tag"),
            hint="If a row is not one fish.",
            counts_fish=True,
        ),
        Role(
            "upper",
            "Upper edge",
            least=0,
            words=("upper", "to"),
            hint="For uneven classes; Length is then the lower edge.",
        ),
        Role("by", "Groups", least=0, text=True, words=("year", "region", "stock"), hint="Each is fitted by itself."),
    ],
    options=[
        Number("linf", "Full-grown length (linf)", least=_TINY, required=True, prompt="Needed", hint=_UNIT),
        Number("maturity", "Length at 50% maturity", least=_TINY, required=True, prompt="Needed", hint=_UNIT),
        Number(
            "m_over_k",
            "Deaths over growth (M/K)",
            least=0.05,
            most=20,
            prompt="Or give M and k",
            hint="Natural mortality over the growth curve’s k. It is from 0.5 to 3 in most fish.",
        ),
        Number("natural_mortality", "Natural mortality (M)", least=0.01, most=20, prompt="With k", hint="Per year."),
        Number("k", "Growth rate (k)", least=0.01, most=20, prompt="With M", hint="Per year."),
        Number("cv", "Spread of length (CV)", 0.1, least=0.02, most=0.3, hint="Among fish of one age, as a share."),
        Number("maturity95", "Length at 95% maturity", least=_TINY, automatic="1.15 × that at 50%"),
        Number("fecundity_exponent", "Eggs rise as length to the power", 3, most=10),
        WIDTH,
        LENGTHS_ARE,
        CONFIDENCE,
    ],
    simulate_sample=measured_fish,
    sample_options={"linf": LINF, "maturity": MATURITY, "m_over_k": M_OVER_K},
    leading=6,
)
