"""A name for each single number that is measured of a whole motion, and the function from a study to it."""

import math
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from linkstudio.analysis.measures.own import measured
from linkstudio.analysis.measures.transmission import worst
from linkstudio.analysis.measures.travel import Travel, travels
from linkstudio.analysis.study import PlanarStudy, Study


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
    # Of a dyad, by its middle joint
    LEAST_TRANSMISSION = "least transmission angle"
    GREATEST_TRANSMISSION = "greatest transmission angle"
    WORST_TRANSMISSION = "worst transmission angle"
    # Of a cam
    PRESSURE_ANGLE = "greatest pressure angle"
    # Of one of the user's measures
    LEAST = "least"
    GREATEST = "greatest"
    RANGE = "range"


class Metric(NamedTuple):
    """Such as ``Metric(MetricKind.STROKE, "ram")``."""

    kind: MetricKind
    of: str


_OF_MEASURES = (MetricKind.LEAST, MetricKind.GREATEST, MetricKind.RANGE)


def metrics(study: Study) -> dict[Metric, float]:
    """All that a design has, in degrees and in its units."""
    return _known(_of_travels(study)) | _known(_of_measures(study))


def metric_value(study: Study, metric: Metric) -> float | None:
    """None if the design has no such number, as a link that turns fully has no swing."""
    return _known(_of_measures(study) if metric.kind in _OF_MEASURES else _of_travels(study)).get(metric)


_Entries = Iterator[tuple[MetricKind, str, float | None]]


def _known(entries: _Entries) -> dict[Metric, float]:
    return {Metric(kind, of): value for kind, of, value in entries if value is not None and math.isfinite(value)}


def _of_travels(study: Study) -> _Entries:
    for travel in travels(study):
        yield from _of_travel(travel)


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
