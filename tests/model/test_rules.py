import numpy as np
import pytest

import whitsim
from tests.support.cases import build, plain, run, varied
from whitsim import InputError, Strategy
from whitsim.evaluation.summary.diagnostics import notes
from whitsim.evaluation.summary.evaluate import uptakes
from whitsim.model.engine import projection
from whitsim.model.rules.base import RuleError
from whitsim.model.rules.closure import Closure

THREE_FLEETS = {"line": 100, "seine": 100, "angler": 200}


def test_effort_rules_multiply_within_their_scopes():
    effort = run(
        plain(cells=2, effort=THREE_FLEETS),
        {"kind": "effort", "factor": 0.5, "sectors": "Commercial", "from": "2001-03", "to": "2001-04"},
        {"kind": "effort", "factor": 3, "cells": [2], "gears": ["net", "rod"], "months": [4]},
    ).effort
    assert effort[13:17, 0].tolist() == [[100, 100, 200], [50, 50, 200], [50, 50, 200], [100, 100, 200]]
    assert effort[[3, 15], 1].tolist() == [[100, 300, 600], [50, 150, 600]]


def test_the_last_size_limit_listed_wins():
    limits = run(plain(cells=2), {"kind": "size_limit", "mm": 300}, {"kind": "size_limit", "mm": 250, "cells": [2]})
    assert limits.plan.size_limits[0].tolist() == [300, 250]


def test_a_strategy_never_changes_the_starting_state():
    fishery = build(varied(3))
    assert run(fishery, {"kind": "closure"}).biomass_t[0] == pytest.approx(run(fishery).biomass_t[0])


def test_kinds_apply_in_their_own_order_whatever_the_files():
    rules = [
        {"kind": "closure", "cells": [1], "displacement": 1},
        {"kind": "effort", "factor": 0.5, "cells": [1]},
        {"kind": "gear_shares", "shares": {"hook": 1}},
    ]
    assert run(plain(cells=2, effort=THREE_FLEETS), *rules).effort[0].tolist() == [[0, 0, 0], [600, 0, 0]]


def test_displaced_effort_follows_the_open_cells_effort_and_skips_other_closures():
    rules = [{"kind": "closure", "cells": [cell], "displacement": share} for cell, share in ((1, 0.8), (2, 0))]
    outcome = run(plain(cells=4), *rules, {"kind": "effort", "factor": 3, "cells": [4]})
    assert outcome.effort[0, :, 0] == pytest.approx([0, 0, 500 + 100, 1500 + 300])


def test_overlapping_closures_displace_the_larger_share_once():
    rules = [{"kind": "closure", "cells": [1], "displacement": share} for share in (0.6, 0.2)]
    assert run(plain(cells=2), *rules).effort[0, 1, 0] == pytest.approx(800)


def test_displaced_effort_with_nowhere_to_go_is_lost_and_noted():
    outcome = run(plain(), {"kind": "closure", "displacement": 1})
    assert not outcome.effort.any()
    assert "100% of the displaced effort is lost" in notes(outcome)[0]


def test_closing_a_spawning_ground_says_how_it_acts(four_bays):
    assert "later spawnings" in " ".join(notes(run(four_bays, {"kind": "closure", "cells": [2]})))
    assert "spawning" not in " ".join(notes(run(four_bays, {"kind": "closure", "cells": [1]})))


def test_gear_shares_keep_each_years_total_and_each_gears_pattern():
    fishery = build(varied(1))
    effort = run(
        fishery, {"kind": "gear_shares", "shares": {"hook": 0.7, "net": 0.3}, "sectors": ["commercial"]}
    ).effort
    for year in (slice(0, 12), slice(12, 24)):
        before, after = fishery.effort[year], effort[year]
        assert after.sum(axis=(0, 1))[:2] == pytest.approx(before[..., :2].sum() * np.array([0.7, 0.3]))
        assert after / after.sum(axis=(0, 1)) == pytest.approx(before / before.sum(axis=(0, 1)))
    assert np.array_equal(effort[..., 2], fishery.effort[..., 2])


