"""Wheels, racks, pulleys, cams and flat faces as shapes to cut, before they have holes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from linkstudio.errors import FileError
from linkstudio.fabrication.cams import Cam, Face, Slot
from linkstudio.fabrication.elements import Elements
from linkstudio.fabrication.offsets import Area
from linkstudio.fabrication.racks import RackBar
from linkstudio.fabrication.sizes import PartSizes, usual_sizes
from linkstudio.fabrication.teeth import dedendum
from linkstudio.fabrication.trains import GearWheel
from linkstudio.model.contours import Contour, Curve, Line
from linkstudio.model.design import Design
from linkstudio.model.fits import running_hole
from linkstudio.model.geometry import Complexes

_MOST_BACKLASH = 0.5  # of the module: more would leave thin teeth pointed
_WIDEST_KERF = 1.0  # of the module: a wider cut would not go down between the teeth
_COMPASS = np.exp(1j * np.radians(np.arange(0, 360, 30)))
_SEAT_SHARES = (0.6, 0.75, 0.45)  # of the way from an axle to the edge
_SEATS_ALONG = 41
_RING_FIXINGS = 3
_SHORTEST_HALF_FACE = 1.5  # bar widths
_FACE_SEATS = (-0.6, 0.6, -0.3, 0.3, 0)  # of the way from its middle to an end


class Blank(NamedTuple):
    """A shape that is fixed to `link`, as drawn. `kind` tells it from the link's other parts. A ring has a `window`.

    Holes may go where it is `solid`. If it is pinned to other parts of its link, it needs so many `fixings`, for
    which `seats` are places, the best first. `axle` is the point on which it must turn, if there is one.
    """

    link: str
    kind: str
    outline: Line
    solid: Area
    seats: list[complex]
    fixings: int = 2
    window: Line | None = None
    axle: str | None = None


def blanks_of(design: Design, elements: Elements, sizes: PartSizes) -> Iterator[Blank]:
    width, hole = usual_sizes(design, sizes)
    for wheel in elements.trains.wheels:
        _check_teeth(wheel, sizes)
        yield _ring(wheel, width, sizes.backlash) if wheel.internal else _wheel(design, wheel, sizes.backlash)
    for pulley in elements.pulleys:
        circle = Contour([design.at[pulley.axle]], pulley.radius)
        yield _disc(design, pulley.link, "pulley", circle, pulley.axle, pulley.radius)
    for rack in elements.racks.values():
        yield _rack(design, rack, width, sizes.backlash)
    for name, cam in elements.cams.items():
        yield _cam(design, name, cam)
        if cam.face:
            yield _face(design.slides[name].link, cam.face, width)
    for name, slot in elements.slots.items():
        if slot.closed:
            yield from _groove(design, name, slot, width, running_hole(design, design.slides[name].point, hole))


def _check_teeth(wheel: GearWheel, sizes: PartSizes) -> None:
    for name, size, share in (
        ("backlash", sizes.backlash or 0, _MOST_BACKLASH),
        ("kerf", sizes.kerf or 0, _WIDEST_KERF),
    ):
        if wheel.teeth and size > share * wheel.module:
            raise FileError(
                f"The {name} ({size:g}) is too large for the teeth of {wheel.link}, whose module is "
                f"{wheel.module:.4g}. It can be {share * wheel.module:.3g} at most."
            )


def _wheel(design: Design, wheel: GearWheel, backlash: float | None) -> Blank:
    return _disc(design, wheel.link, "wheel", _edge(wheel, backlash), wheel.axle, wheel.root_radius)


def _edge(wheel: GearWheel, backlash: float | None) -> Line:
    return Curve(wheel.outline(backlash)) if wheel.teeth else Contour([wheel.centre], wheel.radius)


def _disc(design: Design, link: str, kind: str, outline: Line, axle: str, radius: float) -> Blank:
    """It is solid as far as `radius`. The best seats are towards the link's other points, under its arm."""
    centre = design.at[axle]
    arms = [design.at[point] - centre for point in design.links[link] if not design.coincide(axle, point)]
    directions = [*(arm / abs(arm) for arm in arms), *_COMPASS.tolist()]
    seats = [centre + share * radius * direction for direction in directions for share in _SEAT_SHARES]
    return Blank(link, kind, outline, Area.disc(centre, radius), seats, axle=axle)


