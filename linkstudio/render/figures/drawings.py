"""The views that draw links: the mechanism, its assemblies and its parts."""

from __future__ import annotations

import cmath
import math

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from linkstudio.analysis.circuits.assembling import assemblies as find_assemblies
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.errors import FileError
from linkstudio.fabrication.parts import laid_out
from linkstudio.model.design import GROUND, MILLIMETRES, Design
from linkstudio.model.geometry import cross
from linkstudio.model.shapes import dimensions
from linkstudio.model.spherical import planar
from linkstudio.render import painting
from linkstudio.render.charts.circuits import circuit_hue
from linkstudio.render.figures.figure import DOTS_PER_INCH, Figure, FigureRequest, solid_figure
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.sketch.underlay import paint_underlay
from linkstudio.render.theme import LIGHT
from linkstudio.render.three_d import sphere

_MARGIN = 70.0
_LARGEST_PAGE = 5000  # mm; PDF's own limit is 200 inches


def _true_scale(design: Design, size: complex) -> float:
    """Pixels to the unit."""
    if (longest := max(size.real, size.imag) * MILLIMETRES[design.units]) > _LARGEST_PAGE:
        raise FileError(f"At 1:1 the page would be {longest:.0f} mm long; the limit is {_LARGEST_PAGE} mm.")
    return MILLIMETRES[design.units] * DOTS_PER_INCH / 25.4


def drawing(order: FigureRequest) -> Figure:
    moment, options, settings = order.moment, order.options, order.settings
    study, design = moment.study, moment.study.design
    if study.sphere:
        return solid_figure(sphere.sphere(moment), options.sphere_eye)
    extent, circuit = layers.extent(study), study.movement.circuit
    size = complex(np.ptp(extent.real), np.ptp(extent.imag)) if len(extent) else 0j
    scale = _true_scale(design, size) if settings.true_scale else 0.0
    count = settings.ghosts if circuit.moves else 0
    ghosts = [moment.laps_later(i / (count + 1)) for i in range(1, count + 1)]

    def paint(painter: QPainter, width: float, height: float) -> None:
        camera = Camera.fitting(extent, width, height, min(_MARGIN, min(width, height) / 7))
        camera = camera._replace(scale=scale or camera.scale)
        if design.underlay and options.underlay:
            paint_underlay(painter, camera, design.underlay)
        for ghost in ghosts:
            layers.paint_ghost(painter, Scene(ghost, camera), LIGHT, 0.16)
        layers.paint_drawing(painter, scene := Scene(moment, camera), options)
        if settings.dimensions:
            _paint_dimensions(painter, scene)
        notes = [f"Lengths in {design.units}"] * settings.dimensions + ["Scale 1:1"] * settings.true_scale
        painter.setFont(painting.font(11))
        painting.text(painter, LIGHT, complex(10, height - 12), ". ".join(notes), "muted", side=1)

    page = size * scale + 2 * _MARGIN * (1 + 1j)
    return Figure(math.ceil(page.real), math.ceil(page.imag), paint, True) if scale else Figure(800, 600, paint)


def _paint_dimensions(painter: QPainter, scene: Scene) -> None:
    """Each length on a line beside its link, on the side away from the rest of that link or of the mechanism."""
    design = scene.design
    painter.setFont(painting.font(11))
    for link, (p, q) in [(name, pair) for name in design.links for pair in dimensions(design, name)]:
        start, end = scene.points[p], scene.points[q]
        if abs(end - start) < 1:
            continue
        others = [scene.points[name] for name in (design.links[link] if len(design.links[link]) > 2 else design.points)]
        along = (end - start) / abs(end - start)
        out = along * (-1j if cross(along, sum(others) / len(others) - start) > 0 else 1j)
        reach, middle = 42 if link == GROUND else 24, (start + end) / 2
        painter.setPen(LIGHT.pen("muted", 0.7))
        for point in (start, end):
            painting.line(painter, point + 9 * out, point + (reach + 4) * out)
            painting.arrow(painter, middle + reach * out, point + reach * out, 7)
        painter.save()
        painter.translate(painting.at(middle + reach * out))
        painter.rotate(math.degrees(cmath.phase(along if along.real >= 0 else -along)))
        painting.text(painter, LIGHT, 0j, f"{design.distance(p, q):.5g}", boxed=True)
        painter.restore()


def assemblies(order: FigureRequest) -> Figure:
    found = find_assemblies(order.moment.study.subject, progress=order.progress).assemblies[:48]
    columns = math.ceil(math.sqrt(len(found)))
    rows, places = math.ceil(len(found) / columns), [z for each in found for z in each.design.at.values()]

    def paint(painter: QPainter, width: float, height: float) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        camera = Camera.fitting(places, width / columns, height / rows, 30)
        for i, each in enumerate(found):
            painter.save()
            painter.translate(i % columns * camera.width, i // columns * camera.height)
            painter.setClipRect(QRectF(0, 0, camera.width, camera.height))
            Scene(Moment(study_of(each.design)), camera, 4).paint(painter, LIGHT)
            painter.setFont(painting.font(12, bold=True))
            number = each.circuit or 0
            painting.text(
                painter, LIGHT, 10 + 12j, f"circuit {number + 1}" + ", as drawn" * (not i), circuit_hue(number), 1
            )
            painter.restore()

    return Figure(320 * columns, 260 * rows, paint)


def parts(order: FigureRequest) -> Figure:
    """At 1:1, to print as a template."""
    design = planar(order.moment.study.subject, "Cutting parts")
    placed, sheet = laid_out(order.moment.study.machines, order.settings)
    scale = _true_scale(design, sheet)

    def paint(painter: QPainter, width: float, height: float) -> None:
        camera = Camera(sheet / 2, scale, width, height)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(painting.font(20))
        for part in placed:
            for contour in (part.outline, *part.cuts):
                painter.setPen(LIGHT.pen("text" if contour is part.outline else "red", part.height * scale / 14))
                painting.curve(painter, camera.screen(contour.points))
            painter.save()
            painter.translate(painting.at(camera.screen(part.label)))
            painter.scale(*[part.height * scale / 20] * 2)
            painting.text(painter, LIGHT, 0j, part.name, "blue")
            painter.restore()

    return Figure(math.ceil(sheet.real * scale), math.ceil(sheet.imag * scale), paint, True)
