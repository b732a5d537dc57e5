"""Many variants of one machine, each drawn with other points and slide directions, moved at once.

Each variant moves on the branch that it is drawn in, as the engine would move it alone, up to its first dead point.
The plan's dyads are solved in closed form over all variants and poses, and its core by `Core`. So is the whole of a
machine that passes a change point, where a closed form would turn onto the other branch.

A curved slot or a cam goes along with its pin. Arrays have a row for each variant, and a column for each input.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from linkstudio.kinematics.batch.core import CLOSED, Core, CoreMotion, nearest_to_drawn
from linkstudio.kinematics.dyads import Dyad, Side
from linkstudio.kinematics.frames import DrivenJoint, Inputs, Parameter, Placement, driven_frames
from linkstudio.kinematics.jets import Quantity, value_of
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.skeleton import GROUND_BODY, Joint, Prism, slot_of_pin
from linkstudio.model.design import Drive
from linkstudio.model.geometry import Complexes, Flags, Floats, heading

_NO_POSE = 1.0  # sizes: the shortfall where not even a stretched pose has been found


class Batch:
    """The variants of a machine, which must move."""

    def __init__(self, machine: Mechanism) -> None:
        self.machine = machine = machine.steady
        plan = machine.plan
        self.passes_change_point = any(event.ending == "change point" for event in machine.circuit.events)
        self.dyads = [] if self.passes_change_point else plan.dyads
        self.core: Core | None = None
        if self.passes_change_point or not plan.closed_form:
            self.core = Core(plan, plan.skeleton.bodies if self.passes_change_point else plan.core)

    def move(
        self,
        places: Mapping[str, ArrayLike],
        inputs: ArrayLike,
        angles: Mapping[str, ArrayLike] | None = None,
        near: Floats | None = None,
    ) -> "Motions":
        """`places` has, for each point that varies, where each variant has it drawn, as x + iy. `angles` has likewise
        the directions of straight slides, in degrees.

        `inputs` are in degrees or units from the drawn pose, in rising or falling order: one row for all variants, or
        one for each. `near` are the `Motions.joints` of like variants at like inputs, which save most of the work.
        """
        parameter = np.atleast_2d(np.asarray(inputs, float)) / self.machine.input_scale
        return self._moved(places, angles or {}, Parameter(parameter), near)

    def move_each_drive(
        self, places: Mapping[str, ArrayLike], travels: Mapping[Drive, Floats], angles: Mapping[str, ArrayLike]
    ) -> "Motions":
        """As `move`, with a row of travels for each drive, as under programs. The machine must have no `core`."""
        assert not self.core
        size = self.machine.design.size
        drives = self.machine.freedom.drives
        each = [travels[drive][None] / size if drive.slide else np.radians(travels[drive][None]) for drive in drives]
        return self._moved(places, angles, Inputs(each), None)

    def _moved(
        self, places: Mapping[str, ArrayLike], angles: Mapping[str, ArrayLike], inputs: Parameter, near: Floats | None
    ) -> "Motions":
        design, plan = self.machine.design, self.machine.plan
        parameter = value_of(inputs.values)
        count = max([len(parameter), *(np.size(each) for each in (*places.values(), *angles.values()))])

        def column(values: ArrayLike) -> Complexes:
            return np.full((count, 1), np.reshape(values, (-1, 1)), complex)

        shifts = {point: (column(place) - design.at[point]) / design.size for point, place in places.items()}
        at = {point: column(place) + shifts.get(self._bearer(point), 0) for point, place in plan.skeleton.at.items()}
        along = {prism.name: column(prism.along) for prism in plan.skeleton.prisms}
        along |= {name: column(np.exp(1j * np.radians(angle))) for name, angle in angles.items()}
        variants = _Variants(at, along, self.machine)

        drawn: Any = at  # the closed forms take a column of places wherever they take one
        placement = Placement(drawn, plan.owner, inputs, gauged=True)
        parameter = np.broadcast_to(parameter, (count, parameter.shape[1]))
        of_core = None
        with np.errstate(all="ignore"):
            if self.core:
                placement.frames, of_core = self.core.move(at, along, parameter, near)
            else:
                placement.frames = driven_frames(GROUND_BODY, variants.chain(plan.chain), placement.parameter)
            for dyad in map(variants.dyad, self.dyads):
                dyad.place(placement, np.where(dyad.drawn_lean(drawn) < 0, -1, 1))
        return Motions(self, placement, along, parameter, of_core)

    def _bearer(self, point: str) -> str:
        """The point itself; for a slot's hidden pin, the pin in that slot."""
        slot = slot_of_pin(point)
        return self.machine.design.slides[slot].point if slot else point


