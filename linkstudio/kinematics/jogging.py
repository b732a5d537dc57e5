"""Move one drive of a design while the others hold still, as a slider or a typed value does."""

import math
from dataclasses import replace

import numpy as np

from linkstudio.errors import DesignError
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.pose import Pose
from linkstudio.model.carrying import input_drive
from linkstudio.model.design import Design, Drive

_TURNS = 2  # a drive that could go on for ever is followed for so many turns,
_SIZES = 4  # or so many sizes of the design


class Jog:
    """The motion of the drive at `index` alone. Travels are from the drawn pose, in degrees or units.

    `reach` is the largest travel that will be asked of a motion that neither ends nor repeats.
    """

    def __init__(self, design: Design, index: int, reach: float = 0.0) -> None:
        self.design = design
        self.drive = design.drives[index]
        self._solo_drives = tuple(
            Drive(each.link, each.base, each.slide, float(number == index), each.limits)
            for number, each in enumerate(design.drives)
        )
        self.reach = max(reach, _SIZES * design.size if self.drive.slide else _TURNS * 360)
        self._machines = Machines(replace(design, drives=self._solo_drives), self.reach)
        self.mechanism = self._machines.first
        if self.mechanism.drive != self._solo_drives[index] or not self.mechanism.circuit.moves:
            causes = [finding.message for finding in self._machines.findings if finding.kind in ("locked", "stuck")]
            raise DesignError(causes[0] if causes else f"With the other drives held, {self.drive.label} cannot move.")

    @property
    def span(self) -> tuple[float, float]:
        """The travels that it reaches before a stop or a dead point; infinite where there is none."""
        return self.mechanism.input_range or (-math.inf, math.inf)

    def redrawn(self, travel: float) -> Design:
        """The design drawn at a travel, or as near to it as the drive gets. Its stops and programs stay put."""
        low, high = self.span
        along = float(self.mechanism.travel_to(np.array([min(max(travel, low), high)]))[0])
        if not along:
            return self.design
        gone = self.mechanism.drives_at(along)
        pairs = zip(self.design.drives, self._solo_drives, strict=True)
        travels = {drive: gone[solo] for drive, solo in pairs if solo in gone}
        pose = self._machines.pose({self.mechanism: along})
        progress = pose.progress
        if progress:  # the sketch's input is not this drive's, unless it is the first
            is_first = self.drive == input_drive(self.design)
            progress = progress._replace(input=progress.input if is_first else 0.0, time=0.0)
        return Pose(self.design, pose.frames, progress).redrawn(travels)
