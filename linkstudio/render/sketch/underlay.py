"""The picture under a sketch."""

import base64
from functools import lru_cache

from PySide6.QtCore import QBuffer, QByteArray, QRectF
from PySide6.QtGui import QImage, QImageReader, QPainter

from linkstudio.model.design import Underlay
from linkstudio.render import painting
from linkstudio.render.sketch.camera import Camera


def decode_picture(data: bytes, formats: tuple[bytes, ...] = ()) -> QImage:
    """Qt itself refuses a picture that would take more than 256 MB."""
    buffer = QBuffer()
    buffer.setData(QByteArray(data))
    reader = QImageReader(buffer)
    reader.setAutoTransform(True)
    return reader.read() if not formats or reader.format().data() in formats else QImage()


@lru_cache(2)
def _picture_of(image: str) -> QImage:
    try:
        return decode_picture(base64.b64decode(image), (b"png", b"jpeg"))
    except ValueError:
        return QImage()


def paint_underlay(painter: QPainter, camera: Camera, underlay: Underlay) -> None:
    image = _picture_of(underlay.image)
    if image.isNull():
        return
    centre = camera.screen(complex(*underlay.centre))
    half = underlay.width * camera.scale * complex(1, image.height() / image.width()) / 2
    painter.save()
    painter.setOpacity(0.55)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(QRectF(painting.at(centre - half), painting.at(centre + half)), image)
    painter.restore()
