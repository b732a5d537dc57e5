"""The algebra of a planar 4R's coupler curve (Roberts 1875).

With t the coupler's turn and p, q the traced point z as seen from the two moving pins, each crank gives one equation
2 Re(U t) = R1 or 2 Re(V t) = R2, where U = conj(z - O) p and R1 = |z - O|² + |p|² - a², and likewise for V and R2.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial as poly

from linkstudio.analysis.fourbar.mobility import table_row
from linkstudio.analysis.fourbar.recognition import FourBar
from linkstudio.model.geometry import Value, cross


class Node(NamedTuple):
    """A real double point: a crunode, where the curve crosses itself, an acnode, which stands alone, or a cusp."""

    kind: str
    at: complex


class Plucker(NamedTuple):
    """The numbers of an irreducible curve, complex and infinite points included. `double_points` excludes cusps."""

    order: int
    double_points: int
    cusps: int
    curve_class: int
    inflections: int
    bitangents: int
    genus: int

    @classmethod
    def of(cls, order: int, nodes: int = 0, cusps: int = 0) -> "Plucker":
        curve_class = order * (order - 1) - 2 * nodes - 3 * cusps
        inflections = 3 * order * (order - 2) - 6 * nodes - 8 * cusps
        bitangents = (curve_class * (curve_class - 1) - order - 3 * inflections) // 2
        return cls(
            order, nodes, cusps, curve_class, inflections, bitangents, (order - 1) * (order - 2) // 2 - nodes - cusps
        )


def _times(first: Value, second: Value) -> Value:
    """Polynomials in x and y are 7 by 7 tables of coefficients, which a sextic never overflows."""
    return np.convolve(first.ravel(), second.ravel())[:49].reshape(7, 7)


class CouplerCurve:
    def __init__(self, four_bar: FourBar, at: complex) -> None:
        assert four_bar.chain
        self._o, a, b, self._g = four_bar.pins
        self._p, self._q, self._chain = at - a, at - b, four_bar.chain
        self._bar, self._size = b - a, max(self._chain.lengths)
        self._k = (abs(self._p) ** 2 - abs(a - self._o) ** 2, abs(self._q) ** 2 - abs(b - self._g) ** 2)
        self.is_circle = min(abs(self._p), abs(self._q)) < 1e-9 * self._size

    @cached_property
    def sextic(self) -> dict[str, float]:
        """Monomials and coefficients of |R1 V - R2 U|² - 4 Im(conj(U) V)², in the sketch's coordinates; x⁶ has 1."""
        sides = []
        for pivot, arm, k in zip((self._o, self._g), (self._p, self._q), self._k, strict=True):
            offset = np.zeros((7, 7), complex)
            offset[0, 0], offset[1, 0], offset[0, 1] = -pivot, 1, 1j
            power = _times(offset, offset.conj())
            power[0, 0] += k
            sides.append((offset.conj() * arm, power))
        (u, r1), (v, r2) = sides
        mixed, area = _times(r1, v) - _times(r2, u), _times(u.conj(), v).imag + 0j
        table = (_times(mixed, mixed.conj()) - 4 * _times(area, area)).real / abs(self._bar) ** 2
        return {
            "*".join(f"{name}^{n}".removesuffix("^1") for name, n in (("x", i), ("y", degree - i)) if n) or "1": float(
                c
            )
            for degree in range(6, -1, -1)
            for i in range(degree, -1, -1)
            if abs(c := table[i, degree - i]) > 1e-12 * self._size ** (6 - degree)
        }

    @property
    def foci(self) -> list[complex]:
        """The two pivots and the third singular focus, which is the cognates' common pivot."""
        return [self._o, self._g, self._o + (self._g - self._o) * self._p / self._bar]

    @property
    def circle_of_foci(self) -> tuple[complex, float] | None:
        """Centre and radius; None where it is the ground line, because the point is in line with the pins."""
        if abs(cross(self._p, self._q)) < 1e-9 * self._size**2:
            return None
        ratio = self._p / self._bar
        centre = self._o + (self._g - self._o) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
        return centre, abs(centre - self._o)

    @cached_property
    def nodes(self) -> list[Node]:
        """From left to right. On the circle of foci U = λ V with λ real, and R1 = λ R2 is then a cubic in λ."""
        if self.is_circle:
            return []
        p, q, (k1, k2), ground = self._p, self._q, self._k, abs(self._g - self._o) ** 2
        cubic = poly.polymul([abs(p) ** 2, -2 * (p * q.conjugate()).real, abs(q) ** 2], [k1, -k2])
        cubic = np.append(cubic, np.zeros(4 - len(cubic))) + ground * np.array([0, -(abs(p) ** 2), abs(q) ** 2, 0])
        cubic[abs(cubic) < 1e-13 * self._size**4] = 0
        roots = [root.real for root in np.roots(cubic[::-1]) if abs(root.imag) <= 1e-6 * (1 + abs(root))]
        places = [self._g] * (not cubic[3])
        for ratio in roots:
            if abs(below := (p - ratio * q).conjugate()) > 1e-7 * abs(p):
                places.append(complex(self._o + (self._o - self._g) * ratio * q.conjugate() / below))
        found: list[Node] = []
        for node in (*(Node("crunode", z) for z in self._folded()), *(Node(self._kind(z), z) for z in places)):
            if all(abs(node.at - other.at) > 1e-6 * self._size for other in found):
                found.append(node)
        return sorted(found, key=lambda node: (node.at.real, node.at.imag))

    def _kind(self, z: complex) -> str:
        """Whether two turns of the coupler, none or one double one put the point there."""
        sides = zip((self._o, self._g), (self._p, self._q), self._k, strict=True)
        reach, need = max((2 * abs((z - pivot) * arm), abs(abs(z - pivot) ** 2 + k)) for pivot, arm, k in sides)
        return "cusp" if abs(need - reach) < 1e-7 * reach else "crunode" if need < reach else "acnode"

    def _folded(self) -> Iterator[complex]:
        """The point in each pose that has all four pins in line."""
        a1, a2, a3, a4 = self._chain.lengths
        along = (self._g - self._o) / a4
        for first, second in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            if abs(abs(first * a1 + second * a2 - a4) - a3) <= 1e-9 * self._size:
                yield self._o + along * (first * a1 + second * a2 * self._p / self._bar)

    @property
    def components(self) -> list[Plucker]:
        """One sextic; or a quartic and a circle for a parallelogram or kite, and three circles for a rhombus."""
        row, cusps = table_row(self._chain), Counter(node.kind for node in self.nodes)["cusp"]
        folds = row.signs.count(0) if row else 0
        if self.is_circle or folds == 3:
            return [Plucker.of(2)] * (1 if self.is_circle else 3)
        if folds == 2:
            return [Plucker.of(4, 3 - min(cusps, 1), min(cusps, 1)), Plucker.of(2)]
        return [Plucker.of(6, 9 + folds - cusps, cusps)]


def coupler_curves(four_bar: FourBar | None) -> dict[str, CouplerCurve]:
    """Those of the traced points on a planar 4R's coupler."""
    if not four_bar or four_bar.architecture != "4R" or four_bar.flaw:
        return {}
    design = four_bar.design
    points = [point for point in design.traces if set(design.holders[point]) & set(four_bar.bodies[1])]
    return {point: CouplerCurve(four_bar, design.at[point]) for point in points}
