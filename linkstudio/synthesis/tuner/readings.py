"""Measures of many variants, in a form that a search can follow.

Most measures are the least or the greatest of something, and so have a corner where two peaks are level: which is just
where a search ends. So each is read as several smooth rows, one for each part of the motion.

Those that need more than the links' poses are read from the engine, one variant at a time.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.forces.cycle import cycle_of
from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.forces.quantities import drive_name
from linkstudio.analysis.forces.sampling import motion_at
from linkstudio.analysis.measures.metrics import OF_DRIVES, OF_MEASURES, Metric, MetricKind, metric_value
from linkstudio.analysis.measures.straightness import span_of
from linkstudio.analysis.measures.stride import stride
from linkstudio.analysis.measures.transmission import Dyad
from linkstudio.analysis.study import PlanarStudy
from linkstudio.kinematics.batch.batch import Motions
from linkstudio.kinematics.skeleton import Prism
from linkstudio.model.design import Design, Measure
from linkstudio.model.geometry import Complexes, Floats, cross
from linkstudio.synthesis.tune_task.measures import TIME_RATIOS

_PARTS = 12  # of the motion, each with a row of its own
_STRAIGHT_SAMPLES = 33  # of a stretch: enough to see each of the six ripples of the straightest coupler curve
_FORCE_SAMPLES = 180  # in a lap
_TRIANGLES = np.array(list(itertools.combinations(range(_STRAIGHT_SAMPLES), 3))).T
_NEVER_ZERO = 1e-300
_OF_POSES = (
    *TIME_RATIOS,
    MetricKind.SWING,
    MetricKind.STROKE,
    MetricKind.WIDTH,
    MetricKind.HEIGHT,
    MetricKind.LIFT,
    MetricKind.STRIDE,
    MetricKind.STRAIGHTNESS,
    MetricKind.WORST_TRANSMISSION,
)


class Reading(NamedTuple):
    """For each variant, a measure is the least of its row in `lows`, and also the greatest of that in `highs`."""

    lows: Floats
    highs: Floats

    @property
    def values(self) -> Floats:
        return np.asarray(self.lows.min(1))


def _single(values: Floats) -> Reading:
    return Reading(values[:, None], values[:, None])


def _least_of(rows: Floats) -> Reading:
    return Reading(rows, rows.min(1, keepdims=True))


def _greatest_of(rows: Floats) -> Reading:
    return Reading(rows.max(1, keepdims=True), rows)


def least_in_parts(values: Floats) -> Floats:
    """Of each part of the motion, which runs along the last axis."""
    count = values.shape[-1]
    return np.minimum.reduceat(values, np.unique(np.arange(_PARTS) * count // _PARTS), axis=-1)


def troughs(values: Floats) -> Floats:
    """As `least_in_parts`, with the bottoms between even samples, by a parabola through three."""
    before, at, after = values[:, :-2], values[:, 1:-1], values[:, 2:]
    dips = (after - before) ** 2 / (8 * (abs(before - at) + abs(after - at)) + _NEVER_ZERO)
    lowered = values.copy()
    lowered[:, 1:-1] -= np.where((at < before) & (at <= after), dips, 0)
    return least_in_parts(lowered)


def _range(values: Floats) -> Reading:
    rises = -least_in_parts(-values)[:, :, None] - least_in_parts(values)[:, None, :]
    return _greatest_of(rises.reshape(len(values), -1))


def _straightness(path: Complexes) -> Reading:
    """The width of a thin strip is the greatest height of any triangle of its points, on that one's longest side."""
    first, middle, last = path[
        :, np.linspace(0, path.shape[1] - 1, _STRAIGHT_SAMPLES).round().astype(int)[_TRIANGLES]
    ].swapaxes(0, 1)
    longest = np.maximum(np.maximum(abs(middle - first), abs(last - middle)), abs(last - first))
    return _greatest_of(abs(cross(middle - first, last - first)) / (longest + _NEVER_ZERO))


def _time_ratio(values: Floats) -> Floats:
    """Over a whole lap, whose last pose is its first."""
    lap = values[:, :-1]
    count = lap.shape[1]

    def top(signed: Floats) -> Floats:
        highest = signed.argmax(1)
        before, at, after = (signed[np.arange(len(lap)), (highest + step) % count] for step in (-1, 0, 1))
        return np.asarray(highest + (after - before) / (2 * ((at - before) + (at - after)) + _NEVER_ZERO))

    forth = np.clip((top(lap) - top(-lap)) % count, 1, count - 1)
    return np.asarray(np.maximum(forth, count - forth) / np.minimum(forth, count - forth))


def fullness(path: Complexes) -> Floats:
    """The share of its box that a closed path encloses. The loops of a figure of eight count against each other."""
    about_middle = path - path.mean(1, keepdims=True)
    area = abs(cross(about_middle[:, :-1], about_middle[:, 1:]).sum(1)) / 2
    return np.asarray(area / (np.ptp(path.real, axis=1) * np.ptp(path.imag, axis=1) + _NEVER_ZERO))


