"""Second-order forward differentiation, so that one closed form gives position, velocity and acceleration."""

from __future__ import annotations

import numpy as np

from linkstudio.model.geometry import Value


class Jet:
    """A value with its first and second derivative by one real parameter."""

    __array_ufunc__ = None  # makes `array * jet` defer to the jet
    __slots__ = ("first", "second", "value")

    def __init__(self, value: Value, first: Value = 0.0, second: Value = 0.0) -> None:
        self.value, self.first, self.second = value, first, second

    def __add__(self, other: Value) -> Jet:
        if isinstance(other, Jet):
            return Jet(self.value + other.value, self.first + other.first, self.second + other.second)
        return Jet(self.value + other, self.first, self.second)

    def __mul__(self, other: Value) -> Jet:
        if isinstance(other, Jet):
            return Jet(
                self.value * other.value,
                self.first * other.value + self.value * other.first,
                self.second * other.value + 2 * self.first * other.first + self.value * other.second,
            )
        return Jet(self.value * other, self.first * other, self.second * other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Jet:
        return self * -1

    def __sub__(self, other: Value) -> Jet:
        return self + -other

    def __rsub__(self, other: Value) -> Jet:
        return -self + other

    def __truediv__(self, other: Value) -> Jet:
        return self * (1 / other)

    def __rtruediv__(self, other: Value) -> Jet:
        inverse = 1 / self.value
        return self.through(inverse, -(inverse**2), 2 * inverse**3) * other

    def through(self, value: Value, slope: Value, bend: Value) -> Jet:
        """The chain rule, given a function's value and two derivatives here."""
        return Jet(value, slope * self.first, bend * self.first**2 + slope * self.second)

    @property
    def real(self) -> Jet:
        return Jet(self.value.real, self.first.real, self.second.real)

    @property
    def imag(self) -> Jet:
        return Jet(self.value.imag, self.first.imag, self.second.imag)

    def conjugate(self) -> Jet:
        return Jet(self.value.conjugate(), self.first.conjugate(), self.second.conjugate())


def root(x: Value) -> Value:
    """The square root, taking what rounding has made negative as zero."""
    if isinstance(x, Jet):
        value = root(x.value)
        return x.through(value, 0.5 / value, -0.25 / value**3)
    return np.sqrt(np.maximum(x, 0.0))


def cis(angle: Value) -> Value:
    if isinstance(angle, Jet):
        value = cis(angle.value)
        return angle.through(value, 1j * value, -value)
    return np.exp(1j * angle)


def join(real: Value, imag: Value) -> Value:
    """``real + 1j * imag``, without the complex multiplication where both are arrays."""
    if isinstance(real, np.ndarray) and isinstance(imag, np.ndarray):
        joined = np.empty(real.shape, complex)
        joined.real, joined.imag = real, imag
        return joined
    return real + 1j * imag


def square(z: Value) -> Value:
    """The squared length."""
    return (z * z.conjugate()).real
