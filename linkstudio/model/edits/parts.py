"""The parts of a design that can be selected, and names for new ones."""

import itertools
import string
from collections.abc import Collection, Iterable
from typing import Literal, NamedTuple

from linkstudio.model.design import GROUND, Design
from linkstudio.model.gears import wheel_links

Kind = Literal["point", "link", "slide", "gear", "drive", "mass", "load", "spring", "obstacle"]


class Part(NamedTuple):
    """Something that can be selected. A drive's name is its place in the list of drives, and a mass's its link's."""

    kind: Kind
    name: str


def has(design: Design, part: Part) -> bool:
    if part.kind == "drive":
        return int(part.name) < len(design.drives)
    names: dict[Kind, Collection[str]] = {
        "point": design.points,
        "link": design.links,
        "slide": design.slides,
        "gear": design.gears,
        "mass": design.masses,
        "load": design.loads,
        "spring": design.springs,
        "obstacle": design.obstacles,
    }
    return part.name in names[part.kind]


def links_of(design: Design, parts: Iterable[Part]) -> set[str]:
    """The moving links that these parts are, or belong to."""
    return {link for part in parts if has(design, part) for link in _links_at(design, part)} - {GROUND}


def _links_at(design: Design, part: Part) -> tuple[str, ...]:
    if part.kind in ("link", "mass"):
        return (part.name,)
    if part.kind == "obstacle":
        return ()
    if part.kind == "load":
        return (design.loads[part.name].link,)
    if part.kind == "spring":
        spring = design.springs[part.name]
        return spring.links or tuple(link for end in spring.between or () for link in design.holders[end])
    if part.kind == "point":
        return design.holders[part.name]
    if part.kind == "slide":
        slide = design.slides[part.name]
        return slide.link, slide.guide
    if part.kind == "gear":
        return wheel_links(design.gears[part.name])
    drive = design.drives[int(part.name)]
    if drive.slide:
        return _links_at(design, Part("slide", drive.slide))
    return (str(drive.link),)


def fresh_name(stem: str, taken: Collection[str]) -> str:
    """`stem` without its trailing digits, and the first number that makes it new."""
    stem = stem.rstrip(string.digits)
    names = (f"{stem}{number}" for number in itertools.count(1))
    return next(name for name in names if name not in taken)


def fresh_letter(taken: Collection[str]) -> str:
    """The first of A to Z, A1 to Z1 and so on that is new."""
    names = (f"{letter}{n or ''}" for n in itertools.count() for letter in string.ascii_uppercase)
    return next(name for name in names if name not in taken)
