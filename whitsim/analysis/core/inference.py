"""P-values and intervals, and whether they can be believed."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse, special

from whitsim.analysis.core.aligning import Sample
from whitsim.arrays import Flags, Floats, Ints
from whitsim.presentation.formatting import format_correlation, format_p
from whitsim.presentation.tables import Column, Figures, column, columns_of

_FEWEST_NEIGHBOURS = 5


@dataclass(frozen=True)
class Doubt:
    """Why observations are not independent."""

    mark: str
    """For the table, beside the p-value."""
    reason: str
    """To follow "because"."""
    caution: str

    @property
    def verdict(self) -> str:
        return f"Significance cannot be judged, because {self.reason}."


SIMULATED = Doubt(
    "not valid: deterministic run",
    "the values come from a deterministic run",
    "The values come from a deterministic run, not a sample. P-values, standard errors and intervals assume "
    "independent observations, so here they are no evidence, and say nothing of the model’s own uncertainty.",
)


def lag_one(deviations: Floats, places: Ints, reach: float = 1) -> tuple[float, int]:
    """The autocorrelation at lag 1, NaN if there is none, and the pairs of neighbours that it rests on."""
    beside = np.diff(places) <= reach
    pairs, total = int(beside.sum()), float(deviations @ deviations)
    products = float(deviations[1:][beside] @ deviations[:-1][beside])
    return products / total if total and pairs else math.nan, pairs


def _by_chance(beside: Flags, basis: Any) -> tuple[float, float]:
    """The mean and variance of r at lag 1 for the residuals of independent errors (Durbin and Watson's moments).

    Fitting makes neighbours look opposed: of three rows about their own mean, two must lean against the third.
    """
    halves = beside / 2
    spread = sparse.diags_array([halves, halves], offsets=[-1, 1]) @ basis
    inner, df = basis.T @ spread, basis.shape[0] - basis.shape[1]
    first = -float(inner.trace())
    second = float(halves.sum() - 2 * (spread * spread).sum() + (inner * inner).sum())
    return first / df, 2 * (df * second - first**2) / (df**2 * (df + 2))


def doubt_of(sample: Sample, deviations: Floats, what: str = "values", basis: Any = None) -> Doubt | None:
    """From a deterministic run, or autocorrelated at the 5% level.

    For residuals, `basis` has orthonormal columns that span what was fitted [row, term]; left out, a mean was.
    """
    if any(each.simulated for each in sample.columns):
        return SIMULATED
    if (n := len(deviations)) <= _FEWEST_NEIGHBOURS:
        return None
    # A survey made every second year, or each quarter, has neighbours too.
    reach = float(np.median(np.diff(sample.places)))
    r, pairs = lag_one(deviations, sample.places, reach)
    if pairs < _FEWEST_NEIGHBOURS or math.isnan(r):
        return None
    mean, variance = _by_chance(np.diff(sample.places) <= reach, np.full((n, 1), n**-0.5) if basis is None else basis)
    if variance < 1e-12 or abs(r - mean) <= 1.96 * math.sqrt(variance):
        return None
    # A sample of fish listed by age or size looks autocorrelated, and is none the worse for it.
    in_time, step = sample.noun != "row", sample.noun if reach < 2 else "value"
    return Doubt(
        "not valid: autocorrelated" if in_time else "autocorrelated: not valid, unless just sorted",
        f"the {what} are autocorrelated" + ("" if in_time else " down the rows; p holds only if they were just sorted"),
        f"The {what} are autocorrelated ({format_correlation(r)} from one {step} to the next). P-values, standard "
        f"errors and intervals assume independent observations, and {'overstate' if r > mean else 'misstate'} the "
        "evidence." + ("" if in_time else " If independent rows were just sorted, this does not apply."),
    )


def marked(doubt: Doubt | None) -> Figures:
    return {"p_caution": doubt.mark if doubt else None}


def cautions_of(doubts: Iterable[Doubt | None]) -> list[str]:
    """One caution of each kind."""
    return list({doubt.mark: doubt.caution for doubt in reversed(list(doubts)) if doubt}.values())


def p_columns(records: Sequence[Figures]) -> list[Column]:
    """The p-values and, beside any that cannot be believed, why."""
    values = column("p", [record.get("p") for record in records], "p")
    marks = [
        "" if p is None else record.get("p_caution") or "" for record, p in zip(records, values.values, strict=True)
    ]
    return [values, Column("Caution on p", marks, "text")] if any(marks) else [values]


def verdict(p: float, doubt: Doubt | None, confidence: float = 0.95, best_of: int = 1) -> str:
    """A sentence on whether chance could explain a result, which claims nothing where the test does not hold.

    One that was picked as the best of several is held to Bonferroni's limit.
    """
    if doubt:
        return doubt.verdict
    if math.isnan(p):
        return "With no scatter, there is nothing to test it against."
    value, level = format_p(p), f"{100 * (1 - confidence):.3g}%"
    if p * best_of < 1 - confidence:
        return (
            f"This is significant at the {level} level ({value}){f', even as the best of {best_of}' * (best_of > 1)}."
        )
    if p < 1 - confidence:
        return f"Chance alone could give this ({value}) as the best of {best_of}."
    return f"Chance alone could give this ({value})."


def t_quantile(df: float, confidence: float) -> float:
    return float(special.stdtrit(df, (1 + confidence) / 2))


def t_test(estimate: float, se: float, df: float, confidence: float) -> Figures:
    """Two-sided, against 0."""
    t = estimate / se if se > 0 else math.nan
    reach = t_quantile(df, confidence) * se if se else 0.0
    p = float(2 * special.stdtr(df, -np.abs(t)))
    return {"se": se, "low": estimate - reach, "high": estimate + reach, "t": t, "df": df, "p": p}


def source(name: str, ss: float, df: int, error: Figures | None = None) -> Figures:
    """A row of an analysis of variance, tested against the `error` row if one is given."""
    row: Figures = {"source": name, "ss": ss, "df": df, "ms": ss / df}
    if error:
        row["f"] = row["ms"] / error["ms"] if error["ms"] else math.nan
        row["p"] = float(special.fdtrc(df, error["df"], row["f"]))
    return row


def source_columns(rows: Sequence[Figures]) -> list[Column]:
    sums = columns_of(rows, ("source", "Source", "text"), ("df", "df", "count"), ("ss", "Sum of squares", "number"))
    return [*sums, *columns_of(rows, ("ms", "Mean square", "number"), ("f", "F", "number")), *p_columns(rows)]
