"""Follow the curve of a set of loop equations by arclength, through its dead points and change points."""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.loops import Loops, null_space
from linkstudio.model.geometry import Floats, Value, wrap

_LONGEST, _SHORTEST = 0.3, 1e-5
_MOST_STEPS = 50_000


class Knot(NamedTuple):
    """A point of the curve and its unit tangent; `singular` at a dead point or a change point."""

    y: Floats
    tangent: Floats
    singular: bool = False


def hermite(start: Knot, end: Knot, fraction: Value) -> Floats:
    """The cubic between two knots, or rows of them, at a fraction or a column of fractions."""
    chord = end.y - start.y
    length = np.sqrt((chord * chord).sum(-1, keepdims=True))
    bulge = (1 - fraction) * (length * start.tangent - chord) - fraction * (length * end.tangent - chord)
    return start.y + fraction * chord + fraction * (1 - fraction) * bulge


def first_knot(loops: Loops) -> Knot | None:
    """A regular knot at the drawn pose, or just beside it if that pose is singular; None if nothing moves."""
    random, y = np.random.default_rng(0), np.zeros(loops.unknowns)
    motions = null_space(loops.equations(y)[1], 1e-6)
    if len(motions) == 1 and abs(motions[0, -1]) > 1e-6:
        return Knot(y, motions[0] * np.sign(motions[0, -1]))
    found = []
    for _ in range(16):
        trial = loops.settle(1e-3 * random.normal(size=len(motions)) @ motions)
        if trial is not None and abs(trial).max() > 1e-4:
            tangents = null_space(loops.equations(trial)[1], 1e-7)
            if len(tangents) == 1 and abs(tangents[0, -1]) > 1e-7:
                found.append(Knot(trial, tangents[0] * np.sign(tangents[0, -1])))
    return min(found, key=lambda knot: distinct(np.append(knot.tangent[: loops.turns], 0)), default=None)


def distinct(turns: Floats) -> int:
    """How many different values there are. Of the ways out of a change point, a parallelogram has the fewest."""
    return int(np.count_nonzero(np.diff(np.sort(turns)) > 1e-5 * abs(turns).max()))


def _correct(loops: Loops, y: Floats, across: Floats) -> tuple[Knot, Floats, Floats] | None:
    """Newton's method within the plane normal to `across`. Gives the bordered Jacobian and its inverse too."""
    for _ in range(8):
        residual, jacobian = loops.equations(y)
        matrix = np.concatenate([jacobian, across[None]])
        try:
            inverse = np.linalg.inv(matrix) if len(matrix) == len(y) else np.linalg.pinv(matrix)
        except np.linalg.LinAlgError:
            return None
        step = inverse[:, :-1] @ residual
        y, size = y - step, abs(step).max()
        if size < 1e-9 and abs(residual).max() < 1e-8:
            return Knot(y, inverse[:, -1] / math.sqrt(inverse[:, -1] @ inverse[:, -1])), matrix, inverse
        if not size < 1:
            break
    return None


def follow(loops: Loops, start: Knot, horizon: float) -> tuple[list[Knot], bool]:
    """Knots from `start` until the curve closes (True) or ends, or the parameter passes the horizon.

    A step counts only if the bordered Jacobian changes by less than its own size, which rules out a singularity
    within it, and so a jump to a neighbouring branch. Steps therefore shrink towards a change point, and only one
    that is closer than the tolerances can tell is leapt.
    """
    state = _correct(loops, start.y, start.tangent)
    knots, stride, bend = [start], 0.05, np.zeros(loops.unknowns)
    while state and len(knots) < _MOST_STEPS and abs(knots[-1].y[-1]) < horizon:
        here, matrix, inverse = state
        reach = max(1.0, abs(here.y[loops.turns : -1]).max(initial=0))
        if reach > 10 * horizon:
            break
        trial = _correct(loops, here.y + stride * here.tangent + 0.5 * stride**2 * bend, here.tangent)
        change = math.inf
        if trial:
            difference = trial[1] - matrix
            difference[-1] = trial[0].tangent - here.tangent
            change = float(np.linalg.norm(inverse @ difference))
        leapt = False
        if not trial or change > 0.7 or (stride > 1e-4 and _hides_dead_points(here, trial[0])):
            stride /= 2
            if stride > _SHORTEST:
                continue
            trial, leapt, change = _leap(loops, here), True, 0.5
            if not trial:
                break
        there, closed = trial[0], False
        if len(knots) > 2 and (home := _home(loops, start, here, there)):
            there, closed = home, True
        if leapt or here.tangent[-1] * there.tangent[-1] < 0:
            knots.append(_singular_knot(loops, here, there, leapt))
        knots.append(there)
        if closed:
            return knots, True
        bend = 0 * bend if leapt else (there.tangent - here.tangent) / stride
        state, stride = trial, min(stride * min(2.0, 0.5 / max(change, 1e-9)), _LONGEST * reach)
        stride = max(stride, 2 * _SHORTEST)
    return knots, False


