"""The tools that draw with several clicks: link, plate, cylinder, slider and slot."""

import itertools

from PySide6.QtGui import QPainter

from linkstudio.errors import DesignError, LinkStudioError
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
from linkstudio.synthesis.formula import number


def realise(design: Design, targets: list[Target]) -> tuple[Design, list[str]]:
    """The targets as points: those that are there, and new ones, on the link that was clicked if any was."""
    names = []
    for target in targets:
        name = target.point
        if name is None:
            design, name = edits.add_point(design, target.at, target.link)
        names.append(name)
    return design, names


class _Clicks(Tool):
    """Collects targets, by clicks, by a drag, or by a typed length."""

    going_on = ""
    targets: tuple[Target, ...] = ()
    _first: Target | None = None  # where the chain or the plate began, to which it may come back

    @property
    def busy(self) -> bool:
        return bool(self.targets)

    @property
    def takes_numbers(self) -> bool:
        return self.busy

    @property
    def hint(self) -> str:
        return self.going_on if self.targets else self.purpose

    def _next(self, cursor: Cursor) -> Target:
        anchors = [Anchor(last.at, last.point or "") for last in self.targets[-1:]]
        if anchors and self._first and self._first.at != anchors[0].at:
            anchors.append(Anchor(self._first.at, self._first.point or "", joined=False))
        return self.target(cursor, anchors)

    def _add_link(self, targets: list[Target], stem: str) -> list[str]:
        """Join the targets by a new link. Returns its points, or none if it was refused."""
        names: list[str] = []

        def change(design: Design) -> Design:
            design, names[:] = realise(design, targets)
            return edits.add_link(design, names, stem)[0]

        if not self.document.edit(f"Add {stem}", change):
            return []
        for pair, target in zip(itertools.pairwise(names), targets[1:], strict=True):
            if target.typed:
                self.document.typed.remember(self.document.design, Quantity("length", pair))
        return names

    def hovered(self, cursor: Cursor) -> Part | None:
        link = self._next(cursor).link
        return Part("link", link) if link else None

    def press(self, cursor: Cursor) -> None:
        self._offer(self._next(cursor))

    def release(self, cursor: Cursor, dragged: bool) -> None:
        if dragged and self.targets:
            self._offer(self._next(cursor))

    def enter(self, typed: str) -> None:
        """``40`` goes towards the cursor, and ``40<30`` at 30°."""
        length, _, angle = typed.partition("<")
        origin = self.targets[-1].at
        aim = self._next(self.canvas.last_cursor).at - origin
        try:
            step = number(length) * heading(number(angle) if angle else bearing(aim))
        except LinkStudioError:
            self.document.refused.emit(f"{typed!r} is not a length. Type one like 40, or 40<30 with an angle.")
        else:
            self._offer(Target(origin + step, typed=True))

    def _offer(self, target: Target) -> None:
        if not self.targets or abs(target.at - self.targets[-1].at) * self.canvas.camera.scale > 1e-3:
            self._first = self._first if self.targets else target
            self.targets += (target._replace(relations=()),)
            self._added()

    def _added(self) -> None:
        raise NotImplementedError

    def reset(self) -> None:
        self.targets, self.typed = (), ""

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        theme, targets = self.document.options.theme, [*self.targets, *([self._next(cursor)] if cursor else [])]
        painter.setPen(theme.pen("accent", 1.2))
        painter.setBrush(theme.colour("accent", 0.15))
        if targets:
            self._paint_shape(painter, targets)
        for target in targets:
            self.paint_target(painter, target)
        if cursor and self.targets:
            step = targets[-1].at - self.targets[-1].at
            self.paint_note(painter, cursor, self._note(step))

    def _note(self, step: complex) -> str:
        return f"{abs(step):.4g} {self.document.design.units}  {bearing(step):.1f}°"

    def _paint_shape(self, painter: QPainter, targets: list[Target]) -> None:
        painter.drawPath(symbols.rounded([self.canvas.camera.screen(target.at) for target in targets], 7))


class LinkTool(_Clicks):
    title, key = "Link", "L"
    purpose = "Click where a link starts: on the paper, on a joint, or on another link."
    going_on = "Click the other end, or type a length (40, or 40<30 with an angle) and press Enter. Esc ends the chain."

    def _added(self) -> None:
        if len(self.targets) < 2:
            return
        start, end = self.targets
        names = self._add_link([start, end], "link")
        if names and start.at == (self._first and self._first.at):
            self._first = Target(start.at, names[0])
        closed = end.point or end.link
        self.targets = (Target(end.at, names[1]),) if names and not closed else ()


