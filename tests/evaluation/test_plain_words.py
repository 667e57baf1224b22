"""A proposal's trade-off in sentences."""

import whitsim
from tests.support.cases import build, plain
from whitsim.evaluation.workshop.plain_words import trade_off_of
from whitsim.evaluation.workshop.proposals import weigh
from whitsim.model.outcome import simulate


def words(fishery, *rules):
    found = trade_off_of(simulate(fishery, whitsim.Strategy("S", rules)), fishery.calendar.fishing_years)
    return " ".join([found.headline, *(point.sentence for point in found.points)])


def test_a_closed_sector_loses_all_and_the_other_gains(four_bays):
    said = words(four_bays, {"kind": "closure", "sectors": ["commercial"]})
    assert "Commercial catch falls 100.0%; recreational catch rises" in said
    assert ", but egg production rises" in said
    assert "In 2000–01 alone, catch falls" in said


def test_a_region_that_loses_is_not_hidden_by_the_total(four_bays):
    shut, more = {"kind": "closure", "regions": ["West"]}, {"kind": "effort", "regions": ["East"], "factor": 1.2}
    assert "But egg production falls in East." in words(four_bays, shut, more)
    assert "But" not in words(four_bays, shut)


def test_proposals_are_weighed_over_the_same_years_whatever_was_known(four_bays):
    late, early = (whitsim.Strategy(start, [{"kind": "closure", "from": start}]) for start in ("2004-07", "2001-07"))
    (alone,) = known = weigh(whitsim.Project(four_bays, [late]), lambda _: None)
    both = weigh(whitsim.Project(four_bays, [late, early]), lambda _: None, known)
    assert (alone.years, alone.trade_off.figures[0].change) == (range(2004, 2006), -1)
    assert [each.years for each in both] == [range(2001, 2006)] * 2
    assert -1 < both[0].trade_off.figures[0].change < 0


def test_a_proposal_for_a_last_year_cut_short_does_not_hide_an_earlier_one():
    strategies = [whitsim.Strategy(start, [{"kind": "closure", "from": start}]) for start in ("2004-01", "2003-01")]
    weighed = weigh(whitsim.Project(build(plain(end="2004-05")), strategies), lambda _: None)
    assert [each.years for each in weighed] == [range(2003, 2004)] * 2
