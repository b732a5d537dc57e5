"""Where the search for a path starts: a random atlas of coupler curves, matched to the path by shape.

Each curve and the path are resampled evenly by length. Their complex cross-correlation then says how alike
they are whatever their place, size and turn; and for a closed path, where on the curve the path begins. Place, size,
turn and coupler point then follow by linear least squares.
"""

import math
from dataclasses import replace

import numpy as np

from linkstudio.model.geometry import Complexes, Floats
from linkstudio.synthesis.path.fitting import at_ends
from linkstudio.synthesis.path.linkages import LINEAR, Linkages
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.path.slacks import Limits
from linkstudio.synthesis.search import scatter

_ATLAS_SIZE = 6000
_OVERDRAW = 8  # so many are drawn for each that is wanted, because most fail the next test
_STEPS = 48  # along each curve: enough to tell shapes apart
_SIZE_POSES = 8  # a rough size does for a start
_LOG_CRANK = 2.0  # the crank is within e to this power of the ground, either way
_LOG_BAR = 1.7  # likewise the coupler and the rocker
_OPEN_SWING = (0.6, 6.2)  # radians of input along an open path: from a short arc to nearly a turn
_ASSEMBLING_COSINE = 0.99  # of the transmission angle: a start is well clear of dead points
_FEW_KNOTS = 6  # almost any linkage passes near so few, so its curve between them counts too
_MIDWAY_WEIGHT = 0.3
_RIDGE = 1e-9  # keeps the linear fit regular when the coupler does not turn, or turns with the crank
_NEVER_ZERO = 1e-8  # added to each step's length, so that repeated points stay in order


