"""A design made ready to move: its freedom, its circuit, and poses in the design's own units."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from linkstudio.kinematics.circuit import Circuit, Units
from linkstudio.kinematics.dyads import Placement
from linkstudio.kinematics.freedom import examine
from linkstudio.kinematics.machine import Machine
from linkstudio.kinematics.pose import Pose
from linkstudio.kinematics.skeleton import Skeleton
from linkstudio.kinematics.solver import Solver
from linkstudio.kinematics.walk import walk
from linkstudio.model.design import Design
from linkstudio.model.geometry import Complexes, Floats, Value


class Mechanism(Machine):
    """The *input* is the travel of `drive`, the first that works; the others keep pace with it by their speeds.

    `reach` is the largest input that will be asked of a motion that neither ends nor repeats.
    """

    def __init__(self, design: Design, reach: float = 0.0) -> None:
        self.design, self._reach = design, reach
        drawn = Skeleton.of(design)
        self.skeleton = drawn.braced()
        self.freedom, self.plan = examine(design, drawn, self.skeleton)
        self.drive = self.freedom.drives[0] if self.freedom.drives else None
        self._scales = [
            each.rate * (design.size if each.slide else math.degrees(1)) for each in self.plan.inputs
        ]  # of each drive's travel, against the parameter
        self.input_scale = self._scales[0] if self._scales else 1.0
        self.input_unit = design.units if self.drive and self.drive.slide else "°"
        self.rate = self.drive.rate / self.input_scale if self.drive else 0.0

    @cached_property
    def circuit(self) -> Circuit:
        low, high = -math.inf, math.inf
        for drive, scale in zip(self.freedom.drives, self._scales, strict=True):
            if drive.limits and scale:
                first, second = sorted(limit / scale for limit in drive.limits)
                low, high = max(low, first), min(high, second)
        reach = self._reach / self.input_scale
        solver = Solver(self.plan, reach)
        return Circuit(solver, walk(solver, -1 if self.rate < 0 else 1, (low, high), reach))

    def positions(
        self, travel: Floats, names: Sequence[str], order: int = 0, step: float | None = None
    ) -> list[Complexes]:
        """Where points are; see `Circuit.read`."""
        units = Units(complex(self.design.size), self.design.centre)
        return self.circuit.read(travel, lambda placed: [placed.point(name) for name in names], order, step, units)

    def turns(self, travel: Floats, links: Sequence[str], order: int = 0) -> list[Complexes]:
        """How far links have turned, as unit complex numbers; see `Circuit.read`."""
        bodies = [self.plan.skeleton.body_of[link] for link in links]
        return self.circuit.read(travel, lambda placed: [placed.frames[body].turn for body in bodies], order)

    def poses(self, travel: Floats) -> Pose:
        """A pose of arrays."""
        body_of = self.plan.skeleton.body_of
        bodies = sorted(set(body_of.values()))

        def frames(placed: Placement) -> list[Value]:
            return [value for body in bodies for value in (placed.frames[body].turn, placed.frames[body].at(0j))]

        columns = self.circuit.read(travel, frames)
        found = {
            body: (turn, self.design.centre + self.design.size * origin)
            for body, turn, origin in zip(bodies, columns[::2], columns[1::2], strict=True)
        }
        return Pose(self.design, {link: found[body] for link, body in body_of.items()})

    @cached_property
    def lap(self) -> Pose:
        """The poses at the circuit's marks."""
        return self.poses(self.circuit.marks)

    @cached_property
    def strokes(self) -> dict[str, tuple[float, float]]:
        """Each slide's least and greatest travel, cut off at twice the design's size."""
        most = 2 * self.design.size
        travels = {name: np.clip(self.lap.slide_travel(name), -most, most) for name in self.design.slides}
        return {name: (float(np.min(travel)), float(np.max(travel))) for name, travel in travels.items()}

    def pose(self, travel: float) -> Pose:
        if not travel:
            return Pose.drawn(self.design)
        frames = self.poses(np.array([travel])).frames
        return Pose(self.design, {link: (complex(turn[0]), complex(at[0])) for link, (turn, at) in frames.items()})
