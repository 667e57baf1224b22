"""A project with an indicator, selections and reported analyses. Its own columns are invented."""

import whitsim
from tests.support.cases import FOUR_BAYS
from whitsim.model.indicators import Indicator
from whitsim.model.selections import OwnColumn, Pick, Recipe, SeriesScope, Simulated


def analysed_project(fishery):
    def series(name, variable, **keys):
        return Simulated(fishery=fishery.name, name=name, variable=variable, **keys)

    first = fishery.calendar.fishing_years[0]
    return whitsim.Project(
        fishery,
        [whitsim.load_strategy(FOUR_BAYS / "strategies" / "closure.toml")],
        indicators=[Indicator(name="doubled", formula="2 * catch_t", unit="t")],
        selections=[
            series("Total catch under closure", "catch_t", strategy="closure"),
            series("Twice", "doubled", cells=[1, 2], by="month", **{"from": first + 1, "to": first + 2}),
            OwnColumn(
                name="Price",
                source="invented.csv",
                unit="$",
                by="year",
                times=range(first, first + 4),
                values=[0.1, None, 7, 1e-9],
            ),
            OwnColumn(name="Site", source="the clipboard", categories=["Bay", "=Île"], values=[0, 1, None]),
        ],
        analyses=[
            Recipe(analysis="describe", data=[Pick(role="y", selection="Total catch under closure")]),
            Recipe(
                analysis="curves",
                data=[Pick(role="y", series=series("Effort", "effort", by="month")), Pick(role="x", derived="time")],
                options={"form": "linear", "dividers": (first + 2.5,)},
            ),
            Recipe(analysis="fishery_trends", scope=SeriesScope(fishery=fishery.name, strategy="closure")),
        ],
        chosen=0,
    )
