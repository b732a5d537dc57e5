"""How far a foot carries a walker."""

import numpy as np

from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.geometry import Complexes, Floats

# A foot is on the floor while it is above its lowest place by no more than both these shares of its trace.
_FLOOR_OF_WIDTH = 0.025
_FLOOR_OF_HEIGHT = 0.08
_PATH_SAMPLES = 1441  # every quarter of a degree of a crank


def stride(path: Complexes) -> Floats:
    """How far a foot goes along a level floor below it, less what it drags back. The last axis runs round its path."""
    lowest = path.imag.min(-1, keepdims=True)
    width, height = (np.ptp(values, axis=-1, keepdims=True) for values in (path.real, path.imag))
    depth = lowest + np.minimum(_FLOOR_OF_WIDTH * width, _FLOOR_OF_HEIGHT * height) - path.imag
    before, after = depth[..., :-1], depth[..., 1:]
    whole = abs(before) + abs(after)
    share_on_floor = (np.maximum(before, 0) + np.maximum(after, 0)) / np.where(whole > 0, whole, 1)
    return np.asarray(abs((share_on_floor * np.diff(path.real)).sum(-1)))


def whole_paths(machine: Mechanism, points: list[str]) -> dict[str, Complexes]:
    travel = np.linspace(0, machine.circuit.length, _PATH_SAMPLES * machine.geared_turns)
    return {
        point: path[np.isfinite(path)] for point, path in zip(points, machine.positions(travel, points), strict=True)
    }


def strides_of_feet(machine: Mechanism, traced: list[str]) -> dict[str, float]:
    """A traced point passes for a foot if its machine turns fully, and it is drawn below all the untraced points."""
    design = machine.design
    lowest = min((place.imag for point, place in design.at.items() if point not in design.traces), default=-np.inf)
    feet = [point for point in traced if design.at[point].imag < lowest]
    if not feet or machine.steady.input_range:
        return {}
    return {point: float(stride(path)) for point, path in whole_paths(machine, feet).items()}
