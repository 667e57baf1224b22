"""Total mortality from a length frequency and a growth curve: Pauly's length-converted catch curve."""

from dataclasses import dataclass

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core import tallies
from whitsim.fitting.core.rows import Sieve
from whitsim.fitting.mortality import totals
from whitsim.fitting.mortality.conversion import Conversion
from whitsim.fitting.mortality.length_classes import LengthClasses, length_classes
from whitsim.fitting.mortality.limb import (
    STEADY,
    Limb,
    check_catch_given,
    check_order,
    falling_limb,
    limb_plots,
    slopes_compared,
    within,
)
from whitsim.presentation.findings import Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Style, Table, column
from whitsim.presentation.wording import listed

NEAR_ASYMPTOTE = 0.95
"""Above this share of linf, a fish's length says little of its age."""

_MORE: list[tuple[str, str, Style]] = [
    ("lengths", "Lengths", "text"),
    ("n", "Classes", "count"),
    ("r_squared", "r²", "number"),
]
_Ends = tuple[float | None, float | None]


@dataclass(frozen=True, eq=False)
class _Curve:
    limb: Limb
    catches: Floats
    logs: Floats
    used: Flags
    """These three are by length class."""


def length_catch_curve(
    length: DataColumn,
    catch: DataColumn | None,
    upper: DataColumn | None,
    by: DataColumn | None,
    linf: float | None,
    k: float | None,
    first_length: float | None,
    last_length: float | None,
    first_age: float | None,
    last_age: float | None,
    natural_mortality: float | None,
    width: float | None,
    lengths_are: str | None,
    confidence: float,
    **rest_of_curve: float,
) -> Finding:
    if linf is None or k is None:
        raise InputError("give the growth curve’s linf and k, which turn lengths into ages", "k" if linf else "linf")
    curve = Conversion(linf, k, **rest_of_curve)
    check_order(first_length, last_length, "first_length")
    check_order(first_age, last_age, "first_age")
    sieve = Sieve(length)
    sieve.refuse(length, length.values < 0, "and a length cannot be negative")
    amounts = tallies.amounts_of(catch, sieve)
    curve.check_unit(length.values[sieve.kept], amounts[sieve.kept], length.name)
    classes = length_classes(length, upper, catch is not None, sieve, width, lengths_are)
    ages, spans = curve.ages(classes.middle), curve.ages(classes.upper) - curve.ages(classes.lower)

    def estimate(rows: Ints) -> _Curve:
        catches = classes.catches(rows, amounts)
        logs = np.log(np.where(catches > 0, catches, np.nan) / spans)
        points = ~np.isnan(logs)
        used = points & _range(classes, curve, logs, (first_length, last_length), (first_age, last_age))
        return _Curve(falling_limb(ages[points], logs[points], used[points], "point"), catches, logs, used)

    groups = tallies.groups_of(by, sieve)
    check_catch_given(length, catch, groups)
    found = totals.each_group(groups, estimate)
    records, rows, cautions = {}, [], [*sieve.cautions, *classes.cautions]
    if (first_length is not None and first_age is not None) or (last_length is not None and last_age is not None):
        cautions.append("Where an end of the range is given both as a length and as an age, the age is used.")
    for name, each in found.results.items():
        ends = np.array([classes.lower[each.used][0], classes.upper[each.used][-1]])
        record = each.limb.record(1, confidence)
        record.update(range=curve.ages(ends), length_range=ends)
        record["log_likelihood"] -= float(np.log(spans[each.used]).sum())
        records[name] = record
        about = {"group": name, "lengths": f"{format_estimate(ends[0])} to {format_estimate(ends[1])}", **record}
        rows.append(about | totals.estimate_row(record["z"], natural_mortality))
        cautions += [totals.said_of(name, caution) for caution in _cautions(each, classes, curve, ends)]
    limbs = {name: each.limb for name, each in found.results.items()}
    tested, tests = slopes_compared(limbs)
    reach = np.concatenate([record["range"] for record in records.values()])
    figures = totals.z_figures(totals.ByGroup(records, found.failures), natural_mortality, confidence)
    source = "the length frequency" if by else f"lengths of {rows[0]['lengths']}"
    note = f"{classes.note} {STEADY} The interval takes the growth curve as exact."
    age = Axis("Age from length (years)" if curve.t0 else "Relative age (years)")
    return Finding(
        "Length-converted catch curve" + (", two-phase" if curve.k2 else ""),
        totals.z_meaning(records, source, confidence, natural_mortality),
        [
            totals.z_table(rows, by, confidence, _MORE, note),
            *tests,
            _class_table(found.results, classes, ages, spans, by),
        ],
        [
            *limb_plots(limbs, age, "ln(catch / years in class)", confidence),
            _frequencies(found.results, classes, length),
        ],
        [*cautions, *found.cautions, *totals.z_cautions(records, natural_mortality)],
        to_json_types(figures | tested | {"range": [reach.min(), reach.max()]}),
    )


