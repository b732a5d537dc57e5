"""Four-bars that come as near to the poses as a defect-free one can: the best fit of many poses, and repair.

The search moves a linkage and its crank's angle in each pose, and measures how far the coupler then is from that
pose. Every such vector is a linkage on one branch, so only order and reach need penalties. Everything is in the
task's frame, where the poses have a size of 1.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, Indices
from linkstudio.progress import Progress, share
from linkstudio.synthesis.motion.choosing import Pool, cheapest, count_breaches, judge_pairs
from linkstudio.synthesis.motion.dyads import burmester_curves, centre
from linkstudio.synthesis.motion.task import MotionTask, Poses
from linkstudio.synthesis.search import descend, distinct, scatter
from linkstudio.synthesis.transmission import critical_inputs


class _Stage(NamedTuple):
    """`pull` weighs the poses' change against the limits; as it falls, the limits come to hold exactly."""

    pull: float
    rounds: int


_RANKING_PULL = 0.3
_ROUGH_STAGE = _Stage(pull=0.1, rounds=60)
_FIT_STAGES = (_Stage(0.01, 40), _Stage(1e-3, 40))
_REPAIR_STAGES = (_Stage(0.02, 40), _Stage(2e-3, 40), _Stage(1e-4, 12), _Stage(1e-6, 12))

# The search narrows from many cheap guesses to a few linkages.
_ROUGH_POSES = 12  # each adds an unknown, so the first descent uses only so many
_THREE_POSE_DYADS = 1500
_FOUR_POSE_SUBSETS = 8
_CURVE_POINTS = 90
_FURTHEST = 25  # sizes; a dyad further off makes an ungainly linkage
_POOL_SIZE = 900
_PAIRS = 20000
_SHORTLIST = 1500
_STARTS = 48
_SURVIVORS = 10
_MANY_POSES = 30  # from here on each linkage is slow to fit ...
_SURVIVORS_OF_MANY = 3  # ... so fewer are
_MOST_RESULTS = 6
_STARTS_APART = 0.5  # sizes, in some coordinate of a pivot
_RESULTS_APART = 0.3

# The limits are penalties, which give a little, so each has a margin.
_LIMIT_WEIGHT = 10
_TRANSMISSION_MARGIN = 0.2  # degrees
_LEAST_TRANSMISSION = 8  # degrees, whatever the task allows: clear of a dead point
_CRANK_COSINE = 0.99  # of the transmission angle, all round a full crank: clear of a change point
_ORDER_MARGIN = 0.002  # radians, between the inputs in two poses
_TURN_MARGIN = 0.01  # radians, by which all inputs fall short of a turn
_RATIO_MARGIN = 0.003  # of the link ratio
_USED_TOLERANCE = 0.99  # the share of a pose's tolerance that is free
_LEAST_TRANSMISSION_SLACK = -5e-3  # a result with less was not brought within the limit
_TIGHTEST = 0.01  # sizes or radians; a tighter tolerance weighs no more, and 0 not infinitely
_ROUNDING = 1e-8  # sizes or radians


class _Candidates(NamedTuple):
    """The named parts of a stack of search vectors. Each keeps a last axis, to broadcast over the poses.

    The pivots `o` and `g` are fixed, and the pins `a` and `b` are in the body's frame. Of `elbow` and `sense` (of the
    crank's turning) only the signs count. `inputs` are the crank's angles from the ground line, one for each pose.
    """

    o: Complexes
    a: Complexes
    g: Complexes
    b: Complexes
    crank: Floats
    rocker: Floats
    elbow: Floats
    sense: Floats
    inputs: Floats

    @classmethod
    def of(cls, rows: Floats) -> "_Candidates":
        o, a, g, b = (rows[..., i, None] + 1j * rows[..., i + 1, None] for i in (0, 2, 4, 6))
        crank, rocker, elbow, sense = (rows[..., i, None] for i in (8, 9, 10, 11))
        return cls(o, a, g, b, crank, rocker, elbow, sense, inputs=rows[..., 12:])

    def rows(self) -> Floats:
        return np.concatenate([self.coordinates(), self.crank, self.rocker, self.elbow, self.sense, self.inputs], -1)

    def coordinates(self) -> Floats:
        """x and y of the four joints, by which linkages are told apart."""
        return np.concatenate([part for z in (self.o, self.a, self.g, self.b) for part in (z.real, z.imag)], -1)

    def poses(self) -> Poses:
        """The coupler's pose at each input. The sign of a complex number is its direction."""
        pin = self.o + self.crank * np.sign(self.g - self.o) * np.exp(1j * self.inputs)
        coupler = self.b - self.a
        diagonal = self.g - pin
        cosine = (abs(coupler) ** 2 + abs(diagonal) ** 2 - self.rocker**2) / (2 * abs(coupler) * abs(diagonal))
        from_diagonal = np.exp(1j * np.sign(self.elbow) * np.arccos(np.clip(cosine, -1, 1)))
        turns = np.sign(diagonal / coupler) * from_diagonal
        return Poses(pin - turns * self.a, turns)

    def transmission_cosines(self, inputs: Floats) -> Floats:
        """The sizes of the transmission angle's cosine."""
        coupler = abs(self.b - self.a)
        ground = abs(self.g - self.o)
        steady = coupler**2 + self.rocker**2 - self.crank**2 - ground**2
        return abs((steady + 2 * self.crank * ground * np.cos(inputs)) / (2 * coupler * self.rocker))


