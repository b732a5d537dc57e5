"""Fit coupler curves to a path, by Levenberg-Marquardt on many linkages at once.

The unknowns are a linkage's nine dimensions and its input at each knot; with prescribed timing, only at the first. The
residuals are the misses at the knots, the curve's stray from the chords between them, and the limits that are broken.
The slopes of the first two are exact. The limits depend on few of the unknowns, and are differenced.

The traced point is linear in six of the dimensions. After each step those six are solved for again, so that the
misses are what the step's linear model foretold. That straightens the narrow valleys as variable projection does
(Golub and Pereyra 1973), but lets limits on place and size have their say.
"""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, Reals, dot
from linkstudio.progress import Progress
from linkstudio.synthesis.path.linkages import DIMENSIONS, INPUTS, LINEAR, Linkages, by_parts
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.path.slacks import Limits
from linkstudio.synthesis.stray import share_of_segment

_INPUT_MARGIN = 1e-3  # radians, between the inputs at two knots
_SAMPLES_IN_GAP = (1, 12)  # the fewest and the most, in a gap of ordinary length
_FOOT_SAMPLES = 25  # over three gaps, among which a point's nearest input is first sought
_FOOT_ROUNDS = 2
_END_WEIGHT = 8  # at most; stiff enough for the limits' margins, though the slopes take the tangent as fixed
_KNOT_WEIGHT = 0.05  # while all the points are fitted: enough to keep the knots' inputs in place

_DIFFERENCE = 1e-7  # near the square root of the rounding error
_SHIFTS = _DIFFERENCE * np.eye(DIMENSIONS.stop + 2)[:, None]  # of each dimension, and of the inputs at both ends
_FIRST_DAMPING = 1e-2
_LEAST_DAMPING = 1e-13
_HOPELESS_DAMPING = 1e9  # no step is left
_LINEAR_DAMPING = 1e-2  # of the other unknowns' damping
_AFTER_SUCCESS = 0.2  # the damping is multiplied by this ...
_AFTER_FAILURE = 6.0  # ... or by this
_LONGEST_STEP = 1  # in a proportion or an input; the linear model says nothing about places further off
_CONVERGED = 2e-5  # of the cost: a smaller gain ends a descent
_CATCHING_UP = 0.2  # of its distance from the best: a linkage that at its pace would gain less is left where it is ...
_TRIAL_ROUNDS = 3  # ... once it has had so many rounds to find that pace
_EXACT = 1e-20  # a cost that is rounding
_RIDGE = 1e-12  # of a normal matrix's diagonal: keeps it regular under stiff limits
_NEVER_ZERO = 1e-12  # keeps a distance or a speed from dividing by zero


class Stage(NamedTuple):
    """One descent. A `pull` draws the curve to the chords even within their allowances, which settles a fit that has
    too few points to be unique. The stray is taken at about so many `samples`, and the size at so many poses.
    """

    rounds: int
    limit_weight: float
    pull: float = 0
    samples: int = 36
    all_points: bool = False


class _Linearised(NamedTuple):
    """Residuals (linkages, m) and their slopes (linkages, unknowns, m)."""

    values: Floats
    slopes: Floats


class _Schedule(NamedTuple):
    """Inputs that follow from the unknown ones: so much of each of those, an offset, and so many laps."""

    weights: Floats
    offsets: Floats
    laps: Floats

    def inputs(self, linkages: Linkages) -> Floats:
        return linkages.inputs @ self.weights + self.offsets + math.tau * linkages.sense * self.laps

    def at(self, indices: Floats) -> "_Schedule":
        """Between its entries, at fractional indices."""
        blend = np.maximum(1 - abs(np.arange(len(self.laps))[:, None] - indices), 0)
        return _Schedule(self.weights @ blend, self.offsets @ blend, self.laps @ blend)


def _lap_schedule(outline: Outline) -> _Schedule:
    """The inputs at the knots, and at the first knot again a lap later."""
    count = len(outline.knots)
    laps = np.append(np.zeros(count), 1)
    if outline.timing is None:
        return _Schedule(np.eye(count, count + 1) + np.eye(count, count + 1, count), np.zeros(count + 1), laps)
    return _Schedule(np.ones((1, count + 1)), np.append(outline.timing, 0), laps)


def at_ends(outline: Outline, linkages: Linkages) -> Linkages:
    """With only the inputs at the path's first and last points."""
    if outline.timing is None:
        return linkages.with_inputs(linkages.inputs[:, [0, -1]])
    return linkages.with_inputs(linkages.inputs + outline.timing[[0, -1]])


