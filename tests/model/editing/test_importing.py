import pandas as pd
import pytest

from tests.support.cases import build, catch_only, run
from whitsim.api.files import with_aged_fish, with_logbook


def test_a_logbook_only_shares_out_the_known_catches_and_says_so():
    stock = build(catch_only())
    rows = pd.DataFrame({"month": ["2003-03", "2003-04"], "cell": 1, "gear": "trawl", "days": [30, 10], "kg": 900})
    after, summary = with_logbook(stock, rows)
    caught = run(after).catch_t[36:48, 0]
    assert caught == pytest.approx([0, 0, 60, 20, *[0] * 8])
    assert any("Known catches hold in March 2003 to April 2003" in each for each in summary.cautions)
    assert any("no effort was listed for trawl" in each for each in summary.cautions)


def test_a_logbook_that_crowds_a_years_catch_into_one_month_says_what_is_not_landed():
    stock = build(catch_only(catches=(20, 40, 1400)))
    rows = pd.DataFrame({"month": ["2002-12"], "cell": 1, "gear": "trawl", "days": 30, "kg": 900})
    assert any("cannot be landed" in each for each in with_logbook(stock, rows)[1].cautions)


def test_aged_fish_replace_their_own_sample_and_keep_yearly_and_unsexed_rows():
    case = catch_only()
    case["age_samples"] = [
        {"year": 2003, "age": 4, "count": 10},
        {"month": "2005-03", "cell": 1, "age": 4, "count": 20},
        {"month": "2003-03", "cell": 1, "sex": "male", "age": 4, "count": 30},
    ]
    case["provenance"] = [{"input": "age_samples", "status": "invented"}]
    stock = build(case)
    after, summary = with_aged_fish(stock, pd.DataFrame({"month": "2003-03", "cell": 1, "sex": "f", "age": [5, 5]}))
    assert sorted(row.count for row in after.inputs.age_samples) == [2, 10, 20]
    assert [row.status for row in after.inputs.provenance] == ["invented", "observed"]
    assert any("keeps 1 row of age samples from the same dates" in each for each in summary.cautions)
