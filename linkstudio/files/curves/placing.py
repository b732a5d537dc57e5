"""A drawing's line as the outline of a link, or as an obstacle, in the design's units and in its place."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from linkstudio.errors import FileError
from linkstudio.files.curves import Drawing
from linkstudio.files.curves.joining import Line
from linkstudio.files.curves.strokes import Role
from linkstudio.model.design import MILLIMETRES
from linkstudio.model.geometry import Complexes

_STRAY = 2e-4  # of a line's size, by which it may change so that it has fewer corners
_ROUND = 0.01  # of a circle's radius, by which its corners may be off it
_LEAST_CIRCLE_CORNERS = 9  # a square's or an octagon's corners are on a circle too
_ON_HOLE = 0.01  # of the distance between a link's furthest holes: how far a drawn circle may be from its hole
_MOST_CIRCLES = 60  # since every pair is tried
_MOST_LINES = 200  # likewise
_OF_PARTS = (Role.CURVE, Role.FRAME, Role.STRAIGHT)  # a plain rectangle round its holes looks like a frame


class Placed(NamedTuple):
    """A loop does not repeat its first corner. `notes` say what was chosen, guessed or left out."""

    corners: list[complex]
    closed: bool
    notes: list[str]


class _Match(NamedTuple):
    """The map ``turn * z + shift``, of the drawing's mirror image if `mirrored`, takes `circles` onto holes."""

    turn: complex
    shift: complex
    mirrored: bool
    circles: list[complex]

    def of(self, points: Complexes) -> Complexes:
        return self.turn * (points.conjugate() if self.mirrored else points) + self.shift


def obstacles_in(drawing: Drawing, units: str) -> list[Placed]:
    """Each line that no loop holds, where the drawing has it."""
    lines, notes = _in_units(drawing, units)
    if len(lines) > _MOST_LINES:
        raise FileError(f"The drawing has {len(lines)} lines. Keep those of the obstacles: {_MOST_LINES} at most.")
    areas = [_area(line) if line.closed else None for line in lines]
    outer = [line for line in lines if not any(_holds(area, line) for area in areas if area is not None)]
    if len(outer) < len(lines):
        notes.append(f"Lines inside others were left out: {len(lines) - len(outer)}.")
    return [Placed(_corners(line), line.closed, notes) for line in outer]


def outline_in(drawing: Drawing, units: str, holes: Sequence[complex]) -> tuple[Placed, bool]:
    """The outline of a link with these holes, and whether circles of the drawing placed it."""
    lines, notes = _in_units(drawing, units)
    loops = sorted((line for line in lines if line.closed), key=lambda line: _area(line).area)
    if not loops:
        raise FileError("The drawing has no closed line, which an outline must be.")
    circles = [centre for line in loops[:-1] if (centre := _centre(line)) is not None][:_MOST_CIRCLES]
    matches = _matches(circles, holes)
    match = max(matches, key=lambda each: (len(each.circles), not each.mirrored, each.turn.real), default=None)
    round_them = [line for line in loops if match and _holds_all(line, match.circles)]
    if match and round_them:
        outline = round_them[0]
        turned_over = ", turned over" if match.mirrored else ""
        notes.append(f"Placed by {len(match.circles)} of its circles{turned_over}.")
    else:
        curves = [line for line in loops if line.role is Role.CURVE and _centre(line) is None]
        outline = (curves or loops)[-1]
        match = _along(outline, holes)
        reason = "No two of its circles are as far apart as the holes" if len(circles) > 1 else "No circles place it"
        notes.append(f"{reason}, so it is centred along the link.")
    notes += _left_out(lines, outline, match.circles)
    corners = match.of(np.array(_corners(outline)))
    return Placed(corners.tolist(), True, notes), bool(match.circles)


