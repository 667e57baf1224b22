"""The summary of each group of a variable's values, for t-tests and the analysis of variance."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse, special

from whitsim.analysis.core.centring import ROUNDING, centred
from whitsim.arrays import Floats, Ints, ratio
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Figures, Table, columns_of, records_of


@dataclass(frozen=True, eq=False)
class Groups:
    """No group is empty."""

    names: Sequence[str]
    values: Floats
    of_row: Ints

    @cached_property
    def _centred(self) -> tuple[float, Floats]:
        return centred(self.values)

    @cached_property
    def counts(self) -> Ints:
        return np.bincount(self.of_row)

    def _sums(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.of_row, values), dtype=float)

    @cached_property
    def effects(self) -> Floats:
        """Each group's mean less the mean of all."""
        rough = self._sums(self._centred[1]) / self.counts
        return rough + self._sums(self._centred[1] - rough[self.of_row]) / self.counts

    @cached_property
    def means(self) -> Floats:
        return np.array([centred(each)[0] for each in self.split(self.values)])

    @cached_property
    def residuals(self) -> Floats:
        """Each value less its group's mean."""
        residuals = self._centred[1] - self.effects[self.of_row]
        return residuals if np.abs(residuals).max() > ROUNDING * np.abs(self.values).max() else np.zeros(len(residuals))

    @cached_property
    def squares(self) -> Floats:
        return self._sums(self.residuals**2)

    @cached_property
    def variances(self) -> Floats:
        return ratio(self.squares, self.counts.astype(float) - 1, np.nan)

    @property
    def basis(self) -> sparse.csr_array:
        """A column of unit length for each group [row, group]."""
        return sparse.csr_array((self.counts[self.of_row] ** -0.5, (np.arange(len(self.of_row)), self.of_row)))

    def split(self, values: Floats) -> list[Floats]:
        return np.split(values[np.argsort(self.of_row, kind="stable")], self.counts.cumsum()[:-1])

    def records(self) -> list[Figures]:
        return records_of(
            name=self.names,
            n=self.counts,
            sum=self._sums(self.values),
            mean=self.means,
            sd=np.sqrt(self.variances),
            variance=self.variances,
            ss=self.squares,
        )

    def table(self, title: str, heading: str) -> Table:
        columns = columns_of(
            self.records(),
            ("name", heading, "text"),
            ("n", "n", "count"),
            ("sum", "Sum", "number"),
            ("mean", "Mean", "number"),
            ("sd", "Standard deviation", "number"),
            ("variance", "Variance", "number"),
            ("ss", "Sum of squares", "number"),
        )
        lone = " A group of one has no spread." if self.counts.min() == 1 else ""
        return Table(title, columns, f"Sums of squares are about each group’s mean.{lone}")

    def plot(self, title: str, x: str, y: str, confidence: float) -> Plot:
        places = np.arange(len(self.names), dtype=float)
        reach = special.stdtrit(self.counts - 1, (1 + confidence) / 2) * np.sqrt(self.variances / self.counts)
        errors = (self.means - reach, self.means + reach)
        # Spread in a fixed pattern beside the mean, so that equal values can be seen and do not hide it.
        beside = self.of_row - 0.12 - 0.2 * (np.arange(len(self.values)) * 0.618034 % 1)
        marks = [
            Marks("rings", "Observations", beside, self.values, colour=None),
            Marks("points", f"Mean and {format_percent(confidence)} interval", places, self.means, errors=errors),
        ]
        return Plot(title, Axis(x, categories=self.names), Axis(y), marks)
