"""Small pictures of designs."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QListWidget

from linkstudio.analysis.moment import Moment
from linkstudio.gui.widgets import with_properties
from linkstudio.render.options import Options
from linkstudio.render.sketch import layers
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.three_d.sphere import EYE, sphere
from linkstudio.render.three_d.view import Solid, paint_solid


def thumbnail(moment: Moment, size: QSize, ratio: float, dark: bool, camera: Camera | None = None) -> QPixmap:
    """The whole motion in view, unless a `camera` is given."""
    options, picture = Options(dark=dark, names=False, ranges=False, task=False), QPixmap(size * ratio)
    picture.setDevicePixelRatio(ratio)
    picture.fill(options.theme.colour("paper"))
    with QPainter(picture) as painter:
        if moment.study.sphere:
            solid = sphere(moment)
            small = [shape._replace(size=min(shape.size, 3), text="") for shape in solid.shapes]
            paint_solid(painter, Solid(small, globe=True), EYE, options.theme, size.width(), size.height())
        camera = camera or Camera.fitting(layers.extent(moment.study), size.width(), size.height(), 14)
        layers.paint_drawing(painter, Scene(moment, camera, 3.2), options)
    return picture


class ThumbnailList(QListWidget):
    """Pictures with captions, in rows."""

    def __init__(self, size: QSize, name: str) -> None:
        super().__init__()
        with_properties(self, viewMode=QListWidget.ViewMode.IconMode, iconSize=size, accessibleName=name)
        self.setGridSize(size + QSize(16, 30))
        self.setMovement(QListWidget.Movement.Static)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)

    def set_picture(self, row: int, picture: QPixmap) -> None:
        self.item(row).setIcon(untinted(picture))
        self.item(row).setSizeHint(self.gridSize() - QSize(4, 4))


def untinted(picture: QPixmap) -> QIcon:
    """An icon that keeps its colours when its item is selected."""
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)
    return icon
