"""Whether groups differ in their lengths or ages, by the Kolmogorov–Smirnov test."""

import math
from itertools import combinations

import numpy as np
from scipy import special

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.report import significance_in_words
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.core.rows import Sieve
from whitsim.fitting.core.tallies import counts_of, groups_of, totals_at
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Style, Table, columns_of

_MOST_COMPARED = 20
_EXACT_UP_TO = 10_000
CLUSTERED = "The test takes each fish as caught alone. Fish of one haul are alike, which makes p too small."


def kolmogorov_smirnov(values: Floats, first: Floats, second: Floats) -> Figures:
    """From the numbers in two samples at each of the ordered values. p is exact for small samples."""
    n, m = int(first.sum()), int(second.sum())
    gaps = np.abs(first.cumsum() / n - second.cumsum() / m)
    z = float(gaps.max()) * math.sqrt(n * m / (n + m))
    p = float(special.kolmogorov(z))
    if n * m <= _EXACT_UP_TO:
        from scipy.stats import ks_2samp

        p = float(ks_2samp(*(np.repeat(values, each.astype(int)) for each in (first, second)), method="exact").pvalue)
    return {"n_first": n, "n_second": m, "d": gaps.max(), "at": values[gaps.argmax()], "z": z, "p": p}


def distributions(y: DataColumn, by: DataColumn, count: DataColumn | None) -> Finding:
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
    cautions = [*sieve.cautions, *y.doubts]
    if len(values) < pooled.sum() / 5:
        cautions.append(f"Many fish share a value of {y.name}, so p is on the large side and may miss a difference.")
    steps = np.repeat(values, 2)
    marks = [
        Marks("line", name, steps, np.append(0, np.repeat(each.cumsum() / each.sum(), 2)[:-1]), colour=colour)
        for colour, (name, each) in enumerate(tallies.items())
    ]
    return Finding(
        f"Distributions of {y.name} by {by.name}",
        f"The cumulative shares of {best['first']} and {best['second']} differ most at {format_estimate(best['at'])}, "
        f"by {100 * best['d']:.1f} points. {significance_in_words(best['p_holm'], None)}",
        [Table("Kolmogorov–Smirnov tests", columns_of(tests, *fields), CLUSTERED)],
        [Plot("Cumulative distributions", Axis(y.heading), Axis("Share of fish", "percent", from_zero=True), marks)],
        cautions,
        to_json_types({"n": int(pooled.sum()), **(tests[0] if len(tests) == 1 else {}), "pairs": tests}),
    )
