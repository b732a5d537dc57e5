"""Closure of the four chains. Angles are radians; lengths are signed; parameters may be arrays of many linkages.

θi is the turn from link i - 1 to link i: 0 is stretched out and π is folded back.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.equations import EQUATIONS, Powers, coefficients
from linkstudio.kinematics.jets import cis
from linkstudio.model.geometry import Value

SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Closure(NamedTuple):
    """The four joint values, and the cosine of the transmission angle for the joint that was given.

    Where that cosine is beyond ±1 the chain does not close, and the values are those of the nearest miss.
    """

    values: tuple[Value, ...]
    cosine: Value


def _arc(cosine: Value, mode: Value) -> Value:
    return mode * np.arccos(np.clip(cosine, -1, 1))


@dataclass(frozen=True)
class Chain:
    parameters: tuple[Value, ...]
    kind: ClassVar[str]
    names: ClassVar[tuple[str, ...]]  # of the parameters
    variables: ClassVar[tuple[str, ...]] = ("v1", "v2", "v3", "v4")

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
    def algebraic(self) -> tuple[Value, ...]:
        """The parameters as the equations have them, with each twist as the tangent of its half."""
        return tuple(
            np.tan(p / 2) if name[0] == "τ" else p for name, p in zip(self.names, self.parameters, strict=True)
        )

    @property
    def readable(self) -> list[float]:
        """The parameters with twists in degrees."""
        return [
            math.degrees(p) if name[0] == "τ" else float(p) for name, p in zip(self.names, self.parameters, strict=True)
        ]

    @property
    def lengths(self) -> list[Value]:
        return [abs(p) for name, p in zip(self.names, self.parameters, strict=True) if name[0] == "a"]

    @property
    def flaw(self) -> str | None:
        """Why this is no four-bar at all, if it is none."""
        return None

    def equation(self, pair: str) -> dict[Powers, Value]:
        return coefficients(self.kind, self.algebraic, pair)

    def close(self, value: Value, mode: Value, joint: int = 0) -> Closure:
        """Close the chain from one joint's value, in assembly mode 1 or -1."""
        raise NotImplementedError

    def bounds(self, joint: int) -> tuple[Value, Value]:
        """Two values, in either order, between which the cosine of a turning joint, or the size of a slide, lies."""
        raise NotImplementedError


class _Cyclic(Chain):
    """A chain of four turning joints, which looks the same from each."""

    def close(self, value: Value, mode: Value, joint: int = 0) -> Closure:
        (second, third, fourth), cosine = self._close(value, mode, *self._from(joint))
        values = (value, second, third, fourth)
        return Closure(values[-joint:] + values[:-joint], cosine)

    def _from(self, joint: int) -> tuple[Value, ...]:
        return self.parameters[joint:] + self.parameters[:joint]

    def _close(self, first: Value, mode: Value, *links: Value) -> Closure:
        raise NotImplementedError


class Planar4R(_Cyclic):
    """Joint 1 is at the origin, joint 4 at (-a4, 0) and joint 2 at a1 (cos θ1, sin θ1)."""

    kind, names = "4R", ("a₁", "a₂", "a₃", "a₄")

    @property
    def flaw(self) -> str | None:
        zero = [name for name, a in zip(self.names, self.lengths, strict=True) if a <= 1e-9 * max(self.lengths)]
        return f"{zero[0]} is zero, so two joints coincide and only a triangle is left." if zero else None

    def _close(self, first: Value, mode: Value, *links: Value) -> Closure:
        a1, a2, a3, a4 = links
        diagonal = -a4 - a1 * cis(first)
        cosine = (diagonal.real**2 + diagonal.imag**2 - a2**2 - a3**2) / (2 * a2 * a3)
        third = _arc(cosine, mode)
        coupler = np.angle(diagonal * (a2 + a3 * cis(-third)))
        return Closure((coupler - first, third, -coupler - third), cosine)

    def bounds(self, joint: int) -> tuple[Value, Value]:
        a1, a2, a3, a4 = self._from(joint)
        first, second = (((a2 + side * a3) ** 2 - a1**2 - a4**2) / (2 * a1 * a4) for side in (1, -1))
        return first, second


