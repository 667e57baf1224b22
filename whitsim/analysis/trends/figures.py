"""The trend in yearly effort, catch rate and catch: a line's slope, and the change from the first year to the last."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from whitsim.analysis.core.aligning import complete
from whitsim.analysis.core.centring import centred
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.inference import Doubt, cautions_of, doubt_of, marked, p_columns, t_test
from whitsim.analysis.core.patterns import without_pattern
from whitsim.arrays import Flags, Floats, Ints, ratio
from whitsim.errors import InputError
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Figures, Table, column, columns_of, to_json_types
from whitsim.presentation.wording import listed

_MEASURES = {"effort": "Effort", "catch_rate": "Catch rate", "catch": "Catch"}
_ALL_REGIONS = "All regions"
_MOST_LINES = 8
_STEADY = 5e-4
_BY_CHANCE = 0.05


@dataclass(frozen=True, eq=False)
class Yearly:
    years: Ints
    regions: Sequence[str]
    gears: Sequence[str]
    catch: Floats
    """NaN where there is no record [year, region, gear]."""
    effort: Floats
    simulated: Flags
    """Whether any of the catch is [region, gear]."""
    observed: Flags
    units: Mapping[str, str]
    rate_scale: float = 1.0
    within: str = ""
    """The one region, where `regions` are its cells."""
    paired: tuple[Floats, Floats] | None = None
    """The catch and effort of the records that have both, where some may not."""
    provisos: Mapping[str, str] = field(default_factory=dict)
    """By gear, what must be said beside its change from the first year to the last."""
    says_calendar: bool = False
    """Whether the reader may expect other years than the calendar's."""

    @property
    def measures(self) -> list[str]:
        """Only the catch, where no effort is known."""
        return ["catch"] if np.isnan(self.effort).all() else list(_MEASURES)

    @property
    def whole(self) -> str:
        return self.within or _ALL_REGIONS

    @property
    def place_heading(self) -> str:
        return "Place" if self.within else "Region"


@dataclass(frozen=True, eq=False)
class _Group:
    region: str
    gear: str
    source: str
    series: Mapping[str, Floats]


def need_years(count: int) -> None:
    if count < 3:
        raise InputError(f"too few points: a trend needs at least 3 whole years, not {count}")


def trend_finding(yearly: Yearly, cautions: Sequence[str]) -> Finding:
    """Gears are never added together, since a day with one is not a day with another."""
    groups = _groups(yearly)
    if not groups:
        raise InputError("there is no catch or effort for this gear and region in these years")
    records: list[Figures] = []
    doubts = []
    for group in groups:
        records.append({"region": group.region, "gear": group.gear, "source": group.source})
        for measure, values in group.series.items():
            records[-1][measure], doubt = _trend(yearly.years, values, group.source != "observed")
            doubts.append(doubt)
    sources = {group.source for group in groups}
    cautions, measures = [*cautions, *cautions_of(doubts)], yearly.measures
    if sources != {"observed"}:
        what = "catch and catch rate are" if "effort" in measures else "catch is"
        cautions.insert(0, f"Where no catch was observed, the {what} simulated, and marked so.")
    if "effort" in measures:
        cautions.append(
            "Effort is not adjusted for better gear or skill, which raise catch rates without any more fish."
        )
    top = [index for index, group in enumerate(groups) if len(yearly.regions) == 1 or group.region == yearly.whole]
    top.sort(key=lambda index: -np.nansum(groups[index].series["catch"]))
    by_region = len(top) == 1 and len(groups) > 1
    drawn = list(range(len(groups) - 1)) if by_region else top
    if len(drawn) > _MOST_LINES:
        drawn = sorted(drawn, key=lambda index: -np.nansum(groups[index].series["catch"]))[:_MOST_LINES]
        cautions.append(f"The plots show the {_MOST_LINES} largest by catch.")
    lines = [
        (groups[index].region if by_region else groups[index].gear, groups[index], records[index]) for index in drawn
    ]
    rows = [
        {"year": year, "region": group.region, "gear": group.gear}
        | {measure: values[index] for measure, values in group.series.items()}
        for group in groups
        for index, year in enumerate(yearly.years.tolist())
    ]
    return Finding(
        f"Fishery trends, {yearly.years[0]} to {yearly.years[-1]}",
        _in_words(records[top[0]], yearly, len(top) > 1),
        [*(_table(yearly, records, measure) for measure in measures), _by_year(yearly, groups, rows)],
        [
            _plot(yearly, lines, measure, sources)
            for measure in ("catch", "effort", "catch_rate")
            if measure in measures
        ],
        cautions,
        to_json_types(
            {"first_year": yearly.years[0], "last_year": yearly.years[-1], "units": dict(yearly.units)}
            | {"trends": records, "years": rows}
        ),
    )


