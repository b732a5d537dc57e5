"""Pyslvs: a project in YAML, or a mechanism expression such as ``M[J[R, P[0, 0], L[ground, L1]], …]``."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import NO_INPUT, Draft, Reading, number
from linkstudio.files.reading import parse_yaml
from linkstudio.model.design import GROUND, Drive

_COMMENT = re.compile(r"#\[(?:[^#]|#(?![\[\]]))*#\]|#.*")  # #[ a block #], or to the end of the line
_JOINT = re.compile(r"J\s*\[\s*(?P<kind>\w+)\s*(?P<fields>(?:,\s*\w+\s*\[[^][]*\]\s*)+)(?:,\s*)?\]\s*,?\s*")
_FIELD = re.compile(r"(\w+)\s*\[([^][]*)\]")  # such as P[0, 0]
_LONGEST_PREAMBLE = 20_000  # characters of comments before an expression
_ROUNDING = 1e-4
_KINDS = {"0": "R", "1": "P", "2": "RP"}  # a project may give them by number

# The file has no speeds.
_RPM = 10.0
_SECONDS_ACROSS = 5  # that a pushed slider would take to the farthest point


class _Joint(NamedTuple):
    """R is a pin. P is a slider and RP a pin in a slot: the first of their `links` is the guide."""

    kind: str
    at: complex
    angle: float
    links: list[str]

    @property
    def slides(self) -> bool:
        return self.kind != "R" and len(self.links) > 1


def read(text: str) -> Reading:
    project = {"mechanism": text} if _is_expression(text) else parse_yaml(text)
    joints = _joints(project)
    draft = Draft("Pyslvs", rounding=_ROUNDING)
    link_names = {GROUND: GROUND}
    for index, joint in enumerate(joints):
        point = draft.add_point(str(index), f"P{index}", joint.at)
        for link in joint.links:
            if link not in link_names:
                link_names[link] = draft.add_link(link, [])
        for link in joint.links[1:] if joint.slides else joint.links:
            draft.attach(point, link_names[link])
        if len(joint.links) == 1 and joint.links != [GROUND]:
            draft.traces.append(point)
    slide_at: dict[str, str] = {}
    for index, joint in enumerate(joints):
        if joint.slides:
            point = draft.point(str(index))
            slide_at[point] = draft.add_slide(point, link_names[joint.links[0]], joint.angle, turns=joint.kind == "RP")

    inputs = project.get("input") or []
    for entry in inputs if isinstance(inputs, list) else [None]:
        base, driven = map(draft.point, _input_pair(entry))
        _add_input(draft, base, driven, slide_at)
    if not inputs:
        draft.notes.append(NO_INPUT)
    if left_out := _left_out(project):
        draft.notes.append(f"Only the current mechanism is read. Left out: {', '.join(left_out)}.")
    return draft.finish()


def _left_out(project: Mapping[str, object]) -> list[str]:
    left_out = [key for key in ("storage", "collection", "algorithm") if project.get(key)]
    background = project.get("background")
    if isinstance(background, dict):  # its settings are saved even when there is no picture
        background = background.get("background")
    if background and background not in ("null", "~"):
        left_out.append("background")
    return left_out


def _is_expression(text: str) -> bool:
    opening = _COMMENT.sub("", text[:_LONGEST_PREAMBLE]).lstrip()
    return bool(re.match(r"M\s*\[", opening))


def _joints(project: object) -> list[_Joint]:
    """A project has its mechanism as an expression, or as a list of joints."""
    mechanism = project.get("mechanism", "M[]") if isinstance(project, dict) else None
    if isinstance(mechanism, str):
        return _parse_expression(mechanism)
    if not isinstance(mechanism, list) or not all(isinstance(each, dict) for each in mechanism):
        raise FileError("It is YAML, but holds no mechanism of Pyslvs.")
    return [
        _joint(index, each.get("type"), each.get("x"), each.get("y"), each.get("angle"), each.get("links"))
        for index, each in enumerate(mechanism)
    ]


def _parse_expression(text: str) -> list[_Joint]:
    bare = _COMMENT.sub("", text).strip()
    if not _is_expression(text) or not bare.endswith("]"):
        raise FileError("The mechanism expression must have the form M[J[…], …]; this one may be cut short.")
    body = bare[bare.index("[") + 1 : -1].strip()
    joints: list[_Joint] = []
    place = 0
    while place < len(body):
        match = _JOINT.match(body, place)
        if not match:
            raise FileError(f"Joint {len(joints)} of the expression cannot be read, at {body[place : place + 40]!r}.")
        fields = dict(_FIELD.findall(match["fields"]))
        x, _, y = fields.get("P", "").partition(",")
        joints.append(_joint(len(joints), match["kind"], x, y.strip(", "), fields.get("A"), fields.get("L")))
        place = match.end()
    return joints


def _joint(index: int, kind: object, x: object, y: object, angle: object, links: object) -> _Joint:
    """Check a joint's values, which may be anything that YAML can hold."""
    letters = _KINDS.get(kind, kind) if isinstance(kind, str) else ""
    if letters not in _KINDS.values():
        raise FileError(f"Joint {index} has the type {letters[:20]!r}; it must be R, P or RP.")
    names = links.split(",") if isinstance(links, str) else links
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise FileError(f"Joint {index} does not list its links.")
    at = complex(number(x, f"The x of joint {index}"), number(y, f"The y of joint {index}"))
    degrees = 0.0 if letters == "R" else number(angle, f"The angle of joint {index}")
    return _Joint(letters, at, degrees, [name.strip() for name in names if name.strip()])


def _input_pair(entry: object) -> list[str]:
    pair = [entry.get("base"), entry.get("drive")] if isinstance(entry, dict) else entry
    if not isinstance(pair, list) or len(pair) != 2 or not all(isinstance(key, str) for key in pair):
        raise FileError("Each input must be a pair of joint numbers.")
    return pair


def _add_input(draft: Draft, base: str, driven: str, slide_at: dict[str, str]) -> None:
    """An input turns the line from `base` to `driven`, or pushes a slider that is both."""
    if base == driven and base in slide_at:
        reach = max(abs(z - draft.at[base]) for z in draft.at.values())
        speed = float(f"{reach / _SECONDS_ACROSS:.1g}")
        draft.drives.append(Drive(slide=slide_at[base], speed=speed))
        return
    links = draft.holders(base, driven)
    if not links and driven in slide_at:
        guide = draft.slides[slide_at[driven]].guide
        if base in draft.links[guide]:
            links = [guide]
    if not links:
        raise FileError(f"An input runs from {base} to {driven}, which are not on one link.")
    draft.add_motor(base, links[-1], _RPM)
