"""A fishery's inputs as files hold them: its settings, and a record for each row of each table."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, model_validator

from whitsim.biology.curves import Logistic
from whitsim.biology.growth import Growth
from whitsim.errors import InputError
from whitsim.model.calendar import iso_month, parse_month
from whitsim.records import Amount, AnyCase, Name, Number, Positive, Record, Share, Whole

MOST_CELLS = 1_000
MOST_YEARS = 1_000
MOST_HISTORIES = 2_000
MOST_EFFORT_ENTRIES = 50_000_000
"""Months × cells × fleets."""
LEAST_STEEPNESS = 0.2
SHARE_TOLERANCE = 0.005
"""Shares that sum to within this of 1 are rescaled; others are refused."""


def shares_sum_to_one(total: float) -> bool:
    return round(abs(total - 1), 9) <= SHARE_TOLERANCE


def _cell_id(value: object) -> int | str:
    if type(value) not in (int, str) or (cell := _cell_from_text(str(value))) == "":
        raise ValueError(f"must be a cell's number or code, not {value!r}")
    return cell


def code_of(value: object) -> int | str | None:
    """The number or code of a cell or an area, whether it was stored as 3, 3.0 or "03"; None if it is empty."""
    return None if value is None or not str(value).strip() else _cell_from_text(str(value))


@lru_cache(maxsize=4096)
def _cell_from_text(text: str) -> int | str:
    text = " ".join(text.split())
    # A spreadsheet may write cell 3 as 3.0 or 3E+00. A code such as 36E5 has no sign, and stays text.
    if (
        re.fullmatch(r"\d{1,9}([.,]00?)?|\d([.,]\d+)?[Ee]\+0\d", text)
        and (number := float(text.replace(",", "."))) % 1 == 0
    ):
        return int(number)
    return text


@lru_cache(maxsize=16384)
def _month_from_text(text: str) -> str:
    return iso_month(parse_month(text))


def _month(value: object) -> str:
    return _month_from_text(value) if isinstance(value, str) else iso_month(parse_month(value))


def _as_list(value: object) -> object:
    if isinstance(value, list | tuple) and not value:
        raise ValueError("the list is empty; leave the key out to mean all")
    return [value] if isinstance(value, int | str) else value


def _twelve(values: tuple[float, ...]) -> tuple[float, ...]:
    if len(values) != 12:
        raise ValueError(f"needs 12 values, January first, not {len(values)}")
    return values


def _as_key(word: object) -> object:
    return "_".join(word.lower().split()) if isinstance(word, str) else word


def _slice_count(slices: int) -> int:
    if slices != 1 and not 8 <= slices <= 128:
        raise ValueError(f"must be 1, or from 8 to 128, not {slices}")
    return slices


def _low_and_high(ends: tuple[float, ...]) -> tuple[float, float]:
    if len(ends) != 2 or not 0.01 <= ends[0] <= ends[1] <= 1:
        given = " and ".join(f"{each:g}" for each in ends) or "none"
        raise ValueError(f"needs two shares from 0.01 to 1, the lower first, such as 0.2 and 0.6; not {given}")
    return ends[0], ends[1]


Item = TypeVar("Item")
OneOrMore = Annotated[tuple[Item, ...], BeforeValidator(_as_list)]
CellId = Annotated[int | str, PlainValidator(_cell_id)]
Month = Annotated[str, BeforeValidator(_month)]
"""A month as "1995-09"."""
CalendarMonth = Annotated[Whole, Field(ge=1, le=12)]
Year = Annotated[Whole, Field(ge=900, le=9999)]
OnTheCurve = Literal["unfished_recruits", "deviations", "start_depletion"]
Estimable = Literal[
    "recruitment", "catchability", "cell_factor", "month_selectivity", "male_selectivity", OnTheCurve,
    "natural_mortality",
]  # fmt: skip
DepletionRange = Annotated[tuple[Number, ...], AfterValidator(_low_and_high)]
"""The least and the most of the unfished eggs that may be left, as shares."""
Status = Literal["published", "observed", "calibrated", "estimated", "assumed", "invented"]
AgeInMonths = Annotated[Whole, Field(ge=1, le=2400)]
Sex = Literal["female", "male"]
Quantity = Literal["selectivity", "retention", "maturity", "natural_mortality", "fecundity"]
By = Literal["length", "age"]
FLEET_QUANTITIES = ("selectivity", "retention")


class Settings(Record):
    name: Name
    notice: str = ""
    """One line on how far the inputs can be trusted, shown wherever results are."""
    trend_note: str = ""
    """A caution shown beside the unchanged fishery's trend."""
    start: Month
    end: Month
    birth_month: CalendarMonth
    recruit_age: AgeInMonths
    plus_age: AgeInMonths
    # With no deaths the plus group would grow for ever, and there would be no starting state.
    natural_mortality: Annotated[Number, Field(ge=0.01, le=20)]
    movement_month: CalendarMonth = 1
    spawning_month: CalendarMonth
    spawnings_per_year: Amount = 1.0
    male_selectivity: Amount = 1.0
    month_selectivity: Annotated[tuple[Amount, ...], AfterValidator(_twelve)] = (1.0,) * 12
    abundance_exponent: Annotated[Positive, Field(le=5)] = 1.0
    catch_equation: Annotated[Literal["linear", "baranov"], AnyCase] = "linear"
    effort_unit: Name = "day"
    currency: Name = "$"
    steepness: Annotated[Number, Field(gt=LEAST_STEEPNESS, le=1)] = 0.75
    recruitment_feedback: bool = False
    recruitment_sd: Annotated[Amount, Field(le=2)] = 0.3
    recruitment_autocorrelation: Annotated[Number, Field(ge=-0.99, le=0.99)] = 0.3
    regional_correlation: Share = 0.3
    natural_mortality_sd: Annotated[Amount, Field(le=0.5)] = 0.0
    steepness_sd: Amount = 0.0
    effort_sd: Share = 0.0
    survey_sd: Share = 0.0
    draw_estimates: bool = True
    """Whether futures draw parameters from the covariance, where there is one."""
    status_basis: Annotated[Literal["unfished", "msy"], AnyCase] = "unfished"
    target_eggs: Annotated[Positive, Field(le=0.99)] = 0.4
    limit_eggs: Share = 0.2
    slices: Annotated[Whole, AfterValidator(_slice_count)] = 16
    """How many fixed bands of rank by length a cohort is cut into."""
    keep_ranks: bool = False
    """Whether a cohort keeps its slices for life. The report pools them once the whole cohort is legal."""
    spawning_output: Annotated[Literal["eggs", "biomass"], AnyCase] = "eggs"
    """With "biomass", the variable `eggs` is the tonnes of mature females."""
    one_stock: bool = False
    """Whether all regions' eggs are pooled in one stock-recruitment curve."""
    start_depletion: Annotated[Number, Field(ge=0.01, le=1)] = 1.0
    """Eggs over unfished eggs as the run starts, where the cells have unfished recruits."""
    depletion_range: DepletionRange | None = None
    """That from which each history's depletion in the last year is drawn."""
    start_depletion_range: DepletionRange | None = None
    """The same for the start. If it is left out, every history starts from `start_depletion`."""

    @model_validator(mode="after")
    def _futures_agree(self) -> Self:
        widest = ((self.steepness - LEAST_STEEPNESS) * (1 - self.steepness) / 2) ** 0.5
        if self.steepness_sd > widest:
            raise ValueError(
                f"steepness_sd can be at most {int(widest * 1000) / 1000:g} when steepness is {self.steepness:g}, "
                f"since steepness lies between {LEAST_STEEPNESS:g} and 1"
            )
        if self.limit_eggs > self.target_eggs:
            raise ValueError(f"limit_eggs ({self.limit_eggs:g}) must not be above target_eggs ({self.target_eggs:g})")
        return self


