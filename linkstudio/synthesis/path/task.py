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
    def full_turn_key(self) -> str | None:
        return "closed" if self.closed else super().full_turn_key

    @property
    def places(self) -> Complexes:
        return np.array(self.points, float).reshape(-1, 2) @ np.array([1, 1j])

    @property
    def needs_crank(self) -> bool:
        return self.full_turn_key is not None


def read(data: Mapping[str, Any]) -> PathTask:
    task = checked(data, PathTask)
    task.check_links(4, 6, 8)
    count = len(set(task.points))
    if count < 3:
        raise TaskError(f"A path needs at least three different points, and there are {count}.")
    if task.architecture == "RRRP" and len(task.fixed_pivots) > 1:
        raise TaskError("A slider-crank has one fixed pivot, and fixed_pivots gives two. Remove one, or choose a 4R.")
    if task.timing is not None:
        _check_timing(task.timing, len(task.points))
    return task


def _check_timing(timing: list[float], point_count: int) -> None:
    if len(timing) != point_count:
        raise TaskError(f"There are {len(timing)} timings for {point_count} points; each point needs one.")
    steps = np.diff(timing)
    one_way = (steps > 0).all() or (steps < 0).all()
    if not one_way or abs(steps.sum()) > 360:
        raise TaskError("The timings must rise, or fall, from point to point, by at most 360° in all.")
