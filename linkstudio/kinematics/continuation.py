"""Follow the curve of a set of loop equations by arclength, through its dead points and change points.

Each step predicts along the tangent and the bend, and corrects by Newton's method in the plane normal to the tangent
(Allgower and Georg 1990). A step counts only if the bordered Jacobian changes by less than its own size, which rules
out a singular pose within it, and so a jump to a neighbouring branch. Steps therefore shrink towards a change point.
It is leapt if the joints fit all along a cubic across it. If they do not, it is a near miss, and the steps go round it.
"""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.kinematics.branches import by_awkwardness, poses_beside
from linkstudio.kinematics.loops import Loops, null_space
from linkstudio.kinematics.tolerances import AT_A_FOLD, SINGULAR
from linkstudio.model.geometry import Floats

_FIRST_STRIDE = 0.05
LONGEST_STRIDE = 0.3
_SHORTEST_STRIDE = 1e-6  # well below the root of `EQUAL`, which is how close the branches of a near miss come
_CRAWL_STEPS = 400  # several times what the sharpest near miss takes; if so many go less far than
_CRAWL_DISTANCE = 0.03  # this, the curve is nearly singular all along, and the mechanism only rattles
MOST_CHANGE = 0.7  # of the bordered Jacobian in one step, against its own size; below 1 it cannot have been singular
_USUAL_CHANGE = 0.5  # what the stride is chosen for
_STRIDES_AHEAD = 30  # a singular pose that makes the stride short is hardly further off than this
_HORIZONS_OF_A_SLIDE = 10  # a slide that has gone so far is on its way to infinity
_CLEAR_RATE = 30 * SINGULAR  # of the parameter; at a lower one the drawn pose may be a dead point
_LEAP_SAMPLES = 13
_DEEP_DIP = 0.3  # the least singular value falls below this share of its value at take-off, if a leap is over anything
CONVERGED = 1e-9  # after a step of Newton's method this short, the next would be round-off
_CLOSED = 1e-8  # the residual that is left where redundant links fit only nearly
_TOO_SHORT_TO_HIDE = 1e-4  # a stride between two dead points that is shorter changes the parameter by round-off
_ON_THE_CURVE = 1e-7  # how near the curve must come to its start to be closed
_BESIDE = 5e-3  # how far from a singular drawn pose the first knot lies

Outcome = Literal["closed", "endless", "stuck"]


class _Leap(NamedTuple):
    """A leap of this `length` is tried once a singular pose seems to be `within` so much."""

    within: float
    length: float


_LEAPS = (_Leap(4e-3, 1e-2), _Leap(1e-3, 5e-3), _Leap(3e-4, 1e-3), _Leap(3e-5, 1e-4))  # a cubic spans 1e-2 to 1e-10


class Knot(NamedTuple):
    """A point of the curve and its unit tangent; `singular` at a dead point or a change point."""

    y: Floats
    tangent: Floats
    singular: bool = False

    @property
    def parameter(self) -> float:
        """It is the last of the unknowns."""
        return self.y[-1]

    @property
    def rate(self) -> float:
        """Of the parameter, along the curve."""
        return self.tangent[-1]


class _Corrected(NamedTuple):
    """A knot with the Jacobian there, bordered by the direction of the step, and its inverse."""

    knot: Knot
    matrix: Floats
    inverse: Floats


def hermite(start: Knot, end: Knot, fraction: float | Floats) -> Floats:
    """The cubic between two knots, or rows of them, at a fraction or a column of fractions."""
    chord = end.y - start.y
    length = np.sqrt((chord * chord).sum(-1, keepdims=True))
    bulge = (1 - fraction) * (length * start.tangent - chord) - fraction * (length * end.tangent - chord)
    return start.y + fraction * chord + fraction * (1 - fraction) * bulge


def between(knots: Sequence[Knot], fractions: Floats) -> Floats:
    """Rows of poses at a column of fractions of each cubic along some knots, and then the last knot."""
    y = np.array([knot.y for knot in knots])
    tangent = np.array([knot.tangent for knot in knots])
    chord = y[1:] - y[:-1]
    length = np.sqrt((chord * chord).sum(1, keepdims=True))
    parts = np.stack([y[:-1], chord, length * tangent[:-1] - chord, length * tangent[1:] - chord], 1)
    rest = 1 - fractions
    weights = np.concatenate([np.ones(fractions.shape), fractions, fractions * rest**2, -(fractions**2) * rest], 1)
    return np.concatenate([(weights @ parts).reshape(-1, y.shape[1]), y[-1:]])


