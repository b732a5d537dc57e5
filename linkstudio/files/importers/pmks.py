"""PMKS+: a ``.pmks`` file or a share link, which are the same text. Nothing is fetched.

Full stops part the text into four groups of settings, and then the records of the joints, the links and the forces;
an empty record ends each list. Commas part the fields. Numbers are whole, in base 64; decimals are in thousandths.
"""

import itertools
import math
import string
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import Draft, Reading
from linkstudio.model.design import GROUND, Drive
from linkstudio.model.geometry import dot, heading

_DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "_-"
_MOST_DIGITS = 12  # far more than any real number has
_DIGEST_LENGTH = 6
_UNITS = {"0": "in", "1": "cm", "2": "m"}
_WHOLE_DEGREE = 0.03  # degrees: angles are stored to 0.001 rad, so one this near to a whole degree was typed as one
_AGAIN = "Open it in PMKS+ and save or share it again."


class _Joint(NamedTuple):
    name: str
    at: complex
    angle: float
    slot_ends: list[str]  # the two joints that give its line, if it slides on a moving link
    speed: float
    prismatic: bool
    driven: bool
    grounded: bool
    welded: bool
    traced: bool
    sealed: bool


class _Bar(NamedTuple):
    name: str
    joints: list[str]


class _Speeds(NamedTuple):
    """For inputs that have no speed of their own."""

    rpm: int
    linear: float


def read(text: str) -> Reading:
    parts = _checked(text).split(".")
    if len(parts) < 7:
        raise FileError("The PMKS+ text lacks its settings, joints or links.")
    switches, decimals, integers, choices, *records = parts
    if any(field.startswith("G1~") for record in records for field in record.split(",")):
        raise FileError("Its motion depends on gears. LinkStudio has no gears; replace them by drives.")
    unread = iter(records)
    joint_records = _next_list(unread)
    link_records = _next_list(unread)
    forces = _next_list(unread)
    if choices[:1] not in _UNITS:
        raise FileError("Its unit of length is not inches, centimetres or metres.")
    joints = dict(map(_joint, joint_records))
    bars, pin_of = _links(link_records, joints)

    draft = Draft("PMKS+", _UNITS[choices[0]])
    for key, joint in joints.items():
        if key not in pin_of:
            _add_point(draft, key, joint)
    for slider, pin in pin_of.items():
        draft.alias(slider, pin)
    for bar in bars:
        draft.add_link(bar.name, map(draft.point, bar.joints))
    speeds = _speeds(switches, decimals, integers)
    for key, joint in joints.items():
        if joint.prismatic:
            pin_joint = joints[pin_of.get(key, key)]
            _add_slider(draft, key, joint, pin_joint.welded, speeds.linear)
        elif joint.driven:
            draft.add_motor(draft.point(key), None, joint.speed or speeds.rpm)
    if forces:
        draft.notes.append(f"Left out: {len(forces)} forces. LinkStudio has no statics.")
    return draft.finish()


def _checked(text: str) -> str:
    """The text without its length check, and without the digest that newer versions add."""
    text = text.strip()
    query = text.partition("?")[2]
    text = unquote(query or text)
    if text.startswith(("j=", "mech=", "pmks2:")) or "&mech=" in text:
        raise FileError(f"This is another dialect of PMKS, which LinkStudio does not read. {_AGAIN}")
    body, star, digest = text.rpartition("*")
    if not star or len(digest) != _DIGEST_LENGTH:
        body = text
        digest = ""
    length_fits = body.endswith(_DIGITS[(len(body) - 1) % 62])
    if not length_fits or (digest and digest != _digest(body)):
        raise FileError(f"The PMKS+ text is cut short or damaged: its check does not match. {_AGAIN}")
    return body[:-1]


