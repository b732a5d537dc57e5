"""What the engine needs of a curved slot: the rail that a hidden block runs on, and the ends that stop its pin."""

import cmath
import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats
from linkstudio.model.splines import Spline

_MOST_BENDING = 0.3  # of a rail's tangent within one step along it, against the tangent's mean length


class Rail:
    """A spline in the skeleton's units. Its *travel* is the parameter, counted from `drawn` in steps of `unit`."""

    def __init__(self, spline: Spline, drawn: float, unit: float, size: float) -> None:
        self._spline = spline
        self._drawn = drawn
        self._unit = unit
        self._size = size
        self._origin = complex(spline.at(drawn))
        self.period = (spline.end - spline.start) / unit if spline.closed else None

    def shift(self, travel: Floats, order: int = 0) -> Complexes:
        """How far the block has moved against its guide, or a derivative of that by the travel."""
        value = self._spline.at(self._drawn + self._unit * travel, order)
        return (value * self._unit**order if order else value - self._origin) / self._size

    def travel_to(self, shift: Complexes) -> Floats:
        """The travel that comes nearest to each shift."""
        return (self._spline.nearest(self._origin + self._size * shift) - self._drawn) / self._unit

    @property
    def low(self) -> float:
        """The travel at the start of an open rail."""
        return min(self._spline.start - self._drawn, 0) / self._unit

    @property
    def high(self) -> float:
        """And at its end."""
        return max(self._spline.end - self._drawn, 0) / self._unit

    def room(self, shift: Complexes) -> Floats:
        """From each shift to the nearer end of an open rail; negative beyond it."""
        travel = self.travel_to(shift)
        return np.minimum(travel - self.low, self.high - travel)

    @cached_property
    def _bending(self) -> tuple[Floats, Floats]:
        """Travels, and how much the tangent has changed up to each: over three laps of a closed rail."""
        marks = self._spline.marks
        tangents = self._spline.at(marks, 1)
        changes = abs(np.diff(tangents)) / abs(tangents).mean() + 1e-9  # rising strictly, so that it can be inverted
        steps = np.diff(marks)
        first = marks[0]
        if self._spline.closed:
            changes, steps, first = np.tile(changes, 3), np.tile(steps, 3), 2 * marks[0] - marks[-1]
        travels = (first + np.append(0, np.cumsum(steps)) - self._drawn) / self._unit
        return travels, np.append(0, np.cumsum(changes))

    def longest_step(self, travel: float) -> float:
        """A step that is no longer cannot pass over a bend of the rail unseen."""
        travels, bending = self._bending
        if self.period:
            travel = math.remainder(travel, self.period)
        here = np.interp(travel, travels, bending)
        limits = np.interp([here - _MOST_BENDING, here + _MOST_BENDING], bending, travels, -math.inf, math.inf)
        return float(abs(limits - travel).min())


class CircularArc(NamedTuple):
    """The ends of an arc slot. `radius` runs from its centre to the drawn pin, and the ends are radians from there."""

    radius: complex
    low: float
    high: float

    def room(self, shift: Complexes) -> Floats:
        """As `Rail.room`."""
        middle = cmath.exp(0.5j * (self.low + self.high)) * self.radius
        return abs(self.radius) * ((self.high - self.low) / 2 - abs(np.angle((self.radius + shift) / middle)))


class SlotEnds(NamedTuple):
    """They stop `point` in the slot `name` of the body `guide`."""

    name: str
    point: str
    guide: int
    curve: Rail | CircularArc
