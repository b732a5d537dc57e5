"""The kinematic image space, where a pose is a point and a dyad a hyperboloid (Schröcker, Husty and McCarthy 2005).

A pose that turns the body by φ and puts its origin at a + ib has the image

    z = tan(φ/2),    x = (a z - b)/2,    y = (a + b z)/2.

The paper's eq. 3 and its examples have the other sign in y, with which the hyperboloids miss their poses.
A four-bar's motion is the curve in which its two hyperboloids meet.
"""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats

_AT_INFINITY = 1e16  # stands for the root at a half turn, since JSON has no infinity


def image(origins: Complexes, turns: Complexes) -> tuple[Complexes, Floats]:
    """x + iy and z of poses. A half turn is at infinity."""
    z = np.tan(np.angle(turns) / 2)
    return origins * (z + 1j) / 2, z


class Hyperboloid(NamedTuple):
    """The poses that an RR dyad allows; `moving` is in the body's frame. At each height z they form a circle."""

    fixed: complex
    moving: complex
    radius: float

    def centre(self, z: float | Floats) -> Complexes:
        """The centre of the circle at a height."""
        return (1j * (self.fixed - self.moving) + np.multiply(z, self.fixed + self.moving)) / 2

    def girth(self, z: Floats) -> Floats:
        """The radius of the circle at a height."""
        return self.radius * np.sqrt(1 + z * z) / 2


def tangencies(first: Hyperboloid, second: Hyperboloid) -> tuple[list[float], list[float]]:
    """The real roots of T1 and of T2: the heights at which the two circles touch from outside, and from inside.

    With the centres p + q z apart, T(z) = |p + q z|² - k (1 + z²), where k = (r1 ± r2)²/4.
    Two roots in all mean one circuit; none or four mean two. A root at infinity is given as 1e16.
    """
    p = complex(first.centre(0.0) - second.centre(0.0))
    q = complex(first.centre(1.0) - second.centre(1.0)) - p

    def touching(radii: float) -> list[float]:
        k = radii**2 / 4
        return _real_roots(abs(q) ** 2 - k, (p.conjugate() * q).real, abs(p) ** 2 - k)

    return touching(first.radius + second.radius), touching(first.radius - second.radius)


def _real_roots(a: float, b: float, c: float) -> list[float]:
    """Of a z² + 2 b z + c, ascending, by the formula that has no cancellation."""
    discriminant = b * b - a * c
    if not discriminant > 0:
        return []
    larger = -b - math.copysign(math.sqrt(discriminant), b)
    first = larger / a if a else _AT_INFINITY
    return sorted([float(first), float(c / larger)])