class SizeLimitRow(Record):
    first: Month = Field(alias="from")
    mm: Amount
    cells: OneOrMore[CellId] | None = None
    regions: OneOrMore[Name] | None = None


class CellRow(Record):
    cell: CellId
    name: Name
    region: Name
    egg_slope: Amount | None = None
    egg_intercept: Number | None = None
    hypothetical: bool = False
    spawns: bool | None = None
    """False where no fish spawn, whatever else is given."""
    unfished_recruits: Amount | None = None
    """R0, of both sexes at the age of recruitment."""

    @model_validator(mode="after")
    def _whole_egg_line(self) -> Self:
        if (self.egg_slope is None) != (self.egg_intercept is None):
            raise ValueError("give both egg_slope and egg_intercept, or neither where no fish spawn")
        return self

    @property
    def has_egg_line(self) -> bool:
        return self.egg_slope is not None


class _GrowthKey(Record):
    region: Name = ""
    sex: Literal[Sex, ""] = ""


class GrowthRow(Growth, _GrowthKey):
    """A growth curve. One with no region or no sex is for all. A built fishery has one for each region and sex."""

    @property
    def curve(self) -> Growth:
        return Growth(**self.model_dump(exclude={"region", "sex"}))


class _CurveKey(Record):
    quantity: Annotated[Quantity, BeforeValidator(_as_key)]
    by: Annotated[By, AnyCase]
    """Lengths are in mm, and ages in whole years."""


