"""A planar mechanism in its drawn pose. No invalid `Design` can be constructed."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

from linkstudio.errors import DesignError, listing
from linkstudio.model.geometry import cross, heading
from linkstudio.model.laws import LAWS
from linkstudio.model.loading import Friction, Load, Mass, Spring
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

ROUNDED_RATIO = 1e-6  # a gear's ratio that is this near to a ratio of teeth is that, written with fewer digits

_STEEPEST_RATIO = 1000
_DEGREES_A_SECOND = 6.0  # at 1 rpm
_POINTS_OF_MEASURE = {"distance": (2,), "angle": (2, 3, 4), "x": (1,), "y": (1,), "straightness": (1,)}
_POINTS_OF_CONSTRAINT = {"equal": 4, "line": 3, "angle": 3}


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

    def missing(self, design: Design) -> list[str]:
        """The parts that it names and the design lacks, such as ``point C``."""
        parts = [f"point {point}" for point in self.points if point not in design.points]
        if self.stretch and self.stretch.link is not None and self.stretch.link not in design.links:
            parts.append(f"link {self.stretch.link}")
        if self.stretch and self.stretch.slide is not None and self.stretch.slide not in design.slides:
            parts.append(f"slide {self.stretch.slide}")
        return parts


@dataclass(frozen=True)
class Design:
    """Points in one assembled pose, the rigid links that hold them, and what slides, drives and is traced.

    `locks` are pairs of points whose distance a drag keeps, and `envelopes` pairs whose line shows its envelope.
    `constraints` are the other locks. `task` is the synthesis task that the design answers, and
    `machine_tasks` are those of further machines, or of one that has been moved.
    `colours` are those that the user gave to links, as ``#rrggbb``.
    `extras` are the keys of its file that LinkStudio does not know; they are saved again as they came.
    """

    points: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    links: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    slides: Mapping[str, Slide] = field(default_factory=dict)
    drives: tuple[Drive, ...] = ()
    traces: tuple[str, ...] = ()
    units: str = "mm"
    locks: tuple[tuple[str, str], ...] = ()
    envelopes: tuple[tuple[str, str], ...] = ()
    task: Mapping[str, Any] | None = None
    extras: Mapping[str, Any] = field(default_factory=dict)
    underlay: Underlay | None = None
    constraints: tuple[Constraint, ...] = ()
    machine_tasks: tuple[MachineTask, ...] = ()
    measures: Mapping[str, Measure] = field(default_factory=dict)
    colours: Mapping[str, str] = field(default_factory=dict)
    gears: Mapping[str, Gear | Rack] = field(default_factory=dict)
    gravity: tuple[float, float] | None = None
    masses: Mapping[str, Mass] = field(default_factory=dict)
    loads: Mapping[str, Load] = field(default_factory=dict)
    springs: Mapping[str, Spring] = field(default_factory=dict)
    friction: Mapping[str, Friction] = field(default_factory=dict)

    def __post_init__(self) -> None:
        frozen = {
            "points": MappingProxyType({name: (float(x), float(y)) for name, (x, y) in self.points.items()}),
            "links": MappingProxyType({GROUND: (), **{name: tuple(held) for name, held in self.links.items()}}),
            "slides": MappingProxyType(dict(self.slides)),
            "drives": tuple(self.drives),
            "traces": tuple(dict.fromkeys(self.traces)),
            "envelopes": tuple((p, q) for p, q in self.envelopes),
            "locks": tuple((p, q) for p, q in self.locks),
            "constraints": tuple(dict.fromkeys(self.constraints)),
            "machine_tasks": tuple(self.machine_tasks),
            "masses": MappingProxyType(dict(self.masses)),
            "loads": MappingProxyType(dict(self.loads)),
            "springs": MappingProxyType(dict(self.springs)),
            "friction": MappingProxyType(dict(self.friction)),
            "gears": MappingProxyType(dict(self.gears)),
            "colours": MappingProxyType(dict(self.colours)),
            "measures": MappingProxyType(dict(self.measures)),
        }
        for name, value in frozen.items():
            object.__setattr__(self, name, value)
        _check_names(self)
        _check_numbers(self)
        _check_links(self)
        _check_slides(self)
        _check_gears(self)
        _check_loading(self)
        _check_drives(self)
        _check_marks(self)
        _check_constraints(self)
        _check_machine_tasks(self)
        _check_colours(self)
        _check_measures(self)

    def __reduce__(self) -> tuple[type[Design], tuple[object, ...]]:
        """For `pickle` and `copy`, which cannot take the read-only mappings."""
        values = (getattr(self, each.name) for each in fields(self))
        return Design, tuple(dict(value) if isinstance(value, Mapping) else value for value in values)

    @cached_property
    def at(self) -> Mapping[str, complex]:
        """The points as complex numbers."""
        return {name: complex(x, y) for name, (x, y) in self.points.items()}

    @cached_property
    def holders(self) -> Mapping[str, tuple[str, ...]]:
        """For each point, the links that hold it."""
        found: dict[str, tuple[str, ...]] = dict.fromkeys(self.points, ())
        for link, held in self.links.items():
            for point in held:
                found[point] += (link,)
        return found

    @cached_property
    def centre(self) -> complex:
        """The mean of the points."""
        if not self.points:
            return 0j
        xs, ys = zip(*self.points.values(), strict=True)
        return complex(math.fsum(xs), math.fsum(ys)) / len(xs)

    @cached_property
    def size(self) -> float:
        """The diameter of the circle about the centre that holds every point; 1 if there is nothing to measure."""
        radius = max((abs(z - self.centre) for z in self.at.values()), default=0.0)
        return 2 * radius or 1.0

    @cached_property
    def straight_slides(self) -> Mapping[str, Slide]:
        """Those that have a travel along a line."""
        return {name: slide for name, slide in self.slides.items() if not slide.is_curved}

    @cached_property
    def open_slides(self) -> Mapping[str, Slide]:
        """Those that have a travel: along a line, or along a curve from end to end."""
        return {name: slide for name, slide in self.slides.items() if not slide.is_loop}

    def distance(self, first: str, second: str) -> float:
        return abs(self.at[second] - self.at[first])

    def shared_points(self, first: str, second: str) -> list[str]:
        """The pins between two links."""
        return [point for point in self.links[first] if second in self.holders[point]]

    def common_links(self, first: str, *others: str) -> list[str]:
        """The links that hold all these points."""
        return [link for link in self.holders[first] if all(link in self.holders[other] for other in others)]

    def coincide(self, first: str, second: str) -> bool:
        """Whether two points are too close to have a length or a direction between them."""
        return self.distance(first, second) <= max(SHORTEST_LINK * self.size, 1 / LARGEST_NUMBER**2)


def check_number(value: float, what: str) -> None:
    if math.isnan(value):
        raise DesignError(f"{what} is NaN, not a number.")
    if abs(value) > LARGEST_NUMBER:
        raise DesignError(f"{what} is {value:g}; numbers must be finite and at most {LARGEST_NUMBER:g} in size.")


def _check_names(design: Design) -> None:
    for kind, items, most in (
        ("link", design.links, MOST_LINKS),
        ("point", design.points, MOST_POINTS),
        ("slide", design.slides, MOST_LINKS),
        ("load", design.loads, MOST_LINKS),
        ("spring", design.springs, MOST_LINKS),
        ("gear", design.gears, MOST_LINKS),
        ("measure", design.measures, MOST_LINKS),
    ):
        if len(items) > most:
            raise DesignError(f"The design has {len(items)} {kind}s; the limit is {most}.")
        for name in items:
            if not name.strip() or len(name) > LONGEST_NAME or not name.isprintable():
                raise DesignError(
                    f"{name[:40]!r} cannot name a {kind}: a name has 1 to {LONGEST_NAME} printable characters."
                )


def _check_numbers(design: Design) -> None:
    if design.units not in MILLIMETRES:
        raise DesignError(f"The units are {design.units!r}; use one of {', '.join(MILLIMETRES)}.")
    if design.underlay:
        check_number(sum(map(abs, design.underlay.centre)) + design.underlay.width, "The underlay's place")
        if design.underlay.width <= 0:
            raise DesignError("The underlay's width must be greater than zero.")
    for name, (x, y) in design.points.items():
        if not abs(x) + abs(y) <= LARGEST_NUMBER:  # a quick test first, which NaN fails too
            check_number(x, f"The x of point {name}")
            check_number(y, f"The y of point {name}")


def _check_links(design: Design) -> None:
    # A slide gives its two links a direction, so they need no length: a block may have its pin on the slide.
    sliding = {link for slide in design.slides.values() for link in (slide.link, slide.guide)}
    for name, held in design.links.items():
        for point in held:
            if point not in design.points:
                raise DesignError(f"Link {name} names the point {point}, which is not among the points.")
        if len(set(held)) < len(held):
            twice = next(point for point in held if held.count(point) > 1)
            raise DesignError(f"Link {name} names the point {twice} twice.")
        if name == GROUND or name in sliding:
            continue
        if len(held) > 1 and all(design.coincide(held[0], point) for point in held[1:]):
            raise DesignError(f"Link {name} has zero length: {held[0]} and {held[1]} are at the same place.")


def _check_slides(design: Design) -> None:
    for name, slide in design.slides.items():
        if slide.point not in design.points:
            raise DesignError(f"Slide {name} names the point {slide.point}, which is not among the points.")
        for link in (slide.link, slide.guide):
            if link not in design.links:
                raise DesignError(f"Slide {name} names the link {link}, which is not among the links.")
        if slide.link == slide.guide:
            raise DesignError(f"Slide {name} has {slide.link} as both its link and its guide.")
        if slide.point not in design.links[slide.link]:
            raise DesignError(f"Slide {name} guides the point {slide.point}, which is not on its link {slide.link}.")
        check_number(slide.angle, f"The angle of slide {name}")
        _check_curve(design, name, slide)


def _check_curve(design: Design, name: str, slide: Slide) -> None:
    for is_wrong, problem in (
        (slide.is_curved and not slide.turns, 'is curved, so its pin must turn in it: give it "turns": true'),
        (slide.is_curved and slide.angle, 'is curved, so it has no "angle"'),
        (slide.centre is not None and slide.through, 'has both a "centre" and points to go "through"; keep one'),
        (slide.closed and not slide.through, 'is "closed", but has no points to go "through"'),
        (slide.arc is not None and slide.centre is None, 'has an "arc", but no "centre"'),
        (slide.roller is not None and not slide.is_loop, 'has a "roller", which needs a closed curve'),
        (slide.face is not None and not slide.closed, 'has a flat "face", which needs a closed spline'),
        (slide.face is not None and slide.roller is not None, 'has both a "roller" and a flat "face"; keep one'),
        (slide.roller is not None and not slide.roller > 0, "needs a roller whose radius is greater than zero"),
    ):
        if is_wrong:
            raise DesignError(f"Slide {name} {problem}.")
    places = [*slide.through, slide.centre or (), slide.arc or (), (slide.roller or 0, slide.face or 0)]
    check_number(sum(abs(value) for place in places for value in place), f"The curve of slide {name}")
    if slide.centre is not None:
        _check_circle(design, name, slide, complex(*slide.centre))
    elif slide.through:
        _check_spline(design, name, slide)


def _check_circle(design: Design, name: str, slide: Slide, centre: complex) -> None:
    if abs(design.at[slide.point] - centre) <= SHORTEST_LINK * design.size:
        raise DesignError(f"Slot {name} has its pin {slide.point} at its centre, so it has no radius.")
    if slide.arc is not None:
        low, high = slide.arc
        if not (low <= 0 <= high and 0 < high - low < 360):
            raise DesignError(
                f"The arc of slot {name} runs from {low:g}° to {high:g}°. These count from its pin, "
                "so they must enclose 0, and be less than a whole turn apart."
            )


def _check_spline(design: Design, name: str, slide: Slide) -> None:
    fewest = 3 if slide.closed else 2
    count = len(set(slide.through))
    if not fewest <= count <= MOST_CURVE_POINTS:
        raise DesignError(f"Slot {name} has {count} different points; it needs {fewest} to {MOST_CURVE_POINTS}.")
    for number, (before, after) in enumerate(itertools.pairwise(slide.through), 1):
        if math.dist(before, after) <= SHORTEST_LINK * design.size:
            raise DesignError(f"Points {number} and {number + 1} of slot {name} are at the same place. Remove one.")
    spline = slide.spline
    assert spline
    if (crossing := spline.crossing) is not None:
        raise DesignError(f"Slot {name} crosses itself near ({crossing.real:.4g}, {crossing.imag:.4g}).")
    if slide.face is not None and not spline.by_direction:
        raise DesignError(f"Cam {name} is hollow in places, which its flat-faced follower cannot reach.")
    miss = seat_of(design, slide).miss
    if miss > OFF_ITS_SLOT * max(design.size, (spline.end - spline.start) / math.pi):
        what = f"its pin {slide.point}" if slide.face is None else f"the face through {slide.point}"
        raise DesignError(f"Slot {name} misses {what} by {miss:.3g} {design.units}.")


class Seat(NamedTuple):
    """Where a pin sits in its slot, or a flat face on its cam: on a `spline` at a `parameter`, but for a `miss`."""

    spline: Spline
    parameter: float
    miss: float


def seat_of(design: Design, slide: Slide) -> Seat:
    """Of a spline slot. For a flat face, the parameter is the direction of the cam's tangent."""
    assert slide.spline
    pin = design.at[slide.point]
    if slide.face is None:
        spline = slide.spline
        parameter = float(spline.nearest(pin))
        on_curve = parameter if spline.closed else min(max(parameter, spline.start), spline.end)
        return Seat(spline, parameter, abs(complex(spline.at(on_curve)) - pin))
    outline = slide.spline.by_direction
    assert outline
    seats = []
    for direction in (slide.face, slide.face + 180):
        contact = complex(outline.at(math.radians(direction)))
        seats.append(Seat(outline, math.radians(direction), abs(cross(heading(direction), contact - pin))))
    return min(seats, key=lambda seat: seat.miss)


