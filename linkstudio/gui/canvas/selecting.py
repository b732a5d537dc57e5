"""The select tool: it selects by a click or a box, and reshapes by a drag."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from linkstudio.errors import LinkStudioError
from linkstudio.gui.canvas import corners
from linkstudio.gui.canvas.diamonds import Diamonds
from linkstudio.gui.canvas.load_tools import dragged_symbol
from linkstudio.gui.canvas.point_drag import as_reached, point_drag
from linkstudio.gui.canvas.shape_tools import free_target
from linkstudio.gui.canvas.snapping import Target, snap
from linkstudio.gui.canvas.tool import Cursor, Tool, ToolCanvas
from linkstudio.gui.key_names import with_native_keys
from linkstudio.model import edits, slot_edits
from linkstudio.model.arrange import obstacles_of, points_of
from linkstudio.model.design import GROUND, Design
from linkstudio.model.dragging import move_points
from linkstudio.model.edits import Part
from linkstudio.model.slot_edits import Handle
from linkstudio.render import painting

_ARRIVED = 1e-9  # of the design's size: a point that is further from a joint was held back, and is not pinned to it


class SelectTool(Tool):
    title = "Select"
    key = "V"
    purpose = (
        "Drag a joint or a link to reshape, or drop a joint on another to pin them. Drag on the paper to box-select."
    )
    pointer = Qt.CursorShape.ArrowCursor
    pauses = False

    _pressed_at = 0j  # a pixel
    _pressed_part: Part | None = None  # what a release without a drag selects, or with Shift deselects
    _start: Design | None = None  # as it was when a part was gripped
    _handle: Handle | None = None  # of the selected curve, if that is what was gripped
    _corner: int | None = None  # or the number of the selected shape's
    _target: Target | None = None  # where the gripped point has got to
    _hindrance = ""  # why the drag could not go where it is
    _box_end: complex | None = None  # the pixel opposite `_pressed_at`, while a box is drawn

    def __init__(self, canvas: ToolCanvas) -> None:
        super().__init__(canvas)
        self._diamonds = Diamonds(canvas)

    @property
    def busy(self) -> bool:
        return self._start is not None or self._box_end is not None

    @property
    def hint(self) -> str:
        if not self._target:
            return self._diamonds.hint or self.purpose
        if self._target.point:
            return f"Let go to pin to {self._target.point}."
        return with_native_keys("Shift keeps round angles; Ctrl switches snapping off; Esc cancels.")

    def hovered(self, cursor: Cursor) -> Part | None:
        is_on_handle = self._diamonds.handle_at(cursor) or self._diamonds.corner_at(cursor) is not None
        return None if self.busy or is_on_handle else self.canvas.scene.part_at(cursor.pixel)

    def press(self, cursor: Cursor) -> None:
        document = self.document
        is_on_edge = (
            self._diamonds.edge_at(cursor) is not None
        )  # just outside it too, or a double click would deselect it
        part = self._diamonds.part if is_on_edge else self.canvas.scene.part_at(cursor.pixel)
        self._pressed_at = cursor.pixel
        self._handle = self._diamonds.handle_at(cursor)
        self._corner = self._diamonds.corner_at(cursor)
        if self._handle or self._corner is not None:
            self._start = document.moment.redrawn
            return
        self._pressed_part = part
        if part is None:
            self._box_end = cursor.pixel
            if not cursor.shift:
                document.select(())
            return
        if part not in document.selection:
            if cursor.shift:
                document.select({*document.selection, part})
                self._pressed_part = None
            else:
                document.select({part})
        self._start = document.moment.redrawn

    def drag(self, cursor: Cursor) -> None:
        if self._start is not None and self._handle:
            self._bend(self._start, self._handle, cursor)
        elif self._start is not None and self._corner is not None and (part := self._diamonds.part):
            self._move_corner(self._start, part, self._corner, cursor)
        elif self._start is not None and (symbol := self._symbol):
            self._preview(partial(dragged_symbol, self, self._start, symbol, self._pressed_at, cursor))
        elif self._start is not None:
            self._reshape(self._start, cursor)
        elif self._box_end is not None:
            self._box_end = cursor.pixel

    def release(self, cursor: Cursor, dragged: bool) -> None:
        document = self.document
        onto = self._target.point if self._target else None
        part = self._pressed_part
        if self._box_end is not None and dragged:
            document.select([*document.selection, *self._parts_within(self._box_to(cursor.pixel))])
        elif part and not dragged:
            document.select(document.selection - {part} if cursor.shift else {part})
        if onto:
            self._pin_to(onto)
        document.commit("Pin" if onto else "Move")
        if self._hindrance:
            document.refused.emit(self._hindrance)
        self.reset()

    def double_click(self, cursor: Cursor) -> None:
        if not self._diamonds.add_or_remove(cursor):
            self.canvas.inspect_selection()

    def reset(self) -> None:
        self._pressed_part = None
        self._start = None
        self._handle = None
        self._corner = None
        self._hindrance = ""
        self._target = None
        self._box_end = None

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        self._diamonds.paint(painter)
        if self._box_end is not None:
            painter.setPen(self.theme.pen("accent"))
            painter.setBrush(self.theme.colour("accent", 0.1))
            painter.drawRect(self._box_to(self._box_end))
        elif self._target and self._target.snapped:
            self.paint_target(painter, self._target)

    def _move_corner(self, start: Design, part: Part, number: int, cursor: Cursor) -> None:
        places = corners.corners_of(start, part)
        pixel = self.canvas.camera.screen(places[number]) + cursor.pixel - self._pressed_at
        target = free_target(self, pixel, cursor, places[number - 1])
        self._preview(lambda: corners.move_corner(start, part, number, target.at))
        self._target = target

    @property
    def _obstacles(self) -> list[str]:
        return obstacles_of(self.document.selection)

    def _move_obstacles(self, start: Design, cursor: Cursor) -> None:
        """The corner that is nearest to the press snaps."""
        screen = self.canvas.camera.screen
        places = [corner for name in self._obstacles for corner in start.obstacles[name].corners]
        gripped = min(places, key=lambda corner: abs(screen(corner) - self._pressed_at))
        target = free_target(self, screen(gripped) + cursor.pixel - self._pressed_at, cursor, gripped)
        self._preview(lambda: corners.shifted_obstacles(start, self._obstacles, target.at - gripped))
        self._target = target

    @property
    def _symbol(self) -> Part | None:
        """The mass, load or spring that is selected alone."""
        part = self._diamonds.part
        return part if part and part.kind in ("mass", "load", "spring") else None

    def _bend(self, start: Design, handle: Handle, cursor: Cursor) -> None:
        name = self._diamonds.curve
        if not name:
            return
        pixel = self.canvas.camera.screen(handle.at) + cursor.pixel - self._pressed_at
        moving = start.links[start.slides[name].link]  # they follow the curve, so it cannot snap to them
        target = snap(self.canvas.scene, pixel, magnetic=self.magnetic(cursor), ignored_points=moving, onto_links=False)
        self._preview(lambda: slot_edits.move_handle(start, name, handle, target.at))
        self._target = target._replace(point=None)

    def _preview(self, change: Callable[[], Design]) -> None:
        """A stage that is impossible is not shown; if the drag ends on one, its reason is."""
        try:
            design = change()
        except LinkStudioError as error:
            self._hindrance = str(error)
        else:
            self._hindrance = ""
            self.document.preview(lambda: design)

    def _reshape(self, start: Design, cursor: Cursor) -> None:
        selected = points_of(start, self.document.selection)
        if not selected:
            if self._obstacles:
                self._move_obstacles(start, cursor)
            return
        handle, target, places = point_drag(self, start, selected, self._pressed_at, cursor)
        # Locks are solved from the last stage, so that the shape changes smoothly.
        has_locks = start.locks or start.constraints
        base = self.document.design if has_locks and self.document.dragging else start
        whole = [part.name for part in self.document.selection if part.kind == "slide"]
        if self._obstacles:
            shift = target.at - start.at[handle]
            base = replace(base, obstacles=corners.shifted_obstacles(start, self._obstacles, shift).obstacles)
        self._preview(lambda: move_points(base, places, whole))
        self._target = as_reached(target, self.document.design, handle)

    def _pin_to(self, joint: str) -> None:
        design = self.document.design
        selected = points_of(design, self.document.selection)
        if len(selected) == 1 and design.distance(selected[0], joint) < _ARRIVED * design.size:
            self._preview(lambda: edits.pin(design, selected[0], joint))
            self.document.select([Part("point", joint)])

    def _box_to(self, pixel: complex) -> QRectF:
        return QRectF(painting.at(self._pressed_at), painting.at(pixel)).normalized()

    def _parts_within(self, box: QRectF) -> list[Part]:
        inside = {name for name, pixel in self.canvas.scene.points.items() if box.contains(painting.at(pixel))}
        parts = [Part("point", name) for name in inside]
        for link, held in self.document.design.links.items():
            if link != GROUND and held and inside.issuperset(held):
                parts.append(Part("link", link))
        for name in self.document.design.obstacles:
            if all(box.contains(painting.at(pixel)) for pixel in self.canvas.scene.obstacles.line(name)):
                parts.append(Part("obstacle", name))
        return parts