def _transmission_slacks(task: MotionTask, candidates: _Candidates) -> Floats:
    least_angle = math.radians(max(task.min_transmission_angle + _TRANSMISSION_MARGIN, _LEAST_TRANSMISSION))
    return math.cos(least_angle) - candidates.transmission_cosines(critical_inputs(candidates.inputs))


def _slacks(task: MotionTask, candidates: _Candidates) -> Floats:
    """For each limit, numbers that are negative where it is broken."""
    o, a, g, b, crank, rocker, _, sense, inputs = candidates
    frame = task.frame
    log_lengths = np.log(abs(np.concatenate([crank, abs(b - a), rocker, abs(g - o)], -1)))
    order = np.sign(sense) * np.diff(inputs) - _ORDER_MARGIN
    one_turn = math.tau - _TURN_MARGIN - np.ptp(inputs, axis=-1, keepdims=True)
    ratio = math.log(task.max_link_ratio) - _RATIO_MARGIN - np.ptp(log_lengths, axis=-1, keepdims=True)
    positive_lengths = np.minimum(crank, rocker)
    region = -task.outside(frame.placed(o), frame.placed(g)) / frame.size
    slacks = [_transmission_slacks(task, candidates), order, one_turn, ratio, positive_lengths, region]
    if task.full_crank:
        slacks.append(_CRANK_COSINE - candidates.transmission_cosines(np.array([0, math.pi])))
    return np.concatenate(slacks, -1)


class _PoseFitter:
    """Measures candidates against some of a task's poses. A miss counts in units of that pose's tolerance."""

    def __init__(self, task: MotionTask, which: Indices) -> None:
        self.task = task
        self.poses = task.scaled.take(which)
        distances, degrees = np.array(task.tolerances or [(0, 0)] * len(task.poses))[which].T
        self.shift_tolerance = distances * (1 / task.frame.size)
        self.turn_tolerance = degrees * math.radians(1)
        self.shift_weight = 1 / np.maximum(self.shift_tolerance, _TIGHTEST)
        self.turn_weight = 1 / np.maximum(self.turn_tolerance, _TIGHTEST)

    def misses(self, candidates: _Candidates) -> tuple[Complexes, Floats]:
        """The shift and the turn from each wanted pose to the one that is reached."""
        reached = candidates.poses()
        return reached.origins - self.poses.origins, np.angle(reached.turns / self.poses.turns)

    def residuals(self, pull: float, rows: Floats) -> Floats:
        """The misses, then what of them is beyond the tolerances, then the limits that are broken."""
        candidates = _Candidates.of(rows)
        shift, turn = self.misses(candidates)
        pulled = pull * shift * self.shift_weight
        parts = [pulled.real, pulled.imag, pull * turn * self.turn_weight]
        if self.task.tolerances:
            too_far = np.maximum(abs(shift) - _USED_TOLERANCE * self.shift_tolerance, 0)
            too_turned = np.maximum(abs(turn) - _USED_TOLERANCE * self.turn_tolerance, 0)
            excess = np.sign(shift) * too_far * self.shift_weight
            parts += [excess.real, excess.imag, np.sign(turn) * too_turned * self.turn_weight]
        parts.append(_LIMIT_WEIGHT * np.minimum(_slacks(self.task, candidates), 0))
        return np.concatenate(parts, -1)

    def acceptable(self, rows: Floats) -> Floats:
        """Those within the tolerances and the transmission angle, by how little they change the poses."""
        candidates = _Candidates.of(rows)
        shift, turn = self.misses(candidates)
        sound = _transmission_slacks(self.task, candidates).min(1) > _LEAST_TRANSMISSION_SLACK
        if self.task.tolerances is not None:
            sound &= (abs(shift) <= self.shift_tolerance + _ROUNDING).all(1)
            sound &= (abs(turn) <= self.turn_tolerance + _ROUNDING).all(1)
        change = (abs(shift * self.shift_weight) ** 2 + (turn * self.turn_weight) ** 2).sum(1)
        order = np.argsort(change)
        return rows[order[sound[order]]]


