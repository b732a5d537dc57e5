"""What takes up room in a layer: a core, which may be only a point or a line, and all within a radius of it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from linkstudio.model.contours import Contour, Line
from linkstudio.model.geometry import Complexes, xy

_MOST_MARKS = 12
_RING_STEPS = 180


@dataclass(frozen=True)
class Body:
    """As drawn, on `link`. One that is the same however it turns has a `centre`."""

    name: str
    link: str
    core: shapely.Geometry
    radius: float
    centre: complex | None = None

    @cached_property
    def key(self) -> bytes:
        """Equal for equal bodies, and quick to look up."""
        return repr((self.link, self.radius, self.centre)).encode() + bytes(self.core.wkb)

    @cached_property
    def corners(self) -> Complexes:
        return places_of(self.core)

    @cached_property
    def marks(self) -> Complexes:
        """A few points that move as far as any of the body does. It lies within `extent` of their hull."""
        if self.centre is not None:
            return np.array([self.centre])
        hull = places_of(shapely.convex_hull(self.core))
        return hull if len(hull) <= _MOST_MARKS else places_of(shapely.oriented_envelope(self.core))

    @cached_property
    def extent(self) -> float:
        return self.radius + (0.0 if self.centre is None else float(abs(self.corners - self.centre).max()))

    def carried(self, turns: Complexes, shifts: Complexes) -> np.ndarray:
        """Its core in many poses."""
        places = turns[:, None] * self.corners + shifts[:, None]
        return np.asarray(shapely.set_coordinates(np.full(len(turns), self.core), xy(places.ravel())))


def places_of(geometry: shapely.Geometry) -> Complexes:
    return np.asarray(shapely.get_coordinates(geometry) @ np.array([1, 1j]))


def disc(name: str, link: str, centre: complex, radius: float) -> Body:
    return Body(name, link, shapely.Point(centre.real, centre.imag), radius, centre)


def annulus(name: str, link: str, centre: complex, inner: float, outer: float) -> Body:
    middle = (inner + outer) / 2
    circle = centre + middle * np.exp(2j * np.pi * np.arange(_RING_STEPS) / _RING_STEPS)
    sag = middle * (1 - np.cos(np.pi / _RING_STEPS))
    return Body(name, link, shapely.LinearRing(xy(circle)), (outer - inner) / 2 + sag, centre)


def band(name: str, link: str, line: Complexes, radius: float, tolerance: float) -> Body:
    return _simplified(name, link, shapely.LineString(xy(line)), radius, tolerance)


def filled(name: str, link: str, outline: Line, tolerance: float, window: Line | None = None) -> Body:
    """All within an outline, but for a window. It may be too large by about the `tolerance`."""
    if isinstance(outline, Contour) and window is None:
        if outline.is_circle:
            return disc(name, link, outline.corners[0], outline.radius)
        return Body(name, link, shapely.MultiPoint(xy(outline.corners)).convex_hull, outline.radius)
    windows = [] if window is None else [xy(window.points)]
    return _simplified(name, link, shapely.Polygon(xy(outline.points), windows), 0.0, tolerance)


def _simplified(name: str, link: str, core: shapely.Geometry, radius: float, tolerance: float) -> Body:
    """Half of the tolerance is for the arcs that the core's steps have cut short."""
    return Body(name, link, shapely.simplify(core, tolerance / 2), radius + tolerance)


def encloses(line: Line, place: complex) -> bool:
    return bool(shapely.contains_xy(shapely.Polygon(xy(line.points)), place.real, place.imag))


def distance_to(line: Line, place: complex) -> float:
    return float(shapely.LineString(xy(line.points)).distance(shapely.Point(place.real, place.imag)))
