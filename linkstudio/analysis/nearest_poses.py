"""Where a mechanism's own motion comes nearest to wanted places.

The general engine finds this, so it holds for sliders, change points and six-bars alike, and for a design that has
been edited since. The squared miss is sampled round the circuit; its lowest dips are then refined by the vertices of
parabolas through three points, ever closer together.
"""

from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.geometry import Complexes, Floats, Indices

_SAMPLES = 720  # every half degree of a crank
_BATCH = 2000  # places at a time, which bounds the table of places by samples
_CANDIDATES = 2  # where the curve crosses itself, either pass may be the one
_REFINEMENTS = 3
_NARROWING = 12  # of a parabola's width at each refinement: well within what the last one gained
_LEAST_BEND = 1e-300  # keeps a flat miss from dividing by zero
_LEVER = 0.25  # of the design's size: a wrong direction counts as the miss that it makes so far from the point


class Passes(NamedTuple):
    """For each wanted place: the travel at which it is passed, where the point is then, and the link's turn."""

    travel: Floats
    points: Complexes
    turns: Complexes


def passes(
    mechanism: Mechanism,
    link: str,
    drawn: complex,
    places: Complexes,
    turns: Complexes | None = None,
    on_drawn_branch: bool = False,
) -> Passes:
    """Follow the point of `link` that is at `drawn`. With `turns`, the link's direction counts too.

    With `on_drawn_branch`, only the poses count that the input reaches without passing a dead point.
    """
    lever = _LEVER * mechanism.design.size
    circuit = mechanism.circuit

    def travel_at(phases: Floats) -> Floats:
        if not (on_drawn_branch and circuit.turning_points):
            return circuit.travel_at(phases)
        start, end = circuit.leg(0.0)
        return start + (end - start) * np.sin(np.pi * phases) ** 2  # forth and back, slowing into the dead points

    def at_phases(phases: Floats) -> Passes:
        travel = travel_at(phases.ravel())
        pose = mechanism.poses(travel)
        points = pose.carry(link, np.full(phases.size, drawn))
        return Passes(travel, points.reshape(phases.shape), pose.turn(link).reshape(phases.shape))

    def squared_misses(batch: slice, reached: Passes) -> Floats:
        """A row for each place of the batch."""
        misses: Floats = np.abs(reached.points - places[batch, None]) ** 2
        if turns is not None:
            misses += (lever * abs(reached.turns - turns[batch, None])) ** 2
        return misses

    grid = np.linspace(0, 1, _SAMPLES, endpoint=False)
    lap = at_phases(grid)
    nearest = []
    for first in range(0, len(places), _BATCH):
        batch = slice(first, first + _BATCH)
        phases = grid[_lowest_dips(squared_misses(batch, lap))]
        step = grid[1]
        for _ in range(_REFINEMENTS):
            sides = np.hstack([phases - step, phases, phases + step])
            left, middle, right = np.hsplit(squared_misses(batch, at_phases(sides)), 3)
            phases = phases + _vertex(left, middle, right) * step
            step /= _NARROWING
        best = squared_misses(batch, at_phases(phases)).argmin(axis=1)
        nearest.append(phases[np.arange(len(phases)), best])
    return at_phases(np.concatenate(nearest))


def _lowest_dips(misses: Floats) -> Indices:
    """For each row, which closes on itself: the columns of its lowest local minima."""
    is_dip = (misses <= np.roll(misses, 1, axis=1)) & (misses <= np.roll(misses, -1, axis=1))
    return np.argsort(np.where(is_dip, misses, np.inf), axis=1)[:, :_CANDIDATES]


def _vertex(left: Floats, middle: Floats, right: Floats) -> Floats:
    """Where the parabola through values at -1, 0 and 1 is lowest, within that span."""
    bend = np.maximum(left - 2 * middle + right, _LEAST_BEND)
    return np.clip((left - right) / 2, -bend, bend) / bend


def travel_defects(mechanism: Mechanism, travel: Floats) -> tuple[tuple[str, ...], float]:
    """The branch and order defects of poses on the drawn circuit, and the input from the first to the last."""
    circuit = mechanism.circuit
    if not circuit.turning_points:
        return _crank_defects(mechanism, travel)
    defects = []
    legs = {circuit.leg(each) for each in travel.tolist()}
    if len(legs) > 1:
        defects.append("branch")
    inputs = mechanism.input_at(travel)
    steps = np.diff(inputs)
    if steps.min() < 0 < steps.max():
        defects.append("order")
    return tuple(defects), float(inputs[-1] - inputs[0])


def _crank_defects(mechanism: Mechanism, travel: Floats) -> tuple[tuple[str, ...], float]:
    """A crank has one branch, and may meet the poses in order either way round. The shorter way is taken."""
    from_first = travel[1:] - travel[0]
    forwards = from_first % mechanism.circuit.length
    backwards = -(-from_first % mechanism.circuit.length)
    sweeps = [way[-1] for way in (forwards, backwards) if (np.diff(abs(way)) > 0).all()]
    if not sweeps:
        return ("order",), float(forwards[-1]) * mechanism.input_scale
    return (), float(min(sweeps, key=abs)) * mechanism.input_scale
