"""Keep a mechanism assembled, the way it was, while its links change shape or one of them is turned.

The change is made in stages. At each, the loops are closed again from the last configuration (`Loops.settle`), so the
mechanism stays on its branch. A drive that would pass a limit is held at it, and a pin at the end of its slot,
while the other joints go on.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.loops import Loops, null_space
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose, pose_of
from linkstudio.kinematics.skeleton import Skeleton, anchor, hidden_pin
from linkstudio.kinematics.stops import slot_row
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.gears import phased_link, wheel_links
from linkstudio.model.geometry import Floats
from linkstudio.model.shape_change import STAGES, Shapes
from linkstudio.model.solving import Places

_PAST_LIMIT = 1e-9  # radians, or sizes: a drive that is less far beyond its limit is on it
_TURN_STAGES = 4 * STAGES  # under 4° each, even the long way round
_TURN_JUMP = 0.7  # radians, or sizes: a link that moves further in one stage of a turn has changed its assembly
_RESHAPE_JUMP = 1.0  # radians: likewise for one stage of a change of shape
_STRAIGHT = 1e-9  # a dyad that leans less is drawn straight, and may bend either way
_STILL = 1e-7  # a joint with a smaller rate does not take part in a motion


def reassembled(design: Design, stages: list[Shapes], refusal: str) -> Design:
    """The design after its links have taken each shape in turn. An error begins with the words `refusal`."""
    mechanism = Mechanism(design)
    reason = "with the other lengths kept, the links would not reach each other in this assembly"
    for hold_drives in (True, False):
        try:
            result = _follow_shapes(mechanism, stages, hold_drives)
        except _Blocked as blocked:
            reason = str(blocked)
            continue
        if result and _same_assembly(mechanism, result):
            return result
    changed = stages[-1]
    ties = [
        f"the lock {lock.label}"
        for lock in design.constraints
        if lock.kind == "equal" and any(link in changed for link in design.common_links(*lock.groups[0]))
    ]
    if ties:
        refusal += f", with {listing(ties)}"
    raise DesignError(f"{refusal}: {reason}.")


def turned(design: Design, skeleton: Skeleton, link: str, radians: float, refusal: str) -> Design:
    """The design moved until a link has turned so far, the short way round or else the long way."""
    loops = Loops(skeleton)
    limits = _limits(design, loops)
    row = loops.joint_row(skeleton.body_of[link], skeleton.body_of[GROUND])
    reason = "the mechanism does not reach that far"
    for way in (radians, radians - math.copysign(math.tau, radians)):
        try:
            y = _follow_turn(loops, row, way, limits)
        except _Blocked as blocked:
            reason = str(blocked)
            continue
        if y is not None:
            return _redrawn(pose_of(design, loops, y), limits, y)
    raise DesignError(f"{refusal}: {reason}.")


def rephased(design: Design, name: str, radians: float, refusal: str) -> Design:
    """The design after a gear was lifted out of mesh, its `phased_link` turned, and the mesh closed.

    The other wheel or the rack is held against the carrier, and so is every drive that can be.
    """
    gear = design.gears[name]
    skeleton, _ = anchor(design, Skeleton.of(design))
    mesh = next(mesh for mesh in reversed(skeleton.meshes) if mesh.name == name)  # a cam's faces come first
    loops = Loops(replace(skeleton, meshes=tuple(other for other in skeleton.meshes if other is not mesh)))
    turns_first = phased_link(gear) == wheel_links(gear)[0]
    turning, still = (mesh.first, mesh.second) if turns_first else (mesh.second, mesh.first)
    row = loops.joint_row(*turning)
    jacobian = loops.jacobian(np.zeros(loops.unknowns))
    held = [loops.joint_row(*still)]
    for drive in design.drives:
        with_drive = [*held, _drive_row(loops, drive)]
        if np.linalg.norm(null_space(np.vstack([jacobian, *with_drive])) @ row) > _STILL:
            held = with_drive
    limits = _limits(design, loops)
    try:
        y = _follow_turn(loops, row, radians, limits, held)
    except _Blocked as blocked:
        raise DesignError(f"{refusal}: {blocked}.") from None
    if y is None:
        raise DesignError(f"{refusal}: even with this mesh lifted, the other joints do not let it go so far.")
    return _redrawn(pose_of(design, loops, y), limits, y)


class _Limit(NamedTuple):
    """A drive with limits, or a slot. Its travel is `row` times the unknowns, times `unit` for degrees or lengths."""

    drive: Drive | None
    passing: str  # words for going beyond it
    row: Floats
    unit: float
    low: float
    high: float

    def excess(self, y: Floats) -> float:
        """How far beyond a limit the unknowns are; 0 if they are within."""
        value = float(self.row @ y)
        allowed = min(max(value, self.low / self.unit), self.high / self.unit)
        beyond = value - allowed
        return beyond if abs(beyond) > _PAST_LIMIT else 0.0


class _Blocked(Exception):
    """Only the limits of some drives, or the ends of some slots, are in the way."""

    def __init__(self, limits: list[_Limit]) -> None:
        super().__init__(f"that would take {listing(limit.passing for limit in limits)}")


def _drive_row(loops: Loops, drive: Drive) -> Floats:
    body_of = loops.skeleton.body_of
    return loops.joint_row(body_of[drive.link or drive.base], body_of[drive.base], drive.slide)


def _limits(design: Design, loops: Loops) -> list[_Limit]:
    limits = []
    for drive in design.drives:
        if drive.limits:
            unit = design.size if drive.slide else math.degrees(1)
            limits.append(
                _Limit(drive, f"{drive.label} past its limits", _drive_row(loops, drive), unit, *drive.limits)
            )
    for ends in loops.skeleton.slot_ends:
        passing = f"{ends.point} past the end of {ends.name}"
        limits.append(_Limit(None, passing, slot_row(loops, ends), 1.0, ends.curve.low, ends.curve.high))
    return limits


def _settle(loops: Loops, start: Floats, held: list[Floats], limits: list[_Limit]) -> Floats | None:
    """As `Loops.settle`, within the limits. Unlike `Stops.settle`, it names the drives that are in the way."""
    y = loops.settle(start, np.array(held) if held else None)
    if y is None:
        return None
    reached: list[_Limit] = []
    while passed := [limit for limit in limits if limit.excess(y)]:
        reached += passed
        rows = np.array([*held, *(limit.row for limit in reached)])
        excesses = [0.0] * len(held) + [limit.excess(y) for limit in reached]
        way_back = np.linalg.lstsq(rows, excesses)[0]
        if not np.allclose(rows @ way_back, excesses, rtol=0, atol=_PAST_LIMIT / 2):
            raise _Blocked(reached)  # what is held leaves no way back
        within = loops.settle(y - way_back, rows)
        if within is None or len(reached) > len(limits):
            raise _Blocked(reached)
        y = within
    return y


def _redrawn(pose: Pose[complex], limits: list[_Limit], y: Floats, places: Places | None = None) -> Design:
    """The design in a pose, with its limits measured from there."""
    return pose.redrawn({limit.drive: float(limit.row @ y) * limit.unit for limit in limits if limit.drive}, places)


def _follow_shapes(mechanism: Mechanism, stages: list[Shapes], hold_drives: bool) -> Design | None:
    design = mechanism.design
    skeleton, _ = anchor(design, Skeleton.of(design))
    y = None
    for stage in stages:
        shapes = {
            (skeleton.body_of[link], point): (place - design.centre) / design.size
            for link, shape in stage.items()
            for point, place in shape.items()
        }
        for name, slide in design.slides.items():
            if slide.face is not None and slide.point in stage.get(slide.link, ()):  # the face goes with its point
                shift = (stage[slide.link][slide.point] - design.at[slide.point]) / design.size
                shapes[skeleton.body_of[slide.link], hidden_pin(name)] = skeleton.at[hidden_pin(name)] + shift
        loops = Loops(skeleton, shapes=shapes)
        limits = _limits(design, loops)
        held = [_drive_row(loops, drive) for drive in mechanism.freedom.drives] if hold_drives else []
        start = np.zeros(loops.unknowns) if y is None else y
        y = _settle(loops, start, held, limits)
        if y is None or abs(y - start)[: loops.turns].max(initial=0) > _RESHAPE_JUMP:
            return None
    assert y is not None
    pose = pose_of(design, loops, y)
    return _redrawn(pose, limits, y, _reshaped_places(pose, stages[-1]))


def _reshaped_places(pose: Pose[complex], shapes: Shapes) -> dict[str, complex]:
    """Where the points of the reshaped links are in a pose. The ground's are exact, with no round-off of the loops."""
    design = pose.design
    places = {
        point: pose.carry(link, place)
        for link, shape in shapes.items()
        for point, place in shape.items()
        if point in design.links[link]
    }
    ground = shapes.get(GROUND, {})
    for point in design.links[GROUND]:
        places[point] = ground.get(point, design.at[point])
    return places


