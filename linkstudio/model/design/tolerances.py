"""How exactly a design is to be made. None of it has a part in the motion."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

FeatureKind = Literal["length", "across", "x", "y", "offset", "angle", "phase", "clearance"]


class Feature(NamedTuple):
    """Something that is made a little wrong, and the parts that it is `of`.

    ``length`` is between two points, in sorted order. ``across`` is how far the second of two points lies to the left
    of where it should, seen from the first. ``x`` and ``y`` are of a fixed point, ``offset`` and ``angle`` of a slide,
    ``phase`` of a gear, and ``clearance`` of a pin.
    """

    kind: FeatureKind
    of: tuple[str, ...]

    @classmethod
    def length(cls, first: str, second: str) -> "Feature":
        return cls("length", tuple(sorted((first, second))))

    @property
    def key(self) -> str:
        """Such as ``A,B`` or ``G.x``."""
        names = ",".join(self.of)
        return names if self.kind == "length" else f"{names}.{self.kind}"

    @property
    def is_angle(self) -> bool:
        return self.kind in ("angle", "phase")

    @property
    def part_kind(self) -> Literal["point", "slide", "gear"]:
        if self.kind in ("offset", "angle"):
            return "slide"
        return "gear" if self.kind == "phase" else "point"


@dataclass(frozen=True)
class Tolerance:
    """One `Feature` may be off by ± `value`, in units or degrees. For a pin, `value` is its clearance."""

    kind: FeatureKind
    of: tuple[str, ...]
    value: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "of", tuple(sorted(self.of) if self.kind == "length" else self.of))

    @property
    def feature(self) -> Feature:
        return Feature(self.kind, self.of)


@dataclass(frozen=True)
class Tolerances:
    """Every distance may be off by ± `length` and every angle by ± `angle` degrees, and every hole is wider than its
    pin by `clearance`, except for the `dimensions` that have a value of their own."""

    length: float = 0.0
    angle: float = 0.0
    clearance: float = 0.0
    dimensions: tuple[Tolerance, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "dimensions", tuple(self.dimensions))

    @property
    def own(self) -> dict[Feature, float]:
        return {each.feature: each.value for each in self.dimensions}

    def general(self, feature: Feature) -> float:
        if feature.kind == "clearance":
            return self.clearance
        return self.angle if feature.is_angle else self.length

    def of(self, feature: Feature) -> float:
        return self.own.get(feature, self.general(feature))
