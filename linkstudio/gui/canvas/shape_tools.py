"""The tools that draw obstacles and the outlines of links, and that move or turn one as a whole."""

import cmath
from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from linkstudio.errors import LinkStudioError
from linkstudio.gui.amounts import amount
from linkstudio.gui.canvas.corners import carrier_of, corners_of, with_corners
from linkstudio.gui.canvas.proposing import JointTool, TwoClickTool
from linkstudio.gui.canvas.snapping import Target, round_angle, snap
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.model import shape_edits
from linkstudio.model.design import Design
from linkstudio.model.edits import Part
from linkstudio.model.geometry import bearing, heading
from linkstudio.model.link_shapes import shape_of
from linkstudio.render import painting

_THINNEST = 3  # pixels; a thinner rectangle is a wall
_KNOB_REACH = 10  # pixels
_KNOB_RISE = 26  # pixels above what it turns


def free_target(tool: Tool, pixel: complex, cursor: Cursor, origin: complex | None = None) -> Target:
    """For a corner, which joints and links do not catch: on the grid, or at a round angle from `origin`."""
    scene = tool.canvas.scene
    magnetic = tool.magnetic(cursor)
    return snap(
        scene, pixel, origin, magnetic=magnetic, force_angle=cursor.shift, ignored_points=scene.points, onto_links=False
    )


class ObstacleTool(TwoClickTool[complex]):
    title = "Obstacle"
    key = "Shift+B"
    purpose = "Drag a rectangle that the links should clear, or click two opposite corners."
    next_hint = "Click the opposite corner."
    makes = "obstacle"

    def _begin(self, cursor: Cursor) -> complex:
        return free_target(self, cursor.pixel, cursor).at

    def _corners(self, first: complex, cursor: Cursor) -> list[complex]:
        """Of a rectangle, or of the wall that it has shrunk to."""
        last = free_target(self, cursor.pixel, cursor).at
        diagonal = (last - first) * self.canvas.camera.scale
        if min(abs(diagonal.real), abs(diagonal.imag)) < _THINNEST:
            return [first, last]
        return [first, complex(last.real, first.imag), last, complex(first.real, last.imag)]

    def _end(self, first: complex, cursor: Cursor) -> None:
        if not self.is_on(first, cursor.pixel):
            self.reset()
            self.add(partial(shape_edits.add_obstacle, corners=self._corners(first, cursor)))

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if not cursor:
            return
        target = free_target(self, cursor.pixel, cursor)
        self.paint_target(painter, target)
        if self._first is not None:
            self.outline(painter)
            painting.polygon(painter, [self.canvas.camera.screen(at) for at in self._corners(self._first, cursor)])
            size = target.at - self._first
            self.paint_note(
                painter, cursor, f"{abs(size.real):.4g} × {abs(size.imag):.4g} {self.document.design.units}"
            )


class _CornersTool(JointTool):
    """A click for each corner. A click on the first closes the line."""

    _corners: tuple[complex, ...] = ()

    @property
    def busy(self) -> bool:
        return bool(self._corners)

    def _next(self, cursor: Cursor) -> Target:
        if len(self._corners) > 2 and self.is_on(self._corners[0], cursor.pixel):
            return Target(self._corners[0], snapped=True)
        return free_target(self, cursor.pixel, cursor, self._corners[-1] if self._corners else None)

    def press(self, cursor: Cursor) -> None:
        place = self._next(cursor).at
        if len(self._corners) > 2 and place == self._corners[0]:
            self._make(self._corners, closed=True)
        elif not self._corners or not (place == self._corners[-1] or self.is_on(self._corners[-1], cursor.pixel)):
            self._corners += (place,)

    def finish(self) -> None:
        if len(self._corners) > 1:
            self._make(self._corners, closed=False)
        else:
            self.reset()

    def reset(self) -> None:
        super().reset()
        self._corners = ()

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        camera = self.canvas.camera
        places = list(self._corners)
        for place in places:
            painting.mark(painter, self.theme, camera.screen(place), "diamond", "accent")
        if cursor:
            target = self._next(cursor)
            self.paint_target(painter, target)
            places.append(target.at)
        if len(places) > 1:
            self.outline(painter)
            painting.curve(painter, camera.screen(np.array(places)))
            if cursor:
                self.paint_note(painter, cursor, f"{abs(places[-1] - places[-2]):.4g} {self.document.design.units}")

    def _make(self, corners: Sequence[complex], closed: bool) -> None:
        raise NotImplementedError


class WallTool(_CornersTool):
    title = "Wall or polygon"
    purpose = "Click the corners of a wall or a polygon that the links should clear."
    next_hint = "Click the next corner. Enter or a double click ends a wall; its first corner closes a polygon."
    makes = "obstacle"

    def _make(self, corners: Sequence[complex], closed: bool) -> None:
        self.reset()
        self.add(partial(shape_edits.add_obstacle, corners=corners, closed=closed))


