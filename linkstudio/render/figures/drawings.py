"""The figures that draw links: the mechanism, its assemblies and its parts."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.errors import FileError
from linkstudio.fabrication.layout import Sheet
from linkstudio.model.design import GROUND, MILLIMETRES
from linkstudio.model.geometry import cross
from linkstudio.model.shapes import dimensions
from linkstudio.render import painting
from linkstudio.render.figures.figure import DOTS_PER_INCH, Figure
from linkstudio.render.hues import circuit_hue
from linkstudio.render.options import Options
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.framing import framed
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.sketch.underlay import paint_underlay
from linkstudio.render.theme import LIGHT

if TYPE_CHECKING:
    from linkstudio.analysis.circuits.assembling import Assembly

_MARGIN = 70.0  # pixels, for the pivots' symbols, the names and the dimensions
_LARGEST_PAGE = 5000  # mm; PDF's own limit is 200 inches
_GHOST_OPACITY = 0.16
_MOST_ASSEMBLIES = 48  # more would be too small to read
_LABEL_FONT = 20  # pixels; a part's name is set in this size, and then scaled


def _true_scale(size: complex, units: str) -> float:
    """Pixels to the unit."""
    longest = max(size.real, size.imag) * MILLIMETRES[units]
    if longest > _LARGEST_PAGE:
        raise FileError(f"At 1:1 the page would be {longest:.0f} mm long; the limit is {_LARGEST_PAGE} mm.")
    return MILLIMETRES[units] * DOTS_PER_INCH / MILLIMETRES["in"]


def drawing(moment: Moment, options: Options, true_scale: bool, dimensioned: bool, ghost_count: int) -> Figure:
    """A sketch with its whole motion in view. Its ghosts are spread evenly round the circuit."""
    design = moment.pose.design
    extent = layers.extent(moment.study)
    size = complex(np.ptp(extent.real), np.ptp(extent.imag)) if len(extent) else 0j
    scale = _true_scale(size, design.units) if true_scale else None
    ghosts = []
    if moment.study.movement.circuit.moves:
        ghosts = [moment.laps_later(number / (ghost_count + 1)) for number in range(1, ghost_count + 1)]
    notes = []
    if dimensioned:
        notes.append(f"Lengths in {design.units}")
    if true_scale:
        notes.append("Scale 1:1")

    def paint(painter: QPainter, width: float, height: float) -> None:
        camera = framed(moment.study, extent, width, height, margin=min(_MARGIN, min(width, height) / 7))
        if scale:
            camera = Camera.fitting(extent, width, height)._replace(scale=scale)
        if design.underlay and options.underlay:
            paint_underlay(painter, camera, design.underlay)
        for ghost in ghosts:
            layers.paint_ghost(
                painter, Scene(ghost, camera, true_shapes=options.shows_true_shapes), LIGHT, _GHOST_OPACITY
            )
        scene = Scene(moment, camera, true_shapes=options.shows_true_shapes)
        layers.paint_drawing(painter, scene, options)
        painter.setFont(painting.font(11))
        if dimensioned:
            for link in design.links:
                for first, second in dimensions(design, link):
                    _paint_dimension(painter, scene, link, first, second)
        painting.text(painter, LIGHT, complex(10, height - 12), ". ".join(notes), "muted", side=1)

    if not scale:
        return Figure(800, 600, paint)
    page = size * scale + 2 * _MARGIN * (1 + 1j)
    return Figure(math.ceil(page.real), math.ceil(page.imag), paint, to_scale=True)


def _paint_dimension(painter: QPainter, scene: Scene, link: str, first: str, second: str) -> None:
    """A length on a line beside its link, on the side away from the rest of that link or of the mechanism."""
    design = scene.design
    start, end = scene.points[first], scene.points[second]
    if abs(end - start) < 1:
        return
    rest = design.links[link] if len(design.links[link]) > 2 else design.points
    centre_of_rest = sum(scene.points[name] for name in rest) / len(rest)
    along = (end - start) / abs(end - start)
    outward = along * (-1j if cross(along, centre_of_rest - start) > 0 else 1j)
    offset = 42 if link == GROUND else 24  # pixels; the ground's line must clear the pivots' symbols
    middle = (start + end) / 2 + offset * outward
    painter.setPen(LIGHT.pen("muted", 0.7))
    for point in (start, end):
        painting.line(painter, point + 9 * outward, point + (offset + 4) * outward)
        painting.arrow(painter, middle, point + offset * outward, head=7)
    reading = along if along.real >= 0 else -along
    painter.save()
    painter.translate(painting.at(middle))
    painter.rotate(math.degrees(cmath.phase(reading)))
    painting.text(painter, LIGHT, 0j, f"{design.distance(first, second):.5g}", boxed=True)
    painter.restore()


def assembly_grid(assemblies: Sequence[Assembly]) -> Figure:
    """All at one scale. The first is the drawn one."""
    shown = assemblies[:_MOST_ASSEMBLIES]
    columns = math.ceil(math.sqrt(len(shown)))
    rows = math.ceil(len(shown) / columns)
    places = [place for assembly in shown for place in assembly.design.at.values()]

    def paint(painter: QPainter, width: float, height: float) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        camera = Camera.fitting(places, width / columns, height / rows, margin=30)
        for number, assembly in enumerate(shown):
            row, column = divmod(number, columns)
            circuit = assembly.circuit or 0
            caption = "locked" if assembly.circuit is None else f"circuit {circuit + 1}"
            if number == 0:
                caption += ", as drawn"
            painter.save()
            painter.translate(column * camera.width, row * camera.height)
            painter.setClipRect(QRectF(0, 0, camera.width, camera.height))
            Scene(Moment(study_of(assembly.design)), camera, largest=4).paint(painter, LIGHT)
            painter.setFont(painting.font(12, bold=True))
            painting.text(painter, LIGHT, 10 + 12j, caption, circuit_hue(circuit), side=1)
            painter.restore()

    return Figure(320 * columns, 260 * rows, paint)


def parts_template(sheet: Sheet, units: str) -> Figure:
    """At 1:1, to print and cut round."""
    scale = _true_scale(sheet.size, units)

    def paint(painter: QPainter, width: float, height: float) -> None:
        camera = Camera(sheet.size / 2, scale, width, height)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(painting.font(_LABEL_FONT))
        label_height = sheet.parts[0].label_height * scale

        def write(words: str, at: complex, colour: str, side: complex = 0) -> None:
            painter.save()
            painter.translate(painting.at(camera.screen(at)))
            painter.scale(label_height / _LABEL_FONT, label_height / _LABEL_FONT)
            painting.text(painter, LIGHT, 0j, words, colour, side)
            painter.restore()

        for part in sheet.parts:
            line_width = label_height / 14
            painter.setPen(LIGHT.pen("text", line_width))
            painting.curve(painter, camera.screen(part.outline.points))
            painter.setPen(LIGHT.pen("red", line_width))
            for cut in part.cuts:
                painting.curve(painter, camera.screen(cut.points))
            write(part.name, part.label_at, "blue")
        painter.setPen(LIGHT.pen("blue", label_height / 14))
        for mark in sheet.marks:
            painting.curve(painter, camera.screen(mark.points))
        for words, at in sheet.captions:
            write(words, at, "green", side=1)

    return Figure(math.ceil(sheet.size.real * scale), math.ceil(sheet.size.imag * scale), paint, to_scale=True)
