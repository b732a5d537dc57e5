"""Give a sketched four-bar other parameters, and draw a chain as a new sketch."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.recognition import FourBar
from linkstudio.errors import DesignError
from linkstudio.model.design import Design, Drive, Slide
from linkstudio.model.edits import with_points
from linkstudio.model.geometry import Floats, bearing, heading, wrap
from linkstudio.model.spherical import AnyDesign, SphericalDesign

_COMFORTABLE = 0.96  # of a rocker's range: a drawn pose stays within this, clear of the dead points
COUPLER_POINT = 0.5 + 0.3j  # of a new sketch, in the coupler's frame, whose pins are 0 and 1
_SPHERICAL_POINT_ASIDE = 20  # degrees from the middle of the coupler's arc
SLIDE_PACE = 20  # a driven slide covers the bar's length in a second at so many rpm


class _Frame(NamedTuple):
    """A point of a link and a vector along it, in the chain's own frame."""

    origin: complex
    axis: complex


def assembly_mode(values: Sequence[float] | Floats) -> int:
    """Of joint values: the mode in which `Chain.close` gives them from the first."""
    return 1 if math.sin(values[2]) >= 0 else -1


def _pins(chain: Chain, values: tuple[float, ...]) -> list[complex]:
    """A planar chain's pins in its own frame, in order."""
    if chain.kind == "PRRP":
        _, twist = chain.parameters
        return [complex(values[0]), -values[3] * np.exp(-1j * twist)]
    crank_pin = cmath.rect(chain.parameters[0], values[0])
    coupler_pin = crank_pin + cmath.rect(chain.parameters[1], values[0] + values[1])
    if chain.kind == "RRRP":
        return [0j, crank_pin, coupler_pin]
    return [0j, crank_pin, coupler_pin, complex(-chain.parameters[3])]


def _frames(chain: Chain, values: tuple[float, ...]) -> list[_Frame]:
    """Of each link of a 4R or an RRRP."""
    pins = _pins(chain, values)
    crank = _Frame(pins[0], pins[1])
    coupler = _Frame(pins[1], pins[2] - pins[1])
    if chain.kind == "4R":
        return [crank, coupler, _Frame(pins[2], pins[3] - pins[2]), _Frame(0j, pins[3])]
    return [crank, coupler, _Frame(pins[2], 1 + 0j), _Frame(0j, 1 + 0j)]


def nearest_closure(chain: Chain, first: float, mode: int) -> tuple[float, ...]:
    """The joint values with the first as near to `first` as is comfortable."""
    if chain.flaw or not mobility.assembles(chain):
        raise DesignError(chain.flaw or "These lengths cannot be assembled.")
    low, high = mobility.range_holding(chain, 0, first)
    middle = (low + high) / 2
    half_range = (high - low) / 2
    offset = wrap(first - middle) if chain.turns(0) else first - middle
    is_crank = half_range == math.pi
    if not is_crank:
        offset = np.clip(offset, -_COMFORTABLE * half_range, _COMFORTABLE * half_range)
    return chain.close(middle + offset, mode).values


def resized(four_bar: FourBar, chain: Chain) -> Design:
    """The sketch of a 4R, an RRRP or one of its inversions with other lengths. Each link's points keep their shape."""
    assert four_bar.chain
    design = four_bar.design
    values = nearest_closure(chain, four_bar.drawn[0], assembly_mode(four_bar.drawn))
    old_frames = _frames(four_bar.chain, four_bar.drawn)
    new_frames = _frames(chain, values)

    # The chain's own frame, as the sketch has it.
    origin = four_bar.pins[0]
    facing = (four_bar.pins[1] - origin) / old_frames[0].axis

    # In an inversion the ground moves in that frame, so all is carried back to where the ground was.
    old_ground = old_frames[four_bar.ground]
    new_ground = new_frames[four_bar.ground]
    turn_back = np.sign(old_ground.axis / new_ground.axis)

    places: dict[str, complex] = {}
    turns: dict[str, complex] = {}
    for links, old, new in zip(four_bar.bodies, old_frames, new_frames, strict=True):
        for link in links:
            turns[link] = turn_back * new.axis / old.axis
            for point in design.links[link]:
                before = (design.at[point] - origin) / facing
                after = new.origin + (before - old.origin) * new.axis / old.axis
                grounded = old_ground.origin + turn_back * (after - new_ground.origin)
                places[point] = complex(origin + facing * grounded)
    slides = {}
    for name, slide in design.slides.items():
        direction = heading(slide.angle) * turns.get(slide.guide, 1)
        slides[name] = replace(slide, angle=bearing(direction))
    return replace(with_points(design, places), slides=slides)


def sketch(chain: Chain, values: tuple[float, ...], scale: float = 1.0, speed: float = 10.0) -> AnyDesign:
    """A chain as a design, driven at joint 1. A 4R has its ground from O to the right; a slider runs level."""
    if chain.kind == "spherical":
        return _spherical_design(chain, values, speed)
    pins = [pin * scale for pin in _pins(chain, values)]
    if chain.kind == "PRRP":
        return _trammel(pins, chain.parameters[1], speed)
    links: dict[str, tuple[str, ...]]
    if chain.kind == "RRRP":
        points = _points("OAB", [pin * -1j for pin in pins])
        links = {"ground": ("O",), "crank": ("O", "A"), "coupler": ("A", "B", "C"), "slider": ("B",)}
        slides = {"way": Slide("B", "slider")}
    else:
        facing = -np.sign(chain.parameters[3])
        points = _points("OABG", [pin * facing for pin in pins])
        links = {"ground": ("O", "G"), "crank": ("O", "A"), "coupler": ("A", "B", "C"), "rocker": ("G", "B")}
        slides = {}
    return Design(points, links, slides, drives=(Drive("crank", speed=speed),), traces=("C",))


def _points(names: str, pins: list[complex]) -> dict[str, tuple[float, float]]:
    """The pins under their letters, and a point C on the coupler AB."""
    at = dict(zip(names, pins, strict=True))
    at["C"] = at["A"] + (at["B"] - at["A"]) * COUPLER_POINT
    return {name: (place.real + 0.0, place.imag + 0.0) for name, place in at.items()}  # adding 0 turns -0 into 0


def _trammel(pins: list[complex], twist: float, speed: float) -> Design:
    links = {"slider1": ("A",), "coupler": ("A", "B", "C"), "slider2": ("B",)}
    slides = {"way1": Slide("A", "slider1"), "way2": Slide("B", "slider2", angle=180 - math.degrees(twist))}
    drive = Drive(slide="way1", speed=abs(pins[1] - pins[0]) * speed / SLIDE_PACE)
    return Design(_points("AB", pins), links, slides, drives=(drive,), traces=("C",))


def _spherical_design(chain: Chain, values: tuple[float, ...], speed: float) -> SphericalDesign:
    t1, t2, t3, t4 = np.degrees(chain.parameters).tolist()
    return SphericalDesign(
        twists=(t1, t2, t3, t4),
        input=math.degrees(values[0]),
        mode=assembly_mode(values),
        coupler=(t2 / 2, _SPHERICAL_POINT_ASIDE),
        speed=speed,
    )
