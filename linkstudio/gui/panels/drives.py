"""A slider for each drive, and the timeline of their programs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLayout, QTabBar

from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import listing
from linkstudio.gui.canvas.tool import ToolCanvas
from linkstudio.gui.document import Document
from linkstudio.gui.panels.panel import Pace, Panel
from linkstudio.gui.timeline.clock import is_programmed, show_time, time_on_show, trouble_of
from linkstudio.gui.timeline.editor import StepEditor
from linkstudio.gui.timeline.readings import drive_name, reading_of, travels_on_show, unit_of
from linkstudio.gui.timeline.sliders import DriveSlider
from linkstudio.gui.timeline.steps import Change, Program, Scales
from linkstudio.gui.widgets import button, column, holder, label, row, scrolling, with_properties
from linkstudio.model import recording
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.edits import set_drive
from linkstudio.model.programs import by_the_clock, mapped
from linkstudio.model.units import ANGULAR, LINEAR, Units

NOTHING = "Put a drive on a joint or a slider (D), or draw a cylinder (C), to move it by hand or by a program."
_HOW_TO_BEGIN = "No program yet. Record one pose after another, or add moves and dwells."
_MOST_DRIVES = 24  # with a slider each
_MOST_EXPLORED = 6  # drives whose dead points are looked for after each edit
_SLIDERS_IN_SIGHT = 4
_USUAL_TURN = 45.0  # degrees, of a new move
_USUAL_STROKE = 1 / 10  # of the design's size; or, between stops,
_USUAL_SHARE = 1 / 4  # of their distance


def _program_of(drive: Drive) -> Program:
    return Program(drive.start, drive.program)


def _with_program(design: Design, index: int, program: Program) -> Design:
    return set_drive(design, index, replace(design.drives[index], program=program.steps, start=program.start))


def _without_idle_starts(design: Design) -> Design:
    """A start means nothing once a machine's last program has gone."""
    timed = by_the_clock(design)
    return replace(design, drives=tuple(each if each in timed else replace(each, start=0.0) for each in design.drives))


def _scales(design: Design, drive: Drive, units: Units) -> Scales:
    _, speed, acceleration = LINEAR if drive.slide else ANGULAR
    usual = _USUAL_STROKE * design.size if drive.slide else _USUAL_TURN
    if drive.limits:
        usual = float(f"{_USUAL_SHARE * (drive.limits[1] - drive.limits[0]):.1g}")
    elif drive.slide:
        usual = float(f"{usual:.1g}")
    reading = reading_of(design, drive)
    return Scales(
        reading, unit_of(design, drive), units.of(speed), units.of(acceleration), drive.limits, usual_move=usual
    )


