"""Running many replicates a block at a time, on every core."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from whitsim.model.engine import History
from whitsim.progress import Progress

Result = TypeVar("Result")


@dataclass(frozen=True)
class Blocks:
    """How the work is cut up, which changes no result."""

    size: int = 125
    """Smaller blocks spend more of their time in Python, and larger ones need more working memory."""
    threads: int = min(os.cpu_count() or 1, 8)

    def run(
        self, replicates: int, work: Callable[[slice, Progress], History], progress: Progress | None
    ) -> list[History]:
        """Return each block's history, which keeps only whether the catch was ever capped, and not where."""

        def trimmed(span: slice, report: Progress) -> History:
            history = work(span, report)
            return replace(history, capped=np.asarray(history.capped.any(axis=(0, 1, 2), keepdims=True)))

        return self.map(replicates, trimmed, progress)

    def map(
        self, replicates: int, work: Callable[[slice, Progress], Result], progress: Progress | None
    ) -> list[Result]:
        threads = max(min(self.threads, replicates // min(self.size, 20)), 1)
        # The same number for each thread, so that none is left alone with the last.
        count = min(threads * -(-replicates // (threads * self.size)), replicates)
        spans = [slice(replicates * index // count, replicates * (index + 1) // count) for index in range(count)]
        done = 0

        def report(_: float) -> None:
            if progress:
                progress(done / count)

        def one(span: slice) -> Result:
            nonlocal done
            result = work(span, report)
            done += 1
            return result

        if threads == 1:
            return [one(span) for span in spans]
        with ThreadPoolExecutor(threads, thread_name_prefix="whitsim-futures") as pool:
            return list(pool.map(one, spans))
