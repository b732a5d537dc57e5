"""What a curved slide is made as: a slot, a groove, or a disc cam with its roller or its flat face."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import Slide, seat_of
from linkstudio.model.geometry import Complexes, Floats, cross, dot, heading
from linkstudio.model.splines import Spline

_STEPS_A_TURN = 720  # a chord then strays from its arc by a hundred-thousandth of the radius
_TOO_NEAR = 1e-4  # of an offset: a point that is so much nearer to another part of the curve has been cut away
_NO_SWING = 1e-9  # radians
_SHORTEST_BRIDGE = 1 / 36  # of a turn, between the ends of a slot: a shorter one would only break
_SPARE_FACE = 0.06  # of the cam's width, at each end of a face


class Slot(NamedTuple):
    """The centre line of a slot in `link`, as drawn. A `closed` one is a groove, and ends with its first point."""

    link: str
    line: Complexes
    closed: bool


class Face(NamedTuple):
    """The stretch of a flat follower that its cam touches, and the direction `away` from the cam."""

    start: complex
    end: complex
    away: complex


class Cam(NamedTuple):
    """A disc on `link`, as drawn. Its `outline` is empty if the roller leaves nothing of it.

    `pitch_curve` is the path of a roller's centre. Where that bends more sharply than the roller, at `undercut`, the
    outline comes to a corner, and the roller leaves its path.
    """

    link: str
    outline: Complexes
    pitch_curve: Complexes | None = None
    undercut: complex | None = None
    face: Face | None = None


def curved_joint(machines: Machines, slide: Slide) -> Slot | Cam:
    spline = slide.spline
    if not spline:
        return _circular(machines, slide)
    line = spline.at(_marks(spline))
    if slide.face is not None:
        return Cam(slide.guide, line[:-1], face=_face(machines, slide))
    if slide.roller:
        outline, undercut = _inner_envelope(spline, slide.roller)
        return Cam(slide.guide, outline, line, undercut)
    return Slot(slide.guide, line, spline.closed)


def _circular(machines: Machines, slide: Slide) -> Slot | Cam:
    """Without an `arc`, a slot is as long as its pin's swing."""
    assert slide.centre
    centre = complex(*slide.centre)
    spoke = machines.design.at[slide.point] - centre
    low, high = 0.0, math.tau
    if slide.arc:
        low, high = map(math.radians, slide.arc)
    elif not slide.roller:
        lap = machines.lap
        pins = np.ravel(lap.uncarry(slide.guide, lap.point(slide.point)))
        angles = np.unwrap(np.angle((np.append(centre + spoke, pins[np.isfinite(pins)]) - centre) / spoke))
        if _NO_SWING < np.ptp(angles) < math.tau * (1 - _SHORTEST_BRIDGE):
            low, high = angles.min(), angles.max()
    steps = math.ceil(_STEPS_A_TURN * (high - low) / math.tau)
    spokes = spoke * np.exp(1j * np.linspace(low, high, steps + 1))
    if not slide.roller:
        return Slot(slide.guide, centre + spokes, high - low == math.tau)
    share = 1 - slide.roller / abs(spoke)
    if share <= 0:
        return Cam(slide.guide, spokes[:0], centre + spokes, centre + spoke)
    return Cam(slide.guide, centre + share * spokes[:-1], centre + spokes)


@lru_cache(64)
def _marks(spline: Spline) -> Floats:
    """Values of the parameter: the spline's own marks, and more between them where it bends."""
    bends = abs(np.diff(np.unwrap(np.angle(spline.at(spline.marks, 1)))))
    steps = np.append(0, np.cumsum(np.maximum(bends * _STEPS_A_TURN / math.tau, 1)))
    return np.interp(np.linspace(0, steps[-1], math.ceil(steps[-1]) + 1), steps, spline.marks)


@lru_cache(64)
def _inner_envelope(spline: Spline, roller: float) -> tuple[Complexes, complex | None]:
    """What a roller leaves inside a closed curve, and a place on the curve from which it then touches nothing."""
    marks = _marks(spline)[:-1]
    centres = spline.at(marks)
    tangents = spline.at(marks, 1)
    sense = np.sign(cross(centres - centres[0], np.roll(centres, -1) - centres[0]).sum())
    contacts = centres + 1j * sense * roller * tangents / abs(tangents)
    clearances = abs(spline.at(spline.nearest(contacts)) - contacts)
    curvatures = sense * cross(tangents, spline.at(marks, 2)) / abs(tangents) ** 3
    is_cut_away = (clearances < roller * (1 - _TOO_NEAR)) | (curvatures * roller > 1)
    if not is_cut_away.any():
        return contacts, None
    sharpest = np.where(is_cut_away, curvatures, -np.inf).argmax()
    left = contacts[~is_cut_away]
    return left if len(left) > 2 else left[:0], complex(centres[sharpest])


def _face(machines: Machines, slide: Slide) -> Face:
    assert slide.face is not None
    point = machines.design.at[slide.point]
    along = heading(slide.face)
    lap = machines.lap
    seat = seat_of(machines.design, slide)
    directions = seat.parameter + np.angle(lap.turn(slide.link) / lap.turn(slide.guide))
    contacts = lap.uncarry(slide.link, lap.carry(slide.guide, seat.spline.at(directions)))
    reaches = dot(along, np.append(contacts, seat.spline.at(seat.parameter)) - point)
    outline = seat.spline.samples
    spare = _SPARE_FACE * 2 * abs(outline - outline.mean()).max()
    side = math.copysign(1, cross(along, point - complex(outline.mean())))
    low, high = float(np.nanmin(reaches) - spare), float(np.nanmax(reaches) + spare)
    return Face(point + along * low, point + along * high, 1j * side * along)
