"""The kinematics of many four-bars at once, each made of a driving dyad and a following one.

An input is an angle from the line on which the loop is stretched most and least, so the transmission angle depends on
the input's cosine alone, and steadily. The driver places the pin A; the follower then leaves the coupler two turns
about it, the elbows. Arrays have the linkages on their last axes, and poses or inputs on a first one.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np

from linkstudio.model.geometry import Complexes, Flags, Floats, Indices, cross, dot
from linkstudio.synthesis.motion.dyads import DyadKind
from linkstudio.synthesis.motion.pools import Pool
from linkstudio.synthesis.motion.task import Architecture, Poses

_FOLD = 1e-7  # of the transmission angle's cosine: within this of 1, the links fall in line but for rounding


class FourBars(ABC):
    architecture: ClassVar[Architecture]
    kinds: ClassVar[tuple[DyadKind, DyadKind]]

    def __init__(self, driver: Pool, follower: Pool) -> None:
        self.driver = driver
        self.follower = follower
        self.coupler = follower.moving - driver.moving
        self.ground = follower.fixed - driver.fixed

    def take(self, which: Indices | Flags | list[int]) -> "FourBars":
        return type(self)(self.driver.take(which), self.follower.take(which))

    @property
    @abstractmethod
    def lengths(self) -> list[Floats]:
        """Of the links that join two pins."""

    @abstractmethod
    def transmission_cosines(self, input_cosines: Floats) -> Floats:
        """Beyond ±1 the loop does not close."""

    @abstractmethod
    def _closure(self, pins: Complexes) -> tuple[Complexes, Floats]:
        """The coupler's turn midway between its two elbows, and the cosine of the angle from there to either."""

    @cached_property
    def _zero(self) -> Complexes:
        """The crank's direction at an input of 0. The sign of a complex number is its direction."""
        return np.sign(self.ground)

    @property
    def whip(self) -> Floats:
        """How many times faster than the crank the coupler can turn although the transmission angle is good."""
        return np.ones(self.coupler.shape)

    def pins(self, inputs: Floats) -> Complexes:
        return self.driver.fixed + self.driver.measure * self._zero * np.exp(1j * inputs)

    def inputs(self, pins: Complexes) -> Floats:
        return np.angle((pins - self.driver.fixed) * self._zero.conj())

    def swing(self, inputs: Floats) -> Floats:
        """The drive's travel from the first input to the last, in degrees or sizes."""
        return np.degrees(inputs[-1] - inputs[0])

    def elbows(self, poses: Poses) -> Indices:
        midway, _ = self._closure(poses.carry(self.driver.moving))
        return np.where(cross(midway, poses.turns[:, None]) >= 0, 1, -1)

    def poses(self, inputs: Floats, elbows: Floats | Indices) -> Poses:
        pins = self.pins(inputs)
        midway, cosines = self._closure(pins)
        cosines = np.clip(cosines, -1, 1)
        turns = midway * (cosines + 1j * elbows * np.sqrt(1 - cosines**2))
        return Poses(pins - turns * self.driver.moving, turns)

    @cached_property
    def in_line(self) -> Floats:
        """The transmission angle's cosines at inputs of 0° and 180°."""
        return np.array([self.transmission_cosines(np.ones(1)), self.transmission_cosines(-np.ones(1))])

    @cached_property
    def passes(self) -> Flags:
        """Whether the input can pass 0°, and 180°."""
        return abs(self.in_line) <= 1 + _FOLD

    @cached_property
    def folds(self) -> Flags:
        """Whether it passes each through a change point."""
        return self.passes & (abs(self.in_line) >= 1 - _FOLD)

    @property
    def _dead_point_cosines(self) -> Floats:
        """The least and the greatest cosine of the input at which the loop closes."""
        at_0, at_180 = self.in_line
        mean = (at_0 + at_180) / 2
        slope = (at_0 - at_180) / 2
        return np.array([-mean / slope - 1 / abs(slope), -mean / slope + 1 / abs(slope)])

    def circuit(self, input_now: Floats, elbow_now: Floats | Indices, count: int) -> tuple[Floats, Floats]:
        """So many inputs round the circuit of a pose, and their elbows."""
        furthest, nearest = np.arccos(np.clip(self._dead_point_cosines, -1, 1))
        passes_0, passes_180 = self.passes
        side = np.where(np.sin(input_now) >= 0, 1, -1)
        low = np.where(passes_0, -furthest, nearest)
        high = np.where(passes_180 & ~passes_0, math.tau - nearest, furthest)
        phases = np.linspace(0, math.tau, count, endpoint=False).reshape((-1,) + (1,) * np.ndim(input_now))
        rocking = side * (high + low + (high - low) * np.cos(phases)) / 2
        is_crank = passes_0 & passes_180 & ~self.folds.any(0)
        return np.where(is_crank, phases, rocking), np.where(is_crank, elbow_now, np.where(phases < math.pi, 1.0, -1.0))

    def _diagonal_squared(self, input_cosines: Floats) -> Floats:
        """From the crank's pin to the follower's pivot."""
        crank = self.driver.measure
        ground = abs(self.ground)
        return crank**2 + ground**2 - 2 * crank * ground * input_cosines

    def _closure_on_slide(self, pins: Complexes) -> tuple[Complexes, Floats]:
        normal = self.follower.normal
        return normal / np.sign(self.coupler), dot(normal, self.follower.fixed - pins) / abs(self.coupler)


