"""Choose inputs so that every circuit has an assembly at one of them, however narrow it is.

The complex assemblies move continuously with the input, and a circuit begins where a conjugate pair of them becomes
real. Let the *height* of a complex assembly z be H = |sinh(Im z)|. Beside a dead point at the input d, H² has a simple
zero, so the logarithm of the height has the slope

    H'/H = 1 / (2 (x - d)) + a bounded rest.

A narrow circuit at c has two dead points, which add 1 / (x - c) to the slope. That term does not shrink with the
circuit's width: in a gap of width h between two sampled inputs it is at least 1/h at both ends, and 2/h at the nearer.

So the slope is taken at every sample, from the loops' Jacobian, less the term of the known dead point that the pair
comes from. A gap is *clear* if what is left is well under 1/h at both its ends, and if it holds no two known dead
points, between which a pair could be born and die unseen. Every other gap is divided, until all are clear or a sample
lands on a circuit that was not known.

One kind of circuit does not show in the heights: that of a part which swings, or all but swings, while the input stays
at c, as in a folded kite. There the Jacobian by all the joints loses rank at some assemblies, real or not. So its
*volume* V, the product of its singular values, has V'/V = 1 / (x - c) or more, whereas a dead point leaves V regular. A
gap into which V falls steeply is divided too. So is one in which the roots' isolation (`bilinear.py`), which falls as
|x - c|, could reach zero; it shows a rounded swing best. A gap that stays so to the end holds a change point or a
swinging part, and only at the latter does the isolation vanish.

This is a step control in floating point, not a proof in interval arithmetic.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.circuits.roots import REAL, all_assemblies, nearly_real, one_of_each_pair
from linkstudio.analysis.circuits.space import TurningPoints
from linkstudio.analysis.circuits.stacks import Mask, product, solve
from linkstudio.analysis.circuits.system import CHANGE, INPUT, System
from linkstudio.model.geometry import Complexes, Floats, Indices, wrap_where
from linkstudio.progress import Progress

_NARROWEST_GAP = 1e-6  # radians or sizes; any closer to a double root, rounding hides whether it is real
_CLEAR = 0.75  # of slope times width: a hidden circuit gives 2 or more, and a single dead point 1 or more
_STEEP_FALL = 3.0  # of the volume's slopes into a gap, added, times its width: a zero in the gap gives 4 or more
_STEEPENING = 1.5  # how much faster the isolation may fall near its zero than in the next gap
_SINGULAR_GAP = 4e-5  # the width to which a volume's zero is closed in on; assemblies there still have 8 good digits
_ASIDE = 100 * _SINGULAR_GAP  # from a swinging part, where the roots' isolation is a hundred times better
_SWINGING = 0.1  # so a ratio of isolations below this is no change point, which would give about 1
_NO_ISOLATION = 1e-12  # only rounding, so that no ratio can be taken
_DIFFERENCE_STEP = 1e-8  # along the curve, for the volume's slope; far less than _SINGULAR_GAP
_OWN_DEAD_POINT = 0.5  # how far a pair may be from where its dead point predicts it, as a share of its imaginary part
_HIGH = 10.0  # a pair this high that still rises is on its way to infinity, as where two pins of a kite meet
_FAR_FROM_REAL = 100.0  # a height above which a volume tells only of the way to infinity
_AT_INFINITY = 1e6  # a height at which the slope is only rounding
_MOST_PIECES = 4  # of one gap in one round; the slope only tells of the end at which it was taken
_MOST_SAMPLES = 2000  # random eight-bars need a tenth of this; it ends the work on a degenerate one


class _Pairs(NamedTuple):
    """One of each conjugate pair of assemblies, without the change, with its height and that height's slope H'/H."""

    points: Complexes
    heights: Floats
    slopes: Floats


class _Volumes(NamedTuple):
    """The slope V'/V at some assemblies, and their inputs."""

    inputs: Floats
    slopes: Floats


class Gaps(NamedTuple):
    """The gaps that are not clear: inputs that divide them, and the middles of those that are too narrow to divide."""

    dividers: Floats
    unresolved: Floats  # a pair comes as near to being real as can be told
    singular: Floats  # the volume or the isolation vanishes


def sample_inputs(system: System, shares: Floats) -> Floats:
    """Inputs for shares from 0 to 1: round a turn, or along a slide, closest together near the drawn pose."""
    if system.turning:
        return math.tau * shares
    return 0.35 * np.sinh(6.6 * (shares - 0.5))  # reaches about 50 sizes either way


