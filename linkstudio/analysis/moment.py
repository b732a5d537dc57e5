"""A design in one pose of its motion."""

from __future__ import annotations

import math
from collections.abc import Collection
from functools import cached_property

import numpy as np

from linkstudio.analysis.study import OtherTravels, Study, study_of
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.movement import Movement
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import Design
from linkstudio.model.geometry import Floats
from linkstudio.model.spherical import AnyDesign


class Moment:
    """The machine under study is at `travel` round its circuit. `others` has the travels of the sketch's other
    machines, each under the first of its links, so that they outlast an edit that leaves the motion as it is.

    The machines in `returning` are being played against their drives, back over the range of a task. `lap`
    counts the times that the machine under study has been round, for loads that differ from one turn to the next.
    """

    def __init__(
        self,
        study: Study,
        travel: float = 0.0,
        others: OtherTravels | None = None,
        returning: Collection[Movement] = (),
        lap: int = 0,
    ) -> None:
        self.lap = lap
        self.study = study
        self.travel = travel
        self.others = others or {}
        self.returning = returning

    @cached_property
    def travels(self) -> dict[Mechanism, float]:
        """Of every planar machine that runs, or that has been moved."""
        return self.study.travels(self.travel, self.others)

    @property
    def is_drawn_pose(self) -> bool:
        return not self.travel and not any(self.others.values())

    @property
    def steady(self) -> Moment:
        """The machine under study in the same pose, in a study that follows no program.

        That is `study.steady`, unless several drives have left its circuit: then it is of the design redrawn here.
        """
        return self if self.study.steady is self.study else self._without_programs

    @cached_property
    def _without_programs(self) -> Moment:
        travels = self.study.steady_travels(self.travel, self.others)
        if travels is None:
            return Moment(study_of(self.redrawn, self.study.focus).steady)
        return Moment(self.study.steady, *travels)

    @property
    def in_motion(self) -> Moment:
        """The moment whose travel gives the numbers of this pose: see `ProgrammedMechanism.in_motion`."""
        movement = self.study.movement
        return self._on(*movement.in_motion(self.travel)) if isinstance(movement, Mechanism) else self

    @property
    def for_ratios(self) -> Moment:
        """Likewise for ratios of velocities, and so for instant centres."""
        movement = self.study.movement
        return self._on(*movement.for_ratios(self.travel)) if isinstance(movement, Mechanism) else self

    def _on(self, machine: Mechanism, travel: float) -> Moment:
        if machine is not self.study.movement:
            return self.steady
        return self if travel == self.travel else Moment(self.study, travel, self.others)

    @property
    def marked_travel(self) -> float:
        """Where to mark this pose on curves round the circuit; NaN for a drawn pose that no program passes."""
        moment = self.in_motion
        return moment.travel if moment.study is self.study else math.nan

    @cached_property
    def pose(self) -> Pose[complex]:
        return self.study.pose(self.travel, self.others)

    @cached_property
    def joint_values(self) -> Floats:
        """The four of a four-bar."""
        if self.study.four_bar:
            return self.study.four_bar.values(self.pose)  # the pose is at hand
        return self.study.values_at(np.array([self.travel]))[:, 0]

    @cached_property
    def subject(self) -> AnyDesign:
        """The design as it is seen, which is what an edit by hand starts from."""
        if self.is_drawn_pose:
            return self.study.subject
        return self.study.redrawn(self.travel, self.others)

    @property
    def redrawn(self) -> Design:
        """The sketch as it is seen. A spherical design leaves the sketch empty."""
        return self.subject if isinstance(self.subject, Design) else Design()

    def at(self, travel: float) -> Moment:
        """With the machine under study at another travel, and the others moved on by the time that takes."""
        circuit = self.study.movement.circuit
        laps = math.remainder(circuit.phase_at(travel) - circuit.phase_at(self.travel), 1)
        return self.after(self._seconds(laps)).with_travel(travel)

    def with_travel(self, travel: float) -> Moment:
        """With the machine under study at another travel, and the others where they are."""
        return Moment(self.study, travel % self.study.movement.circuit.length, self.others, lap=self.lap)

    def in_lap(self, lap: int) -> Moment:
        return Moment(self.study, self.travel, self.others, self.returning, lap)

    def after(self, seconds: float) -> Moment:
        """With the other running machines moved on, each round its own circuit."""
        return Moment(self.study, self.travel, self.study.others_after(seconds, self.others), lap=self.lap)

    def laps_later(self, laps: float) -> Moment:
        """After so many laps of the machine under study, at the true pace of each."""
        circuit = self.study.movement.circuit
        travel = float(circuit.travel_at(circuit.phase_at(self.travel) + laps))
        lap = self.lap + int(travel // circuit.length)
        return self.after(self._seconds(laps)).with_travel(travel).in_lap(lap)

    def focused(self, link: str) -> Moment:
        """The same pose, with the machine of this link under study if it can be."""
        study = self.study.focused(link)
        if study is self.study:
            return self
        own_travel = 0.0
        others = {}
        for machine, travel in self.travels.items():
            if machine is study.movement:
                own_travel = travel
            elif travel:
                others[min(machine.links)] = travel
        return Moment(study, own_travel, others)

    def _seconds(self, laps: float) -> float:
        """The time that the machine under study takes; none if its drive stands still."""
        movement = self.study.movement
        return laps * movement.duration if movement.rate else 0.0
