"""Names, numbers and links."""

from __future__ import annotations

import math

from linkstudio.errors import DesignError
from linkstudio.model.design.parts import (
    GROUND,
    LARGEST_NUMBER,
    LONGEST_NAME,
    MILLIMETRES,
    MOST_LINKS,
    MOST_POINTS,
)
from linkstudio.model.design.sketch import Sketch


def check_number(value: float, what: str) -> None:
    if math.isnan(value):
        raise DesignError(f"{what} is NaN, not a number.")
    if abs(value) > LARGEST_NUMBER:
        raise DesignError(f"{what} is {value:g}; numbers must be finite and at most {LARGEST_NUMBER:g} in size.")


def check_names(design: Sketch) -> None:
    for kind, items, most in (
        ("link", design.links, MOST_LINKS),
        ("point", design.points, MOST_POINTS),
        ("slide", design.slides, MOST_LINKS),
        ("load", design.loads, MOST_LINKS),
        ("spring", design.springs, MOST_LINKS),
        ("gear", design.gears, MOST_LINKS),
        ("obstacle", design.obstacles, MOST_LINKS),
        ("measure", design.measures, MOST_LINKS),
    ):
        if len(items) > most:
            raise DesignError(f"The design has {len(items)} {kind}s; the limit is {most}.")
        for name in items:
            if not name.strip() or len(name) > LONGEST_NAME or not name.isprintable():
                raise DesignError(
                    f"{name[:40]!r} cannot name a {kind}: a name has 1 to {LONGEST_NAME} printable characters."
                )


def check_numbers(design: Sketch) -> None:
    if design.units not in MILLIMETRES:
        raise DesignError(f"The units are {design.units!r}; use one of {', '.join(MILLIMETRES)}.")
    if design.underlay:
        check_number(sum(map(abs, design.underlay.centre)) + design.underlay.width, "The underlay's place")
        if design.underlay.width <= 0:
            raise DesignError("The underlay's width must be greater than zero.")
    for name, (x, y) in design.points.items():
        if not abs(x) + abs(y) <= LARGEST_NUMBER:  # a quick test first, which NaN fails too
            check_number(x, f"The x of point {name}")
            check_number(y, f"The y of point {name}")


def check_links(design: Sketch) -> None:
    # A slide gives its two links a direction, so they need no length: a block may have its pin on the slide.
    sliding = {link for slide in design.slides.values() for link in (slide.link, slide.guide)}
    for name, held in design.links.items():
        for point in held:
            if point not in design.points:
                raise DesignError(f"Link {name} names the point {point}, which is not among the points.")
        if len(set(held)) < len(held):
            twice = next(point for point in held if held.count(point) > 1)
            raise DesignError(f"Link {name} names the point {twice} twice.")
        if name == GROUND or name in sliding:
            continue
        if len(held) > 1 and all(design.coincide(held[0], point) for point in held[1:]):
            raise DesignError(f"Link {name} has zero length: {held[0]} and {held[1]} are at the same place.")