def _groups(yearly: Yearly) -> list[_Group]:
    places = [(name, [index]) for index, name in enumerate(yearly.regions)]
    places += [(yearly.whole, list(range(len(places))))] * (len(places) > 1)
    groups, totals = [], (yearly.catch, yearly.effort)
    for gear, gear_name in enumerate(yearly.gears):
        for name, regions in places:
            catch, effort, paired_catch, paired_effort = (
                np.where(np.isnan(own).all(axis=1), np.nan, np.nansum(own, axis=1))
                for own in (each[:, regions, gear] for each in (*totals, *(yearly.paired or totals)))
            )
            simulated, observed = yearly.simulated[regions, gear].any(), yearly.observed[regions, gear].any()
            source = "observed" if not simulated else "part simulated" if observed else "simulated"
            if (effort > 0).any() or (catch > 0).any():
                rate = ratio(yearly.rate_scale * paired_catch, paired_effort, np.nan)
                groups.append(_Group(name, gear_name, source, {"effort": effort, "catch_rate": rate, "catch": catch}))
    return groups


def _trend(years: Ints, values: Floats, simulated: bool) -> tuple[Figures, Doubt | None]:
    sample = complete([DataColumn("", values, step="year", times=years, simulated=simulated)])
    n, first, last = len(sample), float(values[0]), float(values[-1])
    record: Figures = dict.fromkeys(("mean", "slope", "se", "p", "p_caution"), None)
    record |= {"n": n, "first": first, "last": last, "change": last / first - 1 if first > 0 else math.nan}
    if n:
        record["mean"], deviations = centred(sample.values[0])
    if n < 3:
        return record, None
    time, residuals = centred(sample.positions)[1], without_pattern(values, trend=True)[~np.isnan(values)]
    slope, se = float(time @ deviations / (time @ time)), math.sqrt(residuals @ residuals / (n - 2) / (time @ time))
    doubt = doubt_of(sample, residuals, "residuals of some trends", np.linalg.qr(np.c_[np.ones(n), time]).Q)
    return record | {"slope": slope, "se": se, "p": t_test(slope, se, n - 2, 0.95)["p"], **marked(doubt)}, doubt


def _heading(yearly: Yearly, measure: str) -> str:
    return f"{_MEASURES[measure]} ({yearly.units[measure]})" if yearly.units[measure] else _MEASURES[measure]


def _table(yearly: Yearly, records: Sequence[Figures], measure: str) -> Table:
    rows = [record | record[measure] for record in records]
    columns = columns_of(
        rows,
        ("gear", "Gear", "text"),
        ("region", yearly.place_heading, "text"),
        ("source", "Catch is", "text"),
        ("mean", "Mean", "number"),
        ("first", f"In {yearly.years[0]}", "number"),
        ("last", f"In {yearly.years[-1]}", "number"),
        ("change", "Change", "percent"),
        ("slope", "Trend a year", "number"),
        ("se", "Standard error", "number"),
    )
    if measure == "effort":
        del columns[2]
    columns += p_columns(rows)
    note = "The trend is the slope of a line through every year; the change compares only the first and the last."
    if any(None in each.values for each in columns):
        note += (
            " A blank has no value: a catch rate needs effort, a change a first year above 0, a trend 3 years, "
            "and p some scatter."
        )
    return Table(_heading(yearly, measure), columns, note)


