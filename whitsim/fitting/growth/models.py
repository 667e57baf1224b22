"""The likelihood of a growth fit, and its curves of mean length at age.

A fish of age t has a length l that is normal about the curve μ(t), with a standard deviation sd. If it could be kept
only above a size limit c, that distribution is truncated. The log-likelihood of a sample is

    ln L = Σ { −(l − μ)² / (2 sd²) − ln sd − ½ ln 2π − ln[1 − Φ((c − μ) / sd)] }

where the last term is 0 for a fish with no limit (McGarvey and Fowler 2002, Eqs. 1, 4 and 5). With lognormal errors,
l, μ and c are replaced by their logarithms and ln l is subtracted (Manning and Sutton 2007, Appendix B).

`growth_model` puts it together from three parts: μ is one of the curves below, sd is from `growth_errors`, and the
terms of the sum are computed by `NormalLikelihood.log_likelihood` in `fitting.core.models`.

In the curves, `age` and the parameters that are ages are in the data's unit, `year` is a year in that unit, and rates
are per year. The equations are written with ages in years. All arguments broadcast.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import exprel, ndtr

from whitsim.arrays import Floats
from whitsim.fitting.core.data import Sample
from whitsim.fitting.core.models import (
    ErrorModel,
    Fixed,
    Model,
    Parameter,
    Rows,
    StartFunction,
    Values,
    curve_model,
    error_model,
)
from whitsim.fitting.growth.data import AgedFish
from whitsim.presentation.formatting import format_estimate

SEASONAL = ("seasonal", "generalised", "richards")
"""The curves that have a season."""
VON_BERTALANFFY_FAMILY = ("von-bertalanffy", "seasonal", "generalised")
"""The curves whose t0 is the age at length 0. For the other curves that have a t0, it is the age at the inflection."""
SCHNUTE_CASES: dict[str, dict[str, float]] = {
    "schnute": {},
    "schnute-2": {"gamma": 0},
    "schnute-3": {"kappa": 0},
    "schnute-4": {"kappa": 0, "gamma": 0},
    "schnute-5": {"gamma": 1},
}
"""The parameters that each of Schnute's cases holds."""
_FURTHEST_ASYMPTOTE = 100
"""The bound of a length, in times the longest fish. A search that gets there has found no asymptote."""


def growth_model(curve_name: str, errors: str, fish: AgedFish, starts: StartFunction) -> Model:
    """Return the likelihood of one curve with one error model. `starts` gives starting values for the curve."""
    curve, year = growth_curve(curve_name, fish), fish.year

    def mean(values: Values, rows: Rows) -> Any:
        return curve.equation(values, rows["x"], year)

    return curve_model(curve_name, mean, curve.parameters, starts, growth_errors(errors, fish))


def growth_errors(name: str, fish: AgedFish) -> ErrorModel:
    """Return one of the error models of `fitting.core.models.error_model`, or the seasonal one.

    In that, the standard deviation grows with the season too (Fowler and McGarvey 2000, chapter 9, Eq. 3b):

        sd = s0/12 + s1 (t + season(t))
    """
    unit, year = fish.length_unit or "", fish.year
    if name != "seasonal":
        return error_model(name, fish.sample.rows, fish.age_unit.removesuffix("s"), unit)
    linear = error_model("linear", {"x": fish.sample.x / year, "y": fish.sample.y}, "year", unit)

    def sd(values: Values, rows: Rows, mean: Any) -> Any:
        return values["s0"] / 12 + values["s1"] * (rows["x"] / year + season(values, rows["x"], year))

    def start(rows: Rows, mean: Floats, fixed: Fixed) -> dict[str, float]:
        held = {key: value / 12 if key == "s0" else value for key, value in fixed.items()}
        line = linear.start({**rows, "x": rows["x"] / year}, mean, held)
        return {**line, "s0": 12 * line.get("s0", 0)}

    s0, s1 = linear.parameters
    return ErrorModel(name, [replace(s0, label="12 × the spread at 0", scale=12 * (s0.scale or 1)), s1], sd, start)


# The curves


