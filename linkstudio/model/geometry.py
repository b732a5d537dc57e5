"""Plane geometry on complex numbers. Everything but `heading` works on scalars and on arrays alike."""

import cmath
import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Indices: TypeAlias = NDArray[np.intp]
Value: TypeAlias = Any  # a number, an array of numbers, or anything else with their arithmetic

_QUARTERS = (1 + 0j, 1j, -1 + 0j, -1j)


def heading(degrees: float) -> complex:
    """The unit vector at an angle, exact at the quarter turns."""
    quarters, rest = divmod(degrees, 90.0)
    return _QUARTERS[int(quarters) % 4] * cmath.exp(1j * math.radians(rest))


def bearing(vector: complex) -> float:
    """A vector's angle in degrees."""
    return math.degrees(cmath.phase(vector))


def cross(first: Value, second: Value) -> Value:
    return (first.conjugate() * second).imag


def dot(first: Value, second: Value) -> Value:
    return (first.conjugate() * second).real


def wrap(radians: Value) -> Value:
    """The same angle in [-π, π)."""
    return (radians + math.pi) % math.tau - math.pi


def wrap_where(turning: Value, values: Value) -> Value:
    """Wrap those of the values that are angles."""
    return np.where(turning, wrap(values), values)


def foot(point: Value, on: Value, along: Value) -> Value:
    """The nearest point of the line through `on` in the direction `along`."""
    return on + along * ((point - on) / along).real


def apex(first: Value, second: Value, from_first: Value, from_second: Value, side: Value = 1) -> Value:
    """The point at given distances from two others, left of first→second for side 1; NaN if there is none."""
    base = np.asarray(second - first, complex)
    with np.errstate(all="ignore"):
        span = abs(base) ** 2
        along = (from_first**2 - from_second**2 + span) / (2 * span)
        across = from_first**2 / span - along**2
        return first + base * (along + 1j * side * np.sqrt(np.where(across > -1e-12, np.abs(across), np.nan)))


def hull(points: list[complex]) -> list[complex]:
    """The corners of the convex hull, counter-clockwise (Andrew 1979)."""
    ordered = sorted(set(points), key=lambda z: (z.real, z.imag))
    if len(ordered) < 3:
        return ordered
    first = ordered[0]
    grain = 1e-9 * max(abs(z - first) for z in ordered)  # rounding must not shuffle the points of an upright line
    ordered.sort(key=lambda z: (round((z - first).real / grain), z.imag))
    corners: list[complex] = []
    for sweep in (ordered, ordered[::-1]):
        chain: list[complex] = []
        for z in sweep:
            while len(chain) > 1 and cross(chain[-1] - chain[-2], z - chain[-2]) <= 1e-12 * abs(z - chain[-2]) ** 2:
                chain.pop()
            chain.append(z)
        corners += chain[:-1]
    return corners


def xy(points: Value) -> Floats:
    """Complex numbers as rows of x and y."""
    return np.stack([np.real(points), np.imag(points)], axis=-1)
