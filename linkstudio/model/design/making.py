"""How a design is to be made: the sizes of its parts, the shapes of its links, the fits of its pins, and obstacles.

Places are those of the drawn pose. Lengths are in the design's units, but those of a `Fit` are in millimetres.
What is None is chosen to suit the design.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

ShapeKind: TypeAlias = Literal["hull", "arms", "bent", "outline"]
FitKind: TypeAlias = Literal["running", "pressed", "d_shaft"]
HardwareName: TypeAlias = Literal["m3", "m3_loose", "printed"]
Places: TypeAlias = tuple[tuple[float, float], ...]


def _places(places: Places) -> Places:
    return tuple((float(x), float(y)) for x, y in places)


def _carried(places: Places, carry: Callable[[complex], complex]) -> Places:
    moved = (complex(carry(complex(x, y))) for x, y in places)
    return tuple((place.real, place.imag) for place in moved)


@dataclass(frozen=True)
class Build:
    """The sizes of all parts. `clearance` is the least room between parts of a layer, and `gap` that between layers."""

    bar_width: float | None = None
    thickness: float | None = None
    hole: float | None = None
    clearance: float | None = None
    gap: float | None = None
    kerf: float | None = None
    backlash: float | None = None
    hardware: HardwareName | None = None


@dataclass(frozen=True)
class Shape:
    """Of one link, which may be fixed in a `layer`.

    - ``hull``: the convex plate that reaches half the `width` beyond the link's points.
    - ``arms``: a bar to each point from the `hub`, which is one of the points or a place.
    - ``bent``: a bar from the first point through the `bends` to the second, with an arm to each other point.
      Without bends, it runs through all the points in turn.
    - ``outline``: the polygon `outline`.
    """

    kind: ShapeKind = "hull"
    width: float | None = None
    thickness: float | None = None
    layer: int | None = None
    hub: str | tuple[float, float] | None = None
    bends: Places = ()
    outline: Places = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "bends", _places(self.bends))
        object.__setattr__(self, "outline", _places(self.outline))
        if not isinstance(self.hub, str | None):
            object.__setattr__(self, "hub", _places((self.hub,))[0])

    def carried(self, carry: Callable[[complex], complex]) -> Shape:
        """With its places moved."""
        hub = _carried((self.hub,), carry)[0] if isinstance(self.hub, tuple) else self.hub
        return replace(self, hub=hub, bends=_carried(self.bends, carry), outline=_carried(self.outline, carry))


@dataclass(frozen=True)
class Fit:
    """Of the holes at one point. The pin sits by a `kind` of fit in one link, and the others run on it, but for the
    `links` that have their own kind.

    `pin` is the pin's diameter, `hole` that of a running hole, and `flat` a D-shaped shaft's thickness across its flat.
    """

    kind: FitKind | None = None
    links: Mapping[str, FitKind] = field(default_factory=dict)
    pin: float | None = None
    hole: float | None = None
    flat: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "links", dict(self.links))


@dataclass(frozen=True)
class Obstacle:
    """Something fixed that the links should clear: a polygon or, unless it is `closed`, a line such as a wall."""

    points: Places
    closed: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", _places(self.points))

    @property
    def corners(self) -> list[complex]:
        return [complex(x, y) for x, y in self.points]

    def carried(self, carry: Callable[[complex], complex]) -> Obstacle:
        return replace(self, points=_carried(self.points, carry))
