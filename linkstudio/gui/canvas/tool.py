"""What every canvas tool can do. The canvas turns mouse and keys into these calls."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from linkstudio.gui import ink
from linkstudio.gui.canvas.snapping import Target, snap
from linkstudio.model.edits import Part

if TYPE_CHECKING:
    from linkstudio.gui.canvas.widget import Canvas


class Cursor(NamedTuple):
    """`free` is Alt or Ctrl, which switch snapping off."""

    pixel: complex = 0j
    shift: bool = False
    free: bool = False


class Tool:
    title: ClassVar[str] = ""
    key: ClassVar[str] = ""
    purpose: ClassVar[str] = ""
    pointer: ClassVar[Qt.CursorShape] = Qt.CursorShape.CrossCursor
    pauses: ClassVar[bool] = True  # nobody can aim at a moving joint

    def __init__(self, canvas: Canvas) -> None:
        self.canvas, self.document = canvas, canvas.document
        self.typed = ""

    @property
    def hint(self) -> str:
        return self.purpose

    @property
    def busy(self) -> bool:
        """Whether something is begun, which Escape would drop."""
        return False

    @property
    def takes_numbers(self) -> bool:
        return False

    def press(self, cursor: Cursor) -> None:
        pass

    def drag(self, cursor: Cursor) -> None:
        pass

    def release(self, cursor: Cursor, dragged: bool) -> None:
        pass

    def double_click(self, cursor: Cursor) -> None:
        self.finish()

    def enter(self, typed: str) -> None:
        """A typed number was confirmed."""

    def finish(self) -> None:
        """Enter, a double click or the right button."""
        self.reset()

    def reset(self) -> None:
        self.typed = ""

    def hovered(self, cursor: Cursor) -> Part | None:
        return None

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        """The preview; `cursor` is None while the mouse is elsewhere."""

    def target(self, cursor: Cursor, origin: complex | None = None) -> Target:
        return snap(self.canvas.scene, cursor.pixel, origin, self.magnetic(cursor), cursor.shift)

    def magnetic(self, cursor: Cursor) -> bool:
        return self.document.options["snap"] and not cursor.free

    def paint_note(self, painter: QPainter, cursor: Cursor, words: str) -> None:
        """A few words beside the cursor, or the number that is being typed."""
        painter.setFont(ink.font(12, bold=bool(self.typed)))
        side = -1 if cursor.pixel.real > self.canvas.width() - 170 else 1
        words, colour = (f"{self.typed}|", "accent") if self.typed else (words, "text")
        ink.text(painter, self.document.options.theme, cursor.pixel + 16 * side + 20j, words, colour, side, boxed=True)

    def paint_target(self, painter: QPainter, target: Target) -> None:
        where = self.canvas.camera.screen(target.at)
        painter.setBrush(ink.NO_BRUSH)
        painter.setPen(self.document.options.theme.pen("accent", 2 if target.snapped else 1))
        ink.circle(painter, where, 10 if target.point else 4.5)
