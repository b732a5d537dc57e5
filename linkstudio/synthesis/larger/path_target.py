"""A path as the search for larger linkages sees it, in as much detail as a stage can use."""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats
from linkstudio.synthesis.larger.curves import evenly, headings
from linkstudio.synthesis.larger.goal import Stage
from linkstudio.synthesis.path.outline import Outline

_DENSE = 32  # so many points draw an outline; fewer are places to pass through
_MOST_CORNERS = 200  # more are averaged, which also calms a shaky hand
_AVERAGED_CORNERS = 160
_BULGE = 0.25  # of a side: how far a curve through few points may leave their polygon


class Detail(NamedTuple):
    """The curve is to pass the `marks`, and to stay within `allowances` of the corners of `line`.

    A timed path has the marks' `shares` of the sweep.
    """

    line: Complexes
    allowances: Floats
    marks: Complexes
    headings: Complexes
    shares: Floats | None


class Target:
    """`corners` are the path's points, and `line` joins them, back to the first if it is closed. `timing` is the
    input at each corner, in radians from the first.
    """

    def __init__(self, outline: Outline) -> None:
        self.closed = outline.task.closed
        self.corners, self.timing = _corners(outline)
        self.line = np.append(self.corners, self.corners[0]) if self.closed else self.corners
        self.length = float(abs(np.diff(self.line)).sum())
        self.is_dense = len(self.corners) >= _DENSE
        self.is_outline = self.is_dense and self.timing is None

    def at(self, shares: Floats) -> Complexes:
        """Places at shares of the length."""
        return np.asarray(evenly(self.line[None], shares)[0][0])

    def detail(self, stage: Stage) -> Detail:
        if self.is_dense and not stage.is_fine:
            line = self.at(np.linspace(0, 1, stage.poses + 1))
            allowances = np.zeros(len(line))
        else:
            line, allowances = self._divided(stage.poses)

        marks, shares = self.corners, None
        if self.timing is not None:
            some = np.unique(np.linspace(0, len(marks) - 1, stage.poses).round().astype(int))
            marks, shares = marks[some], self.timing[some] / self.timing[-1]
        elif self.is_dense:
            marks = self.at(np.linspace(0, 1, stage.poses * 3 // 4, endpoint=not self.closed))
        directions = headings(np.r_[marks[-1], marks, marks[0]])[1:-1] if self.closed else headings(marks)

        real, plane = (np.float64, np.complex128) if stage.is_fine else (np.float32, np.complex64)
        return Detail(line.astype(plane), allowances.astype(real), marks.astype(plane), directions, shares)

    def _divided(self, pieces: int) -> tuple[Complexes, Floats]:
        """The very same line, with its long sides divided."""
        sides = np.diff(self.line)
        counts = np.maximum(np.ceil(abs(sides) * pieces / self.length).astype(int), 1)
        shares = np.concatenate([np.arange(count) / count for count in counts])
        line = np.repeat(self.line[:-1], counts) + shares * np.repeat(sides, counts)
        bulges = np.repeat(abs(sides), counts) * (0 if self.is_dense else _BULGE)
        return np.append(line, self.line[-1]), np.append(bulges, bulges[-1])


def _corners(outline: Outline) -> tuple[Complexes, Floats | None]:
    points, timing = outline.line, outline.line_timing
    if timing is None:
        points = points[np.append(True, np.diff(points) != 0)]
        if outline.task.closed and points[-1] == points[0]:
            points = points[:-1]
    if len(points) <= _MOST_CORNERS:
        return points, timing

    advance = np.append(0, np.cumsum(abs(np.diff(points)))) if timing is None else abs(timing)
    stretches = np.floor(_AVERAGED_CORNERS * advance / advance[-1]) + 1
    stretches[0], stretches[-1] = 0, math.inf  # the ends stay where they are
    _, groups = np.unique(stretches, return_inverse=True)

    def means(values: Floats) -> Floats:
        return np.asarray(np.bincount(groups, values) / np.bincount(groups))

    return means(points.real) + 1j * means(points.imag), None if timing is None else means(timing)
