"""Play, pause, step and scrub."""

import math
import time

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QSlider, QToolBar

from linkstudio.gui.document import Document
from linkstudio.gui.widgets import label, with_properties

_SPEEDS = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0)
_NOTCHES = 1440


class Playback(QObject):
    """Takes the document round its circuit in real time. No timer runs unless something moves."""

    toggled = Signal(bool)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self._last = document, 0.0
        self.speed, self.playing, self._held = 1.0, False, False
        self._timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        document.changed.connect(self._run)

    def play(self, playing: bool = True) -> None:
        if playing and not self._can_run():
            playing = False
            stopped = self._document.study.movement.circuit.moves
            reasons = [finding.message for finding in self._document.study.mechanism.obstacles]
            self._document.refused.emit(
                "The drive's speed is 0." if stopped else (*reasons, "Nothing here can move yet.")[0]
            )
        self.playing = playing
        self._run()
        self.toggled.emit(playing)

    def pause(self) -> None:
        self.play(False)

    def hold(self, held: bool) -> None:
        """Wait while the mouse has hold of something."""
        self._held = held
        self._run()

    def step(self, way: int) -> None:
        """A degree of the drive, or as far as the next dead point."""
        self.play(False)
        circuit, travel = self._document.study.movement.circuit, self._document.moment.travel
        if circuit.moves:
            self._document.move_to(self._reached(travel, way * min(math.radians(1), circuit.length / 120)))

    def advance(self, seconds: float) -> None:
        moment = self._document.moment
        machine, travel = moment.study.movement, moment.travel
        if machine.circuit.moves and machine.rate:
            phase = machine.circuit.phase_at(travel) + min(0.45, self.speed * seconds / machine.duration)
            travel = self._reached(travel, float(machine.circuit.travel_at(phase)) - travel)
        self._document.show_moment(moment.after(self.speed * seconds).with_travel(travel))

    def _reached(self, travel: float, distance: float) -> float:
        """Never pass a turning point without showing it."""
        circuit, way = self._document.study.movement.circuit, math.copysign(1, distance)
        for point in circuit.turning_points:
            if 1e-12 < way * (point - travel) % circuit.length <= abs(distance):
                distance = way * (way * (point - travel) % circuit.length)
        return travel + distance

    def _can_run(self) -> bool:
        study = self._document.study
        return any(each.circuit.moves and each.rate for each in (study.movement, *study.machines.running))

    def _run(self) -> None:
        if not self.playing or self._held or not self._can_run():
            self._timer.stop()
        elif not self._timer.isActive():
            self._last = time.monotonic()
            self._timer.start()

    def _tick(self) -> None:
        last, self._last = self._last, time.monotonic()
        if not self._document.dragging:
            self.advance(min(self._last - last, 0.1))


class Transport(QToolBar):
    """The strip under the canvas."""

    def __init__(self, document: Document, playback: Playback, actions: list[QAction]) -> None:
        super().__init__("Playback")
        self._document = document
        self.addActions(actions)
        self.slider = with_properties(QSlider(Qt.Orientation.Horizontal), maximum=_NOTCHES - 1, pageStep=_NOTCHES // 24)
        self.slider.setAccessibleName("Position round the circuit")
        self.slider.setToolTip("Scrub once round the circuit")
        self.slider.valueChanged.connect(self._scrub)
        self.slider.sliderPressed.connect(lambda: playback.hold(True))
        self.slider.sliderReleased.connect(lambda: playback.hold(False))
        self.readout = label(tip="The input: how far the drive has travelled from the drawn pose")
        self.readout.setFixedWidth(self.fontMetrics().horizontalAdvance("dead point −000.0° "))
        self.readout.setAlignment(Qt.AlignmentFlag.AlignCenter)
        speed = with_properties(
            QComboBox(), toolTip="Playing speed, against the drive's real speed", accessibleName="Playing speed"
        )
        speed.addItems([f"{each:g}×" for each in _SPEEDS])
        speed.setCurrentIndex(_SPEEDS.index(1))
        speed.activated.connect(lambda index: setattr(playback, "speed", _SPEEDS[index]))
        for widget in (self.slider, self.readout, speed):
            self.addWidget(widget)
        document.changed.connect(self._follow)
        document.moved.connect(self._follow)

    def _scrub(self, notch: int) -> None:
        self._document.move_to(float(self._document.study.movement.circuit.travel_at(notch / _NOTCHES)))

    def _follow(self) -> None:
        machine, travel = self._document.study.movement, self._document.moment.travel
        circuit = machine.circuit
        self.slider.setEnabled(circuit.moves)
        if not self.slider.isSliderDown():
            self.slider.blockSignals(True)
            self.slider.setValue(round(float(circuit.phase_at(travel)) * _NOTCHES) % _NOTCHES if travel else 0)
            self.slider.blockSignals(False)
        dead = any(
            e == "dead point" and abs(math.remainder(at - travel, circuit.length)) < 1e-11 for at, e in circuit.events
        )
        value, unit = float(machine.input_at(travel)), machine.input_unit
        amount = f"{value:.1f}°" if unit == "°" else f"{value:.4g} {unit}"
        self.readout.setText(f"{'dead point' if dead else 'input'} {amount}" if circuit.moves else "")
