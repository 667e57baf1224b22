"""What a fishery's results rest on, in words: edited inputs, sources, the model's assumptions and the settings."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import get_args

from whitsim.model.calendar import month_in_words, parse_month
from whitsim.model.fishery import SEXES, CurveKey, Fishery
from whitsim.model.inputs import Inputs, Quantity, SizeLimitRow
from whitsim.model.names import folded
from whitsim.model.provenance import BELIEF, INPUT_NAMES, Origin, edited_inputs, origins
from whitsim.model.variables import has_size_limit, recruits_follow_spawning, spawning_words, spawns_by_weight
from whitsim.presentation.formatting import (
    MONTH_NAMES,
    format_exact,
    format_fixed,
    format_number,
    format_quantity,
)
from whitsim.presentation.wording import capitalised, counted, listed, naming

UNFISHED_RECRUITS = "unfished recruits (R0)"
NO_PROVENANCE = "This fishery does not say where its inputs came from."
NO_SOURCE = "No source is stated"
RATE_OF_ALL_AGES = (
    "With no size limit, the exploitation rate is the share caught, by number, of all fish from the age of "
    "recruitment. That counts young fish that the gear seldom takes, so it can be far below the rate on adults."
)
YEAR_SHARED_OUT = (
    "A catch that is known only by year is shared among its months by the listed effort, if any, and the month "
    "selectivity, so the monthly figures are not observed."
)
_CATCH_RATE_OF_SECTOR = (
    "A sector's catch rate is its catch over its effort, so it also moves with the mix of gears, places and months."
)


@lru_cache(maxsize=2)
def edited_names(fishery: Fishery, before_edits: Fishery | None) -> list[str]:
    """Name the inputs that have been edited, whether in the program or in a spreadsheet.

    An input with no stated origin is known to be edited only by comparison with `before_edits`.
    """
    edited = {origin.input for origin in origins(fishery.inputs) if origin.status == "edited"}
    if before_edits:
        edited.update(edited_inputs(before_edits.inputs, fishery.inputs))
    before = (before_edits or fishery).inputs
    return names_in_words((name for name in INPUT_NAMES if name in edited), before, fishery.inputs)


def names_in_words(edited: Iterable[str], before: Inputs, after: Inputs) -> list[str]:
    """Name edited inputs for a reader.

    R0 is kept in the cells table, but nobody who changes it thinks of that as an edit of the cells.
    """
    names = [name.replace("_", " ") for name in edited]
    if "cells" in names and len(before.cells) == len(after.cells):
        pairs = zip(before.cells, after.cells, strict=True)
        columns = {column for one, other in pairs for column, value in one if getattr(other, column) != value}
        if "unfished_recruits" in columns:
            at = names.index("cells")
            names[at : at + 1] = [*(["cells"] if len(columns) > 1 else []), UNFISHED_RECRUITS]
    return names


def edits_in_words(fishery: Fishery, before_edits: Fishery | None = None) -> str:
    """Say which inputs are edited or invented. The text is empty if none are."""
    names = edited_names(fishery, before_edits)
    if not names:
        return invented_in_words(fishery)
    edits = f"Edited inputs: {listed(names, len(names))}. All results, the baseline's too, use the edited values."
    return f"{edits} {invented_in_words(fishery)}".strip()


def invented_in_words(fishery: Fishery) -> str:
    """Say which inputs are invented, unless the fishery's own notice already says that some are."""
    invented = {folded(row.input) for row in fishery.inputs.provenance if row.status == "invented"}
    if not invented or any(word in fishery.settings.notice.lower() for word in ("invented", "simulated")):
        return ""
    return f"Invented, not real: {listed([name.replace('_', ' ') for name in INPUT_NAMES if name in invented], 5)}."


def status_is_belief(fishery: Fishery) -> bool:
    """Whether the stock's size was solved so that its status would repeat a belief."""
    return BELIEF in fishery.settings.notice


def has_yearly_catches(fishery: Fishery) -> bool:
    return any(row.year is not None for row in fishery.inputs.removals)


def status_of(fishery: Fishery, setting: str) -> str:
    """Return a setting's status, such as "published". It is "assumed" if none is stated, or after an edit."""
    stated = [each.status for each in origins(fishery.inputs, [setting])]
    return stated[0] if stated and stated[0] != "edited" else "assumed"


def sources_in_words(fishery: Fishery) -> list[tuple[str, str, str]]:
    """List the subject, status and source of each stated origin. R0 is listed even if it has none."""
    rows = [origin.in_words() for origin in origins(fishery.inputs) if not _is_of_unfished(origin)]
    return rows + unfished_sources(fishery.inputs) if fishery.has_unfished_recruits else rows


