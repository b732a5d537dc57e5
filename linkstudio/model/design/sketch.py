"""A design's fields and what follows from them, before they have been checked."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from linkstudio.model.design.loading import Friction, Load, Mass, Spring
from linkstudio.model.design.making import Build, Fit, Obstacle, Shape
from linkstudio.model.design.parts import (
    LARGEST_NUMBER,
    SHORTEST_LINK,
    Constraint,
    Drive,
    Gear,
    MachineTask,
    Measure,
    Rack,
    Slide,
    Underlay,
)
from linkstudio.model.design.tolerances import Tolerances
from linkstudio.model.geometry import cross, heading
from linkstudio.model.splines import Spline


@dataclass(frozen=True)
class Sketch:
    """Points in one assembled pose, the rigid links that hold them, and what slides, drives and is traced.

    `locks` are pairs of points whose distance a drag keeps, and `envelopes` pairs whose line shows its envelope.
    `constraints` are the other locks. `task` is the synthesis task that the design answers, and
    `machine_tasks` are those of further machines, or of one that has been moved.
    `gravity`, `masses` (by link), `loads`, `springs` and `friction` (by pin or slide) have no part in the motion.
    `colours` are those that the user gave to links, as ``#rrggbb``. `tolerances` say how exactly it is to be made.
    `build`, `shapes` (by link) and `fits` (by point) say what its parts are like, and `obstacles` what is in their way.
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
    tolerances: Tolerances | None = None
    build: Build = field(default_factory=Build)
    shapes: Mapping[str, Shape] = field(default_factory=dict)
    fits: Mapping[str, Fit] = field(default_factory=dict)
    obstacles: Mapping[str, Obstacle] = field(default_factory=dict)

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

    @cached_property
    def fixed_layers(self) -> Mapping[str, int]:
        """By link, those that the user has chosen."""
        return {link: shape.layer for link, shape in self.shapes.items() if shape.layer}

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


class Seat(NamedTuple):
    """Where a pin sits in its slot, or a flat face on its cam: on a `spline` at a `parameter`, but for a `miss`."""

    spline: Spline
    parameter: float
    miss: float


def seat_of(design: Sketch, slide: Slide) -> Seat:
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
