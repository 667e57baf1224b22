"""The welcome screen, and the note that an example opens with."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

import whitsim
from whitsim.gui.help import HelpBrowser
from whitsim.gui.shell.welcome import ExampleNote, OverlayCard, WelcomeScreen


def cards(user):
    return [type(each) for each in user.window.findChildren(OverlayCard) if each.isVisible()]


def start(user, is_example=False):
    user.window.greeter.greet(is_example)
    assert cards(user) == []
    user.window.repaint()
    user.qtbot.wait(100)
    return cards(user)


def test_it_comes_after_the_first_paint_if_wanted_and_is_never_in_the_way(user):
    assert start(user) == [WelcomeScreen]
    user.click(user.shown(WelcomeScreen).at_start)
    QTest.keyClick(user.window.windowHandle(), Qt.Key.Key_Escape)
    assert start(user) == []
    assert start(user, is_example=True) == [ExampleNote]
    user.menu("Help", "Welcome")
    user.click(user.shown(WelcomeScreen).getting_started)
    assert user.shown(HelpBrowser)
    user.shown(HelpBrowser).close()

    # A click elsewhere closes it, and still acts.
    window = user.window
    inside = user.shown(WelcomeScreen).mapTo(window, QPoint(4, 4))
    QTest.mouseClick(window.windowHandle(), Qt.MouseButton.LeftButton, pos=inside)
    assert cards(user) == [WelcomeScreen]
    switch = window.futures.button
    window.futures.replicates.setValue(1)
    QTest.mouseClick(window.windowHandle(), Qt.MouseButton.LeftButton, pos=switch.mapTo(window, switch.rect().center()))
    user.wait()
    assert (cards(user), window.document.project.years) == ([], 20)


def test_an_example_opens_with_its_note_and_a_recent_project_without(user, four_bays, tmp_path):
    document, path = user.window.document, tmp_path / "mine & yours.whitsim"
    whitsim.save_project(whitsim.Project(four_bays, notes="Mine"), path)
    user.window.projects.recent.add(path)
    user.menu("Help", "Welcome")
    examples = user.shown(WelcomeScreen).examples
    user.click_item(examples, examples.findItems("Invented Bream", Qt.MatchFlag.MatchContains)[0])
    user.qtbot.waitUntil(lambda: cards(user) == [ExampleNote])
    user.wait()
    assert "Everything here is invented" in user.shown(ExampleNote).text.toPlainText()
    assert (document.current.name, document.modified) == ("Limit of 320 mm", False)
    assert len(user.window.simulator.overlaid) == 2
    user.window.projects.open_path(path)
    user.wait()
    assert cards(user) == []
    document.open(whitsim.Project(four_bays), None)
    user.menu("Help", "Welcome")
    recent = user.shown(WelcomeScreen).recent
    assert "mine & yours" in recent.item(0).text()
    user.window.projects.recent.aboutToShow.emit()  # As when the keyboard opens it, which leaves the welcome up.
    user.click_item(recent, recent.item(0))
    assert (document.path, cards(user)) == (path, [])
