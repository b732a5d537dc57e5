"""What the Tolerance panel shows on the sketch: the bands round a trace, and one dimension."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from linkstudio.model.design import Design
from linkstudio.model.design.tolerances import Feature
from linkstudio.model.gears import wheels
from linkstudio.model.geometry import heading
from linkstudio.render import painting
from linkstudio.render.options import Options
from linkstudio.render.sketch.scene import Scene

_ARROW = 30  # pixels, each way
_RING = 15  # pixels


def bands(painter: QPainter, scene: Scene, options: Options) -> None:
    marks = options.tolerance_marks
    if marks is None or marks.regions is None or marks.design is not scene.design:
        return
    places, worst_case, statistical = marks.regions
    is_known = np.isfinite(places + worst_case).all(1)
    for offsets, hue, opacity in ((worst_case, "orange", 0.3), (statistical, "blue", 0.6)):
        corners = scene.camera.screen((places + marks.magnification * offsets)[is_known])
        shape = painting.path(np.pad(corners, ((0, 0), (0, 1)), constant_values=np.nan).ravel())
        shape.setFillRule(Qt.FillRule.WindingFill)
        painter.fillPath(shape, options.theme.colour(hue, opacity))
    if marks.magnification != 1:
        painter.setFont(painting.font(11))
        caption = f"Tolerance bands × {marks.magnification:g}"
        painting.text(painter, options.theme, complex(scene.camera.width - 12, 16), caption, "muted", side=-1)


def dimension(painter: QPainter, scene: Scene, options: Options) -> None:
    marks = options.tolerance_marks
    if marks is None or marks.feature is None or marks.design is not scene.design:
        return
    feature = marks.feature
    places = [scene.points[point] for point in _points_of(scene.design, feature)]
    painter.setPen(options.theme.pen("red", 2.5))
    painter.setBrush(painting.NO_BRUSH)
    if feature.kind == "length":
        middle = sum(places) / 2
        for end in places:
            painting.arrow(painter, middle, end, head=12)
    elif way := _way_of(scene, feature):
        for sense in (1, -1):
            painting.arrow(painter, places[-1], places[-1] + sense * _ARROW * way.conjugate() / abs(way), head=10)
    else:
        for place in places:
            painting.circle(painter, place, _RING)


def _points_of(design: Design, feature: Feature) -> list[str]:
    if feature.part_kind == "slide":
        return [design.slides[feature.of[0]].point]
    if feature.part_kind == "gear":
        return [wheel.axle for wheel in wheels(design, design.gears[feature.of[0]])]
    return list(feature.of)


def _way_of(scene: Scene, feature: Feature) -> complex | None:
    """The direction in which its error moves a point, if there is one."""
    if feature.kind in ("x", "y"):
        return 1 if feature.kind == "x" else 1j
    if feature.kind == "across":
        first, second = feature.of
        return 1j * (scene.pose.point(second) - scene.pose.point(first))
    if feature.kind == "offset" and (slide := scene.design.straight_slides.get(feature.of[0])):
        return 1j * heading(slide.angle) * scene.pose.turn(slide.guide)
    return None