def unfished_sources(inputs: Inputs, unstated: str = "unknown") -> list[tuple[str, str, str]]:
    """List the origins of R0, or else those of the whole cells table. With none, its status is `unstated`."""
    stated = origins(inputs, ["cells"])
    own = [(each.status, each.source) for each in stated if _is_of_unfished(each)]
    whole = [
        (each.status, f"As for the cells table. {each.source}".strip())
        for each in stated
        if each.part.split(",")[0] in ("", "all")
    ]
    return [(capitalised(UNFISHED_RECRUITS), *each) for each in own or whole or [(unstated, NO_SOURCE)]]


def _is_of_unfished(origin: Origin) -> bool:
    return origin.input == "cells" and bool(re.match(r"unfished[ _]recruits|r0\b", origin.part, re.IGNORECASE))


def steepness_in_words(fishery: Fishery) -> str:
    """Write a phrase such as "an assumed steepness of 0.75"."""
    status = status_of(fishery, "steepness")
    return f"{'an' if status[0] in 'aeiou' else 'a'} {status} steepness of {format_exact(fishery.settings.steepness)}"


def recruitment_basis(fishery: Fishery) -> str:
    """Write a phrase that says what the stock-recruitment curve rests on."""
    if fishery.histories:
        return f"the stock's size in its histories, with {steepness_in_words(fishery)}"
    return _curve_of_single_run(fishery)


def _curve_of_single_run(fishery: Fishery) -> str:
    if (given := fishery.cells.unfished_recruits) is None:
        return steepness_in_words(fishery)
    return f"{format_fixed(given.sum(), 0)} unfished recruits a year with {steepness_in_words(fishery)}"


def model_assumptions(fishery: Fishery) -> list[str]:
    """List the assumptions and definitions that apply to this fishery, as a paragraph each."""
    fleets = fishery.fleets
    replay = (
        "A strategy replays the fishery's own years under other rules. It is not a forecast, and shows no uncertainty."
    )
    has = {
        "size limits": has_size_limit(fishery),
        "curves": fishery.curves.periods,
        "growth": True,
        "movement": _fish_move(fishery),
    }
    kept = [name for name, is_used in has.items() if is_used]
    if fishery.histories:
        covered = f", and the {len(fishery.histories):,} histories from which the futures go on."
    elif fishery.covariance and fishery.settings.draw_estimates:
        covered = ", and the estimates in the assessment's covariance."
    else:
        covered = "; the state of the stock where the records end is taken as known."
    projection = (
        "Future years are a projection, not a forecast: effort repeats the mean of the last three years, and the last "
        f"{listed(kept)} stay{'s' if len(kept) == 1 else ''}. Uncertainty covers only the spreads in the settings"
        f"{covered}"
    )
    skill = (
        "Their skill changes each year by the creep in the fleets table"
        if fleets.creep.any()
        else "They never become more skilful"
    )
    releases = "die at each fleet's release mortality" if fleets.kill_releases else "all survive"
    return [
        projection if fishery.past else replay,
        *_known_catches(fishery),
        *(_recruitment_from_curve(fishery) if fishery.has_unfished_recruits else _listed_recruitment(fishery)),
        "Fishers change their effort only as the rules say: fishing that a closure or a quota stops does not move to "
        f"other cells or months, unless the rule moves it. {skill}.",
        f"Fish that are caught and released {releases}.",
        *_definitions(fishery),
    ]


def _fish_move(fishery: Fishery) -> bool:
    return any(((year.sources != year.targets) & (year.shares > 0)).any() for year in set(fishery.movement))


def _known_catches(fishery: Fishery) -> list[str]:
    if not (known := fishery.known_catches):
        return []
    exactly = "as far as the stock allows" if known.shortfall_t.any() else "exactly"
    future = " Future years repeat that effort, not those catches." if fishery.past else ""
    found = [
        f"The baseline lands the known catches {exactly}, with whatever effort that takes. A strategy acts on that "
        f"effort, so its catches can differ from the known ones.{future}"
    ]
    if has_yearly_catches(fishery):
        found.append(YEAR_SHARED_OUT)
    fleets = fishery.fleets
    if names := [name for name, has in zip(fleets.names.names, fleets.has_effort, strict=True) if not has]:
        found.append(
            f"The effort of {listed(names, 6)} is not known in real units, so none is shown, nor any catch rate."
        )
    return found


