"""Making a fishery's histories: the fishery that holds them, and a finding that says what they show and rest on."""

from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.history.data import HistoryOptions, history_data
from whitsim.fitting.history.diagnostics import doubts_about, is_belief, other_cautions
from whitsim.fitting.history.fit import HistoryFit, draw_histories
from whitsim.model.building import build_fishery
from whitsim.model.editing.rows import with_origin, with_settings, without_origin
from whitsim.model.fishery import Fishery
from whitsim.model.histories import history_rows, last_spawning_year, recorded_cohorts
from whitsim.model.inputs import Inputs, RecruitmentRow, Status
from whitsim.model.outcome import unchanged
from whitsim.model.provenance import BELIEF, DOUBTFUL, FITTED_TO, FROM_INDEX, lasting, with_edits_marked
from whitsim.model.replicates.ensemble import recorded_histories
from whitsim.model.variables import DEPLETION, EGGS, Variable, biomass_variable, spawns_by_weight
from whitsim.presentation.findings import Figures, Finding, records_of, to_json_types
from whitsim.presentation.formatting import format_number, format_percent, round_significant
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table, column
from whitsim.presentation.wording import counted, listed
from whitsim.progress import Progress, part

_QUANTILES = {"q05": 0.05, "q25": 0.25, "median": 0.5, "q75": 0.75, "q95": 0.95}
_YEARS = Axis("Fishing year", "year")


@dataclass(frozen=True, eq=False)
class HistoryResult:
    fishery: Fishery
    """It holds the histories, its single run is a central one, and its notice says what its status rests on."""
    finding: Finding


def fit_histories(fishery: Fishery, options: HistoryOptions, progress: Progress | None = None) -> HistoryResult:
    """Make histories that all land the fishery's known catches. `progress` may raise an exception to cancel."""
    fit = draw_histories(history_data(fishery, options), options, part(progress, 0, 0.9))
    fitted = _fishery_with(fit, fishery.recorded.inputs, options)
    if progress:
        progress(0.9)
    return HistoryResult(fitted, _finding(fit, fitted, options))


# The fishery


def _fishery_with(fit: HistoryFit, given: Inputs, options: HistoryOptions) -> Fishery:
    built = build_fishery(_with_central_history(fit))
    inputs = replace(built.inputs, histories=history_rows(fit.values, built.inputs))
    inputs = with_settings(inputs, notice=f"{_notice(fit)} {lasting(given.settings.notice)}".strip())
    return build_fishery(_with_origins(fit, given, inputs, options))


def _with_central_history(fit: HistoryFit) -> Inputs:
    base, central = fit.data.fishery, fit.central
    factor = central.unfished_recruits.item() / sum(row.unfished_recruits or 0 for row in base.cells.rows)
    cells = tuple(
        row.model_copy(update={"unfished_recruits": round_significant(factor * row.unfished_recruits, 8)})
        if row.unfished_recruits
        else row
        for row in base.inputs.cells
    )
    already_listed = {(row.cohort, base.cells.ids.position(row.cell)) for row in base.inputs.recruitment}
    deviations = [
        RecruitmentRow(cohort=cohort, cell=row.cell, deviation=round_significant(deviation, 8))
        for cohort, deviation in zip(recorded_cohorts(base), central.deviations[:, 0], strict=True)
        for cell, row in enumerate(cells)
        if deviation != 1 and row.unfished_recruits and (cohort, cell) not in already_listed
    ]
    inputs = with_settings(base.inputs, start_depletion=round_significant(central.start_depletion.item(), 8))
    return replace(inputs, cells=cells, recruitment=(*base.inputs.recruitment, *deviations))


def _with_origins(fit: HistoryFit, given: Inputs, inputs: Inputs, options: HistoryOptions) -> Inputs:
    """Record that the stock's size, and whatever else has changed, comes from the histories."""
    status: Status = "assumed" if is_belief(fit) else "estimated"
    basis = f"{FITTED_TO} catches and index" if fit.data.indices else "Solved by WhitSim from the catches and a belief"
    source = f"{basis}, as {len(fit.values):,} histories (seed {options.seed})"
    inputs = with_origin(given, inputs, "cells", "unfished recruits", status, source)
    inputs = with_origin(inputs, inputs, "histories", "all", status, source, is_whole=True)
    if inputs.recruitment != given.recruitment:
        is_whole = all(row.recruits is None for row in inputs.recruitment)
        before = replace(inputs, recruitment=given.recruitment)
        inputs = with_origin(before, inputs, "recruitment", "deviations", status, source, is_whole=is_whole)
    if inputs.settings.start_depletion_range:
        middle = "The median of the histories"
        inputs = with_origin(inputs, inputs, "start_depletion", "all", status, middle, is_whole=True)
    if options.depletion:
        inputs = with_origin(inputs, inputs, "depletion_range", "all", "assumed", "A belief", is_whole=True)
    return with_edits_marked(given, without_origin(inputs, "covariance"))


