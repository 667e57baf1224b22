"""Where a logbook's yearly totals are short or unlike: blank values, and regions or gears with years of no rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Flags, Ints
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.wording import counted, listed

NOT_GIVEN = "Not given"
"""The region or gear of a row that names none."""
_MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class Coverage:
    years: Ints
    regions: Sequence[str]
    """As a sentence names them, like the gears."""
    gears: Sequence[str]
    rows: Ints
    """[year, region, gear]"""
    blanks: Mapping[str, Ints]
    """The rows with no "catch", "effort", "region" or "gear" [year, region, gear]."""

    def cautions(self) -> list[str]:
        said = []
        for part, blank in self.blanks.items():
            if blank.any():
                shares = self._shares(blank.sum(axis=(1, 2)), self.rows.sum(axis=(1, 2)))
                effect = (
                    f"They are put under “{NOT_GIVEN}”."
                    if part in ("region", "gear")
                    else f"The total {part} is too low there. The catch rate is from rows with both catch and effort."
                )
                said.append(f"The {part} is blank in {shares}. {effect}")
        of_gear, of_any = self.rows.sum(axis=1) > 0, self.rows.sum(axis=(1, 2)) > 0
        absent = self._absent(self.gears, of_gear, of_any)
        for at, gear in enumerate(self.gears):
            among = f" with {gear}" * (len(self.gears) > 1)
            absent += self._absent([each + among for each in self.regions], self.rows[:, :, at] > 0, of_gear[:, at])
        if absent:
            more = f"; and {len(absent) - _MOST_NAMED} more" * (len(absent) > _MOST_NAMED)
            said.append(
                f"There are no rows for {'; '.join(absent[:_MOST_NAMED])}{more}. Unless there was no fishing, "
                "the totals of different years are not of the same fishery."
            )
        return said

    def of_ends(self, gear: int) -> str:
        """What must be said beside a gear's change from the first year to the last."""
        rows, said = self.rows[:, :, gear], []
        is_end = np.isin(self.years, self.years[[0, -1]])
        for part in ("catch", "effort"):
            if (blank := self.blanks[part][:, :, gear].sum(axis=1) * is_end).any():
                said.append(f"The {part} is blank in {self._shares(blank, rows.sum(axis=1))}, so its total is too low.")
        if rows[0].any() and rows[-1].any():
            for end, other in ((0, -1), (-1, 0)):
                lacking = [self.regions[at] for at in np.flatnonzero((rows[end] == 0) & (rows[other] > 0)).tolist()]
                if lacking:
                    said.append(f"Unlike {self.years[other]}, {self.years[end]} has no rows for {listed(lacking, 3)}.")
        return " ".join(said)

    def _shares(self, blank: Ints, rows: Ints) -> str:
        """The years that lack the most are the ones named."""
        short = sorted(np.flatnonzero(blank).tolist(), key=lambda at: -blank[at] / rows[at])
        return listed(
            [
                f"{blank[at]:,} of the {counted(int(rows[at]), 'row')} of {self.years[at]} "
                f"({format_percent(blank[at] / rows[at])})"
                for at in sorted(short[:_MOST_NAMED])
            ]
            + [f"no larger a share in {counted(len(short) - _MOST_NAMED, 'other year')}"] * (len(short) > _MOST_NAMED)
        )

    def _absent(self, names: Sequence[str], has_rows: Flags, expected: Flags) -> list[str]:
        """`has_rows` is [year, name]. A name that never has any is no part of the total."""
        return [
            f"{name} in {_spans(self.years[expected & ~own])}"
            for name, own in zip(names, has_rows.T, strict=True)
            if own.any() and (expected & ~own).any() and NOT_GIVEN not in name
        ]


def _spans(years: Ints) -> str:
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return listed([f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs], 4)
