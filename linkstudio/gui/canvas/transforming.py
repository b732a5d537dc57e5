"""The rotate and scale tools."""

from typing import NamedTuple

from PySide6.QtGui import QPainter

from linkstudio.errors import DesignError
from linkstudio.gui import amounts
from linkstudio.gui.canvas.snapping import round_angle
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.gui.editing import Transformed, to_transform
from linkstudio.model.design import Design
from linkstudio.model.geometry import bearing, heading
from linkstudio.render import painting

_SCALE_STEP = 0.25


class _Start(NamedTuple):
    design: Design
    chosen: Transformed
    arm: complex  # from the centre to the press


class _TransformTool(Tool):
    """Multiplies the selection by a complex factor about its middle."""

    _start: _Start | None = None
    _note = ""
    _unit = ""  # of a typed amount

    @property
    def busy(self) -> bool:
        return self._start is not None

    @property
    def takes_numbers(self) -> bool:
        return True

    def _amount(self, ratio: complex, stepped: bool) -> float:
        """The angle or the scale that a drag means. `ratio` is the cursor's arm over the arm at the press."""
        raise NotImplementedError

    def _factor(self, amount: float) -> complex:
        raise NotImplementedError

    def press(self, cursor: Cursor) -> None:
        chosen = to_transform(self.document)
        arm = self.canvas.camera.world(cursor.pixel) - chosen.centre
        if arm != 0:
            self._start = _Start(self.document.moment.redrawn, chosen, arm)

    def drag(self, cursor: Cursor) -> None:
        start = self._start
        if start:
            arm = self.canvas.camera.world(cursor.pixel) - start.chosen.centre
            amount = self._amount(arm / start.arm, stepped=cursor.shift)
            self._note = f"{amount:g}"
            self.document.preview(lambda: start.chosen.by(start.design, self._factor(amount)))

    def release(self, cursor: Cursor, dragged: bool) -> None:
        self.document.commit(self.title)
        self.reset()

    def enter(self, typed: str) -> None:
        chosen = to_transform(self.document)

        def change(design: Design) -> Design:
            return chosen.by(design, self._factor(amounts.amount(typed, self._unit)))

        self.document.edit(self.title, change)

    def reset(self) -> None:
        super().reset()
        self._start = None
        self._note = ""

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if self._start:
            centre = self._start.chosen.centre
        else:
            centre = to_transform(self.document).centre
        pixel = self.canvas.camera.screen(centre)
        painting.mark(painter, self.theme, pixel, "cross", "accent", 5)
        if cursor:
            painter.setPen(self.theme.pen("accent", dashed=True))
            painting.line(painter, pixel, cursor.pixel)
        if self._note or self.typed:
            self.paint_note(painter, cursor or Cursor(pixel), self._note)


class RotateTool(_TransformTool):
    title = "Rotate"
    key = "R"
    _unit = "°"
    purpose = "Drag to rotate the selection, or everything; Shift steps by 15°. Or type an angle and press Enter."

    def _amount(self, ratio: complex, stepped: bool) -> float:
        angle = bearing(ratio)
        return round_angle(angle) if stepped else round(angle, 1)

    def _factor(self, amount: float) -> complex:
        return heading(amount)


class ScaleTool(_TransformTool):
    title = "Scale"
    key = "K"
    purpose = "Drag to scale the selection, or everything; Shift steps by a quarter. Or type a factor and press Enter."

    def _amount(self, ratio: complex, stepped: bool) -> float:
        scale = abs(ratio)
        return _SCALE_STEP * round(scale / _SCALE_STEP) if stepped else round(scale, 2)

    def _factor(self, amount: float) -> complex:
        if amount <= 0:
            raise DesignError("A scale must be greater than zero.")
        return amount
