"""The select tool: it selects by a click or a box, and reshapes by a drag."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from linkstudio.errors import LinkStudioError
from linkstudio.gui.canvas import corners
from linkstudio.gui.canvas.load_tools import dragged_symbol
from linkstudio.gui.canvas.relations import Anchor, Locus, Relating
from linkstudio.gui.canvas.shape_tools import free_target
from linkstudio.gui.canvas.snapping import Target, snap
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.gui.key_names import with_native_keys
from linkstudio.model import edits, slot_edits
from linkstudio.model.arrange import obstacles_of, points_of
from linkstudio.model.design import GROUND, Design
from linkstudio.model.dragging import followers, move_points
from linkstudio.model.edits import Part
from linkstudio.model.link_shapes import shape_of
from linkstudio.model.locks import HOLDS
from linkstudio.model.slot_edits import Handle
from linkstudio.render import painting
from linkstudio.render.sketch.placing import nearest_on

_MOST_ANCHORS = 4  # of the points that links join to a dragged one
_MOST_PIVOTS = 2  # of the other ground pivots, when one is dragged
_HANDLE_REACH = 8  # pixels
_ARRIVED = 1e-9  # of the design's size: a point that is further from a joint was held back, and is not pinned to it
_CURVE_HINT = "Drag a diamond to reshape the curve. Double-click the curve to add one, or a diamond to remove it."
_CORNER_HINT = "Drag a diamond to reshape. Double-click an edge to add one, or a diamond to remove it."
_MOST_DIAMONDS = 40  # more corners than this are shown as dots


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

    @property
    def busy(self) -> bool:
        return self._start is not None or self._box_end is not None

    @property
    def hint(self) -> str:
        if not self._target and self._corners():
            return _CORNER_HINT
        if not self._target:
            return _CURVE_HINT if any(handle.kind == "point" for handle in self._handles()) else self.purpose
        if self._target.point:
            return f"Let go to pin to {self._target.point}."
        return with_native_keys("Shift keeps round angles; Ctrl switches snapping off; Esc cancels.")

    def hovered(self, cursor: Cursor) -> Part | None:
        is_on_handle = self._handle_at(cursor) or self._corner_at(cursor) is not None
        return None if self.busy or is_on_handle else self.canvas.scene.part_at(cursor.pixel)

    def press(self, cursor: Cursor) -> None:
        document = self.document
        is_on_edge = self._on_edge(cursor) is not None  # just outside it too, or a double click would deselect it
        part = self._alone if is_on_edge else self.canvas.scene.part_at(cursor.pixel)
        self._pressed_at = cursor.pixel
        self._handle = self._handle_at(cursor)
        self._corner = self._corner_at(cursor)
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
        elif self._start is not None and self._corner is not None and (part := self._alone):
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
        """On the selected spline, it adds a point or removes one; and so it does a corner, on a shape."""
        if self._toggle_corner(cursor):
            return
        scene = self.canvas.scene
        name = self._curve
        handle = self._handle_at(cursor)
        has_points = any(each.kind == "point" for each in self._handles())
        if name and has_points and handle:
            self.document.edit("Remove point", lambda design: slot_edits.remove_point(design, name, handle.number))
        elif name and has_points and scene.part_at(cursor.pixel) == Part("slide", name):
            place = scene.camera.world(cursor.pixel)
            self.document.edit("Add point", lambda design: slot_edits.insert_point(design, name, place))
        else:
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
        for handle in self._handles():
            painting.mark(painter, self.theme, self.canvas.camera.screen(handle.at), "diamond", "accent", 4.5)
        pixels = self._corners()
        for pixel in pixels:
            painting.mark(painter, self.theme, pixel, "diamond", "accent", 4.5 if len(pixels) <= _MOST_DIAMONDS else 2)
        if self._box_end is not None:
            painter.setPen(self.theme.pen("accent"))
            painter.setBrush(self.theme.colour("accent", 0.1))
            painter.drawRect(self._box_to(self._box_end))
        elif self._target and self._target.snapped:
            self.paint_target(painter, self._target)

    @property
    def _alone(self) -> Part | None:
        return next(iter(self.document.selection)) if len(self.document.selection) == 1 else None

    def _pixels(self, part: Part, drawn: list[complex]) -> list[complex]:
        pose = self.document.moment.pose
        return [self.canvas.camera.screen(pose.carry(corners.carrier_of(part), place)) for place in drawn]

    def _corners(self) -> list[complex]:
        """The pixels of those of the obstacle or the link that is selected alone."""
        part = self._alone
        return self._pixels(part, corners.corners_of(self.document.design, part)) if part else []

    def _corner_at(self, cursor: Cursor) -> int | None:
        """Unless a joint is nearer."""
        distances = [abs(pixel - cursor.pixel) for pixel in self._corners()]
        if not distances or min(distances) > _HANDLE_REACH:
            return None
        if any(abs(pixel - cursor.pixel) < min(distances) for pixel in self.canvas.scene.points.values()):
            return None
        return distances.index(min(distances))

    def _move_corner(self, start: Design, part: Part, number: int, cursor: Cursor) -> None:
        places = corners.corners_of(start, part)
        pixel = self.canvas.camera.screen(places[number]) + cursor.pixel - self._pressed_at
        target = free_target(self, pixel, cursor, places[number - 1])
        self._preview(lambda: corners.move_corner(start, part, number, target.at))
        self._target = target

    def _on_edge(self, cursor: Cursor) -> complex | None:
        """The pixel of the selected shape's edge, or of its bent bar's centre line, that the cursor is at."""
        part = self._alone
        scene = self.canvas.scene
        line = self._pixels(part, corners.line_of(scene.design, part)) if part else []
        if not part or not line or scene.point_at(cursor.pixel):
            return None
        nearest = nearest_on(np.array(line), cursor.pixel)
        is_bent = part.kind == "link" and shape_of(scene.design, part.name).kind == "bent"
        is_on_bar = is_bent and scene.part_at(cursor.pixel) == part
        return nearest if is_on_bar or abs(nearest - cursor.pixel) <= _HANDLE_REACH else None

    def _toggle_corner(self, cursor: Cursor) -> bool:
        """Remove the corner under the cursor, or add one on an edge or a bent bar. Returns whether it was on any."""
        part = self._alone
        number = self._corner_at(cursor)
        if part and number is not None:
            self.document.edit("Remove corner", partial(corners.remove_corner, part=part, number=number))
            return True
        pixel = self._on_edge(cursor)
        if not part or pixel is None:
            return False
        place = self.canvas.camera.world(pixel)
        self.document.edit("Add corner", partial(corners.insert_corner, part=part, place=place))
        return True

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
        parts = list(self.document.selection)
        return parts[0] if len(parts) == 1 and parts[0].kind in ("mass", "load", "spring") else None

    @property
    def _curve(self) -> str | None:
        """The curved slot that is selected alone."""
        parts = list(self.document.selection)
        if len(parts) == 1 and parts[0].kind == "slide" and self.document.design.slides[parts[0].name].is_curved:
            return parts[0].name
        return None

    def _handles(self) -> list[Handle]:
        """Those of the selected curve, where they are in the pose on show."""
        name = self._curve
        if not name:
            return []
        carry = partial(self.document.moment.pose.carry, self.document.design.slides[name].guide)
        return [handle._replace(at=carry(handle.at)) for handle in slot_edits.handles(self.document.design, name)]

    def _handle_at(self, cursor: Cursor) -> Handle | None:
        def pixels_off(handle: Handle) -> float:
            return abs(self.canvas.camera.screen(handle.at) - cursor.pixel)

        return min(
            (each for each in self._handles() if pixels_off(each) <= _HANDLE_REACH), key=pixels_off, default=None
        )

    def _bend(self, start: Design, handle: Handle, cursor: Cursor) -> None:
        name = self._curve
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
        """The handle, which is the selected point nearest to the press, snaps. The other points keep beside it."""
        selected = points_of(start, self.document.selection)
        if not selected:
            if self._obstacles:
                self._move_obstacles(start, cursor)
            return
        camera = self.canvas.camera
        handle = min(selected, key=lambda name: abs(camera.screen(start.at[name]) - self._pressed_at))
        joined = _joined_points(start, handle, selected)
        coincident = [p for p in joined if start.coincide(p, handle)]  # such as a block's pin and its slide's point
        moving = selected + coincident
        neighbours = [p for p in joined if p not in coincident]
        alone = len(selected) == 1

        origin = None  # from which round angles are measured
        if alone and neighbours:
            origin = start.at[neighbours[0]]
        elif cursor.shift:
            origin = start.at[handle]
        relating = None
        if alone and self.document.options.current.relations:
            relating = self._relating(start, moving, neighbours)
        may_pin = alone and not cursor.free
        target = snap(
            self.canvas.scene,
            camera.screen(start.at[handle]) + cursor.pixel - self._pressed_at,
            origin,
            magnetic=self.magnetic(cursor),
            force_angle=cursor.shift,
            ignored_points=[*moving, *neighbours] if may_pin else list(start.points),
            onto_links=False,
            relating=relating,
        )

        shift = target.at - start.at[handle]
        places = {name: start.at[name] + shift for name in moving}
        places[handle] = target.at  # exactly, without the round-off of the shift
        # Locks are solved from the last stage, so that the shape changes smoothly.
        has_locks = start.locks or start.constraints
        base = self.document.design if has_locks and self.document.dragging else start
        whole = [part.name for part in self.document.selection if part.kind == "slide"]
        if self._obstacles:
            base = replace(base, obstacles=corners.shifted_obstacles(start, self._obstacles, shift).obstacles)
        self._preview(lambda: move_points(base, places, whole))
        self._target = _as_reached(target, self.document.design, handle)

    def _relating(self, start: Design, moving: list[str], neighbours: list[str]) -> Relating:
        """For a drag of the first of the `moving` points."""
        handle = moving[0]
        places = self.canvas.scene.pose.points
        stretching = followers(start, moving)
        anchors = [Anchor(places[p], p) for p in neighbours[:_MOST_ANCHORS]]
        if GROUND in start.holders[handle]:
            pivots = set(start.links[GROUND]) - {*moving, *neighbours}
            nearest_first = sorted(pivots, key=lambda p: (start.distance(handle, p), p))
            anchors += [Anchor(places[p], p, joined=False) for p in nearest_first[:_MOST_PIVOTS]]
        locked = [
            Locus(places[p], radius=start.distance(handle, p), words=f"{p}–{handle} is locked")
            for p in neighbours
            if p not in stretching and edits.is_locked(start, handle, p)
        ]
        return Relating(anchors, moving, stretching, locked)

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


def _joined_points(design: Design, point: str, but: list[str]) -> list[str]:
    """Those that share a moving link with a point, each once."""
    links = [link for link in design.holders[point] if link != GROUND]
    return list(dict.fromkeys(p for link in links for p in design.links[link] if p not in but))


def _as_reached(target: Target, design: Design, point: str) -> Target:
    """The target with only what is true of it, now that locks may have held the point back or moved others."""
    tolerance = HOLDS * design.size
    if abs(design.at[point] - target.at) > tolerance:
        return Target(design.at[point])

    def has_point(place: complex) -> bool:
        return any(abs(at - place) <= tolerance for at in design.at.values())

    def is_true(relation: Locus) -> bool:
        side_ends = [end for side in relation.sides for end in (side.start, side.end)]
        return all(has_point(place) for place in (*relation.ends, *side_ends))

    return target._replace(relations=tuple(filter(is_true, target.relations)))
