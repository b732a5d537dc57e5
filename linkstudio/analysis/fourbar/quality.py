"""How well a four-bar transmits motion, round its circuit."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.kinematics.movement import Movement
from linkstudio.model.geometry import Floats, wrap

POOR = 40.0  # degrees: a transmission angle nearer than this to 0° or 180° is poor
_STEP = 1e-6


class Quality:
    """The output is the joint on the ground that is further from the driven one. Angles are degrees.

    `values_at` gives the joint values at travels; `driven` and `ground` are places in the chain.
    """

    def __init__(
        self, chain: Chain, movement: Movement, values_at: Callable[[Floats], Floats], driven: int, ground: int
    ) -> None:
        self.chain, self.movement, self._values_at = chain, movement, values_at
        self.driven, self._ground = driven, ground
        self.output = ground if (driven - ground) % 4 in (1, 2) else (ground + 1) % 4

    def transmission(self, travel: Floats) -> Floats:
        """90° is best, and 0° and 180° are dead points. For a 4R it is the inner angle of coupler and output."""
        cosine = self.chain.close(self._values_at(travel)[self.driven], 1, self.driven).cosine
        return np.degrees(np.arccos(np.clip(-cosine, -1, 1)))

    def coupler_angle(self, travel: Floats) -> Floats | None:
        """α, the coupler's turn from the link before it; None if it slides on that link."""
        joint = (self._ground + 2) % 4
        return np.degrees(np.unwrap(wrap(self._values_at(travel)[joint]))) if self.chain.turns(joint) else None

    def _rates(self, travel: Floats) -> tuple[Floats, Floats]:
        """Of the input and of the output, by travel, in radians or units; turning is counted against the ground."""
        before, after = np.split(self._values_at(np.concatenate([travel - _STEP, travel + _STEP])), 2, 1)
        rates = []
        for joint in (self.driven, self.output):
            change = after[joint] - before[joint]
            sense = -1 if joint == self._ground else 1
            rates.append((sense * wrap(change) if self.chain.turns(joint) else change) / (2 * _STEP))
        return rates[0], rates[1]

    def velocity_ratio(self, travel: Floats) -> Floats:
        """Output over input speed, with angles in radians; NaN at a dead point."""
        given, taken = self._rates(travel)
        return taken / np.where(abs(given) > 0.999 * np.median(abs(self._rates(self._inner)[0])), given, np.nan)

    def steps(self, count: int) -> Floats:
        return self.movement.circuit.travel_at(np.linspace(0, 1 - 1e-9, count + 1))

    def curves(self, travel: Floats) -> dict[str, Floats]:
        ratio, coupler = self.velocity_ratio(travel), self.coupler_angle(travel)
        return {
            "input": self.movement.input_at(travel),
            "transmission_angle": self.transmission(travel),
            "velocity_ratio": ratio,
            "mechanical_advantage": 1 / np.where(abs(ratio) > 1e-9, abs(ratio), np.nan),
        } | ({} if coupler is None else {"coupler_angle": coupler})

    @cached_property
    def _inner(self) -> Floats:
        marks = self.movement.circuit.marks
        return (marks[1:] + marks[:-1]) / 2

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The least and the greatest transmission angle."""
        circuit, found = self.movement.circuit, []
        for sign in (1, -1):
            travel = np.concatenate(
                [[circuit.marks[-2] - circuit.length], circuit.marks, [circuit.length + circuit.marks[1]]]
            )
            for _ in range(3):
                angles = self.transmission(travel)
                best = 1 + int((sign * angles[1:-1]).argmin())
                travel = np.linspace(travel[best - 1], travel[best + 1], 65)
            found.append(round(float(angles[best]), 5))
        return found[0], found[1]

    @property
    def worst(self) -> float:
        return min(self.extremes[0], 180 - self.extremes[1])

    @cached_property
    def toggles(self) -> list[float]:
        """The travels at which the output stands still and turns back, so that the mechanical advantage is infinite."""
        circuit = self.movement.circuit
        travel = np.append(self._inner, self._inner[0] + circuit.length)
        rates, legs = self._rates(travel)[1], np.searchsorted(circuit.turning_points, travel)
        turning = (np.diff(rates > 0) & (np.diff(legs) == 0) & (abs(np.diff(rates)) > 1e-7)).nonzero()[0]
        low, high, at_low, at_high = travel[turning], travel[turning + 1], rates[turning], rates[turning + 1]
        if not len(turning):
            return []
        slope = (at_high - at_low) / (high - low)
        found = low - at_low / slope
        for _ in range(3):
            found = np.clip(found - self._rates(found)[1] / slope, low, high)
        return sorted((found % circuit.length).tolist())

    @property
    def time_ratio(self) -> float | None:
        """The slow stroke's time over the quick one's, if a steady crank swings the output to and fro."""
        if self.movement.circuit.turning_points or len(self.toggles) != 2:
            return None
        stroke = self.toggles[1] - self.toggles[0]
        return math.exp(abs(math.log(stroke / (self.movement.circuit.length - stroke))))


def poor(angles: Floats) -> Floats:
    """NaN where the transmission angle is good and 1 where it is poor: a factor that leaves the poor stretches."""
    return np.where(abs(angles - 90) > 90 - POOR, 1.0, np.nan)
