"""Instant centres, centrodes and the envelopes of lines, for any planar mechanism."""

import itertools
from collections.abc import Iterable

import numpy as np

from linkstudio.errors import DesignError
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import Complexes, Floats, cross, xy

_STEP = 1e-6
_FAR = 40.0  # sizes; a point beyond this is at infinity


def _nearby(design: Design, points: Complexes) -> Complexes:
    return np.where(abs(points - design.centre) < _FAR * design.size, points, complex(np.nan, np.nan))


def centres(mechanism: Mechanism, travel: Floats, pairs: Iterable[tuple[str, str]]) -> dict[tuple[str, str], Complexes]:
    """For pairs of links, where both have the same velocity; NaN where that is at infinity."""
    twists = {}
    for link, (turn, at) in mechanism.poses(np.concatenate([travel - _STEP, travel + _STEP])).frames.items():
        (turn0, turn1), (at0, at1) = np.split(turn, 2), np.split(at - mechanism.design.centre, 2)
        spin = 2 * (turn1 - turn0) / (turn1 + turn0)
        twists[link] = (spin, at1 - at0 - spin * (at0 + at1) / 2)
    with np.errstate(all="ignore"):
        poles = {(a, b): (twists[b][1] - twists[a][1]) / (twists[a][0] - twists[b][0]) for a, b in pairs}
        return {pair: _nearby(mechanism.design, pole + mechanism.design.centre) for pair, pole in poles.items()}


def envelope_points(mechanism: Mechanism, travel: Floats, first: str, second: str) -> Complexes:
    """Where the line through two points touches its envelope: there it moves only along itself."""
    with np.errstate(all="ignore"):
        start, end = mechanism.positions(travel, [first, second], order=2)
        along = end - start
        return _nearby(mechanism.design, start[0] - along[0] * cross(along[0], start[1]) / cross(along[0], along[1]))


def _steps(mechanism: Mechanism, steps: int) -> Floats:
    return mechanism.circuit.travel_at((np.arange(steps) + 0.5) / steps)


def _require(design: Design, kind: str, *names: str) -> None:
    for name in names:
        if name not in (design.links if kind == "link" else design.points):
            raise DesignError(f"The design has no {kind} named {name}.")


def instant_centres(design: Design) -> dict[tuple[str, str], tuple[float, float] | None]:
    """The centre of every pair of links in the drawn pose; None if it is at infinity."""
    found = centres(Mechanism(design), np.zeros(1), itertools.combinations(design.links, 2))
    return {pair: (float(z[0].real), float(z[0].imag)) if np.isfinite(z[0]) else None for pair, z in found.items()}


def centrodes(design: Design, link: str, steps: int = 360) -> tuple[Floats, Floats]:
    """A link's fixed centrode, and its moving one as it lies in the drawn pose, as rows of x and y."""
    _require(design, "link", link)
    travel = _steps(mechanism := Machines(design).of(link), steps)
    fixed = centres(mechanism, travel, [(GROUND, link)])[GROUND, link]
    with np.errstate(invalid="ignore"):
        return xy(fixed), xy(mechanism.poses(travel).uncarry(link, fixed))


def envelope(design: Design, first: str, second: str, steps: int = 360) -> Floats:
    """The envelope of the line through two points, as rows of x and y."""
    _require(design, "point", first, second)
    mechanism = Machines(design).of_points(first, second)
    return xy(envelope_points(mechanism, _steps(mechanism, steps), first, second))
