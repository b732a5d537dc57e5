"""Geometry on a batch of sampled curves, (curves, samples). A closed curve repeats its first sample at its end."""

from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, Indices

_NEVER_ZERO = 1e-18
_NEWTON_STEPS = 2
_TABLE = 250_000  # distances at a time, so that they stay in the processor's cache


def units(vectors: Complexes) -> Complexes:
    return np.asarray(vectors * (1 / (abs(vectors) + _NEVER_ZERO)))


def pick(table: Complexes, samples: Indices) -> Complexes:
    """Some samples (curves, any) of each curve."""
    return table.take(samples + table.shape[1] * np.arange(len(table))[:, None])


def evenly(curves: Complexes, shares: Floats) -> tuple[Complexes, Floats]:
    """The places at some shares of each curve's length, and the shares of its samples at which they lie."""
    count, samples = curves.shape
    walked = np.zeros(curves.shape)
    np.cumsum(np.nan_to_num(abs(np.diff(curves))) + _NEVER_ZERO, 1, out=walked[:, 1:])
    apart = 2.0 * np.arange(count)[:, None]  # so that one interpolation serves all the curves
    along = np.interp(shares + apart, (walked / walked[:, -1:] + apart).ravel(), np.tile(np.arange(samples), count))
    before = np.clip(along.astype(np.intp), 0, samples - 2)
    start, end = pick(curves, before), pick(curves, before + 1)
    return start + (end - start) * (along - before).astype(curves.real.dtype), along / (samples - 1)


def headings(curves: Complexes) -> Complexes:
    """The direction at each sample."""
    return units(np.gradient(curves, axis=-1))


def nearest(curves: Complexes, line: Complexes, marks: Complexes, mark_headings: Complexes, lean: float) -> "Nearest":
    """Matches each curve's samples with the corners of a line, and marks with each curve's samples.

    Headings that differ by a radian count as `lean` of distance, which keeps the two sides of a neck or crossing apart.
    """

    def features(places: Complexes, directions: Complexes) -> Floats:
        """a·b + offset is greatest for the nearest, with the offset as a last feature."""
        parts = [places.real, places.imag, lean * directions.real, lean * directions.imag, -(abs(places) ** 2) / 2]
        return np.stack(parts, -2, dtype=np.float32)

    def asking(table: Floats) -> Floats:
        table = table.copy()
        table[..., -1, :] = 1
        return table.swapaxes(-1, -2)

    of_curves = features(curves, headings(curves) if lean else curves)
    of_line, from_marks = features(line, headings(line)), asking(features(marks, mark_headings))
    from_curves = asking(of_curves)
    corners = np.empty(curves.shape, np.intp)
    samples = np.empty((len(curves), len(marks)), np.intp)
    step = max(_TABLE // (curves.shape[1] * max(len(line), len(marks))), 1)
    for first in range(0, len(curves), step):
        some = slice(first, first + step)
        (from_curves[some] @ of_line).argmax(2, out=corners[some])
        (from_marks @ of_curves[some]).argmax(2, out=samples[some])
    return Nearest(corners, samples)


class Nearest(NamedTuple):
    """The line's corner for each sample, and the sample for each mark."""

    corners: Indices
    samples: Indices


def off_line(places: Complexes, line: Complexes, corners: Indices, closed: bool) -> Complexes:
    """The way to each place from the two segments at its corner of a line."""
    segments = np.diff(line)
    none = np.zeros(1, line.dtype)
    ahead = np.append(segments, segments[:1] if closed else none)
    behind = -np.append(segments[-1:] if closed else none, segments)
    offsets = places - line[corners]

    def off(sides: Complexes) -> Complexes:
        per_length = sides.conj() / (abs(sides) ** 2 + _NEVER_ZERO)
        return np.asarray(offsets - np.clip((offsets * per_length[corners]).real, 0, 1) * sides[corners])

    one, other = off(ahead), off(behind)
    return np.where(abs(one) < abs(other), one, other)


class Feet(NamedTuple):
    """Where curves are nearest to marks, as shares of their samples, and how far they move there in one sample."""

    shares: Floats
    strides: Complexes


def feet(curves: Complexes, marks: Complexes, samples: Indices, closed: bool) -> Feet:
    """On the parabola through the nearest sample and its neighbours."""
    last = curves.shape[1] - 1
    if closed:
        middles = np.where(samples == 0, last, samples)
        curves = np.hstack([curves, curves[:, 1:2]])
    else:
        middles = np.clip(samples, 1, last - 1)
    before, middle, after = (pick(curves, middles + side) for side in (-1, 0, 1))
    offsets, slope, bend = middle - marks, 0.5 * (after - before), 0.5 * (after + before) - middle
    along = np.zeros_like(offsets.real) if closed else (samples - middles).astype(offsets.real.dtype)
    curvature = abs(bend)
    for _ in range(_NEWTON_STEPS):
        bent = along * bend
        gaps, strides = offsets + along * (slope + bent), slope + 2 * bent
        stiffness = abs(strides) ** 2 + abs(gaps) * curvature + _NEVER_ZERO
        along = np.clip(along - (gaps * strides.conj()).real / stiffness, -1, 1)
    return Feet((middles + along) / last, slope + 2 * along * bend)


def across(gaps: Complexes, strides: Complexes, reach: float) -> Complexes:
    """What is left of gaps when the curve's point may slide so many strides along its tangent."""
    slid = (gaps * strides.conj()).real / (abs(strides) ** 2 + _NEVER_ZERO)
    return np.asarray(gaps - np.clip(slid, -reach, reach) * strides)
