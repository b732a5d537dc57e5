"""What a singularity trace returns."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from linkstudio.model.geometry import Floats


@dataclass(frozen=True)
class CriticalPoint:
    """At a ``crossing`` two pieces of the motion curve meet and reconnect; at an ``isolated`` point a circuit is born
    or dies; a ``cusp`` adds or removes two dead points."""

    parameter: float
    input: float
    kind: str


@dataclass(frozen=True)
class Zone:
    """Between two critical values. `assemblies` is the most that any input has, and `least_assemblies` the fewest."""

    range: tuple[float, float]
    circuits: int
    full_cranks: int
    dead_points: int
    assemblies: int
    least_assemblies: int


@dataclass(frozen=True)
class Region:
    """A part of the trace between its curves. `assemblies` is how many there are at each place in it, or None if that
    is in doubt. It is made of `patches` side by side, each a closed outline in rows of the dimension and the input."""

    assemblies: int | None
    patches: list[Floats] = field(repr=False)


@dataclass(frozen=True)
class JointValues:
    """The input, and each joint variable by its title, in several poses. All are from the drawn pose, in degrees or
    the design's units; angles count on through whole turns."""

    input: Floats
    joints: dict[str, Floats]


@dataclass(frozen=True)
class CircuitMotion:
    """`poses` are in their order along the circuit, close enough to draw through."""

    full_crank: bool
    poses: JointValues = field(repr=False)
    dead_points: JointValues = field(repr=False)


@dataclass(frozen=True)
class MotionCurve:
    """Every circuit with the dimension at `parameter`. Unless they are `complete`, `notes` say why not."""

    parameter: float
    circuits: list[CircuitMotion]
    complete: bool
    notes: list[str]


def _plain(value: Any) -> Any:
    """With lists in place of arrays."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    return value.tolist() if isinstance(value, np.ndarray) else value


@dataclass(frozen=True)
class Trace:
    """`curves` are rows of the dimension and the input at which it has a dead point; a turning input counts on through
    whole turns. `value` is the dimension as drawn, and `margin` how far it is from where `answer` would change.
    Unless the trace is `complete`, `notes` say what is in doubt.

    `drive` names the one that moves, and `held` those that stay as drawn. `left_out` are the redundant links or slides
    with which a change of the dimension would lock the mechanism. `answer` and `notes` say so too."""

    name: str
    unit: str
    value: float
    range: tuple[float, float]
    curves: list[Floats] = field(default_factory=list, repr=False)
    critical_points: list[CriticalPoint] = field(default_factory=list)
    zones: list[Zone] = field(default_factory=list)
    answer: str = ""
    margin: float | None = None
    complete: bool = False
    notes: list[str] = field(default_factory=list)
    regions: list[Region] = field(default_factory=list, repr=False)
    motion_curves: list[MotionCurve] = field(default_factory=list, repr=False)
    drive: str = ""
    held: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def to_data(self) -> dict[str, Any]:
        return _plain(asdict(self))
