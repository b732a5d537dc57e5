"""A picture of what keeps still while a large sketch is dragged, so that a frame paints only what moves."""

from collections.abc import Collection

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPixmap

from linkstudio.model.design import GROUND
from linkstudio.model.edits import Part
from linkstudio.render.options import Options
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.scene import Portion, Scene

_STILL = 0.01  # pixels that a point may move unseen, by round-off


class Backdrop:
    """For one drag, from the scene at its start. Whatever has once moved stays out of the picture."""

    def __init__(self, start: Scene) -> None:
        self._start = start
        self._moved: set[str] = set()
        self._picture = QPixmap()
        self._painted_for: object = None

    def behind(self, scene: Scene, options: Options, lit: Collection[Part], pixel_ratio: float) -> Scene:
        """The scene with only its changing portion left to paint."""
        if scene.camera != self._start.camera:
            self._start = scene
        live = self._changing(scene, lit)
        wanted = (live, scene.design.links, scene.camera, scene.radius, options, pixel_ratio)
        if wanted != self._painted_for:
            self._painted_for = wanted
            still = Portion(scene.design.links.keys() - live.links, scene.points.keys() - live.points)
            self._picture = _painted(scene.only(still), options, pixel_ratio)
        return scene.only(live, self._picture)

    def _changing(self, scene: Scene, lit: Collection[Part]) -> Portion:
        """The links that have moved, or are lit or at fault, or whose shapes depend on more than their points."""
        design = scene.design
        before = self._start.points
        for name, pixel in scene.points.items():
            if name not in before or abs(pixel - before[name]) > _STILL:
                self._moved.add(name)
        points = (self._moved | {part.name for part in lit if part.kind == "point"}) & scene.points.keys()
        links = {link for point in points for link in design.holders[point]}
        links.update(part.name for part in lit if part.kind == "link")
        links.update(link for finding in scene.study.machines.freedom.findings for link in finding.links)
        links.update(link for slide in design.slides.values() for link in (slide.link, slide.guide))
        links.update(body.link for body in scene.bodies)
        links.update(scene.parts.links)
        points.update(point for link in links - {GROUND} for point in design.links[link])
        return Portion(links, points)


def _painted(scene: Scene, options: Options, pixel_ratio: float) -> QPixmap:
    picture = QPixmap(QSize(round(scene.camera.width), round(scene.camera.height)) * pixel_ratio)
    picture.setDevicePixelRatio(pixel_ratio)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        scene.paint_bare(painter, options.theme)
        layers.paint_names(painter, scene, options)
    return picture