def season(values: Values, age: Any, year: float) -> Any:
    """Return the years by which growth is ahead of the calendar, or 0 for a curve with no season.

    season(t) = u/2π [sin 2π(t − omega) − sin 2π(t0 − omega)]
    """
    if "u" not in values:
        return 0.0
    frequency = 2 * math.pi / year
    swing = np.sin(frequency * (age - values["omega"])) - np.sin(frequency * (values["t0"] - values["omega"]))
    return values["u"] / (2 * math.pi) * swing


def _exponent(values: Values, age: Any, year: float) -> Any:
    """Return −k y, where y = t − t0 + season(t) is the years of growth since t0."""
    return -values["k"] * ((age - values["t0"]) / year + season(values, age, year))


def von_bertalanffy(values: Values, age: Any, year: float) -> Any:
    """μ = linf (1 − exp(−k y)), where y = t − t0 + season(t). It is the seasonal curve if `values` has u and omega."""
    return -values["linf"] * np.expm1(_exponent(values, age, year))


def generalised(values: Values, age: Any, year: float) -> Any:
    """μ = linf (1 − exp(−k y))^r, or 0 before growth begins (McGarvey and Fowler 2002, Eq. 2)."""
    return values["linf"] * np.maximum(-np.expm1(_exponent(values, age, year)), 0) ** values["r"]


def richards(values: Values, age: Any, year: float) -> Any:
    """μ = linf / (1 + r exp(−k y))^(1/r). It is von Bertalanffy's at r = −1, Gompertz's at 0 and logistic at 1."""
    return values["linf"] * np.exp(-_log_power(np.exp(_exponent(values, age, year)), values["r"]))


def gompertz(values: Values, age: Any, year: float) -> Any:
    """μ = linf exp(−exp(−k (t − t0)))."""
    return values["linf"] * np.exp(-np.exp(_exponent(values, age, year)))


def logistic(values: Values, age: Any, year: float) -> Any:
    """μ = linf / (1 + exp(−k (t − t0)))."""
    return values["linf"] / (1 + np.exp(_exponent(values, age, year)))


def schnute(values: Values, age: Any, year: float, ages: tuple[float, float]) -> Any:
    """Return Schnute's curve, whose lengths are l1 and l2 at the two reference `ages`, τ1 and τ2.

        μ = (l1^gamma + (l2^gamma − l1^gamma) g)^(1/gamma)
        g = (1 − exp(−kappa (t − τ1))) / (1 − exp(−kappa (τ2 − τ1)))

    This is the first case, as Manning and Sutton (2007) use it. It is written so that the others are its limits.
    """
    kappa, gamma, span, rise = _schnute_terms(values, ages, year)
    since = (age - ages[0]) / year
    g = since * exprel(-kappa * since) / (span * exprel(-kappa * span))
    return values["l1"] * np.exp(_log_power(rise * g, gamma))


def schnute_landmarks(values: Values, year: float, ages: tuple[float, float]) -> dict[str, float]:
    """Return the asymptote, the length and age at the inflection, and the age at length 0; NaN where there is none."""
    kappa, gamma, span, rise = _schnute_terms(values, ages, year)
    found = dict.fromkeys(["linf", "l_inflection", "t_inflection", "t0"], math.nan)

    def age_at(g: float) -> float:
        years = g * span * exprel(-kappa * span)
        return float(ages[0] + year * _log_power(years, -kappa)) if kappa * years < 1 else math.nan

    if gamma > 0 and rise > 0:
        found["t0"] = age_at(-1 / (gamma * rise))
    if kappa:
        final_rise = rise / -math.expm1(-kappa * span)
        if kappa > 0 and gamma * final_rise > -1:
            found["linf"] = float(values["l1"] * np.exp(_log_power(final_rise, gamma)))
        # At the inflection, (μ/l1)^gamma is 1 − gamma times what it is at the asymptote.
        if gamma == 1:
            found["l_inflection"] = 0.0
        elif (1 - gamma) * (1 + gamma * final_rise) > 0:
            inflection_rise = (1 - gamma) * final_rise - 1
            found["t_inflection"] = age_at(inflection_rise / rise) if rise else math.nan
            if math.isfinite(found["t_inflection"]):
                found["l_inflection"] = float(values["l1"] * np.exp(_log_power(inflection_rise, gamma)))
    return found


