"""Carry a motion through a singular pose, where dyads fold and the closed forms lose their digits.

The motion is analytic there in a local variable t, with ``|q - centre| = |t| ** power`` for the parameter q. The power
is 1 where the parameter goes on (a change point), 2 where it turns back (a dead point), and 4 where one dyad's dead
point brings another to its own. Each dyad's *lean* is analytic too, and its sign is the dyad's assembly.

So nothing is read off the singular pose itself. The leans at five nodes before it are extrapolated, which gives every
dyad's sign after it, however many fold together. A polynomial through the poses at the nodes on both sides then spans
the singular pose: the *bridge*. It counts only if the joints fit all along it, which proves that it is a motion of the
mechanism. Bridges of several widths are tried at once, because a near miss may lie close by.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.jets import Array, Quantity, root, rows_of, stack, value_of
from linkstudio.kinematics.solver import Mode, Solver
from linkstudio.kinematics.tolerances import RESOLUTION
from linkstudio.model.geometry import Complexes, Floats

CHANGE_POINT, DEAD_POINT, DOUBLE_DEAD_POINT = 1, 2, 4  # the powers

_WIDTHS = 0.02 / 4.0 ** np.arange(8)  # in t; the widest is exact to round-off for a mechanism of ordinary proportions
_SIDE = np.arange(1.0, 6.0)  # the nodes on one side, in widths
_NODES = np.concatenate([-_SIDE, _SIDE])
_FIT = np.linalg.inv(np.vander(_NODES))  # from values at the nodes to coefficients
_CHECKS = np.vander([-1.5, -1, -0.6, -0.3, 0, 0.3, 0.6, 1, 1.5], len(_NODES))  # where the joints must fit
_EXTRAPOLATE = np.vander([1.0], len(_SIDE))[0] @ np.linalg.inv(np.vander(-_SIDE))  # to the first node beyond
_NARROWEST = 1e-13  # in q: the nodes of a narrower bridge would drown in the round-off of its centre
_PERFECT = 1e-12  # a bridge that fits this well is not narrowed, which would only spoil its velocities
_MOST_NARROWING = 2  # steps down `_WIDTHS`; a far narrower bridge fits only because it spans next to nothing


class Bridge(NamedTuple):
    """The state as a polynomial in t / width, where t has the sign of ``sense * (q - centre)``."""

    centre: float
    power: int
    width: float
    sense: int
    coefficients: Complexes  # a row for each entry of the state, the highest degree first

    @property
    def reach(self) -> float:
        """How far from the centre the bridge stands in for the closed forms."""
        return self.width**self.power

    @property
    def outermost_node(self) -> float:
        """How far from the centre the closed forms were found to agree with it."""
        return float(_SIDE[-1] * self.width) ** self.power

    @property
    def state_at_centre(self) -> Complexes:
        return self.coefficients[:, -1]

    def on_side(self, q: Floats, inside: float) -> Floats:
        """Values of the parameter, with those that round-off has put beyond a dead point brought back to it."""
        if self.power == CHANGE_POINT:
            return q
        beyond = (q - self.centre) * np.sign(inside - self.centre) < RESOLUTION * max(1.0, abs(self.centre))
        return np.where(beyond, self.centre, q)

    def shifted(self, shift: float) -> Bridge:
        return self._replace(centre=self.centre + shift)

    def state(self, q: Quantity) -> list[Quantity]:
        """The entries of the state, at an array or a jet of the parameter."""
        offset = q - self.centre
        side = np.where(value_of(offset) < 0, -1.0, 1.0)
        t: Quantity = offset * side
        for _ in range(self.power // 2):
            t = root(t)
        x = t * (side * self.sense / self.width)
        if isinstance(x, np.ndarray) and x.ndim == 1:
            return rows_of(self.coefficients @ np.vander(x, len(_NODES)).T)
        total: Quantity = 0.0
        for coefficient in self.coefficients.T:
            total = total * x + coefficient[:, None]
        return rows_of(total)


class Passage(NamedTuple):
    """A way through a singular pose: the assembly after it, and its bridge as seen from either side."""

    mode: Mode
    before: Bridge
    after: Bridge


class Arrival(NamedTuple):
    """The parameter comes to `q` in `direction`, in a `mode` that has held for the distance `room`."""

    q: float
    direction: int
    mode: Mode
    room: float = np.inf


def find_passage(
    solver: Solver, arrival: Arrival, power: int, most_misfit: float, next_arc: int | None = None
) -> Passage | None:
    """The best bridge of one power. The core stays on its arc, unless `next_arc` is given."""
    centre, direction, mode, room = arrival
    if next_arc is None:
        next_arc = mode.arc
    reaches = _WIDTHS**power
    widths = _WIDTHS[(reaches <= room) & (reaches > _NARROWEST * max(1.0, abs(centre)))]
    if not len(widths):
        return None
    offsets = (np.outer(widths, _SIDE) ** power).ravel()
    onward = direction if power == CHANGE_POINT else -direction

    before = solver.gauge(centre - direction * offsets, mode)
    leans = stack(before.leans, len(offsets), float).reshape(-1, len(widths), len(_SIDE))
    signs = np.where(leans @ _EXTRAPOLATE < 0, -1, 1)
    signs[~np.array(solver.flips, bool)] = 1
    after = solver.gauge(centre + onward * offsets, Mode(next_arc, tuple(np.repeat(signs, len(_SIDE), 1))))

    sides = [solver.state(each, len(offsets)).reshape(-1, len(widths), len(_SIDE)) for each in (before, after)]
    coefficients = np.concatenate(sides, 2) @ _FIT.T
    checked = coefficients @ _CHECKS.T
    misfits = solver.misfit(checked.reshape(len(checked), -1)).reshape(len(widths), -1).max(1)
    gaps = stack(after.gaps, len(offsets), float)[:, :: len(_SIDE)]
    misfits[(gaps < -solver.tolerance).any(0)] = np.inf
    if (
        power != CHANGE_POINT and next_arc == mode.arc
    ):  # going back the way it came is smooth too, but it is no way through
        unchanged = (signs == np.array(mode.signs, int)[:, None])[np.array(solver.flips, bool)].all(0)
        misfits[unchanged] = np.inf
    best = _best(misfits, signs, most_misfit)
    if best is None:
        return None
    bridge = Bridge(centre, power, float(widths[best]), direction, coefficients[:, best])
    new_signs = [
        int(new) if flips else old for new, old, flips in zip(signs[:, best], mode.signs, solver.flips, strict=True)
    ]
    return Passage(Mode(next_arc, tuple(new_signs)), bridge, bridge._replace(sense=onward))


def _best(misfits: Floats, signs: Array, most_misfit: float) -> int | None:
    """The widest bridge that fits decides the way, because it looks the same from both sides.

    A narrower one is taken if it goes the same way and fits much better.
    """
    fitting = np.flatnonzero(misfits <= most_misfit)
    if not len(fitting):
        return None
    best = int(fitting[0])
    for other in fitting[1 : _MOST_NARROWING + 1].tolist():
        same_way = (signs[:, other] == signs[:, best]).all()
        if same_way and misfits[best] > max(_PERFECT, 10 * misfits[other]):
            best = other
    return best