class PinnedFourBars(FourBars):
    architecture = "4R"
    kinds = ("RR", "RR")

    @property
    def lengths(self) -> list[Floats]:
        return [self.driver.measure, np.abs(self.coupler), self.follower.measure, np.abs(self.ground)]

    def transmission_cosines(self, input_cosines: Floats) -> Floats:
        coupler = abs(self.coupler)
        rocker = self.follower.measure
        return (coupler**2 + rocker**2 - self._diagonal_squared(input_cosines)) / (2 * coupler * rocker)

    def _closure(self, pins: Complexes) -> tuple[Complexes, Floats]:
        diagonal = self.follower.fixed - pins
        span = abs(diagonal)
        coupler = abs(self.coupler)
        cosines = (coupler**2 + span**2 - self.follower.measure**2) / (2 * coupler * span)
        return diagonal * (coupler / self.coupler) * (1 / span), cosines


class SliderCranks(FourBars):
    architecture = "RRRP"
    kinds = ("RR", "PR")

    @property
    def lengths(self) -> list[Floats]:
        return [self.driver.measure, np.abs(self.coupler)]

    @cached_property
    def _zero(self) -> Complexes:
        return self.follower.normal

    def transmission_cosines(self, input_cosines: Floats) -> Floats:
        return (dot(self._zero, self.ground) - self.driver.measure * input_cosines) / abs(self.coupler)

    def _closure(self, pins: Complexes) -> tuple[Complexes, Floats]:
        return self._closure_on_slide(pins)


class InvertedSliderCranks(FourBars):
    """The coupler slides through a block on a fixed pivot."""

    architecture = "RRPR"
    kinds = ("RR", "RP")

    @property
    def lengths(self) -> list[Floats]:
        return [self.driver.measure, np.abs(self.ground)]

    @property
    def whip(self) -> Floats:
        """Where the crank's pin passes close to the block."""
        return self.driver.measure / abs(self.driver.measure - abs(self.ground))

    @cached_property
    def _offset(self) -> Floats:
        """From the crank's pin to the slide."""
        return dot(self.follower.normal, self.coupler)

    def transmission_cosines(self, input_cosines: Floats) -> Floats:
        return self._offset / np.sqrt(self._diagonal_squared(input_cosines))

    @property
    def _dead_point_cosines(self) -> Floats:
        square_on = self._diagonal_squared(np.zeros(1))
        greatest = (square_on - self._offset**2) / (2 * self.driver.measure * abs(self.ground))
        return np.array([np.full_like(greatest, -1), greatest])

    def _closure(self, pins: Complexes) -> tuple[Complexes, Floats]:
        diagonal = self.follower.fixed - pins
        return np.sign(diagonal) / self.follower.normal, self._offset / abs(diagonal)


class Trammels(FourBars):
    """The driving slider's place is written as the cosine of an input between 0° and 180°, its two dead points."""

    architecture = "PRRP"
    kinds = ("PR", "PR")

    @property
    def lengths(self) -> list[Floats]:
        return [np.abs(self.coupler)]

    @cached_property
    def _travel(self) -> tuple[Complexes, Complexes]:
        """The crossing of the slides, and the way from there to a dead point."""
        along = np.exp(1j * self.driver.measure)
        slant = dot(self.follower.normal, along)
        crossing = self.driver.fixed + along * dot(self.follower.normal, self.ground) / slant
        return crossing, along * abs(self.coupler / slant)

    def pins(self, inputs: Floats) -> Complexes:
        crossing, half_stroke = self._travel
        return crossing + half_stroke * np.cos(inputs)

    def inputs(self, pins: Complexes) -> Floats:
        crossing, half_stroke = self._travel
        return np.arccos(np.clip(((pins - crossing) / half_stroke).real, -1, 1))

    def swing(self, inputs: Floats) -> Floats:
        _, half_stroke = self._travel
        return abs(half_stroke) * (np.cos(inputs[-1]) - np.cos(inputs[0]))

    def transmission_cosines(self, input_cosines: Floats) -> Floats:
        return input_cosines * np.ones(self.coupler.shape)

    @cached_property
    def passes(self) -> Flags:
        return np.zeros(self.in_line.shape, bool)

    def _closure(self, pins: Complexes) -> tuple[Complexes, Floats]:
        return self._closure_on_slide(pins)


FAMILIES: tuple[type[FourBars], ...] = (PinnedFourBars, SliderCranks, InvertedSliderCranks, Trammels)


def extreme_cosines(inputs: Floats) -> Floats:
    """The greatest and the least cosine on the way from the least input to the greatest."""
    low = inputs.min(0)
    high = inputs.max(0)
    ends = np.cos([low, high])
    passes_0 = np.ceil(low / math.tau) * math.tau <= high
    passes_180 = np.ceil(low / math.tau - 0.5) * math.tau + math.pi <= high
    return np.array([np.where(passes_0, 1, ends.max(0)), np.where(passes_180, -1, ends.min(0))])
