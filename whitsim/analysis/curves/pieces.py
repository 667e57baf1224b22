"""A curve for each of up to four pieces of a series, quick enough to follow a dragged divider."""

import math
from collections.abc import Sequence

import numpy as np

from whitsim.analysis.catalogue import MOST_PIECES
from whitsim.analysis.core.aligning import Sample
from whitsim.analysis.core.centring import centred, correlation
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.curves.fitted import SCALES, against, fit, time_in_words
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.model.calendar import iso_month
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Figures, Table, column, columns_of, to_json_types
from whitsim.presentation.wording import counted, listed

_MEASURES = {
    "n": "Observations",
    "r_squared_log": "r² on logarithms",
    "r_squared_original": "r²",
    "standard_error": "Standard error, √(SSR/n)",
    "residual_sd": "Residual standard deviation, √(SSR/(n − 2))",
    "sst": "SST, about the mean",
    "ssr": "SSR, left unexplained",
    "r": "Linear correlation coefficient",
    "mean": "Mean",
    "se_mean": "Standard error of the mean",
    "sd": "Standard deviation",
    "variance": "Variance, SST/(n − 1)",
    "population_variance": "Variance, SST/n",
}
_KEYS = ("from", "to", "formula", "intercept", "slope", "r_squared", *_MEASURES, "problem")
_SHARES = np.linspace(0, 1, 60)
_NO_LINE = (np.empty(0), np.empty(0))


def curves(
    y: DataColumn,
    x: DataColumn | None = None,
    form: str = "linear",
    scale: str = "original",
    dividers: Sequence[float] = (),
) -> Finding:
    """With no `x`, against time. Dividers are values on the first plot's x axis, and a point on one starts a piece.

    The first plot always has the points, then four lines, empty where there is no piece or no fit, and a guide for
    each divider. A piece that cannot be fitted gets a caution; only data that no dividers could mend raise an error.
    `figures["pieces"]` holds each piece's `formula` and `r_squared`, or its `problem`.
    """
    sample, origin = against(y, [x] if x else [])
    sample.need(3, "a curve")
    sample.need_variation("there is no curve to fit")
    positions = sample.values[1] if x else sample.positions
    piece_of_row = np.searchsorted(sorted(dividers), positions, side="right")
    records: list[Figures] = []
    lines, cautions = [], list(sample.cautions)
    # A divider at an end, or on top of another, makes no piece.
    for number, piece in enumerate(np.unique(piece_of_row), 1):
        rows = piece_of_row == piece
        record, line = _piece(sample.only(rows), form, scale, "x" if x else "t")
        records.append(record | {"from": min(covered := positions[rows].tolist()), "to": max(covered)})
        lines.append((line[0] + (origin or 0), line[1]))
        if record["problem"]:
            cautions.append(f"Piece {number}: {record['problem']}.")
    names = [f"Piece {number}" for number in range(1, len(records) + 1)]
    marks = [Marks("points", y.name, positions, sample.values[0], colour=None)]
    for index in range(MOST_PIECES):
        along, heights = lines[index] if index < len(lines) else _NO_LINE
        marks.append(Marks("line", names[index] if len(along) else "", along, heights, colour=index))
    legend = f"x is {x.name}" if x else time_in_words(sample, origin or 0)
    spans = [_span(record, None if x else sample) for record in records]
    formulas = [
        column("Piece", names, "text"),
        column("Covers", spans, "text"),
        column("Formula", [record["formula"] or "none" for record in records], "text"),
        *columns_of(records, ("r_squared", "r²", "number")),
    ]
    shown = {key: label for key, label in _MEASURES.items() if scale == "log" or key != "r_squared_log"}
    statistics = [column(name, map(record.get, shown)) for name, record in zip(names, records, strict=True)]
    deviations = centred(sample.values[0])[1]
    overall = 1 - sum(record["ssr"] for record in records) / float(deviations @ deviations)
    if len(records) > 1:
        cautions.append("More pieces always fit better. Dividers placed by eye are no evidence of a real change.")
    across = sample.axis_of(1) if x else sample.axis
    return Finding(
        f"{form.title()} curve fitting of {y.name}",
        _in_words(y.name, records, form, scale, overall),
        [
            Table("Formulas", formulas, f"y is {y.name} and {legend}. Fitted by least squares on {SCALES[scale]}."),
            Table(
                "Statistics",
                [column("Measure", shown.values(), "text"), *statistics],
                "On the original scale, unless a row says otherwise.",
            ),
        ],
        [Plot(y.name, across, Axis(y.heading), marks, [Guide("x", each) for each in dividers])],
        cautions,
        to_json_types(
            {"form": form, "scale": scale, "time_origin": origin, "n": len(sample), "missing": sample.left_out}
            | {"dividers": sorted(dividers), "r_squared_original": overall, "pieces": records}
        ),
    )


