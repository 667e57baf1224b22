import numpy as np
import pytest
from PySide6.QtCore import QRect, Qt

import whitsim
from tests.support.cases import FOUR_BAYS, build, catch_only, plain
from tests.support.window import LEFT
from whitsim.gui.rules.dialog import FORMS, RuleDialog
from whitsim.model.rules import RULE_KINDS
from whitsim.model.variables import BIOMASS, CATCH

HARVEST = {"kind": "harvest_rule", "from": "2003-07", "trigger": 2 / 3, "limit": 0.3, "maximum": 1}


def rules_of(name):
    return whitsim.load_strategy(FOUR_BAYS / "strategies" / f"{name}.toml").rules


def tick_region(user, tree, index):
    user.click_item(tree, tree.topLevelItem(index))


def test_every_kind_of_rule_has_a_form():
    assert set(FORMS) == set(RULE_KINDS.values())


def test_a_closure_is_entered_by_clicks(user):
    dialog = user.add_rule("Closure")
    for cell in (1, 3):
        user.click_item(dialog.scope.cells, dialog.scope.cells.cell_items[cell])
    for month in ("Mar", "Apr", "May"):
        user.click(dialog.scope.months.boxes[month])
    user.type(dialog.form.inputs["displacement"], "50")
    user.click(dialog.ok)
    assert user.window.document.current.rules == rules_of("closure")
    assert user.strategies() == ["Baseline", "Closure"]
    assert user.rules() == [
        "1. Close East reef (cell 2) and West reef (cell 4) to all fishing in March to May; "
        "50% of that effort moves to open cells in the same region."
    ]
    assert "later spawnings" in user.window.notes.text.toPlainText()


def test_effort_cuts_are_entered_by_clicks(user):
    dialog = user.add_rule("Effort")
    user.type(dialog.form.inputs["factor"], "50")
    user.click(dialog.scope.gears.boxes["haulnet"])
    user.pick(dialog.scope.first.year, "2002")
    user.click(dialog.ok)
    dialog = user.add_rule("Effort")
    for month in ("May", "Jun"):
        user.click(dialog.scope.months.boxes[month])
    user.click(dialog.ok)
    assert user.window.document.current.rules == rules_of("effort_cut")


def test_a_size_limit_is_entered_by_clicks(user):
    dialog = user.add_rule("Size Limit")
    assert not dialog.scope.gears.isVisible()
    user.type(dialog.form.inputs["mm"], "315")
    tick_region(user, dialog.scope.cells, 0)
    user.pick(dialog.scope.first.year, "2002")
    user.pick(dialog.scope.first.month, "September")
    user.click(dialog.ok)
    assert user.window.document.current.rules == rules_of("size_limit")


def test_a_quota_is_entered_by_clicks_and_its_uptake_is_stated(user):
    dialog = user.add_rule("Quota")
    assert not dialog.ok.isEnabled()
    user.type(dialog.form.inputs["tonnes"], "80")
    tick_region(user, dialog.scope.cells, 0)
    user.click(dialog.scope.sectors.boxes["commercial"])
    user.pick(dialog.scope.first.year, "2001")
    user.click(dialog.ok)
    assert user.window.document.current.rules == rules_of("quota")
    assert "taken in full" in user.window.notes.text.toPlainText()


def test_a_quota_s_guide_gives_a_range_for_recorded_years_only(user, four_bays):
    user.window.document.change("Futures", years=2)
    dialog = user.add_rule("Quota")
    assert "with average recruitment" in dialog.form.hint.text()
    user.pick(dialog.scope.first.year, "2001")
    catch = whitsim.simulate(four_bays).series("catch_t").loc[2001:]
    assert f"from {catch.min():.0f} to {catch.max():.0f} t in the recorded years" in dialog.form.hint.text()