def _ring(wheel: GearWheel, width: float, backlash: float | None) -> Blank:
    root = wheel.root_radius
    rim = max(wheel.outer_radius, root + width)
    solid = Area.disc(wheel.centre, rim).without(Area.disc(wheel.centre, root))
    seats = wheel.centre + (root + rim) / 2 * 1j * _by_thirds(_COMPASS)
    outline = Contour([wheel.centre], rim)
    return Blank(wheel.link, "ring", outline, solid, seats.tolist(), _RING_FIXINGS, _edge(wheel, backlash))


def _by_thirds(places: Complexes) -> Complexes:
    """Of places round a loop, three that are evenly spread, then the next three, and so on."""
    return places[: len(places) // 3 * 3].reshape(3, -1).T.ravel()


def _rack(design: Design, rack: RackBar, width: float, backlash: float | None) -> Blank:
    root = dedendum(rack.pinion.pressure_angle) * rack.pinion.module
    depth = max(rack.depth, root + width)
    solid = Area.within(np.array([*rack.line(root), *reversed(rack.line(depth))]))
    point = design.at[design.slides[rack.slide].point]
    seats = sorted(np.linspace(*rack.line((root + depth) / 2), _SEATS_ALONG).tolist(), key=lambda at: abs(at - point))
    return Blank(rack.link, "rack", Curve(rack.outline(backlash, depth)), solid, seats)


def _cam(design: Design, name: str, cam: Cam) -> Blank:
    if not len(cam.outline):
        raise FileError(f"Cam {name} is so undercut that its roller leaves nothing of it. Use a smaller roller.")
    return Blank(
        cam.link, "cam", Curve(cam.outline), Area.within(cam.outline), _seats_in(design, cam.link, cam.outline)
    )


def _seats_in(design: Design, link: str, outline: Complexes) -> list[complex]:
    """Between the link's first point and a cam's edge, towards its nose first."""
    held = design.links[link]
    centre = design.at[held[0]] if held else complex(outline.mean())
    spokes = sorted((outline[:: max(len(outline) // len(_COMPASS), 1)] - centre).tolist(), key=abs, reverse=True)
    return [centre + share * spoke for spoke in spokes for share in _SEAT_SHARES]


def _face(link: str, face: Face, width: float) -> Blank:
    """Long enough for two holes, however little of it the cam touches."""
    middle = (face.start + face.end) / 2
    half = -1j * face.away * max(abs(face.end - middle), _SHORTEST_HALF_FACE * width)
    corners = middle + np.array([-half, half, half + width * face.away, -half + width * face.away])
    seats = [middle + width / 2 * face.away + share * half for share in _FACE_SEATS]
    return Blank(link, "face", Curve(corners), Area.within(corners), seats)


def _groove(design: Design, name: str, slot: Slot, width: float, hole: float) -> list[Blank]:
    """A groove that is cut right through leaves an island and a ring round it."""
    inside = Area.within(slot.line)
    island = inside.grown(-hole / 2)
    if not island.size:
        raise FileError(f"Groove {name} is too small for a pin of {hole:g}. Use a smaller hole.")
    window = inside.grown(hole / 2)
    ring = inside.hull.grown(hole / 2 + width)
    middle = inside.hull.grown((hole + width) / 2).outline.corners
    seats = _by_thirds(middle[:: max(len(middle) // len(_COMPASS), 1)]).tolist()
    return [
        Blank(slot.link, "cam", island.outline, island, _seats_in(design, slot.link, island.outline.corners)),
        Blank(slot.link, "ring", ring.outline, ring.without(window), seats, _RING_FIXINGS, window.outline),
    ]
