"""The numbers in a strategy's rules that a search can vary, the names that they go by, and their default ranges.

A new kind of rule lists its numbers in `RULE_FIELDS`.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from whitsim.errors import InputError, unknown
from whitsim.evaluation.search.values import DEFAULT_STEPS, round_step
from whitsim.model.calendar import iso_month
from whitsim.model.fishery import Fishery
from whitsim.model.names import folded
from whitsim.model.rules import GearShares, HarvestControlRule, Quota, Rule, SizeLimit
from whitsim.model.rules.effort import MOST_FACTOR, Effort
from whitsim.model.strategy import Strategy
from whitsim.presentation.formatting import format_exact, format_quantity
from whitsim.presentation.plots import Axis
from whitsim.presentation.wording import listed

End = Literal["smallest", "largest"]
_OF_USUAL, _OF_REFERENCE = "% of usual", "% of the reference"

RULE_FIELDS: dict[str, dict[str, tuple[str, str, End]]] = {
    "effort": {"factor": ("Effort", _OF_USUAL, "largest")},
    "closure": {"displacement": ("Displaced effort", "%", "largest")},
    "size_limit": {"mm": ("Size limit", "mm", "smallest")},
    "maximum_length": {"mm": ("Maximum length", "mm", "largest")},
    "bag_limit": {
        "fish": ("Bag limit", "fish", "largest"),
        "dispersion": ("Dispersion", "", "largest"),
        "trips": ("Trips per unit of effort", "", "largest"),
    },
    "gear_shares": {"shares": ("Share", "%", "largest")},
    "quota": {"tonnes": ("Quota", "t", "largest"), "max_factor": ("Most effort", _OF_USUAL, "largest")},
    "harvest_rule": {
        "maximum": ("Maximum", _OF_USUAL, "largest"),
        "trigger": ("Trigger", _OF_REFERENCE, "smallest"),
        "limit": ("Limit", _OF_REFERENCE, "smallest"),
        "minimum": ("Minimum", _OF_USUAL, "largest"),
        "max_change": ("Yearly change", "% of the maximum", "smallest"),
        "max_factor": ("Most effort", _OF_USUAL, "largest"),
    },
}
"""The label, the unit and the end that restricts fishing least, by the kind of rule and its key."""


@dataclass(frozen=True)
class RuleField:
    """One number of a strategy that a search can vary."""

    name: str
    """The shortest name by which it can be asked for."""
    rules: tuple[int, ...]
    """The places of its rules, counted from 0. There are several if like rules move together."""
    key: str
    part: str
    """The gear or year, where the key holds a table."""
    label: str
    unit: str
    """A value in a unit that begins with "%" is held as a share."""
    lenient: End
    """The end of its range that restricts fishing least."""

    @property
    def is_share(self) -> bool:
        return self.unit.startswith("%")

    @property
    def is_whole(self) -> bool:
        return self.key == "fish"

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def axis(self) -> Axis:
        return Axis(self.heading, "percent" if self.is_share else "number")

    def format_bare(self, value: float) -> str:
        """Write a value as "62.5%" or "1,240"."""
        return f"{format_exact(round(100 * value, 8))}%" if self.is_share else format_exact(value)

    def format_with_unit(self, value: float) -> str:
        """Write a value as "62.5% of usual" or "1,240 t"."""
        return format_quantity(round(100 * value, 8) if self.is_share else value, self.unit, figures=10)

    def format_brief(self, value: float) -> str:
        """Write a value as "62.5%" or "1,240 t"."""
        return self.format_bare(value) if self.is_share else self.format_with_unit(value)

    def overlaps(self, other: "RuleField") -> bool:
        # Setting one gear's share rescales the others.
        same_part = self.part == other.part or not (self.part and other.part) or self.key == "shares"
        return self.key == other.key and same_part and bool({*self.rules} & {*other.rules})


def fields_of(strategy: Strategy) -> list[RuleField]:
    """List the fields of each rule in turn, and then those that move every rule of a kind together."""
    own = [field for index, rule in enumerate(strategy.rules) for field in _fields(rule, index)]
    found, together = [], {}
    for field in own:
        alike = [each for each in own if each.name == field.name]
        number = field.rules[0] + 1
        if len(alike) == 1:
            found.append(field)
            continue
        found.append(replace(field, name=f"{number}.{field.name}", label=f"{field.label}, rule {number}"))
        if len({(each.label, each.unit, strategy.rules[each.rules[0]].kind) for each in alike}) == 1:
            rules = tuple(each.rules[0] for each in alike)
            together[rules, field.name] = replace(
                field, name=f"all.{field.name}", rules=rules, label=f"{field.label}, every rule"
            )
    return [*found, *together.values()]


def _fields(rule: Rule, index: int) -> list[RuleField]:
    found = []
    for key, (label, unit, lenient) in RULE_FIELDS.get(rule.kind, {}).items():
        if key == "max_factor" and getattr(rule, "mode", None) != "spread":
            continue
        if isinstance(rule, HarvestControlRule) and rule.control == "quota" and key in ("maximum", "minimum"):
            unit = "t"
        if not isinstance(rule, GearShares):
            found.append(RuleField(key, (index,), key, "", label, unit, lenient))
        if isinstance(table := getattr(rule, key), dict) and len(table) > 1:
            word = "in" if isinstance(rule, Quota) else "of"
            found += [
                RuleField(f"{key}.{part}", (index,), key, str(part), f"{label} {word} {part}", unit, lenient)
                for part in table
            ]
    return found


def field_named(strategy: Strategy, name: str) -> RuleField:
    """Find a field by its key, which follows a rule's number or kind if more than one rule has that key."""
    fields = fields_of(strategy)
    if not fields:
        raise InputError(f"{strategy.name!r} has no rule with a number to vary")
    text = re.sub(r"\[(\w+)\]", r".\1", folded(name))
    if exact := [each for each in fields if folded(each.name) == text]:
        return exact[0]
    rules, key = _prefixed(strategy, text)
    single = [each for each in fields if len(each.rules) == 1]
    matches = [each for each in single if key in (each.key, folded(f"{each.key}.{each.part}"))]
    matches = [each for each in matches if not each.part] or matches
    if not matches:
        raise InputError(unknown("field", name, [each.name for each in fields]))
    chosen = [each for each in matches if each.rules[0] in rules]
    if len(chosen) == 1:
        return chosen[0]
    together = [each for each in fields if len(each.rules) > 1 and each.key == key]
    choices = listed([each.name for each in (*(chosen or matches), *together)], joiner="or")
    raise InputError(f"{name!r} {'could be more than one field' if chosen else 'is not in that rule'}; write {choices}")


