"""Let go: a release played on the canvas with its energy, and the poses in which the mechanism rests."""

import time
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QCheckBox, QLayout

from linkstudio.analysis.forces.release import Release, release
from linkstudio.analysis.forces.rest import Rest, Rests, rests
from linkstudio.analysis.study import Study, study_of
from linkstudio.errors import DesignError, LinkStudioError
from linkstudio.gui.canvas.widget import Canvas
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.document import Document
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.canvas_loan import CanvasLoan
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.panels.short_list import ShortList
from linkstudio.gui.widgets import Field, button, choice, column, label, row, with_properties
from linkstudio.model.design import Design
from linkstudio.model.units import Kind, physical_unit
from linkstudio.render.charts.chart import Axis, Chart, Series

NOTHING = "Give a link a mass, and switch gravity on or add a spring. Then let the mechanism go here."
_HINT = "Let go removes the drives, and starts from rest in the pose on show."
_FRAME = 16  # milliseconds
_POSES_A_SECOND = 600  # enough for the slowest playing
_STEPS_A_SECOND = 150  # of the integration: loads that spin it ever faster must not keep the user waiting
_FEWEST_STEPS = 750
_LONGEST = 60.0  # seconds
_SETTLE = 250  # milliseconds without an edit, before the rests are sought
_PACES = {1.0: "1×", 0.3: "0.3×", 0.1: "0.1×"}


class _Run(NamedTuple):
    """A release that has its first `known` poses, and the study of the design as it was let go."""

    release: Release
    study: Study
    known: int


def _energy_chart(run: _Run | None, units: str) -> Chart:
    unit = physical_unit(Kind.ENERGY, units)
    series = []
    if run:
        seconds = run.release.time[: run.known]
        kinetic = run.release.kinetic_energy[: run.known] / unit.size
        potential = run.release.potential_energy[: run.known] / unit.size
        series = [
            Series(seconds, kinetic, "blue", "kinetic"),
            Series(seconds, potential, "orange", "potential"),
            Series(seconds, kinetic + potential, "green", "total", "dashed"),
        ]
    return Chart(Axis("time (s)"), Axis(unit.heading("energy")), series)


