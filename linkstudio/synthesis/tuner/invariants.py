"""What must stay true of a sketch while its points move: its locks, and what makes it the mechanism that it is.

Each invariant is an equality constraint of the search: equations in the places of points and the directions of slides,
over many variants at once. The inequalities are in `guards.py`.
"""

import itertools
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from linkstudio.model.design import GROUND, Design, Gear
from linkstudio.model.dragging import points_in_line
from linkstudio.model.gears import wheels
from linkstudio.model.geometry import Complexes, Floats, cross, heading, wrap
from linkstudio.model.locks import Condition, conditions, kept_length
from linkstudio.model.seating import hub, plain_points

_EXACT = 1e-7  # of the size: what misses being parallel or in line by less was drawn so

Places = Mapping[str, Complexes]


class Invariant(NamedTuple):
    """`misses` are lengths that vanish where it holds, given the places of points and the directions of slides as unit
    numbers. It may turn a `slide`. Its `note` tells the user of it, unless it is the user's own."""

    points: tuple[str, ...]
    misses: Callable[[Places, Places], list[Floats]]
    note: str = ""
    slide: str | None = None


def invariants_of(design: Design, points: Collection[str]) -> list[Invariant]:
    """Those that concern some points."""
    found = [
        *map(holding, conditions(design)),
        *_aimed_slides(design),
        *_meshes(design),
        *_curves(design),
        *_parallelograms(design, points),
        *_stacked_points(design, points),
    ]
    return [invariant for invariant in found if any(point in points for point in invariant.points)]


def holding(condition: Condition, note: str = "") -> Invariant:
    def misses(at: Places, _: Places) -> list[Floats]:
        if condition.kind == "angle":
            first, corner, last = (at[point] for point in condition.points)
            return [condition.span * wrap(np.angle((last - corner) * (first - corner).conj()) - condition.value)]
        columns: Any = at  # the other kinds are measured as well on arrays
        return [np.asarray(condition.residual(columns))]

    return Invariant(condition.points, misses, note)


def placing(point: str, place: complex) -> Invariant:
    return _summing({point: 1}, place, "")


def _summing(signs: Mapping[str, int], total: complex, note: str) -> Invariant:
    def misses(at: Places, _: Places) -> list[Floats]:
        miss = np.sum([sign * at[point] for point, sign in signs.items()], axis=0) - total
        return [miss.real, miss.imag]

    return Invariant(tuple(signs), misses, note)


def _together(design: Design, first: str, second: str, note: str = "") -> Invariant:
    return _summing({first: 1, second: -1}, design.at[first] - design.at[second], note)


def _aimed_slides(design: Design) -> Iterator[Invariant]:
    """A cylinder or a slotted lever stays aimed through the points that are on its line."""
    for name, slide in design.straight_slides.items():
        aiming = points_in_line(design, name)
        if aiming and not slide.turns:
            offsets = {point: design.at[point] - design.at[slide.point] for point in design.links[slide.link]}
            along = heading(slide.angle)
            aiming += [point for point, offset in offsets.items() if abs(cross(along, offset)) < _EXACT * design.size]
        for point in dict.fromkeys(aiming):
            if not design.coincide(point, slide.point):
                yield _on_line(name, slide.point, point)


def _on_line(slide: str, through: str, point: str) -> Invariant:
    def misses(at: Places, along: Places) -> list[Floats]:
        return [cross(along[slide], at[point] - at[through])]

    return Invariant((through, point), misses, slide=slide)


def _meshes(design: Design) -> Iterator[Invariant]:
    """Plain pitch circles may grow with the distance of their axles, unless one of them is in a second mesh."""
    meshed = [wheel.link for gear in design.gears.values() for wheel in wheels(design, gear)]
    for gear in design.gears.values():
        if isinstance(gear, Gear) and (gear.teeth or gear.belt or any(meshed.count(link) > 1 for link in gear.links)):
            first, second = (wheel.axle for wheel in wheels(design, gear))
            yield holding(kept_length(design, first, second), "Wheels that mesh keep their distance.")


def _curves(design: Design) -> Iterator[Invariant]:
    """A curve goes along with its pin, so the link that it is cut in does too."""
    for name, slide in design.slides.items():
        axle = hub(design, slide.guide) if slide.is_curved else None
        if axle:
            note = f"The curve of {name} keeps its shape, and {slide.point} its place on it."
            others = {slide.point, *plain_points(design, slide.guide)} - {axle}
            yield from (_together(design, axle, point, note) for point in sorted(others))


def _parallelograms(design: Design, points: Collection[str]) -> Iterator[Invariant]:
    pins = {link: [point for point in held if len(design.holders[point]) > 1] for link, held in design.links.items()}
    sides = [(link, side) for link, held in pins.items() if link != GROUND for side in itertools.permutations(held, 2)]
    sides = [(link, side) for link, side in sides if any(point in points for point in side)]
    seen = set()
    for (link, (p, q)), (other, (s, r)) in itertools.combinations(sides, 2):
        corners = frozenset((p, q, r, s))
        if abs(design.at[q] - design.at[p] - design.at[r] + design.at[s]) > _EXACT * design.size:
            continue
        is_loop = link != other and design.common_links(p, s) and design.common_links(q, r)
        if is_loop and len(corners) == 4 and corners not in seen:
            seen.add(corners)
            yield _summing({p: 1, q: -1, r: 1, s: -1}, 0, f"{p}–{q}–{r}–{s} stays a parallelogram.")


def _stacked_points(design: Design, points: Collection[str]) -> Iterator[Invariant]:
    """Those of one link that are in one place, such as two axles on one shaft."""
    for first, second in itertools.combinations(points, 2):
        if design.coincide(first, second) and design.common_links(first, second):
            yield _together(design, first, second)
