"""The points of a cam's spline: as few as let the follower keep its law in lift, velocity and acceleration.

The points lie on the exact curve, at angles of the cam that are called *knots*. Each end of a step has one, since a
cubic spline's jerk may jump at a knot and nowhere else. A jump in acceleration becomes a short ramp, with a
knot at each end; one knot there would make the spline ring. The other knots are spread so that every span misses by
about the same share of what is allowed, and any span that then still misses by too much is halved.
"""

import itertools
import math

import numpy as np

from linkstudio.model.geometry import Floats, cross, dot
from linkstudio.model.splines import Spline, Through, spline_through
from linkstudio.progress import Progress
from linkstudio.synthesis.cam.contact import Profile
from linkstudio.synthesis.cam.law import ACCELERATION, ACCELERATION_BLEND, LAW_TOLERANCES, VELOCITY_BLEND, is_clear
from linkstudio.synthesis.cam.layout import Layout
from linkstudio.synthesis.steps import TURN

SAME_RADIUS = 0.01  # the share by which the spline's sharpest radius of curvature may differ from the exact one

# Of what the check allows. It samples at other angles, and counts the lift from its lowest, which may double a miss.
_MARGINS = np.array([0.4, 0.7, 0.7])
_ROUND_A_RAMP = 0.6 * ACCELERATION_BLEND
_ON_A_RAMP = 4  # so many times more may the acceleration miss by there, where it need only not overshoot much
_AIM = 0.6  # of what is allowed, when the knots are spread: most spans then need no halving
_FIRST_SPAN = 10.0  # degrees
_FEWEST_SPANS = 6  # of a step, at first
_SHORTEST_SPAN = 0.004  # degrees; a shorter one is not divided
_CORNER_SPAN = 0.1  # degrees between the knots round a corner, over each of which its ringing falls to a quarter
_SPREADINGS = 4
_RESPREAD = (0.6, 3)  # the fewest and the most spans that one becomes in a spreading
_HALVINGS = 10
_MOST_POINTS = 2000
_SHARES = np.array([0.005, 0.12, 0.25, 0.5, 0.75, 0.88, 0.995])  # of a span: near where one row or another misses most
_NUDGE = 0.004  # of a span, for differences
_NEAR_THE_NOSE = 1.5  # of the sharpest radius
_HOLLOW = 4.0  # the miss that is put down to a span in which a flat face's spline is hollow


def spline_points(layout: Layout, progress: Progress) -> Through:
    fit = _Fit(layout)
    fixed = _fixed_knots(layout)
    gaps = np.diff(fixed)
    knots = _spread(fixed, fixed, np.clip(gaps, 1, np.maximum(gaps / _FIRST_SPAN, _FEWEST_SPANS)))
    for done in range(_SPREADINGS + _HALVINGS):
        progress(done / (_SPREADINGS + _HALVINGS), None)
        misses = fit.misses(knots)
        if done < _SPREADINGS:
            # A miss in acceleration, which mostly binds, grows with the square of the span, and one in lift faster.
            finer = _spread(fixed, knots, np.clip(np.cbrt(misses / _AIM), *_RESPREAD))
        else:
            too_long = (misses > 1) & (np.diff(knots) > _SHORTEST_SPAN)
            if not too_long.any():
                break
            finer = np.sort(np.append(knots, (knots[:-1] + knots[1:])[too_long] / 2))
        if len(finer) > _MOST_POINTS:
            break
        knots = finer
    return fit.through(knots)


def _fixed_knots(layout: Layout) -> Floats:
    """Rising, and with the first again a turn later."""
    law = layout.law
    ramps = np.add.outer(law.acceleration_jumps, [-law.half_ramp, law.half_ramp])
    count = round(VELOCITY_BLEND / _CORNER_SPAN) - 1
    corners = np.add.outer(law.velocity_jumps, _CORNER_SPAN * np.arange(-count, count + 1))
    plain_ends = np.setdiff1d(law.ends[:-1], law.acceleration_jumps)
    knots = np.sort(np.concatenate([plain_ends, ramps.ravel(), corners.ravel()]) % TURN)
    knots = np.append(knots, knots[0] + TURN)
    return knots[np.append(True, np.diff(knots) > _SHORTEST_SPAN) | (knots == knots[-1])]


def _spread(fixed: Floats, knots: Floats, spans_wanted: Floats) -> Floats:
    """New knots, among them the fixed ones, with about so many spans in place of each of the present ones."""
    counted = np.append(0, np.cumsum(spans_wanted))
    spread = [fixed[:1]]
    for start, end in itertools.pairwise(fixed):
        first, last = np.interp([start, end], knots, counted)
        count = max(1, min(math.ceil(last - first), math.floor((end - start) / _SHORTEST_SPAN)))
        spread += [np.interp(np.linspace(first, last, count + 1)[1:-1], counted, knots), np.array([end])]
    return np.concatenate(spread)


class _Fit:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._law = layout.law
        self._sharpest = layout.profile(self._law.sampled).sharpest

    def _exact(self, degrees: Floats) -> Profile:
        return self._layout.profile(self._law.ramped(degrees))

    def through(self, knots: Floats) -> Through:
        return tuple((place.real, place.imag) for place in self._exact(knots[:-1]).curve.tolist())

    def misses(self, knots: Floats) -> Floats:
        """The worst in each span, over what is allowed."""
        spline = spline_through(self.through(knots), closed=True)
        spans = np.diff(knots)
        degrees = (knots[:-1, None] + spans[:, None] * _SHARES).ravel()
        nudge = np.repeat(_NUDGE * spans, len(_SHARES))
        exact = self._exact(degrees)
        before, here, after = (
            self._lift_miss(spline, each)
            for each in (self._exact(degrees - nudge), exact, self._exact(degrees + nudge))
        )
        step = np.radians(nudge)
        rows = abs(np.array([here, (after - before) / (2 * step), (after - 2 * here + before) / step**2]))
        shares = (rows / (_MARGINS * LAW_TOLERANCES * self._law.peaks)[:, None]).max(axis=0)
        if self._sharpest > 0:
            at_the_nose = exact.convex_radius < _NEAR_THE_NOSE * self._sharpest
            allowed = exact.convex_radius[at_the_nose] - (1 - SAME_RADIUS) * self._sharpest
            radius_miss = (rows[ACCELERATION] * exact.lever * exact.sensitivity)[at_the_nose]
            shares[at_the_nose] = np.maximum(shares[at_the_nose], radius_miss / (_MARGINS[ACCELERATION] * allowed))
        shares[~is_clear(degrees, self._law.acceleration_jumps, _ROUND_A_RAMP)] /= _ON_A_RAMP
        shares[~is_clear(degrees, self._law.velocity_jumps, VELOCITY_BLEND)] = 0
        misses: Floats = shares.reshape(len(spans), -1).max(axis=1)
        if self._layout.task.is_flat and not spline.by_direction:
            tangents = spline.at(spline.marks, 1)
            bends_back = self._layout.task.sense * cross(tangents[:-1], tangents[1:]) >= 0
            misses = np.maximum(misses, _HOLLOW * bends_back.reshape(len(spans), -1).any(axis=1))
        return misses

    def _lift_miss(self, spline: Spline, exact: Profile) -> Floats:
        """How much higher the follower is on the spline than on the exact curve."""
        if self._layout.task.is_flat and spline.by_direction:
            touch = spline.by_direction.at(np.angle(1j * exact.normal))
        else:
            touch = spline.at(spline.nearest(exact.curve))
        return dot(touch - exact.curve, exact.normal) / exact.lever
