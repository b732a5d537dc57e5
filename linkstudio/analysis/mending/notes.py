"""Say what a sketch nearly was, by comparing it with its mended self. Shapes are only named here, never sought."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.mending.search import Mended
from linkstudio.model.design import Design
from linkstudio.model.geometry import cross

_EQUAL = 1e-11  # of the size
_MOST_PINS = 60  # that are searched for a shape to name
_PARALLEL = _EQUAL**0.5  # of the size squared, for a cross product: near a fold, an angle goes as the root of a length


class _Mismatch(NamedTuple):
    """Two sides, by name, that are equal in a shape, and how far they differed."""

    difference: float
    shape: str
    first: str
    second: str


def furthest_move(before: Design, after: Design) -> float:
    return max((abs(after.at[point] - z) for point, z in before.at.items()), default=0.0)


def amount(length: float, units: str) -> str:
    """A small length to two digits, written out."""
    digits = np.format_float_positional(length, precision=2, fractional=False, trim="-")
    return f"{digits} {units}"


def describe(before: Design, mended: Mended) -> str:
    worst = max(_unequal_sides(before, mended.design), default=None)
    if worst:
        difference = amount(worst.difference, before.units)
        return f"Nearly {worst.shape}: two lengths differ by {difference} ({worst.first} and {worst.second})."
    move = amount(furthest_move(before, mended.design), before.units)
    if mended.freed:
        return f"Nearly free to move: its redundant links fit if the points move by {move} at most."
    return f"Nearly a change point: some links just miss folding flat, and do if the points move by {move} at most."


def _unequal_sides(before: Design, after: Design) -> Iterator[_Mismatch]:
    """Of each loop of four pins that has become a named shape."""

    def equal(design: Design, first: tuple[str, str], second: tuple[str, str]) -> bool:
        return abs(design.distance(*first) - design.distance(*second)) < _EQUAL * design.size

    for a, b, c, d in _quadrilaterals(before, after):
        opposite = [((a, b), (d, c)), ((a, d), (b, c))]
        adjacent = [((a, b), (a, d)), ((c, b), (c, d))]
        beside = [((b, a), (b, c)), ((d, a), (d, c))]
        held = [pairs for pairs in (opposite, adjacent, beside) if all(equal(after, *pair) for pair in pairs)]
        if not held:
            continue
        at = after.at
        crossed = abs(cross(at[b] - at[a], at[c] - at[d])) > _PARALLEL * after.size**2
        if len(held) > 1:
            shape = "a rhombus"
        elif held[0] is opposite:
            shape = "a crossed parallelogram" if crossed else "a parallelogram"
        else:
            shape = "a kite"
        for first, second in itertools.chain(*held):
            if not equal(before, first, second):
                difference = abs(before.distance(*first) - before.distance(*second))
                yield _Mismatch(difference, shape, "–".join(first), "–".join(second))


def _quadrilaterals(before: Design, after: Design) -> Iterator[tuple[str, str, str, str]]:
    """The loops of four pins and four links that have a pin which was moved."""
    pins = {point for point, links in before.holders.items() if len(links) > 1}
    neighbours = {
        pin: {other: link for link in before.holders[pin] for other in before.links[link] if other in pins - {pin}}
        for pin in pins
    }
    moved = [pin for pin in sorted(pins) if before.points[pin] != after.points[pin]]
    for a in moved[:_MOST_PINS]:
        for b, d in itertools.combinations(sorted(neighbours[a]), 2):
            for c in sorted(neighbours[b].keys() & neighbours[d].keys() - {a}):
                if len({neighbours[a][b], neighbours[b][c], neighbours[c][d], neighbours[d][a]}) == 4:
                    yield a, b, c, d