class _CurveScope(Record):
    fleet: Name | None = None
    sex: Sex | None = None
    from_year: Year | None = None
    """A fishing year. The earliest also holds before it."""


class _CurveShape(_CurveKey):
    rise50: Number
    rise95: Number
    fall50: Number | None = None
    fall05: Number | None = None


class CurveRow(_CurveScope, _CurveShape):
    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if self.rise95 <= self.rise50:
            raise ValueError(f"rise95 ({self.rise95:g}) must be above rise50 ({self.rise50:g})")
        if (self.fall50 is None) != (self.fall05 is None):
            raise ValueError("give both fall50 and fall05 for a dome, or neither")
        if self.fall50 is not None and self.fall05 is not None and self.fall05 <= self.fall50:
            raise ValueError(f"fall05 ({self.fall05:g}) must be above fall50 ({self.fall50:g})")
        return self

    @property
    def curve(self) -> Logistic:
        return Logistic(self.rise50, self.rise95, self.fall50, self.fall05)


class _SchedulePoint(_CurveKey):
    at: Amount
    value: Amount


class ScheduleRow(_CurveScope, _SchedulePoint):
    @model_validator(mode="after")
    def _is_in_range(self) -> Self:
        if self.quantity in (*FLEET_QUANTITIES, "maturity") and self.value > 1:
            raise ValueError(f"{self.quantity} is a share, so its value is at most 1, not {self.value:g}")
        return self


class FleetRow(Record):
    fleet: Name
    sector: Name
    gear: Name
    target: Name | None = None
    catchability: Amount = 1.0
    price: Amount | None = None
    release_mortality: Share | None = None
    """The share of the fish that it releases that die."""
    smallest_mm: Amount | None = None
    """The length from which its gear catches undersized fish."""
    creep: Annotated[Number, Field(ge=-0.2, le=0.2)] | None = None
    """The share by which its catchability grows each fishing year."""


class CatchabilityRow(Record):
    cell: CellId
    fleet: Name
    factor: Amount
    sigma: Amount | None = None


class _Dated(Record):
    """A row that is for one month or for one fishing year."""

    month: Month = ""
    year: Year | None = None

    @model_validator(mode="after")
    def _has_one_date(self) -> Self:
        if bool(self.month) == (self.year is not None):
            raise ValueError("give a month or a fishing year" + ", but not both" * bool(self.month))
        return self


class EffortRow(_Dated):
    """A year's effort is shared evenly among its months. A built fishery has monthly rows only."""

    cell: CellId
    fleet: str
    effort: Amount


class RemovalRow(_Dated):
    """A known catch, which is landed exactly. A blank cell, region, fleet or sector means all."""

    cell: CellId | None = None
    region: Name | None = None
    fleet: Name | None = None
    sector: Name | None = None
    catch_t: Amount


class RecruitmentRow(Record):
    cohort: Year
    cell: CellId
    recruits: Amount | None = None
    deviation: Amount | None = None
    """A multiplier on the stock-recruitment curve's recruits, for a cohort that has none listed."""


class MovementRow(Record):
    age: Annotated[Whole, Field(ge=0)]
    from_cell: CellId
    to_cell: CellId
    share: Share
    from_year: Year | None = None


class CatchRow(Record):
    month: Month
    cell: CellId
    fleet: str
    catch_t: Amount


class AgeSampleRow(_Dated):
    cell: CellId = ""
    sex: Literal[Sex, ""] = ""
    age: Annotated[Whole, Field(ge=0, le=200)]
    """In whole years."""
    count: Amount
    fleet: Name | None = None
    samples: Amount | None = None

    @property
    def is_placed(self) -> bool:
        """Whether it has the month, cell and sex that the assessment and the graph need."""
        return "" not in (self.month, self.cell, self.sex)


