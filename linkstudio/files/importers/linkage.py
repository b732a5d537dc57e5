"""David Rector's Linkage: ``.linkage2``. Lengths are in 1/96 inch, and a positive speed is clockwise.

The file is XML. Its *connectors* are our points, and its *actuators* are cylinders.
"""

import itertools
import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

from linkstudio.analysis.mending.notes import amount
from linkstudio.errors import FileError
from linkstudio.files.importers.draft import Axle, Draft, Reading, number
from linkstudio.files.reading import parse_xml
from linkstudio.model.design import GROUND, LARGEST_NUMBER, MILLIMETRES, SHORTEST_STEP, Drive, Slide, Step
from linkstudio.model.edits import fresh_name
from linkstudio.model.geometry import bearing

_DOTS_AN_INCH = 96
_FIRST_MECHANISM_LAYER = 16  # layers are bits, and the lowest four hold only drawings and measurements
_ROUNDING = 1e-6  # dots
_OFF_ARC = 1e-3  # dots: a pin that is nearer to its arc, or to the arc's end, has only been rounded
_CHAIN_WHEELS = 0.5  # of the distance between their axles is the sum of their radii, unless the file gives them
_LONGEST_NAME = 24  # longer ones are captions, and would hide the sketch

# Names are written as they were typed, so one ends only at a quotation mark before another attribute or the tag's end.
_NAME = re.compile(r"""\bname="((?:(?!\bname=").)*?)"(?=\s*(?:[\w:-]+\s*=\s*["']|/?>))""", re.DOTALL)
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)")

_Barrels = dict[frozenset[str], str]  # each actuator's barrel, by its two ends
_Names = dict[Element, str]  # the link of the draft that each of the file's has become, or is part of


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
    ratios = [_ratio(each, _by_id(links), scale) for each in root.findall("ratios/ratio")]
    meshed = {gear for ratio in ratios for gear in ratio.gears}
    names, barrels = _add_links(draft, carried, meshed, scale)
    _fix_gears(draft, names, [each for each in links if each in meshed], connectors)
    for ratio in ratios:
        _add_gears(draft, ratio, names)
    for connector in connectors:
        if _flag(connector, "slider"):
            _add_slot(draft, connector, barrels, scale)
        if _flag(connector, "input"):
            _add_motors(draft, connector)
    # An input that rocks alone needs no program: it turns back at its limits.
    draft.drives = [_to_and_fro(each) if each.slide or len(draft.drives) > 1 else each for each in draft.drives]

    left_out = len(all_links) - len(links) + len(all_connectors) - len(connectors)
    if left_out:
        draft.notes.append(f"Left out: {left_out} items that are only drawings or measurements.")
    if any(_flag(each, "gear") and each not in meshed for each in links):
        draft.notes.append("Gears that mesh with nothing are left out, or kept as plain links.")
    return draft.finish()


def _parse(text: str) -> Element:
    escaped = _NAME.sub(lambda match: f'name="{_escaped(match[1])}"', text)
    spaced = re.sub(r'(="[^"<]*")(?=\w)', r"\1 ", escaped)  # some versions put no space between two attributes
    root = parse_xml(spaced)
    if root.tag != "linkage2":
        raise FileError("It is XML, but not a design of Linkage: its root is not <linkage2>.")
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


def _add_links(
    draft: Draft, carried: dict[Element, list[str]], meshed: set[Element], scale: float
) -> tuple[_Names, _Barrels]:
    """`carried` has every link, with the ids of the connectors that are fastened to it."""
    names: _Names = {}
    barrels: _Barrels = {}
    by_id = _by_id(carried)
    holds_a_gear = {_carrier(gear, by_id) for gear in meshed}
    for link, fastened in carried.items():
        held = [draft.point(point) for point in _child_ids(link, "connector") + fastened]
        if _flag(link, "actuator"):
            names[link] = _add_actuator(draft, link, held, scale)
            barrels[frozenset(held[:2])] = names[link]
        elif len(held) > 1 or link in meshed or (held and link in holds_a_gear):
            names[link] = draft.add_link(_name(link) or ("gear1" if link in meshed else ""), held)
    _weld_fastened(draft, by_id, names)
    return names, barrels


def _weld_fastened(draft: Draft, by_id: dict[str, Element], names: _Names) -> None:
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
        _weld(draft, names, link, onto)


def _weld(draft: Draft, names: _Names, link: str, onto: str) -> None:
    if link == GROUND:  # an earlier weld made it so, and the ground must stay
        link, onto = onto, link
    draft.weld(link, onto)
    names.update({element: onto for element, name in names.items() if name == link})


class _Ratio(NamedTuple):
    """The `sizes` of a chain's wheels may be their radii."""

    gears: tuple[Element, Element]
    sizes: tuple[float, float]
    is_chain: bool
    sizes_are_radii: bool


