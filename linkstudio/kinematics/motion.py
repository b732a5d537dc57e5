"""`simulate`: positions, velocities and accelerations of points and links."""

from collections.abc import Sequence
from functools import cached_property
from typing import overload

import numpy as np

from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.freedom import Finding
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.movement import Movement
from linkstudio.kinematics.spherical import SphericalMechanism
from linkstudio.model.design import Design, check_number
from linkstudio.model.geometry import Complexes, Floats, bearing, wrap
from linkstudio.model.spherical import AnyDesign, SphericalDesign

MOST_VALUES = 50_000_000  # poses times points


class _Poses:
    """`travel` is NaN for a pose that cannot be reached. It changes by `rate` in a second."""

    def __init__(self, machine: Movement, travel: Floats, rate: float, even: bool = False) -> None:
        self._machine = machine
        self._rate = rate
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


class _Run:
    """One machine at some travels. Each of its *jets* has three rows: a value and its derivatives by time."""

    def __init__(self, mechanism: Mechanism, travel: Floats, rate: float, step: float | None = None) -> None:
        self.mechanism = mechanism
        self.travel = travel
        self._rate = rate
        self._points = [name for name, body in mechanism.plan.owner.items() if body]
        self.positions = dict(zip(self._points, mechanism.positions(travel, self._points, step=step), strict=True))

    @cached_property
    def point_jets(self) -> dict[str, Complexes]:
        with np.errstate(invalid="ignore"):
            return self._by_time(self._points, self.mechanism.positions(self.travel, self._points, order=2))

    @cached_property
    def link_jets(self) -> dict[str, Complexes]:
        links = list(self.mechanism.design.links)
        return self._by_time(links, self.mechanism.turns(self.travel, links, order=2))

    @cached_property
    def slide_jets(self) -> dict[str, Complexes]:
        slides = list(self.mechanism.design.slides)
        return self._by_time(slides, self.mechanism.slide_travels(self.travel, slides, order=2))

    def _by_time(self, names: list[str], jets: list[Complexes]) -> dict[str, Complexes]:
        factors = np.array([1, self._rate, self._rate**2])[:, None]
        finite = (np.where(np.isfinite(jet), jet, complex(np.nan, np.nan)) for jet in jets)
        return {name: jet * factors for name, jet in zip(names, finite, strict=True)}

    def turned(self, link: str) -> Floats:
        """Radians from the drawn pose, counted on through whole turns."""
        circuit = self.mechanism.circuit
        turns = self.mechanism.lap.turn(link)
        known = np.isfinite(turns)
        lap = np.unwrap(np.angle(turns[known]))
        laps, inside = np.divmod(self.travel, circuit.length)
        rough = np.interp(inside, circuit.marks[known], lap) + laps * (lap[-1] - lap[0])
        return rough + wrap(np.angle(self.link_jets[link][0]) - rough)

    @property
    def failures(self) -> list[Finding]:
        """The first pose, if any, that failed the engine's check."""
        failed = np.flatnonzero(np.isnan(sum(self.positions.values(), np.zeros(len(self.travel)))))
        return [self.mechanism.no_pose(self.travel[i]) for i in failed[:1]]


