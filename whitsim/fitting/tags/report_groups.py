"""Joining the findings of several groups of tag returns, such as the sexes, into one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.fitting.core.data import group_colours
from whitsim.fitting.core.fit import bic
from whitsim.fitting.core.inference import RatioTest
from whitsim.fitting.core.report import figures_by_hypothesis, groups_verdict, ratio_test_tables
from whitsim.fitting.core.units import with_unit
from whitsim.fitting.tags.fit import TagFit
from whitsim.fitting.tags.models import increment
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_quantity
from whitsim.presentation.plots import Axis, HeatMap, Marks, Plot
from whitsim.presentation.tables import Table, column
from whitsim.presentation.wording import listed


@dataclass(frozen=True, eq=False)
class GroupFinding:
    tags: TagFit
    finding: Finding
    headline: str
    """Its gravest diagnostic, as words to follow "But", or nothing."""


def join_findings(
    groups: Mapping[str, GroupFinding], tests: Sequence[RatioTest], cautions: Sequence[str], confidence: float
) -> Finding:
    """Make one finding from those of the groups. `cautions` are those that belong to no one group."""
    findings = {name: group.finding for name, group in groups.items()}
    first = next(iter(groups.values()))
    unit, tables = first.tags.returns.unit, _stacked_tables(findings)
    return Finding(
        first.finding.title,
        _meaning(groups, unit, groups_verdict(tests, confidence)),
        [*tables[:2], *ratio_test_tables(tests), *tables[2:]],
        [_yearly_growth_plot(groups, unit), *_overlaid_plots(findings)],
        [*cautions, *_cautions(findings)],
        _figures(groups, tests),
    )


def _meaning(groups: Mapping[str, GroupFinding], unit: str, verdict: str) -> str:
    curves = []
    for name, group in groups.items():
        values = group.tags.fit.values()
        curves.append(f"{format_quantity(values['linf'], unit)} ({name}, k = {format_estimate(values['k'], 3)})")
    opening = f"Fish grow towards {listed(curves)}." if len(curves) < 5 else f"{len(curves)} groups have a curve."
    but = next((f" But for {name}, {group.headline}." for name, group in groups.items() if group.headline), "")
    return opening + verdict + but


def _cautions(findings: Mapping[str, Finding]) -> list[str]:
    """Give once a caution that every group has, and any other with the name of its group."""
    cautions = []
    for caution in dict.fromkeys(each for finding in findings.values() for each in finding.cautions):
        names = [name for name, finding in findings.items() if caution in finding.cautions]
        if len(names) == len(findings) > 1:
            cautions.append(caution)
        elif caution.startswith("Left out: "):
            # The window finds the cautions about rows left out by their first words.
            cautions += [f"Left out of {name}: {caution.removeprefix('Left out: ')}" for name in names]
        else:
            cautions += [f"{name}: {caution}" for name in names]
    return cautions


def _figures(groups: Mapping[str, GroupFinding], tests: Sequence[RatioTest]) -> Figures:
    by_group = {name: dict(group.finding.figures) for name, group in groups.items()}
    to_apply = [estimate | {"group": name} for name, each in by_group.items() for estimate in each.pop("use")]
    first = next(iter(by_group.values()))
    totals = {key: sum(each[key] for each in by_group.values()) for key in ("n", "log_likelihood", "aic")}
    parameter_count = sum(group.tags.fit.parameter_count for group in groups.values())
    parameters = {}
    for key in dict.fromkeys(key for each in by_group.values() for key in each["parameters"]):
        for name, each in by_group.items():
            if key in each["parameters"]:
                parameters[f"{key}[{name}]"] = each["parameters"][key]
    figures: Figures = to_json_types(
        {
            **{key: first[key] for key in ("model", "converged", "intervals", "confidence")},
            **totals,
            "bic": bic(totals["log_likelihood"], parameter_count, totals["n"]),
            "asymptote": all(each["asymptote"] for each in by_group.values()),
            "parameters": parameters,
            "tests": figures_by_hypothesis(tests),
            "use": to_apply,
            "groups": by_group,
        }
    )
    return figures


def _stacked_tables(findings: Mapping[str, Finding]) -> list[Table]:
    """Put each group's rows under those of the one before, wherever their tables have the same title and columns."""
    alike: dict[tuple[str, ...], dict[str, Table]] = {}
    for name, finding in findings.items():
        for table in finding.tables:
            alike.setdefault((table.title, *(each.heading for each in table.columns)), {})[name] = table
    stacked = []
    for tables in alike.values():
        first = next(iter(tables.values()))
        names = column("Group", [name for name, table in tables.items() for _ in table.columns[0].values], "text")
        columns = [
            replace(each, values=[value for table in tables.values() for value in table.columns[at].values])
            for at, each in enumerate(first.columns)
        ]
        note = first.note
        if any(table.note != note for table in tables.values()):
            note = " ".join(f"{name}: {table.note}" for name, table in tables.items())
        stacked.append(Table(first.title, [names, *columns], note))
    return stacked


def _yearly_growth_plot(groups: Mapping[str, GroupFinding], unit: str) -> Plot:
    marks = []
    for colour, (name, group) in zip(group_colours(list(groups)), groups.items(), strict=True):
        lengths = group.tags.returns.release
        x = np.linspace(lengths.min(), lengths.max(), 60)
        marks.append(Marks("line", name, x, increment(group.tags.fit.values(), x, np.ones(60))[0], colour=colour))
    x_axis, y_axis = Axis(with_unit("Length at release", unit)), Axis(with_unit("Mean increment in a year", unit))
    return Plot("Growth", x_axis, y_axis, marks)


def _overlaid_plots(findings: Mapping[str, Finding]) -> list[Plot | HeatMap]:
    """Lay the groups' plots over one another, with a colour for each group.

    Each group's first plot stays apart, since its increments are adjusted to that group's own usual time at liberty.
    """
    shared: dict[tuple[str, str], Plot] = {}
    apart: list[Plot | HeatMap] = []
    for colour, (name, finding) in zip(group_colours(list(findings)), findings.items(), strict=True):
        for plot in finding.plots:
            if isinstance(plot, HeatMap) or plot is finding.plots[0]:
                apart.append(replace(plot, title=f"{plot.title}: {name}"))
                continue
            in_legend = next(each for each in plot.marks if each.kind in ("line", "points"))
            marks = [
                each if each.colour is None else replace(each, name=name if each is in_legend else "", colour=colour)
                for each in plot.marks
            ]
            key = plot.title, plot.x.label
            before = shared.get(key, replace(plot, marks=[]))
            shared[key] = replace(before, marks=[*before.marks, *marks])
    return [*shared.values(), *apart]
