"""The motion curve of every circuit, which the assemblies panel and the trace panel both show."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from linkstudio.analysis.circuits.assembling import Census
from linkstudio.analysis.circuits.system import System
from linkstudio.analysis.study import PlanarStudy
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.document import Document
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.drive_choice import moving_drive
from linkstudio.gui.panels.panel import plot_hint
from linkstudio.gui.panels.reassembling import asks_to_reassemble
from linkstudio.gui.widgets import choice, column, fill
from linkstudio.kinematics.pose import check_stops
from linkstudio.model.design import Design
from linkstudio.model.geometry import Floats
from linkstudio.render.charts.circuits import CircuitCurve, variables
from linkstudio.render.charts.plot import Gesture


def _moved(system: System, state: Floats) -> Design:
    moved = system.redrawn(system.settled(state))
    check_stops(system.design, moved)
    return moved


class MotionCurve(QWidget):
    """Surveys the open design off the GUI thread. During a drag each survey is finished, and the next takes the
    design as it is by then."""

    found = Signal(object)
    failed = Signal(str)
    pause_wanted = Signal()

    def __init__(self, document: Document, is_seen: Callable[[], bool]) -> None:
        super().__init__()
        self._document = document
        self._is_seen = is_seen
        self.curve: CircuitCurve | None = None
        self._asked: Design | None = None  # the design of the latest survey, finished or not
        self._asked_drive: str | None = None
        self.variable = choice({}, self._variable_chosen, "The joint variable to plot")
        self.view = ChartView()
        self.view.picked.connect(self._pick)
        self.job = Job()
        self.job.done.connect(self._show)
        self.job.failed.connect(self._refuse)
        hint = plot_hint("Click to go there. Ctrl+click another circuit to reassemble.")
        self.setLayout(column(column(self.variable, margin=4), self.view, hint, self.job))

    def _variable_chosen(self, key: str) -> None:
        options = self._document.options
        options.set(replace(options.current, circuit_variable=key))

    def refresh(self) -> None:
        design = self._document.design
        drive = moving_drive(self._document)
        if self._is_up_to_date:
            self._plot(self.curve.census if self.curve else None)
        elif not (self.job.running and self._document.dragging):
            self._asked = design
            self._asked_drive = drive
            self.job.start(lambda progress: Census(design, progress=progress, drive=drive))

    @property
    def _is_up_to_date(self) -> bool:
        return self._asked is self._document.design and self._asked_drive == moving_drive(self._document)

    def _show(self, census: Census) -> None:
        self._plot(census)
        self.found.emit(census)
        self._catch_up()

    def _refuse(self, reason: str) -> None:
        self._plot(None)
        self.failed.emit(reason)
        self._catch_up()

    def _catch_up(self) -> None:
        if not self._is_up_to_date and self._is_seen():
            self.refresh()

    def _plot(self, census: Census | None) -> None:
        options = self._document.options.current
        known = variables(census.system) if census else {}
        fill(self.variable, known, options.circuit_variable)
        self.curve = CircuitCurve(census, options.circuit_variable) if census and known else None
        self.view.show_charts([self.curve.chart] if self.curve else [], options.theme)
        self.follow()

    @property
    def current(self) -> CircuitCurve | None:
        """The curve, unless the design or the drive has changed since its survey began."""
        if not self.curve or self.curve.census.system.design is not self._document.design:
            return None
        return self.curve if self.curve.census.result.drive == moving_drive(self._document) else None

    def follow(self) -> None:
        """Once a held drive has moved, the pose on show is not on these curves."""
        if curve := self.current:
            driving = curve.census.system.driving
            pose = self._document.moment.pose
            x, y = curve.of_pose(driving.input_in(pose), pose)
            self.view.set_markers([complex(x[0], y[0]) if driving.holds_in(pose) else None])

    def _pick(self, _: int, x: float, y: float, done: bool, gesture: Gesture) -> None:
        curve = self.current
        study = self._document.study
        if not curve or not curve.census.loops or not isinstance(study, PlanarStudy):
            return
        plot = self.view.plots[0]
        click = plot.pixels(x, y)
        system = curve.census.system
        lap = study.mechanism.lap
        own_states = curve.census.loops[0].states
        drawn = curve.of_states(own_states) if system.driving.held else curve.of_pose(system.driving.input_in(lap), lap)
        states = np.vstack([loop.states for loop in curve.census.loops])
        to_drawn = abs(plot.pixels(*drawn) - click)
        to_any = abs(plot.pixels(*curve.of_states(states)) - click)
        self.pause_wanted.emit()
        if asks_to_reassemble(gesture, done, to_drawn.min(), to_any.min()):
            state = states[to_any.argmin()]
            self._document.edit("Change assembly", lambda _: system.redrawn(system.settled(state)))
        elif not system.driving.held:
            self._document.move_to(float(study.mechanism.circuit.marks[to_drawn.argmin()]))
        elif done:  # playback moves all the drives, so moving only one is an edit
            self._document.edit(f"Move {system.driving.name}", lambda _: _moved(system, own_states[to_drawn.argmin()]))
