"""Fitting a curve to several groups, and testing what they have in common."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from scipy import special

from whitsim.errors import InputError, unknown
from whitsim.fitting.core.comparing import ratio_table, ratio_test
from whitsim.fitting.core.fit import Fit, aic
from whitsim.fitting.core.maximising import FitFailure, fit_problem, highest, own_starts, settled
from whitsim.fitting.core.model import Model
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.core.sample import Sample
from whitsim.presentation.findings import Figures
from whitsim.presentation.formatting import format_p
from whitsim.presentation.tables import Table, columns_of
from whitsim.presentation.wording import listed
from whitsim.progress import Progress, part

SAME_CURVE, SAME_SPREAD = "same curve", "same spread"

Alone = Callable[[Problem, str, Progress | None], Fit]
"""Fits the rows of one group, given its name, or raises `FitFailure` with the cause."""


def separate_parameters(model: Model, sample: Sample, shared: Collection[str], spread: str | None) -> list[str]:
    """By default the groups' curves are those that each would have alone, and one variance is common, as in Kimura."""
    names = [each.name for each in model.parameters]
    if stray := [name for name in shared if name not in names]:
        raise InputError(unknown("parameter", stray[0], names), "shared")
    if shared and not sample.groups:
        raise InputError("parameters can be shared only between groups; choose a column to group by", "shared")
    is_common = spread == "shared" or (spread is None and sample.problem(model, {}).least_squares)
    return [each.name for each in model.parameters if each.name not in shared and not (each.spread and is_common)]


def fit_groups(
    sample: Sample,
    model: Model,
    fixed: Mapping[str, float],
    separate: Collection[str],
    alone: Alone,
    progress: Progress | None,
    strict: bool = False,
) -> tuple[Fit, Sample]:
    """Where each group has a curve of its own, one that cannot be fitted is left out and named, unless `strict`."""
    problem, count = sample.problem(model, fixed, separate), len(sample.groups)
    problem.check()
    if count < 2 or all(slot.group is None for slot in problem.slots):
        return alone(problem, "", progress), sample
    own, causes = {}, {}
    for group, name in enumerate(sample.groups):
        try:
            own[group] = alone(
                problem.of_group(group), name, part(progress, group / (count + 1), (group + 1) / (count + 1))
            )
        except FitFailure as failure:
            causes[name] = failure.cause
    last = part(progress, count / (count + 1), 1)
    if any(slot.group is None and not slot.parameter.spread for slot in problem.slots):
        # What the groups share may be all that a small one lacks.
        starts = [[own.get(group, each).values() for group in range(count)] for each in list(own.values())[:2]]
        return fit_problem(problem, last, starts), sample
    if causes and (strict or not own):
        raise groups_failure(causes)
    if causes:
        sample = sample.of_groups(list(own), groups_left_out(causes))
        held = {problem.name_of(name, group): value for group in own for name, value in problem.fixed_in(group).items()}
        problem = sample.problem(model, held if len(own) > 1 else problem.fixed_in(next(iter(own))), separate)
    start = problem.point_of([each.values() for each in own.values()])
    return settled(problem, highest(problem, [start], last)), sample


def groups_failure(causes: Mapping[str, str]) -> FitFailure:
    """From why each group could not be fitted."""
    return FitFailure("; ".join(f"for {name}, {cause}" for name, cause in list(causes.items())[:2]))


def groups_left_out(causes: Mapping[str, str]) -> list[str]:
    return [f"Left out: the group {name}, because {cause}." for name, cause in causes.items()]


def difference(name: str, simpler: tuple[float, int] | None, fuller: tuple[float, int] | None, fit: Fit) -> Figures:
    """A test from the log-likelihood and number of parameters of two variants of `fit`; None if one failed."""
    if simpler is None or fuller is None or simpler[0] > fuller[0] + 1e-3:
        return {"test": name, "chi2": None, "df": None, "p": None}
    df = fuller[1] - simpler[1]
    record = {"test": name, "log_likelihood": simpler[0], "aic": aic(*simpler), **ratio_test(simpler[0], fuller[0], df)}
    spreads = [slot for slot in fit.problem.slots if slot.parameter.spread]
    if fit.problem.least_squares and len(spreads) == 1 and name != SAME_SPREAD:
        left = fit.n - fuller[1] + 1
        f = math.expm1(min(record["chi2"] / fit.n, 500)) * left / df
        record |= {"f": f, "f_df": left, "f_p": float(special.fdtrc(df, left, f))}
    return record