def _check_gears(design: Design) -> None:
    for name, gear in design.gears.items():
        check_number(gear.phase, f"The phase of gear {name}")
        if not 0 <= gear.pressure_angle < 45:
            raise DesignError(f"Gear {name} has a pressure angle of {gear.pressure_angle:g}°; it must be 0° to 45°.")
        if isinstance(gear, Rack):
            _check_rack(design, name, gear)
        else:
            _check_pair(design, name, gear)
        counts = gear.teeth if isinstance(gear.teeth, tuple) else (gear.teeth,)
        if any(count is not None and not 3 <= count <= MOST_TEETH for count in counts):
            raise DesignError(f"A wheel of gear {name} must have 3 to {MOST_TEETH} teeth.")


def _axle(design: Design, name: str, link: str, carrier: str) -> str:
    for each in (link, carrier):
        if each not in design.links:
            raise DesignError(f"Gear {name} names the link {each}, which is not among the links.")
    pins = design.shared_points(link, carrier) if link != carrier else []
    if len(pins) != 1:
        fault = f"is pinned to its carrier {carrier} at {listing(pins)}" if pins else f"is off its carrier {carrier}"
        raise DesignError(f"In gear {name}, {link} {fault}. It must turn on one pin of the carrier.")
    return pins[0]


def _check_pair(design: Design, name: str, gear: Gear) -> None:
    check_number(gear.ratio, f"The ratio of gear {name}")
    if not 1 / _STEEPEST_RATIO <= abs(gear.ratio) <= _STEEPEST_RATIO:
        raise DesignError(
            f"Gear {name} has a ratio of {gear.ratio:g}. It cannot be zero, or steeper than {_STEEPEST_RATIO} to 1."
        )
    if gear.links[0] == gear.links[1]:
        raise DesignError(f"Gear {name} meshes {gear.links[0]} with itself.")
    axles = [_axle(design, name, link, gear.carrier) for link in gear.links]
    if design.coincide(*axles):
        raise DesignError(f"Gear {name} has both its axles at {axles[0]}. Wheels on one axle cannot mesh.")
    if gear.teeth and not math.isclose(abs(gear.ratio), gear.teeth[0] / gear.teeth[1], rel_tol=ROUNDED_RATIO):
        raise DesignError(
            f"Gear {name} has {gear.teeth[0]} and {gear.teeth[1]} teeth, which do not give its ratio of {gear.ratio:g}."
        )
    if gear.belt is None and gear.ratio == 1:
        raise DesignError(f"Gear {name} has a ratio of 1, which no internal gear has. Make it a belt.")
    if gear.belt is not None:
        check_number(gear.belt, f"The pulley of belt {name}")
        if gear.belt <= 0:
            raise DesignError(f"Belt {name} needs a pulley whose radius is greater than zero.")
        if abs(gear.belt - gear.belt / gear.ratio) >= design.distance(*axles):
            raise DesignError(f"The pulleys of belt {name} are too large for the distance between their axles.")


