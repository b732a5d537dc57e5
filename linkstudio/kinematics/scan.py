"""Find where one assembly ends: the first value of the parameter at which a dyad's gap vanishes.

The gaps are sampled on a grid. More samples go wherever a gap may vanish unseen, or a body turns fast between two,
until the first zero is pinned down. A *fold* is a gap that turns negative, and a *touch* one that only reaches zero.
"""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import numpy as np

from linkstudio.kinematics.solver import Mode, Solver
from linkstudio.kinematics.tolerances import RESOLUTION
from linkstudio.model.geometry import Complexes, Floats, Indices

_STEP = math.radians(1.5)  # of the grid
_FEWEST_STEPS = 48
_NEAR_SLIDE = 4.0  # sizes; beyond that, the steps along a slide grow, and there are
_FAR_STEPS = 200  # so many of them
_MOST_SWING = 0.06  # that a body may turn between two samples
_WHEEL_STEP = 0.05  # a little less, so that a wheel at a steady pace asks for no further samples
_MOST_STEPS = 200_000
_FINEST_SWING = 1e-12  # a swing within so short an interval is a jump: two pins have passed through each other
_OPENING = np.array([0, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 4e-4, 1e-3, 2.5e-3, 5e-3, 1e-2, 1.7e-2])  # after an event
_DIP_FRACTIONS = np.arange(1, 48) / 48
_SWING_FRACTIONS = np.arange(1, 8) / 8
_ABOUT_A_ROOT = np.concatenate([-(0.25 ** np.arange(1, 20)), [0], 0.25 ** np.arange(1, 20)])  # in interval lengths
_NEIGHBOURS = 3  # samples on either side of a root, from which it is guessed
_COARSE = 1e-3  # an interval this long is still one of the grid, whose samples are even enough for that guess
_ROUND_OFF = 1e-13  # a gap below minus this is truly negative
_JUST_BEYOND = 1e-4  # within the reach of the widest bridge over a dead point
_WIDE_GAP = 0.2  # cannot close between two samples
_MOST_DIPS = 8  # refined at once; the first may turn out to end the scan
_MOST_FAST = 200  # likewise
_MOST_ROUNDS = 24


class Stretch(NamedTuple):
    """`marks` are distances from the start, close enough to draw through; the last is the end.

    There the gap of the dyad `culprit` folds or touches, or nothing happens ("clear").
    """

    marks: Floats
    ending: Literal["fold", "touch", "clear"]
    culprit: int | None = None
    fold_ahead: float | None = None  # just beyond a touch: so near that one bridge may span both


class _End(NamedTuple):
    """The end as far as the samples show it: the last sample before it, and the samples that would narrow it down."""

    kind: Literal["fold", "touch", "clear"]
    distance: float
    last: int
    culprit: int | None = None
    wanted: Floats = np.zeros(0)

    def wanting(self, more: Floats) -> "_End":
        return self._replace(wanted=np.concatenate([self.wanted, more])) if len(more) else self


@dataclass(frozen=True)
class _Samples:
    """At rising distances `u` from the start: a row for each dyad's gap, and for each body's turn."""

    u: Floats
    gaps: Floats
    turns: Complexes

    @cached_property
    def swings(self) -> Floats:
        """The most that a body turns from each sample to the next."""
        return np.asarray(np.fmax.reduce(abs(self.turns[:, 1:] - self.turns[:, :-1]), 0, initial=0))

    def merged(self, other: "_Samples") -> "_Samples":
        u, order = np.unique(np.concatenate([self.u, other.u]), return_index=True)
        return _Samples(u, np.hstack([self.gaps, other.gaps])[:, order], np.hstack([self.turns, other.turns])[:, order])


