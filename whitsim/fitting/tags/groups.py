"""A curve from the tags of each group, such as the sexes, and tests of what they have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.errors import InputError, unknown
from whitsim.fitting.core.fit import bic
from whitsim.fitting.core.grouping import (
    SAME_CURVE,
    by_hypothesis,
    difference,
    group_tests,
    groups_failure,
    groups_left_out,
    groups_verdict,
    hypotheses_table,
)
from whitsim.fitting.core.maximising import FitFailure, refit
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.core.rows import Sieve, filtered, group_colours, group_names
from whitsim.fitting.core.sample import MOST_CURVES
from whitsim.fitting.tags.fitted import is_constant
from whitsim.fitting.tags.increments import Curve, tag_curve
from whitsim.fitting.tags.likelihood import tag_model
from whitsim.fitting.tags.models import MODELS, TagModel, increment
from whitsim.fitting.tags.returns import Screen, tag_returns
from whitsim.fitting.tags.views import length_axis
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_quantity
from whitsim.presentation.plots import HeatMap, Marks, Plot
from whitsim.presentation.tables import Table, column
from whitsim.presentation.wording import listed
from whitsim.progress import Progress, part


def tags(by: DataColumn | None, fix: Mapping[str, float], progress: Progress | None = None, **given: Any) -> Finding:
    if by is None:
        return tag_curve(fix=fix, progress=progress, **given).finding
    sieve = Sieve(by)
    names, of_row = group_names(by, sieve.kept, MOST_CURVES)
    if strays := [group for key in fix if (group := key.partition("[")[2][:-1]) and group not in names]:
        raise InputError(unknown("group", strays[0], names), "fix")
    cautions = sieve.cautions + _share_release_error(given)
    curves, causes = {}, {}
    for index, name in enumerate(names):
        own = dict(given)
        own.update(
            {key: filtered(each, of_row == index) for key, each in given.items() if isinstance(each, DataColumn)}
        )
        held = {key.removesuffix(f"[{name}]"): value for key, value in sorted(fix.items())}
        held = {key: value for key, value in held.items() if "[" not in key}
        step = part(progress, 0.8 * index / len(names), 0.8 * (index + 1) / len(names))
        try:
            curve = tag_curve(fix=held, progress=step, **own)
            if is_constant(curve.fit):
                raise FitFailure("its tags show no asymptote")
            curves[name] = curve
        except InputError as error:
            # A fault of an option is the same for every group.
            if error.place:
                raise
            causes[name] = error.cause
    if not curves:
        raise groups_failure(causes)
    cautions += groups_left_out(causes)
    can_test = len(curves) > 1 and not given["joint"] and not any("[" in key for key in fix)
    tests = _tests(curves, MODELS[int(given["model"])], part(progress, 0.8, 1)) if can_test else []
    return _finding(curves, tests, cautions, given["confidence"])


def _share_release_error(given: dict[str, Any]) -> list[str]:
    """Error in measuring is not the group's, and early recaptures are few, so all of them tell it."""
    model = MODELS[int(given["model"])]
    if not model.has_release_error or given["release_variance"] is not None:
        return []
    screen = Screen(**{each.name: given[each.name] for each in fields(Screen)})
    returns = tag_returns(given["release"], given["recapture"], given["liberty"], screen)
    given["release_variance"] = returns.release_variance_in(model)
    return [f"The groups are given one variance of release error, {returns.release_source}."]


def _tests(curves: Mapping[str, Curve], chosen: TagModel, progress: Progress | None) -> list[Figures]:
    fits = [curve.fit for curve in curves.values()]
    rows = {key: np.concatenate([fit.problem.rows[key] for fit in fits]) for key in fits[0].problem.rows}
    model = tag_model(chosen, rows, next(iter(curves.values())).returns.release_variance_in(chosen), "")
    of_row = np.repeat(np.arange(len(fits)), [fit.n for fit in fits])
    separate = [each.name for each in model.parameters]
    problem = Problem(model, rows, fits[0].problem.fixed, list(curves), of_row, separate)
    try:
        return group_tests(refit(problem, [fit.values() for fit in fits]), progress)
    except FitFailure:
        return [difference(SAME_CURVE, None, None, fits[0])]


