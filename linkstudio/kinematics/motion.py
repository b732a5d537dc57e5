"""`simulate`: positions, velocities and accelerations of points and links."""

from collections.abc import Sequence
from functools import cached_property
from typing import overload

import numpy as np

from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.freedom import Finding
from linkstudio.kinematics.machine import Machine
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.spherical import SphericalMechanism
from linkstudio.model.design import Design, check_number
from linkstudio.model.geometry import Complexes, Floats, Value, bearing, wrap, xy
from linkstudio.model.spherical import AnyDesign, SphericalDesign

MOST_VALUES = 50_000_000  # poses times points


class _Poses:
    def __init__(self, machine: Machine, travel: Floats, rate: float, even: bool = False) -> None:
        self._machine, self._rate = machine, rate
        self._missing = None if even else np.isnan(travel)
        self._travel = travel if self._missing is None else np.where(self._missing, 0.0, travel)

    def __len__(self) -> int:
        return len(self._travel)

    @cached_property
    def input(self) -> Floats:
        """The first drive's travel from the drawn pose, in degrees or units."""
        return self._machine.input_at(self._travel)

    @property
    def time(self) -> Floats:
        """Seconds from the drawn pose."""
        return self._masked(self._travel / self._rate if self._rate else np.zeros(len(self)))

    def _masked(self, values: Floats) -> Floats:
        if self._missing is None:
            return values
        return np.where(self._missing.reshape(-1, *[1] * (values.ndim - 1)), np.nan, values)


class Motion(_Poses):
    """A design's poses. Every array has one row a pose, which is NaN where the input lies beyond a dead point.

    Rates are at constant drive speed, in units or degrees and seconds. They are NaN at a dead point itself, where
    they have no finite value.
    """

    def __init__(self, mechanism: Mechanism, travel: Floats, rate: float, step: float | None = None) -> None:
        super().__init__(mechanism, travel, rate, step is not None)
        self._mechanism = mechanism
        self.design: Design = mechanism.design
        self.findings: tuple[Finding, ...] = mechanism.freedom.findings
        self._moving = [name for name, body in mechanism.plan.owner.items() if body]
        columns = mechanism.positions(self._travel, self._moving, step=step)
        self._positions = dict(zip(self._moving, columns, strict=True))

    def position(self, point: str) -> Floats:
        return self._vectors(self._positions.get(self._known(point, "point"), self.design.at[point]))

    def velocity(self, point: str) -> Floats:
        return self._vectors(self._point_jet(point)[1] * self._rate)

    def acceleration(self, point: str) -> Floats:
        return self._vectors(self._point_jet(point)[2] * self._rate**2)

    def angle(self, link: str) -> Floats:
        """The direction from the link's first point to its second, or its turn from the drawn pose if it has only
        one. It counts on through whole turns."""
        turn = self._link_jets[self._known(link, "link")][0]
        circuit, held = self._mechanism.circuit, self.design.links[link]
        lap = np.unwrap(np.angle(self._mechanism.lap.turn(link)))
        laps, inside = np.divmod(self._travel, circuit.length)
        rough = np.interp(inside, circuit.marks, lap) + laps * (lap[-1] - lap[0])
        drawn = bearing(self.design.at[held[1]] - self.design.at[held[0]]) if len(held) > 1 else 0.0
        return self._masked(drawn + np.degrees(rough + wrap(np.angle(turn) - rough)))

    def angular_velocity(self, link: str) -> Floats:
        turn, first, _ = self._link_jets[self._known(link, "link")]
        return self._masked(np.degrees((first * turn.conj()).imag) * self._rate)

    def angular_acceleration(self, link: str) -> Floats:
        turn, _, second = self._link_jets[self._known(link, "link")]
        return self._masked(np.degrees((second * turn.conj()).imag) * self._rate**2)

    def _known(self, name: str, kind: str) -> str:
        if name not in (self.design.points if kind == "point" else self.design.links):
            raise DesignError(f"The design has no {kind} named {name}.")
        return name

    def _point_jet(self, point: str) -> Value:
        return self._point_jets.get(self._known(point, "point"), np.zeros(3, complex))

    @cached_property
    def _point_jets(self) -> dict[str, Complexes]:
        with np.errstate(invalid="ignore"):
            return self._finite(self._moving, self._mechanism.positions(self._travel, self._moving, order=2))

    @cached_property
    def _link_jets(self) -> dict[str, Complexes]:
        links = list(self.design.links)
        return self._finite(links, self._mechanism.turns(self._travel, links, order=2))

    @staticmethod
    def _finite(names: list[str], jets: list[Complexes]) -> dict[str, Complexes]:
        nothing = complex(np.nan, np.nan)
        return {name: np.where(np.isfinite(jet), jet, nothing) for name, jet in zip(names, jets, strict=True)}

    def _vectors(self, values: Value) -> Floats:
        rows = values.view(float).reshape(-1, 2) if np.ndim(values) else np.broadcast_to(xy(values), (len(self), 2))
        vectors = self._masked(rows)
        vectors.flags.writeable = False
        return vectors


