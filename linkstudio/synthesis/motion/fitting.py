"""Linkages that come as near to the poses as a defect-free one can: the best fit, and repair.

The search moves a linkage and its input in each pose, and measures how far the coupler then is from that pose. Every
such vector is a linkage on one branch, so only order and reach need penalties. With timing, the first input sets all
the others. A chosen pivot is not moved.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Flags, Floats, Indices
from linkstudio.progress import Progress, share
from linkstudio.synthesis.motion.breaches import Margins, excesses, figures
from linkstudio.synthesis.motion.choosing import cheapest, layouts, unlike, unsuitability
from linkstudio.synthesis.motion.defects import judge
from linkstudio.synthesis.motion.dyads import DyadKind, burmester
from linkstudio.synthesis.motion.four_bars import FourBars
from linkstudio.synthesis.motion.pools import EXACT, Pool, guesses, settled
from linkstudio.synthesis.motion.problem import Problem, Site
from linkstudio.synthesis.motion.task import BURMESTER_POSES, Poses
from linkstudio.synthesis.related_linkages import WIDEST_SWING
from linkstudio.synthesis.search import descend, distinct


class _Stage(NamedTuple):
    """`pull` weighs the poses' change against the limits; as it falls, the limits come to hold exactly.

    So many `linkages`, the best that differ, go into the stage.
    """

    pull: float
    rounds: int
    linkages: int


_RANKING_PULL = 0.3
_ROUGH_STAGES = (_Stage(0.1, 20, 48), _Stage(0.1, 40, 20))
_FIT_STAGES = (_Stage(0.01, 40, 10), _Stage(1e-3, 40, 10))
_REPAIR_STAGES = (_Stage(0.02, 40, 10), _Stage(2e-3, 40, 10), _Stage(1e-4, 12, 10), _Stage(1e-6, 12, 10))

# The search narrows from many cheap guesses to a few linkages.
_ROUGH_POSES = 12  # each adds an unknown, so the first descents use only so many
_SUBSETS = (3, 3, 4, 4, 4, 4)  # dyads are made exact for so many of the poses at a time
_GUESSES = 300  # for each subset
_FURTHEST = 25  # sizes; a dyad further off makes an ungainly linkage
_POOL_SIZE = 700
_PAIRS = 12000
_SHORTLIST = 1000
_MANY_POSES = 30  # from here on each linkage is slow to fit ...
_LINKAGES_OF_MANY = 3  # ... so fewer are
_STARTS_APART = 0.5  # sizes, in some coordinate of a pivot
_RESULTS_APART = 0.3

# The limits are penalties, which give a little, so each has a margin.
_LIMIT_WEIGHT = 10
_MARGINS = Margins(length=0.003, sweep=0.01, transmission=0.2, least_transmission=8)  # clear of a dead point
_SWEEP_SAMPLES = 36
_ORDER_MARGIN = 0.002  # radians, between the inputs in two poses
_TURN_MARGIN = 0.01  # radians, by which all inputs fall short of a turn
_USED_TOLERANCE = 0.99  # the share of a pose's tolerance that is free
_MOST_EXCESS = 5e-3  # a result with more was not brought within a limit
_TIGHTEST = 0.01  # of the poses' spread, or radians; a tighter tolerance weighs no more, and 0 not infinitely
_LEAST_SPREAD = 0.1  # sizes: for an origin that hardly moves

# A search vector has five numbers for each dyad, the elbow, the sense of the input's turning, and then the inputs.
_DYAD = 5
_ELBOW = 2 * _DYAD
_SENSE = _ELBOW + 1
_INPUTS = _SENSE + 1


class _Candidates(NamedTuple):
    """The named parts of a stack of search vectors."""

    bars: FourBars
    elbow: Floats
    sense: Floats
    inputs: Floats

    def poses(self) -> Poses:
        return self.bars.poses(self.inputs, self.elbow)


class Fit(NamedTuple):
    """One linkage, and the poses that it meets exactly.

    They differ from the task's by at most `miss`, in sizes plus radians, and by a weighted sum of squares, `change`.
    """

    bars: FourBars
    poses: Poses
    miss: float
    change: float


def _columns(pool: Pool) -> list[Floats]:
    return [pool.fixed.real, pool.fixed.imag, pool.moving.real, pool.moving.imag, pool.measure]


def _pool(kind: DyadKind, columns: Floats) -> Pool:
    x, y, u, v, measure = columns
    return Pool(kind, x + 1j * y, u + 1j * v, measure)


class _PoseFitter:
    """Measures candidates against some of a task's poses. A miss counts in units of that pose's tolerance."""

    def __init__(self, problem: Problem, family: type[FourBars], which: Indices) -> None:
        self.problem = problem
        self.family = family
        self.poses = problem.poses.take(which)
        self.timing = None if problem.timing is None else problem.timing[which]
        task = problem.task
        distances, degrees = np.array(task.tolerances or [(0, 0)] * problem.count)[which].T
        self.shift_tolerance = distances / problem.size
        self.turn_tolerance = np.radians(degrees)
        spread = max(task.wanted.spread / problem.size, _LEAST_SPREAD)
        self.shift_weight = 1 / np.maximum(self.shift_tolerance, _TIGHTEST * spread)
        self.turn_weight = 1 / np.maximum(self.turn_tolerance, _TIGHTEST)

    def candidates(self, rows: Floats) -> _Candidates:
        columns = np.ascontiguousarray(np.moveaxis(rows, -1, 0))
        driver_kind, follower_kind = self.family.kinds
        bars = self.family(_pool(driver_kind, columns[:_DYAD]), _pool(follower_kind, columns[_DYAD:_ELBOW]))
        inputs = columns[_INPUTS:]
        if self.timing is not None:
            inputs = np.add.outer(self.timing, inputs[0])
        return _Candidates(bars, np.sign(columns[_ELBOW]), np.sign(columns[_SENSE]), inputs)

    def rows(self, bars: FourBars) -> tuple[Floats, Indices]:
        """Search vectors for linkages, and how bad their defects are."""
        judgement = judge(bars, self.poses, self.timing)
        inputs = judgement.inputs
        elbow = np.where(judgement.elbows.sum(0) >= 0, 1.0, -1.0)  # that of most poses
        sense = np.sign(inputs[-1] - inputs[0])
        free_inputs = inputs if self.timing is None else inputs[:1]
        columns = [*_columns(bars.driver), *_columns(bars.follower), elbow, sense, *free_inputs]
        return np.column_stack(columns), judgement.badness

    def misses(self, candidates: _Candidates) -> tuple[Complexes, Floats]:
        """The shift and the turn from each wanted pose to the one that is reached, with the poses on the last axis."""
        origins, turns = candidates.poses()
        tracer = self.problem.tracer
        shifts = np.moveaxis(origins + turns * tracer, 0, -1) - self.poses.carry(tracer)
        return shifts, np.angle(np.moveaxis(turns, 0, -1) * self.poses.turns.conj())

    def excesses(self, candidates: _Candidates, samples: int = _SWEEP_SAMPLES) -> Floats:
        """For each limit, rows of numbers that are positive where it is broken."""
        bars, elbow, sense, inputs = candidates
        measured = figures(self.problem, bars, inputs, elbow, samples)
        found = list(excesses(self.problem, measured, _MARGINS).values())
        found += [-dyad.measure[None] for dyad in (bars.driver, bars.follower) if dyad.kind == "RR"]
        swing = abs(inputs[-1:] - inputs[:1])
        if self.timing is None:
            found += [_ORDER_MARGIN - sense * np.diff(inputs, axis=0), swing - math.tau + _TURN_MARGIN]
        if self.problem.task.driver:  # either a full crank, or a swing that a motor can make
            too_wide = swing - math.radians(WIDEST_SWING) + _TURN_MARGIN
            found.append(np.minimum(too_wide, abs(bars.in_line).max(0) - 1 + _TURN_MARGIN))
        return np.concatenate(found)

    def residuals(self, pull: float, rows: Floats, samples: int = _SWEEP_SAMPLES) -> Floats:
        """The misses, then what of them is beyond the tolerances, then the limits that are broken."""
        candidates = self.candidates(rows)
        shift, turn = self.misses(candidates)
        pulled = shift * (pull * self.shift_weight)
        parts = [pulled.real, pulled.imag, turn * (pull * self.turn_weight)]
        if self.problem.task.tolerances:
            too_far = np.maximum(abs(shift) - _USED_TOLERANCE * self.shift_tolerance, 0)
            too_turned = np.maximum(abs(turn) - _USED_TOLERANCE * self.turn_tolerance, 0)
            excess = np.sign(shift) * (too_far * self.shift_weight)
            parts += [excess.real, excess.imag, np.sign(turn) * too_turned * self.turn_weight]
        parts.append(np.moveaxis(_LIMIT_WEIGHT * np.maximum(self.excesses(candidates, samples), 0), 0, -1))
        return np.concatenate(parts, -1)

    def descended(self, rows: Floats, stage: _Stage, progress: Progress) -> Floats:
        """The best come first."""
        is_free = ~self._held(rows)
        varies = is_free.any(0)

        def whole(free: Floats) -> Floats:
            full = np.broadcast_to(rows, (*free.shape[:-1], rows.shape[1])).copy()
            full[..., varies] = np.where(is_free[:, varies], free, rows[:, varies])
            return full

        residuals = partial(self.residuals, stage.pull)
        found, costs = descend(lambda free: residuals(whole(free)), rows[:, varies], stage.rounds, progress)
        return whole(found)[np.argsort(costs)]

    def _held(self, rows: Floats) -> Flags:
        """The entries that stay: signs, and chosen pivots."""
        held = np.zeros(rows.shape, bool)
        held[:, [_ELBOW, _SENSE]] = True
        bars = self.candidates(rows).bars
        for first, dyad in ((0, bars.driver), (_DYAD, bars.follower)):
            fixed = np.isin(dyad.fixed, self.problem.fixed_pivots) & (dyad.fixed_pivot is not None)
            moving = np.isin(dyad.moving, self.problem.moving_pivots) & (dyad.moving_pivot is not None)
            held[:, first : first + _DYAD - 1] = np.column_stack([fixed, fixed, moving, moving])
        return held

    def different(self, rows: Floats, apart: float, most: int) -> Floats:
        """By their pivots and their elbows."""
        bars, elbow, _, _ = self.candidates(rows)
        pivots = [at for dyad in (bars.driver, bars.follower) for at in (dyad.fixed_pivot, dyad.moving_pivot)]
        coordinates = [part for at in pivots if at is not None for part in (at.real, at.imag)]
        return rows[distinct(np.column_stack([*coordinates, elbow]), apart, most)]

    def fits(self, rows: Floats) -> list[Fit]:
        """Those that are within the tolerances and keep their poses. Any that keep the limits come first."""
        candidates = self.candidates(rows)
        shift, turn = self.misses(candidates)
        change = (abs(shift * self.shift_weight) ** 2 + (turn * self.turn_weight) ** 2).sum(1)
        measured = figures(self.problem, candidates.bars, candidates.inputs, candidates.elbow)
        sound = np.isfinite(change) & (abs(measured.cosines).max(0) < 1)
        if self.problem.task.tolerances is not None:
            sound &= (abs(shift) <= self.shift_tolerance + EXACT).all(1)
            sound &= (abs(turn) <= self.turn_tolerance + EXACT).all(1)
        breaks_limit = self.excesses(candidates).max(0) > _MARGINS.sweep + _MOST_EXCESS
        origins, turns = candidates.poses()
        order = [index for index in np.lexsort([change, breaks_limit]) if sound[index]]
        kept = [order[index] for index in unlike(candidates.bars.take(order), _RESULTS_APART)]
        miss = (abs(shift) + abs(turn)).max(1)
        return [Fit(candidates.bars.take([i]), Poses(origins[:, i], turns[:, i]), miss[i], change[i]) for i in kept]


def _nearly_exact_dyads(
    fitter: _PoseFitter, kind: DyadKind, site: Site, timing: Floats | None, random: np.random.Generator
) -> Pool:
    """Dyads that are exact for some of the poses, and mostly those that suit their site and stretch least."""
    problem = fitter.problem
    poses = fitter.poses
    count = len(poses.turns)
    guessed = partial(guesses, problem, kind, site, random, _GUESSES)
    pools = [settled(guessed(), site, poses, timing), settled(guessed(), site, poses.take([0, -1]), _ends(timing))]
    for size in _SUBSETS:
        subset = np.append(0, np.sort(1 + random.permutation(count - 1)[: size - 1]))
        pools.append(settled(guessed(), site, poses.take(subset), None if timing is None else timing[subset]))
    if count >= BURMESTER_POSES and not site.is_chosen:
        five = np.linspace(0, count - 1, BURMESTER_POSES).round().astype(int)
        pools.append(Pool.of(kind, burmester(poses.take(five)) or []))
    dyads = pools[0].joined(*pools[1:])
    dyads = dyads.take(np.unique(np.round(dyads.fixed + math.pi * dyads.moving, 6), return_index=True)[1])
    dyads = dyads.take(dyads.reach < _FURTHEST)
    luck = random.uniform(0.3, 1, dyads.size)  # keeps the pool from crowding round one best dyad
    scores = (dyads.stretch(poses, timing) + unsuitability(problem, dyads, site)) * luck
    return dyads.take(cheapest(scores, _POOL_SIZE)).centred(poses)


def _ends(timing: Floats | None) -> Floats | None:
    return None if timing is None else timing[[0, -1]]


def _starts(fitter: _PoseFitter, random: np.random.Generator) -> Floats | None:
    """Search vectors from random pairs of dyads: those without defects that fit best come first."""
    family = fitter.family
    ways = layouts(fitter.problem, family)
    pools: dict[tuple[DyadKind, Site, bool], Pool] = {}
    stacks = []
    for layout in ways:
        pair = []
        for kind, site, timing in zip(family.kinds, layout, (fitter.timing, None), strict=True):
            key = (kind, site, timing is None)
            if key not in pools:
                pools[key] = _nearly_exact_dyads(fitter, kind, site, timing, random)
            pair.append(pools[key])
        if all(pool.size for pool in pair):
            count = _PAIRS // len(ways)
            # Squaring favours the front of each pool, where the best dyads are.
            picked = [pool.take((pool.size * random.random(count) ** 2).astype(int)) for pool in pair]
            stacks.append(fitter.rows(family(*picked)))
    if not stacks:
        return None
    rows, badness = (np.concatenate(part) for part in zip(*stacks, strict=True))
    misfit = np.log((fitter.residuals(_RANKING_PULL, rows, samples=0) ** 2).sum(1))
    best = cheapest(misfit + badness, _SHORTLIST)
    best = best[np.isfinite(misfit[best])]
    return rows[best] if len(best) else None


def _with_all_inputs(rows: Floats, known: Indices, count: int) -> Floats:
    """From vectors with inputs for the `known` poses, those with an input for each pose."""
    inputs = [np.interp(np.arange(count), known, each) for each in rows[:, _INPUTS:]]
    return np.column_stack([rows[:, :_INPUTS], inputs])


def fitted(problem: Problem, family: type[FourBars], progress: Progress) -> list[Fit]:
    """Those that keep the limits and change the poses least come first."""
    count = problem.count
    some_poses = np.unique(np.linspace(0, count - 1, _ROUGH_POSES).round().astype(int))
    rough = _PoseFitter(problem, family, some_poses)
    exact = _PoseFitter(problem, family, np.arange(count))
    rows = _starts(rough, np.random.default_rng(problem.task.seed))
    if rows is None:
        return []
    fine_stages = _REPAIR_STAGES if problem.task.tolerances else _FIT_STAGES
    total = len(_ROUGH_STAGES) + len(fine_stages)
    parts = (share(progress, i / total, (i + 1) / total) for i in range(total))
    for stage, apart in zip(_ROUGH_STAGES, (_STARTS_APART, _RESULTS_APART), strict=True):
        rows = rough.descended(rough.different(rows, apart, stage.linkages), stage, next(parts))
    rows = rough.different(rows, _RESULTS_APART, fine_stages[0].linkages if count < _MANY_POSES else _LINKAGES_OF_MANY)
    if problem.timing is None:
        rows = _with_all_inputs(rows, some_poses, count)
    for stage in fine_stages:
        rows = exact.descended(rows[: stage.linkages], stage, next(parts))
    return exact.fits(rows)
