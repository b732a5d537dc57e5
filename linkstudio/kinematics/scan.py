"""Find where one assembly ends: the first parameter value at which a dyad's gap vanishes."""

import math
from typing import Literal, NamedTuple

import numpy as np

from linkstudio.kinematics.solver import Mode, Solver
from linkstudio.model.geometry import Complexes, Floats, Indices

_STEP = math.radians(1.5)
_SWING = 0.06  # the most that a body may turn between samples
_OPENING = np.array([0, 1e-9, 1e-7, 1e-5, 1e-4, 4e-4, 1e-3, 2.5e-3, 5e-3, 1e-2, 1.7e-2])
_FINE, _COARSE = np.arange(1, 48) / 48, np.arange(1, 4) / 4


class Stretch(NamedTuple):
    """`marks` are distances from the start, close enough to draw through; the last is the end.

    There a gap turns negative ("fold") or only touches zero ("touch"), or nothing happens ("clear").
    `singular` flags the dyads whose gap is zero at the end.
    """

    marks: Floats
    ending: Literal["fold", "touch", "clear"]
    singular: tuple[bool, ...]


def scan(solver: Solver, start: float, direction: int, span: float, mode: Mode, leaving: tuple[bool, ...]) -> Stretch:
    """Sample up to `span` from `start`, and refine wherever a gap may vanish or a body turns fast between samples.

    `leaving` flags the dyads that are singular at the start.
    """
    tolerance = solver.tolerance
    u = _grid(span, solver.turning)
    gaps, turns = solver.probe(start + direction * u, mode)
    ending: Literal["fold", "touch", "clear"] = "clear"
    end = span
    for _ in range(40):
        last, fine = len(u) - 1, []
        if len(broken := np.flatnonzero((gaps < -tolerance).any(0))):
            culprits = np.flatnonzero(gaps[:, broken[0]] < -tolerance)
            u, gaps, turns = u[: broken[0] + 1], gaps[:, : broken[0] + 1], turns[:, : broken[0] + 1]
            margin = gaps[culprits].min(0)
            sound = np.flatnonzero(margin >= 0)
            ending, last, end = "fold", int(sound[-1]) if len(sound) else 0, 0.0
            if len(sound):
                width, drop = u[last + 1] - u[last], margin[last] - margin[last + 1]
                end = u[last] + width * np.nan_to_num(margin[last] / drop)
                fine = [last] if width > 1e-13 * max(1, u[last]) and (width > 3e-7 or drop > 1e-6) else []
        doubtful, touch = _dips(u[: last + 1], gaps[:, : last + 1], leaving, solver.slack, tolerance)
        if touch is not None:
            ending, last, end, fine = "touch", touch, u[touch], []
        elif ending == "touch":
            ending, end = "clear", span
        fine += [j for i in doubtful if i <= last for j in (i - 1, i)]
        swings = _swings(turns[:, : last + 1])
        coarse = np.flatnonzero((swings > _SWING) & (np.diff(u[: last + 1]) > 1e-11))
        if not fine and not len(coarse):
            break
        new = np.concatenate([_between(u, np.unique(fine).astype(int), _FINE), _between(u, coarse, _COARSE)])
        more_gaps, more_turns = solver.probe(start + direction * new, mode)
        u, order = np.unique(np.concatenate([u, new]), return_index=True)
        gaps, turns = np.concatenate([gaps, more_gaps], 1)[:, order], np.concatenate([turns, more_turns], 1)[:, order]
    singular = ~(gaps[:, last] > solver.slack)
    if ending == "fold":
        singular = ~(solver.probe(np.array([start + direction * end]), mode)[0][:, 0] > solver.slack)
    return Stretch(np.append(_thinned(u[: last + 1], swings, end), end), ending, tuple(singular.tolist()))


def _grid(span: float, turning: bool) -> Floats:
    even = span if turning else min(span, 4.0)
    parts = [
        _OPENING[: np.searchsorted(_OPENING, span / 48) or 1],
        np.linspace(0, even, max(48, int(even / _STEP)))[1:],
    ]
    if even < span:
        parts.append(np.geomspace(even, span, 200)[1:])
    return np.unique(np.concatenate(parts))


def _between(u: Floats, intervals: Indices, fractions: Floats) -> Floats:
    return (u[intervals, None] + (u[intervals + 1] - u[intervals])[:, None] * fractions).ravel()


def _swings(turns: Complexes) -> Floats:
    return np.fmax.reduce(abs(turns[:, 1:] - turns[:, :-1]), 0)


def _dips(
    u: Floats, gaps: Floats, leaving: tuple[bool, ...], slack: Floats, tolerance: float
) -> tuple[list[int], int | None]:
    """The samples beside which a gap may reach zero unseen, and the first at which one is known to touch it."""
    rises = gaps[:, 1:] - gaps[:, :-1]
    doubtful = []
    samples, dyads = np.nonzero(((rises[:, :-1] <= 0) & (rises[:, 1:] > 0) & (gaps[:, 1:-1] < 0.2)).T)
    for i, dyad in zip((samples + 1).tolist(), dyads.tolist(), strict=True):
        before, after = u[i] - u[i - 1], u[i + 1] - u[i]
        doubt = max(-rises[dyad, i - 1] / before, rises[dyad, i] / after) * max(before, after)
        if gaps[dyad, i] - doubt > tolerance or (leaving[dyad] and not (gaps[dyad, :i] > slack[dyad]).any()):
            continue
        if doubt > tolerance / 50 and max(before, after) > 1e-13 * max(1, u[i]):
            doubtful.append(i)
            if len(doubtful) > 8:
                break
        elif gaps[dyad, i] <= tolerance:
            return doubtful, i
    return doubtful, None


def _thinned(u: Floats, swings: Floats, end: float) -> Floats:
    """Drop the samples that only served to narrow something down."""
    strides = np.maximum(np.nan_to_num(swings[: len(u) - 1]), np.diff(u) * max(1.0, 1 / max(end, 1e-9)))
    progress = np.concatenate([[0], np.cumsum(strides)]) // (0.6 * _STEP)
    kept = u[np.unique(progress, return_index=True)[1]]
    return kept[kept < end]
