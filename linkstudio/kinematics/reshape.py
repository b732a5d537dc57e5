"""Edits that need the mechanism solved again: a typed length, angle or offset.

Each keeps the design's locks and the further conditions `kept`, and takes no drive past its limits.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose
from linkstudio.kinematics.skeleton import Skeleton, anchor
from linkstudio.model.arrange import transform
from linkstudio.model.design import GROUND, Design, Drive, check_number
from linkstudio.model.edits import with_points
from linkstudio.model.geometry import Floats, bearing, heading, wrap
from linkstudio.model.locks import Condition, conditions, kept_angle
from linkstudio.model.shape_change import STAGES, Shapes, reshaped
from linkstudio.model.shapes import axis, slide_offset

_PAST_LIMIT = 1e-9  # radians, or sizes: a drive that is less far beyond its limit is on it
_JUMP = 0.7  # radians, or sizes: a link that moves further in one step of a turn has changed its assembly


def pose_of(design: Design, loops: Loops, y: Floats) -> Pose:
    """The pose at y, or the poses at rows of them."""
    terms = loops.terms(y).T
    return Pose(
        design,
        {
            link: (
                terms[loops.term_of[body]],
                design.centre + design.size * (loops.origin[body] @ terms),
            )
            for link, body in loops.skeleton.body_of.items()
        },
    )


def set_length(design: Design, first: str, second: str, length: float, kept: Sequence[Condition] = ()) -> Design:
    """Change the distance of two points of one link, and reassemble the mechanism the way it was.

    The link's other `dimensions` stay, except that points in one line stay in that line if no lock takes them off
    it. Lengths that are locked equal to this one follow. The drives stay where they are if they can, and otherwise
    move as little as they must.
    """
    check_number(length, "A length")
    links = design.common_links(first, second) if {first, second} <= design.points.keys() else []
    if not links or design.coincide(first, second):
        raise DesignError(f"{first} and {second} are not two separate points of one link.")
    if length <= 0:
        raise DesignError("A length must be greater than zero.")
    refusal = f"{first}–{second} cannot be {length:g} {design.units}"
    base = axis(design, links[0]) or ()
    ends = (second, first) if second in base and first not in base else (first, second)
    locks = [lock for lock in conditions(design) if lock.kind != "length" or {*lock.points} != {first, second}]
    stages = reshaped(design, Condition("length", ends, length), [*locks, *kept], refusal)
    return _reassembled(design, stages, refusal)


def set_corner(design: Design, points: tuple[str, ...], degrees: float, kept: Sequence[Condition] = ()) -> Design:
    """Change the angle at the second of three points of one link, from the first to the third, and reassemble.

    A lock on this very angle takes the new value.
    """
    check_number(degrees, "An angle")
    first, corner, last = points
    if not design.common_links(*points) or design.coincide(first, corner) or design.coincide(corner, last):
        raise DesignError(f"{listing(points)} are not three separate points of one link.")
    angles = {points: degrees, points[::-1]: -degrees}
    constraints = tuple(
        replace(lock, angle=angles[lock.points]) if lock.kind == "angle" and lock.points in angles else lock
        for lock in design.constraints
    )
    locks = [lock for lock in conditions(design) if lock.kind != "angle" or lock.points not in angles]
    goal = kept_angle(design, first, corner, last)._replace(value=math.radians(degrees))
    refusal = f"∠{'–'.join(points)} cannot be {degrees:g}°"
    stages = reshaped(design, goal, [*locks, *kept], refusal)
    return replace(_reassembled(design, stages, refusal), constraints=constraints)


def set_offset(design: Design, name: str, offset: float) -> Design:
    """Shift a slide's line in its guide until its `slide_offset` is this, and reassemble. No length changes."""
    check_number(offset, "An offset")
    slide, now = design.slides[name], slide_offset(design, name)
    if now is None:
        raise DesignError(f"{name} has no offset: its guide has no point to measure from.")
    shift = 1j * heading(slide.angle) * (offset - now.distance)
    places = design.at[slide.point] + shift * np.linspace(0, 1, STAGES + 1)[1:]
    stages = [{slide.guide: {slide.point: place}} for place in places.tolist()]
    return _reassembled(design, stages, f"The offset of {name} cannot be {offset:g} {design.units}")


class _Stop(NamedTuple):
    """A drive with limits. Its travel is `row` times the unknowns, times `unit` for degrees or lengths."""

    drive: Drive
    row: Floats
    unit: float
    low: float
    high: float

    def excess(self, y: Floats) -> float:
        """How far beyond a limit the unknowns are; 0 if they are within."""
        value = float(self.row @ y)
        beyond = value - min(max(value, self.low / self.unit), self.high / self.unit)
        return beyond if abs(beyond) > _PAST_LIMIT else 0.0


def _stops(design: Design, loops: Loops) -> list[_Stop]:
    stops = []
    for drive in design.drives:
        if drive.limits:
            row = _drive_row(loops, drive.link, drive.base, drive.slide)
            stops.append(_Stop(drive, row, design.size if drive.slide else math.degrees(1), *drive.limits))
    return stops


class _Blocked(Exception):
    """Only the limits of some drives are in the way."""

    def __init__(self, stops: list[_Stop]) -> None:
        super().__init__(f"that would take {listing(stop.drive.label for stop in stops)} past its limits")