def variant(fit: Fit, progress: Progress | None = None, **changes: object) -> tuple[float, int] | None:
    """The log-likelihood and number of parameters with others `fixed` or `separate`."""
    problem, values = replace(fit.problem, **changes), fit.values_by_group()  # type: ignore[arg-type]
    largest = max(range(len(values)), key=lambda group: fit.problem.of_group(group).n)
    starts = [values, *([[values[largest]] * len(values)] if len(values) > 1 else [])]
    summit = highest(problem, [problem.point_of(each) for each in starts], progress)
    if not summit.converged:
        summit = highest(problem, [summit.point, *own_starts(problem)], progress)
    return (summit.log_likelihood, len(problem.slots)) if summit.converged else None


def group_tests(fit: Fit, progress: Progress | None) -> list[Figures]:
    """Kimura's tests of each parameter and of the whole curve, and a test of the spread."""
    problem, own = fit.problem, (fit.log_likelihood, fit.count)
    if len(problem.groups) < 2 or any("[" in name for name in problem.fixed):
        return []
    curve = [each.name for each in problem.free if not each.spread and problem.is_separate(each.name)]
    spread, separate = {each.name for each in problem.free if each.spread}, set(problem.separate)
    shared = {SAME_CURVE: set(curve)} if curve else {}
    shared |= {f"same {name}": {name} for name in curve if len(curve) > 1}
    records = []
    for index, (name, names) in enumerate(shared.items()):
        step = part(progress, index / (len(shared) + 1), (index + 1) / (len(shared) + 1))
        records.append(difference(name, variant(fit, step, separate=separate - names), own, fit))
    last = part(progress, len(shared) / (len(shared) + 1), 1)
    if spread & separate:
        records.append(difference(SAME_SPREAD, variant(fit, last, separate=separate - spread), own, fit))
    elif spread:
        records.append(difference(SAME_SPREAD, own, variant(fit, last, separate=separate | spread), fit))
    return records


def hypotheses_table(records: Sequence[Figures]) -> list[Table]:
    if not records:
        return []
    table = ratio_table("Tests", records)
    if any("f" in record for record in records):
        extra = columns_of(records, ("f", "F", "number"), ("f_p", "p by F", "p"))
        note = f"{table.note} The F test is the more exact in a small sample."
        table = replace(table, columns=[*table.columns, *extra], note=note)
    if failed := [record["test"] for record in records if record["p"] is None]:
        table = replace(table, note=f"{table.note} No fit was found for: {listed(failed)}.")
    return [table]


def by_hypothesis(records: Sequence[Figures]) -> dict[str, Figures]:
    return {record["test"]: {key: value for key, value in record.items() if key != "test"} for record in records}


def p_of(record: Figures) -> float | None:
    p: float | None = record.get("f_p", record["p"])
    return p


def groups_verdict(records: Sequence[Figures], confidence: float) -> str:
    p = next((p_of(record) for record in records if record["test"] == SAME_CURVE), None)
    if p is None:
        return ""
    verdict = "The groups differ" if p < 1 - confidence else "The groups do not clearly differ"
    return f" {verdict} ({format_p(p)})."


def spread_caution(fit: Fit, records: Sequence[Figures]) -> list[str]:
    p = next((record["p"] for record in records if record["test"] == SAME_SPREAD), None)
    if p is None or p >= 0.01 or any(slot.parameter.spread and slot.group is not None for slot in fit.problem.slots):
        return []
    return [f"The groups share one spread, but theirs differ ({format_p(p)}). Separate ones give truer errors."]
