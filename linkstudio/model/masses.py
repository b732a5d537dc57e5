"""A link's mass, centre and inertia: as typed, or those of a plate."""

from typing import NamedTuple

import numpy as np

from linkstudio.model.design import MILLIMETRES, Design, Mass
from linkstudio.model.gears import wheels
from linkstudio.model.geometry import Complexes, cross, dot, hull

DENSITIES = {  # kg/m³
    "steel": 7850.0,
    "aluminium": 2700.0,
    "brass": 8500.0,
    "PLA": 1240.0,
    "acrylic": 1190.0,
    "plywood": 600.0,
}
_CIRCLE = np.exp(2j * np.pi * np.arange(48) / 48)
_CIRCLE *= np.sqrt(np.pi / (len(_CIRCLE) / 2 * _CIRCLE[1].imag))  # so that the polygon has the circle's area


class Inertia(NamedTuple):
    """In kilograms, the drawn pose's units, and kg m²."""

    mass: float
    centre: complex
    about_centre: float


def metres(design: Design) -> float:
    """In one of the design's units."""
    return MILLIMETRES[design.units] / 1000


def material_of(plate: Mass) -> str | None:
    return next((name for name, density in DENSITIES.items() if density == plate.density), None)


def inertia_of(design: Design, link: str) -> Inertia:
    """Of a link that has a mass."""
    given = design.masses[link]
    if given.density is None:
        assert given.centre is not None
        return Inertia(given.mass, complex(*given.centre), given.inertia)
    assert given.thickness and given.width
    corners = _plate(design, link, given.width)
    middle = complex(corners.mean())
    # The polygon is a fan of triangles about its middle.
    first = corners - middle
    second = np.roll(first, -1)
    areas = cross(first, second) / 2
    area = float(areas.sum())
    offset = complex(areas @ (first + second)) / (3 * area)
    polar = float(areas @ (dot(first, first) + dot(first, second) + dot(second, second))) / 6 - area * abs(offset) ** 2
    per_area = given.density * given.thickness * metres(design) ** 3
    return Inertia(per_area * area, middle + offset, per_area * polar * metres(design) ** 2)


def _plate(design: Design, link: str, width: float) -> Complexes:
    """The corners of its convex outline."""
    places = [design.at[point] + width / 2 * _CIRCLE for point in design.links[link]]
    for gear in design.gears.values():
        places += [design.at[each.axle] + each.radius * _CIRCLE for each in wheels(design, gear) if each.link == link]
    places += [slide.spline.samples for slide in design.slides.values() if slide.spline and slide.guide == link]
    return np.array(hull(np.concatenate(places).tolist()))
