"""Areas, and the lines at a distance from them. It imports shapely late, since that would slow the start."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from linkstudio.model.contours import Contour, Curve, Line
from linkstudio.model.geometry import Complexes, xy

_STEPS_A_QUARTER = 16  # of a rounded corner


class Area:
    """A part of the plane, or only a line or a point in it."""

    def __init__(self, geometry: Any) -> None:
        self._geometry = geometry

    @classmethod
    def within(cls, outline: Complexes) -> Area:
        import shapely

        return cls(shapely.Polygon(xy(outline)))

    @classmethod
    def along(cls, points: Sequence[complex]) -> Area:
        import shapely

        places = xy(points)
        return cls(shapely.LineString(places) if len(places) > 1 else shapely.Point(places[0]))

    @classmethod
    def disc(cls, centre: complex, radius: float) -> Area:
        return cls.along([centre]).grown(radius)

    def grown(self, distance: float) -> Area:
        return Area(self._geometry.buffer(distance, quad_segs=_STEPS_A_QUARTER))

    def without(self, other: Area) -> Area:
        return Area(self._geometry.difference(other._geometry))

    def holds(self, other: Area) -> bool:
        return self._geometry.covers(other._geometry)

    def distance(self, other: Area) -> float:
        return self._geometry.distance(other._geometry)

    @property
    def size(self) -> float:
        return self._geometry.area

    @property
    def crossing(self) -> complex | None:
        """A place where its outline crosses or touches itself."""
        import shapely

        place = re.search(r"\[(\S+) (\S+)]", shapely.is_valid_reason(self._geometry))
        return complex(float(place[1]), float(place[2])) if place else None

    @property
    def hull(self) -> Area:
        return Area(self._geometry.convex_hull)

    @property
    def outline(self) -> Curve:
        """Round the largest of its pieces, of which it must have one."""
        pieces = getattr(self._geometry, "geoms", [self._geometry])
        border = max(pieces, key=lambda piece: piece.area).exterior
        corners = np.array(border.coords)[:-1] @ np.array([1, 1j])
        return Curve(corners if border.is_ccw else corners[::-1])

    @property
    def holes(self) -> list[Curve]:
        """Those of the piece that has the `outline`."""
        piece = max(getattr(self._geometry, "geoms", [self._geometry]), key=lambda piece: piece.area)
        return [Curve(np.array(hole.coords)[:-1] @ np.array([1, 1j])) for hole in piece.interiors]


def offset(line: Line, distance: float) -> Line:
    """Outwards, or inwards by a negative distance."""
    if isinstance(line, Contour):
        return Contour(line.corners, line.radius + distance)
    return Area.within(line.corners).grown(distance).outline if distance else line
