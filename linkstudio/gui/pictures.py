"""Figures as PNG and SVG."""

from PySide6.QtCore import QBuffer, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from linkstudio.gui.figures import Figure

DOTS_PER_INCH = 96


def image(figure: Figure, scale: float = 2.0) -> QImage:
    picture = QImage(round(figure.width * scale), round(figure.height * scale), QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.white)
    with QPainter(picture) as painter:
        painter.scale(scale, scale)
        figure.paint(painter, figure.width, figure.height)
    return picture


def png(figure: Figure) -> bytes:
    buffer = QBuffer()
    image(figure).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def svg(figure: Figure) -> bytes:
    buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setResolution(DOTS_PER_INCH)
    generator.setSize(QSize(round(figure.width), round(figure.height)))
    generator.setViewBox(page := QRectF(0, 0, figure.width, figure.height))
    generator.setTitle("LinkStudio")
    generator.setDescription("")
    with QPainter(generator) as painter:
        painter.fillRect(page, Qt.GlobalColor.white)
        figure.paint(painter, figure.width, figure.height)
    return bytes(buffer.data().data())


WRITERS = {".svg": svg, ".png": png}
