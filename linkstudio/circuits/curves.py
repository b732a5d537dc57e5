"""Find the real curves of n - 1 equations in n unknowns, from seeds that lie near them.

All seeds march at once, each until it meets the next; the stretches are then joined up. So the work is a few dozen
batched steps however long the curves are, and a stretch that does not fit the others shows that something went wrong.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from linkstudio.circuits.stacks import solve
from linkstudio.kinematics import continuation
from linkstudio.model.geometry import Floats, Value, wrap_where
from linkstudio.progress import Progress, quiet

_LONGEST, _SHORTEST, _LEAP = 0.35, 1e-5, 3e-4


class Curve(NamedTuple):
    """Knots with their unit tangents. Angles count on, so a `closed` curve ends at its start but for whole turns.
    `leaps` flags each knot that was reached across a point where another curve crosses."""

    points: Floats
    tangents: Floats
    leaps: Value
    closed: bool

    def between(self, index: Value, fraction: Value) -> Floats:
        """On the cubics that follow some knots."""
        start, end = (continuation.Knot(self.points[i], self.tangents[i]) for i in (index, index + 1))
        return continuation.hermite(start, end, np.asarray(fraction)[..., None])

    def dense(self) -> Floats:
        index = np.arange(len(self.points) - 1)[:, None]
        return np.vstack([*self.between(index, np.arange(6) / 6), self.points[-1:]])


class Space:
    """The equations of the curves, which unknowns are angles, and the bounds at which a curve is cut off."""

    def __init__(
        self, equations: Callable[[Floats], tuple[Floats, Floats]], periodic: Value, low: Floats, high: Floats
    ) -> None:
        self.equations, self.periodic, self._low, self._high = equations, periodic, low, high

    def apart(self, offsets: Floats) -> Floats:
        return wrap_where(self.periodic, offsets)

    def inside(self, points: Floats) -> Value:
        return (self.periodic | ((points > self._low) & (points < self._high))).all(1)

    def boxed(self, points: Floats) -> Floats:
        """As a periodic tree needs them."""
        return np.where(self.periodic, points % (2 * np.pi) % (2 * np.pi), points + 100)

    def tree(self, points: Floats) -> KDTree:
        return KDTree(self.boxed(points), boxsize=np.where(self.periodic, 2 * np.pi, 200))

    def project(self, points: Floats, progress: Progress = quiet) -> Floats:
        """Those that damped least-norm Newton steps bring onto a curve."""
        found = [points[:0]]
        for done in range(40):
            if not len(points := points[abs(np.where(self.periodic, 0, points)).max(1) < 40]):
                break
            residuals, jacobian = self.equations(points)
            normal = jacobian @ jacobian.swapaxes(1, 2) + 1e-15 * np.eye(jacobian.shape[1])
            step = (solve(normal, residuals[..., None]).swapaxes(1, 2) @ jacobian)[:, 0]
            size = abs(step).max(1, keepdims=True)
            points = points - step * (limit := 0.5 * 0.93**done) / np.maximum(size, limit)
            found.append(points[(size[:, 0] < 1e-9) & (abs(residuals).max(1, initial=0) < 1e-8)])
            points = points[size[:, 0] >= 1e-9]
            progress(done / 40)
        return np.vstack(found)

    def correct(self, points: Floats, across: Floats) -> tuple[Floats, Floats, Floats, Value]:
        """Newton's method normal to `across`: the points, their tangents, their Jacobians with the tangent as a last
        row, and which of them converged."""
        points, matrices = points.copy(), np.zeros((*points.shape, points.shape[1]))
        sizes, active = np.ones(len(points)), np.arange(len(points))
        matrices[:, -1] = across
        for _ in range(7):
            residuals, matrices[active, :-1] = self.equations(points[active])
            step = solve(matrices[active], np.pad(residuals, ((0, 0), (0, 1)))[..., None])[..., 0]
            sizes[active] = abs(step).max(1)
            points[active] -= np.clip(np.nan_to_num(step), -1, 1)
            if not len(active := active[(sizes[active] > 1e-9) & (sizes[active] < 0.3)]):
                break
        tangents = solve(matrices, np.eye(points.shape[1])[-1])
        matrices[:, -1] = tangents = tangents / np.linalg.norm(tangents, axis=1, keepdims=True)
        return points, tangents, matrices, sizes <= 1e-9

    def turning_points(self, curve: Curve) -> tuple[Floats, Floats]:
        """Where the last unknown turns back along a curve, in order, and the tangents there."""
        rates = curve.tangents[:, -1]
        index = np.flatnonzero(np.diff(rates > 0) & (abs(np.diff(rates)) > 1e-11))
        if not len(index):
            return curve.points[:0], curve.tangents[:0]
        old, new, at_old, at_new = 0.0 * index, 0.0 * index + 1, rates[index], rates[index + 1]
        best = curve.between(index, at_old / (at_old - at_new))
        across, live = curve.tangents[index], ~curve.leaps[index + 1]
        headings = across.copy()
        for _ in range(30):  # the Illinois method
            fraction = np.nan_to_num((old * at_new - new * at_old) / (at_new - at_old)).clip(0, 1)
            points, tangents, _, converged = self.correct(curve.between(index, fraction), across)
            best[live & converged] = points[live & converged]
            headings[live & converged] = tangents[live & converged]
            if not (live := live & converged & (abs(tangents[:, -1]) > 1e-12)).any():
                break
            crossed = tangents[:, -1] * at_new < 0
            old, at_old = np.where(crossed, new, old), np.where(crossed, at_new, at_old / 2)
            new, at_new = fraction, tangents[:, -1]
        return best, headings


def _change(matrices: Floats, others: Floats) -> Floats:
    """Below 1, no matrix between the two is singular: both points are on one regular stretch of one curve."""
    return np.linalg.norm(solve(matrices, others - matrices), axis=(1, 2))


def _facing(matrices: Floats, signs: Value) -> Floats:
    turned = matrices.copy()
    turned[:, -1] *= signs[:, None]
    return turned


def _may_turn_twice(chords: Floats, first: Floats, last: Floats) -> Value:
    """Whether the last unknown's slope dips towards zero between two knots."""
    middle = 1.5 * chords[:, -1] / np.linalg.norm(chords, axis=1) - (first + last) / 4
    f = np.linspace(0, 1, 9)[:, None]
    slopes = first * (1 - f) * (1 - 2 * f) + 4 * middle * f * (1 - f) + last * f * (2 * f - 1)
    least = np.minimum(abs(first), abs(last))
    return (first * last > 0) & (least > 1e-8) & ((slopes * np.sign(first)).min(0) < 0.5 * least)


