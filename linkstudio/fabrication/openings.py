"""The holes and slots that each link needs."""

import itertools
from typing import NamedTuple

from linkstudio.errors import FileError
from linkstudio.fabrication.elements import elements_of
from linkstudio.fabrication.offsets import Area
from linkstudio.kinematics.machines import Machines
from linkstudio.model.contours import Contour, Line
from linkstudio.model.fits import Bore, bore_of, running_hole
from linkstudio.model.link_shapes import SAME_HOLE, slide_cuts
from linkstudio.model.shapes import separate_points

_HULL_STEP = 6  # a plate goes round one in so many of a curved slot's points
_MOST_HOLES_CHECKED = 200  # on one link, since every pair is compared


class Opening(NamedTuple):
    """The centre of a hole, or points along a slot's centre line, and what it is for.

    Its `bore` is that of the pin in it. A dowel has none, and is a plain hole.
    """

    purpose: str
    centres: tuple[complex, ...]
    bore: Bore | None = None

    @property
    def is_hole(self) -> bool:
        return len(self.centres) == 1

    @property
    def is_curved(self) -> bool:
        return len(self.centres) > 2

    def width(self, hole: float) -> float:
        return self.bore.diameter if self.bore else hole

    def cut(self, hole: float, kerf: float = 0.0) -> Line:
        """If a plain hole is `hole` wide."""
        if self.bore and self.is_hole:
            return self.bore.line(self.centres[0], kerf)
        radius = (self.width(hole) - kerf) / 2
        if self.is_curved:
            return Area.along(self.centres).grown(radius).outline
        return Contour(list(self.centres), radius)

    def distance(self, other: "Opening") -> float:
        return Area.along(self.centres).distance(Area.along(other.centres))


def openings_of(machines: Machines, width: float, hole: float) -> dict[str, list[Opening]]:
    """By link, for bars of a `width`. Raises an error if two would run into each other."""
    openings = wanted_openings(machines, width, hole)
    for link, own in openings.items():
        _check_apart(link, own, hole)
    return openings


def wanted_openings(machines: Machines, width: float, hole: float) -> dict[str, list[Opening]]:
    """Likewise, whether or not they keep apart."""
    reach = SAME_HOLE * machines.design.size
    return {link: _sharing_holes(wanted, reach) for link, wanted in _wanted(machines, width, hole).items()}


def reach_of_openings(openings: list[Opening]) -> list[tuple[complex, ...]]:
    """The lines round which a plate must go."""
    return [(*each.centres[:-1:_HULL_STEP], each.centres[-1]) for each in openings]


def _wanted(machines: Machines, width: float, hole: float) -> dict[str, list[Opening]]:
    design = machines.design

    def hole_for(point: str, link: str) -> Opening:
        return Opening(point, (design.at[point],), bore_of(design, point, link, hole))

    def running(slide: str) -> Bore:
        return Bore("running", running_hole(design, design.slides[slide].point, hole))

    openings = {link: [hole_for(point, link) for point in separate_points(design, link)] for link in design.links}
    elements = elements_of(machines)
    for name, slot in elements.slots.items():
        if not slot.closed:
            openings[slot.link].append(Opening(name, tuple(slot.line.tolist()), running(name)))
    strokes = machines.strokes | {rack.slide: rack.stroke for rack in elements.racks.values()}
    for name, slide in design.straight_slides.items():
        second_pin, ends = slide_cuts(design, name, strokes[name], width)
        if second_pin is not None:
            openings[slide.link].append(Opening(f"the second pin of {name}", (second_pin,), running(name)))
        openings[slide.guide].append(Opening(name, tuple(ends), running(name)))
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
        if gap <= (first.width(hole) + second.width(hole)) / 2:
            raise FileError(
                f"On {link}, the holes for {first.purpose} and {second.purpose} would merge: they are {gap:.3g} apart."
            )
    for slot, pin in itertools.product((opening for opening in openings if opening.is_curved), holes):
        if (gap := slot.distance(pin)) <= (slot.width(hole) + pin.width(hole)) / 2:
            raise FileError(
                f"On {link}, the hole for {pin.purpose} would merge with slot {slot.purpose}: they are {gap:.3g} apart."
            )