def test_the_present_gear_shares_change_nothing():
    outcome = run(
        plain(effort=THREE_FLEETS), {"kind": "gear_shares", "shares": {"hook": 0.25, "net": 0.25, "rod": 0.5}}
    )
    assert outcome.effort == pytest.approx(outcome.fishery.effort)
    assert notes(outcome) == []


def test_gear_shares_warn_of_trading_sectors_and_of_a_gear_left_out():
    said = " ".join(
        notes(run(plain(effort=THREE_FLEETS), {"kind": "gear_shares", "shares": {"hook": 0.5, "net": 0.5}}))
    )
    assert "trades effort between the commercial and recreational sectors" in said
    assert "covers rod but lists no share" in said


def test_a_gear_with_no_effort_passes_its_share_to_the_others():
    shares = {"hook": 0.1, "net": 0.5, "rod": 0.4}
    outcome = run(plain(effort={"line": 300, "angler": 200}), {"kind": "gear_shares", "shares": shares})
    assert outcome.effort[0, 0] == pytest.approx([100, 0, 400])
    assert "cannot give net its share" in notes(outcome)[0]


def test_a_race_fishes_as_usual_then_meets_the_quota_and_stops():
    usual = run(plain()).catch_t[:12, 0]
    tonnes = usual[:3].sum() + 0.25 * usual[3]
    outcome = run(plain(), {"kind": "quota", "tonnes": tonnes})
    assert outcome.effort[:13, 0, 0] == pytest.approx([500] * 3 + [125] + [0] * 8 + [500])
    assert outcome.catch_t[:12].sum() == pytest.approx(tonnes, rel=1e-9)


def test_part_of_a_year_gets_the_whole_quota():
    outcome = run(plain(), {"kind": "quota", "tonnes": 30, "from": "2001-09"})
    assert outcome.catch_t[20:24].sum() == pytest.approx(30)


@pytest.mark.parametrize("mode", ["race", "spread"])
def test_a_year_missing_from_the_table_has_no_quota(mode):
    outcome = run(plain(), {"kind": "quota", "tonnes": {"2001": 30, "2003": 0}, "mode": mode})
    assert outcome.catch_t[12:24].sum() == pytest.approx(30, rel=1e-3)
    assert outcome.effort[::12, 0, 0][[0, 2, 3, 4]].tolist() == [500, 500, 0, 500]
    assert [uptake.fishing_year for uptake in uptakes(outcome)] == [2001, 2003]


@pytest.mark.parametrize("factor", [0.3, 2.5])
def test_a_spread_quota_finds_the_effort_that_lands_it(factor):
    tonnes = run(plain(), {"kind": "effort", "factor": factor}).catch_t[:12].sum()
    outcome = run(plain(), {"kind": "quota", "tonnes": tonnes, "mode": "spread", "max_factor": 3})
    assert outcome.effort[:12, 0, 0] == pytest.approx(500 * factor, rel=3e-3)


def test_a_spread_quota_that_cannot_be_solved_is_still_not_exceeded(monkeypatch):
    monkeypatch.setattr(projection, "_MOST_ATTEMPTS", 0)
    assert run(plain(), {"kind": "quota", "tonnes": 30, "mode": "spread"}).catch_t[:12].sum() == pytest.approx(30)


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ([{"tonnes": 1e5}], "the effort in its scope could not catch it"),
        ([{"tonnes": 1e5, "mode": "spread", "max_factor": 2}], "even 2 times the effort could not catch it"),
        ([{"tonnes": 50, "gears": ["net"]}], "there was no effort in its scope"),
        ([{"tonnes": 50}, {"tonnes": 20}], "the quota of rule 2 held its fishing back"),
        ([{"tonnes": 50, "mode": "spread"}, {"tonnes": 20}], "the quota of rule 2 held its fishing back"),
    ],
)
def test_an_untaken_quota_says_why(rules, reason):
    outcome = run(plain(), *({"kind": "quota", **rule} for rule in rules))
    assert uptakes(outcome)[0].reason == reason
    assert reason in " ".join(notes(outcome))