class Sweep:
    """All `assemblies`, real or complex, at the ascending `inputs`. They are `isolated` unless a part swings freely."""

    def __init__(self, system: System, change: float, progress: Progress) -> None:
        self._system = system
        self._change = change
        count = 16 if system.turning else 40
        off_round_numbers = 0.381966  # special poses are at round inputs
        self.inputs = sample_inputs(system, (np.arange(count) + off_round_numbers) / count)
        roots = all_assemblies(system, self.inputs, change, progress)
        self.assemblies = roots.states
        self.isolated = roots.isolated
        self._isolation = roots.isolation
        self._pairs, self._volumes = _measured(system, roots.states, change, progress)

    @property
    def real_assemblies(self) -> Floats:
        return nearly_real(self.assemblies, REAL)

    def unclear_gaps(self, dead: TurningPoints) -> Gaps:
        starts = self.inputs
        last_end = starts[0] + math.tau if self._system.turning else starts[-1]
        widths = np.diff(starts, append=last_end)
        middles = starts + widths / 2

        pieces = np.ceil(self._steepest(dead) * widths / _CLEAR).clip(1, _MOST_PIECES).astype(int)
        unresolved = (pieces > 1) & (widths < _NARROWEST_GAP)
        pieces[unresolved] = 1

        falling = (self._volume_fall() * widths > _STEEP_FALL) | self._isolation_may_vanish(widths)
        singular = falling & (widths < _SINGULAR_GAP)
        pieces[falling & ~singular] = _MOST_PIECES

        divided = np.flatnonzero(pieces > 1)
        dividers = [starts[gap] + widths[gap] * np.arange(1, pieces[gap]) / pieces[gap] for gap in divided]
        dividers.append(self._between_dead_points(dead, divided))
        return Gaps(self._in_range(np.concatenate(dividers)), middles[unresolved], middles[singular])

    def add(self, inputs: Floats, progress: Progress) -> bool:
        """Sample these inputs too. False if that is too much work, or if some root there could not be told apart."""
        if len(self.inputs) + len(inputs) > _MOST_SAMPLES:
            return False
        roots = all_assemblies(self._system, inputs, self._change, progress)
        self.inputs, order = np.unique(np.concatenate([self.inputs, inputs]), return_index=True)
        self._isolation = np.concatenate([self._isolation, roots.isolation])[order]
        self.assemblies = np.vstack([self.assemblies, roots.states])
        pairs, volumes = _measured(self._system, roots.states, self._change, progress)
        self._pairs = _Pairs(*(np.concatenate(both) for both in zip(self._pairs, pairs, strict=True)))
        self._volumes = _Volumes(*(np.concatenate(both) for both in zip(self._volumes, volumes, strict=True)))
        return roots.isolated

    def swings_at(self, singular: float, progress: Progress) -> bool:
        """Whether a part swings, or cannot be shown not to, at an input where the volume vanishes."""
        inputs = np.array([singular, singular + _ASIDE])
        there, aside = all_assemblies(self._system, inputs, self._change, progress).isolation
        return bool(there < max(_SWINGING * aside, _NO_ISOLATION))

    def _isolation_may_vanish(self, widths: Floats) -> Mask:
        """For each gap: whether the isolation would reach zero in it, if it fell on as in the gaps on either side."""
        at_start = np.maximum(self._isolation, _NO_ISOLATION)
        at_end = np.roll(at_start, -1)
        slopes = np.divide(at_end - at_start, widths, out=np.zeros_like(widths), where=widths > 0)
        steepest = np.maximum(-np.roll(slopes, 1), np.roll(slopes, -1))
        return at_start + at_end < _STEEPENING * steepest * widths

    def _volume_fall(self) -> Floats:
        """For the gap after each sample: how steeply some volume falls into it from its start, plus from its end."""
        samples = np.searchsorted(self.inputs, self._volumes.inputs)
        from_start = np.zeros(len(self.inputs))
        from_end = np.zeros(len(self.inputs))
        np.maximum.at(from_start, samples, -self._volumes.slopes)
        np.maximum.at(from_end, samples - 1, self._volumes.slopes)
        return from_start + from_end

    def _in_range(self, inputs: Floats) -> Floats:
        """A turning input, brought into the turn that starts at the first sample."""
        if not self._system.turning:
            return inputs
        return self.inputs[0] + (inputs - self.inputs[0]) % math.tau

    def _steepest(self, dead: TurningPoints) -> Floats:
        """For the gap after each sample: the steepest slope at its two ends that no known dead point explains."""
        pairs = self._pairs
        samples = np.searchsorted(self.inputs, pairs.points[:, -1].real)
        slopes = pairs.slopes - self._explained_slopes(dead, samples)
        escapes_ahead = (pairs.heights > _HIGH) & (slopes > 0)
        escapes_behind = (pairs.heights > _HIGH) & (slopes < 0)
        steepest = np.zeros(len(self.inputs))
        np.maximum.at(steepest, samples, np.where(escapes_ahead, 0, abs(slopes)))
        np.maximum.at(steepest, samples - 1, np.where(escapes_behind, 0, abs(slopes)))
        return steepest

    def _explained_slopes(self, dead: TurningPoints, samples: Indices) -> Floats:
        """1 / (2 (x - d)) for each pair that comes from a known dead point, and 0 for the others.

        Such a pair lies off the dead point in the direction i times its tangent. A dead point has one pair only.
        """
        points = self._pairs.points
        if not len(dead.points) or not len(points):
            return np.zeros(len(points))
        imaginary_squared = (points.imag**2).sum(1)
        across = 1 - product(points.imag, dead.tangents.T) ** 2 / imaginary_squared[:, None]

        # From here on, a row is a pair and one dead point along whose tangent it lies.
        pairs, stops = np.nonzero(across <= _OWN_DEAD_POINT**2)
        offsets = wrap_where(self._system.periodic[:-1], points.real[pairs] - dead.points[stops])
        misses = (offsets**2).sum(1) / imaginary_squared[pairs] + across[pairs, stops]
        least_miss = np.full((len(self.inputs), len(dead.points)), _OWN_DEAD_POINT**2)
        np.minimum.at(least_miss, (samples[pairs], stops), misses)
        own = np.flatnonzero(misses <= least_miss[samples[pairs], stops])
        farthest_first = own[np.argsort(-abs(offsets[own, -1]))]  # so that a pair's nearest is written last
        slopes = np.zeros(len(points))
        slopes[pairs[farthest_first]] = 0.5 / offsets[farthest_first, -1]
        return slopes

    def _between_dead_points(self, dead: TurningPoints, divided: Indices) -> Floats:
        """An input between each two dead points that share a gap, unless that gap is being divided anyway."""
        stops = np.sort(self._in_range(dead.points[:, -1]))
        gaps = np.searchsorted(self.inputs, stops) - 1
        shared = (np.diff(gaps) == 0) & (np.diff(stops) > _NARROWEST_GAP) & ~np.isin(gaps[1:], divided)
        return ((stops[:-1] + stops[1:]) / 2)[shared]


