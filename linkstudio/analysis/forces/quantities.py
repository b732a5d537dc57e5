"""Efforts, powers and the forces in joints, as quantities for tables and plots. Their values are in SI units."""

from abc import abstractmethod
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.forces.sampling import motion_at
from linkstudio.analysis.quantities import Component, Quantity, Samples
from linkstudio.analysis.study import PlanarStudy, is_loaded
from linkstudio.errors import DesignError
from linkstudio.model.design import GROUND, Design, Rack
from linkstudio.model.geometry import Floats
from linkstudio.model.masses import metres
from linkstudio.model.units import Kind

COMPONENTS: tuple[Component, ...] = ("magnitude", "x", "y")


@dataclass(frozen=True)
class ForceQuantity(Quantity):
    static: bool = field(default=False, kw_only=True)

    def title(self, design: Design) -> str:
        return f"static {self.name(design)}" if self.static else self.name(design)

    @abstractmethod
    def name(self, design: Design) -> str:
        """Its title, whether it is static or not."""

    @abstractmethod
    def _solved(self, forces: Forces) -> Floats: ...

    def _round_off(self, forces: Forces) -> Floats:
        lever = forces.design.size * metres(forces.design) if self.kind is Kind.TORQUE else 1.0
        return forces.round_off * lever

    def of(self, forces: Forces) -> Floats:
        """With 0 for what is only rounding."""
        values = self._solved(forces)
        return np.where(abs(values) <= self._round_off(forces), 0.0, values)

    def values(self, samples: Samples) -> Floats:
        forces = _forces_at(samples, self.static)
        return np.full(len(samples.travel), np.nan) if forces is None else self.of(forces)


@lru_cache(2)
def _forces_at(samples: Samples, static: bool) -> Forces | None:
    """None if nothing holds a loaded link."""
    try:
        return Forces(motion_at(samples.study, samples.travel), static)
    except DesignError:
        return None


def _component(vectors: Floats, component: Component) -> Floats:
    x, y = vectors.T
    if component == "magnitude":
        return np.hypot(x, y)
    return x if component == "x" else y


def _force_noun(component: Component) -> str:
    return "force" if component == "magnitude" else f"{component} force"


def drive_name(design: Design, index: int) -> str:
    """Its link or slide; with its base, if that link has another drive."""
    drive = design.drives[index]
    if drive.link is None:
        return str(drive.slide)
    is_shared = sum(each.link == drive.link for each in design.drives) > 1
    return f"{drive.link}/{drive.base}" if is_shared else drive.link


@dataclass(frozen=True)
class Effort(ForceQuantity):
    """Of the drive at this place among the design's: a torque if it `turns`, and otherwise a force."""

    drive: int
    turns: bool

    def name(self, design: Design) -> str:
        return f"{drive_name(design, self.drive)} {'torque' if self.turns else 'drive force'}"

    @property
    def kind(self) -> Kind:
        return Kind.TORQUE if self.turns else Kind.FORCE

    def _solved(self, forces: Forces) -> Floats:
        return forces.effort(self.drive)


def effort_of(design: Design, drive: int, static: bool = False) -> Effort:
    return Effort(drive, design.drives[drive].link is not None, static=static)


@dataclass(frozen=True)
class Power(ForceQuantity):
    drive: int

    def name(self, design: Design) -> str:
        return f"{drive_name(design, self.drive)} power"

    @property
    def kind(self) -> Kind:
        return Kind.POWER

    def _solved(self, forces: Forces) -> Floats:
        return effort_of(forces.design, self.drive).of(forces) * forces.drive_speed(self.drive)

    def _round_off(self, forces: Forces) -> Floats:
        return np.zeros(len(forces))  # the effort has none left


@dataclass(frozen=True)
class _Force(ForceQuantity):
    @property
    def kind(self) -> Kind:
        return Kind.FORCE


@dataclass(frozen=True)
class PinLoad(_Force):
    """The greatest of a pin's forces on its links."""

    pin: str

    def name(self, design: Design) -> str:
        return f"load on pin {self.pin}"

    def _solved(self, forces: Forces) -> Floats:
        sizes = [np.hypot(*forces.joint(self.pin, link).T) for link in forces.design.holders[self.pin]]
        greatest: Floats = np.max(sizes, axis=0)
        return greatest


