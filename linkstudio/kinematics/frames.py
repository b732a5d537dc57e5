"""The poses of bodies at many values of the parameter at once, and the bodies that the inputs move directly."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.jets import Array, Quantity, cis
from linkstudio.model.geometry import Floats


class Frame(NamedTuple):
    """A body's pose: its point `local` is at `world`, and it has turned by ``arm * unit`` from the drawn pose.

    The turn stays a product of an array and a number, so placing a point costs one multiplication of arrays.
    """

    local: Quantity = 0j
    world: Quantity = 0j
    arm: Quantity = 1 + 0j
    unit: Quantity = 1 + 0j

    @property
    def turn(self) -> Quantity:
        return self.arm * self.unit

    def at(self, local: Quantity) -> Quantity:
        """Where a point of the body has gone."""
        if self is STILL:
            return local
        return self.world + self.arm * (self.unit * (local - self.local))

    def carrying(self, inner: Frame) -> Frame:
        """The pose of a body that has the pose `inner` relative to this one."""
        if self is STILL:
            return inner
        if inner is STILL:
            return self
        return Frame(inner.local, self.at(inner.world), self.arm * inner.arm, self.unit * inner.unit)


STILL = Frame()


class Parameter:
    """Values of the one parameter that all the inputs follow."""

    def __init__(self, values: Quantity) -> None:
        self._values = values

    @property
    def values(self) -> Quantity:
        return self._values

    def turned(self, joint: DrivenJoint) -> Frame:
        """The pose of a turning joint's body, relative to its parent."""
        return Frame(joint.pivot, joint.pivot, cis(self.values * joint.rate))

    def shift_of(self, joint: DrivenJoint, along: complex) -> Quantity:
        return self.values * (joint.rate * along)


class Inputs(Parameter):
    """In place of one parameter, a value of its own for each of the plan's inputs."""

    def __init__(self, values: Sequence[Quantity]) -> None:
        super().__init__(values[0])
        self._each = values

    def turned(self, joint: DrivenJoint) -> Frame:
        return Frame(joint.pivot, joint.pivot, cis(self._travel(joint)))

    def shift_of(self, joint: DrivenJoint, along: complex) -> Quantity:
        return self._travel(joint) * along

    def _travel(self, joint: DrivenJoint) -> Quantity:
        travel: Quantity = 0.0
        for value, share in zip(self._each, joint.shares, strict=True):
            if share:
                travel = value * share + travel
        return travel


class DrivenJoint(NamedTuple):
    """An input moves `body` against `parent` by `rate` times the parameter: about `pivot`, or `along` a line.

    That is the sum of each of the plan's inputs times its share: only one has a share, unless gears pass them on.
    """

    body: int
    parent: int
    rate: float
    pivot: complex
    along: complex | None
    shares: tuple[float, ...]


def driven_frames(leader: int, chain: Sequence[DrivenJoint], parameter: Parameter) -> dict[int, Frame]:
    """The poses, relative to their leader, of bodies that inputs hold together."""
    frames = {leader: STILL}
    for joint in chain:
        step = parameter.turned(joint) if joint.along is None else Frame(0j, parameter.shift_of(joint, joint.along))
        frames[joint.body] = frames[joint.parent].carrying(step)
    return frames


class Placement:
    """The bodies and points placed so far, and the most by which each pose stretches a link.

    `drawn` has the points' places in the drawn pose, and `owner` the body that places each. If the placement is
    `gauged`, each dyad adds its gap and its lean.
    """

    def __init__(
        self, drawn: Mapping[str, complex], owner: Mapping[str, int], parameter: Parameter, gauged: bool = False
    ) -> None:
        self.drawn = drawn
        self.owner = owner
        self.parameter = parameter
        self.gauged = gauged
        self.frames: dict[int, Frame] = {}
        self.points: dict[str, Quantity] = {}
        self.gaps: list[Quantity] = []
        self.leans: list[Quantity] = []
        self.stretch: float | Floats = 0.0

    def add_stretch(self, stretch: Array) -> None:
        self.stretch = np.maximum(self.stretch, stretch)

    def point(self, name: str) -> Quantity:
        if name not in self.points:
            self.points[name] = self.frames[self.owner[name]].at(self.drawn[name])
        return self.points[name]
