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
from linkstudio.kinematics.runs import CircuitRun, DirectRun, Run
from linkstudio.kinematics.spherical import SphericalMechanism
from linkstudio.model.design import Design, check_number
from linkstudio.model.geometry import Complexes, Floats, bearing
from linkstudio.model.spherical import AnyDesign, SphericalDesign

MOST_VALUES = 50_000_000  # poses times points
MOST_DIRECT_POSES = 10_000  # in which each drive has its own travel: each is reached by itself

Numbers = Sequence[float] | Floats
Travels = Numbers | Sequence[Sequence[float]]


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

    @cached_property
    def time(self) -> Floats:
        """Seconds from the drawn pose, or from the start of the programs."""
        return self._masked(self._travel / self._rate if self._rate else np.zeros(len(self)))

    def _masked(self, values: Floats) -> Floats:
        if self._missing is None:
            return values
        return np.where(self._missing.reshape(-1, *[1] * (values.ndim - 1)), np.nan, values)


class Motion(_Poses):
    """A design's poses. Every array has one row a pose, which is NaN where the input lies beyond a dead point.

    Rates are in units or degrees and seconds, with each drive under its program or at its speed and acceleration. They
    are NaN at a dead point itself, where they have no finite value. The travels are those of the machine `lead`; the
    other machines keep time with it, unless the `runs` of all are given.
    """

    def __init__(
        self,
        machines: Machines,
        lead: Mechanism,
        travel: Floats,
        rate: float,
        step: float | None = None,
        runs: Sequence[Run] = (),
    ) -> None:
        super().__init__(lead, travel, rate, step is not None)
        self.machines = machines
        self.design: Design = machines.design
        self._runs = list(runs)
        if not runs:
            self._runs.append(CircuitRun(lead, self._travel, rate, step))
            for other in machines.running:
                if other is not lead:
                    pace = abs(other.rate) / rate if rate else 0.0
                    self._runs.append(CircuitRun(other, self._travel * pace, abs(other.rate)))
        if all(run.missing.any() for run in self._runs):
            halted = np.all([run.missing for run in self._runs], 0)
            self._missing = halted if self._missing is None else self._missing | halted

    def drive_travel(self, index: int) -> Floats:
        """Of the drive at this place among the design's, from the drawn pose; NaN for one that is ignored."""
        drive = self.design.drives[index]
        travels = (run.drive_travels.get(drive) for run in self._runs)
        return self._masked(next((each for each in travels if each is not None), np.full(len(self), np.nan)))

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return (*self.machines.findings, *(finding for run in self._runs for finding in run.failures))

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
        turned = self.turn(link)
        held = self.design.links[link]
        drawn = bearing(self.design.at[held[1]] - self.design.at[held[0]]) if len(held) > 1 else 0.0
        return drawn + turned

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
        if slide not in self.design.open_slides:
            if slide in self.design.slides:
                raise DesignError(f"Slot {slide} is a closed curve, so it has no travel.")
            raise DesignError(f"The design has no slide named {slide}.")
        links = {self.design.slides[slide].link, self.design.slides[slide].guide}
        run = next((run for run in self._runs if links & run.mechanism.links), self._runs[0])
        return self._masked(run.slide_jets[slide][order].real)

    def _run_of_point(self, point: str) -> Run | None:
        """None for a point that stands still."""
        if point not in self.design.points:
            raise DesignError(f"The design has no point named {point}.")
        return next((run for run in self._runs if point in run.positions), None)

    def _run_of_link(self, link: str) -> Run:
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
def simulate(
    design: Design, steps: int | None = ..., at: Travels | None = ..., times: Numbers | None = ...
) -> Motion: ...
@overload
def simulate(
    design: SphericalDesign, steps: int | None = ..., at: Travels | None = ..., times: Numbers | None = ...
) -> SphericalMotion: ...
def simulate(
    design: AnyDesign, steps: int | None = None, at: Travels | None = None, times: Numbers | None = None
) -> Motion | SphericalMotion:
    """Move a design once round its drawn circuit in `steps` poses, or to the input values `at`, or to some `times`.

    There are 360 steps unless they are given, and so many a turn if gears take several turns to close.
    Steps are even in the input if the drive turns fully, and closer together towards dead points if it rocks. Under
    programs they are even in time, and go once through the longest. Machines that share only the ground run apart by
    the same clock, and the steps last until the slowest has come round.

    Each of `at` is reached by moving the drive steadily from the drawn pose, whatever its program. If each is a row
    with a travel for every drive, all move there steadily together.
    """
    if at is not None and times is not None:
        raise DesignError("Give either inputs or times, not both.")
    inputs = None if at is None else _inputs(design, at)
    seconds = None if times is None else checked_times(times)
    given = inputs if seconds is None else seconds
    count = 360 if steps is None else steps
    if given is not None:
        count = len(given)
    most = _most_steps(design)
    if inputs is not None and inputs.ndim > 1:
        most = min(most, MOST_DIRECT_POSES)
    check_steps(design, count, most)
    if isinstance(design, SphericalDesign):
        return _spherical_motion(design, count, inputs, seconds)
    if seconds is not None:
        return _by_the_clock(Machines(design), seconds)
    if inputs is None:
        return once_through(Machines(design), steps)
    if inputs.ndim > 1:
        return _each_to_its_own(Machines(design), inputs)
    machines = Machines(design, float(abs(inputs).max()))
    motion = Motion(machines, machines.first, *_schedule(machines.first, count, inputs))
    motion.input = inputs
    return motion


