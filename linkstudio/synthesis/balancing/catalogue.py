"""The kinds of spring, and the proportions in which they can be bought. Lengths are in metres, forces in newtons.

Each kind is given the lengths that it will take, a row for each candidate. Its tension is then fixed but for one
factor, its greatest force.
"""

from typing import Literal, NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats

SpringKind = Literal["strut", "extension", "compression", "zero-length"]
KINDS: dict[SpringKind, str] = {
    "strut": "Gas strut",
    "extension": "Extension spring",
    "compression": "Compression spring",
    "zero-length": "Zero-free-length spring",
}
STRONGEST_STRUT = 5000.0
WEAKEST_STRUT = 10.0
_PROGRESSION = 1.3  # a strut's force when closed, against that when open
_SPARE_STROKE = 0.005  # at each end, so that the strut is never the stop
_DEAD_LENGTH = 0.05  # of a strut's seals and eyes; it may have as much again, and a stroke, to spare
_MOST_STRETCH = 2.0  # a coil's longest length against its shortest, the free length included
_NO_LENGTH = 1e-12


class Shape(NamedTuple):
    """Of a spring whose greatest force is 1. Its tension is ``stiffness * (length - free_length) - force``. It can be
    bought if its `slack` is not negative."""

    stiffness: Floats
    free_length: Floats
    force: Floats
    slack: Floats

    def tension(self, lengths: Floats) -> Floats:
        return self.stiffness * (lengths - self.free_length) - self.force


def strut_stroke(shortest: Floats, longest: Floats) -> Floats:
    return longest - shortest + 2 * _SPARE_STROKE


def shape_of(kind: SpringKind, lengths: Floats, preload: Floats) -> Shape:
    """`preload` is from 0, for a coil that just goes slack, to 1, for one that is strained as far as it may be."""
    shortest = lengths.min(-1, keepdims=True)
    longest = lengths.max(-1, keepdims=True)
    none = 0 * longest
    if kind == "strut":
        stroke = strut_stroke(shortest, longest)
        extended = longest + _SPARE_STROKE
        force = none + 1 / _PROGRESSION
        spare = extended - 2 * stroke - _DEAD_LENGTH
        return Shape((1 - force) / stroke, extended, force, np.minimum(spare, stroke + _DEAD_LENGTH - spare))
    if kind == "zero-length":
        return Shape(1 / np.maximum(longest, _NO_LENGTH), none, none, shortest)
    if kind == "extension":
        free = shortest + preload * (longest / _MOST_STRETCH - shortest)
        strain = longest - free
    else:
        free = longest + preload * (shortest * _MOST_STRETCH - longest)
        strain = free - shortest
    return Shape(1 / np.maximum(strain, _NO_LENGTH), free, none, _MOST_STRETCH * shortest - longest)
