"""Where a mechanism's own motion comes nearest to wanted places. The general engine finds this, so it holds for
sliders, change points and six-bars alike, and for a design that has been edited since."""

from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.geometry import Complexes, Floats, Value

_BATCH = 2000


class Passes(NamedTuple):
    """For each wanted place: the travel at which it is passed, where the point is then, and the link's turn."""

    travel: Floats
    points: Complexes
    turns: Complexes


def passes(
    mechanism: Mechanism, link: str, drawn: complex, places: Complexes, turns: Complexes | None = None
) -> Passes:
    """Follow the point of `link` that is at `drawn`. With `turns`, the link's direction counts too."""
    circuit, lever = mechanism.circuit, mechanism.design.size / 4
    grid = np.linspace(0, 1, 721)

    def state(phases: Floats) -> tuple[Value, Value]:
        pose = mechanism.poses(circuit.travel_at(phases.ravel()))
        return pose.carry(link, np.full(phases.size, drawn)).reshape(phases.shape), pose.turn(link).reshape(
            phases.shape
        )

    def misses(part: slice, points: Value, turn: Value) -> Floats:
        return abs(points - places[part, None]) ** 2 + (
            0 if turns is None else (lever * abs(turn - turns[part, None])) ** 2
        )

    lap, found = state(grid[:-1]), []
    for part in (slice(first, first + _BATCH) for first in range(0, len(places), _BATCH)):
        rough = misses(part, *lap)
        dips = np.where((rough <= np.roll(rough, 1, 1)) & (rough <= np.roll(rough, -1, 1)), rough, np.inf)
        phase, step = (
            grid[np.argsort(dips, 1)[:, :2]],
            grid[1],
        )  # where the curve crosses itself, either pass may be the one
        for _ in range(3):
            left, middle, right = (misses(part, *state(phase + side * step)) for side in (-1, 0, 1))
            bend = np.maximum(left - 2 * middle + right, 1e-300)
            phase, step = phase + np.clip((left - right) / 2, -bend, bend) / bend * step, step / 12
        found.append(phase[np.arange(len(phase)), misses(part, *state(phase)).argmin(1)])
    phases = np.concatenate(found)
    return Passes(circuit.travel_at(phases), *state(phases))


def travel_defects(mechanism: Mechanism, travel: Floats) -> tuple[tuple[str, ...], float]:
    """The branch and order defects of poses on the drawn circuit, and the input from the first to the last."""
    circuit = mechanism.circuit
    if not circuit.turning_points:
        ways = [way * ((way * (travel[1:] - travel[0])) % circuit.length) for way in (1, -1)]
        ordered = [way[-1] for way in ways if (np.diff(abs(way)) > 0).all()]
        return () if ordered else ("order",), float(min(ordered or [ways[0][-1]], key=abs)) * mechanism.input_scale
    inputs, legs = mechanism.input_at(travel), {circuit.leg(each) for each in travel.tolist()}
    steps = np.diff(inputs)
    return ("branch",) * (len(legs) > 1) + ("order",) * bool(steps.min() < 0 < steps.max()), float(
        inputs[-1] - inputs[0]
    )
