"""The kinds of rule. A new kind is a module here, a place in `RULE_KINDS`, and a form in the window."""

from collections.abc import Mapping
from typing import Any

from whitsim.errors import InputError, nearest, unknown
from whitsim.model.rules.bag_limit import BagLimit
from whitsim.model.rules.base import FleetRule, Rule
from whitsim.model.rules.closure import Closure
from whitsim.model.rules.effort import Effort
from whitsim.model.rules.gear_shares import GearShares
from whitsim.model.rules.harvest_rule import HarvestControlRule
from whitsim.model.rules.maximum_length import MaximumLength
from whitsim.model.rules.quota import Quota
from whitsim.model.rules.size_limit import SizeLimit
from whitsim.presentation.wording import listed
from whitsim.records import validated

__all__ = [
    "RULE_KINDS",
    "BagLimit",
    "Closure",
    "Effort",
    "FleetRule",
    "GearShares",
    "HarvestControlRule",
    "MaximumLength",
    "Quota",
    "Rule",
    "SizeLimit",
    "parse_rule",
]

_IN_ORDER: tuple[type[Rule], ...] = (
    SizeLimit,
    MaximumLength,
    BagLimit,
    GearShares,
    Effort,
    Closure,
    HarvestControlRule,
    Quota,
)
RULE_KINDS: dict[str, type[Rule]] = {kind.model_fields["kind"].default: kind for kind in _IN_ORDER}
"""By `kind`, in the order in which they apply."""


def _plain(value: Any) -> Any:
    """Python's own numbers and lists in place of numpy's and pandas', which scripts often hold."""
    if isinstance(value, Mapping):
        # A pandas series of weights by year, or of shares by gear, is a table.
        tables = {
            key: each.to_dict()
            for key, each in value.items()
            if key in ("tonnes", "shares") and hasattr(each, "to_dict")
        }
        return {key: _plain(each) for key, each in {**value, **tables}.items()}
    if isinstance(value, list | tuple | set | range):
        return [_plain(each) for each in value]
    return value.tolist() if hasattr(value, "tolist") else value


def parse_rule(values: object) -> Rule:
    """A rule from its keys and values, as a strategy file holds them."""
    if not isinstance(values, Mapping):
        raise InputError(f"must be a table of keys and values, not {values!r}")
    if "kind" not in values:
        if misspelt := nearest("kind", values, cutoff=0.7):
            raise InputError(unknown("key", misspelt, ["kind"]))
        raise InputError(f"a value is needed: {listed(list(RULE_KINDS), joiner='or')}", "kind")
    kind = str(values["kind"]).strip().lower()
    if kind not in RULE_KINDS:
        raise InputError(unknown("kind", values["kind"], RULE_KINDS))
    if not issubclass(RULE_KINDS[kind], FleetRule):
        for key in {"gears", "sectors"}.intersection(values):
            raise InputError(f"a {kind} rule applies to every gear and sector", key)
    return validated(RULE_KINDS[kind], {**_plain(values), "kind": kind})
