"""The shapes of links, and the lengths that fix them."""

from collections.abc import Iterator
from typing import NamedTuple

from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import cross, heading


def axis(design: Design, link: str) -> tuple[str, str] | None:
    """The two points that give a link its direction: the first, and the next that is not at the same place."""
    held = design.links[link]
    return next(((held[0], point) for point in held[1:] if not design.coincide(held[0], point)), None)


def separate_points(design: Design, link: str) -> list[str]:
    """A link's points, less those that are at the place of an earlier one."""
    found: list[str] = []
    for point in design.links[link]:
        if not any(design.coincide(other, point) for other in found):
            found.append(point)
    return found


def dimensions(design: Design, link: str) -> list[tuple[str, str]]:
    """The distances that fix a link's shape: that of its `axis`, and every other point's from those two.

    A point at the place of one of the two has none.
    """
    base = axis(design, link)
    if base is None:
        return []
    others = [point for point in design.links[link] if not any(design.coincide(end, point) for end in base)]
    return [base, *((end, point) for point in others for end in base)]


class Offset(NamedTuple):
    """How far a slide's line passes to the left of the point `origin` of its guide."""

    origin: str
    distance: float


def slide_offset(design: Design, name: str) -> Offset | None:
    """The offset from the guide's first point, or on the ground from the slider's own pivot. None without a point,
    and for a curved slot."""
    slide = design.slides[name]
    origins = [point for point in design.links[slide.guide] if point != slide.point]
    if not origins or slide.is_curved:
        return None
    origin = origins[0]
    if slide.guide == GROUND:
        origin = next((point for point in _outwards(design, slide.point) if point in origins), origin)
    return Offset(origin, cross(heading(slide.angle), design.at[slide.point] - design.at[origin]))


def _outwards(design: Design, start: str) -> Iterator[str]:
    """The points that moving links join to this one, by the fewest links first."""
    queue = [start]
    seen = {start}
    for point in queue:
        yield point
        for link in design.holders[point]:
            if link != GROUND:
                queue += [other for other in design.links[link] if other not in seen]
                seen.update(design.links[link])


def equal_lengths(design: Design, first: str, second: str) -> set[frozenset[str]]:
    """This pair of points, and all that locks keep as long as it."""
    ties = [{frozenset(pair) for pair in lock.groups} for lock in design.constraints if lock.kind == "equal"]
    found = {frozenset((first, second))}
    while True:
        tied = {pair for tie in ties if tie & found for pair in tie}
        if tied <= found:
            return found
        found |= tied
