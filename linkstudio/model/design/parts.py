"""The records that a design is made of, and the limits on their numbers."""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, Protocol

from linkstudio.model.splines import Spline, spline_through

GROUND = "ground"
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
MOST_LINKS = 2000
MOST_POINTS = 6000
MOST_CURVE_POINTS = 5000
MOST_TEETH = 1000
OFF_ITS_SLOT = 1e-4  # of the design's size: a pin that misses its slot by less has only been rounded
MOST_STEPS = 2000  # of a program
SHORTEST_STEP = 1e-9  # seconds
LONGEST_NAME = 200
LARGEST_NUMBER = 1e15
SHORTEST_LINK = 1e-9  # of the design's size: the direction of a shorter one would be mostly round-off
_DEGREES_A_SECOND = 6.0  # at 1 rpm


@dataclass(frozen=True)
class Slide:
    """Keeps `point` of `link` on a line fixed in `guide`, which runs through the point at `angle` degrees.

    With `turns`, the two links may turn against each other: a pin in a slot. A slot may be curved, as drawn:

    - a circle about `centre`, or only the `arc` between two angles, counted from the point;
    - a spline `through` points, open or `closed`.

    A closed one is a cam's groove. With a `roller` of some radius, it is the path of that roller's centre round a disc
    cam. With `face`, it is the outline of a disc cam, which touches the link's line through `point` at that angle.
    """

    point: str
    link: str
    guide: str = GROUND
    angle: float = 0.0
    turns: bool = False
    centre: tuple[float, float] | None = None
    through: tuple[tuple[float, float], ...] = ()
    closed: bool = False
    arc: tuple[float, float] | None = None
    roller: float | None = None
    face: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "through", tuple((float(x), float(y)) for x, y in self.through))

    @property
    def is_curved(self) -> bool:
        return self.centre is not None or bool(self.through)

    @property
    def is_loop(self) -> bool:
        """Whether it is a curve without ends."""
        return self.closed or (self.centre is not None and self.arc is None)

    @cached_property
    def spline(self) -> Spline | None:
        return spline_through(self.through, self.closed) if self.through else None

    def carried(self, carry: Callable[[complex], complex]) -> Slide:
        """With its curve's points moved."""

        def moved(place: tuple[float, float]) -> tuple[float, float]:
            new = complex(carry(complex(*place)))
            return new.real, new.imag

        return replace(self, centre=self.centre and moved(self.centre), through=tuple(map(moved, self.through)))


@dataclass(frozen=True)
class Gear:
    """Two `links`, each pinned once to `carrier`. Against it, the second turns `ratio` times as far as the first.

    A negative ratio is an external mesh, and a positive one an internal mesh. With `belt`, the radius of the first
    link's pulley, it is a belt or a chain, which is crossed if the ratio is negative. `teeth` are those of the two
    wheels, and `phase` is the direction of one of the first's as drawn, in degrees; neither has a part in the motion.
    """

    links: tuple[str, str]
    ratio: float
    carrier: str = GROUND
    belt: float | None = None
    pressure_angle: float = 20.0
    teeth: tuple[int, int] | None = None
    phase: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "links", tuple(self.links))


@dataclass(frozen=True)
class Rack:
    """The pinion `link` is pinned to the guide of `slide`, which travels `radius` times the pinion's turn in radians.

    `teeth` and `phase` are the pinion's, as in `Gear`.
    """

    link: str
    slide: str
    radius: float
    pressure_angle: float = 20.0
    teeth: int | None = None
    phase: float = 0.0


@dataclass(frozen=True)
class Step:
    """For `seconds`, a drive's travel moves `to` a value by one of the `LAWS`; without `to`, it dwells."""

    seconds: float
    to: float | None = None
    law: str = "linear"


@dataclass(frozen=True)
class Drive:
    """Turns `link` against `base` at `speed` rpm, or pushes `slide` at `speed` units a second.

    `limits` bound its travel from the drawn pose, in degrees or units; the motion turns back there.
    Rates are those of passing a pose at `speed` with `acceleration`, in degrees or units a second squared.
    A `program` takes the place of both. Its travel is `start` at time 0, and it repeats from where it ended.
    """

    link: str | None = None
    base: str = GROUND
    slide: str | None = None
    speed: float = 10.0
    limits: tuple[float, float] | None = None
    acceleration: float = 0.0
    program: tuple[Step, ...] = ()
    start: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "program", tuple(self.program))

    @property
    def label(self) -> str:
        return f"the drive on {self.slide or self.link}"

    @property
    def rate(self) -> float:
        """Travel in a second, in degrees or units."""
        return self.speed if self.slide else self.speed * _DEGREES_A_SECOND


