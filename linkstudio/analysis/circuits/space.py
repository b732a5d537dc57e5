"""The real curves of n - 1 equations F(y) = 0 in n unknowns: how to get onto one, and where it turns back.

A point is brought onto a curve by least-norm Newton steps, or, from a prediction, by Newton's method in the plane
normal to the heading (pseudo-arclength continuation). Between its knots a curve is Hermite's cubic. The last unknown
is the one of interest, an input or a dimension; it turns back where the tangent's last entry changes sign.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.circuits.stacks import Mask, solve
from linkstudio.kinematics.continuation import Knot, hermite
from linkstudio.model.geometry import Floats, Indices, wrap_where
from linkstudio.progress import Progress, quiet

USUAL_STRIDE = 0.35  # the longest, in radians and sizes; keeps the cubics close to the curve
_DRAWN_PIECES = 6  # of each cubic, so that it looks smooth

_CONVERGED = 1e-9  # a Newton step; the error after it is about its square
_ON_CURVE = 1e-8  # a residual; tells a point of the curve from a least miss, where the steps also vanish
_PROJECTION_STEPS = 40
_FIRST_LIMIT = 0.5  # of a projection's step: half a radian
_LIMIT_DECAY = 0.93  # a step; it stops a point from hopping to and fro across a curve
_DAMPING = 1e-15  # keeps the normal equations solvable at a singular point
_RUNAWAY = 40.0  # a travel's inverse sinh, well before its sinh overflows in products
_CORRECTOR_STEPS = 7  # a good prediction needs three or four
_DIVERGING = 0.3  # a corrector's step that is as long as the longest stride

_FLAT = 1e-11  # a change of slope between knots that is rounding, on a curve along which the last unknown stays put
_TURNED = 1e-12  # the slope that counts as zero at a turning point
_TURNING_STEPS = 30


class Curve(NamedTuple):
    """Knots with their unit tangents. Angles count on, so a `closed` curve ends at its start but for whole turns.
    `leaps` flags each knot that was reached across a point where another curve crosses."""

    points: Floats
    tangents: Floats
    leaps: Mask
    closed: bool

    def between(self, index: Indices, fraction: Floats) -> Floats:
        """On the cubics that follow some knots."""
        start = Knot(self.points[index], self.tangents[index])
        end = Knot(self.points[index + 1], self.tangents[index + 1])
        return hermite(start, end, fraction[..., None])

    def reversed(self) -> Curve:
        """The way back, on which each leap arrives at the knot that it left."""
        return Curve(self.points[::-1], -self.tangents[::-1], np.append(False, self.leaps[:0:-1]), self.closed)

    def dense(self) -> Floats:
        """Points close enough to draw through."""
        index = np.arange(len(self.points) - 1)[:, None]
        fractions = np.arange(_DRAWN_PIECES, dtype=float) / _DRAWN_PIECES
        return np.vstack([self.between(index, fractions).reshape(-1, self.points.shape[1]), self.points[-1:]])


class Corrected(NamedTuple):
    """Points of a curve. Each of `frames` is the Jacobian there, with the unit tangent as a last row."""

    points: Floats
    tangents: Floats
    frames: Floats
    converged: Mask


class TurningPoints(NamedTuple):
    """In their order along a curve, with its unit tangents there."""

    points: Floats
    tangents: Floats


class Space:
    """The equations of the curves, which unknowns are angles, and the bounds at which a curve is cut off."""

    def __init__(
        self,
        equations: Callable[[Floats], tuple[Floats, Floats]],
        periodic: Mask,
        low: Floats,
        high: Floats,
        longest_stride: float = USUAL_STRIDE,
    ) -> None:
        self.equations = equations
        self.periodic = periodic
        self.longest_stride = longest_stride
        self._low = low
        self._high = high

    def wrapped(self, offsets: Floats) -> Floats:
        """The same offsets the short way round."""
        return wrap_where(self.periodic, offsets)

    def inside(self, points: Floats) -> Mask:
        within = (points > self._low) & (points < self._high)
        return np.asarray((self.periodic | within).all(1))

    def embedded(self, points: Floats) -> Floats:
        """With each angle as a point of a circle. Distances there are a little shorter than the short way round."""
        angles = points[:, self.periodic]
        return np.hstack([np.cos(angles), np.sin(angles), points[:, ~self.periodic]])

    def project(self, points: Floats, progress: Progress = quiet) -> Floats:
        """Those that damped least-norm Newton steps bring onto a curve."""
        found = [points[:0]]
        for done in range(_PROJECTION_STEPS):
            travels = np.where(self.periodic, 0, points)
            points = points[abs(travels).max(1) < _RUNAWAY]
            if not len(points):
                break
            residuals, jacobian = self.equations(points)
            normal = jacobian @ jacobian.swapaxes(1, 2) + _DAMPING * np.eye(jacobian.shape[1])
            steps = (solve(normal, residuals[..., None]).swapaxes(1, 2) @ jacobian)[:, 0]
            sizes = abs(steps).max(1)
            limit = _FIRST_LIMIT * _LIMIT_DECAY**done
            points = points - steps * limit / np.maximum(sizes, limit)[:, None]
            on_curve = abs(residuals).max(1, initial=0) < _ON_CURVE
            found.append(points[(sizes < _CONVERGED) & on_curve])
            points = points[sizes >= _CONVERGED]
            progress(done / _PROJECTION_STEPS)
        return np.vstack(found)

    def correct(self, points: Floats, headings: Floats) -> Corrected:
        """Newton's method normal to the headings. The tangents point the headings' way."""
        points = points.copy()
        count, unknowns = points.shape
        frames = np.zeros((count, unknowns, unknowns))
        frames[:, -1] = headings
        sizes = np.ones(count)
        active = np.arange(count)
        for _ in range(_CORRECTOR_STEPS):
            residuals, jacobian = self.equations(points[active])
            frames[active, :-1] = jacobian
            sides = np.zeros((len(active), unknowns, 1))
            sides[:, :-1, 0] = residuals
            steps = solve(frames[active], sides)[..., 0]
            sizes[active] = own_sizes = abs(steps).max(1)
            converging = own_sizes < _DIVERGING
            points[active] -= np.where(converging[:, None], steps, 0)
            active = active[converging & (own_sizes > _CONVERGED)]
            if not len(active):
                break
        tangents = solve(frames, np.eye(unknowns)[-1])
        tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
        frames[:, -1] = tangents
        return Corrected(points, tangents, frames, converged=sizes <= _CONVERGED)

    def turning_points(self, curves: Sequence[Curve], progress: Progress) -> list[TurningPoints]:
        """Where the last unknown turns back along each curve. All are refined in one batch."""
        if not curves:
            return []
        joined = Curve(
            np.vstack([curve.points for curve in curves]),
            np.vstack([curve.tangents for curve in curves]),
            np.concatenate([curve.leaps for curve in curves]),
            closed=False,
        )
        owners = np.repeat(np.arange(len(curves)), [len(curve.points) for curve in curves])
        slopes = joined.tangents[:, -1]
        turns_back = np.diff(slopes > 0) & (abs(np.diff(slopes)) > _FLAT)
        index = np.flatnonzero(turns_back & (np.diff(owners) == 0))
        points, tangents = self._refine_turns(joined, index, progress)
        owned = [owners[index] == owner for owner in range(len(curves))]
        return [TurningPoints(points[own], tangents[own]) for own in owned]

    def _refine_turns(self, curve: Curve, index: Indices, progress: Progress) -> TurningPoints:
        """The slope's zero after each of these knots (Anderson and Björck). Within a leap it is only interpolated."""
        old = np.zeros(len(index))
        new = np.ones(len(index))
        old_slope = curve.tangents[index, -1]
        new_slope = curve.tangents[index + 1, -1]
        headings = curve.tangents[index]
        best = TurningPoints(curve.between(index, old_slope / (old_slope - new_slope)), headings.copy())
        live = np.flatnonzero(~curve.leaps[index + 1])
        for _ in range(_TURNING_STEPS):
            if not len(live):
                break
            progress(1.0)
            a, b, at_a, at_b = old[live], new[live], old_slope[live], new_slope[live]
            fraction = np.nan_to_num((a * at_b - b * at_a) / (at_b - at_a)).clip(0, 1)
            trial = self.correct(curve.between(index[live], fraction), headings[live])
            slope = trial.tangents[:, -1]
            best.points[live[trial.converged]] = trial.points[trial.converged]
            best.tangents[live[trial.converged]] = trial.tangents[trial.converged]
            crossed = slope * at_b < 0
            shrinkage = np.where(abs(slope) < abs(at_b), 1 - slope / at_b, 0.5)
            old[live] = np.where(crossed, b, a)
            old_slope[live] = np.where(crossed, at_b, at_a * shrinkage)
            new[live] = fraction
            new_slope[live] = slope
            live = live[trial.converged & (abs(slope) > _TURNED)]
        return best
