"""The curve of a slot or a cam: a twice-differentiable cubic spline through points, which are complex numbers."""

import math
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, cross, dot

Through = tuple[tuple[float, float], ...]

_FEWEST_SAMPLES = 240
_SAMPLES_A_SPAN = 4  # a cubic cannot hide a bend between so many
_NEWTON_STEPS = 4  # from the nearest sample to the nearest place
_FLATTEST = 1e-12  # keeps a point at the centre of curvature from dividing by zero


class Spline:
    """`places` at rising values of a parameter, the `knots`. A `closed` one ends with its first place again.

    A closed spline repeats. An open one has natural ends, beyond which it runs straight on.
    """

    def __init__(self, knots: Floats, places: Complexes, closed: bool) -> None:
        from scipy.interpolate import CubicSpline

        self.knots = knots
        self.closed = closed
        self.start = float(knots[0])
        self.end = float(knots[-1])
        self._cubics = CubicSpline(knots, places, bc_type="periodic" if closed else "natural")

    def at(self, parameter: float | Floats, order: int = 0) -> Complexes:
        """The place, or one of its derivatives by the parameter."""
        if self.closed:
            return self._cubics(parameter, order)
        inside = np.clip(parameter, self.start, self.end)
        if order:
            return self._cubics(inside, order)
        return self._cubics(inside) + self._cubics(inside, 1) * (parameter - inside)

    @cached_property
    def marks(self) -> Floats:
        """Values of the parameter from start to end, close enough together to draw the curve through."""
        spans = len(self.knots) - 1
        count = spans * max(_SAMPLES_A_SPAN, math.ceil(_FEWEST_SAMPLES / spans))
        return np.interp(np.linspace(0, spans, count + 1), np.arange(spans + 1), self.knots)

    @cached_property
    def samples(self) -> Complexes:
        """The places at the marks."""
        return self.at(self.marks)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(np.column_stack([self.samples.real, self.samples.imag]))

    def nearest(self, places: complex | Complexes) -> Floats:
        """The parameter at which the curve is nearest to each place; beyond an open end, on its straight run."""
        wanted = np.nan_to_num(np.asarray(places, complex))
        _, index = self._tree.query(np.stack([wanted.real, wanted.imag], -1))
        parameter = self.marks[index]
        for _ in range(_NEWTON_STEPS):
            miss, slope, bend = self.at(parameter) - wanted, self.at(parameter, 1), self.at(parameter, 2)
            speed = dot(slope, slope)
            parameter = parameter - dot(miss, slope) / np.maximum(speed + dot(miss, bend), speed / 4 + _FLATTEST)
        return parameter

    @cached_property
    def crossing(self) -> complex | None:
        """A place at which the curve crosses itself, if there is one."""
        chords = np.diff(self.samples)
        pairs = self._tree.query_pairs(2 * abs(chords).max(), output_type="ndarray")
        first, second = pairs[pairs[:, 1] < len(chords)].T
        apart = (second - first > 1) & ~(self.closed & (second - first == len(chords) - 1))
        first, second = first[apart], second[apart]
        offset = self.samples[second] - self.samples[first]
        with np.errstate(all="ignore"):
            shares = np.array([cross(offset, chords[second]), cross(offset, chords[first])])
            shares /= cross(chords[first], chords[second])
        found = np.flatnonzero(((shares > -_FLATTEST) & (shares < 1 + _FLATTEST)).all(0))
        return complex(self.samples[first[found[0]]]) if len(found) else None

    @cached_property
    def by_direction(self) -> "Spline | None":
        """The same closed curve, with the direction of its tangent as the parameter; None unless it is convex."""
        directions = np.unwrap(np.angle(self.at(self.marks, 1)))
        places = self.samples.copy()
        places[-1] = places[0]
        if directions[-1] < directions[0]:
            directions, places = directions[::-1] + math.pi, places[::-1]
        if not (np.diff(directions) > 0).all():
            return None
        return Spline(directions, places, closed=True)


@lru_cache(64)
def spline_through(through: Through, closed: bool) -> Spline:
    """By chord length. Neighbouring points must differ; a closed curve may end with its first point or not."""
    places = np.array(through, float) @ np.array([1, 1j])
    if closed and places[-1] != places[0]:
        places = np.append(places, places[0])
    return Spline(np.append(0, np.cumsum(abs(np.diff(places)))), places, closed)
