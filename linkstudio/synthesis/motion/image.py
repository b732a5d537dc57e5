"""The kinematic image space, where a pose is a point and a dyad a hyperboloid (Schröcker, Husty and McCarthy 2005)."""

from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Value


def image(origins: Value, turns: Value) -> tuple[Value, Value]:
    """x + iy and z of poses. A half turn is at infinity."""
    z = np.tan(np.angle(turns) / 2)
    return origins * (z + 1j) / 2, z


class Hyperboloid(NamedTuple):
    """At each height z it is a circle."""

    fixed: complex
    moving: complex
    radius: float

    def centre(self, z: Value) -> Value:
        return (1j * (self.fixed - self.moving) + z * (self.fixed + self.moving)) / 2

    def girth(self, z: Value) -> Value:
        return self.radius * np.sqrt(1 + z * z) / 2


def tangencies(first: Hyperboloid, second: Hyperboloid) -> tuple[list[float], list[float]]:
    """The real roots of T1 and of T2: the heights at which the two circles touch from outside, and from inside.

    Two roots in all mean one circuit; none or four mean two. A root at infinity is given as 1e16.
    """
    p = first.centre(0.0) - second.centre(0.0)
    q, found = first.centre(1.0) - second.centre(1.0) - p, []
    for side in (1, -1):
        k = (first.radius + side * second.radius) ** 2 / 4
        a, b, c = abs(q) ** 2 - k, (p.conjugate() * q).real, abs(p) ** 2 - k
        big = -b - np.copysign(np.sqrt(max(b * b - a * c, 0)), b)
        found.append(sorted(float(n / d) if d else 1e16 for n, d in ((big, a), (c, big))) if b * b > a * c else [])
    return found[0], found[1]
