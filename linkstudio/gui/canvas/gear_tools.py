"""The tools that gear two things together: gear pair, belt, and rack and pinion."""

import math
import re
from functools import partial

from PySide6.QtGui import QPainter

from linkstudio.errors import DesignError, LinkStudioError
from linkstudio.gui.amounts import amount
from linkstudio.gui.canvas.proposing import Addition, TwoClickTool
from linkstudio.gui.canvas.relations import Anchor
from linkstudio.gui.canvas.tool import Cursor
from linkstudio.model import gear_edits
from linkstudio.model.design import GROUND, Design, Gear, Rack
from linkstudio.model.edits import Part
from linkstudio.model.gear_edits import Pick, Proportion
from linkstudio.model.gears import carrier_of, wheels
from linkstudio.model.geometry import heading
from linkstudio.render import painting

_ONE_TO_SOME = 3  # a side of ``1:3`` that is below this counts no teeth


def typed_proportion(text: str) -> Proportion:
    """``17:23`` counts teeth, and ``0.5`` or ``1:2`` is a ratio. A last ``i`` or ``x`` asks for the variant."""
    numbers = re.sub(r"(?<![a-z])[ix]$", "", text.strip().lower())
    sides = [amount(side, name="The ratio") for side in numbers.split(":", 1)]
    if min(sides) <= 0:
        raise DesignError("The ratio must be greater than zero.")
    if len(sides) == 1:
        proportion = Proportion.of_ratio(sides[0])
    elif min(sides) < _ONE_TO_SOME:
        proportion = Proportion.of_ratio(sides[0] / sides[1])
    else:
        proportion = Proportion.of_teeth(*sides)
    return proportion._replace(variant=numbers != text.strip().lower())


class _MeshTool(TwoClickTool[Pick]):
    """The first click picks a wheel, and the second what it is geared to."""

    makes = "gear"

    def hovered(self, cursor: Cursor) -> Part | None:
        link = self._pick(cursor).link
        return Part("link", link) if link and link != GROUND else None

    def _begin(self, cursor: Cursor) -> Pick:
        return self._pick(cursor)

    def _end(self, first: Pick, cursor: Cursor) -> None:
        try:
            addition = self._addition(first, cursor)
        except LinkStudioError as error:
            self.document.refused.emit(str(error))
            return
        self.reset()
        before = self.document.moment.redrawn
        if self.add(addition):
            after = self.document.moment.redrawn
            for name in after.gears.keys() - before.gears.keys():
                if remark := gear_edits.remark_on(before, after, name):
                    self.document.announced.emit(remark)

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if self._first:
            painting.mark(painter, self.theme, self.canvas.camera.screen(self._first.at), "ring", "accent", 6)
        if not cursor:
            return
        pick = self._pick(cursor)
        if pick.point or not pick.link:
            self.paint_target(painter, self.target(cursor, self._anchors))
        if not self._first:
            return
        try:
            design, name = self._addition(self._first, cursor)(self.document.moment.redrawn)
        except LinkStudioError:
            if self.typed:
                self.paint_note(painter, cursor, "")
            return
        self._paint_mesh(painter, design, design.gears[name])
        self.paint_note(painter, cursor, _described(design, design.gears[name]))

    def _addition(self, first: Pick, cursor: Cursor) -> Addition:
        """What a second click here would do."""
        raise NotImplementedError

    @property
    def _anchors(self) -> list[Anchor]:
        return [Anchor(self._first.at, self._first.point or "", joined=False)] if self._first else []

    def _pick(self, cursor: Cursor) -> Pick:
        """With Shift, a fixed pivot stands for the ground itself."""
        target = self.target(cursor, self._anchors)
        if target.point:
            is_ground = cursor.shift and GROUND in self.document.design.holders[target.point]
            return Pick(target.at, target.point, GROUND if is_ground else None)
        return Pick(target.at, link=target.link)

    def _paint_mesh(self, painter: QPainter, design: Design, gear: Gear | Rack) -> None:
        """The pitch circles, and the line of a rack or the spans of a belt."""
        camera = self.canvas.camera
        self.outline(painter)
        circles = [(design.at[wheel.axle], wheel.radius) for wheel in wheels(design, gear)]
        for centre, radius in circles:
            painting.circle(painter, camera.screen(centre), radius * camera.scale)
        if isinstance(gear, Rack):
            along = gear.radius * heading(design.slides[gear.slide].angle)
            pitch_point = circles[0][0] - 1j * along
            painting.line(painter, camera.screen(pitch_point - 2 * along), camera.screen(pitch_point + 2 * along))
        elif gear.belt:
            (start, first), (end, second) = circles
            second = math.copysign(second, gear.ratio)
            cosine = (first - second) / abs(end - start)
            for side in (1, -1):
                normal = (end - start) / abs(end - start) * complex(cosine, side * math.sqrt(1 - cosine**2))
                painting.line(painter, camera.screen(start + first * normal), camera.screen(end + second * normal))


