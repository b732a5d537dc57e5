"""What every canvas tool can do. The canvas turns mouse and keys into these calls."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import ClassVar, NamedTuple, Protocol

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from linkstudio.gui.canvas.relations import Anchor, Locus, Relating
from linkstudio.gui.canvas.snapping import Target, snap
from linkstudio.gui.document import Document
from linkstudio.model.edits import Part
from linkstudio.render import painting
from linkstudio.render.sketch import symbols
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.theme import Theme

_SAME_POINT = 8  # pixels within which a click is on an earlier one
_MOST_HINTS = 2  # two relations fix a place, and any more follow from them
_NOTE_WIDTH = 170  # pixels that a note may need
_HINT_WIDTH = 220  # and the words of a relation


class Cursor(NamedTuple):
    """`free` is Alt or Ctrl, which switch snapping off."""

    pixel: complex = 0j
    shift: bool = False
    free: bool = False


def place_of(cursor: Cursor, camera: Camera) -> complex:
    """Where the cursor is, with no more digits than a pixel has."""
    at = camera.world(cursor.pixel)
    digits = math.ceil(math.log10(2 * camera.scale))
    return complex(round(at.real, digits), round(at.imag, digits))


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
    next_hint: ClassVar[str] = ""  # what to do while it is busy, if its purpose does not say
    pointer: ClassVar[Qt.CursorShape] = Qt.CursorShape.CrossCursor
    pauses: ClassVar[bool] = True  # nobody can aim at a moving joint

    def __init__(self, canvas: ToolCanvas) -> None:
        self.canvas = canvas
        self.document = canvas.document
        self.typed = ""  # a number that is not yet confirmed

    @property
    def theme(self) -> Theme:
        return self.document.options.theme

    @property
    def hint(self) -> str:
        return self.next_hint if self.next_hint and self.busy else self.purpose

    @property
    def busy(self) -> bool:
        """Whether something is begun, which Escape would drop."""
        return False

    @property
    def takes_numbers(self) -> bool:
        """Whether digits go to `typed`, and not to the shortcuts."""
        return False

    @property
    def hides_findings(self) -> bool:
        """Of course a chain that is being drawn is loose."""
        return self.takes_numbers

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
        return snap(
            self.canvas.scene,
            cursor.pixel,
            origin=anchors[0].at if anchors else None,
            magnetic=self.magnetic(cursor),
            force_angle=cursor.shift,
            relating=Relating(anchors) if self.document.options.current.relations else None,
        )

    def is_on(self, place: complex, pixel: complex) -> bool:
        """Whether a click at a pixel means a place that was clicked before."""
        return abs(self.canvas.camera.screen(place) - pixel) < _SAME_POINT

    def magnetic(self, cursor: Cursor) -> bool:
        return self.document.options.current.snap and not cursor.free

    def paint_note(self, painter: QPainter, cursor: Cursor, words: str) -> None:
        """A few words beside the cursor, or the number that is being typed."""
        painter.setFont(painting.font(12, bold=bool(self.typed)))
        side = self._side_with_room(cursor.pixel, _NOTE_WIDTH)
        corner = cursor.pixel + 16 * side + 20j
        if self.typed:
            painting.text(painter, self.theme, corner, f"{self.typed}|", "accent", side, boxed=True)
        else:
            painting.text(painter, self.theme, corner, words, "text", side, boxed=True)

    def paint_target(self, painter: QPainter, target: Target) -> None:
        """A ring, and the relations that hold there: lit up, and in words."""
        pixel = self.canvas.camera.screen(target.at)
        painter.setBrush(painting.NO_BRUSH)
        painter.setPen(self.theme.pen("accent", 2 if target.snapped else 1))
        painting.circle(painter, pixel, 10 if target.point else 4.5)
        shown = target.relations[:_MOST_HINTS]
        if not shown:
            return
        for relation in shown:
            self._paint_relation(painter, relation, pixel)
        painter.setFont(painting.font(12, bold=True))
        side = self._side_with_room(pixel, _HINT_WIDTH)
        for row, relation in enumerate(reversed(shown), 1):
            corner = pixel + 16 * side - 17j * row
            painting.text(painter, self.theme, corner, relation.words, "accent", side, boxed=True)

    def _paint_relation(self, painter: QPainter, relation: Locus, pixel: complex) -> None:
        """The sides that are copied, the dashed copies that end at the pixel, and ticks if they are equally long."""
        screen = self.canvas.camera.screen
        sides = [(screen(side.start), screen(side.end)) for side in relation.sides]
        copies = [(screen(end), pixel) for end in relation.ends]
        painter.setPen(self.theme.pen("accent", 3))
        for start, end in sides:
            painting.line(painter, start, end)
        painter.setPen(self.theme.pen("accent", 1.2, dashed=True))
        for start, end in copies:
            painting.line(painter, start, end)
        if not relation.is_line:
            painter.setPen(self.theme.pen("accent", 2))
            for start, end in sides + copies:
                symbols.ticks(painter, start, end, 1, 7)

    def _side_with_room(self, pixel: complex, width: int) -> int:
        """1 for words on the right of a pixel, and -1 for the left."""
        return -1 if pixel.real > self.canvas.width() - width else 1
