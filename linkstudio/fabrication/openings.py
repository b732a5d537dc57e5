"""The holes and slots that each link needs."""

import itertools
from typing import NamedTuple

from linkstudio.errors import FileError
from linkstudio.fabrication.contours import Contour, Line
from linkstudio.fabrication.elements import elements_of
from linkstudio.fabrication.offsets import Area
from linkstudio.kinematics.machines import Machines
from linkstudio.model.geometry import heading, hull
from linkstudio.model.link_shapes import SAME_HOLE
from linkstudio.model.shapes import separate_points

_MOST_HOLES_CHECKED = 200  # on one link, since every pair is compared


class Opening(NamedTuple):
    """The centre of a hole, or points along a slot's centre line, and what it is for."""

    purpose: str
    centres: tuple[complex, ...]

    @property
    def is_hole(self) -> bool:
        return len(self.centres) == 1

    @property
    def is_curved(self) -> bool:
        return len(self.centres) > 2

    def cut(self, width: float) -> Line:
        if self.is_curved:
            return Area.along(self.centres).grown(width / 2).outline
        return Contour(list(self.centres), width / 2)

    def distance(self, other: "Opening") -> float:
        return Area.along(self.centres).distance(Area.along(other.centres))


def openings_of(machines: Machines, width: float, hole: float) -> dict[str, list[Opening]]:
    """By link, for bars of a `width`. Raises an error if two would run into each other."""
    reach = SAME_HOLE * machines.design.size
    openings = {link: _sharing_holes(wanted, reach) for link, wanted in _wanted(machines, width).items()}
    for link, own in openings.items():
        _check_apart(link, own, hole)
    return openings


def _wanted(machines: Machines, width: float) -> dict[str, list[Opening]]:
    """A sliding block has two pins in its guide's slot, a bar's width apart, so that it cannot turn."""
    design = machines.design
    openings = {
        link: [Opening(point, (design.at[point],)) for point in separate_points(design, link)] for link in design.links
    }
    elements = elements_of(machines)
    for name, slot in elements.slots.items():
        if not slot.closed:
            openings[slot.link].append(Opening(name, tuple(slot.line.tolist())))
    strokes = machines.strokes | {rack.slide: rack.stroke for rack in elements.racks.values()}
    for name, slide in design.straight_slides.items():
        at = design.at[slide.point]
        along = heading(slide.angle)
        low, high = strokes[name]
        reached = [low, high]
        if not slide.turns:
            pins = [design.at[point] - at for point in design.links[slide.guide]]
            room_ahead = min((abs(pin - along * (high + width)) for pin in pins), default=0)
            room_behind = min((abs(pin - along * (low - width)) for pin in pins), default=0)
            step = width if room_ahead >= room_behind else -width
            openings[slide.link].append(Opening(f"the second pin of {name}", (at + step * along,)))
            reached += [low + step, high + step]
        ends = hull([at + along * min(reached), at + along * max(reached)])
        openings[slide.guide].append(Opening(name, tuple(ends)))
    return openings


def _sharing_holes(openings: list[Opening], reach: float) -> list[Opening]:
    """Less the holes that are within `reach` of an earlier one."""
    kept = []
    holes: list[complex] = []
    for opening in openings:
        if not opening.is_hole:
            kept.append(opening)
        elif all(abs(opening.centres[0] - hole) > reach for hole in holes):
            kept.append(opening)
            holes.append(opening.centres[0])
    return kept


def _check_apart(link: str, openings: list[Opening], hole: float) -> None:
    holes = [opening for opening in openings if opening.is_hole]
    for first, second in itertools.combinations(holes[:_MOST_HOLES_CHECKED], 2):
        gap = abs(first.centres[0] - second.centres[0])
        if gap <= hole:
            raise FileError(
                f"On {link}, the holes for {first.purpose} and {second.purpose} would merge: they are {gap:.3g} apart."
            )
    for slot, pin in itertools.product((opening for opening in openings if opening.is_curved), holes):
        if (gap := slot.distance(pin)) <= hole:
            raise FileError(
                f"On {link}, the hole for {pin.purpose} would merge with slot {slot.purpose}: they are {gap:.3g} apart."
            )
