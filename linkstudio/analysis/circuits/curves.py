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

from typing import NamedTuple

import numpy as np

from linkstudio.analysis.circuits.space import Curve, Space
from linkstudio.analysis.circuits.stacks import Mask, solve
from linkstudio.model.geometry import Floats, Indices
from linkstudio.progress import Progress, quiet

# Strides, in radians and sizes.
_FIRST_STRIDE = 0.12
_LONGEST_STRIDE = 0.35  # keeps the cubics close to the curve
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
    """`sure` if all could be followed and joined without doubt."""

    curves: list[Curve]
    sure: bool


class _Knot(NamedTuple):
    point: Floats
    tangent: Floats
    leapt: bool  # on the way here


class _Stretch(NamedTuple):
    """From one port to the port `end`, or to `_LEFT` or `_LOST`."""

    end: int
    knots: list[_Knot]


class _Meeting(NamedTuple):
    """The port by which a step arrives at a seed, and that seed, with its angles counted on from the step's."""

    port: int
    point: Floats


def _frame_change(frames: Floats, others: Floats) -> Floats:
    """Below 1, both points are on one regular stretch of one curve."""
    return np.linalg.norm(solve(frames, others - frames), axis=(1, 2))


def _facing(frames: Floats, signs: Floats) -> Floats:
    """The frames with their tangents multiplied by the signs."""
    turned = frames.copy()
    turned[:, -1] *= signs[:, None]
    return turned


def _may_turn_twice(chords: Floats, first: Floats, last: Floats) -> Mask:
    """Whether the last unknown's slope, `first` and `last` at a step's ends, dips to under half of them between."""
    middle = 1.5 * chords[:, -1] / np.linalg.norm(chords, axis=1) - (first + last) / 4  # the cubic's slope halfway
    f = np.linspace(0, 1, 9)[:, None]
    slopes = first * (1 - f) * (1 - 2 * f) + 4 * middle * f * (1 - f) + last * f * (2 * f - 1)
    least_at_ends = np.minimum(abs(first), abs(last))
    dips = (slopes * np.sign(first)).min(0) < least_at_ends / 2
    return (first * last > 0) & (least_at_ends > _LEVEL) & dips


def _oriented_frames(space: Space, points: Floats) -> Floats:
    """With positive determinants, so that neighbours on a regular stretch face the same way."""
    _, jacobians = space.equations(points)
    tangents = np.linalg.svd(jacobians).Vh[:, -1]
    frames = np.concatenate([jacobians, tangents[:, None]], 1)
    return _facing(frames, np.where(np.linalg.det(frames) < 0, -1.0, 1.0))


