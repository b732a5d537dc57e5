"""What follows from a gear's few numbers: its exact ratio, and the places and sizes of its wheels."""

from fractions import Fraction
from typing import NamedTuple

from linkstudio.model.design import GROUND, MOST_TEETH, Design, Gear, Rack

_ROUNDED = 1e-9  # a ratio that is this near to one of whole teeth is that, written with fewer digits


class Wheel(NamedTuple):
    """The pitch circle of a gear or a pulley, about the point `axle`. An `internal` one has its teeth inside."""

    link: str
    axle: str
    radius: float
    internal: bool = False


def exact_ratio(gear: Gear) -> float:
    """So that a train closes after its whole number of turns."""
    if gear.teeth:
        return gear.teeth[0] / gear.teeth[1] * (1 if gear.ratio > 0 else -1)
    fraction = float(Fraction(gear.ratio).limit_denominator(MOST_TEETH))
    return fraction if abs(fraction - gear.ratio) < _ROUNDED * abs(gear.ratio) else gear.ratio


def wheel_links(gear: Gear | Rack) -> tuple[str, ...]:
    return (gear.link,) if isinstance(gear, Rack) else gear.links


def phased_link(gear: Gear | Rack) -> str:
    """The wheel that turns when the phase is set: the last that is not the ground."""
    return next((link for link in reversed(wheel_links(gear)) if link != GROUND), GROUND)


def carrier_of(design: Design, gear: Gear | Rack) -> str:
    return design.slides[gear.slide].guide if isinstance(gear, Rack) else gear.carrier


def geared_links(design: Design, gear: Gear | Rack) -> tuple[str, ...]:
    """The two that it ties together, and their carrier."""
    rack = (design.slides[gear.slide].link,) if isinstance(gear, Rack) else ()
    return (*wheel_links(gear), *rack, carrier_of(design, gear))


def wheels(design: Design, gear: Gear | Rack) -> list[Wheel]:
    """A pair's two, or a rack's pinion. Gears' radii follow from the distance between their axles."""
    axles = [design.shared_points(link, carrier_of(design, gear))[0] for link in wheel_links(gear)]
    if isinstance(gear, Rack):
        return [Wheel(gear.link, axles[0], abs(gear.radius))]
    ratio = exact_ratio(gear)
    first = gear.belt or design.distance(*axles) * abs(ratio / (ratio - 1))
    is_internal = gear.belt is None and ratio > 0
    return [
        Wheel(gear.links[0], axles[0], first, is_internal and ratio > 1),
        Wheel(gear.links[1], axles[1], first / abs(ratio), is_internal and ratio < 1),
    ]
