"""Where one end of a spring may attach: a link, and a box on it that is typed or drawn."""

from collections.abc import Callable

import numpy as np
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.gui.amounts import amount
from linkstudio.gui.canvas.tool import Cursor, Tool, ToolCanvas, place_of
from linkstudio.gui.widgets import Field, button, choice, column, fill, label, row
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import GROUND, Design
from linkstudio.render import painting
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.theme import Theme

_SIDES = ("first x", "first y", "second x", "second y")
_ROUND_GROUND = 0.4  # sizes round the fixed pivots, until the user gives a box
_ROUND_LINK = 0.04  # likewise round a moving link
_TITLE_WIDTH = 36  # pixels


class AnchorBox(QWidget):
    def __init__(
        self, title: str, hue: str, changed: Callable[[], object], arm: Callable[["AnchorBox | None"], object]
    ) -> None:
        """`arm` hears which box is to have the mouse."""
        super().__init__()
        self._hue = hue
        self._changed = changed
        self._design = Design()
        self._is_own = False  # whether the user has given the box
        self.links = choice({}, lambda _: changed(), f"The link that the spring goes {title.lower()}")
        self.fields = [Field(f"The {side} of the box that the spring goes {title.lower()}") for side in _SIDES]
        for field in self.fields:
            field.setToolTip("A side of the box, in the drawn pose")
            field.textEdited.connect(lambda _: self._edited())
        self.by_mouse = button("Draw", lambda: arm(self if self.by_mouse.isChecked() else None), _BoxTool.purpose)
        self.by_mouse.setCheckable(True)
        heading = label(title)
        heading.setMinimumWidth(_TITLE_WIDTH)
        left, bottom, right, top = self.fields
        self._unit = label(role="muted")
        where = row(heading, self.links, label("within this box:"), None, self.by_mouse)
        sides = row(label("x"), left, label("to"), right, label("  y"), bottom, label("to"), top, self._unit)
        layout = column(where, sides)
        layout.setSpacing(2)
        self.setLayout(layout)

    @property
    def link(self) -> str:
        return str(self.links.currentData())

    def reset(self) -> None:
        self._is_own = False
        self.links.clear()

    def show_design(self, design: Design, usual_link: str) -> None:
        if design.units != self._design.units:
            self._is_own = False
        self._design = design
        self._unit.setText(design.units)
        link = self.links.currentData()
        fill(self.links, {name: name for name in design.links}, link if link in design.links else usual_link)
        if not self._is_own:
            places = np.array([design.at[point] for point in design.links[self.link]] or [design.centre])
            margin = (1 + 1j) * design.size * (_ROUND_GROUND if self.link == GROUND else _ROUND_LINK)
            low = complex(places.real.min(), places.imag.min()) - margin
            high = complex(places.real.max(), places.imag.max()) + margin
            self._write(low, high, digits=4)

    def box(self) -> list[float]:
        return [amount(field.text(), self._design.units, field.accessibleName()) for field in self.fields]

    def corners(self) -> list[complex]:
        """There are none while the text cannot be read."""
        try:
            left, bottom, right, top = self.box()
        except LinkStudioError:
            return []
        return [complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)]

    def set_box(self, first: complex, second: complex) -> None:
        self._write(first, second, digits=12)
        self._edited()

    def tool(self, canvas: ToolCanvas) -> Tool:
        return _BoxTool(canvas, self)

    def paint(self, painter: QPainter, camera: Camera, pose: Pose[complex], theme: Theme) -> None:
        pixels = [camera.screen(pose.carry(self.link, corner)) for corner in self.corners()]
        if pixels:
            painter.setPen(theme.pen(self._hue, 1.5))
            painter.setBrush(theme.colour(self._hue, 0.12))
            painting.polygon(painter, pixels)
            painter.setFont(painting.font(12))
            lowest = max(pixels, key=lambda pixel: (round(pixel.imag), pixel.real))
            painting.text(painter, theme, lowest + 10j, f"on {self.link}", self._hue, side=-1)

    def _write(self, first: complex, second: complex, digits: int) -> None:
        values = (first.real, first.imag, second.real, second.imag)
        for field, value in zip(self.fields, values, strict=True):
            field.setText(f"{value + 0.0:.{digits}g}")
            field.setCursorPosition(0)

    def _edited(self) -> None:
        self._is_own = True
        self._changed()


class _BoxTool(Tool):
    purpose = "Drag a box that this end of the spring must lie in, or click the very place."

    def __init__(self, canvas: ToolCanvas, box: AnchorBox) -> None:
        super().__init__(canvas)
        self._box = box
        self._start = 0j

    def press(self, cursor: Cursor) -> None:
        self.document.go_home()
        self._start = place_of(cursor, self.canvas.camera)
        self.drag(cursor)

    def drag(self, cursor: Cursor) -> None:
        self._box.set_box(self._start, place_of(cursor, self.canvas.camera))
