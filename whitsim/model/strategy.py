"""A strategy, and how its rules become a plan."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from whitsim.caching import weakly_cached
from whitsim.errors import InputError, within
from whitsim.model.fishery import Fishery
from whitsim.model.plan import Plan
from whitsim.model.rules import RULE_KINDS, Rule, parse_rule
from whitsim.model.rules.base import RuleError, in_rule


@dataclass(frozen=True, init=False)
class Strategy:
    """A management strategy: a named list of rules. It is immutable.

    Parameters
    ----------
    name : str
        The name by which results refer to it.
    rules : iterable of dict, optional
        Each rule's keys and values, as in a strategy file. A rule may also be taken from another strategy's `rules`.
    notes : str, optional
        Your own notes, which reports repeat.

    Examples
    --------
    >>> import whitsim
    >>> closure = whitsim.Strategy("May closure", [{"kind": "closure", "cells": [5, 7], "months": [5]}])
    >>> closure.name, len(closure.rules)
    ('May closure', 1)
    """

    name: str
    rules: tuple[Rule, ...]
    notes: str

    def __init__(self, name: str, rules: Iterable[Rule | Mapping[str, object]] = (), notes: str = "") -> None:
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"must be some text, not {name!r}", "name")
        if not isinstance(notes, str):
            raise InputError(f"must be text, not {notes!r}", "notes")
        if isinstance(rules, Mapping | str) or not isinstance(rules, Iterable):
            raise InputError(f"must be a list of rules, not {rules!r}", "rules")
        parsed = []
        for number, rule in enumerate(rules, 1):
            with within(f"rule {number}"):
                parsed.append(rule if isinstance(rule, Rule) else parse_rule(rule))
        object.__setattr__(self, "name", " ".join(name.split()))
        object.__setattr__(self, "notes", notes.strip())
        object.__setattr__(self, "rules", tuple(parsed))


BASELINE = Strategy("Baseline")
"""The fishery unchanged."""


@weakly_cached(256)
def check_fit(fishery: Fishery, strategy: Strategy) -> None:
    """Raise what `make_plan` would. Every edit checks every strategy, so those that fit are remembered."""
    make_plan(fishery, strategy)


@lru_cache(maxsize=2)
def make_plan(fishery: Fishery, strategy: Strategy) -> Plan:
    """Apply the rules, kind by kind, and raise a `RuleError` for one that does not fit this fishery.

    A strategy is checked and then run, so the last plans are kept. Nothing may change a plan once it is made.
    """
    plan = Plan(fishery, fishery.size_limits.copy(), fishery.effort.copy())
    rules = []
    try:
        for number, rule in enumerate(strategy.rules, 1):
            with in_rule(number):
                rules.append(rule.scoped(number, fishery))
        for kind in RULE_KINDS.values():
            if of_kind := [scoped for scoped in rules if type(scoped.rule) is kind]:
                kind.apply(of_kind, plan)
    except RuleError as error:
        error.strategy = strategy.name
        raise
    for scoped in rules:
        effort = np.einsum("s,scf->cf", scoped.steps.astype(float), fishery.effort)
        if not (scoped.cells @ effort @ scoped.fleets):
            plan.notes.append(f"Rule {scoped.number} covers no fishing: there is no effort in its scope.")
    plan.first_step = min((int(scoped.steps.argmax()) for scoped in rules), default=None)
    return plan
