"""A name for each number of a moving sketch, which tables and plots ask for.

A `Quantity` is a small frozen record. To add a kind, derive another from it. Values are in the design's unit of
length, degrees and seconds; `Units.of(quantity.kind)` says how to show them. An `order` counts derivatives by time.
"""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from dataclasses import astuple, dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.motion import Motion
from linkstudio.model.design import GROUND, Design
from linkstudio.model.directions import Direction, Reading, directions, drive_reading, slide_reading, usual_angle
from linkstudio.model.geometry import Floats
from linkstudio.model.units import ANGULAR, LINEAR, Kind

ORDERS = (0, 1, 2)
_LINEAR_NOUNS = ("position", "velocity", "acceleration")
_ANGULAR_NOUNS = ("angle", "angular velocity", "angular acceleration")

Component = Literal["x", "y", "magnitude"]


class Samples:
    """A study at some travels round its circuit. Quantities that are read from the same samples share the work."""

    def __init__(self, study: PlanarStudy, travel: Floats, mechanism: Mechanism | None = None) -> None:
        """The travels are those of the machine under study, unless another `mechanism` of the sketch is given."""
        self.study = study
        self.design = study.design
        self.travel = travel
        self.mechanism = mechanism or study.mechanism

    @cached_property
    def motion(self) -> Motion:
        return Motion(self.study.machines, self.mechanism, self.travel, abs(self.mechanism.rate))

    @cached_property
    def directions(self) -> dict[str, Direction]:
        return directions(self.design)

    def turn(self, link: str, order: int) -> Floats:
        """A link's turn from the drawn pose, counted on through whole turns, or a rate of it."""
        if link == GROUND:
            return np.zeros(len(self.travel))
        return (self.motion.turn, self.motion.angular_velocity, self.motion.angular_acceleration)[order](link)


@dataclass(frozen=True)
class Quantity(ABC):
    @property
    def key(self) -> str:
        """Text that stands for it in a list or a file, such as ``LinkAngle:rocker:1``."""
        return ":".join(map(str, (type(self).__name__, *astuple(self))))

    @abstractmethod
    def title(self, design: Design) -> str:
        """Such as ``rocker angular velocity``, without a unit."""

    @property
    @abstractmethod
    def kind(self) -> Kind: ...

    @abstractmethod
    def values(self, samples: Samples) -> Floats:
        """One for each travel; NaN where a rate is unbounded. Angles count on through whole turns."""


@dataclass(frozen=True)
class Time(Quantity):
    def title(self, design: Design) -> str:
        return "time"

    @property
    def kind(self) -> Kind:
        return Kind.TIME

    def values(self, samples: Samples) -> Floats:
        return samples.motion.time


@dataclass(frozen=True)
class LinkAngle(Quantity):
    """From the x axis: see `model.directions`."""

    link: str
    order: int = 0

    def title(self, design: Design) -> str:
        return f"{self.link} {_ANGULAR_NOUNS[self.order]}"

    @property
    def kind(self) -> Kind:
        return ANGULAR[self.order]

    def values(self, samples: Samples) -> Floats:
        drawn = 0.0 if self.order else samples.directions[self.link].angle
        return drawn + samples.turn(self.link, self.order)


@dataclass(frozen=True)
class JointAngle(Quantity):
    """The angle of `link`, less that of `base`."""

    link: str
    base: str
    order: int = 0

    def title(self, design: Design) -> str:
        return f"{self.link} {_ANGULAR_NOUNS[self.order]} against {self.base}"

    @property
    def kind(self) -> Kind:
        return ANGULAR[self.order]

    def values(self, samples: Samples) -> Floats:
        turn = samples.turn(self.link, self.order) - samples.turn(self.base, self.order)
        if self.order:
            return turn
        return turn + usual_angle(samples.directions[self.link].angle - samples.directions[self.base].angle)


@dataclass(frozen=True)
class PointMotion(Quantity):
    """A component of a point's position, velocity or acceleration."""

    point: str
    component: Component
    order: int = 0

    def title(self, design: Design) -> str:
        if self.component == "magnitude":
            return f"{self.point} {('distance from the origin', 'speed', 'acceleration')[self.order]}"
        noun = f" {_LINEAR_NOUNS[self.order]}" if self.order else ""
        return f"{self.point} {self.component}{noun}"

    @property
    def kind(self) -> Kind:
        return LINEAR[self.order]

    def values(self, samples: Samples) -> Floats:
        motion = samples.motion
        x, y = (motion.position, motion.velocity, motion.acceleration)[self.order](self.point).T
        if self.component == "magnitude":
            return np.hypot(x, y)
        return x if self.component == "x" else y


@dataclass(frozen=True)
class SlideTravel(Quantity):
    """Along the guide, from the drawn pose."""

    slide: str
    order: int = 0

    def title(self, design: Design) -> str:
        return f"{self.slide} {_LINEAR_NOUNS[self.order] if self.order else 'travel'}"

    @property
    def kind(self) -> Kind:
        return LINEAR[self.order]

    def values(self, samples: Samples) -> Floats:
        return samples.motion.slide_travel(self.slide, self.order)


@dataclass(frozen=True)
class SlidePosition(Quantity):
    """A cylinder's pin-to-pin length, or a slider's place on its line. Unlike the travel, it outlasts a redrawing."""

    slide: str

    def title(self, design: Design) -> str:
        return f"{self.slide} {slide_reading(design, self.slide).noun}"

    @property
    def kind(self) -> Kind:
        return Kind.LENGTH

    def values(self, samples: Samples) -> Floats:
        reading = slide_reading(samples.design, self.slide)
        return reading.offset + reading.sign * samples.motion.slide_travel(self.slide)


def driven_quantity(design: Design, index: int) -> Quantity:
    """The one whose values are the `drive_reading` of the drive at this place among the design's."""
    drive = design.drives[index]
    if drive.link is None:
        return SlidePosition(str(drive.slide))
    return LinkAngle(drive.link) if drive.base == GROUND else JointAngle(drive.link, drive.base)


def input_reading(study: Study) -> tuple[str, Reading]:
    """The title and the reading of the drive that gives a study its input; with no drive, the input as it is."""
    drive = study.mechanism.drive if isinstance(study, PlanarStudy) else None
    if not isinstance(study, PlanarStudy) or drive is None or drive not in study.design.drives:
        return "input", Reading("input", 0.0)
    design = study.design
    return driven_quantity(design, design.drives.index(drive)).title(design), drive_reading(design, drive)


def quantities(design: Design) -> list[Quantity]:
    """All that a design has: the time, the drives' readings, and then those of links, slides, points and joints."""
    found: list[Quantity] = [Time(), *(driven_quantity(design, index) for index in range(len(design.drives)))]
    found += [LinkAngle(link, order) for link in design.links if link != GROUND for order in ORDERS]
    for slide in design.open_slides:
        found += [SlidePosition(slide), *(SlideTravel(slide, order) for order in ORDERS)]
    moving = {point: links for point, links in design.holders.items() if links and GROUND not in links}
    for point, order in itertools.product(moving, ORDERS):
        found += [PointMotion(point, "x", order), PointMotion(point, "y", order)]
        if order:
            found.append(PointMotion(point, "magnitude", order))
    for base, *others in moving.values():
        found += [JointAngle(link, base, order) for link in others for order in ORDERS]
    return list(dict.fromkeys(found))