def first_knot(loops: Loops) -> Knot | None:
    """A regular knot at the drawn pose, or just beside it if that pose is singular; None if nothing moves.

    Its tangent points towards a rising parameter.
    """
    drawn = np.zeros(loops.unknowns)
    motions = null_space(loops.jacobian(drawn), SINGULAR)
    if len(motions) == 1 and abs(motions[0, -1]) > _CLEAR_RATE:
        return Knot(drawn, motions[0] * np.sign(motions[0, -1]))
    poses, tangents = [], []
    for pose in poses_beside(loops, motions, _BESIDE, loops.parameter_row):
        ways = null_space(loops.jacobian(pose), SINGULAR / 100)  # so near a singular pose, all are smaller
        if len(ways) == 1 and abs(ways[0, -1]) > SINGULAR / 10:
            poses.append(pose)
            tangents.append(ways[0] * np.sign(ways[0, -1]))
    if not poses:
        return None
    best = by_awkwardness(loops, poses)[0]
    return Knot(poses[best], tangents[best])


class _Step(NamedTuple):
    """Where a step has led, and the singular pose that it passed, if any."""

    there: _Corrected
    singular: Knot | None


class _Stepper:
    """Chooses the length of each step, and when to try a leap. A step that fails gives None, and is tried again."""

    def __init__(self, loops: Loops) -> None:
        self._loops = loops
        self.stride = _FIRST_STRIDE
        self.bend = np.zeros(loops.unknowns)
        self._ahead = math.inf  # how far off the next singular pose seems to be
        self._leaps = list(_LEAPS)  # those not yet tried for it

    def step(self, here: _Corrected, longest: float) -> _Step | None:
        if self._leaps and min(self._ahead, _STRIDES_AHEAD * self.stride) < self._leaps[0].within:
            return self._leap(here, self._leaps.pop(0).length)
        return self._stride(here, longest)

    def _onward(self, here: Knot, length: float) -> _Corrected | None:
        return _correct(self._loops, here.y + length * here.tangent + 0.5 * length**2 * self.bend, here.tangent)

    def _leap(self, here: _Corrected, length: float) -> _Step | None:
        there = self._onward(here.knot, length)
        singular = _singular_pose_leapt(self._loops, here.knot, there.knot) if there else None
        if not there or not singular:
            return None
        self.stride = length / 5  # the singular pose is still close behind
        self._ahead = math.inf
        self._leaps = list(_LEAPS)
        return _Step(there, singular)

    def _stride(self, here: _Corrected, longest: float) -> _Step | None:
        there = self._onward(here.knot, self.stride)
        change = _change(here, there) if there else math.inf
        if not there or change > MOST_CHANGE or self._may_hide_dead_points(here.knot, there.knot):
            self.stride /= 2
            return None
        turns_back = here.knot.rate * there.knot.rate < 0
        turning_point = dead_point(self._loops, here.knot, there.knot) if turns_back else None
        self._ahead = _singular_pose_ahead(here, there, self.stride)
        growth = _USUAL_CHANGE / max(change, _USUAL_CHANGE / 2)  # at most twofold
        self.stride = min(self.stride * growth, longest)
        if self._ahead > _LEAPS[0].length:
            self._leaps = list(_LEAPS)
        return _Step(there, turning_point)

    def _may_hide_dead_points(self, here: Knot, there: Knot) -> bool:
        return self.stride > _TOO_SHORT_TO_HIDE and bool(hides_dead_points(here, there))