def _left_out(lines: list[Line], outline: Line, holes: list[complex]) -> Iterator[str]:
    """`holes` are the centres of the circles that stand for the link's own."""
    others = [line for line in lines if line is not outline and not (line.closed and _centre(line) in holes)]
    area = _area(outline)
    cut_outs = sum(line.closed and _holds(area, line) for line in others)
    if cut_outs:
        lost = "Its inner cut-out is" if cut_outs == 1 else f"Its {cut_outs} inner cut-outs are"
        yield f"{lost} not kept: the part is solid but for the link's own holes and slots."
    if len(others) > cut_outs:
        yield f"Other lines were left out: {len(others) - cut_outs}."


def _in_units(drawing: Drawing, units: str) -> tuple[list[Line], list[str]]:
    notes = list(drawing.notes)
    if drawing.units is None:
        notes.append(f"The drawing has no units, and was read in {units}.")
    factor = MILLIMETRES[drawing.units or units] / MILLIMETRES[units]
    lines = [line for line in drawing.lines if line.role in _OF_PARTS] or drawing.lines
    return [line._replace(points=line.points * factor) for line in lines], notes


def _xy(points: Complexes) -> np.ndarray:
    return np.column_stack([points.real, points.imag])


def _area(loop: Line) -> shapely.Polygon:
    return shapely.Polygon(_xy(loop.points)) if len(loop.points) > 3 else shapely.Polygon()


def _holds(area: shapely.Polygon, line: Line) -> bool:
    return bool(shapely.contains_xy(area, line.points.real, line.points.imag).all())


def _holds_all(loop: Line, places: list[complex]) -> bool:
    return _holds(_area(loop), loop._replace(points=np.array(places)))


def _corners(line: Line) -> list[complex]:
    size = abs(line.points - line.points[0]).max()
    simple = shapely.LineString(_xy(line.points)).simplify(_STRAY * size)
    corners = [complex(x, y) for x, y in simple.coords]
    return corners[:-1] if line.closed else corners


def _centre(loop: Line) -> complex | None:
    """Of a circle."""
    area = _area(loop)
    if len(loop.points) <= _LEAST_CIRCLE_CORNERS or not area.area:
        return None
    centre = complex(area.centroid.x, area.centroid.y)
    radii = abs(loop.points - centre)
    return centre if np.ptp(radii) <= 2 * _ROUND * radii.mean() else None


def _furthest(places: Sequence[complex]) -> tuple[complex, complex]:
    return max(itertools.combinations_with_replacement(places, 2), key=lambda pair: abs(pair[1] - pair[0]))


def _matches(circles: list[complex], holes: Sequence[complex]) -> Iterator[_Match]:
    """Each way to put two circles on the furthest holes; or one circle, unturned, on a link's only hole."""
    start, end = _furthest(holes)
    if start == end:
        yield from (_Match(1, start - circle, False, [circle]) for circle in circles[:1])
        return
    reach = _ON_HOLE * abs(end - start)
    for pair, mirrored in itertools.product(itertools.permutations(circles, 2), (False, True)):
        first, second = (circle.conjugate() if mirrored else circle for circle in pair)
        if abs(abs(second - first) - abs(end - start)) > reach:
            continue
        turn = (end - start) / (second - first)
        turn /= abs(turn)
        match = _Match(turn, (start + end - turn * (first + second)) / 2, mirrored, [])
        misses = abs(match.of(np.array(circles))[:, None] - np.array(holes))
        nearest = misses.argmin(axis=0)[misses.min(axis=0) <= reach]
        yield match._replace(circles=[circles[index] for index in nearest])


def _along(loop: Line, holes: Sequence[complex]) -> _Match:
    """The narrowest rectangle round the loop is centred on the furthest holes, with its length along them."""
    box = [complex(x, y) for x, y in shapely.get_coordinates(shapely.oriented_envelope(_area(loop)))]
    if len(box) < 4:
        raise FileError("The drawing's outline encloses nothing.")
    length = max(box[1] - box[0], box[2] - box[1], key=abs)
    if (length.real, length.imag) < (0, 0):
        length = -length
    start, end = _furthest(holes)
    turn = (end - start) / length if start != end else 1
    turn /= abs(turn)
    return _Match(turn, (start + end - turn * (box[0] + box[2])) / 2, False, [])
