"""The strip under the canvas: the play buttons, a slider to scrub with, the input and the speed."""

import math

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QSlider, QToolBar

from linkstudio.gui.document import Document
from linkstudio.gui.playback import WHOLE_MOTION_TIP, Playback
from linkstudio.gui.widgets import label, option_box
from linkstudio.kinematics.movement import Movement
from linkstudio.synthesis.carried import carried_tasks

_SPEEDS = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0)
_NOTCHES = 1440  # round the circuit: for a crank, a quarter of a degree each
_AT_EVENT = 1e-11  # of travel: playing and stepping land on a dead point to within round-off


class PlayBar(QToolBar):
    def __init__(self, document: Document, playback: Playback, actions: list[QAction]) -> None:
        super().__init__("Playback")
        self._document = document
        self._playback = playback
        self.setIconSize(QSize(18, 18))
        self.addActions(actions)

        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_NOTCHES - 1)
        self.slider.setPageStep(_NOTCHES // 24)
        self.slider.setAccessibleName("Position round the circuit")
        self.slider.setToolTip("Scrub once round the circuit")
        self.slider.valueChanged.connect(self._scrub)
        self.slider.sliderPressed.connect(lambda: playback.hold(True))
        self.slider.sliderReleased.connect(lambda: playback.hold(False))
        self.addWidget(self.slider)

        self.readout = label(tip="The input: how far the drive has travelled from the drawn pose")
        self.readout.setFixedWidth(self.fontMetrics().horizontalAdvance("dead point −000.0° "))
        self.readout.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(self.readout)

        self.whole_motion = option_box(document.options, "whole_motion", "Whole motion", WHOLE_MOTION_TIP)
        self._whole_motion_item = self.addWidget(self.whole_motion)
        self._whole_motion_item.setVisible(False)

        speed = QComboBox()
        speed.setToolTip("Playing speed, against the drive's real speed")
        speed.setAccessibleName("Playing speed")
        speed.addItems([f"{each:g}×" for each in _SPEEDS])
        speed.setCurrentIndex(_SPEEDS.index(1))
        speed.activated.connect(self._choose_speed)
        self.addWidget(speed)

        document.changed.connect(self._show_pose)
        document.changed.connect(self._offer_whole_motion)
        document.moved.connect(self._show_pose)

    def _offer_whole_motion(self) -> None:
        """Only where it makes a difference. The bar stays as it is during a drag."""
        if not self._document.dragging:
            self._whole_motion_item.setVisible(any(each.span for each in carried_tasks(self._document.study)))

    def _choose_speed(self, index: int) -> None:
        self._playback.speed = _SPEEDS[index]

    def _scrub(self, notch: int) -> None:
        circuit = self._document.study.movement.circuit
        self._document.move_to(float(circuit.travel_at(notch / _NOTCHES)))

    def _show_pose(self) -> None:
        movement = self._document.study.movement
        travel = self._document.moment.travel
        self.slider.setEnabled(movement.circuit.moves)
        if not self.slider.isSliderDown():
            phase = float(movement.circuit.phase_at(travel)) if travel else 0.0
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(phase * _NOTCHES) % _NOTCHES)
        self.readout.setText(_input_text(movement, travel) if movement.circuit.moves else "")


def _input_text(movement: Movement, travel: float) -> str:
    circuit = movement.circuit
    dead_points = [at for at, event in circuit.events if event == "dead point"]
    is_dead = any(abs(math.remainder(at - travel, circuit.length)) < _AT_EVENT for at in dead_points)
    value = float(movement.input_at(travel))
    amount = f"{value:.1f}°" if movement.input_unit == "°" else f"{value:.4g} {movement.input_unit}"
    return f"dead point {amount}" if is_dead else f"input {amount}"
