"""Involute teeth, with the module as the unit of length.

Teeth are *generated*, as a machine cuts them: a gap is all that a cutter sweeps as it rolls on the pitch circle. The
cutter of an external wheel is the basic rack, with rounded tips. It leaves the involute, the fillet below it and, on a
wheel of few teeth, the undercut that lets any mate pass. A ring has involute gaps, widened by all that its own pinions
sweep, so its tips are relieved wherever they would be struck.

A flank is half the angle that a tooth fills, at each of some radii. `backlash` is the play of a mesh along its pitch
circles, and each of the four flanks gives a quarter of it.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats

USUAL_BACKLASH = 0.05
FINE = 32  # steps along a flank, whose chords then stray from it by about a thousandth of the module

_DEDENDUM = 1.25
_WORKING_SHARE = 0.8  # of the dedendum, that a mate's tip reaches; the rest is clearance
_TIP_CLEARANCE = 0.1  # between a ring's tips and those of its pinion, opposite their mesh
_NARROWEST = 0.08  # half the width of a tip, or of a gap's floor
_SEARCH_STEPS = 120  # along a flank, to find where it comes to a point or leaves the involute
_CUTTER_STEPS = 100  # round a cutter's tip, or along the flank of a pinion that cuts a ring
_CHORD_STEPS = 8  # at which a chord of a ring's flank is compared with the flank
_ROUND_OFF = 1e-9  # by which the very tip of a cutter may miss the root circle
_ON_THE_INVOLUTE = 2e-3  # a flank that is this near to it carries the load


class ToothForm(NamedTuple):
    """`pinions` are the numbers of teeth of the wheels that run inside a ring. An external wheel has none."""

    teeth: int
    pressure_angle: float
    pinions: tuple[int, ...] = ()

    @property
    def pitch_radius(self) -> float:
        return self.teeth / 2

    @property
    def base_radius(self) -> float:
        return self.pitch_radius * math.cos(math.radians(self.pressure_angle))

    @property
    def outwards(self) -> int:
        """1 if the teeth point away from the axle, and −1 on a ring."""
        return -1 if self.pinions else 1

    @property
    def root_radius(self) -> float:
        return self.pitch_radius - self.outwards * dedendum(self.pressure_angle)

    @property
    def is_undercut(self) -> bool:
        """By more than the tenth of a tooth that leaves 17 teeth at 20° whole."""
        lean = math.sin(math.radians(self.pressure_angle))
        return not self.pinions and (self.teeth + 0.1) * lean**2 < 2 * addendum(self.pressure_angle)


class Flank(NamedTuple):
    """From the root to the tip."""

    radii: Floats
    half_angles: Floats


def dedendum(pressure_angle: float) -> float:
    """Less than the standard one where the flanks lean so far that they would meet."""
    slope = math.tan(math.radians(pressure_angle))
    room = math.pi / 4 - _NARROWEST
    return _DEDENDUM if slope * _DEDENDUM <= room else room / slope


def addendum(pressure_angle: float) -> float:
    return _WORKING_SHARE * dedendum(pressure_angle)


@lru_cache(256)
def wheel_outline(form: ToothForm, backlash: float = USUAL_BACKLASH, steps: int = FINE) -> Complexes:
    """Counter-clockwise about the origin, with the middle of a tooth on the x axis. Its first point is not repeated."""
    radii, half_angles = _flank(form, backlash, steps)
    side = radii * np.exp(1j * half_angles)
    floor = radii[0] * np.exp(1j * math.pi / form.teeth)
    tooth = np.concatenate([side.conjugate(), radii[-1:], side[::-1], [floor]])
    turns = np.exp(1j * math.tau * np.arange(form.teeth) / form.teeth)
    return np.outer(turns, tooth).ravel()


def rack_outline(teeth: int, pressure_angle: float, depth: float, backlash: float = USUAL_BACKLASH) -> Complexes:
    """The pitch line is the x axis, the first tooth stands on the origin, and the back is `depth` below."""
    heights = np.array([-dedendum(pressure_angle), addendum(pressure_angle)])
    half_widths = (math.pi - backlash) / 4 - heights * math.tan(math.radians(pressure_angle))
    side = np.maximum(half_widths, _NARROWEST) + 1j * heights
    tooth = np.concatenate([-side.conjugate(), side[::-1]])
    edge = (math.pi * np.arange(teeth)[:, None] + tooth).ravel()
    left = -math.pi / 2
    right = left + math.pi * teeth
    back = [complex(right, heights[0]), complex(right, -depth), complex(left, -depth), complex(left, heights[0])]
    return np.concatenate([edge, back])[::-1]


def contact_ratio(first: ToothForm, second: ToothForm | None) -> float:
    """The mean number of pairs of teeth in contact, on what relief leaves of their involutes. None is a rack."""
    angle = math.radians(first.pressure_angle)
    own = _action(first)
    if second:
        other = _action(second)
    else:
        reach = addendum(first.pressure_angle) / math.sin(angle) if angle else math.inf
        other = _Action(reach, math.inf)
    path = min(own.to_tip, other.to_root) + min(other.to_tip, own.to_root)
    return max(path, 0.0) / (math.pi * math.cos(angle))


class _Action(NamedTuple):
    """How far from the pitch point, along the line of action, a flank is an involute."""

    to_tip: float
    to_root: float


@lru_cache(256)
def _action(form: ToothForm) -> _Action:
    radii, half_angles = _flank(form, 0.0, _SEARCH_STEPS)
    is_true = (radii >= form.base_radius) & (abs(half_angles - _involute(form, radii)) * radii < _ON_THE_INVOLUTE)
    if not is_true.any():
        return _Action(0.0, 0.0)
    at_pitch = math.sqrt(form.pitch_radius**2 - form.base_radius**2)
    along = form.outwards * (np.sqrt(radii[is_true] ** 2 - form.base_radius**2) - at_pitch)
    return _Action(float(along.max()), float(-along.min()))


def _flank(form: ToothForm, backlash: float, steps: int) -> Flank:
    """It ends short of the full height where the tooth would come to a point."""
    root = form.root_radius
    tip = form.pitch_radius + form.outwards * addendum(form.pressure_angle)
    if form.pinions:
        far_side = max(form.pinions) + addendum(form.pressure_angle) - form.pitch_radius  # of a pinion that fills it
        tip = max(tip, form.base_radius, far_side + _TIP_CLEARANCE)
    thinning = backlash / 4 / form.pitch_radius
    radii = np.linspace(root, tip, _SEARCH_STEPS)
    is_pointed = (_half_angles(form, radii) - thinning) * radii < _NARROWEST
    if not form.pinions:
        is_pointed &= radii > form.pitch_radius  # below it, that is the waist of an undercut
    if is_pointed.any():
        tip = radii[max(int(is_pointed.argmax()) - 1, 1)]
    if form.pinions:
        radii, half_angles = _inside_hollow_flank(form, root, tip, steps)
    else:
        radii = root + (tip - root) * np.linspace(0, 1, steps + 1) ** 1.6  # closer on the fillet, which bends most
        half_angles = _half_angles(form, radii)
    return Flank(radii, np.maximum(half_angles - thinning, _NARROWEST / 2 / form.pitch_radius))


def _inside_hollow_flank(form: ToothForm, root: float, tip: float, steps: int) -> Flank:
    """A chord of a ring's flank would stand out into the gap, so its ends are set back by as much."""
    radii = np.linspace(root, tip, steps * _CHORD_STEPS + 1)
    true = _half_angles(form, radii)
    places = np.arange(len(radii))
    chords = np.interp(places, places[::_CHORD_STEPS], true[::_CHORD_STEPS])
    proud = np.pad((chords - true)[:-1].reshape(steps, _CHORD_STEPS).max(axis=1), 1)
    return Flank(radii[::_CHORD_STEPS], true[::_CHORD_STEPS] - np.maximum(proud[:-1], proud[1:]))


