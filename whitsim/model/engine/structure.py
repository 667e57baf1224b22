"""How the fish of one sex in one cell are divided, by age class and by slice of length.

The slices of all classes lie end to end, youngest class and longest fish first, and each is called a bin.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from whitsim.arrays import VECTOR_LENGTH, Floats, Ints
from whitsim.biology.slices import crossing, slice_edges
from whitsim.model.plan import Plan


@dataclass(frozen=True)
class PopulationStructure:
    classes: int
    slices: int
    sliced_classes: int
    """How many of the youngest classes are cut into slices. Each of the rest is pooled for good, in one bin."""

    @classmethod
    def of(cls, plan: Plan) -> "PopulationStructure":
        """Unless ranks are kept, the classes that are postlegal everywhere and always need no slices."""
        fishery, ages = plan.fishery, plan.fishery.ages
        sliced = ages.classes
        if not fishery.settings.keep_ranks and plan.maximum_lengths is None:
            highest = float(max(plan.size_limits.max(), fishery.size_limits[0].max()))
            postlegal = [crossing(each, highest, ages.oldest).postlegal for sexes in fishery.growth for each in sexes]
            pooled = np.all(postlegal, axis=0)[ages.by_class].all(axis=1)
            sliced = int(np.flatnonzero(~pooled).max(initial=-1)) + 1
        return cls(ages.classes, fishery.settings.slices, sliced)

    @cached_property
    def class_start(self) -> Ints:
        """Each class's first bin, and then the number of bins [class + 1]."""
        counts = np.where(np.arange(self.classes) < self.sliced_classes, self.slices, 1)
        return np.concatenate([[0], counts.cumsum()])

    @property
    def spare_bins(self) -> int:
        """The empty bins at the end, which make the total a whole number of the processor's vectors."""
        return int(-self.class_start[-1] % VECTOR_LENGTH)

    @cached_property
    def age_class(self) -> Ints:
        """The age class of each bin."""
        return np.pad(np.repeat(np.arange(self.classes), np.diff(self.class_start)), (0, self.spare_bins), "edge")

    @cached_property
    def ranks(self) -> Floats:
        """The rank at which each bin begins, and that at which it ends [2, bin]."""
        edges = [slice_edges(count) for count in np.diff(self.class_start).tolist()]
        return np.hstack([*([each[:-1], each[1:]] for each in edges), np.ones((2, self.spare_bins))])

    @cached_property
    def width(self) -> Floats:
        """Each bin's share of an unfished class [bin]."""
        return np.asarray(self.ranks[1] - self.ranks[0])

    @cached_property
    def next_bin(self) -> Ints:
        """Where each bin's fish are a year later [bin]."""
        older = np.minimum(self.age_class + 1, self.classes - 1)
        place = np.arange(len(older)) - self.class_start[self.age_class]
        return np.asarray(self.class_start[older] + place * (older < self.sliced_classes))
