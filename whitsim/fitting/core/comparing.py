"""Competing models of the same rows: AIC, BIC, their weights, and likelihood-ratio tests."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from whitsim.fitting.core.fit import Fit
from whitsim.presentation.findings import Figures
from whitsim.presentation.tables import Column, Style, Table, columns_of

Field = tuple[str, str, Style]


def weights(criteria: Sequence[float]) -> list[float]:
    """Akaike's: each model's share of the support."""
    support = np.exp(-(np.array(criteria) - min(criteria)) / 2)
    return list(support / support.sum())


def ratio_test(simpler: float, fuller: float, df: int, on_bound: bool = False) -> Figures:
    """From two log-likelihoods. `on_bound`: the simpler model puts one parameter on its bound, as a variance of 0."""
    chi2 = max(2 * (fuller - simpler), 0.0)
    p = float(special.chdtrc(df, chi2))
    if on_bound and chi2 > 0:
        p = (p + (float(special.chdtrc(df - 1, chi2)) if df > 1 else 0)) / 2
    return {"chi2": chi2, "df": df, "p": p}


def nested_test(name: str, simpler: Fit, fuller: Fit, on_bound: bool = False) -> Figures:
    test = ratio_test(simpler.log_likelihood, fuller.log_likelihood, fuller.count - simpler.count, on_bound)
    return {"test": name, "log_likelihood": simpler.log_likelihood, "aic": simpler.aic, **test}


def ranking(fits: Mapping[str, Fit | str]) -> list[Figures]:
    """The best by AIC first. A text in place of a fit is why it failed; it comes last, with no figures."""
    good = sorted(((name, fit) for name, fit in fits.items() if isinstance(fit, Fit)), key=lambda each: each[1].aic)
    records: list[Figures] = [
        {"model": name, "count": fit.count, "log_likelihood": fit.log_likelihood, "aic": fit.aic, "bic": fit.bic}
        for name, fit in good
    ]
    for key in ("aic", "bic") if records else ():
        criteria = [record[key] for record in records]
        for record, weight in zip(records, weights(criteria), strict=True):
            record |= {f"delta_{key}": record[key] - min(criteria), f"{key}_weight": weight}
    failed = [{"model": name, "converged": False, "remark": why} for name, why in fits.items() if isinstance(why, str)]
    return [*({**record, "converged": True, "remark": ""} for record in records), *failed]


def to_tenths(columns: Sequence[Column]) -> list[Column]:
    """Likelihoods are compared by their differences, so however large they are, their tenths matter."""
    return [replace(each, spread=1) if each.style == "number" else each for each in columns]


def ranking_table(records: Sequence[Figures]) -> Table:
    columns = columns_of(
        records,
        ("model", "Model", "text"),
        ("count", "Parameters", "count"),
        ("log_likelihood", "Log-likelihood", "number"),
        ("aic", "AIC", "number"),
        ("delta_aic", "ΔAIC", "number"),
        ("aic_weight", "AIC weight", "percent"),
        ("bic", "BIC", "number"),
        ("delta_bic", "ΔBIC", "number"),
        ("bic_weight", "BIC weight", "percent"),
    )
    columns = to_tenths(columns)
    if any(record["remark"] for record in records):
        columns += columns_of(records, ("remark", "Remark", "text"))
    return Table("Models", columns, "The lowest AIC is best, and a model within 2 of it is about as good.")


def ratio_table(title: str, records: Sequence[Figures], note: str = "") -> Table:
    fields: list[Field] = [
        ("test", "Hypothesis", "text"),
        ("chi2", "χ²", "number"),
        ("df", "df", "count"),
        ("p", "p", "p"),
    ]
    return Table(
        title, columns_of(records, *fields), note or "Likelihood-ratio tests: a small p rejects the hypothesis."
    )
