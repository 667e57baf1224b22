"""Whether groups differ in their lengths or ages, and whether the sexes are in balance."""

import math
from itertools import combinations

import numpy as np
from scipy import special

from whitsim.analysis.core.data import Data
from whitsim.analysis.core.inference import verdict
from whitsim.analysis.core.showing import Record, Style, columns_of, figure, interval_fields, percent, plain
from whitsim.arrays import Floats
from whitsim.errors import InputError, listed
from whitsim.findings import Axis, Finding, Guide, Marks, Plot, Table
from whitsim.fitting.ages.tallies import counts_of, groups_of, totals_at
from whitsim.fitting.core.progress import Progress
from whitsim.fitting.core.rows import Sieve
from whitsim.model.names import folded

_MOST_COMPARED = 20
_EXACT_UP_TO = 10_000
_SEXES = {"female": ("f", "female", "females", "♀"), "male": ("m", "male", "males", "♂")}
_CLUSTERED = "The test takes each fish as caught alone. Fish of one haul are alike, which makes p too small."


def kolmogorov_smirnov(values: Floats, first: Floats, second: Floats) -> Record:
    """From the numbers in two samples at each of the ordered values. p is exact for small samples."""
    n, m = int(first.sum()), int(second.sum())
    gaps = np.abs(first.cumsum() / n - second.cumsum() / m)
    z = float(gaps.max()) * math.sqrt(n * m / (n + m))
    p = float(special.kolmogorov(z))
    if n * m <= _EXACT_UP_TO:
        from scipy.stats import ks_2samp

        p = float(ks_2samp(*(np.repeat(values, each.astype(int)) for each in (first, second)), method="exact").pvalue)
    return {"n_first": n, "n_second": m, "d": gaps.max(), "at": values[gaps.argmax()], "z": z, "p": p}


def distributions(y: Data, by: Data, count: Data | None, progress: Progress | None = None) -> Finding:
    sieve = Sieve(y)
    counts = counts_of(count, sieve, "the Kolmogorov–Smirnov test")
    groups = {name: rows for name, rows in groups_of(by, sieve).items() if counts[rows].any()}
    if not 2 <= len(groups) <= _MOST_COMPARED:
        raise InputError(
            f"the test needs from 2 to {_MOST_COMPARED} groups with fish, and {by.name} has {len(groups)}", "by"
        )
    values, pooled = totals_at(y.values[sieve.kept], counts[sieve.kept])
    tallies = {
        name: np.bincount(np.searchsorted(values, y.values[rows].round(9)), counts[rows], len(values)).astype(float)
        for name, rows in groups.items()
    }
    tests = [
        {"first": a, "second": b, **kolmogorov_smirnov(values, tallies[a], tallies[b])}
        for a, b in combinations(groups, 2)
    ]
    highest = 0.0
    for rank, test in enumerate(sorted(tests, key=lambda each: each["p"])):
        test["p_holm"] = highest = min(max(highest, (len(tests) - rank) * test["p"]), 1.0)
    best = min(tests, key=lambda each: each["p"])
    fields: list[tuple[str, str, Style]] = [("first", "First", "text"), ("second", "Second", "text")]
    fields += [("n_first", "Fish in first", "count"), ("n_second", "Fish in second", "count"), ("d", "D", "number")]
    fields += [("at", f"At {y.name}", "number"), ("z", "Z", "number"), ("p", "p", "p")]
    if len(tests) > 1:
        fields.append(("p_holm", "p for all pairs (Holm)", "p"))
    cautions = list(sieve.cautions)
    if len(values) < pooled.sum() / 5:
        cautions.append(f"Many fish share a value of {y.name}, so p is on the large side and may miss a difference.")
    steps = np.repeat(values, 2)
    marks = [
        Marks("line", name, steps, np.append(0, np.repeat(each.cumsum() / each.sum(), 2)[:-1]), colour=colour)
        for colour, (name, each) in enumerate(tallies.items())
    ]
    return Finding(
        f"Distributions of {y.name} by {by.name}",
        f"The cumulative shares of {best['first']} and {best['second']} differ most at {figure(best['at'])}, by "
        f"{100 * best['d']:.1f} points. {verdict(best['p_holm'], None)}",
        [Table("Kolmogorov–Smirnov tests", columns_of(tests, *fields), _CLUSTERED)],
        [Plot("Cumulative distributions", Axis(y.heading), Axis("Share of fish", "percent", from_zero=True), marks)],
        cautions,
        plain({"n": int(pooled.sum()), **(tests[0] if len(tests) == 1 else {}), "pairs": tests}),
    )


def sex_ratio(
    sex: Data, by: Data | None, count: Data | None, expected: float, confidence: float, progress: Progress | None = None
) -> Finding:
    sieve = Sieve(sex)
    counts = counts_of(count, sieve, "the test of a sex ratio")
    female, male = (
        np.isin(sex.values, [code for code, name in enumerate(sex.categories) if folded(name) in spellings])
        for spellings in _SEXES.values()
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
    note = f"Against {percent(expected)} female, with 1 df. Trust the exact p in a small sample. {_CLUSTERED}"
    meaning = (
        f"{percent(whole['share_female'])} of {whole['n']:,} fish are female, against {percent(expected)} expected. "
    )
    meaning += verdict(
        whole["p"] if whole["n"] * min(expected, 1 - expected) >= 25 else whole["exact_p"], None, confidence
    )
    figures, cautions = {**whole, **({"groups": records} if by else {})}, list(sieve.cautions)
    if len(table) > 1 and table.sum(axis=0).all():
        even = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
        chi2, df = float(((table - even) ** 2 / even).sum()), len(table) - 1
        figures["same_ratio"] = {"chi2": chi2, "df": df, "p": (p := float(special.chdtrc(df, chi2)))}
        differ = "differ" if p < 1 - confidence else "do not clearly differ"
        meaning += (
            f" The groups {differ} (χ² = {figure(chi2, 3)}, {df} df, {'p < 0.001' if p < 0.001 else f'p = {p:.3f}'})."
        )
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
        plain(figures),
    )


def _ratio(females: float, males: float, expected: float, confidence: float) -> Record:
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
