"""The strategy file."""

from pathlib import Path

from whitsim.errors import InputError, unknown, within
from whitsim.files.saving import replacing
from whitsim.files.toml import read_toml, toml_text
from whitsim.model.fishery import Fishery
from whitsim.model.strategy import Strategy, check_fit

_KEYS = ("format", "name", "notes", "rules")


def read_strategy(path: Path) -> Strategy:
    values = read_toml(path)
    with within(str(path)):
        for key in values:
            if key not in _KEYS:
                raise InputError(unknown("key", key, _KEYS))
        rules = values.get("rules", [])
        if not isinstance(rules, list):
            raise InputError("begin each rule with a line [[rules]], in double brackets", "rules")
        if not values:
            raise InputError("it holds no strategy: there is neither a name nor a rule")
        return Strategy(values.get("name", path.stem), rules, values.get("notes", ""))


def read_strategy_for(fishery: Fishery, path: Path) -> Strategy:
    """Read a strategy, and refuse it in its file's name if it does not fit the fishery."""
    strategy = read_strategy(path)
    with within(str(path)):
        check_fit(fishery, strategy)
    return strategy


def strategy_text(strategy: Strategy) -> str:
    notes = {"notes": strategy.notes} if strategy.notes else {}
    return toml_text({"name": strategy.name, **notes, "rules": [rule.as_written() for rule in strategy.rules]}, "rules")


def write_strategy(strategy: Strategy, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_text(strategy_text(strategy), encoding="utf-8")