def test_a_quota_above_the_usual_landings_says_so_and_one_click_lets_it_be_caught(user, four_bays):
    usual = whitsim.simulate(four_bays).series("catch_t")
    dialog, tonnes = user.add_rule("Quota"), round(1.1 * usual.max())
    form = dialog.form
    user.type(form.inputs["tonnes"], f"{0.9 * usual.min():.0f}")
    assert ("unlikely" in form.hint.text(), form.let_rise.isVisible()) == (False, False)
    user.type(form.inputs["tonnes"], str(tonnes))
    assert f"unlikely to be caught: the usual effort lands {usual.mean():.0f} t" in form.hint.text()
    user.click(form.let_rise)
    assert ("unlikely" in form.hint.text(), form.let_rise.isVisible()) == (False, False)
    user.click(dialog.ok)
    assert user.drawn(CATCH)[1] == pytest.approx(tonnes, rel=1e-3)


def test_a_new_quota_on_a_stock_known_by_its_catches_is_caught_and_can_slide_higher(user):
    user.open(whitsim.Project(build(catch_only()), years=3, replicates=20))
    dialog = user.add_rule("Quota")
    user.type(dialog.form.inputs["tonnes"], "70")
    user.click(dialog.ok)
    assert user.drawn(CATCH)[1][-4:] == pytest.approx([40, 70, 70, 70], rel=1e-3)
    document = user.window.document
    assert FORMS[type(document.current.rules[0])].slider_range(document.current.rules[0], document.fishery).high > 120


def test_a_spread_quota_takes_a_figure_for_each_year(user):
    dialog = user.add_rule("Quota")
    user.click(dialog.form.by_year)
    user.type(dialog.form.years[2001], "300,5")
    user.pick(dialog.form.mode, "Spread")
    user.type(dialog.form.inputs["max_factor"], "150")
    user.click(dialog.ok)
    assert user.window.document.current.rules[0].as_written() == {
        "kind": "quota",
        "tonnes": {"2001": 300.5},
        "mode": "spread",
        "max_factor": 1.5,
    }
    assert user.drawn(CATCH)[1][1] == pytest.approx(300.5, rel=1e-3)


def test_gear_shares_start_from_the_baselines_and_must_sum(user, four_bays):
    dialog = user.add_rule("Gear Shares")
    user.click(dialog.form.fill)
    assert dialog.form.inputs["handline"].value() == pytest.approx(
        four_bays.effort[..., 0].sum() / four_bays.effort.sum(), abs=1e-3
    )
    for gear, share in (("handline", "60"), ("haulnet", "0"), ("recreational", "30")):
        user.type(dialog.form.inputs[gear], share)
    assert "sum to 0.9 (90%)" in dialog.message.text()
    user.type(dialog.form.inputs["recreational"], "40")
    user.click(dialog.ok)
    assert user.rules() == ["1. Split all effort in all cells as 60% handline, 0% haulnet and 40% recreational."]


@pytest.mark.parametrize("typed", ["-5", "1001", "lots", "nan"])
def test_a_wrong_entry_is_marked_where_it_was_typed_with_the_reason(user, typed):
    dialog = user.add_rule("Effort")
    user.type(dialog.form.inputs["factor"], typed)
    assert dialog.message.text() == "The effort must be a number from 0 to 1,000."
    assert "border" in dialog.form.inputs["factor"].edit.styleSheet()
    user.qtbot.keyClick(dialog, Qt.Key.Key_Return)
    assert dialog.isVisible()
    assert not dialog.ok.isEnabled()


def test_a_date_outside_the_run_is_explained(user):
    dialog = user.add_rule("Closure")
    user.pick(dialog.scope.first.year, "2006")
    assert (
        dialog.message.text() == "July 2006 is outside the run, July 2000 to June 2006; add future years to reach it."
    )


def test_results_follow_the_form_and_cancel_takes_them_back(user):
    dialog = user.add_rule("Closure")
    assert not user.drawn(CATCH)[1].any()
    user.click(dialog.cancel)
    assert len(user.drawn(CATCH)) == 1
    assert user.strategies() == ["Baseline"]


