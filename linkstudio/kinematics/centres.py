"""Instant centres, centrodes and the envelopes of lines, for any planar mechanism.

The point of a link that is at z has the velocity v + iωz, where v is that of its point at the origin. Two links
therefore have the same velocity at z = (v₂ − v₁) / (iω₁ − iω₂). Only ratios matter, so small displacements along the
circuit stand in for the velocities, and a dead point of the input is no special case.
"""

import cmath
import itertools
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.errors import DesignError
from linkstudio.kinematics.frames import Placement
from linkstudio.kinematics.jets import Quantity
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import Complexes, Floats, cross, xy

_STEP = 1e-6  # of travel, each way: a central difference then errs by about 1e-10, from round-off
_AS_ONE = 1e-8  # of a link's own motion: less against another link is the error of those differences
_FAR = 40.0  # sizes; a point beyond this is at infinity
_FURTHEST = 1e6  # sizes; likewise in a table, since round-off puts a centre at infinity about 1e9 away


class _Twist(NamedTuple):
    """A link's small motion, in each pose: iω and v. The origin is the design's centre."""

    spin: Complexes
    shift: Complexes


def _nearby(design: Design, points: Complexes) -> Complexes:
    """The points, with NaN for those at infinity."""
    return np.where(abs(points - design.centre) < _FAR * design.size, points, complex(np.nan, np.nan))


def centres(mechanism: Mechanism, travel: Floats, pairs: Iterable[tuple[str, str]]) -> dict[tuple[str, str], Complexes]:
    """For pairs of links, where both have the same velocity; NaN where that is at infinity."""
    design = mechanism.design
    twists = _twists(mechanism, travel)
    found = {}
    with np.errstate(all="ignore"):
        for first, second in pairs:
            pole = (twists[second].shift - twists[first].shift) / (twists[first].spin - twists[second].spin)
            pole[_move_as_one(twists[first], twists[second], design.size)] = np.nan
            found[first, second] = _nearby(design, pole + design.centre)
    return found


def centres_in_pose(
    mechanism: Mechanism, travel: float, pairs: Iterable[tuple[str, str]]
) -> dict[tuple[str, str], complex | None]:
    """Infinite for two links that slide against each other, and None for two that do not move against each other."""
    design = mechanism.design
    circuit = mechanism.circuit
    stops = [each.travel for each in circuit.events if each.ending not in ("home", "change point", "dead point")]
    if any(abs(math.remainder(travel - stop, circuit.length)) < _STEP for stop in stops):
        travel += 2 * _STEP  # the steps either way from a stop lead to one pose
    twists = _twists(mechanism, np.array([travel]))
    found: dict[tuple[str, str], complex | None] = {}
    for first, second in pairs:
        spin = complex(twists[first].spin[0] - twists[second].spin[0])
        shift = complex(twists[second].shift[0] - twists[first].shift[0])
        if _move_as_one(twists[first], twists[second], design.size)[0] or cmath.isnan(shift):
            found[first, second] = None
        elif abs(shift) > _FURTHEST * design.size * abs(spin):
            found[first, second] = complex(np.inf, np.inf)
        else:
            found[first, second] = shift / spin + design.centre
    return found


def _move_as_one(first: _Twist, second: _Twist, size: float) -> NDArray[np.bool_]:
    apart = abs(first.spin - second.spin) + abs(first.shift - second.shift) / size
    return np.asarray(apart <= _AS_ONE * (abs(first.spin) + abs(first.shift) / size))


def _twists(mechanism: Mechanism, travel: Floats) -> dict[str, _Twist]:
    if mechanism.steady is not mechanism:
        return _velocities(mechanism, travel)
    poses = mechanism.poses(np.concatenate([travel - _STEP, travel + _STEP]))
    twists = {}
    for link, (turn, centre) in poses.frames.items():
        turn_before, turn_after = turn.reshape(2, -1)
        before, after = (centre - mechanism.design.centre).reshape(2, -1)
        spin = 2 * (turn_after - turn_before) / (turn_after + turn_before)
        twists[link] = _Twist(spin, after - before - spin * (before + after) / 2)
    return twists


def _velocities(mechanism: Mechanism, times: Floats) -> dict[str, _Twist]:
    """Under a program they can jump, so differences will not do."""
    body_of = mechanism.plan.skeleton.body_of

    def frames(placed: Placement) -> list[Quantity]:
        return [each for body in body_of.values() for each in (placed.frames[body].turn, placed.frames[body].at(0j))]

    jets = mechanism.circuit.read(times, frames, order=2)
    twists = {}
    for link, (turn, turning, _), (origin, moving, _) in zip(body_of, jets[::2], jets[1::2], strict=True):
        spin = turning * turn.conj()
        twists[link] = _Twist(spin, (moving - spin * origin) * mechanism.design.size)
    return twists


def envelope_points(mechanism: Mechanism, travel: Floats, first: str, second: str) -> Complexes:
    """Where the line through two points touches its envelope: there it moves only along itself."""
    with np.errstate(all="ignore"):
        (start, start_rate, _), (end, end_rate, _) = mechanism.positions(travel, [first, second], order=2)
        along = end - start
        along_rate = end_rate - start_rate
        # The point start + t·along moves along the line if cross(along, start_rate + t·along_rate) = 0.
        return _nearby(mechanism.design, start - along * cross(along, start_rate) / cross(along, along_rate))


def _even_travels(mechanism: Mechanism, steps: int | None) -> Floats:
    """Round the circuit, half a step off the drawn pose, which is often a special one."""
    if steps is None:
        steps = mechanism.usual_steps()
    return mechanism.circuit.travel_at((np.arange(steps) + 0.5) / steps)


def _require(design: Design, kind: str, *names: str) -> None:
    for name in names:
        if name not in (design.links if kind == "link" else design.points):
            raise DesignError(f"The design has no {kind} named {name}.")


def instant_centres(design: Design) -> dict[tuple[str, str], tuple[float, float] | None]:
    """The centre of every pair of links in the drawn pose; None if it is at infinity."""
    found = centres(Mechanism(design), np.zeros(1), itertools.combinations(design.links, 2))
    return {pair: (float(z[0].real), float(z[0].imag)) if np.isfinite(z[0]) else None for pair, z in found.items()}


def centrodes(design: Design, link: str, steps: int | None = None) -> tuple[Floats, Floats]:
    """A link's fixed centrode, and its moving one as it lies in the drawn pose, as rows of x and y."""
    _require(design, "link", link)
    mechanism = Machines(design).of(link)
    travel = _even_travels(mechanism, steps)
    fixed = centres(mechanism, travel, [(GROUND, link)])[GROUND, link]
    with np.errstate(invalid="ignore"):
        return xy(fixed), xy(mechanism.poses(travel).uncarry(link, fixed))


def envelope(design: Design, first: str, second: str, steps: int | None = None) -> Floats:
    """The envelope of the line through two points, as rows of x and y."""
    _require(design, "point", first, second)
    mechanism = Machines(design).of_points(first, second)
    return xy(envelope_points(mechanism, _even_travels(mechanism, steps), first, second))
