"""A cam's law: the follower's lift against the cam's angle. It is a drive's program, with degrees for seconds."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.model.geometry import Floats
from linkstudio.model.programs import course, step_times
from linkstudio.synthesis.cam.task import CamTask
from linkstudio.synthesis.steps import TURN, as_program

# A cam keeps its law if it misses the lift, the velocity and the acceleration by at most these shares of their peaks.
LAW_TOLERANCES = np.array([1e-4, 1e-3, 1e-2])

# No smooth outline follows a jump. So many degrees to either side of one, the law is not held.
ACCELERATION_BLEND = 0.5
VELOCITY_BLEND = 1.2

VELOCITY, ACCELERATION = 1, 2  # after the lift: in `Lift.rows`, the tolerances and the peaks

_RADIAN = math.degrees(1)
_BESIDE = 1e-7  # degrees: so far from the end of a step, the rates are those of one side
_LEAST_JUMP = 1e-3  # of a peak
_RAMP_MISS = 5e-6  # of the lift: how far the ramp in place of a jump may move the follower
_SAMPLES_A_STEP = 120  # these miss a peak by under 0.03%
_MOST_SAMPLES = 2400


class Lift(NamedTuple):
    """The follower's lift at some `degrees` of the cam, and its derivatives by the cam's radians."""

    degrees: Floats
    value: Floats
    velocity: Floats
    acceleration: Floats
    jerk: Floats

    @property
    def rows(self) -> Floats:
        """Those that a cam must keep."""
        return np.array([self.value, self.velocity, self.acceleration])


class CamLaw:
    def __init__(self, task: CamTask) -> None:
        self._drive = as_program(task.steps, task.start)
        self.ends = step_times(self._drive)  # of the steps, from 0° to 360°
        self.lowest = min(task.lifts)
        self.height = task.height

    def at(self, degrees: Floats) -> Lift:
        value, velocity, acceleration, jerk = course(self._drive, degrees)
        return Lift(degrees, value, velocity * _RADIAN, acceleration * _RADIAN**2, jerk * _RADIAN**3)

    @cached_property
    def sampled(self) -> Lift:
        """Over a turn: as often in a short step as in a long one, and on both sides of each end."""
        count = min(_SAMPLES_A_STEP, _MOST_SAMPLES // len(self._drive.program))
        return self.at(np.linspace(self.ends[:-1] + _BESIDE, self.ends[1:] - _BESIDE, count + 1).T.ravel())

    @cached_property
    def peaks(self) -> Floats:
        """Of the lift, the velocity and the acceleration. A law of straight lines has only its velocity to go by."""
        velocity = abs(self.sampled.velocity).max()
        return np.array([self.height, velocity, max(abs(self.sampled.acceleration).max(), velocity)])

    def _jumps(self, order: int) -> Floats:
        """A law may jump at its ends and, if it is parabolic, in its middle."""
        places = np.sort([*self.ends[:-1], *(self.ends[:-1] + self.ends[1:]) / 2])
        change = self.at(places + _BESIDE).rows - self.at(places - _BESIDE).rows
        return places[abs(change[order]) > _LEAST_JUMP * self.peaks[order]]

    @cached_property
    def velocity_jumps(self) -> Floats:
        """The cam's angles at them."""
        return self._jumps(VELOCITY)

    @cached_property
    def acceleration_jumps(self) -> Floats:
        """Where the velocity does not jump too."""
        return np.setdiff1d(self._jumps(ACCELERATION), self.velocity_jumps)

    @cached_property
    def half_ramp(self) -> float:
        """In degrees: see `ramped`."""
        widest = math.sqrt(12 * _RAMP_MISS * self.height / self.peaks[ACCELERATION])
        return min(ACCELERATION_BLEND / 2, math.degrees(widest))

    def ramped(self, degrees: Floats) -> Lift:
        """As `at`, but each jump J in acceleration is a straight ramp from −w to w, which a cam can be made for.

        The ramp leaves the follower J w²/6 too high. That is taken back evenly over the turn, with no acceleration.
        """
        lift = self.at(degrees)
        jumps = self.acceleration_jumps
        sizes = self.at(jumps + _BESIDE).acceleration - self.at(jumps - _BESIDE).acceleration
        half = math.radians(self.half_ramp)
        since = np.radians(_since(degrees, jumps))
        side = np.where(since < 0, -1, 1)
        left = np.maximum(1 - abs(since) / half, 0)  # of the ramp, on this side
        return lift._replace(
            value=lift.value + half**2 / 12 * (side * (1 - left**3) - since / math.pi) @ sizes,
            velocity=lift.velocity + (half * left**2 / 4 - half**2 / (12 * math.pi)) @ sizes,
            acceleration=lift.acceleration - (side * left / 2) @ sizes,
        )

    def is_held(self, degrees: Floats) -> NDArray[np.bool_]:
        """For each angle, whether it is clear of the jumps."""
        clear_of_shocks = is_clear(degrees, self.velocity_jumps, VELOCITY_BLEND)
        return clear_of_shocks & is_clear(degrees, self.acceleration_jumps, ACCELERATION_BLEND)

    @cached_property
    def sampled_beside_jumps(self) -> Lift:
        """As `sampled`, but each side of a jump in acceleration is taken just outside its blend."""
        jumps, degrees = self.acceleration_jumps, self.sampled.degrees
        beside = np.add.outer(jumps, (ACCELERATION_BLEND + _BESIDE) * np.array([-1, 1])) % TURN
        return self.at(np.sort(np.append(degrees[is_clear(degrees, jumps, ACCELERATION_BLEND)], beside)))


def _since(degrees: Floats, jumps: Floats) -> Floats:
    """A row for each angle: how far it is past each jump, the shorter way round."""
    return np.asarray((np.subtract.outer(degrees, jumps) + TURN / 2) % TURN - TURN / 2)


def is_clear(degrees: Floats, jumps: Floats, blend: float) -> NDArray[np.bool_]:
    return np.asarray((abs(_since(degrees, jumps)) > blend).all(axis=1))
