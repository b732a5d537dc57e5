"""pylinkage's JSON. It has no units, and its speeds are radians a step."""

from __future__ import annotations

import cmath
import math
from typing import Literal

import msgspec

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import Draft, Reading
from linkstudio.files.reading import parse_json
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import bearing, heading
from linkstudio.model.schema import convert

STEPS_A_SECOND = 10
_LONGEST_NAME = 8  # a longer id is a generated one, and the point gets a letter instead
_LARGEST_ANGLE = 1e9  # degrees: a larger one may have overflowed, and has no remainder


class _Joint(msgspec.Struct):
    id: str
    type: Literal["ground", "revolute", "prismatic", "tracker"]
    position: tuple[float | None, float | None] | None = None
    axis: tuple[float, float] = (1.0, 0.0)
    ref_joint1_id: str = ""
    ref_joint2_id: str = ""
    distance: float = 0.0
    angle: float = 0.0


class _Link(msgspec.Struct):
    id: str
    type: Literal["ground", "link", "driver", "arc_driver"]
    joints: list[str]
    motor_joint: str | None = None
    angular_velocity: float = 0.1
    arc_start: float = 0.0
    arc_end: float = math.pi


class _Mechanism(msgspec.Struct):
    joints: list[_Joint]
    links: list[_Link]
    ground: str | None = None


def read(text: str) -> Reading:
    data = parse_json(text)
    if "links" not in data:
        raise FileError(
            "This is pylinkage's old or topology-only format. Save it again as a Mechanism, with version 1."
        )
    mechanism = convert(data, _Mechanism, "The pylinkage mechanism", FileError)
    trackers = {joint.id: joint for joint in mechanism.joints if joint.type == "tracker"}
    draft = Draft("pylinkage")
    for joint in mechanism.joints:
        if joint.type != "tracker":
            _add_point(draft, joint)
    moving = []
    for link in mechanism.links:
        if link.type == "ground" or link.id == mechanism.ground:
            for key in link.joints:
                draft.attach(draft.point(key), GROUND)
        else:
            moving.append(link)
    for link in moving:
        name = draft.add_link(link.id, (draft.point(key) for key in link.joints if key not in trackers))
        if link.type in ("driver", "arc_driver"):
            _add_driver(draft, link, name)
    for joint in mechanism.joints:
        if joint.type == "prismatic" and draft.point(joint.id) not in draft.links[GROUND]:
            _add_slider(draft, joint)
    for joint in trackers.values():
        _add_tracker(draft, joint)
    return draft.finish()


def _name(joint: _Joint) -> str:
    return joint.id if len(joint.id) <= _LONGEST_NAME else ""


def _add_point(draft: Draft, joint: _Joint) -> None:
    x, y = joint.position or (None, None)
    if x is None or y is None:
        raise FileError(f"The joint {joint.id[:40]} has no position. Solve the mechanism once, and save it again.")
    point = draft.add_point(joint.id, _name(joint), complex(x, y))
    if joint.type == "ground":
        draft.attach(point, GROUND)


def _add_slider(draft: Draft, joint: _Joint) -> None:
    if not any(joint.axis):
        raise FileError(f"The prismatic joint {joint.id[:40]} has no direction.")
    draft.add_slide(draft.point(joint.id), GROUND, bearing(complex(*joint.axis)), turns=True)


def _add_tracker(draft: Draft, joint: _Joint) -> None:
    """A tracker is a coupler point, in polar coordinates from the line of two joints."""
    first = draft.point(joint.ref_joint1_id)
    second = draft.point(joint.ref_joint2_id)
    links = draft.holders(first, second)
    if not links:
        draft.notes.append(f"The tracker {joint.id[:40]} is left out: its two joints are not on one link.")
        return
    at = draft.at[first] + heading(draft.direction(first, second)) * cmath.rect(joint.distance, joint.angle)
    point = draft.add_point(joint.id, _name(joint), at)
    draft.attach(point, links[0])
    draft.traces.append(point)


def _add_driver(draft: Draft, link: _Link, name: str) -> None:
    first_joint = link.joints[0] if link.joints else ""
    pivot = draft.point(link.motor_joint or first_joint)
    tips = [point for point in draft.links[name] if point != pivot]
    limits = None
    if link.type == "arc_driver" and tips:
        limits = _arc_limits(link, draft.direction(pivot, tips[0]))
    rpm = link.angular_velocity * STEPS_A_SECOND * 60 / math.tau
    draft.add_motor(pivot, name, rpm, limits)


def _arc_limits(link: _Link, drawn: float) -> tuple[float, float]:
    """The ends of a driver's arc as travels from its `drawn` direction, widened to include that."""
    half = abs(math.degrees(link.arc_end - link.arc_start)) / 2
    middle = math.degrees(link.arc_end + link.arc_start) / 2
    middle = min(max(middle, -_LARGEST_ANGLE), _LARGEST_ANGLE)
    to_middle = math.remainder(middle - drawn, 360)
    return min(to_middle - half, 0.0), max(to_middle + half, 0.0)