def _settle(loops: Loops, start: Floats, held: list[Floats], stops: list[_Stop]) -> Floats | None:
    """As `Loops.settle`. A drive that would pass a limit is held at it, while the other joints go on."""
    y = loops.settle(start, np.array(held) if held else None)
    reached: list[_Stop] = []
    while y is not None and (passed := [stop for stop in stops if stop.excess(y)]):
        rows = np.array([*held, *(stop.row for stop in reached + passed)])
        back = [0.0] * len(held) + [stop.excess(y) for stop in reached + passed]
        shift = np.linalg.lstsq(rows, back)[0]
        reached += passed
        y = loops.settle(y - shift, rows) if np.allclose(rows @ shift, back, rtol=0, atol=_PAST_LIMIT / 2) else None
        if y is None or len(reached) > len(stops):
            raise _Blocked(reached)
    return y


def _redrawn(pose: Pose, stops: list[_Stop], y: Floats) -> Design:
    """The design in a pose, with its limits measured from there."""
    return pose.redrawn({stop.drive: float(stop.row @ y) * stop.unit for stop in stops})


def _reassembled(design: Design, stages: list[Shapes], refusal: str) -> Design:
    mechanism = Mechanism(design)
    reason = "with the other lengths kept, the links would not reach each other in this assembly"
    for hold in (True, False):
        try:
            result = _follow(mechanism, stages, hold)
        except _Blocked as blocked:
            reason = str(blocked)
            continue
        if result and _same_assembly(mechanism, result):
            return result
    changed = stages[-1].keys()
    ties = [
        f"the lock {lock.label}"
        for lock in design.constraints
        if lock.kind == "equal" and changed & {*design.common_links(*lock.groups[0])}
    ]
    raise DesignError(f"{refusal}, with {listing(ties)}: {reason}." if ties else f"{refusal}: {reason}.")


def _follow(mechanism: Mechanism, stages: list[Shapes], hold: bool) -> Design | None:
    """Keep the mechanism assembled while its links take each shape in turn, with its drives still if `hold`."""
    design = mechanism.design
    skeleton, y = anchor(design, Skeleton.of(design))[0], None
    for stage in stages:
        shapes = {
            (skeleton.body_of[link], point): (z - design.centre) / design.size
            for link, shape in stage.items()
            for point, z in shape.items()
        }
        loops = Loops(skeleton, shapes=shapes)
        rows = [_drive_row(loops, drive.link, drive.base, drive.slide) for drive in mechanism.freedom.drives]
        start, stops = np.zeros(loops.unknowns) if y is None else y, _stops(design, loops)
        y = _settle(loops, start, rows if hold else [], stops)
        if y is None or abs(y - start)[: loops.turns].max(initial=0) > 1:
            return None
    assert y is not None
    pose = pose_of(design, loops, y)
    places = {
        point: pose.carry(link, z)
        for link, shape in stages[-1].items()
        for point, z in shape.items()
        if point in design.links[link]
    }
    pivots = {point: stages[-1].get(GROUND, {}).get(point, design.at[point]) for point in design.links[GROUND]}
    return with_points(_redrawn(pose, stops, y), {**places, **pivots})


def _drive_row(loops: Loops, link: str | None, base: str, slide: str | None) -> Floats:
    body_of = loops.skeleton.body_of
    return loops.joint_row(body_of[link or base], body_of[base], slide)


def _same_assembly(mechanism: Mechanism, result: Design) -> bool:
    """Whether every dyad of pins bends the way it did."""
    for dyad in mechanism.plan.dyads:
        joints = (dyad.first.outer, dyad.inner, dyad.second.outer)
        if all(isinstance(joint, str) or not joint.guide for joint in joints):
            before = dyad.drawn_lean(mechanism.skeleton.at)
            if abs(before) > 1e-9 and before * dyad.drawn_lean(result.at) < 0:
                return False
    return True


def set_angle(design: Design, link: str, degrees: float) -> Design:
    """Move the mechanism until the `axis` of a link has a direction. No length changes."""
    check_number(degrees, "An angle")
    ends = axis(design, link)
    if ends is None:
        raise DesignError(f"{link} has no direction: it needs two points at different places.")
    first, second = ends
    turn = wrap(np.radians(degrees - bearing(design.at[second] - design.at[first])))
    anchored, floating = anchor(design, Skeleton.of(design))
    if not anchored.body_of[link]:
        part = next((links for links in floating if link in links), design.links)
        points = {point for each in part for point in design.links[each]}
        return transform(design, points, design.at[first], complex(np.exp(1j * turn)))
    loops = Loops(anchored)
    stops = _stops(design, loops)
    reason = "the mechanism does not reach that far"
    for way in (turn, turn - np.copysign(2 * np.pi, turn)):
        try:
            y = _turned(loops, _drive_row(loops, link, GROUND, None), way, stops)
        except _Blocked as blocked:
            reason = str(blocked)
            continue
        if y is not None:
            return _redrawn(pose_of(design, loops, y), stops, y)
    raise DesignError(f"{link} cannot turn to {degrees:g}°: {reason}.")


def _turned(loops: Loops, row: Floats, turn: float, stops: list[_Stop]) -> Floats | None:
    """The unknowns once the combination `row` has gone steadily from 0 to `turn`."""
    if not row.any():  # the link slides on the ground
        return None if abs(turn) > _PAST_LIMIT else np.zeros(loops.unknowns)
    y = pace = np.zeros(loops.unknowns)
    for stage in np.linspace(0, turn, 4 * STAGES)[1:]:
        guess = y + pace  # going on as before is the smooth way through a change point
        settled = _settle(loops, guess + row * (stage - row @ guess), [row], stops)
        if settled is None or abs(settled - y).max() > _JUMP:
            return None
        pace = settled - y
        y = settled
    return y
