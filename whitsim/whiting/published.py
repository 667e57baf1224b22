"""Figures as published. Tables and sections are those of Fowler and McGarvey (2000), FRDC project 95/008."""

from typing import NamedTuple

from whitsim.model.calendar import Calendar, month_of

CALENDAR = Calendar(month_of(1976, 7), month_of(1998, 6))
FIRST_MONTH_WITH_TARGETS = month_of(1983, 7)
BIRTH_MONTH = 5
RECRUIT_AGE = 13
PLUS_AGE = 157
MOVEMENT_MONTH = 1
NATURAL_MORTALITY = 0.55
MALE_SELECTIVITY = 0.8
SIZE_LIMITS_MM = {"1976-07": 280, "1995-09": 300}

WHITING_CATCHABILITY = {"handline": 4.335e-5, "haulnet": 1.051e-5, "gillnet": 2.884e-5, "other": 6.773e-5}
"""Fig. 13.3: by gear, when whiting is the target."""

GROWTH_KEYS = ("linf", "k", "t0", "u", "omega", "s0", "s1", "r", "alpha", "beta")
GROWTH = {
    ("Gulf St Vincent", "female"): (457.3, 0.59, -7.89, 1, 10.17, 290.5, 0.86, 2.68, 1.858e-6, 3.2),
    ("Gulf St Vincent", "male"): (408.8, 0.75, -12.39, 0.82, 10.74, 234.4, 1.67, 4.42, 1.874e-6, 3.2),
    ("Spencer Gulf", "female"): (458.6, 0.70, -21.20, 1, 8.70, 203.6, 2.96, 10.85, 1.880e-6, 3.2),
    ("Spencer Gulf", "male"): (412.2, 0.85, -9.17, 1, 8.81, 271.6, 1.01, 6.61, 1.888e-6, 3.2),
    ("West Coast", "female"): (428.9, 0.91, -21.23, 1, 8.88, 192.1, 3.33, 20.51, 1.861e-6, 3.2),
    ("West Coast", "male"): (383.7, 1.17, 0.11, 0.94, 9.15, 161.0, 3.40, 4.22, 1.887e-6, 3.2),
}
"""Tables 9.2 and 9.3."""

WARDANG_ISLAND_EGGS = (936.47, -314_617.2)
KANGAROO_ISLAND_EGGS = (461.16, -143_772.8)
"""Table 4.7: the slope and intercept of eggs per spawning on length in mm."""

MOVEMENT: dict[int, dict[int, dict[int, float]]] = {
    33: {
        1: {1: 0.961, 12: 0.039},
        2: {1: 0.023, 2: 0.977},
        3: {1: 0.018, 2: 0.036, 3: 0.946},
        4: {4: 1},
        5: {5: 1},
        6: {3: 0.032, 4: 0.159, 5: 0.391, 6: 0.417},
        7: {7: 1},
        8: {8: 1},
        9: {9: 1},
        10: {7: 0.035, 8: 0.108, 9: 0.076, 10: 0.617, 11: 0.163},
        11: {7: 0.040, 8: 0.068, 9: 0.267, 10: 0.067, 11: 0.559},
        12: {12: 1},
    },
    45: {
        1: {1: 1},
        2: {2: 1},
        # Printed as 0.0098 staying and 0.0002 going to cell 5. For want of tags it sums to 0.01, so its fish stay.
        3: {3: 1},
        4: {4: 0.911, 6: 0.089},
        5: {5: 1},
        6: {4: 0.421, 5: 0.034, 6: 0.545},
        7: {7: 1},
        8: {7: 0.101, 8: 0.899},
        9: {8: 0.345, 9: 0.655},
        10: {8: 0.540, 9: 0.230, 10: 0.230},
        11: {7: 0.260, 8: 0.125, 9: 0.246, 11: 0.369},
        12: {12: 1},
    },
}
"""Table 11.3: shares by age in months, source cell (the table's columns) and destination cell."""


class Handlines(NamedTuple):
    """Table 8.2. Each pair is for 1977 and 1998; the table's "Effort in 1997" means 1977."""

    days: tuple[float, float]
    kg_per_day: tuple[float, float]


HANDLINE_YEARS = (1977, 1998)
HANDLINES = {
    "Far West Coast": Handlines((14_625, 5_661), (9.8, 19.1)),
    "Mid West Coast": Handlines((3_091, 1_888), (13.8, 17.9)),
    "Coffin Bay": Handlines((2_231, 865), (7.8, 23.0)),
    "Southern Spencer Gulf": Handlines((12_913, 6_287), (10.1, 20.0)),
    "Northern Spencer Gulf": Handlines((4_060, 1_388), (10.9, 18.4)),
    "Gulf St Vincent": Handlines((4_227, 1_797), (9.3, 12.9)),
    "Kangaroo Island": Handlines((5_010, 3_070), (8.8, 15.6)),
}