def _check_rack(design: Design, name: str, rack: Rack) -> None:
    slide = design.slides.get(rack.slide)
    if slide is None:
        raise DesignError(f"Gear {name} names the slide {rack.slide}, which is not among the slides.")
    if slide.turns:
        raise DesignError(f"The rack of gear {name} is on {rack.slide}, a slot. It needs a slide that cannot turn.")
    _axle(design, name, rack.link, slide.guide)
    check_number(rack.radius, f"The radius of gear {name}")
    if abs(rack.radius) <= SHORTEST_LINK * design.size:
        raise DesignError(f"The pinion of gear {name} has a radius of zero.")


def _check_drives(design: Design) -> None:
    if len(design.drives) > MOST_LINKS:
        raise DesignError(f"The design has {len(design.drives)} drives; the limit is {MOST_LINKS}.")
    for number, drive in enumerate(design.drives, 1):
        if (drive.link is None) == (drive.slide is None):
            raise DesignError(f"Drive {number} needs either a link to turn or a slide to push.")
        if drive.slide is not None and drive.slide not in design.slides:
            raise DesignError(f"Drive {number} names the slide {drive.slide}, which is not among the slides.")
        if drive.slide is not None and design.slides[drive.slide].is_curved:
            raise DesignError(
                f"Drive {number} pushes {drive.slide}, which is curved. Only a straight slide can be driven."
            )
        for link in (drive.link, drive.base):
            if link is not None and link not in design.links:
                raise DesignError(f"Drive {number} names the link {link}, which is not among the links.")
        if drive.link == drive.base:
            raise DesignError(f"Drive {number} turns {drive.link} against itself.")
        check_number(drive.speed, f"The speed of drive {number}")
        check_number(drive.acceleration, f"The acceleration of drive {number}")
        check_number(drive.start, f"The start of drive {number}")
        _check_program(drive, f"drive {number} (on {drive.slide or drive.link})")
        if drive.limits is not None:
            low, high = drive.limits
            check_number(high - low, f"The range of drive {number}")
            if not (low <= 0 <= high and low < high):
                raise DesignError(
                    f"The limits of drive {number} are {low:g} and {high:g}. They are travels from the drawn pose, "
                    "so they must differ and enclose 0."
                )