def _digest(text: str) -> str:
    """The 32-bit FNV-1a hash, in base 62."""
    state = 0x811C9DC5
    for letter in text:
        state = (state ^ ord(letter)) * 0x01000193 % 2**32
    return "".join(_DIGITS[state // 62**place % 62] for place in reversed(range(_DIGEST_LENGTH)))


def _whole(token: str) -> int:
    """Base 64, with a leading 0 for a minus sign."""
    if len(token) > _MOST_DIGITS or not set(token) <= set(_DIGITS):
        raise FileError(f"{token[:20]!r} is not a number of PMKS+.")
    size = sum(_DIGITS.index(digit) * 64**place for place, digit in enumerate(reversed(token)))
    return -size if token.startswith("0") else size


def _decimal(fields: list[str], index: int) -> float:
    """0 if there is no such field, as in older files."""
    return _whole(fields[index]) / 1000 if index < len(fields) else 0.0


def _bits(token: str, count: int) -> list[bool]:
    """The lowest first."""
    value = abs(_whole(token))
    return [bool(value >> place & 1) for place in range(count)]


def _next_list(records: Iterator[str]) -> list[str]:
    return list(itertools.takewhile(bool, records))


def _speeds(switches: str, decimals: str, integers: str) -> _Speeds:
    clockwise = _bits(switches, 1)[0]
    sense = -1 if clockwise else 1
    rpm = _whole(integers.split(",")[0])
    linear = _decimal(decimals.split(","), 1) or 1.0
    return _Speeds(sense * rpm, sense * linear)


def _joint(record: str) -> tuple[str, _Joint]:
    """A digit of flags, then: id, name, x, y, angle, the slot's link and its two ends, speed."""
    fields = record[1:].split(",")
    if len(fields) < 5:
        raise FileError(f"The joint {record[:20]!r} has too few fields.")
    key, name = fields[:2]
    at = complex(_decimal(fields, 2), _decimal(fields, 3))
    angle = math.degrees(_decimal(fields, 4))
    if abs(angle - round(angle)) < _WHOLE_DEGREE:
        angle = round(angle)
    slot_ends = fields[6:8] if len(fields) >= 8 and fields[5] else []
    speed = _decimal(fields, 8)
    prismatic, driven, grounded, welded, traced, sealed = _bits(record[0], 6)
    return key, _Joint(name, at, angle, slot_ends, speed, prismatic, driven, grounded, welded, traced, sealed)


def _links(records: list[str], joints: dict[str, _Joint]) -> tuple[list[_Bar], dict[str, str]]:
    """The bars, and for each prismatic joint the pin that a piston joins it to: the two are one point here.

    A record is a letter for its rank, one for its type, then: id, name, five fields that do not concern the motion,
    and its joints.
    """
    bars: dict[str, _Bar] = {}
    pin_of: dict[str, str] = {}
    for record in records:
        fields = record[2:].split(",")
        key = fields[0]
        held = list(itertools.takewhile(bool, fields[7:]))
        if missing := [joint for joint in held if joint not in joints]:
            raise FileError(f"The link {key[:20]} names the joint {missing[0][:20]}, which is not there.")
        is_piston = record[1:2] == "P"
        is_whole_link = record[0] in "YAMG"  # the others are parts of a welded one
        if is_piston and len(held) == 2:
            pin, slider = sorted(held, key=lambda joint: joints[joint].prismatic)
            pin_of[slider] = pin
        elif is_whole_link and held:
            bars[key] = _Bar(fields[1], held)
    return list(bars.values()), pin_of


def _add_point(draft: Draft, key: str, joint: _Joint) -> None:
    point = draft.add_point(key, joint.name or key, joint.at)
    if joint.grounded and not joint.prismatic:
        draft.attach(point, GROUND)
    elif joint.traced:
        draft.traces.append(point)


def _add_slider(draft: Draft, key: str, joint: _Joint, welded: bool, usual_speed: float) -> None:
    point = draft.point(key)
    if joint.slot_ends:
        ends = [draft.point(end) for end in joint.slot_ends]
        guides = draft.holders(*ends)
        if not guides:
            raise FileError(f"The slot of {point} does not run between two joints of one link.")
        guide = guides[0]
        angle = draft.direction(*ends)
        low, high = (dot(heading(angle), draft.at[end] - draft.at[point]) for end in ends)
        limits = (min(low, 0.0), max(high, 0.0))
    elif joint.grounded:
        guide = GROUND
        angle = joint.angle
        limits = None
    else:
        draft.notes.append(f"The slider at {point} has no slot, so it is a plain pin.")
        return
    name = draft.add_slide(point, guide, angle, turns=not welded and not joint.sealed)
    if joint.driven:
        draft.drives.append(Drive(slide=name, speed=joint.speed or usual_speed, limits=limits))
