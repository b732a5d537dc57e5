"""A picture under the sketch: reading it, and the tool that moves and scales it."""

import base64
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtGui import QImage, QPainter

from linkstudio.errors import DesignError, FileError
from linkstudio.files.reading import naming, read_bytes
from linkstudio.gui.amounts import amount
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.model.design import Design, Underlay
from linkstudio.render import painting
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.underlay import decode_picture

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".gif", ".webp", ".tif", ".tiff")
_LARGEST = QSize(2000, 2000)  # the picture is saved in the design's file, which should stay small
_JPEG_QUALITY = 92
_FILL = 0.9  # of the view, at first


def read_underlay(path: str | Path, camera: Camera) -> Underlay:
    """A picture that fills most of the view."""
    with naming(path):
        image = decode_picture(read_bytes(path))
        if image.isNull():
            raise FileError("It is not a picture that can be read, or it has more than 64 million pixels.")
    if image.width() > _LARGEST.width() or image.height() > _LARGEST.height():
        image = image.scaled(_LARGEST, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)
    widest = min(camera.width, camera.height * image.width() / image.height())
    return Underlay(_encoded(image), (camera.centre.real, camera.centre.imag), _FILL * widest / camera.scale)


def _encoded(image: QImage) -> str:
    buffer = QBuffer()
    if image.hasAlphaChannel():
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    else:
        image.save(buffer, "JPEG", _JPEG_QUALITY)  # type: ignore[call-overload]
    return base64.b64encode(buffer.data().data()).decode()


class _Press(NamedTuple):
    design: Design
    at: complex


class UnderlayTool(Tool):
    purpose = "Click two points of the picture to scale it by their real distance, or drag to move it."
    _marks: tuple[complex, ...] = ()  # up to two
    _press: _Press | None = None

    @property
    def busy(self) -> bool:
        return bool(self._marks or self._press)

    @property
    def takes_numbers(self) -> bool:
        return len(self._marks) == 2

    @property
    def hint(self) -> str:
        if not self._marks:
            return self.purpose
        if len(self._marks) == 1:
            return "Click the second point."
        return f"Type the real distance between the two points in {self.document.design.units}, and press Enter."

    def press(self, cursor: Cursor) -> None:
        self._press = _Press(self.document.moment.redrawn, self.canvas.camera.world(cursor.pixel))

    def drag(self, cursor: Cursor) -> None:
        press = self._press
        underlay = press.design.underlay if press else None
        if press and underlay:
            self._marks = ()
            shift = self.canvas.camera.world(cursor.pixel) - press.at
            self.document.preview(lambda: replace(press.design, underlay=underlay.mapped(0, 1, shift)))

    def release(self, cursor: Cursor, dragged: bool) -> None:
        if self._press and not dragged and self._press.at not in self._marks:
            if len(self._marks) == 2:
                self._marks = ()  # a third click starts again
            self._marks += (self._press.at,)
        self._press = None
        self.document.commit("Move picture")

    def enter(self, typed: str) -> None:
        first, second = self._marks

        def change(design: Design) -> Design:
            distance = amount(typed, design.units, "The distance")
            if not design.underlay or distance <= 0:
                raise DesignError("Scaling needs a picture, and a distance greater than zero.")
            scale = distance / abs(second - first)
            return replace(design, underlay=design.underlay.mapped(first, scale))

        if self.document.edit("Scale picture", change, redraw=False):
            self.canvas.use("select")
            self.canvas.fit()

    def reset(self) -> None:
        super().reset()
        self._marks = ()
        self._press = None

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        pixels = [self.canvas.camera.screen(mark) for mark in self._marks]
        for pixel in pixels:
            painting.mark(painter, self.theme, pixel, "cross", "accent", 6)
        if len(pixels) == 2:
            painting.line(painter, *pixels)
            self.paint_note(painter, Cursor(pixels[1]), "type the real distance")
