"""A drive's own slider and typed value. Both move it with the other drives held, and redraw the design there."""

import math
from functools import partial

from PySide6.QtCore import QObject, QRect, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QGridLayout, QSlider, QStyle, QStyleOptionSlider

from linkstudio.errors import LinkStudioError
from linkstudio.gui.document import Document
from linkstudio.gui.timeline.readings import drive_name, ending_at, reading_of, set_reading, unit_of
from linkstudio.gui.widgets import Field, label, short
from linkstudio.kinematics.jogging import Jog
from linkstudio.model.design import GROUND, Design
from linkstudio.model.directions import Reading

_NOTCHES = 720  # for a crank, half a degree each
_LONGEST_NAME = 10  # characters
_ROUND_OFF = 1e-9  # of a slider's length


class _Slider(QSlider):
    """A press beside the handle fetches it, and the drag goes on from there."""

    _grip = 0  # pixels from the handle's left edge

    def _handle(self) -> QRect:
        option = QStyleOptionSlider()
        self.initStyleOption(option)
        control, part = QStyle.ComplexControl.CC_Slider, QStyle.SubControl.SC_SliderHandle
        return self.style().subControlRect(control, option, part, self)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        handle, x = self._handle(), round(event.position().x())
        self.setSliderDown(True)
        if handle.left() <= x <= handle.right():
            self._grip = x - handle.left()
        else:
            self._grip = handle.width() // 2
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            left, room = round(event.position().x()) - self._grip, self.width() - self._handle().width()
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), left, room))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past it must not edit the design."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class DriveSlider(QObject):
    """A row of a grid. The slider runs between the drive's stops or dead points, or else through a whole turn."""

    taken = Signal()  # the user is about to move it

    def __init__(self, document: Document, index: int, grid: QGridLayout) -> None:
        super().__init__(grid)
        self._document = document
        self._index = index
        self._reading = Reading("angle", 0.0)
        self._ends = (0.0, 1.0)  # readings
        self._shown = 0.0
        self._jog: Jog | None = None  # while the slider is held
        self._held_at = 0.0  # the reading at which it was taken

        name = drive_name(document.design.drives[index])
        self.low = label(role="muted")
        self.high = label(role="muted")
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_NOTCHES)
        self.slider.setSingleStep(_NOTCHES // 72)
        self.slider.setPageStep(_NOTCHES // 12)
        self.slider.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.slider.setAccessibleName(f"Move {name}")
        self.field = Field(name)
        self.field.setFixedWidth(self.field.fontMetrics().horizontalAdvance("−0000.000"))
        self._unit = label(role="muted")
        caption = label(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")
        for place, widget in enumerate((caption, self.low, self.slider, self.high, self.field, self._unit)):
            grid.addWidget(widget, index, place)
        grid.setColumnStretch(2, 1)
        self.low.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)

        self.slider.sliderPressed.connect(self._take)
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderReleased.connect(self._let_go)
        self.field.entered.connect(self._enter)

    def show_design(self, explore: bool) -> None:
        """To `explore` is to follow the drive's own motion to its dead points, which takes a solve."""
        design = self._document.design
        drive = design.drives[self._index]
        self._reading = reading_of(design, drive)
        self._unit.setText(unit_of(design, drive).symbol)
        self.field.setAccessibleName(f"The {self._reading.noun} of {drive_name(drive)}")
        self.field.setToolTip(self.field.accessibleName())
        if not self._document.dragging and not self._jog:
            self._show_ends(design, explore)

    def show_travel(self, travel: float) -> None:
        low, high = self._ends
        value = self._reading.at(travel)
        slack = _ROUND_OFF * (high - low)
        on_slider = value
        if self._reading.noun == "angle" and not low - slack <= value <= high + slack:
            on_slider = (value - low) % 360 + low
            on_slider = on_slider if on_slider <= high else value
        self._shown = on_slider
        counts_turns = bool(self._document.design.drives[self._index].program)
        self.field.show_text(short(value if counts_turns else on_slider, high - low))
        if not self.slider.isSliderDown():
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(min(max((on_slider - low) / (high - low), 0), 1) * _NOTCHES))

    def _show_ends(self, design: Design, explore: bool) -> None:
        drive = design.drives[self._index]
        ends = dict.fromkeys(drive.limits, "a stop") if drive.limits else {}
        if not ends and explore:
            ends = _ends_of_motion(design, self._index)
        readings = {self._reading.at(travel): words for travel, words in ends.items()}
        if len(readings) < 2:
            readings = dict.fromkeys(self._open_ends(design), "")
        low, high = sorted(readings)
        self._ends = (low, high)
        unit = unit_of(design, drive)
        for made, value in ((self.low, low), (self.high, high)):
            words = readings[value]
            number = short(float(f"{value:.4g}"), high - low)
            mark = {"a stop": "▮", "a dead point": "◆"}.get(words, "")
            made.setText(f"{number} {mark}".strip() if made is self.low else f"{mark} {number}".strip())
            made.setToolTip(f"{words.capitalize()} at {unit.after(short(value))}" if words else "")

    def _open_ends(self, design: Design) -> tuple[float, float]:
        drive = design.drives[self._index]
        if drive.slide:
            return self._reading.offset - design.size / 2, self._reading.offset + design.size / 2
        return (0.0, 360.0) if drive.base == GROUND else (-180.0, 180.0)

    def _value_at(self, notch: int) -> float:
        low, high = self._ends
        return low + notch / _NOTCHES * (high - low)

    def _take(self) -> None:
        self._held_at = self._shown
        self.taken.emit()
        try:
            self._jog = Jog(self._document.moment.redrawn, self._index)
        except LinkStudioError as error:
            self._document.refused.emit(str(error))

    def _slide(self, notch: int) -> None:
        """A key is a whole drag in itself."""
        held = self.slider.isSliderDown()
        if not held:
            self._take()
        if jog := self._jog:
            travel = self._reading.sign * (self._value_at(notch) - self._held_at)
            self._document.preview(partial(jog.redrawn, travel))
            low, high = jog.span
            reached = min(max(travel, low), high)
            if abs(travel - reached) > _ROUND_OFF * (self._ends[1] - self._ends[0]):
                self._document.announced.emit(f"{drive_name(jog.drive)} is at {ending_at(jog.mechanism, reached)}.")
        if not held:
            self._let_go()

    def _let_go(self) -> None:
        self._jog = None
        self._document.commit(f"Move {drive_name(self._document.design.drives[self._index])}")
        self._document.moved.emit()  # the handle goes back to where the drive got to

    def _enter(self) -> None:
        self.taken.emit()
        design = self._document.design
        drive = design.drives[self._index]
        try:
            value = self.field.quantity(unit_of(design, drive).symbol)
        except LinkStudioError as error:
            self._document.refused.emit(str(error))
        else:
            self._document.edit(f"Move {drive_name(drive)}", lambda seen: set_reading(seen, self._index, value))
        self._document.moved.emit()  # a value that was refused is put back
        self.field.selectAll()


def _ends_of_motion(design: Design, index: int) -> dict[float, str]:
    """The travels at which a drive must turn back, and why."""
    try:
        jog = Jog(design, index)
    except LinkStudioError:
        return {}
    return {end: ending_at(jog.mechanism, end) for end in jog.span if math.isfinite(end)}