def _finding(curves: Mapping[str, Curve], tests: Sequence[Figures], cautions: list[str], confidence: float) -> Finding:
    findings = {name: curve.finding for name, curve in curves.items()}
    first, unit = next(iter(findings.values())), next(iter(curves.values())).returns.unit
    said = [
        f"{format_quantity(curve.fit.values()['linf'], unit)} ({name}, k = "
        f"{format_estimate(curve.fit.values()['k'], 3)})"
        for name, curve in curves.items()
    ]
    meaning = f"Fish grow towards {listed(said)}." if len(said) < 5 else f"{len(said)} groups have a curve."
    meaning += groups_verdict(tests, confidence)
    meaning += next((f" But for {name}, {curve.grave}." for name, curve in curves.items() if curve.grave), "")
    for caution in dict.fromkeys(each for finding in findings.values() for each in finding.cautions):
        whose = [name for name, finding in findings.items() if caution in finding.cautions]
        cautions += [caution] if len(whose) == len(findings) > 1 else [_said_of(name, caution) for name in whose]
    tables = _stacked(findings)
    tables[2:2] = hypotheses_table(tests)
    plots = [_yearly_growth(curves), *_overlaid(findings)]
    return Finding(first.title, meaning, tables, plots, cautions, _figures(curves, tests))


def _said_of(group: str, caution: str) -> str:
    """The window finds the cautions about rows left out by their first words."""
    opening, _, rest = caution.partition(": ")
    return f"Left out of {group}: {rest}" if opening == "Left out" else f"{group}: {caution}"


def _figures(curves: Mapping[str, Curve], tests: Sequence[Figures]) -> Figures:
    groups = {name: dict(curve.finding.figures) for name, curve in curves.items()}
    first, count = next(iter(groups.values())), sum(curve.fit.count for curve in curves.values())
    totals = {key: sum(each[key] for each in groups.values()) for key in ("n", "log_likelihood", "aic")}
    figures: Figures = to_json_types(
        {
            **{key: first[key] for key in ("model", "converged", "intervals", "confidence")},
            **totals,
            "bic": bic(totals["log_likelihood"], count, totals["n"]),
            "asymptote": all(each["asymptote"] for each in groups.values()),
            "parameters": {
                f"{key}[{name}]": each["parameters"][key]
                for key in dict.fromkeys(key for each in groups.values() for key in each["parameters"])
                for name, each in groups.items()
                if key in each["parameters"]
            },
            "tests": by_hypothesis(tests),
            "use": [offer | {"group": name} for name, each in groups.items() for offer in each.pop("use")],
            "groups": groups,
        }
    )
    return figures


def _stacked(findings: Mapping[str, Finding]) -> list[Table]:
    """Each group's rows under the last's, wherever their tables have the same columns."""
    alike: dict[tuple[str, ...], dict[str, Table]] = {}
    for name, finding in findings.items():
        for table in finding.tables:
            alike.setdefault((table.title, *(each.heading for each in table.columns)), {})[name] = table
    stacked = []
    for tables in alike.values():
        first = next(iter(tables.values()))
        whose = column("Group", [name for name, table in tables.items() for _ in table.columns[0].values], "text")
        columns = [
            replace(each, values=[value for table in tables.values() for value in table.columns[at].values])
            for at, each in enumerate(first.columns)
        ]
        notes = {name: table.note for name, table in tables.items()}
        note = first.note if len(set(notes.values())) == 1 else " ".join(f"{a}: {b}" for a, b in notes.items())
        stacked.append(Table(first.title, [whose, *columns], note))
    return stacked


def _yearly_growth(curves: Mapping[str, Curve]) -> Plot:
    marks = []
    for colour, (name, curve) in zip(group_colours(list(curves)), curves.items(), strict=True):
        release = np.linspace(curve.returns.release.min(), curve.returns.release.max(), 60)
        grown = increment(curve.fit.values(), release, np.ones(60))[0]
        marks.append(Marks("line", name, release, grown, colour=colour))
    axes = (length_axis(label, curve.returns) for label in ("Length at release", "Mean increment in a year"))
    return Plot("Growth", next(axes), next(axes), marks)


def _overlaid(findings: Mapping[str, Finding]) -> list[Plot | HeatMap]:
    """A colour for each group. Its increments are adjusted to its own usual time at liberty, so they stay apart."""
    shared: dict[tuple[str, str], Plot] = {}
    apart: list[Plot | HeatMap] = []
    for colour, (name, finding) in zip(group_colours(list(findings)), findings.items(), strict=True):
        for plot in finding.plots:
            if isinstance(plot, HeatMap) or plot is finding.plots[0]:
                apart.append(replace(plot, title=f"{plot.title}: {name}"))
                continue
            named = next(each for each in plot.marks if each.kind in ("line", "points"))
            marks = [
                each if each.colour is None else replace(each, name=name * (each is named), colour=colour)
                for each in plot.marks
            ]
            before = shared.get(key := (plot.title, plot.x.label), replace(plot, marks=[]))
            shared[key] = replace(before, marks=[*before.marks, *marks])
    return [*shared.values(), *apart]
