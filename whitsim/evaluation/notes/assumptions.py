"""What a fishery's results rest on, in words."""

from whitsim.errors import listed
from whitsim.evaluation.wording import naming
from whitsim.model.calendar import MONTH_NAMES, month_in_words, parse_month
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import SizeLimitRow

NO_PROVENANCE = "This fishery does not say where its inputs came from."

_DEFINITIONS = (
    "Biomass and numbers are of legal fish, as each month's fishing begins; a year's figure is the mean of its months. "
    "A higher size limit can therefore lower them while the whole stock grows.",
    "A sector's catch rate is its catch over its effort, so it also moves with the mix of gears, places and months.",
    "Exploitation rate is the share of legal fish that is caught, by number; a year's compounds the monthly rates.",
)


def model_assumptions(fishery: Fishery) -> list[str]:
    fleets, feeds_back = fishery.fleets, fishery.settings.recruitment_feedback
    replay = (
        "A strategy replays the fishery's own years under other rules. It is not a forecast, and shows no uncertainty."
    )
    projection = (
        "Future years are a projection, not a forecast: effort repeats the mean of the last three years, and the last "
        "size limits, growth and movement stay. Uncertainty covers only the spreads in the settings"
    ) + (
        ", and the assessment's estimates of recruitment, catchability and selectivity."
        if fishery.covariance and fishery.settings.draw_estimates
        else "; the state of the stock where the records end is taken as known."
    )
    recorded = (
        "In the recorded years, recruitment rises or falls with a strategy's eggs along the stock-recruitment curve."
        if feeds_back
        else "In the recorded years, the number of young fish (recruits) is fixed: protecting spawners brings no more."
    )
    future = " Future recruits follow each region's eggs, along a Beverton-Holt curve of assumed steepness."
    skill = (
        "Their skill changes each year by the creep in the fleets table"
        if fleets.creep.any()
        else "They never become more skilful"
    )
    releases = "die at each fleet's release mortality" if fleets.kill_releases else "all survive"
    return [
        projection if fishery.past else replay,
        recorded + future * bool(fishery.past),
        "Fishers change their effort only as the rules say: fishing that a closure or a quota stops does not move to "
        f"other cells or months, unless the rule moves it. {skill}.",
        f"Fish that are caught and released {releases}.",
        *_DEFINITIONS,
    ]


def settings_in_words(fishery: Fishery) -> list[tuple[str, str]]:
    """Each setting's label and value."""
    settings, cells = fishery.settings, fishery.cells
    return [
        (
            "Period",
            f"{fishery.calendar.in_words()}; fishing years begin in {MONTH_NAMES[fishery.calendar.start % 12]}",
        ),
        ("Cells", f"{len(cells)}, in {listed(cells.regions.names)}"),
        ("Gears", listed(fishery.fleets.gears.names)),
        ("Size limit", "; ".join(_limit_in_words(row) for row in fishery.inputs.size_limits)),
        ("Natural mortality", f"{settings.natural_mortality:g} a year"),
        (
            "Ages",
            f"born in {MONTH_NAMES[settings.birth_month - 1]}, recruited at {settings.recruit_age} months, "
            f"plus group from {settings.plus_age} months",
        ),
        ("Movement", f"in {MONTH_NAMES[settings.movement_month - 1]}"),
        (
            "Spawning",
            f"{settings.spawnings_per_year:g} times a year, counted in {MONTH_NAMES[settings.spawning_month - 1]}",
        ),
        ("Male selectivity", f"{settings.male_selectivity:g} of the females'"),
        (
            "Month selectivity",
            f"{', '.join(f'{each:.3g}' for each in settings.month_selectivity)} (January first)",
        ),
        ("Abundance exponent", f"{settings.abundance_exponent:g}"),
        ("Catch equation", "Baranov" if settings.catch_equation == "baranov" else "linear in effort"),
        *(_futures_in_words(fishery) if fishery.past or settings.recruitment_feedback else ()),
    ]


def _futures_in_words(fishery: Fishery) -> list[tuple[str, str]]:
    settings = fishery.settings
    spreads = {
        "log natural mortality": settings.natural_mortality_sd,
        "steepness": settings.steepness_sd,
        "log effort": settings.effort_sd,
        "log survey": settings.survey_sd,
    }
    shares = f"target {100 * settings.target_eggs:g}% and limit {100 * settings.limit_eggs:g}% of unfished eggs"
    return [
        ("Records end", month_in_words(fishery.recorded.calendar.end)),
        ("Steepness", f"{settings.steepness:g} (assumed)"),
        (
            "Recruitment deviations",
            f"standard deviation {settings.recruitment_sd:g} on logs, correlation "
            f"{settings.recruitment_autocorrelation:g} between years and "
            f"{settings.regional_correlation:g} between regions (assumed)",
        ),
        ("Other standard deviations", ", ".join(f"{name} {sd:g}" for name, sd in spreads.items() if sd) or "none"),
        (
            "Stock status",
            shares if settings.status_basis == "unfished" else f"by MSY where it is defined; else {shares}",
        ),
    ]


def _limit_in_words(row: SizeLimitRow) -> str:
    cells = f" in {naming('cell', row.cells, 20)}" if row.cells else ""
    regions = f" in {listed(row.regions)}" if row.regions else ""
    return f"{row.mm:g} mm{cells}{regions} from {month_in_words(parse_month(row.first))}"