def test_the_cap_is_noted_with_its_place_and_month():
    outcome = run(plain(effort={"line": 2000}), {"kind": "effort", "factor": 10, "from": "2002-03", "to": "2002-03"})
    assert notes(outcome)[0].endswith("held to that: Bay 1 (cell 1) in March 2002.")


@pytest.mark.parametrize(("mm", "said"), [(32, "32 mm protects no fish"), (3200, "3200 mm leaves no fish legal")])
def test_a_limit_in_the_wrong_unit_is_noted(mm, said):
    assert said in notes(run(plain(), {"kind": "size_limit", "mm": mm}))[0]


@pytest.mark.parametrize(
    ("rule", "sentence"),
    [
        ({"kind": "closure", "cells": [2], "months": [5]}, "Close East reef (cell 2) to all fishing every May."),
        (
            {
                "kind": "closure",
                "regions": ["west"],
                "months": [11, 12, 1, 6],
                "gears": ["HAULNET"],
                "displacement": 0.5,
            },
            "Close West to haulnet fishing in June and November to January; "
            "none of that effort can move, since no cell in the same region is open.",
        ),
        (
            {"kind": "effort", "factor": 0.8, "sectors": ["commercial"], "from": "2002-07", "to": "2003-06"},
            "Cut commercial effort by 20% in all cells from July 2002 to June 2003.",
        ),
        (
            {"kind": "effort", "factor": 2.5, "to": "2001-01"},
            "Raise all effort by 150% in all cells until the end of January 2001.",
        ),
        (
            {"kind": "size_limit", "mm": 315, "cells": [1, 2, 3, 4]},
            "Set the size limit to 315 mm in cells 1, 2, 3 and 4.",
        ),
        (
            {"kind": "quota", "tonnes": 1240},
            "Cap all catch in all cells at 1,240 t a year; fishing stops when it is reached.",
        ),
        (
            {"kind": "quota", "tonnes": {2001: 80, 2002: 70.5}, "mode": "spread"},
            "Cap all catch in all cells at 80 t in 2001–02 and 70.5 t in 2002–03; "
            "effort is cut evenly over the year to meet it.",
        ),
        (
            {"kind": "gear_shares", "shares": {"handline": 0.75, "haulnet": 0.25}, "sectors": ["commercial"]},
            "Split commercial effort in all cells as 75% handline and 25% haulnet.",
        ),
    ],
)
def test_rules_read_as_plain_sentences(four_bays, rule, sentence):
    assert Strategy("test", [rule]).rules[0].in_words(four_bays) == sentence


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"kind": "effort", "factor": -1}, "rule 2, factor: must be 0 or more, not -1"),
        ({"kind": "effort", "factor": 11}, "rule 2, factor: must be 10 or less, not 11"),
        ({"kind": "effort", "factor": True}, "rule 2, factor: must be a number, not True"),
        ({"kind": "effort", "factor": float("nan")}, "rule 2, factor: must be a number, not nan"),
        ({"kind": "effort"}, "rule 2, factor: a value is needed"),
        ({"kind": "effort", "facter": 1}, "rule 2: unknown key 'facter'; did you mean 'factor'?"),
        ({"kind": "closure", "form": "2001-01"}, "rule 2: unknown key 'form'; did you mean 'from'?"),
        ({"knd": "closure"}, "rule 2: unknown key 'knd'; did you mean 'kind'?"),
        ({"kind": "closur"}, "rule 2: unknown kind 'closur'; did you mean 'closure'?"),
        ({"kind": "closure", "cells": [9]}, "rule 2, cells: unknown cell 9; expected 1, 2, 3 or 4"),
        ({"kind": "closure", "cells": []}, "rule 2, cells: the list is empty"),
        ({"kind": "closure", "regions": ["Eastt"]}, "rule 2, regions: unknown region 'Eastt'; did you mean 'East'?"),
        (
            {"kind": "closure", "cells": [1], "regions": ["West"]},
            "rule 2, cells: none of these cells is in these regions",
        ),
        ({"kind": "closure", "gears": ["haulnet"], "sectors": ["recreational"]}, "rule 2, gears: no fleet in these"),
        ({"kind": "closure", "months": [13]}, "rule 2, months: must be 12 or less, not 13"),
        ({"kind": "closure", "months": [3], "from": "2006-04"}, "rule 2, months: none of these months falls in"),
        (
            {"kind": "closure", "from": "1999-01"},
            "rule 2, from: January 1999 is outside the run, July 2000 to June 2006",
        ),
        ({"kind": "closure", "to": "2006-07"}, "rule 2, to: July 2006 is outside the run"),
        ({"kind": "closure", "from": 2002}, "rule 2, from: 2002 is not a month"),
        (
            {"kind": "closure", "from": "2003-01", "to": "2002-01"},
            "rule 2: it ends (2002-01) before it begins (2003-01)",
        ),
        ({"kind": "closure", "displacement": 50}, "rule 2, displacement: must be 1 or less, not 50"),
        (
            {"kind": "size_limit", "mm": 300, "gears": ["haulnet"]},
            "rule 2, gears: a size_limit rule applies to every gear",
        ),
        ({"kind": "gear_shares", "shares": {"handline": 0.5, "haulnet": 0.4}}, "rule 2, shares: the shares sum to 0.9"),
        ({"kind": "gear_shares", "shares": {"trawl": 1}}, "rule 2, shares: unknown gear 'trawl'"),
        (
            {"kind": "gear_shares", "shares": {"haulnet": 1}, "gears": ["handline"]},
            "rule 2, shares: 'haulnet' is not among",
        ),
        ({"kind": "quota", "tonnes": -5}, "rule 2, tonnes: must be a weight of 0 or more"),
        ({"kind": "quota", "tonnes": {"2010": 5}}, "rule 2, tonnes: fishing year 2010 is outside the run"),
        ({"kind": "quota", "tonnes": {"2001-02": 5}}, "rule 2, tonnes: '2001-02' is not a fishing year"),
        ({"kind": "quota", "tonnes": 5, "mode": "even"}, "rule 2, mode: must be 'race' or 'spread', not 'even'"),
        ({"kind": "quota", "tonnes": 5, "max_factor": 2}, "rule 2: max_factor applies only"),
        ({"kind": "quota", "tonnes": 5, "mode": "spread"}, "rule 2: this spread quota overlaps that of rule 1"),
    ],
)
def test_a_bad_rule_is_refused_with_its_place_and_cause(four_bays, rule, message):
    with pytest.raises(InputError) as raised:
        run(four_bays, {"kind": "quota", "tonnes": 50, "mode": "spread", "cells": [1]}, rule)
    assert str(raised.value).startswith(message)


