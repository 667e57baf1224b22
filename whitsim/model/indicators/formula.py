"""Reading a formula, and working it out along axis 0, which is time, with a reason for each missing value.

Python's parser gives the formula's tree, of which only arithmetic is kept. Nothing is ever executed.
"""

import ast
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError, unknown
from whitsim.model.variables import Period

FUNCTIONS = ("log", "log10", "exp", "sqrt", "abs", "lag", "moving_mean", "cumulative_sum")
RESERVED = frozenset(
    """log log10 exp sqrt abs lag moving_mean cumulative_sum eggs exploitation_rate biomass_t numbers recruits catch_t
    catch_numbers effort catch_rate_kg mean_weight_g value release_deaths_t""".split()  # noqa: SIM905
)
"""Names that no indicator has ever had. Never add to them: in a stored project, an indicator keeps its name and
its meaning when a later release gives that name to a variable or function."""
_WITH_SPAN = ("lag", "moving_mean")
_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_SYMBOLS = str.maketrans({"×": "*", "÷": "/", "−": "-", "^": "**"})
_LONGEST = 500
_DEEPEST = 60
_LONGEST_SPAN = 1200
_AT_EACH_TIME: dict[str, Callable[..., Floats]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "negative": np.negative,
    "log": np.log,
    "log10": np.log10,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "abs": np.abs,
}
_LARGEST = 1e100
"""Far beyond any real quantity, and low enough that plots and sums of squares cannot overflow."""


@dataclass(frozen=True)
class Expression:
    kind: str
    """One of "number", "name" and "negative", an operator's symbol or a function's name."""
    text: str
    parts: tuple["Expression", ...] = ()
    number: float = 0
    """A number's value, or the months that a lag or a moving mean spans."""

    def operations(self) -> int:
        return bool(self.parts) + sum(part.operations() for part in self.parts)

    def names(self) -> list[str]:
        """The names that it uses, in lower case."""
        own = [self.text.lower()] if self.kind == "name" else []
        return list(dict.fromkeys([*own, *(name for part in self.parts for name in part.names())]))


@lru_cache(maxsize=512)
def parse(formula: str) -> Expression:
    if len(formula) > _LONGEST:
        raise InputError(f"is longer than {_LONGEST} characters; make part of it an indicator of its own")
    text = " ".join(formula.translate(_SYMBOLS).split()).removeprefix("=").strip()
    if not text:
        raise InputError("must not be empty")
    if stray := re.search(r"[^A-Za-z0-9_ .,=()+*/-]", text):
        raise InputError(f"{stray[0]!r} has no meaning in a formula")
    if (opened := text.count("(")) != text.count(")"):
        raise InputError("a bracket is not closed" if opened > text.count(")") else "a bracket is never opened")
    try:
        # In capitals no name is one of Python's own words, so an indicator may be called "yield".
        tree = ast.parse(text.upper(), mode="eval")
    except (MemoryError, RecursionError):
        raise _too_deep() from None
    except SyntaxError as error:
        raise _too_deep() if "nested" in error.msg else _unreadable(text) from None
    return _term(tree.body, text, 0)


def _too_deep() -> InputError:
    return InputError(f"is more than {_DEEPEST} operations deep; make part of it an indicator of its own")


def _unreadable(text: str) -> InputError:
    if text[-1] in "+-*/,":
        return InputError(f"needs something after the last {_as_typed(text)[-1]}")
    if pair := re.search(r"([\w.]+|\)) ([\w.]+)|(\))([\w.]+)|\b(\d+)([A-DF-Za-df-z]\w*)", text):
        left, right = filter(None, pair.groups())
        return InputError(f"needs an operator, such as *, between {left} and {right}")
    return InputError("cannot be read; check that each operator has something on both sides")


def _as_typed(text: str) -> str:
    return text.replace("**", "^")


def _term(node: ast.expr, source: str, depth: int) -> Expression:
    if depth > _DEEPEST:
        raise _too_deep()
    text = _as_typed(source[node.col_offset : node.end_col_offset])

    def inner(*nodes: ast.expr) -> tuple[Expression, ...]:
        return tuple(_term(each, source, depth + 1) for each in nodes)

    match node:
        case ast.Constant(value=int() | float()) if re.fullmatch(r"[\d.]+([eE][+-]?\d+)?", text):
            if not math.isfinite(float(text)):
                raise InputError(f"the number {text} is too large")
            return Expression("number", text, number=float(text))
        case ast.Name() if text.lower() in RESERVED.intersection(FUNCTIONS):
            raise InputError(f"{text} needs brackets, as in {_example(text.lower())}")
        case ast.Name():
            return Expression("name", text)
        case ast.UnaryOp(op=ast.UAdd()):
            return inner(node.operand)[0]
        case ast.UnaryOp(op=ast.USub()):
            return Expression("negative", text, inner(node.operand))
        case ast.BinOp() if type(node.op) in _OPERATORS:
            return Expression(_OPERATORS[type(node.op)], text, inner(node.left, node.right))
        case ast.Call(func=ast.Name(id=name)):
            months = _span(name.lower(), node)
            return Expression(name.lower(), text, inner(node.args[0]), months)
        case ast.Call():
            raise InputError(f"needs an operator, such as *, before the bracket in {text}")
        case ast.Tuple(elts=[_, *_]):
            raise InputError("has a comma out of place; write numbers as in 1240.5")
    raise InputError(f"{text} is not arithmetic")


