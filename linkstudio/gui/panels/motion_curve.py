"""The motion curve of every circuit, which the assemblies panel and the trace panel both show."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from linkstudio.analysis.circuits.assembling import Census
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.panel import Panel, plot_hint
from linkstudio.gui.widgets import choice, column, fill
from linkstudio.model.design import Design
from linkstudio.render.charts.circuits import CircuitCurve, variables
from linkstudio.render.charts.plot import Gesture


class MotionCurve(QWidget):
    """Surveys the open design off the GUI thread. During a drag each survey is finished, and the next takes the
    design as it is by then."""

    found = Signal(object)
    failed = Signal(str)

    def __init__(self, panel: Panel) -> None:
        super().__init__()
        self._panel, self._document = panel, panel.document
        self.curve: CircuitCurve | None = None
        self._asked: Design | None = None
        self.job, self.view = Job(), ChartView()
        self.variable = choice(
            {},
            lambda key: panel.options.set(replace(panel.options.current, circuit_variable=key)),
            "The joint variable to plot",
        )
        self.view.picked.connect(self._pick)
        self.job.done.connect(self._show)
        self.job.failed.connect(self._refuse)
        hint = plot_hint("Click to go there. Ctrl+click another circuit to reassemble.")
        self.setLayout(column(column(self.variable, margin=4), self.view, hint, self.job))

    def refresh(self) -> None:
        if self._asked is self._document.design:
            self._plot(self.curve.census if self.curve else None)
        elif not (self.job.running and self._document.dragging):
            design = self._asked = self._document.design
            self.job.start(lambda progress: Census(design, progress=progress))

    def _show(self, census: Census) -> None:
        self._plot(census)
        self.found.emit(census)
        self._catch_up()

    def _refuse(self, reason: str) -> None:
        self._plot(None)
        self.failed.emit(reason)
        self._catch_up()

    def _catch_up(self) -> None:
        if self._asked is not self._document.design and self._panel.active:
            self.refresh()

    def _plot(self, census: Census | None) -> None:
        options, known = self._panel.options, variables(census.system.design) if census else {}
        fill(self.variable, known, options.current.circuit_variable)
        self.curve = CircuitCurve(census, options.current.circuit_variable) if census and known else None
        self.view.show_charts([self.curve.chart] if self.curve else [], options.theme)
        self.follow()

    @property
    def current(self) -> CircuitCurve | None:
        return self.curve if self.curve and self.curve.census.system.design is self._document.design else None

    def follow(self) -> None:
        if curve := self.current:
            moment = self._document.moment
            x, y = curve.of_pose(moment.study.movement.input_at(moment.travel), moment.pose)
            self.view.set_markers([complex(x[0], y[0])])

    def _pick(self, _: int, x: float, y: float, done: bool, gesture: Gesture) -> None:
        if not (curve := self.current) or not curve.census.loops:
            return
        plot, document, system = self.view.plots[0], self._document, curve.census.system
        mechanism, marks = document.study.mechanism, document.study.mechanism.circuit.marks
        own = abs(plot.pixels(*curve.of_pose(mechanism.input_at(marks), mechanism.lap)) - plot.pixels(x, y))
        states = np.vstack([loop.states for loop in curve.census.loops])
        every = abs(plot.pixels(*curve.of_states(states)) - plot.pixels(x, y))
        self._panel.pause_wanted.emit()
        if done and gesture is Gesture.CONTROL_CLICK and every.min() < min(own.min() - 6, 12):
            document.edit("Change assembly", lambda _: system.redrawn(system.settled(states[every.argmin()])))
        else:
            document.move_to(float(marks[own.argmin()]))
