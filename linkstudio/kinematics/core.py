"""The motion of the bodies that dyads cannot place, as arcs along which the parameter only rises or only falls."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np

from linkstudio.kinematics.continuation import Knot, first_knot, follow, hermite
from linkstudio.kinematics.dyads import STILL, Frame
from linkstudio.kinematics.jets import Jet
from linkstudio.kinematics.loops import Loops
from linkstudio.model.geometry import Floats, Value

_FRACTIONS = np.linspace(0, 1, 12, endpoint=False)[:, None]


class Arc:
    """A table of poses between two singular points, dense enough to start Newton's method on the right branch."""

    def __init__(self, knots: Sequence[Knot]) -> None:
        table = np.concatenate([*(hermite(a, b, _FRACTIONS) for a, b in itertools.pairwise(knots)), [knots[-1].y]])
        self.rising = bool(table[-1, -1] >= table[0, -1])
        self._table = table if self.rising else table[::-1]
        self.low, self.high = float(self._table[0, -1]), float(self._table[-1, -1])
        self._marks = np.maximum.accumulate(self._eased(self._table[:, -1]))

    def _eased(self, q: Floats) -> Floats:
        """A coordinate in which the motion is smooth up to a dead point at either end."""
        return np.sqrt(np.maximum(q - self.low, 0)) - np.sqrt(np.maximum(self.high - q, 0))

    def guess(self, q: Floats) -> Floats:
        place = np.interp(self._eased(q), self._marks, np.arange(len(self._marks)))
        index = np.minimum(place.astype(int), len(self._marks) - 2)
        y = self._table[index] + (place - index)[:, None] * (self._table[index + 1] - self._table[index])
        y[:, -1] = q
        return y


class Core:
    """The arcs in their order along the curve. Arc 0 holds the drawn pose, and on a closed curve the numbers go on
    for ever, the parameter gaining `advance` on each lap. A closed curve with no singular point is `endless`."""

    def __init__(self, loops: Loops, horizon: float) -> None:
        self.loops = loops
        start = first_knot(loops)
        knots, self.closed = follow(loops, start, horizon) if start else ([], False)
        self.advance = math.tau * round((knots[-1].y[-1] - knots[0].y[-1]) / math.tau) if self.closed else 0.0
        self.endless = self.closed and not any(knot.singular for knot in knots)
        origin = 0
        if self.closed and not self.endless:
            last, lap = max(i for i, knot in enumerate(knots) if knot.singular), knots[-1].y - knots[0].y
            knots = [knot._replace(y=knot.y - lap) for knot in knots[last:-1]] + knots[: last + 1]
        elif start and not self.closed:
            behind = follow(loops, start._replace(tangent=-start.tangent), horizon)[0][:0:-1]
            knots = [knot._replace(tangent=-knot.tangent) for knot in behind] + knots
            origin = sum(knot.singular for knot in behind)
        cuts = sorted({0, len(knots) - 1, *(i for i, knot in enumerate(knots) if knot.singular)}) if knots else []
        self.arcs = [Arc(knots[first : last + 1]) for first, last in itertools.pairwise(cuts)]
        self._origin = origin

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

    def frames(self, number: int, parameter: Value) -> dict[int, Frame]:
        """The bodies' poses at an array, or a jet, of parameter values on one arc."""
        arc, shift = self._arc(number)
        q = (parameter.value if isinstance(parameter, Jet) else parameter) - shift
        guess = arc.guess((q - arc.low) % self.advance + arc.low if self.endless else q)
        y = guess.copy()
        for _ in range(8):
            residual, jacobian = self.loops.equations(y)
            step = _solve(jacobian[..., :-1], residual)
            y[:, :-1] -= step
            astray = ~(abs(y - guess).max(1) < 0.02 * np.maximum(1, abs(guess[:, self.loops.turns : -1]).sum(1)))
            y[astray] = guess[astray]  # at a singular point, which the circuit bridges
            if abs(step[~astray]).max(initial=0) < 1e-9:
                break
        terms = self.loops.terms(self._jet(y, parameter) if isinstance(parameter, Jet) else y)

        def combine(rows: Value) -> list[Value]:
            if isinstance(terms, Jet):
                return list(map(Jet, rows @ terms.value.T, rows @ terms.first.T, rows @ terms.second.T))
            return list(rows @ terms.T)

        bodies = self.loops.bodies[1:]
        origins = combine(np.array([self.loops.origin[body] for body in bodies]))
        turns = combine(np.eye(self.loops.unknowns)[[self.loops.term_of[body] for body in bodies]])
        return {0: STILL} | {body: Frame(0j, *pose) for body, *pose in zip(bodies, origins, turns, strict=True)}

    def _jet(self, y: Floats, parameter: Jet) -> Jet:
        jacobian = self.loops.equations(y)[1]
        first, second = np.zeros(y.shape), np.zeros(y.shape)
        first[:, -1] = parameter.first
        first[:, :-1] = _solve(jacobian[..., :-1], -jacobian[..., -1] * first[:, -1:])
        bent = self.loops.terms(Jet(y, first, second)).second @ self.loops.closure.T
        bent = np.concatenate([bent.real, bent.imag, np.zeros((len(y), len(self.loops.driving)))], 1)
        second[:, :-1] = _solve(jacobian[..., :-1], -bent)
        return Jet(y, first, second)


def _solve(matrices: Floats, vectors: Floats) -> Floats:
    """Solve a stack of systems, which may repeat equations or be singular."""
    if matrices.shape[-1] == matrices.shape[-2]:
        try:
            return np.linalg.solve(matrices, vectors[..., None])[..., 0].astype(float, copy=False)
        except np.linalg.LinAlgError:
            pass
    return (np.linalg.pinv(matrices) @ vectors[..., None])[..., 0]
