"""The dimensions of a sketch that a trace can vary."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Literal, NamedTuple

from linkstudio.errors import DesignError
from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.pose import Pose
from linkstudio.kinematics.skeleton import Skeleton
from linkstudio.model import edits
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import cross, heading


class Dimension(NamedTuple):
    """A change moves `point` of `link` in the direction `along`; for an angle, it turns `slide` about that point.

    `key` is how the dimension is asked for, and `value` what it is in the drawn pose.
    """

    key: str
    name: str
    kind: Literal["length", "coordinate", "offset", "angle"]
    value: float
    link: str
    point: str
    along: complex = 0j
    slide: str = ""

    def unit(self, design: Design) -> str:
        return "°" if self.kind == "angle" else design.units

    def loops(self, design: Design, skeleton: Skeleton, change: float) -> Loops:
        """The loops with the dimension changed by so many units or degrees."""
        if self.kind == "angle":
            turn = heading(change)
            prisms = (p._replace(along=p.along * turn) if p.name == self.slide else p for p in skeleton.prisms)
            return Loops(replace(skeleton, prisms=tuple(prisms)))
        place = skeleton.at[self.point] + self.along * change / design.size
        return Loops(skeleton, shapes={(skeleton.body_of[self.link], self.point): place})

    def redrawn(self, pose: Pose, change: float) -> Design:
        """The changed design, in a pose of the changed loops."""
        design = pose.redrawn()
        if self.kind == "angle":
            slide = design.slides[self.slide]
            return edits.set_slide(design, self.slide, replace(slide, angle=slide.angle + change))
        if self.kind == "offset":
            return design
        place = pose.carry(self.link, pose.design.at[self.point] + self.along * change)
        return edits.with_points(design, {self.point: place})


def _length(design: Design, link: str, first: str, second: str) -> Dimension:
    span = design.at[second] - design.at[first]
    name = first + second if len(first + second) == 2 else f"{first}–{second}"
    return Dimension(f"{first},{second}", name, "length", abs(span), link, second, span / abs(span))


def offered(design: Design) -> dict[str, Dimension]:
    """By key: the distances between the joints of each link, the ground pivots' coordinates, and each slide's offset
    and angle. An offset is measured from the guide's first point, positive on the left of the slide's direction."""
    riders = {slide.point for slide in design.slides.values()}
    found, driven = [], {drive.link for drive in design.drives}
    for link in sorted(design.links, key=lambda name: (name == GROUND, name not in driven)):
        joints = [p for p in design.links[link] if len(design.holders[p]) > 1 or p in riders][:8]
        pairs = ((p, q) for i, q in enumerate(joints) for p in joints[:i])
        found += [_length(design, link, p, q) for p, q in pairs if design.distance(p, q)]
    for point in (p for p in design.links[GROUND] if len(design.holders[p]) > 1 or p in riders):
        for axis, value, along in zip("xy", design.points[point], (1, 1j), strict=True):
            found.append(Dimension(f"{point}.{axis}", f"{point}.{axis}", "coordinate", value, GROUND, point, along))
    for name, (point, guide, angle) in ((n, (s.point, s.guide, s.angle)) for n, s in design.slides.items()):
        base = next((design.at[p] for p in design.links[guide]), 0j)
        offset = cross(heading(angle), design.at[point] - base)
        found += [
            Dimension(f"{name}.offset", f"{name} offset", "offset", offset, guide, point, 1j * heading(angle), name),
            Dimension(f"{name}.angle", f"{name} angle", "angle", angle, guide, point, 0j, name),
        ]
    return {each.key: each for each in found}


def find(design: Design, key: str) -> Dimension:
    """One of `offered`, or the distance of any two points of a link, as ``P,Q``."""
    if found := offered(design).get(key):
        return found
    for first, second in ((key[:i].strip(), key[i + 1 :].strip()) for i, mark in enumerate(key) if mark == ","):
        if {first, second} <= design.points.keys():
            if not (links := design.common_links(first, second)) or not design.distance(first, second):
                raise DesignError(f"{first} and {second} are not two separate points of one link.")
            return _length(design, links[0], first, second)
    raise DesignError(f"The design has no dimension {key!r}. It has: {'  '.join(list(offered(design))[:24])}")


def usual_range(design: Design, dimension: Dimension) -> tuple[float, float]:
    """A range in round numbers that shows the drawn value among its neighbours."""
    if dimension.kind == "length":
        return 0.0, float(f"{max(2.5 * dimension.value, 0.7 * design.size):.2g}")
    reach = 80.0 if dimension.kind == "angle" else float(f"{design.size:.1g}")
    middle = round(dimension.value, 1 - math.floor(math.log10(reach)))
    return middle - reach, middle + reach
