"""Whatever the data, an analysis gives a sound finding or a plain message."""

import json
import re
import warnings

import numpy as np
import pytest

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.methods import DividerPositions, Integer, OneOf
from whitsim.analysis.methods import ANALYSES
from whitsim.errors import InputError
from whitsim.files.export.findings import finding_text
from whitsim.presentation.plots import Plot


def awkward_values(random, n):
    steps = np.arange(n, dtype=float)
    shapes = [
        random.normal(size=n),
        random.lognormal(0, 3, n),
        random.lognormal(0, 0.3, n) * (2 + np.sin(steps * np.pi / 6)),
        random.integers(0, 2, n),
        random.integers(1, 4, n),
        np.full(n, random.choice([0, 0.1])),
        steps + 1,
        2 ** (steps % 40),
        steps == n - 1,
        steps % 12 + 1,
        1e12 + random.integers(0, 9, n) / 10,
        0.3 + random.integers(0, 2, n) * 6e-17,
    ]
    values = shapes[random.integers(len(shapes))] * random.choice([1.0, 1, 1, -1, 1e-40, 1e35])
    return np.where(random.random(n) < random.choice([0, 0, 0.1, 0.6]), np.nan, values)


def awkward_case(analysis, seed):
    random = np.random.default_rng(seed)
    n, step = random.choice([1, 2, 3, 4, 7, 15, 30, 50]), [None, "year", "month"][random.integers(3)]
    times = (2000 if step == "year" else 24_000) + random.choice([1, 2, 0], n, p=[0.96, 0.03, 0.01]).cumsum()

    def column(role):
        shifted = times + random.choice([0, 0, 0, 0, 0, 2]) if step else None
        if role.text and random.random() < 0.5:
            return DataColumn(role.name, random.integers(0, 2, n) * 1.0, "", step, shifted, categories=["a", "b"])
        return DataColumn(role.name, awkward_values(random, n), "t", step, shifted, simulated=random.random() < 0.1)

    def choice(option):
        if isinstance(option, OneOf):
            return str(random.choice(list(option.choices)))
        if isinstance(option, DividerPositions):
            return random.choice([2.5, 2001, 2003.5, 0], random.integers(4))
        return [None, option.least, 5 if isinstance(option, Integer) else option.most][random.integers(3)]

    counts = {role: random.integers(role.least, min(role.most, 3) + 1) for role in analysis.roles}
    columns = {role.name: [column(role) for _ in range(count)] for role, count in counts.items()}
    return columns, {option.name: choice(option) for option in analysis.options}


def is_analysed(analysis, seed):
    with warnings.catch_warnings():
        analysis.load()  # A library may warn as it is imported.
        warnings.simplefilter("error")
        try:
            finding = analysis.run(*awkward_case(analysis, seed))
        except InputError as error:
            assert not re.search(r"\b(nan|inf)\b", str(error))  # noqa: PT017
            return False
    json.dumps(finding.figures, allow_nan=False)
    assert not re.search(r"\b(nan|inf|None)\b", finding_text(finding))
    assert finding.meaning.endswith(".")
    assert finding.plots
    for table in finding.tables:
        assert len({len(column.values) for column in table.columns}) == 1
        json.dumps([column.values for column in table.columns], allow_nan=False)
    for marks in (marks for plot in finding.plots if isinstance(plot, Plot) for marks in plot.marks):
        assert len(marks.x) == len(marks.y)
        assert not np.isinf(marks.y).any()
    return True


@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=lambda analysis: analysis.name)
def test_awkward_data_give_a_sound_finding_or_a_plain_message(analysis):
    results = {is_analysed(analysis, seed) for seed in range(8 if analysis.name == "forecast" else 40)}
    assert results == {True, False}
