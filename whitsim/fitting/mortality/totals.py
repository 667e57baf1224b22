"""What every estimate of total mortality shares: groups, fishing mortality by difference, and the wording."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Ints
from whitsim.errors import InputError
from whitsim.fitting.core.cautions import LARGE_ERROR
from whitsim.fitting.core.fit import aic
from whitsim.presentation.findings import Figures, to_json_types
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.tables import Style, Table, columns_of, interval_fields
from whitsim.presentation.wording import listed

Result = TypeVar("Result")
F_FIELDS: list[tuple[str, str, Style]] = [("f", "F = Z − M", "number"), ("fishing_share", "F / Z", "percent")]


@dataclass(frozen=True)
class ByGroup(Generic[Result]):
    results: dict[str, Result]
    failures: dict[str, str]

    @property
    def cautions(self) -> list[str]:
        return [f"No estimate for {name}: {why}." for name, why in self.failures.items()]


def each_group(groups: Mapping[str, Ints], estimate: Callable[[Ints], Result]) -> ByGroup[Result]:
    """A group that gives no estimate does not stop the others."""
    found: ByGroup[Result] = ByGroup({}, {})
    for name, rows in groups.items():
        try:
            found.results[name] = estimate(rows)
        except InputError as error:
            if len(groups) == 1:
                raise
            found.failures[name] = error.cause
    if not found.results:
        name, why = next(iter(found.failures.items()))
        raise InputError(f"no group gives an estimate; for {name}, {why}")
    return found


def said_of(group: str, caution: str) -> str:
    return f"{group}: {caution}" if group else caution


def by_difference(z: float, natural: float | None) -> Figures:
    """F = Z − M, and its share of all deaths. There is none where M is above Z."""
    if natural is None:
        return {}
    return {"f": z - natural, "fishing_share": 1 - natural / z} if z >= natural else {"f": None, "fishing_share": None}


def estimate_row(z: Figures, natural: float | None) -> Figures:
    return {**z, "survival": math.exp(-z["estimate"]), **by_difference(z["estimate"], natural)}


def z_table(
    rows: Sequence[Figures], by: DataColumn | None, confidence: float, more: Sequence[tuple[str, str, Style]], note: str
) -> Table:
    """Each row is an `estimate_row` with its group, and perhaps its method."""
    fields: list[tuple[str, str, Style]] = [("group", by.name, "text")] if by else []
    if "method" in rows[0]:
        fields.append(("method", "Method", "text"))
    fields += [("estimate", "Z (per year)", "number"), ("se", "Standard error", "number"), *interval_fields(confidence)]
    fields.append(("survival", "Yearly survival", "percent"))
    if any("f" in row for row in rows):
        fields += F_FIELDS
        note += " F takes M as exact, so it is less sure than Z."
    return Table("Total mortality", columns_of(rows, *fields, *more), note)


def interval_in_words(record: Figures, confidence: float) -> str:
    return (
        f"{format_percent(confidence)} interval {format_estimate(record['low'], 3)} to "
        f"{format_estimate(record['high'], 3)}"
    )


def z_meaning(records: Mapping[str, Figures], source: str, confidence: float, natural: float | None) -> str:
    """`source` follows "from"."""
    if len(records) > 1 or "" not in records:
        each = [f"{format_estimate(record['z']['estimate'], 3)} for {name}" for name, record in records.items()]
        return f"Total mortality Z a year, from {source}, is {listed(each, 6)}."
    z = records[""]["z"]
    words = f"Total mortality Z is {format_estimate(z['estimate'], 3)} a year ({interval_in_words(z, confidence)}), "
    words += f"from {source}: {format_percent(-math.expm1(-z['estimate']))} of the fish die each year."
    if natural is not None and z["estimate"] >= natural:
        words += (
            f" With M = {format_estimate(natural, 3)}, fishing mortality F is "
            f"{format_estimate(z['estimate'] - natural, 3)}."
        )
    return words


def z_cautions(records: Mapping[str, Figures], natural: float | None) -> list[str]:
    cautions = []
    for name, record in records.items():
        z = record["z"]
        if z["low"] <= 0:
            cautions.append(said_of(name, "The interval reaches 0, so Z is hardly determined."))
        elif z["se"] > LARGE_ERROR * z["estimate"]:
            share = f"{z['se'] / z['estimate']:.0%}"
            cautions.append(said_of(name, f"Z is poorly determined, with a standard error of {share}."))
        if natural is not None and natural > z["estimate"]:
            why = (
                f"M ({format_estimate(natural, 3)}) is above Z ({format_estimate(z['estimate'], 3)}), so one is wrong "
                "and there is no F."
            )
            cautions.append(said_of(name, why))
    return cautions


def z_figures(found: ByGroup[Figures], natural: float | None, confidence: float) -> Figures:
    """Each record has `z`, `n`, `log_likelihood` and the `count` of its parameters. One alone is laid out flat."""
    records = {
        name: {**record, "parameters": {"z": record["z"]}, **by_difference(record["z"]["estimate"], natural)}
        for name, record in found.results.items()
    }
    height = sum(record["log_likelihood"] for record in records.values())
    count = sum(record.pop("count") for record in records.values())
    parameters = {f"z[{name}]" if name else "z": record.pop("z") for name, record in records.items()}
    figures = {
        "n": sum(record["n"] for record in records.values()),
        "log_likelihood": height,
        "aic": aic(height, count),
        "converged": True,
        "parameters": parameters,
        "confidence": confidence,
    }
    result: Figures = to_json_types(figures | (records.get("") or {"groups": records, "not_estimated": found.failures}))
    return result