def follow(loops: Loops, start: Knot, horizon: float, most_evaluations: float) -> tuple[list[Knot], Outcome]:
    """Knots from `start` until the curve closes, passes the horizon or runs off to infinity, or no step succeeds."""
    knots = [start]
    singular_knots: list[Knot] = []
    stepper = _Stepper(loops)
    here = _correct(loops, start.y, start.tangent)
    while here and loops.evaluations < most_evaluations and stepper.stride > _SHORTEST_STRIDE:
        farthest_slide = max(1.0, abs(loops.slides(here.knot.y)).max(initial=0))
        if abs(here.knot.parameter) >= horizon or farthest_slide > _HORIZONS_OF_A_SLIDE * horizon:
            return knots, "endless"
        stepper.stride = min(stepper.stride, loops.longest_step(here.knot.y, here.knot.tangent))
        step = stepper.step(here, LONGEST_STRIDE * farthest_slide)
        if not step:
            continue
        there, singular = step
        home = home_between(loops, start, here.knot, there.knot) if len(knots) > 2 else None
        end = home or there.knot
        if singular and (singular.y - end.y) @ end.tangent < 0:
            if _has_passed(loops, singular_knots, singular):  # without coming home: a near miss was read two ways
                break
            knots.append(singular)
            singular_knots.append(singular)
        knots.append(end)
        if home:
            return knots, "closed"
        if len(knots) > _CRAWL_STEPS and np.linalg.norm(end.y - knots[-_CRAWL_STEPS].y) < _CRAWL_DISTANCE:
            break
        stepper.bend = (end.tangent - here.knot.tangent) / np.linalg.norm(end.y - here.knot.y)
        here = there
    return knots, "stuck"


def _correct(loops: Loops, y: Floats, across: Floats) -> _Corrected | None:
    """Newton's method within the plane normal to `across`."""
    for _ in range(8):
        residual, jacobian = loops.equations(y)
        matrix = np.concatenate([jacobian, across[None]])
        try:
            inverse = left_inverse(matrix)
        except np.linalg.LinAlgError:
            return None
        step = inverse[:, :-1] @ residual
        y = y - step
        size = abs(step).max()
        if size < CONVERGED and abs(residual).max() < _CLOSED:
            tangent = inverse[:, -1] / math.sqrt(inverse[:, -1] @ inverse[:, -1])
            return _Corrected(Knot(y, tangent), matrix, inverse)
        if not size < 1:
            break
    return None


def left_inverse(matrices: Floats) -> Floats:
    """The inverse of a matrix or a stack of them; in the sense of least squares, if redundant joints add rows."""
    if matrices.shape[-1] == matrices.shape[-2]:
        return np.linalg.inv(matrices).astype(float, copy=False)
    orthogonal, triangular = np.linalg.qr(matrices)
    return np.linalg.solve(triangular, np.swapaxes(orthogonal, -1, -2)).astype(float, copy=False)


def _change(here: _Corrected, there: _Corrected) -> float:
    difference = there.matrix - here.matrix
    difference[-1] = there.knot.tangent - here.knot.tangent
    return float(np.linalg.norm(here.inverse @ difference))


def _singular_pose_ahead(here: _Corrected, there: _Corrected, stride: float) -> float:
    """The Jacobian's inverse grows as one over the distance to a singular pose."""
    growth = float(np.linalg.norm(there.inverse) / np.linalg.norm(here.inverse))
    return stride / (growth - 1) if growth > 1 else math.inf


def hides_dead_points(start: Knot, end: Knot) -> NDArray[np.bool_]:
    """Whether the parameter might turn back and forward again between two knots, or rows of them, going by a parabola
    of its rate."""
    first, last = start.tangent.T[-1], end.tangent.T[-1]
    chord = end.y - start.y
    middle = 1.5 * chord.T[-1] / np.sqrt((chord * chord).sum(-1)) - (first + last) / 4
    sign = np.sign(first)
    curve = sign * 2 * (first + last - 2 * middle)
    slope = sign * (4 * middle - 3 * first - last)
    dips = (first * last > 0) & (slope < 0) & (-slope < 2 * curve)
    allowed_drop = abs(first) - 0.5 * np.minimum(abs(first), abs(last))
    return np.asarray(dips & (slope**2 > 4 * curve * allowed_drop))


