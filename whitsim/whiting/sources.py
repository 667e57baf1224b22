"""Where each input of the baseline comes from."""

from typing import NamedTuple

from whitsim.model.inputs import Inputs, ProvenanceRow
from whitsim.model.provenance import fingerprint
from whitsim.whiting.assumptions import CREEP

_REPORT = "Fowler and McGarvey (2000)"
_ABARES = "ABARES, Australian fisheries and aquaculture statistics, Table 8 (CC BY 4.0)"
_DEFAULT = "The program's default; nothing was estimated for this stock"
_CERTAIN = "No spread is set, so the futures leave out this uncertainty"
_Sources = dict[str, list[tuple[str | None, str, str]]]
"""For each input, the part, status and source of each of its rows."""
_SOURCES: _Sources = {
    "start": [(None, "published", f"{_REPORT}, section 12.2")],
    "end": [(None, "published", f"{_REPORT}, section 12.2")],
    "birth_month": [(None, "published", f"{_REPORT}, sections 3.3 and 12.2")],
    "recruit_age": [(None, "published", f"{_REPORT}, section 12.2")],
    "plus_age": [(None, "published", f"{_REPORT}, section 12.2")],
    "natural_mortality": [(None, "published", f"{_REPORT}, section 12.2")],
    "movement_month": [(None, "published", f"{_REPORT}, section 12.2")],
    "spawning_month": [(None, "assumed", f"April, within the March to May season of {_REPORT}, chapter 4")],
    "spawnings_per_year": [(None, "assumed", f"The middle of the 21 to 40 in {_REPORT}, chapter 4")],
    "male_selectivity": [(None, "published", f"{_REPORT}, section 12.3")],
    "month_selectivity": [
        (None, "calibrated", "A wave with an assumed peak in June; no monthly figures were published to fit it to"),
    ],
    "abundance_exponent": [(None, "published", f"{_REPORT}, Eq. 12.2: catch is proportional to numbers")],
    "catch_equation": [(None, "published", f"{_REPORT}, Eq. 12.2")],
    "effort_unit": [(None, "assumed", "Fisher-days and boat-days are both counted as days")],
    "currency": [(None, "published", f"{_REPORT}, section 8.4: Australian dollars")],
    "steepness": [(None, "assumed", _DEFAULT)],
    "recruitment_feedback": [(None, "assumed", "Off, as in the report, where recruitment does not depend on eggs")],
    "recruitment_sd": [(None, "assumed", _DEFAULT)],
    "recruitment_autocorrelation": [(None, "assumed", _DEFAULT)],
    "regional_correlation": [(None, "assumed", _DEFAULT)],
    "natural_mortality_sd": [(None, "assumed", _CERTAIN)],
    "steepness_sd": [(None, "assumed", _CERTAIN)],
    "effort_sd": [(None, "assumed", _CERTAIN)],
    "survey_sd": [(None, "assumed", _CERTAIN)],
    "draw_estimates": [(None, "assumed", "It has no effect, since nothing here has an estimated covariance")],
    "status_basis": [(None, "assumed", "The program's default: eggs against their unfished level")],
    "target_eggs": [(None, "assumed", "The program's default, not taken from this fishery's management")],
    "limit_eggs": [(None, "assumed", "The program's default, not taken from this fishery's management")],
    "size_limits": [(None, "published", f"{_REPORT}, chapter 11")],
    "cells": [
        ("the 14 cells", "published", f"{_REPORT}, chapters 11 and 12"),
        ("names and regions", "assumed", "From the places that the report names; its map is lost"),
        ("eggs in cells 5 and 7", "published", f"{_REPORT}, Table 4.7"),
        ("eggs in cell 14", "assumed", "As at Kangaroo Island; no West Coast spawners were ever found"),
    ],
    "growth": [(None, "published", f"{_REPORT}, Tables 9.2 and 9.3")],
    "fleets": [
        ("gears and targets", "published", f"{_REPORT}, section 12.2"),
        ("catchability when targeting whiting", "published", f"{_REPORT}, Fig. 13.3, taken as per fisher-day"),
        ("other catchabilities", "calibrated", "To the catches of Table 8.4, which fix them only loosely"),
        ("price", "published", f"{_REPORT}, section 8.4: $5.6 million in 1994–95, or about $11 a kg"),
    ],
    "catchability": [
        (
            None,
            "calibrated",
            "To Tables 8.2 and 8.4, the ages in the catch and inshore mortality. "
            "Drawn toward 1, but some haulnets need far more",
        ),
    ],
    "effort": [
        ("yearly handline days by region, 1977 and 1998", "published", f"{_REPORT}, Table 8.2"),
        ("days by region and sector, April 1995 to March 1996", "published", f"{_REPORT}, Table 8.5"),
        ("handlines' share of those days", "calibrated", "To the catches of Table 8.4"),
        ("commercial seasons", "calibrated", "A wave with an assumed peak in June, after section 10.4"),
        ("commercial days in other years", "assumed", "Drawn to follow the words of sections 8.3 and 8.4"),
        (
            "recreational days in other years",
            "assumed",
            "In proportion to South Australia's population (Australian Bureau of Statistics), as in section 12.2",
        ),
        ("shares by cell, net and target; recreational seasons", "assumed", "No figures were published"),
        ("cell 13; Kangaroo Island's nets and recreational days", "assumed", "No figures were published"),
    ],
    "recruitment": [
        (None, "calibrated", "A smooth trend that meets Tables 8.2 and 8.4; real good and bad years are unknown"),
    ],
    "movement": [
        ("among cells 1 to 12", "published", f"{_REPORT}, Table 11.3, with its columns as the source cells"),
        ("cell 3 from 45 months", "assumed", "Its column sums to 0.01, so fish that do not go to cell 14 stay"),
        ("from cells 1, 2 and 3 to cell 14", "calibrated", "To the share of three-year-olds in section 3.4"),
    ],
}
_ONLY_IN_THE_PRESENT: _Sources = {
    "keep_ranks": [
        (None, "assumed", "A fish keeps its rank by length for life. The report pools a cohort once it is legal"),
    ],
    "removals": [(None, "observed", f"Statewide commercial catch, 1998–99 to 2023–24: {_ABARES}")],
}


