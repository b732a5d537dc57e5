"""How well a four-bar transmits motion, round its circuit.

The transmission angle comes from the chain's closure. Rates are central differences by travel, which runs on smoothly
through dead points. Extremes and toggles are bracketed between the circuit's marks, and then refined.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.kinematics.movement import Movement
from linkstudio.model.geometry import Floats, wrap

POOR = 40.0  # degrees: a transmission angle nearer than this to 0° or 180° is poor
_STEP = 1e-6  # of travel, for central differences: their error and their rounding are then both below 1e-9
_FULL_PACE = 0.999  # of its usual rate: the input is slower only if the difference straddles a dead point
_STANDSTILL = 1e-9  # a smaller velocity ratio is the differences' rounding
_LEAST_REVERSAL = 1e-7  # a smaller change of the output's rate is rounding in a dwell, and no toggle
_ALMOST_A_LAP = 1 - 1e-9  # a whole lap would wrap to the start
_REFINEMENTS = 3
_ZOOM_SAMPLES = 65  # so each refinement narrows an extreme's bracket 32 times
_ANGLE_DIGITS = 5  # of a degree: beside 0° and 180° the arc cosine is no more exact


class _Rates(NamedTuple):
    """By travel, in radians or units. Turning is counted against the ground."""

    input: Floats
    output: Floats


class Quality:
    """The output is the joint on the ground that is further from the driven one. Angles are degrees.

    `values_at` gives the joint values at travels; `driven` and `ground` are places in the chain.
    """

    def __init__(
        self, chain: Chain, movement: Movement, values_at: Callable[[Floats], Floats], driven: int, ground: int
    ) -> None:
        self.chain = chain
        self.movement = movement
        self.driven = driven
        self._values_at = values_at
        self._ground = ground
        # The ground link lies between the joints `ground` and `ground + 1`.
        is_nearer_to_next = (driven - ground) % 4 in (1, 2)
        self.output = ground if is_nearer_to_next else (ground + 1) % 4

    def transmission(self, travel: Floats) -> Floats:
        """90° is best, and 0° and 180° are dead points. For a 4R it is the inner angle of coupler and output."""
        inputs = self._values_at(travel)[self.driven]
        cosine = self.chain.close(inputs, mode=1, joint=self.driven).cosine
        return np.degrees(np.arccos(np.clip(-cosine, -1, 1)))

    def coupler_angle(self, travel: Floats) -> Floats | None:
        """α, the coupler's turn from the link before it; None if it slides on that link."""
        joint = (self._ground + 2) % 4
        if not self.chain.turns(joint):
            return None
        return np.degrees(np.unwrap(wrap(self._values_at(travel)[joint])))

    def _rates(self, travel: Floats) -> _Rates:
        both_sides = self._values_at(np.concatenate([travel - _STEP, travel + _STEP]))
        before, after = np.split(both_sides, 2, axis=1)

        def rate(joint: int) -> Floats:
            change = after[joint] - before[joint]
            if self.chain.turns(joint):
                sense = -1 if joint == self._ground else 1  # that joint's angle is the ground's against the link
                change = sense * wrap(change)
            return change / (2 * _STEP)

        return _Rates(rate(self.driven), rate(self.output))

    def velocity_ratio(self, travel: Floats) -> Floats:
        """Output over input speed, with angles in radians; NaN at a dead point."""
        rates = self._rates(travel)
        usual = np.median(abs(self._rates(self._between_marks).input))
        return rates.output / np.where(abs(rates.input) > _FULL_PACE * usual, rates.input, np.nan)

    def steps(self, count: int) -> Floats:
        """The travels that divide a lap into so many steps."""
        return self.movement.circuit.travel_at(np.linspace(0, _ALMOST_A_LAP, count + 1))

    def curves(self, travel: Floats) -> dict[str, Floats]:
        ratio = self.velocity_ratio(travel)
        curves = {
            "input": self.movement.input_at(travel),
            "transmission_angle": self.transmission(travel),
            "velocity_ratio": ratio,
            "mechanical_advantage": 1 / np.where(abs(ratio) > _STANDSTILL, abs(ratio), np.nan),
        }
        coupler_angle = self.coupler_angle(travel)
        if coupler_angle is not None:
            curves["coupler_angle"] = coupler_angle
        return curves

    @cached_property
    def _between_marks(self) -> Floats:
        """Travels that are clear of the dead points, which are marks."""
        marks = self.movement.circuit.marks
        return (marks[1:] + marks[:-1]) / 2

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The least and the greatest transmission angle."""
        circuit = self.movement.circuit
        before_start = circuit.marks[-2] - circuit.length
        after_end = circuit.marks[1] + circuit.length
        travel = np.concatenate([[before_start], circuit.marks, [after_end]])[None]
        both = np.array([0, -1])  # the rows in which the least and the greatest are sought: at first the same one
        for _ in range(_REFINEMENTS):
            angles = self.transmission(travel.ravel()).reshape(travel.shape)
            best = 1 + np.array([angles[0, 1:-1].argmin(), angles[-1, 1:-1].argmax()])
            travel = np.linspace(travel[both, best - 1], travel[both, best + 1], _ZOOM_SAMPLES, axis=1)
        least, greatest = angles[both, best].tolist()
        return round(least, _ANGLE_DIGITS), round(greatest, _ANGLE_DIGITS)

    @property
    def worst(self) -> float:
        """How near the transmission angle comes to 0° or 180°."""
        least, greatest = self.extremes
        return min(least, 180 - greatest)

    @cached_property
    def toggles(self) -> list[float]:
        """The travels at which the output stands still and turns back, so that the mechanical advantage is infinite."""
        circuit = self.movement.circuit
        travel = np.append(self._between_marks, self._between_marks[0] + circuit.length)
        rates = self._rates(travel).output
        reverses = np.diff(rates > 0) & (abs(np.diff(rates)) > _LEAST_REVERSAL)
        within_one_leg = np.diff(np.searchsorted(circuit.turning_points, travel)) == 0
        brackets = np.flatnonzero(reverses & within_one_leg)
        if not len(brackets):
            return []

        # The rate's zero in each bracket, by the chord method.
        low = travel[brackets]
        high = travel[brackets + 1]
        slope = (rates[brackets + 1] - rates[brackets]) / (high - low)
        zeros = low - rates[brackets] / slope
        for _ in range(_REFINEMENTS):
            zeros = np.clip(zeros - self._rates(zeros).output / slope, low, high)
        return sorted((zeros % circuit.length).tolist())

    @property
    def time_ratio(self) -> float | None:
        """The slow stroke's time over the quick one's, if a steady crank swings the output to and fro."""
        circuit = self.movement.circuit
        if circuit.turning_points or len(self.toggles) != 2:
            return None
        forth = self.toggles[1] - self.toggles[0]
        back = circuit.length - forth
        return max(forth, back) / min(forth, back)


def poor(angles: Floats) -> Floats:
    """NaN where the transmission angle is good and 1 where it is poor: a factor that leaves the poor stretches."""
    return np.where(abs(angles - 90) > 90 - POOR, 1.0, np.nan)