class RecreationalSurvey(NamedTuple):
    """Tables 8.3 (fish), 8.4 (tonnes) and 8.5 (days)."""

    recreational_fish: float
    recreational_t: float
    commercial_t: float
    recreational_days: float
    commercial_days: float


SURVEY_YEAR = Calendar(month_of(1995, 4), month_of(1996, 3))
SURVEY = {
    "Far West Coast": RecreationalSurvey(94_039, 21.1, 112.6, 8_203, 7_355),
    "Mid West Coast": RecreationalSurvey(35_466, 5.8, 33.2, 5_811, 3_115),
    "Coffin Bay": RecreationalSurvey(110_184, 21.3, 54.5, 10_302, 2_431),
    "Southern Spencer Gulf": RecreationalSurvey(274_220, 80.5, 124.5, 36_480, 11_043),
    "Northern Spencer Gulf": RecreationalSurvey(227_269, 51.9, 96.7, 36_318, 11_140),
    "Gulf St Vincent": RecreationalSurvey(399_536, 85.1, 90.7, 93_079, 13_521),
}

AGED_YEARS = (1996, 1997, 1998)
"""The years in which the catch of March to May was aged under the 300 mm limit (section 3.3)."""
THREE_YEAR_OLD_SHARE = 0.9
"""Section 3.4: of that catch by number, in the West Coast bays and the upper gulfs."""
OUTLYING_CATCH_SHARE = 0.0014
"""Chapter 11: cell 13's share of the catch."""
INSHORE_TOTAL_MORTALITY = (1.0, 3.2)
"""Chapter 11: the range of yearly rates estimated for inshore waters in the mid 1980s."""

COMMERCIAL_CATCH_T = {
    1998: 594,
    1999: 517,
    2000: 453,
    2001: 390,
    2002: 398,
    2003: 352,
    2004: 347,
    2005: 336,
    2006: 361,
    2007: 329,
    2008: 339,
    2009: 343,
    2010: 340,
    2011: 307,
    2012: 307,
    2013: 265,
    2014: 310,
    2015: 272,
    2016: 268,
    2017: 243,
    2018: 234,
    2019: 234,
    2020: 181,
    2021: 176,
    2022: 192,
    2023: 196,
}
"""Statewide, by fishing year. ABARES, Australian fisheries and aquaculture statistics, Table 8 (CC BY 4.0)."""
LATEST_LANDED_VALUE = 4_002_000
"""In dollars, of the last of those catches; from the same table."""

EASTERN_SIZE_LIMITS_MM = {"2004-10": 310, "2016-12": 320}
"""East of 136°E (PIRSA). The first was in force by 2012; the month in which it began is assumed."""
SPAWNING_CLOSURES = Calendar(month_of(2017, 5), month_of(2019, 5))
"""Each May, in southern Spencer Gulf, southern Gulf St Vincent and Investigator Strait (PIRSA)."""

STATE_POPULATION = {
    1976: 1_274_070,
    1977: 1_286_119,
    1978: 1_296_205,
    1979: 1_301_109,
    1980: 1_308_397,
    1981: 1_318_769,
    1982: 1_331_108,
    1983: 1_345_775,
    1984: 1_360_048,
    1985: 1_371_197,
    1986: 1_382_550,
    1987: 1_392_764,
    1988: 1_404_909,
    1989: 1_419_029,
    1990: 1_432_056,
    1991: 1_446_299,
    1992: 1_455_442,
    1993: 1_458_632,
    1994: 1_463_089,
    1995: 1_465_340,
    1996: 1_469_079,
    1997: 1_475_658,
    1998: 1_483_270,
    1999: 1_490_934,
    2000: 1_497_503,
    2001: 1_503_461,
    2002: 1_511_567,
    2003: 1_520_399,
    2004: 1_528_189,
    2005: 1_538_804,
    2006: 1_552_529,
    2007: 1_570_619,
    2008: 1_588_665,
    2009: 1_608_902,
    2010: 1_627_322,
    2011: 1_639_614,
    2012: 1_656_725,
    2013: 1_671_488,
    2014: 1_686_945,
    2015: 1_700_668,
    2016: 1_712_843,
    2017: 1_728_673,
    2018: 1_746_137,
    2019: 1_767_395,
    2020: 1_790_355,
    2021: 1_802_601,
    2022: 1_821_215,
    2023: 1_853_064,
}
"""South Australians at 30 June. Australian Bureau of Statistics."""
