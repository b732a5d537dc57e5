"""How far a traced curve strays from the outline through a path's points. This is plain geometry, on complex numbers.

Misses are measured from the points to the curve, so they cannot see a loop that the curve makes between two points.
The stray is measured the other way.
"""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, dot

STRAY_WEIGHT = 0.5  # in a score, of the stray beyond a smooth curve's bulge: a greatest value beside an RMS one
_BATCH = 2000  # points at a time, which bounds the tables of points by segments
_NEVER_ZERO = 1e-300  # keeps a segment of no length from dividing by zero


class Feet(NamedTuple):
    """For each point: how far it is from a line, and where on it the nearest place is, as a fractional index."""

    distances: Floats
    along: Floats


def stray(curve: Complexes, outline: Complexes, closed: bool) -> float:
    """The greatest distance from any of a curve's samples to the straight segments that join the outline's points."""
    line = np.append(outline, outline[0]) if closed else outline
    return float(feet_on_line(curve, line).distances.max())


def share_of_segment(offsets: Complexes, segments: Complexes) -> Floats:
    """How far along each segment, from 0 to 1, it is nearest to a point at an offset from its start."""
    return np.clip(dot(offsets, segments) / (dot(segments, segments) + _NEVER_ZERO), 0, 1)


def feet_on_line(points: Complexes, line: Complexes) -> Feet:
    """The nearest places on an open line of at least two corners.

    The line is cut into runs, each within a circle about its middle corner. Only the runs whose circles come as near
    as the nearest of those corners are searched, so the work grows with the square root of the line's length.
    """
    count = len(line) - 1
    run = math.isqrt(count)
    firsts = np.arange(0, count, run)
    runs = line[np.minimum(firsts[:, None] + np.arange(run + 1), count)]
    middles = runs[:, run // 2]
    radii = abs(runs - middles[:, None]).max(1)
    segments = np.diff(runs)

    def feet(batch: Complexes) -> Feet:
        to_middles = abs(batch[:, None] - middles)
        point, searched = np.nonzero(to_middles - radii <= to_middles.min(1, keepdims=True))
        offsets = batch[point, None] - runs[searched, :-1]
        shares = share_of_segment(offsets, segments[searched])
        gaps = abs(offsets - shares * segments[searched])
        pairs = np.arange(len(point))
        nearest = gaps.argmin(1)
        distances = gaps[pairs, nearest]
        along = np.minimum(firsts[searched] + nearest + shares[pairs, nearest], count)
        best = np.lexsort((distances, point))[np.searchsorted(point, np.arange(len(batch)))]
        return Feet(distances[best], along[best])

    batches = [feet(points[first : first + _BATCH]) for first in range(0, len(points), _BATCH)]
    return Feet(*map(np.concatenate, zip(*batches, strict=True)))
