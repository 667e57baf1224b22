"""The rules that turn ring counts into ages, the age–length key, and the design of a survey. Ages are in years."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from whitsim.arrays import Flags, Floats, Ints, ratio

DayOfYear = tuple[int, int]
"""A month, and a day of that month."""

NARROW_MARGIN, MEDIUM_MARGIN, WIDE_MARGIN = -1, 0, 1


def years_since(day: DayOfYear, when: date) -> float:
    """Return the part of a year since the day last came round, which may be on `when` itself."""
    year = when.year if when >= date(when.year, *day) else when.year - 1
    last = date(year, *day)
    return (when - last).days / (date(year + 1, *day) - last).days


def age_from_birthday(rings: float, caught: date, birthday: DayOfYear) -> float:
    """Tracey and Lyle (2005) count a year for each ring, and add the time since the last birthday."""
    return rings + years_since(birthday, caught)


def age_in_calendar_months(rings: float, caught: date, birthday: DayOfYear) -> float:
    """McGarvey and Fowler (2002) give a fish with N rings an age of 12 N + mb + mc months.

    mb counts the months from that of birth to December, and mc those from January to that of capture, with both ends
    included. So a fish is 1 month old in the month of its birth, as it is in the simulator.
    """
    return (12 * rings + (13 - birthday[0]) + caught.month) / 12


def age_with_margin(
    rings: float, caught: date, birthday: DayOfYear, zone_day: DayOfYear, margin: int, uncounted: int
) -> float:
    """Manning and Sutton (2007, Eqs. 1 and 2) add the times to the first counted zone, to the last, and since the last.

    In the half year after zones are complete, a wide margin is a zone that is late. In the half year before, a narrow
    margin follows a zone that came early.
    """
    to_first = uncounted + 1 - years_since(zone_day, date(2001, *birthday))
    after_last = years_since(zone_day, caught)
    correction = max(margin, 0) if after_last < 0.5 else min(margin, 0)
    return to_first + (rings + correction - 1) + after_last


@dataclass(frozen=True, eq=False)
class AgeLengthKeys:
    """For each group, the share of each age among the fish of each length class.

    The methods that take `counts` also serve for resamples of them, as [resample, group, class, age].
    """

    lengths: Floats
    """[class]"""
    ages: Floats
    """[age]"""
    counts: Floats
    """The numbers of aged fish [group, class, age]."""
    uses_pooled_key: Flags
    """Whether each group takes the key of all the aged fish, as those of unknown sex do."""

    def key_counts(self, counts: Floats) -> Floats:
        """Return the counts from which each group's key is made."""
        return np.where(self.uses_pooled_key[:, None, None], counts.sum(axis=-3, keepdims=True), counts)

    def shares(self, counts: Floats) -> Floats:
        """Return the keys. A class with no aged fish borrows from the nearest that has some."""
        key_counts = self.key_counts(counts)
        totals = key_counts.sum(axis=-1, keepdims=True)
        shares = ratio(key_counts, totals)
        below, above = (each[..., None] for each in self._nearest_filled(totals[..., 0] > 0))
        return (np.take_along_axis(shares, below, -2) + np.take_along_axis(shares, above, -2)) / 2

    def _nearest_filled(self, filled: Flags) -> tuple[Ints, Ints]:
        """Find the nearest filled class to each, along the last axis. The two differ only where two are as near."""
        indices, last = np.arange(len(self.lengths)), len(self.lengths) - 1
        below = np.maximum.accumulate(np.where(filled, indices, -1), axis=-1)
        above = np.minimum.accumulate(np.where(filled, indices, last + 1)[..., ::-1], axis=-1)[..., ::-1]
        down = np.where(below < 0, np.inf, self.lengths - self.lengths[below]).round(9)
        up = np.where(above > last, np.inf, self.lengths[np.minimum(above, last)] - self.lengths).round(9)
        return np.where(down <= up, below, above), np.where(up <= down, above, below)

    def resample(self, resamples: int, random: np.random.Generator) -> Floats:
        """Draw each group's aged fish with replacement, and return their counts."""
        drawn = np.zeros((resamples, *self.counts.shape))
        for group, counts in enumerate(self.counts):
            if total := round(counts.sum()):
                drawn[:, group, counts > 0] = random.multinomial(total, counts[counts > 0] / total, resamples)
        return drawn

    def standard_errors(self, group: int, measured: Floats) -> Floats:
        """Return Quinn and Deriso's standard errors of the shares at age, for a random sample `measured` by class.

        The variance is Σ l² q (1 − q) / (n − 1) + Σ l (q − p)² / N. Here l is the share of the N fish that is in a
        class, n is its number of aged fish, q is their share at the age, and p is the share of all fish at that age.
        """
        counts = self.key_counts(self.counts)[group]
        aged, total = counts.sum(axis=1, keepdims=True), measured.sum()
        # The fish of a class with no aged fish are counted in the classes from which it borrows.
        below, above = (np.bincount(each, measured, len(measured)) for each in self._nearest_filled(aged[:, 0] > 0))
        weights, shares = ((below + above) / (2 * total))[:, None], ratio(counts, aged)
        within = weights**2 * ratio(shares * (1 - shares), aged - 1)
        between = weights * (shares - (weights * shares).sum(axis=0)) ** 2 / total
        return np.asarray(np.sqrt((within + between).sum(axis=0)))


@dataclass(frozen=True, eq=False)
class SurveyStation:
    """A station's fish, in lots that each have one bin and one raising factor. With no fish, it has no lots."""

    bins: Ints
    counts: Floats
    raising_factors: Floats
    """What each fish adds to the total."""


@dataclass(frozen=True, eq=False)
class StratifiedSurvey:
    """Measured fish by stratum and station. A bin is one length class of one group."""

    strata: dict[str, list[SurveyStation]]
    bin_count: int

    def numbers(self) -> Floats:
        """Return the raised numbers of fish [stratum, bin]."""
        numbers = np.zeros((len(self.strata), self.bin_count))
        for total, stations in zip(numbers, self.strata.values(), strict=True):
            for station in stations:
                np.add.at(total, station.bins, station.counts * station.raising_factors)
        return numbers

    def resample(self, resamples: int, random: np.random.Generator) -> Floats:
        """Draw stations within each stratum, and then fish within each. Return the raised numbers [resample, bin]."""
        numbers = np.zeros((self.bin_count, resamples))
        for stations in self.strata.values():
            draws = random.multinomial(len(stations), np.full(len(stations), 1 / len(stations)), resamples)
            for station, times_drawn in zip(stations, draws.T, strict=True):
                if fish := round(station.counts.sum()):
                    # A station drawn twice gives two samples of its fish, which together are one of twice the size.
                    lots = random.multinomial(fish * times_drawn, station.counts / fish)
                    np.add.at(numbers, station.bins, (lots * station.raising_factors).T)
        return numbers.T
