import re

from PySide6.QtCore import QUrl

from whitsim.files import manual
from whitsim.files.shipped import shipped
from whitsim.gui.help.browser import HelpBrowser


def first_line_in_sight(browser):
    return (
        browser.text.cursorForPosition(browser.text.rect().topLeft() + browser.text.rect().center() / 15).block().text()
    )


def test_getting_started_is_the_page_of_the_docs_and_its_links_work(user):
    user.menu("Help", "Getting Started")
    browser = user.shown(HelpBrowser)
    assert browser.text.toPlainText().startswith("Getting started\nWhitSim replays")
    browser.text.anchorClicked.emit(QUrl("model.md#slices"))
    assert first_line_in_sight(browser) == "Slices"


def test_the_contents_list_every_page_for_users(user):
    user.menu("Help", "Contents")
    contents = user.shown(HelpBrowser).text.toPlainText()
    titles = {path.name: path.read_text(encoding="utf-8").split("\n")[0][2:] for path in shipped("docs").glob("*.md")}
    assert {name for name, title in titles.items() if title not in contents} == {"architecture.md", "benchmarks.md"}


def test_a_search_lists_topics_and_shows_the_best_with_its_words_marked(user):
    user.menu("Help", "Search Topics")
    browser = user.shown(HelpBrowser)
    user.qtbot.keyClicks(browser.query, "CRASH recovery")
    assert browser.topics.topLevelItem(0).text(0).startswith("Recovery after a crash")
    assert {mark.cursor.selectedText().lower() for mark in browser.text.extraSelections()} == {"crash", "recovery"}
    user.qtbot.keyClicks(browser.query, " zzz")
    assert browser.topics.topLevelItem(0).text(0) == "No topic has all these words."


def test_a_search_puts_how_to_do_a_thing_before_a_passing_mention_and_matches_the_starts_of_words():
    assert "quota that holds" in manual.search("steady")[0].text
    assert manual.search("teepness") == []


def test_every_link_in_the_help_leads_to_one_of_its_topics():
    anchors = {
        (topic.page, manual.anchor_of(topic.heading)) for page in manual.pages().values() for topic in page.topics
    }
    for page in manual.pages().values():
        for target, anchor in re.findall(r"\]\(([\w-]+\.md)?(?:#([\w-]+))?\)", page.markdown):
            assert (target or page.name) in manual.pages()
            assert not anchor or (target or page.name, anchor) in anchors, f"{page.name} links to {target}#{anchor}"