def _notice(fit: HistoryFit) -> str:
    allowed = f"{_between(*fit.data.depletion_range)} of unfished"
    if not fit.data.indices:
        notice = f"{BELIEF} it was set at {allowed}, since catches alone cannot show it."
    elif is_belief(fit):
        notice = f"{BELIEF} it was set at {allowed}, and the index hardly narrows that."
    else:
        middle = _between(*np.quantile(fit.values.depletion, [0.05, 0.95]).round(2))
        notice = f"{FROM_INDEX} {middle} of unfished in {_last_year(fit.data.fishery)}."
    doubts = [each.brief for each in doubts_about(fit)]
    return f"{notice} {DOUBTFUL} {listed(doubts)}." if doubts else notice


def _between(low: float, high: float) -> str:
    return f"{format_percent(low)} to {format_percent(high)}"


def _last_year(fishery: Fishery) -> str:
    return fishery.calendar.year_in_words(fishery.calendar.fishing_years[last_spawning_year(fishery)])


# The finding


def _finding(fit: HistoryFit, fishery: Fishery, options: HistoryOptions) -> Finding:
    histories, cells, last = recorded_histories(fishery), fishery.cells.chosen(), last_spawning_year(fishery)
    biomass = EGGS if spawns_by_weight(fishery) else biomass_variable(fishery)
    depletions, tonnes = (each.series(histories, cells, "year") for each in (DEPLETION, biomass))
    years, values = np.array(fishery.calendar.fishing_years, dtype=float), fit.values
    quantities = {
        "depletion": (f"Stock left in {_last_year(fishery)}, or depletion (% of unfished)", depletions[last], 100),
        "biomass_t": (f"{biomass.label_in(fishery)} in {_last_year(fishery)} (t)", tonnes[last], 1),
        "unfished_recruits": ("Unfished recruits, or R0 (fish a year)", values.unfished_recruits, 1),
        "start_depletion": ("Stock left at the start (% of unfished)", values.start_depletion, 100),
        "natural_mortality": ("Natural mortality (a year)", values.natural_mortality, 1),
        "steepness": ("Steepness", values.steepness, 1),
    }
    figures = {
        "rests_on": "belief" if is_belief(fit) else "index",
        "draws": len(values),
        "seed": options.seed,
        "tried": fit.dropped.tried,
        "dropped": fit.dropped.count,
        "depletion_range": fit.data.depletion_range,
        "range_left": (values.depletion.min(), values.depletion.max()),
        "year": fishery.calendar.fishing_years[last],
        **{key: _quantiles(each) for key, (_, each, _) in quantities.items()},
        "chains": vars(fit.chains) if fit.chains else None,
        "by_year": records_of(
            year=fishery.calendar.fishing_years,
            depletion=map(_quantiles, depletions),
            biomass_t=map(_quantiles, tonnes),
        ),
    }
    rows = [(label, scale * np.quantile(each, [0.5, 0.05, 0.95])) for label, each, scale in quantities.values()]
    table = Table(
        "The histories",
        [
            Column("Quantity", [label for label, _ in rows], "text"),
            *(
                column(heading, [numbers[place] for _, numbers in rows], "result")
                for place, heading in enumerate(("Median", "Low (5%)", "High (95%)"))
            ),
        ],
        _how_made(fit),
    )
    guides = [Guide("y", fishery.settings.target_eggs, "target"), Guide("y", fishery.settings.limit_eggs, "limit")]
    whose = "a belief, not a finding" if is_belief(fit) else "fitted to the index"
    plots = [
        Plot(
            f"Stock left, or depletion: {whose}",
            _YEARS,
            Axis("Share of unfished", "percent", from_zero=True),
            _bands(years, depletions) + _single_run(fishery, DEPLETION, years),
            guides if fishery.settings.status_basis == "unfished" else (),
        ),
        Plot(
            biomass.label_in(fishery),
            _YEARS,
            Axis("Tonnes", from_zero=True),
            _bands(years, tonnes) + _single_run(fishery, biomass, years),
        ),
        *_index_plots(fit),
        Plot(
            "Known catches", _YEARS, Axis("Tonnes", from_zero=True), [Marks("bars", "", years, fit.data.yearly_catch_t)]
        ),
    ]
    cautions = [
        *fishery.warnings,
        *(each.in_full for each in doubts_about(fit)),
        *other_cautions(fit, tonnes[0]),
        *fit.data.notes,
        *filter(None, [lasting(fishery.settings.notice)]),
    ]
    meaning = _meaning(fit, f"{biomass.label_in(fishery).lower()}", tonnes[last])
    return Finding(f"Histories of {fishery.name}", meaning, [table], plots, cautions, to_json_types(figures))


