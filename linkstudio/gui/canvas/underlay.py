"""A picture under the sketch: reading it, and the tool that moves and scales it."""

from __future__ import annotations

import base64
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtGui import QPainter

from linkstudio.errors import DesignError, FileError
from linkstudio.files.reading import naming, read_bytes
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.model.design import Design, Underlay
from linkstudio.render import painting
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.underlay import decode_picture
from linkstudio.synthesis.formula import number

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".gif", ".webp", ".tif", ".tiff")
_LARGEST = QSize(2000, 2000)


def read_underlay(path: str | Path, camera: Camera) -> Underlay:
    """A picture that fills most of the view."""
    with naming(path):
        if (image := decode_picture(read_bytes(path))).isNull():
            raise FileError("It is not a picture that can be read, or it has more than 64 million pixels.")
    if image.width() > _LARGEST.width() or image.height() > _LARGEST.height():
        image = image.scaled(_LARGEST, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)
    buffer = QBuffer()
    image.save(buffer, *(("PNG", -1) if image.hasAlphaChannel() else ("JPEG", 92)))  # type: ignore[call-overload]
    width = 0.9 * min(camera.width, camera.height * image.width() / image.height()) / camera.scale
    return Underlay(base64.b64encode(buffer.data().data()).decode(), (camera.centre.real, camera.centre.imag), width)


class UnderlayTool(Tool):
    purpose = "Click two points of the picture to scale it by their real distance, or drag to move it."
    _marks: tuple[complex, ...] = ()
    _start: tuple[Design, complex] | None = None

    @property
    def busy(self) -> bool:
        return bool(self._marks or self._start)

    @property
    def takes_numbers(self) -> bool:
        return len(self._marks) == 2

    @property
    def hint(self) -> str:
        typing = f"Type the real distance between the two points in {self.document.design.units}, and press Enter."
        return (self.purpose, "Click the second point.", typing)[len(self._marks)]

    def press(self, cursor: Cursor) -> None:
        self._start = (self.document.moment.redrawn, self.canvas.camera.world(cursor.pixel))

    def drag(self, cursor: Cursor) -> None:
        if self._start and (underlay := (design := self._start[0]).underlay):
            shift, self._marks = self.canvas.camera.world(cursor.pixel) - self._start[1], ()
            self.document.preview(lambda: replace(design, underlay=underlay.mapped(0, 1, shift)))

    def release(self, cursor: Cursor, dragged: bool) -> None:
        if self._start and not dragged and self._start[1] not in self._marks:
            self._marks = (*self._marks[: len(self._marks) % 2], self._start[1])
        self._start = None
        self.document.commit("Move picture")

    def enter(self, typed: str) -> None:
        first, second = self._marks

        def change(design: Design) -> Design:
            if not design.underlay or (distance := number(typed)) <= 0:
                raise DesignError("Scaling needs a picture, and a distance greater than zero.")
            return replace(design, underlay=design.underlay.mapped(first, distance / abs(second - first)))

        if self.document.edit("Scale picture", change, redraw=False):
            self.canvas.use("select")
            self.canvas.fit()

    def reset(self) -> None:
        self._marks, self._start, self.typed = (), None, ""

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        theme, marks = self.document.options.theme, [self.canvas.camera.screen(mark) for mark in self._marks]
        for mark in marks:
            painting.mark(painter, theme, mark, "cross", "accent", 6)
        if len(marks) == 2:
            painting.line(painter, *marks)
            self.paint_note(painter, Cursor(marks[1]), "type the real distance")
