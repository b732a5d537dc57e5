"""Where the search for a path starts: a random atlas of coupler curves, matched to the path by shape.

Each curve and the path are resampled evenly by length. Their complex cross-correlation, by FFT, then says how alike
they are whatever their place, size and turn; and for a closed path, where on the curve the path begins.
"""

import math

import numpy as np

from linkstudio.model.geometry import Complexes, Floats
from linkstudio.synthesis.path.fitting import FULL_TURN, Candidates, PathFitter
from linkstudio.synthesis.search import scatter

_ATLAS_SIZE = 9000
_OVERDRAW = 8  # so many are drawn for each that is wanted, because most fail the next test
_STEPS = 48  # along each curve: enough to tell shapes apart
_LOG_CRANK = 2.0  # the crank is within e to this power of the ground, either way
_LOG_BAR = 1.7  # likewise the coupler and the rocker
_OPEN_SWING = (0.6, 6.2)  # radians of input along an open path: from a short arc to nearly a turn
_ASSEMBLING_COSINE = 0.99  # of the transmission angle: a start is well clear of dead points
_NEVER_ZERO = 1e-12  # added to each step's length, so that repeated points stay in order


def starts(fitter: PathFitter, random: np.random.Generator, count: int) -> Floats:
    """Search vectors: mostly the best of the atlas, and a quarter that are best if the points are evenly timed."""
    atlas = _random_linkages(fitter, random)
    if fitter.timing is not None:
        return _best(fitter, atlas._replace(inputs=atlas.inputs[:, :1]), count)
    matched = _matched_by_shape(fitter, atlas, random, _OVERDRAW * count)
    evenly_timed = atlas._replace(inputs=_even_inputs(atlas, len(fitter.points), fitter.task.closed))
    return np.vstack([_best(fitter, matched, 3 * count // 4), _best(fitter, evenly_timed, count // 4)])


def _best(fitter: PathFitter, candidates: Candidates, count: int) -> Floats:
    rows = candidates.rows()
    costs = (fitter.residuals(1, rows) ** 2).sum(1)
    return rows[np.argsort(costs)[:count]]


def _random_linkages(fitter: PathFitter, random: np.random.Generator) -> Candidates:
    """Each has two inputs: the ends of a stretch over which it assembles."""
    count = _OVERDRAW * _ATLAS_SIZE
    drawn = Candidates.of(random.uniform(-1, 1, (count, 5)))  # all parts but the inputs
    proportions = drawn.proportions * [_LOG_CRANK, _LOG_BAR, _LOG_BAR]
    if fitter.kind == "RRRP":
        _, log_coupler, offset = proportions.T
        offset *= np.exp(log_coupler) / _LOG_BAR  # in place: no longer than the coupler

    sense = np.sign(drawn.sense)
    swing = np.full((count, 1), math.tau) if fitter.task.closed else random.uniform(*_OPEN_SWING, (count, 1))
    first = random.uniform(0, math.tau, (count, 1))
    last = first + sense * swing
    if fitter.timing is not None:
        sense = np.full_like(sense, np.sign(fitter.timing[-1]))
        last = first + fitter.timing[-1]

    linkages = Candidates(proportions, np.sign(drawn.mode), sense, inputs=np.hstack([first, last]))
    cosines = fitter.transmission_cosines(fitter.chain(linkages), FULL_TURN if fitter.needs_crank else linkages.inputs)
    assembling = np.flatnonzero(cosines.max(1) < _ASSEMBLING_COSINE)[:_ATLAS_SIZE]
    return Candidates(*(part[assembling] for part in linkages))


def _even_inputs(atlas: Candidates, count: int, closed: bool) -> Floats:
    first = atlas.inputs[:, :1]
    return first + np.diff(atlas.inputs) * np.linspace(0, 1, count, endpoint=not closed)


def _matched_by_shape(fitter: PathFitter, atlas: Candidates, random: np.random.Generator, count: int) -> Candidates:
    """The linkages whose curves are most like the path, with the input that belongs to each of its points."""
    closed = fitter.task.closed
    crank, coupler = fitter.directions(atlas, _even_inputs(atlas, _STEPS, closed))
    arms = scatter(random, (len(crank), 1), log_mean=0.5, log_spread=0.9)
    curves, steps_taken = _resampled_by_length(crank + arms * coupler, closed)
    curves -= curves.mean(1, keepdims=True)
    (path,), _ = _resampled_by_length(fitter.line[None], closed)

    likeness = abs(np.fft.ifft(np.fft.fft(curves) * np.fft.fft(path).conj()))  # for each shift along the curve
    if not closed:
        likeness = likeness[:, :1]
    best = np.argsort(-likeness.max(1) / np.linalg.norm(curves, axis=1))[:count]

    whole = _STEPS if closed else _STEPS - 1
    inputs = np.empty((len(best), len(fitter.points)))
    for row, i in enumerate(best):
        two_laps = np.concatenate([steps_taken[i], steps_taken[i] + _STEPS, [2 * _STEPS]])
        places = likeness[i].argmax() + fitter.shares * whole
        steps = np.interp(places, np.arange(len(two_laps)), two_laps)
        first, last = atlas.inputs[i]
        inputs[row] = first + (last - first) * steps / whole
    return Candidates(atlas.proportions[best], atlas.mode[best], atlas.sense[best], inputs)


def _resampled_by_length(curves: Complexes, closed: bool) -> tuple[Complexes, Floats]:
    """Points spaced evenly along each row's line; and where each is, as a fractional index into that row."""
    if closed:
        curves = np.concatenate([curves, curves[:, :1]], 1)
    walked = np.cumsum(abs(np.diff(curves, prepend=curves[:, :1])) + _NEVER_ZERO, 1)
    shares = (walked - walked[:, :1]) / (walked[:, -1:] - walked[:, :1])
    # Row i is moved to 2i … 2i + 1, so that one interpolation serves all rows.
    row_starts = 2.0 * np.arange(len(curves))[:, None]
    known = (shares + row_starts).ravel()
    wanted = np.linspace(0, 1, _STEPS, endpoint=not closed) + row_starts
    indices = np.tile(np.arange(curves.shape[1]), len(curves))
    return np.interp(wanted, known, curves.ravel()), np.interp(wanted, known, indices)
