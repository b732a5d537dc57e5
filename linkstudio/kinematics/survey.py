"""Follow a curve of the loop equations that stays clear of change points, in far fewer calls than `follow` takes.

A scout goes ahead in long strides, with one step of Newton's method to each. Nothing that it finds is trusted: it only
gives guesses for knots much closer together, which are corrected all at once. Each pair of neighbours must then pass
the tests of a step of `follow`, and is halved until it does. If any doubt is left there is no result, and the curve has
to be followed step by step.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.kinematics.continuation import (
    LONGEST_STRIDE,
    MOST_CHANGE,
    Knot,
    Outcome,
    between,
    dead_point,
    hermite,
    hides_dead_points,
    home_between,
    way_home,
)
from linkstudio.kinematics.loops import Loops
from linkstudio.model.geometry import Floats

_FRACTIONS = np.arange(4)[:, None] / 4  # of a scout's stride, at which there are knots
_FIRST_STRIDE = 0.35
_LONGEST_STRIDE = 1.1
_SHORTEST_STRIDE = 2e-3  # a singular pose is near, or a near miss
_USUAL_CHANGE = 1.5  # of the bordered Jacobian in a scout's stride, against its own size
_MOST_CHANGE = 2.6
_MOST_ASIDE = 0.2  # of a stride: how far from the curve the scout may land
_NEARLY_HOME = 0.05  # of a stride: how near the scout must pass to its start
_FARTHEST_SLIDE = 10  # sizes; a slide that goes further may be running off to infinity
_MOST_ENTRIES = 10**6  # of the Jacobians at the scout's knots
_MOST_NEWTON_STEPS = 6
_MOST_HALVINGS = 6
_SETTLED = 1e-6  # after a step of Newton's method this short, a knot is good to its square, and its tangent to itself
_CLEAR_RATE = 30 * _SETTLED  # of the parameter; the sign of a lower one is in doubt


class _Landing(NamedTuple):
    """A knot after one step of Newton's method, from a guess that lay so far `aside`.

    The bordered Jacobian and its inverse are those at the guess.
    """

    knot: Knot
    aside: float
    matrix: Floats
    inverse: Floats


class _Knots(NamedTuple):
    """Rows of corrected knots, each with its bordered Jacobian and the inverse of that."""

    y: Floats
    tangent: Floats
    matrix: Floats
    inverse: Floats


def survey(loops: Loops, start: Knot, horizon: float, most_strides: float) -> tuple[list[Knot], Outcome] | None:
    """What `follow` gives, if the curve plainly closes or passes the horizon."""
    is_redundant = 2 * len(loops.closure) + len(loops.linear) != loops.unknowns - 1
    if is_redundant or start.y.any() or not len(loops.driving):
        return None
    try:
        scouted = _scout(loops, start, horizon, int(min(most_strides, _MOST_ENTRIES / loops.unknowns**2)))
        if not scouted:
            return None
        rough, outcome = scouted
        rows = _proven(loops, _subdivided(rough))
    except np.linalg.LinAlgError:
        return None
    if not rows or abs(rows.tangent[:, -1]).min() < _CLEAR_RATE:
        return None
    knots = [start, *map(Knot, rows.y[1:], rows.tangent[1:])]
    if outcome == "closed":
        knots[-1] = rough[-1]
    if any(home_between(loops, start, knots[i], knots[i + 1]) for i in _near_home(loops, rows.y)):
        return None  # the scout overlooked its start
    for i in np.flatnonzero(np.diff(rows.tangent[:, -1] > 0))[::-1].tolist():
        knots.insert(i + 1, dead_point(loops, knots[i], knots[i + 1]))
    return knots, outcome


def _scout(loops: Loops, start: Knot, horizon: float, most_strides: int) -> tuple[list[Knot], Outcome] | None:
    """Rough knots. If the curve seems to close, the last is exactly the start, some whole turns on."""
    knots = [start]
    last = _landing(loops, start.y, start.tangent)
    bend = np.zeros(loops.unknowns)
    stride = _FIRST_STRIDE
    for _ in range(most_strides):
        here = knots[-1]
        if abs(here.parameter) >= horizon:
            return knots, "endless"
        if loops.prisms:
            stride = min(stride, len(_FRACTIONS) * loops.longest_step(here.y, here.tangent))
            if _length(loops.slides(here.y)) > _FARTHEST_SLIDE:
                break
        if stride < _SHORTEST_STRIDE:
            break
        heading = here.tangent + stride * bend
        landing = _landing(loops, here.y + stride / 2 * (here.tangent + heading), heading / _length(heading))
        change = _length(last.inverse.dot(landing.matrix - last.matrix).ravel())
        if not (change < _MOST_CHANGE and landing.aside < _MOST_ASIDE * stride):
            stride /= 2
            if last.aside > _SETTLED:  # the fault may lie with the knot that the stride set out from
                last = _landing(loops, here.y, here.tangent)
                knots[-1] = last.knot
            continue
        last = landing
        there = landing.knot
        if len(knots) > 2 and (way := way_home(loops, start, here, there)):
            home = Knot(here.y + way.offset, start.tangent)
            if _length(hermite(here, there, way.fraction) - home.y) < _NEARLY_HOME * stride:
                return [*(knots if way.fraction > _FRACTIONS[1, 0] else knots[:-1]), home], "closed"
        knots.append(there)
        bend = (there.tangent - here.tangent) / stride
        stride = min(stride * _USUAL_CHANGE / max(change, _USUAL_CHANGE / 2), _LONGEST_STRIDE)
    return None


def _landing(loops: Loops, guess: Floats, heading: Floats) -> _Landing:
    residual, jacobian = loops.equations(guess)
    matrix = np.concatenate([jacobian, heading[None]])
    inverse = np.linalg.inv(matrix).astype(float, copy=False)
    step = inverse[:, :-1].dot(residual)
    tangent = inverse[:, -1]
    return _Landing(Knot(guess - step, tangent / _length(tangent)), _length(step), matrix, inverse)


def _length(vector: Floats) -> float:
    return math.sqrt(vector.dot(vector))


def _subdivided(rough: list[Knot]) -> Knot:
    """Rows of guesses along the cubics between some knots."""
    y = between(rough, _FRACTIONS)
    headings = np.concatenate([[rough[0].tangent], y[2:] - y[:-2], [rough[-1].tangent]])
    return Knot(y, headings / np.linalg.norm(headings, axis=1, keepdims=True))


def _proven(loops: Loops, guesses: Knot) -> _Knots | None:
    """The knots at rows of guesses, and as many more between them as prove that they lie along one branch."""
    knots = _corrected(loops, guesses)
    for _ in range(_MOST_HALVINGS):
        if not knots:
            break
        doubtful = _doubtful(loops, knots)
        if not doubtful.any():
            return knots
        # Its neighbours are halved too: one may lie evenly across a pose in which two branches touch, and hide it.
        before = np.flatnonzero(np.convolve(doubtful, np.ones(3), "same"))
        first, second = (Knot(knots.y[rows], knots.tangent[rows]) for rows in (before, before + 1))
        middles = _corrected(loops, Knot(hermite(first, second, 0.5), (first.tangent + second.tangent) / 2))
        if not middles:
            break
        order = np.argsort(np.concatenate([np.arange(len(knots.y)), before + 0.5]))
        knots = _Knots(*(np.concatenate(both)[order] for both in zip(knots, middles, strict=True)))
    return None


def _corrected(loops: Loops, guesses: Knot) -> _Knots | None:
    """Newton's method, within the plane normal to each guess's tangent. None unless all converge."""
    y = guesses.y
    for _ in range(_MOST_NEWTON_STEPS):
        residual, jacobian = loops.equations(y)
        matrix = np.concatenate([jacobian, guesses.tangent[:, None]], 1)
        step = np.linalg.solve(matrix, np.concatenate([residual, np.zeros((len(y), 1))], 1)[..., None])[..., 0]
        y = y - step
        size = abs(step).max()
        if size < _SETTLED:
            inverse = np.linalg.inv(matrix).astype(float, copy=False)
            tangent = inverse[..., -1] / np.linalg.norm(inverse[..., -1], axis=1, keepdims=True)
            return _Knots(y, tangent, matrix, inverse)
        if not size < 1:
            break
    return None


def _doubtful(loops: Loops, knots: _Knots) -> NDArray[np.bool_]:
    """For each pair of neighbours, whether `follow` would refuse it as a step."""
    here, there = Knot(knots.y[:-1], knots.tangent[:-1]), Knot(knots.y[1:], knots.tangent[1:])
    difference = knots.matrix[1:] - knots.matrix[:-1]
    difference[:, -1] = there.tangent - here.tangent
    change = np.linalg.norm(knots.inverse[:-1] @ difference, axis=(1, 2))
    stride = ((there.y - here.y) * here.tangent).sum(1)
    sound = (change <= MOST_CHANGE) & (stride > 0) & (stride <= LONGEST_STRIDE)
    if any(prism.rail for prism in loops.prisms):
        sound &= stride <= list(map(loops.longest_step, here.y, here.tangent))
    return ~sound | hides_dead_points(here, there)


def _near_home(loops: Loops, y: Floats) -> list[int]:
    """The pairs of neighbours, but for the last, between which the curve may pass its start."""
    chords = np.diff(y, axis=0)[:-1]
    offsets = loops.wrapped(y[0] - y[:-2])[:, :-1]
    is_near = (offsets**2).sum(1) <= 2 * (chords**2).sum(1)
    return [i for i in np.flatnonzero(is_near).tolist() if i > 1]
