"""The numbers in a strategy's rules that can be varied, and the names that they go by."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from whitsim.errors import InputError, unknown
from whitsim.model.names import folded
from whitsim.model.rules import GearShares, HarvestControlRule, Quota, Rule
from whitsim.model.strategy import Strategy
from whitsim.presentation.formatting import format_exact
from whitsim.presentation.plots import Axis
from whitsim.presentation.wording import listed

End = Literal["smallest", "largest"]
_OF_USUAL, _OF_REFERENCE = "% of usual", "% of the reference"
DECLARED: dict[str, dict[str, tuple[str, str, End]]] = {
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
"""By kind of rule and key: the label, the unit, and the end that restricts fishing least."""


@dataclass(frozen=True)
class Field:
    name: str
    """The shortest by which it can be asked for."""
    rules: tuple[int, ...]
    """Counted from 0; several where like rules move together."""
    key: str
    part: str
    """The gear or year, where the key holds a table."""
    label: str
    unit: str
    """A value in a unit that begins with "%" is held as a share."""
    lenient: End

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

    def bare(self, value: float) -> str:
        return f"{format_exact(round(100 * value, 8))}%" if self.is_share else format_exact(value)

    def amount(self, value: float) -> str:
        """As "62.5% of usual" or "1,240 t"."""
        return f"{self.bare(value)}{self.unit[1:] if self.is_share else f' {self.unit}'}".strip()

    def briefly(self, value: float) -> str:
        """As "62.5%" or "1,240 t"."""
        return self.bare(value) if self.is_share else self.amount(value)

    def overlaps(self, other: "Field") -> bool:
        # Setting one gear's share rescales the others.
        same_part = self.part == other.part or not (self.part and other.part) or self.key == "shares"
        return self.key == other.key and same_part and bool({*self.rules} & {*other.rules})


def fields_of(strategy: Strategy) -> list[Field]:
    """Rule by rule, and then those that move every rule of a kind together."""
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


def _fields(rule: Rule, index: int) -> list[Field]:
    found = []
    for key, (label, unit, lenient) in DECLARED[rule.kind].items():
        if key == "max_factor" and getattr(rule, "mode", None) != "spread":
            continue
        if isinstance(rule, HarvestControlRule) and rule.control == "quota" and key in ("maximum", "minimum"):
            unit = "t"
        if not isinstance(rule, GearShares):
            found.append(Field(key, (index,), key, "", label, unit, lenient))
        if isinstance(table := getattr(rule, key), dict) and len(table) > 1:
            word = "in" if isinstance(rule, Quota) else "of"
            found += [
                Field(f"{key}.{part}", (index,), key, str(part), f"{label} {word} {part}", unit, lenient)
                for part in table
            ]
    return found


def field_named(strategy: Strategy, name: str) -> Field:
    """By its key, after a rule's number or kind where more than one rule has it."""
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
    """The rules that a name's beginning could mean, and the rest of the name."""
    indexes, (prefix, _, rest) = range(len(strategy.rules)), text.partition(".")
    if found := re.fullmatch(r"(rules\.|rule[ ._]?)?(\d{1,6})\.(.+)", text):
        # After "rules." a programmer counts from 0 and anyone else from 1, so both are tried.
        number = int(found[2])
        rules = [each for each in (number - 1, number)[: 1 + (found[1] == "rules.")] if each in indexes]
        if not rules:
            raise InputError(f"there is no rule {number}; rules count from 1, and the last is {len(indexes)}")
        return rules, found[3]
    if (kind := re.sub("[ -]", "_", prefix)) in DECLARED and rest:
        return [index for index in indexes if strategy.rules[index].kind == kind], rest
    return list(indexes), rest if prefix in ("all", "rules") and rest else text


def value_in(strategy: Strategy, field: Field) -> float | None:
    """As the strategy has it, if it has one."""
    found = set()
    for index in field.rules:
        held = getattr(strategy.rules[index], field.key)
        table = held if isinstance(held, dict) else {"": held}
        found |= {value for part, value in table.items() if field.part in ("", str(part))}
    return found.pop() if len(found) == 1 else None


def with_values(strategy: Strategy, values: Mapping[Field, float]) -> Strategy:
    """They are set together, since a rule may be valid only with both.

    Its name has no figure, which an edit would make false, and none of the old name, which may hold one.
    """
    rules = [rule.as_written() for rule in strategy.rules]
    for field, value in values.items():
        for index in field.rules:
            rules[index][field.key] = _put(rules[index].get(field.key), field, value)
    kinds = dict.fromkeys(strategy.rules[field.rules[0]].title for field in values)
    return Strategy(f"{' and '.join(kinds).capitalize()} from search", rules, strategy.notes)


def _put(held: Any, field: Field, value: float) -> object:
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