class _Seeds:
    """Regular points of the curves, well apart. Port 2i leaves seed i along its tangent, and port 2i + 1 against it."""

    def __init__(self, space: Space, points: Floats, scale: float) -> None:
        self._space = space
        self.scale = scale
        points = np.random.default_rng(0).permutation(points)
        jacobians = space.equations(points)[1]
        tangents = np.linalg.svd(jacobians)[2][:, -1]
        tangents *= np.where(np.linalg.det(np.concatenate([jacobians, tangents[:, None]], 1)) < 0, -1, 1)[:, None]
        matrices = np.concatenate([jacobians, tangents[:, None]], 1)
        nearest = space.tree(points).query(space.boxed(points), 8, distance_upper_bound=0.2)[1].min(1)
        kept = (nearest >= np.arange(len(points))) | ~(_change(matrices[nearest], matrices) < 0.5)
        points, tangents, matrices = points[kept], tangents[kept], matrices[kept]
        *_, ahead, converged = space.correct(points + 1e-4 * scale * tangents, tangents)
        kept = converged & (_change(matrices, ahead) < 0.3)
        kept[space.tree(points).query_pairs(1e-6 * scale, output_type="ndarray")[:, 1]] = False
        self.points, self.tangents, self.matrices = points[kept], tangents[kept], matrices[kept]
        self._tree = space.tree(self.points)

    def met(self, starts: Floats, ends: Floats, matrices: Floats, leaps: Value) -> dict[int, tuple[int, Floats]]:
        """For each step that passes a seed: the port by which it arrives at the first, and where that is."""
        chords = ends - starts
        lengths = np.linalg.norm(chords, axis=1)
        near = self._tree.query_ball_point(self._space.boxed(starts + chords / 2), 0.6 * lengths)
        steps = np.repeat(np.arange(len(near)), [len(each) for each in near])
        seeds = np.array([seed for each in near for seed in each], int)
        offsets = self._space.apart(self.points[seeds] - starts[steps])
        along = (offsets * chords[steps]).sum(1) / lengths[steps] ** 2
        agree = (self.tangents[seeds] * matrices[steps, -1]).sum(1)
        same = _change(matrices[steps], _facing(self.matrices[seeds], np.sign(agree))) < 0.95
        beside = np.linalg.norm(offsets - along[:, None] * chords[steps], axis=1) < 0.2 * lengths[steps]
        ahead, slack = along * lengths[steps], 1e-7 * self.scale
        passed = beside & (ahead > slack) & (ahead <= lengths[steps] + 2 * slack)
        hits = np.flatnonzero(passed & np.where(leaps[steps], abs(agree) > 0.99, same))
        return {
            int(steps[i]): (int(2 * seeds[i] + (agree[i] > 0)), starts[steps[i]] + offsets[i])
            for i in hits[np.argsort(-along[hits])]
        }