def _check_program(drive: Drive, whose: str) -> None:
    if len(drive.program) > MOST_STEPS:
        raise DesignError(f"The program of {whose} has {len(drive.program)} steps; the limit is {MOST_STEPS}.")
    for number, step in enumerate(drive.program, 1):
        place = f"{number} of {whose}"
        if not isinstance(step, Step):
            raise DesignError(f"Step {place} is not a Step, such as Step(seconds=1, to=90).")
        check_number(step.seconds, f"The time of step {place}")
        if step.seconds < 0:
            raise DesignError(f"Step {place} has a negative time, {step.seconds:g} seconds. It must last more than 0.")
        if step.seconds < SHORTEST_STEP:
            raise DesignError(f"Step {place} takes no time. Give it some seconds, or remove it.")
        if step.to is not None:
            check_number(step.to, f"The travel of step {place}")
        if step.law not in LAWS:
            raise DesignError(f"Step {place} has the unknown law {step.law[:40]!r}; use one of {', '.join(LAWS)}.")


def _check_marks(design: Design) -> None:
    marks = [("trace", point) for point in design.traces]
    marks += [("lock", point) for pair in design.locks for point in pair]
    marks += [("line", point) for pair in design.envelopes for point in pair]
    marks += [("lock", point) for constraint in design.constraints for point in constraint.points]
    for kind, point in marks:
        if point not in design.points:
            raise DesignError(f"A {kind} names the point {point}, which is not among the points.")


