"""A link's mass, centre and inertia: as typed, or those of a plate."""

from typing import NamedTuple

import numpy as np

from linkstudio.model.design import MILLIMETRES, Design, Mass
from linkstudio.model.gears import wheels
from linkstudio.model.geometry import Complexes, cross, dot, hull
from linkstudio.model.link_shapes import link_shape, shape_of, usual_width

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


class PlateSizes(NamedTuple):
    width: float
    thickness: float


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
    width, thickness = plate_sizes(design, link)
    per_area = given.density * thickness * metres(design) ** 3
    areas = [_of_area(corners) for corners in _plates(design, link, width)]
    if len(areas) == 1:
        area, centre, polar = areas[0]
    else:
        area = sum(each.mass for each in areas)
        centre = sum(each.mass * each.centre for each in areas) / area
        polar = sum(each.about_centre + each.mass * abs(each.centre - centre) ** 2 for each in areas)
    return Inertia(per_area * area, centre, per_area * polar * metres(design) ** 2)


def plate_sizes(design: Design, link: str) -> PlateSizes:
    """The width and thickness of a mass that is a plate: the link's, or the design's, or else the mass's own."""
    given, shape = design.masses[link], shape_of(design, link)
    assert given.thickness and given.width
    width = shape.width or design.build.bar_width or (given.width if shape.kind == "hull" else usual_width(design))
    return PlateSizes(width, shape.thickness or design.build.thickness or given.thickness)


def _of_area(corners: Complexes) -> Inertia:
    """Of a polygon that weighs 1 for each unit of its area."""
    middle = complex(corners.mean())
    # The polygon is a fan of triangles about its middle.
    first = corners - middle
    second = np.roll(first, -1)
    areas = cross(first, second) / 2
    area = float(areas.sum())
    if area <= 0:  # an outline that has been squashed flat
        return Inertia(0.0, middle, 0.0)
    offset = complex(areas @ (first + second)) / (3 * area)
    polar = float(areas @ (dot(first, first) + dot(first, second) + dot(second, second))) / 6 - area * abs(offset) ** 2
    return Inertia(area, middle + offset, max(polar, 0.0))


def _plates(design: Design, link: str, width: float) -> list[Complexes]:
    """Polygons without holes, which the pins fill. A hull takes in the link's wheels and cams; beside any other
    shape they are plates of their own."""
    own_wheels = [each for gear in design.gears.values() for each in wheels(design, gear) if each.link == link]
    discs = [design.at[each.axle] + each.radius * _CIRCLE for each in own_wheels]
    curves = [slide.spline for slide in design.slides.values() if slide.spline and slide.guide == link]
    if shape_of(design, link).kind == "hull":
        ends = [design.at[point] + width / 2 * _CIRCLE for point in design.links[link]]
        return [np.array(hull(np.concatenate([*ends, *discs, *(curve.samples for curve in curves)]).tolist()))]
    cams = [np.array(hull(curve.samples.tolist())) for curve in curves if curve.closed]
    return [link_shape(design, link, width).points, *{disc[0]: disc for disc in discs}.values(), *cams]
