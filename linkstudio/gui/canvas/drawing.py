"""The tools that draw with several clicks: link, plate, cylinder, slider and slot."""

import itertools
from typing import ClassVar, NamedTuple

from PySide6.QtGui import QPainter

from linkstudio.errors import DesignError, LinkStudioError
from linkstudio.gui.amounts import amount
from linkstudio.gui.canvas.relations import Anchor
from linkstudio.gui.canvas.snapping import Target
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.gui.typed import Quantity
from linkstudio.model import edits
from linkstudio.model.design import GROUND, Design
from linkstudio.model.dragging import move_points
from linkstudio.model.edits import Part
from linkstudio.model.geometry import bearing, foot, heading
from linkstudio.render import painting
from linkstudio.render.sketch import symbols

# In pixels:
_SAME_PLACE = 1e-3  # tiny, so that any typed length counts, but a second click on the spot does not
_CLOSES_PLATE = 10  # a click this near to an earlier corner finishes a plate
_AXIS_PULL = 30  # a sliding point this near to its guide's axis goes onto it
_AIMING_LENGTH = 50  # of the step that stands for a typed angle
_PREVIEW_RADIUS = 7  # half the width of a link that is being drawn


def make_points(design: Design, targets: list[Target]) -> tuple[Design, list[str]]:
    """The targets as points: those that are there, and new ones, on the link that was clicked if any was."""
    names = []
    for target in targets:
        name = target.point
        if name is None:
            design, name = edits.add_point(design, target.at, target.link)
        names.append(name)
    return design, names


class _DrawingTool(Tool):
    """Collects targets, by clicks, by a drag, or by a typed length."""

    targets: tuple[Target, ...] = ()
    _first: Target | None = None  # where the chain or the plate began, to which it may come back

    @property
    def busy(self) -> bool:
        return bool(self.targets)

    @property
    def takes_numbers(self) -> bool:
        return self.busy

    def hovered(self, cursor: Cursor) -> Part | None:
        link = self._next(cursor).link
        return Part("link", link) if link else None

    def press(self, cursor: Cursor) -> None:
        self._collect(self._next(cursor))

    def release(self, cursor: Cursor, dragged: bool) -> None:
        if dragged and self.targets:
            self._collect(self._next(cursor))

    def enter(self, typed: str) -> None:
        """``40`` goes towards the cursor, and ``40<30`` at 30°."""
        length, _, angle = typed.partition("<")
        origin = self.targets[-1].at
        aim = self._next(self.canvas.last_cursor).at - origin
        try:
            direction = amount(angle, "°", "The angle") if angle else bearing(aim)
            step = amount(length, self.document.design.units, "The length") * heading(direction)
        except LinkStudioError as error:
            self.document.refused.emit(f"{error} Type one like 40 or 2 in, or 40<30 with an angle.")
            return
        self._collect(Target(origin + step, typed=True))

    def reset(self) -> None:
        super().reset()
        self.targets = ()

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        targets = list(self.targets)
        if cursor:
            targets.append(self._next(cursor))
        painter.setPen(self.theme.pen("accent", 1.2))
        painter.setBrush(self.theme.colour("accent", 0.15))
        if targets:
            self._paint_shape(painter, targets)
        for target in targets:
            self.paint_target(painter, target)
        if cursor and self.targets:
            self.paint_note(painter, cursor, self._note(targets))

    def _next(self, cursor: Cursor) -> Target:
        """Where the next click would land."""
        anchors = []
        if self.targets:
            last = self.targets[-1]
            anchors.append(Anchor(last.at, last.point or ""))
            if self._first and self._first.at != last.at:
                anchors.append(Anchor(self._first.at, self._first.point or "", joined=False))
        return self.target(cursor, anchors)

    def _collect(self, target: Target) -> None:
        if not self.targets:
            self._first = target
        elif self._pixels_apart(target.at, self.targets[-1].at) <= _SAME_PLACE:
            return
        self.targets += (target._replace(relations=()),)
        self._use_targets()

    def _use_targets(self) -> None:
        """There is one more: draw something, if they are enough."""
        raise NotImplementedError

    def _add_link(self, targets: list[Target], stem: str) -> list[str]:
        """Join the targets by a new link. Returns its points, or none if it was refused."""
        names: list[str] = []

        def change(design: Design) -> Design:
            nonlocal names
            design, names = make_points(design, targets)
            design, _ = edits.add_link(design, names, stem)
            return design

        if not self.document.edit(f"Add {stem}", change):
            return []
        for pair, target in zip(itertools.pairwise(names), targets[1:], strict=True):
            if target.typed:
                self.document.typed.remember(self.document.design, Quantity("length", pair))
        return names

    def _pixels_apart(self, first: complex, second: complex) -> float:
        return abs(first - second) * self.canvas.camera.scale

    def _note(self, targets: list[Target]) -> str:
        """What to say beside the cursor, which is at the last of the targets."""
        step = targets[-1].at - targets[-2].at
        return f"{abs(step):.4g} {self.document.design.units}  {bearing(step):.1f}°"

    def _paint_shape(self, painter: QPainter, targets: list[Target]) -> None:
        corners = [self.canvas.camera.screen(target.at) for target in targets]
        painter.drawPath(symbols.rounded(corners, _PREVIEW_RADIUS))


