"""The five dyads in closed form, over any number of poses at once. Points and directions are complex numbers.

A dyad is two bodies, joined to each other and each to something already placed. R is a pin and P a slide. Its *gap*
is the length by which it misses being stretched or folded: zero at a dead or change point, negative where it cannot be
assembled. Its *lean* is the determinant of its two equations, which changes smoothly and has the sign of its assembly.

Where the gap is negative the dyad is laid flat, and reports by how much that stretches it. Everywhere else the closed
forms keep the lengths by construction.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, cast

import numpy as np

from linkstudio.kinematics.frames import DrivenJoint, Frame, Placement, driven_frames
from linkstudio.kinematics.jets import (
    Array,
    Jet,
    Quantity,
    complex_of,
    reciprocal,
    root,
    squared_length,
    value_of,
    wedge,
)
from linkstudio.kinematics.skeleton import Joint, Prism
from linkstudio.model.geometry import cross, dot

_FARTHEST_CROSSING = 1e3  # sizes; where two guides cross further away than this, the joint has run off to infinity


@dataclass(frozen=True)
class Side:
    """Half a dyad: the `leader` holds the inner joint, and it or a body driven from it holds the `outer` one."""

    leader: int
    chain: tuple[DrivenJoint, ...]
    holder: int
    outer: Joint

    @property
    def bodies(self) -> list[int]:
        return [self.leader, *(joint.body for joint in self.chain)]


class Limb:
    """A side at given values of the parameter, before it is placed.

    Its point `local` is at `world`: the outer pin, or any point of an outer slide before it has slid. Such a slide
    also fixes the limb's `turn`, and runs `along` a direction.
    """

    def __init__(self, side: Side, placement: Placement) -> None:
        self.members = driven_frames(side.leader, side.chain, placement.parameter)
        holder, outer = self.members[side.holder], side.outer
        if isinstance(outer, Prism):
            rail = placement.frames[outer.guide if outer.body == side.holder else outer.body]
            self.local = holder.at(0j)
            self.world = rail.at(0j)
            self.turn = rail.turn / holder.turn
            self.along: Quantity = rail.turn * outer.along
        else:
            self.local = holder.at(placement.drawn[outer])
            self.world = placement.point(outer)

    def slid(self, travel: Quantity = 0.0) -> Frame:
        return Frame(self.local, self.world + travel * self.along, self.turn)

    def swung(self, arm: Quantity, unit: Quantity = 1 + 0j) -> Frame:
        return Frame(self.local, self.world, arm, unit)


class _Drawn(NamedTuple):
    """A dyad's joints in the drawn pose: each is a pin's place or a slide's direction."""

    first: complex
    inner: complex
    second: complex


@dataclass(frozen=True)
class Dyad:
    """`inner` is the joint between the sides; a side with an outer pin comes first."""

    first: Side
    second: Side
    inner: Joint
    flips: ClassVar[bool] = True  # whether it has two assemblies, which meet where the gap is zero

    @property
    def bodies(self) -> list[int]:
        return self.first.bodies + self.second.bodies

    @property
    def joints(self) -> tuple[Joint, Joint, Joint]:
        return self.first.outer, self.inner, self.second.outer

    def place(self, placement: Placement, sign: int | Array) -> None:
        first, second = Limb(self.first, placement), Limb(self.second, placement)
        first_frame, second_frame = self._solve(placement, first, second, sign)
        for limb, frame in ((first, first_frame), (second, second_frame)):
            for body, member in limb.members.items():
                placement.frames[body] = frame.carrying(member)

    def drawn_lean(self, at: Mapping[str, complex]) -> float:
        raise NotImplementedError

    def drawn_gap(self, at: Mapping[str, complex]) -> float:
        raise NotImplementedError

    def shortest_arm(self, at: Mapping[str, complex]) -> float:
        """The least distance of two pins on one side. Where that is zero, the closed form cannot turn that side."""
        first, inner, second = self.joints
        if not isinstance(inner, str):
            return math.inf
        return min([abs(at[outer] - at[inner]) if isinstance(outer, str) else math.inf for outer in (first, second)])

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: int | Array) -> tuple[Frame, Frame]:
        raise NotImplementedError

    def _drawn(self, at: Mapping[str, complex]) -> _Drawn:
        return _Drawn._make([at[joint] if isinstance(joint, str) else joint.along for joint in self.joints])


def _falls_short(discriminant: Quantity) -> bool:
    """Whether the dyad cannot be assembled in some pose. A jet is never asked: its rates are infinite there."""
    return not isinstance(discriminant, Jet) and not np.minimum.reduce(discriminant, None) >= 0


def _signed_root(discriminant: Quantity, sign: int | Array, falls_short: bool) -> Quantity:
    if isinstance(discriminant, np.ndarray) and isinstance(sign, int) and discriminant.ndim and not falls_short:
        result = np.sqrt(discriminant)
        return result if sign > 0 else np.negative(result, out=result)
    return root(discriminant) * sign


def _length(vector: Quantity) -> Array:
    """A single number stays a plain one, which is much the faster, and serves wherever an array does."""
    return cast(Array, abs(vector.value if isinstance(vector, Jet) else vector))