def _check_constraints(design: Design) -> None:
    if len(design.constraints) > MOST_LINKS:
        raise DesignError(f"The design has {len(design.constraints)} constraints; the limit is {MOST_LINKS}.")
    for number, constraint in enumerate(design.constraints, 1):
        count = _POINTS_OF_CONSTRAINT.get(constraint.kind)
        if count is None:
            raise DesignError(f"Constraint {number} is of the kind {constraint.kind!r}; use equal, line or angle.")
        if len(constraint.points) != count:
            raise DesignError(f"Constraint {number} has {len(constraint.points)} points; it needs {count}.")
        check_number(constraint.angle, f"The angle of constraint {number}")
        if constraint.angle and constraint.kind != "angle":
            raise DesignError(f"Constraint {number} has an angle, but is of the kind {constraint.kind!r}.")
        for group in constraint.groups:
            if len(set(group)) < len(group):
                raise DesignError(f"The lock {constraint.label} needs separate points, and names one twice.")
            if not design.common_links(*group):
                raise DesignError(
                    f"The lock {constraint.label} cannot hold while the mechanism moves: "
                    f"{listing(group)} are not on one link."
                )


def _check_measures(design: Design) -> None:
    for name, measure in design.measures.items():
        counts = _POINTS_OF_MEASURE.get(measure.kind)
        if counts is None:
            kinds = ", ".join(_POINTS_OF_MEASURE)
            raise DesignError(f"Measure {name} is of the kind {measure.kind!r}; use one of {kinds}.")
        if len(measure.points) not in counts:
            needed = " or ".join(map(str, counts))
            raise DesignError(f"Measure {name} has {len(measure.points)} points; it needs {needed}.")
        if missing := measure.missing(design):
            raise DesignError(f"Measure {name} names the {missing[0]}, which is not in the design.")
        if any(first == second for first, second in measure.lines):
            raise DesignError(f"Measure {name} needs separate points, and names one twice.")
        if stretch := measure.stretch:
            if measure.kind != "straightness":
                raise DesignError(f"Measure {name} has a stretch, but is of the kind {measure.kind!r}.")
            if (stretch.link is None) == (stretch.slide is None):
                raise DesignError(f"The stretch of measure {name} needs either a link or a slide.")
            for value in (stretch.start, stretch.end, *stretch.side):
                check_number(value, f"The stretch of measure {name}")