def _nearly_exact_dyads(poses: Poses, random: np.random.Generator) -> Pool:
    """Dyads that are exact for three or four of the poses, and mostly those that stretch least for the others."""
    count = len(poses.origins)
    subsets = []
    if count > 3:
        subsets = [np.sort(random.permutation(count)[:4]) for _ in range(_FOUR_POSE_SUBSETS)]
    if count > 2:
        three = poses.take([0, count // 2, -1])
    else:
        three = Poses(np.append(poses.origins, 1j), np.append(poses.turns, 1))  # any third pose will do
    moving = scatter(random, _THREE_POSE_DYADS, log_mean=0.3, log_spread=0.8)
    dyads = Pool(centre(three, moving), moving)
    for subset in subsets:
        dyads = dyads.joined(Pool(*burmester_curves(poses.take(subset), _CURVE_POINTS)))
    dyads = dyads.take(dyads.reach < _FURTHEST)
    luck = random.uniform(0.3, 1, dyads.size)  # keeps the pool from crowding round one best dyad
    return dyads.take(np.argsort(dyads.stretch(poses) * luck)[:_POOL_SIZE])


def _starts(fitter: _PoseFitter, dyads: Pool, random: np.random.Generator) -> Floats:
    """Search vectors from random pairs of dyads: those without defects that fit best."""
    first = dyads.sample(random, _PAIRS)
    second = dyads.sample(random, _PAIRS)
    judgement = judge_pairs(fitter.poses, first, second)
    candidates = _Candidates(
        o=first.fixed[:, None],
        a=first.moving[:, None],
        g=second.fixed[:, None],
        b=second.moving[:, None],
        crank=first.radii(fitter.poses).mean(1, keepdims=True),
        rocker=second.radii(fitter.poses).mean(1, keepdims=True),
        elbow=np.where(judgement.elbows.sum(1, keepdims=True) >= 0, 1.0, -1.0),  # that of most poses
        sense=np.sign(judgement.inputs[:, -1:] - judgement.inputs[:, :1]),
        inputs=judgement.inputs,
    )
    rows = candidates.rows()
    misfit = np.log((fitter.residuals(_RANKING_PULL, rows) ** 2).sum(1))
    costs = misfit + judgement.badness + count_breaches(fitter.task, judgement, first, second)
    return _different(rows[cheapest(costs, _SHORTLIST)], _STARTS_APART, _STARTS)


def _different(rows: Floats, apart: float, most: int) -> Floats:
    return rows[distinct(_Candidates.of(rows).coordinates(), apart, most)]


def _with_all_inputs(rows: Floats, known: Indices, count: int) -> Floats:
    """From vectors with inputs for the `known` poses, those with an input for each pose."""
    candidates = _Candidates.of(rows)
    inputs = np.array([np.interp(np.arange(count), known, each) for each in candidates.inputs])
    return candidates._replace(inputs=inputs).rows()


class FittedPair(NamedTuple):
    """Two dyads, each a pool of one, and the poses that they meet exactly."""

    driver: Pool
    follower: Pool
    poses: Poses


def fitted(task: MotionTask, progress: Progress) -> Iterator[FittedPair]:
    """Those that change the poses least come first."""
    count = len(task.poses)
    random = np.random.default_rng(task.seed)
    some_poses = np.unique(np.linspace(0, count - 1, _ROUGH_POSES).round().astype(int))
    rough = _PoseFitter(task, some_poses)
    exact = _PoseFitter(task, np.arange(count))
    with np.errstate(all="ignore"):
        dyads = _nearly_exact_dyads(rough.poses, random)
        if not dyads.size:
            return
        rows = _starts(rough, dyads, random)
        residuals = partial(rough.residuals, _ROUGH_STAGE.pull)
        rows, costs = descend(residuals, rows, _ROUGH_STAGE.rounds, share(progress, 0, 0.6))
        survivors = _SURVIVORS if count < _MANY_POSES else _SURVIVORS_OF_MANY
        rows = _different(rows[np.argsort(costs)], _RESULTS_APART, survivors)
        rows = _with_all_inputs(rows, some_poses, count)
        for i, stage in enumerate(_REPAIR_STAGES if task.tolerances else _FIT_STAGES):
            part = share(progress, 0.6 + 0.1 * i, 0.7 + 0.1 * i)
            rows, _ = descend(partial(exact.residuals, stage.pull), rows, stage.rounds, part)
        rows = exact.acceptable(rows)
    for row in _different(rows, _RESULTS_APART, _MOST_RESULTS):
        found = _Candidates.of(row)
        yield FittedPair(Pool(found.o, found.a), Pool(found.g, found.b), found.poses())
