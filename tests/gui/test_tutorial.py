"""Follows the first two pages of the user guide, and holds them to the labels and figures that they quote."""

from pathlib import Path

from PySide6.QtWidgets import QAbstractButton

from tests.support.window import LEFT
from whitsim.gui.rules.dialog import RuleDialog
from whitsim.model.variables import CATCH, EGGS

GUIDE = Path(__file__).parents[2] / "docs" / "guide"
PAGE = " ".join(
    word for name in ("getting-started.md", "compare-options.md") for word in (GUIDE / name).read_text("utf-8").split()
)


def press(user, text):
    assert f"**{text}**" in PAGE
    buttons = user.window.findChildren(QAbstractButton)
    (button,) = (
        each for each in buttons if each.isVisible() and each.text().replace("&", "").rstrip("…").split(":")[0] == text
    )
    user.click(button)


def choose(user, *titles):
    assert f"**{' > '.join(titles)}**" in PAGE
    return user.sub_window(*titles)


def show(user, row):
    user.click_item(user.window.strategies.list, user.window.strategies.list.item(row))


def assert_strip_is_quoted(user):
    catch, eggs = (user.window.summary.cards[each].headline.text() for each in (CATCH, EGGS))
    assert f"catch {catch} and egg production {eggs}" in PAGE


def close_a_spawning_ground(user):
    view = user.window.cells.map.view
    user.qtbot.waitUntil(lambda: view.scene is not None)
    user.qtbot.mouseClick(view.canvas.viewport(), LEFT, pos=view.point_of(4))
    dialog = user.add_rule("Closure")
    for month in ("Mar", "Apr", "May"):
        press(user, month)
    assert dialog.message.text() in PAGE
    press(user, "OK")
    press(user, "All")
    assert_strip_is_quoted(user)


def look_ahead(user):
    # Fewer than the page has, to be quick. What it says from here on holds with either.
    user.window.futures.replicates.selectAll()
    user.qtbot.keyClicks(user.window.futures.replicates, "10\r")
    press(user, "Futures")
    assert user.window.document.project.horizon.replicates == 10
    assert "rewrites the past" in user.window.notes.text.toPlainText()
    press(user, "Edit")
    user.pick(user.shown(RuleDialog).scope.first.year, "1998")
    press(user, "OK")
    assert user.window.document.current.rules[0].first == "1998-07"


def compare(user):
    show(user, 0)
    user.add_rule("Size Limit")
    user.qtbot.keyClicks(user.window.focusWidget(), "320")
    press(user, "OK")
    finding = choose(user, "Results", "Scorecard").view.finding
    assert list(finding.tables[0].columns[0].values[:3]) == ["Baseline", "Closure", "Size limit"]
    assert "Most eggs: Size limit" in finding.meaning
    user.menu("Window", "Close All")


def search(user):
    show(user, 0)
    pane = choose(user, "Simulate", "Solve for a Goal")
    user.pick(pane.measure, "Eggs against unfished")
    user.pick(pane.against, "% of no change")
    user.type(pane.level, "105")
    press(user, "Solve")
    press(user, "Add as strategy")
    assert f"{user.window.document.current.rules[0].factor:.0%} of the usual effort" in PAGE
    user.menu("Window", "Close All")


def test_the_tutorial_leads_from_a_closure_through_futures_and_the_scorecard_to_a_search(user_of, whiting):
    """The workbook and the handout take longer than all of this, and have tests of their own."""
    user = user_of(whiting)
    for part in (close_a_spawning_ground, look_ahead, compare, search):
        part(user)
    assert len(user.strategies()) == 4