class Spherical4R(_Cyclic):
    """τi is the arc from axis i to axis i + 1. Axis 1 is (0, 0, 1) and axis 4 is (0, sin τ4, cos τ4)."""

    kind, names = "spherical", ("τ₁", "τ₂", "τ₃", "τ₄")

    @property
    def flaw(self) -> str | None:
        for name, twist in zip(self.names, self.parameters, strict=True):
            if abs(math.sin(twist)) < 1e-9:
                return f"{name} is {math.degrees(twist):g}°, so two axes coincide and only a triangle is left."
        return None

    def _close(self, first: Value, mode: Value, *links: Value) -> Closure:
        s1, s2, s3, s4 = map(np.sin, links)
        c1, c2, c3, c4 = map(np.cos, links)
        sin1, cos1 = np.sin(first), np.cos(first)
        cosine = (c2 * c3 - c1 * c4 + s1 * s4 * cos1) / (s2 * s3)
        third = _arc(cosine, mode)
        sin3, cos3 = np.sin(third), np.cos(third)
        second = np.arctan2(c1 * s4 * cos1 + s1 * c4, s4 * sin1) + np.arctan2(c2 * s3 * cos3 + s2 * c3, s3 * sin3)
        fourth = np.arctan2(c3 * s2 * cos3 + s3 * c2, s2 * sin3) + np.arctan2(c4 * s1 * cos1 + s4 * c1, s1 * sin1)
        return Closure((second, third, fourth), cosine)

    def bounds(self, joint: int) -> tuple[Value, Value]:
        t1, t2, t3, t4 = self._from(joint)
        first, second = (
            (np.cos(t1) * np.cos(t4) - np.cos(t2 + side * t3)) / (np.sin(t1) * np.sin(t4)) for side in (1, -1)
        )
        return first, second


class RRRP(Chain):
    """The crank's pivot is at the origin, its pin at a1 (cos θ1, sin θ1) and the slider's pin at (-a4, d4)."""

    kind, names, variables = "RRRP", ("a₁", "a₂", "a₄"), ("v1", "v2", "v3", "d4")

    @property
    def flaw(self) -> str | None:
        zero = [name for name, a in zip(self.names[:2], self.lengths, strict=False) if a <= 1e-9 * max(self.lengths)]
        return f"{zero[0]} is zero, so two pins coincide and the slider cannot move." if zero else None

    def close(self, value: Value, mode: Value, joint: int = 0) -> Closure:
        a1, a2, a4 = self.parameters
        if joint == 0:
            cosine = -(a4 + a1 * np.cos(value)) / a2
            first, third = value, _arc(cosine, mode)
        elif joint == 2:
            cosine = -(a4 + a2 * np.cos(value)) / a1
            first, third = _arc(cosine, mode), value
        elif joint == 1:
            reach = a1 + a2 * cis(value)
            cosine = -a4 / abs(reach)
            first = _arc(cosine, mode) - np.angle(reach)
            third = -first - value
        else:
            cosine = (a4**2 + value**2 - a1**2 - a2**2) / (2 * a1 * a2)
            second = _arc(cosine, mode)
            first = np.angle((1j * value - a4) * (a1 + a2 * cis(-second)))
            third = -first - second
        return Closure((first, -first - third, third, a1 * np.sin(first) - a2 * np.sin(third)), cosine)

    def bounds(self, joint: int) -> tuple[Value, Value]:
        a1, a2, a4 = self.parameters
        if joint == 3:
            near, far = (np.sqrt(np.maximum((a1 + side * a2) ** 2 - a4**2, 0)) for side in (1, -1))
            return near, far
        if joint == 1:
            return (a4**2 - a1**2 - a2**2) / (2 * a1 * a2), np.sign(a1 * a2) * np.inf
        own, other = (a1, a2) if joint == 0 else (a2, a1)
        return (other - a4) / own, (-other - a4) / own


class PRRP(Chain):
    """The slides cross at the origin. Pin 1 is at (d1, 0), and pin 2 at d4 (-cos τ4, sin τ4)."""

    kind, names, variables = "PRRP", ("a₂", "τ₄"), ("d1", "v2", "v3", "d4")

    @property
    def flaw(self) -> str | None:
        if abs(math.sin(self.parameters[1])) < 1e-9:
            return "The two slides are parallel, so the bar only shifts along them and no joint turns."
        return None if self.parameters[0] else "a₂ is zero, so both pins are held where the slides cross."

    def close(self, value: Value, mode: Value, joint: int = 0) -> Closure:
        a2, twist = self.parameters
        reach = a2 / np.sin(twist)
        cosine = {0: -value / reach, 3: value / reach}.get(joint, 0 * value * reach)
        given = _arc(cosine, mode) if joint in (0, 3) else value
        second = given if joint in (1, 3) else -twist - given
        return Closure((-reach * np.cos(second + twist), second, -twist - second, reach * np.cos(second)), cosine)

    def bounds(self, joint: int) -> tuple[Value, Value]:
        a2, twist = self.parameters
        return (-np.inf, np.inf) if self.turns(joint) else (0.0, abs(a2 / np.sin(twist)))


CHAINS: dict[str, type[Chain]] = {chain.kind: chain for chain in (Planar4R, RRRP, PRRP, Spherical4R)}