Knot = tuple[Floats, Floats, bool]
_LEFT, _LOST = -1, -2  # a stretch that ends at no port has left the bounds, or could not be followed


def _march(space: Space, seeds: _Seeds, ports: Value, progress: Progress) -> list[tuple[int, list[Knot]]]:
    """From each port: the port at which its stretch ends, and its knots. A step that would change the Jacobian by
    its own size is refused, so none jumps to a neighbouring curve; only a true crossing is leapt."""
    points, matrices = seeds.points[ports // 2], _facing(seeds.matrices[ports // 2], 1 - 2 * (ports % 2))
    knots = [[(point.copy(), matrix[-1].copy(), False)] for point, matrix in zip(points, matrices, strict=True)]
    ends, strides, active = np.full(len(ports), _LOST), np.full(len(ports), 0.12), np.arange(len(ports))
    for _ in range(1000):
        if not len(active):
            break
        progress(1 - len(active) / len(ports))
        here, before, leaps = points[active], matrices[active], strides[active] < _SHORTEST * seeds.scale
        stride, heading = np.where(leaps, _LEAP * seeds.scale, strides[active]), before[:, -1]
        there, tangents, after, converged = space.correct(here + stride[:, None] * heading, heading)
        change = np.where(converged, np.nan_to_num(_change(before, after), nan=9), 9)
        hides = _may_turn_twice(there - here, heading[:, -1], tangents[:, -1]) & (stride > 1e-4 * seeds.scale)
        good = np.where(leaps, converged & ((tangents * heading).sum(1) > 0.99), (change < 0.7) & ~hides)
        growth = np.where(good, np.clip(0.55 / (change + 1e-9), 0.7, 2.5), 0.4)
        strides[active] = np.minimum(stride * growth, _LONGEST)
        going, moved = good | ~leaps, np.flatnonzero(good)
        points[active[moved]], matrices[active[moved]] = there[moved], after[moved]
        met, inside = seeds.met(here[moved], there[moved], before[moved], leaps[moved]), space.inside(there)
        for step, i in enumerate(moved.tolist()):
            port, point = met.get(step, (_LOST if inside[i] else _LEFT, there[i]))
            tangent = tangents[i] if port < 0 else seeds.tangents[port // 2] * (2 * (port % 2) - 1)
            knots[active[i]].append((point, tangent, bool(leaps[i])))
            ends[active[i]], going[i] = port, port == _LOST
        active = active[going]
    return list(zip(ends.tolist(), knots, strict=True))


def _reversed(knots: list[Knot]) -> list[Knot]:
    leaps = [False, *(leap for *_, leap in knots[:0:-1])]
    return [(point, -tangent, leap) for (point, tangent, _), leap in zip(knots[::-1], leaps, strict=True)]


def curves_through(space: Space, points: Floats, progress: Progress = quiet, scale: float = 1.0) -> tuple[list[Curve], bool]:
    """The curves on which these points lie, and whether all of them could be followed and joined without doubt."""
    if not len(points := points[space.inside(points)]) or not len((seeds := _Seeds(space, points, scale)).points):
        return [], not len(points)
    stretches: dict[int, tuple[int, list[Knot]]] = {}
    sure, count = True, 2 * len(seeds.points)
    for first in (0, 1):
        ports = [port for port in range(first, count, 2) if port not in stretches]
        for port, (end, knots) in zip(ports, _march(space, seeds, np.array(ports, int), progress), strict=True):
            if port in stretches:
                sure &= stretches[port][0] == end
                continue
            end = _LOST if end in stretches else end
            sure &= end != _LOST
            stretches |= {port: (end, knots)} | ({end: (port, _reversed(knots))} if end >= 0 else {})
    seen: set[int] = set()

    def walk(port: int) -> tuple[list[Knot], bool]:
        knots = stretches[port][1][:1]
        while port >= 0 and (port // 2 not in seen or len(knots) == 1):
            seen.add(port // 2)
            end, more = stretches[port]
            turns = knots[-1][0] - more[0][0]
            knots += [(point + turns, tangent, leap) for point, tangent, leap in more[1:]]
            port = end ^ 1 if end >= 0 else end
        return knots, port >= 0

    curves = []
    for port in (port for port in range(0, count, 2) if port // 2 not in seen):
        knots, closed = walk(port)
        knots = knots if closed else _reversed(walk(port + 1)[0]) + knots[1:]
        places, tangents, leaps = map(np.array, zip(*knots, strict=True))
        curves += [Curve(places, tangents, leaps, closed)] * (len(knots) > 1)
    return curves, sure
