"""A path, poses or a function, as the misses of many variants.

A fit has `extras`: unknowns that say at which inputs the machine does the task. They are in radians, or in sizes for a
slider. Variants come in *groups*: the first of each is a candidate, and the others differ from it by a hair, for the
slopes. What is matched with what is decided for the first alone.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from linkstudio.kinematics.batch.batch import Motions
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.synthesis.stray import STRAY_WEIGHT, feet_on_line, share_of_segment
from linkstudio.synthesis.tuner.readings import turn_in_degrees

_STARTS = 36  # that are tried for a task's start, over the inputs that the machine has
_SPANS = np.array([0.06, 0.12, 0.2, 0.3, 0.42, 0.55, 0.7, 0.85, 0.97])  # likewise for its share of those inputs
_OUTLINE = 20  # points, from which on a path is an outline; between fewer, the curve may bulge
_PEAK = 6  # the power of a mean that stands smoothly for the greatest
_BETWEEN = 6  # samples from one of so few timed points to the next
_LENGTH_SLACK = 0.03  # of an outline's length: a curve that is longer by more doubles back, or makes loops
_LEAST_STEP = 1e-3  # radians or sizes, between two poses
_TIGHTEST = 1e-5  # of the size, or radians: a tolerance of zero is weighed as this
_NEVER_ZERO = 1e-300


class Detail(NamedTuple):
    """So many `samples` in a turn. If it `is_rough`, a path is matched by its length, which tells from afar."""

    samples: int
    is_rough: bool = False


class Fit:
    """`is_minimax` if the worst miss counts, and not the RMS."""

    extras = 0
    is_minimax = False

    def trials(self, low: float, high: float) -> Floats:
        """Rows of extras to start from, for a machine that has these inputs."""
        return np.linspace(low, high, _STARTS + 1)[:, None] if self.extras else np.zeros((1, 0))

    def inputs(self, extras: Floats, detail: Detail) -> Floats | None:
        """In radians or sizes; None for the whole lap."""
        return None

    def misses(self, motions: Motions, extras: Floats, detail: Detail, group: int) -> Floats:
        """Whose root sum of squares is a share of the task's size."""
        raise NotImplementedError

    def worst(self, misses: Floats) -> Floats:
        """If it `is_minimax`: rows, of which the greatest is to be least."""
        return np.hstack([misses, -misses])

    def slacks(self, extras: Floats) -> Floats:
        return np.zeros((len(extras), 0))


def _stretches(low: float, high: float) -> tuple[Floats, Floats]:
    """Starts, and the way from each, forwards and backwards."""
    spans = np.concatenate([_SPANS, -_SPANS]) * (high - low)
    middles, spans = (each.ravel() for each in np.meshgrid(np.linspace(low, high, _STARTS), spans))
    return middles - spans / 2, spans


def _diagonal(places: Complexes) -> float:
    return math.hypot(np.ptp(places.real), np.ptp(places.imag))


def _in_parts(misses: Complexes) -> Floats:
    return np.hstack([misses.real, misses.imag]) / math.sqrt(misses.shape[1])


def _thinned(count: int, most: int) -> Any:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _along(curves: Complexes, places: Floats) -> Complexes:
    """On each curve, at a row of fractional indices."""
    before = np.clip(places.astype(int), 0, curves.shape[1] - 2)
    start, end = np.take_along_axis(curves, before, 1), np.take_along_axis(curves, before + 1, 1)
    return np.asarray(start + (places - before) * (end - start))


def _lengths(curves: Complexes) -> Floats:
    """From the start of each curve to each of its samples."""
    return np.asarray(np.cumsum(abs(np.diff(curves, prepend=curves[:, :1])), axis=1))


def _at_shares(curves: Complexes, shares: Floats) -> Complexes:
    """On each curve, at a row of shares of its length."""
    lengths = _lengths(curves)
    rows = np.arange(len(curves))[:, None]
    marks = lengths / (lengths[:, -1:] + _NEVER_ZERO) + 2 * rows  # all curves in one rising table
    indices = np.broadcast_to(np.arange(curves.shape[1]), curves.shape)
    return _along(curves, np.interp(shares + 2 * rows, marks.ravel(), indices.ravel()))


