"""The data of a task that tunes a sketch: a path, motion or function task that has a `sketch`, or a `TuneTask`.

``keep``         the points that stay exactly where they are
``reach``        how far any other point may move; without it, a share of the sketch's size
``point_reach``  point → its own reach
``slide_reach``  straight slide → the degrees by which its direction may turn; the others keep theirs
``limits``       measures that are held at least or at most at a value, or at ``"now"``

The result carries the task without its sketch, and with a number for each ``"now"``.
"""

from collections.abc import Container, Iterable, Mapping
from typing import Any, Literal

from linkstudio.errors import DesignError, TaskError, listing
from linkstudio.model.design import MILLIMETRES, Design
from linkstudio.model.schema import from_data
from linkstudio.synthesis.limits import GoalTask, Number, PlacedTask, Record, Task, checked

USUAL_REACH = 0.05  # of the sketch's size, for a measure, which most often gains for as far as the points may go
FITTING_REACH = 0.3  # likewise for a path, poses or a function, which say themselves where to stop


class Goal(Record, frozen=True, kw_only=True):
    """A `measure` `of` a part is to be raised or lowered, or to reach a `value`."""

    measure: str
    of: str = ""
    aim: Literal["raise", "lower", "reach"] = "reach"
    value: Number | None = None


class TuneTask(PlacedTask, frozen=True, kw_only=True):
    goal: Goal

    @property
    def is_tuned(self) -> bool:
        return True


def read(data: Mapping[str, Any]) -> TuneTask:
    task = checked(data, TuneTask)
    if task.goal.aim == "reach" and task.goal.value is None:
        raise TaskError('The goal needs a "value" to reach, or an "aim" of "raise" or "lower".')
    if task.goal.aim != "reach" and task.goal.value is not None:
        raise TaskError(f'A goal to {task.goal.aim} a measure has no "value". To stop at one, aim to "reach" it.')
    return task


def check_tuning(task: Task) -> None:
    """Raises `TaskError` if the keys of tuning make no sense, or name what the sketch lacks."""
    if not isinstance(task, GoalTask):
        return
    given = {key: getattr(task, key) for key in ("keep", "reach", "point_reach", "slide_reach", "limits")}
    if not task.is_tuned and (keys := [f'"{key}"' for key, value in given.items() if value]):
        raise TaskError(f'Only a task that tunes a "sketch" has {listing(keys)}.')
    for limit in task.limits:
        if limit.at_least is None and limit.at_most is None:
            raise TaskError(f'The limit on the {limit.measure} needs "at_least" or "at_most".')
    if task.sketch is None:
        return
    design = sketch_of(task)
    _check_names("keep", task.keep, design.points, "point")
    _check_names("point_reach", task.point_reach or (), design.points, "point")
    _check_names("slide_reach", task.slide_reach or (), design.straight_slides, "straight slide")
    _check_names("point", [task.point], design.points, "point")
    _check_names("body", [task.body], design.links, "link")
    _check_names("output", [task.output], {*design.links, *design.straight_slides}, "link or straight slide")
    if both := [point for point in task.keep if (task.point_reach or {}).get(point)]:
        raise TaskError(f'"keep" holds {listing(both)} still, but "point_reach" gives room to move. Remove one.')


def _check_names(key: str, names: Iterable[str | None], known: Container[str], what: str) -> None:
    if missing := [name for name in names if name is not None and name not in known]:
        raise TaskError(f'"{key}" names {listing(missing)}, but the sketch has no such {what}.')


def sketch_of(task: GoalTask) -> Design:
    if task.sketch is None:
        raise TaskError('The task needs the "sketch" that is to be tuned.')
    try:
        design = from_data(task.sketch)
    except DesignError as error:
        raise TaskError(f'The "sketch" cannot be read. {error}') from None
    if not isinstance(design, Design):
        raise TaskError("Only a planar sketch can be tuned, and this is a spherical linkage.")
    return design


def usual_reach(design: Design, kind: str) -> float:
    """How far a point may move, in the design's units, if a task of this kind does not say."""
    return design.size * (USUAL_REACH if kind == "tune" else FITTING_REACH)


def to_sketch_units(task: Task, design: Design) -> float:
    """The factor from a task's lengths."""
    return MILLIMETRES[task.units] / MILLIMETRES[design.units]