def _check_colours(design: Design) -> None:
    for link, colour in design.colours.items():
        if link == GROUND or link not in design.links:
            raise DesignError(f"A colour names the link {link}, which is not among the moving links.")
        if not re.fullmatch("#[0-9a-fA-F]{6}", colour):
            raise DesignError(f"The colour of link {link} is {colour[:40]!r}; write it as #rrggbb, such as #d64545.")


def _check_machine_tasks(design: Design) -> None:
    if len(design.machine_tasks) > MOST_LINKS:
        raise DesignError(f"The design has {len(design.machine_tasks)} tasks; the limit is {MOST_LINKS}.")
    for number, owned in enumerate(design.machine_tasks, 1):
        if not owned.task or not owned.links:
            raise DesignError(f"Machine task {number} needs a task, and a link of its machine.")
        for link in owned.links:
            if link == GROUND or link not in design.links:
                raise DesignError(f"Machine task {number} names the link {link}, which is not among the moving links.")
        for value in (*owned.origin, owned.angle):
            check_number(value, f"The place of machine task {number}")


def _check_loading(design: Design) -> None:
    check_number(sum(map(abs, design.gravity or ())), "Gravity")
    for link, mass in design.masses.items():
        _check_mass(design, link, mass)
    for name, load in design.loads.items():
        _check_load(design, name, load)
    for name, spring in design.springs.items():
        _check_spring(design, name, spring)
    for name, friction in design.friction.items():
        _check_not_negative(f"The friction at {name}", coefficient=friction.coefficient, radius=friction.radius)
        if friction.radius is None and name not in design.slides:
            raise DesignError(f'The friction at {name} has no "radius", as a pin needs, and {name} is no slide.')
        if friction.radius is not None and len(design.holders.get(name, ())) < 2:
            raise DesignError(f'The friction at {name} has a "radius", but {name} is no pin between links.')


