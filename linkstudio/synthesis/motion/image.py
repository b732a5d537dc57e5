"""The kinematic image space, where a pose is a point and a dyad a hyperboloid (Schröcker, Husty and McCarthy 2005).

A pose that turns the body by φ and puts its origin at a + ib has the image

    z = tan(φ/2),    x = (a z - b)/2,    y = (a + b z)/2.

The paper's eq. 3 and its examples have the other sign in y, with which the hyperboloids miss their poses.
A four-bar's motion is the curve in which its two hyperboloids meet.
"""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, cross, dot, xy
from linkstudio.synthesis.motion.task import Poses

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

    @property
    def matrix(self) -> Floats:
        """H, with pᵀ H p = 0 for the points p = (1, x, y, z) of the surface."""
        offset = (self.fixed - self.moving) / 2
        middle = (self.fixed + self.moving) / 2
        quarter = self.radius**2 / 4
        twist = cross(self.fixed, self.moving) / 2
        return np.array(
            [
                [abs(offset) ** 2 - quarter, offset.imag, -offset.real, twist],
                [offset.imag, 1, 0, -middle.real],
                [-offset.real, 0, 1, -middle.imag],
                [twist, -middle.real, -middle.imag, abs(middle) ** 2 - quarter],
            ]
        )


def tangency_quadratics(first: Hyperboloid, second: Hyperboloid) -> tuple[Floats, Floats]:
    """T1 and T2, which vanish at the heights where the two circles touch from outside, and from inside.

    With the centres p + q z apart, T(z) = |p + q z|² - k (1 + z²), where k = (r1 ± r2)²/4. The highest power is first.
    """
    p = complex(first.centre(0.0) - second.centre(0.0))
    q = complex(first.centre(1.0) - second.centre(1.0)) - p

    def touching(radii: float) -> Floats:
        k = radii**2 / 4
        return np.array([abs(q) ** 2 - k, 2 * dot(p, q), abs(p) ** 2 - k])

    return touching(first.radius + second.radius), touching(first.radius - second.radius)


def touching_planes(first: Hyperboloid, second: Hyperboloid) -> list[float]:
    """The heights at which the two circles touch, ascending."""
    return sorted(root for quadratic in tangency_quadratics(first, second) for root in _real_roots(quadratic))


def pencil_quartic(first: Hyperboloid, second: Hyperboloid) -> Floats:
    """det(t H1 + H2), which has as many real roots as T1 T2, with the highest power first.

    A determinant is linear in each row, so the factor of tⁿ is the sum of those that take n rows from H1.
    """
    from_first = np.array(list(itertools.product([True, False], repeat=4)))
    determinants = np.linalg.det(np.where(from_first[:, :, None], first.matrix, second.matrix))
    return np.bincount(from_first.sum(1), determinants)[::-1].astype(float)


def working(first: Hyperboloid, second: Hyperboloid, poses: Poses) -> dict[str, Any]:
    """The circuit test, step by step, as JSON has it.

    Two real roots of T1 T2 mean one circuit. With four, the planes at those heights separate two circuits. With none,
    two circuits differ in the sign of det(m1 - p, m2 - p), for a pose's image p and the circles' centres m.
    """
    outer, inner = tangency_quadratics(first, second)
    outer_roots = _real_roots(outer)
    inner_roots = _real_roots(inner)
    planes = sorted(outer_roots + inner_roots)
    places, heights = image(*poses)
    return {
        "T1": outer_roots,
        "T2": inner_roots,
        "circuits": 1 if len(planes) == 2 else 2,
        "matrices": [first.matrix.tolist(), second.matrix.tolist()],
        "quadratics": [outer.tolist(), inner.tolist()],
        "tangency_quartic": np.convolve(outer, inner).tolist(),
        "pencil_quartic": pencil_quartic(first, second).tolist(),
        "planes": planes,
        "points": np.column_stack([xy(places), heights]).tolist(),
        "determinants": cross(first.centre(heights) - places, second.centre(heights) - places).tolist(),
    }


def _real_roots(quadratic: Floats) -> list[float]:
    """Ascending, by the formula that has no cancellation. A root at infinity is given as 1e16."""
    a, b, c = quadratic * [1, 0.5, 1]
    discriminant = b * b - a * c
    if not discriminant > 0:
        return []
    larger = -b - math.copysign(math.sqrt(discriminant), b)
    first = larger / a if a else _AT_INFINITY
    return sorted([float(first), float(c / larger)])
