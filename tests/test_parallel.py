import os
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from linkstudio.parallel import Processes, run_all


def process_after(seconds, name, progress):
    for step in range(round(seconds / 0.01)):
        progress(step * 0.01 / seconds)
        time.sleep(0.01)
    return name, os.getpid()


def failing(progress):
    raise ValueError("of the job")


def cancel(fraction):
    raise KeyboardInterrupt


def test_results_keep_the_order_of_the_jobs():
    jobs = [partial(process_after, 0.1, "slow"), partial(process_after, 0, "quick")]
    assert run_all(jobs) == [("slow", os.getpid()), ("quick", os.getpid())]
    with Processes() as processes:
        names, ids = zip(*processes.run_all(jobs), strict=True)
    assert names == ("slow", "quick")
    assert len({*ids, os.getpid()}) == 3


def test_a_job_that_cannot_be_sent_runs_here_and_an_error_is_raised_here():
    with Processes() as processes:
        assert processes.run_all([lambda progress: os.getpid()]) == [os.getpid()]
        with pytest.raises(ValueError, match="of the job"):
            processes.run_all([failing])


def test_a_cancel_ends_endless_jobs():
    endless = [partial(process_after, 1e6, "endless")] * 3
    with pytest.raises(KeyboardInterrupt):
        run_all(endless, cancel)
    with pytest.raises(KeyboardInterrupt), Processes() as processes:
        processes.run_all(endless, cancel)


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for the bundle is a shell script")
def test_the_program_of_a_bundle_serves_as_its_own_worker(tmp_path, monkeypatch):
    program = tmp_path / "linkstudio"
    program.write_text(f'#!/bin/sh\nexec "{sys.executable}" "{Path(__file__).parents[1]}/installer/entry.py" "$@"\n')
    program.chmod(0o755)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))
    monkeypatch.setattr("sys.frozen", True, raising=False)
    monkeypatch.setattr("sys.executable", str(program))
    with Processes() as processes:
        ((_, worker),) = processes.run_all([partial(process_after, 0, "quick")])
    assert worker != os.getpid()
