"""The way of a belt round its two pulleys, open or crossed."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from linkstudio.model.design import Design, Gear
from linkstudio.model.gears import Wheel, wheels
from linkstudio.model.geometry import Complexes, Floats

_MARKS_ROUND_SMALLER = 10  # about so many fit round the smaller pulley
_MOST_MARKS = 300
_WRAP_STEPS = 48


class Belt(NamedTuple):
    """As drawn, on `carrier`. `phase` is the direction of a mark on the first pulley, in radians.

    Distances along it run counter-clockwise round the first pulley, from the middle of its wrap there.
    """

    carrier: str
    pulleys: tuple[Wheel, Wheel]
    centres: tuple[complex, complex]
    crossed: bool
    phase: float

    @property
    def _radii(self) -> tuple[float, float]:
        """The second is negative if the belt runs clockwise round it."""
        first, second = self.pulleys
        return first.radius, -second.radius if self.crossed else second.radius

    @property
    def _between(self) -> complex:
        return self.centres[1] - self.centres[0]

    @property
    def _half_wrap(self) -> float:
        """Of the first pulley, as an angle."""
        first, second = self._radii
        return math.acos(min(max((second - first) / abs(self._between), -1), 1))

    @property
    def _stations(self) -> Floats:
        """The distances at which it leaves the first pulley, meets the second, and is half way round that."""
        first, second = self._radii
        span = abs(self._between) * math.sin(self._half_wrap)
        second_half_wrap = self._half_wrap if self.crossed else math.pi - self._half_wrap
        return np.cumsum([first * self._half_wrap, span, abs(second) * second_half_wrap])

    @property
    def length(self) -> float:
        return 2 * float(self._stations[-1])

    def at(self, distances: Floats) -> Complexes:
        """The places at distances of up to half its length, either way."""
        first, second = self._radii
        leaves, meets, _ = self._stations
        gone = abs(distances)
        # With the first axle at the origin and the second on the x axis, the two halves are mirror images.
        normal = -np.exp(1j * (np.minimum(gone, leaves) / first + np.maximum(gone - meets, 0) / second))
        on_first = first * normal + 1j * normal * np.maximum(gone - leaves, 0)
        places = np.where(gone <= meets, on_first, abs(self._between) + second * normal)
        places = np.where(distances < 0, places.conjugate(), places)
        return self.centres[0] + places * self._between / abs(self._between)

    def line(self) -> Complexes:
        """Closed, in short steps round the pulleys."""
        leaves, meets, end = self._stations
        half = np.append(np.linspace(0, leaves, _WRAP_STEPS), np.linspace(meets, end, _WRAP_STEPS))
        return self.at(np.append(-half[:0:-1], half))

    def marks(self, turn: complex) -> Complexes:
        """Evenly spaced places that move with the belt, when the first pulley has made a turn against the carrier.

        A whole number of them fit round that pulley, so they need no count of its whole turns.
        """
        first, second = self.pulleys
        wanted = max(math.tau * min(first.radius, second.radius) / _MARKS_ROUND_SMALLER, self.length / _MOST_MARKS)
        spacing = math.tau * first.radius / max(round(math.tau * first.radius / wanted), 1)
        offset = first.radius * (self.phase + cmath.phase(-turn / self._between))
        half = self.length / 2
        return self.at(np.arange((offset + half) % spacing - half, half, spacing))


def belt_of(design: Design, gear: Gear) -> Belt:
    first, second = wheels(design, gear)
    centres = (design.at[first.axle], design.at[second.axle])
    return Belt(gear.carrier, (first, second), centres, gear.ratio < 0, math.radians(gear.phase))
