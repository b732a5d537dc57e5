"""David Rector's Linkage: ``.linkage2``. Lengths are in 1/96 inch, and a positive speed is clockwise.

The file is XML. Its *connectors* are our points, and its *actuators* are cylinders.
"""

import itertools
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import Draft, Reading, number
from linkstudio.files.reading import parse_xml
from linkstudio.model.design import GROUND, MILLIMETRES, SHORTEST_STEP, Drive, Slide, Step
from linkstudio.model.edits import fresh_name

_DOTS_AN_INCH = 96
_FIRST_MECHANISM_LAYER = 16  # layers are bits, and the lowest four hold only drawings and measurements
_ROUNDING = 1e-6  # dots
_LONGEST_NAME = 24  # longer ones are captions, and would hide the sketch

# Names are written as they were typed, so one ends only at a quotation mark before another attribute or the tag's end.
_NAME = re.compile(r"""\bname="((?:(?!\bname=").)*?)"(?=\s*(?:[\w:-]+\s*=\s*["']|/?>))""", re.DOTALL)
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)")

_Barrels = dict[frozenset[str], str]  # each actuator's barrel, by its two ends


def read(text: str) -> Reading:
    root = _parse(text)
    inches = any("inch" in each.get("units", "").lower() for each in root.findall("program"))
    units = "in" if inches else "mm"
    scale = MILLIMETRES["in"] / _DOTS_AN_INCH / MILLIMETRES[units]
    draft = Draft("Linkage", units, _ROUNDING * scale)

    all_links = [*root.findall("Link"), *root.findall("element")]
    all_connectors = root.findall("connector")
    links = [each for each in all_links if _in_mechanism(each)]
    fastened_to = _fastenings(links, all_connectors)
    connectors = [
        each for each in all_connectors if _in_mechanism(each) or (_flag(each, "draw") and _id(each) in fastened_to)
    ]

    carried: dict[Element, list[str]] = {link: [] for link in links}
    for connector in connectors:
        _add_point(draft, connector, scale)
        if _id(connector) in fastened_to:
            carried[fastened_to[_id(connector)]].append(_id(connector))
    barrels = _add_links(draft, carried, scale)
    for connector in connectors:
        if _flag(connector, "slider"):
            _add_slot(draft, connector, barrels)
        if _flag(connector, "input"):
            _add_motors(draft, connector)
    # An input that rocks alone needs no program: it turns back at its limits.
    draft.drives = [_to_and_fro(each) if each.slide or len(draft.drives) > 1 else each for each in draft.drives]

    left_out = len(all_links) - len(links) + len(all_connectors) - len(connectors)
    if left_out:
        draft.notes.append(f"Left out: {left_out} items that are only drawings or measurements.")
    if any(_flag(each, "gear") for each in links):
        draft.notes.append("Gears that mesh with nothing are left out, or kept as plain links.")
    return draft.finish()


def _parse(text: str) -> Element:
    escaped = _NAME.sub(lambda match: f'name="{_escaped(match[1])}"', text)
    spaced = re.sub(r'(="[^"<]*")(?=\w)', r"\1 ", escaped)  # some versions put no space between two attributes
    root = parse_xml(spaced)
    if root.tag != "linkage2":
        raise FileError("It is XML, but not a design of Linkage: its root is not <linkage2>.")
    if ratios := root.findall("ratios/ratio"):
        kind = "a chain" if ratios[0].get("type") == "chain" else "gears"
        raise FileError(f"Its motion depends on {kind}. LinkStudio has no gears or chains; replace them by drives.")
    return root


def _escaped(name: str) -> str:
    name = _BARE_AMPERSAND.sub("&amp;", name)
    name = re.sub(r"[\x00-\x1f]", " ", name)
    return name.replace("<", "&lt;").replace('"', "&quot;")


def _number(element: Element, key: str, default: float | None = 0.0) -> float:
    return number(element.get(key) or default, f"The {key} of {element.tag.lower()} {element.get('id')}")


def _flag(element: Element, key: str) -> bool:
    return element.get(key, "").lower() == "true"


def _id(element: Element) -> str:
    return element.get("id", "")


def _child_ids(element: Element, tag: str) -> list[str]:
    return [_id(child) for child in element.findall(tag)]


def _name(element: Element) -> str:
    return element.get("name", "")[:_LONGEST_NAME]


def _in_mechanism(element: Element) -> bool:
    layer = _number(element, "layer")
    return layer == 0 or layer >= _FIRST_MECHANISM_LAYER


def _by_id(links: Iterable[Element]) -> dict[str, Element]:
    """Ids may repeat. Every link counts, and a reference means the first."""
    found: dict[str, Element] = {}
    for link in links:
        found.setdefault(_id(link), link)
    return found


def _carrier(element: Element, links: dict[str, Element]) -> Element | None:
    """The link that an element says it is fastened to. Older files call that ``fasten``."""
    key = element.get("fastenlink", element.get("fasten"))
    return None if key is None else links.get(key)


def _fastenings(links: list[Element], connectors: list[Element]) -> dict[str, Element]:
    """The link that carries each fastened connector, by the connector's id. The file may say so on either."""
    fastened_to = {}
    by_id = _by_id(links)
    for connector in connectors:
        carrier = _carrier(connector, by_id)
        if carrier is not None:
            fastened_to[_id(connector)] = carrier
    for link in links:
        for point in _child_ids(link, "fastenconnector"):
            fastened_to[point] = link
    return fastened_to


