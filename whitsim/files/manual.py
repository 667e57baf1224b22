"""The manual in `docs`, read as pages and cut into topics that the window's help can search."""

import posixpath
import re
from dataclasses import dataclass
from functools import cache

from whitsim.files.shipped import shipped

GETTING_STARTED = "guide/getting-started.md"

PARTS = {
    "User guide": (
        GETTING_STARTED,
        "guide/compare-options.md",
        "guide/run-a-workshop.md",
        "guide/set-up-a-fishery.md",
        "guide/fit-data.md",
        "guide/analyse.md",
        "glossary.md",
    ),
    "Reference": (
        "reference/window.md",
        "reference/model.md",
        "reference/rules.md",
        "reference/futures.md",
        "reference/metrics.md",
        "reference/search.md",
        "reference/growth.md",
        "reference/tags.md",
        "reference/ages.md",
        "reference/mortality.md",
        "reference/spr.md",
        "reference/estimates.md",
        "reference/movement.md",
        "reference/logbooks.md",
        "reference/assessment.md",
        "reference/setup.md",
        "reference/histories.md",
        "reference/statistics.md",
        "reference/tables.md",
        "reference/formats.md",
        "reference/exports.md",
        "reference/commands.md",
        "reference/python.md",
        "reference/baseline.md",
        "reference/examples.md",
    ),
}
"""The pages for users, by their paths within `docs`, in reading order. The other pages there are for developers."""

_PASSING_MENTIONS = 3
"""A topic that uses a word fewer times than this is not taken to be about it."""


@dataclass(frozen=True)
class Topic:
    """A heading of a page, and the text that runs from it to the next heading."""

    page: str
    heading: str
    text: str


@dataclass(frozen=True)
class ManualPage:
    """A page of the manual. Its first topic is its title and its opening."""

    name: str
    markdown: str
    topics: tuple[Topic, ...]

    @property
    def title(self) -> str:
        return self.topics[0].heading


def anchor_of(heading: str) -> str:
    """Return what follows the # in a link to this heading, by GitHub's rule."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def link_target(page: str, link: str) -> str:
    """Return the path within `docs` that a relative link on this page leads to. An empty link is the page itself."""
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), link)) if link else page


@cache
def pages() -> dict[str, ManualPage]:
    """Return every page for users by its name, in reading order."""
    return {name: _read_page(name) for names in PARTS.values() for name in names}


def _read_page(name: str) -> ManualPage:
    markdown = (shipped("docs") / name).read_text(encoding="utf-8")
    # A comment in an example would be taken for a heading.
    text = re.sub(r"```.*?```", lambda example: example[0].replace("#", " "), markdown, flags=re.DOTALL)
    # The addresses of links and pictures are not on show, so a search must not find them.
    text = re.sub(r"\]\([^)]*\)", "]", text)
    parts = re.split(r"^#+ (.*)$", text, flags=re.MULTILINE)[1:]
    topics = (
        Topic(name, heading.replace("`", ""), body) for heading, body in zip(parts[::2], parts[1::2], strict=True)
    )
    return ManualPage(name, markdown, tuple(topics))


def word_pattern(word: str) -> str:
    """Return a pattern that finds this text only at the start of a word, so that "age" is not found in "average"."""
    return rf"(?<![^\W_]){re.escape(word)}"


def search(query: str) -> list[Topic]:
    """Return the topics that hold every word of the query, with the best first.

    Topics that have the whole words come first, so that "SPR" is not lost among those with "spread". After that, words
    in the heading count most, then words in the page's title, and then how much the topic dwells on them. Topics that
    tie stay in reading order, which puts the guide before the reference.
    """
    patterns = [re.compile(word_pattern(word), re.IGNORECASE) for word in query.split()]
    whole_words = [re.compile(rf"{word_pattern(word)}s?\b", re.IGNORECASE) for word in query.split()]

    def counts(text: str) -> list[int]:
        return [len(pattern.findall(text)) for pattern in patterns]

    def relevance(topic: Topic) -> tuple[int, int, int, int]:
        whole = sum(bool(pattern.search(topic.heading + topic.text)) for pattern in whole_words)
        in_heading = sum(count > 0 for count in counts(topic.heading))
        in_title = sum(count > 0 for count in counts(pages()[topic.page].title))
        return whole, in_heading, in_title, min(counts(topic.text), default=0) // _PASSING_MENTIONS

    topics = [topic for page in pages().values() for topic in page.topics if all(counts(topic.heading + topic.text))]
    return sorted(topics, key=relevance, reverse=True)
