"""Total and natural mortality, per year. Given the other of the two, each also gives fishing mortality."""

from whitsim.api.analysis import Analysis
from whitsim.api.fit.running import Column, estimate


def catch_curve(
    age: Column,
    catch: Column | None = None,
    *,
    by: Column | None = None,
    first_age: float | None = None,
    last_age: float | None = None,
    method: str = "regression",
    natural_mortality: float | None = None,
    age_unit: str | None = None,
    confidence: float = 0.95,
) -> Analysis:
    """Z by "regression", "weighted" regression and "chapman-robson". With no `catch`, each row is a fish."""
    return estimate("catch-curve", locals())


def length_catch_curve(
    length: Column,
    catch: Column | None = None,
    *,
    linf: float,
    k: float,
    upper: Column | None = None,
    by: Column | None = None,
    first_length: float | None = None,
    last_length: float | None = None,
    first_age: float | None = None,
    last_age: float | None = None,
    t0: float = 0,
    width: float | None = None,
    lengths_are: str | None = None,
    transfer_length: float | None = None,
    linf2: float | None = None,
    k2: float | None = None,
    natural_mortality: float | None = None,
    confidence: float = 0.95,
) -> Analysis:
    """Z from a length frequency and a growth curve, which may have a second phase from `transfer_length`."""
    return estimate("length-catch-curve", locals())


def tag_mortality(
    liberty: Column,
    *,
    by: Column | None = None,
    liberty_unit: str | None = None,
    least_days: float = 0,
    most_days: float | None = None,
    natural_mortality: float | None = None,
    confidence: float = 0.95,
) -> Analysis:
    """Z from times at liberty. `most_days` is how long every release was followed."""
    return estimate("tag-mortality", locals())


def natural_mortality(
    *,
    linf: float | None = None,
    length_unit: str | None = None,
    k: float | None = None,
    temperature: float | None = None,
    oldest_age: float | None = None,
    total_mortality: float | None = None,
) -> Analysis:
    """M by Pauly's equation, from the first four, and by Hoenig's, from the oldest age in years."""
    return estimate("natural-mortality", locals())


def effort_mortality(z: Column, effort: Column, *, confidence: float = 0.95) -> Analysis:
    """M and catchability, from the line of Z against effort."""
    return estimate("effort-mortality", locals())