def _eggs_that_recruits_follow(fishery: Fishery) -> str:
    eggs = spawning_words(fishery).eggs
    if len(fishery.cells.regions) == 1:
        return f"the {eggs}"
    return f"the pooled {eggs} of all regions" if fishery.settings.one_stock else f"each region's {eggs}"


def _listed_recruitment(fishery: Fishery) -> list[str]:
    recorded = spawning_words(fishery).fill(
        "In the recorded years, recruitment rises or falls with a strategy's {eggs} along the stock-recruitment curve."
        if recruits_follow_spawning(fishery)
        else "In the recorded years, the number of young fish (recruits) is fixed: protecting spawners brings no more."
    )
    status = status_of(fishery, "steepness")
    future = (
        f" Future recruits follow {_eggs_that_recruits_follow(fishery)}, along a Beverton-Holt curve of {status} "
        "steepness."
    )
    return [recorded + future if fishery.past else recorded]


def _recruitment_from_curve(fishery: Fishery) -> list[str]:
    settings, rows = fishery.settings, fishery.inputs.recruitment
    rows = tuple(row for row in rows if row.cohort >= fishery.ages.first_recruits)
    recruits = (
        f"The number of young fish (recruits) follows {_eggs_that_recruits_follow(fishery)} in every year, along a "
        f"Beverton-Holt curve through {_curve_of_single_run(fishery)}."
    )
    if any(row.deviation is not None for row in rows):
        recruits += " A cohort with a listed deviation is that multiple of the curve."
    if any(row.recruits is not None for row in rows):
        follows = "changes under a strategy as the curve does" if settings.recruitment_feedback else "is fixed"
        recruits += f" A cohort whose recruits are listed {follows}."
    if not rows:
        recruits += " The recorded years have no good or poor cohorts."
    start = "The stock starts unfished."
    if settings.start_depletion < 1:
        start = (
            f"The stock starts at {format_quantity(100 * settings.start_depletion, '%')} of its unfished level, "
            "as if it had long been fished in the pattern of the first year."
        )
    if not fishery.histories:
        return [recruits, start]
    histories = (
        "Those figures are of the single run, which is one central history. Each future goes on from a history of its "
        "own, which lands the same catches with another size of stock and other good and poor cohorts."
    )
    return [recruits, start, histories]


def _definitions(fishery: Fishery) -> list[str]:
    when = "as each month's fishing begins; a year's figure is the mean of its months."
    if has_size_limit(fishery):
        kind = "Fishable biomass" if fishery.has_unfished_recruits or spawns_by_weight(fishery) else "Biomass"
        found = [
            f"{kind} and numbers are of legal fish, {when} A higher size limit can therefore lower them while the "
            "whole stock grows.",
            "Exploitation rate is the share of legal fish that is caught, by number; a year's compounds the monthly "
            "rates.",
        ]
    else:
        found = [f"Total biomass is of both sexes from the age of recruitment, {when}", RATE_OF_ALL_AGES]
    if fishery.fleets.has_effort.any():
        found.insert(1, _CATCH_RATE_OF_SECTOR)
    if spawns_by_weight(fishery):
        females = "mature females" if fishery.curves.has("maturity") else "all females, since no maturity is given,"
        month = MONTH_NAMES[fishery.settings.spawning_month - 1]
        found.append(f"Spawning biomass is the weight of {females} in {month}, in the cells where fish spawn.")
    if fishery.has_unfished_recruits:
        found.append(spawning_words(fishery).fill("Depletion is {production} as a share of its unfished level."))
    return found


def settings_in_words(fishery: Fishery) -> list[tuple[str, str]]:
    """List the label and value of each setting."""
    settings, cells = fishery.settings, fishery.cells
    ranks = "kept for life" if settings.keep_ranks else "pooled once the whole cohort is legal"
    return [
        (
            "Period",
            f"{fishery.calendar.in_words()}; fishing years begin in {MONTH_NAMES[fishery.calendar.start % 12]}",
        ),
        ("Cells", f"{len(cells)}, in {listed(cells.regions.names)}"),
        ("Gears", listed(fishery.fleets.gears.names)),
        ("Size limit", "; ".join(_limit_in_words(row) for row in fishery.inputs.size_limits) or "none"),
        (
            "Natural mortality",
            f"{format_exact(settings.natural_mortality)} a year"
            + (", times its curve" if fishery.curves.has("natural_mortality") else ""),
        ),
        (
            "Ages",
            f"born in {MONTH_NAMES[settings.birth_month - 1]}, recruited at {counted(settings.recruit_age, 'month')}, "
            f"plus group from {settings.plus_age} months",
        ),
        ("Slices by length", f"{settings.slices} in each cohort, {ranks}"),
        *_curves_in_words(fishery),
        ("Movement", f"in {MONTH_NAMES[settings.movement_month - 1]}" if _fish_move(fishery) else "none"),
        ("Spawning", f"{_spawning_in_words(fishery)}, counted in {MONTH_NAMES[settings.spawning_month - 1]}"),
        ("Male selectivity", f"{format_exact(settings.male_selectivity)} of the females'"),
        (
            "Month selectivity",
            f"{', '.join(format_number(each) for each in settings.month_selectivity)} (January first)",
        ),
        ("Abundance exponent", format_exact(settings.abundance_exponent)),
        ("Catch equation", "Baranov" if settings.catch_equation == "baranov" else "linear in effort"),
        *(_recruitment_in_words(fishery) if fishery.past or recruits_follow_spawning(fishery) else ()),
    ]


