"""Fit coupler curves to points, by variable projection.

Once a linkage's proportions and its input at each point are known, the traced point is linear in three complex
numbers: pivot + crank * e(input) + arm * e(coupler), where e is the unit vector at an angle. Those three follow by
linear least squares, so place, size, turn and coupler point are never searched for.

All the work is done with the path's middle at 0 and its furthest point at distance 1.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.chains import RRRP, Chain, Planar4R
from linkstudio.model.geometry import Complexes, Floats, Indices, Reals
from linkstudio.synthesis.path.task import PathTask
from linkstudio.synthesis.transmission import critical_inputs

FULL_TURN = np.array([0, math.tau])

_MOST_POINTS = 24  # each adds an unknown, so a longer path is fitted at so many of its points
_RIDGE = 1e-9  # keeps the linear fit regular when the coupler does not turn, or turns with the crank
# The limits are penalties, which give a little, so each has a margin.
_TRANSMISSION_MARGIN = 0.1  # degrees
_RATIO_MARGIN = 1e-3  # of the link ratio
_INPUT_MARGIN = 1e-3  # radians, between the inputs at two points
_LEAST_TRANSMISSION = 3  # degrees, whatever the task allows: clear of a dead point
_CRANK_COSINE = 0.998  # of the transmission angle, all round a full crank: clear of a change point
_LARGEST_LINKAGE = 30  # times the path; ever larger ones often fit a little better
_SIZE_WEIGHT = 0.1  # that limit is not the user's, so it is softer


class Candidates(NamedTuple):
    """The named parts of a stack of search vectors. Each keeps a last axis, to broadcast over the points.

    A 4R's proportions are the logarithms of crank, coupler and rocker, with a ground of 1. An RRRP has a crank of 1:
    its first entry is idle, and its third is the slide's signed offset. Of `mode` (of assembly) and `sense` (of
    turning) only the signs count. `inputs` has one entry a point; with prescribed timing, only the first point's.
    """

    proportions: Floats
    mode: Floats
    sense: Floats
    inputs: Floats

    @classmethod
    def of(cls, rows: Floats) -> "Candidates":
        return cls(proportions=rows[..., :3], mode=rows[..., 3:4], sense=rows[..., 4:5], inputs=rows[..., 5:])

    def rows(self) -> Floats:
        return np.concatenate(self, -1)


class LinearFit(NamedTuple):
    """The best pivot, crank and arm, and by how much the traced point then misses each point."""

    pivot: Complexes
    crank: Complexes
    arm: Complexes
    misses: Complexes


def _inner(first: Complexes, second: Complexes) -> Complexes:
    return (first.conj() * second).sum(-1, keepdims=True)


def _points_to_fit(line: Complexes, walked: Floats, closed: bool) -> Indices:
    """All but the repeated points; of many, some that are evenly spread along the line."""
    chosen = np.flatnonzero(np.diff(walked, prepend=-1) > 0)
    if closed and line[-1] == line[0]:
        chosen = chosen[:-1]
    if len(chosen) <= _MOST_POINTS:
        return chosen
    marks = np.linspace(0, walked[chosen[-1]], _MOST_POINTS)
    next_to_marks = np.minimum(np.searchsorted(walked[chosen], marks), len(chosen) - 1)
    return chosen[np.unique(next_to_marks)]


class PathFitter:
    """A path task on one architecture, 4R or RRRP.

    `line` is the whole path and `points` are those of it that are fitted. `shares` says how far along the line each
    of those is, from 0 to 1.
    """

    def __init__(self, task: PathTask, kind: str) -> None:
        places = task.places
        self.task = task
        self.kind = kind
        self.middle = complex(places.mean())
        self.size = float(abs(places - self.middle).max())
        self.line = (places - self.middle) / self.size
        self.needs_crank = task.closed or task.full_crank

        walked: Floats = np.cumsum(np.abs(np.diff(self.line, prepend=self.line[0])))
        way_back = abs(self.line[-1] - self.line[0]) if task.closed else 0.0
        chosen = _points_to_fit(self.line, walked, task.closed)
        self.points = self.line[chosen]
        self.shares = walked[chosen] / (walked[-1] + way_back)
        self.timing: Floats | None = None
        if task.timing is not None:
            self.timing = np.radians(np.array(task.timing)[chosen] - task.timing[0])

    def chain(self, candidates: Candidates) -> Chain[Reals]:
        first, second, third = (candidates.proportions[..., i, None] for i in range(3))
        if self.kind == "RRRP":
            return RRRP((1.0, np.exp(second), third))
        return Planar4R((np.exp(first), np.exp(second), np.exp(third), 1.0))

    def inputs(self, candidates: Candidates) -> Floats:
        """The input at each point, in radians."""
        return candidates.inputs if self.timing is None else candidates.inputs + self.timing

    def directions(self, candidates: Candidates, inputs: Floats) -> tuple[Complexes, Complexes]:
        """The unit vectors along the crank and along the coupler."""
        parameters = self.chain(candidates).parameters
        crank = np.exp(1j * inputs)
        if self.kind == "RRRP":
            _, a2, offset = parameters
            reference = 1.0
            cosine = -(offset + crank.real) / a2
        else:
            a1, a2, a3, _ = parameters
            diagonal = -1 - a1 * crank
            length = abs(diagonal)
            reference = diagonal / length
            cosine = (length**2 + a2**2 - a3**2) / (2 * a2 * length)
        cosine = np.clip(cosine, -1, 1)  # of the coupler's angle from the reference
        coupler = reference * (cosine - 1j * np.sign(candidates.mode) * np.sqrt(1 - cosine**2))
        return crank, coupler

    def linear_fit(self, candidates: Candidates) -> LinearFit:
        """Taking out the means removes the pivot. That leaves crank * u + arm * v = w, solved by Cramer's rule."""
        along_crank, along_coupler = self.directions(candidates, self.inputs(candidates))
        mean_crank = along_crank.mean(-1, keepdims=True)
        mean_coupler = along_coupler.mean(-1, keepdims=True)
        mean_point = self.points.mean(-1, keepdims=True)
        u = along_crank - mean_crank
        v = along_coupler - mean_coupler
        w = self.points - mean_point

        uu = _inner(u, u) + _RIDGE
        vv = _inner(v, v) + _RIDGE
        uv = _inner(u, v)
        uw = _inner(u, w)
        vw = _inner(v, w)
        determinant = uu * vv - abs(uv) ** 2
        crank = (vv * uw - uv * vw) / determinant
        arm = (uu * vw - uv.conj() * uw) / determinant
        pivot = mean_point - crank * mean_crank - arm * mean_coupler
        return LinearFit(pivot, crank, arm, misses=crank * u + arm * v - w)

    def transmission_cosines(self, chain: Chain[Reals], inputs: Floats) -> Floats:
        """The sizes of the transmission angle's cosine at its extremes over some inputs."""
        cosine = np.cos(critical_inputs(inputs))
        if self.kind == "RRRP":
            _, a2, offset = chain.parameters
            return abs((offset + cosine) / a2)
        a1, a2, a3, _ = chain.parameters
        return abs((1 + a1**2 + 2 * a1 * cosine - a2**2 - a3**2) / (2 * a2 * a3))

    def slacks(self, candidates: Candidates, fit: LinearFit) -> list[Floats]:
        """For each limit, numbers that are negative where it is broken."""
        task = self.task
        chain = self.chain(candidates)
        inputs = self.inputs(candidates)
        scale = fit.crank / chain.parameters[0]

        least_angle = math.radians(max(task.min_transmission_angle + _TRANSMISSION_MARGIN, _LEAST_TRANSMISSION))
        transmission = math.cos(least_angle) - self.transmission_cosines(chain, FULL_TURN if task.closed else inputs)
        assembly = _CRANK_COSINE - self.transmission_cosines(chain, FULL_TURN if self.needs_crank else inputs)

        lengths = chain.lengths
        bars = lengths if self.kind == "4R" else lengths[:2]  # a slide's offset may be as short as it likes
        longest = functools.reduce(np.maximum, lengths)
        shortest = functools.reduce(np.minimum, bars)
        ratio = math.log(task.max_link_ratio) - _RATIO_MARGIN - np.log(longest / shortest)
        size = _SIZE_WEIGHT * (math.log(_LARGEST_LINKAGE) - np.log(abs(scale) * longest + abs(fit.arm)))

        order = np.sign(candidates.sense) * np.diff(inputs) - _INPUT_MARGIN
        one_turn = math.tau - _INPUT_MARGIN - np.ptp(inputs, axis=-1, keepdims=True)

        other_pivot = fit.pivot - scale if self.kind == "4R" else fit.pivot
        outside = task.outside(self.middle + self.size * fit.pivot, self.middle + self.size * other_pivot)
        return [transmission, assembly, ratio, size, order, one_turn, -outside / self.size]

    def residuals(self, limit_weight: float, rows: Floats) -> Floats:
        """The points' misses, then the limits that are broken."""
        candidates = Candidates.of(rows)
        fit = self.linear_fit(candidates)
        penalties = [limit_weight * np.minimum(slack, 0) for slack in self.slacks(candidates, fit)]
        return np.concatenate([fit.misses.real, fit.misses.imag, *penalties], -1)
