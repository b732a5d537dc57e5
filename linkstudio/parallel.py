"""Independent jobs on two cores: in threads, if their time goes into large NumPy arrays, or else in processes."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, Self, TypeVar

from linkstudio.progress import Progress, quiet

T = TypeVar("T")

_WORKERS = 2
_HEARTBEAT = 0.04  # seconds between reports, and so between chances to cancel
_LEAST_NEWS = 0.05  # of a job: a process reports no smaller advance
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from linkstudio.parallel import serve; serve()"
SERVE_FLAG = "--serve-as-worker"  # makes a bundle's own program one of the `Processes`
_SETTINGS = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # glibc would hand each large temporary array back to the system, and fault it in again.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(256 << 20),
}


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


class Processes:
    """Two Python processes for jobs of many small steps, which threads would take in turns.

    They import nothing of the user's script, which therefore needs no guard. Where there is no interpreter to start, or
    a job cannot be sent, it runs in a thread, with the same result.
    """

    def __init__(self) -> None:
        self._started = [process for _ in range(_WORKERS) if (process := _start())]
        self._idle = list(self._started)
        self._is_closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._end()
        for process in self._started:
            with suppress(OSError):  # a job may be half sent
                process.__exit__(None, None, None)

    def run_all(self, jobs: Sequence[Callable[[Progress], T]], progress: Progress = quiet) -> list[T]:
        """The results of all the jobs, in their order. An exception ends the processes at once."""
        with in_parallel([partial(self._run, job) for job in jobs], progress) as results:
            try:
                return list(results)
            except BaseException:
                self._end()
                raise

    def _end(self) -> None:
        self._is_closed = True
        for process in self._started:
            process.kill()

    def _run(self, job: Callable[[Progress], T], progress: Progress) -> T:
        """A job that fails in a process is run again here, where its error can be seen."""
        with suppress(IndexError, OSError, EOFError, pickle.PickleError, AttributeError, TypeError):
            request = pickle.dumps(job)
            process = self._idle.pop()
            result: T = _ask(process, request, progress)
            self._idle.append(process)
            return result
        if self._is_closed:
            raise _Cancelled
        return job(progress)


def _worker_command() -> list[str] | None:
    """None inside another's program, which may be frozen or may embed Python."""
    program = Path(sys.executable or "").name.lower()
    if getattr(sys, "frozen", False):
        return [sys.executable, SERVE_FLAG] if program.startswith("linkstudio") else None
    return [sys.executable, "-c", _SERVE, *sys.path] if program.startswith("python") else None


def _start() -> "subprocess.Popen[bytes] | None":
    command = _worker_command()
    if not command:
        return None
    try:
        return subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _SETTINGS,
        )
    except OSError:
        return None


def _ask(process: "subprocess.Popen[bytes]", request: bytes, progress: Progress) -> Any:
    assert process.stdin
    assert process.stdout
    process.stdin.write(request)
    process.stdin.flush()
    while True:
        is_done, answer = pickle.load(process.stdout)
        if is_done:
            return answer
        progress(answer)


def serve() -> None:
    """The life of one of the `Processes`. It ends with an error when its pipes close."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    reported = 0.0

    def send(is_done: bool, answer: object) -> None:
        pickle.dump((is_done, answer), answers)
        answers.flush()

    def report(fraction: float, partial: Any = None) -> None:
        nonlocal reported
        if fraction > reported + _LEAST_NEWS:
            reported = fraction
            send(False, fraction)

    while True:
        send(True, pickle.load(sys.stdin.buffer)(report))
        reported = 0.0
