"""A stroke task's data."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal

import msgspec

from linkstudio.errors import TaskError
from linkstudio.synthesis.limits import Boxes, Number, Positive, Task, checked

_EQUALLY_FAR = 0.02  # of the positions' distance: a crank on such a pivot would be far too short, so it is the rocker's
_AGREEMENT = 1e-3  # of a figure that two keys state: they may differ by their rounding
Place = tuple[Number, Number]


class StrokeTask(Task, frozen=True, kw_only=True):
    """The output goes from its first end to its second on the slow stroke.

    `positions` are the places of the output's pin at those ends, `angles` the rocker's directions there, and
    `dead_centres` the crank's, both from the x axis. Without a `time_ratio`, any will do.
    """

    swing: Annotated[float, msgspec.Meta(gt=0, lt=180)] | None = None
    stroke: Positive | None = None
    time_ratio: Annotated[float, msgspec.Meta(ge=1, le=100)] | None = None
    positions: tuple[Place, Place] | None = None
    angles: tuple[Number, Number] | None = None
    dead_centres: tuple[Number, Number] | None = None
    rocker_length: Positive | None = None
    architecture: Literal["4R", "RRRP"] | None = None
    regions: Boxes = ()

    @property
    def full_turn_key(self) -> str:
        return "full_crank"

    @property
    def fixed_boxes(self) -> Boxes:
        return self.regions

    @property
    def slides(self) -> bool:
        return self.stroke is not None or self.architecture == "RRRP"

    @property
    def ends(self) -> tuple[complex, complex] | None:
        return (complex(*self.positions[0]), complex(*self.positions[1])) if self.positions else None

    @property
    def chord(self) -> float | None:
        """The distance between the ends of the output's pin, if the task settles it."""
        if self.ends:
            return abs(self.ends[1] - self.ends[0])
        if self.rocker_length and (swing := self.wanted_swing):
            return 2 * self.rocker_length * math.sin(math.radians(swing) / 2)
        return self.stroke

    @property
    def wanted_swing(self) -> float | None:
        """As stated, or as other keys settle it."""
        if self.swing:
            return self.swing
        if self.angles:
            return abs(_shorter_way(*self.angles))
        if self.ends and self.rocker_length:
            return 2 * math.degrees(math.asin(abs(self.ends[1] - self.ends[0]) / (2 * self.rocker_length)))
        return None

    @property
    def advance(self) -> float | None:
        """The degrees by which the crank's slow stroke exceeds half a turn, if the task settles them."""
        if self.dead_centres:
            return 180 - abs(_shorter_way(*self.dead_centres))
        if self.time_ratio:
            return 180 * (self.time_ratio - 1) / (self.time_ratio + 1)
        return None

    @property
    def pivots(self) -> tuple[complex | None, complex | None]:
        """The crank's and the rocker's. With `positions`, the rocker's is the one that is equally far from both."""
        given: list[complex | None] = [complex(*pivot) for pivot in self.fixed_pivots]
        crank, rocker = [*given, None, None][:2]
        if self.ends and crank is not None and not self.slides:
            first, second = self.ends
            if abs(abs(crank - first) - abs(crank - second)) < _EQUALLY_FAR * abs(second - first):
                return rocker, crank
        return crank, rocker


def time_ratio_of(advance: float) -> float:
    """Of a crank whose slow stroke exceeds half a turn by so many degrees."""
    return (180 + advance) / (180 - advance)


def _shorter_way(first: float, second: float) -> float:
    return (second - first + 180) % 360 - 180


def read(data: Mapping[str, Any]) -> StrokeTask:
    task = checked(data, StrokeTask)
    if task.ends and task.ends[0] == task.ends[1]:
        raise TaskError("The two positions are the same. Move one of them.")
    if task.slides:
        _check_slider(task)
    else:
        _check_rocker(task)
    if task.regions and not task.positions:
        raise TaskError('"regions" need "positions": without them, the linkage can be put anywhere.')
    if task.dead_centres:
        _check_dead_centres(task)
    return task


def _check_slider(task: StrokeTask) -> None:
    for key, value in (("swing", task.swing), ("angles", task.angles), ("rocker_length", task.rocker_length)):
        if value:
            raise TaskError(f'A slider has a "stroke", and a rocker has "{key}". State one or the other.')
    if task.architecture == "4R":
        raise TaskError('A "stroke" is a slider\'s, so the architecture cannot be 4R. A rocker has a "swing".')
    if len(task.fixed_pivots) > 1:
        raise TaskError("A slider-crank has one fixed pivot, and two are given.")
    if not task.chord:
        raise TaskError('A slider needs its "stroke", or its two "positions".')
    if task.stroke and _differ(task.stroke, task.chord):
        raise TaskError(f"The positions are {task.chord:.6g} apart, but the stroke is {task.stroke:g}. Remove one.")


def _check_rocker(task: StrokeTask) -> None:
    if not (task.swing or task.angles or task.positions):
        raise TaskError('A stroke task needs a rocker\'s "swing" or "angles", a slider\'s "stroke", or "positions".')
    if task.angles:
        between = abs(_shorter_way(*task.angles))
        if not 0 < between < 180:
            raise TaskError(f"The rocker's angles are {between:g}° apart. A crank can swing it between 0° and 180°.")
        if task.swing and _differ(task.swing, between):
            raise TaskError(f"The rocker's angles are {between:g}° apart, but the swing is {task.swing:g}°.")
    if task.ends and task.rocker_length and abs(task.ends[1] - task.ends[0]) >= 2 * task.rocker_length:
        raise TaskError(f"A rocker {task.rocker_length:g} long cannot reach both positions: they are too far apart.")


def _check_dead_centres(task: StrokeTask) -> None:
    advance = task.advance or 0.0
    if advance == 180:
        raise TaskError("The crank's two dead centres are the same. They lie about half a turn apart.")
    ratio = time_ratio_of(advance)
    if task.time_ratio and _differ(task.time_ratio, ratio):
        raise TaskError(f"These dead centres give a time ratio of {ratio:.4g}, not {task.time_ratio:g}. Remove one.")


def _differ(stated: float, implied: float) -> bool:
    return not math.isclose(stated, implied, rel_tol=_AGREEMENT)
