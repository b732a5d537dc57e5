"""A design against its poses."""

from typing import NamedTuple

import numpy as np

from linkstudio.analysis.nearest_poses import passes, travel_defects
from linkstudio.errors import listing
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Complexes, Floats, Indices, bearing, heading
from linkstudio.model.schema import convert
from linkstudio.synthesis.check.outcome import SAME_ANGLE, SAME_PLACE, Outcome, Passage, Span
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.check.tracer import Tracer
from linkstudio.synthesis.motion.task import MotionTask

_MOST_EXACT = 5  # poses; a four-bar can only be fitted to more
_ZOOM_WIDTH = 0.05  # of the circuit, either side of the nearest pose
_ZOOM_SAMPLES = 41  # so each round narrows the bracket 20 times
_ZOOM_ROUNDS = 5
_DEFECTS = {
    "branch": "The input must pass a dead point or a change point between the poses.",
    "order": "The poses are not passed in their order.",
}


class _Misses(NamedTuple):
    """Of each pose, in the task's units and in degrees."""

    distances: Floats
    degrees: Floats


class _Body:
    """The traced point's link, and where the task wants it."""

    def __init__(self, task: MotionTask, subject: Subject) -> None:
        self.tracer = Tracer.of(task, subject)
        self.to_task_units = subject.to_task_units
        design = self.tracer.mechanism.design
        # The placement has the body's angle against the line through the link's first two points.
        against_link = convert((task.placement or {}).get("angle", 0), float, "The task's placement")
        held = [design.at[name] for name in design.links[self.tracer.link]]
        link_bearing = bearing(held[1] - held[0]) if len(held) > 1 else 0.0
        self.drawn_heading = heading(against_link + link_bearing)
        self.places = task.wanted.origins / self.to_task_units
        self.turns = task.wanted.turns / self.drawn_heading

    def nearest_travel(self) -> Floats:
        return passes(*self.tracer, self.places, self.turns).travel

    def travel_by_crank(self) -> Floats | None:
        """Where the body is pinned to a driven crank, each pose says where that must point, which spares a search."""
        mechanism, link, drawn = self.tracer
        design = mechanism.design
        crank = mechanism.drive.link if mechanism.drive else None
        if not crank or crank == link:
            return None
        pivots = design.shared_points(crank, GROUND)
        pins = design.shared_points(crank, link)
        if not pivots or not pins:
            return None
        pivot, pin = design.at[pivots[0]], design.at[pins[0]]
        inputs = np.angle((self.places + self.turns * (pin - drawn) - pivot) * (pin - pivot).conjugate(), deg=True)
        travel = mechanism.travel_to(inputs)
        travel = np.where(np.isnan(travel), mechanism.travel_to(inputs - np.copysign(360, inputs)), travel)
        return travel if np.isfinite(travel).all() else None

    def misses(self, travel: Floats) -> _Misses:
        """At travels whose last axis is that of the poses."""
        mechanism, link, drawn = self.tracer
        pose = mechanism.poses(travel.ravel())
        points = pose.carry(link, np.full(travel.size, drawn)).reshape(travel.shape)
        turns = pose.turn(link).reshape(travel.shape)
        distances: Floats = np.abs(points - self.places) * self.to_task_units
        return _Misses(distances, abs(np.angle(turns / self.turns, deg=True)))

    def passage(self, travel: Floats) -> Passage | None:
        """None unless a crank drives it."""
        mechanism, link, drawn = self.tracer
        if not (mechanism.drive and mechanism.drive.link):
            return None
        pose = mechanism.poses(travel)
        inputs = np.degrees(np.angle(pose.turn(mechanism.drive.link)))
        origins = pose.carry(link, np.full(travel.size, drawn)) * self.to_task_units
        return Passage(inputs, origins, np.degrees(np.angle(pose.turn(link) / self.turns)))

    def pins(self) -> Complexes:
        """The moving pivots in the body's frame."""
        mechanism, link, drawn = self.tracer
        design = mechanism.design
        pins = [point for point in design.links[link] if len(set(design.holders[point]) - {GROUND}) > 1]
        return (np.array([design.at[pin] for pin in pins], complex) - drawn) / self.drawn_heading * self.to_task_units


