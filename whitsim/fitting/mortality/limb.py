"""A catch curve: the logarithm of catch against age, and the line through its falling limb."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core.line import FEWEST_POINTS, Line, equal_slopes, fit_line
from whitsim.presentation.findings import Figures
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Table, columns_of
from whitsim.presentation.wording import counted

STEADY = (
    "A catch curve assumes steady recruitment and mortality, no migration, and fish equally catchable over the range."
)


@dataclass(frozen=True, eq=False)
class Limb:
    """Only classes with a catch are points, since 0 has no logarithm."""

    ages: Floats
    logs: Floats
    used: Flags
    line: Line

    def record(self, per_year: float, confidence: float, line: Line | None = None) -> Figures:
        """The log-likelihood is that of the catches, not of their logarithms."""
        line = line or self.line
        return {
            "z": line.estimate(-line.slope * per_year, line.slope_se * per_year, confidence),
            "n": len(line.x),
            "intercept": line.intercept,
            "r_squared": line.r_squared,
            "log_likelihood": line.log_likelihood - float(line.y.sum()),
            "count": 3,
        }


def falling_limb(ages: Floats, logs: Floats, used: Flags, noun: str) -> Limb:
    if used.sum() < FEWEST_POINTS:
        raise InputError(
            f"the range holds {counted(int(used.sum()), noun)} with a catch, and a catch curve needs at least "
            f"{FEWEST_POINTS}; widen the range"
        )
    line = fit_line(ages[used], logs[used])
    if line.slope >= -1e-12:
        raise InputError("the catch does not fall with age over the range; choose a range to the right of the peak")
    return Limb(ages, logs, used, line)


def check_order(first: float | None, last: float | None, option: str) -> None:
    if first is not None and last is not None and first > last:
        raise InputError(
            f"the range starts at {format_estimate(first)}, after its end at {format_estimate(last)}", option
        )


def check_catch_given(classes: DataColumn, catch: DataColumn | None, groups: Mapping[str, Ints]) -> None:
    """A table of classes without its catches would pass for a sample with one fish in each."""
    lists = [np.sort(classes.values[rows]) for rows in groups.values()]
    if catch is None and all(len(each) > 1 and np.diff(each).all() and _is_even(each) for each in lists):
        raise InputError(
            f"{classes.name} lists each class once, as a table does; choose the column of its catch", "catch"
        )


def _is_even(values: Floats) -> bool:
    return bool(np.isclose(np.diff(values), np.diff(values).min()).mean() > 0.7)


def within(values: Floats, first: float, last: float) -> Flags:
    return np.asarray((values >= first - 1e-9) & (values <= last + 1e-9))


def limb_plots(limbs: Mapping[str, Limb], x: Axis, y: str, confidence: float) -> list[Plot]:
    marks, residuals = [], []
    for colour, (name, limb) in enumerate(limbs.items()):
        line, rest = limb.line, ~limb.used
        if len(limbs) == 1:
            along = np.linspace(line.x[0], line.x[-1], 40)
            marks.append(Marks("band", f"{format_percent(confidence)} interval", along, *line.band(along, confidence)))
        marks.append(Marks("line", "", line.x[[0, -1]], line.at(line.x[[0, -1]]), colour=colour))
        marks.append(Marks("points", name or "In the range", line.x, line.y, colour=colour))
        if rest.any():
            marks.append(Marks("rings", "" if name else "Left out", limb.ages[rest], limb.logs[rest], colour=colour))
        residuals.append(Marks("points", name, line.x, line.residuals, colour=colour))
    return [
        Plot("Catch curve", x, Axis(y), marks),
        Plot("Residuals", x, Axis(f"Residual of {y}"), residuals, [Guide("y", 0)]),
    ]


def slopes_compared(limbs: Mapping[str, Limb]) -> tuple[Figures, list[Table]]:
    """Figures and a table, both empty for one group."""
    if len(limbs) < 2:
        return {}, []
    test = equal_slopes([limb.line for limb in limbs.values()])
    columns = columns_of(
        [test],
        ("f", "F ratio", "number"),
        ("df", "df", "count"),
        ("residual_df", "Residual df", "count"),
        ("p", "p", "p"),
    )
    note = "A test of equal slopes, from the unweighted lines: a small p shows that the groups differ."
    return {"same_z": test}, [Table("One Z for all groups", columns, note)]