def _amended(name: str, without: tuple[str | None, ...], *rows: tuple[str | None, str, str]) -> _Sources:
    return {name: [*(row for row in _SOURCES[name] if row[0] not in without), *rows]}


WITH_CREEP = _amended(
    "fleets",
    ("catchability when targeting whiting",),
    (
        "catchability when targeting whiting",
        "assumed",
        f"{_REPORT}, Fig. 13.3, taken as that of 1990–91 and carried back to 1976–77 at the rate of creep",
    ),
    ("creep", "assumed", "A what-if for every fleet; section 8.4 warns of better gear, but gives no rate"),
) | _amended(
    "recruitment",
    (None,),
    (None, "calibrated", "A smooth trend that meets Tables 8.2 and 8.4 under the assumed creep"),
)

TO_THE_PRESENT = (
    _ONLY_IN_THE_PRESENT
    | _amended("end", (None,), (None, "assumed", "The end of the commercial catches that drive the projection"))
    | _amended(
        "size_limits",
        (None,),
        ("to 1998", "published", f"{_REPORT}, chapter 11"),
        ("310 mm, and 320 mm from December 2016, east of 136°E", "published", "PIRSA"),
        ("October 2004 as the start of 310 mm", "assumed", "It was in force by 2012; the date is not confirmed"),
        ("the two gulf regions as the east", "assumed", "Cells 4 and 13 straddle 136°E"),
    )
    | _amended(
        "fleets",
        ("price",),
        ("price", "published", f"Landed value over catch in 2023–24, used for every year: {_ABARES}"),
    )
    | _amended(
        "effort",
        (),
        (
            "commercial days from July 1998",
            "calibrated",
            "Not recorded. The table gives their pattern, and the model finds the days that land each year's removals",
        ),
        ("shares by cell, fleet and month from July 1998", "assumed", "Those of 1997–98"),
        (
            "closures in May of 2017 to 2019",
            "assumed",
            "All of cells 5, 7 and 9 stand for the spawning grounds that PIRSA closed",
        ),
    )
    | _amended(
        "recruitment",
        (None,),
        ("to the 1997 cohort", *_SOURCES["recruitment"][0][1:]),
        ("from the 1998 cohort", "assumed", "Level with the 1997 cohort, whatever the eggs, with no good or bad years"),
    )
)


def provenance_rows(inputs: Inputs, amendments: _Sources) -> tuple[ProvenanceRow, ...]:
    sources = _SOURCES | amendments
    digests = {name: fingerprint(inputs, name) for name in sources}
    return tuple(
        ProvenanceRow.model_validate(
            {"input": name, "part": part, "status": status, "source": source, "fingerprint": digests[name]}
        )
        for name, rows in sources.items()
        for part, status, source in rows
    )


class FisheryLabels(NamedTuple):
    name: str
    notice: str
    trend_note: str


BASELINE_LABELS = FisheryLabels(
    "King George whiting",
    "A reconstruction from published figures, not a stock assessment. Its series are not observations.",
    "Unless creep (a yearly gain in fishing power) is set, rising catch rates read as a growing stock; better gear "
    "may be the cause.",
)

CREEP_LABELS = FisheryLabels(
    f"King George whiting with {CREEP:.0%} creep",
    "A reconstruction from published figures and an assumed creep, not a stock assessment. "
    "Its series are not observations.",
    f"Catchability is assumed to grow {CREEP:.0%} a year, in future years too. With no creep, the same published "
    "figures give a stock that grows more.",
)

PRESENT_LABELS = FisheryLabels(
    "King George whiting to the present",
    "Reconstructed to 1998, then a projection driven by real statewide commercial catches only: "
    "not observations or an assessment.",
    "After 1998 the model can explain falling catches only by falling effort, so its stock grows. A shrinking stock "
    "could give the same catches. Fishing power is constant unless creep is set.",
)
