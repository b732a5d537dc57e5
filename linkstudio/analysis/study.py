"""One design's analyses, each made when it is first asked for.

`study_of` gives a `PlanarStudy` or a `SphericalStudy`. `Study` is what both can answer.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Protocol, overload

import numpy as np

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import Chain, Spherical4R
from linkstudio.analysis.fourbar.coupler import CouplerCurve, coupler_curves
from linkstudio.analysis.fourbar.curves import configurations
from linkstudio.analysis.fourbar.quality import Quality
from linkstudio.analysis.fourbar.recognition import FourBar, recognise
from linkstudio.analysis.fourbar.resizing import assembly_mode
from linkstudio.analysis.mending.mend import find_mending
from linkstudio.kinematics.arms import Arm
from linkstudio.kinematics.freedom import Finding
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.movement import Movement
from linkstudio.kinematics.pose import Pose
from linkstudio.kinematics.spherical import POINTS, SphericalMechanism
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import Floats
from linkstudio.model.spherical import AnyDesign, SphericalDesign

OtherTravels = Mapping[str, float]
"""The travels of the machines that are not under study, each under the first of its links by name."""


class Study(Protocol):
    """What can be asked of any design. Of several machines in a sketch, one is under study at a time."""

    focus: str  # the link that chose the machine under study

    def __hash__(self) -> int:
        """By identity, so that what is drawn from a study can be cached under it."""
        return id(self)

    @property
    def subject(self) -> AnyDesign:
        """The design."""

    @property
    def movement(self) -> Movement:
        """The drawn circuit of the machine under study, and the input that goes round it. If the machine has
        programs, that is its timeline, and the travel is the time."""

    @property
    def steady(self) -> Study:
        """The study in which every drive runs at its speed, for all that concerns the geometry alone. It is this one,
        if there is no program."""

    def steady_travels(self, travel: float, others: OtherTravels) -> tuple[float, OtherTravels] | None:
        """The travels of the same pose in `steady`; None if it is not on the circuits there."""

    @property
    def findings(self) -> tuple[Finding, ...]:
        """All that is wrong with the design. It takes a search to tell whether a sketch is nearly special."""

    def focused(self, link: str) -> Study:
        """The study of the machine that a link belongs to; this one, if there is nothing to study there."""

    def travels(self, travel: float, others: OtherTravels) -> dict[Mechanism, float]:
        """The travel of every planar machine that runs, or that has been moved."""

    def others_after(self, seconds: float, others: OtherTravels) -> OtherTravels:
        """The other running machines moved on, each round its own circuit."""

    def pose(self, travel: float, others: OtherTravels) -> Pose[complex]:
        """Where the planar links are."""

    def redrawn(self, travel: float, others: OtherTravels) -> AnyDesign:
        """The design, drawn in another pose of its motion."""

    # What only a sketch can have: None or empty otherwise.

    @property
    def four_bar(self) -> FourBar | None:
        """The planar four-bar that the machine under study is."""

    @property
    def arm(self) -> Arm | None:
        """The open chain that the sketch is."""

    @property
    def coupler_curves(self) -> dict[str, CouplerCurve]:
        """Of the traced points on a planar 4R's coupler."""

    # Four-bars, planar or spherical.

    @property
    def architecture(self) -> str | None:
        """Such as 4R, RRRP or spherical; None if it is no four-bar."""

    @property
    def any_chain(self) -> Chain | None:
        """The four-bar's chain, even if it is degenerate or cannot be assembled."""

    @property
    def flaw(self) -> str | None:
        """Why a four-bar has no IO curves."""

    @property
    def joint_names(self) -> list[str]:
        """In the order of the chain."""

    @property
    def lap_values(self) -> Floats:
        """The joint values at the circuit's marks."""

    @property
    def quality(self) -> Quality | None:
        """Of a four-bar that moves. Its travels are those of `steady`."""

    def values_at(self, travel: Floats) -> Floats:
        """The four-bar's joint values, one row each."""

    def assembled(self, values: Floats) -> AnyDesign:
        """The four-bar redrawn with other joint values."""

    @property
    def chain(self) -> Chain | None:
        """The four-bar's chain, if it has IO curves."""
        return None if self.flaw else self.any_chain

    @property
    def runs_free(self) -> bool:
        """Whether it is a four-bar that no stop keeps from the ranges of its classes."""
        return bool(self.chain) and all(event.ending != "stop" for event in self.steady.movement.circuit.events)

    @cached_property
    def classes(self) -> dict[int, str]:
        """The mobility class of each turning joint."""
        return mobility.classes(self.chain) if self.chain else {}

    @cached_property
    def configurations(self) -> Floats:
        """Joint values that cover both assembly modes."""
        assert self.chain
        modes = [configurations(self.chain, mode, self.classes.get(0)) for mode in (1, -1)]
        return np.concatenate(modes, axis=1)


