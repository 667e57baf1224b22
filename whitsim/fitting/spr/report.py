"""The finding of the spawning potential ratio from lengths."""

from collections.abc import Mapping
from dataclasses import asdict

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.biology.curves import logistic
from whitsim.fitting.core.data import fit_each_group
from whitsim.fitting.core.fit import aic
from whitsim.fitting.spr.data import length_samples, life_history
from whitsim.fitting.spr.diagnostics import spr_caution
from whitsim.fitting.spr.fit import CHANGES, SprEstimate, SprFit, fit_spr
from whitsim.fitting.spr.models import LifeHistory
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_number, format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table, column
from whitsim.presentation.wording import listed

_INPUTS = {"linf": "linf", "m_over_k": "M/K"}
_FISHING = {
    "f_over_m": "Fishing over natural deaths (F/M)",
    "selectivity50": "Length at 50% selectivity",
    "selectivity95": "Length at 95% selectivity",
}
_USUAL_LEVELS = (Guide("y", 0.4, "A usual target"), Guide("y", 0.2, "A usual limit"))
_MOST_IN_WORDS = 4


def spr(
    length: DataColumn,
    count: DataColumn | None,
    upper: DataColumn | None,
    by: DataColumn | None,
    linf: float | None,
    maturity: float | None,
    m_over_k: float | None,
    natural_mortality: float | None,
    k: float | None,
    cv: float,
    maturity95: float | None,
    fecundity_exponent: float,
    width: float | None,
    lengths_are: str | None,
    confidence: float,
) -> Finding:
    """Report the SPR, F/M and selectivity of each group, each of which is fitted by itself."""
    life = life_history(linf, m_over_k, natural_mortality, k, cv, maturity, maturity95, fecundity_exponent)
    data = length_samples(length, count, upper, by, life, width, lengths_are)
    by_group = fit_each_group(data.groups, lambda rows: fit_spr(data.frequency(rows), life, confidence))
    fits = by_group.results

    cautions = [*_for_groups({name: spr_caution(fit) for name, fit in fits.items()}, "{groups}: {text}")]
    cautions += _for_groups(by_group.failures, "No estimate for {groups}: {text}.")
    plots = [_length_plot(name, fit, length.heading, life) for name, fit in fits.items()]
    if by is not None:
        plots.insert(0, _spr_plot(fits, by.name, confidence))
    return Finding(
        "Spawning potential from lengths",
        _meaning(fits, confidence),
        [_spr_table(fits, by, confidence), _fishing_table(fits, by, confidence, f"{data.classes.note} {_basis(life)}")],
        [*plots, _selectivity_plot(fits, length.heading, life)],
        [*cautions, *data.cautions],
        to_json_types(_figures(fits, by_group.failures, life, confidence)),
    )


def _for_groups(texts: Mapping[str, str | None], wording: str) -> list[str]:
    """Say each text once, with the groups of which it is true."""
    groups = {text: [name for name in texts if texts[name] == text] for text in texts.values() if text}
    return [
        wording.format(groups=listed(names, 8), text=text) if any(names) else text for text, names in groups.items()
    ]


def _percent(share: float) -> str:
    return format_percent(share, 0 if share >= 0.01 else 1)


def _meaning(fits: Mapping[str, SprFit], confidence: float) -> str:
    name, fit = list(fits.items())[-1]
    interval = f"{format_percent(confidence)} interval {_percent(fit.spr.low)} to {_percent(fit.spr.high)}"
    if not name:
        found = (
            f"Fishing leaves {_percent(fit.spr.estimate)} of the spawning that a fish would have unfished (the "
            f"spawning potential ratio, SPR; {interval}), with an F/M of {format_number(fit.f_over_m.estimate, 2)}."
        )
    else:
        if len(fits) <= _MOST_IN_WORDS:
            shares = listed([f"{_percent(each.spr.estimate)} for {group}" for group, each in fits.items()])
        else:
            values = [each.spr.estimate for each in fits.values()]
            shares = f"from {_percent(min(values))} to {_percent(max(values))}, and {_percent(values[-1])} for {name}"
        found = f"The share of unfished spawning that fishing leaves (the spawning potential ratio, SPR) is {shares}."
    changes = [
        f"{_percent(each.lowered)} or {_percent(each.raised)} with {_INPUTS[each.input]} "
        f"{format_percent(CHANGES[each.input])} lower or higher"
        for each in fit.sensitivities
        if np.isfinite([each.lowered, each.raised]).all()
    ]
    would_be = f": {f'for {name} ' if name else ''}it would be {', and '.join(changes)}" if changes else ""
    return f"{found} This rests on linf and M/K{would_be}."


def _basis(life: LifeHistory) -> str:
    return (
        f"The fit takes linf as {format_estimate(life.linf)} with a CV of {format_estimate(life.cv)}, M/K as "
        f"{format_estimate(life.m_over_k, 3)}, and maturity as 50% at {format_estimate(life.maturity)} and 95% at "
        f"{format_estimate(life.maturity95)}."
    )


