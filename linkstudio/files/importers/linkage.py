"""David Rector's Linkage: ``.linkage2``. Lengths are in 1/96 inch, and a positive speed is clockwise."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from linkstudio.errors import FileError
from linkstudio.files.importers.draft import Draft, Reading, number
from linkstudio.files.reading import parse_xml
from linkstudio.model.design import GROUND, MILLIMETRES, Drive, Slide
from linkstudio.model.edits import fresh_name


def _number(element: Element, key: str, default: float | None = 0.0) -> float:
    return number(element.get(key) or default, f"The {key} of {element.tag.lower()} {element.get('id')}")


def _is(element: Element, key: str) -> bool:
    return element.get(key, "").lower() == "true"


def _ids(element: Element, tag: str) -> list[str]:
    return [child.get("id", "") for child in element.findall(tag)]


def _moves(element: Element) -> bool:
    """The lowest four layers hold only drawings and measurements."""
    return _number(element, "layer", 16) >= 16


def _stroke(element: Element, reach: float, forwards: bool, scale: float = 1.0) -> tuple[float, tuple[float, float]]:
    """An oscillation's sense and limits, from how far into its cycle the drawn pose is."""
    done = _number(element, "startoffset") * scale % (2 * reach)
    forwards, done = forwards == (done < reach), done % reach
    return (1, (-done, reach - done)) if forwards else (-1, (done - reach, done))


def read(text: str) -> Reading:
    root = parse_xml(re.sub(r'(="[^"<]*")(?=\w)', r"\1 ", text))  # some versions leave out that space
    if root.tag != "linkage2":
        raise FileError("It is XML, but not a design of Linkage: its root is not <linkage2>.")
    if ratios := root.findall("ratios/ratio"):
        kind = "a chain" if ratios[0].get("type") == "chain" else "gears"
        raise FileError(f"Its motion depends on {kind}. LinkStudio has no gears or chains; replace them by drives.")
    inches = any("inch" in each.get("units", "").lower() for each in root.findall("program"))
    draft = Draft("Linkage", "in" if inches else "mm")
    scale = 25.4 / 96 / MILLIMETRES[draft.units]
    elements = [*root.findall("Link"), *root.findall("element")]
    links = {each.get("id", ""): each for each in elements if _moves(each)}
    fastened = {key: each.get("id", "") for each in links.values() for key in _ids(each, "fastenconnector")}
    every = root.findall("connector")
    fastened |= {each.get("id", ""): key for each in every if (key := each.get("fastenlink", "")) in links}
    connectors = [each for each in every if _moves(each) or (_is(each, "draw") and each.get("id") in fastened)]
    for each in connectors:
        at = scale * complex(_number(each, "x", None), _number(each, "y", None))
        name = draft.add_point(each.get("id", ""), each.get("name", "")[:24], at)
        draft.links[GROUND] += [name] * _is(each, "anchor")
        draft.traces += [name] * _is(each, "draw")
    kept = {each.get("id") for each in connectors}
    carried = {key: [point for point, on in fastened.items() if on == key and point in kept] for key in links}
    rams = _add_links(draft, links, carried, scale)
    for each in connectors:
        _add_joint(draft, each, rams)
    if left := len(elements) - len(links) + len(every) - len(connectors):
        draft.notes.append(f"Left out: {left} items that are only drawings or measurements.")
    if any(_is(each, "gear") for each in links.values()):
        draft.notes.append("Gears that mesh with nothing are left out, or kept as plain links.")
    return draft.finish()


def _add_links(
    draft: Draft, links: dict[str, Element], carried: dict[str, list[str]], scale: float
) -> dict[frozenset[str], str]:
    """Returns each actuator's barrel, by its two ends."""
    names, rams = {}, {}
    for key, each in links.items():
        held = [draft.point(point) for point in _ids(each, "connector") + carried[key]]
        if _is(each, "actuator"):
            rams[frozenset(held[:2])] = _add_actuator(draft, each, held, scale)
        elif len(held) > 1:
            names[key] = draft.add_link(each.get("name", "")[:24], held)
    for key in list(names):
        anchors = {draft.at[point] for point in draft.links[names[key]] if point in draft.links[GROUND]}
        onto = GROUND if len(anchors) > 1 else names.get(links[key].get("fastenlink", ""), names[key])
        gone, kept = (onto, GROUND) if names[key] == GROUND else (names[key], onto)
        draft.weld(gone, kept)
        names = {other: kept if name == gone else name for other, name in names.items()}
    return rams


def _add_actuator(draft: Draft, element: Element, held: list[str], scale: float) -> str:
    if len(held) < 2 or (throw := abs(_number(element, "throw")) * scale) == 0:
        raise FileError(f"The actuator {element.get('id')} needs two connectors and a throw.")
    barrel, rod = draft.add_link("barrel", [held[0], *held[2:]]), draft.add_link("rod", held[1:2])
    name, cycles = fresh_name("ram", draft.slides), _number(element, "cpm")
    draft.slides[name] = Slide(held[1], rod, barrel, draft.direction(*held[:2]))
    sense, limits = _stroke(element, throw, cycles >= 0, scale)
    draft.drives.append(Drive(slide=name, speed=sense * 2 * throw * abs(cycles) / 60, limits=limits))
    return barrel


def _add_joint(draft: Draft, connector: Element, rams: dict[frozenset[str], str]) -> None:
    name = draft.point(connector.get("id", ""))
    if _is(connector, "slider"):
        if _number(connector, "slideradius"):
            raise FileError(f"Its motion depends on the curved slot of {name}. LinkStudio has only straight slots.")
        ends = [draft.point(key) for key in _ids(connector, "slidelimit")]
        guides = [*draft.holders(*ends), *filter(None, [rams.get(frozenset(ends))])]
        if len(ends) != 2 or not guides:
            raise FileError(f"The slot of {name} does not run between two connectors of one link.")
        draft.add_slide(name, guides[0], draft.direction(*ends), turns=True)
    if _is(connector, "input"):
        rpm, limits = -_number(connector, "rpm"), None
        if (reach := _number(connector, "limitangle")) > 0:
            sense, limits = _stroke(connector, reach, rpm >= 0)
            rpm = sense * abs(rpm)
        for link in draft.holders(name)[1:] or [GROUND]:
            draft.add_motor(name, link, rpm, limits)