class PlateTool(_Clicks):
    title, key = "Plate", "P"
    purpose = "Click the joints of a plate: one rigid link with three or more."
    going_on = "Click the next joint. The first one again, Enter or a double click finishes the plate."

    def _added(self) -> None:
        *earlier, last = self.targets
        if any(abs(last.at - target.at) * self.canvas.camera.scale < 10 for target in earlier):
            self.targets = tuple(earlier)
            self.finish()

    def finish(self) -> None:
        targets = list(self.targets)
        self.reset()
        if len(targets) > 1:
            self._add_link(targets, "plate")


class CylinderTool(_Clicks):
    title, key = "Cylinder", "C"
    purpose = "Click where the cylinder's barrel is pinned. On the paper, that becomes a ground pivot."
    going_on = "Click where its rod is pinned: on a joint or on a link."

    def _added(self) -> None:
        def change(design: Design) -> Design:
            design, (base, tip) = realise(design, targets)
            return edits.add_cylinder(
                design if design.holders[base] else edits.attach(design, base, GROUND), base, tip
            )[0]

        if len(targets := list(self.targets)) == 2:
            self.reset()
            self.document.edit("Add cylinder", change)


class SliderTool(_Clicks):
    title, key = "Slider", "S"
    purpose = "Click the joint that is to ride on a sliding block."
    going_on = "Click along its line for a guide on the ground, or click the link that it slides on. Or type an angle."
    turns = False

    def _way(self, design: Design, targets: list[Target]) -> tuple[str, complex, complex]:
        """The guide, and the place and direction of the point on it. A nearby bar draws the point onto its axis."""
        rider, aim = targets
        own = (*design.holders[rider.point], GROUND) if rider.point else (rider.link, GROUND)
        guides = [link for link in (design.holders[aim.point] if aim.point else [aim.link]) if link and link not in own]
        if guides and len(held := design.links[guides[0]]) == 2 and not design.coincide(*held):
            start, along = design.at[held[0]], design.at[held[1]] - design.at[held[0]]
            near = foot(rider.at, start, along)
            return guides[0], near if abs(near - rider.at) * self.canvas.camera.scale < 30 else rider.at, along
        return (*guides, GROUND)[0], rider.at, aim.at - rider.at

    def enter(self, typed: str) -> None:
        super().enter(f"{50 / self.canvas.camera.scale}<{typed}")

    def _added(self) -> None:
        def change(design: Design) -> Design:
            guide, at, along = self._way(design, targets)
            design, (point,) = realise(design, targets[:1])
            if any(slide.point == point and slide.guide == guide for slide in design.slides.values()):
                raise DesignError(f"{point} slides on {guide} already.")
            if at != targets[0].at:
                design = move_points(design, {point: at})
            return edits.add_slide(design, point, guide, bearing(along), self.turns)[0]

        if len(targets := list(self.targets)) == 2:
            self.reset()
            self.document.edit(f"Add {self.title.lower()}", change)

    def _note(self, step: complex) -> str:
        guide, _, along = self._way(self.document.moment.redrawn, [*self.targets, self._next(self.canvas.last_cursor)])
        return f"{bearing(along):.1f}° on {guide}"

    def _paint_shape(self, painter: QPainter, targets: list[Target]) -> None:
        _, at, along = (
            self._way(self.document.moment.redrawn, targets) if len(targets) > 1 else ("", targets[0].at, 1 + 0j)
        )
        centre, along = self.canvas.camera.screen(at), (along / abs(along) if along else 1 + 0j).conjugate()
        if self.turns:
            painter.drawPath(symbols.rounded([centre - 40 * along, centre + 40 * along], 7))
        else:
            painting.polygon(painter, symbols.box(centre - 17 * along, centre + 17 * along, 11))
        painting.line(painter, centre - 70 * along, centre + 70 * along)


class SlotTool(SliderTool):
    title, key, turns = "Slot", "O", True
    purpose = "Click the pin that is to run in a slot."
    going_on = "Click along the slot to cut it in the ground, or click the link to cut it in. Or type an angle."
