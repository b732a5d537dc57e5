"""Poses as the goal of the search.

The body is the link with the traced point, and the linkage is drawn at the first pose. The unknowns of the goal's own
are the body's drawn angle and, unless the poses are timed, the share of the sweep at each pose between the first and
the last.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.model.geometry import Complexes, Floats, Indices
from linkstudio.synthesis.larger.batch import PIVOT, TRACED, Batch, Rows, pins_of
from linkstudio.synthesis.larger.goal import Stage
from linkstudio.synthesis.larger.layouts import Family
from linkstudio.synthesis.larger.moving import Moved, move
from linkstudio.synthesis.larger.penalties import Limits
from linkstudio.synthesis.larger.places import Frame
from linkstudio.synthesis.larger.transmission import cosines
from linkstudio.synthesis.motion.task import MotionTask, Poses

# The last stage weighs the poses and the limits so much that the search's own taste in links cannot spoil either.
_FIRM = 100.0
_STAGES = (
    Stage(linkages=600, steps=14, poses=20, stiffness=0.06),
    Stage(linkages=200, steps=24, poses=28, stiffness=0.05),
    Stage(linkages=50, steps=60, poses=48, stiffness=0.04),
    Stage(linkages=18, steps=50, poses=80, stiffness=0.15, is_fine=True),
    Stage(linkages=10, steps=20, poses=160, stiffness=2 * _FIRM, is_fine=True),
)
MET = 2e-6  # sizes, or radians: a miss that the check counts as none. Linkages that meet the poses score less
_GOOD_TRANSMISSION = math.radians(30)  # with a linkage that meets the poses so well, the search ends
_USED_TOLERANCE = 0.97  # since a penalty gives a little
_WITHIN_TOLERANCE = 0.03  # what a miss still weighs there
_LEAST_STEP = 0.05  # from pose to pose, in parts of the share that their distance suggests
_LONGEST_SWEEP = math.radians(358)
_START_SWEEPS = (math.radians(40), math.radians(340))
_STEP_SCATTER = 0.4  # of a start's shares, as the spread of their steps' logarithms
_PLACE_WEIGHT = 0.4  # of a region or a chosen pivot, against a pose, in placing a start
_START_CRANK = 0.4  # in sizes: a start is drawn to that scale, and its body's origin to the traced point ...
_START_PULL = 0.02  # ... so weakly
_SCORED_POSES = 360


class Misses(NamedTuple):
    """At each pose, in sizes and radians."""

    shifts: Complexes
    angles: Floats


class MotionGoal:
    """Of the task's poses, those numbered `which`. They include the first and the last."""

    stages = _STAGES
    exact = MET * math.cos(_GOOD_TRANSMISSION)

    def __init__(self, task: MotionTask, frame: Frame, which: Indices, has_slider: bool) -> None:
        self.frame = frame
        self.which = which
        self.family = Family(has_slider=has_slider)
        self.limits = Limits.of(task, frame)
        self.frees_sweep = not task.timing
        origins, turns = task.wanted
        every = Poses((origins - frame.middle) / frame.size, turns)
        self._poses = every.take(which)
        self._body_pins = np.array([complex(*pivot) for pivot in task.moving_pivots]) / frame.size
        self._tolerances = None
        if task.tolerances:
            self._tolerances = np.array(task.tolerances)[which] * [1 / frame.size, math.radians(1)]

        if task.timing:
            way = np.radians(task.timing) - math.radians(task.timing[0])
        else:
            steps = np.hypot(abs(np.diff(every.origins)), abs(np.diff(every.turns)))
            way = np.concatenate([[0], np.cumsum(steps)])
        self._timed_sweep = way[-1]
        self._paces = way[which] / way[-1]  # the shares that the timing sets, or that the poses' distances suggest

    def shares(self, batch: Batch) -> Floats:
        if not self.frees_sweep:
            return np.broadcast_to(self._paces, (len(batch), len(self._paces)))
        ones = np.ones((len(batch), 1), batch.extras.dtype)
        return np.hstack([0 * ones, batch.extras[:, 1:], ones])

    def adopted(self, batch: Batch, other: "MotionGoal") -> Batch:
        """Linkages that were found for fewer of the same poses."""
        if not self.frees_sweep:
            return batch
        shares = np.array([np.interp(self._paces, other._paces, each) for each in other.shares(batch)])
        return replace(batch, extras=np.hstack([batch.extras[:, :1], shares[:, 1:-1]]))

    # Starts.

    def sweeps(self, random: np.random.Generator, count: int) -> Floats:
        if not self.frees_sweep:
            return np.full(count, self._timed_sweep)
        return random.uniform(*_START_SWEEPS, count) * random.choice([-1, 1], count)

    def aligned(self, batch: Batch, random: np.random.Generator) -> tuple[Batch, Floats]:
        """Mirrored if the body then turns more as it should, and placed by linear least squares."""
        if not batch.extras.size:
            batch = self._with_shares(batch, random)
        moved = move(batch, self.shares(batch))
        turns, traced = moved.turns[moved.carrier], moved.traced
        wanted = self._poses.turns
        if self.frees_sweep:
            mirrors = abs(turns @ wanted) > abs(turns.conj() @ wanted)
            batch = batch.mirrored(mirrors)
            turns, traced = (np.where(mirrors[:, None], each.conj(), each) for each in (turns, traced))
        drawn_turns = turns.conj() @ wanted / len(wanted)

        batch, misfits = self._placed(batch, traced, turns, random)
        extras = batch.extras.copy()
        extras[:, 0] = np.angle(drawn_turns)
        return replace(batch, extras=extras), misfits + 2 * (1 - abs(drawn_turns))

    def _with_shares(self, batch: Batch, random: np.random.Generator) -> Batch:
        extras = np.zeros((len(batch), 1))
        if self.frees_sweep:
            steps = np.diff(self._paces) * np.exp(random.normal(0, _STEP_SCATTER, (len(batch), len(self._paces) - 1)))
            extras = np.hstack([extras, steps.cumsum(1)[:, :-1] / steps.sum(1, keepdims=True)])
        return replace(batch, extras=extras.astype(batch.sweeps.dtype))

    def _placed(
        self, batch: Batch, traced: Complexes, turns: Complexes, random: np.random.Generator
    ) -> tuple[Batch, Floats]:
        """The unknowns are a factor on the linkage, its shift, and a move of the traced point on its link."""
        count, poses = traced.shape
        zeros, ones = np.zeros(count), np.ones(count)
        rows: list[NDArray[Any]] = [np.stack([traced, np.ones_like(traced), turns], -1) / math.sqrt(poses)]
        goals: list[NDArray[Any]] = [np.broadcast_to(self._poses.origins / math.sqrt(poses), traced.shape)]

        def ask(weight: float, terms: list[NDArray[Any]], goal: NDArray[Any]) -> None:
            rows.append(weight * np.column_stack(terms)[:, None])
            goals.append(weight * goal[:, None])

        boxes = (self.limits.pivots + self.limits.regions * 2)[:2]
        for box, pin in zip(boxes, (PIVOT, pins_of(0).second), strict=False):
            x = random.uniform(box.low.real, box.high.real, count)
            y = random.uniform(box.low.imag, box.high.imag, count)
            ask(_PLACE_WEIGHT, [batch.points[:, pin], ones, zeros], np.asarray(x + 1j * y))
        ask(_START_PULL, [ones, zeros, zeros], _START_CRANK * np.exp(1j * random.uniform(0, math.tau, count)))
        ask(_START_PULL, [zeros, zeros, ones], zeros)

        matrix, goal = np.nan_to_num(np.hstack(rows)), np.hstack(goals)[:, :, None]
        adjoint = matrix.conj().swapaxes(1, 2)
        solution = np.linalg.solve(adjoint @ matrix + _START_PULL**4 * np.eye(3), adjoint @ goal)
        factors, shifts, moves = solution[:, :, 0].T
        batch = batch.placed(factors, shifts)
        batch.points[:, TRACED] += moves
        return batch, (abs(matrix @ solution - goal) ** 2).sum((1, 2))

    # Descent.

    def residuals(self, swept: Moved, stage: Stage) -> list[Rows]:
        batch = swept.batch
        weight = _FIRM if stage == _STAGES[-1] else 1.0
        xs, ys, angles = self._miss_rows(batch)
        each = 1 / math.sqrt(len(self.which))
        if self._tolerances is None:
            blocks = [rows.times(each * weight) for rows in (xs, ys, angles)]
        else:
            distances, turns = _USED_TOLERANCE * self._tolerances.T
            blocks = [*_beyond([xs, ys], distances), *_beyond([angles], turns)]
            blocks = [rows.times(each * weight) for rows in blocks]
            blocks += [rows.times(each * _WITHIN_TOLERANCE) for rows in (xs, ys, angles)]
        if self.frees_sweep:
            disorder = self._disorder(batch)
            blocks.append(disorder.times(np.where(disorder.values > 0, weight, 0.0)))
        if len(self._body_pins):
            blocks += [rows.times(stage.stiffness**2 + 1) for rows in self._off_body_pins(batch)]
        return blocks

    def misses(self, batch: Batch) -> Misses:
        return self._misses(move(batch, self.shares(batch)))

    def _misses(self, moved: Moved) -> Misses:
        turns = moved.turns[moved.carrier] * np.exp(1j * moved.batch.extras[:, :1])
        origins, wanted = (each.astype(turns.dtype) for each in self._poses)
        return Misses(moved.traced - origins, np.angle(turns * wanted.conj()))

    def _miss_rows(self, batch: Batch) -> list[Rows]:
        """In x, in y, and in the angle."""
        moved = move(batch, self.shares(batch))
        shifts, angles = self._misses(moved)
        ones = np.ones_like(shifts)
        slopes = [moved.slopes({TRACED: ones}), moved.slopes({TRACED: 1j * ones})]
        slopes.append(moved.slopes({}, {moved.carrier: 1.0}))
        drawn_angle = batch.sweep_unknown + 1
        slopes[-1].by_unknowns[:, drawn_angle] = 1
        if self.frees_sweep:
            between = np.arange(1, len(self.which) - 1)
            for by_unknowns, by_share in slopes:
                by_unknowns[:, drawn_angle + between, between] = by_share[:, between]
        values = (shifts.real, shifts.imag, angles)
        return [Rows(each, slope.by_unknowns) for each, slope in zip(values, slopes, strict=True)]

    def _disorder(self, batch: Batch) -> Rows:
        """Positive where a pose comes too soon after the one before, and if the last comes a turn after the first."""
        count = len(self.which)
        steps = _LEAST_STEP * np.diff(self._paces) - np.diff(self.shares(batch))
        slopes = np.zeros((*batch.unknowns.shape, count), batch.sweeps.dtype)
        slopes[:, batch.sweep_unknown + 2 :, :-1] = -np.diff(np.eye(count))[1:-1]
        slopes[:, batch.sweep_unknown, -1] = np.sign(batch.sweeps)
        return Rows(np.column_stack([steps, abs(batch.sweeps) - _LONGEST_SWEEP]), slopes)

    def _off_body_pins(self, batch: Batch) -> list[Rows]:
        """From the chosen moving pivots to the body's pins, whichever way round suits them better: in x and in y."""
        pins = pins_of(batch.dyads - 1)
        arms = np.exp(1j * batch.extras[:, :1]) * self._body_pins
        orders = np.array([[pins.first, pins.middle], [pins.middle, pins.first]])[:, : len(self._body_pins)]
        either = batch.points[:, orders] - (batch.points[:, [TRACED]] + arms)[:, None]
        rows = np.arange(len(batch))
        better = abs(either).sum(2).argmin(1)
        ways = either[rows, better]

        blocks = []
        for axis in (1 + 0j, 1j):
            by_points = np.zeros((*batch.points.shape, len(self._body_pins)), complex)
            by_points[rows[:, None], orders[better], np.arange(len(self._body_pins))] = axis
            by_points[:, TRACED] = -axis
            slopes = batch.by_points(by_points)
            slopes[:, batch.sweep_unknown + 1] = (-1j * arms / axis).real
            blocks.append(Rows((ways / axis).real, slopes))
        return blocks

    # Results.

    def scores(self, batch: Batch) -> Floats:
        """The worst miss beyond its tolerance. Linkages that meet the poses rank by their transmission angle."""
        shifts, angles = self.misses(batch)
        distances, turns = (0.0, 0.0) if self._tolerances is None else self._tolerances.T
        scores = np.maximum(abs(shifts) - distances, abs(angles) - turns).max(1)
        flatness = cosines(self.limits.swept(batch, _SCORED_POSES)).max((0, 2))
        scores = np.where(scores < MET, MET * flatness, scores)
        is_usable = (np.diff(self.shares(batch)) > 0).all(1) & (abs(batch.sweeps) < math.tau)
        if len(self._body_pins):
            is_usable &= np.hypot(*(rows.values for rows in self._off_body_pins(batch))).max(1) < MET
        return np.where(is_usable, scores, np.inf)


def _beyond(parts: list[Rows], radii: Floats) -> list[Rows]:
    """The parts of the way out to each miss, from a ball of its radius."""
    sizes = np.sqrt(sum(rows.values**2 for rows in parts))
    is_outside = sizes > radii
    within = np.where(is_outside, radii / sizes, 1)  # the share of each miss that is within the ball
    units = [np.where(is_outside, rows.values / sizes, 0) for rows in parts]
    outward = sum(rows.times(unit).slopes for rows, unit in zip(parts, units, strict=True))
    beyond = [rows.times(1 - within) for rows in parts]
    return [
        Rows(rows.values, rows.slopes + outward * (within * unit)[:, None])
        for rows, unit in zip(beyond, units, strict=True)
    ]
