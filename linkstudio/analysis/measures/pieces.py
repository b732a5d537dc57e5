"""The room that each link takes up, as simple pieces whose distances are quick to find."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from linkstudio.model.design import Design, Gear, Rack, Slide
from linkstudio.model.gears import wheels
from linkstudio.model.geometry import Complexes, heading
from linkstudio.model.link_shapes import centre_lines, link_shape, shape_of, slide_cuts, usual_width

_CURVE_STEP = 4  # a curved slot's or a cam's shape goes through one in so many of its samples
_ARC_POINTS = 49
_DEDENDUM = 1.25  # modules
_RACK_END = 3.5  # teeth beyond its travel, at most
_RACK_MODULES, _RACK_SHARE = 3.5, 0.3  # its least depth; the share is of the pinion's radius
_USUAL_TEETH = 20  # by which a rack without teeth is sized

Strokes = Mapping[str, tuple[float, float]]


class Piece(NamedTuple):
    """All within `radius` of a point, a line or a polygon, in the drawn pose."""

    link: str
    corners: Complexes
    radius: float


def pieces_of(design: Design, strokes: Strokes) -> Iterator[Piece]:
    width = usual_width(design)
    yield from _plates(design, strokes, width)
    for slide in design.slides.values():
        if slide.spline and slide.closed:
            is_groove = slide.roller is None and slide.face is None
            yield Piece(slide.guide, slide.spline.samples[::_CURVE_STEP], width if is_groove else -(slide.roller or 0))
        if slide.roller:
            yield Piece(slide.link, np.array([design.at[slide.point]]), slide.roller)
    for gear in design.gears.values():
        yield from _wheels(design, gear, width)
        if isinstance(gear, Rack):
            yield _rack(design, gear, strokes[gear.slide], width)


def _plates(design: Design, strokes: Strokes, width: float) -> Iterator[Piece]:
    reaching: dict[str, list[list[complex]]] = {link: [] for link in design.links}
    for name, slide in design.slides.items():
        if not slide.is_curved:
            second_pin, slot = slide_cuts(design, name, strokes[name], width)
            reaching[slide.guide].append(slot)
            if second_pin is not None:
                reaching[slide.link].append([second_pin])
        elif not slide.closed:
            reaching[slide.guide].append(_curved_slot(design, slide))
    for link, held in design.links.items():
        shape = shape_of(design, link)
        if held and shape.kind in ("arms", "bent"):
            for bar in centre_lines(design, link, reaching[link]):
                yield Piece(link, np.array(bar), (shape.width or width) / 2)
        elif held or reaching[link]:
            outline = link_shape(design, link, width, reaching[link])
            yield Piece(link, np.array(outline.corners), outline.radius)


def _curved_slot(design: Design, slide: Slide) -> list[complex]:
    if slide.spline:
        samples = slide.spline.samples.tolist()
        return [*samples[:-1:_CURVE_STEP], samples[-1]]
    assert slide.centre
    centre = complex(*slide.centre)
    first, last = slide.arc or (0.0, 360.0)
    turns = np.exp(1j * np.radians(np.linspace(first, last, _ARC_POINTS)))
    return (centre + (design.at[slide.point] - centre) * turns).tolist()


def _wheels(design: Design, gear: Gear | Rack, width: float) -> Iterator[Piece]:
    """As far as their tips, or a ring's rim."""
    pair = wheels(design, gear)
    teeth = gear.teeth if isinstance(gear, Rack) else gear.teeth[0] if gear.teeth and not gear.belt else None
    module = 2 * pair[0].radius / teeth if teeth else 0.0
    for wheel in pair:
        beyond = _DEDENDUM * module + width if wheel.internal else module
        yield Piece(wheel.link, np.array([design.at[wheel.axle]]), wheel.radius + beyond)


def _rack(design: Design, rack: Rack, stroke: tuple[float, float], width: float) -> Piece:
    """The box round it, which may be a tooth too long."""
    slide = design.slides[rack.slide]
    (pinion,) = wheels(design, rack)
    module = 2 * pinion.radius / (rack.teeth or _USUAL_TEETH)
    along = heading(slide.angle)
    up = 1j * math.copysign(1, rack.radius) * along
    pitch_point = design.at[pinion.axle] - pinion.radius * up
    spare = _RACK_END * math.pi * module
    start, end = pitch_point - (stroke[1] + spare) * along, pitch_point - (stroke[0] - spare) * along
    tips = module * up if rack.teeth else 0j
    back = -up * max(_RACK_MODULES * module, _RACK_SHARE * pinion.radius, _DEDENDUM * module + width)
    return Piece(slide.link, np.array([start + back, end + back, end + tips, start + tips]), 0.0)
