"""The singularity trace of one dimension. A click looks; dragging across it changes that dimension."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLayout

from linkstudio.analysis.circuits.advice import changed
from linkstudio.analysis.circuits.dimensions import offered, usual_range
from linkstudio.analysis.circuits.tracing import Trace, Tracer
from linkstudio.errors import LinkStudioError
from linkstudio.gui.canvas.measuring import DimensionTool
from linkstudio.gui.canvas.tool import ToolCanvas
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.document import Document
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.motion_curve import MotionCurve
from linkstudio.gui.panels.panel import Panel, plot_hint
from linkstudio.gui.widgets import Field, button, choice, column, fill, label, row, short
from linkstudio.model.design import Design
from linkstudio.render.charts.circuits import counted, trace_chart, zone_text
from linkstudio.render.charts.plot import Gesture
from linkstudio.render.options import TracedDimension

NOTHING = "Draw a mechanism to see here how far each dimension can change before its motion does."
_TERMS = (
    "The curves are the inputs at which there is a dead point.\n"
    "At a crossing two pieces of the motion meet and reconnect. At an isolated point a circuit is born or dies.\n"
    "A cusp adds or removes two dead points."
)


def _rounded(x: float, low: float, high: float) -> float:
    """A value inside the range, with about as many digits as the mouse can tell apart."""
    return round(min(max(x, low + (high - low) / 500), high), 3 - math.floor(math.log10(high - low)))


class TracePanel(Panel):
    def __init__(self, document: Document, canvas: ToolCanvas) -> None:
        self.canvas = canvas
        super().__init__(document)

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
        self.view.picked.connect(self._pick)
        self.job.partial.connect(self._show)
        self.job.done.connect(self._show)
        self.job.failed.connect(self._refuse)
        self.job.stopped.connect(lambda: self.answer.setText("Cancelled. Choose a dimension to start again."))
        canvas = self.canvas
        pick = button(
            "Pick", lambda: canvas.use("dimension", DimensionTool(canvas, self.choose)), DimensionTool.purpose
        )
        top = row(self.dimension, pick, self.ends[0], label("to"), self.ends[1])
        top.setStretch(0, 3)
        hint = plot_hint("Click to read a zone. Drag across to change the dimension.")
        layout = column(column(top, self.answer, self.zone, margin=4), self.view, hint, self.job, self.motion)
        layout.setStretch(1, 5)
        layout.setStretch(4, 4)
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
        elif self._key not in known or not self._range_suits(design):
            self.choose(self.dimension.currentData())
        else:
            self.job.cancel()
            self._soon.start()
        return None

    def _range_suits(self, design: Design) -> bool:
        """Whether the range in the fields was meant for the same points, and in the same units."""
        if not self._known:
            return False
        traced = self._known[0][0]
        return traced.points.keys() == design.points.keys() and traced.units == design.units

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
        self.options.set_quietly(
            replace(self.options.current, traced=TracedDimension(self.document.design, self._key, trace.range))
        )
        self.answer.setEnabled(self._grabbed is None)  # it is worked out again when a drag ends
        if self._grabbed is None:
            trace = tracer.at(self._state) if trace.answer else trace
            self.answer.setText(trace.answer or "Tracing…")
        self._describe(trace, float(system.value_of(self._state[-1])))
        self.view.show_charts([trace_chart(trace, system.turning, system.design.units)], self.options.theme)
        self.follow()

    def _describe(self, trace: Trace, value: float) -> None:
        """Say what the mechanism would be like with the dimension at `value`."""
        here = [
            f"At {value:.5g}: {zone_text(zone)}, up to {counted(zone.assemblies, 'assembly')}."
            for zone in trace.zones
            if zone.range[0] <= value < zone.range[1]
        ]
        self.zone.setText(" ".join([*here, *trace.notes[:2]]))

    def follow(self) -> None:
        self.motion.follow()
        if self.tracer:
            system, moment = self.tracer.system, self.document.moment
            now = system.input_of(self._state) + float(moment.study.movement.input_at(moment.travel))
            self.view.set_markers(
                [complex(system.value_of(self._state[-1]), math.remainder(now, 360) if system.turning else now)]
            )

    def _pick(self, _: int, x: float, y: float, done: bool, gesture: Gesture) -> None:
        if gesture is Gesture.DRAG:
            self._drag(x, y, done)
        elif self.trace:
            self._describe(self.trace, _rounded(x, *self.trace.range))

    def _drag(self, x: float, y: float, done: bool) -> None:
        document = self.document
        if not self.tracer or not any(own is document.design for own, _ in self._known):
            return
        system, (low, high) = self.tracer.system, self.tracer.result.range
        self.pause_wanted.emit()
        start = self._grabbed = self._state if self._grabbed is None else self._grabbed
        value = _rounded(x, low, high)

        def change() -> Design:
            state = changed(system, start, system.change_to(value))
            self._known = [*self._known[:1], *self._known[1:][-200:], (system.redrawn(state), state)]
            return self._known[-1][0]

        if document.preview(change):
            ahead = y - system.input_of(self._state)
            travel = document.study.movement.travel_to(
                np.array([math.remainder(ahead, 360) if system.turning else ahead])
            )
            document.move_to(float(np.nan_to_num(travel[0])))
        else:
            self.zone.setText(f"At {value:g} the links do not reach each other.")
        if done:
            self._grabbed = None
            document.commit(f"Set {self.tracer.result.name}")
            self.invalidate()
