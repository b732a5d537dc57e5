"""Classic PMKS: a table of joints as text, as the ``mech=`` of a link, or as JSON. It has no units.

A row is a joint: its links, its type, x, y, and then perhaps an angle and flags.
"""

import math
import re
import unicodedata
from typing import NamedTuple
from urllib.parse import unquote

import msgspec

from linkstudio.errors import FileError, listing
from linkstudio.files.importers.draft import Draft, Reading, is_in_degrees, number
from linkstudio.files.importers.pitch_points import PitchPoint, add_teeth
from linkstudio.files.reading import parse_json
from linkstudio.model.design import GROUND, Drive
from linkstudio.model.schema import convert

_ROUNDING = 0.001
_USUAL_SPEED = 10.0  # rpm, or units a second
_KINDS = ("R", "P", "RP", "G")
_GROUND_NAMES = re.compile(r"0|gnd|grnd|grond|gound|groud|ground.*")
_NO_ROW = re.compile(r"^(#|sep=).*", re.MULTILINE)  # a comment, or the line that a spreadsheet may add
_FLAGS = re.compile(r"[tf]{1,4}")


class _Joint(NamedTuple):
    """R is a pin, P a slider, RP a pin in a slot and G gear teeth. The first of the `links` has the slot."""

    kind: str
    links: list[str]
    at: complex
    angle: float | None
    traced: bool
    driven: bool


class _JsonJoint(msgspec.Struct, rename="pascal"):
    type_of_joint: str
    links: list[str]
    x: float
    y: float
    angle: float | str | None = None  # a pin may have "NaN"
    position_visible: bool = False


class _JsonMechanism(msgspec.Struct, rename="pascal"):
    joints: list[_JsonJoint]
    driving_index: int = 0
    input_speed: float = _USUAL_SPEED
    target_shape: str | None = None


def read(text: str) -> Reading:
    text = text.strip()
    return _read_json(text) if text.startswith("{") else _read_rows(text)


def _read_json(text: str) -> Reading:
    mechanism = convert(parse_json(text), _JsonMechanism, "The PMKS mechanism", FileError)
    joints = [
        _Joint(
            kind=each.type_of_joint.upper(),
            links=each.links,
            at=complex(each.x, each.y),
            angle=_json_angle(each, index + 1),
            traced=each.position_visible,
            driven=index == mechanism.driving_index,
        )
        for index, each in enumerate(mechanism.joints)
    ]
    reading = _build(joints, mechanism.input_speed, has_target=bool(mechanism.target_shape))
    if angles := [f"{joint.angle:g}°" for joint in joints if joint.angle]:
        note = f"The file does not name its unit of angle. The slots are taken to lie at {listing(angles)}."
        return reading._replace(notes=(*reading.notes, note))
    return reading


def _json_angle(joint: _JsonJoint, row: int) -> float | None:
    kind = joint.type_of_joint.upper()
    is_rack = kind == "G" and str(joint.angle).lower() not in ("none", "nan")
    if kind not in ("P", "RP") and not is_rack:
        return None
    angle = number(joint.angle or 0, f"The angle of joint {row}")
    return angle if is_in_degrees(angle) else math.degrees(angle)


def _read_rows(text: str) -> Reading:
    """Settings (``set=``) and a target shape (``ts=``) may come before ``mech=``."""
    preamble = ""
    if "mech=" in text:
        preamble, _, text = unquote(text).partition("mech=")
        text = text.partition("&")[0]
    rows = [re.findall(r'[^,;\s"]+', row) for row in re.split(r"[\n|]", _NO_ROW.sub("", text))]
    joints = [_joint(place, words) for place, words in enumerate(filter(None, rows), 1)]
    setting = re.search(r"\bset=(?:[^&\n=]*\|)?s([^|&\n]*)", preamble)
    speed = number(setting[1], "The speed") if setting else _USUAL_SPEED
    return _build(joints, speed, has_target=bool(re.search(r"\bts=[^&\s]", preamble)))


