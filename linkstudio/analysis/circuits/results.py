"""What a singularity trace returns."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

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
class Trace:
    """`curves` are rows of the dimension and the input at which it has a dead point; a turning input counts on through
    whole turns. `value` is the dimension as drawn, and `margin` how far it is from where `answer` would change.
    Unless the trace is `complete`, `notes` say what is in doubt."""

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

    def to_data(self) -> dict[str, Any]:
        return asdict(self) | {"curves": [curve.tolist() for curve in self.curves]}
