"""Lists, counts and sentences as people write them."""

import re
from collections.abc import Sequence

_FLAG = re.compile(r' \(--([a-z-]+) ?((?:"[^"]*"|[^()"])*)\)')
"""A message is whole without its flags, which it gives in brackets: "Choose the sheets to read (--sheet)"."""


def listed(items: Sequence[object], most: int = 20, joiner: str = "and") -> str:
    """Items as people list them: "a, b and c", or "a, b and 7 more"."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return f"{', '.join(words[:-1])} {joiner} {words[-1]}" if len(words) > 1 else "".join(words)


def capitalised(text: str) -> str:
    """The rest keeps its case, unlike with `str.capitalize`."""
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    return capitalised(text) + ("" if text.endswith((".", "?")) else ".")


def without_flags(message: str) -> str:
    """Word a message for the window, which has a control in place of each flag of the commands."""
    return _FLAG.sub("", message)


def flags_in(message: str) -> list[tuple[str, str]]:
    """List each flag that a message gives in brackets, with any value that it suggests."""
    return _FLAG.findall(message)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def made_unique(names: Sequence[str]) -> list[str]:
    """With a number after each that has come before."""
    taken: list[str] = []
    for name in names:
        numbered = (f"{name} ({number})" if number > 1 else name for number in range(1, len(names) + 1))
        taken.append(next(each for each in numbered if each not in taken))
    return taken


def naming(noun: str, names: Sequence[object], most: int = 5) -> str:
    """As "cell 3", or "cells 3, 4 and 5"."""
    return f"{noun}{'s' * (len(names) > 1)} {listed(names, most)}"


def uncapitalised(label: str) -> str:
    """For the middle of a sentence. A name within it keeps its capital."""
    return label[0].lower() + label[1:]
