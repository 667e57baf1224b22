"""Whether the sexes are in balance, and whether groups differ in it."""

import numpy as np
from scipy import special

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.report import significance_in_words
from whitsim.errors import InputError
from whitsim.fitting.ages.distributions import CLUSTERED
from whitsim.fitting.core.rows import Sieve, sex_named
from whitsim.fitting.core.tallies import counts_of, groups_of
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_p, format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Style, Table, columns_of, interval_fields
from whitsim.presentation.wording import listed


def sex_ratio(
    sex: DataColumn, by: DataColumn | None, count: DataColumn | None, expected: float, confidence: float
) -> Finding:
    sieve = Sieve(sex)
    counts = counts_of(count, sieve, "the test of a sex ratio")
    female, male = (
        np.isin(sex.values, [code for code, name in enumerate(sex.categories) if sex_named(name) == each])
        for each in ("female", "male")
    )
    if not (female | male).any():
        raise InputError(f"{sex.name} names no females or males; write F and M, or female and male", "sex")
    others = [sex.categories[int(code)] for code in np.unique(sex.values[sieve.kept & ~female & ~male])]
    sieve.drop(~female & ~male, f"whose {sex.name} is {listed(others, 5, 'or')}")
    groups = groups_of(by, sieve)
    tallies = {
        name: (counts[rows][female[rows]].sum(), counts[rows][male[rows]].sum()) for name, rows in groups.items()
    }
    table = np.array([each for each in tallies.values() if any(each)])
    if not len(table):
        raise InputError("no females or males are counted")
    records = {name: _ratio(*each, expected, confidence) for name, each in tallies.items() if by and any(each)}
    whole = _ratio(table[:, 0].sum(), table[:, 1].sum(), expected, confidence)
    rows = [{"group": name, **record} for name, record in [*records.items(), ("All fish", whole)]]
    fields: list[tuple[str, str, Style]] = [
        ("group", by.name if by else "Sample", "text"),
        ("females", "Females", "count"),
    ]
    fields += [("males", "Males", "count"), ("share_female", "Female", "percent")]
    fields += [(key, heading, "percent") for key, heading, _ in interval_fields(confidence)]
    fields += [("females_per_male", "Females per male", "number"), ("chi2", "χ²", "number"), ("p", "p", "p")]
    note = f"Against {format_percent(expected)} female, with 1 df. Trust the exact p in a small sample. {CLUSTERED}"
    meaning = (
        f"{format_percent(whole['share_female'])} of {whole['n']:,} fish are female, against "
        f"{format_percent(expected)} expected. "
    )
    meaning += significance_in_words(
        whole["p"] if whole["n"] * min(expected, 1 - expected) >= 25 else whole["exact_p"], None, confidence
    )
    figures, cautions = {**whole, **({"groups": records} if by else {})}, list(sieve.cautions)
    if len(table) > 1 and table.sum(axis=0).all():
        even = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
        chi2, df = float(((table - even) ** 2 / even).sum()), len(table) - 1
        figures["same_ratio"] = {"chi2": chi2, "df": df, "p": (p := float(special.chdtrc(df, chi2)))}
        differ = "differ" if p < 1 - confidence else "do not clearly differ"
        meaning += f" The groups {differ} (χ² = {format_estimate(chi2, 3)}, {df} df, {format_p(p)})."
        if even.min() < 5:
            cautions.append("A group expects under 5 of one sex, so the test between groups is rough.")
    shares, lows, highs = (np.array([row[key] for row in rows]) for key in ("share_female", "low", "high"))
    marks = [Marks("points", "", np.arange(len(rows), dtype=float), shares, errors=(lows, highs))]
    x = Axis(by.name if by else "", categories=[row["group"] for row in rows])
    return Finding(
        "Sex ratio",
        meaning,
        [Table("Sex ratios", columns_of(rows, *fields, ("exact_p", "Exact p", "p")), note)],
        [Plot("Share female", x, Axis("Female", "percent"), marks, [Guide("y", expected, "Expected")])],
        cautions,
        to_json_types(figures),
    )


def _ratio(females: float, males: float, expected: float, confidence: float) -> Figures:
    """χ² has no continuity correction. The interval is Clopper and Pearson's; the exact p is twice one tail."""
    n, tail = females + males, (1 - confidence) / 2
    chi2 = (females - n * expected) ** 2 / (n * expected * (1 - expected))
    at_least = special.betainc(females, males + 1, expected) if females else 1.0
    at_most = special.betainc(males, females + 1, 1 - expected) if males else 1.0
    return {
        "n": int(n),
        "females": int(females),
        "males": int(males),
        "share_female": females / n,
        "low": special.betaincinv(females, males + 1, tail) if females else 0.0,
        "high": special.betaincinv(females + 1, males, 1 - tail) if males else 1.0,
        "females_per_male": females / males if males else None,
        "chi2": chi2,
        "df": 1,
        "p": special.chdtrc(1, chi2),
        "exact_p": min(1.0, 2 * min(at_least, at_most)),
    }