def _schnute_terms(values: Values, ages: tuple[float, float], year: float) -> tuple[Any, Any, float, Any]:
    """Return kappa, gamma, the years between the reference ages, and the rise ((l2/l1)^gamma − 1)/gamma."""
    gamma, log_ratio = values["gamma"], np.log(values["l2"] / values["l1"])
    return values["kappa"], gamma, (ages[1] - ages[0]) / year, log_ratio * exprel(gamma * log_ratio)


def _log_power(x: Any, power: Any) -> Any:
    """Return ln(1 + power x) / power, which passes smoothly through a power of 0."""
    power = np.where(np.abs(power) < 1e-100, 1e-100, power)
    with np.errstate(divide="ignore"):
        return np.log1p(np.maximum(power * x, -1)) / power


def two_phase(values: Values, age: Any, year: float) -> Any:
    """Return two von Bertalanffy curves, blended about the age of transference (Tracey and Lyle 2005, Eqs. 4 and 6).

    first  = linf1 (1 − exp(−k1 (t − t01)))
    second = linf2 − (linf2 − l_transfer) exp(−k2 (t − t02))
    μ      = first + (second − first) Φ((t − t_transfer) / blend)
    """
    first = -values["linf1"] * np.expm1(-values["k1"] * (age - values["t01"]) / year)
    remaining = np.exp(np.minimum(-values["k2"] * (age - values["t02"]) / year, 200))
    second = values["linf2"] - (values["linf2"] - transfer_length(values, year)) * remaining
    return first + (second - first) * ndtr((age - values["t_transfer"]) / values["blend"])


def transfer_length(values: Values, year: float) -> Any:
    """Return l_transfer, the first phase's length at the age of transference."""
    return -values["linf1"] * np.expm1(-values["k1"] * (values["t_transfer"] - values["t01"]) / year)


# The parameters of each curve

Equation = Callable[[Values, Any, float], Any]

_ASYMPTOTIC_EQUATIONS: dict[str, Equation] = {
    "von-bertalanffy": von_bertalanffy,
    "seasonal": von_bertalanffy,
    "generalised": generalised,
    "richards": richards,
    "gompertz": gompertz,
    "logistic": logistic,
}
"""The curves that have the parameters linf, k and t0."""


@dataclass(frozen=True, eq=False)
class GrowthCurve:
    equation: Equation
    parameters: Sequence[Parameter]


def growth_curve(name: str, fish: AgedFish) -> GrowthCurve:
    """Return a curve by name. Its bounds and scales are taken from the fish, so that a search is alike in any units."""
    if name in SCHNUTE_CASES:
        return _schnute_curve(SCHNUTE_CASES[name], fish)
    if name == "two-phase":
        return _two_phase_curve(fish)
    parameters = [
        _length("linf", "Asymptotic length", fish),
        _rate("k", "Growth coefficient", fish),
        _age("t0", "Age at length 0" if name in VON_BERTALANFFY_FAMILY else "Age at the inflection", fish),
    ]
    if name in SEASONAL:
        label = "Age of fastest growth in each year"
        parameters += [
            Parameter("u", "Strength of the season", low=0, high=fish.most_u, scale=1),
            Parameter("omega", label, fish.age_unit, scale=fish.year / 4, has_relative_error=False, period=fish.year),
        ]
    if name == "generalised":
        parameters.append(Parameter("r", "Exponent", low=0.02, high=100))
    elif name == "richards":
        parameters.append(_shape("r"))
    return GrowthCurve(_ASYMPTOTIC_EQUATIONS[name], parameters)


def _schnute_curve(held: Fixed, fish: AgedFish) -> GrowthCurve:
    ages, rate = fish.reference_ages, fish.year / fish.age_span
    parameters = [
        _length("l1", f"Length at age {format_estimate(ages[0])}", fish),
        _length("l2", f"Length at age {format_estimate(ages[1])}", fish),
        Parameter("kappa", "Slowing of growth", "per year", low=-100 * rate, high=300 * rate, scale=3 * rate),
        _shape("gamma"),
    ]
    return GrowthCurve(
        lambda values, age, year: schnute({**values, **held}, age, year, ages),
        [each for each in parameters if each.name not in held],
    )


