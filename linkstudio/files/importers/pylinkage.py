"""pylinkage's JSON. It has no units, and its speeds are radians a step."""

from __future__ import annotations

import cmath
import math
from typing import Any, Literal

import msgspec

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import Draft, Reading
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import bearing, heading
from linkstudio.model.schema import convert

STEPS_A_SECOND = 10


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


def read(data: dict[str, Any]) -> Reading:
    if "links" not in data:
        raise FileError(
            "This is pylinkage's old or topology-only format. Save it again as a Mechanism, with version 1."
        )
    found, draft = convert(data, _Mechanism, "The pylinkage mechanism", FileError), Draft("pylinkage")
    for joint in (each for each in found.joints if each.type != "tracker"):
        x, y = joint.position or (None, None)
        if x is None or y is None:
            raise FileError(f"The joint {joint.id[:40]} has no position. Solve the mechanism once, and save it again.")
        point = draft.add_point(joint.id, joint.id * (len(joint.id) <= 8), complex(x, y))
        draft.links[GROUND] += [point] * (joint.type == "ground")
    grounds = [link for link in found.links if link.type == "ground" or link.id == found.ground]
    for key in (key for link in grounds for key in link.joints):
        draft.attach(draft.point(key), GROUND)
    trackers = {joint.id: joint for joint in found.joints if joint.type == "tracker"}
    for link in (each for each in found.links if not any(each is ground for ground in grounds)):
        name = draft.add_link(link.id, (draft.point(key) for key in link.joints if key not in trackers))
        if link.type.endswith("driver"):
            _add_driver(draft, link, name)
    for joint in found.joints:
        if joint.type == "prismatic" and draft.point(joint.id) not in draft.links[GROUND]:
            if not any(joint.axis):
                raise FileError(f"The prismatic joint {joint.id[:40]} has no direction.")
            draft.add_slide(draft.point(joint.id), GROUND, bearing(complex(*joint.axis)), turns=True)
    for joint in trackers.values():
        ends = [draft.point(key) for key in (joint.ref_joint1_id, joint.ref_joint2_id)]
        if not (links := draft.holders(*ends)):
            draft.notes.append(f"The tracker {joint.id[:40]} is left out: its two joints are not on one link.")
            continue
        at = draft.at[ends[0]] + heading(draft.direction(*ends)) * cmath.rect(joint.distance, joint.angle)
        draft.traces.append(draft.add_point(joint.id, joint.id * (len(joint.id) <= 8), at))
        draft.attach(draft.traces[-1], links[0])
    return draft.finish()


def _add_driver(draft: Draft, link: _Link, name: str) -> None:
    held, limits = draft.links[name], None
    pivot = draft.point(link.motor_joint or "".join(link.joints[:1]))
    if link.type == "arc_driver" and (tips := [point for point in held if point != pivot]):
        middle, half = (
            math.degrees(link.arc_end + link.arc_start) / 2,
            abs(math.degrees(link.arc_end - link.arc_start)) / 2,
        )
        ahead = math.remainder(min(max(middle, -1e9), 1e9) - draft.direction(pivot, tips[0]), 360)
        limits = (min(ahead - half, 0.0), max(ahead + half, 0.0))
    draft.add_motor(pivot, name, link.angular_velocity * STEPS_A_SECOND * 60 / math.tau, limits)
