"""Where links touch: the place of each slide's, tooth's and belt's force, and the line along which it acts."""

from typing import NamedTuple

import numpy as np

from linkstudio.analysis.forces.bodies import State
from linkstudio.model.design import Gear, Rack, Slide, seat_of
from linkstudio.model.gears import exact_ratio, wheels
from linkstudio.model.geometry import Complexes, Floats, heading
from linkstudio.model.masses import metres


class Contact(NamedTuple):
    """A place, and a direction there."""

    place: Complexes
    along: Complexes


def slide_contact(state: State, slide: Slide) -> Contact:
    """With the direction of the guide."""
    guide = state.bodies[slide.guide]
    scale = metres(state.design)
    place = state.place(slide.point)
    if slide.centre is not None:
        return Contact(place, 1j * _unit(place - guide.at(complex(*slide.centre) * scale)))
    if not slide.spline:
        return Contact(place, guide.turn * heading(slide.angle))
    if slide.face is None:
        in_guide = (guide.drawn + (place - guide.place) * guide.turn.conjugate()) / scale
        return Contact(place, guide.turn * _unit(slide.spline.at(slide.spline.nearest(in_guide), 1)))
    seat = seat_of(state.design, slide)
    direction = seat.parameter + np.nan_to_num(state.bodies[slide.link].angle - guide.angle)
    return Contact(guide.at(seat.spline.at(direction) * scale), guide.turn * np.exp(1j * direction))


def tooth_contact(state: State, gear: Gear | Rack, sense: Floats) -> Contact:
    """The force on the second wheel, or on the rack, for each unit of a force whose sign is `sense`.

    Teeth push along the pitch line either way, but always apart. A belt only pulls, on one span or the other.
    """
    design = state.design
    scale = metres(design)
    parting = np.tan(np.radians(gear.pressure_angle)) * sense
    first, *others = wheels(design, gear)
    axle = state.place(first.axle)
    if isinstance(gear, Rack):
        along = slide_contact(state, design.slides[gear.slide]).along
        spoke = -1j * along * np.sign(gear.radius)
        return Contact(axle + first.radius * scale * spoke, along + parting * spoke)

    (second,) = others
    span = state.place(second.axle) - axle
    ratio = exact_ratio(gear)
    if gear.belt is None:
        pitch_point = axle + span * ratio / (ratio - 1)
        inwards = _unit(axle + span - pitch_point)
        return Contact(pitch_point, 1j * _unit(span) + parting * (-inwards if second.internal else inwards))
    radius, other_radius = gear.belt * scale, gear.belt * scale / ratio  # the second is negative if it is crossed
    cosine = (radius - other_radius) / abs(span)
    spoke = _unit(span) * (cosine + 1j * sense * np.sqrt(1 - cosine**2))
    return Contact(axle + span + other_radius * spoke, sense * _unit((radius - other_radius) * spoke - span))


def _unit(vectors: Complexes) -> Complexes:
    return vectors / abs(vectors)
