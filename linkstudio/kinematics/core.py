"""The motion of the bodies that dyads cannot place, as arcs along which the parameter only rises or only falls.

The curve of the loop equations is followed once, and cut at its singular poses. A pose is then looked up in its arc's
table and polished by Newton's method. Rates follow from differentiating the loop equations twice.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np

from linkstudio.kinematics.continuation import CONVERGED, Knot, Outcome, between, first_knot, follow, left_inverse
from linkstudio.kinematics.frames import STILL, Frame
from linkstudio.kinematics.jets import Jet, Quantity, value_of
from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.skeleton import GROUND_BODY
from linkstudio.kinematics.survey import survey
from linkstudio.kinematics.tolerances import MOST_STRETCH
from linkstudio.model.geometry import Complexes, Floats, wrap

_FRACTIONS = np.linspace(0, 1, 12, endpoint=False)[:, None]  # of each step, at which the table has a pose
_MOST_EVALUATIONS = 7000  # of the equations, for a core of up to 20 links: about half a second
_EVALUATIONS_A_STRIDE = 5  # a stride of a survey goes at least as far as so many take `follow`
_USUAL_BODIES = 20
_USUAL_HORIZON = 200
_MOST_NEWTON_STEPS = 12
_FAST_FALL = 3e-4  # after a step of Newton's method that is so much shorter than the last, and also below
_CONVERGED_IF_FAST = 3e-8  # this, the next would be round-off
_AT_DRAWN_POSE = 1e-3  # a singular knot this close to a singular drawn pose is that pose
_AT_AN_END = 1e-6  # likewise, in the parameter
_MOST_RESCUES = 4  # of singular poses, each on its own, among those that are placed at once
_ASTRAY = 0.02  # a pose that Newton's method moves this far from the table has left its arc


class Arc:
    """A table of poses between two singular points, dense enough to start Newton's method on the right branch."""

    def __init__(self, knots: Sequence[Knot]) -> None:
        table = between(knots, _FRACTIONS)
        self.rising = bool(table[-1, -1] >= table[0, -1])
        self.table = table if self.rising else table[::-1]
        self.low = float(self.table[0, -1])
        self.high = float(self.table[-1, -1])
        self._marks = np.maximum.accumulate(self._eased(self.table[:, -1]))

    def _eased(self, q: Floats) -> Floats:
        """A coordinate in which the motion is smooth up to a dead point at either end."""
        return np.sqrt(np.maximum(q - self.low, 0)) - np.sqrt(np.maximum(self.high - q, 0))

    def guess(self, q: Floats) -> Floats:
        place = np.interp(self._eased(q), self._marks, np.arange(len(self._marks)))
        index = np.minimum(place.astype(int), len(self._marks) - 2)
        y = self.table[index] + (place - index)[:, None] * (self.table[index + 1] - self.table[index])
        y[:, -1] = q
        return y


