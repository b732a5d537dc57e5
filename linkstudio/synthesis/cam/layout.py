"""A task's follower on a base circle of some size: where it is as the cam turns."""

import math

import numpy as np

from linkstudio.errors import TaskError
from linkstudio.model.geometry import Complexes
from linkstudio.synthesis.cam.contact import Guide, Profile, face_profile, roller_profile
from linkstudio.synthesis.cam.law import CamLaw, Lift
from linkstudio.synthesis.cam.task import CamTask


def base_range(task: CamTask) -> tuple[float, float]:
    """The base radii between which the follower touches the base circle, and gets further from the axis all the way up.

    Raises `TaskError` if there are none.
    """
    roller = task.roller_radius or 0.0
    if task.pivot_distance is None:
        return (0.0 if task.is_flat else max(abs(task.offset) - roller, 0.0)), math.inf
    distance, swing = task.pivot_distance, math.radians(task.height)
    if task.arm_length:
        least = abs(distance - task.arm_length) - roller
        greatest = math.hypot(distance + task.arm_length * math.cos(swing), task.arm_length * math.sin(swing)) - roller
    else:
        least = -distance - task.offset
        greatest = distance * math.cos(swing) - task.offset
    least = max(least, 0.0)
    if swing >= math.pi or greatest <= least:
        raise TaskError(f"No cam can swing this follower by {task.height:g}°. Swing it less, or move its pivot away.")
    return least, greatest


class Layout:
    def __init__(self, task: CamTask, law: CamLaw, base_radius: float) -> None:
        self.task = task
        self.law = law
        self.base_radius = base_radius
        self.guide = Guide(1j) if task.pivot_distance is None else Guide(-1, complex(task.pivot_distance))
        least, greatest = base_range(task)
        if not least < base_radius < greatest:
            bounds = f"between {least:.4g} and {task.length_text(greatest)}"
            if greatest == math.inf:
                bounds = f"over {task.length_text(least)}"
            raise TaskError(
                f"This follower cannot work on a base circle of {task.length_text(base_radius)}. "
                f"Its radius must be {bounds}."
            )

    def profile(self, lift: Lift) -> Profile:
        task = self.task
        point, normal = self.follower(lift)
        if task.roller_radius:
            return roller_profile(lift.degrees, point, self.guide, task.sense, task.roller_radius)
        return face_profile(lift.degrees, point, normal, self.guide, task.sense)

    def follower(self, lift: Lift) -> tuple[Complexes, Complexes]:
        """The jets of the follower's point, and of the direction in which it rises.

        The point is the roller's centre, or else where the face is nearest to the stem or the pivot.
        """
        task = self.task
        rise = np.array([lift.value - self.law.lowest, lift.velocity, lift.acceleration])
        value_only = np.array([[1], [0], [0]]) + 0j * rise
        prime = self.base_radius + (task.roller_radius or 0.0)
        if task.pivot_distance is None:
            lowest = prime if task.is_flat else math.sqrt(prime**2 - task.offset**2)
            return complex(task.offset, lowest) * value_only + 1j * rise, 1j * value_only

        distance, arm = task.pivot_distance, task.arm_length
        if arm:
            at_rest = math.acos((distance**2 + arm**2 - prime**2) / (2 * distance * arm))
        else:
            at_rest = math.asin((prime + task.offset) / distance)
        angle, rate, gain = np.radians(rise)
        turn = np.exp(-1j * (at_rest + angle)) * np.array([value_only[0], -1j * rate, -1j * gain - rate**2])
        return distance * value_only - complex(arm or 0.0, task.offset) * turn, 1j * turn
