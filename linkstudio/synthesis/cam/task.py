"""A cam task's data."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal

import msgspec

from linkstudio.errors import TaskError
from linkstudio.model.laws import LAWS
from linkstudio.model.recording import USUAL_LAW
from linkstudio.synthesis.limits import Number, Positive, Record, Task, checked

TURN = 360.0
ROUNDED_TURN = 2e-3  # degrees: steps that miss a turn by less were typed with six digits
USUAL_PRESSURE_ANGLE = 30.0  # degrees; a steeper push tends to jam a stem in its guide
SHORTEST_STEP = 1.0  # degrees
_MOST_STEPS = 100
_ROUNDED_LIFT = 1e-9  # of the whole lift
_KEYS_OF_LINKAGES = ("max_link_ratio", "min_transmission_angle", "link_lengths", "max_size", "fixed_pivots")


class CamStep(Record, frozen=True, kw_only=True):
    """For `degrees` of the cam, the follower moves `to` a lift by one of the `LAWS`; without `to`, it dwells."""

    degrees: Positive
    to: Number | None = None
    law: str = USUAL_LAW


class CamTask(Task, frozen=True, kw_only=True):
    """The cam turns about the origin. Its follower slides upwards, `offset` to the right of the axis; or it swings
    above the cam, about a pivot that is `pivot_distance` to the right, and lifts are then in degrees.

    A swinging roller is `arm_length` from that pivot, and a swinging face is `offset` from it, towards the cam.
    At its lowest the follower rests on the base circle. Without a `base_radius`, the smallest is found.
    """

    steps: Annotated[tuple[CamStep, ...], msgspec.Meta(max_length=_MOST_STEPS)]
    start: Number = 0.0
    follower: Literal["roller", "flat"] = "roller"
    base_radius: Positive | None = None
    roller_radius: Positive | None = None
    offset: Number = 0.0
    pivot_distance: Positive | None = None
    arm_length: Positive | None = None
    clockwise: bool = False
    max_pressure_angle: Annotated[float, msgspec.Meta(gt=0, lt=90)] | None = None
    min_curvature_radius: Positive | None = None

    @property
    def is_flat(self) -> bool:
        return self.follower == "flat"

    @property
    def swings(self) -> bool:
        return self.pivot_distance is not None

    @property
    def sense(self) -> int:
        """1 if the cam turns anticlockwise, and otherwise −1."""
        return -1 if self.clockwise else 1

    @property
    def lifts(self) -> list[float]:
        """At the start, and at the end of each move."""
        return [self.start, *(step.to for step in self.steps if step.to is not None)]

    @property
    def height(self) -> float:
        """From the lowest lift to the highest."""
        return max(self.lifts) - min(self.lifts)

    @property
    def lift_unit(self) -> str:
        return "°" if self.swings else self.units

    def lift_text(self, lift: float, digits: int = 4) -> str:
        return f"{lift:.{digits}g}°" if self.swings else f"{lift:.{digits}g} {self.units}"

    def length_text(self, length: float) -> str:
        return f"{length:.4g} {self.units}"


def read(data: Mapping[str, Any]) -> CamTask:
    task = checked(data, CamTask)
    for key in _KEYS_OF_LINKAGES:
        if key in data:
            raise TaskError(f'"{key}" is a limit on a linkage, and means nothing for a cam. Remove it.')
    _check_steps(task)
    _check_follower(task)
    return task


def _check_steps(task: CamTask) -> None:
    for number, step in enumerate(task.steps, 1):
        if step.law not in LAWS:
            raise TaskError(f"Step {number} has the unknown law {step.law[:40]!r}; use one of {', '.join(LAWS)}.")
        if step.degrees < SHORTEST_STEP:
            raise TaskError(f"Step {number} takes {step.degrees:g}° of the cam; it needs at least {SHORTEST_STEP:g}°.")
    if not task.height:
        raise TaskError("The follower never moves. Add a rise and a return.")
    faults = []
    total = math.fsum(step.degrees for step in task.steps)
    if abs(total - TURN) > ROUNDED_TURN:
        way = "less" if total < TURN else "more"
        faults.append(f"The steps add up to {total:g}°, which is {abs(total - TURN):g}° {way} than a turn.")
    if abs(task.lifts[-1] - task.start) > _ROUNDED_LIFT * task.height:
        start, end = (task.lift_text(lift, 10) for lift in (task.start, task.lifts[-1]))
        faults.append(f"The follower does not return: it starts at {start} and ends at {end}.")
    if faults:
        raise TaskError(" ".join(faults))


def _check_follower(task: CamTask) -> None:
    has_arm = task.swings and not task.is_flat
    for is_wrong, problem in (
        (not task.is_flat and not task.roller_radius, 'A roller follower needs its "roller_radius".'),
        (task.is_flat and task.roller_radius, 'A flat face has no "roller_radius". Remove it.'),
        (has_arm and not task.arm_length, 'A swinging roller needs its "arm_length", from the pivot to the roller.'),
        (task.arm_length and not has_arm, 'Only a roller that has a "pivot_distance" has an "arm_length".'),
        (has_arm and task.offset, 'A swinging roller has no "offset": its arm and its pivot place it.'),
    ):
        if is_wrong:
            raise TaskError(problem)
