"""What every canvas tool can do. The canvas turns mouse and keys into these calls."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar, NamedTuple, Protocol

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from linkstudio.gui.canvas.relations import Anchor
from linkstudio.gui.canvas.snapping import Relating, Target, snap
from linkstudio.gui.document import Document
from linkstudio.model.edits import Part
from linkstudio.render import painting
from linkstudio.render.sketch import symbols
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene

_MOST_HINTS = 2  # two relations fix a place, and any more follow from them


class Cursor(NamedTuple):
    """`free` is Alt or Ctrl, which switch snapping off."""

    pixel: complex = 0j
    shift: bool = False
    free: bool = False


class ToolCanvas(Protocol):
    """What a tool may ask of the canvas."""

    document: Document
    camera: Camera
    last_cursor: Cursor

    @property
    def scene(self) -> Scene: ...

    def width(self) -> int: ...

    def use(self, name: str, tool: Tool | None = None) -> None: ...

    def fit(self) -> None: ...

    def inspect_selection(self) -> None: ...


class Tool:
    title: ClassVar[str] = ""
    key: ClassVar[str] = ""
    purpose: ClassVar[str] = ""
    pointer: ClassVar[Qt.CursorShape] = Qt.CursorShape.CrossCursor
    pauses: ClassVar[bool] = True  # nobody can aim at a moving joint

    def __init__(self, canvas: ToolCanvas) -> None:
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

    def target(self, cursor: Cursor, anchors: Sequence[Anchor] = ()) -> Target:
        """Where a click would land. A line is being drawn from the first of the `anchors`."""
        origin = anchors[0].at if anchors else None
        relating = Relating(anchors) if self.document.options.current.relations else None
        return snap(self.canvas.scene, cursor.pixel, origin, self.magnetic(cursor), cursor.shift, relating=relating)

    def magnetic(self, cursor: Cursor) -> bool:
        return self.document.options.current.snap and not cursor.free

    def paint_note(self, painter: QPainter, cursor: Cursor, words: str) -> None:
        """A few words beside the cursor, or the number that is being typed."""
        painter.setFont(painting.font(12, bold=bool(self.typed)))
        side = -1 if cursor.pixel.real > self.canvas.width() - 170 else 1
        words, colour = (f"{self.typed}|", "accent") if self.typed else (words, "text")
        painting.text(
            painter, self.document.options.theme, cursor.pixel + 16 * side + 20j, words, colour, side, boxed=True
        )

    def paint_target(self, painter: QPainter, target: Target) -> None:
        where = self.canvas.camera.screen(target.at)
        painter.setBrush(painting.NO_BRUSH)
        painter.setPen(self.document.options.theme.pen("accent", 2 if target.snapped else 1))
        painting.circle(painter, where, 10 if target.point else 4.5)
        if target.relations:
            self._paint_relations(painter, target)

    def _paint_relations(self, painter: QPainter, target: Target) -> None:
        """Light up the sides that the target copies, and say how."""
        theme, screen = self.document.options.theme, self.canvas.camera.screen
        where, shown = screen(target.at), target.relations[:_MOST_HINTS]
        for relation in shown:
            sides = [(screen(side.start), screen(side.end)) for side in relation.sides]
            own = [(screen(end), where) for end in relation.ends]
            painter.setPen(theme.pen("accent", 3))
            for start, end in sides:
                painting.line(painter, start, end)
            painter.setPen(theme.pen("accent", 1.2, dashed=True))
            for start, end in own:
                painting.line(painter, start, end)
            painter.setPen(theme.pen("accent", 2))
            for start, end in sides + own if relation.radius else ():
                symbols.ticks(painter, start, end, 1, 7)
        painter.setFont(painting.font(12, bold=True))
        side = -1 if where.real > self.canvas.width() - 220 else 1
        for row, relation in enumerate(reversed(shown), 1):
            painting.text(painter, theme, where + 16 * side - 17j * row, relation.words, "accent", side, boxed=True)
