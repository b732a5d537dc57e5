"""`synthesise`: any task, by its kind. Each kind is imported when it is first needed, which keeps the start quick."""

from collections.abc import Mapping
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
    if data["task"] == "function":
        from linkstudio.synthesis.function.solve import solve as solve_function

        return solve_function(data, progress)
    if data["task"] == "motion":
        from linkstudio.synthesis.motion.solve import solve as solve_motion

        return solve_motion(data, progress)
    from linkstudio.synthesis.path.solve import solve as solve_path

    return solve_path(data, progress)


def validate(task: Mapping[str, Any], *kinds: str) -> None:
    """Raise `TaskError` unless the data is a sound task, of one of these kinds if any are given."""
    allowed = kinds or KINDS
    if not isinstance(task, Mapping) or task.get("task") not in allowed:
        raise TaskError(f'A task needs "task", which here is {" or ".join(allowed)}.')
    if task["task"] == "function":
        from linkstudio.synthesis.function.task import read as read_function

        read_function(task)
    elif task["task"] == "motion":
        from linkstudio.synthesis.motion.task import read as read_motion

        read_motion(task)
    else:
        from linkstudio.synthesis.path.task import read as read_path

        read_path(task)
