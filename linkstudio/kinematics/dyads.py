"""The five dyads in closed form, over any number of poses at once.

A dyad is two bodies, joined to each other and each to something already placed. Its *gap* is the length by which
it misses being stretched or folded: zero at a dead or change point, negative where it cannot be assembled.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from linkstudio.kinematics.jets import cis, join, root, square
from linkstudio.kinematics.skeleton import Prism
from linkstudio.model.geometry import Value, cross, dot

NEARLY_PARALLEL = 1e-3  # where two guides' crossing is taken to have run off to infinity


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
    """The bodies and points placed so far. `gaps` is a list if the dyads are to report theirs."""

    def __init__(self, drawn: Mapping[str, complex], owner: Mapping[str, int], parameter: Parameter) -> None:
        self.drawn, self.owner, self.parameter = drawn, owner, parameter
        self.frames: dict[int, Frame] = {}
        self.points: dict[str, Value] = {}
        self.gaps: list[Value] | None = None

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

    def place(self, placement: Placement, sign: int) -> None:
        first, second = Limb(self.first, placement), Limb(self.second, placement)
        for limb, frame in zip((first, second), self._solve(placement, first, second, sign), strict=True):
            for body, member in limb.members.items():
                placement.frames[body] = frame.carrying(member)

    def inspect(self, drawn: Mapping[str, complex]) -> tuple[float, float, bool]:
        """In the drawn pose: a number with the assembly's sign; one that is zero if the closed form is useless;
        and whether the outer pins can pass through each other, which makes the gap vanish linearly."""
        raise NotImplementedError

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: int) -> tuple[Frame, Frame]:
        raise NotImplementedError

    def _joints(self, drawn: Mapping[str, complex]) -> list[complex]:
        """First outer, inner and second outer joint: a pin's place or a prism's direction."""
        return [drawn[j] if isinstance(j, str) else j.along for j in (self.first.outer, self.inner, self.second.outer)]


class RRR(Dyad):
    def inspect(self, drawn: Mapping[str, complex]) -> tuple[float, float, bool]:
        a, m, b = self._joints(drawn)
        return cross(b - a, m - a), min(abs(m - a), abs(m - b), abs(b - a)), abs(abs(m - a) - abs(m - b)) < 1e-7

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: int) -> tuple[Frame, Frame]:
        inner = self._joints(placement.drawn)[1]
        near, far = inner - first.local, inner - second.local
        base = second.world - first.world
        span, near2, far2 = square(base), square(near), square(far)
        inverse = 1 / span
        along = inverse * (0.5 * (near2 - far2)) + 0.5
        across = root(inverse * near2 - along * along)
        arm = base * join(along, across if sign > 0 else -across)
        placement.points[str(self.inner)] = first.world + arm
        if placement.gaps is not None:
            distance = np.sqrt(span)
            placement.gaps.append(np.minimum(abs(near) + abs(far) - distance, distance - abs(abs(near) - abs(far))))
        return first.swung(arm, 1 / near), second.swung(arm - base, 1 / far)


class RRP(Dyad):
    def inspect(self, drawn: Mapping[str, complex]) -> tuple[float, float, bool]:
        a, m, along = self._joints(drawn)
        return dot(along, m - a), abs(m - a), False

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: int) -> tuple[Frame, Frame]:
        inner = self._joints(placement.drawn)[1]
        near = inner - first.local
        offset = (second.slid().at(inner) - first.world) * second.along.conjugate()
        aside = offset.imag
        ahead = root(square(near) - aside * aside)
        arm = join(ahead if sign > 0 else -ahead, aside) * second.along
        placement.points[str(self.inner)] = pin = first.world + arm
        if placement.gaps is not None:
            placement.gaps.append(abs(near) - abs(aside))
        return first.swung(arm, 1 / near), Frame(inner, pin, second.turn)


class RPR(Dyad):
    def inspect(self, drawn: Mapping[str, complex]) -> tuple[float, float, bool]:
        a, along, b = self._joints(drawn)
        return dot(along, b - a), abs(b - a), abs(cross(along, b - a)) < 1e-7

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: int) -> tuple[Frame, Frame]:
        along = self._joints(placement.drawn)[1]
        base, aside = second.world - first.world, cross(along, second.local - first.local)
        span = square(base)
        arm = base / join(sign * root(span - aside * aside), aside)
        if placement.gaps is not None:
            placement.gaps.append(np.sqrt(span) - abs(aside))
        return first.swung(arm, 1 / along), second.swung(arm, 1 / along)


class Crossing(Dyad):
    """PRP and RPP: a point lies where two lines cross. There is one assembly, and it ends where they are parallel."""

    flips = False

    def inspect(self, drawn: Mapping[str, complex]) -> tuple[float, float, bool]:
        outer, inner, along = self._joints(drawn)
        sine = cross(along, outer if isinstance(self.inner, str) else inner)
        return sine, max(abs(sine) - 2 * NEARLY_PARALLEL, 0), False

    def _solve(self, placement: Placement, first: Limb, second: Limb, sign: int) -> tuple[Frame, Frame]:
        inner = self._joints(placement.drawn)[1]
        if isinstance(self.inner, str):
            frame, mark, line = first.slid(), inner, first.along
        else:
            frame, mark, line = first.swung(second.turn), 0j, second.turn * inner
        sine = cross(second.along, line)
        other = second.slid(cross(frame.at(mark) - second.slid().at(mark), line) / sine)
        if placement.gaps is not None:
            placement.gaps.append(sign * sine - NEARLY_PARALLEL)
        return (Frame(mark, other.at(mark), first.turn) if isinstance(self.inner, str) else frame), other


def make_dyad(first: Side, second: Side, inner: str | Prism) -> Dyad | None:
    """The dyad of these joints; None for three prisms, which leave the bodies free."""
    if not isinstance(first.outer, str):
        first, second = second, first
    letters = "".join("R" if isinstance(joint, str) else "P" for joint in (first.outer, inner, second.outer))
    kind = {"RRR": RRR, "RRP": RRP, "RPR": RPR, "PRP": Crossing, "RPP": Crossing}.get(letters)
    return kind(first, second, inner) if kind else None
