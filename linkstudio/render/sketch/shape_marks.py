"""What is said of shapes on the sketch: how near the links come to an obstacle, and where an outline is at fault."""

from collections.abc import Collection

import numpy as np
from PySide6.QtGui import QPainter

from linkstudio.analysis.measures.clearance import Clearance, clearances
from linkstudio.model.edits import Part
from linkstudio.model.geometry import Complexes, cross, dot
from linkstudio.render import painting
from linkstudio.render.sketch.placing import closed_path
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.sketch.true_shapes import plates_of
from linkstudio.render.theme import Theme

_ROOM_FOR_HEADS = 18  # pixels; a shorter dimension has its arrows outside
_TAIL = 14  # pixels of such an arrow
_HEAD = 6.0
_LEADER = 44  # pixels from a dimension up to its words, which are then clear of the names of joints
_RING = 9.0  # pixels round a fault


def paint_clearances(painter: QPainter, scene: Scene, theme: Theme, chosen: Collection[Part]) -> None:
    """Of each obstacle that is selected or that a link hits, with that link's ghost where it comes nearest."""
    for name, clearance in clearances(scene.study).items():
        if clearance.least < 0 or Part("obstacle", name) in chosen:
            _paint_clearance(painter, scene, theme, name, clearance)


def _paint_clearance(painter: QPainter, scene: Scene, theme: Theme, name: str, clearance: Clearance) -> None:
    is_hit = clearance.least < 0
    colour = "red" if is_hit else "accent"
    pose = clearance.machine.pose(clearance.travel)
    border = scene.camera.screen(pose.carry(clearance.link, plates_of(scene.study.machines).border(clearance.link)))
    edge = scene.obstacles.line(name)
    painter.setPen(theme.pen(colour, 1.2, dashed=True))
    painter.setBrush(theme.colour(colour, 0.08))
    painter.drawPath(closed_path(border))
    on_obstacle, on_link = _nearest_places(edge, border)
    if is_hit and len(crossings := _crossings(edge, border)):
        on_obstacle = complex(crossings[0])
    away = (on_link - on_obstacle) / abs(on_link - on_obstacle) if on_link != on_obstacle else -1j
    length = f"{abs(clearance.least):.3g} {scene.design.units}"
    painter.setPen(theme.pen(colour, 1.4))
    if is_hit:
        painting.curve(painter, edge)
        painting.mark(painter, theme, on_obstacle, "cross", colour, 5)
        words = f"{clearance.link} hits {name} by {length}"
        middle = on_obstacle
    else:
        end = on_obstacle + away * clearance.least * scene.camera.scale  # a wheel reaches beyond its plate
        _paint_dimension(painter, on_obstacle, end, away)
        words = f"{length} to {clearance.link}"
        middle = (on_obstacle + end) / 2
    side = -1 if middle.real > scene.camera.width / 2 else 1
    label_at = middle + _LEADER * complex(side / 2, -1)
    painter.setPen(theme.pen(colour, 0.8))
    painting.line(painter, middle, label_at)
    painter.setFont(painting.font(12))
    painting.text(painter, theme, label_at + 3 * side, words, colour, side, boxed=True)


def _paint_dimension(painter: QPainter, start: complex, end: complex, along: complex) -> None:
    if abs(end - start) >= _ROOM_FOR_HEADS:
        tails = [(start + end) / 2] * 2
    else:
        tails = [start - _TAIL * along, end + _TAIL * along]
        painting.line(painter, start, end)
    for tail, tip in zip(tails, (start, end), strict=True):
        painting.arrow(painter, tail, tip, _HEAD)


def _crossings(first: Complexes, second: Complexes) -> Complexes:
    edges, others = np.diff(first)[:, None], np.diff(second)
    offsets = second[:-1] - first[:-1, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        own_share = cross(offsets, others) / cross(edges, others)
        other_share = cross(offsets, edges) / cross(edges, others)
    rows, columns = np.nonzero((abs(own_share - 0.5) <= 0.5) & (abs(other_share - 0.5) <= 0.5))
    return np.asarray(first[rows] + edges[rows, 0] * own_share[rows, columns], complex)


def _nearest_places(first: Complexes, second: Complexes) -> tuple[complex, complex]:
    """On two lines that do not cross."""
    on_second, on_first = _nearest_to_corners(first, second)
    return min((on_first, on_second), _nearest_to_corners(second, first), key=lambda pair: abs(pair[1] - pair[0]))


def _nearest_to_corners(corners: Complexes, line: Complexes) -> tuple[complex, complex]:
    """The place on the line that is nearest to any of the corners, and that corner."""
    chords = np.diff(line)
    squares = np.maximum(abs(chords) ** 2, np.finfo(float).tiny)
    feet = line[:-1] + chords * (np.clip(dot(chords, corners[:, None] - line[:-1]), 0, squares) / squares)
    corner, chord = np.unravel_index(abs(feet - corners[:, None]).argmin(), feet.shape)
    return complex(feet[corner, chord]), complex(corners[corner])


def paint_outline_faults(painter: QPainter, scene: Scene, theme: Theme) -> None:
    """The banner has the words."""
    painter.setBrush(painting.NO_BRUSH)
    for fault in plates_of(scene.study.machines).faults:
        painter.strokePath(scene.parts.shape(fault.link).outline, theme.pen("red", 2))
        painter.setPen(theme.pen("red", 2))
        for place in fault.places:
            painting.circle(painter, scene.camera.screen(scene.pose.carry(fault.link, place)), _RING + scene.radius / 2)