def starts(outline: Outline, has_slider: bool, random: np.random.Generator, count: int) -> Linkages:
    """Mostly the best of the atlas by shape, and a quarter that are best if the points are evenly timed."""
    atlas = _random_linkages(outline, has_slider, random)
    if outline.timing is not None:
        return _best(outline, atlas.with_inputs(atlas.inputs[:, :1]), count)
    matched = _matched_by_shape(outline, atlas, random, _OVERDRAW * count)
    evenly_timed = atlas.with_inputs(_even_inputs(atlas, len(outline.knots), outline.task.closed))
    return _best(outline, matched, 3 * count // 4).joined(_best(outline, evenly_timed, count // 4))


def _best(outline: Outline, linkages: Linkages, count: int) -> Linkages:
    """Those that fit best, once each is laid over the path as well as its free vectors allow."""
    inputs = linkages.inputs if outline.timing is None else linkages.inputs + outline.timing
    pose = linkages.pose(inputs)
    basis = linkages.basis(pose)
    wanted = outline.knots - linkages.traced(pose)
    conjugate = basis.conj()
    normal = conjugate @ basis.swapaxes(1, 2) + _RIDGE * np.eye(3)
    moves = np.linalg.solve(normal, conjugate @ wanted[..., None]).swapaxes(1, 2)
    misses = (moves @ basis)[:, 0] - wanted
    laid = linkages.with_vectors(linkages.vectors + moves[:, 0])
    shortfalls = Limits(outline, _SIZE_POSES).shortfalls(at_ends(outline, laid))
    costs = (abs(misses) ** 2).sum(1) + (shortfalls**2).sum(1)
    if len(outline.knots) <= _FEW_KNOTS:
        costs += _MIDWAY_WEIGHT * (abs(_midway_misses(outline, laid, inputs)) ** 2).sum(1)
    return laid[np.argsort(costs)[:count]]


def _midway_misses(outline: Outline, linkages: Linkages, inputs: Floats) -> Complexes:
    """From the middle of each chord to the curve, halfway between the inputs at its ends."""
    count = len(outline.chords)
    lap = np.hstack([inputs, inputs[:, :1] + math.tau * linkages.sense])
    midway = (lap[:, :count] + lap[:, 1 : count + 1]) / 2
    return linkages.curve(midway) - (outline.knots[:count] + outline.chords / 2)


def _random_linkages(outline: Outline, has_slider: bool, random: np.random.Generator) -> Linkages:
    """Each has two inputs: the ends of a stretch over which it assembles."""
    count = _OVERDRAW * _ATLAS_SIZE
    proportions = random.uniform(-1, 1, (count, 3)) * [_LOG_CRANK, _LOG_BAR, _LOG_BAR]
    if has_slider:
        idle, log_coupler, offset = proportions.T
        idle[:] = 0
        offset *= np.exp(log_coupler) / _LOG_BAR  # in place: no longer than the coupler

    mode, sense = random.choice([-1.0, 1.0], (2, count, 1))
    swing = math.tau if outline.task.closed else random.uniform(*_OPEN_SWING, (count, 1))
    if outline.timing is not None:
        sense = np.full_like(sense, np.sign(outline.timing[-1]))
        swing = abs(outline.timing[-1])
    first = random.uniform(0, math.tau, (count, 1))
    unknowns = np.hstack([proportions, np.zeros((count, LINEAR.stop - LINEAR.start)), first, first + sense * swing])

    linkages = Linkages(has_slider, unknowns, mode, sense, free=np.ones((count, 3), bool))
    cosines = linkages.cosines_all_round if outline.task.needs_crank else linkages.transmission_cosines(linkages.inputs)
    assembling = np.flatnonzero(cosines.max(1) < _ASSEMBLING_COSINE)[:_ATLAS_SIZE]
    return _on_fixed_pivots(outline, linkages[assembling], random)


def _on_fixed_pivots(outline: Outline, linkages: Linkages, random: np.random.Generator) -> Linkages:
    """The task's first pivot is O for half of the 4Rs, and G for the others."""
    rows = np.arange(len(linkages))
    first = np.zeros_like(rows) if linkages.has_slider else random.integers(0, 2, len(rows))
    vectors = linkages.vectors.copy()
    free = linkages.free.copy()
    for (x, y), columns in zip(outline.task.fixed_pivots, (first, 1 - first), strict=False):
        vectors[rows, columns] = outline.scaled(x, y)
        free[rows, columns] = False
    return replace(linkages.with_vectors(vectors), free=free)


def _even_inputs(atlas: Linkages, count: int, closed: bool) -> Floats:
    first = atlas.inputs[:, :1]
    return first + np.diff(atlas.inputs) * np.linspace(0, 1, count, endpoint=not closed)


def _matched_by_shape(outline: Outline, atlas: Linkages, random: np.random.Generator, count: int) -> Linkages:
    """The linkages whose curves are most like the path, with the input that belongs to each of its knots."""
    closed = outline.task.closed
    arms = atlas.lengths.crank * scatter(random, (len(atlas), 1), log_mean=0.5, log_spread=0.9)
    rough = replace(atlas, unknowns=atlas.unknowns.astype(np.float32), mode=atlas.mode.astype(np.float32))
    pose = rough.pose(_even_inputs(atlas, _STEPS, closed).astype(np.float32))
    curves, steps_taken = _resampled_by_length(pose.pin + arms.astype(np.complex64) * pose.along_coupler, closed)
    curves -= curves.mean(1, keepdims=True)
    (path,), _ = _resampled_by_length(outline.line[None], closed)

    shifts = np.arange(_STEPS if closed else 1)  # along the curve
    shifted = path[np.arange(_STEPS)[:, None] - shifts]
    likeness = abs(curves @ shifted.conj().astype(curves.dtype))
    best = np.argsort(-likeness.max(1) / np.linalg.norm(curves, axis=1))[:count]

    whole = _STEPS if closed else _STEPS - 1
    taken = steps_taken[best]
    two_laps = np.hstack([taken, taken + _STEPS, taken[:, :1] + 2 * _STEPS])
    places = likeness[best].argmax(1)[:, None] + outline.shares * whole
    places += two_laps.shape[1] * np.arange(len(best))[:, None]  # so that one interpolation serves all rows
    steps = np.interp(places, np.arange(two_laps.size), two_laps.ravel())
    matched = atlas[best]
    return matched.with_inputs(matched.inputs[:, :1] + np.diff(matched.inputs) * steps / whole)


def _resampled_by_length(curves: Complexes, closed: bool) -> tuple[Complexes, Floats]:
    """Points spaced evenly along each row's line; and where each is, as a fractional index into that row."""
    if closed:
        curves = np.concatenate([curves, curves[:, :1]], 1)
    sides = np.diff(curves, append=curves[:, -1:])
    lengths = abs(sides).astype(float) + _NEVER_ZERO
    lengths[:, -1] = 1  # from each row to the next, so that one interpolation serves all rows
    walked = (np.cumsum(lengths) - lengths.ravel()).reshape(lengths.shape)
    shares = np.linspace(0, 1, _STEPS, endpoint=not closed)
    wanted = walked[:, :1] + (walked[:, -1:] - walked[:, :1]) * shares
    places = np.interp(wanted, walked.ravel(), np.arange(walked.size, dtype=float))
    corners = places.astype(int)
    points = curves.take(corners) + (places - corners).astype(curves.real.dtype) * sides.take(corners)
    return points, places - curves.shape[1] * np.arange(len(curves))[:, None]
