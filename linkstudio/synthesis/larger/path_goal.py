"""The path goal: distances from the path to the curve and back, and a curve that is about as long as the path."""

import math
from dataclasses import dataclass, replace

import numpy as np

from linkstudio.model.geometry import Complexes, Floats
from linkstudio.synthesis.larger import curves
from linkstudio.synthesis.larger.batch import TRACED, Batch, Rows
from linkstudio.synthesis.larger.goal import STAGES, Stage
from linkstudio.synthesis.larger.layouts import Family
from linkstudio.synthesis.larger.moving import Moved, move, redrawn
from linkstudio.synthesis.larger.path_aligning import aligned
from linkstudio.synthesis.larger.path_target import Detail, Target
from linkstudio.synthesis.larger.penalties import Limits
from linkstudio.synthesis.path.measuring import order_cost
from linkstudio.synthesis.stray import feet_on_line

_SWEEPS = (math.radians(30), math.radians(350))  # the least and greatest for an open path
_RANDOM_SWEEPS = (math.radians(90), math.radians(330))
_SLIDE = 0.3  # of a step between poses: the most by which a foot on the curve can be off
_ROUGH_POSES = 50  # with fewer, a stage only sorts good shapes from bad
_LEAN = 0.15  # see `curves.nearest`; in rough stages
_PULL = 0.1  # in coarse stages, a curve through few points is drawn so weakly to their polygon
_LENGTHS = (0.965, 1.035)  # of an outline's length: a longer curve doubles back, and a shorter one cuts corners
_LONGEST_THROUGH_FEW = 1.25  # of the polygon; a circle through a triangle's corners has 1.21
_STEADY_CORNERS = 100  # an outline of more may owe some of its length to a shaky hand
_LENGTH_WEIGHT = 0.4
_OVERSIZE_WEIGHT = 0.05  # of the logarithm's square, beside a start's mean square misfit
_FIRST_STRETCH = 0.02  # of the path, which gives the heading at its start
_START_LEAN = 0.02  # enough to choose between two passes through the first point
_SCORED_POSES = 720
_EXACT = 1e-4  # of the path's size
_EXACT_OUTLINE = 4e-4  # a polygon of a few hundred corners is no nearer to the curve that they were taken from