@dataclass(frozen=True)
class Underlay:
    """A picture to trace over: a PNG or JPEG in base 64, `width` units wide, with its `centre` at a place."""

    image: str = field(repr=False)
    centre: tuple[float, float]
    width: float

    def mapped(self, about: complex, factor: float, shift: complex = 0) -> Underlay:
        """Scaled about a place, then shifted."""
        centre = about + (complex(*self.centre) - about) * factor + shift
        return Underlay(self.image, (centre.real, centre.imag), self.width * factor)


@dataclass(frozen=True)
class Constraint:
    """A lock on the shapes of links, which edits keep. It has no part in the motion, and holds in every pose.

    ``equal`` has four `points`: the first two are as far apart as the last two, and each pair is on a link.
    ``line`` has three points of one link, which are in line.
    ``angle`` has three points of one link: seen from the second, the third is `angle` degrees on from the first.
    """

    kind: Literal["equal", "line", "angle"]
    points: tuple[str, ...]
    angle: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", tuple(self.points))

    @property
    def groups(self) -> tuple[tuple[str, ...], ...]:
        """The sets of its points that must each be on one link."""
        return (self.points[:2], self.points[2:]) if self.kind == "equal" else (self.points,)

    @property
    def label(self) -> str:
        names = ["–".join(group) for group in self.groups]
        if self.kind == "equal":
            return " = ".join(names)
        if self.kind == "line":
            return f"{names[0]} in line"
        return f"∠{names[0]} = {self.angle:.6g}°"


@dataclass(frozen=True)
class MachineTask:
    """A synthesis task of one machine among several: that which holds `links`.

    The task has its own coordinates, and they go wherever the whole machine is moved. Their origin is at `origin`
    in the sketch and their x axis at `angle` degrees; if they are `mirrored`, y is clockwise from x.
    """

    task: Mapping[str, Any]
    links: tuple[str, ...]
    origin: tuple[float, float] = (0.0, 0.0)
    angle: float = 0.0
    mirrored: bool = False


@dataclass(frozen=True)
class Stretch:
    """The part of a trace that is drawn while `link` turns from the direction `start` up to `end`, in degrees, or
    while `slide` goes from one place on its guide to the other.

    A link that rocks passes them more than once. The part is then the one whose middle is nearest to `side`, which
    is counted from the middle of the whole trace.
    """

    start: float
    end: float
    link: str | None = None
    slide: str | None = None
    side: tuple[float, float] = (0.0, 0.0)


class Named(Protocol):
    """The parts of a design that a measure may name."""

    @property
    def points(self) -> Container[str]: ...
    @property
    def links(self) -> Container[str]: ...
    @property
    def slides(self) -> Container[str]: ...


@dataclass(frozen=True)
class Measure:
    """Something that the user wants measured. It has no part in the motion.

    ``distance`` is between two `points`, and ``x`` and ``y`` are the coordinates of one.
    ``angle`` is counter-clockwise: with two points, from the x axis to their line; with three, at the second, from
    the first to the third; with four, from the line of the first two to that of the last two.
    ``straightness`` is the width of the narrowest strip that holds the trace of one point, or a `stretch` of it.
    """

    kind: Literal["distance", "angle", "x", "y", "straightness"]
    points: tuple[str, ...]
    stretch: Stretch | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", tuple(self.points))

    @property
    def lines(self) -> list[tuple[str, str]]:
        """The line of a distance, or the sides of an angle, each from one point to another."""
        if len(self.points) == 3:
            first, corner, second = self.points
            return [(corner, first), (corner, second)]
        return list(zip(self.points[::2], self.points[1::2], strict=False))

    def missing(self, design: Named) -> list[str]:
        """The parts that it names and the design lacks, such as ``point C``."""
        parts = [f"point {point}" for point in self.points if point not in design.points]
        if self.stretch and self.stretch.link is not None and self.stretch.link not in design.links:
            parts.append(f"link {self.stretch.link}")
        if self.stretch and self.stretch.slide is not None and self.stretch.slide not in design.slides:
            parts.append(f"slide {self.stretch.slide}")
        return parts
