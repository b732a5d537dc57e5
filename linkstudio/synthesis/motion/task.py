"""A motion task's data, and its poses as complex numbers."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple

import msgspec
import numpy as np

from linkstudio.errors import TaskError
from linkstudio.model.geometry import Complexes, Indices
from linkstudio.synthesis.limits import NotNegative, Number, Pivots, PlacedTask, checked

MOST_POSES = 200
CURVE_POSES = 4  # so many put the pivots on curves ...
BURMESTER_POSES = 5  # ... and so many at a few points
SAME_POSE = 1e-9  # of the poses' size, or radians: a difference no greater is rounding

Architecture = Literal["4R", "RRRP", "RRPR", "PRRP"]


class Poses(NamedTuple):
    """A pose sends the body's point z to ``origins + turns * z``."""

    origins: Complexes
    turns: Complexes

    def carry(self, local: complex | Complexes) -> Complexes:
        """Points of the body, with a first axis added for the poses."""
        shape = (-1,) + (1,) * np.ndim(local)
        return self.origins.reshape(shape) + self.turns.reshape(shape) * local

    @property
    def inverse(self) -> "Poses":
        return Poses(-self.origins / self.turns, 1 / self.turns)

    @property
    def spread(self) -> float:
        """How far the origin gets from its middle place."""
        return float(abs(self.origins - self.origins.mean()).max())

    @property
    def pole(self) -> complex | None:
        """The point of the body that moves least. There is none if the body does not turn."""
        swings = self.turns - self.turns.mean()
        if abs(swings).max() <= SAME_POSE:
            return None
        return complex(-np.vdot(swings, self.origins - self.origins.mean()) / np.vdot(swings, swings))

    def take(self, which: Indices | list[int] | slice) -> "Poses":
        return Poses(self.origins[which], self.turns[which])


class MotionTask(PlacedTask, frozen=True, kw_only=True):
    """`moving_pivots` are in the body's frame. `timing` is the input at each pose, in degrees.

    With no `architecture`, four-bars are sought, and sliders where five or more poses suggest them.
    """

    poses: Annotated[list[tuple[Number, Number, Number]], msgspec.Meta(max_length=MOST_POSES)]
    tolerances: list[tuple[NotNegative, NotNegative]] | None = None
    moving_pivots: Pivots = ()
    timing: list[Number] | None = None
    architecture: Architecture | Literal["any"] | None = None

    @property
    def wanted(self) -> Poses:
        x, y, angle = np.array(self.poses).T
        return Poses(x + 1j * y, np.exp(1j * np.radians(angle)))

    @property
    def pivots_lie_on_curves(self) -> bool:
        """Whether it asks for two cranks that meet four poses, and no more."""
        return len(self.poses) == CURVE_POSES and self.architecture in (None, "4R") and not self.timing

    def conflict(self, architecture: Architecture) -> str | None:
        """Why no such linkage can have all that the task states."""
        if architecture == "RRRP" and len(self.fixed_pivots) > 1:
            return 'A slider-crank has one fixed pivot, but "fixed_pivots" has two.'
        if architecture == "RRPR" and len(self.moving_pivots) > 1:
            return 'An inverted slider-crank has one moving pivot, but "moving_pivots" has two.'
        if architecture == "PRRP":
            stated = {
                "fixed_pivots": self.fixed_pivots,
                "regions": self.regions,
                "full_crank": self.full_crank,
                "timing": self.timing,
                "driver": self.driver,
            }
            for key, value in stated.items():
                if value:
                    return f'A trammel has no crank and no fixed pivot, so it cannot have "{key}".'
        return None


def read(data: Mapping[str, Any]) -> MotionTask:
    task = checked(data, MotionTask)
    task.check_links(4, 6)
    count = len(task.poses)
    if count < 2:
        raise TaskError(f"A motion needs at least two poses, and there {'is one' if task.poses else 'are none'}.")
    _check_different(task.wanted)
    if task.tolerances is not None and len(task.tolerances) != count:
        raise TaskError(f"There are {len(task.tolerances)} tolerances for {count} poses; each pose needs one.")
    if task.timing is not None:
        _check_timing(task.timing, count)
    if len(task.fixed_pivots) + len(task.moving_pivots) > 2:
        raise TaskError("Up to two pivots can be chosen, one for each side of the linkage.")
    if len(set(task.moving_pivots)) < len(task.moving_pivots):
        raise TaskError("The two moving pivots are at the same place. Move or remove one of them.")
    if task.architecture is not None and task.architecture != "any" and (conflict := task.conflict(task.architecture)):
        raise TaskError(conflict)
    return task


def _check_different(poses: Poses) -> None:
    origins = poses.origins / (poses.spread or 1.0)
    differences = abs(origins - origins[:, None]) + abs(poses.turns - poses.turns[:, None])
    first, second = np.nonzero(np.triu(differences < SAME_POSE, 1))
    if len(first):
        raise TaskError(f"Poses {first[0] + 1} and {second[0] + 1} are the same. Remove one of them.")


def _check_timing(timing: list[float], pose_count: int) -> None:
    if len(timing) != pose_count:
        raise TaskError(f"There are {len(timing)} timings for {pose_count} poses; each pose needs one.")
    steps = np.diff(timing)
    one_way = (steps > 0).all() or (steps < 0).all()
    if not one_way or abs(steps.sum()) >= 360:
        raise TaskError("The timings must rise, or fall, from pose to pose, by less than 360° in all.")
