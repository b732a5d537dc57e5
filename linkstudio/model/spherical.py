"""The spherical 4R, which is a kind of design of its own."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from linkstudio.errors import DesignError
from linkstudio.model.design import Design, check_number


@dataclass(frozen=True)
class SphericalDesign:
    """Four axes through one point. All angles are degrees.

    `twists` are the arcs between the axes: input, coupler, output, ground. It is drawn at θ1 = `input`, or at the
    nearest angle at which it assembles, with the sign `mode` for θ3. The traced point is reached from axis 2 by the
    two arcs of `coupler`: along the coupler, then aside.
    """

    twists: tuple[float, float, float, float]
    input: float = 60.0
    mode: int = 1
    coupler: tuple[float, float] = (30.0, 25.0)
    speed: float = 10.0
    task: Mapping[str, Any] | None = None
    extras: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "twists", _angles(self.twists, 4, "twists"))
        object.__setattr__(self, "coupler", _angles(self.coupler, 2, "coupler"))
        for value in (*self.twists, *self.coupler, self.input, self.speed):
            check_number(value, "An angle or the speed")
        if self.mode not in (1, -1):
            raise DesignError(f"The assembly mode is {self.mode}; it must be 1 or -1.")


def _angles(given: Iterable[float], count: int, name: str) -> tuple[float, ...]:
    angles = tuple(map(float, given))
    if len(angles) != count:
        raise DesignError(f"A spherical four-bar's {name} must be {count} angles.")
    return angles


AnyDesign: TypeAlias = Design | SphericalDesign


def planar(design: AnyDesign, purpose: str) -> Design:
    """The design, which must not be spherical for this purpose."""
    if isinstance(design, SphericalDesign):
        raise DesignError(f"{purpose} needs a planar sketch, and this is a spherical four-bar.")
    return design