def _two_phase_curve(fish: AgedFish) -> GrowthCurve:
    ages, transfer = fish.sample.x, _age("t_transfer", "Age of transference", fish)
    parameters = [
        _length("linf1", "Asymptote of the first phase", fish),
        _rate("k1", "Growth coefficient of the first phase", fish),
        _age("t01", "Age at length 0", fish),
        _length("linf2", "Asymptote of the second phase", fish),
        _rate("k2", "Growth coefficient of the second phase", fish),
        _age("t02", "Age at which the second phase has the length of transference", fish),
        replace(transfer, low=ages.min(), high=ages.max(), has_relative_error=True),
        Parameter("blend", "Standard deviation of the age of transference", fish.age_unit, low=0),
    ]
    return GrowthCurve(two_phase, parameters)


def _length(name: str, label: str, fish: AgedFish) -> Parameter:
    longest = float(fish.sample.y.max())
    return Parameter(name, label, fish.length_unit or "", low=1e-6 * longest, high=_FURTHEST_ASYMPTOTE * longest)


def _rate(name: str, label: str, fish: AgedFish) -> Parameter:
    year, span = fish.year, fish.age_span
    return Parameter(name, label, "per year", low=1e-6 * year / span, high=1000 * year / span)


def _age(name: str, label: str, fish: AgedFish) -> Parameter:
    bound = 50 * max(fish.age_span, float(fish.sample.x.max()))
    return Parameter(name, label, fish.age_unit, -bound, bound, scale=fish.age_span / 4, has_relative_error=False)


def _shape(name: str) -> Parameter:
    return Parameter(name, "Shape", low=-20, high=20, scale=1, has_relative_error=False)


def parameter_labels(options: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Return the name and label of each parameter of the chosen curve and error model, before there are any data."""
    fish = AgedFish(Sample({"x": np.arange(2.0), "y": np.ones(2)}), "years", None, (0, 1))
    parameters = [*growth_curve(options["model"], fish).parameters, *growth_errors(options["errors"], fish).parameters]
    general = {"l1": "Length at the younger reference age", "l2": "Length at the older reference age"}
    return [(each.name, general.get(each.name, each.label)) for each in parameters]


# Growth as a fishery holds it


def as_generalised(curve_name: str, values: Values, fish: AgedFish) -> dict[str, float] | None:
    """Return the parameters of the generalised curve that is the same as this one, or None if there is none."""
    plain = {"u": 0.0, "omega": 0.0, "r": 1.0}
    if curve_name in VON_BERTALANFFY_FAMILY:
        return {name: {**plain, **values}[name] for name in ("linf", "k", "t0", *plain)}
    if curve_name in SCHNUTE_CASES:
        values = {**values, **SCHNUTE_CASES[curve_name]}
        found = schnute_landmarks(values, fish.year, fish.reference_ages)
        if math.isfinite(found["linf"] + found["t0"]):
            return {"linf": found["linf"], "k": values["kappa"], "t0": found["t0"], **plain, "r": 1 / values["gamma"]}
    return None


def with_fishery_errors(curve: Values, errors: str, values: Values, year: float) -> dict[str, Any]:
    """Add a fit's error model to a generalised curve, in one of the fishery's two forms: allometric or seasonal.

    Lengths in a fishery are normal, so they take the mean and standard deviation of a lognormal fit. A linear error
    model becomes the seasonal one that swings about its line.
    """
    if errors == "lognormal":
        variance = values["sigma"] ** 2
        linf, cv = curve["linf"] * math.exp(variance / 2), math.sqrt(math.expm1(variance))
        return {**curve, "linf": linf, "sd_form": "allometric", "s0": cv, "s1": 1.0}
    if errors == "linear":
        slope = values["s1"] * year
        offset = curve["u"] / (2 * math.pi) * math.sin(2 * math.pi * (curve["t0"] - curve["omega"]) / year)
        return {**curve, "sd_form": "seasonal", "s0": 12 * (values["s0"] + slope * offset), "s1": slope}
    if errors == "normal":
        return {**curve, "sd_form": "allometric", "s0": values["sigma"], "s1": 0.0}
    if errors == "constant-cv":
        return {**curve, "sd_form": "allometric", "s0": values["cv"], "s1": 1.0}
    return {**curve, "sd_form": errors, "s0": values["s0"], "s1": values["s1"]}
