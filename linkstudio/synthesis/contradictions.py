"""Limits that no linkage can keep together. They are named at once, in place of a search that must fail.

Each test is a proof: a task that passes them all may still have no solution.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from linkstudio.model.geometry import Complexes
from linkstudio.synthesis.function.contradictions import function_contradictions, slide_span
from linkstudio.synthesis.function.task import FunctionTask
from linkstudio.synthesis.limits import FOUR_BAR, Box, GoalTask, PlacedTask, Task, distance_to_box, outside
from linkstudio.synthesis.motion.task import MotionTask
from linkstudio.synthesis.path.task import PathTask
from linkstudio.synthesis.stroke.task import StrokeTask

_BEYOND = 1 + 1e-3  # a limit that is passed by less is left to the search and the check, which round


def contradictions(task: Task) -> list[str]:
    """A sentence or two for each, with the keys at fault."""
    found = [*itertools.islice(_size(task), 1), *_regions(task), *_lengths(task), *_proportions(task)]
    return [*found, *function_contradictions(task)] if isinstance(task, FunctionTask) else found


def _length(task: Task, length: float) -> str:
    return f"{length:.4g} {task.units}"


def _is_four_bar(task: Task) -> bool:
    return not isinstance(task, GoalTask) or (task.links == FOUR_BAR and not task.is_tuned)


def _may_snap(task: Task) -> bool:
    """Whether chosen pivots are moved onto the curves of four poses, and so are only a wish."""
    return isinstance(task, MotionTask) and task.pivots_lie_on_curves and not task.tolerances and _is_four_bar(task)


def _fixed(task: Task) -> Complexes:
    return np.array([] if _may_snap(task) else [complex(*pivot) for pivot in task.fixed_pivots], complex)


def _moving(task: Task) -> Complexes:
    """The chosen moving pivots, in the body's frame."""
    chosen = task.moving_pivots if isinstance(task, MotionTask) and not _may_snap(task) else ()
    return np.array([complex(*pivot) for pivot in chosen], complex)


def _has_crank(task: Task) -> bool:
    """Whether a link with a length must turn fully."""
    if not task.full_turn_key or (isinstance(task, GoalTask) and task.is_tuned):
        return False
    return not isinstance(task, FunctionTask) or all(each.has_crank for each in task.architectures)


def _goal_places(task: Task) -> tuple[str, Complexes, float]:
    """Their name, the places that the linkage must reach, and by how much it may miss one."""
    if isinstance(task, PathTask):
        return "path", task.places, 0.0
    if isinstance(task, MotionTask):
        return "poses", task.wanted.origins, max((distance for distance, _ in task.tolerances or ()), default=0.0)
    if isinstance(task, StrokeTask) and task.ends:
        return "positions", np.array(task.ends), 0.0
    return "", np.empty(0, complex), 0.0


def _across(places: Complexes, box: Box | None = None) -> float:
    """The diagonal of the least box that holds some places, and reaches another box."""
    if not len(places):
        return 0.0
    sides = []
    for axis, values in enumerate((places.real, places.imag)):
        low, high = values.min(), values.max()
        if box:
            low, high = min(low, max(box[axis::2])), max(high, min(box[axis::2]))
        sides.append(high - low)
    return math.hypot(*sides)


def _size(task: Task) -> Iterator[str]:
    """The plainest cause comes first."""
    if not task.max_size:
        return
    for what, size in _needed_sizes(task):
        if size > task.max_size * _BEYOND:
            limit = _length(task, task.max_size)
            yield f"To hold {what}, the size is at least {_length(task, size)}, but max_size is {limit}."