class DrivesPanel(Panel):
    def __init__(self, document: Document, canvas: ToolCanvas) -> None:
        self._canvas = canvas
        self.sliders: list[DriveSlider] = []
        self._names: list[str] = []
        self._drags_a_step = False
        super().__init__(document)

    def build(self) -> QLayout:
        self._area = scrolling()
        push = button(
            "Drag the tip",
            lambda: self._canvas.use("push"),
            "Take the Push tool: dragging a link sets all the drives, within their stops  (H)",
        )
        record = button("Record pose", self.record_pose, "Add a step to this pose to every drive of the machine")
        self._update = button("Update step", self._update_step, "Have the chosen step of every drive end in this pose")
        self._return = button("Return", self._return_to_start, "Add a step back to the start, so that it repeats")

        self.tabs = with_properties(QTabBar(), expanding=False, drawBase=False, accessibleName="Drive to program")
        self.tabs.currentChanged.connect(self._choose_drive)
        self.together = with_properties(QCheckBox("All drives"), checked=True)
        self.together.setToolTip("Add, remove, reorder and time the steps of all drives that keep time with this one")
        self.editor = StepEditor()
        self.editor.tools.addWidget(self.together)
        self.editor.changed.connect(self._change)
        self.editor.dragged.connect(self._drag)
        self.editor.dropped.connect(self._drop)
        self.editor.scrubbed.connect(self._scrub)
        self.editor.refused.connect(self.document.refused)
        self.advice = label(role="muted", wrap=True)
        self.document.drag_ended.connect(self.invalidate)  # the sliders then find their ends

        layout = column(self._area, row(push, record, self._update, self._return), self.tabs, self.advice, self.editor)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.setSpacing(4)
        layout.setStretchFactor(self.editor, 1)
        return layout

    @property
    def _index(self) -> int:
        """Of the drive whose program is on show."""
        return self.tabs.currentIndex()

    @property
    def _machine(self) -> list[int]:
        """The drives of its machine, in the order of the design."""
        study = self.document.study
        assert isinstance(study, PlanarStudy)
        own = study.machines.of(self._link_of(self._index)).drives
        drives = study.design.drives
        return [index for index, drive in enumerate(drives) if drive in own or index == self._index]

    def _link_of(self, index: int) -> str:
        """A link that the drive moves."""
        design = self.document.design
        drive = design.drives[index]
        slide = design.slides.get(drive.slide or "")
        ends = (slide.link, slide.guide) if slide else (str(drive.link), drive.base)
        return ends[1] if ends[0] == GROUND else ends[0]

    def _in_step(self, design: Design) -> list[int]:
        """The machine's other drives whose steps begin and end when those on show do."""
        own = _program_of(design.drives[self._index])
        others = (index for index in self._machine if index != self._index)
        return [index for index in others if own.keeps_time_with(_program_of(design.drives[index]))]

    def pace(self) -> Pace:
        return Pace.EVERY_FRAME if self._drags_a_step else self.secondary_pace()

    def refresh(self) -> str | None:
        design = self.document.design
        if not design.drives:
            return NOTHING
        names = [drive_name(drive) for drive in design.drives]
        if names != self._names:
            self._make_rows(names)
        for slider in self.sliders:
            slider.show_design(explore=len(names) <= _MOST_EXPLORED)
        self._follow_focus()
        self._show_program(design)
        return None

    def _make_rows(self, names: list[str]) -> None:
        self._names = names
        grid = QGridLayout()
        grid.setContentsMargins(2, 0, 2, 0)
        grid.setVerticalSpacing(2)
        rows = holder(grid)
        self.sliders = [DriveSlider(self.document, index, grid) for index in range(min(len(names), _MOST_DRIVES))]
        for slider in self.sliders:
            slider.taken.connect(self.pause_wanted)
        if old := self._area.takeWidget():
            old.deleteLater()
        self._area.setWidget(rows)
        self._area.setFixedHeight((self.sliders[0].field.sizeHint().height() + 2) * min(len(names), _SLIDERS_IN_SIGHT))
        with QSignalBlocker(self.tabs):
            chosen = self._index
            while self.tabs.count():
                self.tabs.removeTab(0)
            for name in names:
                self.tabs.addTab(name.replace("&", "&&"))
            self.tabs.setCurrentIndex(min(chosen, len(names) - 1))
        self.tabs.setVisible(len(names) > 1)

    def _follow_focus(self) -> None:
        """The timeline is that of the machine under study, as the play bar is."""
        study = self.document.study
        assert isinstance(study, PlanarStudy)
        own = [index for index, drive in enumerate(study.design.drives) if drive in study.mechanism.drives]
        if own and self._index not in own and study.focused(self._link_of(self._index)) is not study:
            with QSignalBlocker(self.tabs):
                self.tabs.setCurrentIndex(own[0])

    def _show_program(self, design: Design) -> None:
        drive = design.drives[self._index]
        machine = self._machine
        duration = max(_program_of(design.drives[index]).times[-1] for index in machine)
        scales = _scales(design, drive, Units(design.units, self.options.current.rates))
        trouble = trouble_of(self.document.study) if duration else None
        self.editor.show_program(_program_of(drive), scales, self.options.theme, duration, trouble)
        in_step = self._in_step(design)
        self.together.setVisible(bool(in_step))
        self._update.setEnabled(bool(drive.program) and len(in_step) == len(machine) - 1)
        self._return.setEnabled(bool(duration))
        self.advice.setText("It has no program, and runs at its speed." if duration else _HOW_TO_BEGIN)
        self.advice.setVisible(not drive.program)

    def follow(self) -> None:
        moment = self.document.moment
        travels = travels_on_show(moment)
        for slider, travel in zip(self.sliders, travels, strict=False):
            slider.show_travel(travel)
        if not is_programmed(moment.study):
            self.editor.offer_start(travels[self._index])
        self.editor.plot.set_time(time_on_show(moment))

    def _choose_drive(self, index: int) -> None:
        self.document.focus(self._link_of(index))
        self.invalidate()

    # The timeline

    def _changed(self, change: Change, design: Design) -> Design:
        if change.alike and self.together.isChecked():
            for index in self._in_step(design):
                design = _with_program(design, index, change.alike(_program_of(design.drives[index])))
        return _without_idle_starts(_with_program(design, self._index, change.program))

    def _begun(self, change: Change, seen: Design) -> Design:
        """A first program, in the design that has been redrawn at its start."""
        design = self._changed(change, seen)
        return set_drive(design, self._index, mapped(design.drives[self._index], shift=-change.program.start))

    def _change(self, change: Change) -> None:
        """A machine's first program starts from the pose on show. Later changes leave the drawn pose alone."""
        self.pause_wanted.emit()
        is_first = not is_programmed(self.document.study) and not self.editor.program.steps
        edit = partial(self._begun if is_first else self._changed, change)
        if self.document.edit(change.title, edit, redraw=is_first or not change.program.steps):
            self._show_end(change.end)

    def _drag(self, change: Change) -> None:
        self._drags_a_step = True
        if self.document.preview(partial(self._changed, change, self.document.design)):
            self._show_end(change.end)

    def _drop(self) -> None:
        self._drags_a_step = False
        self.document.commit("Drag a step")

    def _show_end(self, end: int) -> None:
        program = _program_of(self.document.design.drives[self._index])
        if program.steps:
            show_time(self.document, program.times[end])

    def _scrub(self, time: float) -> None:
        self.pause_wanted.emit()
        show_time(self.document, time)

    # Recording

    def record_pose(self) -> None:
        if not self.filled:
            self.document.refused.emit("There is no drive to record. Put one on a joint, or draw a cylinder.")
        elif any(self.document.design.drives[index].program for index in self._machine):
            self._append("Record pose", recording.record_pose)
        elif self._append("Record pose", recording.record_pose):
            self.document.announced.emit("The program starts in this pose. Move the machine, and record the next.")

    def _return_to_start(self) -> None:
        self._append("Return to the start", recording.return_to_start)

    def _append(self, title: str, add: Callable[[Design, list[int]], Design]) -> bool:
        self.pause_wanted.emit()
        machine = self._machine
        waiting = [self._names[index] for index in recording.waits(self.document.design, machine)]
        if not self.document.edit(title, lambda design: add(design, machine)):
            return False
        end = len(self.editor.program.steps)
        self.editor.choose(end)
        self._show_end(end)
        if waiting:
            self.document.announced.emit(f"A dwell was added to {listing(waiting)}, to keep time with the others.")
        return True

    def _update_step(self) -> None:
        self.pause_wanted.emit()
        machine, end = self._machine, self.editor.current
        if self.document.edit("Update step", lambda design: recording.update_pose(design, machine, end)):
            self._show_end(end)