@overload
def study_of(design: Design, focus: str = GROUND) -> PlanarStudy: ...
@overload
def study_of(design: SphericalDesign, focus: str = GROUND) -> SphericalStudy: ...
def study_of(design: AnyDesign, focus: str = GROUND) -> Study:
    """The study of a design; of several machines, of the one that holds the link `focus`."""
    if isinstance(design, SphericalDesign):
        return SphericalStudy(design)
    return PlanarStudy(design, focus)


class PlanarStudy(Study):
    """The study of a sketch."""

    def __init__(self, design: Design, focus: str = GROUND) -> None:
        self.design = design
        self.focus = focus

    @property
    def subject(self) -> Design:
        return self.design

    @cached_property
    def _steady_machines(self) -> Machines:
        return Machines(self.design)

    @cached_property
    def machines(self) -> Machines:
        return self._steady_machines.programmed()

    @property
    def steady(self) -> PlanarStudy:
        """Its design is the same, so that an edit which starts from it keeps the programs."""
        return self if self.machines is self._steady_machines else self._without_programs

    @cached_property
    def _without_programs(self) -> PlanarStudy:
        return self._sharing(self._steady_machines, self.focus)

    def _sharing(self, machines: Machines, focus: str) -> PlanarStudy:
        study = PlanarStudy(self.design, focus)
        study._steady_machines = self._steady_machines
        study.machines = machines
        return study

    def steady_travels(self, travel: float, others: OtherTravels) -> tuple[float, OtherTravels] | None:
        steady = {}
        for machine, own_travel in self.travels(travel, others).items():
            on_circuit = machine.steady_travel(own_travel)
            if on_circuit is None and machine is self.mechanism:
                return None
            steady[machine] = on_circuit or 0.0
        return steady.pop(self.mechanism), {min(each.links): at for each, at in steady.items() if at}

    @cached_property
    def mechanism(self) -> Mechanism:
        """The machine of the link `focus`, if it runs or is a four-bar; otherwise the first."""
        chosen = self.machines.of(self.focus)
        if chosen in self.machines.running or recognise(chosen):
            return chosen
        return self.machines.first

    @property
    def movement(self) -> Mechanism:
        return self.mechanism

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return find_mending(self.design).explaining(self.machines.findings)

    def focused(self, link: str) -> PlanarStudy:
        study = self._sharing(self.machines, link)
        is_own = link in study.mechanism.links
        return study if is_own and study.mechanism is not self.mechanism else self

    @property
    def of_each_machine(self) -> list[PlanarStudy]:
        """This study, and those of the other machines that run or are four-bars."""
        others = (self.focused(min(links)) for links in self.machines.groups)
        return [self, *(other for other in others if other is not self)]

    def travels(self, travel: float, others: OtherTravels) -> dict[Mechanism, float]:
        travels = dict.fromkeys(self.machines.running, 0.0)
        for link, other_travel in others.items():
            travels[self.machines.of(link)] = other_travel
        travels[self.mechanism] = travel
        return travels

    def others_after(self, seconds: float, others: OtherTravels) -> OtherTravels:
        travels = self.travels(0.0, others)
        moved = dict(others)
        for machine in self.machines.running:
            if machine is not self.mechanism and machine.links:
                circuit = machine.circuit
                phase = circuit.phase_at(travels[machine]) + seconds / machine.duration
                moved[min(machine.links)] = float(circuit.travel_at(phase)) % circuit.length
        return moved

    def pose(self, travel: float, others: OtherTravels) -> Pose[complex]:
        return self.machines.pose(self.travels(travel, others))

    def redrawn(self, travel: float, others: OtherTravels) -> Design:
        travels = self.travels(travel, others)
        drives = {}
        for machine, own_travel in travels.items():
            drives.update(machine.drives_at(own_travel))
        return self.machines.pose(travels).redrawn(drives)

    @cached_property
    def four_bar(self) -> FourBar | None:
        return recognise(self.mechanism.steady)

    @cached_property
    def arm(self) -> Arm | None:
        return Arm.of(self.design)

    @cached_property
    def coupler_curves(self) -> dict[str, CouplerCurve]:
        return coupler_curves(self.four_bar)

    @property
    def architecture(self) -> str | None:
        return self.four_bar.architecture if self.four_bar else None

    @property
    def any_chain(self) -> Chain | None:
        return self.four_bar.chain if self.four_bar else None

    @cached_property
    def flaw(self) -> str | None:
        return self.four_bar.flaw if self.four_bar else None

    @property
    def joint_names(self) -> list[str]:
        return [joint.name for joint in self.four_bar.joints] if self.four_bar else []

    @cached_property
    def lap_values(self) -> Floats:
        assert self.four_bar
        return self.four_bar.values(self.mechanism.lap)

    @cached_property
    def quality(self) -> Quality | None:
        if self.steady is not self:
            return self.steady.quality
        if not (self.four_bar and self.chain and self.mechanism.circuit.moves):
            return None
        return Quality(self.chain, self.mechanism, self.values_at, self.four_bar.driven, self.four_bar.ground)

    def values_at(self, travel: Floats) -> Floats:
        assert self.four_bar
        return self.four_bar.values(self.mechanism.poses(travel))

    def assembled(self, values: Floats) -> Design:
        assert self.four_bar
        return self.four_bar.pose(values).redrawn()


