"""The help browser, and the manual's words for the window."""

import re

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QMenu

from whitsim.files import manual
from whitsim.files.shipped import shipped
from whitsim.gui.help import HelpBrowser


def first_line_in_sight(browser):
    return (
        browser.text.cursorForPosition(browser.text.rect().topLeft() + browser.text.rect().center() / 15).block().text()
    )


def picture_widths(browser):
    """The width at which each picture is laid out, and that of the image that is drawn there."""
    document, widths = browser.text.document(), []
    cursor = document.find("\ufffc")
    while not cursor.isNull():
        style = cursor.charFormat().toImageFormat()
        image = document.resource(QTextDocument.ResourceType.ImageResource, QUrl(style.name()))
        widths += [style.width(), image.width()]
        cursor = document.find("\ufffc", cursor)
    return widths


def test_getting_started_is_the_page_of_the_docs_and_its_links_lead_between_folders(user):
    user.menu("Help", "Getting Started")
    browser = user.shown(HelpBrowser)
    assert browser.text.toPlainText().startswith("Getting started\nWhitSim replays")
    for link, heading in (
        ("../reference/model.md#slices", "Slices"),
        ("#bag-limits", "Bag limits"),
        ("rules.md#closures", "Closures"),
        ("../guide/compare-options.md#read-the-scorecard", "Read the scorecard"),
    ):
        browser.text.anchorClicked.emit(QUrl(link))
        assert first_line_in_sight(browser) == heading


def test_pictures_fit_the_page_as_it_is_resized(user):
    user.menu("Help", "Getting Started")
    browser = user.shown(HelpBrowser)
    for width in (1200, 800):
        browser.resize(width, 600)
        user.wait()
        room = browser.text.viewport().width()
        assert picture_widths(browser) == pytest.approx([room - 30] * 4, abs=5)
        assert browser.text.horizontalScrollBar().maximum() == 0


def test_the_contents_list_every_page_for_users_with_the_guide_first(user):
    user.menu("Help", "Contents")
    browser = user.shown(HelpBrowser)
    lines = browser.text.toPlainText().splitlines()
    titles = {path: path.read_text(encoding="utf-8").split("\n")[0][2:] for path in shipped("docs").rglob("*.md")}
    assert {path.name for path, title in titles.items() if title not in lines} == {"architecture.md", "benchmarks.md"}
    for path, title in titles.items():
        if path.parent.name != "docs":
            assert (lines.index(title) < lines.index("Reference")) == (path.parent.name == "guide")
    assert [browser.topics.topLevelItem(row).text(0) for row in range(2)] == ["User guide", "Reference"]
    browser.text.anchorClicked.emit(QUrl("reference/model.md#slices"))
    assert first_line_in_sight(browser) == "Slices"


def test_a_search_lists_topics_and_shows_the_best_with_its_words_marked(user):
    user.menu("Help", "Search Topics")
    browser = user.shown(HelpBrowser)
    user.qtbot.keyClicks(browser.query, "CRASH recovery")
    assert browser.topics.topLevelItem(0).text(0).startswith("Recovery after a crash")
    assert {mark.cursor.selectedText().lower() for mark in browser.text.extraSelections()} == {"crash", "recovery"}
    user.qtbot.keyClicks(browser.query, " zzz")
    assert browser.topics.topLevelItem(0).text(0) == "No topic has all these words."


def test_a_search_puts_how_to_do_a_thing_before_a_passing_mention_and_matches_the_starts_of_words():
    assert manual.search("quota holds steady")[0].heading == "Let WhitSim find the number"
    assert manual.search("workshop")[0].page == "guide/run-a-workshop.md"
    assert manual.search("teepness") == []
    assert manual.search("pictures png dashboard") == []


@pytest.mark.parametrize(
    ("words", "heading"),
    [
        ("operating model", "The operating model"),
        ("management strategy evaluation", "Getting started"),
        ("harvest control rule", "Set a harvest control rule"),
        ("TAC", "Set a quota (TAC)"),
        ("discard mortality", "Discards and discard mortality"),
        ("CPUE", "Trends in catch, effort and CPUE"),
        ("selectivity", "Selectivity, retention and maturity"),
        ("spawning biomass", "Outputs"),
        ("depletion", "The stock and its depletion"),
        ("SPR", "Spawning potential from lengths"),
        ("performance metric", "Performance metrics"),
        ("limit reference point", "Reference points"),
        ("observation error", "Uncertainty"),
        ("sensitivity analysis", "Sweeps, goals and sensitivity"),
        ("likelihood growth", "The likelihood of a growth fit"),
    ],
)
def test_the_words_of_the_field_find_their_topic_and_are_in_the_glossary(words, heading):
    found = manual.search(words)
    assert heading in [topic.heading for topic in found[:5]]
    assert "glossary.md" in {topic.page for topic in found}


def test_every_link_in_the_help_leads_to_one_of_its_topics():
    anchors = {
        (topic.page, manual.anchor_of(topic.heading)) for page in manual.pages().values() for topic in page.topics
    }
    for page in manual.pages().values():
        for link, anchor in re.findall(r"\]\(([\w./-]+\.md)?(?:#([\w-]+))?\)", page.markdown):
            target = manual.link_target(page.name, link)
            assert target in manual.pages()
            assert not anchor or (target, anchor) in anchors, f"{page.name} links to {link}#{anchor}"


def test_every_menu_item_that_the_manual_names_is_in_the_menus(user):
    menus = {menu.menuAction(): menu for menu in user.window.findChildren(QMenu)}

    def paths(menu):
        for action in menu.actions():
            title = action.text().replace("&", "")
            yield title
            if action in menus:
                menus[action].aboutToShow.emit()  # Some menus are filled when they are first opened.
                yield from (f"{title} > {path}" for path in paths(menus[action]))

    in_menus = list(paths(user.window.menuBar()))
    text = " ".join(" ".join(page.markdown for page in manual.pages().values()).split())
    named = set(re.findall(r"\*\*(\w+ > [^*]+)\*\*", text))
    assert len(named) > 60
    assert sorted(path for path in named if not any(each.startswith(path) for each in in_menus)) == []