def scan(solver: Solver, start: float, direction: int, skip: float, span: float, mode: Mode) -> Stretch:
    """Look from `skip` to `span` beyond `start`. What lies nearer than `skip` is known to be sound."""
    if span <= skip:
        return Stretch(np.array([0.0, span]), "clear")
    if solver.core and not solver.core.endless and not mode.signs:  # no dyad can fold, and the core knows its own way
        q, joints = solver.core.table(mode.arc, direction)
        u = direction * (q - start)
        inside = (u >= 0) & (u < span)
        marks = (
            _thinned(u[inside], abs(np.diff(joints.compress(inside, 1))).max(0), span) if inside.sum() > 1 else u[:0]
        )
        return Stretch(np.unique([0.0, *marks, span]), "clear")

    def sampled(u: Floats) -> _Samples:
        if solver.core and not mode.signs:  # only the swings matter
            return _Samples(u, np.zeros((0, len(u))), solver.core.rough_turns(mode.arc, start + direction * u))
        return _Samples(u, *solver.probe(start + direction * u, mode))

    finest = RESOLUTION * max(1.0, abs(start), span)
    samples = sampled(skip + _grid(span - skip, solver.turning, solver.fastest_wheel))
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        fold = _first_fold(samples.u, samples.gaps, solver.tolerance, finest)
        end = fold or _End("clear", span, len(samples.u) - 1)
        end = _with_dips(samples, end, solver.tolerance, finest)
        end = _with_swings(samples, end, may_refine=bool(rounds_left))
        if not rounds_left or not len(end.wanted):
            break
        samples = samples.merged(sampled(end.wanted))
    marks = _thinned(samples.u[: end.last + 1], samples.swings[: end.last], end.distance)
    stretch = Stretch(np.append(marks, end.distance), end.kind, end.culprit)
    if fold and end.kind == "touch" and fold.distance - end.distance < _JUST_BEYOND:
        return stretch._replace(fold_ahead=fold.distance)
    return stretch


def _with_dips(samples: _Samples, end: _End, tolerance: float, finest: float) -> _End:
    """An earlier touch, if there is one; and more samples wanted wherever there might be."""
    u = samples.u
    doubtful, touch = _dips(u[: end.last + 1], samples.gaps[:, : end.last + 1], tolerance, finest)
    if touch and end.kind == "fold" and u[end.last] - touch.distance < _JUST_BEYOND:
        end = touch._replace(wanted=end.wanted)  # the fold is still to be pinned down too
    elif touch:
        end = touch
    return end.wanting(_between(u, doubtful, _DIP_FRACTIONS))


def _with_swings(samples: _Samples, end: _End, may_refine: bool) -> _End:
    """More samples wanted wherever a body turns fast. If it does so however close they are, that jump is the end."""
    u, gaps = samples.u, samples.gaps
    fast = np.flatnonzero(samples.swings[: end.last] > _MOST_SWING)
    if not len(fast):
        return end
    is_jump = (u[fast + 1] - u[fast] < _FINEST_SWING) | (not may_refine)
    if is_jump.any() and len(gaps):
        last = int(fast[is_jump][0])
        if end.kind == "clear" or u[last] < end.distance - 10 * _FINEST_SWING:  # or it is the end's own
            culprit = int(np.nan_to_num(gaps[:, last], nan=1).argmin())
            end = _End("touch", float(u[last]), last, culprit, end.wanted[end.wanted < u[last]])
    divided = fast[~is_jump & (fast < end.last)][:_MOST_FAST]
    return end.wanting(_between(u, divided, _SWING_FRACTIONS))


@lru_cache(maxsize=8)  # a drive that turns fully asks for the same at every edit
def _grid(span: float, turning: bool, fastest_wheel: float) -> Floats:
    """Even steps, which grow along a slide once it is far from the mechanism. No wheel turns far within one."""
    even = span if turning else min(span, _NEAR_SLIDE)
    for_wheels = min(int(even * fastest_wheel / _WHEEL_STEP), _MOST_STEPS)
    parts = [
        _OPENING[: np.searchsorted(_OPENING, span / _FEWEST_STEPS) or 1],
        np.linspace(0, even, max(_FEWEST_STEPS, int(even / _STEP), for_wheels))[1:],
    ]
    if even < span:
        parts.append(np.geomspace(even, span, _FAR_STEPS)[1:])
    return np.unique(np.concatenate(parts))


def _between(u: Floats, intervals: Indices, fractions: Floats) -> Floats:
    return (u[intervals, None] + (u[intervals + 1] - u[intervals])[:, None] * fractions).ravel()