def test_a_script_may_give_numpy_values():
    given = {"kind": "effort", "factor": np.int64(2), "cells": np.array([1, 2]), "months": [np.int64(5), 6]}
    assert Strategy("a", [given]) == Strategy(
        "a", [{"kind": "effort", "factor": 2, "cells": [1, 2], "months": range(5, 7)}]
    )


def test_a_quota_in_a_year_cut_short_says_that_the_run_ended():
    outcome = run(plain(end="2002-02"), {"kind": "quota", "tonnes": 100})
    assert [uptake.reason for uptake in uptakes(outcome)] == ["", "", "the run ends before the fishing year does"]


def test_a_strategy_that_is_checked_and_run_is_planned_once(four_bays, monkeypatch):
    applied, apply = [], Closure.apply
    monkeypatch.setattr(Closure, "apply", lambda rules, plan: applied.append(apply(rules, plan)))
    whitsim.simulate(four_bays, Strategy("Planned once", [{"kind": "closure", "months": [5]}]))
    assert len(applied) == 1


def test_a_rule_that_does_not_fit_knows_its_number_and_its_strategy(four_bays):
    rules = [{"kind": "closure", "months": [5]}, {"kind": "effort", "factor": 0.5, "from": "2090-01"}]
    with pytest.raises(RuleError) as caught:
        whitsim.Project(four_bays, [Strategy("Late, rule 7", rules)])
    assert (caught.value.number, caught.value.strategy) == (2, "Late, rule 7")
    assert caught.value.place == "strategy 'Late, rule 7', rule 2, from"
