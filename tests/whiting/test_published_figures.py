"""The baseline and its two twins against the report's results, measured from the public tables."""

from dataclasses import replace

import pytest

import whitsim
from whitsim.model.building import build_fishery

# Table 8.1's regions, as model cells.
CELLS = {"FWC": [1, 12], "MWC": [2], "CB": [3], "SSG": [4, 5], "NSG": [6], "GSV": [9, 10, 11], "KI": [7, 8]}
# Handline days in 1977 and 1998, then kg a day in 1977 and 1998.
TABLE_8_2 = {
    "FWC": (14625, 5661, 9.8, 19.1),
    "MWC": (3091, 1888, 13.8, 17.9),
    "CB": (2231, 865, 7.8, 23.0),
    "SSG": (12913, 6287, 10.1, 20.0),
    "NSG": (4060, 1388, 10.9, 18.4),
    "GSV": (4227, 1797, 9.3, 12.9),
    "KI": (5010, 3070, 8.8, 15.6),
}
# Recreational, then commercial.
TABLE_8_4_TONNES = {
    "FWC": (21.1, 112.6),
    "MWC": (5.8, 33.2),
    "CB": (21.3, 54.5),
    "SSG": (80.5, 124.5),
    "NSG": (51.9, 96.7),
    "GSV": (85.1, 90.7),
}
TABLE_8_5_DAYS = {
    "FWC": (8203, 7355),
    "MWC": (5811, 3115),
    "CB": (10302, 2431),
    "SSG": (36480, 11043),
    "NSG": (36318, 11140),
    "GSV": (93079, 13521),
}


@pytest.fixture(scope="module", params=[None, "example:creep", "example:present"], ids=["constant", "creep", "present"])
def fishery(request):
    return whitsim.load(request.param)


@pytest.fixture(scope="module")
def results(fishery):
    return whitsim.simulate(fishery)


@pytest.fixture(scope="module")
def catch(results):
    return results.catch.assign(gear=results.catch.fleet.str.split("_").str[0])


def within(table, first, last, cells=range(1, 15)):
    return table[table.month.between(first, last) & table.cell.isin(cells)]


def by_sector(catch, region, column):
    year = within(catch, "1995-04", "1996-03", CELLS[region])
    recreational = year.fleet == "recreational"
    return year[recreational][column].sum(), year[~recreational][column].sum()


def kg_per_day(rows):
    return 1000 * rows.catch_t.sum() / rows.effort.sum()


@pytest.mark.parametrize("region", TABLE_8_4_TONNES)
def test_each_sector_lands_the_surveyed_catch(catch, region):
    assert by_sector(catch, region, "catch_t") == pytest.approx(TABLE_8_4_TONNES[region], rel=0.05)


@pytest.mark.parametrize("region", TABLE_8_5_DAYS)
def test_each_sector_fishes_the_surveyed_days(catch, region):
    assert by_sector(catch, region, "effort") == pytest.approx(TABLE_8_5_DAYS[region], rel=0.001)


@pytest.mark.parametrize("region", TABLE_8_2)
def test_handline_catch_rates_are_met_with_or_without_other_targets(catch, region):
    handlines = catch[catch.gear == "handline"]
    early = within(handlines, "1977-01", "1977-12", CELLS[region])
    late = within(handlines, "1998-01", "1998-06", CELLS[region])
    *_, in_1977, in_1998 = TABLE_8_2[region]
    assert kg_per_day(early) == pytest.approx(in_1977, rel=0.15)
    assert kg_per_day(late) == pytest.approx(in_1998, rel=0.15)
    assert kg_per_day(late[late.fleet == "handline_whiting"]) == pytest.approx(in_1998, rel=0.15)


@pytest.mark.parametrize("region", TABLE_8_2)
def test_handline_days_are_as_published_at_both_ends(catch, region):
    def days(first, last):
        return within(catch[catch.gear == "handline"], first, last, CELLS[region]).effort.sum()

    first_half = days("1977-01", "1977-06") / days("1977-01", "1977-12")
    yearly = days("1977-01", "1977-12"), days("1998-01", "1998-06") / first_half
    assert yearly == pytest.approx(TABLE_8_2[region][:2], rel=0.001)


def autumn_share(fishery, results, year, cohorts, column):
    """These cohorts' share of the March to May catch in each cell, from a copy with no other recruits."""
    rows = [
        row.model_copy(update={"recruits": row.recruits * (row.cohort in cohorts)})
        for row in fishery.inputs.recruitment
    ]
    alone = build_fishery(replace(fishery.inputs, recruitment=tuple(rows)))
    some, every = (
        within(run.monthly, f"{year}-03", f"{year}-05").groupby("cell")[column].sum()
        for run in (whitsim.simulate(alone), results)
    )
    return some / every


@pytest.mark.parametrize("year", [1996, 1997, 1998])
def test_three_year_olds_dominate_the_bays_and_upper_gulfs(fishery, results, year):
    shares = autumn_share(fishery, results, year, [year - 3], "catch_numbers")
    assert (shares[[1, 2, 3, 6, 10, 11]] >= 0.75).all()


@pytest.mark.parametrize("year", [1996, 1997, 1998])
def test_old_fish_gather_on_the_spawning_grounds(fishery, results, year):
    shares = autumn_share(fishery, results, year, range(1900, year - 3), "catch_t")
    assert (shares[[5, 7]] >= 0.45).all()


def test_outlying_areas_land_little_and_the_hypothetical_cell_nothing(results):
    tonnes = results.yearly.pivot(index="fishing_year", columns="cell", values="catch_t")
    assert (tonnes[13] / tonnes.sum(axis=1)).between(0, 0.005, inclusive="neither").all()
    assert (tonnes[14] == 0).all()


def test_no_month_is_capped(results):
    assert results.capped.empty


def test_spawning_grounds_are_fished_more_lightly_than_the_bays(results):
    rates = results.yearly.pivot(index="fishing_year", columns="cell", values="exploitation_rate")
    assert (rates[[5, 7]].max(axis=1) < rates[[1, 2, 3, 6, 10, 11]].min(axis=1)).all()


def test_catch_rates_do_not_jump_when_targets_begin(results, catch):
    """Per tonne of stock, each gear's catch rate in each cell changes from June to July 1983 as it did in 1982."""
    rows = catch.merge(results.monthly[["month", "cell", "biomass_t"]]).eval("share = catch_t / biomass_t")
    sums = rows.groupby(["month", "cell", "gear"])[["share", "effort"]].sum()
    rates = sums.share / sums.effort
    change = (rates["1983-07"] / rates["1983-06"]) / (rates["1982-07"] / rates["1982-06"])
    assert change.tolist() == pytest.approx([1] * len(change), abs=0.005)


def test_nets_are_few_on_the_far_west_coast_and_leave_coffin_bay(catch):
    nets = catch[catch.gear.isin(["haulnet", "gillnet"])]
    assert nets[nets.cell.isin(CELLS["FWC"])].catch_t.sum() < 0.02 * catch[catch.cell.isin(CELLS["FWC"])].catch_t.sum()
    days = [within(nets, f"{year}-01", f"{year}-12", CELLS["CB"]).effort.sum() for year in range(1994, 1999)]
    assert days[1] < 0.6 * days[0]
    assert days[2] < 0.05 * days[0]
    assert days[3:] == [0, 0]


def test_recreational_days_follow_the_population(catch):
    june = catch[catch.fleet == "recreational"].groupby("month").effort.sum()
    assert june["1998-06"] / june["1977-06"] == pytest.approx(1483270 / 1286119, rel=0.001)
