"""One design's analyses, each made when it is first asked for."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from linkstudio.analysis.fourbar import mobility
from linkstudio.analysis.fourbar.chains import Chain, Spherical4R
from linkstudio.analysis.fourbar.coupler import CouplerCurve, coupler_curves
from linkstudio.analysis.fourbar.curves import configurations
from linkstudio.analysis.fourbar.quality import Quality
from linkstudio.analysis.fourbar.recognition import FourBar, recognise
from linkstudio.analysis.mending.mend import find_mending
from linkstudio.kinematics.arms import Arm
from linkstudio.kinematics.freedom import Finding
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.movement import Movement
from linkstudio.kinematics.spherical import POINTS, SphericalMechanism
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import Floats
from linkstudio.model.spherical import AnyDesign, SphericalDesign


class Study:
    """`subject` is the design. If it is spherical, `sphere` moves it, and the planar `design` is empty.

    Of several machines in a sketch, the analyses are of one: see `mechanism`.
    """

    def __init__(self, subject: AnyDesign, focus: str = GROUND) -> None:
        self.subject = subject
        self.design = subject if isinstance(subject, Design) else Design()
        self.sphere = SphericalMechanism(subject) if isinstance(subject, SphericalDesign) else None
        self.focus = focus

    @cached_property
    def machines(self) -> Machines:
        return Machines(self.design)

    @cached_property
    def mechanism(self) -> Mechanism:
        """The machine of the link `focus`, if it runs or is a four-bar; otherwise the first."""
        machine = self.machines.of(self.focus)
        return machine if machine in self.machines.running or recognise(machine) else self.machines.first

    def focused(self, link: str) -> "Study":
        """The study of the machine that a link belongs to; this one, if there is nothing to study there."""
        study = Study(self.subject, link)
        study.machines = self.machines
        is_own = link in study.mechanism.links
        return study if is_own and study.mechanism is not self.mechanism else self

    @property
    def of_each_machine(self) -> list["Study"]:
        """This study, and those of the other machines that run or are four-bars."""
        others = (self.focused(min(links)) for links in self.machines.groups)
        return [self, *(other for other in others if other is not self)]

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """All that is wrong with the sketch. It takes a search to tell whether it is nearly special."""
        return find_mending(self.subject).explaining(self.machines.findings)

    @property
    def machine(self) -> Movement:
        return self.sphere or self.mechanism

    @cached_property
    def four_bar(self) -> FourBar | None:
        return recognise(self.mechanism)

    @cached_property
    def arm(self) -> Arm | None:
        return Arm.of(self.design)

    @property
    def architecture(self) -> str | None:
        return "spherical" if self.sphere else self.four_bar.architecture if self.four_bar else None

    @cached_property
    def any_chain(self) -> Chain | None:
        """The four-bar's chain, even if it is degenerate or cannot be assembled."""
        if self.sphere:
            return Spherical4R(tuple(map(math.radians, self.sphere.design.twists)))
        return self.four_bar.chain if self.four_bar else None

    @cached_property
    def flaw(self) -> str | None:
        """Why a four-bar has no IO curves."""
        if self.sphere and self.any_chain:
            apart = "It cannot be assembled: the coupler and the output do not reach each other at any input."
            return self.any_chain.flaw or (None if self.sphere.assembles else apart)
        return self.four_bar.flaw if self.four_bar else None

    @property
    def chain(self) -> Chain | None:
        """The four-bar's chain, if it has IO curves."""
        return None if self.flaw else self.any_chain

    @property
    def joint_names(self) -> list[str]:
        return [joint.name for joint in self.four_bar.joints] if self.four_bar else list(POINTS[:4])

    @cached_property
    def classes(self) -> dict[int, str]:
        return mobility.classes(self.chain) if self.chain else {}

    def values_at(self, travel: Floats) -> Floats:
        """The four-bar's joint values, one row each."""
        if self.sphere:
            return self.sphere.joint_values(travel)
        assert self.four_bar
        return self.four_bar.values(self.mechanism.poses(travel))

    @cached_property
    def lap_values(self) -> Floats:
        """The joint values at the circuit's marks."""
        return self.four_bar.values(self.mechanism.lap) if self.four_bar else self.values_at(self.machine.circuit.marks)

    @cached_property
    def configurations(self) -> Floats:
        """Joint values that cover both assembly modes."""
        assert self.chain
        return np.concatenate([configurations(self.chain, mode, self.classes.get(0)) for mode in (1, -1)], 1)

    def assembled(self, values: Floats) -> AnyDesign:
        """The four-bar redrawn with other joint values."""
        if self.sphere:
            return replace(
                self.sphere.design, input=math.degrees(values[0]), mode=1 if math.sin(values[2]) >= 0 else -1
            )
        assert self.four_bar
        return self.four_bar.pose(values).redrawn()

    @cached_property
    def quality(self) -> Quality | None:
        if not self.chain or not self.machine.circuit.moves:
            return None
        places = (self.four_bar.driven, self.four_bar.ground) if self.four_bar else (0, 3)
        return Quality(self.chain, self.machine, self.values_at, *places)

    @cached_property
    def coupler_curves(self) -> dict[str, CouplerCurve]:
        return coupler_curves(self.four_bar)
