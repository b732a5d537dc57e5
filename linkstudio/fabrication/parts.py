"""Each link as a flat part: a closed outline with its holes and slots."""

from __future__ import annotations

import itertools
from typing import NamedTuple

from linkstudio.errors import FileError
from linkstudio.fabrication.contours import Contour
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import heading, hull
from linkstudio.model.shapes import separate_points

LETTER_WIDTH = 0.75  # in heights
_LABEL_HEIGHT = 0.3  # of the bar width
_SAME_HOLE = 1e-4  # of the design's size: no cutter tells holes this close apart, so they are one
_MOST_POINTS_MEASURED = 40  # on one link, since every pair is compared
_MOST_HOLES_CHECKED = 200  # likewise


class PartSizes(NamedTuple):
    """In the design's units. What is None is chosen to suit the design. `kerf` is the width of the cut."""

    bar_width: float | None = None
    hole: float | None = None
    kerf: float = 0.0

    def scaled(self, factor: float) -> PartSizes:
        bar_width = self.bar_width and self.bar_width * factor
        hole = self.hole and self.hole * factor
        return PartSizes(bar_width, hole, self.kerf * factor)


class Box(NamedTuple):
    lower_left: complex
    upper_right: complex

    @property
    def size(self) -> complex:
        return self.upper_right - self.lower_left

    def holds(self, point: complex) -> bool:
        offset = point - self.lower_left
        return 0 <= offset.real <= self.size.real and 0 <= offset.imag <= self.size.imag


class Part(NamedTuple):
    """`label_at` is the centre of its name."""

    name: str
    outline: Contour
    cuts: list[Contour]
    label_at: complex
    label_height: float

    @property
    def box(self) -> Box:
        """Round its outline and its name."""
        half_label = self.label_height * complex(LETTER_WIDTH * len(self.name), 1) / 2
        reach = self.outline.radius * (1 + 1j)
        points = [self.label_at - half_label, self.label_at + half_label]
        for corner in self.outline.corners:
            points += [corner - reach, corner + reach]
        xs = [point.real for point in points]
        ys = [point.imag for point in points]
        return Box(complex(min(xs), min(ys)), complex(max(xs), max(ys)))

    @property
    def size(self) -> complex:
        """The width and height of its outline, as it lies."""
        xs = [corner.real for corner in self.outline.corners]
        ys = [corner.imag for corner in self.outline.corners]
        return complex(max(xs) - min(xs), max(ys) - min(ys)) + 2 * self.outline.radius * (1 + 1j)

    def moved(self, turn: complex, shift: complex) -> Part:
        cuts = [cut.moved(turn, shift) for cut in self.cuts]
        return Part(self.name, self.outline.moved(turn, shift), cuts, self.label_at * turn + shift, self.label_height)


class _Opening(NamedTuple):
    """The centre of a hole, or the two ends of a slot's centre line, and what it is for."""

    purpose: str
    centres: tuple[complex, ...]


def usual_sizes(design: Design, given: PartSizes) -> tuple[float, float]:
    """The bar width and hole diameter: those given, or round ones that suit the closest pair of holes."""
    gaps = [
        design.distance(first, second)
        for points in design.links.values()
        for first, second in itertools.combinations(points[:_MOST_POINTS_MEASURED], 2)
    ]
    closest = min((gap for gap in gaps if gap > _SAME_HOLE * design.size), default=design.size)
    slender = min(0.6 * closest, design.size / 9)
    round_the_hole = 2.5 * (given.hole or 0)
    width = given.bar_width or _one_digit(max(slender, round_the_hole))
    hole = given.hole or _one_digit(min(0.4 * width, 0.5 * closest))
    return width, hole


def _one_digit(length: float) -> float:
    return float(f"{length:.1g}")


def in_place(machines: Machines, sizes: PartSizes) -> list[Part]:
    """The parts as they lie in the drawn pose."""
    width, hole = usual_sizes(machines.design, sizes)
    kerf = sizes.kerf
    if not kerf < hole < width:
        raise FileError(
            f"The hole ({hole:g}) must be wider than the kerf ({kerf:g}) and narrower than the bar ({width:g})."
        )
    parts = []
    for link, wanted in _openings(machines, width).items():
        openings = _sharing_holes(wanted, _SAME_HOLE * machines.design.size)
        _check_apart(link, openings, hole)
        fewest = 2 if link == GROUND else 1  # a single pivot needs no frame
        if len(openings) < fewest:
            continue
        corners = hull([centre for opening in openings for centre in opening.centres])
        distinct = dict.fromkeys(opening.centres for opening in openings)
        cuts = [Contour(list(centres), (hole - kerf) / 2) for centres in distinct]
        outline = Contour(corners, (width + kerf) / 2)
        parts.append(Part(link, outline, cuts, sum(corners) / len(corners), _LABEL_HEIGHT * width))
    if not parts:
        raise FileError("The sketch has no link to cut.")
    return parts


def _openings(machines: Machines, width: float) -> dict[str, list[_Opening]]:
    """By link. A sliding block has two pins in its guide's slot, a bar's width apart, so that it cannot turn."""
    design = machines.design
    openings = {
        link: [_Opening(point, (design.at[point],)) for point in separate_points(design, link)] for link in design.links
    }
    for name, slide in design.slides.items():
        at = design.at[slide.point]
        along = heading(slide.angle)
        low, high = machines.strokes[name]
        reached = [low, high]
        if not slide.turns:
            pins = [design.at[point] - at for point in design.links[slide.guide]]
            room_ahead = min((abs(pin - along * (high + width)) for pin in pins), default=0)
            room_behind = min((abs(pin - along * (low - width)) for pin in pins), default=0)
            step = width if room_ahead >= room_behind else -width
            openings[slide.link].append(_Opening(f"the second pin of {name}", (at + step * along,)))
            reached += [low + step, high + step]
        ends = hull([at + along * min(reached), at + along * max(reached)])
        openings[slide.guide].append(_Opening(name, tuple(ends)))
    return openings


def _sharing_holes(openings: list[_Opening], reach: float) -> list[_Opening]:
    """Less the holes that are within `reach` of an earlier one."""
    kept = []
    holes: list[complex] = []
    for opening in openings:
        if len(opening.centres) > 1:
            kept.append(opening)
        elif all(abs(opening.centres[0] - hole) > reach for hole in holes):
            kept.append(opening)
            holes.append(opening.centres[0])
    return kept


def _check_apart(link: str, openings: list[_Opening], hole: float) -> None:
    holes = [opening for opening in openings if len(opening.centres) == 1]
    for first, second in itertools.combinations(holes[:_MOST_HOLES_CHECKED], 2):
        gap = abs(first.centres[0] - second.centres[0])
        if gap <= hole:
            raise FileError(
                f"On {link}, the holes for {first.purpose} and {second.purpose} would merge: they are {gap:.3g} apart."
            )