def _half_angles(form: ToothForm, radii: Floats) -> Floats:
    half_pitch = math.pi / form.teeth
    if not form.pinions:
        return half_pitch - _swept_by_rack(form, radii)
    gaps = [half_pitch - _involute(form, radii), _NARROWEST / 2 / radii]
    gaps += [_swept_by_pinion(form, ToothForm(teeth, form.pressure_angle), radii) for teeth in form.pinions]
    return half_pitch - np.max(gaps, axis=0)


def _involute(form: ToothForm, radii: Floats) -> Floats:
    """Half the angle of a tooth that is half the pitch thick on the pitch circle."""
    at_pitch = math.radians(form.pressure_angle)
    angles = np.arccos(np.minimum(form.base_radius / radii, 1))
    unrolled = np.tan(angles) - angles - (math.tan(at_pitch) - at_pitch)
    return math.pi / 2 / form.teeth - form.outwards * unrolled


def _cutter_tip(pressure_angle: float) -> tuple[Floats, Floats]:
    """The rounding from the basic rack's straight side to its tip: half widths, and depths below the pitch line."""
    angle = math.radians(pressure_angle)
    deepest = dedendum(pressure_angle)
    corner = math.pi / 4 - deepest * math.tan(angle)
    corner_cut = math.tan(math.pi / 4 - angle / 2)  # of the tip's width, by a rounding of unit radius
    rounding = min((deepest - addendum(pressure_angle)) / (1 - math.sin(angle)), (corner - _NARROWEST / 2) / corner_cut)
    normals = np.linspace(angle, math.pi / 2, _CUTTER_STEPS)
    tip = complex(corner - rounding * corner_cut, deepest - rounding) + rounding * np.exp(1j * normals)
    return tip.real, tip.imag


