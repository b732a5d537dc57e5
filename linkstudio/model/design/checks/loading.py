"""Masses, loads, springs and friction."""

from __future__ import annotations

import itertools

from linkstudio.errors import DesignError
from linkstudio.model.design.checks.basics import check_number
from linkstudio.model.design.loading import Load, Mass, Spring
from linkstudio.model.design.sketch import Sketch


def check_loading(design: Sketch) -> None:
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


def _check_mass(design: Sketch, link: str, mass: Mass) -> None:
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


def _check_load(design: Sketch, name: str, load: Load) -> None:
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


def _check_spring(design: Sketch, name: str, spring: Spring) -> None:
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