class RRR(Dyad):
    """The inner pin lies where two circles cross."""

    def drawn_lean(self, at: Mapping[str, complex]) -> float:
        start, inner, end = self._drawn(at)
        return cross(end - start, inner - start)

    def drawn_gap(self, at: Mapping[str, complex]) -> float:
        start, inner, end = self._drawn(at)
        first, second, distance = abs(inner - start), abs(inner - end), abs(end - start)
        return min(first + second - distance, distance - abs(first - second))

    @staticmethod
    def _gap(near: Quantity, far: Quantity, base: Quantity) -> Array:
        first, second, distance = _length(near), _length(far), _length(base)
        return np.minimum(first + second - distance, distance - abs(first - second))

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: int | Array) -> tuple[Frame, Frame]:
        inner = placement.drawn[str(self.inner)]
        near = inner - first.local
        far = inner - second.local
        base = second.world - first.world
        near_squared = squared_length(near)
        span = squared_length(base)
        inverse = reciprocal(span)
        # The inner pin is so far along the base and across it, in lengths of the base.
        along = inverse * (0.5 * (near_squared - squared_length(far))) + 0.5
        discriminant = inverse * near_squared - along * along
        falls_short = _falls_short(discriminant)
        across = _signed_root(discriminant, sign, falls_short)
        if falls_short:
            flat = np.sign(value_of(along)) * _length(near) / _length(base)
            along = np.where(value_of(discriminant) < 0, flat, value_of(along))
            placement.add_stretch(np.where(value_of(span) > 0, -self._gap(near, far, base), np.inf))
        arm = base * complex_of(along, across)
        placement.points[str(self.inner)] = first.world + arm
        if placement.gauged:
            placement.gaps.append(self._gap(near, far, base))
            placement.leans.append(across * span)
        return first.swung(arm, 1 / near), second.swung(arm - base, 1 / far)


class RRP(Dyad):
    """The inner pin lies where a circle crosses the line along which the second side slides."""

    def drawn_lean(self, at: Mapping[str, complex]) -> float:
        start, inner, along = self._drawn(at)
        return dot(along, inner - start)

    def drawn_gap(self, at: Mapping[str, complex]) -> float:
        start, inner, along = self._drawn(at)
        return abs(inner - start) - abs(cross(along, inner - start))

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: int | Array) -> tuple[Frame, Frame]:
        inner = placement.drawn[str(self.inner)]
        near = inner - first.local
        aside = wedge(second.along, second.slid().at(inner) - first.world)  # of the line, from the outer pin
        discriminant = squared_length(near) - aside * aside
        falls_short = _falls_short(discriminant)
        ahead = _signed_root(discriminant, sign, falls_short)
        if falls_short:
            placement.add_stretch(_length(aside) - _length(near))
        arm = complex_of(ahead, aside) * second.along
        pin = first.world + arm
        placement.points[str(self.inner)] = pin
        if placement.gauged:
            placement.gaps.append(_length(near) - _length(aside))
            placement.leans.append(ahead)
        return first.swung(arm, 1 / near), Frame(inner, pin, second.turn)


class RPR(Dyad):
    """Both sides turn together, until the slide between them passes the outer pins at its own offset."""

    def drawn_lean(self, at: Mapping[str, complex]) -> float:
        start, along, end = self._drawn(at)
        return dot(along, end - start)

    def drawn_gap(self, at: Mapping[str, complex]) -> float:
        start, along, end = self._drawn(at)
        return abs(end - start) - abs(cross(along, end - start))

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: int | Array) -> tuple[Frame, Frame]:
        along = self._drawn(placement.drawn).inner
        base = second.world - first.world
        aside = wedge(along, second.local - first.local)
        discriminant = squared_length(base) - aside * aside
        falls_short = _falls_short(discriminant)
        ahead = _signed_root(discriminant, sign, falls_short)
        direction: Quantity = base * reciprocal(complex_of(ahead, aside))  # of the slide
        if falls_short:
            direction = direction / _length(direction)
            placement.add_stretch(_length(aside) - _length(base))
        if placement.gauged:
            placement.gaps.append(_length(base) - _length(aside))
            placement.leans.append(ahead)
        return first.swung(direction, 1 / along), second.swung(direction, 1 / along)


class Crossing(Dyad):
    """PRP and RPP: a point lies where two lines cross, so there is one assembly.

    Its gap closes as the lines turn parallel. If they are then apart, the point runs off to infinity and the gap turns
    negative. If they pass through each other, the gap only touches zero and the motion goes on.
    """

    flips = False

    def drawn_lean(self, at: Mapping[str, complex]) -> float:
        drawn = self._drawn(at)
        return cross(drawn.second, drawn.first if isinstance(self.inner, str) else drawn.inner)

    def drawn_gap(self, at: Mapping[str, complex]) -> float:
        return abs(self.drawn_lean(at))

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: int | Array) -> tuple[Frame, Frame]:
        # The second side slides until its point `mark` is on the `line` through that point of the first side.
        if isinstance(self.inner, str):
            first_frame = first.slid()
            mark = placement.drawn[self.inner]
            line: Quantity = first.along
        else:
            first_frame = first.swung(second.turn)
            mark = 0j
            line = second.turn * self.inner.along
        sine = wedge(second.along, line)
        apart = wedge(first_frame.at(mark) - second.slid().at(mark), line)
        second_frame = second.slid(apart * reciprocal(sine))
        if placement.gauged:
            placement.gaps.append(_length(sine) - np.minimum(_length(apart), 1) / _FARTHEST_CROSSING)
            placement.leans.append(sine)
        if isinstance(self.inner, str):
            first_frame = Frame(mark, second_frame.at(mark), first.turn)
        return first_frame, second_frame


_KINDS: dict[str, type[Dyad]] = {"RRR": RRR, "RRP": RRP, "RPR": RPR, "PRP": Crossing, "RPP": Crossing}


def make_dyad(first: Side, second: Side, inner: Joint) -> Dyad | None:
    """The dyad of these joints; None for three slides, which leave the bodies free."""
    if isinstance(first.outer, Prism):
        first, second = second, first
    letters = "".join(["P" if isinstance(joint, Prism) else "R" for joint in (first.outer, inner, second.outer)])
    return _KINDS[letters](first, second, inner) if letters in _KINDS else None
