"""Placing random linkages so that their curves lie on a path as well as they can."""

import math
from dataclasses import replace

import numpy as np

from linkstudio.model.geometry import Complexes, Floats
from linkstudio.synthesis.larger.batch import Batch
from linkstudio.synthesis.larger.curves import evenly
from linkstudio.synthesis.larger.moving import move, redrawn
from linkstudio.synthesis.larger.path_target import Target

_SAMPLES = 32
_SHARES = np.linspace(0, 1, _SAMPLES + 1)
_NEARLY_A_TURN = 0.8  # a closed path whose timing covers so much of a turn is matched all round


def aligned(batch: Batch, target: Target) -> tuple[Batch, Floats]:
    """Each linkage drawn at the path's start, and the mean square of its misses."""
    if target.timing is None:
        return _by_length(batch, target)
    if target.closed and abs(target.timing[-1]) > _NEARLY_A_TURN * math.tau:
        return _by_time_all_round(batch, target, target.timing)
    some = np.unique(np.linspace(0, len(target.corners) - 1, _SAMPLES).round().astype(int))
    return _fitted(batch, move(batch, target.timing[some] / target.timing[-1]).traced, target.corners[some])


def _by_length(batch: Batch, target: Target) -> tuple[Batch, Floats]:
    """Curve and path are compared at equal shares of their lengths, from every start, either way and mirrored."""
    shares = _SHARES[:-1] if target.closed else _SHARES
    wanted = target.at(shares)
    curves, inputs = evenly(move(batch, _SHARES).traced, shares)
    if target.closed:
        ways, starts = np.divmod(_likenesses(curves, wanted).argmax(1), _SAMPLES)
    else:
        centred = wanted - wanted.mean()
        each_way = np.column_stack([centred.conj(), centred[::-1].conj(), centred, centred[::-1]])
        ways = abs(curves @ each_way.astype(curves.dtype)).argmax(1)
        starts = ways % 2 * _SAMPLES
    is_mirrored, senses = ways >= 2, 1 - 2 * (ways % 2)
    order = (starts[:, None] + senses[:, None] * np.arange(len(shares))) % len(shares)
    curves = np.take_along_axis(curves, order, 1)
    batch = redrawn(batch, inputs[np.arange(len(batch)), starts])
    batch = replace(batch, sweeps=(batch.sweeps * senses).astype(batch.sweeps.dtype)).mirrored(is_mirrored)
    return _fitted(batch, np.where(is_mirrored[:, None], curves.conj(), curves), wanted)


def _by_time_all_round(batch: Batch, target: Target, timing: Floats) -> tuple[Batch, Floats]:
    turn = math.tau / abs(timing[-1])  # in sweeps
    wanted = np.interp(math.tau * _SHARES[:-1], abs(timing), target.corners, period=math.tau)
    curves = move(batch, turn * _SHARES[:-1]).traced
    starts = _likenesses(curves, wanted)[:, :_SAMPLES].argmax(1)
    curves = np.take_along_axis(curves, (starts[:, None] + np.arange(_SAMPLES)) % _SAMPLES, 1)
    return _fitted(redrawn(batch, turn * starts / _SAMPLES), curves, wanted)


def _likenesses(curves: Complexes, wanted: Complexes) -> Floats:
    """Of closed curves, from each start: as they are, backwards, mirrored, and both."""
    centred = wanted - wanted.mean()
    samples = np.arange(_SAMPLES)
    forwards, backwards = (centred[sense * (samples[:, None] - samples) % _SAMPLES] for sense in (1, -1))
    table = np.hstack([forwards.conj(), backwards.conj(), forwards, backwards])
    return np.asarray(abs(curves @ table.astype(curves.dtype)))


def _fitted(batch: Batch, curves: Complexes, wanted: Complexes) -> tuple[Batch, Floats]:
    """By the turn, scale and shift that bring each curve's samples nearest to the wanted ones."""
    middles, middle = curves.mean(1), wanted.mean()
    curves, wanted = curves - middles[:, None], (wanted - middle).astype(curves.dtype)
    factors = (curves.conj() @ wanted) / (abs(curves) ** 2).sum(1)
    misfits = (abs(curves * factors[:, None] - wanted) ** 2).mean(1)
    return batch.placed(factors, middle - factors * middles), misfits