def _same_assembly(mechanism: Mechanism, result: Design) -> bool:
    """Whether every dyad of pins bends the way it did."""
    places = Skeleton.of(result).at
    for dyad in mechanism.plan.dyads:
        joints = (dyad.first.outer, dyad.inner, dyad.second.outer)
        if all(isinstance(joint, str) or not joint.guide for joint in joints):
            before = dyad.drawn_lean(mechanism.skeleton.at)
            if abs(before) > _STRAIGHT and before * dyad.drawn_lean(places) < 0:
                return False
    return True


def _follow_turn(
    loops: Loops, row: Floats, turn: float, limits: list[_Limit], held: Sequence[Floats] = ()
) -> Floats | None:
    """The unknowns once the combination `row` has gone steadily from 0 to `turn`, with those `held` at 0."""
    y = np.zeros(loops.unknowns)
    if not row.any():  # the link slides on the ground
        return None if abs(turn) > _PAST_LIMIT else y
    rows = np.array([row, *held])
    pace = np.zeros(loops.unknowns)
    for stage in np.linspace(0, turn, _TURN_STAGES)[1:]:
        guess = y + pace  # going on as before is the smooth way through a change point
        misses = np.append(stage, np.zeros(len(held))) - rows @ guess
        settled = _settle(loops, guess + np.linalg.lstsq(rows, misses)[0], list(rows), limits)
        if settled is None or abs(settled - y).max() > _TURN_JUMP:
            return None
        pace = settled - y
        y = settled
    return y
