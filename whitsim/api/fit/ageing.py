"""Ages, their readers, and the make-up of a sample."""

from whitsim.api.analysis import Analysis
from whitsim.api.fit.running import Column, estimate
from whitsim.progress import Progress


def ages(
    rings: Column,
    caught: Column,
    *,
    birthday: str,
    rule: str = "birthday",
    margin: Column | None = None,
    zone_day: str | None = None,
    uncounted: int = 0,
    keep: Column | None = None,
) -> Analysis:
    """By the "birthday", "months" or "margin" rule. `figures["years"]` has each row's age. Days are as "1 May"."""
    return estimate("ages", locals())


def readers(reading: Column, *, reference: Column | None = None, confidence: float = 0.95) -> Analysis:
    """Agreement, APE, CV and bias. `reading` is a table or a list of columns; `reference` is the known age."""
    return estimate("readers", locals())


def age_length_key(
    length: Column,
    age: Column,
    *,
    by: Column | None = None,
    count: Column | None = None,
    station: Column | None = None,
    stratum: Column | None = None,
    scale: Column | None = None,
    swept: Column | None = None,
    area: Column | None = None,
    width: float | None = None,
    plus_age: int | None = None,
    separate: bool = False,
    confidence: float = 0.95,
    resamples: int = 1000,
    seed: int = 1,
    progress: Progress | None = None,
) -> Analysis:
    """Numbers at age, with bootstrap CVs. `age` is missing for a fish that was only measured."""
    return estimate("age-length-key", locals())


def distributions(y: Column, by: Column, *, count: Column | None = None) -> Analysis:
    """The Kolmogorov–Smirnov test of lengths or ages, between each pair of groups."""
    return estimate("distributions", locals())


def sex_ratio(
    sex: Column,
    *,
    by: Column | None = None,
    count: Column | None = None,
    expected: float = 0.5,
    confidence: float = 0.95,
) -> Analysis:
    """Tests of the share female against `expected`, and between groups."""
    return estimate("sex-ratio", locals())
