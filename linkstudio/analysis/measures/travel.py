"""How far each part of a machine goes: swing, stroke, time ratio, the size of a trace, and transmission angles."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.measures.cams import Cam, cams_of
from linkstudio.analysis.measures.extremes import (
    Extremes,
    Gauge,
    Sweep,
    extremes,
    rough_extremes,
    spread,
    within_half_turn,
)
from linkstudio.analysis.measures.joints import Hinge, hinges_of, turn_gauge
from linkstudio.analysis.measures.transmission import Dyad, dyads_of, folded
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.kinematics.junction import Ending
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.timeline import Timeline
from linkstudio.model.design import Design, Drive
from linkstudio.model.slot_paths import slot_length, slot_position

_AT_END = 1e-6  # of a slot's length, or of the way between a drive's stops
_AT_EXTREME = 1e-9  # of a swing or a stroke
_HALTS: dict[str, Ending] = {"stop": "stop", "dead point": "dead point", "start": "stuck", "long": "open"}


class Swing(NamedTuple):
    """Degrees against the ground; None if the link turns fully."""

    swing: float | None
    time_ratio: float | None


class Stroke(NamedTuple):
    stroke: float
    time_ratio: float | None


class TraceSize(NamedTuple):
    width: float
    height: float


class Extent(NamedTuple):
    """The least and the greatest input of a circuit, and what turns it back or halts its program: nothing, if the
    drive goes on for ever."""

    low: float
    high: float
    ends: tuple[Ending, ...]


def extent(machine: Mechanism) -> Extent:
    circuit = machine.circuit
    if isinstance(circuit, Timeline):
        at_beats = machine.input_at(circuit.beats)
        halt = circuit.halt
        return Extent(float(at_beats.min()), float(at_beats.max()), (_HALTS[halt.reason],) if halt else ())
    inputs = [0.0, *(float(machine.input_at(event.travel)) for event in circuit.events)]
    ends = {event.ending for event in circuit.events if event.travel in circuit.turning_points}
    return Extent(min(inputs), max(inputs), tuple(sorted(ends)))


def stopping_slots(machine: Mechanism) -> list[str]:
    """The curved slots whose ends turn the motion back."""
    design = machine.design
    stops = np.array([event.travel for event in machine.circuit.events if event.ending == "stop"])
    curved = [name for name in slides_of(machine) if design.slides[name].is_curved]
    if not (curved and len(stops)):
        return []
    poses = machine.poses(stops)
    found = []
    for name in curved:
        slide = design.slides[name]
        pins = poses.uncarry(slide.guide, poses.point(slide.point))
        shares = slot_position(design, slide, pins) / slot_length(design, slide)
        if (np.minimum(shares, 1 - shares) < _AT_END).any():
            found.append(name)
    return found


def stopping_drives(machine: Mechanism) -> list[Drive]:
    """Those whose own stops turn the motion back."""
    stops = np.array([event.travel for event in machine.circuit.events if event.ending == "stop"])
    return [
        drive
        for drive, travel in machine.drive_travels(stops).items()
        if drive.limits and (abs(np.subtract.outer(travel, drive.limits)) <= _AT_END * np.ptp(drive.limits)).any()
    ]


class Travel:
    """Over the whole circuit of one machine, which is its timeline if it follows a program.

    A time ratio is the slow stroke's time over the quick one's, between the two ends. There is none if the drive
    cannot turn on steadily or its program does not repeat, or if an end is reached more than once in a lap.
    """

    def __init__(self, machine: Mechanism) -> None:
        self.machine = machine
        design = machine.design
        own = machine.links
        links = [link for link in design.links if link in own]
        slides = slides_of(machine)
        traces = [point for point in design.traces if own.intersection(design.holders[point])]
        dyads = dyads_of(machine)
        cams = cams_of(machine)

        gauges = [turn_gauge(link) for link in links]
        gauges += [slide_gauge(design, slide) for slide in slides]
        gauges += [gauge for point in traces for gauge in coordinate_gauges(design, point)]
        gauges += [dyad.gauge for dyad in dyads]
        gauges += [cam.gauge for cam in cams]
        found = iter(extremes(Sweep(machine), gauges))  # all at once, which is several times as quick

        self.links = {link: self._swing(turn_gauge(link), next(found)) for link in links}
        self.slides = {slide: self._stroke(slide_gauge(design, slide), next(found)) for slide in slides}
        self.traces = {point: TraceSize(width=next(found).range, height=next(found).range) for point in traces}
        self.transmission: dict[Dyad, Extremes] = {dyad: folded(next(found)) for dyad in dyads}
        self.pressure_angles: dict[Cam, float] = {cam: next(found).greatest for cam in cams}

    def _swing(self, gauge: Gauge, turn: Extremes) -> Swing:
        return Swing(None, None) if turn.is_full_turn else Swing(turn.range, self._time_ratio(gauge, turn))

    def _stroke(self, gauge: Gauge, travel: Extremes) -> Stroke:
        return Stroke(travel.range, self._time_ratio(gauge, travel))

    def _time_ratio(self, gauge: Gauge, ends: Extremes) -> float | None:
        circuit = self.machine.circuit
        if isinstance(circuit, Timeline):
            return self._ratio_by_the_clock(circuit, gauge, ends) if circuit.closed and ends.range > 0 else None
        if circuit.turning_points or ends.least_at is None or ends.greatest_at is None:
            return None
        forth = abs(ends.greatest_at - ends.least_at)
        quick, slow = sorted((forth, circuit.length - forth))
        return slow / quick if quick else None

    def _ratio_by_the_clock(self, timeline: Timeline, gauge: Gauge, ends: Extremes) -> float | None:
        """A stroke lasts from leaving one end to reaching the other, so a dwell at an end belongs to neither."""
        found = [time for time in (ends.least_at, ends.greatest_at) if time is not None]
        times = np.unique(np.concatenate([timeline.beats[:-1], found]) % timeline.length)
        gaps = np.subtract.outer([ends.least, ends.greatest], spread(gauge.read(self.machine.poses(times)), times))
        at_ends = abs(within_half_turn(gaps) if gauge.is_angle else gaps) <= _AT_EXTREME * ends.range
        arrivals = [times[at_end & ~np.roll(at_end, 1)] for at_end in at_ends]
        departures = [times[at_end & ~np.roll(at_end, -1)] for at_end in at_ends]
        if any(len(each) != 1 for each in arrivals):
            return None
        quick, slow = np.sort((np.ravel(arrivals[::-1]) - np.ravel(departures)) % timeline.length)
        return float(slow / quick)


def slide_gauge(design: Design, slide: str) -> Gauge:
    return Gauge(lambda pose: pose.slide_travel(slide), design.size)


def coordinate_gauges(design: Design, point: str) -> tuple[Gauge, Gauge]:
    """Of x and of y."""
    return (
        Gauge(lambda pose: pose.point(point).real, design.size),
        Gauge(lambda pose: pose.point(point).imag, design.size),
    )


_REMEMBERED = 8  # machines: the canvas and each panel ask about the same ones


@lru_cache(_REMEMBERED)
def travel_of(machine: Mechanism) -> Travel:
    return Travel(machine)


@lru_cache(_REMEMBERED)
def joint_turns(machine: Mechanism) -> dict[Hinge, Extremes]:
    """How far each hinge turns from the drawn pose, either way."""
    hinges = hinges_of(machine)
    return dict(zip(hinges, extremes(Sweep(machine), [hinge.gauge for hinge in hinges]), strict=True))


@lru_cache(_REMEMBERED)
def rough_joint_turns(machine: Mechanism) -> dict[Hinge, Extremes]:
    """As `joint_turns`, for the canvas and for the frames of a drag."""
    sweep = Sweep(machine)
    return {hinge: rough_extremes(sweep, hinge.gauge) for hinge in hinges_of(machine)}


def slides_of(machine: Mechanism) -> list[str]:
    return [name for name, slide in machine.design.open_slides.items() if machine.links & {slide.link, slide.guide}]


def moving_machines(study: Study) -> list[Mechanism]:
    """The planar machines that move, that under study first."""
    if not isinstance(study, PlanarStudy):
        return []
    return [each.mechanism for each in study.of_each_machine if each.mechanism.circuit.moves]


def travels(study: Study) -> list[Travel]:
    """Of each machine that moves: under its program, or else with its drives at their speeds."""
    return [travel_of(machine) for machine in moving_machines(study)]