def _prefixed(strategy: Strategy, text: str) -> tuple[list[int], str]:
    """Return the rules that the beginning of a name could mean, and the rest of the name."""
    indexes, (prefix, _, rest) = range(len(strategy.rules)), text.partition(".")
    if found := re.fullmatch(r"(rules\.|rule[ ._]?)?(\d{1,6})\.(.+)", text):
        # After "rules." a programmer counts from 0 and anyone else from 1, so both are tried.
        number = int(found[2])
        rules = [each for each in (number - 1, number)[: 1 + (found[1] == "rules.")] if each in indexes]
        if not rules:
            raise InputError(f"there is no rule {number}; rules count from 1, and the last is {len(indexes)}")
        return rules, found[3]
    if (kind := re.sub("[ -]", "_", prefix)) in RULE_FIELDS and rest:
        return [index for index in indexes if strategy.rules[index].kind == kind], rest
    return list(indexes), rest if prefix in ("all", "rules") and rest else text


def value_in(strategy: Strategy, field: RuleField) -> float | None:
    """Return the field's value in the strategy, or None if it has no single value."""
    found = set()
    for index in field.rules:
        held = getattr(strategy.rules[index], field.key)
        table = held if isinstance(held, dict) else {"": held}
        found |= {value for part, value in table.items() if field.part in ("", str(part))}
    return found.pop() if len(found) == 1 else None