@pytest.mark.parametrize(
    "rule",
    [
        {"kind": "effort", "factor": 1 / 3, "cells": [1, 4], "months": [1, 12], "from": "2001-02", "to": "2004-11"},
        {"kind": "closure", "regions": ["West"], "gears": ["haulnet"], "sectors": ["commercial"], "displacement": 0.07},
        {"kind": "quota", "tonnes": {2001: 80, 2003: 0}, "mode": "spread", "max_factor": 2.5},
        {"kind": "gear_shares", "shares": {"handline": 2 / 3, "haulnet": 1 / 3}},
        {"kind": "size_limit", "mm": 312.5},
        {"kind": "maximum_length", "mm": 412.5, "gears": ["handline"]},
        {"kind": "bag_limit", "fish": 7, "dispersion": 1 / 3, "trips": 1.5},
        HARVEST | {"indicator": "eggs", "reference_years": [2001, 2002, 2003], "max_change": 1 / 7},
        HARVEST | {"control": "quota", "maximum": 1500, "minimum": 1200, "mode": "spread", "max_factor": 2},
        HARVEST | {"control": "quota", "maximum": 250, "indicator": "cpue", "fleet": "handline_whiting"},
    ],
)
def test_opening_a_rule_and_accepting_it_changes_nothing(user, rule):
    strategy = whitsim.Strategy("Mine", [rule])
    user.window.document.add_strategy(strategy)
    user.menu("Strategy", "Edit Rule")
    user.click(user.shown(RuleDialog).ok)
    assert user.window.document.current == strategy


def test_ticked_cells_become_the_scope_of_a_new_rule(user):
    user.menu("Results", "Cells in a List")
    user.click_item(user.window.cells.tree, user.window.cells.tree.cell_items[3])
    assert user.add_rule("Closure").message.text() == "Close West reef (cell 4) to all fishing."


def test_a_new_rule_follows_the_map_until_its_own_cells_are_ticked(user):
    dialog, tick = user.add_rule("Closure"), user.window.document.tick
    tick(np.arange(4) == 3)
    assert dialog.message.text() == "Close West reef (cell 4) to all fishing."
    user.click_item(dialog.scope.cells, dialog.scope.cells.cell_items[1])
    tick(np.arange(4) == 0)
    assert dialog.scope.cells.ticked().tolist() == [False, True, False, True]


def test_the_form_covers_no_result_and_keys_accept_or_cancel_it(user):
    window, dialog = user.window, user.add_rule("Effort")
    assert window.width() == 1366
    for result in (*window.dashboard.plots.values(), window.summary, window.cells):
        place = QRect(dialog.mapFromGlobal(result.mapToGlobal(result.rect().topLeft())), result.size())
        assert not place.intersects(dialog.rect())
    assert not window.menuBar().isEnabled()
    user.qtbot.keyClick(dialog.form.inputs["factor"].edit, Qt.Key.Key_Escape)
    assert user.strategies() == ["Baseline"]
    user.qtbot.keyClick(user.add_rule("Effort").form.inputs["factor"].edit, Qt.Key.Key_Return)
    assert user.rules() == ["1. Cut all effort by 20% in all cells."]


def test_the_form_closes_if_another_window_changes_its_strategy(user):
    user.click(user.add_rule("Effort").ok)
    user.menu("Strategy", "Edit Rule")
    user.window.document.remove_rule(0)
    user.wait()
    assert user.window.rules.isVisible()
    assert user.window.document.shown.rules == ()


