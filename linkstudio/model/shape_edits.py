"""Edits of the sizes of parts, the shapes of links, the fits of pins, and obstacles."""

from collections.abc import Iterable
from dataclasses import replace

from linkstudio.model.design import Build, Design, Fit, FitKind, Obstacle, Shape, ShapeKind
from linkstudio.model.edits import fresh_name
from linkstudio.model.link_shapes import link_shape, shape_of


def places_of(corners: Iterable[complex]) -> tuple[tuple[float, float], ...]:
    return tuple((corner.real, corner.imag) for corner in corners)


def set_build(design: Design, build: Build) -> Design:
    return replace(design, build=build)


def set_shape(design: Design, link: str, shape: Shape | None) -> Design:
    """A plain hull needs no entry."""
    shapes = {**design.shapes, link: shape or Shape()}
    if shapes[link] == Shape():
        del shapes[link]
    return replace(design, shapes=shapes)


def set_shape_kind(design: Design, link: str, kind: ShapeKind) -> Design:
    """The link keeps its width, thickness and layer. An outline starts as the shape that it has."""
    old = shape_of(design, link)
    if kind == old.kind:
        return design
    outline = places_of(dict.fromkeys(link_shape(design, link).points.tolist())) if kind == "outline" else ()
    return set_shape(design, link, Shape(kind, old.width, old.thickness, old.layer, outline=outline))


def set_outline(design: Design, link: str, corners: Iterable[complex]) -> Design:
    old = shape_of(design, link)
    return set_shape(design, link, Shape("outline", old.width, old.thickness, old.layer, outline=places_of(corners)))


def set_bends(design: Design, link: str, bends: Iterable[complex]) -> Design:
    old = shape_of(design, link)
    return set_shape(design, link, Shape("bent", old.width, old.thickness, old.layer, bends=places_of(bends)))


def set_layer(design: Design, link: str, layer: int | None) -> Design:
    return set_shape(design, link, replace(shape_of(design, link), layer=layer))


def set_fit(design: Design, point: str, fit: Fit | None) -> Design:
    fits = {**design.fits, point: fit or Fit()}
    if fits[point] == Fit():
        del fits[point]
    return replace(design, fits=fits)


def set_link_fit(design: Design, point: str, link: str, kind: FitKind | None) -> Design:
    """Of one link's hole. With None, it is as the others at that point."""
    fit = design.fits.get(point, Fit())
    links = {other: own for other, own in fit.links.items() if other != link}
    if kind:
        links[link] = kind
    return set_fit(design, point, replace(fit, links=links))


def set_obstacle(design: Design, name: str, obstacle: Obstacle) -> Design:
    return replace(design, obstacles={**design.obstacles, name: obstacle})


def add_obstacle(design: Design, corners: Iterable[complex], closed: bool = True) -> tuple[Design, str]:
    """Two corners make a wall, closed or not."""
    points = places_of(corners)
    closed = closed and len(points) > 2
    name = fresh_name("obstacle" if closed else "wall", design.obstacles)
    return set_obstacle(design, name, Obstacle(points, closed)), name