def _described(design: Design, gear: Gear | Rack) -> str:
    if isinstance(gear, Rack):
        words = f"radius {abs(gear.radius):.4g} {design.units}"
    else:
        words = f"{gear.teeth[0]}:{gear.teeth[1]}" if gear.teeth else f"ratio {abs(gear.ratio):.4g}"
    return f"{words} on {carrier_of(design, gear)}"


class GearTool(_MeshTool):
    title = "Gear pair"
    key = "W"
    purpose = (
        "Click a link or a pivot for the first wheel, or the paper for a new one. Shift+click a pivot: the ground."
    )
    next_hint = "Click the second wheel, or the paper. Type teeth first if you like: 17:23, 20:60i for a ring, or 0.5."
    _proportion: Proportion | None = None

    @property
    def takes_numbers(self) -> bool:
        return self.busy

    def enter(self, typed: str) -> None:
        try:
            self._proportion = typed_proportion(typed)
        except LinkStudioError as error:
            self.document.refused.emit(f"{error} Type teeth like 17:23, or a ratio like 0.5.")

    def reset(self) -> None:
        super().reset()
        self._proportion = None

    @property
    def _wanted(self) -> Proportion | None:
        """What is being typed counts without Enter."""
        return typed_proportion(self.typed) if self.typed else self._proportion

    def _addition(self, first: Pick, cursor: Cursor) -> Addition:
        return partial(gear_edits.add_gear, first=first, second=self._pick(cursor), proportion=self._wanted)


class BeltTool(GearTool):
    title = "Belt"
    key = "B"
    purpose = (
        "Click a link or a pivot for the first pulley, or the paper for a new one. Shift+click a pivot: the ground."
    )
    next_hint = "Click the second pulley, or the paper. Type a ratio first if you like: 0.5, 1:3, or 1x to cross it."

    def _addition(self, first: Pick, cursor: Cursor) -> Addition:
        return partial(gear_edits.add_belt, first=first, second=self._pick(cursor), proportion=self._wanted)


class RackTool(_MeshTool):
    title = "Rack and pinion"
    key = "Shift+W"
    purpose = "Click a link or a pivot for the pinion, or the paper for a new one."
    next_hint = "Click the slider that is to be the rack, or the paper where a new rack touches the pinion."

    def hovered(self, cursor: Cursor) -> Part | None:
        if not self.busy:
            return super().hovered(cursor)
        slide = self._slide_at(cursor)
        return Part("slide", slide) if slide else None

    def _slide_at(self, cursor: Cursor) -> str | None:
        """By its way, its point or its link."""
        scene = self.canvas.scene
        pick = self._pick(cursor)
        touched = (
            name for name, slide in scene.design.slides.items() if pick.point == slide.point or pick.link == slide.link
        )
        return scene.slide_at(cursor.pixel) or next(touched, None)

    def _addition(self, first: Pick, cursor: Cursor) -> Addition:
        return partial(gear_edits.add_rack, pinion=first, rack=self._slide_at(cursor) or self._pick(cursor).at)
