"""Closure of the four chains. Angles are radians; lengths are signed; parameters may be arrays of many linkages.

θi is the turn from link i - 1 to link i: 0 is stretched out and π is folded back. These are the DH angles of Hayes,
Rotzoll, Bucciol and Copeland. In the code, joints count from 0.

Given one joint's value, the law of cosines across the diagonal gives the cosine of the opposite joint. The assembly
mode chooses that angle's sign, and the other two joints follow from the directions of the links.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Generic, NamedTuple, TypeVar, cast, overload

import numpy as np

from linkstudio.analysis.fourbar.equations import EQUATIONS, Powers, coefficients
from linkstudio.model.geometry import Floats, Reals

if TYPE_CHECKING:
    import typing_extensions  # for the default, which `typing` has from Python 3.13

    Real = typing_extensions.TypeVar("Real", bound=Reals, covariant=True, default=float)
else:
    Real = TypeVar("Real", bound=Reals, covariant=True)

SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_ZERO = 1e-9  # a length that is less than this share of the longest, or a smaller sine of a twist, is meant to be zero


class Closure(NamedTuple, Generic[Real]):
    """The four joint values, and the cosine of the transmission angle for the joint that was given.

    Where that cosine is beyond ±1 the chain does not close, and the values are those of the nearest miss.
    """

    values: tuple[Real, ...]
    cosine: Real


def _angle(cosine: Reals, mode: Reals) -> Reals:
    """The angle with the mode's sign, or the nearest miss."""
    return mode * np.arccos(np.clip(cosine, -1, 1))


def _is_twist(name: str) -> bool:
    return name.startswith("τ")


@dataclass(frozen=True)
class Chain(Generic[Real]):
    """A loop of four joints. Its `parameters` are lengths a and twists τ; a variable v turns and d slides.

    A plain `Chain` is one linkage. A `Chain[Reals]` may have arrays for parameters, and is then many at once.
    """

    parameters: tuple[Real, ...]
    kind: ClassVar[str]
    names: ClassVar[tuple[str, ...]]  # of the parameters
    variables: ClassVar[tuple[str, ...]] = ("v1", "v2", "v3", "v4")

    @classmethod
    def many(cls, parameters: tuple[Reals, ...]) -> Chain[Reals]:
        """Linkages of this kind, from parameters that broadcast together."""
        return cast("type[Chain[Reals]]", cls)(parameters)

    @classmethod
    def pairs(cls) -> list[str]:
        return list(EQUATIONS[cls.kind])

    @classmethod
    def joints_of(cls, pair: str) -> tuple[int, int]:
        first, second = (cls.variables.index(name) for name in pair.split("-"))
        return first, second

    @classmethod
    def turns(cls, joint: int) -> bool:
        return cls.variables[joint].startswith("v")

    @classmethod
    def symbol(cls, joint: int, algebraic: bool = False) -> str:
        """As it is written for people: θ₁, or v₁, or d₄."""
        name = cls.variables[joint]
        return (name if algebraic else name.replace("v", "θ")).translate(SUBSCRIPTS)

    @property
    def algebraic(self) -> tuple[Real, ...]:
        """The parameters as the equations have them, with each twist as the tangent of its half."""
        values = tuple(np.tan(value / 2) if _is_twist(name) else value for name, value in self._named_parameters)
        return cast("tuple[Real, ...]", values)

    @property
    def readable(self) -> list[float]:
        """The parameters with twists in degrees."""
        return [math.degrees(value) if _is_twist(name) else float(value) for name, value in self._named_parameters]

    @property
    def lengths(self) -> list[Real]:
        return cast("list[Real]", [abs(value) for name, value in self._named_parameters if not _is_twist(name)])

    @property
    def _operands(self) -> tuple[Reals, ...]:
        """The parameters, as a type whose arithmetic mypy can follow."""
        return self.parameters

    @property
    def _named_parameters(self) -> Iterator[tuple[str, Real]]:
        return zip(self.names, self.parameters, strict=True)

    @property
    def flaw(self: Chain[float]) -> str | None:
        """Why this is no four-bar at all, if it is none."""
        return None

    def equation(self, pair: str) -> dict[Powers, Real]:
        return coefficients(self.kind, self.algebraic, pair)

    @overload
    def close(self: Chain[float], value: float, mode: float, joint: int = 0) -> Closure[float]: ...
    @overload
    def close(self, value: Floats, mode: Reals, joint: int = 0) -> Closure[Floats]: ...
    def close(self, value: Reals, mode: Reals, joint: int = 0) -> Closure[Reals]:
        """Close the chain from one joint's value, in assembly mode 1 or -1."""
        return self._close(value, mode, joint)

    def _close(self, value: Reals, mode: Reals, joint: int) -> Closure[Reals]:
        raise NotImplementedError

    def bounds(self, joint: int) -> tuple[Reals, Reals]:
        """Two values, in either order, between which the cosine of a turning joint, or the size of a slide, lies."""
        raise NotImplementedError


