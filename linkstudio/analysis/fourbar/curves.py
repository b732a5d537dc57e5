"""The curves of a chain's joint values against each other, cut so that no line crosses a wrap or a pole."""

import math

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.mobility import ranges
from linkstudio.model.geometry import Floats, wrap, wrap_where

_SAMPLES = 121
_COARSEST = 0.12  # radians between samples


def configurations(chain: Chain, mode: int, named: str | None = None) -> Floats:
    """Four rows of joint values that cover one assembly mode. A column of NaN parts its pieces."""
    turning = [joint for joint in range(4) if chain.turns(joint)]
    parts = [np.empty((4, 0))]
    for low, high in ranges(chain, 0, named):
        even = np.linspace(0, 1, _SAMPLES)
        first = low + (high - low) * (even if high - low == math.tau else np.sin(even * math.pi / 2) ** 2)
        for _ in range(6):
            values = np.array(chain.close(first, mode).values)
            coarse = np.flatnonzero(abs(wrap(np.diff(values[turning]))).max(0) > _COARSEST)
            if not len(coarse):
                break
            more = first[coarse, None] + np.diff(first)[coarse, None] * np.arange(1, 5) / 5
            first = np.sort(np.append(first, more))
        jumps = np.flatnonzero(abs(wrap(np.diff(values[turning]))).max(0) > 5 * _COARSEST)  # where a kite folds
        parts += [np.insert(values, jumps + 1, np.nan, 1) if len(jumps) else values, np.full((4, 1), np.nan)]
    return np.concatenate(parts, 1)


def cut_at_wraps(values: Floats, turning: list[bool]) -> Floats:
    """Bring the rows that are angles into [-π, π]. A line that leaves at one edge is led to it, broken, and
    resumed from the other. An angle that stays on the edge is kept on one side."""
    angles = np.array(turning)[:, None]
    values = np.where(angles, wrap(values - 1e-7) + 1e-7, values)
    steps = np.diff(values)
    rows, places = np.nonzero(angles & (abs(steps) > math.pi))
    if not len(places):
        return values
    places, first = np.unique(places, return_index=True)
    rows, steps = rows[first], wrap_where(angles, steps[:, places])
    before, after = values[:, places], values[:, places + 1]
    own = (rows, np.arange(len(places)))
    with np.errstate(all="ignore"):
        share = np.clip(np.nan_to_num((np.sign(before[own]) * math.pi - before[own]) / steps[own]), 0, 1)
    added = np.stack([before + share * steps, np.nan * before, after - (1 - share) * steps], 2).reshape(len(values), -1)
    return np.insert(values, np.repeat(places + 1, 3), np.where(angles, np.clip(added, -math.pi, math.pi), added), 1)


def shown(chain: Chain, joint: int, values: Floats, algebraic: bool) -> Floats:
    """A joint's values in degrees, or as v = tan(θ / 2), which is cut off where it is a million or more."""
    if not chain.turns(joint):
        return values
    return np.tan(np.clip(values, 2e-6 - math.pi, math.pi - 2e-6) / 2) if algebraic else np.degrees(values)
