"""A motion task's data, and its poses as complex numbers."""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

import msgspec
import numpy as np

from linkstudio.errors import TaskError
from linkstudio.model.geometry import Complexes, Indices
from linkstudio.synthesis.limits import NotNegative, Number, Pivots, PlacedTask, checked

MOST_POSES = 200
SAME_POSE = 1e-9  # of the poses' size, or radians: a difference no greater is rounding


class Poses(NamedTuple):
    """A pose sends the body's point z to ``origins + turns * z``."""

    origins: Complexes
    turns: Complexes

    def carry(self, local: complex | Complexes) -> Complexes:
        """Points of the body, with a last axis added for the poses."""
        return self.origins + self.turns * np.asarray(local)[..., None]

    @property
    def inverse(self) -> "Poses":
        return Poses(-self.origins / self.turns, 1 / self.turns)

    def take(self, which: Indices | list[int] | slice) -> "Poses":
        return Poses(self.origins[which], self.turns[which])


class Frame(NamedTuple):
    """The poses' middle and size. All the work is done with that middle at 0 and that size 1."""

    middle: complex
    size: float

    def scaled(self, places: Complexes) -> Complexes:
        return (places - self.middle) / self.size

    def placed(self, scaled: Complexes) -> Complexes:
        return self.middle + self.size * scaled


class MotionTask(PlacedTask, frozen=True, kw_only=True):
    """Up to four poses leave a choice: `fixed_pivots`, or `moving_pivots` in the body's frame."""

    poses: Annotated[list[tuple[Number, Number, Number]], msgspec.Meta(max_length=MOST_POSES)]
    tolerances: list[tuple[NotNegative, NotNegative]] | None = None
    moving_pivots: Pivots = ()
    timing: list[Number] | None = None

    @property
    def wanted(self) -> Poses:
        x, y, angle = np.array(self.poses).T
        return Poses(x + 1j * y, np.exp(1j * np.radians(angle)))

    @property
    def frame(self) -> Frame:
        origins = self.wanted.origins
        middle = complex(origins.mean())
        return Frame(middle, size=float(abs(origins - middle).max()) or 1.0)

    @property
    def scaled(self) -> Poses:
        """The wanted poses in their `frame`."""
        wanted = self.wanted
        return Poses(self.frame.scaled(wanted.origins), wanted.turns)


def read(data: Mapping[str, Any]) -> MotionTask:
    task = checked(data, MotionTask)
    if len(task.poses) < 2:
        raise TaskError(f"A motion needs at least two poses, and there {'is one' if task.poses else 'are none'}.")
    origins, turns = task.scaled
    differences = abs(origins - origins[:, None]) + abs(turns - turns[:, None])
    first, second = np.nonzero(np.triu(differences < SAME_POSE, 1))
    if len(first):
        raise TaskError(f"Poses {first[0] + 1} and {second[0] + 1} are the same. Remove one of them.")
    if task.tolerances is not None and len(task.tolerances) != len(task.poses):
        raise TaskError(
            f"There are {len(task.tolerances)} tolerances for {len(task.poses)} poses; each pose needs one."
        )
    chosen = len(task.fixed_pivots) + len(task.moving_pivots)
    if chosen > 2 or (chosen and len(task.poses) > 4):
        raise TaskError("Up to two pivots can be chosen, and only with two to four poses.")
    return task