class SphericalMotion(_Poses):
    """As `Motion`, with rows of x, y and z on the unit sphere for the axes O, A, B and G and the traced point C."""

    def __init__(self, mechanism: SphericalMechanism, travel: Floats, rate: float) -> None:
        super().__init__(mechanism, travel, rate)
        self.design, self._jets = mechanism.design, mechanism.points(self._travel, order=2)

    def position(self, point: str) -> Floats:
        return self._derivative(point, 0)

    def velocity(self, point: str) -> Floats:
        return self._derivative(point, 1)

    def acceleration(self, point: str) -> Floats:
        return self._derivative(point, 2)

    def _derivative(self, point: str, order: int) -> Floats:
        if point not in self._jets:
            raise DesignError(f"A spherical four-bar has the points {listing(self._jets)}, and no {point}.")
        values = self._jets[point][order]
        return self._masked(np.where(np.isfinite(values), values, np.nan) * self._rate**order)


@overload
def simulate(design: Design, steps: int = ..., at: Sequence[float] | Floats | None = ...) -> Motion: ...
@overload
def simulate(
    design: SphericalDesign, steps: int = ..., at: Sequence[float] | Floats | None = ...
) -> SphericalMotion: ...
def simulate(
    design: AnyDesign, steps: int = 360, at: Sequence[float] | Floats | None = None
) -> Motion | SphericalMotion:
    """Move a design once round its drawn circuit in `steps` poses, or to the input values `at`.

    Steps are even in the input if the drive turns fully, and closer together towards dead points if it rocks.
    Each of `at` is reached by moving the drive steadily from the drawn pose.
    """
    inputs = None if at is None else np.array(at, float).reshape(-1)
    count = steps if inputs is None else len(inputs)
    most = MOST_VALUES // (max(len(design.points), 5) if isinstance(design, Design) else 50)
    if not 1 <= count <= most or count != int(count):
        raise DesignError(
            f"The number of steps is {count}; for this design it must be a whole number from 1 to {most}."
        )
    check_number(reach := 0.0 if inputs is None else float(abs(inputs).max()), "An input value")
    machine = Mechanism(design, reach) if isinstance(design, Design) else SphericalMechanism(design)
    circuit, rate, step = machine.circuit, abs(machine.rate), None
    if inputs is not None:
        travel, rate = machine.travel_to(inputs), machine.rate * circuit.pieces[0].direction
    elif circuit.turning_points:
        travel = circuit.travel_at(np.arange(steps) / steps)
    else:
        travel, step = np.arange(steps, dtype=float), circuit.length / steps
        travel *= step
    if isinstance(machine, SphericalMechanism) and not machine.assembles:
        raise DesignError("This spherical four-bar cannot be assembled: its arcs do not close, or one is 0° or 180°.")
    motion = (
        Motion(machine, travel, rate, step)
        if isinstance(machine, Mechanism)
        else SphericalMotion(machine, travel, rate)
    )
    if inputs is not None:
        motion.input = inputs
    return motion
