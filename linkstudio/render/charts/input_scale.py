"""The horizontal axis of a plot against the input."""

import math

import numpy as np

from linkstudio.analysis.quantities import input_reading
from linkstudio.analysis.study import Study
from linkstudio.model.geometry import Floats
from linkstudio.render.charts.chart import Axis

_MOST_OF_A_TURN = 200  # degrees: so much has a tick at each quarter
_MOST_TICKS = 8.5  # beyond this, they stand at whole turns


class InputScale:
    """The drive's own reading: a crank's angle, or a cylinder's length. With no drive, the input as it is.

    A crank that just goes round is plotted from 0° to 360°, which starts at `first_travel`, before the drawn pose.
    """

    def __init__(self, study: Study) -> None:
        self._movement = movement = study.movement
        self._title, self._reading = input_reading(study)
        self.first_travel = 0.0
        circuit = movement.circuit
        lap = movement.input_at(circuit.length)
        if self._reading.noun == "angle" and not circuit.turning_points and math.isclose(abs(lap), 360):
            drawn = self._reading.offset % 360
            self._reading = self._reading._replace(offset=drawn)
            behind = drawn if lap > 0 else 360 - drawn
            self.first_travel = -circuit.length * behind / 360

    def at(self, travel: Floats) -> Floats:
        return self._reading.offset + self._reading.sign * self._movement.input_at(travel)

    def axis(self, values: Floats) -> Axis:
        unit = self._movement.input_unit
        if unit == "°" and np.ptp(values) > _MOST_OF_A_TURN:
            quarters = np.ptp(values) / 90
            tick = 90 if quarters <= _MOST_TICKS else 360 * math.ceil(quarters / 4 / _MOST_TICKS)
            return Axis(f"{self._title} (°)", (round(values.min(), 3), round(values.max(), 3)), tick)
        return Axis(f"{self._title} ({unit})")
