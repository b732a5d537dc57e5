"""The five dyads in closed form, over any number of poses at once.

A dyad is two bodies, joined to each other and each to something already placed. Its *gap* is the length by which
it misses being stretched or folded: zero at a dead or change point, negative where it cannot be assembled. Its
*lean* is the determinant of its two equations, which changes smoothly and has the sign of its assembly.

Where the gap is negative the dyad is laid flat, and reports by how much that stretches it. Everywhere else the closed
forms keep the lengths by construction.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from linkstudio.kinematics.jets import Jet, cis, join, root, square
from linkstudio.kinematics.skeleton import Prism
from linkstudio.model.geometry import Value, cross, dot

_FARTHEST_CROSSING = 1e3  # sizes; where two guides cross further away than this, the joint has run off to infinity


class Frame(NamedTuple):
    """A body's pose: its point `local` is at `world`, and it has turned by ``arm * unit`` from the drawn pose.

    The turn stays a product, so placing a point costs one multiplication of arrays.
    """

    local: Value = 0j
    world: Value = 0j
    arm: Value = 1 + 0j
    unit: Value = 1 + 0j

    @property
    def turn(self) -> Value:
        return self.arm * self.unit

    def at(self, local: Value) -> Value:
        return local if self is STILL else self.world + self.arm * (self.unit * (local - self.local))

    def carrying(self, inner: Frame) -> Frame:
        """The pose of a body that has the pose `inner` relative to this one."""
        if self is STILL or inner is STILL:
            return inner if self is STILL else self
        return Frame(inner.local, self.at(inner.world), self.arm * inner.arm, self.unit * inner.unit)


STILL = Frame()


class Parameter:
    """Values of the parameter that the inputs follow."""

    def __init__(self, values: Value) -> None:
        self._values = values

    @property
    def values(self) -> Value:
        return self._values

    def turn(self, rate: float) -> Value:
        return cis(self.values * rate)


class Driven(NamedTuple):
    """A body that an input moves against `parent`: about `pivot`, or `along` a line."""

    body: int
    parent: int
    rate: float
    pivot: complex
    along: complex | None


def driven_frames(leader: int, chain: Sequence[Driven], parameter: Parameter) -> dict[int, Frame]:
    """The poses, relative to their leader, of bodies that inputs hold together."""
    frames = {leader: STILL}
    for body, parent, rate, pivot, along in chain:
        if along is None:
            step = Frame(pivot, pivot, parameter.turn(rate))
        else:
            step = Frame(0j, parameter.values * (rate * along))
        frames[body] = frames[parent].carrying(step)
    return frames


class Placement:
    """The bodies and points placed so far, and the most by which each pose stretches a link.

    If it is `gauged`, each dyad adds its gap and its lean.
    """

    def __init__(
        self, drawn: Mapping[str, complex], owner: Mapping[str, int], parameter: Parameter, gauged: bool = False
    ) -> None:
        self.drawn = drawn
        self.owner = owner
        self.parameter = parameter
        self.gauged = gauged
        self.frames: dict[int, Frame] = {}
        self.points: dict[str, Value] = {}
        self.gaps: list[Value] = []
        self.leans: list[Value] = []
        self.stretch: Value = 0.0

    def add_stretch(self, stretch: Value) -> None:
        self.stretch = np.maximum(self.stretch, stretch)

    def point(self, name: str) -> Value:
        if name not in self.points:
            self.points[name] = self.frames[self.owner[name]].at(self.drawn[name])
        return self.points[name]


@dataclass(frozen=True)
class Side:
    """Half a dyad: the `leader` holds the inner joint, and it or a body driven from it holds the `outer` one."""

    leader: int
    chain: tuple[Driven, ...]
    holder: int
    outer: str | Prism


class Limb:
    """A side at given values of the parameter, before it is placed."""

    def __init__(self, side: Side, placement: Placement) -> None:
        self.members = driven_frames(side.leader, side.chain, placement.parameter)
        holder, outer = self.members[side.holder], side.outer
        if isinstance(outer, str):
            self.local, self.world = holder.at(placement.drawn[outer]), placement.point(outer)
        else:
            rail = placement.frames[outer.guide if outer.body == side.holder else outer.body]
            self.local, self.world = holder.at(0j), rail.at(0j)
            self.turn, self.along = rail.turn / holder.turn, rail.turn * outer.along

    def slid(self, travel: Value = 0.0) -> Frame:
        return Frame(self.local, self.world + travel * self.along, self.turn)

    def swung(self, arm: Value, unit: Value = 1 + 0j) -> Frame:
        return Frame(self.local, self.world, arm, unit)


@dataclass(frozen=True)
class Dyad:
    """`inner` is the pin or the prism between the sides; a side with an outer pin comes first."""

    first: Side
    second: Side
    inner: str | Prism
    flips: ClassVar[bool] = True  # whether it has two assemblies, which meet where the gap is zero

    def place(self, placement: Placement, sign: Value) -> None:
        first, second = Limb(self.first, placement), Limb(self.second, placement)
        for limb, frame in zip((first, second), self._solve(placement, first, second, sign), strict=True):
            for body, member in limb.members.items():
                placement.frames[body] = frame.carrying(member)

    def drawn_lean(self, drawn: Mapping[str, complex]) -> float:
        raise NotImplementedError

    def drawn_gap(self, drawn: Mapping[str, complex]) -> float:
        raise NotImplementedError

    def shortest_arm(self, drawn: Mapping[str, complex]) -> float:
        """The least distance of two pins on one side. Where that is zero, the closed form cannot turn that side."""
        joints = (self.first.outer, self.inner, self.second.outer)
        pins = [(p, q) for p, q in itertools.pairwise(joints) if isinstance(p, str) and isinstance(q, str)]
        return min((abs(drawn[p] - drawn[q]) for p, q in pins), default=math.inf)

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: Value) -> tuple[Frame, Frame]:
        raise NotImplementedError

    def _joints(self, drawn: Mapping[str, complex]) -> list[complex]:
        """First outer, inner and second outer joint: a pin's place or a prism's direction."""
        return [drawn[j] if isinstance(j, str) else j.along for j in (self.first.outer, self.inner, self.second.outer)]


def _falls_short(discriminant: Value) -> bool:
    """Whether the dyad cannot be assembled in some pose. A jet is never asked: its rates are infinite there."""
    return not isinstance(discriminant, Jet) and not np.minimum.reduce(discriminant, None) >= 0


class RRR(Dyad):
    def drawn_lean(self, drawn: Mapping[str, complex]) -> float:
        start, inner, end = self._joints(drawn)
        return cross(end - start, inner - start)

    def drawn_gap(self, drawn: Mapping[str, complex]) -> float:
        start, inner, end = self._joints(drawn)
        return float(self._gap(abs(inner - start), abs(inner - end), abs(end - start)))

    @staticmethod
    def _gap(near: Value, far: Value, distance: Value) -> Value:
        return np.minimum(near + far - distance, distance - abs(near - far))

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: Value) -> tuple[Frame, Frame]:
        inner = self._joints(placement.drawn)[1]
        near = inner - first.local
        far = inner - second.local
        base = second.world - first.world
        span = square(base)
        inverse = _inverse(span)
        along = inverse * (0.5 * (square(near) - square(far))) + 0.5  # of the inner pin, in lengths of the base
        discriminant = inverse * square(near) - along * along
        across = root(discriminant) * sign
        if _falls_short(discriminant):
            along = np.where(discriminant < 0, np.sign(along) * abs(near) * np.sqrt(inverse), along)
            placement.add_stretch(np.where(span > 0, -self._gap(abs(near), abs(far), np.sqrt(span)), np.inf))
        arm = base * join(along, across)
        placement.points[str(self.inner)] = first.world + arm
        if placement.gauged:
            placement.gaps.append(self._gap(abs(near), abs(far), np.sqrt(span)))
            placement.leans.append(across * span)
        return first.swung(arm, 1 / near), second.swung(arm - base, 1 / far)


class RRP(Dyad):
    def drawn_lean(self, drawn: Mapping[str, complex]) -> float:
        start, inner, along = self._joints(drawn)
        return dot(along, inner - start)

    def drawn_gap(self, drawn: Mapping[str, complex]) -> float:
        start, inner, along = self._joints(drawn)
        return abs(inner - start) - abs(cross(along, inner - start))

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: Value) -> tuple[Frame, Frame]:
        inner = self._joints(placement.drawn)[1]
        near = inner - first.local
        offset = (second.slid().at(inner) - first.world) * second.along.conjugate()
        aside = offset.imag
        discriminant = square(near) - aside * aside
        ahead = root(discriminant) * sign
        if _falls_short(discriminant):
            placement.add_stretch(abs(aside) - abs(near))
        arm = join(ahead, aside) * second.along
        pin = first.world + arm
        placement.points[str(self.inner)] = pin
        if placement.gauged:
            placement.gaps.append(abs(near) - abs(aside))
            placement.leans.append(ahead)
        return first.swung(arm, 1 / near), Frame(inner, pin, second.turn)


class RPR(Dyad):
    def drawn_lean(self, drawn: Mapping[str, complex]) -> float:
        start, along, end = self._joints(drawn)
        return dot(along, end - start)

    def drawn_gap(self, drawn: Mapping[str, complex]) -> float:
        start, along, end = self._joints(drawn)
        return abs(end - start) - abs(cross(along, end - start))

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: Value) -> tuple[Frame, Frame]:
        along = self._joints(placement.drawn)[1]
        base = second.world - first.world
        aside = cross(along, second.local - first.local)
        span = square(base)
        discriminant = span - aside * aside
        ahead = root(discriminant) * sign
        arm = base * _inverse(join(ahead, aside))
        if _falls_short(discriminant):
            arm = arm / abs(arm)
            placement.add_stretch(abs(aside) - np.sqrt(span))
        if placement.gauged:
            placement.gaps.append(np.sqrt(span) - abs(aside))
            placement.leans.append(ahead)
        return first.swung(arm, 1 / along), second.swung(arm, 1 / along)


class Crossing(Dyad):
    """PRP and RPP: a point lies where two lines cross, so there is one assembly.

    Its gap closes as the lines turn parallel. If they are then apart, the point runs off to infinity and the gap turns
    negative. If they pass through each other, the gap only touches zero and the motion goes on.
    """

    flips = False

    def drawn_lean(self, drawn: Mapping[str, complex]) -> float:
        outer, inner, along = self._joints(drawn)
        return cross(along, outer if isinstance(self.inner, str) else inner)

    def drawn_gap(self, drawn: Mapping[str, complex]) -> float:
        return abs(self.drawn_lean(drawn))

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: Value) -> tuple[Frame, Frame]:
        inner = self._joints(placement.drawn)[1]
        if isinstance(self.inner, str):
            frame, mark, line = first.slid(), inner, first.along
        else:
            frame, mark, line = first.swung(second.turn), 0j, second.turn * inner
        sine = cross(second.along, line)
        apart = cross(frame.at(mark) - second.slid().at(mark), line)
        other = second.slid(apart * _inverse(sine))
        if placement.gauged:
            placement.gaps.append(abs(sine) - np.minimum(abs(apart), 1) / _FARTHEST_CROSSING)
            placement.leans.append(sine)
        if isinstance(self.inner, str):
            frame = Frame(mark, other.at(mark), first.turn)
        return frame, other


def _inverse(value: Value) -> Value:
    """``1 / value``, which is infinite or NaN for a zero of any type."""
    return 1 / value if isinstance(value, Jet) else np.divide(1, value)


def make_dyad(first: Side, second: Side, inner: str | Prism) -> Dyad | None:
    """The dyad of these joints; None for three prisms, which leave the bodies free."""
    if not isinstance(first.outer, str):
        first, second = second, first
    letters = "".join("R" if isinstance(joint, str) else "P" for joint in (first.outer, inner, second.outer))
    kind = {"RRR": RRR, "RRP": RRP, "RPR": RPR, "PRP": Crossing, "RPP": Crossing}.get(letters)
    return kind(first, second, inner) if kind else None
