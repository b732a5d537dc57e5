"""Motion of the spherical 4R. Its one dyad goes round the same circuit logic as the planar ones.

The axes O, A, B and G are unit vectors, and C is the traced point. O is the z axis, and G lies in the y-z plane. The
crank turns A about O. B is then a blend of A and G that has the right dot product with each, plus as much of A × G
as brings its length to 1; the sign of that part is the assembly.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.drawn_circuit import DrawnCircuit
from linkstudio.kinematics.frames import Parameter, Placement
from linkstudio.kinematics.jets import Array, Jet, Quantity, cis, reciprocal, root, stack, value_of
from linkstudio.kinematics.movement import Movement
from linkstudio.kinematics.solver import Mode, Solver
from linkstudio.kinematics.tolerances import EQUAL
from linkstudio.kinematics.walk import walk
from linkstudio.model.geometry import Complexes, Floats, wrap
from linkstudio.model.spherical import SphericalDesign

POINTS = "OABGC"
Vector = tuple[Quantity, ...]  # x, y and z

_NO_ARC = 1e-9  # radians
_ON_THE_AXIS = 1e-6  # where A is this near to the axis of G, B could be anywhere
_ASIDE = 0.02  # radians by which the crank then starts further on


class _Arcs(NamedTuple):
    """The least and greatest arc that two links can span."""

    low: float
    high: float

    @classmethod
    def of(cls, first: float, second: float) -> "_Arcs":
        return cls(*sorted(abs(wrap(first + side * second)) for side in (1, -1)))


def _dot(u: Vector, v: Vector) -> Quantity:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


def _cross(u: Vector, v: Vector) -> Vector:
    return (u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0])


def _blend(*terms: tuple[Quantity, Vector]) -> Vector:
    """The sum of some vectors, each with a weight."""
    return tuple(sum((weight * vector[i] for weight, vector in terms), start=0.0) for i in range(3))


def _arc(u: Vector, v: Vector) -> Array:
    normal = _cross(u, v)
    return np.arctan2(np.sqrt(value_of(_dot(normal, normal))), value_of(_dot(u, v)))


class _SphericalSolver(Solver):
    """A pose's state is the x, y and z of each of `POINTS`."""

    def __init__(self, design: SphericalDesign) -> None:
        crank, coupler, rocker, ground = twists = [math.radians(twist) for twist in design.twists]
        self._sin_crank, self._sin_coupler, sin_rocker, self._sin_ground = np.sin(twists).tolist()
        self._cos_crank, self._cos_coupler, self._cos_rocker, self._cos_ground = np.cos(twists).tolist()
        self._traced = np.radians(design.coupler)
        self._g: Vector = (0.0, self._sin_ground, self._cos_ground)
        self._spanned = _Arcs.of(coupler, rocker)
        reached = _Arcs.of(crank, ground)
        possible = _Arcs(max(reached.low, self._spanned.low), min(reached.high, self._spanned.high))  # from A to G
        is_proper = bool(abs(np.sin(twists)).min() > _NO_ARC)
        self.assembles = is_proper and possible.low < possible.high + _NO_ARC
        self.driven = is_proper and possible.low < possible.high - _NO_ARC

        self._start = math.radians(design.input)
        if self.assembles and not possible.low <= self._drawn_diagonal <= possible.high:
            self._start = self._nearest_start(possible)
        if self.driven and abs(math.sin(self._drawn_diagonal)) < _ON_THE_AXIS:
            self._start += _ASIDE

        self.core = None
        self.turning = True
        self.fastest_wheel = 0.0
        self.period = self.horizon = math.tau
        self.tolerance = EQUAL
        self.flips = (True,)
        self.body_count = 4
        self.work = 0.0
        self.patience = 1.0
        self.drawn = Mode(0, (design.mode if self._sin_coupler * sin_rocker >= 0 else -design.mode,))
        self.drawn_gaps = [float(self._gap(np.asarray(self._drawn_diagonal)))]

    @property
    def _drawn_diagonal(self) -> float:
        return float(_arc(self._a(Parameter(0.0)), self._g))

    def _nearest_start(self, possible: _Arcs) -> float:
        """An input a little inside the range at which the linkage assembles, by the spherical law of cosines."""
        share = 0.1 if self._drawn_diagonal < possible.low else 0.9
        diagonal = possible.low + share * (possible.high - possible.low)
        cosine = (self._cos_crank * self._cos_ground - math.cos(diagonal)) / (self._sin_crank * self._sin_ground)
        return math.copysign(math.acos(np.clip(cosine, -1, 1)), wrap(self._start))

    def _gap(self, diagonal: Array) -> Array:
        return np.minimum(self._spanned.high - diagonal, diagonal - self._spanned.low)

    def _a(self, parameter: Parameter) -> Vector:
        turn = cis(parameter.values) * (np.exp(1j * self._start) * self._sin_crank)
        return (turn.imag, -turn.real, self._cos_crank)

    def _c(self, a: Vector, b: Vector) -> Vector:
        """The traced point, at one arc along the coupler and another square to it."""
        along, aside = self._traced
        on_b = math.cos(aside) * math.sin(along) / self._sin_coupler
        on_a = math.cos(aside) * math.cos(along) - on_b * self._cos_coupler
        return _blend((on_a, a), (on_b, b), (math.sin(aside) / self._sin_coupler, _cross(a, b)))

    def place(self, parameter: Parameter, mode: Mode, gauged: bool = False) -> Placement:
        a, g = self._a(parameter), self._g
        normal = _cross(a, g)
        inverse = reciprocal(_dot(normal, normal))
        on_a = (self._cos_coupler - _dot(a, g) * self._cos_rocker) * inverse
        on_g = (self._cos_rocker - _dot(a, g) * self._cos_coupler) * inverse
        across = root((1 - on_a * self._cos_coupler - on_g * self._cos_rocker) * inverse) * mode.signs[0]
        b = _blend((on_a, a), (on_g, g), (-across, normal))
        placement = self.placement([0.0, 0.0, 1.0, *a, *b, *g, *self._c(a, b)], parameter)
        if gauged:
            placement.gaps.append(self._gap(_arc(a, g)))
            placement.leans.append(across / inverse)
        if not isinstance(across, Jet):
            placement.add_stretch(abs(value_of(_dot(b, b)) - 1))
        return placement

    def placement(self, state: Sequence[Quantity], parameter: Parameter) -> Placement:
        placement = Placement({}, {}, parameter)
        placement.points = dict(zip((name + axis for name in POINTS for axis in "xyz"), state, strict=True))
        return placement

    def state(self, placement: Placement, count: int) -> Complexes:
        return stack(list(placement.points.values()), count)

    @cached_property
    def drawn_state(self) -> Complexes:
        with np.errstate(all="ignore"):
            return self.state(self.place(Parameter(np.zeros(1)), self.drawn), 1)[:, 0]

    def turns(self, placement: Placement) -> list[Quantity]:
        """B's place stands in for the turns: it moves whenever the coupler or the rocker does."""
        return [placement.points["Bx"] + 1j * placement.points["By"], placement.points["Bz"]]

    def movements(self, states: Complexes, settled: int) -> tuple[Floats, Floats]:
        """How far B has moved along each axis. No pins are stacked."""
        moves = np.split((states - self.drawn_state[:, None]).real, len(POINTS))[POINTS.index("B")]
        return moves, moves[:0]

    def misfit(self, states: Complexes) -> Floats:
        _, a, b, g, _ = (tuple(rows) for rows in np.split(states.real, len(POINTS)))
        errors = [_dot(a, a) - 1, _dot(b, b) - 1, _dot(a, b) - self._cos_coupler, _dot(b, g) - self._cos_rocker]
        return abs(stack(errors, states.shape[1], float)).max(0)