def transmission(motions: Motions, dyad: Dyad) -> Floats:
    """In radians from 0° or 180°, in every pose. It is 0 where the dyad does not assemble."""
    pins = [motions.point(joint) for joint in dyad if isinstance(joint, str)]
    slides = [motions.direction(joint) for joint in dyad if isinstance(joint, Prism)]
    if not slides:
        first, second = pins[0] - pins[1], pins[2] - pins[1]
    elif len(slides) == 1:
        first, second = pins[0] - pins[1], 1j * slides[0]
    else:
        first, second = slides
    between = second * first.conj()
    return np.arctan2(abs(between.imag), abs(between.real))


def turn_in_degrees(turns: Complexes) -> Floats:
    """Counted on through whole turns, along the last axis."""
    return np.degrees(np.unwrap(np.angle(turns)))


def is_of_poses(design: Design, metric: Metric) -> bool:
    """Whether `of_poses` can read it."""
    if metric.kind in OF_MEASURES:
        return design.measures[metric.of].stretch is None
    is_curved = metric.kind in (MetricKind.STROKE, MetricKind.STROKE_TIME_RATIO) and design.slides[metric.of].is_curved
    return metric.kind in _OF_POSES and not is_curved


def of_poses(design: Design, metric: Metric, motions: Motions, dyads: Sequence[Dyad]) -> Reading:
    """From motions through the whole circuit, at even steps. An angle may be off by whole turns."""
    kind, of = metric
    if kind in OF_MEASURES:
        return _of_own(design, kind, design.measures[of], motions)
    if kind == MetricKind.WORST_TRANSMISSION:
        angles = [troughs(transmission(motions, dyad)) for dyad in dyads if of in ("", dyad.name)]
        return _least_of(np.degrees(np.hstack(angles)))
    if kind in (MetricKind.SWING, MetricKind.SWING_TIME_RATIO):
        values = turn_in_degrees(motions.turn(of))
    elif kind in (MetricKind.STROKE, MetricKind.STROKE_TIME_RATIO):
        values = motions.slide_travel(of)
    elif kind == MetricKind.STRIDE:
        return _single(stride(motions.point(of)))
    elif kind == MetricKind.STRAIGHTNESS:
        return _straightness(motions.point(of))
    else:
        values = motions.point(of).real if kind == MetricKind.WIDTH else motions.point(of).imag
    return _single(_time_ratio(values)) if kind in TIME_RATIOS else _range(values)


def _of_own(design: Design, kind: MetricKind, measure: Measure, motions: Motions) -> Reading:
    place = motions.point(measure.points[0])
    if measure.kind == "straightness":
        return _as_strip(kind, _straightness(place))
    lines = [motions.point(end) - motions.point(start) for start, end in measure.lines]
    values: Floats
    if measure.kind == "distance":
        values = np.abs(lines[0])
    elif measure.kind == "angle":
        drawn = _between([np.array(design.at[end] - design.at[start]) for start, end in measure.lines])
        values = np.angle(drawn, deg=True) + turn_in_degrees(_between(lines) * drawn.conj())
    else:
        values = place.real if measure.kind == "x" else place.imag
    if kind == MetricKind.RANGE:
        return _range(values)
    return _least_of(least_in_parts(values)) if kind == MetricKind.LEAST else _greatest_of(-least_in_parts(-values))


def _between(lines: Sequence[Complexes]) -> Complexes:
    """Its angle is that from the first of two lines to the second, or from the x axis to the only one."""
    return lines[-1] * lines[0].conj() if len(lines) > 1 else lines[0]


def _as_strip(kind: MetricKind, width: Reading) -> Reading:
    """A straightness reads half its strip's width to either side."""
    if kind == MetricKind.LEAST:
        return Reading(-width.highs / 2, -width.lows / 2)
    return width if kind == MetricKind.RANGE else Reading(width.lows / 2, width.highs / 2)


def of_study(study: PlanarStudy, metric: Metric) -> Reading | None:
    """Of one variant; None if it has no such measure."""
    design, machine = study.design, study.mechanism
    kind, of = metric
    if kind in OF_DRIVES:
        laps = cycle_of(study).laps
        count = _FORCE_SAMPLES * laps * machine.geared_turns
        travel = (np.arange(count) + 0.5) / count * laps * machine.circuit.length
        drive = next(index for index in range(len(design.drives)) if drive_name(design, index) == of)
        efforts = Forces(motion_at(study, travel), False).effort(drive)[None]
        peaks = _greatest_of(-least_in_parts(-abs(efforts)))
        reading = peaks if kind == MetricKind.PEAK_TORQUE else _single(np.sqrt(np.mean(efforts**2, axis=1)))
    elif kind in OF_MEASURES and (measure := design.measures[of]).kind == "straightness":
        span = span_of(machine, measure.points[0], measure.stretch)
        (path,) = machine.positions(np.linspace(span.start, span.end, _STRAIGHT_SAMPLES), measure.points)
        reading = _as_strip(kind, _straightness(path[None]))
    else:
        value = metric_value(study, metric)
        reading = _single(np.array([math.nan if value is None else value]))
    return reading if np.isfinite(reading.lows).all() and np.isfinite(reading.highs).all() else None


def widths(design: Design, metric: Metric) -> tuple[int, int]:
    """How many lows and highs `of_study` gives."""
    if metric.kind in OF_MEASURES and design.measures[metric.of].kind == "straightness":
        count = _TRIANGLES.shape[1]
        return (count, 1) if metric.kind == MetricKind.LEAST else (1, count)
    return (1, _PARTS if metric.kind == MetricKind.PEAK_TORQUE else 1)