def _check_not_negative(whose: str, **values: float | None) -> None:
    for key, value in values.items():
        check_number(value or 0.0, f"{whose}: its {key}")
        if value is not None and value < 0:
            raise DesignError(f"{whose} has a negative {key.replace('_', ' ')}, {value:g}.")


def _check_mass(design: Design, link: str, mass: Mass) -> None:
    if not design.links.get(link):
        raise DesignError(f"A mass names the link {link}, which is not among the links.")
    whose = f"Link {link}"
    _check_not_negative(whose, mass=mass.mass, inertia=mass.inertia, density=mass.density)
    _check_not_negative(whose, thickness=mass.thickness, width=mass.width)
    check_number(sum(map(abs, mass.centre or ())), f"The centre of mass of {link}")
    if mass.density is None and (mass.centre is None or mass.thickness is not None or mass.width is not None):
        raise DesignError(f'The mass of {link} needs a "mass" and a "centre", or a "density", "thickness" and "width".')
    if mass.density is not None and (mass.mass or mass.centre or mass.inertia or not (mass.thickness and mass.width)):
        raise DesignError(f'The mass of {link} has a "density", so it needs a "thickness" and a "width", and no more.')


def _check_load(design: Design, name: str, load: Load) -> None:
    if load.link not in design.links:
        raise DesignError(f"Load {name} names the link {load.link}, which is not among the links.")
    is_force = load.point is not None and load.force is not None and load.torque is None
    is_torque = load.torque is not None and load.point is None and load.force is None and not load.follows
    if not (is_force or is_torque):
        raise DesignError(f'Load {name} needs either a "torque", or a "point" and a "force".')
    if is_force and load.point not in design.links[load.link]:
        raise DesignError(f"Load {name} acts at {load.point}, which is not on its link {load.link}.")
    numbers = [load.torque or 0.0, *(load.force or ()), *itertools.chain(*load.table)]
    check_number(sum(map(abs, numbers)), f"A number of load {name}")
    places = [place for place, _ in load.table]
    if places and (places != sorted(places) or places[0] == places[-1]):
        raise DesignError(f"The table of load {name} needs at least two rows, in rising order of the {load.over}.")


def _check_spring(design: Design, name: str, spring: Spring) -> None:
    whose = f"Spring {name}"
    _check_not_negative(whose, stiffness=spring.stiffness, damping=spring.damping, free_length=spring.free_length)
    check_number(abs(spring.force) + abs(spring.free_angle), f"A number of spring {name}")
    ends = spring.between or spring.links
    if not ends or (spring.between and spring.links):
        raise DesignError(f'{whose} needs either two points to be "between", or two "links".')
    kind, known = ("point", design.points) if spring.between else ("link", design.links)
    for end in ends:
        if end not in known:
            raise DesignError(f"{whose} names the {kind} {end}, which is not among the {kind}s.")
    if spring.between and design.coincide(*spring.between):
        raise DesignError(f"{whose} has no length: {ends[0]} and {ends[1]} are at the same place.")
    if ends[0] == ends[1]:
        raise DesignError(f"{whose} joins {ends[0]} to itself.")
    if spring.free_angle if spring.between else spring.force or spring.free_length is not None:
        raise DesignError(f'{whose} mixes the keys of a spring "between" points with those of one between "links".')