def test_with_future_years_a_new_rule_begins_in_the_first_and_an_old_one_keeps_its_dates(user, four_bays):
    undated = whitsim.Strategy("Mine", [{"kind": "effort", "factor": 0.5}])
    user.open(whitsim.Project(four_bays, [undated], years=3, chosen=0))
    user.menu("Strategy", "Edit Rule")
    assert user.shown(RuleDialog).scope.rewrites.isVisible()
    user.click(user.shown(RuleDialog).ok)
    dialog = user.add_rule("Maximum Length")
    assert not dialog.scope.rewrites.isVisible()
    user.type(dialog.form.inputs["mm"], "270")
    assert "above the size limit" in dialog.message.text()
    user.type(dialog.form.inputs["mm"], "400")
    user.click(dialog.ok)
    assert user.rules() == [
        "1. Cut all effort by 50% in all cells.",
        "2. Release fish over 400 mm from all catch in all cells from July 2006.",
    ]


def test_a_harvest_rule_offers_future_years(user):
    user.will_answer("Cancel")
    user.menu("Strategy", "Add Rule", "Harvest")
    assert user.window.rules.isVisible()
    user.will_answer("Replay the past")
    dialog = user.add_rule("Harvest")
    assert "from July 2001" in dialog.message.text()
    user.click(dialog.cancel)
    user.will_answer("Add future years")
    assert user.add_rule("Harvest").message.text().startswith("Each future year")
    assert user.window.document.project.years == 20


def test_a_harvest_rule_is_dragged_into_shape_and_shows_what_it_sets(user, four_bays):
    user.open(whitsim.Project(four_bays, years=4))
    dialog = user.add_rule("Harvest")
    plot, canvas = dialog.form.plot, dialog.form.plot.canvas.viewport()
    user.qtbot.mousePress(canvas, LEFT, pos=plot.place_of(100, 100).toPoint())
    user.qtbot.mouseMove(canvas, plot.place_of(120, 60).toPoint())
    user.qtbot.mouseRelease(canvas, LEFT, pos=plot.place_of(120, 60).toPoint())
    user.wait()
    trigger, most = (dialog.form.inputs[key].as_shown() for key in ("trigger", "maximum"))
    assert (trigger, most) == pytest.approx((120, 60), abs=2)
    biomass = user.drawn(BIOMASS)[1]
    levels = 100 * biomass[5:-1] / biomass[1:6].mean()
    assert plot.series.guides[0].at == pytest.approx(levels[0])
    assert dialog.form.by_year.series.curves[0].values == pytest.approx(np.interp(levels, [50, trigger], [20, most]))
    user.type(dialog.form.inputs["limit"], "130")
    assert not dialog.ok.isEnabled()
    assert not dialog.form.by_year.canvas.isVisible()
    user.type(dialog.form.inputs["limit"], "40")
    user.pick(dialog.form.sets, "A quota")
    user.click(dialog.ok)
    rule = user.window.document.current.rules[0]
    assert (rule.control, rule.limit) == ("quota", 0.4)
    assert rule.maximum == pytest.approx(user.drawn(CATCH)[0][6:].mean() * most / 100, rel=0.02)


def test_a_bag_limit_states_the_catch_per_trip_and_the_share_lost(user_of):
    user = user_of(build(plain(effort={"line": 300, "angler": 100})))
    outcome, dialog = user.window.simulator.outcome, user.add_rule("Bag Limit")
    user.type(dialog.form.inputs["fish"], "2.5")
    assert dialog.message.text() == "The bag limit must be a whole number of fish."
    user.type(dialog.form.inputs["fish"], "3")
    # At dispersion 1 a trip's catch is geometric, so that the share of the fish over a bag of b is (m / (1 + m))^b.
    means = outcome.fleet_catch_numbers[:, 0] @ outcome.fishery.fleets.chosen(["rod"]) / 100
    lost = means @ (means / (1 + means)) ** 3 / means.sum()
    assert f"averages {means.mean():.3g} fish a trip" in dialog.form.hint.text()
    assert f"{lost:.1%} of the catch" in dialog.form.hint.text()
    bars = dialog.form.plot.plot.marks[0]
    assert bars.y[bars.x <= 3].sum() == pytest.approx(1 - ((means / (1 + means)) ** 4).mean(), rel=1e-3)
