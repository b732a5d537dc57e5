"""A stretch of a trace: which part of the motion it is, and how straight it is."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.measures.extremes import Gauge, Sweep, spread, unwrapped, within_half_turn
from linkstudio.analysis.measures.joints import turn_gauge
from linkstudio.analysis.measures.travel import slide_gauge
from linkstudio.errors import DesignError
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import Stretch
from linkstudio.model.geometry import Complexes, Flags, Floats, hull
from linkstudio.model.measures import drawn_mark

_SAMPLES = 401  # of a stretch: what lies between them bulges by about 1e-5 of the strip's width, or less
_CHORD_STEPS = 3  # to find the travel of an end; each gains two digits or more
_AT_THE_END = 1e-9  # of a gauge's scale: an end that it misses by less is reached
_MOST_PASSES = 8  # of one end in a lap, that are looked at
_SAME_PATH = 1e-3  # of the design's size: less than a pixel
_ONE_TURN = 1e-6  # degrees of round-off in a whole turn


class Span(NamedTuple):
    """Travels, with `end` beyond `start` by at most a lap. It is `cut_short` if the motion no longer reaches an end."""

    start: float
    end: float
    cut_short: bool = False

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def holds(self, travel: Floats, lap: float) -> Flags:
        return (travel - self.start) % lap <= self.end - self.start

    def travels(self) -> Floats:
        return np.linspace(self.start, self.end, _SAMPLES)


class Strip(NamedTuple):
    """The narrowest strip that holds a `path`. Its middle line runs from `start`, `along` a direction."""

    path: Complexes
    start: complex
    along: complex
    length: float
    width: float

    def offset(self, places: Complexes) -> Floats:
        """How far to the left of the middle line."""
        return ((places - self.start) / self.along).imag


def narrowest_strip(path: Complexes) -> Strip:
    """One of its sides lies along an edge of the convex hull (Houle and Toussaint 1988)."""
    path = path[np.isfinite(path)]
    origin = complex(path[0])
    corners = np.array(hull((path - origin).tolist()))
    edges = np.roll(corners, -1) - corners
    along = 1 + 0j
    if len(corners) > 1:
        directions = edges / abs(edges)
        across = np.column_stack([directions.real, -directions.imag]) @ np.array([corners.imag, corners.real])
        along = complex(directions[np.ptp(across, axis=1).argmin()])
    if (along.real, along.imag) < (0, 0):
        along = -along  # so that left is up
    in_strip = (path - origin) / along
    start = complex(in_strip.real.min(), (in_strip.imag.min() + in_strip.imag.max()) / 2)
    return Strip(path, origin + along * start, along, float(np.ptp(in_strip.real)), float(np.ptp(in_strip.imag)))


def path_of(machine: Mechanism, point: str, span: Span) -> Complexes:
    """Also through the circuit's marks, which crowd where the point moves fast."""
    circuit = machine.circuit
    marks = span.start + (circuit.marks - span.start) % circuit.length
    (path,) = machine.positions(np.union1d(span.travels(), marks[marks < span.end]), [point])
    return path


def span_of(machine: Mechanism, point: str, stretch: Stretch | None) -> Span:
    """The part of the motion in which a point draws a stretch; the whole lap without one."""
    length = machine.circuit.length
    if stretch is None:
        return Span(0.0, length)
    gauge = _gauge(machine, stretch)
    sweep = Sweep(machine)
    marks, values = sweep.sampled(gauge)
    drawn = drawn_mark(machine.design, stretch)
    starts, ends = (_passes(sweep, gauge, marks, values, end - drawn) for end in (stretch.start, stretch.end))
    cut_short = not (starts.reached and ends.reached)

    def forwards(first: float, second: float) -> Span:
        return Span(first, first + ((second - first) % length or length), cut_short)

    turned = values[-1] - values[0]
    if gauge.is_angle and abs(abs(turned) - 360) < _ONE_TURN and len(starts.travels) == len(ends.travels) == 1:
        (start,), (end,) = starts.travels, ends.travels
        return forwards(start, end) if turned > 0 else forwards(end, start)
    if gauge.is_angle and abs(turned) > 360 + _ONE_TURN and (np.diff(values) * turned >= 0).all():
        spans = _in_each_turn(marks, values, stretch.start - drawn, stretch.end - drawn)
    else:
        pairs = list(itertools.product(starts.travels, ends.travels))
        spans = [forwards(start, end) for start, end in pairs] + [forwards(end, start) for start, end in pairs]
    sides = _sides(machine, point, np.array([span.middle for span in spans]))
    return spans[int(np.nanargmin(abs(sides - complex(*stretch.side))))]


