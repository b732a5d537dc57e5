"""A design in one pose of its motion."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from linkstudio.analysis.study import Study
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import Design
from linkstudio.model.geometry import Floats
from linkstudio.model.spherical import AnyDesign


class Moment:
    """The machine under study is at `travel` round its circuit. `others` has the travels of the sketch's other
    machines, each under the first of its links, so that they outlast an edit that leaves the motion as it is."""

    def __init__(self, study: Study, travel: float = 0.0, others: Mapping[str, float] | None = None) -> None:
        self.study = study
        self.travel = travel
        self.others = others or {}

    @cached_property
    def travels(self) -> dict[Mechanism, float]:
        """Of every planar machine that runs, or that has been moved."""
        machines = self.study.machines
        travels = dict.fromkeys(machines.running, 0.0)
        travels |= {machines.of(link): travel for link, travel in self.others.items()}
        return travels | {self.study.mechanism: 0.0 if self.study.sphere else self.travel}

    @property
    def is_drawn_pose(self) -> bool:
        return not self.travel and not any(self.others.values())

    @cached_property
    def pose(self) -> Pose:
        return self.study.machines.pose(self.travels)

    def at(self, travel: float) -> Moment:
        """With the machine under study at another travel, and the others moved on by the time that takes."""
        machine = self.study.machine
        laps = math.remainder(machine.circuit.phase_at(travel) - machine.circuit.phase_at(self.travel), 1)
        return self.after(laps * machine.duration if machine.rate else 0.0).with_travel(travel)

    def with_travel(self, travel: float) -> Moment:
        """With the machine under study at another travel, and the others where they are."""
        return Moment(self.study, travel % self.study.machine.circuit.length, self.others)

    def after(self, seconds: float) -> Moment:
        """With the other running machines moved on, each round its own circuit."""
        others = dict(self.others)
        for machine in self.study.machines.running:
            if machine is not self.study.mechanism and machine.links:
                circuit = machine.circuit
                phase = circuit.phase_at(self.travels[machine]) + seconds / machine.duration
                others[min(machine.links)] = float(circuit.travel_at(phase)) % circuit.length
        return Moment(self.study, self.travel, others)

    def laps_later(self, laps: float) -> Moment:
        """After so many laps of the machine under study, at the true pace of each."""
        machine = self.study.machine
        travel = float(machine.circuit.travel_at(machine.circuit.phase_at(self.travel) + laps))
        return self.after(laps * machine.duration if machine.rate else 0.0).with_travel(travel)

    def focused(self, link: str) -> Moment:
        """The same pose, with the machine of this link under study if it can be."""
        study = self.study.focused(link)
        if study is self.study:
            return self
        others = {
            min(each.links): travel for each, travel in self.travels.items() if each is not study.mechanism and travel
        }
        return Moment(study, self.travels.get(study.mechanism, 0.0), others)

    @cached_property
    def joint_values(self) -> Floats:
        """The four of a four-bar."""
        four_bar = self.study.four_bar
        return four_bar.values(self.pose) if four_bar else self.study.values_at(np.array([self.travel]))[:, 0]

    @property
    def subject(self) -> AnyDesign:
        """As `redrawn`, for either kind of design."""
        if not self.study.sphere:
            return self.redrawn
        return self.study.assembled(self.joint_values) if self.travel else self.study.subject

    @cached_property
    def redrawn(self) -> Design:
        """The design as it is seen, which is what an edit by hand starts from."""
        if self.is_drawn_pose:
            return self.study.design
        drives = {
            drive: moved for each, travel in self.travels.items() for drive, moved in each.drives_at(travel).items()
        }
        return self.pose.redrawn(drives)
