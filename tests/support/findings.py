"""Invented findings that between them use every kind of table and plot."""

import numpy as np

from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot
from whitsim.presentation.tables import Column, Table

YEARS = 1977 + np.arange(264) / 12
CATCH = 60 + 15 * np.sin(YEARS / 2) + np.random.default_rng(1).normal(0, 6, 264)
NAMES = ["No change", "Cut effort by 20%", "Close the gulf in May", "Quota of 500 t", "Size limit 320 mm", "=1+1 <b>"]


def array(*values):
    return np.array(values, float)


def pieces(dividers=(1982, 1988, 1993)):
    """A straight line through each piece of 264 months."""
    which = np.searchsorted(dividers, YEARS)
    marks, columns = [Marks("points", "Catch", YEARS, CATCH, colour=None)], []
    for piece in range(len(dividers) + 1):
        x, y = YEARS[which == piece], CATCH[which == piece]
        slope, intercept = np.polyfit(x, y, 1)
        marks.append(Marks("line", f"Piece {piece + 1}", x, intercept + slope * x, colour=piece))
        figures = [len(x), slope, intercept, y.mean(), y.std(), y.var(), y.min(), y.max(), y.sum(), np.median(y)]
        columns.append(Column(f"Piece {piece + 1}", figures))
    names = ["Points", "Slope", "Intercept", "Mean", "Deviation", "Variance", "Least", "Most", "Sum", "Median"]
    return Finding(
        "Curve fit",
        f"In the first piece, catch changes by {columns[0].values[1]:.3f} t a year. The others are in the table.",
        [Table("Statistics", [Column("Statistic", names, "text"), *columns])],
        [Plot("Fitted curves", Axis("Year", "year"), Axis("Catch (t)"), marks)],
        ["The series is autocorrelated, so the p-values are too small."],
    )


def scorecard():
    shares = [0.0, 0.2, 0.4, 0.6, 0.8, 1.0]
    wide = [
        Column(f"Commercial catch in region {each} (t)", [1000.5 * each + 90 * row for row in range(6)], shades=shares)
        for each in range(1, 13)
    ]
    risk = Column("Chance under the limit", [0.31, 0.0002, 0.0, 0.9999, None, 0.05], "percent", [0, 1, 1, 0, None, 0.7])
    tests = [Column("Term", ["Slope", "Intercept"], "text"), Column("Value", [0.123456789012345, -1234.5])]
    ahead, steps = np.arange(2000.0, 2022), np.arange(6.0)
    median = 0.3 + 0.1 * np.sin(ahead / 4)
    spread = 0.03 * np.sqrt(ahead - 2000)
    gains = array(0.12, -0.05, 0.3, 0.22, np.nan, -0.18)
    futures = [
        Marks("band", "90% of futures", ahead, median - spread, median + spread),
        Marks("band", "50% of futures", ahead, median - spread / 2, median + spread / 2),
        Marks("line", "Median", ahead, median),
        Marks("dashes", "No change", ahead, np.where(ahead == 2010, np.nan, median - 0.04), colour=None),
    ]
    options = [
        Marks("points", "Best", array(500, 505, 507, 640), array(0.4, 0.402, 0.398, 0.2), labels=NAMES[:4]),
        Marks("rings", "Dominated", array(480, 560), array(0.3, 0.22), colour=1, labels=NAMES[4:]),
    ]
    bars = [
        Marks("bars", "Commercial", steps, gains, errors=(gains - 0.04, gains + 0.04)),
        Marks("bars", "Recreational", steps, gains / 2, colour=1),
    ]
    eggs, change = Axis("Eggs (% of unfished)", "percent", from_zero=True), Axis("Change in catch", "percent")
    strategies = Axis("Strategy", categories=NAMES)
    grid = np.outer(array(-1, 0.2, 1), array(0.1, 0.2, np.nan, 0.5))
    cuts, limits = ["0%", "10%", "20%", "30%"], ["300", "310", "320"]
    return Finding(
        "Scorecard: <all> strategies",
        "Cutting effort by 20% keeps eggs above the limit in nearly every future, at a cost of 8% of the catch.",
        [
            Table("Scores", [Column("Strategy", NAMES, "text"), risk, *wide], "Blue is best and orange is worst."),
            Table("Tests & terms", [*tests, Column("p", [3e-9, 0.04321], "p")]),
        ],
        [
            Plot("Futures", Axis("Year", "year"), eggs, futures, [Guide("y", 0.2, "Limit"), Guide("x", 2005, "Rules")]),
            Plot("Trade-off", Axis("Catch (t)"), eggs, options),
            Plot("Gains", strategies, change, bars),
            Plot("Ranking", change, strategies, [Marks("bars", "", gains, steps)]),
            HeatMap("Sweep", Axis("Cut", categories=cuts), Axis("Limit (mm)", categories=limits), grid, change, True),
        ],
        ["These figures are invented.", "Only 100 futures were run, so chances are known to about 5 points."],
        {"slope": np.float64(0.123456789012345), "gaps": [float("nan"), {"count": np.int64(3)}]},
    )