def with_values(strategy: Strategy, values: Mapping[RuleField, float]) -> Strategy:
    """Return the strategy with these values, which are set together since a rule may be valid only with both.

    Its name holds no figure, which an edit would make false, and nothing of the old name, which may hold one.
    """
    rules = [rule.as_written() for rule in strategy.rules]
    for field, value in values.items():
        for index in field.rules:
            rules[index][field.key] = _put(rules[index].get(field.key), field, value)
    kinds = dict.fromkeys(strategy.rules[field.rules[0]].title for field in values)
    return Strategy(f"{' and '.join(kinds).capitalize()} from search", rules, strategy.notes)


def _put(held: Any, field: RuleField, value: float) -> object:
    if not isinstance(held, dict):
        return value
    if field.key != "shares":
        return {part: value if field.part in ("", part) else old for part, old in held.items()}
    if value > 1:
        raise InputError(f"must be 1 or less, not {format_exact(value)}", f"rule {field.rules[0] + 1}, shares")
    others = {gear: share for gear, share in held.items() if gear != field.part}
    total = sum(others.values())
    left = {gear: (1 - value) * (share / total if total else 1 / len(others)) for gear, share in others.items()}
    return held | left | {field.part: value}


def default_range(fishery: Fishery, strategy: Strategy, field: RuleField) -> tuple[float, float]:
    """Return the range to try if none is given. Its round ends make a valid rule and take in the present value."""
    low, high = _range_by_kind(fishery, strategy, field)
    return (low if low < high else 0), high


def _range_by_kind(fishery: Fishery, strategy: Strategy, field: RuleField) -> tuple[float, float]:
    rule = strategy.rules[field.rules[0]]
    keys = rule.as_written()
    held = keys.get(field.key)
    own = value_in(strategy, field) or (max(held.values()) if isinstance(held, dict) else held) or 0.0
    match rule.kind, field.key:
        case _, "displacement" | "shares":
            return 0, 1
        case _, "max_change":
            return 0.1, 1
        case _, "max_factor":
            return min(own or 1, 1), min(max(2 * own, 3), MOST_FACTOR)
        case _, "dispersion" | "trips":
            return max(own / 2, 0.01 if field.key == "dispersion" else 1e-6), min(2 * own, 1e6)
        case _, "limit":
            return 0, keys["trigger"] or 1
        case _, "minimum":
            return 0, keys["maximum"] or 1
        case _, "trigger":
            return keys["limit"], min(max(1.5 * own, 1.5), 10)
        case "size_limit", _:
            middle = own or max(each.linf for each, _ in fishery.growth) / 2
            return _rounded(0.8 * middle, 1.3 * middle)
        case "maximum_length", _:
            low, high = _rounded(0.8 * own, 1.3 * own)
            limits = [
                fishery.size_limits.max(),
                *(each.mm for each in strategy.rules if isinstance(each, SizeLimit)),
            ]
            return low if low > max(limits) else own, high
        case _, "fish":
            return 0, min(max(2 * own, 10), 1_000_000)
    low = keys.get("minimum", 0.0)
    if field.is_share:
        return low, min(max(_rounded(0, 1.25 * own or 1)[1], 1.5), MOST_FACTOR)
    return low, _rounded(0, 2 * own or 1000)[1]


def effort_from_now(fishery: Fishery, strategy: Strategy) -> Strategy:
    """Add a rule on all effort to a strategy that has nothing to vary. It begins with any future years."""
    begins = {"from": iso_month(fishery.past.calendar.end + 1)} if fishery.past else {}
    return Strategy(
        strategy.name if strategy.rules else Effort.title, [*strategy.rules, {"kind": "effort", "factor": 1, **begins}]
    )


def _rounded(low: float, high: float) -> tuple[float, float]:
    step = round_step(high - low, DEFAULT_STEPS)
    return float(step * math.floor(low / float(step) + 1e-9)), float(step * math.ceil(high / float(step) - 1e-9))
