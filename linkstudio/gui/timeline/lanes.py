"""Steps as curves of displacement, velocity and acceleration over one time axis, and the pixels that they take."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, QSize

from linkstudio.gui.timeline.steps import Program, Scales
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.model.units import Unit
from linkstudio.render.charts.chart import Span, fitted

# Pixels.
LEFT, _RIGHT, _BOTTOM = 46, 8, 18
CAPTION = 17  # above each lane

INSIDE = 1e-6  # of a step: its first and last samples keep so far from its ends, where the rates may jump
_ROOM_TO_DRAG = 1.05  # the time axis, against the duration
_SAMPLES = 48  # in each step, unless there would then be more than
_MOST_SAMPLES = 4000


class Curve(NamedTuple):
    title: str
    unit: Unit
    colour: str
    share: float  # of the height
    values: Floats


class Lane(NamedTuple):
    """A box of pixels, and the times and values that it spans."""

    box: QRectF
    duration: float
    span: Span

    def x(self, time: float) -> float:
        return self.box.left() + time / self.duration * self.box.width()

    def y(self, value: float) -> float:
        low, high = self.span
        return self.box.bottom() - (value - low) / (high - low) * self.box.height()

    def pixels(self, times: Floats, values: Floats) -> Complexes:
        low, high = self.span
        across = self.box.left() + times / self.duration * self.box.width()
        return across + 1j * (self.box.bottom() - (values - low) / (high - low) * self.box.height())

    @property
    def time_per_pixel(self) -> float:
        return self.duration / self.box.width()

    @property
    def value_per_pixel(self) -> float:
        return (self.span[1] - self.span[0]) / self.box.height()


class ProgramLanes:
    """A program's curves one above the other, the travel first. The time axis is at least `duration` long, and the
    program repeats to fill it."""

    def __init__(self, program: Program, scales: Scales, duration: float, shows_rates: bool) -> None:
        self.program = program
        self.scales = scales
        self.shows_rates = shows_rates
        self.duration = max(duration, program.times[-1]) or scales.usual_time
        self.times = _sample_times(program, self.duration)
        self.curves = self.curves_at(self.times)
        self.lanes: list[Lane] = []

    def handle(self, end: int) -> complex:
        """The pixel of a step's end."""
        lane = self.lanes[0]
        return complex(lane.x(self.program.times[end]), lane.y(self.scales.reading.at(self.program.travels[end])))

    def curves_at(self, times: Floats) -> list[Curve]:
        scales = self.scales
        noun, offset, sign = scales.reading
        travel, velocity, acceleration, jerk = self.program.course(times)
        speed_unit, gain_unit = scales.velocity_unit, scales.acceleration_unit
        curves = [
            Curve(noun.capitalize(), scales.unit, "blue", 0.46, offset + sign * travel),
            Curve("Velocity", speed_unit, "green", 0.27, sign * velocity / speed_unit.size),
            Curve("Acceleration", gain_unit, "orange", 0.27, sign * acceleration / gain_unit.size),
        ]
        if scales.jerk_unit:
            curves.append(Curve("Jerk", scales.jerk_unit, "pink", 0.27, sign * jerk / scales.jerk_unit.size))
        return curves if self.shows_rates else curves[:1]

    def lay_out(self, size: QSize, held: Lane | None) -> None:
        """The first lane keeps the axes of one that is `held`."""
        stops = [self.scales.reading.at(stop) for stop in self.scales.stops or ()]
        duration = held.duration if held else self.duration * _ROOM_TO_DRAG
        room = size.height() - _BOTTOM - len(self.curves) * CAPTION
        shares = sum(curve.share for curve in self.curves)
        top = 0.0
        self.lanes = []
        for curve in self.curves:
            box = QRectF(LEFT, top + CAPTION, size.width() - LEFT - _RIGHT, curve.share / shares * room)
            top = box.bottom()
            if self.lanes:
                span = fitted([curve.values, [0.0]], margin=0.1)
            elif held:
                span = held.span
            else:
                around = curve.values[0] + self.scales.usual_move * np.array([-0.5, 0.5])
                span = fitted([curve.values, stops or around], margin=0.1)
            self.lanes.append(Lane(box, duration, span))


def _sample_times(program: Program, duration: float) -> Floats:
    """Some in each step, also of the repeats, so that a short step keeps its peaks and a jump stays upright."""
    own = program.times[-1]
    if not own or duration / own * len(program.steps) > _MOST_SAMPLES:
        return np.linspace(0, duration, _MOST_SAMPLES if own else 2)
    repeats = np.arange(math.ceil(duration / own))
    count = min(_SAMPLES, max(4, _MOST_SAMPLES // (len(repeats) * len(program.steps))))
    ends = np.array(program.times)
    first = ends[:-1, None] + np.diff(ends)[:, None] * np.linspace(INSIDE, 1 - INSIDE, count + 1)
    times: Floats = np.add.outer(repeats * own, first).ravel()
    return times[times <= duration]


def round_above(least: float) -> float:
    """The next of 1, 2, 5, 10, 20 and so on."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * each for each in (1, 2, 5, 10) if power * each >= least)
