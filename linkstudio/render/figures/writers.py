"""Figures as PNG, SVG, PDF and GIF."""

from __future__ import annotations

import io
import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from linkstudio.render import painting
from linkstudio.render.figures.figure import DOTS_PER_INCH, Figure
from linkstudio.render.theme import LIGHT

if TYPE_CHECKING:
    from PIL import Image

Picture = QImage
SHORTEST_FRAME = 0.02  # seconds; viewers show a shorter one for far longer
_LONGEST_GIF = 600.0  # seconds; equal frames are merged, and one cannot last much longer
_METRES_PER_INCH = 0.0254
_POINTS_PER_INCH = 72


def image(figure: Figure, scale: float) -> QImage:
    """With `scale` pixels to one of the figure's."""
    width = max(1, round(figure.width * scale))
    height = max(1, round(figure.height * scale))
    picture = QImage(width, height, QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.white)
    with QPainter(picture) as painter:
        painter.scale(scale, scale)
        figure.paint(painter, figure.width, figure.height)
    dots_per_metre = round(scale * DOTS_PER_INCH / _METRES_PER_INCH)
    picture.setDotsPerMeterX(dots_per_metre)
    picture.setDotsPerMeterY(dots_per_metre)
    return picture


def captioned(figure: Figure, words: str, line: int = 0) -> Figure:
    """With text in its lower left corner, on a `line` that is counted from there."""

    def paint(painter: QPainter, width: float, height: float) -> None:
        painter.save()
        figure.paint(painter, width, height)
        painter.restore()
        painter.setFont(painting.font(12))
        painting.text(painter, LIGHT, complex(10, height - 14 - 16 * line), words, "muted", side=1)

    return figure._replace(paint=paint)


def png(figure: Figure, scale: float) -> bytes:
    buffer = QBuffer()
    image(figure, scale).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def svg(figure: Figure, title: str) -> bytes:
    size = QSize(round(figure.width), round(figure.height))
    page = QRectF(0, 0, size.width(), size.height())
    buffer = QBuffer()
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setResolution(DOTS_PER_INCH)
    generator.setSize(size)
    generator.setViewBox(page)
    generator.setTitle("".join(filter(str.isprintable, title)))
    generator.setDescription("")
    with QPainter(generator) as painter:
        painter.fillRect(page, Qt.GlobalColor.white)
        figure.paint(painter, figure.width, figure.height)
    return bytes(buffer.data().data())


def pdf(pages: Sequence[Figure], title: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    points = QSizeF(pages[0].width, pages[0].height) * (_POINTS_PER_INCH / DOTS_PER_INCH)
    writer = QPdfWriter(buffer)
    writer.setResolution(DOTS_PER_INCH)
    writer.setPageSize(QPageSize(points, QPageSize.Unit.Point, matchPolicy=QPageSize.SizeMatchPolicy.ExactMatch))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(title)
    writer.setCreator("LinkStudio")
    with QPainter(writer) as painter:
        for number, page in enumerate(pages):
            if number:
                writer.newPage()
            page.paint(painter, page.width, page.height)
    return bytes(buffer.data().data())


def _frame_times(seconds: float, count: int) -> list[int]:
    """In milliseconds. A GIF counts hundredths of a second, so each frame makes up for the rounding of the last."""
    each = max(min(seconds, _LONGEST_GIF) / count, SHORTEST_FRAME)
    ends = [10 * round(100 * each * number) for number in range(count + 1)]
    return [end - begin for begin, end in itertools.pairwise(ends)]


class Animation:
    """A GIF that loops. All its frames share the palette of the first."""

    def __init__(self) -> None:
        self._frames: list[Image.Image] = []

    def add_frame(self, picture: QImage) -> None:
        from PIL import Image

        frame = Image.frombytes("RGB", (picture.width(), picture.height()), bytes(picture.constBits()), "raw", "BGRX")
        palette = self._frames[0] if self._frames else frame.quantize(255, Image.Quantize.MAXCOVERAGE)
        self._frames.append(frame.quantize(palette=palette, dither=Image.Dither.NONE))

    def gif(self, seconds: float) -> bytes:
        """It lasts so many `seconds`, as nearly as a GIF can."""
        first, *others = self._frames
        stream = io.BytesIO()
        times = _frame_times(seconds, len(self._frames))
        first.save(stream, "GIF", save_all=True, append_images=others, duration=times, loop=0, optimize=False)
        return stream.getvalue()
