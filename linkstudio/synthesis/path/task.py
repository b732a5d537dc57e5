"""A path task's data."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

import msgspec
import numpy as np

from linkstudio.errors import TaskError
from linkstudio.model.geometry import Complexes
from linkstudio.synthesis.limits import MOST_ROWS, Number, PlacedTask, checked


class PathTask(PlacedTask, frozen=True, kw_only=True):
    """A `closed` path asks for a full crank. `timing` is the input at each point, in degrees."""

    points: Annotated[list[tuple[Number, Number]], msgspec.Meta(max_length=MOST_ROWS)]
    closed: bool = False
    timing: list[Number] | None = None
    architecture: Literal["4R", "RRRP", "any"] = "4R"

    @property
    def places(self) -> Complexes:
        return np.array(self.points, float).reshape(-1, 2) @ np.array([1, 1j])


def read(data: Mapping[str, Any]) -> PathTask:
    task = checked(data, PathTask)
    if (count := len({*task.points})) < 3:
        raise TaskError(f"A path needs at least three different points, and there are {count}.")
    if task.timing is not None:
        if len(task.timing) != len(task.points):
            raise TaskError(
                f"There are {len(task.timing)} timings for {len(task.points)} points; each point needs one."
            )
        steps = np.diff(task.timing)
        if not ((steps > 0).all() or (steps < 0).all()) or abs(steps.sum()) > 360:
            raise TaskError("The timings must rise, or fall, from point to point, by at most 360° in all.")
    return task
