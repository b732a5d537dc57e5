"""Gears, belts and racks."""

from __future__ import annotations

import math

from linkstudio.errors import DesignError, listing
from linkstudio.model.design.checks.basics import check_number
from linkstudio.model.design.parts import (
    MOST_TEETH,
    SHORTEST_LINK,
    Gear,
    Rack,
)
from linkstudio.model.design.sketch import Sketch

ROUNDED_RATIO = 1e-6  # a gear's ratio that is this near to a ratio of teeth is that, written with fewer digits
_STEEPEST_RATIO = 1000


def check_gears(design: Sketch) -> None:
    for name, gear in design.gears.items():
        check_number(gear.phase, f"The phase of gear {name}")
        if not 0 <= gear.pressure_angle < 45:
            raise DesignError(f"Gear {name} has a pressure angle of {gear.pressure_angle:g}°; it must be 0° to 45°.")
        if isinstance(gear, Rack):
            _check_rack(design, name, gear)
        else:
            _check_pair(design, name, gear)
        counts = gear.teeth if isinstance(gear.teeth, tuple) else (gear.teeth,)
        if any(count is not None and not 3 <= count <= MOST_TEETH for count in counts):
            raise DesignError(f"A wheel of gear {name} must have 3 to {MOST_TEETH} teeth.")


def _axle(design: Sketch, name: str, link: str, carrier: str) -> str:
    for each in (link, carrier):
        if each not in design.links:
            raise DesignError(f"Gear {name} names the link {each}, which is not among the links.")
    pins = design.shared_points(link, carrier) if link != carrier else []
    if len(pins) != 1:
        fault = f"is pinned to its carrier {carrier} at {listing(pins)}" if pins else f"is off its carrier {carrier}"
        raise DesignError(f"In gear {name}, {link} {fault}. It must turn on one pin of the carrier.")
    return pins[0]


def _check_pair(design: Sketch, name: str, gear: Gear) -> None:
    check_number(gear.ratio, f"The ratio of gear {name}")
    if not 1 / _STEEPEST_RATIO <= abs(gear.ratio) <= _STEEPEST_RATIO:
        raise DesignError(
            f"Gear {name} has a ratio of {gear.ratio:g}. It cannot be zero, or steeper than {_STEEPEST_RATIO} to 1."
        )
    if gear.links[0] == gear.links[1]:
        raise DesignError(f"Gear {name} meshes {gear.links[0]} with itself.")
    axles = [_axle(design, name, link, gear.carrier) for link in gear.links]
    if design.coincide(*axles):
        raise DesignError(f"Gear {name} has both its axles at {axles[0]}. Wheels on one axle cannot mesh.")
    if gear.teeth and not math.isclose(abs(gear.ratio), gear.teeth[0] / gear.teeth[1], rel_tol=ROUNDED_RATIO):
        raise DesignError(
            f"Gear {name} has {gear.teeth[0]} and {gear.teeth[1]} teeth, which do not give its ratio of {gear.ratio:g}."
        )
    if gear.belt is None and gear.ratio == 1:
        raise DesignError(f"Gear {name} has a ratio of 1, which no internal gear has. Make it a belt.")
    if gear.belt is not None:
        check_number(gear.belt, f"The pulley of belt {name}")
        if gear.belt <= 0:
            raise DesignError(f"Belt {name} needs a pulley whose radius is greater than zero.")
        if abs(gear.belt - gear.belt / gear.ratio) >= design.distance(*axles):
            raise DesignError(f"The pulleys of belt {name} are too large for the distance between their axles.")


def _check_rack(design: Sketch, name: str, rack: Rack) -> None:
    slide = design.slides.get(rack.slide)
    if slide is None:
        raise DesignError(f"Gear {name} names the slide {rack.slide}, which is not among the slides.")
    if slide.turns:
        raise DesignError(f"The rack of gear {name} is on {rack.slide}, a slot. It needs a slide that cannot turn.")
    _axle(design, name, rack.link, slide.guide)
    check_number(rack.radius, f"The radius of gear {name}")
    if abs(rack.radius) <= SHORTEST_LINK * design.size:
        raise DesignError(f"The pinion of gear {name} has a radius of zero.")
