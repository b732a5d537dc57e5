"""Find the whole real curves of a `Space` from seeds that lie on them.

All seeds march at once, each until it meets the next; the stretches are then joined up. So the work is a few dozen
batched steps however long the curves are, and a stretch that does not fit the others shows that something went wrong.

A point's *frame* is its Jacobian with its tangent as a last row. A step from the frame A to the frame B is taken only
if |A⁻¹ (B - A)| < 1. No matrix between the two is then singular, so the step cannot jump to a neighbouring curve. Only
where the steps shrink to nothing, at a true crossing, does the march *leap* straight ahead.

`kinematics/continuation.py` tests its steps in the same way, but shares no code with this, because its job differs. It
follows the one curve through the drawn pose, a step at a time, within a frame of a drag, and must decide at each
crossing which motion is the true one. Here many curves of any `Space` are followed in batches, dead-point curves
among them, and a doubtful result is reported for the caller to seed again.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.circuits.nearness import nearest, pairs_within
from linkstudio.analysis.circuits.space import Curve, Space
from linkstudio.analysis.circuits.stacks import Mask, null_spaces, solve
from linkstudio.model.geometry import Floats, Indices
from linkstudio.progress import Progress, quiet

# Strides, in radians and sizes.
_FIRST_STRIDE = 0.12
_MOST_STEPS = 1000  # ends the work on a stretch that creeps
_SHRINKAGE = 0.4  # after a refused step
_LEAST_GROWTH = 0.7  # after a good one
_MOST_GROWTH = 2.5

# The shortest lengths, which `scale` multiplies.
_SHORTEST_STRIDE = 1e-5  # curves that are closer than this count as crossing
_LEAP = 3e-4  # long enough to land where ordinary steps work again
_SEED_CLEARANCE = 1e-4  # a seed must be regular this far ahead, so that it is not at a crossing
_SHORTEST_WIGGLE = 1e-4  # two turning points that are closer than this are not looked for
_SAME_SEED = 1e-6
_SEED_SLACK = 1e-7  # a step that starts this near to a seed leaves it, and one that ends this near meets it

# Changes of the frame, all below 1.
_REGULAR_SEED = 0.3  # over the seed's clearance
_SPARE_SEED = 0.5  # to a neighbouring seed, which then serves for both
_AIMED_CHANGE = 0.55  # the next stride aims at this
_GOOD_STEP = 0.7
_SAME_CURVE = 0.95  # to a seed within a good step, with room for the frame not to change evenly

_NEIGHBOURS = 8  # that a seed is compared with
_NEIGHBOURHOOD = 0.2  # about one stride
_BESIDE = 0.2  # of a chord's length: how far from it the curve can bulge in a good step
_STRAIGHT_ON = 0.99  # the cosine between the tangents before and after a leap
_LEVEL = 1e-8  # a slope of the last unknown that is only rounding

# A stretch that ends at no port has left the bounds, or could not be followed.
_LEFT = -1
_LOST = -2


class FoundCurves(NamedTuple):
    """`doubtful` are the seeds from which a curve could not be followed, or not be joined to the others."""

    curves: list[Curve]
    doubtful: Floats


class _Stretch(NamedTuple):
    """From one port to the port `end`, or to `_LEFT` or `_LOST`. It runs `backwards` if marched from there."""

    end: int
    knots: Curve
    backwards: bool = False


class _Meetings(NamedTuple):
    """The steps that arrive at a seed, by which ports, and those seeds, with angles counted on from the steps'."""

    steps: Indices
    ports: Indices
    points: Floats


def _frame_change(frames: Floats, others: Floats) -> Floats:
    """Below 1, both points are on one regular stretch of one curve."""
    changes = solve(frames, others - frames)
    return np.sqrt(np.einsum("kij,kij->k", changes, changes))


def _facing(frames: Floats, signs: Floats) -> Floats:
    """The frames with their tangents multiplied by the signs."""
    turned = frames.copy()
    turned[:, -1] *= signs[:, None]
    return turned


def _may_turn_twice(chords: Floats, first: Floats, last: Floats) -> Mask:
    """Whether the last unknown's slope, `first` and `last` at a step's ends, dips to under half of them between."""
    middle = 1.5 * chords[:, -1] / np.linalg.norm(chords, axis=1) - (first + last) / 4  # the cubic's slope halfway
    f = np.arange(9)[:, None] / 8
    slopes = first * (1 - f) * (1 - 2 * f) + 4 * middle * f * (1 - f) + last * f * (2 * f - 1)
    least_at_ends = np.minimum(abs(first), abs(last))
    dips = (slopes * np.sign(first)).min(0) < least_at_ends / 2
    return (first * last > 0) & (least_at_ends > _LEVEL) & dips


def _oriented_frames(space: Space, points: Floats) -> Floats:
    """With positive determinants, so that neighbours on a regular stretch face the same way."""
    _, jacobians = space.equations(points)
    tangents = null_spaces(jacobians)[0][..., 0]
    frames = np.concatenate([jacobians, tangents[:, None]], 1)
    return _facing(frames, np.where(np.linalg.det(frames) < 0, -1.0, 1.0))


