"""Numbers at age from a length sample and a key, with their precision from a bootstrap."""

from collections.abc import Sequence

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, ratio
from whitsim.fitting.ages.composition_views import composition_plots, composition_tables
from whitsim.fitting.ages.keyed import Keyed, keyed
from whitsim.fitting.ages.survey import Design
from whitsim.presentation.findings import Figures, Finding, records_of, to_json_types
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.wording import listed
from whitsim.progress import Progress

_QUANTILES = (0.5, 0.95, 0.99)
_NUMBERS_AT_ONCE = 1_000_000
ALL = "All fish"


def age_length_key(
    length: DataColumn,
    age: DataColumn,
    by: DataColumn | None,
    count: DataColumn | None,
    width: float | None,
    plus_age: int | None,
    separate: bool,
    confidence: float,
    resamples: int,
    seed: int,
    progress: Progress | None = None,
    **design: DataColumn | None,
) -> Finding:
    found = keyed(length, age, by, count, Design(**design), width, plus_age, separate)
    keys, shape = found.keys, (len(found.groups), len(found.keys.lengths))
    by_stratum = found.survey.numbers().reshape(-1, *shape)
    at_length, shares = by_stratum.sum(axis=0), keys.shares(keys.counts)
    both = at_length[:, :, None] * shares
    drawn_lengths, drawn_ages = _bootstrap(found, resamples, seed, progress)
    members = {name: [index] for index, name in enumerate(found.groups) if by and at_length[index].any()}
    results = []
    for name, rows in [*members.items(), (ALL, list(range(len(found.groups))))]:
        cells = both[rows].sum(axis=0)
        ages = _frequency("age", keys.ages, cells.sum(axis=0), drawn_ages[:, rows].sum(axis=1), confidence)
        lengths = _frequency("length", keys.lengths, cells.sum(axis=1), drawn_lengths[:, rows].sum(axis=1), confidence)
        means = ratio((keys.lengths + found.offset) @ cells, cells.sum(axis=0), np.nan)
        is_simple = len(rows) == 1 and not found.survey.is_scaled
        errors = (
            keys.errors(rows[0], at_length[rows[0]]) if is_simple else [each["bootstrap_se"] for each in ages["ages"]]
        )
        for record, mean, se in zip(ages["ages"], means, errors, strict=True):
            record |= {"se": se, "mean_length": mean}
        about = {"group": name, "total": cells.sum(), "aged": round(keys.counts[rows].sum())}
        results.append(about | ages | lengths)
    whole = results[-1]
    strata = dict(zip(found.survey.strata, np.einsum("sgl,gla->sa", by_stratum, shares), strict=True))
    commonest = max(whole["ages"], key=lambda each: each["number"])
    figures = {"n": found.measured, **{key: value for key, value in whole.items() if key != "group"}}
    if by:
        figures["groups"] = {each["group"]: each for each in results[:-1]}
    if len(strata) > 1:
        figures["strata"] = strata
    return Finding(
        "Age composition from an age–length key",
        f"From {whole['aged']:,} aged and {found.measured:,} measured fish, age {format_estimate(commonest['age'])} "
        f"is the commonest ({format_percent(commonest['proportion'])}), and the mean age is "
        f"{format_estimate(whole['mean_age'], 3)}. The mean-weighted CV of the numbers at age is "
        f"{format_percent(whole['mean_weighted_cv_age'])}.",
        composition_tables(found, results, strata, length, confidence, plus_age),
        composition_plots(found, results, length, confidence),
        [*found.cautions, *_borrowing(found, at_length, length)],
        to_json_types(figures | {"confidence": confidence, "resamples": resamples}),
    )


def _bootstrap(found: Keyed, resamples: int, seed: int, progress: Progress | None) -> tuple[Floats, Floats]:
    """Numbers [resample, group, class] and [resample, group, age]."""
    keys, random = found.keys, np.random.default_rng(seed)
    block, lengths, ages = min(max(_NUMBERS_AT_ONCE // keys.counts.size, 1), 250), [], []
    for done in range(0, resamples, block):
        if progress:
            progress(done / resamples)
        count = min(block, resamples - done)
        lengths.append(found.survey.resampled(count, random).reshape(count, len(found.groups), -1))
        ages.append(np.einsum("rgl,rgla->rga", lengths[-1], keys.shares(keys.resampled(count, random))))
    return np.concatenate(lengths), np.concatenate(ages)


def _frequency(what: str, values: Floats, numbers: Floats, drawn: Floats, confidence: float) -> Figures:
    """`drawn` is [resample, value]. A CV is that of the number, and the mean-weighted CV weights each by its share."""
    tails, shares = [(1 - confidence) / 2, (1 + confidence) / 2], numbers / numbers.sum()
    cvs = ratio(drawn.std(axis=0, ddof=1), numbers, np.nan)
    # A resample of stations may hold none of a rare group's fish, and then has no shares.
    some = drawn[drawn.sum(axis=1) > 0]
    some = some / some.sum(axis=1, keepdims=True) if len(some) > 1 else np.full((2, len(values)), np.nan)
    low, high = np.quantile(some, tails, axis=0)
    columns = {
        "number": numbers,
        "proportion": shares,
        "bootstrap_se": some.std(axis=0, ddof=1),
        "low": low,
        "high": high,
    }
    quantiles = []
    for share in _QUANTILES:
        ends = np.quantile(_quantile(values, some, share), tails, method="inverted_cdf")
        quantiles.append(
            {"share": share, "estimate": _quantile(values, shares, share), "low": ends[0], "high": ends[1]}
        )
    return {
        f"{what}s": records_of(**{what: values}, **columns, cv=cvs),
        f"mean_weighted_cv_{what}": float(np.nansum(shares * cvs)),
        f"{what}_quantiles": quantiles,
        **({"mean_age": float(values @ shares)} if what == "age" else {}),
    }


def _quantile(values: Floats, shares: Floats, share: float) -> Floats:
    return np.asarray(values[(shares.cumsum(axis=-1) >= share - 1e-12).argmax(axis=-1)])


def _borrowing(found: Keyed, at_length: Floats, length: DataColumn) -> Sequence[str]:
    keys = found.keys
    bare = (keys.own_counts(keys.counts).sum(axis=2) == 0) & (at_length > 0)
    if not bare.any():
        return []
    share, classes = (
        at_length[bare].sum() / at_length.sum(),
        [format_estimate(each) for each in keys.lengths[bare.any(axis=0)]],
    )
    return [
        f"No fish{' of the same group' * (len(found.groups) > 1)} was aged at {length.name} {listed(classes, 8)}. The "
        f"{100 * share:.2g}% of fish there take the ages of the nearest class"
        + (", which can bias the result: age more fish there, or widen the classes." if share > 0.05 else ".")
    ]