def _swept_by_rack(form: ToothForm, radii: Floats) -> Floats:
    """Half the angle of the gap. Each point of the cutter's tip crosses a circle twice, `aside` of the line of centres.

    Its straight side leaves the involute, from the radius at which the end of that side meets the line of action.
    """
    half_widths, depths = _cutter_tip(form.pressure_angle)
    heights = form.pitch_radius - depths
    squares = radii[:, None] ** 2 - heights**2
    aside = np.sqrt(np.maximum(squares, 0))
    angles = half_widths / form.pitch_radius + abs(np.arctan2(aside, heights) - aside / form.pitch_radius)
    by_tip = np.where(squares > -_ROUND_OFF * form.teeth, angles, 0).max(axis=1)
    lean = math.sin(math.radians(form.pressure_angle))
    unwound = max(form.pitch_radius * lean - depths[0] / lean, 0) if lean else 0
    by_side = np.where(radii >= math.hypot(form.base_radius, unwound), math.pi / form.teeth - _involute(form, radii), 0)
    return np.maximum(by_tip, by_side)


def _swept_by_pinion(ring: ToothForm, pinion: ToothForm, radii: Floats) -> Floats:
    """Likewise. A point of the pinion crosses a circle where it is `on_pinion` from the line of centres."""
    own_radii, half_angles = _flank(pinion, 0.0, _CUTTER_STEPS)
    between = ring.pitch_radius - pinion.pitch_radius
    cosines = (radii[:, None] ** 2 - between**2 - own_radii**2) / (2 * between * own_radii)
    on_pinion = np.arccos(np.clip(cosines, -1, 1))
    on_ring = np.angle(between + own_radii * np.exp(1j * on_pinion))
    ratio = pinion.teeth / ring.teeth
    angles = half_angles * ratio + abs(on_ring - on_pinion * ratio)
    return np.where(cosines <= 1, angles, 0).max(axis=1)
