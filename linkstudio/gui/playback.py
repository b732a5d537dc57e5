"""Play, pause and step."""

import math
import time
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.gui.document import Document
from linkstudio.gui.timeline.clock import is_programmed, time_on_show
from linkstudio.kinematics.movement import Movement
from linkstudio.synthesis.carried import carried_tasks

WHOLE_MOTION_TIP = "Go right round the circuit, and not only to and fro over the range of the task"

_FRAME = 16  # milliseconds, for 60 frames a second
_LONGEST_FRAME = 0.1  # seconds; after a stall the motion goes on from where it was
_MOST_LAPS = 0.45  # in one frame; from half a lap on, the motion would seem to go backwards
_FEWEST_STEPS = 120  # round a circuit, however short it is
_TIME_STEP = 0.05  # seconds of a program
_ARRIVED = 1e-12  # a turning point that is nearer than this travel is the one on show


class Playback(QObject):
    """Takes the document round its circuit, or to and fro over its task, in real time.

    No timer runs unless something moves.
    """

    toggled = Signal(bool)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.speed = 1.0  # against the drive's real speed
        self.playing = False
        self._held = False
        self._last_frame = 0.0
        self._ways: WeakKeyDictionary[Movement, float] = WeakKeyDictionary()  # 1 or -1, over a task's range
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
        """A degree of the drive or a moment of its program, or as far as the next dead point. `way` is 1 or -1."""
        self.pause()
        circuit = self._document.study.movement.circuit
        if circuit.moves:
            usual = _TIME_STEP if is_programmed(self._document.study) else math.radians(1)
            distance = min(usual, circuit.length / _FEWEST_STEPS)
            moment, travel = self._document.moment, self._travel_after(way * distance)
            self._document.show_moment(moment.at(travel).in_lap(moment.lap + int(travel // circuit.length)))

    def advance(self, seconds: float) -> None:
        moment = self._document.moment
        movement = moment.study.movement
        seconds *= self.speed
        travel = self._travel
        if _runs(movement):
            phase = movement.circuit.phase_at(travel) + min(_MOST_LAPS, seconds / movement.duration)
            travel = self._travel_after(float(movement.circuit.travel_at(phase)) - travel)
        others = dict(moment.after(seconds).others)
        spans = self._spans()
        for studied, span in spans:
            if studied is moment.study:
                travel = self._swung(movement, moment.travel, span, seconds) % movement.circuit.length
            elif isinstance(studied, PlanarStudy) and (link := min(studied.mechanism.links)) in others:
                others[link] = self._swung(studied.movement, moment.others.get(link, 0.0), span, seconds)
        returning = [studied.movement for studied, _ in spans if self._ways.get(studied.movement) == -1]
        laps, travel = divmod(travel, movement.circuit.length)
        self._document.show_moment(Moment(moment.study, travel, others, returning, moment.lap + int(laps)))

    @property
    def _travel(self) -> float:
        """A program goes on from the time at which it passes the drawn pose."""
        return time_on_show(self._document.moment) or self._document.moment.travel

    def _spans(self) -> list[tuple[Study, tuple[float, float]]]:
        """The running machines that play only the range of their tasks."""
        if self._document.options.current.whole_motion or is_programmed(self._document.study):
            return []
        tasks = carried_tasks(self._document.study)
        return [
            (each.in_sketch, each.span)
            for each in tasks
            if each.in_sketch and each.span and _runs(each.in_sketch.movement)
        ]

    def _swung(self, movement: Movement, travel: float, span: tuple[float, float], seconds: float) -> float:
        """To and fro over a span, at the drive's speed. From outside it, the machine takes the shorter way in."""
        length = movement.circuit.length
        middle = sum(span) / 2
        reach = abs(span[1] - span[0]) / 2
        offset = math.remainder(travel - middle, length)
        if abs(offset) >= reach - _ARRIVED * length:
            self._ways[movement] = -math.copysign(1, offset)
        way = self._ways.setdefault(movement, 1.0)
        distance = min(abs(movement.rate) * seconds, reach - way * offset)
        return (middle + offset + way * distance) % length

    def _travel_after(self, distance: float) -> float:
        """So far on from the pose on show, but never past a turning point without showing it."""
        circuit = self._document.study.movement.circuit
        travel = self._travel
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
