"""Writing the catches, the answers and the rules of thumb as the tables of a fishery, with the origin of each input."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.fitting.setup import models
from whitsim.fitting.setup.data import CatchTable, SetupAnswers, check_answers, indices_of
from whitsim.fitting.setup.models import RuleOfThumb, rules_of_thumb
from whitsim.model.building import build_fishery
from whitsim.model.calendar import Calendar, iso_month
from whitsim.model.editing.rows import with_origin
from whitsim.model.fishery import Fishery
from whitsim.model.histories import history_rows
from whitsim.model.inputs import (
    CatchabilityRow,
    CellRow,
    CurveRow,
    EffortRow,
    FleetRow,
    GrowthRow,
    IndexRow,
    Inputs,
    ProvenanceRow,
    RemovalRow,
    Settings,
    SizeLimitRow,
    Status,
)
from whitsim.model.provenance import fingerprint
from whitsim.presentation.formatting import round_significant
from whitsim.records import validated

OTHER_SECTORS = ("recreational", "charter", "indigenous", "customary", "traditional", "subsistence", "artisanal")
"""A fleet with one of these words in its name is of that sector, and any other is commercial."""
ZONES_ASSUMED = "Each zone's share of the stock is assumed."
_GIVEN = "Given when the fishery was set up"
_ROUGH_CATCH_SHARE = 0.1
"""The share of its recruits' weight at maturity that a stock is first taken to yield. The histories rescale it."""


@dataclass(frozen=True, eq=False)
class FisheryDraft:
    """Checked answers, with a rule of thumb for each that was left out."""

    catches: CatchTable
    answers: SetupAnswers
    assumed: Mapping[str, RuleOfThumb]

    @classmethod
    def of(cls, catches: CatchTable, answers: SetupAnswers) -> "FisheryDraft":
        check_answers(answers, catches)
        return cls(catches, answers, rules_of_thumb(answers, catches))

    def __getitem__(self, name: str) -> Any:
        """Return the answer of this name, or else its rule of thumb."""
        return self.assumed[name].value if name in self.assumed else getattr(self.answers, name)

    @property
    def calendar(self) -> Calendar:
        return self.catches.calendar(self["first_month"])

    @property
    def yearly_catch_t(self) -> Floats:
        return np.asarray(self.catches.yearly_catch_t(self["first_month"]).sum(axis=1))

    @property
    def is_mortality_from_growth(self) -> bool:
        return not (self.answers.natural_mortality or self.answers.longevity)


def draft_inputs(draft: FisheryDraft) -> Inputs:
    """Write the fishery's tables. Its unfished recruits are in the right proportions, but only of a rough size."""
    catches, settings = draft.catches, _settings(draft)
    growth = GrowthRow(
        linf=draft["linf"],
        k=draft["k"],
        t0=12 * draft["t0"] + 1,
        sd_form="allometric",
        s0=models.LENGTH_CV,
        s1=1.0,
        alpha=models.WEIGHT_ALPHA,
        beta=models.WEIGHT_BETA,
    )
    tonnes_each = float(growth.weight(np.array(draft["maturity"]))) / 1e6
    shares = catches.catch_t.sum(axis=(0, 2)) / catches.catch_t.sum()
    recruits = shares * draft.yearly_catch_t.max() / (_ROUGH_CATCH_SHARE * tonnes_each)
    inputs = Inputs(
        settings=settings,
        size_limits=(validated(SizeLimitRow, {"from": settings.start, "mm": draft["limit"]}),)
        if draft["limit"]
        else (),
        cells=tuple(
            CellRow(cell=zone, name=zone, region=zone, unfished_recruits=each)
            for zone, each in zip(catches.zones, recruits.tolist(), strict=True)
        ),
        growth=(growth,),
        curves=tuple(
            CurveRow(quantity=quantity, by="length", rise50=draft[name], rise95=models.RISE_95_OVER_50 * draft[name])
            for quantity, name in (("selectivity", "first_caught"), ("maturity", "maturity"))
        ),
        fleets=tuple(FleetRow(fleet=name, sector=_sector_of(name), gear=name) for name in catches.fleets),
        effort=tuple(_effort(catches)),
        removals=tuple(_removals(catches)),
        index=tuple(_index(draft)),
    )
    return replace(inputs, provenance=tuple(_provenance(draft, inputs)))