def _in_each_turn(marks: Floats, angles: Floats, start: float, end: float) -> list[Span]:
    """Of a link that gears take round several times in a lap: from each pass of one direction on to the other."""
    width = end - start if end > start else (end - start) % 360 or 360
    if angles[-1] < angles[0]:
        angles, start = -angles, -(start + width)
    gain, length = angles[-1], marks[-1]

    def travel_to(angle: float) -> float:
        laps, inside = divmod(angle, gain)
        return float(laps * length + np.interp(inside, angles, marks))

    firsts = start % 360 + 360 * np.arange(round(gain / 360))
    return [Span(travel_to(first), travel_to(first + min(width, gain))) for first in firsts.tolist()]


def stretch_of(machine: Mechanism, point: str, span: Span) -> Stretch:
    """A part of the motion, counted by a driven link or slide; or by another link, if those do not tell its ends."""
    design = machine.design
    (side,) = _sides(machine, point, np.array([span.middle])).tolist()
    counters = [(drive.link, drive.slide) for drive in machine.freedom.drives]
    counters += [(link, None) for link in sorted(machine.links)]
    wanted = path_of(machine, point, span)
    travels = span.travels()
    poses = machine.poses(travels)
    for link, slide in counters:
        stretch = Stretch(0.0, 0.0, link, slide, (side.real, side.imag))
        gauge = _gauge(machine, stretch)
        values = spread(gauge.read(poses), travels)
        if gauge.is_angle:
            values = unwrapped(values)
        start, end = sorted(drawn_mark(design, stretch) + float(value) for value in (values[0], values[-1]))
        if not end - start > _AT_THE_END * gauge.scale:
            continue
        stretch = replace(stretch, start=start, end=end)
        found = path_of(machine, point, span_of(machine, point, stretch))
        if _same_path(wanted, found, _SAME_PATH * design.size):
            return stretch
    raise DesignError(f"No link's position tells the ends of that stretch of {point}'s trace. Choose a shorter one.")


def _same_path(first: Complexes, second: Complexes, slack: float) -> bool:
    """By their ends and their lengths, whichever way they run."""
    ends = first[[0, -1]]
    miss = min(abs(ends - second[[0, -1]]).max(), abs(ends - second[[-1, 0]]).max())
    return bool(miss < slack and abs(np.nansum(abs(np.diff(first))) - np.nansum(abs(np.diff(second)))) < slack)


def _gauge(machine: Mechanism, stretch: Stretch) -> Gauge:
    return slide_gauge(machine.design, stretch.slide) if stretch.slide else turn_gauge(str(stretch.link))


def _sides(machine: Mechanism, point: str, travel: Floats) -> Complexes:
    """Where the point is, from the middle of its trace. That is its mean place, each bit of the trace weighed by
    its length, and so depends on neither the drawn pose nor the drive's pace."""
    trace = machine.lap.point(point) + np.zeros(len(machine.circuit.marks))
    trace = trace[np.isfinite(trace)]
    lengths = abs(np.diff(trace))
    middle = np.average((trace[1:] + trace[:-1]) / 2, weights=lengths) if lengths.any() else trace[0]
    (places,) = machine.positions(travel, [point])
    return places - middle


class _Passes(NamedTuple):
    """The travels at which a gauge has a value; or, if that is not `reached`, comes nearest to it."""

    travels: list[float]
    reached: bool


def _passes(sweep: Sweep, gauge: Gauge, marks: Floats, values: Floats, wanted: float) -> _Passes:
    def misses(values: Floats) -> Floats:
        return within_half_turn(values - wanted) if gauge.is_angle else values - wanted

    missed = misses(values)
    if abs(missed[-1] - missed[0]) < _AT_THE_END * gauge.scale:
        missed[-1] = missed[0]  # the same pose, which round-off must not put on the other side
    crosses = (missed[:-1] < 0) != (missed[1:] < 0)
    if gauge.is_angle:
        crosses &= abs(np.diff(missed)) < 180  # and not the jump at the far side
    before = np.flatnonzero(crosses)[:_MOST_PASSES]
    if not len(before):
        nearest = float(abs(missed).min())
        slack = _AT_THE_END * gauge.scale
        return _Passes(marks[abs(missed) <= nearest + slack][:_MOST_PASSES].tolist(), nearest <= slack)
    low, high = marks[before], marks[before + 1]
    slope = (missed[before + 1] - missed[before]) / (high - low)
    travel = low - missed[before] / slope
    for _ in range(_CHORD_STEPS):
        step = np.nan_to_num(misses(gauge.read(sweep.poses(travel)))) / slope
        travel = np.clip(travel - step, low, high)
    return _Passes(travel.tolist(), reached=True)