class Core:
    """The arcs in their order along the curve. Arc 0 holds the drawn pose, and on a closed curve the numbers go on
    for ever, the parameter gaining `advance` on each lap. A closed curve with no singular point is `endless`."""

    def __init__(self, loops: Loops, horizon: float, patience: float) -> None:
        self.loops = loops
        self.arcs: list[Arc] = []
        self.closed = False
        self.endless = False
        self.advance = 0.0
        self.side = 0  # if the drawn pose is singular, the direction of the parameter from there into arc 0
        self._origin = 0  # the place of arc 0 in the list
        self._runs_off = {-1: False, 1: False}  # whether the curve goes on to infinity before and after the list
        if start := first_knot(loops):
            self._cut(self._knots(start, horizon, patience))

    def _knots(self, start: Knot, horizon: float, patience: float) -> list[Knot]:
        """All the knots in their order, from one singular knot round to it again if the curve is closed."""
        allowed = patience * _MOST_EVALUATIONS * max(1, len(self.loops.bodies) / _USUAL_BODIES) ** 3
        allowed *= max(1, horizon / _USUAL_HORIZON)
        if 2 * len(self.loops.closure) + len(self.loops.linear) >= self.loops.unknowns:
            allowed /= 1 + self.loops.unknowns / 6  # redundant equations take so much longer to solve
        knots, outcome = self._follow(start, horizon, allowed)
        self.side = int(np.sign(start.parameter))
        self.closed = outcome == "closed"
        self.endless = self.closed and not any(knot.singular for knot in knots)
        if self.closed:
            self.advance = math.tau * round((knots[-1].parameter - knots[0].parameter) / math.tau)
        if self.endless:
            self.side = 0
        elif self.closed:
            last = max(i for i, knot in enumerate(knots) if knot.singular)
            lap = knots[-1].y - knots[0].y
            knots = [Knot(knot.y - lap, knot.tangent, knot.singular) for knot in knots[last:-1]] + knots[: last + 1]
        else:
            backward = start._replace(tangent=-start.tangent)
            behind, first_outcome = self._follow(backward, horizon, max(allowed - self.loops.evaluations, allowed / 4))
            knots = [knot._replace(tangent=-knot.tangent) for knot in behind[:0:-1]] + knots
            self._origin = sum(knot.singular for knot in behind)
            self._runs_off = {-1: first_outcome == "endless", 1: outcome == "endless"}
        return [self._snapped(knot) for knot in knots] if self.side else knots

    def _follow(self, start: Knot, horizon: float, evaluations: float) -> tuple[list[Knot], Outcome]:
        loops = self.loops
        surveyed = survey(loops, start, horizon, evaluations / _EVALUATIONS_A_STRIDE)
        return surveyed or follow(loops, start, horizon, loops.evaluations + evaluations)

    def _snapped(self, knot: Knot) -> Knot:
        """A leap only estimates a singular pose, but the drawn one is known exactly."""
        offset = self.loops.wrapped(knot.y)
        if self.advance:
            offset[-1] = wrap(offset[-1])
        return knot._replace(y=knot.y - offset) if knot.singular and abs(offset).max() < _AT_DRAWN_POSE else knot

    def _cut(self, knots: list[Knot]) -> None:
        cuts = sorted({0, len(knots) - 1, *(i for i, knot in enumerate(knots) if knot.singular)})
        self.arcs = [Arc(knots[first : last + 1]) for first, last in itertools.pairwise(cuts)]
        if self.side and self.arcs and abs(self.end(0, -self.side)) > _AT_AN_END:
            self.side = 0  # the drawn pose is only close to a singular one, and lies within arc 0

    @property
    def work(self) -> float:
        """So far, in the units of `Solver.work`: a part for each call of NumPy, and a part for each pose."""
        loops = self.loops
        return 1.3 * loops.evaluations + loops.poses_evaluated * (10 + loops.unknowns * len(loops.closure)) / 400

    def _arc(self, number: int) -> tuple[Arc, float]:
        lap, index = divmod(number + self._origin, len(self.arcs))
        return self.arcs[index], lap * self.advance

    def end(self, number: int, direction: int) -> float:
        """The parameter at which an arc ends."""
        if self.endless:
            return direction * math.inf
        arc, shift = self._arc(number)
        return shift + (arc.high if direction > 0 else arc.low)

    def beyond(self, number: int, direction: int) -> tuple[int, int] | None:
        """The arc and the direction that follow that end; None where the curve stops."""
        step = direction if self._arc(number)[0].rising else -direction
        if not self.closed and not 0 <= number + step + self._origin < len(self.arcs):
            return None
        return number + step, step if self._arc(number + step)[0].rising else -step

    def table(self, number: int, direction: int) -> tuple[Floats, Floats]:
        """Values of the parameter along an arc in one direction, and rows of the joints' angles and travels there."""
        arc, shift = self._arc(number)
        poses = arc.table[::direction]
        return poses[:, -1] + shift, poses[:, :-1].T

    def rough_turns(self, number: int, q: Floats) -> Complexes:
        """Rows of the bodies' turns at some values of the parameter, from the table alone."""
        return np.exp(1j * self._guess(number, q)[:, : self.loops.turns].T)

    def _guess(self, number: int, q: Floats) -> Floats:
        arc, shift = self._arc(number)
        q = q - shift
        return arc.guess((q - arc.low) % self.advance + arc.low if self.endless else q)

    def runs_off(self, number: int, direction: int) -> bool:
        """Whether the curve stops at that end because a slide goes on to infinity."""
        step = direction if self._arc(number)[0].rising else -direction
        return self._runs_off[step] and not self.beyond(number, direction)

    def _poses(self, number: int, q: Floats) -> tuple[Floats, Floats]:
        """Rows of y on one arc, by Newton's method from its table, and the misfit of each."""
        guess = self._guess(number, q)
        leash = _ASTRAY * np.maximum(1, abs(self.loops.slides(guess)).sum(1))
        y = guess.copy()
        misfit = np.full(len(y), np.inf)
        busy = np.arange(len(y))
        last_step = np.zeros(len(y))
        for _ in range(_MOST_NEWTON_STEPS):
            poses = y[busy]
            residual, jacobian = self.loops.equations(poses)
            step = _solve(jacobian[..., :-1], residual)
            poses[:, :-1] -= step
            y[busy] = poses
            misfit[busy] = _largest(residual)
            astray = ~(_largest(poses - guess[busy]) < leash[busy])
            lost = busy[astray]
            y[lost] = guess[lost]
            misfit[lost] = np.inf
            size = _largest(step)
            goes_on = ~astray & (size > np.minimum(CONVERGED + _FAST_FALL * last_step, _CONVERGED_IF_FAST))
            busy, last_step = busy[goes_on], size[goes_on]
            if not len(busy):
                break
        # Where the parameter stands still, it no longer fixes the pose. There it may give way by a hair.
        for i in np.flatnonzero(misfit > MOST_STRETCH)[:_MOST_RESCUES]:
            rescued, rescued_misfit = self.loops.best_fit(guess[i])
            if abs(rescued[-1] - guess[i, -1]) < _AT_AN_END:
                y[i], misfit[i] = rescued, rescued_misfit
        return y, misfit

    def frames(self, number: int, parameter: Quantity) -> tuple[dict[int, Frame], Floats]:
        """The bodies' poses at an array, or a jet, of parameter values on one arc, and the misfit of each pose."""
        loops = self.loops
        y, misfit = self._poses(number, value_of(parameter))
        terms = self._term_jets(y, parameter) if isinstance(parameter, Jet) else loops.terms(y)
        return frames_of(loops, terms), misfit

    def _term_jets(self, y: Floats, parameter: Jet) -> Jet:
        """The loops stay closed, so their first and second derivatives vanish. That gives those of y."""
        loops = self.loops
        jacobian = loops.jacobian(y)
        by_joints, by_parameter = jacobian[..., :-1], jacobian[..., -1]
        first = np.zeros(y.shape)
        first[:, -1] = parameter.first
        first[:, :-1] = _solve(by_joints, -by_parameter * first[:, -1:])
        second = np.zeros(y.shape)
        bends = value_of(loops.term_jets(y, first, second).second) @ loops.closure.T
        of_inputs = np.zeros((len(y), len(loops.linear)))
        second[:, :-1] = _solve(by_joints, -np.concatenate([bends.real, bends.imag, of_inputs], 1))
        return loops.term_jets(y, first, second)


