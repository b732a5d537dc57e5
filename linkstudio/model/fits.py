"""Pins, and the holes that fit them."""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

from linkstudio.errors import DesignError
from linkstudio.model.contours import Arcs, Contour, Line, Vertex
from linkstudio.model.design import MILLIMETRES, Design, Fit, FitKind, HardwareName

_PLAY = 0.2  # mm between a running hole and a plain pin,
_MOST_PLAY = 1 / 16  # and at most this much of the hole
_FLAT_DEPTH = 0.5  # mm, as on the 3 mm shaft of an N20 motor and the 5 mm shaft of a NEMA 17,
_DEEPEST_FLAT = 1 / 6  # and at most this much of the shaft
_NO_FIT = Fit()


class Washer(NamedTuple):
    """Or a nut or a screw's head, as the cylinder that holds it. In millimetres."""

    diameter: float
    height: float


class Hardware(NamedTuple):
    """In millimetres: the diameters of the `pin` and of a running `hole`. A pin that is not bought suits its hole."""

    title: str
    pin: float
    hole: float
    is_bought: bool = False
    washer: Washer | None = None
    nut: Washer | None = None
    head: Washer | None = None


# Holes by ISO 273, washer by ISO 7089, nut by ISO 4032 (5.5 across its flats), socket head by ISO 4762.
_M3 = Hardware("M3 screws", 3.0, 3.2, True, washer=Washer(7.0, 0.5), nut=Washer(6.35, 2.4), head=Washer(5.5, 3.0))
HARDWARE: dict[HardwareName, Hardware] = {
    "m3": _M3,
    "m3_loose": _M3._replace(title="M3 screws, loose", hole=3.4),
    "printed": Hardware("Printed pins", 4.0, 4.4),
}
FIT_TITLES: dict[FitKind, str] = {"running": "Running", "pressed": "Pressed", "d_shaft": "D-shaped shaft"}


class Bore(NamedTuple):
    """The section of a hole or a pin, in the design's units. A D is `flat` thick, and its flat `faces` a direction."""

    kind: FitKind
    diameter: float
    flat: float | None = None
    faces: complex = 1

    def line(self, centre: complex, kerf: float = 0.0) -> Line:
        """As a hole is cut."""
        radius = (self.diameter - kerf) / 2
        if self.flat is None:
            return Contour([centre], radius)
        to_flat = self.flat - self.diameter / 2 - kerf / 2
        half_angle = math.acos(max(to_flat / radius, -1.0))
        corner = radius * cmath.exp(1j * half_angle)
        sweep = math.pi - half_angle
        vertices = [Vertex(corner, sweep), Vertex(-radius, sweep), Vertex(corner.conjugate(), 0.0)]
        return Arcs(vertices).moved(self.faces, centre)


def fit_kind(design: Design, point: str, link: str) -> FitKind:
    """A link's own fit. Otherwise the pin is seated in one link, and the others run on it.

    That is the link which a motor turns there, or else the ground or the first link. With hardware, a motor's link
    is keyed to its shaft unless the design says otherwise.
    """
    fit = design.fits.get(point, _NO_FIT)
    if link in fit.links:
        return fit.links[link]
    if not (fit.kind or design.build.hardware):
        return "running"
    motors = (drive for drive in design.drives if drive.link and point in design.shared_points(drive.link, drive.base))
    driven = next((drive.link for drive in motors), None)
    if link != (driven or design.holders[point][0]):
        return "running"
    return fit.kind or ("d_shaft" if driven else "running")


def running_hole(design: Design, point: str, hole: float) -> float:
    """The width of a hole or a slot in which the pin at a point runs, if a plain one is `hole` wide."""
    return _diameters(design, point, hole)[1]


def _diameters(design: Design, point: str, hole: float) -> tuple[float, float]:
    """Of the pin and of a running hole."""
    millimetre = 1 / MILLIMETRES[design.units]
    fit = design.fits.get(point, _NO_FIT)
    hardware = HARDWARE[design.build.hardware] if design.build.hardware else None
    play = (hardware.hole - hardware.pin if hardware else _PLAY) * millimetre
    if fit.pin:
        return fit.pin * millimetre, fit.hole * millimetre if fit.hole else fit.pin * millimetre + play
    if fit.hole:
        hole = fit.hole * millimetre
    if hardware and hardware.is_bought:
        if hole < hardware.pin * millimetre and not math.isclose(hole, hardware.pin * millimetre):
            raise DesignError(f"The hole at {point} ({hole / millimetre:g} mm) is too narrow for {hardware.title}.")
        return hardware.pin * millimetre, hole
    return hole - min(play, hole / 2 if hardware else _MOST_PLAY * hole), hole


def bore_of(design: Design, point: str, link: str, hole: float) -> Bore:
    """A link's hole at a point, if a plain running one is `hole` wide. A pressed or D-shaped hole is its pin's size."""
    kind = fit_kind(design, point, link)
    pin, running = _diameters(design, point, hole)
    if kind != "d_shaft":
        return Bore(kind, running if kind == "running" else pin)
    millimetre = 1 / MILLIMETRES[design.units]
    given = design.fits.get(point, _NO_FIT).flat
    flat = given * millimetre if given else pin - min(_FLAT_DEPTH * millimetre, _DEEPEST_FLAT * pin)
    if not pin / 2 < flat < pin:
        raise DesignError(
            f"The shaft at {point} is {flat / millimetre:g} mm across its flat. "
            f"That must be less than its diameter ({pin / millimetre:g} mm), and more than half of it."
        )
    return Bore(kind, pin, flat, _flat_direction(design, point))


def pin_of(design: Design, point: str, hole: float) -> Bore:
    """The section of the pin at a point: a D if one of its holes is. It turns with the link of that hole."""
    keyed = keyed_links(design, point)
    return bore_of(design, point, keyed[0], hole) if keyed else Bore("running", _diameters(design, point, hole)[0])


def keyed_links(design: Design, point: str) -> list[str]:
    return [link for link in design.holders.get(point, ()) if fit_kind(design, point, link) == "d_shaft"]


def _flat_direction(design: Design, point: str) -> complex:
    """Towards the next point of the keyed link, so that it is the same part in every pose."""
    others = [other for other in design.links[keyed_links(design, point)[0]] if not design.coincide(point, other)]
    arm = design.at[others[0]] - design.at[point] if others else 1
    return arm / abs(arm)
