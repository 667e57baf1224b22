"""Workshop mode, used as a presenter would."""

import io
from dataclasses import replace

import docx
import pytest
from PySide6.QtCore import QSize, Qt

import whitsim
from whitsim.gui import recovery
from whitsim.gui.workshop.panels import type_size
from whitsim.gui.workshop.window import Workshop

CUT = {"kind": "effort", "factor": 0.8}
SHUT = {"kind": "closure", "cells": [2]}
AS_IT_IS = CUT | {"factor": 1}
SHARES = {"kind": "gear_shares", "sectors": ["commercial"], "shares": {"handline": 1}}


def begin(user, *rules, **horizon):
    fishery = user.window.document.fishery
    user.open(whitsim.Project(fishery, [whitsim.Strategy("Options", rules)], chosen=0, **horizon))
    return enter(user)


def enter(user):
    user.menu("Results", "Workshop Mode")
    workshop = user.shown(Workshop)
    user.qtbot.waitUntil(workshop.isActiveWindow)
    return workshop


def leave(user, workshop):
    user.qtbot.keyClick(workshop, Qt.Key.Key_Escape)
    user.wait()
    assert not workshop.isVisible()


def nudge(user, workshop, row=0):
    user.qtbot.keyClick(workshop.controls.rows[row].figure.slider, Qt.Key.Key_PageDown)


def catch_change(fishery, *rules):
    """By the public tables, and not the summary that the workshop reads."""
    before, after = (
        whitsim.simulate(fishery, each).yearly.catch_t.sum() for each in (None, whitsim.Strategy("S", rules))
    )
    return after / before - 1


def points(workshop):
    return workshop.words.points.toPlainText()


def test_the_words_and_map_follow_the_controls_and_the_project_does_not(user, four_bays):
    workshop = begin(user, CUT, SHUT)
    before, (cut, shut) = user.window.document.project, workshop.controls.rows
    assert workshop.isFullScreen()
    assert f"Catch falls {-catch_change(four_bays, CUT, SHUT):.1%}, but egg" in workshop.words.headline.text()
    assert workshop.map.picture.scene.shading.shown[0, 1] == -100
    user.click(shut.switch)
    nudge(user, workshop)
    assert workshop.words.basis.text().startswith("Out of date")
    user.wait()
    assert "by 30%" in cut.sentence.text()
    assert f"Catch falls {-catch_change(four_bays, CUT | {'factor': 0.7}):.1%}" in workshop.words.headline.text()
    assert workshop.words.basis.text().startswith("Against no new rules")
    assert workshop.map.picture.scene.shading.shown[0, 1] > -100
    assert user.window.document.project is before

    # A rule that is not picked stays in force, and in view.
    user.click(shut.switch)
    controls, headline = workshop.controls, workshop.words.headline.text()
    controls.menu.popup(controls.pick.pos())
    user.qtbot.mouseClick(
        controls.menu, Qt.MouseButton.LeftButton, pos=controls.menu.actionGeometry(controls.menu.actions()[1]).center()
    )
    user.wait()
    assert [row.isVisible() for row in controls.rows] == [True, False]
    assert "Also in force:\n2. Close East reef" in controls.others.text()
    assert workshop.words.headline.text() == headline


def test_the_maps_scale_holds_still_until_the_slider_is_let_go(user):
    workshop = begin(user, CUT | {"factor": 0.99})
    slider, picture = workshop.controls.rows[0].figure.slider, workshop.map.picture
    assert picture.scene.shading.scale.ticks[0] == -30
    user.qtbot.keyPress(slider, Qt.Key.Key_Home)
    user.wait()
    held = picture.scene.shading
    assert (held.shown.max(), held.scale.labels()[0]) == (-100, "≤ −30%")
    assert held.remarks == ("Beyond the scale: cells 1, 2, 3 and 4.",)
    user.qtbot.keyRelease(slider, Qt.Key.Key_Home)
    assert (picture.scene.shading.scale.labels()[0], picture.scene.shading.remarks) == ("−100%", ())