class Motion(_Poses):
    """A design's poses. Every array has one row a pose, which is NaN where the input lies beyond a dead point.

    Rates are at constant drive speed, in units or degrees and seconds. They are NaN at a dead point itself, where
    they have no finite value. The travels are those of the machine `lead`; the other machines keep time with it.
    """

    def __init__(
        self, machines: Machines, lead: Mechanism, travel: Floats, rate: float, step: float | None = None
    ) -> None:
        super().__init__(lead, travel, rate, step is not None)
        self._machines = machines
        self.design: Design = machines.design
        self._runs = [_Run(lead, self._travel, rate, step)]
        for other in machines.running:
            if other is not lead:
                pace = abs(other.rate) / rate if rate else 0.0
                self._runs.append(_Run(other, self._travel * pace, abs(other.rate)))

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return (*self._machines.findings, *(finding for run in self._runs for finding in run.failures))

    def position(self, point: str) -> Floats:
        run = self._run_of_point(point)
        return self._vectors(run.positions[point] if run else self.design.at[point])

    def velocity(self, point: str) -> Floats:
        run = self._run_of_point(point)
        return self._vectors(run.point_jets[point][1] if run else 0j)

    def acceleration(self, point: str) -> Floats:
        run = self._run_of_point(point)
        return self._vectors(run.point_jets[point][2] if run else 0j)

    def angle(self, link: str) -> Floats:
        """The direction from the link's first point to its second, or its turn from the drawn pose if it has only
        one. It counts on through whole turns."""
        held = self.design.links[link]
        drawn = bearing(self.design.at[held[1]] - self.design.at[held[0]]) if len(held) > 1 else 0.0
        return drawn + self.turn(link)

    def turn(self, link: str) -> Floats:
        """How far a link has turned from the drawn pose, counted on through whole turns."""
        return self._masked(np.degrees(self._run_of_link(link).turned(link)))

    def angular_velocity(self, link: str) -> Floats:
        turn, first, _ = self._run_of_link(link).link_jets[link]
        return self._masked(np.degrees((first * turn.conj()).imag))

    def angular_acceleration(self, link: str) -> Floats:
        turn, _, second = self._run_of_link(link).link_jets[link]
        return self._masked(np.degrees((second * turn.conj()).imag))

    def slide_travel(self, slide: str, order: int = 0) -> Floats:
        """How far a slide has gone along its guide from the drawn pose; with `order` 1 or 2, a rate of that."""
        if slide not in self.design.slides:
            raise DesignError(f"The design has no slide named {slide}.")
        links = {self.design.slides[slide].link, self.design.slides[slide].guide}
        run = next((run for run in self._runs if links & run.mechanism.links), self._runs[0])
        return self._masked(run.slide_jets[slide][order].real)

    def _run_of_point(self, point: str) -> _Run | None:
        """None for a point that stands still."""
        if point not in self.design.points:
            raise DesignError(f"The design has no point named {point}.")
        return next((run for run in self._runs if point in run.positions), None)

    def _run_of_link(self, link: str) -> _Run:
        if link not in self.design.links:
            raise DesignError(f"The design has no link named {link}.")
        return next((run for run in self._runs if link in run.mechanism.links), self._runs[0])

    def _vectors(self, values: complex | Complexes) -> Floats:
        if isinstance(values, np.ndarray):
            rows = values.view(float).reshape(-1, 2)
        else:
            rows = np.broadcast_to([values.real, values.imag], (len(self), 2))
        vectors = self._masked(rows)
        vectors.flags.writeable = False
        return vectors


class SphericalMotion(_Poses):
    """As `Motion`, with rows of x, y and z on the unit sphere for the axes O, A, B and G and the traced point C."""

    def __init__(self, mechanism: SphericalMechanism, travel: Floats, rate: float) -> None:
        super().__init__(mechanism, travel, rate)
        self.design = mechanism.design
        self._jets = mechanism.points(self._travel, order=2)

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
    Each of `at` is reached by moving the drive steadily from the drawn pose. Machines that share only the ground run
    apart by the same clock, and the steps last until the slowest has come round.
    """
    inputs = None if at is None else np.array(at, float).reshape(-1)
    count = steps if inputs is None else len(inputs)
    most = MOST_VALUES // (max(len(design.points), 5) if isinstance(design, Design) else 50)
    if not 1 <= count <= most or count != int(count):
        raise DesignError(
            f"The number of steps is {count}; for this design it must be a whole number from 1 to {most}."
        )
    reach = 0.0 if inputs is None else float(abs(inputs).max())
    check_number(reach, "An input value")
    motion: Motion | SphericalMotion
    if isinstance(design, SphericalDesign):
        sphere = SphericalMechanism(design)
        if not sphere.assembles:
            raise DesignError(
                "This spherical four-bar cannot be assembled: its arcs do not close, or one is 0° or 180°."
            )
        travel, rate, _ = _schedule(sphere, steps, inputs)
        motion = SphericalMotion(sphere, travel, rate)
    else:
        machines = Machines(design, reach)
        lead = machines.slowest if inputs is None else machines.first
        motion = Motion(machines, lead, *_schedule(lead, steps, inputs))
        if lead is not machines.first:
            motion.input = machines.first.input_at(motion.time * abs(machines.first.rate))
    if inputs is not None:
        motion.input = inputs
    return motion


def _schedule(machine: Movement, steps: int, inputs: Floats | None) -> tuple[Floats, float, float | None]:
    """The travels of the poses, their rate, and the step between them if it is even."""
    circuit = machine.circuit
    if inputs is not None:
        return machine.travel_to(inputs), machine.rate * circuit.pieces[0].direction, None
    if circuit.turning_points:
        return circuit.travel_at(np.arange(steps) / steps), abs(machine.rate), None
    step = circuit.length / steps
    travel = np.arange(steps, dtype=float)
    travel *= step
    return travel, abs(machine.rate), step
