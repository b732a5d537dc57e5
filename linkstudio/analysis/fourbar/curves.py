"""The curves of a chain's joint values against each other, cut so that no line crosses a wrap or a pole."""

import math

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.mobility import ranges
from linkstudio.model.geometry import Floats, wrap

_EVEN = np.linspace(0, 1, 121)  # shares of a range, to begin with: every 3° of a crank
_COARSEST = 0.12  # radians that a joint may turn between samples, for its curve to look smooth
_PIECES = 5  # into which a coarser step is cut
_REFINEMENTS = 6
_JUMP = 5 * _COARSEST  # a step that stays this long through every refinement is a true jump, as where a kite folds
_EDGE = 1e-7  # radians: an angle this near to ±π is taken as +π, so that rounding does not flip it to and fro
_POLE = 2e-6  # radians from ±π, where tan(θ / 2) is a million


def configurations(chain: Chain, mode: int, first_class: str | None = None) -> Floats:
    """Four rows of joint values that cover one assembly mode. A column of NaN parts its pieces.

    Giving the first joint's class, if it is known already, saves time.
    """
    pieces = [np.empty((4, 0))]
    for low, high in ranges(chain, 0, first_class):
        pieces.append(_sampled(chain, mode, low, high))
        pieces.append(np.full((4, 1), np.nan))
    return np.concatenate(pieces, axis=1)


def _sampled(chain: Chain, mode: int, low: float, high: float) -> Floats:
    """The joint values over one range of the first joint, sampled more finely wherever a joint turns fast."""
    turning = [joint for joint in range(4) if chain.turns(joint)]
    shares = _EVEN
    if high - low != math.tau:
        shares = np.sin(shares * math.pi / 2) ** 2  # crowded towards the dead points
    first = low + (high - low) * shares
    for _ in range(_REFINEMENTS):
        values = np.array(chain.close(first, mode).values)
        angles = values[turning]
        steps = abs(wrap(angles[:, 1:] - angles[:, :-1])).max(axis=0)
        (coarse,) = (steps > _COARSEST).nonzero()
        if not len(coarse):
            return values
        between = first[coarse, None] + np.diff(first)[coarse, None] * np.arange(1, _PIECES) / _PIECES
        first = np.sort(np.append(first, between))
    jumps = np.flatnonzero(steps > _JUMP)
    return np.insert(values, jumps + 1, np.nan, axis=1)


def cut_at_wraps(values: Floats, turning: list[bool]) -> Floats:
    """Bring the rows that are angles into [-π, π]. A line that leaves at one edge is led to it, broken, and
    resumed from the other. An angle that stays on the edge is kept on one side."""
    is_angle = np.array(turning)[:, None]
    values = np.where(is_angle, wrap(values - _EDGE) + _EDGE, values)
    steps = values[:, 1:] - values[:, :-1]
    wraps = is_angle & (abs(steps) > math.pi)
    columns = np.flatnonzero(wraps.any(axis=0))
    pieces = []
    start = 0
    for column in columns.tolist():
        before, after = values[:, column : column + 2].T.tolist()
        pieces += [values[:, start : column + 1], _over_the_edge(before, after, turning)]
        start = column + 1
    return np.concatenate([*pieces, values[:, start:]], axis=1)


def _over_the_edge(before: list[float], after: list[float], turning: list[bool]) -> Floats:
    """Three columns for a step that wraps: where it leaves, a gap, and where it returns. If several rows wrap in it,
    the first decides where it is cut."""
    steps = [end - start for start, end in zip(before, after, strict=True)]
    wrapping = [row for row, step in enumerate(steps) if turning[row] and abs(step) > math.pi]
    for row in wrapping:
        steps[row] -= math.copysign(math.tau, steps[row])
    first = wrapping[0]
    to_edge = math.copysign(math.pi, before[first]) - before[first]
    share = min(max(to_edge / steps[first], 0), 1) if steps[first] else 0
    rows = [
        [start + share * step, math.nan, end - (1 - share) * step]
        for start, step, end in zip(before, steps, after, strict=True)
    ]
    limits = [[math.pi if turns else math.inf] for turns in turning]
    return np.array(rows).clip(np.negative(limits), limits)


def shown(chain: Chain, joint: int, values: Floats, algebraic: bool) -> Floats:
    """A joint's values in degrees, or as v = tan(θ / 2), which is cut off where it is a million or more."""
    if not chain.turns(joint):
        return values
    if algebraic:
        return np.tan(np.clip(values, _POLE - math.pi, math.pi - _POLE) / 2)
    return np.degrees(values)
