"""The diamonds on what is selected alone: the corners of a shape or an obstacle, or the handles of a curved slot."""

from functools import partial

import numpy as np
from PySide6.QtGui import QPainter

from linkstudio.gui.canvas import corners
from linkstudio.gui.canvas.tool import Cursor, ToolCanvas
from linkstudio.model import slot_edits
from linkstudio.model.edits import Part
from linkstudio.model.link_shapes import shape_of
from linkstudio.model.slot_edits import Handle
from linkstudio.render import painting
from linkstudio.render.sketch.placing import nearest_on

_HANDLE_REACH = 8  # pixels
_CURVE_HINT = "Drag a diamond to reshape the curve. Double-click the curve to add one, or a diamond to remove it."
_CORNER_HINT = "Drag a diamond to reshape. Double-click an edge to add one, or a diamond to remove it."
_MOST_DIAMONDS = 40  # more corners than this are shown as dots


class Diamonds:
    def __init__(self, canvas: ToolCanvas) -> None:
        self._canvas = canvas
        self._document = canvas.document

    @property
    def part(self) -> Part | None:
        """The one that is selected alone."""
        selection = self._document.selection
        return next(iter(selection)) if len(selection) == 1 else None

    @property
    def curve(self) -> str | None:
        """The part's name, if it is a curved slot."""
        part = self.part
        if part and part.kind == "slide" and self._document.design.slides[part.name].is_curved:
            return part.name
        return None

    @property
    def hint(self) -> str:
        if self._corners():
            return _CORNER_HINT
        return _CURVE_HINT if self._is_spline else ""

    def corner_at(self, cursor: Cursor) -> int | None:
        """Its number, unless a joint is nearer."""
        distances = [abs(pixel - cursor.pixel) for pixel in self._corners()]
        if not distances or min(distances) > _HANDLE_REACH:
            return None
        if any(abs(pixel - cursor.pixel) < min(distances) for pixel in self._canvas.scene.points.values()):
            return None
        return distances.index(min(distances))

    def handle_at(self, cursor: Cursor) -> Handle | None:
        def pixels_off(handle: Handle) -> float:
            return abs(self._canvas.camera.screen(handle.at) - cursor.pixel)

        near = [handle for handle in self._handles() if pixels_off(handle) <= _HANDLE_REACH]
        return min(near, key=pixels_off, default=None)

    def edge_at(self, cursor: Cursor) -> complex | None:
        """The pixel of the shape's edge, or of the bent bar's centre line, that the cursor is at."""
        part = self.part
        scene = self._canvas.scene
        line = self._pixels(part, corners.line_of(scene.design, part)) if part else []
        if not part or not line or scene.point_at(cursor.pixel):
            return None
        nearest = nearest_on(np.array(line), cursor.pixel)
        is_bent = part.kind == "link" and shape_of(scene.design, part.name).kind == "bent"
        is_on_bar = is_bent and scene.part_at(cursor.pixel) == part
        return nearest if is_on_bar or abs(nearest - cursor.pixel) <= _HANDLE_REACH else None

    def add_or_remove(self, cursor: Cursor) -> bool:
        """Remove the diamond under the cursor, or add one on the line there. Returns whether it was on either."""
        part = self.part
        if not part:
            return False
        edit = self._document.edit
        world = self._canvas.camera.world
        if (number := self.corner_at(cursor)) is not None:
            edit("Remove corner", partial(corners.remove_corner, part=part, number=number))
        elif (pixel := self.edge_at(cursor)) is not None:
            edit("Add corner", partial(corners.insert_corner, part=part, place=world(pixel)))
        elif self._is_spline and (handle := self.handle_at(cursor)):
            edit("Remove point", lambda design: slot_edits.remove_point(design, part.name, handle.number))
        elif self._is_spline and self._canvas.scene.part_at(cursor.pixel) == part:
            edit("Add point", lambda design: slot_edits.insert_point(design, part.name, world(cursor.pixel)))
        else:
            return False
        return True

    def paint(self, painter: QPainter) -> None:
        theme = self._document.options.theme
        for handle in self._handles():
            painting.mark(painter, theme, self._canvas.camera.screen(handle.at), "diamond", "accent", 4.5)
        pixels = self._corners()
        for pixel in pixels:
            painting.mark(painter, theme, pixel, "diamond", "accent", 4.5 if len(pixels) <= _MOST_DIAMONDS else 2)

    @property
    def _is_spline(self) -> bool:
        return any(handle.kind == "point" for handle in self._handles())

    def _pixels(self, part: Part, drawn: list[complex]) -> list[complex]:
        pose = self._document.moment.pose
        return [self._canvas.camera.screen(pose.carry(corners.carrier_of(part), place)) for place in drawn]

    def _corners(self) -> list[complex]:
        """Their pixels."""
        part = self.part
        return self._pixels(part, corners.corners_of(self._document.design, part)) if part else []

    def _handles(self) -> list[Handle]:
        """Where they are in the pose on show."""
        name = self.curve
        if not name:
            return []
        design = self._document.design
        carry = partial(self._document.moment.pose.carry, design.slides[name].guide)
        return [handle._replace(at=carry(handle.at)) for handle in slot_edits.handles(design, name)]