def _quantiles(values: Floats) -> Figures:
    return dict(zip(_QUANTILES, np.quantile(values, list(_QUANTILES.values())), strict=True))


def _meaning(fit: HistoryFit, biomass: str, tonnes: Floats) -> str:
    year, (least, most) = (
        _last_year(fit.data.fishery),
        (format_number(each) for each in np.quantile(tonnes, [0.05, 0.95])),
    )
    low, middle, high = np.quantile(fit.values.depletion, [0.05, 0.5, 0.95]).round(2)
    doubts = [each.brief for each in doubts_about(fit)]
    lead = f"{DOUBTFUL} {listed(doubts)}. " if doubts else ""
    if is_belief(fit):
        why = "The index hardly narrows it" if fit.data.indices else "Catches alone cannot show it"
        return (
            f"{lead}That {_between(*fit.data.depletion_range)} of the unfished stock was left in {year} is your "
            f"belief, not a finding. {why}. If it is right, the {biomass} was then {least} to {most} t, in 90% of the "
            "histories that land the catches."
        )
    return (
        f"{lead}By the catches and the index, about {format_percent(middle)} of the unfished stock was left in {year}. "
        f"In 90% of the histories it is {_between(low, high)}, with a {biomass} of {least} to {most} t."
    )


def _how_made(fit: HistoryFit) -> str:
    """Say how many draws were dropped and why, and what range is left."""
    dropped, depletion = fit.dropped, fit.values.depletion
    reasons = {
        "could not land the catches": dropped.too_small,
        "had recruitment too poor to end so high": dropped.too_full,
    }
    why = listed([f"{count:,} that {reason}" for reason, count in reasons.items() if count] or ["none"])
    chains = f", each the end of a Metropolis chain of {counted(fit.chains.steps, 'step')}" if fit.chains else ""
    return (
        f"There are {len(depletion):,} histories{chains}. Of {dropped.tried:,} stocks tried, {why} "
        f"{'were' if dropped.count > 1 else 'was'} dropped. The histories end at "
        f"{_between(round(depletion.min(), 2), round(depletion.max(), 2))} of unfished, out of the "
        f"{_between(*fit.data.depletion_range)} allowed."
    )


def _bands(x: Floats, values: Floats) -> list[Marks]:
    """Draw values [x, history] as their median, in bands that hold 50% and 90% of them."""
    q05, q25, median, q75, q95 = np.quantile(values, list(_QUANTILES.values()), axis=1)
    return [
        Marks("band", "90% of histories", x, q05, q95),
        Marks("band", "50% of histories", x, q25, q75),
        Marks("line", "Median", x, median),
    ]


def _single_run(fishery: Fishery, variable: Variable, years: Floats) -> list[Marks]:
    values = variable.series(unchanged(fishery), fishery.cells.chosen(), "year")
    return [Marks("dashes", "Single run", years, values, colour=None)]


def _index_plots(fit: HistoryFit) -> list[Plot]:
    plots = []
    for series, fitted in zip(fit.data.indices, fit.fitted_indices, strict=True):
        times = series.scope.times(fit.data.fishery)
        marks = [*_bands(times, fitted), Marks("points", "Observed", times, series.values, colour=1)]
        plots.append(Plot(f"Fit to {series.name}", _YEARS, Axis("Index", from_zero=True), marks))
    return plots
