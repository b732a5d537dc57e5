"""Figures as PNG, SVG, PDF and GIF."""

from __future__ import annotations

import io
import math
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from linkstudio.analysis.moment import Moment
from linkstudio.errors import FileError
from linkstudio.exports.request import Settings
from linkstudio.model.design import GROUND
from linkstudio.render.figures.figure import DOTS_PER_INCH, Figure, FigureRequest
from linkstudio.render.figures.report import report
from linkstudio.render.figures.views import FIGURES

_FRAME_TIME = 40  # milliseconds
_MOST_PIXELS = 400_000_000  # in all the frames of a GIF


def _sized(figure: Figure, settings: Settings, usual: float) -> tuple[Figure, float]:
    """The figure in the shape that was asked for, and its pixels to one of its own."""
    width, height = settings.width, settings.height
    if width and height:
        scale = min(width / figure.width, height / figure.height)
        return figure._replace(width=width / scale, height=height / scale), scale
    scale = width / figure.width if width else height / figure.height if height else usual
    return figure, min(scale, 8000 / max(figure.width, figure.height))


def image(figure: Figure, scale: float) -> QImage:
    size = (max(1, round(length * scale)) for length in (figure.width, figure.height))
    picture = QImage(*size, QImage.Format.Format_RGB32)  # type: ignore[call-overload]
    picture.fill(Qt.GlobalColor.white)
    with QPainter(picture) as painter:
        painter.scale(scale, scale)
        figure.paint(painter, figure.width, figure.height)
    picture.setDotsPerMeterX(round(scale * DOTS_PER_INCH / 0.0254))
    picture.setDotsPerMeterY(picture.dotsPerMeterX())
    return picture


def png(figure: Figure, settings: Settings) -> bytes:
    buffer = QBuffer()
    image(*_sized(figure, settings, 2.0)).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def svg(figure: Figure, title: str) -> bytes:
    buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setResolution(DOTS_PER_INCH)
    generator.setSize(size := QSize(round(figure.width), round(figure.height)))
    generator.setViewBox(page := QRectF(0, 0, size.width(), size.height()))
    generator.setTitle("".join(filter(str.isprintable, title)))
    generator.setDescription("")
    with QPainter(generator) as painter:
        painter.fillRect(page, Qt.GlobalColor.white)
        figure.paint(painter, figure.width, figure.height)
    return bytes(buffer.data().data())


def pdf(pages: Sequence[Figure], title: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer, points = QPdfWriter(buffer), QSizeF(pages[0].width, pages[0].height) * (72 / DOTS_PER_INCH)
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


def gif(order: FigureRequest) -> bytes:
    """Once round the slowest machine's circuit, so that the frames loop. They all share one palette."""
    from PIL import Image

    study = order.moment.study
    study = study.focused(min(study.machines.slowest.links, default=GROUND))
    circuit = study.movement.circuit
    if not circuit.moves:
        raise FileError("Nothing in this design moves, so there is no animation.")
    count = order.settings.steps or min(360, max(72, round(72 * circuit.length / math.tau)))
    frames: list[Any] = []
    for i in range(count):
        order.progress(0.9 * i / count)
        moment = Moment(study).laps_later(i / count)
        picture = image(*_sized(FIGURES["drawing"](order._replace(moment=moment)), order.settings, 0.9))
        if count * picture.width() * picture.height() > _MOST_PIXELS:
            raise FileError(
                f"The frames would hold over {_MOST_PIXELS // 10**6} million pixels. Ask for fewer, or smaller."
            )
        frame = Image.frombytes("RGB", (picture.width(), picture.height()), bytes(picture.constBits()), "raw", "BGRX")
        palette = frames[0] if frames else frame.quantize(255, Image.Quantize.MAXCOVERAGE)
        frames.append(frame.quantize(palette=palette, dither=Image.Dither.NONE))
    stream = io.BytesIO()
    frames[0].save(stream, "GIF", save_all=True, append_images=frames[1:], duration=_FRAME_TIME, loop=0, optimize=False)
    return stream.getvalue()


def figures_of(view: str, order: FigureRequest) -> list[Figure]:
    return report(order) if view == "report" else [FIGURES[view](order)]


def prepare(view: str, suffix: str, order: FigureRequest) -> Callable[[], bytes]:
    """Do the long part of an export, on any thread. What it returns gives the file, on the GUI thread."""
    if suffix == ".gif":
        data = gif(order)
        return lambda: data
    pages = figures_of(view, order)
    if suffix == ".png":
        return lambda: png(pages[0], order.settings)
    if not pages[0].to_scale:
        pages = [_sized(pages[0], order.settings, 1.0)[0]]
    return lambda: svg(pages[0], order.title) if suffix == ".svg" else pdf(pages, order.title)
