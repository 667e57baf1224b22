"""Growth models side by side: their support, tests between nested ones, and signs of too many parameters."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations, product
from typing import Any

import numpy as np

from whitsim.errors import InputError, unknown
from whitsim.fitting.core.cautions import correlated, imprecise
from whitsim.fitting.core.comparing import nested_test, ranking, ranking_table, ratio_table
from whitsim.fitting.core.intervals import intervals_of
from whitsim.fitting.core.maximising import FitFailure
from whitsim.fitting.core.sample import Sample
from whitsim.fitting.growth.curves import growth_model
from whitsim.fitting.growth.diagnosis import has_seasons
from whitsim.fitting.growth.lengths import prepared
from whitsim.fitting.growth.results import growth_finding
from whitsim.fitting.growth.searching import Grown, grow
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.plots import Marks, Plot
from whitsim.presentation.tables import Table, columns_of
from whitsim.presentation.wording import listed
from whitsim.progress import Progress, part

_WITHIN = {
    "von-bertalanffy": ("seasonal", "generalised", "richards", "schnute"),
    "seasonal": ("generalised", "richards"),
    "gompertz": ("richards", "schnute"),
    "logistic": ("richards", "schnute"),
    "schnute-2": ("schnute",),
    "schnute-3": ("schnute",),
    "schnute-4": ("schnute", "schnute-2", "schnute-3"),
    "schnute-5": ("schnute",),
}
_ERRORS_WITHIN = {"normal": ("allometric", "linear", "seasonal"), "constant-cv": ("allometric",)}
_MOST_DRAWN = 6


@dataclass(frozen=True)
class _Entry:
    curve: str
    errors: str
    held: tuple[tuple[str, float], ...] = ()
    pooled: bool = False

    @property
    def name(self) -> str:
        held = [f"{name} = {value:g}" for name, value in self.held]
        return ", ".join([self.curve, self.errors, *held, *(["groups alike"] if self.pooled else [])])

    def is_within(self, other: "_Entry") -> bool:
        """A special case of it, in one respect only."""
        if self.pooled and not other.pooled:
            return replace(self, pooled=False) == other
        return not self.pooled and (
            (other.curve in _WITHIN.get(self.curve, ()) and replace(self, curve=other.curve) == other)
            or (other.errors in _ERRORS_WITHIN.get(self.errors, ()) and replace(self, errors=other.errors) == other)
            or (set(other.held) < set(self.held) and replace(self, held=other.held) == other)
        )


def growth_models(
    *,
    models: Sequence[str],
    errors: Sequence[str],
    fix: Mapping[str, float],
    shared: Sequence[str],
    spread: str | None,
    progress: Progress | None,
    **data: Any,
) -> Finding:
    sample, setting = prepared(**data)
    if len(sample.groups) > 1 and not fix and not shared:
        # Every model must have the same fish, so a group that no curve could suit is left out of them all.
        with suppress(FitFailure):
            sample = grow(sample, setting, "schnute-5", "normal", {}, progress=part(progress, 0, 0.05)).sample
    seasonal = ["seasonal", "generalised"] if has_seasons(sample.x, setting.year) else []
    entries = _entries(models or ["von-bertalanffy", *seasonal, "gompertz", "logistic", "schnute"], errors, fix, sample)
    names = {
        entry: [each.name for each in growth_model(entry.curve, entry.errors, setting)[0].parameters]
        for entry in entries
    }
    known = list(dict.fromkeys(name for each in names.values() for name in each))
    for place, given in (("fix", fix), ("shared", shared)):
        if stray := [name for name in given if name not in known]:
            raise InputError(unknown("parameter", stray[0], known), place)
    found: dict[_Entry, Grown | str] = {}
    for index, entry in enumerate(entries):
        fixed = {name: value for name, value in fix.items() if name in names[entry]} | dict(entry.held)
        common = [] if entry.pooled else [name for name in shared if name in names[entry]]
        step = part(progress, 0.05 + 0.95 * index / len(entries), 0.05 + 0.95 * (index + 1) / len(entries))
        try:
            own = sample.pooled() if entry.pooled else sample
            found[entry] = grow(own, setting, entry.curve, entry.errors, fixed, common, spread, step, strict=True)
        except FitFailure as failure:
            found[entry] = failure.cause
    return _finding(found)


def _entries(curves: Sequence[str], errors: Sequence[str], fix: Mapping[str, float], sample: Sample) -> list[_Entry]:
    """With McGarvey and Fowler's reductions of the generalised curve."""
    entries = []
    for curve, error in product(curves, errors):
        entries.append(_Entry(curve, error))
        if curve == "generalised":
            holds = [each for each in [("t0", 0.0), ("s1", 0.3)][: 1 + (error == "allometric")] if each[0] not in fix]
            entries += [_Entry(curve, error, held) for held in dict.fromkeys([*zip(holds), tuple(holds)]) if held]
        if len(sample.groups) > 1:
            entries.append(_Entry(curve, error, pooled=True))
    return entries