class PathFit(Fit):
    """An untimed path, by the distances both ways. An open one has its start and the way from there as extras.

    Between few points, the curve strays only where it is further from their outline than the `bulge`.
    """

    def __init__(self, point: str, places: Complexes, closed: bool, laps: int, bulge: float) -> None:
        self._bulge = bulge
        self.extras = 0 if closed else 2
        self._point = point
        self._closed = closed
        self._laps = laps
        self._places = places
        self._line = np.append(places, places[0]) if closed else places
        self._size = _diagonal(places)
        self._length = float(abs(np.diff(self._line)).sum())
        self._is_outline = len(places) >= _OUTLINE

    def trials(self, low: float, high: float) -> Floats:
        return super().trials(low, high) if self._closed else np.column_stack(_stretches(low, high))

    def inputs(self, extras: Floats, detail: Detail) -> Floats | None:
        return None if self._closed else extras[:, :1] + extras[:, 1:] * np.linspace(0, 1, detail.samples)

    def slacks(self, extras: Floats) -> Floats:
        return super().slacks(extras) if self._closed else self._laps * math.tau - abs(extras[:, 1:])

    def misses(self, motions: Motions, extras: Floats, detail: Detail, group: int) -> Floats:
        curves = np.nan_to_num(motions.point(self._point))
        if detail.is_rough:
            return self._by_length(curves, detail.samples, group) / self._size
        return self._by_distance(curves, group) / self._size

    def _by_length(self, curves: Complexes, count: int, group: int) -> Floats:
        shares = np.linspace(0, 1, count, endpoint=not self._closed)[None]
        wanted = _at_shares(self._line[None], shares)
        if self._closed:
            shares = np.repeat(self._aligned(curves[::group], wanted, shares), group, axis=0)
        return _in_parts(_at_shares(curves, shares) - wanted)

    def _aligned(self, curves: Complexes, wanted: Complexes, shares: Floats) -> Floats:
        """The shares of each closed curve that match these of the path, from its best start and in its best sense."""
        even = _at_shares(curves, shares)
        count = shares.shape[1]
        backwards = np.roll(wanted[:, ::-1], 1)
        spectrum = np.fft.fft(even - wanted.mean())
        likeness = [
            np.fft.ifft(spectrum * np.fft.fft(each - wanted.mean()).conj()).real for each in (wanted, backwards)
        ]
        is_backwards, start = np.divmod(np.hstack(likeness).argmax(1, keepdims=True), count)
        return np.asarray((start / count + np.where(is_backwards, -shares, shares)) % 1)

    def _by_distance(self, curves: Complexes, group: int) -> Floats:
        count = curves.shape[1]
        wanted = self._places[_thinned(len(self._places), count)]
        if self._is_outline and len(self._places) > count:
            wanted = _at_shares(self._line[None], np.linspace(0, 1, count)[None])[0]
        line = self._line[_thinned(len(self._line), 4 * count)]
        firsts = curves[::group]
        on_curves = np.array([feet_on_line(wanted, curve).along for curve in firsts])
        feet = _along(line[None], feet_on_line(firsts.ravel(), line).along[None]).reshape(firsts.shape)

        def distances(offsets: Complexes) -> Floats:
            """Along those of each group's first, so that they pass smoothly through zero."""
            directions = np.repeat(np.exp(-1j * np.angle(offsets[::group])), group, axis=0)
            return np.asarray((offsets * directions).real)

        to_curve = distances(_along(curves, np.repeat(on_curves, group, axis=0)) - wanted)
        to_line = distances(curves - np.repeat(feet, group, axis=0))
        steps = abs(np.gradient(firsts, axis=1))
        weights = np.repeat(np.sqrt(steps / (steps.sum(1, keepdims=True) + _NEVER_ZERO)), group, axis=0)
        rows = [to_curve / math.sqrt(2 * len(wanted))]
        if self._is_outline:
            surplus = _lengths(curves)[:, -1:] - (1 + _LENGTH_SLACK) * self._length
            rows += [to_line * weights / math.sqrt(2), np.maximum(surplus, 0) / 10]
        else:
            excess = np.maximum(to_line - self._bulge, 0)
            greatest = ((weights**2 * excess**_PEAK).sum(1, keepdims=True)) ** (1 / _PEAK)
            rows.append(STRAY_WEIGHT * weights * excess ** (_PEAK / 2) / (greatest ** (_PEAK / 2 - 1) + _NEVER_ZERO))
        if not self._closed:
            rows.append(_in_parts(curves[:, [0, -1]] - self._places[[0, -1]]) / math.sqrt(len(wanted)))
        return np.hstack(rows)


class TimedPathFit(Fit):
    """`timing` counts from the first point, and the extra is the input there. The `bulge` is as for `PathFit`."""

    extras = 1

    def __init__(self, point: str, places: Complexes, timing: Floats, bulge: float) -> None:
        self._point = point
        self._places = places
        self._timing = timing
        self._bulge = bulge
        self._has_gaps = len(places) < _OUTLINE

    def inputs(self, extras: Floats, detail: Detail) -> Floats:
        count = len(self._timing)
        if self._has_gaps:
            marks = np.linspace(0, count - 1, (count - 1) * _BETWEEN + 1)
            return np.asarray(extras + np.interp(marks, np.arange(count), self._timing))
        return np.asarray(extras + self._timing[_thinned(count, detail.samples)])

    def misses(self, motions: Motions, extras: Floats, detail: Detail, group: int) -> Floats:
        curves, places = motions.point(self._point), self._places
        if not self._has_gaps:
            return _in_parts(curves - places[_thinned(len(places), detail.samples)]) / _diagonal(places)
        offsets = curves[:, :-1] - np.repeat(places[:-1], _BETWEEN)
        chords = np.repeat(np.diff(places), _BETWEEN)
        distances = abs(offsets - share_of_segment(offsets, chords) * chords)
        strays = np.maximum(distances - self._bulge, 0) / math.sqrt(len(chords))
        return np.hstack([_in_parts(curves[:, ::_BETWEEN] - places), strays]) / _diagonal(places)


