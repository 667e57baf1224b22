"""The finding of an age composition from an age–length key."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, ratio
from whitsim.fitting.ages.data_keys import KeyedSample, SurveyColumns, keyed_sample
from whitsim.fitting.ages.diagnostics import borrowed_key_cautions, survey_cautions
from whitsim.fitting.ages.fit import AgeComposition, BootstrappedFrequency, GroupComposition, age_composition
from whitsim.fitting.ages.models import AgeLengthKeys
from whitsim.fitting.ages.report import share_interval_fields
from whitsim.presentation.findings import Figures, Finding, records_of, to_json_types
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.plots import Axis, HeatMap, Marks, Plot
from whitsim.presentation.tables import Column, Style, Table, column, columns_of, interval_fields
from whitsim.progress import Progress

_ALL_FISH = "All fish"


def age_length_key(
    length: DataColumn,
    age: DataColumn,
    by: DataColumn | None,
    count: DataColumn | None,
    station: DataColumn | None,
    stratum: DataColumn | None,
    scale: DataColumn | None,
    swept: DataColumn | None,
    area: DataColumn | None,
    width: float | None,
    plus_age: int | None,
    separate: bool,
    confidence: float,
    resamples: int,
    seed: int,
    progress: Progress | None = None,
) -> Finding:
    """Report numbers at age from many measured fish and a few aged ones, with their precision from a bootstrap."""
    design = SurveyColumns(station, stratum, scale, swept, area)
    sample = keyed_sample(length, age, by, count, design, width, plus_age, separate)
    result = age_composition(sample, confidence, resamples, seed, progress)

    groups = [{"group": name, **_composition_figures(each)} for name, each in result.groups.items()]
    all_fish = _composition_figures(result.all_fish)
    figures = {"n": sample.measured, **all_fish}
    if by:
        figures["groups"] = {record["group"]: record for record in groups}
    if len(result.strata) > 1:
        figures["strata"] = result.strata
    records = [*groups, {"group": _ALL_FISH, **all_fish}]
    ages = result.all_fish.ages
    commonest = int(ages.numbers.argmax())
    plus_sign = "+" if ages.classes[commonest] == sample.plus_age else ""
    at_least = "" if sample.plus_age is None else "at least "
    return Finding(
        "Age composition from an age–length key",
        f"From {result.all_fish.aged:,} aged and {sample.measured:,} measured fish, age "
        f"{format_estimate(ages.classes[commonest])}{plus_sign} is the commonest "
        f"({format_percent(ages.proportions[commonest])}), "
        f"and the mean age is {at_least}{format_estimate(ages.mean, 3)}. The mean-weighted CV of the numbers at age is "
        f"{format_percent(ages.mean_weighted_cv)}.",
        [
            _age_table(records, sample.plus_age, confidence),
            *_precision_tables(records, confidence),
            *_stratum_tables(ages.classes, result.strata),
            *_length_tables(records, sample, length, confidence),
        ],
        [*_composition_plots(result, length, confidence), _key_heat_map(sample.keys, length)],
        [
            *sample.cautions,
            *survey_cautions(design, sample.survey),
            *borrowed_key_cautions(sample, result.at_length, length),
        ],
        to_json_types(figures | {"confidence": confidence, "resamples": resamples}),
    )


def _composition_figures(group: GroupComposition) -> Figures:
    ages, lengths = group.ages, group.lengths
    return {
        "total": group.total,
        "aged": group.aged,
        "ages": records_of(
            age=ages.classes, **_frequency_series(ages), se=group.se_at_age, mean_length=group.mean_length_at_age
        ),
        "mean_weighted_cv_age": ages.mean_weighted_cv,
        "age_quantiles": [asdict(each) for each in ages.quantiles],
        "mean_age": ages.mean,
        "lengths": records_of(length=lengths.classes, **_frequency_series(lengths)),
        "mean_weighted_cv_length": lengths.mean_weighted_cv,
        "length_quantiles": [asdict(each) for each in lengths.quantiles],
    }


def _frequency_series(frequency: BootstrappedFrequency) -> dict[str, Floats]:
    return {
        "number": frequency.numbers,
        "proportion": frequency.proportions,
        "bootstrap_se": frequency.bootstrap_se,
        "low": frequency.low,
        "high": frequency.high,
        "cv": frequency.cvs,
    }


def _grouped_columns(rows: Sequence[Figures], *fields: tuple[str, str, Style]) -> list[Column]:
    """Lead the columns with one of the groups, if there are any besides all the fish."""
    if any(row["group"] != _ALL_FISH for row in rows):
        fields = (("group", "Group", "text"), *fields)
    return columns_of(rows, *fields)


def _classes_with_fish(records: Sequence[Figures], key: str) -> list[Figures]:
    return [{"group": record["group"], **row} for record in records for row in record[key] if row["number"]]


def _age_table(records: Sequence[Figures], plus_age: int | None, confidence: float) -> Table:
    columns = _grouped_columns(
        _classes_with_fish(records, "ages"),
        ("age", "Age", "number"),
        ("number", "Number", "number"),
        ("proportion", "Share", "percent"),
        ("se", "Standard error", "percent"),
        *share_interval_fields(confidence),
        ("cv", "CV of number", "percent"),
        ("mean_length", "Mean length", "number"),
    )
    note = "Intervals and CVs are from the bootstrap."
    if plus_age is not None:
        note += f" Age {plus_age} includes all older fish."
    return Table("Numbers at age", columns, note)


def _precision_tables(records: Sequence[Figures], confidence: float) -> list[Table]:
    precision = _grouped_columns(
        records,
        ("total", "Number", "number"),
        ("aged", "Aged", "count"),
        ("mean_age", "Mean age", "number"),
        ("mean_weighted_cv_age", "Mean-weighted CV, by age", "percent"),
        ("mean_weighted_cv_length", "Mean-weighted CV, by length", "percent"),
    )
    quantiles = _grouped_columns(
        [
            {"group": record["group"], "of": variable, **row}
            for variable in ("age", "length")
            for record in records
            for row in record[f"{variable}_quantiles"]
        ],
        ("of", "Of", "text"),
        ("share", "Share at or below", "percent"),
        ("estimate", "Estimate", "number"),
        *interval_fields(confidence),
    )
    return [
        Table("Precision", precision, "A mean-weighted CV weights each class’s CV by its share."),
        Table("Quantiles", quantiles),
    ]


def _stratum_tables(ages: Floats, strata: Mapping[str, Floats]) -> list[Table]:
    if len(strata) < 2:
        return []
    columns = [column("Age", ages), *(column(f"Stratum {name}", numbers) for name, numbers in strata.items())]
    return [Table("Numbers by stratum", columns)]


def _length_tables(
    records: Sequence[Figures], sample: KeyedSample, length: DataColumn, confidence: float
) -> list[Table]:
    frequency = _grouped_columns(
        _classes_with_fish(records, "lengths"),
        ("length", length.heading, "number"),
        ("number", "Number", "number"),
        ("proportion", "Share", "percent"),
        *share_interval_fields(confidence),
        ("cv", "CV of number", "percent"),
    )
    keys = sample.keys
    groups, classes = np.nonzero(keys.counts.sum(axis=2))
    key = [column("Group", np.array(sample.groups)[groups], "text")] if len(records) > 1 else []
    key.append(column(length.heading, keys.lengths[classes]))
    for age, counts in zip(keys.ages, keys.counts[groups, classes].T, strict=True):
        key.append(column(f"Age {format_estimate(age)}", counts.astype(int), "count"))
    note = "Each length is a class."
    if sample.class_width:
        note = f"Length classes are {format_estimate(sample.class_width)} wide, named by their lower edges."
    return [Table("Numbers at length", frequency, note), Table("Key", key, f"Numbers of aged fish. {note}")]


def _composition_plots(result: AgeComposition, length: DataColumn, confidence: float) -> list[Plot]:
    groups = result.groups or {_ALL_FISH: result.all_fish}
    at_age, at_length, cvs = [], [], []
    for colour, (name, group) in enumerate(groups.items()):
        label = name if len(groups) > 1 else ""
        at_age.append(Marks("line", label, group.ages.classes, group.ages.numbers, colour=colour))
        at_length.append(Marks("line", label, group.lengths.classes, group.lengths.numbers, colour=colour))
        cvs.append(Marks("line", label, group.ages.classes, group.ages.cvs, colour=colour))
    ages, label = result.all_fish.ages, f"All fish, with {format_percent(confidence)} interval"
    bars = Marks("bars", label, ages.classes, ages.proportions, errors=(ages.low, ages.high))
    age_axis, number_axis = Axis("Age (years)"), Axis("Number", from_zero=True)
    plots = [Plot("Ages", age_axis, Axis("Share of fish", "percent", from_zero=True), [bars])]
    if len(groups) > 1:
        plots.append(Plot("Ages by group", age_axis, number_axis, at_age))
    plots.append(Plot("Lengths", Axis(length.heading), number_axis, at_length))
    plots.append(Plot("CV by age", age_axis, Axis("CV of number", "percent", from_zero=True), cvs))
    return plots


def _key_heat_map(keys: AgeLengthKeys, length: DataColumn) -> HeatMap:
    counts = keys.counts.sum(axis=0)
    shares = np.where(counts > 0, ratio(counts, counts.sum(axis=1, keepdims=True)), np.nan)
    return HeatMap(
        "Key",
        Axis(length.heading, categories=[format_estimate(each) for each in keys.lengths]),
        Axis("Age (years)", categories=[format_estimate(each) for each in keys.ages]),
        shares.T,
        Axis("Share of the class", "percent"),
    )