def _hides_dead_points(start: Knot, end: Knot) -> bool:
    """Whether the parameter might turn back and forward again between two knots."""
    first, last = start.tangent[-1], end.tangent[-1]
    middle = 1.5 * (end.y[-1] - start.y[-1]) / np.linalg.norm(end.y - start.y) - (first + last) / 4
    curve, slope = 2 * (first + last - 2 * middle), 4 * middle - 3 * first - last
    if first * last <= 0 or curve * first <= 0 or not 0 < -slope / (2 * curve) < 1:
        return False
    return bool((first - slope**2 / (4 * curve)) * np.sign(first) < 0.5 * min(abs(first), abs(last)))


def _leap(loops: Loops, here: Knot) -> tuple[Knot, Floats, Floats] | None:
    for stride in (2e-4, 1e-3, 5e-3):
        trial = _correct(loops, here.y + stride * here.tangent, here.tangent)
        if trial and trial[0].tangent @ here.tangent > 0.99:
            return trial
    return None


def _home(loops: Loops, start: Knot, here: Knot, there: Knot) -> Knot | None:
    """The start, some whole turns on, if it lies between two knots."""
    offset, chord = start.y - here.y, there.y - here.y
    offset[: loops.turns] = wrap(offset[: loops.turns])
    offset[-1] = 0
    if len(loops.driving):
        offset[-1] = (
            np.linalg.lstsq(loops.driving[:, -1:], -loops.driving @ offset)[0][0] if _within(offset, chord) else 9
        )
    fraction = (offset @ chord) / (chord @ chord)
    if not 1e-9 < fraction <= 1 + 1e-9 or not _within(offset, chord) or start.tangent @ here.tangent < 0.5:
        return None
    found = _correct(loops, hermite(here, there, fraction), start.tangent)
    miss = found[0].y - here.y - offset if found else chord
    aside = miss - (miss @ start.tangent) * start.tangent
    along = abs(miss @ start.tangent)
    return Knot(here.y + offset, start.tangent) if found and abs(aside).max() < 1e-7 + 0.1 * along else None


def _within(offset: Floats, chord: Floats) -> bool:
    return bool(offset @ offset <= 1.1 * (chord @ chord))


def _singular_knot(loops: Loops, here: Knot, there: Knot, leapt: bool) -> Knot:
    """Where the parameter turns back between two knots; failing that, the change point that was leapt."""
    if leapt:
        first, last = here.tangent[-1], there.tangent[-1]
        fraction = first / (first - last) if first * last < 0 else 0.2
        tangent = (1 - fraction) * here.tangent + fraction * there.tangent
        return Knot(hermite(here, there, fraction), tangent, True)
    best = here
    for _ in range(20):
        fraction = here.tangent[-1] / (here.tangent[-1] - there.tangent[-1])
        found = _correct(loops, hermite(here, there, fraction), here.tangent)
        if not found:
            break
        best = found[0]
        if abs(best.tangent[-1]) < 1e-9:
            break
        here, there = (best, there) if best.tangent[-1] * here.tangent[-1] > 0 else (here, best)
    return best._replace(singular=True)