def _finding(found: Mapping[_Entry, Grown | str]) -> Finding:
    fitted = {entry.name: grown for entry, grown in found.items() if isinstance(grown, Grown)}
    if not fitted:
        raise FitFailure(f"no model could be fitted: {next(iter(found.values()))}")
    records = ranking({entry.name: each if isinstance(each, str) else each.fit for entry, each in found.items()})
    good = [record for record in records if record["converged"]]
    for record in good:
        fit = fitted[record["model"]].fit
        record |= {
            "parameters": {name: {"estimate": fit.estimates[name], "se": fit.errors[name]} for name in fit.names},
            "on_bound": fit.on_bound,
            "imprecise": list(imprecise(fit)),
            "correlated": [[first, second] for first, second, _ in correlated(fit)],
        }
    tests = [
        {**nested_test(f"{a.name} is as good as {b.name}", *fits), "simpler": a.name, "fuller": b.name}
        for a, b in permutations(found, 2)
        if a.is_within(b) and a.name in fitted and b.name in fitted
        for fits in [(fitted[a.name].fit, fitted[b.name].fit)]
        # A fuller model that fits worse has stopped at a bound, and the test would mean nothing.
        if fits[0].count < fits[1].count and fits[0].log_likelihood < fits[1].log_likelihood + 1e-3
    ]
    best = fitted[good[0]["model"]]
    own = growth_finding(best, intervals_of(best.fit), [], [])
    tables = [ranking_table(records), *([ratio_table("Tests", tests)] if tests else []), _checks(good)]
    tables.append(replace(own.tables[0], title="Best model"))
    failed = [record["model"] for record in records if not record["converged"]]
    cautions = [*own.cautions, *([f"Could not be fitted: {'; '.join(failed)}. The table says why."] if failed else [])]
    first = own.plots[0]
    assert isinstance(first, Plot)
    plots = [
        _curves(first, {each["model"]: fitted[each["model"]] for each in good}),
        replace(first, title="Best model"),
    ]
    figures = {**own.figures, **to_json_types({"best": good[0]["model"], "models": records, "tests": tests})}
    return Finding("Growth models compared", _meaning(good), tables, [*plots, *own.plots[1:]], cautions, figures)


def _meaning(good: Sequence[Figures]) -> str:
    best = f"The best by AIC is “{good[0]['model']}”, with {format_percent(good[0]['aic_weight'])} of the weight."
    if len(good) == 1:
        return f"Only one model was fitted: {good[0]['model']}."
    # The names have commas of their own.
    close = [f"“{each['model']}”" for each in good[1:] if each["delta_aic"] < 2]
    others = f"The next is {format_estimate(good[1]['delta_aic'], 3)} behind."
    if close:
        others = f"About as good, within 2 of it: {listed(close, 4)}."
    by_bic = min(good, key=lambda each: round(each["bic"], 6))
    bic = (
        "BIC agrees." if by_bic is good[0] else f"BIC, which asks more of each parameter, prefers “{by_bic['model']}”."
    )
    return f"{best} {others} {bic}"


def _checks(good: Sequence[Figures]) -> Table:
    rows = [
        {
            "model": record["model"],
            "bound": listed(record["on_bound"], 6),
            "errors": listed(record["imprecise"], 6),
            "pairs": listed(["–".join(pair) for pair in record["correlated"]], 4),
        }
        for record in good
    ]
    rows = [{key: text or "none" for key, text in row.items()} for row in rows]
    columns = columns_of(
        rows,
        ("model", "Model", "text"),
        ("bound", "On a bound", "text"),
        ("errors", "Standard error over 20%", "text"),
        ("pairs", "Correlation over 0.9", "text"),
    )
    note = "A parameter named often is one too many. Fix it at a likely value, and keep that model if its test allows."
    return Table("Over-parameterisation", columns, note)


def _curves(best: Plot, fitted: Mapping[str, Grown]) -> Plot:
    """The best fit of each curve."""
    sample = next(iter(fitted.values())).sample
    marks = [Marks("points", "", sample.x, sample.y, colour=None)]
    firsts = {grown.curve: name for name, grown in reversed(list(fitted.items()))}
    for colour, name in enumerate([name for name in fitted if name in firsts.values()][:_MOST_DRAWN]):
        grown = fitted[name]
        for group, rows in enumerate(grown.fit.problem.members):
            x = np.linspace(sample.x[rows].min(), sample.x[rows].max(), 300)
            y = grown.normal.mean(grown.fit.values(group), {"x": x})
            marks.append(Marks("line", "" if group else name, x, y, colour=colour))
    return replace(best, title="Curves", marks=marks)
