"""Follow the circuits through some seeds, at several values of the dimension at once.

A step of the march costs little more for a thousand stretches than for ten. So each value gets a *sheet* of one
`Space`: a point has the number of its sheet as a first unknown, and one more equation holds that number. Sheets are
further apart than any step is long, so that their curves never meet.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.circuits.curves import curves_through
from linkstudio.analysis.circuits.space import USUAL_STRIDE, Curve, Space, TurningPoints
from linkstudio.analysis.circuits.system import CHANGE, INPUT, System
from linkstudio.model.geometry import Floats, Indices
from linkstudio.progress import Progress

FARTHEST = math.asinh(50)  # a slide that goes further than so many sizes has run off to infinity
_STILL = 1e-7  # a curve whose input varies by less is a part that swings with the input held


class FollowedCircuit:
    """One circuit: its `states` close enough to draw through, its `dead` ones in their order along it, and its
    `crossings` with other circuits."""

    def __init__(self, curve: Curve, dead: TurningPoints, change: float) -> None:
        self.closed = curve.closed
        self.states = _with_change(curve.dense(), change)
        self.dead = _with_change(dead.points, change)
        self.dead_tangents = dead.tangents
        self.crossings = _with_change(curve.points[curve.leaps], change)
        self.full_crank = self.closed and not len(self.dead)

    @cached_property
    def branches(self) -> list[tuple[float, float]]:
        """The input at the ends of each stretch between dead points, counted on through whole turns."""
        start, end = self.states[[0, -1], INPUT]
        stops = self.dead[:, INPUT].tolist()
        ends = [*stops, stops[0] + end - start] if self.closed and stops else [start, *stops, end]
        return [(min(pair), max(pair)) for pair in itertools.pairwise(ends)]


def _with_change(points: Floats, change: float) -> Floats:
    return np.column_stack([points, np.full(len(points), change)])


class Followed(NamedTuple):
    """The circuits through some seeds, whether they are `sure`, and whether a seed was on a part that `swings`."""

    circuits: list[FollowedCircuit]
    sure: bool
    swings: bool


def joint_space(system: System, change: float) -> Space:
    """That of the circuits at one change."""
    reach = np.full(len(system.periodic) - 1, FARTHEST)
    return Space(partial(system.joint_equations, changes=np.array([change])), system.periodic[:CHANGE], -reach, reach)


def _sheets_of(points: Floats) -> Indices:
    return np.rint(points[:, 0]).astype(np.intp)


def _on_sheets(joints: Sequence[Floats]) -> Floats:
    sheets = np.repeat(np.arange(len(joints)), [len(own) for own in joints])
    return np.column_stack([sheets, np.vstack(joints)])


class Follower:
    """Its methods take rows of joints for each of the `changes`, and give a result for each."""

    def __init__(self, system: System, changes: Sequence[float], longest_stride: float = USUAL_STRIDE) -> None:
        self._system = system
        self._changes = np.array(changes)
        reach = np.append(np.inf, np.full(len(system.periodic) - 1, FARTHEST))
        self._space = Space(self._equations, np.append(False, system.periodic[:CHANGE]), -reach, reach, longest_stride)

    def _equations(self, points: Floats) -> tuple[Floats, Floats]:
        count, unknowns = points.shape
        residuals = np.zeros((count, unknowns - 1))
        jacobian = np.zeros((count, unknowns - 1, unknowns))
        jacobian[:, 0, 0] = 1
        changes = self._changes.take(_sheets_of(points), mode="clip")  # a point that is no number has no sheet
        residuals[:, 1:], jacobian[:, 1:, 1:] = self._system.joint_equations(points[:, 1:], changes)
        return residuals, jacobian

    def project(self, guesses: Sequence[Floats], progress: Progress) -> list[Floats]:
        """Those that can be brought onto a circuit."""
        points = self._space.project(_on_sheets(guesses), progress)
        sheets = _sheets_of(points)
        return [points[sheets == sheet, 1:] for sheet in range(len(guesses))]

    def follow(self, seeds: Sequence[Floats], progress: Progress, scale: float = 1.0) -> list[Followed]:
        """`scale` is that of `curves_through`."""
        points = _on_sheets(seeds)
        curves, doubtful = curves_through(self._space, points, progress, scale)
        moving = [curve for curve in curves if np.ptp(curve.points[:, -1]) > _STILL]
        circuits: list[list[FollowedCircuit]] = [[] for _ in seeds]
        for curve, dead in zip(moving, self._space.turning_points(moving, progress), strict=True):
            sheet = round(curve.points[0, 0])
            own_curve = Curve(curve.points[:, 1:], curve.tangents[:, 1:], curve.leaps, curve.closed)
            own_dead = TurningPoints(dead.points[:, 1:], dead.tangents[:, 1:])
            circuits[sheet].append(FollowedCircuit(own_curve, own_dead, self._changes[sheet]))

        curve_counts = Counter(round(curve.points[0, 0]) for curve in curves)
        seeded = set(_sheets_of(points[self._space.inside(points)]).tolist())
        unsure = set(_sheets_of(doubtful).tolist()) | (seeded - curve_counts.keys())
        return [
            Followed(own, sure=sheet not in unsure, swings=len(own) < curve_counts[sheet])
            for sheet, own in enumerate(circuits)
        ]