def _rates_and_log_volumes(system: System, states: Complexes, change: float) -> tuple[Complexes, Floats]:
    """The states' derivatives by the input, and the logarithms of their volumes."""
    jacobian = system.complex_jacobian(states[:, :CHANGE], change)
    passive = jacobian[..., :-1]
    rates = np.zeros_like(states)
    rates[:, :INPUT] = -solve(passive, jacobian[..., -1:])[..., 0]
    rates[:, INPUT] = 1
    return rates, np.linalg.slogdet(passive).logabsdet + np.log(np.linalg.norm(rates, axis=1))


def _measured(system: System, states: Complexes, change: float, progress: Progress) -> tuple[_Pairs, _Volumes]:
    """The slopes of heights and volumes at these assemblies, leaving out one of each conjugate pair."""
    states = one_of_each_pair(states)
    heights = np.linalg.norm(np.sinh(states.imag), axis=1)
    states = states[heights < _AT_INFINITY]
    heights = heights[heights < _AT_INFINITY]
    paired = abs(states.imag).max(1) >= REAL

    rates, log_volumes = _rates_and_log_volumes(system, states, change)
    progress(1.0)
    height_slopes = (np.sinh(states.imag) * np.cosh(states.imag) * rates.imag).sum(1) / heights**2
    pairs = _Pairs(states[paired, :CHANGE], heights[paired], np.nan_to_num(height_slopes[paired]))

    steps = _DIFFERENCE_STEP / np.linalg.norm(rates, axis=1)
    _, ahead = _rates_and_log_volumes(system, states + steps[:, None] * rates, change)
    volume_slopes = np.nan_to_num((ahead - log_volumes) / steps)
    usable = heights < _FAR_FROM_REAL
    return pairs, _Volumes(states[usable, INPUT].real, volume_slopes[usable])
