"""The transmission angles of a moved batch, and how far the worst of them are beyond a limit."""

import math

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, Indices
from linkstudio.synthesis.larger.batch import Rows, pins_of
from linkstudio.synthesis.larger.moving import Moved

_PEAKS = 2  # of each dyad's angle that are held at once: it lies flattest both folded and stretched


def cosines(swept: Moved) -> Floats:
    """Of each dyad's transmission angle, without their sign, as (dyads, linkages, poses)."""
    arms = [swept.arms(dyad) for dyad in range(swept.batch.dyads)]
    products = np.stack([arm.conj() * other for arm, other in arms])
    return np.asarray(abs(products.real) / abs(products[:, :, :1]))


def flatness(swept: Moved, degrees: float, margin: float) -> Rows:
    """How far each dyad's cosine is beyond its limit at its highest peaks, scaled to be a part of the angle."""
    heights, poses = _peaks(cosines(swept))
    worst = swept.at(np.hstack(list(poses)))
    forces: dict[int, Complexes] = {}
    for dyad in range(swept.batch.dyads):
        arm, other = worst.arms(dyad)
        between = arm.conj() * other
        by_angle = -np.sign(between.real) * between.imag / abs(between)
        by_angle *= np.arange(between.shape[1]) // _PEAKS == dyad
        on_first, on_second = 1j * by_angle / arm.conj(), -1j * by_angle / other.conj()
        forces |= dict(zip(pins_of(dyad), (on_first, on_second, -on_first - on_second), strict=True))
    angle = math.radians(degrees)
    scale = 1 / math.sin(angle) ** 2
    excesses = scale * (np.hstack(list(heights)) - math.cos(angle)) + margin
    return Rows(excesses, scale * worst.slopes(forces).by_unknowns)


def _peaks(curves: Floats) -> tuple[Floats, Indices]:
    """The highest peaks along the last axis: their heights, by a parabola between the samples, and nearest samples."""
    count = curves.shape[-1]
    flat = curves.reshape(-1, count)
    rises = flat[:, 1:] > flat[:, :-1]
    left = flat.copy()
    left[:, 1:] *= rises
    left[:, :-1] *= ~rises
    rows = np.arange(len(flat))
    poses = np.empty((len(flat), _PEAKS), np.intp)
    is_peak = np.empty(poses.shape, bool)
    for peak in range(_PEAKS):
        poses[:, peak] = highest = left.argmax(1)
        is_peak[:, peak] = left[rows, highest] != 0
        left[rows, highest] = 0

    inner = np.clip(poses, 1, count - 2) + count * rows[:, None]
    before, middle, after = (flat.take(inner + side) for side in (-1, 0, 1))
    slope, bend = (after - before) / 2, before + after - 2 * middle
    top = np.clip(np.where(bend < 0, -slope / bend, np.sign(slope)), -1, 1)
    heights = (middle + top * (slope + top * bend / 2)) * is_peak
    shape = (*curves.shape[:-1], _PEAKS)
    return heights.reshape(shape), poses.reshape(shape)
