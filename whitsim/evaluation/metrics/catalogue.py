"""The metrics, each declared once. The letters in their symbols are those of `LETTERS`.

Labels and words are templates, which `SpawningWords` fills in.
"""

from dataclasses import dataclass, replace
from typing import Literal

from whitsim.errors import InputError, unknown
from whitsim.evaluation.areas import areas_of, cells_of, region_label
from whitsim.evaluation.metrics import measures as m
from whitsim.evaluation.wording import fleets_with_effort
from whitsim.model.fishery import Fishery
from whitsim.model.variables import CATCH, RELEASE_DEATHS, VALUE, has_size_limit, spawning_words

LETTERS = (
    "y is a year of the term and n the number of them. C is catch, V its value, D deaths after release, f effort, "
    "Q quota and L landings under it. E is {eggs} and B fishable biomass, with E₀ and B₀ unfished. "
    "U is the exploitation rate, and U* that which holds {eggs} at the target. "
    "C₁ and E₁ are those of the unchanged fishery in the same future. P is the share of futures."
)


@dataclass(frozen=True)
class Metric:
    name: str
    """Once listed for a fishery, a sector's or region's follows a colon, as in "catch:commercial"."""
    label: str
    unit: str
    """A value in "%" is held as a share."""
    words: str
    symbols: str
    measure: m.Measure
    more_is_better: bool = True
    kind: Literal["amount", "chance", "better", "single"] = "amount"
    """A chance needs many futures, as does the chance of doing better; "single" stands in for one in a single run."""
    parts: Literal["", "sectors", "sectors only", "regions"] = ""
    is_slow: bool = False
    """It needs the reference points, which take a second or two the first time."""
    sector: str = ""
    region: str = ""

    @property
    def is_chance(self) -> bool:
        return self.kind in ("chance", "better")

    @property
    def is_share(self) -> bool:
        return self.unit == "%"

    @property
    def style(self) -> Literal["percent", "number"]:
        """Of its column or axis."""
        return "percent" if self.is_share else "number"

    @property
    def sense(self) -> int:
        """The sign of a change for the better."""
        return 1 if self.more_is_better else -1

    @property
    def stored_unit(self) -> str:
        """As CSV files and Python hold its value."""
        return "share of 1" if self.is_share else self.unit

    @property
    def family(self) -> str:
        """The name that it was declared with."""
        return self.name.partition(":")[0]

    @property
    def title(self) -> str:
        """The label that it was declared with."""
        return self.label.partition(":")[0]

    @property
    def heading(self) -> str:
        return self.label if self.is_share else f"{self.label} ({self.unit})"


# fmt: off
DECLARED = (
    Metric("catch", "Catch", "t a year",
           "The weight landed in an average year.", "Σ C(y) / n", m.average(CATCH), parts="sectors"),
    Metric("value", "Landed value", "{currency} thousands a year",
           "Catch times price in an average year, for the fleets that have a price, with no costs or discounting.",
           "Σ V(y) / n", m.average(VALUE), parts="sectors"),
    Metric("release_deaths", "Deaths after release", "t a year",
           "The weight of fish that are put back and die, in an average year.",
           "Σ D(y) / n", m.average(RELEASE_DEATHS), more_is_better=False),
    Metric("catch_rate", "Catch rate", "kg per {effort}",
           "A sector's catch over its effort.", "Σ C(y) / Σ f(y)", m.catch_rate, parts="sectors only"),
    Metric("catch_change", "Year-to-year change in catch", "%",
           "The usual step in catch, up or down, as a share of the catch. The step into the first year counts.",
           "Σ abs(C(y) − C(y−1)) / Σ ½(C(y) + C(y−1))", m.catch_change, more_is_better=False),
    Metric("quota_uptake", "Quota uptake", "%",
           "Landings as a share of quota, over every quota that covers any of the area.",
           "Σ L(y) / Σ Q(y)", m.quota_uptake),
    Metric("biomass", "Fishable biomass against unfished", "%",
           "The weight of legal fish in an average year, as a share of that with no fishing and the same size limits.",
           "Σ B(y) / (n B₀)", m.biomass, is_slow=True),
    Metric("eggs", "{Eggs} against unfished", "%",
           "{Production} in an average year, as a share of what it would settle at with no fishing.",
           "Σ E(y) / (n E₀)", m.eggs, parts="regions"),
    Metric("lowest_eggs", "Lowest {eggs} against unfished", "%",
           "The same share in the year when it is lowest.", "min E(y) / E₀", m.lowest_eggs),
    Metric("under_limit_ever", "Chance under the limit, ever", "%",
           "The share of futures in which {eggs} {are} under the limit in at least one year.",
           "P(E(y) / E₀ < limit in any y)", m.in_any_year(m.under_limit), False, "chance", "regions"),
    Metric("under_limit_worst_year", "Chance under the limit, worst year", "%",
           "The share of futures with {eggs} under the limit, in the year when that share is highest.",
           "max P(E(y) / E₀ < limit)", m.in_worst_year(m.under_limit, is_good=False), False, "chance"),
    Metric("above_target_every_year", "Chance above the target, every year", "%",
           "The share of futures in which {eggs} {are} at or above the target in every year.",
           "P(E(y) / E₀ ≥ target in every y)", m.in_every_year(m.above_target), kind="chance"),
    Metric("above_target_worst_year", "Chance above the target, worst year", "%",
           "The share of futures with {eggs} at or above the target, in the year when that share is lowest.",
           "min P(E(y) / E₀ ≥ target)", m.in_worst_year(m.above_target, is_good=True), kind="chance"),
    Metric("kobe_green", "Chance of Kobe green", "%",
           "The chance, in an average year, of {eggs} at or above the target and fishing no harder than it allows.",
           "Σ P(E(y) / E₀ ≥ target and U(y) ≤ U*) / n", m.share_of_years(m.green), kind="chance", is_slow=True),
    Metric("years_under_limit", "Years under the limit", "%",
           "In a single run, the share of years with {eggs} under the limit.",
           "count(E(y) / E₀ < limit) / n", m.share_of_years(m.under_limit), False, "single", "regions"),
    Metric("years_above_target", "Years above the target", "%",
           "In a single run, the share of years with {eggs} at or above the target.",
           "count(E(y) / E₀ ≥ target) / n", m.share_of_years(m.above_target), kind="single"),
    Metric("years_kobe_green", "Years in Kobe green", "%",
           "In a single run, the share of years with {eggs} at or above the target and fishing no harder than it "
           "allows.",
           "count(E(y) / E₀ ≥ target and U(y) ≤ U*) / n", m.share_of_years(m.green), kind="single", is_slow=True),
    Metric("better_catch", "Chance of more catch than no change", "%",
           "The share of futures with more catch over the term than the unchanged fishery has. A tie is not more.",
           "P(Σ C(y) > Σ C₁(y))", m.average(CATCH), kind="better"),
    Metric("better_eggs", "Chance of more {eggs} than no change", "%",
           "The share of futures with more {eggs} over the term than the unchanged fishery has. A tie is not more.",
           "P(Σ E(y) > Σ E₁(y))", m.eggs, kind="better"),
)
# fmt: on