class _Seeds:
    """Regular points of the curves, well apart. Port 2i leaves seed i along its tangent, and port 2i + 1 against it."""

    def __init__(self, space: Space, points: Floats, scale: float) -> None:
        self._space = space
        self.scale = scale
        points = np.random.default_rng(0).permutation(points)  # in order, each would give way to the one before
        frames = _oriented_frames(space, points)

        _, neighbours = space.tree(points).query(space.boxed(points), _NEIGHBOURS, distance_upper_bound=_NEIGHBOURHOOD)
        earliest = neighbours.min(1)
        spare = (earliest < np.arange(len(points))) & (_frame_change(frames[earliest], frames) < _SPARE_SEED)
        points = points[~spare]
        frames = frames[~spare]

        tangents = frames[:, -1]
        ahead = space.correct(points + _SEED_CLEARANCE * scale * tangents, tangents)
        kept = ahead.converged & (_frame_change(frames, ahead.frames) < _REGULAR_SEED)
        twins = space.tree(points).query_pairs(_SAME_SEED * scale, output_type="ndarray")
        kept[twins[:, 1]] = False

        self.points = points[kept]
        self.frames = frames[kept]
        self.tangents = tangents[kept]
        self._tree = space.tree(self.points)

    def arriving_tangent(self, port: int) -> Floats:
        tangent = self.tangents[port // 2]
        return tangent if port % 2 else -tangent

    def meetings(self, starts: Floats, ends: Floats, frames: Floats, leaps: Mask) -> dict[int, _Meeting]:
        """For each step that passes a seed, the first that it meets. `frames` are those at the starts."""
        chords = ends - starts
        lengths = np.linalg.norm(chords, axis=1)
        radii = 0.6 * lengths  # about the chord's middle; takes in all that is beside it
        near = self._tree.query_ball_point(self._space.boxed(starts + chords / 2), radii)

        # From here on, a row is a step and one seed near it.
        steps = np.repeat(np.arange(len(near)), [len(each) for each in near])
        seeds = np.array([seed for each in near for seed in each], int)
        lengths = lengths[steps]
        directions = chords[steps] / lengths[:, None]
        offsets = self._space.wrapped(self.points[seeds] - starts[steps])
        ahead = (offsets * directions).sum(1)
        aside = np.linalg.norm(offsets - ahead[:, None] * directions, axis=1)
        slack = _SEED_SLACK * self.scale
        passed = (aside < _BESIDE * lengths) & (ahead > slack) & (ahead <= lengths + 2 * slack)

        cosines = (self.tangents[seeds] * frames[steps, -1]).sum(1)
        changes = _frame_change(frames[steps], _facing(self.frames[seeds], np.sign(cosines)))
        same_curve = np.where(leaps[steps], abs(cosines) > _STRAIGHT_ON, changes < _SAME_CURVE)
        ports = 2 * seeds + (cosines > 0)
        hits = np.flatnonzero(passed & same_curve)
        farthest_first = hits[np.argsort(-ahead[hits])]  # so that a step's nearest seed is written last
        return {int(steps[i]): _Meeting(int(ports[i]), starts[steps[i]] + offsets[i]) for i in farthest_first}


def _march(space: Space, seeds: _Seeds, ports: Indices, progress: Progress) -> list[_Stretch]:
    """The stretch from each port."""
    points = seeds.points[ports // 2]
    frames = _facing(seeds.frames[ports // 2], np.where(ports % 2, -1.0, 1.0))
    knots = [[_Knot(point.copy(), frame[-1].copy(), False)] for point, frame in zip(points, frames, strict=True)]
    ends = np.full(len(ports), _LOST)
    strides = np.full(len(ports), _FIRST_STRIDE)
    active = np.arange(len(ports))
    for _ in range(_MOST_STEPS):
        if not len(active):
            break
        progress(1 - len(active) / len(ports))
        here = points[active]
        before = frames[active]
        heading = before[:, -1]
        leaps = strides[active] < _SHORTEST_STRIDE * seeds.scale
        stride = np.where(leaps, _LEAP * seeds.scale, strides[active])
        trial = space.correct(here + stride[:, None] * heading, heading)

        change = np.nan_to_num(_frame_change(before, trial.frames), nan=np.inf)
        wiggles = _may_turn_twice(trial.points - here, heading[:, -1], trial.tangents[:, -1])
        wiggles &= stride > _SHORTEST_WIGGLE * seeds.scale
        good_step = (change < _GOOD_STEP) & ~wiggles
        good_leap = (trial.tangents * heading).sum(1) > _STRAIGHT_ON
        good = trial.converged & np.where(leaps, good_leap, good_step)
        growth = _AIMED_CHANGE / change.clip(_AIMED_CHANGE / _MOST_GROWTH, _AIMED_CHANGE / _LEAST_GROWTH)
        strides[active] = np.minimum(stride * np.where(good, growth, _SHRINKAGE), _LONGEST_STRIDE)

        going = good | ~leaps  # nothing is left to try after a refused leap
        moved = np.flatnonzero(good)
        points[active[moved]] = trial.points[moved]
        frames[active[moved]] = trial.frames[moved]
        meetings = seeds.meetings(here[moved], trial.points[moved], before[moved], leaps[moved])
        inside = space.inside(trial.points)
        for step, row in enumerate(moved.tolist()):
            stretch = active[row]
            knot = _Knot(trial.points[row], trial.tangents[row], bool(leaps[row]))
            if step in meetings:
                meeting = meetings[step]
                knot = _Knot(meeting.point, seeds.arriving_tangent(meeting.port), knot.leapt)
                ends[stretch] = meeting.port
                going[row] = False
            elif not inside[row]:
                ends[stretch] = _LEFT
                going[row] = False
            knots[stretch].append(knot)
        active = active[going]
    return [_Stretch(int(end), own) for end, own in zip(ends, knots, strict=True)]


def _reversed(knots: list[_Knot]) -> list[_Knot]:
    """The way back, on which each leap arrives at the knot that it left."""
    backwards = knots[::-1]
    leaps = [False, *(knot.leapt for knot in backwards[:-1])]
    return [_Knot(knot.point, -knot.tangent, leapt) for knot, leapt in zip(backwards, leaps, strict=True)]


def _all_stretches(space: Space, seeds: _Seeds, progress: Progress) -> tuple[dict[int, _Stretch], bool]:
    """The stretch from every port, and whether they all fit. Marching along the tangents reaches most other ports."""
    stretches: dict[int, _Stretch] = {}
    sure = True
    for first_port in (0, 1):
        ports = [port for port in range(first_port, 2 * len(seeds.points), 2) if port not in stretches]
        for port, stretch in zip(ports, _march(space, seeds, np.array(ports, int), progress), strict=True):
            if port in stretches:  # it was also marched from its other end, and the two must agree
                sure &= stretches[port].end == stretch.end
            elif stretch.end == _LOST or stretch.end in stretches:
                stretches[port] = _Stretch(_LOST, stretch.knots)
                sure = False
            else:
                stretches[port] = stretch
                if stretch.end != _LEFT:
                    stretches[stretch.end] = _Stretch(port, _reversed(stretch.knots))
    return stretches, sure


def _joined(first: list[_Knot], second: list[_Knot]) -> list[_Knot]:
    """The second starts where the first ends, but for whole turns; its angles are counted on from there."""
    whole_turns = first[-1].point - second[0].point
    return first + [_Knot(knot.point + whole_turns, knot.tangent, knot.leapt) for knot in second[1:]]


def _chain(stretches: dict[int, _Stretch], port: int, seen_seeds: set[int]) -> tuple[list[_Knot], bool]:
    """The knots from a port on, through seed after seed, and whether they close."""
    knots = stretches[port].knots[:1]
    while True:
        seen_seeds.add(port // 2)
        stretch = stretches[port]
        knots = _joined(knots, stretch.knots)
        if stretch.end in (_LEFT, _LOST):
            return knots, False
        if stretch.end // 2 in seen_seeds:
            return knots, True
        port = stretch.end ^ 1  # the seed's other port


def curves_through(space: Space, points: Floats, progress: Progress = quiet, scale: float = 1.0) -> FoundCurves:
    """The curves on which these points lie. A `scale` below 1 resolves smaller curves, and leaps less safely."""
    points = points[space.inside(points)]
    if not len(points):
        return FoundCurves([], sure=True)
    seeds = _Seeds(space, points, scale)
    if not len(seeds.points):
        return FoundCurves([], sure=False)
    stretches, sure = _all_stretches(space, seeds, progress)
    curves = []
    seen_seeds: set[int] = set()
    for seed in range(len(seeds.points)):
        if seed in seen_seeds:
            continue
        knots, closed = _chain(stretches, 2 * seed, seen_seeds)
        if not closed:
            behind, _ = _chain(stretches, 2 * seed + 1, seen_seeds)
            knots = _joined(_reversed(behind), knots)
        if len(knots) > 1:
            places, tangents, leaps = (np.array(column) for column in zip(*knots, strict=True))
            curves.append(Curve(places, tangents, leaps, closed))
    return FoundCurves(curves, sure)
