"""Lists the performance metrics that suit a fishery, in its own words and with those of its sectors and regions."""

from dataclasses import replace

from whitsim.arrays import Flags
from whitsim.errors import InputError, unknown
from whitsim.evaluation.areas import areas_of, cells_of, fleets_with_effort, region_label
from whitsim.evaluation.metrics.models import METRICS, PerformanceMetric
from whitsim.model.fishery import Fishery
from whitsim.model.variables import has_size_limit, spawning_words

# fmt: on


def metrics_of(fishery: Fishery, is_uncertain: bool = True, region: str = "") -> list[PerformanceMetric]:
    """List the metrics that mean something for this fishery or one region, over many futures or in a single run."""
    regions = [] if region else areas_of(fishery)[1:]
    spawning = [name for name in regions if (cells_of(fishery, name) & fishery.cells.spawning).any()]
    found = []
    for declared in METRICS.values():
        suits_run = declared.kind != "single" if is_uncertain else not declared.is_chance
        if not suits_run or not _fleets_counted(fishery, declared).any():
            continue
        whole = _worded(declared, fishery)
        sectors = _sectors(fishery, whole)
        if len(sectors) == 1:
            # The one sector that has prices is the total, which must not pass for that of every sector.
            found.append(replace(whole, label=f"{whole.label}: {_sector_label(fishery, whole, sectors.pop())}"))
        elif whole.parts != "sectors only" or not sectors:
            found.append(whole)
        found += [_part(whole, _sector_label(fishery, whole, name), sector=name) for name in sectors]
        if whole.parts == "regions":
            found += [_part(whole, region_label(fishery, name), region=name) for name in spawning]
    return found


def _worded(declared: PerformanceMetric, fishery: Fishery) -> PerformanceMetric:
    settings, fill = fishery.settings, spawning_words(fishery).fill
    unit, meaning = (
        declared.unit.format(effort=settings.effort_unit, currency=settings.currency),
        fill(declared.meaning),
    )
    if declared.meaning_without_size_limit and not has_size_limit(fishery):
        meaning += f" {declared.meaning_without_size_limit}"
    if declared.needs == "effort" and not fishery.fleets.has_effort.all():
        meaning += " A fleet that is known only by its catches is left out."
    return replace(declared, label=fill(declared.label), unit=unit, meaning=meaning)


def metric_named(fishery: Fishery, name: str, is_uncertain: bool = True, region: str = "") -> PerformanceMetric:
    """Find a metric by its name. Within a region, the metrics that name a region themselves are refused."""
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
    """Name the sectors that have what a metric needs, such as a price."""
    fleets, is_counted = fishery.fleets, _fleets_counted(fishery, METRICS[metric])
    return [name for name in fleets.sectors.names if (fleets.chosen(sectors=[name]) & is_counted).any()]


def _fleets_counted(fishery: Fishery, metric: PerformanceMetric) -> Flags:
    fleets = fishery.fleets
    match metric.needs:
        case "price":
            return fleets.priced
        case "effort":
            return fleets.has_effort
        case "release mortality":
            return fleets.chosen() & fleets.kill_releases
    return fleets.chosen()


def _sectors(fishery: Fishery, metric: PerformanceMetric) -> list[str]:
    """Name the sectors that have a metric of their own. A lone sector's would only repeat the total."""
    has_parts = metric.parts.startswith("sectors") and len(fishery.fleets.sectors.names) > 1
    return sectors_counted(fishery, metric.name) if has_parts else []


def _sector_label(fishery: Fishery, metric: PerformanceMetric, sector: str) -> str:
    return sector + fleets_with_effort(fishery, sector) if metric.needs == "effort" else sector


def _part(whole: PerformanceMetric, label: str, sector: str = "", region: str = "") -> PerformanceMetric:
    name = f"{whole.name}:{sector or region}"
    return replace(whole, name=name, label=f"{whole.label}: {label}", sector=sector, region=region)