def _spawning_in_words(fishery: Fishery) -> str:
    if spawns_by_weight(fishery):
        return "as spawning biomass"
    if fishery.curves.has("fecundity"):
        return "as eggs, by the fecundity schedule"
    return f"{format_exact(fishery.settings.spawnings_per_year)} times a year"


def _curves_in_words(fishery: Fishery) -> list[tuple[str, str]]:
    """Say what each curve depends on and whose it is. Its figures are in the curves and schedules tables."""

    def in_words(key: CurveKey) -> str:
        _, by, fleet, sex = key
        whose = [] if fleet is None else [fishery.fleets.names.names[fleet]]
        whose += [] if sex is None else [f"{SEXES[sex]}s"]
        changes = [fishery.calendar.year_in_words(year) for year in list(fishery.curves.periods[key])[1:]]
        return (
            f"by {by}"
            + (f" for {' '.join(whose)}" if whose else "")
            + (f", changing in {listed(changes)}" if changes else "")
        )

    return [
        (f"{capitalised(quantity.replace('_', ' '))} curve", "; ".join(map(in_words, keys)))
        for quantity in get_args(Quantity)
        if (keys := [key for key in fishery.curves.periods if key[0] == quantity])
    ]


def _recruitment_in_words(fishery: Fishery) -> list[tuple[str, str]]:
    settings, cells = fishery.settings, fishery.cells
    found = [("Steepness", f"{format_exact(settings.steepness)} ({status_of(fishery, 'steepness')})")]
    if (given := cells.unfished_recruits) is not None:
        found.append(("Unfished recruits (R0)", f"{format_fixed(given.sum(), 0)} a year"))
        found.append(("Depletion at the start", f"{format_quantity(100 * settings.start_depletion, '%')} of unfished"))
    if len(cells.regions) > 1:
        found.append(
            ("Stock-recruitment curve", "one for all regions" if settings.one_stock else "one for each region")
        )
    if fishery.past:
        found = [("Records end", month_in_words(fishery.past.calendar.end)), *found, *_spreads_in_words(fishery)]
    shares = (
        f"target {format_quantity(100 * settings.target_eggs, '%')} and limit "
        f"{format_quantity(100 * settings.limit_eggs, '%')} of unfished {spawning_words(fishery).eggs}"
    )
    by_msy = f"by MSY where it is defined and not doubtful; else {shares}"
    return [*found, ("Stock status", shares if settings.status_basis == "unfished" else by_msy)]


def _spreads_in_words(fishery: Fishery) -> list[tuple[str, str]]:
    settings = fishery.settings
    spreads = {
        "log natural mortality": settings.natural_mortality_sd,
        "steepness": settings.steepness_sd,
        "log effort": settings.effort_sd,
        "log survey": settings.survey_sd,
    }
    regional = (
        f" and {format_exact(settings.regional_correlation)} between regions" if len(fishery.cells.regions) > 1 else ""
    )
    return [
        (
            "Recruitment deviations",
            f"standard deviation {format_exact(settings.recruitment_sd)} on logs "
            f"({status_of(fishery, 'recruitment_sd')}), correlation "
            f"{format_exact(settings.recruitment_autocorrelation)} between years{regional}",
        ),
        (
            "Other standard deviations",
            ", ".join(f"{name} {format_exact(sd)}" for name, sd in spreads.items() if sd) or "none",
        ),
    ]


def _limit_in_words(row: SizeLimitRow) -> str:
    cells = f" in {naming('cell', row.cells, 20)}" if row.cells else ""
    regions = f" in {listed(row.regions)}" if row.regions else ""
    return f"{format_exact(row.mm)} mm{cells}{regions} from {month_in_words(parse_month(row.first))}"
