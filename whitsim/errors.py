"""The one kind of error that users are meant to see, and the wording that its messages share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from whitsim.presentation.wording import listed


class InputError(ValueError):
    """Input that cannot be used. The message gives the place, and then the cause.

    Parameters
    ----------
    cause : str
        What is wrong.
    place : str, optional
        Where it is, such as a file, row and column.

    Examples
    --------
    >>> import whitsim
    >>> str(whitsim.InputError("must be above 0", "tonnes"))
    'tonnes: must be above 0'
    """

    def __init__(self, cause: str, place: str = "") -> None:
        super().__init__(cause, place)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause

    def within(self, place: str) -> "InputError":
        """The same error with a wider place, such as its file, put in front."""
        return InputError(self.cause, ", ".join(filter(None, [place, self.place])))


def out_of_memory() -> InputError:
    """What a user is told in place of a `MemoryError`."""
    advice = "ask for fewer futures, years or slices, use a smaller table, or close other programs"
    return InputError(f"the computer ran out of memory; {advice}")


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put this place in front of that of any `InputError` from the block."""
    try:
        yield
    except InputError as error:
        raise error.within(place) from None


def nearest(word: object, known: Iterable[object], cutoff: float = 0.6) -> str | None:
    """The known word that `word` is most likely a misspelling of."""
    spellings = {str(each).casefold(): str(each) for each in known}
    matches = get_close_matches(str(word).casefold(), spellings, n=1, cutoff=cutoff)
    return spellings[matches[0]] if matches else None


def unknown(what: str, word: object, known: Iterable[object]) -> str:
    """The cause for a name that is not among those known, with the nearest one or else the choices."""
    choices = list(known)
    if isinstance(word, str) and (guess := nearest(word, choices)):
        return f"unknown {what} {word!r}; did you mean {guess!r}?"
    return f"unknown {what} {word!r}; expected {listed(choices, joiner='or')}"
