"""How often each value, or each class of values, occurs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from whitsim.analysis.core.aligning import complete
from whitsim.analysis.core.centring import is_constant
from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Table, columns_of, records_of, to_json_types
from whitsim.presentation.wording import counted

MOST_CLASSES = 200
_MOST_WHOLE_VALUES = 25


@dataclass(frozen=True, eq=False)
class Classes:
    names: Sequence[str]
    middles: Floats
    of_row: Ints
    edges: Floats | None = None
    """None where each class is one value."""

    @property
    def counts(self) -> Ints:
        return np.bincount(self.of_row, minlength=len(self.names))


def each_value(data: DataColumn, values: Floats) -> Classes:
    distinct, of_row = np.unique(values, return_inverse=True)
    names = [data.categories[int(value)] for value in distinct] if data.categories else _written(distinct)
    return Classes(names, distinct, of_row)


def equal_classes(data: DataColumn, values: Floats, count: int | None) -> Classes:
    """Each holds its lower edge, and the last its upper one too. With no count, the edges are round numbers."""
    low, high = float(values.min()), float(values.max())
    if data.categories or is_constant(values):
        return each_value(data, values if data.categories else np.full(len(values), low))
    if count:
        edges = np.linspace(low, high, count + 1)
    elif high - low < _MOST_WHOLE_VALUES and (values == values.round()).all():
        middles = low + np.arange(high - low + 1)
        return Classes(_written(middles), middles, (values - low).astype(np.int64))
    else:
        # Rice's rule, then the nearest round width.
        rough = (high - low) / min(2 * len(values) ** (1 / 3), 40)
        power = 10.0 ** math.floor(math.log10(rough))
        width = min((power * each for each in (1, 2, 5, 10)), key=lambda each: abs(math.log(each / rough)))
        edges = np.arange(math.floor(low / width), math.ceil(high / width) + 1, dtype=np.float64) * float(width)
    # An edge worked out as 0.30000000000000004 would put 0.3 in the class below.
    decimals = 12 - math.floor(math.log10(high - low))
    edges = np.unique([float(f"{round(edge, decimals):.15g}") for edge in edges.tolist()])
    of_row = np.clip(np.searchsorted(edges, values, side="right") - 1, 0, len(edges) - 2)
    names = [f"{lower} to {upper}" for lower, upper in pairwise(_written(edges))]
    return Classes(names, (edges[:-1] + edges[1:]) / 2, of_row, edges)


def _written(values: Floats) -> list[str]:
    """With digits enough to tell them apart."""
    for digits in (6, 9, 12, 15, 17):
        texts = [f"{value + 0.0:.{digits}g}" if abs(value) < 1e6 or digits > 6 else f"{value:,.0f}" for value in values]
        if len(set(texts)) == len(texts):
            break
    return [f"−{text[1:]}" if text.startswith("-") else text for text in texts]


def histogram(data: DataColumn, values: Floats, classes: Classes | None = None, guides: Sequence[Guide] = ()) -> Plot:
    classes = classes or equal_classes(data, values, None)
    x = np.arange(len(classes.names), dtype=float) if data.categories else classes.middles
    return Plot(
        f"Distribution of {data.name}",
        Axis(data.heading, categories=classes.names if data.categories else ()),
        Axis("Observations", from_zero=True),
        [Marks("bars", "", x, classes.counts.astype(float))],
        guides,
    )


def frequency(y: DataColumn, classes: int | None = None) -> Finding:
    sample = complete([y])
    values, n = sample.values[0], len(sample)
    found = equal_classes(y, values, classes)
    if len(found.names) > MOST_CLASSES:
        raise InputError(f"{y.name} has {len(found.names):,} different names, over the limit of {MOST_CLASSES}")
    counts = found.counts
    rows = records_of(name=found.names, count=counts, share=counts / n, cumulative_share=counts.cumsum() / n)
    if found.edges is not None:
        for row, (low, high) in zip(rows, pairwise(found.edges), strict=True):
            row |= {"low": low, "high": high}
    cautions = list(sample.cautions)
    if len(counts) == 1 and found.edges is None:
        cautions.append(f"{y.name} is constant, so there is only one class.")
    elif classes and y.categories:
        cautions.append(f"{y.name} is text, so each name is a class, whatever number was asked for.")
    ties = int((counts == counts.max()).sum()) - 1
    level = f", level with {counted(ties, 'other')}" if ties else ""
    columns = columns_of(
        rows,
        ("name", y.heading, "text"),
        ("count", "Count", "count"),
        ("share", "Share", "percent"),
        ("cumulative_share", "Cumulative share", "percent"),
    )
    note = "" if found.edges is None else "A class holds its lower edge; only the last holds its upper one too."
    return Finding(
        f"Frequencies of {y.name}",
        f"{y.name} is most often {found.names[int(counts.argmax())]}: {counts.max():,} of {counted(n, 'observation')} "
        f"({format_percent(counts.max() / n)}){level}.",
        [Table("Frequencies", columns, note)],
        [histogram(y, values, found)],
        cautions,
        to_json_types({"n": n, "missing": sample.left_out, "classes": rows}),
    )
