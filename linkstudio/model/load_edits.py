"""Edits that add and change masses, loads, springs and friction."""

from dataclasses import replace
from typing import Literal

from linkstudio.errors import DesignError
from linkstudio.model.design import GROUND, Design, Friction, Load, Mass, Spring
from linkstudio.model.edits import fresh_name
from linkstudio.model.masses import DENSITIES, inertia_of
from linkstudio.model.units import STANDARD_GRAVITY, Kind, physical_unit

SpringKind = Literal["spring", "strut", "damper", "torsion"]

_PIN_RADIUS = 1 / 80  # of the design's size


def _round(length: float) -> float:
    return float(f"{length:.1g}")


def in_own_units(design: Design, amount: float, kind: Kind) -> float:
    """A first value that is round in the units in which the design shows it."""
    return amount * physical_unit(kind, design.units).size


def set_gravity(design: Design, is_on: bool) -> Design:
    return replace(design, gravity=(design.gravity or (0.0, -STANDARD_GRAVITY)) if is_on else None)


def set_mass(design: Design, link: str, mass: Mass | None) -> Design:
    if mass is None:
        return replace(design, masses={name: each for name, each in design.masses.items() if name != link})
    return replace(design, masses={**design.masses, link: mass})


def typed_mass(design: Design, link: str) -> Mass:
    """The link's mass as numbers, whether it is typed or worked out; a first one if it has none."""
    if link in design.masses:
        mass, centre, inertia = inertia_of(design, link)
        return Mass(mass, (centre.real, centre.imag), inertia)
    places = [design.at[point] for point in design.links[link]]
    middle = sum(places) / len(places) if places else 0j
    return Mass(in_own_units(design, 1, Kind.MASS), (middle.real, middle.imag))


def place_mass(design: Design, link: str, at: complex) -> tuple[Design, str]:
    """Put the centre of a link's mass at a place. One that was worked out becomes a typed one."""
    return set_mass(design, link, replace(typed_mass(design, link), centre=(at.real, at.imag))), link


def usual_plate(design: Design, width: float, thickness: float) -> Mass:
    """As the design's last plate, or else of steel and of these sizes."""
    plates = [mass for mass in design.masses.values() if mass.density is not None]
    return plates[-1] if plates else Mass(density=DENSITIES["steel"], thickness=thickness, width=width)


def with_plates(design: Design, plate: Mass) -> Design:
    """Every moving link is such a plate, but for those whose mass is typed."""
    typed = {link for link, mass in design.masses.items() if mass.density is None}
    links = [link for link, held in design.links.items() if held and link != GROUND and link not in typed]
    if not links:
        raise DesignError("No link is left to weigh: a mass that is typed stays as it is.")
    return replace(design, masses={**design.masses, **dict.fromkeys(links, plate)})


def set_load(design: Design, name: str, load: Load) -> Design:
    return replace(design, loads={**design.loads, name: load})


def add_force(design: Design, point: str, direction: complex, link: str | None = None) -> tuple[Design, str]:
    """On `link`, or else on the last moving link at the point."""
    moving = [each for each in design.holders[point] if each != GROUND]
    if not moving or GROUND in design.holders[point]:
        raise DesignError(f"A force at {point} would move nothing. Click a moving link or one of its points.")
    force = in_own_units(design, 10, Kind.FORCE) * direction / abs(direction)
    name = fresh_name("force", design.loads)
    load = Load(link if link in moving else moving[-1], point=point, force=(force.real, force.imag))
    return set_load(design, name, load), name


def aim_force(design: Design, name: str, direction: complex) -> Design:
    load = design.loads[name]
    if not load.force or not direction:
        return design
    force = abs(complex(*load.force)) * direction / abs(direction)
    return set_load(design, name, replace(load, force=(force.real, force.imag)))


def add_torque(design: Design, link: str) -> tuple[Design, str]:
    name = fresh_name("torque", design.loads)
    return set_load(design, name, Load(link, torque=in_own_units(design, 1, Kind.TORQUE))), name


def set_spring(design: Design, name: str, spring: Spring) -> Design:
    return replace(design, springs={**design.springs, name: spring})


def kind_of(spring: Spring) -> SpringKind:
    if spring.links:
        return "torsion"
    if spring.force:
        return "strut"
    return "damper" if spring.damping and not spring.stiffness else "spring"


def add_spring(design: Design, kind: SpringKind, first: str, second: str) -> tuple[Design, str]:
    """A torsion spring joins two links, and the others two points."""
    ends = (first, second)
    if kind != "torsion" and first != second and (shared := design.common_links(first, second)):
        raise DesignError(f"{first} and {second} are both on {shared[0]}, so nothing between them would stretch.")
    is_metric = design.units != "in"
    spring = {
        "spring": Spring(ends, stiffness=in_own_units(design, 1000 if is_metric else 5, Kind.STIFFNESS)),
        "strut": Spring(ends, force=in_own_units(design, 100 if is_metric else 20, Kind.FORCE)),
        "damper": Spring(ends, damping=in_own_units(design, 100 if is_metric else 0.5, Kind.DAMPING)),
        "torsion": Spring(links=ends, stiffness=in_own_units(design, 1, Kind.TORSION_STIFFNESS)),
    }[kind]
    name = fresh_name(kind, design.springs)
    return set_spring(design, name, spring), name


def friction_at(design: Design, name: str, is_pin: bool) -> Friction | None:
    """A pin and a slide may have the same name."""
    friction = design.friction.get(name)
    return friction if friction and (friction.radius is not None) == is_pin else None


def set_friction(design: Design, name: str, is_pin: bool, coefficient: float, radius: float | None = None) -> Design:
    """A coefficient of zero removes it."""
    old = friction_at(design, name, is_pin)
    if not old and name in design.friction:
        raise DesignError(f"A pin and a slide are both named {name}, and only one can have friction. Rename one.")
    if not coefficient:
        return replace(design, friction={key: each for key, each in design.friction.items() if key != name})
    if is_pin and radius is None:
        radius = old.radius if old else _round(_PIN_RADIUS * design.size)
    return replace(design, friction={**design.friction, name: Friction(coefficient, radius)})
