"""Move a machine's points as little as will meet some demands on its poses.

Each demand has a pose of its own, which is free to shift. What such a shift can do is projected out of the demand's
equations, and the rest bear on the shape alone. They are solved by Levenberg-Marquardt steps of least norm, with a
damping that falls with the residual. That converges quadratically although symmetric sketches repeat their equations
(Yamashita and Fukushima 2001).
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from linkstudio.analysis.mending.equations import Equations, Linearised
from linkstudio.analysis.mending.symmetry import equal_lengths
from linkstudio.kinematics.skeleton import Skeleton
from linkstudio.model import locks
from linkstudio.model.design import Design
from linkstudio.model.edits import with_points
from linkstudio.model.geometry import Complexes, Floats

_EXACT = 2e-15  # a residual that is round-off
_GOOD_ENOUGH = 1e-12  # where the steps stall short of that
_MOST_STEPS = 40
_LEAST_DAMPING = 1e-7  # keeps round-off from moving the points in ways that change no length
_WEAK = 1e-3  # a singular pose does not shift in a direction that its equations hardly feel: it lies on a line of them
_LONGEST_SHIFT = 0.1  # of a pose, in one step
_FURTHEST_SHIFT = 0.6  # radians in all; a singular pose further off is not the one that was nearly met
_SETTLED = 1e-13  # a shift of a pose that is round-off
_DAMPING_PER_ERROR = 10  # so the damping falls with the residual
_FREE_STEPS = 5  # the first steps may make the error worse; each later one must bring it down
_LEAST_PROGRESS = 0.9  # to this share of what it was
_OVERSHOOT = 2  # tolerances, by which the points may move on the way to a fit
_NO_MOVE = 1e-15  # a point that moves less keeps its very digits


class Demand(NamedTuple):
    """The loops are to close near `pose`, with a Jacobian of this `rank`.

    A "regular" pose has that rank anyway, and shows that redundant links fit. A "singular" one is to fall to that
    rank. So is the "drawn" one, which cannot shift.
    """

    kind: Literal["regular", "singular", "drawn"]
    pose: Floats
    rank: int


class Fit(NamedTuple):
    shape: Floats
    demands: tuple[Demand, ...]


class _Changes(NamedTuple):
    """From the drawn shape: the points' moves in the design's units, and the slides' turns."""

    moves: Complexes
    turns: Floats


class _Split(NamedTuple):
    """A demand's equations: all of them, the inverse that gives a shift of its pose, and what no shift can meet."""

    equations: Linearised
    inverse: Floats
    remainder: Floats