@dataclass(frozen=True)
class PathGoal:
    target: Target
    family: Family
    limits: Limits
    details: dict[Stage, Detail]
    stages: tuple[Stage, ...] = STAGES

    @classmethod
    def of(cls, target: Target, family: Family, limits: Limits, stages: tuple[Stage, ...] = STAGES) -> "PathGoal":
        return cls(target, family, limits, {stage: target.detail(stage) for stage in stages}, stages)

    @property
    def frees_sweep(self) -> bool:
        return not self.target.closed and self.target.timing is None

    @property
    def exact(self) -> float:
        return _EXACT_OUTLINE if self.target.is_outline else _EXACT

    def sweeps(self, random: np.random.Generator, count: int) -> Floats:
        if self.frees_sweep:
            return random.uniform(*_RANDOM_SWEEPS, count)
        return np.full(count, math.tau if self.target.timing is None else self.target.timing[-1])

    def aligned(self, batch: Batch, random: np.random.Generator) -> tuple[Batch, Floats]:
        batch, misfits = aligned(batch, self.target)
        if self.limits.size:
            drawn = np.hypot(np.ptp(batch.points.real, axis=1), np.ptp(batch.points.imag, axis=1))
            misfits = misfits + _OVERSIZE_WEIGHT * np.maximum(np.log(drawn / self.limits.size), 0) ** 2
        return batch, misfits

    def residuals(self, swept: Moved, stage: Stage) -> list[Rows]:
        target, detail, batch = self.target, self.details[stage], swept.batch
        if target.is_dense and detail.shares is not None:
            return [_at_shares(batch, detail.shares, detail.marks, len(detail.marks))]

        is_rough = stage.poses < _ROUGH_POSES
        used = swept if target.closed or not self.limits.full_turn else move(batch, np.linspace(0, 1, stage.poses + 1))
        nearest = curves.nearest(used.traced, detail.line, detail.marks, detail.headings, _LEAN if is_rough else 0)
        strays = _Gaps.to_line(used, detail, nearest, target, 0 if stage.is_fine else _PULL)
        blocks = [self._length(used, stage)]
        if detail.shares is not None:
            return [*blocks, strays.rows(), _at_shares(batch, detail.shares, detail.marks, len(detail.marks))]

        blocks += [strays.rows(), _Gaps.to_marks(used, detail, nearest, target).rows()]
        if self.frees_sweep:
            blocks += [_at_shares(batch, np.array([0.0, 1.0]), detail.marks[[0, -1]], len(detail.marks)), _sweep(batch)]
        elif self.limits.moving_regions:  # which hold at the path's start, so it must be drawn there
            blocks.append(_at_shares(batch, np.zeros(1), detail.marks[:1], len(detail.marks)))
        return blocks

    def _length_excess(self, lengths: Floats, is_fine: bool) -> Floats:
        """Too long is positive. Few poses cut corners, so only a fine stage can tell that a curve is too short."""
        target = self.target
        ratios = lengths / target.length
        if not target.is_outline:
            return np.maximum(ratios - _LONGEST_THROUGH_FEW, 0)
        least = _LENGTHS[0] if is_fine and len(target.corners) <= _STEADY_CORNERS else 0
        return np.asarray(ratios - np.clip(ratios, least, _LENGTHS[1]))

    def _length(self, used: Moved, stage: Stage) -> Rows:
        """In rough stages it only ranks: its slopes would cost a third more."""
        steps = np.diff(used.traced)
        excesses = self._length_excess(abs(steps).sum(1, keepdims=True), stage.is_fine)
        if stage.poses < _ROUGH_POSES or not excesses.any():
            slopes = used.batch.by_points(np.zeros_like(used.batch.points)[:, :, None])
        else:
            pulls = -np.diff(curves.units(steps), prepend=np.complex64(0), append=np.complex64(0))
            slopes = used.slopes({TRACED: pulls / self.target.length}).by_unknowns.sum(2, keepdims=True)
        return Rows(excesses, slopes).times(_LENGTH_WEIGHT * (excesses != 0))

    def used_curves(self, batch: Batch, poses: int = _SCORED_POSES) -> Complexes:
        """Densely, over the whole turn for a closed path, and else from its first point to its last."""
        return replace(self.limits, full_turn=self.target.closed).swept(batch, poses).traced

    def at_start(self, batch: Batch) -> Batch:
        """Drawn at the path's first point. Only a closed path with no timing leaves that open during the search."""
        target = self.target
        if not target.closed or target.timing is not None or self.limits.moving_regions:
            return batch
        used = self.used_curves(batch)
        first = target.corners[:1]
        heading = curves.units(target.at(np.array([_FIRST_STRETCH])) - first)
        samples = (abs(used - first) + _START_LEAN * abs(curves.headings(used) - heading)).argmin(1)
        return redrawn(batch, curves.feet(used, first, samples[:, None], True).shares[:, 0])

    def disorder(self, curve: Complexes) -> float:
        """What it costs a used curve to pass the points in order. A closed one may start a little early or late."""
        target = self.target
        if target.timing is not None:
            return 0.0
        overlap = _SCORED_POSES // 8
        lap = np.r_[curve[-overlap:], curve, curve[:overlap]] if target.closed else curve
        return order_cost(target.corners, lap, target.closed)

    def scores(self, batch: Batch) -> Floats:
        used = self.used_curves(self.at_start(batch))
        blocks = self.residuals(self.limits.swept(batch, self.stages[-1].poses), self.stages[-1])
        misfits = np.sqrt(sum((block.values**2).sum(1) for block in blocks))
        scores = np.full(len(batch), np.inf)
        for row in np.flatnonzero(np.isfinite(used).all(1)):
            scores[row] = self.both_ways(used[row]) if self.target.is_outline else misfits[row]
            scores[row] += self.disorder(used[row])
        return scores

    def both_ways(self, curve: Complexes) -> float:
        """The RMS distance between a curve and the outline, evenly along each, and more if their lengths differ."""
        target = self.target
        shares = np.linspace(0, 1, _SCORED_POSES // 2)
        there = feet_on_line(target.at(shares), curve).distances
        back = feet_on_line(curves.evenly(curve[None], shares)[0][0], target.line).distances
        excess = self._length_excess(abs(np.diff(curve)).sum(keepdims=True), True).item()
        return math.sqrt(np.mean(there**2 + back**2) / 2 + (_LENGTH_WEIGHT * excess) ** 2)


@dataclass(frozen=True)
class _Gaps:
    """Ways to the traced point from where it should be. Their `sizes` are residuals, and grow at `rates` along them."""

    moved: Moved
    ways: Complexes
    sizes: Floats
    rates: Floats | float

    @classmethod
    def to_line(cls, used: Moved, detail: Detail, nearest: curves.Nearest, target: Target, pull: float) -> "_Gaps":
        """Each pose counts for its stretch of the curve."""
        ways = curves.off_line(used.traced, detail.line, nearest.corners, target.closed)
        steps = abs(np.diff(used.traced))
        stretches = np.zeros_like(ways.real)
        stretches[:, 1:] = steps
        stretches[:, :-1] += steps
        weights: Floats = np.sqrt(stretches * (0.25 / steps.sum(1, keepdims=True)))
        distances = abs(ways)
        if target.is_dense:
            return cls(used, ways, weights * distances, weights)
        beyond = distances - detail.allowances[nearest.corners]
        rates = np.where(beyond > pull * distances, weights, pull * weights)
        return cls(used, ways, np.asarray(weights * np.maximum(beyond, pull * distances)), rates)

    @classmethod
    def to_marks(cls, used: Moved, detail: Detail, nearest: curves.Nearest, target: Target) -> "_Gaps":
        """The linkage is moved to each foot, since the chords between its poses would hide a close fit."""
        feet = curves.feet(used.traced, detail.marks, nearest.samples, target.closed)
        moved = move(used.batch, feet.shares)
        ways = curves.across(moved.traced - detail.marks, feet.strides, _SLIDE)
        weight = math.sqrt((0.5 if target.is_dense else 1) / len(detail.marks))
        return cls(moved, ways, np.asarray(weight * abs(ways)), weight)

    def rows(self) -> Rows:
        return Rows(self.sizes, self.moved.slopes({TRACED: self.rates * curves.units(self.ways)}).by_unknowns)


def _at_shares(batch: Batch, shares: Floats, marks: Complexes, among: int) -> Rows:
    """The misses in x and y at given inputs, as parts of a mean over so many."""
    moved = move(batch, np.tile(shares, 2))
    axes = (np.repeat([1, 1j], len(marks)) / math.sqrt(among)).astype(marks.dtype)
    return Rows(((moved.traced - np.tile(marks, 2)) * axes.conj()).real, moved.slopes({TRACED: axes}).by_unknowns)


def _sweep(batch: Batch) -> Rows:
    sizes = abs(batch.sweeps[:, None])
    excesses = sizes - np.clip(sizes, *_SWEEPS)
    slopes = batch.by_points(np.zeros_like(batch.points)[:, :, None])
    slopes[:, batch.sweep_unknown] = np.sign(batch.sweeps[:, None]) * (excesses != 0)
    return Rows(excesses, slopes)