class _Cyclic(Chain[Real]):
    """A chain of four turning joints, which looks the same from each."""

    def _close(self, value: Reals, mode: Reals, joint: int) -> Closure[Reals]:
        closure = self._close_from_first(value, mode, *self._links_from(joint))
        values = closure.values  # from the given joint on
        return Closure(values[-joint:] + values[:-joint], closure.cosine)

    def _links_from(self, joint: int) -> tuple[Reals, ...]:
        return self.parameters[joint:] + self.parameters[:joint]

    def _close_from_first(self, first: Reals, mode: Reals, *links: Reals) -> Closure[Reals]:
        """Close a chain of these links from its first joint."""
        raise NotImplementedError


class Planar4R(_Cyclic[Real]):
    """Joint 1 is at the origin, joint 4 at (-a4, 0) and joint 2 at a1 (cos θ1, sin θ1)."""

    kind = "4R"
    names = ("a₁", "a₂", "a₃", "a₄")

    @property
    def flaw(self: Chain[float]) -> str | None:
        for name, length in self._named_parameters:
            if abs(length) <= _ZERO * max(self.lengths):
                return f"{name} is zero, so two joints coincide and only a triangle is left."
        return None

    def _close_from_first(self, first: Reals, mode: Reals, *links: Reals) -> Closure[Reals]:
        a1, a2, a3, a4 = links
        diagonal = -a4 - a1 * np.exp(1j * first)  # from joint 2 to joint 4
        cosine = (diagonal.real**2 + diagonal.imag**2 - a2**2 - a3**2) / (2 * a2 * a3)
        third = _angle(cosine, mode)
        coupler = np.angle(diagonal * (a2 + a3 * np.exp(-1j * third)))  # its direction
        return Closure((first, coupler - first, third, -coupler - third), cosine)

    def bounds(self, joint: int) -> tuple[Reals, Reals]:
        a1, a2, a3, a4 = self._links_from(joint)
        stretched = ((a2 + a3) ** 2 - a1**2 - a4**2) / (2 * a1 * a4)
        folded = ((a2 - a3) ** 2 - a1**2 - a4**2) / (2 * a1 * a4)
        return stretched, folded


class Spherical4R(_Cyclic[Real]):
    """τi is the arc from axis i to axis i + 1. Axis 1 is (0, 0, 1) and axis 4 is (0, sin τ4, cos τ4)."""

    kind = "spherical"
    names = ("τ₁", "τ₂", "τ₃", "τ₄")

    @property
    def flaw(self: Chain[float]) -> str | None:
        for name, twist in self._named_parameters:
            if abs(math.sin(twist)) < _ZERO:
                return f"{name} is {math.degrees(twist):g}°, so two axes coincide and only a triangle is left."
        return None

    def _close_from_first(self, first: Reals, mode: Reals, *links: Reals) -> Closure[Reals]:
        s1, s2, s3, s4 = map(np.sin, links)
        c1, c2, c3, c4 = map(np.cos, links)
        sin1, cos1 = np.sin(first), np.cos(first)
        cosine = (c2 * c3 - c1 * c4 + s1 * s4 * cos1) / (s2 * s3)
        third = _angle(cosine, mode)
        sin3, cos3 = np.sin(third), np.cos(third)
        # The diagonal cuts the chain into two triangles, and each gives a part of the angles at its ends.
        second = np.arctan2(c1 * s4 * cos1 + s1 * c4, s4 * sin1) + np.arctan2(c2 * s3 * cos3 + s2 * c3, s3 * sin3)
        fourth = np.arctan2(c3 * s2 * cos3 + s3 * c2, s2 * sin3) + np.arctan2(c4 * s1 * cos1 + s4 * c1, s1 * sin1)
        return Closure((first, second, third, fourth), cosine)

    def bounds(self, joint: int) -> tuple[Reals, Reals]:
        t1, t2, t3, t4 = self._links_from(joint)
        cosines = np.cos(t1) * np.cos(t4)
        sines = np.sin(t1) * np.sin(t4)
        stretched = (cosines - np.cos(t2 + t3)) / sines
        folded = (cosines - np.cos(t2 - t3)) / sines
        return stretched, folded


