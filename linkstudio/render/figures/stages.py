"""Pieces seen from the front: in each stage of assembly, where what it adds is coloured and named, or on a bed."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath

from linkstudio.fabrication.assembly import Assembly
from linkstudio.fabrication.instructions import Stage, centre_of, holes_of
from linkstudio.fabrication.pieces import Piece
from linkstudio.model.design import MILLIMETRES, Design
from linkstudio.model.units import figure
from linkstudio.render import painting
from linkstudio.render.figures.figure import Figure
from linkstudio.render.figures.writers import captioned
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.theme import LIGHT
from linkstudio.render.three_d.assembly import piece_colour

_WIDTH, _LOWEST, _HIGHEST, _MARGIN = 330, 110, 260, 14  # pixels
_FADED = "#f4f5f7"
_GLASS = 0.55  # the opacity of a front plate
_LEAST_DOT = 2.0  # pixels
_SIDES = (0, -1j, 1j, 1, -1, -2j, 2j)  # where a name is tried, in its own sizes from its place


def stage_figures(assembly: Assembly, stages: Sequence[Stage]) -> list[Figure]:
    """All at one scale."""
    extent = np.concatenate([piece.outline.points for piece in assembly.pieces])
    height = float(np.clip(_WIDTH * np.ptp(extent.imag) / np.ptp(extent.real), _LOWEST, _HIGHEST))
    camera = Camera.fitting(extent, _WIDTH, height, _MARGIN)
    figures = []
    earlier: list[Piece] = []
    for stage in stages:
        figures.append(Figure(_WIDTH, height, _Picture(assembly, stage, earlier, camera).paint, to_scale=True))
        earlier = [*earlier, *stage.pieces]
    return figures


def bed_figure(design: Design, pieces: Sequence[Piece], beds: int) -> Figure:
    """Pieces as they lie on a printer's bed, with the room that they need."""
    prisms = sorted((prism for piece in pieces for prism in piece.prisms), key=lambda prism: prism.top)
    extent = np.concatenate([prism.outline.points for prism in prisms])
    width, depth = (figure(np.ptp(side) * MILLIMETRES[design.units], 3) for side in (extent.real, extent.imag))

    def paint(painter: QPainter, page_width: float, page_height: float) -> None:
        camera = Camera.fitting(extent, page_width, page_height, 2 * _MARGIN)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(LIGHT.pen("text", 0.7))
        for prism in prisms:
            painter.setBrush(QColor(piece_colour(prism, design, LIGHT)))
            painter.drawPath(_face(prism, camera))

    room = f"{beds} beds" if beds > 1 else f"{width} × {depth} mm"
    return captioned(Figure(440, 400, paint), f"{len(pieces)} to print, on {room}")


class _Picture:
    def __init__(self, assembly: Assembly, stage: Stage, earlier: list[Piece], camera: Camera) -> None:
        self._design = assembly.design
        self._stage = stage
        self._earlier = earlier
        self._camera = camera

    def paint(self, painter: QPainter, width: float, height: float) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        added = {piece.name for piece in self._stage.pieces}
        prisms = [prism for piece in (*self._earlier, *self._stage.pieces) for prism in piece.prisms]
        for prism in sorted(prisms, key=lambda prism: prism.top):
            colour = QColor(piece_colour(prism, self._design, LIGHT) if prism.name in added else _FADED)
            painter.setPen(LIGHT.pen("text", 0.7) if prism.name in added else LIGHT.pen("muted", 0.5, 0.6))
            if prism.kind == "plate" and prism.layer:
                colour.setAlphaF(_GLASS)
            painter.setBrush(colour)
            painter.drawPath(_face(prism, self._camera))
        painter.setPen(LIGHT.pen("paper", 0.6))
        painter.setBrush(LIGHT.colour("text"))
        for mark in (mark for timing in self._stage.timings for mark in timing):
            painting.circle(painter, self._camera.screen(mark.at), max(_LEAST_DOT, mark.radius * self._camera.scale))
        self._paint_names(painter)

    def _paint_names(self, painter: QPainter) -> None:
        """Of the pins that the stage works on or lays parts over, and of those parts."""
        design = self._design
        flats = [piece for piece in self._stage.pieces if piece.kind in ("part", "plate")]
        parts = [piece for piece in flats if piece.kind == "part"]
        pins = {point: design.at[point] for part in flats for point in holes_of(design, part)}
        pins |= {piece.pin: centre_of(piece) for piece in self._stage.pieces if piece.pin}
        dots = [mark.at for timing in self._stage.timings for mark in timing]
        taken = [_box(self._camera.screen(place), 8 + 8j) for place in (*pins.values(), *dots)]
        painter.setFont(painting.font(10, bold=True))
        for name, place in pins.items():
            self._paint_name(painter, name, place, taken)
        painter.setFont(painting.font(10))
        for part in parts:
            self._paint_name(painter, part.name, complex(np.mean(part.outline.corners)), taken)

    def _paint_name(self, painter: QPainter, name: str, place: complex, taken: list[QRectF]) -> None:
        metrics = QFontMetricsF(painter.font())
        name = metrics.elidedText(name, Qt.TextElideMode.ElideRight, _WIDTH / 3)
        size = complex(metrics.horizontalAdvance(name) + 6, metrics.height())
        pixel = self._camera.screen(place)
        tries = [pixel + complex(side.real * (size.real / 2 + 6), side.imag * (size.imag + 1)) for side in _SIDES]
        tries = [complex(np.clip(at.real, size.real / 2, _WIDTH - size.real / 2), at.imag) for at in tries]
        free = (each for each in tries if not any(_box(each, size).intersects(box) for box in taken))
        centre = next(free, tries[1])
        taken.append(_box(centre, size))
        painting.text(painter, LIGHT, centre, name, boxed=True)


def _face(piece: Piece, camera: Camera) -> QPainterPath:
    face = QPainterPath()
    face.setFillRule(Qt.FillRule.OddEvenFill)
    for line in (piece.outline, *piece.cuts):
        face.addPolygon(painting.corners(camera.screen(line.points)))
    return face


def _box(centre: complex, size: complex) -> QRectF:
    return QRectF(painting.at(centre - size / 2), painting.at(centre + size / 2))