def _ratio(element: Element, by_id: dict[str, Element], scale: float) -> _Ratio:
    kind = element.get("type", "gears")
    if kind not in ("gears", "chain"):
        raise FileError(f"A ratio is of the type {kind[:20]!r}; only gears and chains are known.")
    entries = element.findall("link")
    gears = [by_id[_id(each)] for each in entries if _id(each) in by_id]
    if len(entries) != 2 or len(gears) != 2 or not all(_child_ids(gear, "connector") for gear in gears):
        raise FileError("A ratio must be between two gears of the mechanism, each on a connector.")
    first, second = (_number(each, "size", None) * scale for each in entries)
    if min(first, second) <= 0:
        raise FileError(f"The gears {_id(gears[0])} and {_id(gears[1])} need sizes that are greater than zero.")
    return _Ratio((gears[0], gears[1]), (first, second), kind == "chain", _flag(element, "sizeassize"))


def _axle_id(gear: Element) -> str:
    return _child_ids(gear, "connector")[0]


def _fix_gears(draft: Draft, names: _Names, gears: list[Element], connectors: list[Element]) -> None:
    """A gear that is fastened to its anchor stands still. Any other on an input turns with all else on that pivot."""
    anchors = {_id(each): each for each in connectors if _flag(each, "anchor")}
    on_anchors = [gear for gear in gears if _axle_id(gear) in anchors]
    for gear in on_anchors:
        if _axle_id(gear) in (gear.get("fastenconnector"), *_child_ids(gear, "fastenconnector")):
            _weld(draft, names, names[gear], GROUND)
    for gear in on_anchors:
        if _flag(anchors[_axle_id(gear)], "input") and names[gear] != GROUND:
            barrels = {slide.guide for slide in draft.slides.values()}
            bars = [link for link in draft.holders(draft.point(_axle_id(gear)))[1:] if link != names[gear]]
            if bars and names[gear] not in barrels:
                _weld(draft, names, names[gear], bars[0])


def _add_gears(draft: Draft, ratio: _Ratio, names: _Names) -> None:
    first, second = (Axle(names[gear], draft.point(_axle_id(gear))) for gear in ratio.gears)
    size, other_size = ratio.sizes
    if not ratio.is_chain:
        draft.add_gear(first, second, -size / other_size)
        return
    distance = abs(draft.at[second.point] - draft.at[first.point])
    radius = _CHAIN_WHEELS * distance * size / (size + other_size)
    if ratio.sizes_are_radii and abs(size - other_size) < distance:
        radius = size
    elif ratio.sizes_are_radii:
        draft.notes.append(f"The chain's wheels at {first.point} and {second.point} are made smaller, in their ratio.")
    draft.add_gear(first, second, size / other_size, belt=radius)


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


def _add_slot(draft: Draft, connector: Element, barrels: _Barrels, scale: float) -> None:
    point = draft.point(_id(connector))
    ends = [draft.point(key) for key in _child_ids(connector, "slidelimit")]
    guides = draft.holders(*ends)
    if frozenset(ends) in barrels:
        guides.append(barrels[frozenset(ends)])
    if len(ends) != 2 or not guides:
        raise FileError(f"The slot of {point} does not run between two connectors of one link.")
    if radius := _number(connector, "slideradius") * scale:
        _add_arc(draft, point, guides[0], ends, radius, _OFF_ARC * scale)
        return
    name = draft.add_slide(point, guides[0], draft.direction(*ends), turns=True)
    if frozenset(ends) not in barrels and draft.slides[name].point == point:
        draft.stops[name] = draft.travel_between(point, *ends)


def _add_arc(draft: Draft, point: str, guide: str, ends: list[str], radius: float, slack: float) -> None:
    """The shorter arc between two points. With a positive radius, its centre is to the left of the way between them."""
    start, end = (draft.at[each] for each in ends)
    half_chord = abs(end - start) / 2
    if not half_chord or abs(radius) > LARGEST_NUMBER:
        raise FileError(f"The curved slot of {point} needs two separate ends and a radius.")
    to_centre = 1j * (end - start) / (2 * half_chord) * math.copysign(1, radius)
    radius = max(abs(radius), half_chord)
    centre = (start + end) / 2 + to_centre * math.sqrt(radius**2 - half_chord**2)
    spoke = draft.at[point] - centre
    if (miss := abs(abs(spoke) - radius)) > slack:
        draft.notes.append(
            f"{point} is {amount(miss, draft.units)} off its curved slot. The slot is made to pass through it, "
            "about the same centre."
        )
    from_middle = bearing(spoke / -to_centre)
    half_arc = math.degrees(math.asin(half_chord / radius))
    if math.radians(abs(from_middle) - half_arc) * radius > slack:
        draft.notes.append(f"{point} is beyond an end of its curved slot, which is lengthened to reach it.")
    draft.add_arc(point, guide, centre, (min(-half_arc - from_middle, 0.0), max(half_arc - from_middle, 0.0)))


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