def _add_point(draft: Draft, connector: Element, scale: float) -> None:
    at = scale * complex(_number(connector, "x", None), _number(connector, "y", None))
    point = draft.add_point(_id(connector), _name(connector), at)
    if _flag(connector, "anchor"):
        draft.attach(point, GROUND)
    if _flag(connector, "draw"):
        draft.traces.append(point)


def _add_links(draft: Draft, carried: dict[Element, list[str]], scale: float) -> _Barrels:
    """`carried` has every link, with the ids of the connectors that are fastened to it."""
    names: dict[Element, str] = {}
    barrels: _Barrels = {}
    for link, fastened in carried.items():
        held = [draft.point(point) for point in _child_ids(link, "connector") + fastened]
        if _flag(link, "actuator"):
            names[link] = _add_actuator(draft, link, held, scale)
            barrels[frozenset(held[:2])] = names[link]
        elif len(held) > 1:
            names[link] = draft.add_link(_name(link), held)
    _weld_fastened(draft, _by_id(carried), names)
    return barrels


def _weld_fastened(draft: Draft, by_id: dict[str, Element], names: dict[Element, str]) -> None:
    """A link on two anchors is part of the ground, and one that is fastened to another is part of that one."""
    for element in [each for each in names if not _flag(each, "actuator")]:
        link = names[element]
        anchors = {draft.at[point] for point in draft.links[link] if point in draft.links[GROUND]}
        carrier = _carrier(element, by_id)
        if len(anchors) > 1:
            onto = GROUND
        elif carrier is not None and carrier in names:
            onto = names[carrier]
        else:
            continue
        if link == GROUND:  # an earlier weld made it so, and the ground must stay
            link, onto = onto, link
        draft.weld(link, onto)
        names = {other: onto if name == link else name for other, name in names.items()}


class _Oscillation(NamedTuple):
    sense: int  # in which it leaves the drawn pose
    limits: tuple[float, float]


def _oscillation(element: Element, stroke: float, starts_forwards: bool, scale: float = 1.0) -> _Oscillation:
    """The drawn pose is ``startoffset`` into a cycle that goes out by `stroke` and back."""
    into_cycle = _number(element, "startoffset") * scale % (2 * stroke)
    going_out = into_cycle < stroke
    done = into_cycle % stroke
    if going_out == starts_forwards:
        return _Oscillation(1, (-done, stroke - done))
    return _Oscillation(-1, (done - stroke, done))


def _to_and_fro(drive: Drive) -> Drive:
    """With a program that goes from limit to limit at its speed: in Linkage each does, whatever the others do."""
    if not drive.limits or not drive.speed:
        return drive
    ends = [0.0, *sorted(drive.limits, reverse=drive.speed > 0), 0.0]
    steps = (Step(abs((end - begin) / drive.rate), end + 0.0) for begin, end in itertools.pairwise(ends))
    return replace(drive, program=tuple(step for step in steps if step.seconds >= SHORTEST_STEP))


def _add_actuator(draft: Draft, element: Element, held: list[str], scale: float) -> str:
    """Returns its barrel."""
    if len(held) < 2 or _number(element, "throw") * scale == 0:
        raise FileError(f"The actuator {element.get('id')} needs two connectors and a throw.")
    throw = abs(_number(element, "throw")) * scale
    base, tip, *others = held
    barrel = draft.add_link("barrel", [base, *others])
    rod = draft.add_link("rod", [tip])
    cycles_a_minute = _number(element, "cpm")
    name = fresh_name("ram", draft.slides)
    draft.slides[name] = Slide(tip, rod, barrel, draft.direction(base, tip))
    sense, limits = _oscillation(element, throw, cycles_a_minute >= 0, scale)
    speed = _unless_manual(draft, element, name, sense * 2 * throw * abs(cycles_a_minute) / 60)
    draft.drives.append(Drive(slide=name, speed=speed, limits=limits))
    return barrel


def _unless_manual(draft: Draft, element: Element, name: str, speed: float) -> float:
    if not _flag(element, "alwaysmanual"):
        return speed
    draft.notes.append(f"The input at {name} is worked by hand in Linkage, so its speed is 0.")
    return 0.0


def _add_slot(draft: Draft, connector: Element, barrels: _Barrels) -> None:
    point = draft.point(_id(connector))
    if _number(connector, "slideradius"):
        raise FileError(f"Its motion depends on the curved slot of {point}. LinkStudio has only straight slots.")
    ends = [draft.point(key) for key in _child_ids(connector, "slidelimit")]
    guides = draft.holders(*ends)
    if frozenset(ends) in barrels:
        guides.append(barrels[frozenset(ends)])
    if len(ends) != 2 or not guides:
        raise FileError(f"The slot of {point} does not run between two connectors of one link.")
    name = draft.add_slide(point, guides[0], draft.direction(*ends), turns=True)
    if frozenset(ends) not in barrels and draft.slides[name].point == point:
        draft.stops[name] = draft.travel_between(point, *ends)


def _add_motors(draft: Draft, connector: Element) -> None:
    """An input turns every link on its pivot."""
    pivot = draft.point(_id(connector))
    rpm = -_number(connector, "rpm")
    swing = _number(connector, "limitangle")
    limits = None
    if swing > 0:
        sense, limits = _oscillation(connector, swing, rpm >= 0)
        rpm = sense * abs(rpm)
    rpm = _unless_manual(draft, connector, pivot, rpm)
    for link in draft.holders(pivot)[1:] or [GROUND]:
        draft.add_motor(pivot, link, rpm, limits)
