"""The pages of `docs`, cut into topics that can be searched."""

import re
from dataclasses import dataclass
from functools import cache

from whitsim.files.shipped import shipped

GETTING_STARTED = "getting-started.md"
_READING_ORDER = (
    GETTING_STARTED, "window.md", "projects.md", "parameters.md", "strategies.md", "regulations.md", "map.md",
    "graph.md", "futures.md", "scorecard.md", "search.md", "analysis.md", "indicators.md", "statistics.md",
    "estimate.md", "growth.md", "tags.md", "ages.md", "mortality.md", "movement.md", "logbooks.md",
    "assessment.md", "workshop.md", "examples.md",
    "reports.md", "fisheries.md", "model.md", "baseline.md", "original.md", "scripting.md",
)  # fmt: skip
"""The pages for users. The others are for developers."""
_PASSING_MENTIONS = 3
"""Fewer than this do not show that a topic is about a word."""


def anchor_of(heading: str) -> str:
    """As links to a heading are written."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


@dataclass(frozen=True)
class Topic:
    page: str
    heading: str
    text: str


@dataclass(frozen=True)
class Page:
    name: str
    markdown: str
    topics: tuple[Topic, ...]
    """The first is the page's title and opening."""

    @property
    def title(self) -> str:
        return self.topics[0].heading


@cache
def pages() -> dict[str, Page]:
    found = {}
    for name in _READING_ORDER:
        markdown = (shipped("docs") / name).read_text(encoding="utf-8")
        # A line of an example may begin like a heading.
        plain = re.sub(r"```.*?```", lambda example: example[0].replace("#", " "), markdown, flags=re.DOTALL)
        parts = re.split(r"^#+ (.*)$", plain, flags=re.MULTILINE)[1:]
        topics = [
            Topic(name, heading.replace("`", ""), text) for heading, text in zip(parts[::2], parts[1::2], strict=True)
        ]
        found[name] = Page(name, markdown, tuple(topics))
    return found


def search(query: str) -> list[Topic]:
    """The topics that hold every word of the query, the best first.

    Words in the heading count most, then in the page's title, then a topic that dwells on them. The rest are in reading
    order, which has the pages on doing things before those on methods.
    """
    words = query.casefold().split()
    # At the start of a word, or "age" would be found in every "average".
    patterns = [re.compile(rf"(?<![^\W_]){re.escape(word)}") for word in words]

    def counts(text: str) -> list[int]:
        return [len(pattern.findall(text.casefold())) for pattern in patterns]

    def merit(topic: Topic) -> tuple[int, ...]:
        named = (sum(map(bool, counts(each))) for each in (topic.heading, pages()[topic.page].title))
        return *named, min(counts(topic.text), default=0) // _PASSING_MENTIONS

    topics = [topic for page in pages().values() for topic in page.topics if all(counts(topic.heading + topic.text))]
    return sorted(topics, key=merit, reverse=True)
