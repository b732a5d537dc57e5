"""Pyslvs: a project in YAML, or a mechanism expression such as ``M[J[R, P[0, 0], L[ground, L1]], …]``."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import Draft, Reading, number
from linkstudio.files.reading import parse_yaml
from linkstudio.model.design import GROUND, Drive

_COMMENT = re.compile(r"#\[(?:[^#]|#(?![\[\]]))*#\]|#.*")
_JOINT = re.compile(r"J\s*\[\s*(\w+)\s*((?:,\s*\w+\s*\[[^][]*\]\s*)+)(?:,\s*)?\]\s*,?\s*")


class _Joint(NamedTuple):
    kind: str
    at: complex
    angle: float
    links: list[str]


def _joint(index: int, kind: Any, x: Any, y: Any, angle: Any, links: Any) -> _Joint:
    kind = {"0": "R", "1": "P", "2": "RP"}.get(kind, kind) if isinstance(kind, str) else ""
    if kind not in ("R", "P", "RP"):
        raise FileError(f"Joint {index} has the type {kind[:20]!r}; it must be R, P or RP.")
    names = links.split(",") if isinstance(links, str) else links
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise FileError(f"Joint {index} does not list its links.")
    at = complex(number(x, f"The x of joint {index}"), number(y, f"The y of joint {index}"))
    degrees = 0.0 if kind == "R" else number(angle, f"The angle of joint {index}")
    return _Joint(kind, at, degrees, [name.strip() for name in names if name.strip()])


def is_expression(text: str) -> bool:
    return bool(re.match(r"M\s*\[", _COMMENT.sub("", text[:20000]).lstrip()))


def _expression(text: str) -> list[_Joint]:
    if not is_expression(text) or not (text := _COMMENT.sub("", text).strip()).endswith("]"):
        raise FileError("The mechanism expression must have the form M[J[…], …]; this one may be cut short.")
    body, place, joints = text[text.index("[") + 1 : -1].strip(), 0, list[_Joint]()
    while place < len(body):
        if not (match := _JOINT.match(body, place)):
            raise FileError(f"Joint {len(joints)} of the expression cannot be read, at {body[place : place + 40]!r}.")
        parts = dict(re.findall(r"(\w+)\s*\[([^][]*)\]", match[2]))
        x, _, y = parts.get("P", "").partition(",")
        joints.append(_joint(len(joints), match[1], x, y.strip(", "), parts.get("A"), parts.get("L")))
        place = match.end()
    return joints


def read(text: str) -> Reading:
    draft = Draft("Pyslvs")
    data = {"mechanism": text} if is_expression(text) else parse_yaml(text)
    mechanism = data.get("mechanism", "M[]") if isinstance(data, dict) else None
    if isinstance(mechanism, list) and all(isinstance(each, dict) for each in mechanism):
        joints = [_joint(i, *map(each.get, ("type", "x", "y", "angle", "links"))) for i, each in enumerate(mechanism)]
    elif isinstance(mechanism, str):
        joints = _expression(mechanism)
    else:
        raise FileError("It is YAML, but holds no mechanism of Pyslvs.")
    names = {GROUND: GROUND}
    for i, joint in enumerate(joints):
        point, slotted = draft.add_point(str(i), f"P{i}", joint.at), joint.kind != "R" and len(joint.links) > 1
        names |= {link: draft.add_link(link, []) for link in dict.fromkeys(joint.links) if link not in names}
        for link in joint.links[slotted:]:
            draft.attach(point, names[link])
        draft.traces += [point] * (len(joint.links) == 1 and joint.links != [GROUND])
    slides = {
        str(i): draft.add_slide(f"P{i}", names[joint.links[0]], joint.angle, turns=joint.kind == "RP")
        for i, joint in enumerate(joints)
        if joint.kind != "R" and len(joint.links) > 1
    }
    inputs = data.get("input") or []
    for each in inputs if isinstance(inputs, list) else [None]:
        pair = [each.get("base"), each.get("drive")] if isinstance(each, dict) else each
        if not isinstance(pair, list) or len(pair) != 2 or not all(isinstance(key, str) for key in pair):
            raise FileError("Each input must be a pair of joint numbers.")
        base, driver = map(draft.point, pair)
        if base == driver and pair[0] in slides:
            reach = max(abs(z - draft.at[base]) for z in draft.at.values())
            draft.drives.append(Drive(slide=slides[pair[0]], speed=float(f"{reach / 5:.1g}")))
            continue
        slotted_by = [draft.slides[slides[pair[1]]].guide] if pair[1] in slides else []
        if not (links := draft.holders(base, driver) or [link for link in slotted_by if base in draft.links[link]]):
            raise FileError(f"An input runs from {base} to {driver}, which are not on one link.")
        draft.add_motor(base, links[-1], 10.0)
    draft.notes += ["It names no input. Put a drive on a joint to choose one."] * (not inputs)
    if left := [key for key in ("storage", "collection", "algorithm", "background") if data.get(key)]:
        draft.notes.append(f"Only the current mechanism is read. Left out: {', '.join(left)}.")
    return draft.finish()