def _most_steps(design: AnyDesign) -> int:
    return MOST_VALUES // (max(len(design.points), 5) if isinstance(design, Design) else 50)


def check_steps(design: AnyDesign, count: int, most: int | None = None) -> None:
    most = most or _most_steps(design)
    if not 1 <= count <= most or count != int(count):
        raise DesignError(
            f"The number of steps is {count}; for this design it must be a whole number from 1 to {most}."
        )


def _inputs(design: AnyDesign, at: Travels) -> Floats:
    """One value for each pose, or a row for each if several drives are given their own."""
    drives = len(design.drives) if isinstance(design, Design) else 1
    wrong = DesignError(f"The design has {drives} drives: give each pose one travel, or else one for each drive.")
    try:
        inputs = np.array(at, float)
    except ValueError:
        raise wrong from None
    check_number(float(abs(inputs).max(initial=0)), "An input value")
    if inputs.ndim != 2 or inputs.shape[1] == 1 or drives < 2:
        return inputs.reshape(-1)
    if inputs.shape[1] != drives:
        raise wrong
    return inputs


def checked_times(times: Numbers) -> Floats:
    seconds = np.array(times, float).reshape(-1)
    check_number(float(abs(seconds).max(initial=0)), "A time")
    if (seconds < 0).any():
        raise DesignError(f"The time {seconds.min():g} is negative; the clock starts at 0.")
    return seconds


def _spherical_motion(
    design: SphericalDesign, steps: int, inputs: Floats | None, seconds: Floats | None
) -> SphericalMotion:
    sphere = SphericalMechanism(design)
    if not sphere.assembles:
        raise DesignError("This spherical four-bar cannot be assembled: its arcs do not close, or one is 0° or 180°.")
    if seconds is not None:
        motion = SphericalMotion(sphere, seconds * abs(sphere.rate), abs(sphere.rate))
        motion.time = seconds
        return motion
    travel, rate, _ = _schedule(sphere, steps, inputs)
    motion = SphericalMotion(sphere, travel, rate)
    if inputs is not None:
        motion.input = inputs
    return motion


def once_through(steady: Machines, steps: int | None) -> Motion:
    """As `simulate` with only `steps`, for machines that are set up already."""
    machines = steady.programmed()
    if steps is None:
        steps = min(_most_steps(steady.design), max(each.usual_steps() for each in machines.running))
    if machines is not steady:
        timed = (each for each in machines.running if each.steady is not each or (each.rate and each.circuit.moves))
        return _by_the_clock(steady, np.arange(steps) / steps * max(each.once for each in timed))
    lead = steady.slowest
    motion = Motion(steady, lead, *_schedule(lead, steps, None))
    if lead is not steady.first:
        motion.input = steady.first.input_at(motion.time * abs(steady.first.rate))
    return motion


def _by_the_clock(steady: Machines, seconds: Floats) -> Motion:
    machines = steady.programmed(float(seconds.max()))
    runs = [CircuitRun(each, seconds * abs(each.rate), abs(each.rate)) for each in machines.running]
    first = machines.first
    motion = Motion(machines, first, seconds * abs(first.rate), abs(first.rate), runs=runs)
    motion.time = seconds
    return motion


def _each_to_its_own(machines: Machines, inputs: Floats) -> Motion:
    """`inputs` has a column for each of the design's drives."""
    drives = machines.design.drives
    runs: list[Run] = []
    missing = np.zeros(len(inputs), bool)
    for machine in machines.running:
        working = [drives.index(drive) for drive in machine.freedom.drives if drive in drives]
        if len(working) > 1:
            runs.append(DirectRun(machine, inputs.T[working]))
            missing |= runs[-1].missing
        else:
            own = inputs[:, working[0]] if working else np.zeros(len(inputs))
            reaching = machine.reaching(float(abs(own).max()))
            travel, rate, _ = _schedule(reaching, len(own), own)
            runs.append(CircuitRun(reaching, np.nan_to_num(travel), rate))
            missing |= np.isnan(travel)
    motion = Motion(machines, machines.first, np.where(missing, np.nan, 0.0), 0.0, runs=runs)
    motion.input = inputs[:, 0]
    motion.time = np.full(len(inputs), np.nan)  # no clock leads there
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
