"""What a tolerance analysis is of: a point, a number in each pose, or one number of the whole motion."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.measures.metrics import OF_DRIVES, Metric, MetricKind, metric_values
from linkstudio.analysis.measures.own import measured
from linkstudio.analysis.measures.quantities import MeasureValue
from linkstudio.analysis.measures.straightness import Span, narrowest_strip
from linkstudio.analysis.measures.stride import stride
from linkstudio.analysis.measures.transmission import dyads_of
from linkstudio.analysis.quantities import JointAngle, LinkAngle, PointMotion, Quantity, SlidePosition, SlideTravel
from linkstudio.analysis.study import PlanarStudy
from linkstudio.analysis.tolerance.as_built import AsBuilt
from linkstudio.errors import DesignError
from linkstudio.model.design import GROUND, Design, Measure
from linkstudio.model.directions import directions
from linkstudio.model.geometry import Complexes, Floats

_MOST_NAMED = 40  # measures in an error message


class Course(NamedTuple):
    """The `travel` of each pose of a whole motion. If it `is_closed`, the last pose is the first again."""

    travel: Floats
    is_closed: bool


Reduction = Callable[[Complexes, Course], Floats]
"""From curves, one a row, to a row of terms for each, whose sum is a number of the whole motion. A range has a term
for each end, since a pin may lie against one side of its hole at one end, and against the other at the other."""


@dataclass(frozen=True)
class Subject:
    """`read` gives x + iy of a point, and otherwise a real number, whose `unit` is that of `reduce` if there is one.
    The `value` of such a number is that of the design. `points` and `links` are those that it is read from."""

    title: str
    unit: str
    read: Callable[[AsBuilt], Complexes | Floats]
    points: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    is_point: bool = False
    is_angle: bool = False
    reduce: Reduction | None = None
    value: float = 0.0
    pins_stay: bool = False  # whether each pin is taken to keep to one side of its hole all through the motion


def point_subject(design: Design, point: str) -> Subject:
    if point not in design.points:
        raise DesignError(f"The design has no point named {point}.")
    return Subject(f"point {point}", design.units, lambda built: built.point(point) + design.centre, (point,), (), True)


def _link_angle(design: Design, link: str) -> Subject:
    direction = directions(design)[link]

    def read(built: AsBuilt) -> Floats:
        turn = built.turns[link]
        if direction.ends and set(direction.ends) <= set(design.links[link]):
            start, end = direction.ends
            turn = turn * (built.on_link(link, end) - built.on_link(link, start)) / (design.at[end] - design.at[start])
        return direction.angle + np.degrees(np.angle(turn))

    return Subject(f"{link} angle", "°", read, links=(link,), is_angle=True)


def _slide_travel(design: Design, name: str) -> Subject:
    slide = design.slides[name]
    return Subject(
        f"{name} travel", design.units, lambda built: built.track(name).travel, (), (slide.link, slide.guide)
    )


def _measure(design: Design, title: str, measure: Measure) -> Subject:
    def read(built: AsBuilt) -> Floats:
        if measure.kind in ("x", "y"):
            place = built.point(measure.points[0]) + design.centre
            return place.real if measure.kind == "x" else place.imag
        *first, last = (built.point(end) - built.point(start) for start, end in measure.lines)
        if measure.kind == "distance":
            return np.hypot(last.real, last.imag)
        return np.asarray(np.degrees(np.angle(last * first[0].conj() if first else last)))

    is_angle = measure.kind == "angle"
    return Subject(title, "°" if is_angle else design.units, read, measure.points, is_angle=is_angle)


def _coordinates(design: Design, point: str) -> list[Subject]:
    return [
        _measure(design, f"{point} x", Measure("x", (point,))),
        _measure(design, f"{point} y", Measure("y", (point,))),
    ]


def _joint_angle(design: Design, link: str, base: str) -> Subject:
    own, other = _link_angle(design, link), _link_angle(design, base)
    title = f"{link} angle against {base}"
    return Subject(title, "°", lambda built: own.read(built) - other.read(built), links=(link, base), is_angle=True)


def quantity_subject(design: Design, quantity: Quantity) -> Subject | None:
    """One that errors move as far as they do a plotted quantity. Rates, forces and the like have none."""
    match quantity:
        case LinkAngle(link, 0):
            return _link_angle(design, link)
        case JointAngle(link, base, 0):
            return _joint_angle(design, link, base)
        case PointMotion(point, "x" | "y" as axis, 0):
            return _measure(design, f"{point} {axis}", Measure(axis, (point,)))
        case SlidePosition(slide) | SlideTravel(slide, 0):
            return _slide_travel(design, slide)
        case MeasureValue(name) if design.measures[name].kind != "straightness":
            return _measure(design, name, design.measures[name])
    return None


def moving_points(design: Design) -> list[str]:
    """The traced ones first."""
    points = dict.fromkeys([*design.traces, *design.points])
    return [point for point in points if design.holders[point] and GROUND not in design.holders[point]]


def _in_each_pose(design: Design) -> Iterator[Subject]:
    for name, measure in design.measures.items():
        if measure.kind != "straightness":
            yield _measure(design, name, measure)
    yield from (_slide_travel(design, name) for name in design.open_slides)
    yield from (_link_angle(design, link) for link in design.links if link != GROUND)
    for point in moving_points(design):
        yield from _coordinates(design, point)


def _peak(curves: Floats, course: Course) -> tuple[Floats, Floats]:
    """The greatest value of each curve and its place in steps, by the parabola through the three highest poses."""
    count = curves.shape[-1] - course.is_closed
    best = np.nan_to_num(curves[:, :count], nan=-np.inf).argmax(-1)
    rows = np.arange(len(curves))
    before, here, after = (curves[rows, (best + step) % count] for step in (-1, 0, 1))
    bend = 2 * here - before - after
    is_inside = (course.is_closed | ((best > 0) & (best < count - 1))) & (bend > 0)
    offset = np.where(is_inside, (after - before) / (2 * np.where(is_inside, bend, 1)), 0)
    return here + np.where(is_inside, offset * (after - before) / 4, 0), best + offset


def _greatest(curves: Complexes, course: Course) -> Floats:
    return _peak(curves.real, course)[0][:, None]


def _least(curves: Complexes, course: Course) -> Floats:
    return -_greatest(-curves, course)


def _range(curves: Complexes, course: Course) -> Floats:
    return np.hstack([_greatest(curves, course), -_least(curves, course)])


def _time_ratio(curves: Complexes, course: Course) -> Floats:
    steps = len(course.travel) - 1
    forth = (_peak(curves.real, course)[1] - _peak(-curves.real, course)[1]) % steps
    back = steps - forth
    return np.asarray(np.maximum(forth, back) / np.minimum(forth, back))[:, None]


def _worst_transmission(curves: Complexes, course: Course) -> Floats:
    return np.minimum(_least(curves, course), 180 - _greatest(curves, course))


def _straightness(span: Span, lap: float, curves: Complexes, course: Course) -> Floats:
    """The ends of the stretch lie between poses, and are interpolated."""
    along = (course.travel - span.start) % lap
    inside = np.append(along[along <= span.end - span.start], [0, span.end - span.start])
    widths = [narrowest_strip(np.interp(inside, along, path, period=lap)).width for path in curves]
    return np.array(widths)[:, None]


def _whole_straightness(curves: Complexes, course: Course) -> Floats:
    return np.array([narrowest_strip(path).width for path in curves])[:, None]


def _stride(curves: Complexes, course: Course) -> Floats:
    return stride(curves)[:, None]


def _path(design: Design, point: str) -> Subject:
    return replace(point_subject(design, point), is_point=False, pins_stay=True)


def _transmission(design: Design, pins: tuple[str, ...]) -> Subject:
    signed = _measure(design, "", Measure("angle", pins))
    return replace(signed, read=lambda built: np.asarray(abs(signed.read(built)), float), is_angle=False)


def _reduced(study: PlanarStudy, kind: MetricKind, of: str) -> tuple[Subject, Reduction] | None:
    """The curve that a metric is taken from, and how. None for the angles at slides and cams."""
    design = study.design
    if kind in (MetricKind.SWING, MetricKind.SWING_TIME_RATIO):
        return _link_angle(design, of), _range if kind is MetricKind.SWING else _time_ratio
    if kind in (MetricKind.STROKE, MetricKind.STROKE_TIME_RATIO):
        return _slide_travel(design, of), _range if kind is MetricKind.STROKE else _time_ratio
    if kind in (MetricKind.STRIDE, MetricKind.STRAIGHTNESS):
        return _path(design, of), _stride if kind is MetricKind.STRIDE else _whole_straightness
    if kind in (MetricKind.WIDTH, MetricKind.HEIGHT, MetricKind.LIFT):
        x, y = _coordinates(design, of)
        return x if kind is MetricKind.WIDTH else y, _range
    of_measures = {MetricKind.LEAST: _least, MetricKind.GREATEST: _greatest, MetricKind.RANGE: _range}
    if kind in of_measures:
        own = measured(study)[of]
        if own.span is None:
            return _measure(design, of, own.measure), of_measures[kind]
        path = _path(design, own.measure.points[0])
        width = partial(_straightness, own.span, own.machine.circuit.length)
        return (path, width) if kind is MetricKind.RANGE else None
    of_dyads = {
        MetricKind.LEAST_TRANSMISSION: _least,
        MetricKind.GREATEST_TRANSMISSION: _greatest,
        MetricKind.WORST_TRANSMISSION: _worst_transmission,
    }
    for dyad in (dyad for machine in study.machines.running for dyad in dyads_of(machine)):
        pins = tuple(joint for joint in dyad if isinstance(joint, str) and joint in design.points)
        if kind in of_dyads and dyad.name == of and len(pins) == 3:
            return _transmission(design, pins), of_dyads[kind]
    return None


def _of_whole_motion(study: PlanarStudy) -> Iterator[Subject]:
    """There are none where a dead point ends the motion, and no time ratios under a program."""
    design = study.design
    names = dict.fromkeys([*design.measures, *design.slides, *design.links, *design.points])
    wanted = [Metric(kind, name) for name in names for kind in MetricKind if kind not in OF_DRIVES]
    for metric, value in zip(wanted, metric_values(study, wanted), strict=True):
        if value is None or (metric.kind is MetricKind.SWING and not value):
            continue
        found = _reduced(study, metric.kind, metric.of)
        if found is None:
            continue
        curve, reduce = found
        machine = study.machines.of(links_of(design, curve)[0])
        if machine.steady.dead_points or (reduce is _time_ratio and machine.steady is not machine):
            continue
        if reduce is _time_ratio:
            curve = replace(curve, unit="", pins_stay=True)
        yield replace(curve, title=f"{metric.kind} of {metric.of}", reduce=reduce, value=value)


def links_of(design: Design, subject: Subject) -> list[str]:
    """The moving links that a subject is read from; the ground, if there are none."""
    holders = [design.holders[point] for point in subject.points]
    links = [*subject.links, *(each[0] for each in holders if each and GROUND not in each)]
    return [link for link in links if link != GROUND] or [GROUND]


def subjects(study: PlanarStudy) -> dict[str, Subject]:
    """All that a design has, by title: its points, then the numbers of each pose, then those of the whole motion."""
    design = study.design
    points = [point_subject(design, point) for point in moving_points(design)]
    found: dict[str, Subject] = {}
    for subject in (*points, *_in_each_pose(design), *_of_whole_motion(study)):
        found.setdefault(subject.title, subject)
    return found


def usual_subject(study: PlanarStudy, machine: Collection[str] = ()) -> Subject:
    """The first traced point, or else the output: a slide on the ground, or the last link on a fixed pivot.

    It is of any machine, unless the links of one are given.
    """
    design = study.design
    own = set(machine or design.links)
    driven = {drive.link or drive.slide for drive in design.drives}
    moving = [point for point in moving_points(design) if own.intersection(design.holders[point])]
    slides = [name for name, slide in design.straight_slides.items() if slide.guide == GROUND and name not in driven]
    slides = [name for name in slides if design.slides[name].link in own]
    pivoted = {link for point in design.links[GROUND] for link in design.holders[point]} - driven
    links = [link for link in design.links if link in pivoted and link in (machine or study.mechanism.links)]
    has_cam = any(slide.is_loop and slide.link in own for slide in design.slides.values())
    if moving and moving[0] in design.traces and not has_cam:
        return point_subject(design, moving[0])
    if slides:
        return _slide_travel(design, slides[-1])
    if links:
        return _link_angle(design, links[-1])
    if not moving:
        raise DesignError("The design has no moving point.")
    return point_subject(design, moving[-1])


def measure_subject(study: PlanarStudy, title: str) -> Subject:
    """The name of a straightness stands for its width."""
    quick = next((subject for subject in _in_each_pose(study.design) if subject.title == title), None)
    if quick:
        return quick
    known = subjects(study)
    for name in (title, f"{MetricKind.RANGE} of {title}"):
        if name in known:
            return known[name]
    titles = [name for name, subject in known.items() if not subject.is_point]
    titles.sort(key=lambda name: known[name].reduce is None)
    why = " A motion that ends at dead points has no whole-motion numbers." if study.mechanism.dead_points else ""
    raise DesignError(f"The design has no measure {title!r}.{why} It has: {'; '.join(titles[:_MOST_NAMED])}.")
