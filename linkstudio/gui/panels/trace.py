"""The singularity trace of one dimension. Dragging across it changes that dimension."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLayout

from linkstudio.circuits.advice import changed
from linkstudio.circuits.dimensions import offered, usual_range
from linkstudio.circuits.tracing import Trace, Tracer
from linkstudio.errors import LinkStudioError
from linkstudio.gui.canvas.measuring import DimensionTool
from linkstudio.gui.charts.circuits import counted, trace_chart, zone_text
from linkstudio.gui.charts.view import ChartView
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.motion_curve import MotionCurve
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import Field, button, choice, column, fill, label, row, short
from linkstudio.model.design import Design

NOTHING = "Draw a mechanism to see here how far each dimension can change before its motion does."
_TERMS = (
    "Drag across the plot to change the dimension. The curves are the inputs at which there is a dead point.\n"
    "At a crossing two pieces of the motion meet and reconnect. At an isolated point a circuit is born or dies.\n"
    "A cusp adds or removes two dead points."
)


class TracePanel(Panel):
    def build(self) -> QLayout:
        self.tracer: Tracer | None = None
        self.trace: Trace | None = None
        self._key, self._state = "", np.zeros(0)
        self._known: list[tuple[Design, Any]] = []  # the designs that this trace holds for, and their states
        self._grabbed: Any = None
        self.dimension = choice({}, self.choose, "The dimension to vary")
        self.ends = [Field("The range's start"), Field("The range's end")]
        self.view, self.job, self.motion = ChartView(), Job(), MotionCurve(self)
        self.answer, self.zone = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self._soon = QTimer(self, singleShot=True, interval=150)
        self._soon.timeout.connect(self._start)
        for field in self.ends:
            field.entered.connect(lambda _: self._start())
        self.view.setToolTip(_TERMS)
        self.view.picked.connect(self._drag)
        self.job.partial.connect(self._show)
        self.job.done.connect(self._show)
        self.job.failed.connect(self._refuse)
        self.job.stopped.connect(lambda: self.answer.setText("Cancelled. Choose a dimension to start again."))
        canvas = self.host.canvas
        pick = button(
            "Pick", lambda: canvas.use("dimension", DimensionTool(canvas, self.choose)), DimensionTool.purpose
        )
        top = row(self.dimension, pick, self.ends[0], label("to"), self.ends[1])
        top.setStretch(0, 3)
        layout = column(column(top, self.answer, self.zone, margin=4), self.view, self.job, self.motion)
        layout.setStretch(1, 5)
        layout.setStretch(3, 4)
        return layout

    def refresh(self) -> str | None:
        design = self.document.design
        if not (known := offered(design)):
            self._refuse("")
            return NOTHING
        fill(self.dimension, {key: each.name for key, each in known.items()}, self._key)
        self.motion.refresh()
        if (state := next((state for own, state in self._known if own is design), None)) is not None:
            self._state = state
            self._show(self.trace)
        elif self._key not in known or not self._known or self._known[0][0].points.keys() != design.points.keys():
            self.choose(self.dimension.currentData())
        else:
            self.job.cancel()
            self._soon.start()
        return None

    def choose(self, key: str) -> None:
        self._key, design = key, self.document.design
        self.dimension.setCurrentIndex(self.dimension.findData(key))
        for field, end in zip(self.ends, usual_range(design, offered(design)[key]), strict=True):
            field.show_text(short(end))
        self._start()

    def _start(self) -> None:
        self._soon.stop()
        if not self.active:
            self.invalidate()  # so that it starts when it is next seen
            return
        try:
            tracer = Tracer(self.document.design, self._key, *(field.number() for field in self.ends))
        except LinkStudioError as error:
            self._refuse(str(error))
            return
        self.tracer, self._state = tracer, np.zeros(len(tracer.system.periodic))
        self._known = [(self.document.design, self._state)]
        self._show(tracer.result)
        self.job.start(tracer.run)

    def _refuse(self, reason: str) -> None:
        self.job.cancel()
        self.tracer, self.trace, self._known = None, None, []
        self.answer.setText(reason)
        self.zone.setText("")
        self.view.show_charts([], self.options.theme)

    def _show(self, trace: Trace | None) -> None:
        if not (tracer := self.tracer) or not trace:
            return
        system, self.trace = tracer.system, trace
        self.options.note("trace", (self.document.design, self._key, trace.range))
        self.answer.setEnabled(self._grabbed is None)  # it is worked out again when a drag ends
        if self._grabbed is None:
            trace = tracer.at(self._state) if trace.answer else trace
            self.answer.setText(trace.answer or "Tracing…")
        value = float(system.value_of(self._state[-1]))
        here = [
            f"At {value:.5g}: {zone_text(zone)}, up to {counted(zone.assemblies, 'assembly')}."
            for zone in trace.zones
            if zone.range[0] <= value < zone.range[1]
        ]
        self.zone.setText(" ".join([*here, *trace.notes[:2]]))
        self.view.show_charts([trace_chart(trace, system.turning, system.design.units)], self.options.theme)
        self.follow()

    def follow(self) -> None:
        self.motion.follow()
        if self.tracer:
            system, moment = self.tracer.system, self.document.moment
            now = system.input_of(self._state) + float(moment.study.machine.input_at(moment.travel))
            self.view.set_markers(
                [complex(system.value_of(self._state[-1]), math.remainder(now, 360) if system.turning else now)]
            )

    def _drag(self, _: int, x: float, y: float, done: bool) -> None:
        document = self.document
        if not self.tracer or not any(own is document.design for own, _ in self._known):
            return
        system, (low, high) = self.tracer.system, self.tracer.result.range
        self.host.playback.play(False)
        start = self._grabbed = self._state if self._grabbed is None else self._grabbed
        value = round(min(max(x, low + (high - low) / 500), high), 3 - math.floor(math.log10(high - low)))

        def change() -> Design:
            state = changed(system, start, system.change_to(value))
            self._known = [*self._known[:1], *self._known[1:][-200:], (system.redrawn(state), state)]
            return self._known[-1][0]

        if document.preview(change):
            ahead = y - system.input_of(self._state)
            travel = document.study.machine.travel_to(
                np.array([math.remainder(ahead, 360) if system.turning else ahead])
            )
            document.move_to(float(np.nan_to_num(travel[0])))
        else:
            self.zone.setText(f"At {value:g} the links do not reach each other.")
        if done:
            self._grabbed = None
            document.commit(f"Set {self.tracer.result.name}")
            self.invalidate()