def test_ranges_come_after_the_single_run_and_go_with_the_next(user):
    workshop = begin(user, CUT | {"from": "2006-07"}, years=4, replicates=20)
    assert "medians of 20 futures" in workshop.words.basis.text()
    assert "In 9 futures of 10" in points(workshop)
    seen = []
    workshop.proposal.context.simulator.finished.connect(
        lambda: seen.append(points(workshop) + workshop.words.basis.text())
    )
    nudge(user, workshop)
    user.wait()
    assert "futures of 10" not in seen[0]
    assert "no uncertainty" in seen[0]
    assert "In 9 futures of 10" in points(workshop)


def test_kept_proposals_are_strategies_side_by_side_and_in_the_handout(user, four_bays, choose_file, tmp_path):
    workshop, document = begin(user, CUT, SHUT, AS_IT_IS), user.window.document
    assert not workshop.keep.isEnabled()
    user.click(workshop.controls.rows[0].switch)
    user.qtbot.keyClicks(workshop.name, "<b>Reef</b>")
    user.click(workshop.keep)
    assert document.project.strategies[-1] == whitsim.Strategy("<b>Reef</b>", [SHUT, AS_IT_IS])
    table, change = workshop.kept.table, f"−{-catch_change(four_bays, SHUT):.1%}"
    assert [table.item(1, column).text() for column in (0, 1)] == ["► <b>Reef</b>", change]
    user.click_item(table, table.item(0, 0))
    assert workshop.proposal.rules == document.project.strategies[0].rules
    nudge(user, workshop)
    choose_file(tmp_path / "handout")
    user.click(workshop.handouts[".docx"])
    handout = docx.Document(io.BytesIO((tmp_path / "handout.docx").read_bytes()))
    rows = [[cell.text for cell in row.cells] for row in handout.tables[0].rows[1:]]
    assert [row[0] for row in rows] == ["Options", "<b>Reef</b>", "Not yet kept"]
    assert rows[1][1] == change
    assert {"Scorecard", "Assumptions"} <= {each.text for each in handout.paragraphs}
    assert not any("as it is" in each.text for each in handout.paragraphs)
    leave(user, workshop)
    user.menu("Edit", "Undo")
    user.menu("Edit", "Undo")
    assert user.strategies() == ["Baseline", "Options"]


def test_leaving_loses_nothing_and_leaves_one_draft(user, four_bays):
    workshop, document = begin(user, CUT, SHARES), user.window.document
    leave(user, workshop)
    assert not document.modified
    user.click(enter(user).controls.rows[1].switch)
    for factor in (0.7, 0.6):
        nudge(user, workshop)
        leave(user, workshop)
        assert user.strategies() == ["Baseline", "Options", "Not yet kept"]
        assert document.current.rules == whitsim.Strategy("S", [CUT | {"factor": factor}]).rules
        assert [row.switch.text() for row in enter(user).controls.rows] == ["On", "Off"]
    user.click(workshop.keep)
    assert user.strategies() == ["Baseline", "Options", "Proposal 1"]

    nudge(user, workshop)

    # On the baseline of another project, it starts afresh from no change.
    settings = four_bays.settings.model_copy(update={"notice": "All made up."})
    user.open(whitsim.Project(replace(four_bays, inputs=replace(four_bays.inputs, settings=settings)), years=2))
    workshop = enter(user)
    assert "All made up." in workshop.notice.text()
    assert workshop.words.headline.text() == "Catch and egg production do not change."
    assert all("from July 2006" in row.sentence.text() for row in workshop.controls.rows)
    assert not workshop.kept.table.isVisible()
    assert not workshop.handouts[".pdf"].isEnabled()
    leave(user, workshop)
    assert not user.window.document.modified


@pytest.mark.parametrize(("screen", "least"), [(QSize(1366, 768), 20), (QSize(1920, 1080), 28)])
def test_the_type_is_sized_to_the_screen(screen, least):
    assert type_size(screen) >= least


def test_a_proposal_that_is_not_yet_kept_is_in_the_copy_for_recovery(user_of, four_bays, monkeypatch):
    monkeypatch.setattr(recovery, "AUTOSAVE_AFTER_MS", 1)
    user = user_of(four_bays)
    nudge(user, begin(user, CUT))
    user.qtbot.waitUntil(user.window.recovery.copy.exists)
    _, unkept = whitsim.load_project(user.window.recovery.copy).strategies
    assert (unkept.name, unkept.rules[0].factor) == ("Not yet kept", 0.7)
