"""An indicator as it is stored, and what a project's indicators must satisfy together."""

import re
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Annotated

from pydantic import AfterValidator

from whitsim.errors import InputError, unknown
from whitsim.model.indicators.formula import FUNCTIONS, RESERVED, Term, parse
from whitsim.model.variables import VARIABLES
from whitsim.presentation.wording import listed
from whitsim.records import Record

_MOST = 100
_MOST_OPERATIONS = 1000


def _name(text: str) -> str:
    name = "_".join(text.split())
    if not name:
        raise ValueError("must not be empty")
    if not re.fullmatch(r"[A-Za-z]\w{0,39}", name, re.ASCII):
        raise ValueError("must start with a letter, and have at most 40 letters (a to z), digits and underscores")
    return name


def _unit(text: str) -> str:
    if len(text) > 40:
        raise ValueError("must be 40 characters or fewer")
    return " ".join(text.split())


class Indicator(Record):
    """A named formula. Spaces in the name become underscores, and formulas may use it in any letter case."""

    name: Annotated[str, AfterValidator(_name)]
    formula: Annotated[str, AfterValidator(lambda text: " ".join(text.split()))]
    unit: Annotated[str, AfterValidator(_unit)] = ""


def check_indicators(indicators: Sequence[Indicator]) -> None:
    """Raise an `InputError` unless each has a name of its own and a formula that can be worked out."""
    terms_of(indicators)


def terms_of(indicators: Sequence[Indicator]) -> dict[str, Term]:
    """Each one's formula by its name in lower case, after those of the indicators that it uses."""
    if len(indicators) > _MOST:
        raise InputError(f"a project can have at most {_MOST} indicators")
    spellings = {each.name.lower(): each.name for each in indicators}
    terms: dict[str, Term] = {}
    for each in indicators:
        name, place = each.name.lower(), f"indicator {each.name!r}"
        if name in RESERVED or name in terms:
            raise _taken(each.name, "another indicator" if name in terms else "")
        try:
            terms[name] = term_among(each.formula, indicators)
        except InputError as error:
            raise InputError(error.cause, f"{place}, formula") from None
    if sum(term.operations() for term in terms.values()) > _MOST_OPERATIONS:
        raise InputError(f"a project's indicators can have at most {_MOST_OPERATIONS:,} operations between them")
    try:
        order = list(TopologicalSorter({name: term.names() for name, term in terms.items()}).static_order())
    except CycleError as error:
        first, *rest = (spellings[name] for name in reversed(error.args[1]))
        cause = f"goes round in a circle: {first} uses {', which uses '.join(rest)}"
        raise InputError(cause, f"indicator {first!r}, formula") from None
    return {name: terms[name] for name in order if name in terms}


def _taken(name: str, by: str = "") -> InputError:
    what = by or ("a variable" if name.lower() in VARIABLES else "a function")
    return InputError(f"{name} is already the name of {what}", f"indicator {name!r}, name")


def term_among(formula: str, indicators: Sequence[Indicator]) -> Term:
    """A formula that uses only the output variables and these indicators."""
    term, known = parse(formula), {name.lower(): name for name in (*VARIABLES, *(each.name for each in indicators))}
    for name in term.names():
        if name not in known:
            raise InputError(unknown("variable", name, known.values()))
    return term


def with_indicator(indicators: Sequence[Indicator], new: Indicator, index: int | None) -> tuple[Indicator, ...]:
    """With one added, or put in place of another."""
    had = [each.name.lower() for each in indicators]
    if new.name.lower() in {*VARIABLES, *FUNCTIONS}.difference(had):
        raise _taken(new.name)
    if index is None:
        changed = (*indicators, new)
    else:
        if new.name.lower() != indicators[index].name.lower():
            _refuse_if_used(indicators, index, "renamed")
        changed = (*indicators[:index], new, *indicators[index + 1 :])
    check_indicators(changed)
    return changed


def without_indicator(indicators: Sequence[Indicator], index: int) -> tuple[Indicator, ...]:
    _refuse_if_used(indicators, index, "deleted")
    return (*indicators[:index], *indicators[index + 1 :])


def _refuse_if_used(indicators: Sequence[Indicator], index: int, change: str) -> None:
    name = indicators[index].name
    if users := [each.name for each in indicators if name.lower() in parse(each.formula).names()]:
        raise InputError(
            f"{name} cannot be {change} while it is used by {listed(users, 5)}", f"indicator {name!r}, name"
        )