def frames_of(loops: Loops, terms: Jet | Complexes) -> dict[int, Frame]:
    """The bodies' poses, from the terms of the loops: a row of them for each pose."""

    def combined(rows: Floats | Complexes) -> list[Quantity]:
        if isinstance(terms, Jet):
            return list(map(Jet, *(rows @ value_of(part).T for part in (terms.value, terms.first, terms.second))))
        return list(rows @ terms.T)

    bodies = loops.bodies[1:]
    origins = combined(np.array([loops.origin[body] for body in bodies]))
    turns = combined(np.eye(loops.unknowns, dtype=complex)[[loops.term_of[body] for body in bodies]])
    frames = {body: Frame(0j, origin, turn) for body, origin, turn in zip(bodies, origins, turns, strict=True)}
    return {GROUND_BODY: STILL} | frames


def _largest(rows: Floats) -> Floats:
    """The greatest magnitude in each row. NumPy is several times as fast at this down columns."""
    return np.asarray(np.abs(rows.T, order="C").max(0))


def _solve(matrices: Floats, vectors: Floats) -> Floats:
    """Solve a stack of systems, which may repeat equations or be singular."""
    try:
        if matrices.shape[-1] == matrices.shape[-2]:
            return np.linalg.solve(matrices, vectors[..., None])[..., 0].astype(float, copy=False)
        inverses = left_inverse(matrices)
    except np.linalg.LinAlgError:
        inverses = np.linalg.pinv(matrices).astype(float, copy=False)
    return (inverses @ vectors[..., None])[..., 0]
