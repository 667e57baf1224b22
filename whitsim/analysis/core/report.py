"""How tests of significance are shown in sentences, tables and figures."""

import math
from collections.abc import Sequence
from dataclasses import asdict

from whitsim.analysis.core.diagnostics import Dependence
from whitsim.analysis.core.inference import AnovaRow, TTest
from whitsim.presentation.findings import Figures
from whitsim.presentation.formatting import format_p, format_quantity
from whitsim.presentation.tables import Column, column, columns_of


def significance_in_words(
    p: float, dependence: Dependence | None = None, confidence: float = 0.95, best_of: int = 1
) -> str:
    """Say whether chance could explain a result, and claim nothing where the test does not hold.

    A result that was picked as the best of several is held to Bonferroni's limit.
    """
    if dependence:
        return dependence.verdict
    if math.isnan(p):
        return "With no scatter, there is nothing to test it against."
    if p * best_of < 1 - confidence:
        level = format_quantity(100 * (1 - confidence), "%", 3)
        even_so = f", even as the best of {best_of}" if best_of > 1 else ""
        return f"This is significant at the {level} level ({format_p(p)}){even_so}."
    if p < 1 - confidence:
        return f"Chance alone could give this ({format_p(p)}) as the best of {best_of}."
    return f"Chance alone could give this ({format_p(p)})."


def p_caution(dependence: Dependence | None) -> Figures:
    """Return the figure that goes beside every p-value."""
    return {"p_caution": dependence.label if dependence else None}


def p_columns(records: Sequence[Figures]) -> list[Column]:
    """Return a column of the p-values and, if any cannot be believed, a column that says why."""
    values = column("p", [record.get("p") for record in records], "p")
    labels = [
        "" if p is None else record.get("p_caution") or "" for record, p in zip(records, values.values, strict=True)
    ]
    return [values, Column("Caution on p", labels, "text")] if any(labels) else [values]


def t_test_record(test: TTest, dependence: Dependence | None, estimate_key: str = "estimate") -> Figures:
    record = asdict(test)
    return {estimate_key: record.pop("estimate"), **record, **p_caution(dependence)}


def anova_record(source: str, row: AnovaRow) -> Figures:
    return {"source": source, "ss": row.ss, "df": row.df, "ms": row.mean_square, "f": row.f, "p": row.p}


def anova_columns(
    tested: dict[str, AnovaRow], error_name: str, error: AnovaRow, total: AnovaRow, dependence: Dependence | None
) -> list[Column]:
    """Lay out an analysis of variance: the sources that are tested, then the error, and then the total."""
    records = [anova_record(source, row) | p_caution(dependence) for source, row in tested.items()]
    records += [anova_record(error_name, error), {"source": "Total", "df": total.df, "ss": total.ss}]
    columns = columns_of(
        records,
        ("source", "Source", "text"),
        ("df", "df", "count"),
        ("ss", "Sum of squares", "number"),
        ("ms", "Mean square", "number"),
        ("f", "F", "number"),
    )
    return [*columns, *p_columns(records)]