class LinkTool(_DrawingTool):
    title = "Link"
    key = "L"
    purpose = "Click where a link starts: on the paper, on a joint, or on another link."
    next_hint = (
        "Click the other end, or type a length (40, or 40<30 with an angle) and press Enter. Esc ends the chain."
    )

    def _use_targets(self) -> None:
        if len(self.targets) < 2:
            return
        start, end = self.targets
        names = self._add_link([start, end], "link")
        self.targets = ()
        if not names:
            return
        if self._first and self._first.at == start.at:
            self._first = Target(start.at, names[0])
        if not end.point and not end.link:  # the chain goes on until it ends on something
            self.targets = (Target(end.at, names[1]),)


class PlateTool(_DrawingTool):
    title = "Plate"
    key = "P"
    purpose = "Click the joints of a plate: one rigid link with three or more."
    next_hint = "Click the next joint. The first one again, Enter or a double click finishes the plate."

    def _use_targets(self) -> None:
        *earlier, last = self.targets
        if any(self._pixels_apart(last.at, target.at) < _CLOSES_PLATE for target in earlier):
            self.targets = tuple(earlier)
            self.finish()

    def finish(self) -> None:
        targets = list(self.targets)
        self.reset()
        if len(targets) > 1:
            self._add_link(targets, "plate")


class CylinderTool(_DrawingTool):
    title = "Cylinder"
    key = "C"
    purpose = "Click where the cylinder's barrel is pinned. On the paper, that becomes a ground pivot."
    next_hint = "Click where its rod is pinned: on a joint or on a link."

    def _use_targets(self) -> None:
        targets = list(self.targets)
        if len(targets) < 2:
            return

        def change(design: Design) -> Design:
            design, (base, tip) = make_points(design, targets)
            if not design.holders[base]:
                design = edits.attach(design, base, GROUND)
            design, _ = edits.add_cylinder(design, base, tip)
            return design

        self.reset()
        self.document.edit("Add cylinder", change)


class _Track(NamedTuple):
    """The line on which a point is to slide."""

    guide: str  # the link that it is fixed in
    at: complex  # where the point goes
    along: complex


class SliderTool(_DrawingTool):
    title = "Slider"
    key = "S"
    purpose = "Click the joint that is to ride on a sliding block."
    next_hint = "Click along its line for a guide on the ground, or click the link that it slides on. Or type an angle."
    turns: ClassVar[bool] = False  # whether the point's link may turn, as a pin in a slot does

    def enter(self, typed: str) -> None:
        super().enter(f"{_AIMING_LENGTH / self.canvas.camera.scale}<{typed}")

    def _track(self, design: Design, rider: Target, aim: Target) -> _Track:
        """On a bar, it runs along the bar. On a plate or on the ground, it runs towards the second click."""
        own = (GROUND, *_links_at(design, rider))
        guide = next((link for link in _links_at(design, aim) if link not in own), GROUND)
        held = design.links[guide]
        if guide == GROUND or len(held) != 2 or design.coincide(*held):
            return _Track(guide, rider.at, aim.at - rider.at)
        start, end = (design.at[point] for point in held)
        on_axis = foot(rider.at, start, end - start)
        is_near = self._pixels_apart(on_axis, rider.at) < _AXIS_PULL
        return _Track(guide, on_axis if is_near else rider.at, end - start)

    def _use_targets(self) -> None:
        if len(self.targets) < 2:
            return
        rider, aim = self.targets

        def change(design: Design) -> Design:
            track = self._track(design, rider, aim)
            design, (point,) = make_points(design, [rider])
            if any(slide.point == point and slide.guide == track.guide for slide in design.slides.values()):
                raise DesignError(f"{point} slides on {track.guide} already.")
            if track.at != rider.at:
                design = move_points(design, {point: track.at})
            design, _ = edits.add_slide(design, point, track.guide, bearing(track.along), self.turns)
            return design

        self.reset()
        self.document.edit(f"Add {self.title.lower()}", change)

    def _note(self, targets: list[Target]) -> str:
        track = self._track(self.document.moment.redrawn, *targets)
        return f"{bearing(track.along):.1f}° on {track.guide}"

    def _paint_shape(self, painter: QPainter, targets: list[Target]) -> None:
        if len(targets) > 1:
            track = self._track(self.document.moment.redrawn, *targets)
        else:
            track = _Track(GROUND, targets[0].at, 1)
        centre = self.canvas.camera.screen(track.at)
        along = heading(-bearing(track.along))  # the screen's y points down
        if self.turns:
            painter.drawPath(symbols.rounded([centre - 40 * along, centre + 40 * along], _PREVIEW_RADIUS))
        else:
            painting.polygon(painter, symbols.box(centre - 17 * along, centre + 17 * along, 11))
        painting.line(painter, centre - 70 * along, centre + 70 * along)


class SlotTool(SliderTool):
    title = "Slot"
    key = "O"
    purpose = "Click the pin that is to run in a slot."
    next_hint = "Click along the slot to cut it in the ground, or click the link to cut it in. Or type an angle."
    turns = True


def _links_at(design: Design, target: Target) -> list[str]:
    if target.point:
        return list(design.holders[target.point])
    return [target.link] if target.link else []
