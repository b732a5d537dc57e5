"""A machine that follows its drives' programs. Its circuit is its timeline, and its travel is the time in seconds."""

import math
from functools import cached_property
from typing import overload

import numpy as np

from linkstudio.errors import listing
from linkstudio.kinematics.drawn_circuit import UNSCALED, Reader, Units
from linkstudio.kinematics.freedom import Finding
from linkstudio.kinematics.mechanism import Mechanism, strokes_of
from linkstudio.kinematics.plan import Plan
from linkstudio.kinematics.pose import Pose
from linkstudio.kinematics.schedule import SAME_INPUT, Schedule, last_before
from linkstudio.kinematics.skeleton import Skeleton, anchor, inputs_of
from linkstudio.kinematics.timeline import SAME_TIME, Halt, Timeline
from linkstudio.kinematics.tolerances import SAME_POSE
from linkstudio.kinematics.tracks import CircuitTrack
from linkstudio.model.design import Drive
from linkstudio.model.directions import drive_reading, usual_angle
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.model.programs import step_times


class ProgrammedMechanism(Mechanism):
    """The `steady` machine under its programs, followed for one circuit and at least `until` some time.

    Its input is still the first drive's travel. What concerns the geometry alone is answered by `steady`.
    """

    def __init__(self, steady: Mechanism, until: float = 0.0) -> None:
        self.design = steady.design
        self.scope = steady.scope
        self.skeleton = steady.skeleton
        self.links = steady.links
        self.drives = steady.drives
        self.freedom = steady.freedom
        self.plan = steady.plan
        self.drive = steady.drive
        self.input_scale = steady.input_scale
        self.input_unit = steady.input_unit
        self.rate = 1.0
        self._steady = steady
        self._until = until
        self.schedule = Schedule(steady.freedom.drives, steady.design.size)

    @property
    def once(self) -> float:
        return self.schedule.once

    @property
    def steady(self) -> Mechanism:
        return self._steady

    @cached_property
    def circuit(self) -> Timeline:
        return Timeline(self._steady, self.schedule, self._until)

    @property
    def input_range(self) -> tuple[float, float] | None:
        return self._steady.input_range

    @property
    def dead_points(self) -> list[float]:
        return self._steady.dead_points

    @property
    def has_poles(self) -> bool:
        halt = self.circuit.halt
        return halt is not None and halt.reason == "dead point"

    def drive_travels(self, travel: Floats) -> dict[Drive, Floats]:
        travels = self.schedule.inputs(travel) * self.schedule.scales[:, None]
        return dict(zip(self.schedule.drives, travels, strict=True))

    def drives_at(self, travel: float) -> dict[Drive, float]:
        if not (travel and self.circuit.moves):
            return dict.fromkeys(self.schedule.drives, 0.0)
        return {drive: float(at[0]) for drive, at in self.drive_travels(np.array([self._shown(travel)])).items()}

    @overload
    def input_at(self, travel: float) -> float: ...
    @overload
    def input_at(self, travel: Floats) -> Floats: ...
    def input_at(self, travel: float | Floats) -> float | Floats:
        inputs = self.schedule.inputs(np.ravel(travel))[0] * self.schedule.scales[0]
        return inputs.reshape(np.shape(travel))[()] + 0.0

    def travel_to(self, inputs: Floats) -> Floats:
        """The first time at which the input has each value; NaN if it never has."""
        return np.array([self._time_of(value) for value in inputs.ravel()]).reshape(inputs.shape)

    def from_steady(self, steady_travel: float) -> float:
        """The first time at which a machine with one drive has that pose."""
        circuit = self._steady.circuit
        (start,) = self._steady.travel_to(self.input_at(np.zeros(1)))
        ahead = start + (steady_travel - start) % circuit.length
        travels = np.array([ahead, ahead - circuit.length])
        if circuit.turning_points:  # a program stays on the drawn branch
            leg = circuit.leg(0.0)
            travels = travels[(travels >= leg.start) & (travels <= leg.end)]
        return float(np.fmin.reduce(self.travel_to(self._steady.input_at(travels)), initial=math.nan))

    def _time_of(self, value: float) -> float:
        beats = self.circuit.beats
        misses = self.input_at(beats) - value
        at_a_beat = abs(misses) <= SAME_INPUT * self.schedule.scales[0]
        passed = np.flatnonzero(at_a_beat | (misses * misses[0] < 0))
        if not len(passed):
            return math.nan
        first = passed[0]
        if at_a_beat[first]:
            return float(beats[first] or self.circuit.travel_at(0.0))
        return last_before(lambda at: (self.input_at(at) - value) * misses[0] < 0, beats[first - 1], beats[first])[0]

    def steady_travel(self, travel: float) -> float | None:
        if not (travel and self.circuit.moves):
            return 0.0
        track = self.circuit.track
        if not isinstance(track, CircuitTrack):
            return None
        on_circuit = float(track.travel(np.array([self._shown(travel)]))[0])
        circuit = self._steady.circuit
        leg = circuit.leg(0.0)
        if track.mechanism is not self._steady and not leg.start <= on_circuit <= leg.end:
            return None  # further along an endless slide than the circuit goes
        return on_circuit % circuit.length

    def in_motion(self, travel: float) -> tuple[Mechanism, float]:
        """A travel of 0 shows the drawn pose, where the programs need not start. It then has the numbers of the time
        at which they pass it or, if they never do, those of the steady machine."""
        time = self._shown(travel) if travel else self.circuit.drawn_time
        if time is None or not self.circuit.moves or time > self.circuit.length:
            return self._steady, 0.0
        return self, time

    def for_ratios(self, travel: float) -> tuple[Mechanism, float]:
        """With one drive they belong to the geometry, and hold in a dwell too."""
        on_circuit = self.steady_travel(travel) if len(self.freedom.drives) == 1 else None
        return self.in_motion(travel) if on_circuit is None else (self._steady, on_circuit)

    def _shown(self, travel: float) -> float:
        """An edit may have cut the timeline short of the time on show."""
        return travel if self.circuit.closed else min(travel, self.circuit.length)

    def pose(self, travel: float) -> Pose[complex]:
        """At 0 it is the drawn pose, even if the programs start elsewhere."""
        return super().pose(self._shown(travel) if travel and self.circuit.moves else 0.0)

    def rough_turn(self, travel: Floats, link: str) -> Floats:
        skeleton = self.plan.skeleton
        return self.circuit.rough_turn(travel, skeleton.bodies.index(skeleton.body_of[link]))

    def read_in_time(self, travel: Floats, reader: Reader, rate: float, units: Units = UNSCALED) -> list[Complexes]:
        return self.circuit.read(travel, reader, order=2, units=units)

    @cached_property
    def lap(self) -> Pose[Complexes]:
        return self.poses(self.circuit.marks) if self.circuit.moves else self._steady.poses(np.zeros(2))

    @cached_property
    def strokes(self) -> dict[str, tuple[float, float]]:
        """A guide is long enough for its drive's stops, or else for the steady motion, whatever the programs use."""
        stops = {drive.slide: drive.limits for drive in self.drives}
        strokes = {}
        for name, own in strokes_of(self.lap).items():
            ends = (*own, *(stops.get(name) or self._steady.strokes[name]))
            strokes[name] = (min(ends), max(ends))
        return strokes

    def no_pose(self, travel: float) -> Finding:
        message = f"No pose at {travel:.6g} s: the links are so nearly folded there that it cannot be computed."
        return Finding("stuck", message, tuple(sorted(self.links)))

    @cached_property
    def obstacles(self) -> tuple[Finding, ...]:
        halt = self.circuit.halt
        return (self._finding(halt),) if halt else ()

    def _finding(self, halt: Halt) -> Finding:
        links = tuple(sorted(self.links))
        when = f"{halt.time:.4g} s"
        if halt.reason == "long":
            message = f"Cut short at {when}: the programs have too many moves to follow them further."
        elif halt.reason == "start":
            starts = listing(f"{each.slide or each.link} at {self._text(each, each.start)}" for each in self._movers(0))
            message = f"The program cannot start: a stop or a dead point lies between the drawn pose and {starts}."
        elif drive := halt.drive:
            links = (drive.link or self.design.slides[str(drive.slide)].link,)
            stop = self._text(drive, self._travels_at(halt.time)[drive])
            message = f"The program runs into a stop at {when}: {drive.label}{self._step(drive, halt)} reaches {stop}."
        else:
            travels = self._travels_at(halt.time)
            folded = self._folded_links(halt.time)
            links = folded or links
            where = listing(
                f"{each.label}{self._step(each, halt)} is at {self._text(each, travels[each])}"
                for each in self._movers(halt.time)
            )
            message = f"The program runs into a dead point of {listing(links)} at {when}, when {where}."
        if halt.time >= self.schedule.once * (1 - SAME_TIME) and self.schedule.advances and halt.reason != "long":
            message += " A program repeats from where it ended: add a step back to its start."
        return Finding("program", message, links)

    def _travels_at(self, time: float) -> dict[Drive, float]:
        return {drive: float(at[0]) for drive, at in self.drive_travels(np.array([time])).items()}

    def _movers(self, time: float) -> list[Drive]:
        """The drives that move at a time; all of them, if none does."""
        velocities = self.schedule.rates(np.array([time])).velocity[:, 0]
        moving = [drive for drive, velocity in zip(self.schedule.drives, velocities, strict=True) if velocity]
        return (moving if time else []) or list(self.schedule.drives)

    def _text(self, drive: Drive, travel: float) -> str:
        """Both as the window reads it and as the file has it."""
        reading = drive_reading(self.design, drive)
        value = reading.at(travel) if drive.slide else usual_angle(reading.at(travel))
        unit = f" {self.design.units}" if drive.slide else "°"
        shown, gone = (f"{round(each, 6) + 0.0:.5g}{unit}" for each in (value, travel))
        return f"the {reading.noun} {shown} (travel {gone})"

    def _step(self, drive: Drive, halt: Halt) -> str:
        """Such as " (step 2 of run 3)"."""
        if not drive.program:
            return ""
        begins = step_times(drive)
        runs, since = divmod(halt.time + SAME_TIME * begins[-1], begins[-1])
        step = int(np.searchsorted(begins, since, "right"))
        return f" (step {step} of run {runs + 1:.0f})" if runs else f" (step {step})"

    def _folded_links(self, time: float) -> tuple[str, ...]:
        """Those of the dyad that is at its fold, if one is."""
        design = self.pose(time).redrawn()
        skeleton, _ = anchor(design, Skeleton.of(design).braced())
        plan = Plan(skeleton, inputs_of(design, skeleton, self.freedom.drives))
        for dyad in plan.dyads:
            links = skeleton.links_of(dyad.bodies)
            if dyad.drawn_gap(skeleton.at) < SAME_POSE and self.links.issuperset(links):
                return skeleton.links_of({dyad.first.leader, dyad.second.leader})
        return ()


def under_programs(steady: Mechanism, until: float = 0.0) -> Mechanism:
    """The machine itself, if none of its working drives has a program."""
    has_program = any(drive.program for drive in steady.freedom.drives)
    return ProgrammedMechanism(steady, until) if has_program else steady
