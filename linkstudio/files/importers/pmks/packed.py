"""The text of PMKS+ since 2024.

Full stops part the text into four groups of settings, and then the records of the joints, the links and the forces;
an empty record ends each list. Commas part the fields. Numbers are whole, in base 64; decimals are in thousandths.
The selection follows, and then a tail of tagged entries, some of which give a number's exact value.
"""

import itertools
import math
import re
import string
from collections.abc import Iterator

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import number
from linkstudio.files.importers.pmks import gears
from linkstudio.files.importers.pmks.records import ROUNDING, Force, Joint, Link, Mechanism, typed_degrees

_DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "_-"
_MOST_DIGITS = 12  # far more than any real number has
_DIGEST_LENGTH = 6
_GRAVITY_OFF = 8  # its place among the switches
_UNITS = {"0": "in", "1": "cm", "2": "m"}
_WHOLE_LINKS = "YAMG0123"  # the first character of a link's record; digits mark those that are drawn as discs
_PARTS_OF_WELDS = "Namg4567"
_EXACT_ENTRY = re.compile(r"P(?P<owner>[JLF][^~]+|D|I)~(?P<field>\d{1,2})~(?P<value>.*)")
_AGAIN = "Open it in PMKS+ and save or share it again."


# Exact values by field number, for each owner: J, L or F and the id of a joint, link or force; D for the decimal
# settings, and I for the whole ones.
_Exact = dict[str, dict[int, float]]


def parse(text: str) -> Mechanism:
    parts = _checked(text).split(".")
    if len(parts) < 7:
        raise FileError("The PMKS+ text lacks its settings, joints or links.")
    switches, decimals, integers, choices, *records = parts
    if choices[:1] not in _UNITS:
        raise FileError("Its unit of length is not inches, centimetres or metres.")
    unread = iter(records)
    joint_records = _next_list(unread)
    link_records = _next_list(unread)
    forces = _next_list(unread)
    next(unread, "")  # the selection
    exact = _exact_values(".".join(unread))

    joints = dict(_joint(record, exact) for record in joint_records)
    if len(joints) < len(joint_records):
        raise FileError("Two joints have the same id.")
    places_are_exact = any(owner.startswith("J") and values.keys() & {0, 1} for owner, values in exact.items())
    entries = [field for record in records for field in record.split(",") if field.startswith(gears.TAG)]
    if len(entries) > 1:
        raise FileError(f"The PMKS+ text has its gears twice. {_AGAIN}")
    meshes, places = gears.parse(entries[0]) if entries else ([], {})
    joints = {key: joint._replace(at=places.get(key, joint.at)) for key, joint in joints.items()}
    clockwise = _bits(switches, 1)[0]
    sense = -1 if clockwise else 1
    rpm = exact.get("I", {}).get(0, _whole(integers.split(",")[0]))
    settings = [exact.get("D", {}).get(index, _decimal(decimals.split(","), index)) for index in range(3)]
    scale, linear_speed, cylinder_scale = settings  # 0 where there is none
    return Mechanism(
        joints,
        links=[_link(record, exact) for record in link_records if record[0] not in _PARTS_OF_WELDS],
        forces=[_force(record, exact) for record in forces],
        units=_UNITS[choices[0]],
        rpm=sense * rpm,
        linear_speed=sense * (linear_speed or 1.0),
        rounding=0.0 if places_are_exact or places else ROUNDING,
        cylinder_scale=cylinder_scale or scale,
        meshes=tuple(meshes),
        gravity=not _bits(switches, _GRAVITY_OFF + 1)[_GRAVITY_OFF],
    )


def _checked(text: str) -> str:
    """The text without its length check, and without the digest that newer versions add."""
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


def _exact_values(tail: str) -> _Exact:
    exact: _Exact = {}
    for entry in tail.split(","):
        if match := _EXACT_ENTRY.fullmatch(entry):
            value = number(match["value"], f"The exact value {entry[:20]}")
            exact.setdefault(match["owner"], {})[int(match["field"])] = value
    return exact


def _joint(record: str, exact: _Exact) -> tuple[str, Joint]:
    """A digit of flags, then: id, name, x, y, angle, the slot's link and its two ends, speed; perhaps a mass, and
    perhaps three fields of friction."""
    fields = record[1:].split(",")
    if len(fields) < 5:
        raise FileError(f"The joint {record[:20]!r} has too few fields.")
    key, name = fields[:2]
    values = exact.get(f"J{key}", {})
    at = complex(values.get(0, _decimal(fields, 2)), values.get(1, _decimal(fields, 3)))
    angle = math.degrees(values[2]) if 2 in values else typed_degrees(_decimal(fields, 4))
    speed = values.get(3, _decimal(fields, 8))
    has_friction = len(fields) >= 12
    has_mass = len(fields) in (10, 13)
    mass = values.get(4, _decimal(fields, 9) if has_mass else 0.0)
    slot_ends = tuple(fields[6:8]) if len(fields) >= 8 and fields[5] else ()
    prismatic, driven, grounded, welded, traced, sealed = _bits(record[0], 6)
    joint = Joint(name, at, angle, prismatic, driven, grounded, traced, welded, sealed, slot_ends, speed)
    return key, joint._replace(mass=mass, has_friction=has_friction)


def _link(record: str, exact: _Exact) -> Link:
    """A character for its rank, one for its type, then: id, name, mass, inertia, the centre of mass, colour, its
    joints, an empty field, and the links that are welded into it."""
    fields = record[2:].split(",")
    if record[0] not in _WHOLE_LINKS or len(fields) < 8:
        raise FileError(f"The link {record[:20]!r} is of a kind that LinkStudio does not know, or has too few fields.")
    key, name = fields[:2]
    mass, inertia, x, y = _decimals(fields[2:6], exact.get(f"L{key}", {}))
    joints = list(itertools.takewhile(bool, fields[7:]))
    parts = tuple(filter(None, fields[7 + len(joints) :]))
    return Link(name or key, joints, record[1] == "P", key, mass, inertia, complex(x, y), parts)


def _force(record: str, exact: _Exact) -> Force:
    """A digit of flags, then: id, link, name, its start, its end, and its size."""
    fields = record[1:].split(",")
    if len(fields) < 8:
        raise FileError(f"The force {record[:20]!r} has too few fields.")
    key, link, name = fields[:3]
    x, y, end_x, end_y, size = _decimals(fields[3:8], exact.get(f"F{key}", {}))
    local, outward = _bits(record[0], 2)
    return Force(name or key, link, complex(x, y), complex(end_x, end_y), size, local, outward)


def _decimals(fields: list[str], exact: dict[int, float]) -> list[float]:
    return [exact.get(index, _decimal(fields, index)) for index in range(len(fields))]
