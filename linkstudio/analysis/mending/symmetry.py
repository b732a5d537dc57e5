"""The equal lengths of a sketch, which mending must not make unequal.

Otherwise it could close a chance near miss by spoiling a symmetry, such as the rhombus of Peaucellier's cell.
"""

import itertools

from linkstudio.kinematics.skeleton import Skeleton
from linkstudio.model.design import Design
from linkstudio.model.locks import Condition

_MOST_PINS = 8  # on a link whose lengths are compared: one with more has equal lengths by chance
_COARSEST_ROUNDING = 3e-4  # of the size; coordinates that are rounder than this were chosen, not rounded
_EXACT = 1e-12  # of the size


def _rounding(design: Design) -> float:
    """The unit of the last decimal that the coordinates have; round-off if they were not rounded."""
    coordinates = [value for point in design.points.values() for value in point]
    for decimals in range(1, 10):
        if all(value == round(value, decimals) for value in coordinates):
            unit = 10.0**-decimals
            return unit if unit < _COARSEST_ROUNDING * design.size else _EXACT * design.size
    return _EXACT * design.size


def equal_lengths(design: Design, skeleton: Skeleton) -> list[Condition]:
    """Between the pins of each link, as far as the digits of the coordinates can tell."""
    pins = ([point for point in held if point in skeleton.pins] for held in design.links.values())
    pairs = {pair for held in pins if len(held) <= _MOST_PINS for pair in itertools.combinations(sorted(held), 2)}
    ordered = sorted((design.distance(*pair), pair) for pair in pairs)
    slack = 2 * _rounding(design)
    return [
        Condition("equal", (*first, *second))
        for (shorter, first), (longer, second) in itertools.pairwise(ordered)
        if longer - shorter <= slack < shorter
    ]
