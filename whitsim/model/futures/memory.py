"""How much memory a set of futures will need, and refusing one that will not fit."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from whitsim.errors import InputError
from whitsim.model.engine import ModelArrays
from whitsim.model.fishery import SEXES

_SMALL = 32_000_000
"""Bytes. A set of futures that would need more is kept to seven figures, which halves it."""
_SPARE_BYTES = 100_000_000
_SERIES_AT_ONCE = 4
"""How many monthly series of every future are held while results are read."""


def _values_per_future(model: ModelArrays) -> int:
    """Four measures of the stock, and two or three yields of each group, for every future month and cell."""
    yields: int = model.in_group.shape[1] * (2 + model.fishery.fleets.kill_releases)
    return 12 * (model.years - model.fishery.recorded_years) * len(model.fishery.cells) * (4 + yields)


def precision_for(model: ModelArrays, replicates: int) -> type[np.floating]:
    return np.float64 if 8 * _values_per_future(model) * replicates <= _SMALL else np.float32


def bytes_per_future(model: ModelArrays, replicates: int, is_linear: bool) -> int:
    """Where futures are sums of columns, only their weights and the series that are read from them take room."""
    years, cells = model.years - model.fishery.recorded_years, model.fishery.cells
    kept = 8 * (_SERIES_AT_ONCE * 12 * years + years * len(cells.regions))
    if not is_linear:
        kept += np.dtype(precision_for(model, replicates)).itemsize * _values_per_future(model)
        kept += 8 * years * (12 * model.parts + 2 * len(cells) + len(model.plan.caps) + len(model.plan.controls))
    return kept


def working_bytes(model: ModelArrays, at_once: int) -> int:
    """For so many futures as are being run at one time: their fish, and their record before it is cut down."""
    fish = len(model.fishery.cells) * len(SEXES) * len(model.structure.width)
    return _SPARE_BYTES + 8 * at_once * (fish + _values_per_future(model))


def free_memory() -> int:
    """In bytes: the least that the computer, a container around the program or a limit on the process leaves."""
    import psutil

    free, own = [psutil.virtual_memory().available], psutil.Process().memory_info()
    if sys.platform == "linux":
        import resource

        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            free.append(limit - own.vms)
        for path in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                free.append(int(Path(path).read_text()) - own.rss)
    return int(min(free))


@contextmanager
def within_memory(model: ModelArrays, replicates: int, is_linear: bool, at_once: int) -> Iterator[None]:
    """Refuses futures that will not fit, before they are run or if memory runs out all the same."""
    each, working = bytes_per_future(model, replicates, is_linear), working_bytes(model, min(at_once, replicates))
    need = f"{replicates:,} futures need about {(each * replicates + working) / 1e9:.1f} GB of memory"
    advice = "fewer years, or close other programs"
    if each * replicates > _SMALL and (room := free_memory() - working) < each * replicates:
        # What is suggested leaves room to export the results too.
        fitting = int(float(f"{0.6 * max(room, 0) / each:.2g}"))
        free = f"{max(room + working, 0) / 1e9:.1f} GB is free"
        raise InputError(f"{need}, and {free}; ask for at most {max(fitting, 1):,} futures or {advice}", "replicates")
    try:
        yield
    except MemoryError:
        raise InputError(f"{need}, and it ran out; ask for fewer futures or {advice}", "replicates") from None