def built(inputs: Inputs) -> Fishery:
    """Build the fishery, with each stated origin tied to its values, so that a later edit is not credited to it."""
    fishery = build_fishery(inputs)
    rows = (row.model_copy(update={"fingerprint": fingerprint(fishery.inputs, row.input)}) for row in inputs.provenance)
    return replace(fishery, inputs=replace(fishery.inputs, provenance=tuple(rows)))


def with_catchability_of_effort(fishery: Fishery) -> Fishery:
    """Set catchability so that the effort which lands the catches is, on average, the effort that was recorded.

    That changes only the unit of effort, so the histories still hold.
    """
    if not (fishery.inputs.effort and fishery.histories):
        return fishery
    found, recorded = (fishery.effort * (fishery.listed_effort > 0)).sum(axis=0), fishery.listed_effort.sum(axis=0)
    overall = ratio(found.sum(axis=0), recorded.sum(axis=0))
    fleets = tuple(
        row.model_copy(update={"catchability": round_significant(each, 4) or 1.0})
        for row, each in zip(fishery.inputs.fleets, overall.tolist(), strict=True)
    )
    factors = tuple(
        CatchabilityRow(
            cell=fishery.cells.ids.names[cell],
            fleet=fleets[fleet].fleet,
            factor=round_significant(found[cell, fleet] / recorded[cell, fleet] / overall[fleet], 4),
        )
        for cell, fleet in np.argwhere(found > 0).tolist()
    )
    inputs = replace(fishery.inputs, fleets=fleets, catchability=factors)
    source = "So that the effort which lands the catches is, on average, the effort recorded"
    for table in ("fleets", "catchability"):
        inputs = with_origin(inputs, inputs, table, "catchability", "calibrated", source)
    return build_fishery(replace(inputs, histories=history_rows(fishery.histories, inputs)))


def _settings(draft: FisheryDraft) -> Settings:
    calendar, longevity, start = draft.calendar, draft["longevity"], draft["start_depletion"]
    values = {
        "name": draft.answers.name,
        "notice": ZONES_ASSUMED if len(draft.catches.zones) > 1 else "",
        "start": iso_month(calendar.start),
        "end": iso_month(calendar.end),
        "birth_month": draft["first_month"],
        "spawning_month": draft["first_month"],
        "recruit_age": models.recruit_age(longevity, draft["t0"]),
        "plus_age": round(12 * longevity) + 1,
        "natural_mortality": draft["natural_mortality"],
        "natural_mortality_sd": models.M_FROM_K_LOG_SD if draft.is_mortality_from_growth else models.M_LOG_SD,
        "steepness": draft["steepness"],
        "steepness_sd": models.steepness_sd(draft["steepness"]),
        "recruitment_sd": models.RECRUITMENT_SD,
        "recruitment_autocorrelation": models.RECRUITMENT_AUTOCORRELATION,
        "effort_unit": draft.catches.effort_unit,
        "spawning_output": "biomass",
        "keep_ranks": True,
        "one_stock": True,
        "depletion_range": draft["depletion"],
        "start_depletion": sum(start) / 2,
        "start_depletion_range": start if start[0] < start[1] else None,
    }
    return validated(Settings, values)


def _sector_of(fleet: str) -> str:
    name = fleet.casefold()
    if name == "rec" or name.startswith("rec "):
        return "recreational"
    return next((sector for sector in OTHER_SECTORS if sector in name), "commercial")


def _when(catches: CatchTable, period: int) -> dict[str, Any]:
    return {"month": iso_month(catches.periods[period])} if catches.is_monthly else {"year": catches.periods[period]}


def _removals(catches: CatchTable) -> Iterator[RemovalRow]:
    """List every period of each fleet in each zone that it has worked. Without a row of 0, its effort would fish."""
    is_worked = catches.catch_t.any(axis=0) | (catches.effort.any(axis=0) if catches.effort is not None else False)
    for period, zone, fleet in np.argwhere(np.broadcast_to(is_worked, catches.catch_t.shape)).tolist():
        catch_t = float(catches.catch_t[period, zone, fleet])
        yield RemovalRow(
            **_when(catches, period), cell=catches.zones[zone], fleet=catches.fleets[fleet], catch_t=catch_t
        )