def _needed_sizes(task: Task) -> Iterator[tuple[str, float]]:
    name, goal, miss = _goal_places(task)
    spared = 2 * math.sqrt(2) * miss
    fixed = _fixed(task)
    places = np.append(goal, fixed)
    named = " and ".join(f"the {each}" for each in (name, "fixed_pivots" if len(fixed) else "") if each)
    yield f"the {name}", _across(goal) - spared
    yield "the fixed_pivots", _across(fixed)
    yield named, _across(places) - spared
    moving_boxes = task.moving_regions if isinstance(task, PlacedTask) else ()
    for key, boxes in (("regions", task.fixed_boxes), ("moving_regions", moving_boxes)):
        if boxes:
            yield f"{named} with a pivot in the {key}", min(_across(places, box) for box in boxes) - spared
    if task.link_lengths:
        least = task.link_lengths[0]
        yield "the shortest link that link_lengths allows", least
        if _has_crank(task):
            yield "the circle of the shortest crank that link_lengths allows", 2 * math.sqrt(2) * least
    if isinstance(task, StrokeTask):
        yield "the stroke", task.chord or 0.0
        yield "the rocker_length", task.rocker_length or 0.0
    if isinstance(task, FunctionTask):
        yield "the slider's stroke", slide_span(task)


def _regions(task: Task) -> Iterator[str]:
    yield from _outside(task, _fixed(task), task.fixed_boxes, "fixed")
    if isinstance(task, MotionTask) and not task.tolerances:
        yield from _outside(task, task.wanted.carry(_moving(task))[0], task.moving_regions, "moving")


def _outside(task: Task, pivots: Complexes, boxes: tuple[Box, ...], kind: str) -> Iterator[str]:
    if not boxes or not len(pivots):
        return
    key = "regions" if kind == "fixed" else "moving_regions"
    rounding = (_BEYOND - 1) * max(math.dist(box[:2], box[2:]) for box in boxes)
    misses = np.min([distance_to_box(pivots, box) for box in boxes], axis=0)
    for pivot, miss in zip(pivots.tolist(), misses.tolist(), strict=True):
        if miss > rounding:
            place = f"The {kind} pivot at ({pivot.real:g}, {pivot.imag:g})"
            yield f"{place} is {_length(task, miss)} outside the pivot regions: {kind}_pivots and {key} disagree."
    if len(pivots) == 2 and _is_four_bar(task) and misses.max() <= rounding < outside(boxes, *pivots) / 2:
        yield f"Both {kind}_pivots are in one of the two {key}, but a four-bar has one pivot in each."


def _lengths(task: Task) -> Iterator[str]:
    if not task.link_lengths:
        return
    given = {}
    if _is_four_bar(task):
        for key, pivots in (("fixed_pivots", _fixed(task)), ("moving_pivots", _moving(task))):
            if len(pivots) == 2:
                given[f"The link between the {key}"] = abs(pivots[1] - pivots[0])
    if isinstance(task, StrokeTask) and task.rocker_length:
        given["The rocker_length"] = task.rocker_length
    least, greatest = task.link_lengths
    for what, length in given.items():
        if not least / _BEYOND <= length <= greatest * _BEYOND:
            allowed = f"{least:g} to {_length(task, greatest)}"
            yield f"{what} is {_length(task, length)}, but the link lengths are {allowed} (link_lengths)."


def _proportions(task: Task) -> Iterator[str]:
    """Over a turn of a 4R's crank a, the cosine of the transmission angle changes by 2ad / bc. To stay within ±cos μ,
    some two links must be in a ratio of √(1 / cos μ) or more. A slider-crank needs more still."""
    is_known = isinstance(task, PathTask | StrokeTask) or (
        isinstance(task, FunctionTask | MotionTask) and task.architecture in ("4R", "RRRP")
    )
    if not (is_known and _is_four_bar(task) and _has_crank(task)):
        return
    needed = math.cos(math.radians(task.min_transmission_angle)) ** -0.5
    allowed = {"max_link_ratio": task.max_link_ratio}
    if task.link_lengths and task.link_lengths[0]:
        allowed["link_lengths"] = task.link_lengths[1] / task.link_lengths[0]
    key = min(allowed, key=allowed.__getitem__)
    if needed > allowed[key] * _BEYOND:
        yield (
            f"To keep the transmission angle over {task.min_transmission_angle:g}° (min_transmission_angle) through a "
            f"full turn, the link ratio must be at least {needed:.3g}, but {key} allows {allowed[key]:.3g}."
        )
