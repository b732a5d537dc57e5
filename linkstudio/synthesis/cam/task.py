"""A cam task's data."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

import msgspec

from linkstudio.errors import TaskError
from linkstudio.synthesis.limits import Number, Positive, Task, checked
from linkstudio.synthesis.steps import ROUNDED_LIFT, Steps, check_each, lifts_of, turn_fault

USUAL_PRESSURE_ANGLE = 30.0  # degrees; a steeper push tends to jam a stem in its guide
_KEYS_OF_LINKAGES = ("max_link_ratio", "min_transmission_angle", "link_lengths", "max_size", "fixed_pivots")


class CamTask(Task, frozen=True, kw_only=True):
    """The cam turns about the origin. Its follower slides upwards, `offset` to the right of the axis; or it swings
    above the cam, about a pivot that is `pivot_distance` to the right, and lifts are then in degrees.

    A swinging roller is `arm_length` from that pivot, and a swinging face is `offset` from it, towards the cam.
    At its lowest the follower rests on the base circle. Without a `base_radius`, the smallest is found.
    """

    steps: Steps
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
        return lifts_of(self.steps, self.start)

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
    check_each(task.steps, "cam")
    if not task.height:
        raise TaskError("The follower never moves. Add a rise and a return.")
    faults = [fault] if (fault := turn_fault(task.steps)) else []
    if abs(task.lifts[-1] - task.start) > ROUNDED_LIFT * task.height:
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
