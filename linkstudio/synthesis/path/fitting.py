"""Fit coupler curves to points.

Once a linkage's proportions and its input at each point are known, the traced point is linear in three complex
numbers: pivot + crank * e(input) + arm * e(coupler). So place, size, turn and coupler point are never searched for.
A vector holds the logarithms of the proportions, the assembly mode, the sense of turning and the inputs.
"""

import functools
import math

import numpy as np

from linkstudio.analysis.fourbar.chains import RRRP, Chain, Planar4R
from linkstudio.model.geometry import Complexes, Floats, Value
from linkstudio.synthesis.path.task import PathTask

SHAPE = 5  # entries before the inputs
_SEARCHED = 24  # points


def by_length(points: Complexes, count: int, closed: bool) -> tuple[Complexes, Floats]:
    """Rows of points, spaced evenly along each row's line; and where each is, as a fractional index."""
    points = np.concatenate([points, points[:, :1]], 1) if closed else points
    lengths = np.cumsum(abs(np.diff(points, prepend=points[:, :1])) + 1e-12, 1)
    rows = 2.0 * np.arange(len(points))[:, None]
    marks = (lengths - lengths[:, :1]) / (lengths[:, -1:] - lengths[:, :1]) + rows
    wanted = np.linspace(0, 1, count, endpoint=not closed) + rows
    index = np.interp(wanted, marks.ravel(), np.tile(np.arange(points.shape[1]), len(points)))
    return np.interp(wanted, marks.ravel(), points.ravel()), index


