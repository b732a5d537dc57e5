"""The strip under the canvas: the play buttons, a slider to scrub with, the input or the time, and the speed."""

import math
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QComboBox, QToolBar, QToolButton

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import LinkStudioError
from linkstudio.gui.document import Document
from linkstudio.gui.icons import icon
from linkstudio.gui.marked_slider import MarkedSlider
from linkstudio.gui.playback import WHOLE_MOTION_TIP, Playback
from linkstudio.gui.timeline.clock import is_programmed, show_time, time_on_show, time_reached
from linkstudio.gui.timeline.readings import counted_turns, input_reading, travel_to_reading
from linkstudio.gui.widgets import Field, label, short, with_properties
from linkstudio.model.directions import Reading
from linkstudio.model.units import Unit
from linkstudio.render.options import StackMarks
from linkstudio.synthesis.carried import carried_tasks

_SPEEDS = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0)
_NOTCHES = 1440  # round the circuit: for a crank, a quarter of a degree each. Gears have so many a turn
_AT_EVENT = 1e-11  # of travel: playing and stepping land on a dead point to within round-off
_ROOMY = 640  # pixels of the bar's width, from which a button has its text beside it
_SHORTEST_SLIDER = 50  # pixels, for which the caption gives way
_PADDING = 8  # pixels round a field's text


class _Scale(NamedTuple):
    """What the field shows. `name` begins a sentence."""

    caption: str
    name: str
    reading: Reading
    unit: Unit