def _piece(sample: Sample, form: str, scale: str, symbol: str) -> tuple[Figures, tuple[Floats, Floats]]:
    """Its figures, and its line."""
    (y, x), n = sample.values, len(sample)
    mean, deviations = centred(y)
    sst = float(deviations @ deviations)
    variance = sst / (n - 1) if n > 1 else math.nan
    record: Figures = dict.fromkeys(_KEYS) | {"n": n, "mean": mean, "sst": sst, "ssr": math.nan}
    record |= {"variance": variance, "population_variance": sst / n, "sd": math.sqrt(variance)}
    record |= {"se_mean": math.sqrt(variance / n), "r": correlation(centred(x)[1], deviations)}
    along = x.min() * (1 - _SHARES) + x.max() * _SHARES
    if n > 2 and not sst:
        record |= {"formula": f"y = {format_estimate(mean, 7)}", "ssr": 0.0, "standard_error": 0.0, "residual_sd": 0.0}
        return record | {"problem": "y is constant, so it has no r²"}, (along, np.full(len(along), mean))
    if n < 3:
        return record | {"problem": f"too few points: it has {n}, and a curve needs at least 3"}, _NO_LINE
    try:
        found = fit(sample, form, scale)
    except InputError as error:
        return record | {"problem": error.cause}, _NO_LINE
    # A residual r of ln y leaves the curve at y exp(−r).
    misses = -y * np.expm1(-found.residuals) if scale == "log" else found.residuals
    ssr = float(misses @ misses)
    record |= {"formula": found.formula([symbol]), "intercept": found.estimates[0], "slope": found.estimates[1]}
    record |= {"r_squared": found.r_squared, "r_squared_log": found.r_squared if scale == "log" else None}
    record |= {"r_squared_original": 1 - ssr / sst, "ssr": ssr}
    record |= {"standard_error": math.sqrt(ssr / n), "residual_sd": math.sqrt(ssr / (n - 2))}
    return record, (along, found.unscaled(found.at(along[None])[0]))


def _span(record: Figures, timed: Sample | None) -> str:
    ends = [record["from"], record["to"]]
    if timed is None:
        return " to ".join(format_estimate(end, 6).replace(",", "") for end in ends)
    return " to ".join(iso_month(round(12 * end)) if timed.step == "month" else f"{end:.0f}" for end in ends)


def _in_words(name: str, records: Sequence[Figures], form: str, scale: str, overall: float) -> str:
    if unfitted := [number for number, record in enumerate(records, 1) if not record["formula"]]:
        return f"No {form} curve can be fitted to piece{'s' * (len(unfitted) > 1)} {listed(unfitted)}."
    share = format_percent(overall) if overall > 0 else "none"
    fitted = f"Fitted on {SCALES[scale]}, {counted(len(records), f'{form} curve')}"
    if len(records) == 1:
        return f"{fitted}, {records[0]['formula']}, explains {share} of the variation in {name}."
    return f"{fitted} together explain {share} of the variation in {name}."
