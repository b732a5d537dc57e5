"""The kinds of task, and how the data of any of them is read."""

from collections.abc import Callable, Mapping
from typing import Any

from linkstudio.errors import TaskError
from linkstudio.synthesis.cam.task import read as read_cam
from linkstudio.synthesis.function.task import read as read_function
from linkstudio.synthesis.limits import Task
from linkstudio.synthesis.motion.task import read as read_motion
from linkstudio.synthesis.path.task import read as read_path
from linkstudio.synthesis.stroke.task import read as read_stroke
from linkstudio.synthesis.tune_task.task import check_tuning
from linkstudio.synthesis.tune_task.task import read as read_tune

_READERS: dict[str, Callable[[Mapping[str, Any]], Task]] = {
    "function": read_function,
    "motion": read_motion,
    "path": read_path,
    "stroke": read_stroke,
    "cam": read_cam,
    "tune": read_tune,
}


def read_task_data(data: Mapping[str, Any], *kinds: str) -> Task:
    """Raises `TaskError` unless the data is a sound task, of one of these kinds if any are given."""
    allowed = kinds or tuple(_READERS)
    if not isinstance(data, Mapping) or data.get("task") not in allowed:
        raise TaskError(f'A task needs "task", which here is {" or ".join(allowed)}.')
    task = _READERS[data["task"]](data)
    check_tuning(task)
    return task
