"""A name for each single number that is measured of a whole motion, and the function from a study to it."""

import math
from collections.abc import Callable, Iterator, Sequence
from enum import StrEnum
from itertools import chain
from typing import NamedTuple

from linkstudio.analysis.forces.lap import Lap
from linkstudio.analysis.forces.quantities import drive_name
from linkstudio.analysis.forces.summary import Summary
from linkstudio.analysis.measures.clearance import clearances
from linkstudio.analysis.measures.own import measured
from linkstudio.analysis.measures.straightness import narrowest_strip
from linkstudio.analysis.measures.stride import stride, whole_paths
from linkstudio.analysis.measures.transmission import worst
from linkstudio.analysis.measures.travel import Travel, moving_machines, travels
from linkstudio.analysis.study import PlanarStudy, Study, is_loaded
from linkstudio.errors import DesignError


class MetricKind(StrEnum):
    # Of a link
    SWING = "swing"
    SWING_TIME_RATIO = "time ratio of the swing"
    # Of a slide
    STROKE = "stroke"
    STROKE_TIME_RATIO = "time ratio of the stroke"
    # Of a traced point
    WIDTH = "width"
    HEIGHT = "height"
    STRIDE = "stride"
    LIFT = "lift"
    STRAIGHTNESS = "straightness"
    # Of a dyad, by its middle joint. The worst of no joint, "", is that of all the dyads.
    LEAST_TRANSMISSION = "least transmission angle"
    GREATEST_TRANSMISSION = "greatest transmission angle"
    WORST_TRANSMISSION = "worst transmission angle"
    # Of a cam
    PRESSURE_ANGLE = "greatest pressure angle"
    # Of a drive, by its link or slide, which has a force in place of a torque
    PEAK_TORQUE = "peak torque"
    RMS_TORQUE = "RMS torque"
    # Of one of the user's measures
    LEAST = "least"
    GREATEST = "greatest"
    RANGE = "range"
    # Of an obstacle
    CLEARANCE = "clearance"


class Metric(NamedTuple):
    """Such as ``Metric(MetricKind.STROKE, "ram")``."""

    kind: MetricKind
    of: str


OF_MEASURES = (MetricKind.LEAST, MetricKind.GREATEST, MetricKind.RANGE)
OF_DRIVES = (MetricKind.PEAK_TORQUE, MetricKind.RMS_TORQUE)
_OF_PATHS = (MetricKind.STRIDE, MetricKind.STRAIGHTNESS)


def metrics(study: Study) -> dict[Metric, float]:
    """All that a design has, in degrees, in its units, and in N·m or N."""
    return _known(
        chain(_of_travels(study), _of_paths(study), _of_drives(study), _of_measures(study), _of_obstacles(study))
    )


def metric_value(study: Study, metric: Metric) -> float | None:
    """None if the design has no such number, as a link that turns fully has no swing."""
    return metric_values(study, [metric])[0]


def metric_values(study: Study, wanted: Sequence[Metric]) -> list[float | None]:
    """As `metric_value`, with the work shared."""
    sources = dict.fromkeys(_source(metric.kind) for metric in wanted)
    found = _known(chain.from_iterable(source(study) for source in sources))
    return [found.get(metric) for metric in wanted]


_Entries = Iterator[tuple[MetricKind, str, float | None]]


def _known(entries: _Entries) -> dict[Metric, float]:
    return {Metric(kind, of): value for kind, of, value in entries if value is not None and math.isfinite(value)}


def _source(kind: MetricKind) -> Callable[[Study], _Entries]:
    if kind in OF_MEASURES:
        return _of_measures
    if kind == MetricKind.CLEARANCE:
        return _of_obstacles
    if kind in OF_DRIVES:
        return _of_drives
    return _of_paths if kind in _OF_PATHS else _of_travels


def _of_travels(study: Study) -> _Entries:
    angles = [worst(each) for travel in travels(study) for each in travel.transmission.values()]
    yield MetricKind.WORST_TRANSMISSION, "", min(angles, default=None)
    for travel in travels(study):
        yield from _of_travel(travel)


def _of_paths(study: Study) -> _Entries:
    for machine in moving_machines(study):
        design = machine.design
        points = [point for point in design.traces if machine.links.intersection(design.holders[point])]
        for point, known in whole_paths(machine, points).items():
            yield MetricKind.STRIDE, point, None if machine.steady.input_range else float(stride(known))
            yield MetricKind.STRAIGHTNESS, point, narrowest_strip(known).width


def _of_drives(study: Study) -> _Entries:
    if not (isinstance(study, PlanarStudy) and is_loaded(study)):
        return
    for each in study.of_each_machine:
        try:
            drives = Summary(Lap(each, static=False)).drives
        except DesignError:  # nothing holds a loaded link
            continue
        for figures in drives:
            name = drive_name(study.design, figures.effort.drive)
            yield MetricKind.PEAK_TORQUE, name, abs(figures.peak.value) if figures.peak else None
            yield MetricKind.RMS_TORQUE, name, figures.rms


def _of_travel(travel: Travel) -> _Entries:
    for link, swing in travel.links.items():
        yield MetricKind.SWING, link, swing.swing
        yield MetricKind.SWING_TIME_RATIO, link, swing.time_ratio
    for slide, stroke in travel.slides.items():
        yield MetricKind.STROKE, slide, stroke.stroke
        yield MetricKind.STROKE_TIME_RATIO, slide, stroke.time_ratio
    for point, size in travel.traces.items():
        yield MetricKind.WIDTH, point, size.width
        yield MetricKind.HEIGHT, point, size.height
        yield MetricKind.LIFT, point, size.height
    for dyad, angles in travel.transmission.items():
        yield MetricKind.LEAST_TRANSMISSION, dyad.name, angles.least
        yield MetricKind.GREATEST_TRANSMISSION, dyad.name, angles.greatest
        yield MetricKind.WORST_TRANSMISSION, dyad.name, worst(angles)
    for cam, angle in travel.pressure_angles.items():
        yield MetricKind.PRESSURE_ANGLE, cam.name, angle


def _of_measures(study: Study) -> _Entries:
    if isinstance(study, PlanarStudy):
        for name, each in measured(study).items():
            yield MetricKind.LEAST, name, each.least
            yield MetricKind.GREATEST, name, each.greatest
            yield MetricKind.RANGE, name, each.range


def _of_obstacles(study: Study) -> _Entries:
    for name, each in clearances(study).items():
        yield MetricKind.CLEARANCE, name, each.least