def _example(function: str) -> str:
    return f"{function}(catch_t{', 3' * (function in _WITH_SPAN)})"


def _span(function: str, call: ast.Call) -> int:
    """Check what a function is given, and return the months that it spans, if any."""
    if function not in FUNCTIONS:
        raise InputError(unknown("function", function, FUNCTIONS))
    if function not in _WITH_SPAN:
        if len(call.args) != 1 or call.keywords:
            raise InputError(f"{function} takes one thing, as in {_example(function)}")
        return 0
    spans = [*(("YEARS", each) for each in call.args[1:]), *((each.arg, each.value) for each in call.keywords)]
    match spans:
        case [("YEARS" | "MONTHS" as unit, ast.Constant(value=int(count)))] if call.args and count > 0:
            months = count * (12 if unit == "YEARS" else 1)
            if months > _LONGEST_SPAN:
                raise InputError(f"{function} can span at most {_LONGEST_SPAN // 12} years")
            return months
    raise InputError(
        f"{function} takes a variable and a whole number of years or months, 1 or more, "
        f"as in {_example(function)} or {function}(catch_t, months=6)"
    )


class Working:
    """The values of formulas over the same periods. `gaps` says where each reason for a NaN arose."""

    def __init__(self, inputs: Mapping[str, Floats], shape: tuple[int, ...], by: Period) -> None:
        self.known, self._shape, self._by = dict(inputs), shape, by
        self.gaps: dict[str, Flags] = {}
        for name, values in inputs.items():
            self._note(f"{name} has no value", np.isnan(values))

    def value(self, term: Expression) -> Floats:
        if term.kind == "name":
            return self.known[term.text.lower()]
        if term.kind == "number":
            return self._bounded(term, np.full(self._shape, term.number), np.zeros(self._shape, dtype=bool))
        parts = [self.value(part) for part in term.parts]
        if term.kind not in _AT_EACH_TIME:
            return self._over_time(term, parts[0])
        # Not left to numpy, for which NaN to the power of 0 is 1.
        missing = np.isnan(parts[0]) | np.isnan(parts[-1])
        for reason, where in _undefined(term, *parts):
            self._note(reason, where & ~missing)
            missing = missing | where
        with np.errstate(all="ignore"):
            return self._bounded(term, _AT_EACH_TIME[term.kind](*parts), missing)

    def _bounded(self, term: Expression, values: Floats, missing: Flags) -> Floats:
        too_large = ~(np.abs(values) <= _LARGEST) & ~missing
        self._note(f"{term.text} is too large", too_large)
        return np.where(missing | too_large, np.nan, values)

    def _over_time(self, term: Expression, values: Floats) -> Floats:
        if term.kind == "cumulative_sum":
            before_first = np.logical_and.accumulate(np.isnan(values), axis=0)
            total = np.cumsum(np.where(before_first, 0, values), axis=0)
            self._note(f"{term.text} cannot go on past a missing value", np.isnan(total))
            return np.where(before_first, np.nan, total)
        result = np.full(self._shape, np.nan)
        span, odd_months = divmod(int(term.number), 12 if self._by == "year" else 1)
        if odd_months:
            self._note(f"{term.text} counts months, so it has no yearly value", np.isnan(result))
            return result
        first = span if term.kind == "lag" else span - 1
        early = np.zeros(self._shape, dtype=bool)
        early[:first] = True
        self._note(f"{term.text} reaches back before the run", early)
        if first < len(values):
            lagged = term.kind == "lag"
            result[first:] = values[:-span] if lagged else sliding_window_view(values, span, axis=0).mean(axis=-1)
        return result

    def _note(self, reason: str, where: Flags) -> None:
        if where.any():
            self.gaps[reason] = where | self.gaps.get(reason, False)


def _undefined(term: Expression, *parts: Floats) -> list[tuple[str, Flags]]:
    first, last = parts[0], parts[-1]
    match term.kind:
        case "/":
            return [(f"{term.text} divides by zero", last == 0)]
        case "log" | "log10":
            return [(f"{term.text} takes the log of zero or less", first <= 0)]
        case "sqrt":
            return [(f"{term.text} takes the root of a negative number", first < 0)]
        case "^":
            return [
                (f"{term.text} divides by zero", (first == 0) & (last < 0)),
                (f"{term.text} takes a fractional power of a negative number", (first < 0) & (last % 1 != 0)),
            ]
    return []