class LengthSampleRow(_Dated):
    cell: CellId | None = None
    sex: Sex | None = None
    from_mm: Amount
    to_mm: Amount
    count: Amount
    fleet: Name | None = None
    samples: Amount | None = None


class IndexRow(_Dated):
    """One value of an index of abundance."""

    value: Amount
    name: Name | None = None
    se: Amount | None = None
    """The standard error of its logarithm."""
    fleet: Name | None = None
    cell: CellId | None = None
    region: Name | None = None
    of: Annotated[Literal["biomass", "numbers", "spawning"], AnyCase] | None = None


class CovarianceRow(Record):
    """One estimated parameter, with its row of the lower Cholesky factor of the covariance of their logs."""

    parameter: Annotated[Estimable, AnyCase]
    cohort: Year | None = None
    cell: CellId | None = None
    fleet: Name | None = None
    calendar_month: CalendarMonth | None = None
    cholesky: Name


class HistoryRow(Record):
    """One past that lands the known catches."""

    history: Annotated[Whole, Field(ge=1)]
    depletion: Amount
    """At the last recorded spawning. It follows from the rest, and no run reads it."""
    unfished_recruits: Positive
    """Summed over the cells."""
    start_depletion: Annotated[Number, Field(ge=0.01, le=1)]
    natural_mortality: Annotated[Number, Field(ge=0.001, le=100)]
    steepness: Annotated[Number, Field(ge=LEAST_STEEPNESS, le=1)]
    deviations: Name
    """The multiplier on each recorded year's recruits, with spaces between."""
    made_from: Name
    """A fingerprint of the inputs that it was made from."""


class ProvenanceRow(Record):
    input: Name
    """A key of the settings, or a table's name."""
    part: Name | None = None
    status: Annotated[Status, AnyCase]
    source: Name | None = None
    fingerprint: Name | None = None
    """Of the values that the row was written about, so that a later edit is not credited to the source."""


TABLES: dict[str, type[Record]] = {
    "size_limits": SizeLimitRow,
    "cells": CellRow,
    "growth": GrowthRow,
    "curves": CurveRow,
    "schedules": ScheduleRow,
    "fleets": FleetRow,
    "catchability": CatchabilityRow,
    "effort": EffortRow,
    "removals": RemovalRow,
    "recruitment": RecruitmentRow,
    "movement": MovementRow,
    "catch": CatchRow,
    "age_samples": AgeSampleRow,
    "length_samples": LengthSampleRow,
    "index": IndexRow,
    "covariance": CovarianceRow,
    "histories": HistoryRow,
    "provenance": ProvenanceRow,
}
REQUIRED_TABLES = ("cells", "growth", "fleets")


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """Each row is valid by itself; `build_fishery` checks them against one another."""

    settings: Settings
    size_limits: tuple[SizeLimitRow, ...] = ()
    cells: tuple[CellRow, ...]
    growth: tuple[GrowthRow, ...]
    curves: tuple[CurveRow, ...] = ()
    schedules: tuple[ScheduleRow, ...] = ()
    fleets: tuple[FleetRow, ...]
    catchability: tuple[CatchabilityRow, ...] = ()
    effort: tuple[EffortRow, ...] = ()
    removals: tuple[RemovalRow, ...] = ()
    recruitment: tuple[RecruitmentRow, ...] = ()
    movement: tuple[MovementRow, ...] = ()
    catch: tuple[CatchRow, ...] = ()
    """This and the next three are observations."""
    age_samples: tuple[AgeSampleRow, ...] = ()
    length_samples: tuple[LengthSampleRow, ...] = ()
    index: tuple[IndexRow, ...] = ()
    covariance: tuple[CovarianceRow, ...] = ()
    histories: tuple[HistoryRow, ...] = ()
    provenance: tuple[ProvenanceRow, ...] = ()
    areas: str = ""
    """The text of `areas.geojson`, if there is one."""

    def rows(self, table: str) -> tuple[Record, ...]:
        rows: tuple[Record, ...] = getattr(self, table)
        return rows


class TableError(InputError):
    """A fault in the inputs, placed so that a reader can name the file and row it came from."""

    def __init__(self, cause: str, table: str, index: int | None = None, key: str = "") -> None:
        row = "" if index is None else f"entry {index + 1}"
        super().__init__(cause, ", ".join(filter(None, [table, row, key])))
        self.table, self.index, self.key = table, index, key
