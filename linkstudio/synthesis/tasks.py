"""`synthesise`: any task, by its kind."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from linkstudio.errors import TaskError
from linkstudio.progress import Progress, quiet
from linkstudio.synthesis.limits import plain
from linkstudio.synthesis.result import Synthesis

KINDS = ("function", "motion", "path")


def synthesise(task: Mapping[str, Any], progress: Progress = quiet) -> Synthesis:
    """Solve a task, given as the data of a task file. The same task always gives the same answer.

    `progress(fraction, partial)` is called now and then; an exception raised there cancels the search.
    """
    validate(task)
    data = {key: value for key, value in plain(task).items() if key != "placement"}
    return import_module(f"linkstudio.synthesis.{data['task']}.solve").solve(data, progress)


def validate(task: Mapping[str, Any], *kinds: str) -> None:
    """Raise `TaskError` unless the data is a sound task, of one of these kinds if any are given."""
    if not isinstance(task, Mapping) or task.get("task") not in (kinds or KINDS):
        raise TaskError(f'A task needs "task", which here is {" or ".join(kinds or KINDS)}.')
    import_module(f"linkstudio.synthesis.{task['task']}.task").read(task)