def _range(classes: LengthClasses, curve: Conversion, logs: Floats, lengths: _Ends, ages: _Ends) -> Flags:
    """The classes whose middles lie in the range.

    Unless they are given, it starts just past the highest point, and ends before an empty class or near linf.
    """
    places, middles = np.arange(len(logs)), curve.ages(classes.middle)
    sound = ~np.isnan(logs) & (classes.upper <= NEAR_ASYMPTOTE * curve.asymptote)
    if ages[0] is not None or lengths[0] is not None:
        started = (
            within(middles, ages[0], np.inf) if ages[0] is not None else classes.middle >= (lengths[0] or 0) - 1e-9
        )
    else:
        started = places > np.where(sound, logs, -np.inf).argmax()
    if ages[1] is not None:
        return started & within(middles, -np.inf, ages[1])
    if lengths[1] is not None:
        return started & within(classes.middle, -np.inf, lengths[1])
    stops = places[~sound & (np.cumsum(started & sound) >= 3)]
    return np.asarray(started & sound & (places < stops.min(initial=len(places))))


def _cautions(found: _Curve, classes: LengthClasses, curve: Conversion, ends: Floats) -> list[str]:
    cautions, linf = [], format_estimate(curve.asymptote)
    if (above := found.catches[classes.upper >= curve.asymptote * (1 - 1e-12)].sum() / found.catches.sum()) > 0:
        cautions.append(
            f"Classes that reach linf ({linf}) have no age, and are left out: {above * 100:.2g}% of the catch."
            + (" So many suggest that linf is too low, which makes Z too low." if above > 0.05 else "")
        )
    if empty := [
        format_estimate(each) for each in classes.middle[within(classes.middle, *ends) & (found.catches == 0)]
    ]:
        cautions.append(
            f"Empty classes in the range are left out, which makes Z too low: those about {listed(empty, 8)}."
        )
    if ends[1] > NEAR_ASYMPTOTE * curve.asymptote:
        cautions.append(
            f"The range runs past {format_percent(NEAR_ASYMPTOTE)} of linf, where length says little of age."
        )
    if classes.upper[found.catches > 0][-1] < curve.asymptote / 2:
        cautions.append(f"No fish reaches half of linf ({linf}). Check that it is in the unit of the lengths.")
    rising = found.limb.logs[found.limb.ages <= found.limb.line.x[-1]]
    if found.limb.line.y[0] < rising[found.limb.used.argmax() :].max() - 0.35:
        cautions.append("The range starts before the peak. If the smaller fish are not fully caught, Z is too low.")
    return cautions


def _class_table(
    found: dict[str, _Curve], classes: LengthClasses, ages: Floats, spans: Floats, by: DataColumn | None
) -> Table:
    def every(values: Floats) -> Floats:
        return np.tile(values, len(found))

    curves = found.values()
    columns = [
        *([column(by.name, np.repeat(list(found), len(ages)), "text")] if by else []),
        column("From", every(classes.lower)),
        column("To", every(classes.upper)),
        column("Catch", np.concatenate([each.catches for each in curves])),
        column("Age", every(ages)),
        column("Years in class", every(spans)),
        column("ln(catch / years)", np.concatenate([each.logs for each in curves])),
        column("Used", ["yes" if used else "" for each in curves for used in each.used], "text"),
    ]
    return Table("Length classes", columns, "A class that is empty, or that reaches linf, gives no point.")


def _frequencies(found: dict[str, _Curve], classes: LengthClasses, length: DataColumn) -> Plot:
    marks = [
        Marks("line" if name else "bars", name, classes.middle, each.catches, colour=colour)
        for colour, (name, each) in enumerate(found.items())
    ]
    return Plot("Length frequency", Axis(length.heading), Axis("Catch", from_zero=True), marks)
