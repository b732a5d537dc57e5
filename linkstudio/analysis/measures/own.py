"""The user's own measures: their values in any pose, and their extremes over the motion that is shown.

That is the program's motion, if the drives have one.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.measures.extremes import Extremes, Gauge, Sweep, extremes, spread, within_half_turn
from linkstudio.analysis.measures.straightness import Span, Strip, narrowest_strip, path_of, span_of
from linkstudio.analysis.measures.travel import coordinate_gauges, moving_machines
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import Design, Measure
from linkstudio.model.geometry import Complexes, Floats

_LOWEST_MIDDLE = -135.0  # degrees: the middle of an angle's range is given from here up, clear of the round angles
_REMEMBERED = 4  # studies: the present one, a frozen one, and their like without programs


class Measured(NamedTuple):
    """A measure over the motion. An angle that turns fully goes from 0° to 360°.

    A straightness has its `strip`, whose width is its `range`. Within its `span` of the motion it reads how far the
    point is from the strip's middle line.
    """

    measure: Measure
    machine: Mechanism  # that moves it; the slowest, if several do
    least: float
    greatest: float
    strip: Strip | None = None
    span: Span | None = None

    @property
    def range(self) -> float:
        return self.greatest - self.least

    def values(self, poses: Pose[Complexes], travel: Floats) -> Floats:
        """In poses at these travels of its machine. NaN off its stretch, and for an angle with a side of no length."""
        if self.strip and self.span:
            offsets = self.strip.offset(poses.point(self.measure.points[0]))
            return np.where(self.span.holds(travel, self.machine.circuit.length), offsets, np.nan)
        values = spread(_gauge(poses.design, self.measure).read(poses), travel)
        if self.measure.kind == "distance":
            return np.sqrt(values)
        if self.measure.kind == "angle":
            middle = (self.least + self.greatest) / 2
            return middle + within_half_turn(values - middle)
        return values

    def value(self, moment: Moment) -> float:
        pose = moment.pose
        travel = np.array([moment.travels.get(self.machine, 0.0)])
        frames = {link: (np.asarray(turn), np.asarray(at)) for link, (turn, at) in pose.frames.items()}
        return float(self.values(Pose(pose.design, frames), travel)[0])


@lru_cache(_REMEMBERED)
def measured(study: PlanarStudy) -> dict[str, Measured]:
    """Each of the design's measures, by name."""
    design = study.design
    found = {}
    by_machines: dict[tuple[Mechanism, ...], dict[str, Measure]] = {}
    for name, measure in design.measures.items():
        if measure.kind == "straightness":
            found[name] = _straightness(study, measure)
        else:
            by_machines.setdefault(machines_moving(study, measure.points), {})[name] = measure
    for machines, measures in by_machines.items():
        gauges = [_gauge(design, measure) for measure in measures.values()]
        for (name, measure), ends in zip(measures.items(), extremes(Sweep(*machines), gauges), strict=True):
            found[name] = Measured(measure, machines[0], *_as_given(measure, ends))
    return {name: found[name] for name in design.measures}


def machines_moving(study: PlanarStudy, points: tuple[str, ...]) -> tuple[Mechanism, ...]:
    """Those that hold some points, the slowest first; that under study, if none does."""
    links = {link for point in points for link in study.design.holders[point][:1]}
    machines = [machine for machine in moving_machines(study) if machine.links & links]
    machines.sort(key=lambda machine: (not machine.rate, -machine.duration))
    return tuple(machines) or (study.mechanism,)


def _straightness(study: PlanarStudy, measure: Measure) -> Measured:
    (point,) = measure.points
    (machine,) = machines_moving(study, measure.points)
    span = span_of(machine, point, measure.stretch)
    strip = narrowest_strip(path_of(machine, point, span))
    return Measured(measure, machine, 0.0 - strip.width / 2, strip.width / 2, strip, span)


def _gauge(design: Design, measure: Measure) -> Gauge:
    """That of a distance reads its square, which is smooth where two points meet."""

    def lines(poses: Pose[Complexes]) -> list[Complexes]:
        return [poses.point(end) - poses.point(start) for start, end in measure.lines]

    def angle(poses: Pose[Complexes]) -> Floats:
        *first, second = lines(poses)
        between = second * first[0].conjugate() if first else second
        return np.where(between == 0, np.nan, np.degrees(np.angle(between)))

    if measure.kind == "distance":
        return Gauge(lambda poses: np.square(np.abs(lines(poses)[0])), design.size**2)
    if measure.kind == "angle":
        return Gauge(angle, is_angle=True)
    x, y = coordinate_gauges(design, measure.points[0])
    return x if measure.kind == "x" else y


def _as_given(measure: Measure, ends: Extremes) -> tuple[float, float]:
    """The least and the greatest value, from those of the measure's gauge."""
    if measure.kind == "distance":
        return math.sqrt(ends.least), math.sqrt(ends.greatest)
    if measure.kind != "angle" or math.isnan(ends.range):
        return ends.least, ends.greatest
    if ends.is_full_turn:
        return 0.0, 360.0
    turns = ((ends.least + ends.greatest) / 2 - _LOWEST_MIDDLE) // 360
    return ends.least - 360 * turns, ends.greatest - 360 * turns