def _singular_pose_leapt(loops: Loops, here: Knot, there: Knot) -> Knot | None:
    """The singular pose between two knots, if there is one and the cubic between them is a true motion."""
    low, high = 0.0, 1.0
    for attempt in range(3):
        fractions = np.linspace(low, high, _LEAP_SAMPLES)
        poses = hermite(here, there, fractions[:, None])
        residuals, jacobians = loops.equations(poses)
        least = np.linalg.svd(jacobians, compute_uv=False)[:, loops.unknowns - 2]
        best = int(least.argmin())
        if not attempt:
            misfits = abs(residuals).max(1)
            allowed = AT_A_FOLD * max(loops.skeleton.tolerance, misfits[0], misfits[-1])
            if misfits.max() > allowed or least[best] > _DEEP_DIP * least[0] or best == len(fractions) - 1:
                return None
        low, high = fractions[max(best - 1, 0)], fractions[min(best + 1, len(fractions) - 1)]
    fraction = fractions[best]
    if here.rate * there.rate < 0:  # it is a dead point too: take the very end of the parameter's range
        fractions = np.linspace(0, 1, 4001)
        fraction = fractions[(hermite(here, there, fractions[:, None])[:, -1] * np.sign(here.rate)).argmax()]
    tangent = (1 - fraction) * here.tangent + fraction * there.tangent
    return Knot(hermite(here, there, fraction), tangent, singular=True)


class WayHome(NamedTuple):
    """From a knot to the start, some whole turns on, which is about a `fraction` of the way to the next knot."""

    offset: Floats
    fraction: float


def way_home(loops: Loops, start: Knot, here: Knot, there: Knot) -> WayHome | None:
    """None if the start cannot lie between the two knots."""
    if start.tangent.dot(here.tangent) < 0.5:
        return None
    chord = there.y - here.y
    if _turn_between(loops, here, start) ** 2 > 1.1 * chord.dot(chord):
        return None
    offset = loops.wrapped(start.y - here.y)
    offset[-1] = 0
    if not _within(offset, chord):
        return None
    rates = loops.driving[:, -1]
    if rates.any():  # the parameter's own offset follows from the driven joints'
        offset[-1] = -(rates @ loops.driving @ offset) / (rates @ rates)
    fraction = float((offset @ chord) / (chord @ chord))
    return WayHome(offset, fraction) if 1e-9 < fraction <= 1 + 1e-9 and _within(offset, chord) else None


def _turn_between(loops: Loops, first: Knot, second: Knot) -> float:
    """The distance between two knots in the bodies' turns alone, less whole turns. It is quick to find."""
    turns = (second.y - first.y).tolist()[: loops.turns]
    return math.hypot(*[math.remainder(turn, math.tau) for turn in turns])


def home_between(loops: Loops, start: Knot, here: Knot, there: Knot) -> Knot | None:
    """The start, some whole turns on, if it lies between two knots."""
    way = way_home(loops, start, here, there)
    if not way:
        return None
    offset, fraction = way
    found = _correct(loops, hermite(here, there, fraction), start.tangent)
    if not found:
        return None
    miss = found.knot.y - here.y - offset
    along = miss @ start.tangent
    aside = miss - along * start.tangent
    return Knot(here.y + offset, start.tangent) if abs(aside).max() < _ON_THE_CURVE + 0.1 * abs(along) else None


def _has_passed(loops: Loops, passed: list[Knot], knot: Knot) -> bool:
    """Whether the curve has been in this pose before, going the same way."""
    for earlier in passed:
        offset = loops.wrapped(knot.y - earlier.y)[:-1]
        if abs(offset).max() < 10 * _ON_THE_CURVE and knot.tangent @ earlier.tangent > 0.99:
            return True
    return False


def _within(offset: Floats, chord: Floats) -> bool:
    return bool(offset.dot(offset) <= 1.1 * chord.dot(chord))


def dead_point(loops: Loops, here: Knot, there: Knot) -> Knot:
    """Where the parameter turns back between two knots, by false position."""
    best = here
    for _ in range(20):
        fraction = here.rate / (here.rate - there.rate)
        found = _correct(loops, hermite(here, there, fraction), here.tangent)
        if not found:
            break
        best = found.knot
        if abs(best.rate) < CONVERGED:
            break
        if best.rate * here.rate > 0:
            here = best
        else:
            there = best
    return best._replace(singular=True)
