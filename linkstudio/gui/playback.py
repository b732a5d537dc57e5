"""Play, pause and step."""

import math
import time

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from linkstudio.analysis.study import PlanarStudy
from linkstudio.gui.document import Document
from linkstudio.kinematics.movement import Movement

_FRAME = 16  # milliseconds, for 60 frames a second
_LONGEST_FRAME = 0.1  # seconds; after a stall the motion goes on from where it was
_MOST_LAPS = 0.45  # in one frame; from half a lap on, the motion would seem to go backwards
_FEWEST_STEPS = 120  # round a circuit, however short it is
_ARRIVED = 1e-12  # a turning point that is nearer than this travel is the one on show


class Playback(QObject):
    """Takes the document round its circuit in real time. No timer runs unless something moves."""

    toggled = Signal(bool)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.speed = 1.0  # against the drive's real speed
        self.playing = False
        self._held = False
        self._last_frame = 0.0
        self._timer = QTimer(self, interval=_FRAME, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._next_frame)
        document.changed.connect(self._start_or_stop_timer)

    def play(self, playing: bool = True) -> None:
        if playing and not self._can_run():
            playing = False
            self._document.refused.emit(self._why_still())
        self.playing = playing
        self._start_or_stop_timer()
        self.toggled.emit(playing)

    def pause(self) -> None:
        self.play(False)

    def hold(self, held: bool) -> None:
        """Wait while the mouse has hold of something."""
        self._held = held
        self._start_or_stop_timer()

    def step(self, way: int) -> None:
        """A degree of the drive, or as far as the next dead point. `way` is 1 or -1."""
        self.pause()
        circuit = self._document.study.movement.circuit
        if circuit.moves:
            distance = min(math.radians(1), circuit.length / _FEWEST_STEPS)
            self._document.move_to(self._travel_after(way * distance))

    def advance(self, seconds: float) -> None:
        moment = self._document.moment
        movement = moment.study.movement
        seconds *= self.speed
        travel = moment.travel
        if _runs(movement):
            phase = movement.circuit.phase_at(travel) + min(_MOST_LAPS, seconds / movement.duration)
            travel = self._travel_after(float(movement.circuit.travel_at(phase)) - travel)
        self._document.show_moment(moment.after(seconds).with_travel(travel))

    def _travel_after(self, distance: float) -> float:
        """So far on from the pose on show, but never past a turning point without showing it."""
        circuit = self._document.study.movement.circuit
        travel = self._document.moment.travel
        way = math.copysign(1, distance)
        for point in circuit.turning_points:
            ahead = (way * (point - travel)) % circuit.length
            if _ARRIVED < ahead <= abs(distance):
                distance = way * ahead
        return travel + distance

    def _can_run(self) -> bool:
        study = self._document.study
        others = study.machines.running if isinstance(study, PlanarStudy) else ()
        return any(_runs(movement) for movement in (study.movement, *others))

    def _why_still(self) -> str:
        study = self._document.study
        if study.movement.circuit.moves:
            return "The drive's speed is 0."
        if isinstance(study, PlanarStudy) and study.mechanism.obstacles:
            return study.mechanism.obstacles[0].message
        return "Nothing here can move yet."

    def _start_or_stop_timer(self) -> None:
        if not self.playing or self._held or not self._can_run():
            self._timer.stop()
        elif not self._timer.isActive():
            self._last_frame = time.monotonic()
            self._timer.start()

    def _next_frame(self) -> None:
        now = time.monotonic()
        elapsed = now - self._last_frame
        self._last_frame = now
        if not self._document.dragging:
            self.advance(min(elapsed, _LONGEST_FRAME))


def _runs(movement: Movement) -> bool:
    return movement.circuit.moves and movement.rate != 0
