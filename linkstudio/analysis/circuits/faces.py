"""The faces into which some lines cut the unit square.

Each line is split where x turns back, into *arcs* that are graphs over x. Between the places where arcs end or cross,
they lie one above the other, and a *patch* is what lies between two neighbours. Patches that share a side are one face.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.progress import Progress, quiet, share

CLEARANCE = 5e-4  # a drawn line may be this far from its curve, so lines that are closer cannot be told apart
_SAME_X = 1e-7  # ends that differ by less are one: a closed line ends at its start only to rounding


@dataclass(frozen=True, eq=False)
class _Arc:
    x: Floats  # ascending
    y: Floats

    def at(self, x: float | Floats) -> Floats:
        return np.asarray(np.interp(x, self.x, self.y))

    def between(self, left: float, right: float) -> Floats:
        """Rows of x and y."""
        x = np.concatenate([[left], self.x[(left < self.x) & (self.x < right)], [right]])
        return np.column_stack([x, self.at(x)])

    def area_below(self, left: float, right: float) -> float:
        x, y = self.between(left, right).T
        return float(np.diff(x) @ (y[:-1] + y[1:])) / 2

    def areas_below(self, stops: Floats) -> Floats:
        """Between each two neighbouring stops."""
        x = np.union1d(self.x.clip(stops[0], stops[-1]), stops)
        y = self.at(x)
        return np.add.reduceat(np.diff(x) * (y[:-1] + y[1:]) / 2, np.searchsorted(x, stops[:-1]))


_FLOOR = _Arc(np.array([0.0, 1.0]), np.zeros(2))
_CEILING = _Arc(np.array([0.0, 1.0]), np.ones(2))


@dataclass(eq=False)
class Patch:
    lower: _Arc
    upper: _Arc
    left: float
    right: float

    @property
    def outline(self) -> Floats:
        """Closed, and anticlockwise."""
        lower = self.lower.between(self.left, self.right)
        upper = self.upper.between(self.left, self.right)
        return np.vstack([lower, upper[::-1], lower[:1]]).clip(0, 1)

    @property
    def area(self) -> float:
        return self.upper.area_below(self.left, self.right) - self.lower.area_below(self.left, self.right)

    def place(self, across: float, up: float) -> complex:
        """At these shares of its width, and of its height there."""
        x = self.left + across * (self.right - self.left)
        return complex(x, (1 - up) * self.lower.at(x) + up * self.upper.at(x))


def _arcs(line: Floats) -> Iterator[_Arc]:
    turns = np.flatnonzero(np.diff(np.diff(line[:, 0]) > 0)) + 1
    for first, last in itertools.pairwise([0, *turns, len(line) - 1]):
        x, y = line[first : last + 1].T
        if abs(x[-1] - x[0]) > _SAME_X and y.max() > 0 and y.min() < 1:
            yield _Arc(x, y) if x[0] < x[-1] else _Arc(x[::-1], y[::-1])


def _crossings(first: _Arc, second: _Arc) -> Iterator[float]:
    """The x of each. Arcs that run together weave about each other, and that is no crossing."""
    left = max(first.x[0], second.x[0])
    right = min(first.x[-1], second.x[-1])
    if left >= right or first.y.min() > second.y.max() or second.y.min() > first.y.max():
        return
    x = np.union1d(first.x, second.x).clip(left, right)
    gaps = first.at(x) - second.at(x)
    apart = np.flatnonzero(abs(gaps) > CLEARANCE)
    for start in apart[:-1][np.diff(gaps[apart] > 0)]:
        after = start + np.argmax(gaps[start:] * gaps[start] <= 0)
        before = after - 1
        yield x[before] + (x[after] - x[before]) * gaps[before] / (gaps[before] - gaps[after])


def _stops(arcs: list[_Arc], walls: list[float], progress: Progress) -> Floats:
    """From 0 to 1: every x at which the order of the arcs can change."""
    ends = [arc.x[end] for arc in arcs for end in (0, -1)]
    crossings = []
    for number, arc in enumerate(arcs):
        progress(number / len(arcs))
        crossings += [x for earlier in arcs[:number] for x in _crossings(earlier, arc)]
    stops = np.sort(np.clip([*ends, *crossings, *walls], 0, 1))
    return stops[np.diff(stops, prepend=-1) > _SAME_X]


def _stacks(arcs: list[_Arc], stops: Floats) -> Iterator[list[_Arc]]:
    """Those between each two neighbouring stops, from the floor up to the ceiling."""
    areas = np.array([arc.areas_below(stops) for arc in arcs])
    starts, ends = np.array([arc.x[[0, -1]] for arc in arcs]).T
    for middle, own_areas in zip((stops[:-1] + stops[1:]) / 2, areas.T, strict=True):
        upwards = np.argsort(own_areas, kind="stable")
        present = [arcs[number] for number in upwards[((starts < middle) & (middle < ends))[upwards]]]
        yield present[present.index(_FLOOR) : present.index(_CEILING) + 1]


def _share_a_side(before: Patch, after: Patch) -> bool:
    top = min(float(before.upper.at(before.right)), float(after.upper.at(after.left)))
    bottom = max(float(before.lower.at(before.right)), float(after.lower.at(after.left)))
    return top - bottom > 2 * CLEARANCE


def faces(lines: list[Floats], progress: Progress = quiet) -> list[list[Patch]]:
    """Each face's patches. `lines` are rows of x and y, and may leave the square."""
    arcs = [_FLOOR, _CEILING, *(arc for line in lines for arc in _arcs(line))]
    walls = [float(line[0, 0]) for line in lines if np.ptp(line[:, 0]) <= _SAME_X]
    face_of: dict[Patch, list[Patch]] = {}
    growing: dict[tuple[_Arc, _Arc], Patch] = {}
    stops = _stops(arcs, walls, share(progress, 0.0, 0.5))
    for (left, right), stack in zip(itertools.pairwise(stops.tolist()), _stacks(arcs, stops), strict=True):
        progress((1 + left) / 2)
        previous = {} if any(abs(left - wall) <= _SAME_X for wall in walls) else growing
        neighbours = itertools.pairwise(stack)
        growing = {pair: previous.get(pair) or Patch(*pair, left, right) for pair in neighbours}
        ended = [patch for pair, patch in previous.items() if pair not in growing]
        for patch in growing.values():
            patch.right = right
            if patch not in face_of:
                joined = [other for before in ended if _share_a_side(before, patch) for other in face_of[before]]
                face = list(dict.fromkeys([patch, *joined]))
                face_of.update(dict.fromkeys(face, face))
    return [face for patch, face in face_of.items() if patch is face[0]]
