"""Which machine of a sketch is looked at, which of its drives moves, and which are held as they are drawn."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from linkstudio.analysis.circuits.stacks import Mask
from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.mechanism import Mechanism, Scope
from linkstudio.kinematics.pose import Pose
from linkstudio.kinematics.skeleton import GROUND_BODY, Skeleton, inputs_of
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.geometry import Floats

_HELD = 1e-6  # of a size or a turn: a travel that is only rounding
_GENERAL_SHARES = (0.0618, 0.3137)  # of the way round the drawn circuit: off the round ones, where poses are special


def drive_name(design: Design, drive: Drive) -> str:
    """That of its slide or its link; ``link/base`` if another drive has the same."""
    name = str(drive.slide or drive.link)
    namesakes = [other for other in design.drives if (other.slide or other.link) == name]
    return f"{name}/{drive.base}" if drive.link and len(namesakes) > 1 else name


def drive_names(machine: Mechanism) -> list[str]:
    """Of the drives that can be chosen to move."""
    return [drive_name(machine.design, drive) for drive in machine.freedom.drives]


def _travel_in(pose: Pose[Any], drive: Drive) -> Floats:
    if drive.link:
        return np.asarray(np.angle(pose.turn(drive.link) / pose.turn(drive.base), deg=True))
    return np.asarray(pose.slide_travel(str(drive.slide)))


def _each_machine(machines: Machines) -> Iterator[Mechanism]:
    """Those that run come first. The others are only examined when they are reached."""
    yield from machines.running
    for links in machines.groups:
        machine = machines.of(min(links))
        if machine not in machines.running:
            yield machine


def _named_drive(machines: Machines, name: str) -> tuple[Mechanism, Drive]:
    design = machines.design
    known = []
    for machine in _each_machine(machines):
        for drive in machine.freedom.drives:
            if drive_name(design, drive) == name:
                return machine, drive
            known.append(drive_name(design, drive))
    choices = f"The drives that can move are: {listing(known, 12) or 'none'}."
    if any(drive_name(design, drive) == name for drive in design.drives):
        raise DesignError(f"The drive on {name} is locked, or the other drives decide how it moves. {choices}")
    raise DesignError(f"The design has no drive on {name!r}. {choices}")


class Driving:
    """One `machine` of a design, with the drive that is `moving` and those that are `held`.

    `drive` names the one that moves. Without it, that is the first drive of the machine that holds `link`.
    """

    def __init__(self, design: Design, drive: str | None = None, link: str = GROUND) -> None:
        self.design = design
        machines = Machines(design)
        self._machine_count = len(machines.groups)
        self.machine = machines.of(link)
        moving = self.machine.drive
        if drive is not None:
            self.machine, moving = _named_drive(machines, drive)
        freedom = self.machine.freedom
        if not moving or freedom.dof != len(freedom.drives):
            reason = freedom.findings[0].message if freedom.findings else ""
            wanted = "a mechanism that moves, with a drive for each freedom"
            raise DesignError(f"Circuits need {wanted}, and this has {freedom.dof}. {reason}".strip())
        self.moving = moving
        self.held = tuple(other for other in freedom.drives if other != moving)
        self.name = drive_name(design, moving)
        self.held_names = [drive_name(design, other) for other in self.held]

    @property
    def machine_note(self) -> list[str]:
        """Which machine this is, if there are several."""
        if self._machine_count < 2:
            return []
        links = listing(sorted(self.machine.links), 4)
        return [f"Of the sketch's {self._machine_count} machines, this is the one with {links}."]

    @property
    def notes(self) -> list[str]:
        """What was chosen, where there was a choice."""
        notes = self.machine_note
        if self.held:
            verb = "is" if len(self.held) == 1 else "are"
            notes.append(f"The drive on {self.name} moves; {listing(self.held_names)} {verb} held as drawn.")
        return notes

    def input_in(self, pose: Pose[Any]) -> Floats:
        """The moving drive's travel, in units or in degrees within half a turn."""
        return _travel_in(pose, self.moving)

    def holds_in(self, pose: Pose[Any]) -> Mask:
        """Whether the held drives are where they are drawn."""
        holds = np.ones(np.shape(self.input_in(pose)), bool)
        for drive in self.held:
            holds &= abs(_travel_in(pose, drive)) < _HELD * (self.design.size if drive.slide else 360)
        return holds

    def drawn_skeleton(self) -> Skeleton:
        """The machine's links as they are drawn. All the others are part of the ground."""
        skeleton = Skeleton.of(self.design)
        own = self.machine.links
        others = [body for link, body in skeleton.body_of.items() if link not in own]
        for name, hidden in skeleton.hidden.items():
            slide = self.design.slides[name]
            if own.isdisjoint((slide.link, slide.guide)):
                others += hidden
        return skeleton.welded((GROUND_BODY, body) for body in others)

    def rows(self, loops: Loops) -> Floats:
        """Each drive's travel in the joints of the loops: the moving one's, and then the held ones'."""
        inputs = inputs_of(self.design, loops.skeleton, (self.moving, *self.held))
        return np.array([loops.input_row(each)[:-1] for each in inputs])

    @cached_property
    def general_poses(self) -> list[Pose[complex]]:
        """Poses of the drawn circuit at which nothing special happens."""

        def at_speed(drive: Drive, speed: float) -> Drive:
            return Drive(drive.link, drive.base, drive.slide, speed)

        drives = (at_speed(self.moving, 1.0), *(at_speed(each, 0.0) for each in self.held))
        scope = Scope(self.machine.skeleton, self.machine.freedom.gruebler, self.machine.links, drives)
        alone = Mechanism(replace(self.design, drives=drives), scope=scope)
        return [alone.pose(share * alone.circuit.length) for share in _GENERAL_SHARES]
