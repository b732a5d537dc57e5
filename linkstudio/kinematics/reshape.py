"""Edits that need the mechanism solved again: a typed length or angle."""

import numpy as np

from linkstudio.errors import DesignError
from linkstudio.kinematics.freedom import anchor
from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose
from linkstudio.kinematics.skeleton import Skeleton
from linkstudio.model.arrange import transform
from linkstudio.model.design import GROUND, Design, check_number
from linkstudio.model.edits import is_locked, with_points
from linkstudio.model.geometry import Floats, apex, bearing, cross, wrap

_SUBSTEPS = 24


def dimensions(design: Design, link: str) -> list[tuple[str, str]]:
    """The distances that fix a link's shape: its first two points' own, and every other point's from those two."""
    held = design.links[link]
    return [(held[0], held[1]), *((p, q) for q in held[2:] for p in held[:2])] if len(held) > 1 else []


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


def set_length(design: Design, first: str, second: str, length: float) -> Design:
    """Change the distance of two points of one link, and reassemble the mechanism the way it was.

    The link's other `dimensions` stay, except that points in one line stay in that line. The drives stay where they
    are if they can, and otherwise move as little as they must.
    """
    check_number(length, "A length")
    links = design.common_links(first, second) if {first, second} <= design.points.keys() else []
    if not links or not design.distance(first, second):
        raise DesignError(f"{first} and {second} are not two separate points of one link.")
    if length <= 0:
        raise DesignError("A length must be greater than zero.")
    before = design.distance(first, second)
    stages = [
        {link: _shape(design, link, first, second, stage) for link in links}
        for stage in np.geomspace(before, length, _SUBSTEPS + 1)[1:]
    ]
    mechanism = Mechanism(design)
    for hold in (True, False):
        result = _reassembled(mechanism, stages, hold)
        if result and _same_assembly(mechanism, result):
            return result
    raise DesignError(
        f"{first}–{second} cannot be {length:g} {design.units}: with the other lengths kept, "
        "the links would not reach each other in this assembly."
    )


def _shape(design: Design, link: str, first: str, second: str, length: float) -> dict[str, complex]:
    """The new places of a link's points, in the link's own drawn frame."""
    old, held = design.at, design.links[link]
    if second in held[:2] and first not in held[:2]:
        first, second = second, first
    new = {p: old[p] for p in held}
    new[second] = old[first] + (old[second] - old[first]) * (length / design.distance(first, second))
    if link == GROUND:
        return new
    p, q = held[:2]
    for point in held[2:] if second in (p, q) else [second]:
        side = cross(old[q] - old[p], old[point] - old[p])
        reaches = [length if {end, point} == {first, second} else design.distance(end, point) for end in (p, q)]
        if abs(side) > 1e-9 * design.size**2 and first in (p, q):
            new[point] = complex(apex(new[p], new[q], reaches[0], reaches[1], np.sign(side)))
            if np.isnan(new[point]):
                raise DesignError(
                    f"{first}–{second} cannot be that long or short: it would not form the triangle "
                    f"{p}, {q}, {point} with the other two lengths of {link}."
                )
    for a, b in ((a, b) for a in held for b in held if {a, b} != {first, second} and is_locked(design, a, b)):
        if abs(abs(new[a] - new[b]) - design.distance(a, b)) > 1e-9 * design.size:
            raise DesignError(f"{first}–{second} cannot change without changing {a}–{b}, which is locked.")
    return new


def _reassembled(mechanism: Mechanism, stages: list[dict[str, dict[str, complex]]], hold: bool) -> Design | None:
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
        held = np.array(rows) if hold and rows else None
        start = np.zeros(loops.unknowns) if y is None else y
        y = loops.settle(start, held)
        if y is None or abs(y - start)[: loops.turns].max(initial=0) > 1:
            return None
    assert y is not None
    pose = pose_of(design, loops, y)
    places = {point: pose.carry(link, z) for link, shape in stages[-1].items() for point, z in shape.items()}
    pivots = {point: stages[-1].get(GROUND, design.at)[point] for point in design.links[GROUND]}
    return with_points(pose.redrawn(), {**places, **pivots})


def _drive_row(loops: Loops, link: str | None, base: str, slide: str | None) -> Floats:
    body_of = loops.skeleton.body_of
    return loops.joint_row(body_of[link or base], body_of[base], slide)


def _same_assembly(mechanism: Mechanism, result: Design) -> bool:
    """Whether every dyad of pins bends the way it did."""
    for dyad in mechanism.plan.dyads:
        joints = (dyad.first.outer, dyad.inner, dyad.second.outer)
        if all(isinstance(joint, str) or not joint.guide for joint in joints):
            before = dyad.inspect(mechanism.skeleton.at)[0]
            if abs(before) > 1e-9 and before * dyad.inspect(result.at)[0] < 0:
                return False
    return True


def set_angle(design: Design, link: str, degrees: float) -> Design:
    """Move the mechanism until a link, from its first point to its second, has a direction. No length changes."""
    check_number(degrees, "An angle")
    first, second = design.links[link][:2]
    turn = wrap(np.radians(degrees - bearing(design.at[second] - design.at[first])))
    skeleton = Skeleton.of(design)
    anchored, floating = anchor(design, skeleton)
    if not anchored.body_of[link]:
        part = next((links for links in floating if link in links), (link,))
        points = {point for each in part for point in design.links[each]}
        return transform(design, points, design.at[first], complex(np.exp(1j * turn)))
    loops = Loops(anchored)
    row = _drive_row(loops, link, GROUND, None)
    for way in (turn, turn - np.copysign(2 * np.pi, turn)):
        pace = np.zeros(loops.unknowns)
        y: Floats | None = pace
        for stage in np.linspace(0, way, 4 * _SUBSTEPS)[1:]:
            if y is not None:
                start, y = y, loops.settle(y + pace + row * (stage - row @ (y + pace)), row[None])
                pace = pace if y is None else y - start  # going on as before is the smooth way through a change point
                if y is not None and abs(y - start).max() > 0.7:
                    y = None
        if y is not None:
            return pose_of(design, loops, y).redrawn()
    raise DesignError(f"{link} cannot turn to {degrees:g}°: the mechanism does not reach that far.")