def _by_year(yearly: Yearly, groups: Sequence[_Group], rows: Sequence[Figures]) -> Table:
    columns = [
        column("Year", [str(row["year"]) for row in rows], "text"),
        *columns_of(rows, ("gear", "Gear", "text"), ("region", yearly.place_heading, "text")),
        column("Catch is", [group.source for group in groups for _ in yearly.years], "text"),
        *(column(_heading(yearly, measure), [row[measure] for row in rows]) for measure in reversed(yearly.measures)),
    ]
    rate = ", and so is a catch rate with no effort" * ("effort" in yearly.measures)
    return Table("By year", columns, f"A year with no record is blank{rate}.")


def _plot(yearly: Yearly, lines: Sequence[tuple[str, _Group, Figures]], measure: str, sources: set[str]) -> Plot:
    years, marks = yearly.years.astype(float), []
    for colour, (name, group, record) in enumerate(lines):
        values, trend = group.series[measure], record[measure]
        marks.append(Marks("line", name, years, values, colour=colour))
        if trend["slope"] is not None:
            known = years[~np.isnan(values)]
            heights = trend["mean"] + trend["slope"] * (known[[0, -1]] - known.mean())
            marks.append(Marks("dashes", "", known[[0, -1]], heights, colour=colour))
    if any(each.kind == "dashes" for each in marks):
        marks.append(Marks.legend_entry("dashes", "Trend", years, None if lines[1:] else 0))
    mean = lines[0][2][measure]["mean"]
    guides = [Guide("y", mean, "long-term mean")] if len(lines) == 1 and mean is not None else []
    kind = "" if measure == "effort" or sources == {"observed"} else ", simulated"
    title = _MEASURES[measure] + (", part simulated" if kind and sources != {"simulated"} else kind)
    return Plot(title, Axis("Year", "year"), Axis(_heading(yearly, measure), from_zero=True), marks, guides)


def _in_words(record: Figures, yearly: Yearly, among_others: bool) -> str:
    def moved(measure: str) -> str:
        change = record[measure]["change"]
        if math.isnan(change):
            return "cannot be compared"
        return (
            f"{'rose' if change > 0 else 'fell'} by {format_percent(abs(change))}"
            if abs(change) >= _STEADY
            else "held steady"
        )

    changed = {label.lower(): record[key] for key, label in _MEASURES.items() if abs(record[key]["change"]) >= _STEADY}
    unclear = [name for name, each in changed.items() if (each["p"] or 0) >= _BY_CHANCE]
    contrary = [
        name for name, each in changed.items() if name not in unclear and each["change"] * (each["slope"] or 0) < 0
    ]
    buts = [f"the trend in {listed(contrary)} runs the other way"] * bool(contrary)
    buts += [f"there is no clear trend in {listed(unclear, joiner='or')}"] * bool(unclear)
    gear = "" if record["gear"] == "All" else f" for {record['gear']}{' (the largest catch)' * among_others}"
    region = "" if record["region"] in ("All", _ALL_REGIONS) else f" in {record['region']}"
    kind = "" if record["source"] == "observed" else f"{record['source']} "
    start = "By calendar year, from" if yearly.says_calendar else "From"
    effort = f"effort {moved('effort')}, the {kind}catch rate {moved('catch_rate')} and " * bool(record["effort"]["n"])
    return (
        f"{start} {yearly.years[0]} to {yearly.years[-1]}{gear}{region}, {effort}the {kind}catch {moved('catch')}."
        + f" But those are two single years: {', and '.join(buts)}." * bool(buts)
        + f" {yearly.provisos.get(record['gear'], '')}".rstrip()
    )
