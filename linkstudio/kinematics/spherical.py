"""Motion of the spherical 4R. Its one dyad goes round the same circuit logic as the planar ones.

Vectors are triples, of numbers, arrays or jets. The axes are O, A, B and G, and C is the traced point.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from linkstudio.kinematics.drawn_circuit import DrawnCircuit
from linkstudio.kinematics.dyads import Parameter, Placement
from linkstudio.kinematics.jets import Jet, root
from linkstudio.kinematics.movement import Movement
from linkstudio.kinematics.solver import Mode, Solver, stack
from linkstudio.kinematics.tolerances import EQUAL
from linkstudio.kinematics.walk import walk
from linkstudio.model.geometry import Complexes, Floats, Value, wrap
from linkstudio.model.spherical import SphericalDesign

POINTS = "OABGC"
Vector = tuple[Value, ...]


def _dot(u: Vector, v: Vector) -> Value:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


def _cross(u: Vector, v: Vector) -> Vector:
    return tuple(u[i - 2] * v[i - 1] - u[i - 1] * v[i - 2] for i in range(3))


def _blend(*terms: tuple[Value, Vector]) -> Vector:
    return tuple(sum(weight * vector[i] for weight, vector in terms) for i in range(3))


def _span(first: float, second: float) -> list[float]:
    """The least and greatest arc that two links can bridge."""
    return sorted(abs(wrap(first + side * second)) for side in (1, -1))


class _SphericalSolver(Solver):
    def __init__(self, design: SphericalDesign) -> None:
        twists = [math.radians(twist) for twist in design.twists]
        self._sines, self._cosines = np.sin(twists), np.cos(twists)
        self._coupler, self._bridge = np.radians(design.coupler), _span(*twists[1:3])
        reach = _span(twists[0], twists[3])
        low, high = max(reach[0], self._bridge[0]), min(reach[1], self._bridge[1])
        self.sound = bool(abs(self._sines).min() > 1e-9)
        self.assembles, self.driven = self.sound and low < high + 1e-9, self.sound and low < high - 1e-9
        self.start = math.radians(design.input)
        if self.assembles and not low <= (arc := self._diagonal(self._axes(Parameter(0.0)))) <= high:
            arc = low + (0.1 if arc < low else 0.9) * (high - low)
            (s1, _, _, s4), (c1, _, _, c4) = self._sines, self._cosines
            self.start = math.copysign(
                math.acos(np.clip((c1 * c4 - math.cos(arc)) / (s1 * s4), -1, 1)), wrap(self.start)
            )
        if self.driven and abs(math.sin(self._diagonal(self._axes(Parameter(0.0))))) < 1e-6:
            self.start += 0.02  # with A on the axis of G, B could be anywhere
        self.core, self.turning, self.period, self.horizon = None, True, math.tau, math.tau
        self.tolerance, self.flips, self.body_count, self.work = EQUAL, (True,), 4, 0.0
        self.drawn = Mode(0, (design.mode * int(np.sign(self._sines[1] * self._sines[2]) or 1),))
        self.drawn_gaps = [self._gap(self._diagonal(self._axes(Parameter(0.0))))]

    def _gap(self, diagonal: Value) -> Value:
        return np.minimum(self._bridge[1] - diagonal, diagonal - self._bridge[0])

    def _axes(self, parameter: Parameter) -> tuple[Vector, Vector]:
        turn = parameter.turn(1.0) * np.exp(1j * self.start) * self._sines[0]
        return (turn.imag, -turn.real, self._cosines[0]), (0.0, self._sines[3], self._cosines[3])

    def _diagonal(self, axes: tuple[Vector, Vector]) -> Value:
        return np.arctan2(np.sqrt(_dot(normal := _cross(*axes), normal)), _dot(*axes))

    def place(self, parameter: Parameter, mode: Mode, gauged: bool = False) -> Placement:
        a, g = self._axes(parameter)
        (_, s2, _, _), (_, c2, c3, _), normal = self._sines, self._cosines, _cross(a, g)
        between, inverse = _dot(a, g), 1 / _dot(normal, normal)
        on_a, on_g = (c2 - between * c3) * inverse, (c3 - between * c2) * inverse
        across = root((1 - on_a * c2 - on_g * c3) * inverse) * mode.signs[0]
        b = _blend((on_a, a), (on_g, g), (-across, normal))
        (cos_along, cos_aside), (sin_along, sin_aside) = np.cos(self._coupler), np.sin(self._coupler)
        ahead = cos_aside * sin_along / s2
        c = _blend((cos_aside * cos_along - ahead * c2, a), (ahead, b), (sin_aside / s2, _cross(a, b)))
        placement = Placement({}, {}, parameter)
        for name, vector in zip(POINTS, ((0.0, 0.0, 1.0), a, b, g, c), strict=True):
            placement.points.update({name + axis: value for axis, value in zip("xyz", vector, strict=True)})
        if gauged:
            placement.gaps.append(self._gap(self._diagonal((a, g))))
            placement.leans.append(across / inverse)
        if not isinstance(across, Jet):
            placement.stretch = abs(_dot(b, b) - 1)
        return placement

    def turns(self, placement: Placement) -> list[Value]:
        return [placement.points["Bx"] + 1j * placement.points["By"], placement.points["Bz"]]

    def movements(self, states: Complexes, settled: int) -> tuple[Floats, Floats]:
        """How far B has moved along each axis. No pins are stacked."""
        moves = (states - self.drawn_state[:, None]).real[6:9]
        return moves, moves[:0]

    def state(self, placement: Placement, count: int) -> Complexes:
        return stack(list(placement.points.values()), count)

    @property
    def drawn_state(self) -> Complexes:
        with np.errstate(all="ignore"):
            return self.state(self.place(Parameter(np.zeros(1)), self.drawn), 1)[:, 0]

    def placement(self, state: Sequence[Value], parameter: Parameter) -> Placement:
        placement = Placement({}, {}, parameter)
        placement.points = dict(zip((name + axis for name in POINTS for axis in "xyz"), state, strict=True))
        return placement

    def misfit(self, states: Complexes) -> Floats:
        _, a, b, g, _ = (tuple(rows) for rows in np.split(states.real, len(POINTS)))
        errors = [_dot(a, a) - 1, _dot(b, b) - 1, _dot(a, b) - self._cosines[1], _dot(b, g) - self._cosines[2]]
        return np.max(np.abs(errors), 0)


class SphericalMechanism(Movement):
    def __init__(self, design: SphericalDesign) -> None:
        self.design, self._solver = design, _SphericalSolver(design)
        self.input_scale, self.input_unit, self.rate = math.degrees(1), "°", design.speed * math.tau / 60
        self.assembles = self._solver.assembles

    @cached_property
    def circuit(self) -> DrawnCircuit:
        return DrawnCircuit(self._solver, walk(self._solver, -1 if self.rate < 0 else 1, (-math.inf, math.inf), 0.0))

    def points(self, travel: Floats, order: int = 0) -> dict[str, Floats]:
        """Rows of x, y and z on the unit sphere; with `order` 2, a stack of these and their derivatives by travel."""
        columns = np.array(self.circuit.read(travel, lambda placed: list(placed.points.values()), order)).real
        return {name: np.moveaxis(columns[3 * i : 3 * i + 3], 0, -1) for i, name in enumerate(POINTS)}

    def joint_values(self, travel: Floats) -> Floats:
        points = self.points(travel)
        axes = np.array([points[name] for name in POINTS[:4]])
        normals = np.cross(axes, np.roll(axes, -1, 0)) / np.sin(np.radians(self.design.twists))[:, None, None]
        before = np.roll(normals, 1, 0)
        return np.arctan2((np.cross(before, normals) * axes).sum(-1), (before * normals).sum(-1))
