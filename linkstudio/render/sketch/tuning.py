"""A tuning on the canvas: how far each point may go, and the tuned sketch over the traces that it had."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtGui import QPainter

from linkstudio.analysis.study import PlanarStudy
from linkstudio.model.design import Design
from linkstudio.render import painting
from linkstudio.render.options import Options
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.theme import Theme

_SHORTEST_ARROW = 6.0  # pixels


def paint_reaches(
    painter: QPainter, camera: Camera, theme: Theme, places: Mapping[str, complex], reaches: Mapping[str, float]
) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(theme.pen("green", 1.0, 0.7, dashed=True))
    painter.setBrush(theme.colour("green", 0.05))
    for point, reach in reaches.items():
        painting.circle(painter, camera.screen(places[point]), reach * camera.scale)


def paint_tuned(painter: QPainter, scene: Scene, options: Options, before: PlanarStudy) -> None:
    """The old traces are dashed, and an arrow leads from where each point was drawn to where it is drawn now."""
    plain = Options(dark=options.dark, names=options.names, link_names=False, ranges=False, task=False)
    layers.paint_drawing(painter, scene, replace(plain, frozen=before))
    _paint_moves(painter, scene.camera, options.theme, before.design, scene.design)


def _paint_moves(painter: QPainter, camera: Camera, theme: Theme, before: Design, after: Design) -> None:
    painter.setPen(theme.pen("green", 1.5))
    painter.setBrush(theme.colour("green"))
    for point, place in before.at.items():
        start, end = camera.screen(place), camera.screen(after.at[point])
        if abs(end - start) > _SHORTEST_ARROW:
            painting.arrow(painter, start, end, 6)
