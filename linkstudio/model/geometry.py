"""Plane geometry on complex numbers: the point (x, y) is x + iy, and angles are counter-clockwise."""

import cmath
import math
from typing import Any, Protocol, Self, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
Reals: TypeAlias = float | Floats  # one number, or an array of them

_QUARTERS = (1 + 0j, 1j, -1 + 0j, -1j)
_FLAT_TRIANGLE = 1e-12  # of its base squared: a squared height that is less far below zero is round-off
_SAME_X = 1e-9  # of the points' spread: rounding must not shuffle the points of an upright line
_STRAIGHT = 1e-12  # of the distance to its neighbour: a corner of a hull that stands out less is round-off


class _ComplexLike(Protocol):
    """A class with the arithmetic of complex numbers, such as one that carries derivatives along."""

    @property
    def real(self) -> Self: ...
    @property
    def imag(self) -> Self: ...
    def conjugate(self) -> Self: ...


_Like = TypeVar("_Like", bound=_ComplexLike)


def heading(degrees: float) -> complex:
    """The unit vector at an angle, exact at the quarter turns."""
    quarters, rest = divmod(degrees, 90.0)
    return _QUARTERS[int(quarters) % 4] * cmath.exp(1j * math.radians(rest))


def bearing(vector: complex) -> float:
    """A vector's angle in degrees."""
    return math.degrees(cmath.phase(vector))


@overload
def cross(first: complex, second: complex) -> float: ...
@overload
def cross(first: Complexes, second: complex | Complexes) -> Floats: ...
@overload
def cross(first: complex, second: Complexes) -> Floats: ...
@overload
def cross(first: _Like, second: _Like | complex | Complexes) -> _Like: ...
@overload
def cross(first: complex | Complexes, second: _Like) -> _Like: ...
def cross(first: Any, second: Any) -> Any:
    """x₁y₂ − y₁x₂, which is positive if `second` points to the left of `first`."""
    return (first.conjugate() * second).imag


@overload
def dot(first: complex, second: complex) -> float: ...
@overload
def dot(first: Complexes, second: complex | Complexes) -> Floats: ...
@overload
def dot(first: complex, second: Complexes) -> Floats: ...
@overload
def dot(first: _Like, second: _Like | complex | Complexes) -> _Like: ...
@overload
def dot(first: complex | Complexes, second: _Like) -> _Like: ...
def dot(first: Any, second: Any) -> Any:
    """x₁x₂ + y₁y₂."""
    return (first.conjugate() * second).real


@overload
def wrap(radians: float) -> float: ...
@overload
def wrap(radians: NDArray[np.floating]) -> Floats: ...
def wrap(radians: Any) -> Any:
    """The same angle in [-π, π)."""
    return (radians + math.pi) % math.tau - math.pi


def wrap_where(turning: bool | NDArray[np.bool_], values: float | Floats) -> Floats:
    """Wrap those of the values that are angles."""
    return np.where(turning, wrap(values), values)


@overload
def foot(point: complex, on: complex, along: complex) -> complex: ...
@overload
def foot(point: Complexes, on: complex | Complexes, along: complex | Complexes) -> Complexes: ...
def foot(point: Any, on: Any, along: Any) -> Any:
    """The nearest point of the line through `on` in the direction `along`."""
    return on + along * ((point - on) / along).real


@overload
def apex(first: complex, second: complex, from_first: float, from_second: float, side: float = 1) -> complex: ...
@overload
def apex(
    first: Complexes,
    second: complex | Complexes,
    from_first: float | Floats,
    from_second: float | Floats,
    side: float | Floats = 1,
) -> Complexes: ...
@overload
def apex(
    first: complex, second: Complexes, from_first: float | Floats, from_second: float | Floats, side: float | Floats = 1
) -> Complexes: ...
def apex(first: Any, second: Any, from_first: Any, from_second: Any, side: Any = 1) -> Any:
    """The point at given distances from two others, left of first→second for side 1; NaN if there is none."""
    base = np.asarray(second - first, complex)
    with np.errstate(all="ignore"):
        base_squared = abs(base) ** 2
        along = (from_first**2 - from_second**2 + base_squared) / (2 * base_squared)
        height_squared = from_first**2 / base_squared - along**2
        height = np.sqrt(np.where(height_squared > -_FLAT_TRIANGLE, np.abs(height_squared), np.nan))
        return first + base * (along + 1j * side * height)


def hull(points: list[complex]) -> list[complex]:
    """The corners of the convex hull, counter-clockwise (Andrew 1979)."""
    ordered = sorted(set(points), key=lambda z: (z.real, z.imag))
    if len(ordered) < 3:
        return ordered
    first = ordered[0]
    grain = _SAME_X * max(abs(z - first) for z in ordered)
    ordered.sort(key=lambda z: (round((z - first).real / grain), z.imag))
    corners: list[complex] = []
    for sweep in (ordered, ordered[::-1]):
        chain: list[complex] = []
        for z in sweep:
            while len(chain) > 1 and not _turns_left(chain[-2], chain[-1], z):
                chain.pop()
            chain.append(z)
        corners += chain[:-1]
    return corners


def _turns_left(start: complex, corner: complex, end: complex) -> bool:
    return cross(corner - start, end - start) > _STRAIGHT * abs(end - start) ** 2


def xy(points: ArrayLike) -> Floats:
    """Complex numbers as rows of x and y."""
    numbers = np.asanyarray(points)
    return np.stack([numbers.real, numbers.imag], axis=-1)
