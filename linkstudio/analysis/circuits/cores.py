"""The second core, for a system whose work is worth sharing."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

from linkstudio.analysis.circuits.system import System
from linkstudio.parallel import in_parallel
from linkstudio.progress import Progress, share

T = TypeVar("T")

_WORTH_THREADS = 6  # assemblies; with fewer, the arrays are so small that threads only take turns


def side_by_side(
    system: System, jobs: Sequence[Callable[[Progress], T]], progress: Progress
) -> AbstractContextManager[Iterator[T]]:
    """As `in_parallel`, but in this thread where that is as quick."""
    count = len(jobs)
    if count > 1 and system.most_assemblies >= _WORTH_THREADS:
        return in_parallel(jobs, progress)
    return nullcontext(job(share(progress, number / count, (number + 1) / count)) for number, job in enumerate(jobs))