class Fitter:
    """No point moves further than `tolerance`, a share of the size. The points in `fixed` do not move at all, nor
    does a slide that lies at a whole number of degrees turn. The design's locks and equal lengths are kept."""

    def __init__(self, design: Design, skeleton: Skeleton, tolerance: float, fixed: Collection[str]) -> None:
        self.design = design
        self.tolerance = tolerance
        self.equations = Equations(skeleton)
        self._locks = locks.conditions(design) + equal_lengths(design, skeleton)
        movable = np.repeat([point not in fixed for point in self.equations.points], 2)
        turnable = [design.slides[name].angle % 1 != 0 for name in self.equations.slides]
        self._free = np.append(movable, turnable).astype(bool)
        self.drawn = Fit(self.equations.drawn_shape, ())

    def _changes(self, shape: Floats) -> _Changes:
        change = shape - self.drawn.shape
        coordinates = 2 * len(self.equations.points)
        moves = change[:coordinates].view(np.complex128)
        return _Changes(moves * self.design.size, turns=change[coordinates:])

    def distance(self, shape: Floats) -> float:
        """The furthest that a point has moved, as a share of the size, or that a slide has turned."""
        moves, turns = self._changes(shape)
        return float(max(abs(moves).max() / self.design.size, abs(turns).max(initial=0)))

    def design_of(self, shape: Floats) -> Design:
        design = self.design
        moves, turns = self._changes(shape)
        places = {
            point: design.at[point] + move
            for point, move in zip(self.equations.points, moves.tolist(), strict=True)
            if abs(move) > _NO_MOVE * design.size
        }
        slides = dict(design.slides)
        for name, turn in zip(self.equations.slides, turns.tolist(), strict=True):
            slides[name] = replace(slides[name], angle=slides[name].angle + math.degrees(turn))
        return replace(with_points(design, places), slides=slides)

    def _split(self, demand: Demand, shape: Floats) -> _Split:
        if demand.kind == "regular":
            equations = self.equations.closure(demand.pose, shape)
        else:
            equations = self.equations.singularity(demand.pose, shape, demand.rank)
        left, values, right = np.linalg.svd(equations.by_pose)
        if demand.kind == "regular":
            used = demand.rank  # the number of directions in which the pose may shift
        elif demand.kind == "singular":
            used = int(np.count_nonzero(values > _WEAK))
        else:
            used = 0
        inverse = (right[:used].T / values[:used]) @ left[:, :used].T
        return _Split(equations, inverse, remainder=left[:, used:].T)

    def settled(self, demand: Demand, shape: Floats) -> Demand | None:
        """The demand with its pose where it is best met as the shape is; None if it plainly asks too much."""
        start = demand.pose
        for _ in range(_MOST_STEPS):
            split = self._split(demand, shape)
            shift = split.inverse @ split.equations.residual
            if abs(shift).max() < _SETTLED:
                break
            demand = demand._replace(pose=demand.pose - _shortened(shift))
            if abs((demand.pose - start) / self.equations.scales).max() > _FURTHEST_SHIFT:
                return None
        miss = np.linalg.norm(split.equations.residual)
        leverage = np.linalg.norm(split.equations.by_shape) * math.sqrt(len(self.equations.points))
        return demand if miss < leverage * self.tolerance else None

    def _lock_rows(self, shape: Floats) -> tuple[Floats, Floats]:
        points = self.equations.points
        moves = self._changes(shape).moves
        places = {point: self.design.at[point] + move for point, move in zip(points, moves, strict=True)}
        residuals = np.array([lock.residual(places) for lock in self._locks]) / self.design.size
        by_slides = np.zeros((len(self._locks), len(self.equations.slides)))
        return residuals, np.hstack([locks.jacobian(self._locks, places, points), by_slides])

    def fit(self, start: Fit, more: Sequence[Demand]) -> Fit | None:
        """The shape nearest to that of `start` that meets its demands and some more; None if it is too far off."""
        shape = start.shape.copy()
        demands = [*start.demands, *more]
        before = math.inf
        for step_number in range(_MOST_STEPS):
            splits = [self._split(demand, shape) for demand in demands]
            lock_residuals, lock_slopes = self._lock_rows(shape)
            error = max(abs(lock_residuals).max(initial=0), *(abs(each.equations.residual).max() for each in splits))
            stalled = error > before / 2
            if error < _EXACT or (error < _GOOD_ENOUGH and (stalled or step_number == 0)):
                break
            if step_number > _FREE_STEPS and error > _LEAST_PROGRESS * before:
                return None
            before = error
            residuals = np.concatenate([lock_residuals, *(each.remainder @ each.equations.residual for each in splits)])
            slopes = np.vstack([lock_slopes, *(each.remainder @ each.equations.by_shape for each in splits)])
            damping = max(_DAMPING_PER_ERROR * error, _LEAST_DAMPING)
            step = np.zeros(len(shape))
            step[self._free] = -_damped_solution(slopes[:, self._free], residuals, damping)
            shape += step
            if not self.distance(shape) < _OVERSHOOT * self.tolerance:
                return None
            for i, (equations, inverse, _) in enumerate(splits):
                shift = inverse @ (equations.residual + equations.by_shape @ step)
                demands[i] = demands[i]._replace(pose=demands[i].pose - _shortened(shift))
        return Fit(shape, tuple(demands)) if error < _GOOD_ENOUGH and self.distance(shape) <= self.tolerance else None


def _shortened(shift: Floats) -> Floats:
    return shift * min(1.0, _LONGEST_SHIFT / max(abs(shift).max(), _NO_MOVE))


def _damped_solution(matrix: Floats, vector: Floats, damping: float) -> Floats:
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    return right.T @ (values / (values**2 + damping**2) * (left.T @ vector))
