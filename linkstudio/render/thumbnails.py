"""Small pictures of designs."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QPainter, QPixmap

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy
from linkstudio.render.options import Options
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.three_d.eye import SPHERE_EYE
from linkstudio.render.three_d.projection import paint_solid
from linkstudio.render.three_d.solid import Solid
from linkstudio.render.three_d.sphere import sphere


def thumbnail(moment: Moment, size: QSize, ratio: float, dark: bool, camera: Camera | None = None) -> QPixmap:
    """The whole motion in view, unless a `camera` is given. `ratio` is the screen's pixels to one of `size`."""
    options = Options(dark=dark, names=False, link_names=False, measures=False, ranges=False, task=False)
    picture = QPixmap(size * ratio)
    picture.setDevicePixelRatio(ratio)
    picture.fill(options.theme.colour("paper"))
    with QPainter(picture) as painter:
        if isinstance(moment.study, PlanarStudy):
            camera = camera or Camera.fitting(layers.extent(moment.study), size.width(), size.height(), margin=14)
            layers.paint_drawing(painter, Scene(moment, camera, largest=3.2), options)
        else:
            thin = [shape._replace(size=min(shape.size, 3), text="") for shape in sphere(moment).shapes]
            paint_solid(painter, Solid(thin, globe=True), SPHERE_EYE, options.theme, size.width(), size.height())
    return picture
