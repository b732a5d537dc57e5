"""The dyads of a machine, and the transmission angle of each.

A dyad's two equations are singular when two directions of it are in line, and the transmission angle is the angle
between those: 90° is best, and 0° and 180° are dead points. R is a pin and P a slide, the middle joint in the middle.

    RRR   the two arms                    RPR   the line of its two pins, and the normal of the slide
    RRP   the rod, and the normal of      PRP   the two slides; so too for RPP, in which it is constant
          the slide

A cylinder with its drive counts as one arm, as do any links that drives and gears hold together. A circular slot
counts as an arm from its centre, and any other curved slot as a slide along its tangent.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple, overload

import numpy as np

from linkstudio.analysis.measures.extremes import Extremes, Gauge
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.plan import Plan
from linkstudio.kinematics.pose import Place, Pose
from linkstudio.kinematics.skeleton import GROUND_BODY, Groups, Joint, Prism, slot_of_pin
from linkstudio.model.design import SHORTEST_LINK, Design
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.model.shapes import slide_offset
from linkstudio.model.slot_paths import slot_tangent

_FOLD_DIGITS = 5  # of a degree: at a dead point the angle goes as the root of the travel, and is no more exact


class Dyad(NamedTuple):
    """Its three joints in a row. If only one of the outer two is a pin, that is the `first`."""

    first: Joint
    middle: Joint
    second: Joint

    @property
    def kind(self) -> str:
        """Such as RRR or RRP."""
        return "".join("P" if isinstance(joint, Prism) else "R" for joint in self)

    @property
    def name(self) -> str:
        """That of its middle pin or slide."""
        return self.middle.name if isinstance(self.middle, Prism) else slot_of_pin(self.middle) or self.middle

    def place(self, design: Design) -> str:
        """The point at its middle joint; for the centre of a slot, the pin in that slot."""
        if isinstance(self.middle, Prism) or slot_of_pin(self.middle):
            return design.slides[self.name].point
        return self.middle

    def directions(self, pose: Pose[Place]) -> tuple[Place, Place]:
        pins = [_pin_place(pose, joint) for joint in self if isinstance(joint, str)]
        slides = [_slide_direction(pose, joint) for joint in self if isinstance(joint, Prism)]
        if not slides:
            first, middle, second = pins
            return first - middle, second - middle
        if len(slides) == 1:
            return pins[0] - pins[1], 1j * slides[0]
        return slides[0], slides[1]

    @overload
    def angle(self, pose: Pose[complex]) -> float: ...
    @overload
    def angle(self, pose: Pose[Complexes]) -> Floats: ...
    def angle(self, pose: Pose[Place]) -> float | Floats:
        """From 0° to 180°."""
        return abs(self._signed_angle(pose))

    def _signed_angle(self, pose: Pose[Place]) -> Floats:
        first, second = self.directions(pose)
        return np.degrees(np.angle(second * first.conjugate()))

    @property
    def gauge(self) -> Gauge:
        """Of the angle with a sign, which passes smoothly through 0° and 180°. Its extremes are to be `folded`."""
        return Gauge(self._signed_angle, is_angle=True)


def _pin_place(pose: Pose[Place], pin: str) -> Place:
    if slot := slot_of_pin(pin):
        slide = pose.design.slides[slot]
        assert slide.centre is not None
        return pose.carry(slide.guide, complex(*slide.centre))
    return pose.point(pin)


def _slide_direction(pose: Pose[Any], prism: Prism) -> Any:
    slide = pose.design.slides[prism.name]
    along = slot_tangent(slide, pose.uncarry(slide.guide, pose.point(slide.point))) if prism.rail else prism.along
    return pose.turn(slide.guide) * along


def folded(signed: Extremes) -> Extremes:
    """The extremes between 0° and 180° of an angle that has these with its sign."""
    if not math.isfinite(signed.range):
        return signed
    low, high = round(signed.least, _FOLD_DIGITS), round(signed.greatest, _FOLD_DIGITS)
    passed = [180.0 * (count % 2) for count in range(math.ceil(low / 180), math.floor(high / 180) + 1)]
    sizes = [abs(math.remainder(end, 360)) for end in (signed.least, signed.greatest)] + passed
    return Extremes(min(sizes), max(sizes))


def worst(angles: Extremes) -> float:
    """How near a transmission angle comes to 0° or 180°."""
    return min(angles.least, 180 - angles.greatest)


def dyads_of(machine: Mechanism) -> list[Dyad]:
    """From the drive outwards. The engine's plan has those beyond any larger group or redundant link."""
    plan = machine.plan
    beyond = [Dyad(*dyad.joints) for dyad in plan.dyads]
    dyads = beyond if plan.closed_form else [*_dyads_in_core(plan), *beyond]
    return [_facing(machine.design, dyad) for dyad in dyads if not _has_flat_face(machine.design, dyad)]


def _has_flat_face(design: Design, dyad: Dyad) -> bool:
    """Then its joints are not real ones."""
    names = (joint.name if isinstance(joint, Prism) else joint for joint in dyad)
    return any(design.slides[slot].face is not None for slot in map(slot_of_pin, names) if slot)


def _facing(design: Design, dyad: Dyad) -> Dyad:
    """With a lone slide's direction chosen as a four-bar's chain has it, however the slide was drawn."""
    first, middle, second = dyad
    if isinstance(middle, Prism) and dyad.kind == "RPR" and dyad.angle(Pose.drawn(design)) > 90:
        return Dyad(first, middle._replace(along=-middle.along), second)
    if isinstance(second, Prism) and dyad.kind == "RRP" and not second.rail:
        offset = slide_offset(design, second.name)
        if offset and offset.distance > SHORTEST_LINK * design.size:  # its normal points to the pivot
            return Dyad(first, middle, second._replace(along=-second.along))
    return dyad


def _dyads_in_core(plan: Plan) -> Iterator[Dyad]:
    """Those that can be placed one after another, starting from the ground and the drives."""
    geared = [(each.body, each.parent) for each in plan.driven_joints]
    cluster = Groups([*((each.body, each.base) for each in plan.inputs), *geared])
    core = set(plan.core)
    clusters_at = {
        joint: sorted({cluster[body] for body in bodies if body in core})
        for joint, bodies in plan.skeleton.joints.items()
    }
    placed = {GROUND_BODY}
    while True:
        held_by: dict[int, list[Joint]] = defaultdict(list)  # the joints of each loose cluster with the placed ones
        for joint, clusters in clusters_at.items():
            if placed.intersection(clusters):
                for loose in set(clusters) - placed:
                    held_by[loose].append(joint)
        redundant = {loose for loose, joints in held_by.items() if len(joints) > 1}
        for mesh in plan.unsettled:
            unplaced = {cluster[body] for body in mesh.bodies} - placed
            if len(unplaced) == 1:  # the gear turns it
                redundant |= unplaced
        if redundant:
            placed |= redundant
            continue
        pairs = (
            (middle, one, other)
            for middle, clusters in clusters_at.items()
            if placed.isdisjoint(clusters)
            for one, other in itertools.combinations(clusters, 2)
            if one in held_by and other in held_by and held_by[one] != held_by[other]
        )
        pair = next(pairs, None)
        if pair is None:
            return
        middle, one, other = pair
        placed |= {one, other}
        first, second = sorted(held_by[one] + held_by[other], key=lambda joint: isinstance(joint, Prism))
        yield Dyad(first, middle, second)