class _Seeds:
    """Regular points of the curves, well apart. Port 2i leaves seed i along its tangent, and port 2i + 1 against it."""

    def __init__(self, space: Space, points: Floats, scale: float, progress: Progress) -> None:
        self._space = space
        self.scale = scale
        points = np.random.default_rng(0).permutation(points)  # in order, each would give way to the one before
        frames = _oriented_frames(space, points)
        progress(0.0)

        earliest = nearest(space.embedded(points), _NEIGHBOURS, _NEIGHBOURHOOD).min(1)
        spare = earliest < np.arange(len(points))
        spare[spare] = _frame_change(frames[earliest[spare]], frames[spare]) < _SPARE_SEED
        points = points[~spare]
        frames = frames[~spare]
        progress(0.0)

        tangents = frames[:, -1]
        ahead = space.correct(points + _SEED_CLEARANCE * scale * tangents, tangents)
        kept = ahead.converged & (_frame_change(frames, ahead.frames) < _REGULAR_SEED)
        places = space.embedded(points)
        first, second = pairs_within(places, np.full(len(points), _SAME_SEED * scale), places)
        same = np.linalg.norm(space.wrapped(points[first] - points[second]), axis=1) <= _SAME_SEED * scale
        kept[second[same & (first < second)]] = False

        self.points = points[kept]
        self.frames = frames[kept]
        self.tangents = tangents[kept]
        self._places = places[kept]

    def arriving_tangents(self, ports: Indices) -> Floats:
        return self.tangents[ports // 2] * np.where(ports % 2, 1.0, -1.0)[:, None]

    def meetings(self, starts: Floats, ends: Floats, frames: Floats, leaps: Mask) -> _Meetings:
        """For each step that passes a seed, the first that it meets. `frames` are those at the starts."""
        chords = ends - starts
        lengths = np.linalg.norm(chords, axis=1)
        radii = 0.6 * lengths  # about the chord's middle; takes in all that is beside it

        # From here on, a row is a step and one seed near it.
        steps, seeds = pairs_within(self._space.embedded(starts + chords / 2), radii, self._places)
        lengths = lengths[steps]
        directions = chords[steps] / lengths[:, None]
        offsets = self._space.wrapped(self.points[seeds] - starts[steps])
        ahead = (offsets * directions).sum(1)
        aside = np.linalg.norm(offsets - ahead[:, None] * directions, axis=1)
        slack = _SEED_SLACK * self.scale
        passed = (aside < _BESIDE * lengths) & (ahead > slack) & (ahead <= lengths + 2 * slack)
        steps, seeds, offsets, ahead = steps[passed], seeds[passed], offsets[passed], ahead[passed]

        cosines = (self.tangents[seeds] * frames[steps, -1]).sum(1)
        changes = _frame_change(frames[steps], _facing(self.frames[seeds], np.sign(cosines)))
        hits = np.flatnonzero(np.where(leaps[steps], abs(cosines) > _STRAIGHT_ON, changes < _SAME_CURVE))
        hits = hits[np.argsort(ahead[hits])]
        met, nearest_hits = np.unique(steps[hits], return_index=True)
        hits = hits[nearest_hits]
        return _Meetings(met, 2 * seeds[hits] + (cosines[hits] > 0), starts[met] + offsets[hits])


def _knots_by_stretch(trail: list[tuple[Indices, Floats, Floats, Mask]]) -> list[Curve]:
    """`trail` has, for each round of steps, the stretches that moved, and their new points, tangents and leaps."""
    owners, points, tangents, leaps = (np.concatenate(column) for column in zip(*trail, strict=True))
    order = np.argsort(owners, kind="stable")
    points, tangents, leaps = points[order], tangents[order], leaps[order]
    edges = itertools.pairwise([0, *np.bincount(owners).cumsum().tolist()])
    return [Curve(points[start:end], tangents[start:end], leaps[start:end], False) for start, end in edges]


def _march(space: Space, seeds: _Seeds, ports: Indices, progress: Progress) -> list[_Stretch]:
    """The stretch from each port."""
    points = seeds.points[ports // 2]
    frames = _facing(seeds.frames[ports // 2], np.where(ports % 2, -1.0, 1.0))
    bends = np.zeros_like(points)  # the tangents' rates of change over the latest step
    ends = np.full(len(ports), _LOST)
    strides = np.full(len(ports), min(_FIRST_STRIDE, space.longest_stride))
    active = np.arange(len(ports))
    trail = [(active, points.copy(), frames[:, -1].copy(), np.zeros(len(ports), bool))]
    for _ in range(_MOST_STEPS):
        if not len(active):
            break
        progress(1 - len(active) / len(ports))
        here = points[active]
        before = frames[active]
        heading = before[:, -1]
        leaps = strides[active] < _SHORTEST_STRIDE * seeds.scale
        stride = np.where(leaps, _LEAP * seeds.scale, strides[active])
        bulge = np.where(leaps, 0, stride**2 / 2)[:, None] * bends[active]
        trial = space.correct(here + stride[:, None] * heading + bulge, heading)

        change = np.fmin(_frame_change(before, trial.frames), np.inf)  # infinite, if it is no number
        wiggles = _may_turn_twice(trial.points - here, heading[:, -1], trial.tangents[:, -1])
        wiggles &= stride > _SHORTEST_WIGGLE * seeds.scale
        good_step = (change < _GOOD_STEP) & ~wiggles
        good_leap = (trial.tangents * heading).sum(1) > _STRAIGHT_ON
        good = trial.converged & np.where(leaps, good_leap, good_step)
        growth = _AIMED_CHANGE / change.clip(_AIMED_CHANGE / _MOST_GROWTH, _AIMED_CHANGE / _LEAST_GROWTH)
        strides[active] = np.minimum(stride * np.where(good, growth, _SHRINKAGE), space.longest_stride)

        moved = active[good]
        reached = trial.points[good]
        tangents = trial.tangents[good]
        points[moved] = reached
        frames[moved] = trial.frames[good]
        bends[moved] = (tangents - heading[good]) / stride[good, None]
        ends[moved[~space.inside(reached)]] = _LEFT
        meetings = seeds.meetings(here[good], reached, before[good], leaps[good])
        ends[moved[meetings.steps]] = meetings.ports
        reached[meetings.steps] = meetings.points
        tangents[meetings.steps] = seeds.arriving_tangents(meetings.ports)
        trail.append((moved, reached, tangents, leaps[good]))
        active = active[(good | ~leaps) & (ends[active] == _LOST)]  # nothing is left to try after a refused leap
    return [_Stretch(end, knots) for end, knots in zip(ends.tolist(), _knots_by_stretch(trail), strict=True)]


def _all_stretches(space: Space, seeds: _Seeds, progress: Progress) -> tuple[dict[int, _Stretch], list[int]]:
    """The stretch from every port, and the seeds of misfits. Marching along the tangents reaches most other ports."""
    stretches: dict[int, _Stretch] = {}
    doubtful = []
    for first_port in (0, 1):
        ports = [port for port in range(first_port, 2 * len(seeds.points), 2) if port not in stretches]
        for port, stretch in zip(ports, _march(space, seeds, np.array(ports, int), progress), strict=True):
            if port in stretches:  # it was also marched from its other end, and the two must agree
                if stretches[port].end != stretch.end:
                    doubtful.append(port // 2)
            elif stretch.end == _LOST or stretch.end in stretches:
                stretches[port] = _Stretch(_LOST, stretch.knots)
                doubtful.append(port // 2)
            else:
                stretches[port] = stretch
                if stretch.end != _LEFT:
                    stretches[stretch.end] = _Stretch(port, stretch.knots, backwards=True)
    return stretches, doubtful


def _joined(pieces: list[Curve], closed: bool) -> Curve:
    """Each starts where the one before ends, but for whole turns; its angles are counted on from there."""
    points = [pieces[0].points[:1]]
    last = pieces[0].points[0]
    for piece in pieces:
        counted_on = piece.points + (last - piece.points[0])
        points.append(counted_on[1:])
        last = counted_on[-1]
    tangents = [pieces[0].tangents[:1], *(piece.tangents[1:] for piece in pieces)]
    leaps = [pieces[0].leaps[:1], *(piece.leaps[1:] for piece in pieces)]
    return Curve(np.concatenate(points), np.concatenate(tangents), np.concatenate(leaps), closed)


def _chain(stretches: dict[int, _Stretch], port: int, seen_seeds: set[int]) -> Curve:
    """From a port on, through seed after seed."""
    pieces = []
    while True:
        seen_seeds.add(port // 2)
        stretch = stretches[port]
        pieces.append(stretch.knots.reversed() if stretch.backwards else stretch.knots)
        if stretch.end in (_LEFT, _LOST):
            return _joined(pieces, closed=False)
        if stretch.end // 2 in seen_seeds:
            return _joined(pieces, closed=True)
        port = stretch.end ^ 1  # the seed's other port


def curves_through(space: Space, points: Floats, progress: Progress = quiet, scale: float = 1.0) -> FoundCurves:
    """The curves on which these points lie. A `scale` below 1 resolves smaller curves, and leaps less safely."""
    points = points[space.inside(points)]
    if not len(points):
        return FoundCurves([], doubtful=points)
    seeds = _Seeds(space, points, scale, progress)
    if not len(seeds.points):
        return FoundCurves([], doubtful=points)
    stretches, doubtful = _all_stretches(space, seeds, progress)
    curves = []
    seen_seeds: set[int] = set()
    for seed in range(len(seeds.points)):
        if seed in seen_seeds:
            continue
        curve = _chain(stretches, 2 * seed, seen_seeds)
        if not curve.closed:
            behind = _chain(stretches, 2 * seed + 1, seen_seeds)
            curve = _joined([behind.reversed(), curve], closed=False)
        if len(curve.points) > 1:
            curves.append(curve)
    return FoundCurves(curves, seeds.points[doubtful])
