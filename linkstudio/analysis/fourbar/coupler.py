"""The algebra of a planar 4R's coupler curve (Roberts 1875).

With t the coupler's turn and p, q the traced point z as seen from the two moving pins, each crank gives one equation
2 Re(U t) = R1 or 2 Re(V t) = R2, where U = conj(z - O) p and R1 = |z - O|² + |p|² - a², and likewise for V and R2.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial as poly

from linkstudio.analysis.fourbar.mobility import table_row
from linkstudio.analysis.fourbar.recognition import FourBar
from linkstudio.model.geometry import Complexes, cross

# Each tolerance is a share of the linkage's size, to the power that the quantity has.
_EQUAL = 1e-9  # lengths that differ by less are meant to be equal
_SEXTIC_NOISE = 1e-12  # a smaller coefficient is what rounding leaves of terms that cancel
_CUBIC_NOISE = 1e-13  # likewise in the nodes' cubic, which has fewer terms
_DOUBLE_ROOT = 1e-6  # rounding splits a double root by about its own square root, perhaps into a complex pair
_AT_INFINITY = 1e-7  # a smaller denominator puts a node beyond any drawing
_CUSP = 1e-7  # the coupler's two turns at a node coincide, as nearly as the cubic's roots can tell

_TERMS = 7  # a polynomial is a square table of coefficients by the powers of x and y, which a sextic never overflows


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
        genus = (order - 1) * (order - 2) // 2 - nodes - cusps
        return cls(order, nodes, cusps, curve_class, inflections, bitangents, genus)


class Circle(NamedTuple):
    centre: complex
    radius: float


class _Side(NamedTuple):
    """One crank: its fixed `pivot`, the `arm` from its moving pin to the traced point, and |arm|² - crank²."""

    pivot: complex
    arm: complex
    excess: float

    @classmethod
    def of(cls, pivot: complex, pin: complex, traced: complex) -> "_Side":
        arm = traced - pin
        return cls(pivot, arm, abs(arm) ** 2 - abs(pin - pivot) ** 2)

    def polynomials(self) -> tuple[Complexes, Complexes]:
        """U and R1, or V and R2, in x and y."""
        offset = np.zeros((_TERMS, _TERMS), complex)  # z - pivot
        offset[0, 0] = -self.pivot
        offset[1, 0] = 1
        offset[0, 1] = 1j
        right_side = _times(offset, offset.conj())
        right_side[0, 0] += self.excess
        return offset.conj() * self.arm, right_side


def _times(first: Complexes, second: Complexes) -> Complexes:
    """The product of two polynomials in x and y."""
    return np.convolve(first.ravel(), second.ravel())[: _TERMS**2].reshape(_TERMS, _TERMS)


def _monomial(x_power: int, y_power: int) -> str:
    """Such as ``x^2*y``, or ``1``."""
    factors = []
    for name, power in (("x", x_power), ("y", y_power)):
        if power:
            factors.append(name if power == 1 else f"{name}^{power}")
    return "*".join(factors) or "1"


class CouplerCurve:
    """The curve of the coupler's point that is drawn `at` a place."""

    def __init__(self, four_bar: FourBar, at: complex) -> None:
        assert four_bar.chain
        input_pivot, input_pin, output_pin, output_pivot = four_bar.pins
        self._chain = four_bar.chain
        self._input = _Side.of(input_pivot, input_pin, at)
        self._output = _Side.of(output_pivot, output_pin, at)
        self._ground = output_pivot - input_pivot
        self._coupler = output_pin - input_pin
        self._size = max(self._chain.lengths)
        self.is_circle = min(abs(self._input.arm), abs(self._output.arm)) < _EQUAL * self._size

    @cached_property
    def sextic(self) -> dict[str, float]:
        """Monomials and coefficients of |R1 V - R2 U|² - 4 Im(conj(U) V)², in the sketch's coordinates; x⁶ has 1."""
        u, r1 = self._input.polynomials()
        v, r2 = self._output.polynomials()
        mixed = _times(r1, v) - _times(r2, u)
        area = _times(u.conj(), v).imag.astype(complex)
        table = (_times(mixed, mixed.conj()) - 4 * _times(area, area)).real / abs(self._coupler) ** 2
        terms = {}
        for degree in range(6, -1, -1):
            for x_power in range(degree, -1, -1):
                y_power = degree - x_power
                coefficient = float(table[x_power, y_power])
                if abs(coefficient) > _SEXTIC_NOISE * self._size ** (6 - degree):
                    terms[_monomial(x_power, y_power)] = coefficient
        return terms

    @property
    def foci(self) -> list[complex]:
        """The two pivots and the third singular focus, which is the cognates' common pivot."""
        third = self._input.pivot + self._ground * self._input.arm / self._coupler
        return [self._input.pivot, self._output.pivot, third]

    @property
    def circle_of_foci(self) -> Circle | None:
        """None where it is the ground line, because the point is in line with the pins."""
        if abs(cross(self._input.arm, self._output.arm)) < _EQUAL * self._size**2:
            return None
        shape = self._input.arm / self._coupler  # the foci form a triangle like the coupler's
        centre = self._input.pivot + self._ground * (shape - abs(shape) ** 2) / (2j * shape.imag)
        return Circle(centre, abs(centre - self._input.pivot))

    @cached_property
    def nodes(self) -> list[Node]:
        """From left to right."""
        if self.is_circle:
            return []
        candidates = [Node("crunode", place) for place in self._places_when_folded()]
        candidates += [Node(self._kind(place), place) for place in self._nodes_on_circle_of_foci()]
        distinct: list[Node] = []
        for node in candidates:
            if all(abs(node.at - other.at) > _DOUBLE_ROOT * self._size for other in distinct):
                distinct.append(node)
        return sorted(distinct, key=lambda node: (node.at.real, node.at.imag))

    def _nodes_on_circle_of_foci(self) -> Iterator[complex]:
        """On that circle U = λ V with λ real, and R1 = λ R2 is then a cubic in λ."""
        p = self._input.arm
        q = self._output.arm
        squared_gap = [abs(p) ** 2, -2 * (p * q.conjugate()).real, abs(q) ** 2]  # |p - λ q|², from the constant up
        product = poly.polymul(squared_gap, [self._input.excess, -self._output.excess])
        cubic = abs(self._ground) ** 2 * np.array([0, -(abs(p) ** 2), abs(q) ** 2, 0])
        cubic[: len(product)] += product
        cubic[abs(cubic) < _CUBIC_NOISE * self._size**4] = 0
        if not cubic[3]:
            yield self._output.pivot  # λ is infinite
        for root in np.roots(cubic[::-1]):
            is_real = abs(root.imag) <= _DOUBLE_ROOT * (1 + abs(root))
            denominator = (p - root.real * q).conjugate()
            if is_real and abs(denominator) > _AT_INFINITY * abs(p):
                yield complex(self._input.pivot - self._ground * root.real * q.conjugate() / denominator)

    def _kind(self, node: complex) -> str:
        """Whether two turns of the coupler, none or one double one put the point there.

        At a node both cranks give the same equation 2 Re(U t) = R1, which can be met if |R1| is at most 2 |U|. The
        crank with the larger U tells this best.
        """
        side = max(self._input, self._output, key=lambda side: abs((node - side.pivot) * side.arm))
        reach = 2 * abs((node - side.pivot) * side.arm)
        need = abs(abs(node - side.pivot) ** 2 + side.excess)
        if abs(need - reach) < _CUSP * reach:
            return "cusp"
        return "crunode" if need < reach else "acnode"

    def _places_when_folded(self) -> Iterator[complex]:
        """The point in each pose that has all four pins in line."""
        a1, a2, a3, a4 = self._chain.lengths
        along = self._ground / a4
        for crank in (a1, -a1):
            for coupler in (a2, -a2):
                if abs(abs(crank + coupler - a4) - a3) <= _EQUAL * self._size:
                    yield self._input.pivot + along * (crank + coupler * self._input.arm / self._coupler)

    @property
    def components(self) -> list[Plucker]:
        """One sextic; or a quartic and a circle for a parallelogram or kite, and three circles for a rhombus."""
        circle = Plucker.of(order=2)
        if self.is_circle:
            return [circle]
        row = table_row(self._chain)
        folds = row.signs.count(0) if row else 0
        cusps = sum(node.kind == "cusp" for node in self.nodes)
        if folds == 3:
            return [circle, circle, circle]
        if folds == 2:
            cusps = min(cusps, 1)
            return [Plucker.of(order=4, nodes=3 - cusps, cusps=cusps), circle]
        # The two circular points are triple, and count three each. Three nodes are finite, and each fold adds one.
        return [Plucker.of(order=6, nodes=9 + folds - cusps, cusps=cusps)]


def coupler_curves(four_bar: FourBar | None) -> dict[str, CouplerCurve]:
    """Those of the traced points on a planar 4R's coupler."""
    if not four_bar or four_bar.architecture != "4R" or four_bar.flaw:
        return {}
    design = four_bar.design
    coupler_links = set(four_bar.bodies[1])
    points = [point for point in design.traces if coupler_links.intersection(design.holders[point])]
    return {point: CouplerCurve(four_bar, design.at[point]) for point in points}