def _first_fold(u: Floats, gaps: Floats, tolerance: float, finest: float) -> _End | None:
    broken = np.flatnonzero((gaps < -tolerance).any(0))
    if not len(broken):
        return None
    culprit = int(np.argmax(gaps[:, broken[0]] < -_ROUND_OFF))  # the first: the later ones stand on its failure
    gap = gaps[culprit, : broken[0] + 1]
    sound = np.flatnonzero(gap >= 0)
    if not len(sound):
        return _End("fold", float(u[0]), 0, culprit)
    last = int(sound[-1])
    width = u[last + 1] - u[last]
    drop = gap[last] - gap[last + 1]
    share = gap[last] / drop if drop > 0 else 0.0
    end = _End("fold", float(u[last] + share * width), last, culprit)
    if width <= finest or drop < _ROUND_OFF or (width < 1e-8 and _is_straight(u, gaps[culprit], last, finest)):
        return end
    if width > _COARSE:
        share = _likely_share(u, gaps[culprit], last) or share
    shares = np.concatenate([share + _ABOUT_A_ROOT, _SWING_FRACTIONS])
    return end._replace(wanted=u[last] + width * shares[(shares > 0) & (shares < 1)])


def _likely_share(u: Floats, gap: Floats, last: int) -> float | None:
    """Where in the interval after `last` the gap vanishes, by Lagrange's polynomial for u against the gap.

    It is far nearer than the secant's root, and saves a round. It only tells where to sample.
    """
    near = slice(max(last + 1 - _NEIGHBOURS, 0), last + 1 + _NEIGHBOURS)
    heights = gap[near].tolist()
    if not all(earlier > later for earlier, later in itertools.pairwise(heights)):
        return None
    shares = (u[near] - u[last]) / (u[last + 1] - u[last])
    root = 0.0
    for share, height in zip(shares.tolist(), heights, strict=True):
        root += share * math.prod(other / (other - height) for other in heights if other != height)
    return root if 0 < root < 1 else None


def _is_straight(u: Floats, gap: Floats, last: int, finest: float) -> bool:
    """Whether the secant's root between two samples is good to `finest`, going by the sample before them."""
    if not last:
        return False
    earlier, later = np.diff(gap[last - 1 : last + 2]) / np.diff(u[last - 1 : last + 2])
    return bool(abs(earlier / later - 1) * (u[last + 1] - u[last]) < 10 * finest)


def _dips(u: Floats, gaps: Floats, tolerance: float, finest: float) -> tuple[Indices, _End | None]:
    """The intervals in which a gap may reach zero unseen, up to the first touch, if there is one."""
    rises = gaps[:, 1:] - gaps[:, :-1]
    lowest = (rises[:, :-1] <= 0) & (rises[:, 1:] > 0) & (gaps[:, 1:-1] < _WIDE_GAP)
    samples, dyads = np.nonzero(lowest.T)
    doubtful: list[int] = []
    touch = None
    for i, dyad in zip((samples + 1).tolist(), dyads.tolist(), strict=True):
        before = u[i] - u[i - 1]
        after = u[i + 1] - u[i]
        # How much lower the gap could be between the neighbours, if it went on at its steeper slope.
        doubt = max(-rises[dyad, i - 1] / before, rises[dyad, i] / after) * max(before, after)
        if gaps[dyad, i] - doubt > tolerance:
            continue
        if not np.nanmax(gaps[dyad, :i]) > 2 * gaps[dyad, i] + _ROUND_OFF and doubt < tolerance:
            continue  # a dyad that lies flat all along: its dips are round-off
        if doubt > tolerance / 10 and max(before, after) > 10 * finest:
            doubtful += [i - 1, i]
        elif gaps[dyad, i] <= tolerance:
            touch = _End("touch", float(u[i]), i, dyad)
        if touch or len(doubtful) > 2 * _MOST_DIPS:
            break
    return np.array(sorted(set(doubtful)), np.intp), touch


def _thinned(u: Floats, swings: Floats, end: float) -> Floats:
    """Drop the samples that only served to narrow something down. A short stretch keeps as many as a radian does."""
    strides = np.fmax(swings, (u[1:] - u[:-1]) * max(1.0, 1 / max(end, 1e-9)))
    progress = np.floor(np.concatenate([[-1.0, 0.0], strides.cumsum()]) / (0.6 * _STEP))
    kept = u[progress[1:] > progress[:-1]]
    return kept[kept < end]
