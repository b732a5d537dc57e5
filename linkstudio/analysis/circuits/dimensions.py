"""The dimensions of a sketch that a trace can vary."""

from __future__ import annotations

import math
from collections.abc import Iterator, Set
from dataclasses import replace
from typing import Literal, NamedTuple

from linkstudio.errors import DesignError
from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.pose import Pose
from linkstudio.kinematics.skeleton import Skeleton
from linkstudio.model import edits
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import cross, heading

_MOST_JOINTS = 8  # of one link whose distances are offered: 28 entries in a list
_MOST_NAMED = 24  # keys in an error message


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
            prisms = [
                prism._replace(along=prism.along * heading(change)) if prism.name == self.slide else prism
                for prism in skeleton.prisms
            ]
            return Loops(replace(skeleton, prisms=tuple(prisms)))
        place = skeleton.at[self.point] + self.along * change / design.size
        return Loops(skeleton, shapes={(skeleton.body_of[self.link], self.point): place})

    def redrawn(self, pose: Pose[complex], change: float) -> Design:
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


def joints_of(design: Design, link: str) -> list[str]:
    """The link's points that are pins or ride on a slide."""
    riders = {slide.point for slide in design.slides.values()}
    return [point for point in design.links[link] if len(design.holders[point]) > 1 or point in riders]


def _lengths(design: Design) -> Iterator[Dimension]:
    """The driven links' first, and the ground's last."""
    driven = {drive.link for drive in design.drives}
    for link in sorted(design.links, key=lambda name: (name == GROUND, name not in driven)):
        joints = joints_of(design, link)[:_MOST_JOINTS]
        for count, second in enumerate(joints):
            for first in joints[:count]:
                if design.distance(first, second):
                    yield _length(design, link, first, second)


def _pivot_coordinates(design: Design) -> Iterator[Dimension]:
    for point in joints_of(design, GROUND):
        x, y = design.points[point]
        yield Dimension(f"{point}.x", f"{point}.x", "coordinate", x, GROUND, point, along=1)
        yield Dimension(f"{point}.y", f"{point}.y", "coordinate", y, GROUND, point, along=1j)


def _slide_dimensions(design: Design) -> Iterator[Dimension]:
    for name, slide in design.straight_slides.items():
        base = next((design.at[point] for point in design.links[slide.guide]), 0j)
        offset = cross(heading(slide.angle), design.at[slide.point] - base)
        left = 1j * heading(slide.angle)
        yield Dimension(f"{name}.offset", f"{name} offset", "offset", offset, slide.guide, slide.point, left, name)
        yield Dimension(f"{name}.angle", f"{name} angle", "angle", slide.angle, slide.guide, slide.point, slide=name)


def _links_at(design: Design, dimension: Dimension) -> list[str]:
    """The moving links on which a change of the dimension bears."""
    if dimension.slide:
        slide = design.slides[dimension.slide]
        links = [slide.link, slide.guide]
    elif dimension.link == GROUND:
        links = list(design.holders[dimension.point])
    else:
        links = [dimension.link]
    return [link for link in links if link != GROUND]


def moved_link(design: Design, dimension: Dimension) -> str:
    """A link of the machine that a dimension belongs to; the ground, if it bears on none."""
    return next(iter(_links_at(design, dimension)), GROUND)


def belongs_to(design: Design, dimension: Dimension, links: Set[str]) -> bool:
    """Whether a dimension bears on the machine with these links, or on none at all."""
    own = _links_at(design, dimension)
    return not own or not links.isdisjoint(own)


def offered(design: Design, links: Set[str] | None = None) -> dict[str, Dimension]:
    """By key: the distances between the joints of each link, the ground pivots' coordinates, and each slide's offset
    and angle. An offset is measured from the guide's first point, positive on the left of the slide's direction.
    With `links`, only those of their machine."""
    dimensions = [*_lengths(design), *_pivot_coordinates(design), *_slide_dimensions(design)]
    return {each.key: each for each in dimensions if links is None or belongs_to(design, each, links)}


def find(design: Design, key: str) -> Dimension:
    """One of `offered`, or the distance of any two points of a link, as ``P,Q``."""
    known = offered(design)
    if key in known:
        return known[key]
    commas = [place for place, mark in enumerate(key) if mark == ","]  # a point's name may hold one too
    for comma in commas:
        first = key[:comma].strip()
        second = key[comma + 1 :].strip()
        if first in design.points and second in design.points:
            links = design.common_links(first, second)
            if not links or not design.distance(first, second):
                raise DesignError(f"{first} and {second} are not two separate points of one link.")
            return _length(design, links[0], first, second)
    raise DesignError(f"The design has no dimension {key!r}. It has: {'  '.join(list(known)[:_MOST_NAMED])}")


def _round_to_digits(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def usual_range(design: Design, dimension: Dimension) -> tuple[float, float]:
    """A range in round numbers that shows the drawn value among its neighbours."""
    if dimension.kind == "length":
        longest = max(2.5 * dimension.value, 0.7 * design.size)  # a short crank's limit is set by the other links
        return 0.0, _round_to_digits(longest, 2)
    reach = 80.0 if dimension.kind == "angle" else _round_to_digits(design.size, 1)
    decimals = 1 - math.floor(math.log10(reach))
    middle = round(dimension.value, decimals)
    return middle - reach, middle + reach
