"""What every fitted curve shows: the data with curves and bands, residuals, and the rows that stand out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.core.cautions import fit_cautions, outlying, typing_caution
from whitsim.fitting.core.fit import Fit, Quantity
from whitsim.fitting.core.grouping import by_hypothesis, hypotheses_table, spread_caution
from whitsim.fitting.core.intervals import Intervals
from whitsim.fitting.core.model import Rows, Values
from whitsim.fitting.core.normal import Normal
from whitsim.fitting.core.presenting import (
    correlation_plots,
    estimates_table,
    fit_figures,
    parameter_table,
    points_by_group,
    residual_plots,
    summary_table,
)
from whitsim.fitting.core.rows import group_colours
from whitsim.fitting.core.sample import Sample
from whitsim.presentation.findings import Figures, to_json_types
from whitsim.presentation.formatting import format_estimate, format_percent, format_quantity
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot
from whitsim.presentation.tables import Table, columns_of

_POINTS = 400
_MOST_BANDED = 4


@dataclass(frozen=True, eq=False)
class CurveResult:
    fit: Fit
    normal: Normal
    sample: Sample
    intervals: Intervals
    x: Axis
    y: Axis

    @property
    def groups(self) -> list[str | None]:
        return list(self.sample.groups) or [None]

    @cached_property
    def residuals(self) -> Floats:
        return self.normal.residuals(self.fit.problem.values_by_row(self.fit.point), self.sample.rows)

    def named(self, name: str, group: int) -> str:
        return f"{name}[{self.groups[group]}]" if len(self.groups) > 1 else name

    def derived(self, name: str, meaning: str, quantity: Quantity, group: int) -> Figures:
        return {"name": self.named(name, group), "meaning": meaning, **self.intervals.of(self.fit, quantity, group)}

    def range_at(self, x: float, unit: str) -> str:
        """Over the groups' curves, as "from 310 mm (male) to 335 mm (female)"."""
        heights = [float(self._mean_at(np.float64(x), each)) for each in self.fit.values_by_group()]
        low, high = (
            f"{format_quantity(heights[at], unit, 3)} ({self.groups[at]})" for at in np.argsort(heights)[[0, -1]]
        )
        return f"from {low} to {high}"

    def observed(self, group: int) -> Floats:
        return np.asarray(self.sample.x[self.fit.problem.members[group]])

    def grid(self, group: int) -> Floats:
        """A curve is drawn only as far as its group's data go."""
        x = self.observed(group)
        return np.linspace(x.min(), x.max(), _POINTS)

    def _mean_at(self, x: Any, values: Values) -> Any:
        return self.normal.mean(values, {"x": x})

    def plots(self, title: str) -> list[Plot | HeatMap]:
        fit, sample, confidence = self.fit, self.sample, self.intervals.confidence
        marks, is_plain = points_by_group(fit.problem, sample.x, sample.y, "Observed"), len(self.groups) == 1
        band, dashes = f"{format_percent(confidence)} interval of the curve", "95% of fish"
        for group, colour in enumerate(group_colours(sample.groups) or [0]):
            x, reach = self.grid(group), fit.reach(confidence)
            mean, se = fit.derived(partial(self._mean_at, x), group)
            if len(self.groups) <= _MOST_BANDED:
                marks.append(
                    Marks("band", band if is_plain else "", x, mean - reach * se, mean + reach * se, colour=colour)
                )
                for score, name in ((-1.96, dashes if is_plain else ""), (1.96, "")):
                    with np.errstate(all="ignore"):
                        edge = self.normal.quantile(fit.values(group), {"x": x}, score)
                    marks.append(
                        Marks("dashes", name, x, np.where(edge >= 0, edge, np.nan), colour=None if is_plain else colour)
                    )
            marks.append(Marks("line", "Curve" if is_plain else "", x, mean, colour=1 if is_plain else colour))
        if 1 < len(self.groups) <= _MOST_BANDED:
            marks += [Marks.legend_entry("band", band, x), Marks.legend_entry("dashes", dashes, x)]
        limits = [each for each in np.unique(sample.rows.get("limit", [])).tolist() if np.isfinite(each)]
        guides = [Guide("y", each, "Size limit" * (each == limits[-1])) for each in limits if len(limits) < 5]
        return [
            Plot(title, self.x, self.y, marks, guides),
            *residual_plots(fit.problem, self.x, sample.x, self.residuals),
            *correlation_plots(fit),
        ]

    @cached_property
    def squares(self) -> Figures:
        """For least squares, on the scale fitted."""
        if not self.fit.problem.least_squares:
            return {}
        y, mean = self.sample.y, self.normal.mean(self.fit.problem.values_by_row(self.fit.point), self.sample.rows)
        y, mean = (np.log(y), np.log(mean)) if self.normal.on_logs else (y, mean)
        rss, total = float(((y - mean) ** 2).sum()), float(((y - y.mean()) ** 2).sum())
        df = self.fit.n - self.fit.problem.mean_count
        return {"rss": rss, "residual_se": (rss / df) ** 0.5, "r_squared": 1 - rss / total if total else None}

    def tables(self, tests: Sequence[Figures], derived: Sequence[Figures], note: str = "") -> list[Table]:
        """`note` is on what is derived."""
        estimates = estimates_table("Derived", derived, self.intervals, note)
        return [parameter_table(self.fit, self.intervals), self._summary(), *hypotheses_table(tests), estimates]

    def _summary(self) -> Table:
        table = summary_table(self.fit)
        if not self.squares:
            return table
        extra = columns_of(
            [self.squares],
            ("rss", "Residual sum of squares", "number"),
            ("residual_se", "Residual SE", "number"),
            ("r_squared", "R²", "number"),
        )
        note = "The last three are of logarithms." if self.normal.on_logs else ""
        return replace(table, columns=[*table.columns, *extra], note=note)

    def figures(self, tests: Sequence[Figures], derived: Sequence[Figures]) -> Figures:
        by_name = {each["name"]: {key: each[key] for key in ("estimate", "se", "low", "high")} for each in derived}
        rss, tested = self.squares.get("rss"), by_hypothesis(tests)
        for test in tested.values():
            if rss and "f" in test:
                test["rss"] = rss * np.exp(2 * (self.fit.log_likelihood - test["log_likelihood"]) / self.fit.n)
        return {
            **fit_figures(self.fit, self.intervals),
            **to_json_types({**self.squares, "derived": by_name, "tests": tested}),
        }

    def cautions(self, own: Sequence[str], tests: Sequence[Figures]) -> list[str]:
        """`own` are the subject's, which come before the standard ones."""
        stray = np.flatnonzero(outlying(self.residuals) & (np.abs(self.residuals) > 2))
        stray = stray[np.argsort(-np.abs(self.residuals[stray]))]
        return [
            *self.sample.cautions,
            *typing_caution(described(self.sample.rows, stray)),
            *own,
            *fit_cautions(self.fit),
            *spread_caution(self.fit, tests),
            *self.intervals.cautions,
        ]


def described(rows: Rows, which: Iterable[int]) -> list[str]:
    return [
        f"row {rows['number'][at]} ({format_estimate(rows['y'][at])} at {format_estimate(rows['x'][at])})"
        for at in which
    ]