class SphericalMechanism(Movement):
    def __init__(self, design: SphericalDesign) -> None:
        self.design = design
        self.input_scale = math.degrees(1)
        self.input_unit = "°"
        self.rate = design.speed * math.tau / 60
        self._solver = _SphericalSolver(design)
        self.assembles = self._solver.assembles

    @cached_property
    def circuit(self) -> DrawnCircuit:
        direction = -1 if self.rate < 0 else 1
        return DrawnCircuit(self._solver, walk(self._solver, direction, (-math.inf, math.inf), 0.0))

    def points(self, travel: Floats, order: int = 0) -> dict[str, Floats]:
        """Rows of x, y and z on the unit sphere; with `order` 2, a stack of these and their derivatives by travel."""
        coordinates = np.array(self.circuit.read(travel, lambda placed: list(placed.points.values()), order)).real
        vectors = np.split(coordinates, len(POINTS))
        return {name: np.moveaxis(vector, 0, -1) for name, vector in zip(POINTS, vectors, strict=True)}

    def joint_values(self, travel: Floats) -> Floats:
        """At each of the four axes, the angle between the normals of the two links' planes."""
        points = self.points(travel)
        axes = np.array([points[name] for name in POINTS[:4]])
        normals = np.cross(axes, np.roll(axes, -1, 0)) / np.sin(np.radians(self.design.twists))[:, None, None]
        before = np.roll(normals, 1, 0)
        return np.arctan2((np.cross(before, normals) * axes).sum(-1), (before * normals).sum(-1))
