"""Noisy observations of a fishery, for trying the assessment where the truth is known."""

from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.assessment.parameters import recruits_by_cohort, with_recruits
from whitsim.model.building import build_fishery
from whitsim.model.calendar import iso_month
from whitsim.model.composition import composition
from whitsim.model.editing.recruitment import as_listed
from whitsim.model.editing.rows import with_settings
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.inputs import AgeSampleRow, CatchRow, EffortRow, Inputs, ProvenanceRow
from whitsim.model.names import folded
from whitsim.model.outcome import Outcome, simulate
from whitsim.model.provenance import FLAT, SIMULATED, UNEVEN, fingerprint, lasting, with_edits_marked
from whitsim.model.strategy import BASELINE
from whitsim.presentation.formatting import round_significant
from whitsim.progress import Progress
from whitsim.records import Amount, Record, Whole


class ObservationOptions(Record):
    catch_noise: Annotated[Amount, Field(le=2)] = 0.1
    """The coefficient of variation of each catch's lognormal error."""
    fish: Annotated[Whole, Field(ge=0, le=10_000_000)] = 10_000
    samples: Annotated[Whole, Field(ge=1, le=10_000)] = 200
    """Months and cells among which the aged fish are shared."""
    recruitment_sd: Annotated[Amount, Field(le=2)] = 0.0
    """Of the log of a random factor on each cohort in each cell."""
    flat: bool = False
    """Whether the true values are then hidden."""
    seed: Annotated[Whole, Field(ge=0)] = 1


def with_simulated_observations(
    fishery: Fishery, asked: ObservationOptions, progress: Progress | None = None
) -> Fishery:
    """In place of any that it had. The same seed gives the same observations, flat or not."""
    original, report = fishery.recorded, progress or (lambda _: None)
    fishery = _with_history_listed(original)
    for_recruits, for_catch, for_ages = np.random.default_rng(asked.seed).spawn(3)
    truth, sources = fishery, {}
    if spread := asked.recruitment_sd:
        recruits = recruits_by_cohort(fishery)
        # The first row is the average of all the cohorts before the start, so it stays.
        recruits[1:] *= for_recruits.lognormal(-(spread**2) / 2, spread, recruits[1:].shape)
        truth = build_fishery(with_recruits(fishery, recruits))
        sources["recruitment"] = f"Each cohort in each cell has a random factor, with a log spread of {spread:g}"
    outcome = simulate(truth, BASELINE)
    report(0.2)
    catch = _catches(outcome, asked.catch_noise, for_catch)
    report(0.5)
    inputs = replace(truth.inputs, catch=catch, age_samples=_ages(outcome, asked, for_ages) if asked.fish else ())
    # A fit would take a real index or real lengths together with what is simulated.
    origins = tuple(row for row in inputs.provenance if folded(row.input) not in ("index", "length_samples"))
    inputs = replace(inputs, index=(), length_samples=(), provenance=origins)
    report(0.8)
    sources["catch"] = f"Simulated by WhitSim with {100 * asked.catch_noise:g}% noise, seed {asked.seed}"
    sources["age_samples"] = f"Simulated by WhitSim: {asked.fish:,} fish drawn from the catch, seed {asked.seed}"
    if asked.flat:
        inputs = _flattened(truth, inputs)
        sources |= dict.fromkeys(("recruitment", "fleets", "month_selectivity", "male_selectivity"), FLAT[:-1])
    inputs = with_settings(inputs, notice=_notice(fishery.settings.notice, asked))
    return build_fishery(with_edits_marked(original.inputs, _as_invented(inputs, sources)))


def _with_history_listed(fishery: Fishery) -> Fishery:
    """The assessment fits listed recruits to a logbook. So recruits from a curve are listed, as is the effort found."""
    inputs = as_listed(fishery) if fishery.has_unfished_recruits else fishery.inputs
    if fishery.known_catches:
        months, cells, fleets = _months(fishery), fishery.cells.ids.names, fishery.fleets.names.names
        rows = [
            EffortRow(month=months[step], cell=cells[cell], fleet=fleets[fleet], effort=round_significant(effort, 6))
            for (step, cell, fleet), effort in np.ndenumerate(fishery.effort)
            if effort
        ]
        origins = tuple(row for row in inputs.provenance if folded(row.input) != "removals")
        inputs = replace(inputs, effort=tuple(rows), removals=(), catch=(), provenance=origins)
    return fishery if inputs is fishery.inputs else build_fishery(inputs)


