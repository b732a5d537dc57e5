"""A line drawn by hand, made into a path: without the hand's tremor, and with its points evenly spaced.

All lengths are in pixels, since it is on the screen that a hand trembles.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes

SPACING = 9.0  # between the points, at least
_MOST_POINTS = 60  # more would slow the search, and say nothing that the hand meant
_TREMOR = 7.0  # the standard deviation of the smoothing: it rounds a corner by about two pixels
_FIDGET = 4.0  # a shorter move goes nowhere
_LOOP_GAP = 36.0  # a line that ends this near its start is a loop,
_LOOP_GAP_SHARE = 0.06  # or within this share of its length,
_MOST_GAP_SHARE = 0.25  # but a short line is near its start without having come back
_OVERSHOOT = 0.15  # of a loop's length, by which its end may run on past its start


class Stroke(NamedTuple):
    points: Complexes
    closed: bool


def tidied(pixels: Sequence[complex]) -> Stroke:
    line = _evenly(_without_fidgets(pixels), 1.0)
    loop = _as_loop(line)
    closed = loop is not None
    if loop is not None:
        line = _evenly(np.append(loop, loop[0]), 1.0)[:-1]
    once = _blurred(line, closed)
    smooth = 2 * once - _blurred(once, closed)  # which gives back what blurring takes from a bend (Tukey's twicing)
    if closed:
        smooth = np.append(smooth, smooth[0])
    points = _evenly(smooth, max(SPACING, len(line) / _MOST_POINTS))
    return Stroke(points[:-1] if closed else points, closed)


def _without_fidgets(pixels: Sequence[complex]) -> Complexes:
    """A hand that lingers draws a knot, which would count as length. Each becomes one point."""
    knots = [[pixels[0]]]
    for pixel in pixels[1:]:
        if abs(pixel - knots[-1][0]) >= _FIDGET:
            knots.append([])
        knots[-1].append(pixel)
    return np.array([sum(knot) / len(knot) for knot in knots], complex)


def _evenly(line: Complexes, spacing: float) -> Complexes:
    """From its first point to its last, in equal steps of about this length."""
    lengths = np.append(0.0, np.cumsum(abs(np.diff(line))))
    steps = max(round(lengths[-1] / spacing), 1)
    return np.interp(np.linspace(0, lengths[-1], steps + 1), lengths, line)


def _as_loop(line: Complexes) -> Complexes | None:
    """Of a line with a point at each pixel: the part up to where it comes back to its start, if it does."""
    length = len(line)
    tail = int((1 - _OVERSHOOT) * length)
    end = tail + int(abs(line[tail:] - line[0]).argmin())
    reach = min(max(_LOOP_GAP, _LOOP_GAP_SHARE * length), _MOST_GAP_SHARE * length)
    has_come_back = length > 2 * _LOOP_GAP and abs(line[end] - line[0]) < reach
    return line[: end + 1] if has_come_back else None


def _blurred(line: Complexes, closed: bool) -> Complexes:
    """An open line keeps its ends."""
    reach = round(3 * _TREMOR)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / _TREMOR) ** 2)
    padded = np.pad(line, reach, "wrap") if closed else np.pad(line, reach, "reflect", reflect_type="odd")
    return np.convolve(padded, weights / weights.sum(), "valid")