class OutlineTool(_CornersTool):
    title = "Link outline"
    key = "Shift+P"
    purpose = "Click a link, unless it is selected, and then the corners of its outline."
    next_hint = "Click the next corner, round all the link's holes. Enter, or its first corner, closes the outline."
    makes = "link"

    @property
    def _link(self) -> str | None:
        links = [part.name for part in self.document.selection if part.kind == "link"]
        return links[0] if len(links) == 1 else None

    @property
    def hint(self) -> str:
        if self._link and not self.busy:
            return f"Click the first corner of the outline of {self._link}."
        return super().hint

    def hovered(self, cursor: Cursor) -> Part | None:
        link = None if self._link else self.canvas.scene.link_at(cursor.pixel)
        return Part("link", link) if link else None

    def press(self, cursor: Cursor) -> None:
        if self._link:
            super().press(cursor)
        elif part := self.hovered(cursor):
            self.document.select([part])
        else:
            self.document.refused.emit("An outline needs a link. Click one first.")

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if self._link:
            super().paint(painter, cursor)

    def _make(self, corners: Sequence[complex], closed: bool) -> None:
        """It then hands over to the select tool, which shows the corners."""
        link = self._link
        if link and self.document.edit("Draw outline", partial(shape_edits.set_outline, link=link, corners=corners)):
            self.canvas.use("select")


class PlaceShapeTool(Tool):
    title = "Move or turn an outline"
    purpose = "Drag the selected outline or obstacle to move it, or its ring to turn it. Or type an angle. Esc ends."
    pointer = Qt.CursorShape.SizeAllCursor

    _start: Design | None = None
    _pressed_at = 0j  # a pixel
    _is_turning = False

    @property
    def busy(self) -> bool:
        return self._start is not None

    @property
    def takes_numbers(self) -> bool:
        return self._part is not None

    @property
    def hides_findings(self) -> bool:
        return False  # they say whether the outline holds its holes yet

    @property
    def _part(self) -> Part | None:
        parts = list(self.document.selection)
        return parts[0] if len(parts) == 1 and self._can_place(parts[0]) else None

    def _can_place(self, part: Part) -> bool:
        is_outline = part.kind == "link" and shape_of(self.document.design, part.name).kind == "outline"
        return is_outline or part.kind == "obstacle"

    def _knob(self, part: Part) -> tuple[complex, complex]:
        """The pixels of the top of the shape, and of the ring above it."""
        carrier = carrier_of(part)
        drawn = np.array(corners_of(self.document.design, part))
        pixels = self.canvas.camera.screen(self.document.moment.pose.carry(carrier, drawn))
        top = complex(pixels[pixels.imag.argmin()])
        return top, top - 1j * _KNOB_RISE

    def press(self, cursor: Cursor) -> None:
        part = self._part
        self._is_turning = bool(part and abs(self._knob(part)[1] - cursor.pixel) <= _KNOB_REACH)
        under = self.canvas.scene.part_at(cursor.pixel)
        if not self._is_turning and under and self._can_place(under):
            self.document.select([under])
        if self._part:
            self._start = self.document.moment.redrawn
            self._pressed_at = cursor.pixel
        else:
            self.document.refused.emit("Click an obstacle, or a link that has an outline.")

    def drag(self, cursor: Cursor) -> None:
        start, part = self._start, self._part
        if not start or not part:
            return
        camera = self.canvas.camera
        pressed, now = camera.world(self._pressed_at), camera.world(cursor.pixel)
        if self._is_turning:
            centre = _middle(corners_of(start, part))
            angle = bearing(cmath.rect(1, cmath.phase(now - centre) - cmath.phase(pressed - centre)))
            self.document.preview(partial(_placed, start, part, round_angle(angle) if cursor.shift else angle, 0j))
        else:
            self.document.preview(partial(_placed, start, part, 0.0, now - pressed))

    def release(self, cursor: Cursor, dragged: bool) -> None:
        self.document.commit("Turn" if self._is_turning else "Move")
        self.reset()

    def enter(self, typed: str) -> None:
        try:
            angle = amount(typed, "°", "The angle")
        except LinkStudioError as error:
            self.document.refused.emit(str(error))
            return
        if part := self._part:
            self.document.edit("Turn", lambda design: _placed(design, part, angle, 0j))

    def finish(self) -> None:
        self.canvas.use("select")

    def reset(self) -> None:
        super().reset()
        self._start = None

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if (part := self._part) and not self.busy:
            top, knob = self._knob(part)
            painter.setPen(self.theme.pen("accent", 1.2))
            painting.line(painter, top, knob)
            painting.mark(painter, self.theme, knob, "ring", "accent", 6)
        if cursor and self.typed:
            self.paint_note(painter, cursor, "")


def _middle(corners: Sequence[complex]) -> complex:
    xs, ys = [corner.real for corner in corners], [corner.imag for corner in corners]
    return complex(min(xs) + max(xs), min(ys) + max(ys)) / 2


def _placed(design: Design, part: Part, degrees: float, shift: complex) -> Design:
    """Turned about its middle, and shifted."""
    corners = corners_of(design, part)
    centre = _middle(corners)
    return with_corners(design, part, [centre + shift + (corner - centre) * heading(degrees) for corner in corners])