@dataclass(frozen=True)
class _Variants:
    """Puts columns in place of the numbers in a plan's records."""

    at: Mapping[str, Any]
    along: Mapping[str, Any]
    machine: Mechanism

    def dyad(self, dyad: Dyad) -> Dyad:
        return replace(
            dyad, first=self._side(dyad.first), second=self._side(dyad.second), inner=self._joint(dyad.inner)
        )

    def chain(self, chain: tuple[DrivenJoint, ...]) -> tuple[DrivenJoint, ...]:
        return tuple(map(self._driven, chain))

    def _side(self, side: Side) -> Side:
        return replace(side, chain=self.chain(side.chain), outer=self._joint(side.outer))

    def _joint(self, joint: Joint) -> Joint:
        return joint._replace(along=self.along[joint.name]) if isinstance(joint, Prism) else joint

    def _driven(self, driven: DrivenJoint) -> DrivenJoint:
        skeleton = self.machine.plan.skeleton
        bodies = {driven.body, driven.parent}
        if driven.along is None:
            pin = next(point for point, held in skeleton.pins.items() if bodies.issubset(held))
            return driven._replace(pivot=self.at[pin])
        prism = next(prism for prism in skeleton.prisms if {prism.body, prism.guide} == bodies)
        return driven._replace(along=self.along[prism.name])


class Motions:
    """The poses of all variants, in the design's units. Where one does not assemble, its links are stretched."""

    def __init__(
        self,
        batch: Batch,
        placement: Placement,
        along: Mapping[str, Complexes],
        parameter: Floats,
        of_core: CoreMotion | None,
    ) -> None:
        self._batch = batch
        self._design = batch.machine.design
        self._skeleton = batch.machine.plan.skeleton
        self._placement = placement
        self._along = along
        self._parameter = parameter
        self._of_core = of_core
        self._points: dict[str, Complexes] = {}

    def _spread(self, values: Quantity) -> Any:
        array, shape = value_of(values), self._parameter.shape
        return array if array.shape == shape else np.broadcast_to(array, shape)

    def point(self, name: str) -> Complexes:
        if name not in self._points:
            self._points[name] = self._design.centre + self._design.size * self._spread(self._placement.point(name))
        return self._points[name]

    def turn(self, link: str) -> Complexes:
        """From the drawn pose, as unit complex numbers."""
        return np.asarray(self._spread(self._placement.frames[self._skeleton.body_of[link]].turn), complex)

    def slide_travel(self, name: str) -> Floats:
        """Of a straight slide, from the drawn pose."""
        slide = self._design.slides[name]
        along = self._along.get(name, heading(slide.angle))
        return np.asarray(
            (self._shift(slide.point, self._skeleton.body_of[slide.guide]) / along).real * self._design.size
        )

    def direction(self, prism: Prism) -> Complexes:
        """Of a prism's line, or of its rail's tangent, as unit complex numbers."""
        along = self._along[prism.name]
        if prism.rail and self._batch.core and self._of_core:
            tangent = prism.rail.shift(self._batch.core.rail_travel(self._of_core.joints, prism.name), 1)
            along = tangent / abs(tangent)
        return np.asarray(self._spread(self._placement.frames[prism.guide].turn * along))

    def _shift(self, point: str, guide: int) -> Complexes:
        """Of a point against a body, in that body's drawn frame."""
        frame = self._placement.frames[guide]
        shift = (self._placement.point(point) - frame.at(self._placement.drawn[point])) / frame.turn
        return np.asarray(self._spread(shift), complex)

    @property
    def joints(self) -> Floats | None:
        """For `Batch.move` to start from; None if all is in closed form."""
        return self._of_core.joints if self._of_core else None

    @cached_property
    def margins(self) -> list[Floats]:
        """Lengths by which something is clear of failing, negative where it fails: the gap of each dyad, the room of
        each pin to the end of its slot, and for a core a length that vanishes with its determinant."""
        margins = [self._spread(gap) for gap in self._placement.gaps]
        for _, point, guide, curve in self._skeleton.slot_ends:
            margins.append(curve.room(np.nan_to_num(self._shift(point, guide))))
        if core := self._of_core:
            clearance = np.ones(core.misfit.shape) if self._batch.passes_change_point else core.clearance
            margins.append(np.where(core.misfit < CLOSED, clearance * abs(clearance), -core.misfit))
        return [self._design.size * np.clip(np.nan_to_num(each, nan=-_NO_POSE), -_NO_POSE, None) for each in margins]

    @property
    def clearance(self) -> Floats | None:
        """Of the core: see `CoreMotion`."""
        return self._of_core.clearance if self._of_core else None

    @cached_property
    def shortfall(self) -> Floats:
        """The length by which each pose fails to assemble on the drawn branch; 0 where it does."""
        worst = np.min([np.zeros(self._parameter.shape), *self.margins], axis=0)
        return np.where(worst < -CLOSED * self._design.size, -worst, 0.0)

    @cached_property
    def reached(self) -> Flags:
        """Whether a pose assembles, and so do all those between it and the drawn one."""
        assembles = self.shortfall == 0
        first = nearest_to_drawn(self._parameter)
        ahead = np.logical_and.accumulate(assembles[:, first:], axis=1)
        behind = np.logical_and.accumulate(assembles[:, first::-1], axis=1)
        return np.hstack([behind[:, :0:-1], ahead])