class Fitter:
    def __init__(self, task: PathTask, kind: str) -> None:
        places = task.places
        self.task, self.kind, self.middle = task, kind, complex(places.mean())
        self.size = float(abs(places - self.middle).max())
        self.line = (places - self.middle) / self.size
        walked = np.cumsum(abs(np.diff(self.line, prepend=self.line[0])))
        repeats = task.closed and self.line[-1] == self.line[0]
        which = np.flatnonzero(np.diff(walked, prepend=-1) > 0)[: -1 if repeats else None]
        if len(which) > _SEARCHED:
            marks = np.linspace(0, walked[which[-1]], _SEARCHED)
            which = which[np.unique(np.minimum(np.searchsorted(walked[which], marks), len(which) - 1))]
        self.points, self.shares = (
            self.line[which],
            walked[which] / (walked[-1] + task.closed * abs(self.line[-1] - self.line[0])),
        )
        self.timing = None if task.timing is None else np.radians(np.array(task.timing)[which] - task.timing[0])
        self.turning = task.closed or task.full_crank

    def chain(self, rows: Floats) -> Chain:
        first, second, third = (rows[..., i, None] for i in range(3))
        if self.kind == "RRRP":
            return RRRP((1.0, np.exp(second), third))
        return Planar4R((np.exp(first), np.exp(second), np.exp(third), 1.0))

    def inputs(self, rows: Floats) -> Floats:
        return rows[..., SHAPE:] if self.timing is None else rows[..., SHAPE:] + self.timing

    def directions(self, rows: Floats, inputs: Value) -> tuple[Complexes, Complexes]:
        """Of the crank and of the coupler."""
        (a1, a2, *rest), crank, mode = self.chain(rows).parameters, np.exp(1j * inputs), np.sign(rows[..., 3:4])
        if self.kind == "RRRP":
            base, cosine = 1.0, -(rest[0] + crank.real) / a2
        else:
            length = abs(diagonal := -1 - a1 * crank)
            base, cosine = diagonal / length, (length**2 + a2**2 - rest[0] ** 2) / (2 * a2 * length)
        cosine = np.clip(cosine, -1, 1)
        return crank, base * (cosine - 1j * mode * np.sqrt(1 - cosine**2))

    def linear(self, rows: Floats) -> tuple[Value, Value, Value, Complexes]:
        """The best pivot, crank and arm, and what they leave of each point."""
        crank, coupler = self.directions(rows, self.inputs(rows))
        means = [each.mean(-1, keepdims=True) for each in (crank, coupler, self.points)]
        u, v, w = crank - means[0], coupler - means[1], self.points - means[2]

        def inner(p: Value, q: Value) -> Value:
            return (p.conj() * q).sum(-1, keepdims=True)

        uu, vv, uv, uw, vw = inner(u, u) + 1e-9, inner(v, v) + 1e-9, inner(u, v), inner(u, w), inner(v, w)
        divisor = uu * vv - abs(uv) ** 2
        first, second = (vv * uw - uv * vw) / divisor, (uu * vw - uv.conj() * uw) / divisor
        return means[2] - first * means[0] - second * means[1], first, second, first * u + second * v - w

    def cosines(self, rows: Floats, inputs: Floats) -> Floats:
        """The sizes of the transmission angle's cosine at its extremes over some inputs."""
        low, high = inputs.min(-1, keepdims=True), inputs.max(-1, keepdims=True)
        flat = np.clip(np.ceil(low / math.pi) * math.pi + [0, math.pi], low, high)
        (a1, a2, *rest), cosine = self.chain(rows).parameters, np.cos(np.concatenate([low, high, flat], -1))
        if self.kind == "RRRP":
            return abs((rest[0] + cosine) / a2)
        return abs((1 + a1**2 + 2 * a1 * cosine - a2**2 - rest[0] ** 2) / (2 * a2 * rest[0]))

    def residuals(self, weight: float, rows: Floats) -> Floats:
        """The points' misses, then the limits that are broken, each with a margin."""
        task, inputs, (pivot, crank, arm, misses) = self.task, self.inputs(rows), self.linear(rows)
        chain, way, most = self.chain(rows), np.sign(rows[..., 4:5]), math.log(task.max_link_ratio)
        scale, lengths = crank / chain.parameters[0], chain.lengths
        longest = functools.reduce(np.maximum, lengths)
        whole = np.array([0, math.tau])
        other = pivot - scale if self.kind == "4R" else pivot
        slacks = [
            math.cos(math.radians(max(task.min_transmission_angle + 0.1, 3)))
            - self.cosines(rows, whole if task.closed else inputs),
            0.998 - self.cosines(rows, whole if self.turning else inputs),
            most - 1e-3 - np.log(longest / functools.reduce(np.minimum, lengths[: 4 if self.kind == "4R" else 2])),
            0.1 * (math.log(30) - np.log(abs(scale) * longest + abs(arm))),  # of the path's own size
            way * np.diff(inputs) - 1e-3,
            math.tau - 1e-3 - np.ptp(inputs, axis=-1, keepdims=True),
            -task.outside(self.middle + self.size * pivot, self.middle + self.size * other) / self.size,
        ]
        return np.concatenate([misses.real, misses.imag, *(weight * np.minimum(slack, 0) for slack in slacks)], -1)

    def _random(self, random: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """Proportions and stretches of input over which they assemble."""
        rows = random.uniform(-1, 1, (8 * count, SHAPE)) * [2.0, 1.7, 1.7, 1, 1]
        if self.kind == "RRRP":
            rows[:, 2] *= np.exp(rows[:, 1]) / 1.7
        rows[:, 3:] = np.sign(rows[:, 3:])
        span = np.full(len(rows), math.tau) if self.task.closed else random.uniform(0.6, 6.2, len(rows))
        ends = random.uniform(0, math.tau, (len(rows), 1)) + rows[:, 4:] * np.column_stack([0 * span, span])
        if self.timing is not None:
            rows[:, 4], ends = np.sign(self.timing[-1]), ends[:, :1] + self.timing[[0, -1]]
        sound = self.cosines(rows, np.array([0, math.tau]) if self.turning else ends).max(1) < 0.99
        return rows[sound][:count], ends[sound][:count]

    def starts(self, random: np.random.Generator, count: int) -> Floats:
        """The best of an atlas of curves, matched by shape; and the best linkages if the points are evenly timed."""
        rows, ends = self._random(random, 9000)
        if self.timing is not None:
            return self._best(np.column_stack([rows, ends[:, 0]]), count)
        closed, steps = self.task.closed, 48
        even = np.linspace(0, 1, len(self.points), endpoint=not closed)
        timed = np.column_stack([rows, ends[:, :1] + np.diff(ends) * even])
        crank, coupler = self.directions(
            rows, ends[:, :1] + np.diff(ends) * np.linspace(0, 1, steps, endpoint=not closed)
        )
        arms = np.exp(random.normal(0.5, 0.9, (len(rows), 1)) + 2j * math.pi * random.random((len(rows), 1)))
        curves, index = by_length(crank + arms * coupler, steps, closed)
        curves -= curves.mean(1, keepdims=True)
        wanted = by_length(self.line[None], steps, closed)[0][0]
        likeness = abs(np.fft.ifft(np.fft.fft(curves) * np.fft.fft(wanted).conj()))[:, : steps if closed else 1]
        best = np.argsort(-likeness.max(1) / np.linalg.norm(curves, axis=1))[: 8 * count]
        total, matched = steps if closed else steps - 1, []
        for i in best:
            laps = np.concatenate([index[i], index[i] + steps, [2 * steps]])
            along = np.interp(likeness[i].argmax() + self.shares * total, np.arange(len(laps)), laps)
            matched.append([*rows[i], *(ends[i, 0] + (ends[i, 1] - ends[i, 0]) * along / total)])
        return np.vstack(
            [self._best(np.array(matched).reshape(-1, timed.shape[1]), 3 * count // 4), self._best(timed, count // 4)]
        )

    def _best(self, rows: Floats, count: int) -> Floats:
        return rows[np.argsort((self.residuals(1, rows) ** 2).sum(1))[:count]]