class RRRP(Chain[Real]):
    """The crank's pivot is at the origin, its pin at a1 (cos θ1, sin θ1) and the slider's pin at (-a4, d4)."""

    kind = "RRRP"
    names = ("a₁", "a₂", "a₄")
    variables = ("v1", "v2", "v3", "d4")

    @property
    def flaw(self: Chain[float]) -> str | None:
        crank, rod, _ = self.lengths  # the offset may well be zero
        for name, length in (("a₁", crank), ("a₂", rod)):
            if length <= _ZERO * max(self.lengths):
                return f"{name} is zero, so two pins coincide and the slider cannot move."
        return None

    def _close(self, value: Reals, mode: Reals, joint: int) -> Closure[Reals]:
        a1, a2, a4 = self._operands
        cosine: Reals
        if joint == 0:
            cosine = -(a4 + a1 * np.cos(value)) / a2
            first = value
            third = _angle(cosine, mode)
        elif joint == 2:
            cosine = -(a4 + a2 * np.cos(value)) / a1
            first = _angle(cosine, mode)
            third = value
        elif joint == 1:
            reach = a1 + a2 * np.exp(1j * value)
            cosine = -a4 / abs(reach)
            first = _angle(cosine, mode) - np.angle(reach)
            third = -first - value
        else:
            cosine = (a4**2 + value**2 - a1**2 - a2**2) / (2 * a1 * a2)
            second = _angle(cosine, mode)
            first = np.angle((1j * value - a4) * (a1 + a2 * np.exp(-1j * second)))
            third = -first - second
        slide = a1 * np.sin(first) - a2 * np.sin(third)
        return Closure((first, -first - third, third, slide), cosine)

    def bounds(self, joint: int) -> tuple[Reals, Reals]:
        a1, a2, a4 = self._operands
        if joint == 3:
            stretched = np.sqrt(np.maximum((a1 + a2) ** 2 - a4**2, 0))
            folded = np.sqrt(np.maximum((a1 - a2) ** 2 - a4**2, 0))
            return stretched, folded
        if joint == 1:
            return (a4**2 - a1**2 - a2**2) / (2 * a1 * a2), np.sign(a1 * a2) * np.inf
        own, other = (a1, a2) if joint == 0 else (a2, a1)
        return (other - a4) / own, (-other - a4) / own


class PRRP(Chain[Real]):
    """The slides cross at the origin. Pin 1 is at (d1, 0), and pin 2 at d4 (-cos τ4, sin τ4)."""

    kind = "PRRP"
    names = ("a₂", "τ₄")
    variables = ("d1", "v2", "v3", "d4")

    @property
    def flaw(self: Chain[float]) -> str | None:
        a2, twist = self.parameters
        if abs(math.sin(twist)) < _ZERO:
            return "The two slides are parallel, so the bar only shifts along them and no joint turns."
        if not a2:
            return "a₂ is zero, so both pins are held where the slides cross."
        return None

    def _close(self, value: Reals, mode: Reals, joint: int) -> Closure[Reals]:
        a2, twist = self.parameters
        reach = a2 / np.sin(twist)  # of either pin from the crossing
        if joint == 0:
            cosine = -value / reach
            second = -twist - _angle(cosine, mode)
        elif joint == 3:
            cosine = value / reach
            second = _angle(cosine, mode)
        else:
            cosine = 0 * value * reach  # a driven pin never meets a dead point; the product has the arrays' shape
            second = value if joint == 1 else -twist - value
        first_slide = -reach * np.cos(second + twist)
        last_slide = reach * np.cos(second)
        return Closure((first_slide, second, -twist - second, last_slide), cosine)

    def bounds(self, joint: int) -> tuple[Reals, Reals]:
        if self.turns(joint):
            return -np.inf, np.inf
        a2, twist = self.parameters
        return 0.0, abs(a2 / np.sin(twist))


_KINDS: tuple[type[Chain], ...] = (Planar4R, RRRP, PRRP, Spherical4R)
CHAINS = {chain.kind: chain for chain in _KINDS}
