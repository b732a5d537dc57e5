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

    def normal(self, at: complex) -> complex:
        return 1j * self.along if self.along else (at - self.origin) / (abs(at - self.origin) or 1)

    def nearest(self, at: complex) -> complex:
        return foot(at, self.origin, self.along) if self.along else self.origin + self.radius * self.normal(at)

    def distance(self, at: complex) -> float:
        return abs(cross(self.along, at - self.origin) if self.along else abs(at - self.origin) - self.radius)


def line(start: complex, end: complex, words: str = "") -> Locus:
    return Locus(start, (end - start) / abs(end - start), words=words)


def halfway(first: Anchor, second: Anchor) -> Locus:
    """The places that are as far from one anchor as from the other."""
    words = f"equally far from {first.name or 'the start'} and {second.name or 'the start'}"
    along = 1j * line(first.at, second.at).along
    return Locus((first.at + second.at) / 2, along, words=words, ends=(first.at, second.at))


def crossings(first: Locus, second: Locus) -> list[complex]:
    """Where two lines or circles cross at a clear angle."""
    if second.along and not first.along:
        first, second = second, first
    apart = second.origin - first.origin
    if first.along and second.along:
        sine = cross(first.along, second.along)
        return [first.origin + first.along * cross(apart, second.along) / sine] if abs(sine) > _GLANCING else []
    if first.along:
        middle, along = first.nearest(second.origin), first.along
    elif apart:  # two circles cross on their radical axis
        share = 0.5 + (first.radius - second.radius) * (first.radius + second.radius) / (2 * dot(apart, apart))
        middle, along = first.origin + share * apart, 1j * apart / abs(apart)
    else:
        return []
    height = abs(middle - second.origin)
    if height >= second.radius:
        return []
    half = math.sqrt((second.radius - height) * (second.radius + height))
    found = (middle + half * along, middle - half * along)
    return [at for at in found if abs(cross(first.normal(at), second.normal(at))) > _GLANCING]


def loci_near(
    design: Design,
    places: Mapping[str, complex],
    at: complex,
    reach: float,
    anchors: Sequence[Anchor],
    moving: Collection[str] = (),
    stretching: Collection[str] = (),
) -> list[Locus]:
    """Those within `reach` of `at`, each once, with the points of the design at `places`.

    Sides that end at a `moving` point are not copied at all, nor the lengths of those at a `stretching` one.
    """
    origin = anchors[0].at if anchors else at
    remoteness = {name: min(abs(z - at), abs(z - origin)) for name, z in places.items() if name not in moving}
    close = heapq.nsmallest(_MOST_SIDES, remoteness, key=remoteness.__getitem__)
    links = dict.fromkeys(link for point in close for link in design.holders[point])
    pairs = dict.fromkeys(pair for link in links for pair in dimensions(design, link))
    still = [(p, q) for p, q in pairs if p in remoteness and q in remoteness]
    nearest = heapq.nsmallest(_MOST_SIDES, still, key=lambda pair: min(remoteness[pair[0]], remoteness[pair[1]]))
    tolerance = HOLDS * design.size
    offered = list(_between(anchors, tolerance))
    for p, q in nearest:
        offered += _copying(Side(f"{p}–{q}", places[p], places[q]), anchors, p in stretching or q in stretching)
    offered.sort(key=lambda locus: (not locus.attracts, not locus.words.startswith("in line")))
    found: list[Locus] = []
    for locus in offered:
        if locus.distance(at) <= reach and not any(_same(locus, other, tolerance) for other in found):
            found.append(locus)
    return found


def _between(anchors: Sequence[Anchor], tolerance: float) -> Iterator[Locus]:
    for first, second in itertools.combinations(anchors, 2):
        if abs(first.at - second.at) > tolerance and (first.joined or second.joined):
            yield halfway(first, second)
            if first.joined and second.joined:
                words = f"in line with {first.name} and {second.name}"
                yield line(first.at, second.at, words)._replace(ends=(first.at, second.at))


def _copying(side: Side, anchors: Sequence[Anchor], stretches: bool) -> Iterator[Locus]:
    own = line(side.start, side.end, f"in line with {side.name}")
    yield own._replace(sides=(side,), ends=(side.start,))
    for anchor in anchors:
        start = Locus(anchor.at, sides=(side,), ends=(anchor.at,), attracts=anchor.joined)
        yield start._replace(along=own.along, words=f"parallel to {side.name}")
        if not stretches:
            yield start._replace(radius=abs(side.end - side.start), words=f"as long as {side.name}")


def _same(first: Locus, second: Locus, tolerance: float) -> bool:
    if first.along and second.along:
        return abs(cross(first.along, second.along)) < HOLDS and first.distance(second.origin) < tolerance
    return abs(first.origin - second.origin) + abs(first.radius - second.radius) < tolerance