@dataclass(frozen=True)
class PinForce(_Force):
    pin: str
    link: str
    component: Component

    def name(self, design: Design) -> str:
        return f"{self.pin} {_force_noun(self.component)} on {self.link}"

    def _solved(self, forces: Forces) -> Floats:
        return _component(forces.joint(self.pin, self.link), self.component)


@dataclass(frozen=True)
class SlideForce(_Force):
    """The guide's, on the slide's link."""

    slide: str
    component: Component = "magnitude"

    def name(self, design: Design) -> str:
        return f"{self.slide} {_force_noun(self.component)} on {design.slides[self.slide].link}"

    def _solved(self, forces: Forces) -> Floats:
        return _component(forces.slide(self.slide)[0], self.component)


@dataclass(frozen=True)
class SlideMoment(ForceQuantity):
    slide: str

    def name(self, design: Design) -> str:
        return f"{self.slide} moment on {design.slides[self.slide].link}"

    @property
    def kind(self) -> Kind:
        return Kind.TORQUE

    def _solved(self, forces: Forces) -> Floats:
        return forces.slide(self.slide)[1]


@dataclass(frozen=True)
class GearForce(_Force):
    """Of the teeth or the belt, on the second wheel or the rack."""

    gear: str
    component: Component = "magnitude"

    def name(self, design: Design) -> str:
        return f"{self.gear} {_force_noun(self.component)} on {geared_link(design, self.gear)}"

    def _solved(self, forces: Forces) -> Floats:
        return _component(forces.gear(self.gear), self.component)


def geared_link(design: Design, name: str) -> str:
    gear = design.gears[name]
    return design.slides[gear.slide].link if isinstance(gear, Rack) else gear.links[1]


@dataclass(frozen=True)
class ShakingForce(_Force):
    """Of some `links`, or else of all."""

    component: Component = "magnitude"
    links: frozenset[str] = frozenset()

    def name(self, design: Design) -> str:
        return f"shaking {_force_noun(self.component)}"

    def _solved(self, forces: Forces) -> Floats:
        return _component(forces.shaking_of(self.links or forces.design.links)[0], self.component)


@dataclass(frozen=True)
class ShakingMoment(ForceQuantity):
    """About the origin; of some `links`, or else of all."""

    links: frozenset[str] = frozenset()

    def name(self, design: Design) -> str:
        return "shaking moment"

    @property
    def kind(self) -> Kind:
        return Kind.TORQUE

    def _solved(self, forces: Forces) -> Floats:
        return forces.shaking_of(self.links or forces.design.links)[1]


@dataclass(frozen=True)
class FrictionLoss(ForceQuantity):
    def name(self, design: Design) -> str:
        return "friction loss"

    @property
    def kind(self) -> Kind:
        return Kind.POWER

    def _solved(self, forces: Forces) -> Floats:
        return forces.friction_loss

    def _round_off(self, forces: Forces) -> Floats:
        return np.zeros(len(forces))  # a joint that does not slip has no friction at all


def pins_of(design: Design) -> list[str]:
    return [point for point, links in design.holders.items() if len(links) > 1]


def pinned_links(design: Design, pin: str) -> list[str]:
    """Those on which a pin's force is worth showing. Of two, one will do, since the other bears the opposite."""
    links = design.holders[pin]
    is_pulled = any(pin in (spring.between or ()) for spring in design.springs.values())
    if len(links) > 2 or is_pulled:
        return list(links)
    return [link for link in links if link != GROUND][-1:]


def force_quantities(study: PlanarStudy, static: bool) -> list[ForceQuantity]:
    """All that a design has; none, if nothing loads it."""
    design = study.design
    found: list[ForceQuantity] = []
    if not is_loaded(study):
        return found
    for drive in range(len(design.drives)):
        found += [effort_of(design, drive, static), Power(drive, static=static)]
    if design.friction:
        found.append(FrictionLoss(static=static))
    for pin in pins_of(design):
        for link in pinned_links(design, pin):
            found += [PinForce(pin, link, component, static=static) for component in COMPONENTS]
    for name, slide in design.slides.items():
        found += [SlideForce(name, component, static=static) for component in COMPONENTS]
        if not slide.turns:
            found.append(SlideMoment(name, static=static))
    found += [GearForce(name, component, static=static) for name in design.gears for component in COMPONENTS]
    if design.masses and not static:
        found += [*map(ShakingForce, COMPONENTS), ShakingMoment()]
    return found