class SphericalStudy(Study):
    """The study of a spherical 4R, which is one machine and has no planar links."""

    focus = GROUND
    architecture = "spherical"
    four_bar = None
    arm = None
    findings = ()

    def __init__(self, design: SphericalDesign) -> None:
        self._movement = SphericalMechanism(design)

    @property
    def subject(self) -> SphericalDesign:
        return self._movement.design

    @property
    def movement(self) -> SphericalMechanism:
        return self._movement

    @property
    def steady(self) -> SphericalStudy:
        return self

    def steady_travels(self, travel: float, others: OtherTravels) -> tuple[float, OtherTravels]:
        return travel, others

    def focused(self, link: str) -> SphericalStudy:
        return self

    def travels(self, travel: float, others: OtherTravels) -> dict[Mechanism, float]:
        return {}

    def others_after(self, seconds: float, others: OtherTravels) -> OtherTravels:
        return {}

    def pose(self, travel: float, others: OtherTravels) -> Pose[complex]:
        return Pose.drawn(Design())

    def redrawn(self, travel: float, others: OtherTravels) -> SphericalDesign:
        return self.assembled(self.values_at(np.array([travel]))[:, 0])

    @property
    def coupler_curves(self) -> dict[str, CouplerCurve]:
        return {}

    @cached_property
    def any_chain(self) -> Spherical4R:
        return Spherical4R(tuple(map(math.radians, self.subject.twists)))

    @cached_property
    def flaw(self) -> str | None:
        if self.any_chain.flaw:
            return self.any_chain.flaw
        if not self.movement.assembles:
            return "It cannot be assembled: the coupler and the output do not reach each other at any input."
        return None

    @property
    def joint_names(self) -> list[str]:
        return list(POINTS[:4])

    @cached_property
    def lap_values(self) -> Floats:
        return self.values_at(self.movement.circuit.marks)

    @cached_property
    def quality(self) -> Quality | None:
        if not (self.chain and self.movement.circuit.moves):
            return None
        return Quality(self.chain, self.movement, self.values_at, driven=0, ground=3)

    def values_at(self, travel: Floats) -> Floats:
        return self.movement.joint_values(travel)

    def assembled(self, values: Floats) -> SphericalDesign:
        return replace(self.subject, input=math.degrees(values[0]), mode=assembly_mode(values))


def is_loaded(study: Study) -> bool:
    """Whether it has a mass, a load or a spring."""
    return isinstance(study, PlanarStudy) and bool(study.design.masses or study.design.loads or study.design.springs)