class PlayBar(QToolBar):
    def __init__(self, document: Document, playback: Playback, actions: list[QAction]) -> None:
        super().__init__("Playback")
        self._document = document
        self._playback = playback
        self.setIconSize(QSize(18, 18))
        self.addActions(actions)

        self.slider = MarkedSlider(document.options)
        self.slider.setPageStep(_NOTCHES // 24)
        self.slider.setAccessibleName("Position round the circuit")
        self.slider.valueChanged.connect(self._scrub)
        self.slider.sliderPressed.connect(lambda: playback.hold(True))
        self.slider.sliderReleased.connect(lambda: playback.hold(False))
        self.addWidget(self.slider)

        self.caption = label(role="muted")
        self.caption.setFixedWidth(self.fontMetrics().horizontalAdvance("coupler length "))
        self.caption.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.field = Field("Input")
        self.field.setFixedWidth(self.fontMetrics().horizontalAdvance("−0000.0 mm") + _PADDING)
        self.field.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.field.entered.connect(self._enter)
        self.field.installEventFilter(self)
        self._caption_item = self.addWidget(self.caption)
        self.addWidget(self.field)
        self._scale: _Scale | None = None

        self.whole_motion = with_properties(
            QToolButton(), text="Whole motion", checkable=True, toolTip=f"Whole motion. {WHOLE_MOTION_TIP}"
        )
        self.whole_motion.setIcon(icon("repeat"))
        self.whole_motion.setChecked(document.options.is_on("whole_motion"))
        self.whole_motion.clicked.connect(lambda checked: document.options.switch("whole_motion", checked))
        document.options.changed.connect(lambda _: self.whole_motion.setChecked(document.options.is_on("whole_motion")))
        self._whole_motion_item = self.addWidget(self.whole_motion)
        self._whole_motion_item.setVisible(False)

        speed = QComboBox()
        speed.setToolTip("Playing speed, against the drive's real speed")
        speed.setAccessibleName("Playing speed")
        speed.addItems([f"{each:g}×" for each in _SPEEDS])
        speed.setCurrentIndex(_SPEEDS.index(1))
        speed.activated.connect(self._choose_speed)
        self.addWidget(speed)

        document.changed.connect(self._show_design)
        document.changed.connect(self._offer_whole_motion)
        document.changed.connect(self._mark_clashes)
        document.options.changed.connect(self._mark_clashes)
        document.drag_ended.connect(self._show_tips)
        document.moved.connect(self._show_pose)
        self._show_design()

    def type_input(self) -> None:
        self.field.setFocus()
        self.field.selectAll()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Nobody can type over a number that keeps changing."""
        if watched is self.field and event.type() == QEvent.Type.FocusIn:
            self._playback.pause()
        return False

    def _offer_whole_motion(self) -> None:
        """Only where it makes a difference. The bar stays as it is during a drag."""
        if not self._document.dragging:
            self._whole_motion_item.setVisible(any(each.span for each in carried_tasks(self._document.study)))
            self._share_width()

    def _mark_clashes(self) -> None:
        self.slider.show_marks(_clashing_phases(self._document.study, self._document.options.current.stack_marks))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_width()
        super().resizeEvent(event)

    def _share_width(self) -> None:
        """Words give way to the slider."""
        styles = Qt.ToolButtonStyle
        is_roomy = self.width() >= _ROOMY
        self.whole_motion.setToolButtonStyle(styles.ToolButtonTextBesideIcon if is_roomy else styles.ToolButtonIconOnly)
        needed = self.sizeHint().width() - self.slider.sizeHint().width() + _SHORTEST_SLIDER
        if not self._caption_item.isVisible():
            needed += self.caption.width() + _PADDING
        self._caption_item.setVisible(needed <= self.width())

    def _choose_speed(self, index: int) -> None:
        self._playback.speed = _SPEEDS[index]

    def _scrub(self, notch: int) -> None:
        circuit = self._document.study.movement.circuit
        self._document.move_to(float(circuit.travel_at(notch / self._notches)))

    def _enter(self) -> None:
        document = self._document
        if self._scale:
            self._playback.pause()
            try:
                value = self.field.quantity(self._scale.unit.symbol)
                if is_programmed(document.study):
                    show_time(document, time_reached(document.study, value))
                else:
                    document.move_to(travel_to_reading(document.moment, value))
            except LinkStudioError as error:
                document.refused.emit(str(error))
        self._show_pose()
        self.field.selectAll()

    @property
    def _notches(self) -> int:
        return self.slider.maximum() + 1

    def _show_design(self) -> None:
        study = self._document.study
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(_NOTCHES * study.movement.geared_turns - 1)
        self._scale = _scale_of(study)
        self.field.setEnabled(self._scale is not None)
        if not self._document.dragging:
            self._show_tips()
        self._show_pose()

    def _show_tips(self) -> None:
        turns = counted_turns(self._document.study)
        self.slider.setToolTip(f"Scrub through all {turns} turns" if turns else "Scrub once round the circuit")
        if self._scale:
            self.field.setAccessibleName(self._scale.name)
            self.field.setToolTip(f"{self._scale.name}. Type one to go there.")

    def _show_pose(self) -> None:
        movement = self._document.study.movement
        time = time_on_show(self._document.moment)
        travel = time or self._document.moment.travel
        self.slider.setEnabled(movement.circuit.moves)
        if not self.slider.isSliderDown():
            phase = float(movement.circuit.phase_at(travel)) if travel else 0.0
            notch = round(phase * self._notches)
            with QSignalBlocker(self.slider):
                self.slider.setValue(notch if time else notch % self._notches)
        caption, text = _words(self._document.moment, self._scale) if self._scale else ("", "")
        self.caption.setText(self.fontMetrics().elidedText(caption, Qt.TextElideMode.ElideMiddle, self.caption.width()))
        self.field.show_text(text)


def _clashing_phases(study: Study, marks: StackMarks | None) -> list[tuple[float, float]]:
    """The stretches of the slider in which the machine under study has a clash."""
    if not marks or not isinstance(study, PlanarStudy) or marks.design is not study.design:
        return []
    circuit = study.movement.circuit
    if not circuit.moves or study.mechanism not in study.machines.running:
        return []
    machine = study.machines.running.index(study.mechanism)
    spans = [span for clash in marks.stack.clashes if clash.machine == machine for span in clash.spans]
    return [(circuit.phase_at(start), circuit.phase_at(end)) for start, end in spans]


def _scale_of(study: Study) -> _Scale | None:
    movement = study.movement
    if not movement.circuit.moves:
        return None
    if is_programmed(study):
        return _Scale("time", "The time", Reading("time", 0.0), Unit("s"))
    name, reading = input_reading(study)
    return _Scale(f"{name} {reading.noun}", f"The {reading.noun} of {name}", reading, Unit(movement.input_unit))


def _words(moment: Moment, scale: _Scale) -> tuple[str, str]:
    """The caption and the value."""
    if is_programmed(moment.study):
        time = time_on_show(moment)
        return ("posed by hand", "") if time is None else (scale.caption, scale.unit.after(short(round(time, 3))))
    movement = moment.study.movement
    circuit = movement.circuit
    value = scale.reading.at(float(movement.input_at(moment.travel)))
    if scale.reading.noun != "angle":
        number = short(float(f"{value:.5g}"), movement.input_scale)
    elif circuit.turning_points or counted_turns(moment.study):
        number = short(round(value, 2))
    else:
        number = short(round(value % 360, 2) % 360)
    here = (
        event for at, event in circuit.events if abs(math.remainder(at - moment.travel, circuit.length)) < _AT_EVENT
    )
    caption = next((event for event in here if event in ("dead point", "stop")), scale.caption)
    return caption, scale.unit.after(number)
