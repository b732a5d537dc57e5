"""A rack that is as long as its travel needs, with its teeth in mesh with its pinion's."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from linkstudio.fabrication.teeth import USUAL_BACKLASH, rack_outline
from linkstudio.fabrication.trains import GearWheel
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import Rack
from linkstudio.model.geometry import Complexes, heading

_SPARE_TEETH = 2  # beyond the pitch point, at each end of the travel
_DEPTH_MODULES, _DEPTH_SHARE = 3.5, 0.3  # from the pitch line to the back; the share is of the pinion's radius
_MOST_TEETH = 20_000  # either way from the drawn pitch point


class RackBar(NamedTuple):
    """As drawn, on `link`. Its teeth point `up`, and its pitch line runs `along` from the middle of the `first`.

    `stroke` is its slide's least and greatest travel.
    """

    link: str
    slide: str
    pinion: GearWheel
    first: complex
    up: complex
    teeth: int
    stroke: tuple[float, float]

    @property
    def along(self) -> complex:
        return -1j * self.up

    @property
    def pitch_point(self) -> complex:
        return self.pinion.centre - self.pinion.radius * self.up

    @property
    def depth(self) -> float:
        return max(_DEPTH_MODULES * self.pinion.module, _DEPTH_SHARE * self.pinion.radius)

    @property
    def length(self) -> float:
        return self.teeth * math.pi * self.pinion.module

    def line(self, depth: float) -> tuple[complex, complex]:
        """From end to end, so far behind the pitch line."""
        start = self.first - self.along * self.pinion.module * math.pi / 2 - self.up * depth
        return start, start + self.along * self.length

    def outline(self, backlash: float | None = None, depth: float = 0.0) -> Complexes:
        """At least `depth` deep. It is a plain bar if the pinion has no teeth."""
        depth = max(depth, self.depth)
        if not self.pinion.teeth:
            return np.array([*self.line(depth), *reversed(self.line(0))])
        module = self.pinion.module
        play = USUAL_BACKLASH if backlash is None else backlash / module
        outline = rack_outline(self.teeth, self.pinion.pressure_angle, depth / module, play)
        return self.first + module * self.along * outline


def rack_bar(machines: Machines, rack: Rack, pinion: GearWheel) -> RackBar:
    slide = machines.design.slides[rack.slide]
    sense = math.copysign(1, rack.radius)
    up = 1j * sense * heading(slide.angle)
    pitch = math.pi * pinion.module
    # Places on the pitch line count from the drawn pitch point, in the sense in which the pinion's rim runs.
    travels = np.append(machines.lap.slide_travel(rack.slide), 0.0)
    stroke = (float(np.nanmin(travels)), float(np.nanmax(travels)))
    low, high = sorted(-sense * travel for travel in stroke)
    tooth = math.remainder(pinion.radius * (pinion.phase - cmath.phase(-up)) + pitch / 2, pitch)
    first = max(math.floor((low - tooth) / pitch) - _SPARE_TEETH, -_MOST_TEETH)
    last = min(math.ceil((high - tooth) / pitch) + _SPARE_TEETH, _MOST_TEETH)
    start = pinion.centre - pinion.radius * up - 1j * up * (tooth + first * pitch)
    return RackBar(slide.link, rack.slide, pinion, start, up, last - first + 1, stroke)