def _parts(values: Complexes) -> Floats:
    """x and y in turn, along the last axis."""
    return np.ascontiguousarray(values).view(float)


class Fit:
    def __init__(self, outline: Outline, stage: Stage) -> None:
        self._outline = outline
        self._stage = stage
        self._limits = Limits(outline, stage.samples)
        self._groups = outline.groups() if stage.all_points and outline.has_other_points else None
        self._knot_weight = 1.0 if self._groups is None else _KNOT_WEIGHT

        # The samples of a gap between knots count together as one point, or as more if the gap is long.
        lengths = abs(outline.chords)
        worth = np.maximum(lengths / (lengths.mean() + _NEVER_ZERO), 1)
        in_gap = np.round(worth * np.clip(stage.samples / len(lengths), *_SAMPLES_IN_GAP)).astype(int)
        self._gaps = np.repeat(np.arange(len(lengths)), in_gap)
        self._stray_weights = np.sqrt(worth / in_gap)[self._gaps]
        between = self._gaps + np.concatenate([np.arange(1, each + 1) / (each + 1) for each in in_gap])

        knots = np.arange(len(outline.knots), dtype=float)
        self._lap = _lap_schedule(outline)
        self._steps = _Schedule(*map(np.diff, self._lap))
        self._knots = self._lap.at(knots)
        self._ends = self._lap.at(knots[[0, -1]])
        self._samples = self._lap.at(np.append(knots, between))

    def _linearised(self, linkages: Linkages) -> _Linearised:
        """The misses at the knots come first."""
        blocks = [*self._misses_and_strays(linkages), self._broken_limits(linkages)]
        if self._outline.timing is None:
            blocks.append(self._disorder(linkages))
            if not self._outline.task.closed:
                blocks.append(self._short_ends(linkages, blocks[0]))
        if self._groups is not None:
            blocks.append(self._all_misses(linkages))
        return _Linearised(*(np.concatenate(parts, -1) for parts in zip(*blocks, strict=True)))

    def _misses_and_strays(self, linkages: Linkages) -> tuple[_Linearised, _Linearised]:
        outline = self._outline
        count = len(outline.knots)
        pose = linkages.pose(self._samples.inputs(linkages))
        traced = linkages.traced(pose)
        rates = linkages.rates(pose)

        slopes = np.zeros((*linkages.unknowns.shape, count), complex)
        slopes[:, DIMENSIONS] = rates.by_dimensions[..., :count]
        own_inputs, knots = np.nonzero(self._knots.weights)
        slopes[:, INPUTS][:, own_inputs, knots] = rates.by_input[:, knots]
        misses = _Linearised(_parts(traced[:, :count] - outline.knots), _parts(slopes))
        if self._groups is not None:
            misses = _Linearised(self._knot_weight * misses.values, self._knot_weight * misses.slopes)

        chords = outline.chords[self._gaps]
        offsets = traced[:, count:] - outline.knots[self._gaps]
        away = offsets - share_of_segment(offsets, chords) * chords
        distances = abs(away)
        excess = np.maximum(distances - outline.allowances[self._gaps], 0)
        gradient = self._stray_weights * (self._stage.pull + (excess > 0)) * away / (distances + _NEVER_ZERO)
        by_dimensions = (gradient.conj()[:, None] * rates.by_dimensions[..., count:]).real
        by_input = dot(gradient, rates.by_input[:, count:])
        strays = _Linearised(
            self._stray_weights * (self._stage.pull * distances + excess),
            np.concatenate([by_dimensions, by_input[:, None] * self._samples.weights[:, count:]], 1),
        )
        return misses, strays

    def _broken_limits(self, linkages: Linkages) -> _Linearised:
        """Only a broken limit has a slope, so only the linkages that break one are differenced."""
        ends = linkages.with_inputs(self._ends.inputs(linkages))
        values = self._limits.shortfalls(ends)
        slopes = np.zeros((*linkages.unknowns.shape, values.shape[1]))
        breaking = np.flatnonzero(values.any(1))
        if len(breaking):
            ends = ends[breaking]
            shifted = self._limits.shortfalls(ends.with_unknowns(ends.unknowns + _SHIFTS))
            differences = (shifted - values[breaking]).swapaxes(0, 1) * (self._stage.limit_weight / _DIFFERENCE)
            differences[:, LINEAR] *= np.repeat(ends.free, 2, 1)[..., None]
            slopes[breaking, DIMENSIONS] = differences[:, DIMENSIONS]
            slopes[breaking, INPUTS] = self._ends.weights @ differences[:, INPUTS]
        return _Linearised(self._stage.limit_weight * values, slopes)

    def _disorder(self, linkages: Linkages) -> _Linearised:
        """The input must go one way from knot to knot, and by less than a turn in all."""
        steps = linkages.sense * self._steps.inputs(linkages)
        values = np.minimum(steps - _INPUT_MARGIN, 0)
        slopes = np.zeros((*linkages.unknowns.shape, values.shape[1]))
        if values.any():
            slopes[:, INPUTS] = (self._stage.limit_weight * linkages.sense * (values < 0))[
                :, None
            ] * self._steps.weights
        return _Linearised(self._stage.limit_weight * values, slopes)

    def _short_ends(self, linkages: Linkages, misses: _Linearised) -> _Linearised:
        """How far the curve stops short of its end points. The limits must hold until it is level with them."""
        ends = [0, -1]
        values = misses.values.view(complex)[:, ends] / self._knot_weight
        slopes = misses.slopes.view(complex)[..., ends] / self._knot_weight
        tangents = slopes[:, INPUTS][:, ends, [0, 1]]
        outwards = [-1, 1] * linkages.sense * tangents / (abs(tangents) + _NEVER_ZERO)
        outwards *= min(self._stage.limit_weight, _END_WEIGHT) * (dot(outwards, values) < 0)
        return _Linearised(dot(outwards, values), dot(outwards[:, None], slopes))

    def _all_misses(self, linkages: Linkages) -> _Linearised:
        """A point without a timing is met at its nearest input, so only moves across the curve change its miss."""
        groups = self._groups
        assert groups is not None
        inputs = self._nearest_inputs(linkages) if groups.timing is None else linkages.inputs + groups.timing
        pose = linkages.pose(inputs)
        misses = linkages.traced(pose) - groups.points
        rates = linkages.rates(pose)
        slopes = np.zeros((*linkages.unknowns.shape, len(groups.points)), complex)
        if groups.timing is None:
            across = 1j * rates.by_input[:, None] / (abs(rates.by_input[:, None]) + _NEVER_ZERO)
            slopes[:, DIMENSIONS] = across * dot(across, rates.by_dimensions)
        else:
            slopes[:, DIMENSIONS] = rates.by_dimensions
            slopes[:, INPUTS] = rates.by_input[:, None]
        weights = np.sqrt(len(self._outline.knots) * groups.counts / groups.counts.sum())
        return _Linearised(_parts(weights * misses), _parts(weights * slopes))

    def _nearest_inputs(self, linkages: Linkages) -> Floats:
        """Each point's is sought in its own gap between knots and in the two beside it, so the order holds."""
        groups = self._groups
        assert groups is not None
        lap = self._lap.inputs(linkages)
        if self._outline.task.closed:
            turn = math.tau * linkages.sense
            padded = np.hstack([lap[:, -2:-1] - turn, lap, lap[:, 1:2] + turn])
        else:
            padded = np.hstack([lap[:, :1], lap[:, :-1], lap[:, -2:-1]])
        first, last = padded[:, :-3], padded[:, 3:]
        windows = np.linspace(first, last, _FOOT_SAMPLES, axis=-1)
        curves = linkages.curve(windows.reshape(len(linkages), -1)).reshape(windows.shape)
        nearest = abs(curves[:, groups.gaps] - groups.points[:, None]).argmin(-1)

        rows = np.arange(len(linkages))[:, None]
        inputs = windows[rows, groups.gaps, nearest]
        before = windows[rows, groups.gaps, np.maximum(nearest - 1, 0)]
        after = windows[rows, groups.gaps, np.minimum(nearest + 1, _FOOT_SAMPLES - 1)]
        return slide_to_feet(linkages, inputs, groups.points, np.minimum(before, after), np.maximum(before, after))

    def _stepped(self, linkages: Linkages, model: _Linearised, damping: Floats) -> Linkages:
        normal = model.slopes @ model.slopes.swapaxes(1, 2)
        diagonal = np.arange(normal.shape[1])
        shares = np.ones(len(diagonal))
        shares[LINEAR] = _LINEAR_DAMPING
        normal[:, diagonal, diagonal] += damping[:, None] * shares + _RIDGE * normal[:, diagonal, diagonal]
        steps = -np.linalg.solve(normal, model.slopes @ model.values[..., None])[..., 0]
        steps /= np.maximum(1, abs(steps[:, shares == 1]).max(1, keepdims=True) / _LONGEST_STEP)
        moved = linkages.with_unknowns(linkages.unknowns + steps)

        at_knots = slice(2 * len(self._outline.knots))
        foretold = model.values[:, at_knots] + (steps[:, None] @ model.slopes[..., at_knots])[:, 0]
        pose = moved.pose(self._knots.inputs(moved))
        surprise = _parts(moved.traced(pose) - self._outline.knots) - foretold / self._knot_weight
        basis = _parts(by_parts(moved.basis(pose)))
        # The limits that bind stay as they are.
        others = model.slopes[:, LINEAR, at_knots.stop :] if self._groups is None else self._limit_slopes(model)
        stiffness = basis @ basis.swapaxes(1, 2) + others @ others.swapaxes(1, 2)
        stiffness += (_LINEAR_DAMPING * damping + _RIDGE * stiffness.trace(0, 1, 2))[:, None, None] * np.eye(6)
        unknowns = moved.unknowns.copy()
        unknowns[:, LINEAR] -= np.linalg.solve(stiffness, basis @ surprise[..., None])[..., 0]
        return moved.with_unknowns(unknowns)

    def _limit_slopes(self, model: _Linearised) -> Floats:
        assert self._groups is not None
        return model.slopes[:, LINEAR, 2 * len(self._outline.knots) : -2 * len(self._groups.points)]

    def descend(
        self, linkages: Linkages, progress: Progress, first_damping: Reals = _FIRST_DAMPING
    ) -> tuple[Linkages, Floats]:
        """The linkages where they come to rest, and their sums of squares. Each stops when it gains no more."""
        unknowns = linkages.unknowns.copy()
        values, slopes = self._linearised(linkages)
        costs = (values**2).sum(1)
        damping = np.full(len(linkages), first_damping)
        live = np.flatnonzero(np.isfinite(costs) & np.isfinite(slopes).all((1, 2)))
        here = _Linearised(values[live], slopes[live])  # of the live ones
        for done in range(self._stage.rounds):
            if not len(live):
                break
            trial = self._stepped(linkages.with_unknowns(unknowns)[live], here, damping[live])
            there = self._linearised(trial)
            new_costs = (there.values**2).sum(1)
            gains = costs[live] - new_costs
            better = (gains > 0) & np.isfinite(there.slopes.sum((1, 2)))
            unknowns[live[better]] = trial.unknowns[better]
            costs[live[better]] = new_costs[better]
            there.values[~better] = here.values[~better]
            there.slopes[~better] = here.slopes[~better]

            settled = (abs(gains) < _CONVERGED * costs[live]) & (damping[live] <= _FIRST_DAMPING)
            if done >= _TRIAL_ROUNDS and not self._stage.all_points:  # the last stage must bring all within the limits
                to_gain = gains * (self._stage.rounds - done)
                settled |= better & (to_gain < _CATCHING_UP * (costs[live] - np.nanmin(costs)))
            damping[live] = np.maximum(damping[live] * np.where(better, _AFTER_SUCCESS, _AFTER_FAILURE), _LEAST_DAMPING)
            goes_on = ~settled & (costs[live] > _EXACT) & (damping[live] < _HOPELESS_DAMPING)
            live = live[goes_on]
            here = there if goes_on.all() else _Linearised(there.values[goes_on], there.slopes[goes_on])
            progress(done / self._stage.rounds)
        return linkages.with_unknowns(unknowns), costs


def slide_to_feet(linkages: Linkages, inputs: Floats, points: Complexes, low: Floats, high: Floats) -> Floats:
    """From inputs near them, those between two bounds at which the curves come nearest to some points.

    Each round goes to the lowest point of a parabola through three squared misses, and then looks more closely.
    """
    width = (high - low) / 2
    for _ in range(_FOOT_ROUNDS):
        left, middle, right = (abs(linkages.curve(inputs + side * width) - points) ** 2 for side in (-1, 0, 1))
        bend = np.maximum(left - 2 * middle + right, _NEVER_ZERO**2)
        inputs = np.clip(inputs + width * (left - right) / (2 * bend), low, high)
        width = width / 20
    return inputs
