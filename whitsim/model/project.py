"""A project: a fishery with the strategies that are being tried on it."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import count

from whitsim.errors import within
from whitsim.model.fishery import Fishery
from whitsim.model.horizon import Horizon, check_size, horizon_of, projected
from whitsim.model.indicators import Indicator, check_indicators
from whitsim.model.selections import Recipe, Renamed, Selection, after_renaming, check_selections
from whitsim.model.strategy import BASELINE, Strategy, check_fit


def free_name(name: str, strategies: Iterable[Strategy]) -> str:
    """The name, with a number after it if the baseline or one of the strategies has it."""
    taken, name = {each.name for each in (BASELINE, *strategies)}, " ".join(name.split())
    return next(each for each in (f"{name} {n}" if n > 1 else name for n in count(1)) if each not in taken)


@dataclass(frozen=True)
class Project:
    """A fishery with the strategies that are being tried on it.

    It is immutable and valid: every strategy fits the fishery, and has a name of its own. Two projects are equal when
    they differ only in which strategies are being looked at.

    Parameters
    ----------
    fishery : Fishery
        The fishery. The project's own `fishery` includes its future years.
    strategies : sequence of Strategy, optional
        The strategies. One whose name is taken is given a number after it.
    notes : str, optional
        Your own notes, which reports repeat.
    years : int, default 0
        The number of future years.
    replicates : int, default 1
        The number of uncertain futures. With 1, there is a single run with no uncertainty.
    seed : int, default 1
        The seed of the futures' random draws.
    indicators : sequence of Indicator, optional
        Named formulas, which the project's exports include.

    Examples
    --------
    >>> import whitsim
    >>> cut = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}])
    >>> whitsim.Project(whitsim.load(), [cut], years=10, replicates=200).years
    10
    """

    fishery: Fishery
    strategies: Sequence[Strategy] = ()
    notes: str = ""
    _: KW_ONLY
    before_edits: Fishery | None = None
    """The fishery as it came into the project, once its parameters have been edited."""
    years: int = 0
    """How many follow the records. `fishery` and `before_edits` are carried on that far."""
    replicates: int = 1
    seed: int = 1
    indicators: Sequence[Indicator] = ()
    selections: Sequence[Selection] = ()
    """Data for analysis. One may name what the project no longer has, and says so when it is used."""
    analyses: Sequence[Recipe] = ()
    """Those that are in its reports."""
    chosen: int | None = field(default=None, compare=False)
    """The strategy that is shown; None is the baseline."""
    overlaid: frozenset[str] = field(default=frozenset(), compare=False)
    """The names of the strategies that are drawn beside it."""

    def __post_init__(self) -> None:
        horizon = self.horizon
        for name in ("fishery", "before_edits"):
            object.__setattr__(self, name, getattr(self, name) and projected(getattr(self, name), horizon.years))
        check_size(self.fishery, horizon.replicates)
        named: list[Strategy] = []
        for strategy in self.strategies:
            with within(f"strategy {strategy.name!r}"):
                check_fit(self.fishery, strategy)
            name = free_name(strategy.name, named)
            named.append(strategy if name == strategy.name else replace(strategy, name=name))
        object.__setattr__(self, "strategies", tuple(named))
        object.__setattr__(self, "overlaid", self.overlaid & {strategy.name for strategy in named})
        for name in ("indicators", "selections", "analyses"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        check_indicators(self.indicators)
        check_selections(self.selections)

    @property
    def horizon(self) -> Horizon:
        return horizon_of(self.years, self.replicates, self.seed)

    @property
    def current(self) -> Strategy:
        return BASELINE if self.chosen is None else self.strategies[self.chosen]

    @property
    def beside_current(self) -> tuple[Strategy, ...]:
        """The other strategies that are overlaid on it."""
        return tuple(each for each in self.strategies if each.name in self.overlaid and each is not self.current)

    def adding(self, strategy: Strategy) -> "Project":
        """Add a strategy, which becomes the one shown."""
        return replace(self, strategies=(*self.strategies, strategy), chosen=len(self.strategies))

    def following(self, what: Renamed, old: str, new: str) -> "Project":
        """Carry the selections and analyses along with a change of name."""
        if old == new:
            return self
        selections, analyses = after_renaming(self.selections, self.analyses, what, old, new)
        return replace(self, selections=selections, analyses=analyses)

    def including(self, strategy: Strategy) -> "Project":
        """Show this strategy, and add it unless the project has it."""
        if strategy in self.strategies:
            return replace(self, chosen=self.strategies.index(strategy))
        return self.adding(strategy)
