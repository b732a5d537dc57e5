"""Independent jobs on two cores. They are threads, and gain as far as their time goes into large NumPy arrays."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from linkstudio.progress import Progress, quiet

T = TypeVar("T")

_WORKERS = 2  # more would only queue for the interpreter's lock
_HEARTBEAT = 0.04  # seconds between reports, and so between chances to cancel


class _Cancelled(Exception):
    """Ends a job whose result is no longer wanted."""


@contextmanager
def in_parallel(jobs: Sequence[Callable[[Progress], T]], progress: Progress = quiet) -> Iterator[Iterator[T]]:
    """Starts the jobs, and gives their results in the jobs' order, whichever ends first.

    `progress` is called in the caller's thread while it waits. Leaving the block, as by an exception from `progress`,
    ends each job when it next reports.
    """
    cancelled = threading.Event()
    fractions = [0.0] * len(jobs)

    def run(number: int) -> T:
        def report(fraction: float, partial: Any = None) -> None:
            if cancelled.is_set():
                raise _Cancelled
            fractions[number] = max(fractions[number], fraction)

        result = jobs[number](report)
        report(1.0)
        return result

    def results() -> Iterator[T]:
        for future in futures:
            while wait([future], _HEARTBEAT).not_done:
                progress(sum(fractions) / len(jobs))
            yield future.result()

    pool = ThreadPoolExecutor(_WORKERS)
    try:
        futures = [pool.submit(run, number) for number in range(len(jobs))]
        yield results()
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)


def run_all(jobs: Sequence[Callable[[Progress], T]], progress: Progress = quiet) -> list[T]:
    """The results of all the jobs, in their order."""
    with in_parallel(jobs, progress) as results:
        return list(results)
