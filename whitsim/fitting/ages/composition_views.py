"""An age composition in tables and plots. `results` has a record for each group, then one for all fish."""

from collections.abc import Mapping, Sequence

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, ratio
from whitsim.fitting.ages.keyed import Keyed
from whitsim.presentation.findings import Figures
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.plots import Axis, HeatMap, Marks, Plot
from whitsim.presentation.tables import Style, Table, column, columns_of, interval_fields

_Fields = list[tuple[str, str, Style]]


def composition_tables(
    found: Keyed,
    results: Sequence[Figures],
    strata: Mapping[str, Floats],
    length: DataColumn,
    confidence: float,
    plus_age: int | None,
) -> list[Table]:
    keys = found.keys
    group: _Fields = [("group", "Group", "text")] if len(results) > 1 else []
    numbers: _Fields = [("number", "Number", "number"), ("proportion", "Share", "percent")]
    ends: _Fields = [(key, heading, "percent") for key, heading, _ in interval_fields(confidence)]

    def every(key: str) -> list[Figures]:
        return [{"group": each["group"], **row} for each in results for row in each[key] if row.get("number", 1)]

    ages: _Fields = [*group, ("age", "Age", "number"), *numbers, ("se", "Standard error", "percent"), *ends]
    ages += [("cv", "CV of number", "percent"), ("mean_length", "Mean length", "number")]
    lengths: _Fields = [
        *group,
        ("length", length.heading, "number"),
        *numbers,
        *ends,
        ("cv", "CV of number", "percent"),
    ]
    summary: _Fields = [
        *group,
        ("total", "Number", "number"),
        ("aged", "Aged", "count"),
        ("mean_age", "Mean age", "number"),
    ]
    summary += [(f"mean_weighted_cv_{what}", f"Mean-weighted CV, by {what}", "percent") for what in ("age", "length")]
    points = [{"of": what, **row} for what in ("age", "length") for row in every(f"{what}_quantiles")]
    quantiles: _Fields = [*group, ("of", "Of", "text"), ("share", "Share at or below", "percent")]
    quantiles += [("estimate", "Estimate", "number"), *interval_fields(confidence)]
    plus = f" Age {plus_age} includes all older fish." if plus_age == keys.ages[-1] else ""
    rows, classes = np.nonzero(keys.counts.sum(axis=2))
    key = [
        *([column("Group", np.array(found.groups)[rows], "text")] if group else []),
        column(length.heading, keys.lengths[classes]),
        *(
            column(f"Age {format_estimate(age)}", each.astype(int), "count")
            for age, each in zip(keys.ages, keys.counts[rows, classes].T, strict=True)
        ),
    ]
    by_stratum = [column("Age", keys.ages), *(column(f"Stratum {name}", each) for name, each in strata.items())]
    return [
        Table("Numbers at age", columns_of(every("ages"), *ages), f"Intervals and CVs are from the bootstrap.{plus}"),
        Table("Precision", columns_of(results, *summary), "A mean-weighted CV weights each class’s CV by its share."),
        Table("Quantiles", columns_of(points, *quantiles)),
        *([Table("Numbers by stratum", by_stratum)] if len(strata) > 1 else []),
        Table("Numbers at length", columns_of(every("lengths"), *lengths), found.note),
        Table("Key", key, f"Numbers of aged fish. {found.note}"),
    ]


def composition_plots(
    found: Keyed, results: Sequence[Figures], length: DataColumn, confidence: float
) -> list[Plot | HeatMap]:
    keys, shown = found.keys, results[:-1] or results

    def values(record: Figures, what: str, key: str) -> Floats:
        return np.array([row[key] for row in record[f"{what}s"]])

    def series(what: str, key: str) -> list[Marks]:
        return [
            Marks(
                "line",
                each["group"] * (len(shown) > 1),
                values(each, what, what),
                values(each, what, key),
                colour=colour,
            )
            for colour, each in enumerate(shown)
        ]

    whole, age = results[-1], Axis("Age (years)")
    errors = values(whole, "age", "low"), values(whole, "age", "high")
    bars = Marks(
        "bars",
        f"All fish, with {format_percent(confidence)} interval",
        keys.ages,
        values(whole, "age", "proportion"),
        errors=errors,
    )
    counts = keys.counts.sum(axis=0)
    shares = np.where(counts > 0, ratio(counts, counts.sum(axis=1, keepdims=True)), np.nan)
    number, cv = Axis("Number", from_zero=True), Axis("CV of number", "percent", from_zero=True)
    return [
        Plot("Ages", age, Axis("Share of fish", "percent", from_zero=True), [bars]),
        *([Plot("Ages by group", age, number, series("age", "number"))] if len(shown) > 1 else []),
        Plot("Lengths", Axis(length.heading), number, series("length", "number")),
        Plot("CV by age", age, cv, series("age", "cv")),
        HeatMap(
            "Key",
            Axis(length.heading, categories=[format_estimate(each) for each in keys.lengths]),
            Axis("Age (years)", categories=[format_estimate(each) for each in keys.ages]),
            shares.T,
            Axis("Share of the class", "percent"),
        ),
    ]
