"""A path as the search sees it: with its middle at 0 and its furthest point at distance 1."""

import itertools
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, Indices
from linkstudio.synthesis.path.task import PathTask
from linkstudio.synthesis.stray import feet_on_line

_MOST_KNOTS = 24  # each adds an unknown
_MOST_GROUPS = 600  # the middle of so short a stretch is within a hundred-thousandth of a round path
_BULGE = 0.25  # of the widest gap between points; a circle through a square's corners bulges by 0.21 of a side
_WIDEST_GAP = 2  # mean gaps: one that is wider still is taken to be a straight side
_TIMED_BULGE = 0.5  # of the mean gap: to lose time between two timed points, a curve must go further
_LEAST_BULGE = 0.03  # a close fit to many points is judged by its misses alone
_COLLINEAR = 1e-12  # the square of a path's width over its length: rounding


class Groups(NamedTuple):
    """Points that stand for the whole path, each for `counts` of its own.

    `gaps` says after which knot each lies, and `timing` is its input from the first point, if the task gives that.
    """

    points: Complexes
    counts: Floats
    gaps: Indices
    timing: Floats | None


def _bulge(stretch: Complexes) -> float:
    """How far some points leave the chord from their first to their last."""
    return float(feet_on_line(stretch, stretch[[0, -1]]).distances.max()) if len(stretch) > 2 else 0.0


def _free_bulge(gaps: Floats, is_timed: bool) -> float:
    """How far a smooth curve may leave the straight lines between points that are so far apart."""
    mean = float(gaps.mean())
    if is_timed:
        return max(_TIMED_BULGE * mean, _LEAST_BULGE)
    return max(_BULGE * min(float(gaps.max()), _WIDEST_GAP * mean), _LEAST_BULGE)


class Outline:
    """`line` is the whole path. `knots` are those of its points whose inputs the search keeps in order.

    `shares` says how far along the line each knot is, from 0 to 1. `chords` lead from each knot to the next, and
    `allowances` say how far from each a curve may be before it counts as straying: a smooth curve through a few
    points bulges between them, by up to `bulge`.
    """

    def __init__(self, task: PathTask) -> None:
        places = task.places
        self.task = task
        self.middle = complex(places.mean())
        self.size = float(abs(places - self.middle).max())
        self.line = (places - self.middle) / self.size
        self.line_timing = None if task.timing is None else np.radians(np.subtract(task.timing, task.timing[0]))

        steps = np.abs(np.diff(self.line, append=self.line[0] if task.closed else self.line[-1]))
        self.bulge = _free_bulge(steps[steps > 0], task.timing is not None)
        walked = np.cumsum(np.append(0, steps[:-1]))
        self._advance: Floats = walked if self.line_timing is None else abs(self.line_timing)  # also during a dwell
        self._chosen = self._choose_knots()
        self.knots = self.line[self._chosen]
        self.shares = walked[self._chosen] / steps.sum()
        self.timing = None if self.line_timing is None else self.line_timing[self._chosen]

        ends = np.append(self._chosen, len(self.line)) if task.closed else self._chosen
        loop = np.append(self.line, self.line[0])
        self.chords = np.diff(loop[ends])
        stretches = [loop[first : last + 1] for first, last in itertools.pairwise(ends)]
        own_bulges = [_bulge(stretch) for stretch in stretches]
        self.allowances = self.bulge + np.array(own_bulges)

    def _choose_knots(self) -> Indices:
        """All but the points that repeat without a timing; of many, some that are evenly spread."""
        chosen = np.flatnonzero(np.diff(self._advance, prepend=-1) > 0)
        if self.task.closed and self.line_timing is None and self.line[-1] == self.line[0]:
            chosen = chosen[:-1]
        if len(chosen) <= _MOST_KNOTS:
            return chosen
        advance = self._advance[chosen]
        marks = np.linspace(0, advance[-1], _MOST_KNOTS)
        nearest = np.interp(marks, advance, np.arange(len(chosen))).round().astype(int)
        return chosen[np.unique(nearest)]

    @property
    def has_other_points(self) -> bool:
        return len(self.knots) < len(self.line)

    @property
    def is_straight(self) -> bool:
        """The squares of points on one line through 0 all point the same way."""
        return bool(abs(np.mean(self.line**2)) > (1 - _COLLINEAR) * np.mean(abs(self.line) ** 2))

    def scaled(self, x: float, y: float) -> complex:
        """A place of the task."""
        return (complex(x, y) - self.middle) / self.size

    def groups(self) -> Groups:
        """Every point; or of very many, the middles of those that share a short stretch."""
        group = np.arange(len(self.line))
        if len(self.line) > _MOST_GROUPS:
            stretch = np.floor(_MOST_GROUPS * self._advance / self._advance[-1])
            _, group = np.unique(stretch, return_inverse=True)
        counts = np.bincount(group).astype(float)

        def means(values: Floats) -> Floats:
            return np.bincount(group, values) / counts

        points = means(self.line.real) + 1j * means(self.line.imag)
        gaps = np.searchsorted(self._advance[self._chosen], means(self._advance), "right") - 1
        timing = None if self.line_timing is None else means(self.line_timing)
        return Groups(points, counts, np.clip(gaps, 0, len(self.chords) - 1), timing)