def metrics_of(fishery: Fishery, is_uncertain: bool = True, region: str = "") -> list[Metric]:
    """Those that mean something for this fishery or one region of it, over many futures or in a single run."""
    fleets = fishery.fleets
    absent = {"value": not fleets.priced.any(), "release_deaths": not fleets.kill_releases}
    absent["catch_rate"] = not fleets.has_effort.any()
    regions = [] if region else areas_of(fishery)[1:]
    spawning = [name for name in regions if (cells_of(fishery, name) & fishery.cells.spawning).any()]
    found = []
    for declared in DECLARED:
        if absent.get(declared.name) or (declared.kind == "single" if is_uncertain else declared.is_chance):
            continue
        whole = _worded(declared, fishery)
        sectors = _sectors(fishery, whole)
        if len(sectors) == 1:
            # The one sector that has prices is the total, which must not pass for that of every sector.
            found.append(replace(whole, label=f"{whole.label}: {_sector_label(fishery, whole, sectors.pop())}"))
        elif whole.parts != "sectors only" or not sectors:
            found.append(whole)
        found += [_part(whole, _sector_label(fishery, whole, name), sector=name) for name in sectors]
        found += [
            _part(whole, region_label(fishery, name), region=name) for name in spawning if whole.parts == "regions"
        ]
    return found


def _worded(declared: Metric, fishery: Fishery) -> Metric:
    settings, fill = fishery.settings, spawning_words(fishery).fill
    unit, words = declared.unit.format(effort=settings.effort_unit, currency=settings.currency), fill(declared.words)
    if declared.name == "biomass" and not has_size_limit(fishery):
        words += " With no size limit, fish of all ages count."
    if declared.name == "catch_rate" and not fishery.fleets.has_effort.all():
        words += " A fleet that is known only by its catches is left out."
    return replace(declared, label=fill(declared.label), unit=unit, words=words)


def metric_named(fishery: Fishery, name: str, is_uncertain: bool = True, region: str = "") -> Metric:
    """Within a region, the metrics that name a region are refused."""
    known = {metric.name: metric for metric in metrics_of(fishery, is_uncertain)}
    if found := next((metric for each, metric in known.items() if each.casefold() == name.strip().casefold()), None):
        if region and found.region:
            own = [each.name for each in metrics_of(fishery, is_uncertain, region)]
            raise InputError(unknown("metric for one region", name, own), "metric")
        return found
    if any(metric.name == name for metric in metrics_of(fishery, not is_uncertain)):
        needs = "is for a single run" if is_uncertain else "is a chance, which needs future years and replicates"
        raise InputError(f"{name!r} {needs}", "metric")
    raise InputError(unknown("metric", name, known), "metric")


def sectors_counted(fishery: Fishery, metric: str) -> list[str]:
    """Value leaves out a sector with no price, and the catch rate one with no effort."""
    fleets = fishery.fleets
    counted = {"value": fleets.priced, "catch_rate": fleets.has_effort}.get(metric, True)
    return [name for name in fleets.sectors.names if (fleets.chosen(sectors=[name]) & counted).any()]


def _sectors(fishery: Fishery, metric: Metric) -> list[str]:
    """Those that have a metric of their own. A lone sector's would repeat the total."""
    has_parts = metric.parts.startswith("sectors") and len(fishery.fleets.sectors.names) > 1
    return sectors_counted(fishery, metric.name) if has_parts else []


def _sector_label(fishery: Fishery, metric: Metric, sector: str) -> str:
    return sector + fleets_with_effort(fishery, sector) * (metric.name == "catch_rate")


def _part(whole: Metric, label: str, sector: str = "", region: str = "") -> Metric:
    name = f"{whole.name}:{sector or region}"
    return replace(whole, name=name, label=f"{whole.label}: {label}", sector=sector, region=region)
