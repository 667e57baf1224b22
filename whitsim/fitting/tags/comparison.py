"""The seven tag models side by side."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.errors import InputError
from whitsim.fitting.core.cautions import fit_cautions
from whitsim.fitting.core.comparing import nested_test, ranking, ranking_table, ratio_table
from whitsim.fitting.core.fit import Fit
from whitsim.fitting.core.intervals import intervals_of
from whitsim.fitting.core.maximising import FitFailure, refit
from whitsim.fitting.core.presenting import fit_figures
from whitsim.fitting.tags.doubts import curve_doubts, suspect_doubts
from whitsim.fitting.tags.fitted import NO_ASYMPTOTE, Study, curve_or_limit, is_constant, study_of
from whitsim.fitting.tags.models import MODELS, TagModel, increment, length_at_age
from whitsim.fitting.tags.returns import Screen
from whitsim.fitting.tags.views import length_axis, usual_liberty
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_quantity
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Style, Table, columns_of
from whitsim.presentation.wording import listed
from whitsim.progress import Progress, part

_NAMES = MODELS[7].names


def fit_every_model(study: Study, progress: Progress | None) -> dict[TagModel, Fit | str]:
    """A text in place of a fit is why there is none."""
    fits: dict[TagModel, Fit | str] = {}
    for index, model in enumerate(MODELS.values()):
        try:
            fit = curve_or_limit(study.returns, model, None, part(progress, index / 7, (index + 1) / 7))[0]
            fits[model] = "no asymptote in the data" if is_constant(fit) else _no_worse(fit, model, fits)
        except InputError as error:
            fits[model] = "needs the variance of release length" if error.place == "release_variance" else error.cause
    if isinstance(fits[MODELS[1]], str) and not any(isinstance(fits[MODELS[each]], Fit) for each in (3, 6)):
        first = fits[MODELS[1]]
        why = f"{NO_ASYMPTOTE}. Model 1 alone gives their growth rate" if "asymptote" in str(first) else first
        raise study.blamed(FitFailure(f"the models cannot be compared. {why}"))
    return fits


def _no_worse(fit: Fit, model: TagModel, earlier: Mapping[TagModel, Fit | str]) -> Fit:
    """A model must do at least as well as any within it; if it has not, it stopped on a lower peak."""
    for simpler, other in earlier.items():
        if simpler.is_within(model) and isinstance(other, Fit) and other.log_likelihood > fit.log_likelihood:
            with suppress(FitFailure):
                fit = refit(fit.problem, [dict.fromkeys(_NAMES, 0.0) | other.values()])
    return fit


def tag_models(
    release: DataColumn, recapture: DataColumn, liberty: DataColumn, progress: Progress | None = None, **screen: Any
) -> Finding:
    study = study_of(release, recapture, liberty, Screen(**screen), is_fabens=False)
    every = fit_every_model(study, progress)
    fits = {model: fit for model, fit in every.items() if isinstance(fit, Fit)}
    ranked = ranking({model.label: fit for model, fit in every.items()})
    best = min(fits, key=lambda model: (round(fits[model].aic, 6), model.number))
    tests = [
        _test(f"Model {simpler.number} is enough, against model {fuller.number}", fits[simpler], fit)
        for fuller, fit in fits.items()
        for simpler in fits
        if simpler.is_within(fuller)
    ]
    note = "A small p favours the fuller model. It allows for a variance that cannot go below 0."
    values, returns = fits[best].values(), study.returns
    close = [model.number for model, fit in fits.items() if fit.aic < fits[best].aic + 1.99 and model != best]
    meaning = (
        f"Model {best.number} ({best.title}) has the lowest AIC, "
        f"with linf = {format_quantity(values['linf'], returns.unit)} and k = {format_estimate(values['k'], 3)} a year."
    ) + (f" About as good: model {listed(close, joiner='or')}." if close else "")
    found = curve_or_limit(returns, best, None, part(progress, 1, 1))
    doubts = suspect_doubts(study, fits[best], lambda some: curve_or_limit(some, best))
    doubts += curve_doubts(found, best, returns)
    meaning += next((f" But {doubt.grave}." for doubt in doubts if doubt.grave), "")
    cautions = [*(doubt.caution for doubt in doubts), *fit_cautions(fits[best])]
    each = {f"{model.number}": fit_figures(fit, intervals_of(fit)) for model, fit in fits.items()}
    return Finding(
        "Tag models compared",
        meaning,
        [ranking_table(ranked), _estimates(fits, study), *([ratio_table("Tests", tests, note)] if tests else [])],
        _plots(fits, study),
        [*returns.cautions, *(f"Model {best.number}: {caution}" for caution in cautions)],
        to_json_types({**each[f"{best.number}"], "models": ranked, "fits": each, "tests": tests}),
    )


def _test(name: str, simpler: Fit, fuller: Fit) -> Figures:
    test = nested_test(name, simpler, fuller, on_bound=True)
    # Where the added variances end at 0, the two fits are one, and differ only by rounding.
    return test | {"chi2": 0.0, "p": 1.0} if test["chi2"] < 1e-6 else test


def _estimates(fits: Mapping[TagModel, Fit], study: Study) -> Table:
    rows: list[Figures] = []
    for model, fit in fits.items():
        values = fit.values()
        top = values["linf"] + 1.96 * values["var_linf"] ** 0.5 if "var_linf" in values else None
        rows.append({"model": model.label, **values, "top": top})
    fields: list[tuple[str, str, Style]] = [("model", "Model", "text"), *((name, name, "number") for name in _NAMES)]
    returns = study.returns
    note = (
        "The last column should be near the longest fish ever seen; here that is "
        f"{format_estimate(returns.recapture.max())}."
    )
    note = f"{note} {returns.release_note}".strip()
    return Table("Estimates", columns_of(rows, *fields, ("top", "97.5% point of linf", "number")), note)


def _plots(fits: Mapping[TagModel, Fit], study: Study) -> list[Plot]:
    returns = study.returns
    usual, time = usual_liberty(returns)
    ages = np.linspace(0, 3 / np.median([fit.estimates["k"] for fit in fits.values()]), 80)
    growth, means, spreads = [], [], []
    for model, fit in fits.items():
        line = Marks("line", f"Model {model.number}", ages, ages, colour=model.number - 1)
        mean, variance = length_at_age({**fit.values(), "t0": 0.0}, ages)
        growth.append(replace(line, x=usual["release"], y=increment(fit.values(), usual["release"], usual["years"])[0]))
        means.append(replace(line, y=mean))
        spreads.append(replace(line, y=np.sqrt(variance)))
    age = Axis("Years from length 0")
    return [
        Plot("Mean length", age, length_axis("Mean length", returns), means),
        Plot("Spread of length", age, length_axis("Standard deviation", returns), spreads),
        Plot("Growth", length_axis("Length at release", returns), length_axis(f"Increment in {time}", returns), growth),
    ]