class Body(NamedTuple):
    """A `link`, its `point`, and the `length` by which a turn of it is weighed against a shift."""

    link: str
    point: str
    length: float


class PosesFit(Fit):
    """The first extra turns the body on its link, from where it fits best on average. Then come the input at the first
    pose if there is `timing`, or else the input at each.

    `tolerances` has a distance and an angle in radians for each pose.
    """

    def __init__(
        self, body: Body, places: Complexes, turns: Complexes, timing: Floats | None, tolerances: Floats | None
    ) -> None:
        self.extras = 1 + (len(places) if timing is None else 1)
        self.is_minimax = tolerances is not None
        self._body = body
        self._places = places
        self._turns = turns
        self._timing = timing
        self._weights = np.ones((2, len(places)))
        if tolerances is not None:
            allowed = np.maximum(tolerances.T / [[body.length], [1]], _TIGHTEST)
            self._weights = np.median(allowed) / allowed

    def trials(self, low: float, high: float) -> Floats:
        if self._timing is None:
            starts, spans = _stretches(low, high)
            steps = abs(np.diff(self._places)) + self._body.length * abs(np.diff(self._turns))
            inputs = starts[:, None] + np.outer(spans, np.append(0, np.cumsum(steps)) / steps.sum())
        else:
            inputs = super().trials(low, high)
        return np.hstack([np.zeros((len(inputs), 1)), inputs])

    def inputs(self, extras: Floats, detail: Detail) -> Floats:
        return extras[:, 1:] + (0 if self._timing is None else self._timing)

    def slacks(self, extras: Floats) -> Floats:
        if self._timing is not None:
            return super().slacks(extras)
        way = extras[:, -1:] - extras[:, 1:2]
        return np.hstack([np.sign(way) * np.diff(extras[:, 1:]), math.tau - abs(way)]) - _LEAST_STEP

    def drawn_heading(self, motions: Motions, extras: Floats) -> Complexes:
        """Of the body in the drawn pose."""
        mean = (self._turns * motions.turn(self._body.link).conj()) @ self._weights[1] ** 2
        return np.asarray(np.exp(1j * (np.angle(mean) + extras[:, 0])))

    def misses(self, motions: Motions, extras: Floats, detail: Detail, group: int) -> Floats:
        of_places, of_turns = self._weights / math.sqrt(len(self._places))
        shifts = of_places * (motions.point(self._body.point) - self._places) / self._body.length
        headings = motions.turn(self._body.link) * self.drawn_heading(motions, extras)[:, None]
        return np.hstack([shifts.real, shifts.imag, of_turns * np.angle(headings / self._turns)])

    def worst(self, misses: Floats) -> Floats:
        x, y, angles = np.split(misses, 3, axis=1)
        return np.hstack([np.hypot(x, y), angles, -angles])


class Output(NamedTuple):
    """A link, whose travel is in degrees; or a slide."""

    name: str
    slides: bool


class FunctionFit(Fit):
    """The `outputs` at `inputs`, both counted from the start. The extras are the input there, and how far the output's
    ideal start is from where it fits best on average, as a share of its travel."""

    extras = 2

    def __init__(self, output: Output, inputs: Floats, outputs: Floats, is_minimax: bool) -> None:
        self.is_minimax = is_minimax
        self._output = output
        self._inputs = inputs
        self._outputs = outputs

    def trials(self, low: float, high: float) -> Floats:
        starts = super().trials(low, high) - self._inputs[-1] / 2
        return np.hstack([starts, 0 * starts])

    def inputs(self, extras: Floats, detail: Detail) -> Floats:
        return np.asarray(extras[:, :1] + self._inputs[_thinned(len(self._inputs), detail.samples)])

    def misses(self, motions: Motions, extras: Floats, detail: Detail, group: int) -> Floats:
        name, slides = self._output
        generated = motions.slide_travel(name) if slides else turn_in_degrees(motions.turn(name))
        errors = (generated - self._outputs[_thinned(len(self._outputs), detail.samples)]) / np.ptp(self._outputs)
        return np.asarray((errors - errors.mean(1, keepdims=True) - extras[:, 1:]) / math.sqrt(errors.shape[1]))
