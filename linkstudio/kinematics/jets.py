"""Second-order forward differentiation, so that one closed form gives position, velocity and acceleration.

A *jet* is a value with its first and second derivative by the parameter. Its arithmetic is the chain rule, so a
formula that is written for numbers or arrays gives the derivatives too when it is handed a jet.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]  # real or complex, with an entry for each pose
Plain: TypeAlias = "complex | Array"  # a single number holds for every pose
Quantity: TypeAlias = "complex | Array | Jet"

_LONG = 2000  # entries of an array, from which the passes over it cost more than the calls of NumPy


class Jet:
    __array_ufunc__ = None  # makes `array * jet` defer to the jet
    __slots__ = ("first", "second", "value")

    def __init__(self, value: Plain, first: Plain = 0.0, second: Plain = 0.0) -> None:
        self.value = value
        self.first = first
        self.second = second

    def __add__(self, other: Quantity) -> Jet:
        if isinstance(other, Jet):
            return Jet(self.value + other.value, self.first + other.first, self.second + other.second)
        return Jet(self.value + other, self.first, self.second)

    def __mul__(self, other: Quantity) -> Jet:
        if isinstance(other, Jet):
            return Jet(
                self.value * other.value,
                self.first * other.value + self.value * other.first,
                self.second * other.value + 2 * self.first * other.first + self.value * other.second,
            )
        return Jet(self.value * other, self.first * other, self.second * other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Jet:
        return self * -1

    def __sub__(self, other: Quantity) -> Jet:
        return self + -other

    def __rsub__(self, other: Quantity) -> Jet:
        return -self + other

    def __truediv__(self, other: Quantity) -> Jet:
        return self * reciprocal(other)

    def __rtruediv__(self, other: Quantity) -> Jet:
        inverse = np.divide(1, self.value)
        return self.chained(inverse, -(inverse**2), 2 * inverse**3) * other

    def chained(self, value: Plain, slope: Plain, bend: Plain) -> Jet:
        """A function of this jet, given the function's value and two derivatives here."""
        return Jet(value, slope * self.first, bend * self.first**2 + slope * self.second)

    @property
    def real(self) -> Jet:
        return Jet(self.value.real, self.first.real, self.second.real)

    @property
    def imag(self) -> Jet:
        return Jet(self.value.imag, self.first.imag, self.second.imag)

    def conjugate(self) -> Jet:
        return Jet(self.value.conjugate(), self.first.conjugate(), self.second.conjugate())


def value_of(quantity: Quantity) -> Array:
    """Without its derivatives."""
    return np.asarray(quantity.value if isinstance(quantity, Jet) else quantity)


def rows_of(table: Quantity) -> list[Quantity]:
    if isinstance(table, Jet):
        return list(map(Jet, value_of(table.value), value_of(table.first), value_of(table.second)))
    return list(value_of(table))


def stack(values: Sequence[Quantity], count: int, kind: type = complex) -> Array:
    """Rows of `count` numbers, from values that may be arrays or constants."""
    rows: Array = np.empty((len(values), count), kind)
    for i, value in enumerate(values):
        rows[i] = value
    return rows


def reciprocal(x: Quantity) -> Quantity:
    """``1 / x``, which for a zero of any type is infinite or NaN, and no error."""
    return 1 / x if isinstance(x, Jet) else np.divide(1, x)


def root(x: Quantity) -> Quantity:
    """The square root, taking what rounding has made negative as zero."""
    if isinstance(x, Jet):
        value = np.sqrt(np.maximum(x.value, 0.0))
        return x.chained(value, 0.5 / value, -0.25 / value**3)
    return np.sqrt(np.maximum(x, 0.0))


def cis(angle: Quantity) -> Quantity:
    """cos + i sin: the unit vector at an angle."""
    if isinstance(angle, Jet):
        value = np.exp(1j * angle.value)
        return angle.chained(value, 1j * value, -value)
    return np.exp(1j * angle)


def complex_of(real: Quantity, imag: Quantity) -> Quantity:
    """``real + 1j * imag``, without the complex multiplication where both are arrays."""
    if isinstance(real, np.ndarray) and isinstance(imag, np.ndarray):
        joined = np.empty(real.shape, complex)
        joined.real = real
        joined.imag = imag
        return joined
    return real + 1j * imag


def squared_length(z: Quantity) -> Quantity:
    if isinstance(z, np.ndarray) and z.size > _LONG:
        squares = np.square(z.real)
        squares += np.square(z.imag)
        return squares
    return (z * z.conjugate()).real


def wedge(first: Quantity, second: Quantity) -> Quantity:
    """The cross product of two vectors of the plane."""
    return (first.conjugate() * second).imag
