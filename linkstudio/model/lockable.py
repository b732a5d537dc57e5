"""Which locks a selection could have."""

import itertools
from collections.abc import Collection, Iterable
from typing import Literal

from linkstudio.errors import DesignError, listing
from linkstudio.model.arrange import points_of
from linkstudio.model.design import GROUND, Constraint, Design
from linkstudio.model.edits import Part
from linkstudio.model.geometry import bearing
from linkstudio.model.shapes import dimensions, equal_lengths

LockKind = Literal["equal", "line", "angle"]
Offer = tuple[Constraint, ...]  # the constraints that one command adds
_Pair = tuple[str, str]  # the ends of a length

_DECIMALS = 12  # of a locked angle, so that a right angle is 90° exactly
_MOST_POINTS = 4  # among more, there are too many pairs of lengths to choose from


def offers(design: Design, parts: Collection[Part], kind: LockKind) -> list[Offer]:
    """The ways to lock a selection, the likeliest first. If there is none, the error says what to select."""
    found = _equal_offers(design, parts) if kind == "equal" else _corner_offers(design, parts, kind)
    if not found:
        raise DesignError("The selection has that lock already.")
    return found


def concerns(design: Design, parts: Collection[Part], groups: Iterable[tuple[str, ...]]) -> bool:
    """Whether a lock on these groups of points is on a selected point or link."""
    for group in groups:
        owners = [Part("point", point) for point in group]
        owners += [Part("link", link) for link in design.common_links(*group)]
        if any(owner in parts for owner in owners):
            return True
    return False


def _equal_offers(design: Design, parts: Collection[Part]) -> list[Offer]:
    """Selected bars all get one length. Among a few points, any two lengths may, the most alike first."""
    links = [name for name in design.links if Part("link", name) in parts]
    shapes = [dimensions(design, link) for link in links]
    if len(links) > 1 and all(len(pairs) == 1 for pairs in shapes):
        offer = _all_equal(design, [pairs[0] for pairs in shapes])
        return [offer] if offer else []
    if len(links) == 2:
        choices = list(itertools.product(shapes[0], shapes[1]))
    else:
        choices = _two_lengths(design, _in_order(design, parts))
    if not choices:
        raise DesignError("Select two or more bars, two links, or the three or four ends of two lengths on links.")
    choices.sort(key=lambda choice: abs(design.distance(*choice[0]) - design.distance(*choice[1])))
    return [(Constraint("equal", a + b),) for a, b in choices if frozenset(b) not in equal_lengths(design, *a)]


def _all_equal(design: Design, bars: list[_Pair]) -> Offer:
    """The locks that are still needed to tie every bar to the first."""
    first, *others = bars
    tied = equal_lengths(design, *first)
    needed = []
    for bar in others:
        if frozenset(bar) not in tied:
            needed.append(Constraint("equal", first + bar))
            tied |= equal_lengths(design, *bar)
    return tuple(needed)


def _two_lengths(design: Design, points: list[str]) -> list[tuple[_Pair, _Pair]]:
    """The ways to use all these points as the ends of two lengths on links."""
    if len(points) > _MOST_POINTS:
        return []
    pairs = itertools.combinations(points, 2)
    lengths = [pair for pair in pairs if design.common_links(*pair) and not design.coincide(*pair)]
    lengths.sort(key=lambda pair: GROUND not in design.common_links(*pair))  # the first is the one that stays
    return [(a, b) for a, b in itertools.combinations(lengths, 2) if {*a, *b} == set(points)]


def _corner_offers(design: Design, parts: Collection[Part], kind: LockKind) -> list[Offer]:
    """Each of three points may be the corner, the widest first. An angle is locked as it is."""
    points = _in_order(design, parts)
    if len(points) != 3 or any(design.coincide(*pair) for pair in itertools.combinations(points, 2)):
        raise DesignError("Select three separate points of one link, or a link that has three.")
    if not design.common_links(*points):
        raise DesignError(
            f"{listing(points)} are not on one link, so the angle between them changes as the mechanism moves. "
            "Lock equal lengths instead, or put them on one plate."
        )
    p, q, r = points
    corners = sorted([(q, p, r), (p, q, r), (p, r, q)], key=lambda each: -design.distance(each[0], each[2]))
    taken = [lock for lock in design.constraints if lock.kind != "equal" and set(lock.points) == set(points)]
    if any(lock.kind == "line" for lock in taken):
        raise DesignError(f"{listing(points)} are locked in line already.")
    if kind == "line":
        return [(Constraint("line", corners[0]),)]
    found: list[Offer] = []
    for first, corner, last in corners:
        angle = bearing((design.at[last] - design.at[corner]) / (design.at[first] - design.at[corner]))
        ends = (first, corner, last) if angle >= 0 else (last, corner, first)
        if all(lock.points[1] != corner for lock in taken):
            found.append((Constraint("angle", ends, round(abs(angle), _DECIMALS)),))
    return found


def _in_order(design: Design, parts: Collection[Part]) -> list[str]:
    chosen = set(points_of(design, parts))
    return [point for point in design.points if point in chosen]