def _interval_columns(estimates: list[SprEstimate], heading: str, confidence: float, is_share: bool) -> list[Column]:
    level = format_percent(confidence)
    headings = {"estimate": heading, "low": f"Lower {level}", "high": f"Upper {level}"}
    return [
        column(text, [getattr(each, key) for each in estimates], "percent" if is_share else "number")
        for key, text in headings.items()
    ]


def _spr_table(fits: Mapping[str, SprFit], by: DataColumn | None, confidence: float) -> Table:
    columns = [column(by.name, list(fits), "text")] if by else []
    columns += _interval_columns([fit.spr for fit in fits.values()], "SPR", confidence, is_share=True)
    for place, (name, share) in enumerate(CHANGES.items()):
        changed, size = [fit.sensitivities[place] for fit in fits.values()], format_percent(share)
        columns.append(column(f"{_INPUTS[name]} −{size}", [each.lowered for each in changed], "percent"))
        columns.append(column(f"{_INPUTS[name]} +{size}", [each.raised for each in changed], "percent"))
    if all(fit.frequency.are_counts for fit in fits.values()):
        columns.append(column("Fish", [round(fit.n) for fit in fits.values()], "count"))
    note = (
        "A usual target is 40%, and a usual limit 20%. The interval allows for sampling alone. The method assumes "
        "steady recruitment and fishing, and gear that takes the longest fish as readily as any."
    )
    return Table("Spawning potential ratio", columns, note)


def _fishing_table(fits: Mapping[str, SprFit], by: DataColumn | None, confidence: float, note: str) -> Table:
    rows = [(name, label, getattr(fit, key)) for key, label in _FISHING.items() for name, fit in fits.items()]
    columns = [column("Quantity", [label for _, label, _ in rows], "text")]
    if by:
        columns.append(column(by.name, [name for name, _, _ in rows], "text"))
    columns += _interval_columns([estimate for _, _, estimate in rows], "Estimate", confidence, is_share=False)
    return Table("Fishing", columns, note)


def _length_plot(name: str, fit: SprFit, heading: str, life: LifeHistory) -> Plot:
    """Draw the classes from the shortest in the data. The open class is drawn as wide as the one before it."""
    starts = fit.frequency.starts
    middles = starts + np.diff(starts, append=2 * starts[-1] - starts[-2]) / 2
    shown = slice(0 if fit.frequency.counts[0] else 1, None)
    marks = [
        Marks("bars", "Sampled", middles[shown], fit.frequency.counts[shown], colour=None),
        Marks("line", "Fitted", middles[shown], fit.expected[shown]),
        Marks("dashes", "If unfished", middles[shown], fit.unfished[shown], colour=1),
    ]
    guides = [Guide("x", life.maturity, "Maturity"), Guide("x", life.linf, "linf")]
    return Plot(f"Lengths, {name}" if name else "Lengths", Axis(heading), Axis("Fish", from_zero=True), marks, guides)


def _spr_plot(fits: Mapping[str, SprFit], grouping: str, confidence: float) -> Plot:
    estimate, low, high = np.array([[fit.spr.estimate, fit.spr.low, fit.spr.high] for fit in fits.values()]).T
    name = f"SPR, with its {format_percent(confidence)} interval"
    marks = [Marks("points", name, np.arange(len(fits), dtype=float), estimate, errors=(low, high))]
    y_axis = Axis("Spawning potential ratio", "percent", from_zero=True)
    return Plot("Spawning potential", Axis(grouping, categories=list(fits)), y_axis, marks, _USUAL_LEVELS)


def _selectivity_plot(fits: Mapping[str, SprFit], heading: str, life: LifeHistory) -> Plot:
    lengths = np.linspace(0, life.linf, 200)
    marks = [Marks("dashes", "Mature", lengths, logistic(lengths, life.maturity, life.maturity95), colour=None)]
    for colour, (name, fit) in enumerate(fits.items()):
        selected = logistic(lengths, fit.selectivity50.estimate, fit.selectivity95.estimate)
        marks.append(Marks("line", name or "Selected by the gear", lengths, selected, colour=colour))
    return Plot("Selectivity and maturity", Axis(heading), Axis("Share of fish", "percent", from_zero=True), marks)


def _figures(fits: Mapping[str, SprFit], failures: Mapping[str, str], life: LifeHistory, confidence: float) -> Figures:
    """Gather each group's figures. With no grouping, they are laid out at the top level."""
    groups: dict[str, Figures] = {
        name: {
            "n": fit.n,
            "effective_n": fit.effective_n,
            "parameters": {key: asdict(getattr(fit, key)) for key in ("spr", *_FISHING)},
            "sensitivity": {each.input: {"lowered": each.lowered, "raised": each.raised} for each in fit.sensitivities},
        }
        for name, fit in fits.items()
    }
    log_likelihood = sum(fit.log_likelihood for fit in fits.values())
    figures = {
        "n": sum(fit.n for fit in fits.values()),
        "log_likelihood": log_likelihood,
        "aic": aic(log_likelihood, len(_FISHING) * len(fits)),
        "converged": True,
        "parameters": {
            f"{key}[{name}]": estimate for name, each in groups.items() for key, estimate in each["parameters"].items()
        },
        "life_history": asdict(life),
        "confidence": confidence,
    }
    return figures | (groups.get("") or {"groups": groups, "not_estimated": failures})
