"""How well one linkage follows the whole path. Lengths are in parts of the path's size."""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats
from linkstudio.synthesis.path.fitting import slide_to_feet
from linkstudio.synthesis.path.linkages import Linkages
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.stray import feet_on_line, stray

_SAMPLES = 1441  # along the curve: every quarter of a degree of a crank
_MOST_ORDERED = 100  # points whose order is looked at; a longer path is thinned
# The points are out of order if taking them in order raises the RMS miss by this factor, and by this much more. Less
# comes of a point at a crossing, or in a narrow neck, being a little nearer to the curve's other pass.
_ORDER_FACTOR = 1.1
_ORDER_SLACK = 1e-3


class Figures(NamedTuple):
    """`misses` has one entry a point. `order_cost` is what the RMS miss grows by if the points are taken in order,
    where that is a defect. `transmission` is the worst angle, in degrees.
    """

    misses: Floats
    stray: float
    order_cost: float
    transmission: float

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.misses**2)))


def measure(outline: Outline, linkage: Linkages) -> Figures:
    """`linkage` is a stack of one, with the inputs at the path's first and last points."""
    task = outline.task
    start, end = linkage.inputs[0]
    if task.closed:
        turn = math.copysign(math.tau, linkage.sense.item())
        start = (start + end - turn) / 2  # midway from the last point to the first
        end = start + turn
    (used,) = linkage.curve(np.linspace(start, end, _SAMPLES))

    disorder = 0.0
    if outline.line_timing is None:
        misses = _nearest_misses(outline, linkage)
        disorder = order_cost(outline.line, used, task.closed)
    else:
        misses = abs(linkage.curve(linkage.inputs[:, :1] + outline.line_timing)[0] - outline.line)
    cosine = (linkage.cosines_all_round if task.needs_crank else linkage.transmission_cosines(linkage.inputs)).max()
    return Figures(misses, stray(used, outline.line, task.closed), disorder, math.degrees(math.acos(cosine)))


def _nearest_misses(outline: Outline, linkage: Linkages) -> Floats:
    """From each point to the nearest pose that the input reaches without passing a dead point."""
    start = linkage.inputs[:, :1]
    if linkage.turns_fully.item():
        inputs = start.item() + np.linspace(-math.pi, math.pi, _SAMPLES)
    else:
        low, high = (bound.item() for bound in linkage.reach(start))
        inputs = low + (high - low) * (1 - np.cos(np.linspace(0, math.pi, _SAMPLES))) / 2  # closer at a dead point
    along = feet_on_line(outline.line, linkage.curve(inputs)[0]).along
    before, near, after = (np.interp(along + side, np.arange(_SAMPLES), inputs) for side in (-1, 0, 1))
    refined = slide_to_feet(linkage, near, outline.line, before, after)
    return np.minimum(*(abs(linkage.curve(each)[0] - outline.line) for each in (near, refined)))


def order_cost(points: Complexes, used: Complexes, closed: bool) -> float:
    """The least sum of squares in order follows by dynamic programming over the curve's samples."""
    if closed and points[-1] == points[0]:
        points = points[:-1]
    points = points[:: math.ceil(len(points) / _MOST_ORDERED)]
    squares = abs(points[:, None] - used) ** 2
    so_far = np.zeros(len(used))  # the least sum, with the latest point at or before each sample
    for row in squares:
        so_far = np.minimum.accumulate(so_far + row)
    in_order = math.sqrt(so_far[-1] / len(points))
    in_any_order = math.sqrt(squares.min(1).mean())
    return in_order - in_any_order if in_order > _ORDER_FACTOR * in_any_order + _ORDER_SLACK else 0.0