def _effort(catches: CatchTable) -> Iterator[EffortRow]:
    if catches.effort is None:
        return
    for period, zone, fleet in np.argwhere(catches.effort > 0).tolist():
        effort = float(catches.effort[period, zone, fleet])
        yield EffortRow(**_when(catches, period), cell=catches.zones[zone], fleet=catches.fleets[fleet], effort=effort)


def _index(draft: FisheryDraft) -> Iterator[IndexRow]:
    for index in indices_of(draft.catches, draft.answers):
        for period in np.flatnonzero(index.values > 0).tolist():
            se = math.nan if index.se is None else float(index.se[period])
            yield IndexRow(
                **_when(draft.catches, period),
                value=float(index.values[period]),
                name=index.name,
                se=None if math.isnan(se) else se,
                fleet=index.fleet,
                cell=index.zone,
            )


def _provenance(draft: FisheryDraft, inputs: Inputs) -> Iterator[ProvenanceRow]:
    def of_answer(answer: str, name: str, part: str | None = None, status: Status = "estimated") -> ProvenanceRow:
        if rule := draft.assumed.get(answer):
            return assumed(name, rule.source, part)
        return ProvenanceRow(input=name, part=part, status=status, source=_GIVEN)

    def assumed(name: str, source: str, part: str | None = None) -> ProvenanceRow:
        return ProvenanceRow(input=name, part=part, status="assumed", source=source)

    for table in ("removals", "effort", "index"):
        if inputs.rows(table):
            yield ProvenanceRow(input=table, status="observed", source=f"Read from {draft.catches.source}")
    yield of_answer("first_month", "start", status="observed")
    for name in ("linf", "k", "t0"):
        yield of_answer(name, "growth", name)
    yield assumed("growth", "A rule of thumb: lengths at one age have a CV of 0.1", "spread of length")
    yield assumed("growth", "A rule of thumb: a fish weighs 1e-5 × mm³ grams", "weight")
    yield of_answer("maturity", "curves", "maturity")
    yield of_answer("first_caught", "curves", "selectivity")
    yield assumed("curves", "A rule of thumb: each curve reaches 95% at 1.15 times its length at 50%", "widths")
    if inputs.size_limits:
        yield ProvenanceRow(input="size_limits", status="published", source=f"{_GIVEN}, and taken to hold in all years")
    yield of_answer("natural_mortality", "natural_mortality")
    if draft.is_mortality_from_growth:
        yield assumed("natural_mortality_sd", "The widest allowed, since natural mortality is only guessed from growth")
    else:
        yield assumed(
            "natural_mortality_sd", f"The spread of natural mortality about its rule ({models.HAMEL_AND_COPE})"
        )
    yield of_answer("steepness", "steepness")
    for name in ("steepness_sd", "recruitment_sd", "recruitment_autocorrelation"):
        yield assumed(name, "A rule of thumb, typical of many fish")
    yield assumed("recruit_age", "A rule of thumb: a year old, or a third of a life that is under three years")
    longevity = f", which is {draft.assumed['longevity'].source}" if "longevity" in draft.assumed else ""
    yield assumed("plus_age", f"A rule of thumb: the longevity{longevity}")
    for name in ("birth_month", "spawning_month"):
        yield assumed(name, "A rule of thumb: the first month of the fishing year")
    if len(inputs.cells) > 1:
        yield assumed("one_stock", "A rule of thumb: the zones are one stock, and fish do not move between them")
        yield assumed("cells", "A rule of thumb: in proportion to each zone's mean catch", "shares of recruits")
    start = "start_depletion_range" if inputs.settings.start_depletion_range else "start_depletion"
    for answer, name in (("depletion", "depletion_range"), ("start_depletion", start)):
        yield of_answer(answer, name) if answer in draft.assumed else assumed(name, "A belief, and not a finding")
