"""The tools that draw curved slots: a spline through clicked points, and an arc."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from linkstudio.errors import DesignError
from linkstudio.gui.canvas.drawing import make_points
from linkstudio.gui.canvas.proposing import JointTool
from linkstudio.gui.canvas.snapping import Target
from linkstudio.gui.canvas.tool import Cursor
from linkstudio.model import edits, slot_edits
from linkstudio.model.design import GROUND, Design
from linkstudio.model.edits import Part
from linkstudio.model.geometry import Complexes
from linkstudio.model.splines import spline_through
from linkstudio.render import painting

_ARC_SAMPLES = 120


class _Guide(NamedTuple):
    """The link that a slot is cut in; or else the `pivot` on which a new disc is to turn."""

    link: str | None = None
    pivot: str | None = None


class _CurveTool(JointTool):
    """The first click picks the pin, and the others are places. A click on a joint before them chooses the guide."""

    makes = "slide"
    guide_hint: ClassVar[str] = ""  # after the first click; `next_hint` is for the later ones
    _pin: Target | None = None
    _guide: _Guide | None = None
    _places: tuple[complex, ...] = ()

    @property
    def busy(self) -> bool:
        return self._pin is not None

    @property
    def hint(self) -> str:
        return self.guide_hint if self._pin and not self._guide else super().hint

    def hovered(self, cursor: Cursor) -> Part | None:
        link = (self._guide or self._guide_at(self.target(cursor))).link if self._pin else None
        return Part("link", link) if link and link != GROUND else None

    def press(self, cursor: Cursor) -> None:
        target = self.target(cursor)
        if self._pin is None:
            if target.point or target.link:
                self._pin = target
            else:
                self.document.refused.emit("Click a joint or a link first: that is the pin which runs in the slot.")
            return
        if self._guide is None:
            self._guide = self._guide_at(target)
            if self._guide.pivot:
                return
        if not self._places or not self._is_near(target.at, self._places[-1]):
            self._take(target.at)

    def reset(self) -> None:
        super().reset()
        self._pin = None
        self._guide = None
        self._places = ()

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        camera = self.canvas.camera
        target = self.target(cursor) if cursor else None
        if target and (self._pin or target.point or target.link):  # the first click cannot be on the paper
            self.paint_target(painter, target)
        if not self._pin:
            return
        painting.mark(painter, self.theme, camera.screen(self._pin.at), "ring", "accent", 6)
        for place in self._places:
            painting.mark(painter, self.theme, camera.screen(place), "diamond", "accent")
        places = list(self._places)
        if target and not (places and self._is_near(target.at, places[-1])):
            places.append(target.at)
        if len(places) > 1:
            self.outline(painter)
            painting.curve(painter, camera.screen(self._preview(places)))
        if cursor and target:
            guide = self._guide or self._guide_at(target)
            self.paint_note(painter, cursor, f"in {guide.link or f'a new disc on {guide.pivot}'}")

    def _take(self, place: complex) -> None:
        raise NotImplementedError

    def _preview(self, places: Sequence[complex]) -> Complexes:
        raise NotImplementedError

    def _is_near(self, first: complex, second: complex) -> bool:
        return self.is_on(first, self.canvas.camera.screen(second))

    def _guide_at(self, target: Target) -> _Guide:
        """What turns on a fixed pivot; or the selected link, or the clicked one, or else the ground."""
        assert self._pin
        design = self.document.design
        own = design.holders[self._pin.point] if self._pin.point else (self._pin.link,)
        holders = design.holders[target.point] if target.point and target.point != self._pin.point else ()
        if GROUND in holders:
            return _Guide(next((link for link in holders if link not in (GROUND, *own)), None), target.point)
        selected = sorted(part.name for part in self.document.selection if part.kind == "link")
        links = [link for link in (*selected, target.link, *holders) if link and link not in own]
        return _Guide(links[0] if links else GROUND)

    def _prepared(self, design: Design, pin: Target, guide: _Guide) -> tuple[Design, str, str]:
        """The design with the pin and the guide in it, and their names."""
        design, (point,) = make_points(design, [pin])
        if guide.link:
            return design, point, guide.link
        design, disc = edits.add_link(design, [str(guide.pivot)], "disc")
        return design, point, disc


class SplineSlotTool(_CurveTool):
    title = "Curved slot"
    key = "Shift+O"
    purpose = "Click the pin that is to run in a curved slot, or to follow a cam."
    guide_hint = "Click the curve's first point: on a link to cut it there. For a cam, click its fixed pivot first."
    next_hint = "Click the curve's next point. Enter or a double click ends it; its first point closes it."

    def _take(self, place: complex) -> None:
        if self._closes([*self._places, place]):
            self._make(closed=True)
        else:
            self._places += (place,)

    def finish(self) -> None:
        if len(self._places) > 1:
            self._make(closed=False)
        self.reset()

    def _closes(self, places: Sequence[complex]) -> bool:
        return len(places) > 3 and self._is_near(places[0], places[-1])

    def _make(self, closed: bool) -> None:
        pin, guide, places = self._pin, self._guide, self._places
        assert pin
        assert guide
        self.reset()
        self.add(lambda design: slot_edits.add_spline_slot(*self._prepared(design, pin, guide), places, closed))

    def _preview(self, places: Sequence[complex]) -> Complexes:
        closed = self._closes(places)
        through = tuple((place.real, place.imag) for place in (places[:-1] if closed else places))
        return spline_through(through, closed).samples


class ArcSlotTool(_CurveTool):
    title = "Arc slot"
    key = "Shift+A"
    purpose = "Click the pin that is to run in a circular slot."
    guide_hint = "Click one end of the arc: on a link to cut it there, or on the paper to cut it in the ground."
    next_hint = "Click the arc's other end. It passes through the pin."

    def _take(self, place: complex) -> None:
        self._places += (place,)
        if len(self._places) == 2:
            pin, guide, (start, end) = self._pin, self._guide, self._places
            assert pin
            assert guide
            self.reset()
            self.add(lambda design: slot_edits.add_arc_slot(*self._prepared(design, pin, guide), start, end))

    def _preview(self, places: Sequence[complex]) -> Complexes:
        assert self._pin
        try:
            centre, arc = slot_edits.arc_through(places[0], self._pin.at, places[1])
        except DesignError:
            return np.array(places)
        return centre + (self._pin.at - centre) * np.exp(1j * np.radians(np.linspace(*arc, _ARC_SAMPLES)))
