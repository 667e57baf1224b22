"""Keeping what is worked out from a fishery or a run, from one edit to the next."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast
from weakref import ref

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])


def weakly_cached(most: int) -> Callable[[Function], Function]:
    """Cache like `lru_cache`, but without keeping the first argument alive. The others may be rows of flags."""

    def decorate(function: Function) -> Function:
        @lru_cache(maxsize=most)
        def by_key(first: ref[object], *keys: object) -> object:
            return function(first(), *(np.frombuffer(each, bool) if isinstance(each, bytes) else each for each in keys))

        @wraps(function)
        def cached(first: object, *others: object) -> object:
            return by_key(ref(first), *(each.tobytes() if isinstance(each, np.ndarray) else each for each in others))

        return cast(Function, cached)

    return decorate