class LetGoPanel(Panel):
    def __init__(self, document: Document, canvas: Canvas) -> None:
        self._canvas = canvas
        self._loan = CanvasLoan(canvas, self._paint)
        self._design: Design | None = None  # whose rests have been sought
        self.run: _Run | None = None
        self.rests: tuple[Rest, ...] = ()
        self.shown: Rest | int = 0  # a rest, or one of the run's poses
        self._began = 0.0
        super().__init__(document)
        self._loan.ended.connect(self._loan_ended)
        document.moved.connect(self._loan.end)

    def build(self) -> QLayout:
        self.document.changed.connect(self._forget)  # before the panel is refreshed
        self.go = button("Let go", self._go_or_stop, _HINT)
        self.duration = with_properties(Field("The duration", "5 s"), maximumWidth=70)
        self.speed = choice(_PACES, lambda _: self._play(), "How fast it is played")
        self.stops = with_properties(QCheckBox("Halt at stops"), checked=True, toolTip="Those of the drives' limits")
        self.notes = label(_HINT, "muted", wrap=True)
        self.chart = ChartView()
        self.chart.picked.connect(lambda _, seconds, *rest: self._scrub(seconds))
        self.rest_list = ShortList("Rests", self._show_rest)
        self.rest_notes = label(role="muted", wrap=True)

        self.job = Job()
        self.job.done.connect(self._released)
        self.job.failed.connect(self.notes.setText)
        self.job.stopped.connect(lambda: self.notes.setText(_HINT))
        self.rest_job = Job()
        self.rest_job.done.connect(self._list_rests)
        self.rest_job.failed.connect(self.rest_notes.setText)
        self._player = QTimer(self, interval=_FRAME, timerType=Qt.TimerType.PreciseTimer)
        self._player.timeout.connect(self._next_frame)
        self._settling = QTimer(self, interval=_SETTLE, singleShot=True)
        self._settling.timeout.connect(self._seek_rests)

        controls = row(self.go, label("for"), self.duration, self.speed, self.stops, None)
        resting = column(label("Where it rests", "heading"), self.rest_list, self.rest_notes, self.rest_job, margin=6)
        layout = column(column(controls, self.job, self.notes, margin=6), self.chart, resting)
        layout.setStretchFactor(self.chart, 1)
        return layout

    def refresh(self) -> str | None:
        design = self.document.design
        if not (design.masses or design.springs):
            return NOTHING
        self.stops.setVisible(any(drive.limits for drive in design.drives))
        self.chart.show_charts([_energy_chart(self.run, design.units)], self.options.theme)
        if design is not self._design:
            self._design = design
            self._settling.start()
        return None

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        if not active:
            self._loan.end()

    def let_go(self) -> None:
        if not self.filled:
            return
        self.pause_wanted.emit()
        self._loan.end()
        try:
            seconds = self.duration.quantity("s")
            if not 0 < seconds <= _LONGEST:
                raise DesignError(f"The duration must be more than 0 s, and at most {_LONGEST:g} s.")
            design = self.document.moment.redrawn
        except LinkStudioError as error:
            self.notes.setText(str(error))
            return
        times = np.linspace(0, seconds, max(round(seconds * _POSES_A_SECOND), _POSES_A_SECOND) + 1)
        stops = self.stops.isChecked()
        self.notes.setText("Working it out…")
        most_steps = max(round(seconds * _STEPS_A_SECOND), _FEWEST_STEPS)
        self.job.start(lambda progress: release(design, times, progress, stops, most_steps))

    def _go_or_stop(self) -> None:
        if self._player.isActive():
            self._loan.end()
        else:
            self.let_go()

    def _forget(self) -> None:
        self._loan.end()
        self.job.cancel()
        self.rest_job.cancel()
        self._settling.stop()
        self.run = None
        self._design = None
        self.notes.setText(_HINT)
        self._list_rests(Rests((), ()))

    def _released(self, found: Release) -> None:
        self.run = _Run(found, study_of(found.design), int(np.isfinite(found.kinetic_energy).sum()))
        self.notes.setText(" ".join(found.notes) or "Drag along the plot to look at any moment.")
        self.invalidate()
        if not self.active:
            return
        poses = [found.pose(index) for index in range(0, self.run.known, max(1, self.run.known // 100))]
        self.fit_wanted.emit([place for pose in poses for place in pose.points.values()])
        self._show(0)
        self._play()

    def _play(self) -> None:
        """On from the pose of the run that is on show."""
        if self.run and self._loan.lasts and isinstance(self.shown, int):
            self._began = time.monotonic() - self.run.release.time[self.shown] / self.speed.currentData()
            self._player.start()
            self.go.setText("Stop")

    def _pause(self) -> None:
        self._player.stop()
        self.go.setText("Let go")

    def _loan_ended(self) -> None:
        self._pause()
        self.rest_list.setCurrentRow(-1)
        self.chart.set_markers([None])

    def _next_frame(self) -> None:
        self._go_to((time.monotonic() - self._began) * self.speed.currentData())

    def _scrub(self, seconds: float) -> None:
        self._pause()
        self._go_to(seconds)

    def _go_to(self, seconds: float) -> None:
        if self.run:
            index = int(np.searchsorted(self.run.release.time, seconds))
            if index >= self.run.known:
                self._pause()
            self._show(min(index, self.run.known - 1))

    def _show(self, shown: Rest | int) -> None:
        self.shown = shown
        if not self._loan.lasts:
            self._loan.begin()
        if self.run and isinstance(shown, int):
            unit = physical_unit(Kind.ENERGY, self.run.release.design.units)
            energy = self.run.release.kinetic_energy[shown] / unit.size
            self.chart.set_markers([complex(self.run.release.time[shown], energy)])
            self.rest_list.setCurrentRow(-1)
        self._canvas.update()

    def _seek_rests(self) -> None:
        design = self.document.design
        self.rest_job.start(lambda progress: rests(design, progress))

    def _list_rests(self, found: Rests) -> None:
        self.rests = found.poses
        self.rest_list.show_lines([rest.summary for rest in found.poses])
        hint = "Click one to see it." if found.poses else ""
        self.rest_notes.setText(" ".join(found.notes) or hint)

    def _show_rest(self, index: int) -> None:
        self._pause()
        self._show(self.rests[index])
        self.fit_wanted.emit([place for rest in self.rests for place in rest.pose.points.values()])

    def _paint(self, painter: QPainter) -> None:
        if isinstance(self.shown, Rest):
            self._loan.paint_pose(painter, self.document.study, self.shown.pose, self.shown.summary.split(",")[0])
        elif self.run:
            caption = f"Let go: {self.run.release.time[self.shown]:.2f} s"
            self._loan.paint_pose(painter, self.run.study, self.run.release.pose(self.shown), caption)
