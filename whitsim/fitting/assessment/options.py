"""What an assessment estimates, and how it weighs its data."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, get_args

from pydantic import Field

from whitsim.errors import InputError, unknown
from whitsim.model.inputs import CellId, Estimable, OneOrMore
from whitsim.records import Amount, AnyCase, Positive, Record, Whole, validated


class Route(Record):
    """A share of the movement table. The other shares from its cell keep their proportions."""

    age: Annotated[Whole, Field(ge=0)]
    from_cell: CellId
    to_cell: CellId


class Options(Record):
    estimate: OneOrMore[Annotated[Estimable, AnyCase]] = (
        "recruitment",
        "catchability",
        "month_selectivity",
        "male_selectivity",
    )
    routes: tuple[Route, ...] = ()
    catch_weight: Positive = 1.0
    age_weight: Amount = 0.5
    sex_weight: Amount = 1.5
    catch_errors: Annotated[Literal["normal", "lognormal"], AnyCase] = "normal"
    """Normal errors have one spread for each cell and fleet, as in the report; lognormal ones grow with the catch."""
    start: Annotated[Literal["data", "fishery"], AnyCase] = "data"
    """Where the estimated parameters' starting values come from."""
    recruitment_spread: Annotated[Positive, Field(ge=0.01, le=10)] = 1.0
    """The standard deviation of the penalty that holds each log cohort to its cell's mean."""
    most_rounds: Annotated[Whole, Field(ge=1, le=1000)] = 60


def options_of(
    estimate: str | Iterable[str] | None, routes: Iterable[str | Sequence[object]], **others: object
) -> Options:
    """From what a user typed: names with commas between, and routes as "33:1:14" or (33, 1, 14)."""
    if estimate is not None:
        texts = [estimate] if isinstance(estimate, str) else estimate
        names = [name.strip().lower().replace("-", "_") for text in texts for name in str(text).split(",")]
        if strays := [name for name in names if name not in get_args(Estimable)]:
            raise InputError(unknown("name", strays[0], get_args(Estimable)), "estimate")
        if not names:
            raise InputError("choose at least one thing to estimate", "estimate")
        others["estimate"] = tuple(dict.fromkeys(names))
    return validated(Options, others | {"routes": tuple(map(_route, [routes] if isinstance(routes, str) else routes))})


def _route(given: str | Sequence[object]) -> Route:
    try:
        age, source, target = given.split(":") if isinstance(given, str) else given
        return Route.model_validate({"age": float(str(age)), "from_cell": source, "to_cell": target})
    except (TypeError, ValueError):
        cause = f"{given!r} is not a route; give the age in months and the two cells, as in 33:1:14"
        raise InputError(cause, "routes") from None
