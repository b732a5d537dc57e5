"""Small pictures of designs."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QPainter, QPixmap

from linkstudio.analysis.moment import Moment
from linkstudio.render.options import Options
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.three_d.eye import SPHERE_EYE
from linkstudio.render.three_d.projection import paint_solid
from linkstudio.render.three_d.solid import Solid
from linkstudio.render.three_d.sphere import sphere


def thumbnail(moment: Moment, size: QSize, ratio: float, dark: bool, camera: Camera | None = None) -> QPixmap:
    """The whole motion in view, unless a `camera` is given."""
    options, picture = Options(dark=dark, names=False, ranges=False, task=False), QPixmap(size * ratio)
    picture.setDevicePixelRatio(ratio)
    picture.fill(options.theme.colour("paper"))
    with QPainter(picture) as painter:
        if moment.study.sphere:
            solid = sphere(moment)
            small = [shape._replace(size=min(shape.size, 3), text="") for shape in solid.shapes]
            paint_solid(painter, Solid(small, globe=True), SPHERE_EYE, options.theme, size.width(), size.height())
        camera = camera or Camera.fitting(layers.extent(moment.study), size.width(), size.height(), 14)
        layers.paint_drawing(painter, Scene(moment, camera, 3.2), options)
    return picture
