"""Edits that need the mechanism solved again: a typed length, angle, offset or phase.

Each keeps the design's locks and the further conditions `kept`, and takes no drive past its limits.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.reassembly import reassembled, rephased, turned
from linkstudio.kinematics.skeleton import GROUND_BODY, Skeleton, anchor
from linkstudio.model.arrange import transform
from linkstudio.model.design import Design, check_number
from linkstudio.model.gears import phased_link
from linkstudio.model.geometry import bearing, heading, wrap
from linkstudio.model.locks import Condition, conditions, kept_angle
from linkstudio.model.shape_change import STAGES, reshaped
from linkstudio.model.shapes import axis, slide_offset


def set_length(design: Design, first: str, second: str, length: float, kept: Sequence[Condition] = ()) -> Design:
    """Change the distance of two points of one link, and reassemble the mechanism the way it was.

    The link's other `dimensions` stay, except that points in one line stay in that line if no lock takes them off
    it. Lengths that are locked equal to this one follow. The drives stay where they are if they can, and otherwise
    move as little as they must.
    """
    check_number(length, "A length")
    both_exist = first in design.points and second in design.points
    links = design.common_links(first, second) if both_exist else []
    if not links or design.coincide(first, second):
        raise DesignError(f"{first} and {second} are not two separate points of one link.")
    if length <= 0:
        raise DesignError("A length must be greater than zero.")
    refusal = f"{first}–{second} cannot be {length:g} {design.units}"
    base = axis(design, links[0]) or ()
    # The first end stays where it is, so it is one of the link's axis if it can be.
    ends = (second, first) if second in base and first not in base else (first, second)
    locks = [lock for lock in conditions(design) if lock.kind != "length" or set(lock.points) != {first, second}]
    stages = reshaped(design, Condition("length", ends, length), [*locks, *kept], refusal)
    return reassembled(design, stages, refusal)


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
    return replace(reassembled(design, stages, refusal), constraints=constraints)


def set_offset(design: Design, name: str, offset: float) -> Design:
    """Shift a slide's line in its guide until its `slide_offset` is this, and reassemble. No length changes."""
    check_number(offset, "An offset")
    slide = design.slides[name]
    now = slide_offset(design, name)
    if now is None:
        reason = "it is curved" if slide.is_curved else "its guide has no point to measure from"
        raise DesignError(f"{name} has no offset: {reason}.")
    shift = 1j * heading(slide.angle) * (offset - now.distance)
    places = design.at[slide.point] + shift * np.linspace(0, 1, STAGES + 1)[1:]
    stages = [{slide.guide: {slide.point: place}} for place in places.tolist()]
    return reassembled(design, stages, f"The offset of {name} cannot be {offset:g} {design.units}")


def shift_phase(design: Design, name: str, degrees: float) -> Design:
    """Turn a gear's `phased_link` with the mesh lifted, and reassemble. No length changes."""
    check_number(degrees, "An angle")
    if not degrees:
        return design
    link = phased_link(design.gears[name])
    turn = math.radians(math.remainder(degrees, 360))
    return rephased(design, name, turn, f"{link} cannot turn by {degrees:g}° in {name}")


def set_angle(design: Design, link: str, degrees: float, drawn: float | None = None) -> Design:
    """Move the mechanism until a link has an angle. No length changes.

    `drawn` is the angle that it has now; by default, the direction of its `axis`.
    """
    check_number(degrees, "An angle")
    ends = axis(design, link)
    if ends is None:
        raise DesignError(f"{link} has no direction: it needs two points at different places.")
    first, second = ends
    if drawn is None:
        drawn = bearing(design.at[second] - design.at[first])
    turn = wrap(math.radians(degrees - drawn))
    skeleton, floating = anchor(design, Skeleton.of(design))
    if skeleton.body_of[link] != GROUND_BODY:
        return turned(design, skeleton, link, turn, f"{link} cannot turn to {degrees:g}°")
    # The ground, or the base of a floating part, takes along all that rests on it.
    part = next((links for links in floating if link in links), design.links)
    points = {point for each in part for point in design.links[each]}
    return transform(design, points, about=design.at[first], factor=cmath.exp(1j * turn))
