"""The tables that have been loaded, and how each fit was last set up. They outlast the windows."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from PySide6.QtCore import QObject, Signal

from whitsim.fitting.core.declaring import Kind
from whitsim.gui.estimate.setup import Setup, Source, suits
from whitsim.presentation.findings import Finding


class Bench(QObject):
    changed = Signal()
    """A table has been added, or read again."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.sources: dict[str, Source] = {}
        self.answers: dict[str, tuple[Setup, Finding]] = {}
        """The last of each kind, which may have taken minutes."""
        self._setups: dict[tuple[str, str], Setup] = {}
        self._latest: dict[str, Source] = {}
        self._last_used: list[str] = []

    def add(self, sources: Sequence[Source]) -> list[Source]:
        """One from the same file and sheet is replaced. Returns them as they are named here."""
        added = []
        for source in sources:
            names = (f"{source.name} ({number})" if number > 1 else source.name for number in count(1))
            name = next(each for each in names if each not in self.sources or source.replaces(self.sources[each]))
            self.sources[name] = replace(source, name=name)
            added.append(self.sources[name])
        self._last_used[:0] = [each.name for each in added]
        self.changed.emit()
        return added

    def remember(self, setup: Setup) -> None:
        self._setups[setup.kind.name, setup.source.name] = setup
        self._latest[setup.kind.name] = setup.source
        self._last_used = [setup.source.name, *(each for each in self._last_used if each != setup.source.name)]

    def setup_of(self, kind: Kind, source: Source, now: Setup | None) -> Setup:
        """As it was left; or as it is now, for the user's next table of the same columns; or else as guessed."""
        before = self._setups.get((kind.name, source.name))
        if now and not before and not (now.source.is_sample or source.is_sample):
            before = now if now.source.names == source.names else None
        return before.carried_to(source) if before else Setup.guessed(kind, source)

    def first_for(self, kind: Kind) -> Source | None:
        """The user's table that this kind last had, or their latest with the columns it needs, or its sample."""
        latest = self._latest.get(kind.name)
        if latest and not latest.is_sample:
            return self.sources.get(latest.name, latest)
        known = [self.sources[name] for name in [*self._last_used, *self.sources] if name in self.sources]
        return next((each for each in known if kind.roles and suits(kind, each)), latest)
