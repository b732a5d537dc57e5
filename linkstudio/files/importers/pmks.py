"""PMKS+: a ``.pmks`` file or a share link, which are the same text. Nothing is fetched."""

from __future__ import annotations

import itertools
import math
import string
from typing import NamedTuple
from urllib.parse import unquote

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import Draft, Reading
from linkstudio.model.design import GROUND, Drive
from linkstudio.model.geometry import dot, heading

_DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "_-"
_PRISMATIC, _INPUT, _GROUNDED, _WELDED, _TRACED, _SEALED = (1 << bit for bit in range(6))
_AGAIN = "Open it in PMKS+ and save or share it again."


class _Joint(NamedTuple):
    flags: int
    name: str
    at: complex
    angle: float
    slot: list[str]  # the carrier and the two joints that give its line
    speed: float


def _whole(token: str) -> int:
    """Base 64, with a leading 0 for a minus sign."""
    if len(token) > 12 or not set(token) <= set(_DIGITS):
        raise FileError(f"{token[:20]!r} is not a number of PMKS+.")
    size = sum(_DIGITS.index(digit) * 64**place for place, digit in enumerate(reversed(token)))
    return -size if token.startswith("0") else size


def _digest(text: str) -> str:
    """FNV-1a, in six digits of base 62."""
    state = 0x811C9DC5
    for letter in text:
        state = (state ^ ord(letter)) * 0x01000193 % 2**32
    return "".join(_DIGITS[state // 62**place % 62] for place in range(5, -1, -1))


def _checked(text: str) -> str:
    """The text without its length check, and without the digest that newer versions add."""
    text = text.strip()
    text = unquote(text.partition("?")[2] or text)
    if text.startswith(("j=", "mech=", "pmks2:")) or "&mech=" in text:
        raise FileError(f"This is another dialect of PMKS, which LinkStudio does not read. {_AGAIN}")
    body, star, digest = text.rpartition("*")
    if not star or len(digest) != 6:
        body, digest = text, ""
    if not body or body[-1] != _DIGITS[(len(body) - 1) % 62] or (digest and digest != _digest(body)):
        raise FileError(f"The PMKS+ text is cut short or damaged: its check does not match. {_AGAIN}")
    return body[:-1]


def _joint(record: str) -> tuple[str, _Joint]:
    if len(fields := record[1:].split(",")) < 5:
        raise FileError(f"The joint {record[:20]!r} has too few fields.")
    x, y, angle, speed = (_whole(token) / 1000 for token in (*fields[2:5], "".join(fields[8:9])))
    degrees = math.degrees(angle)
    degrees = round(degrees) if abs(degrees - round(degrees)) < 0.03 else degrees  # it was stored to 0.001 rad
    return fields[0], _Joint(abs(_whole(record[0])), fields[1], complex(x, y), degrees, fields[5:8], speed)


def read(text: str) -> Reading:
    parts = _checked(text).split(".")
    if len(parts) < 7:
        raise FileError("The PMKS+ text lacks its settings, joints or links.")
    if any(entry.startswith("G1~") for part in parts[4:] for entry in part.split(",")):
        raise FileError("Its motion depends on gears. LinkStudio has no gears; replace them by drives.")
    rest = iter(parts[4:])
    joint_records, link_records, forces = (list(iter(lambda: next(rest, ""), "")) for _ in range(3))
    if parts[3][:1] not in ("0", "1", "2"):
        raise FileError("Its unit of length is not inches, centimetres or metres.")
    draft = Draft("PMKS+", ("in", "cm", "m")[int(parts[3][0])])
    joints = dict(map(_joint, joint_records))
    bars, pins = {}, {}
    for record in link_records:
        fields = record[2:].split(",")
        held = list(itertools.takewhile(bool, fields[7:]))
        if missing := [key for key in held if key not in joints]:
            raise FileError(f"The link {fields[0][:20]} names the joint {missing[0][:20]}, which is not there.")
        if record[1:2] == "P" and len(held) == 2:
            pin, runner = sorted(held, key=lambda key: joints[key].flags & _PRISMATIC)
            pins[runner] = pin
        elif record[0] in "YAMG" and held:
            bars[fields[0]] = (fields[1], held)
    for key, joint in joints.items():
        if key not in pins:
            name = draft.add_point(key, joint.name or key, joint.at)
            draft.links[GROUND] += [name] * (joint.flags & (_GROUNDED | _PRISMATIC) == _GROUNDED)
            draft.traces += [name] * (joint.flags & _TRACED > 0 and name not in draft.links[GROUND])
    for runner, pin in pins.items():
        draft.alias(runner, pin)
    for name, held in bars.values():
        draft.add_link(name, map(draft.point, held))
    sense = -1 if abs(_whole(parts[0])) & 1 else 1
    rpm, pace = _whole(parts[2].split(",")[0]), _whole("".join(parts[1].split(",")[1:2])) / 1000 or 1.0
    for key, joint in joints.items():
        if joint.flags & _PRISMATIC:
            _add_slider(draft, key, joint, joints[pins.get(key, key)].flags & _WELDED > 0, sense * pace)
        elif joint.flags & _INPUT:
            draft.add_motor(draft.point(key), None, joint.speed or sense * rpm)
    draft.notes += [f"Left out: {len(forces)} forces. LinkStudio has no statics."] * bool(forces)
    return draft.finish()


def _add_slider(draft: Draft, key: str, joint: _Joint, welded: bool, pace: float) -> None:
    point, guide, angle, limits = draft.point(key), GROUND, joint.angle, None
    if len(joint.slot) == 3 and joint.slot[0]:
        ends = [draft.point(end) for end in joint.slot[1:]]
        if not (guides := draft.holders(*ends)):
            raise FileError(f"The slot of {point} does not run between two joints of one link.")
        guide, angle = guides[0], draft.direction(*ends)
        low, high = (dot(heading(angle), draft.at[end] - draft.at[point]) for end in ends)
        limits = (min(low, 0.0), max(high, 0.0))
    elif not joint.flags & _GROUNDED:
        draft.notes.append(f"The slider at {point} has no slot, so it is a plain pin.")
        return
    name = draft.add_slide(point, guide, angle, turns=not welded and not joint.flags & _SEALED)
    if joint.flags & _INPUT:
        draft.drives.append(Drive(slide=name, speed=joint.speed or pace, limits=limits))
