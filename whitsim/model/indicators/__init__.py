"""Indicators: named variables that a user makes from others with a formula."""

from whitsim.model.indicators.definitions import (
    AnyVariable,
    Indicator,
    IndicatorVariable,
    check_indicators,
    explained_series,
    variables_offered,
    variables_with,
)

__all__ = [
    "AnyVariable",
    "Indicator",
    "IndicatorVariable",
    "check_indicators",
    "explained_series",
    "variables_offered",
    "variables_with",
]