def _joint(row: int, words: list[str]) -> _Joint:
    places = [place for place, word in enumerate(words) if word.upper() in _KINDS]
    if not places or not 0 < places[-1] < len(words) - 2:
        raise FileError(f"Joint {row} must have its links, then R, P, RP or G, then x and y: {' '.join(words)[:60]!r}.")
    links = words[: places[-1]]
    kind, x, y, *rest = words[places[-1] :]
    at = complex(number(x, f"The x of joint {row}"), number(y, f"The y of joint {row}"))
    angle = None
    if rest and not _flags(rest[0]):
        angle = number(rest.pop(0), f"The angle of joint {row}")
    if unknown := [word for word in rest if not _flags(word)]:
        raise FileError(f"Joint {row} has {unknown[0][:20]!r} where flags belong. Decimals need a point, not a comma.")
    flags = "".join(map(_flags, rest))  # show position, velocity and acceleration; is the input
    traced = flags.startswith("t") if flags else len(links) == 1
    return _Joint(kind.upper(), links, at, angle, traced, driven=flags[3:4] == "t")


def _flags(word: str) -> str:
    """A t or an f for each flag in a word; none if it is something else."""
    word = word.lower()
    if word in ("true", "false"):
        return word[0]
    return word if _FLAGS.fullmatch(word) else ""


def _build(joints: list[_Joint], speed: float, has_target: bool) -> Reading:
    draft = Draft("PMKS", rounding=_ROUNDING)
    driver = _driver(joints)
    names = {GROUND: GROUND}
    pitch_points = []
    for index, joint in enumerate(joints):
        keys = list(dict.fromkeys(_link_key(link) for link in joint.links if link.strip()))
        for key in keys:
            if key not in names:
                names[key] = draft.add_link(key, [])
        links = [names[key] for key in keys]
        placed = joint._replace(links=links, driven=index == driver)
        if joint.kind == "G":
            pitch_points.append(_pitch_point(index + 1, placed))
        else:
            _add_joint(draft, index + 1, placed, speed)
    for pitch_point in pitch_points:
        add_teeth(draft, pitch_point)
    if has_target:
        draft.notes.append("Left out: the target shape.")
    return draft.finish()


def _link_key(name: str) -> str:
    key = unicodedata.normalize("NFC", name).strip().lower()
    return GROUND if _GROUND_NAMES.fullmatch(key) else key


def _driver(joints: list[_Joint]) -> int | None:
    """The last joint that is marked as the input, or else the first that can be one."""
    marked = [index for index, joint in enumerate(joints) if joint.driven]
    able = (index for index, joint in enumerate(joints) if joint.kind in ("R", "P") and len(joint.links) > 1)
    return marked[-1] if marked else next(able, None)


def _pitch_point(row: int, joint: _Joint) -> PitchPoint:
    if len(joint.links) != 2:
        raise FileError(f"Joint {row} is gear teeth, so it must be between two links.")
    if joint.driven:
        raise FileError(f"Joint {row} is gear teeth, which cannot be the input. Mark an axle.")
    return PitchPoint(row, (joint.links[0], joint.links[1]), joint.at, joint.angle)


def _add_joint(draft: Draft, row: int, joint: _Joint, speed: float) -> None:
    if joint.kind not in _KINDS:
        raise FileError(f"Joint {row} has the type {joint.kind[:20]!r}; it must be R, P, RP or G.")
    if joint.kind == "P" and len(joint.links) > 2:
        raise FileError(f"Joint {row} is a slider between more than two links.")
    point = draft.add_point(str(row), "", joint.at)
    slides = joint.kind != "R" and len(joint.links) > 1
    links = joint.links
    if joint.kind == "P" and links[1:] == [GROUND]:  # either link of a slider can be its guide
        links = links[::-1]
    holders = links[1:] if slides else links
    for link in holders:
        draft.attach(point, link)
    if joint.traced and holders and GROUND not in holders:
        draft.traces.append(point)
    if slides:
        name = draft.add_slide(point, links[0], joint.angle or 0.0, turns=joint.kind == "RP")
        if joint.driven:
            draft.drives.append(Drive(slide=name, speed=speed))
    elif joint.driven:
        moving = [link for link in links[:2] if link != GROUND]
        draft.add_motor(point, moving[-1] if moving else None, speed)
