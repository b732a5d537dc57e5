"""The lines and circles on which a point would make a link parallel to, as long as, or in line with another."""

import heapq
import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from linkstudio.model.design import Design
from linkstudio.model.geometry import cross, dot, foot
from linkstudio.model.locks import HOLDS
from linkstudio.model.shapes import dimensions

_MOST_SIDES = 24  # only the nearest count, or in a large sketch every place would be parallel to something
_GLANCING = 0.03  # the sine of an angle at which a crossing is too shallow to aim at, or to compute exactly


class Anchor(NamedTuple):
    """A point that a link joins to the one being placed. One that is not `joined` may be later, as the start of a
    chain is: it helps to choose a place on another anchor's line or circle, but attracts nothing alone."""

    at: complex
    name: str = ""
    joined: bool = True


class Side(NamedTuple):
    """A length of a link."""

    name: str
    start: complex
    end: complex


class Locus(NamedTuple):
    """The line through `origin` along the unit vector `along`, or if that is 0 the circle of `radius` about it.

    `words` say what holds there. `sides` are the lengths that it copies, and `ends` the places that it measures from.
    """

    origin: complex
    along: complex = 0j
    radius: float = 0.0
    words: str = ""
    sides: tuple[Side, ...] = ()
    ends: tuple[complex, ...] = ()
    attracts: bool = True

    @property
    def is_line(self) -> bool:
        return self.along != 0

    def normal(self, at: complex) -> complex:
        if self.is_line:
            return 1j * self.along
        outwards = at - self.origin
        return outwards / abs(outwards) if outwards else 0j

    def nearest(self, at: complex) -> complex:
        if self.is_line:
            return foot(at, self.origin, self.along)
        return self.origin + self.radius * self.normal(at)

    def distance(self, at: complex) -> float:
        if self.along:  # `is_line`, without a call: a drag asks this of hundreds of loci
            return abs(cross(self.along, at - self.origin))
        return abs(abs(at - self.origin) - self.radius)


class Relating(NamedTuple):
    """What the relations of a point that is being placed depend on."""

    anchors: Sequence[Anchor] = ()
    moving: Collection[str] = ()  # sides that end at these points are not copied at all
    stretching: Collection[str] = ()  # nor the lengths of the sides at these
    locked: Sequence[Locus] = ()  # circles that the point cannot leave


def line(start: complex, end: complex, words: str = "") -> Locus:
    return Locus(start, (end - start) / abs(end - start), words=words)


def halfway(first: Anchor, second: Anchor) -> Locus:
    """The places that are as far from one anchor as from the other."""
    words = f"equally far from {first.name or 'the start'} and {second.name or 'the start'}"
    along = 1j * line(first.at, second.at).along
    return Locus((first.at + second.at) / 2, along, words=words, ends=(first.at, second.at))


def crossings(first: Locus, second: Locus) -> list[complex]:
    """Where two lines or circles cross at a clear angle."""
    if second.is_line and not first.is_line:
        first, second = second, first
    apart = second.origin - first.origin
    if first.is_line and second.is_line:
        sine = cross(first.along, second.along)
        if abs(sine) <= _GLANCING:
            return []
        return [first.origin + first.along * cross(apart, second.along) / sine]

    # The crossings end a chord of the second circle. Find its middle and its direction.
    if first.is_line:
        middle = first.nearest(second.origin)
        along = first.along
    elif apart:  # two circles cross on their radical axis
        share = 0.5 + (first.radius - second.radius) * (first.radius + second.radius) / (2 * dot(apart, apart))
        middle = first.origin + share * apart
        along = 1j * apart / abs(apart)
    else:
        return []
    height = abs(middle - second.origin)
    if height >= second.radius:
        return []
    half_chord = math.sqrt((second.radius - height) * (second.radius + height))
    ends = (middle + half_chord * along, middle - half_chord * along)
    return [at for at in ends if abs(cross(first.normal(at), second.normal(at))) > _GLANCING]


def loci_near(
    design: Design, places: Mapping[str, complex], at: complex, reach: float, relating: Relating
) -> list[Locus]:
    """Those within `reach` of `at`, each once, with the points of the design at `places`."""
    tolerance = HOLDS * design.size
    offered = list(_between(relating.anchors, tolerance))
    for p, q in _nearest_sides(design, places, at, relating):
        stretches = p in relating.stretching or q in relating.stretching
        offered += _copying(Side(f"{p}–{q}", places[p], places[q]), relating.anchors, stretches)
    # Of loci that coincide the first is kept: one that attracts, and "in line" rather than "parallel".
    offered.sort(key=lambda locus: (not locus.attracts, not locus.words.startswith("in line")))
    found: list[Locus] = []
    for locus in offered:
        if locus.distance(at) <= reach and not any(_same(locus, other, tolerance) for other in found):
            found.append(locus)
    return found


def _nearest_sides(
    design: Design, places: Mapping[str, complex], at: complex, relating: Relating
) -> list[tuple[str, str]]:
    """The pairs of still points on one link that are nearest to `at`, or to the first anchor."""
    origin = relating.anchors[0].at if relating.anchors else at
    remoteness = {
        name: min(abs(place - at), abs(place - origin)) for name, place in places.items() if name not in relating.moving
    }
    close_points = heapq.nsmallest(_MOST_SIDES, remoteness, key=remoteness.__getitem__)
    links = dict.fromkeys(link for point in close_points for link in design.holders[point])
    sides = dict.fromkeys(side for link in links for side in dimensions(design, link))
    still = [(p, q) for p, q in sides if p in remoteness and q in remoteness]
    return heapq.nsmallest(_MOST_SIDES, still, key=lambda side: min(remoteness[side[0]], remoteness[side[1]]))


def _between(anchors: Sequence[Anchor], tolerance: float) -> Iterator[Locus]:
    """Halfway between two anchors, and in line with them."""
    for first, second in itertools.combinations(anchors, 2):
        if abs(first.at - second.at) > tolerance and (first.joined or second.joined):
            yield halfway(first, second)
            if first.joined and second.joined:
                words = f"in line with {first.name} and {second.name}"
                yield line(first.at, second.at, words)._replace(ends=(first.at, second.at))


def _copying(side: Side, anchors: Sequence[Anchor], stretches: bool) -> Iterator[Locus]:
    """In line with a side; and from each anchor, parallel to it and as long as it."""
    own = line(side.start, side.end, f"in line with {side.name}")
    yield own._replace(sides=(side,), ends=(side.start,))
    for anchor in anchors:
        from_anchor = Locus(anchor.at, sides=(side,), ends=(anchor.at,), attracts=anchor.joined)
        yield from_anchor._replace(along=own.along, words=f"parallel to {side.name}")
        if not stretches:
            yield from_anchor._replace(radius=abs(side.end - side.start), words=f"as long as {side.name}")


def _same(first: Locus, second: Locus, tolerance: float) -> bool:
    if first.is_line and second.is_line:
        return abs(cross(first.along, second.along)) < HOLDS and first.distance(second.origin) < tolerance
    return abs(first.origin - second.origin) + abs(first.radius - second.radius) < tolerance