def check_motion(task: MotionTask, subject: Subject) -> Outcome:
    body = _Body(task, subject)
    allowed = _allowed(task, subject)
    unmet = {}

    travel = None
    if task.timing:
        timing = np.array(task.timing)
        travel = body.tracer.timed_travel(timing, lambda rows: _excess(body.misses(rows), allowed).max(1), met=1)
        if travel is None:
            unmet["timing"] = "The input meets a dead point before the last timing."
    travel, misses = _untimed(task, body, allowed) if travel is None else (travel, body.misses(travel))

    missed = np.flatnonzero(~(_excess(misses, allowed) <= 1))
    distances = np.where(misses.distances <= SAME_PLACE * subject.size, 0.0, misses.distances)
    degrees = np.where(misses.degrees <= SAME_ANGLE, 0.0, misses.degrees)
    is_fit = len(task.poses) > _MOST_EXACT and not task.tolerances
    defects, swing = travel_defects(body.tracer.mechanism, travel)
    span = None if defects else _span(body.tracer, travel, swing)
    if span and _passes_change_point(body.tracer, span):
        defects = ("branch",)
    if len(missed) and not is_fit:
        unmet["tolerances" if task.tolerances else "poses"] = _missed_sentence(
            task, subject, missed, _Misses(distances, degrees)
        )
        defects = ()  # poses that are not reached have no order
    elif defects:
        unmet["poses"] = _DEFECTS[defects[0]]
    unmet |= _moving_pivots(task, subject, body)

    summary = "Meets the poses exactly."
    if distances.any() or degrees.any():
        summary = f"Misses the poses by at most {distances.max():.3g} {task.units} and {degrees.max():.3g}°."
    return Outcome(
        summary, unmet, span, float(travel[0]), defects, misses=[distances, degrees], passage=body.passage(travel)
    )


def _allowed(task: MotionTask, subject: Subject) -> _Misses:
    distances, degrees = np.array(task.tolerances or [(0.0, 0.0)] * len(task.poses)).T
    return _Misses(distances + SAME_PLACE * subject.size, degrees + SAME_ANGLE)


def _excess(misses: _Misses, allowed: _Misses) -> Floats:
    """Above 1 where a pose is missed by more than is allowed."""
    return np.maximum(misses.distances / allowed.distances, misses.degrees / allowed.degrees)


def _untimed(task: MotionTask, body: _Body, allowed: _Misses) -> tuple[Floats, _Misses]:
    """The travel at each pose and the miss there, by the quickest way that settles them."""
    travel = None if task.tolerances else body.travel_by_crank()
    if travel is not None and (_excess(misses := body.misses(travel), allowed) <= 1).all():
        return travel, misses
    travel = body.nearest_travel()
    misses = body.misses(travel)
    if task.tolerances and (_excess(misses, allowed) > 1).any():
        travel = _most_within(body, travel, allowed)
        misses = body.misses(travel)
    return travel, misses


def _passes_change_point(tracer: Tracer, span: Span) -> bool:
    circuit = tracer.mechanism.circuit
    places = [travel for travel, ending in circuit.events if ending == "change point"]
    return any(0 < (place - span.start) % circuit.length < span.end - span.start for place in places)


def _most_within(body: _Body, travel: Floats, allowed: _Misses) -> Floats:
    """The nearest pose may break one of two tolerances where its neighbour keeps both."""
    width = _ZOOM_WIDTH * body.tracer.mechanism.circuit.length
    steps = np.linspace(-1, 1, _ZOOM_SAMPLES)
    for _ in range(_ZOOM_ROUNDS):
        excess = _excess(body.misses(travel + width * steps[:, None]), allowed)
        travel = travel + width * steps[np.nan_to_num(excess, nan=np.inf).argmin(axis=0)]
        width *= steps[1] - steps[0]
    return travel


def _missed_sentence(task: MotionTask, subject: Subject, missed: Indices, misses: _Misses) -> str:
    numbers = listing(str(index + 1) for index in missed)
    which = f"Poses {numbers} are" if len(missed) > 1 else f"Pose {numbers} is"
    distance = f"{misses.distances[missed].max():.3g} {subject.units}"
    when = " at the given inputs" if task.timing else ""
    beyond = ", beyond the tolerance" if task.tolerances else ""
    return f"{which} missed{when} by up to {distance} and {misses.degrees[missed].max():.3g}°{beyond}."


def _moving_pivots(task: MotionTask, subject: Subject, body: _Body) -> dict[str, str]:
    missed = []
    for x, y in task.moving_pivots:
        miss = abs(body.pins() - complex(x, y)).min(initial=np.inf)
        if miss > SAME_PLACE * subject.size:
            nearest = f": the nearest is {subject.length_text(miss)} away" if np.isfinite(miss) else ""
            missed.append(f"No moving pivot is at ({x:g}, {y:g}) on the body{nearest}.")
    return {"moving_pivots": " ".join(missed)} if missed else {}


def _span(tracer: Tracer, travel: Floats, swing: float) -> Span:
    """From the first pose to the last, the way that passes the others."""
    circuit = tracer.mechanism.circuit
    if circuit.turning_points:
        return tracer.span_through(travel)
    start = float((travel[0] + circuit.length / 2) % circuit.length - circuit.length / 2)
    end = start + swing / tracer.mechanism.input_scale
    return Span(min(start, end), max(start, end))