def _catches(outcome: Outcome, noise: float, random: np.random.Generator) -> tuple[CatchRow, ...]:
    fishery, spread = outcome.fishery, np.sqrt(np.log1p(noise**2))
    if not outcome.fleet_catch_t.any():
        raise InputError("this fishery catches nothing, so there is nothing to observe")
    entries = np.nonzero(fishery.effort > 0)
    tonnes = outcome.fleet_catch_t[entries] * random.lognormal(-(spread**2) / 2, spread, len(entries[0]))
    months, cells, fleets = _months(fishery), fishery.cells.ids.names, fishery.fleets.names.names
    return tuple(
        CatchRow(month=months[step], cell=cells[cell], fleet=fleets[fleet], catch_t=round_significant(each, 6))
        for step, cell, fleet, each in zip(*(each.tolist() for each in (*entries, tonnes)), strict=True)
    )


def _ages(outcome: Outcome, asked: ObservationOptions, random: np.random.Generator) -> tuple[AgeSampleRow, ...]:
    """Samples of equal size, from months and cells picked at random among those with a catch."""
    fishery, landed = outcome.fishery, composition(outcome).ages
    fished, months = np.argwhere(landed.sum(axis=(2, 3)) > 0), _months(fishery)
    count = min(asked.samples, asked.fish, len(fished))
    rows = []
    for index, (step, cell) in enumerate(fished[np.sort(random.choice(len(fished), count, replace=False))]):
        shares: Floats = np.maximum(landed[step, cell], 0)
        size = asked.fish // count + (index < asked.fish % count)
        counts = random.multinomial(size, shares.ravel() / shares.sum()).reshape(shares.shape)
        rows += [
            AgeSampleRow.model_validate(
                {"month": months[step], "cell": fishery.cells.ids.names[cell], "sex": SEXES[sex], "age": age}
                | {"count": float(counts[sex, age])}
            )
            for sex, age in np.argwhere(counts).tolist()
        ]
    return tuple(rows)


def _months(fishery: Fishery) -> list[str]:
    return [iso_month(month) for month in fishery.calendar.months.tolist()]


def _flattened(truth: Fishery, inputs: Inputs) -> Inputs:
    """Half the mean recruitment wherever there is any, and the median catchability for every fleet that has any."""
    recruits = recruits_by_cohort(truth)
    level = round_significant(recruits[recruits > 0].mean() / 2, 2)
    catchability = round_significant(np.median([row.catchability for row in inputs.fleets if row.catchability]), 2)
    fleets = [row.model_copy(update={"catchability": catchability * bool(row.catchability)}) for row in inputs.fleets]
    rows = with_recruits(truth, np.where(recruits > 0, level, 0.0)).recruitment
    origins = tuple(row for row in inputs.provenance if not _is_of_catchability(row))
    inputs = replace(inputs, recruitment=rows, fleets=tuple(fleets), covariance=(), provenance=origins)
    inputs = _with_fleet_origins_kept(truth.inputs, inputs)
    return with_settings(inputs, month_selectivity=[1.0] * 12, male_selectivity=1.0)


def _notice(earlier: str, asked: ObservationOptions) -> str:
    if asked.flat:
        return f"{SIMULATED} {FLAT} {lasting(earlier)}".strip()
    own = [SIMULATED, *[UNEVEN] * bool(asked.recruitment_sd)]
    return " ".join([*(each for each in own if each not in earlier), earlier]).strip()


def _as_invented(inputs: Inputs, sources: dict[str, str]) -> Inputs:
    gone = {*sources, *["covariance"] * (not inputs.covariance)} - {"fleets"}
    added = [
        ProvenanceRow(
            input=name,
            part="catchability" if name == "fleets" else None,
            status="invented",
            source=source,
            fingerprint=fingerprint(inputs, name),
        )
        for name, source in sources.items()
        if name != "age_samples" or inputs.age_samples
    ]
    kept = [row for row in inputs.provenance if folded(row.input) not in gone and row.source not in sources.values()]
    return replace(inputs, provenance=(*kept, *added))


def _is_of_catchability(row: ProvenanceRow) -> bool:
    return folded(row.input) == "fleets" and "catchabilit" in folded(row.part or "")


def _with_fleet_origins_kept(before: Inputs, after: Inputs) -> Inputs:
    """A fingerprint is of the whole table, so what is still true of its gears or prices would read as edited."""
    was, now = fingerprint(before, "fleets"), fingerprint(after, "fleets")
    rows = tuple(
        row.model_copy(update={"fingerprint": now})
        if folded(row.input) == "fleets"
        and row.part
        and not _is_of_catchability(row)
        and folded(row.fingerprint or was) == was
        else row
        for row in after.provenance
    )
    return replace(after, provenance=rows)
