"""The singularity trace of one dimension. A click looks; dragging across it changes that dimension."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLayout

from linkstudio.analysis.circuits.advice import changed
from linkstudio.analysis.circuits.dimensions import Dimension, moved_link, offered, usual_range
from linkstudio.analysis.circuits.tracing import Trace, Tracer
from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import LinkStudioError, listing
from linkstudio.gui.canvas.measuring import DimensionTool
from linkstudio.gui.canvas.tool import ToolCanvas
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.document import Document
from linkstudio.gui.jobs import Job
from linkstudio.gui.panels.drive_choice import DriveChoice, moving_drive
from linkstudio.gui.panels.family import Family
from linkstudio.gui.panels.motion_curve import MotionCurve
from linkstudio.gui.panels.panel import Panel, plot_hint
from linkstudio.gui.widgets import Details, Field, button, choice, column, fill, holder, label, row, scrolling, short
from linkstudio.model.design import Design
from linkstudio.model.geometry import Floats
from linkstudio.progress import Progress, share
from linkstudio.render.charts.chart import Chart
from linkstudio.render.charts.circuits import InputReading, counted, trace_chart, zone_text
from linkstudio.render.charts.plot import Gesture
from linkstudio.render.options import TracedDimension

NOTHING = "Draw a mechanism to see here how far each dimension can change before its motion does."
_TERMS = (
    "The curves are the inputs at which there is a dead point. The numbers between them count the assemblies.\n"
    "At a crossing two pieces of the motion meet and reconnect. At an isolated point a circuit is born or dies.\n"
    "A cusp adds or removes two dead points. On top, 4/2 stands for four circuits, two of them full cranks."
)


_SETTLE_MILLISECONDS = 150  # a trace takes long, so it waits for a pause in the edits
_CLEAR_OF_START = 1 / 500  # of the range, which may start at a length of zero
_DIGITS = 3  # after the first of the range's width
_MOST_DRAGGED = 200  # stages of drags that are remembered, so that Undo need not trace again
_MOST_NOTES = 2
_ANSWERED = 0.92  # of the progress bar; counting the regions takes the rest
_ON_EDGE = 1e-7  # about how well the edge of a zone is known


class _Variant(NamedTuple):
    """A design that differs from the traced one only in the traced dimension, and its state in the tracer's system.

    A state's last entry is the change in that dimension.
    """

    design: Design
    state: Floats


class _Charted(NamedTuple):
    """A chart and what it was made from, so that a drag need not lay out its labels again."""

    trace: Trace
    marked: list[float]
    chart: Chart


def _trace_and_shade(tracer: Tracer, progress: Progress) -> Trace:
    """The answer is shown before the regions are counted."""

    def tracing(fraction: float, partial: object = None) -> None:
        progress(_ANSWERED * fraction, partial)

    tracing(1.0, tracer.run(tracing))
    return tracer.count_regions(share(progress, _ANSWERED, 1.0))


def _so_far(trace: Trace) -> str:
    """How far an unfinished trace has come."""
    if not trace.zones:
        return "Tracing…"
    return f"Tracing… The zones are known up to {trace.zones[-1].range[1]:.5g}."


def _rounded(x: float, low: float, high: float) -> float:
    """A value inside the range, with about as many digits as the mouse can tell apart."""
    width = high - low
    inside = min(max(x, low + _CLEAR_OF_START * width), high)
    return round(inside, _DIGITS - math.floor(math.log10(width)))


class TracePanel(Panel):
    def __init__(self, document: Document, canvas: ToolCanvas) -> None:
        self.canvas = canvas
        super().__init__(document)

    def build(self) -> QLayout:
        self.tracer: Tracer | None = None
        self.trace: Trace | None = None
        self._charted: _Charted | None = None
        self._key = ""  # of the dimension
        self._variants: list[_Variant] = []  # those that this trace holds for, with the traced design first
        self._state: Floats = np.zeros(0)  # of the design on show
        self._drag_start: Floats | None = None  # its state when the drag began
        self._settling = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._settling.timeout.connect(self._start)

        self.dimension = choice({}, self.choose, "The dimension to vary")
        pick = button("Pick", self._pick_on_canvas, DimensionTool.purpose)
        self.ends = [Field("The range's start"), Field("The range's end")]
        for field in self.ends:
            field.entered.connect(lambda _: self._start())
        top = row(self.dimension, pick, self.ends[0], label("to"), self.ends[1])
        top.setStretchFactor(self.dimension, 3)
        self.drive = DriveChoice(self.document)
        self.answer = label(role="heading", wrap=True)
        self.zone = label(role="muted", wrap=True)

        self.view = ChartView()
        self.view.setToolTip(_TERMS)
        self.view.picked.connect(self._pick)
        hint = plot_hint("Click to read a zone; drag to resize.")

        self.job = Job()
        self.job.partial.connect(self._show)
        self.job.done.connect(self._show_regions)
        self.job.failed.connect(self._refuse)
        self.job.stopped.connect(self._cancelled)

        self.motion = MotionCurve(self.document, lambda: self.active and not self.details.is_open)
        self.motion.pause_wanted.connect(self.pause_wanted)

        self.family = Family(self.options)
        self.family.changed.connect(self._plot)
        self.details = Details(self.family, "Details: several motion curves")
        self.details.toggled.connect(self._details_toggled)

        words = column(self.drive, top, self.answer, self.zone, margin=4)
        layout = column(words, self.view, hint, self.job, self.motion, self.details)
        layout.setStretchFactor(self.view, 8)
        layout.setStretchFactor(self.motion, 4)
        layout.setStretchFactor(self.details, 5)
        content = holder(layout)
        area = scrolling(content)  # so that a long answer or the details never make the window taller
        area.setMinimumWidth(content.minimumSizeHint().width())
        return column(area)

    def _details_toggled(self, is_open: bool) -> None:
        """Its motion curves take the place of the design's own."""
        self.motion.setVisible(not is_open)
        if not is_open:
            self.motion.refresh()
        self._show(self.trace)

    def _cancelled(self) -> None:
        if not self.trace or not self.trace.answer:
            shown = ", so this is only a part of the trace" if self.trace and self.trace.curves else ""
            self.answer.setText(f"Cancelled{shown}. Choose a dimension to start again.")

    def _pick_on_canvas(self) -> None:
        self.canvas.use("dimension", DimensionTool(self.canvas, self.choose))

    def _dimensions(self) -> dict[str, Dimension]:
        """Those of the selected machine."""
        study = self.document.study
        links = study.steady.machines.of(study.focus).links if isinstance(study, PlanarStudy) else None
        return offered(self.document.design, links or None)

    def refresh(self) -> str | None:
        design = self.document.design
        dimensions = self._dimensions()
        self.drive.refresh()
        if not dimensions:
            self._refuse("")
            return NOTHING
        fill(self.dimension, {key: each.name for key, each in dimensions.items()}, self._key)
        if not self.details.is_open:
            self.motion.refresh()
        if variant := self._variant_on_show():
            self._state = variant.state
            self._show(self.trace)
        elif self._key not in dimensions or not self._range_suits(design):
            self.choose(self.dimension.currentData())
        else:
            self.job.cancel()
            self._settling.start()
        return None

    def _variant_on_show(self) -> _Variant | None:
        if not self.tracer or self.tracer.result.drive != moving_drive(self.document):
            return None
        return next((each for each in self._variants if each.design is self.document.design), None)

    def _range_suits(self, design: Design) -> bool:
        """Whether the range in the fields was meant for the same points, and in the same units."""
        if not self._variants:
            return False
        traced = self._variants[0].design
        return traced.points.keys() == design.points.keys() and traced.units == design.units

    def choose(self, key: str) -> None:
        if key != self._key:
            self.family.forget_values()
        self._key = key
        design = self.document.design
        if key not in self._dimensions():  # picked on another machine, which is then the selected one
            self.document.focus(moved_link(design, offered(design)[key]))
        self.dimension.setCurrentIndex(self.dimension.findData(key))
        for field, end in zip(self.ends, usual_range(design, offered(design)[key]), strict=True):
            field.show_text(short(end))
        self._start()

    def _start(self) -> None:
        self._settling.stop()
        if not self.active:
            self.invalidate()  # so that it starts when it is next seen
            return
        try:
            design = self.document.design
            dimension = offered(design).get(self._key)
            unit = dimension.unit(design) if dimension else design.units
            low, high = (field.quantity(unit) for field in self.ends)
            tracer = Tracer(design, self._key, low, high, moving_drive(self.document))
        except LinkStudioError as error:
            self._refuse(str(error))
            return
        self.tracer = tracer
        self._state = np.zeros(len(tracer.system.periodic))
        self._variants = [_Variant(self.document.design, self._state)]
        nothing_yet = tracer.result
        self.job.start(partial(_trace_and_shade, tracer))
        self._show(nothing_yet)

    def _refuse(self, reason: str) -> None:
        self.job.cancel()
        self.tracer = None
        self.trace = None
        self._variants = []
        self.answer.setText(reason)
        self.zone.setText("")
        self.family.show_trace(None)
        self.view.show_charts([], self.options.theme)

    def _show(self, trace: Trace | None) -> None:
        if not self.tracer or not trace:
            return
        self.trace = trace
        self.family.show_trace(self.tracer if trace.answer and self.details.is_open else None)
        dragging = self._drag_start is not None
        self.answer.setEnabled(not dragging)  # it is worked out again when the drag ends
        if not dragging:
            if trace.answer and self._state.any():  # its own answer is for the traced design
                trace = self.tracer.at(self._state)
            self._say(trace)
        system = self.tracer.system
        self._describe(trace, float(system.value_of(self._state[-1])))
        self._plot()

    def _say(self, trace: Trace) -> None:
        if trace.answer:
            self.answer.setText(trace.answer if trace.complete else f"{trace.answer} The trace may be incomplete.")
        elif self.job.running:
            self.answer.setText(_so_far(trace))
        else:
            self._cancelled()

    def _show_regions(self, trace: Trace) -> None:
        """If the answer came first, a zone that was clicked meanwhile stays described."""
        if self.trace and self.trace.answer:
            self.trace = trace
            self._plot()
        else:
            self._show(trace)

    def _plot(self) -> None:
        if not self.tracer or not self.trace:
            return
        traced = TracedDimension(self.document.design, self._key, self.trace.range, self.family.values)
        self.options.set_quietly(replace(self.options.current, traced=traced))
        marked = [curve.parameter for curve in self.family.curves]
        if not self._charted or self._charted.trace is not self.trace or self._charted.marked != marked:
            system = self.tracer.system
            chart = trace_chart(self.trace, system, marked)
            self._charted = _Charted(self.trace, marked, chart)
        self.view.show_charts([self._charted.chart], self.options.theme)
        self.follow()

    def _describe(self, trace: Trace, value: float) -> None:
        """Say what the mechanism would be like with the dimension at `value`."""
        here = [
            f"At {value:.5g}: {zone_text(zone)}, up to {counted(zone.assemblies, 'assembly')}."
            for zone in trace.zones
            if zone.range[0] <= value < zone.range[1]
        ]
        if any(math.isclose(value, zone.range[0], rel_tol=_ON_EDGE) for zone in trace.zones[1:]):
            here = []  # neither zone's counts hold there
        conditions = self.tracer.conditions if self.tracer else []
        self.zone.setText(" ".join([*here, *trace.notes[: len(conditions) + _MOST_NOTES]]))

    def follow(self) -> None:
        self.motion.follow()
        if not self.tracer:
            return
        system = self.tracer.system
        pose = self.document.moment.pose
        if not self._variant_on_show():
            return
        input_now = float(system.input_of(self._state) + system.driving.input_in(pose))
        place = complex(system.value_of(self._state[-1]), float(InputReading(system).within_turn(input_now)))
        self.view.set_markers([place if system.driving.holds_in(pose) else None])

    def _pick(self, _: int, x: float, y: float, done: bool, gesture: Gesture) -> None:
        if gesture is Gesture.DRAG:
            self._drag(x, y, done)
        elif self.trace:
            self._describe(self.trace, _rounded(x, *self.trace.range))

    def _drag(self, x: float, y: float, done: bool) -> None:
        """Across is the dimension, and up is the input."""
        tracer = self.tracer
        if not tracer or not self._variant_on_show():
            return
        if left_out := tracer.result.left_out:
            locking = f"Changing {tracer.result.name} alone would lock the mechanism."
            self.zone.setText(f"{locking} Delete {listing(left_out)} first, to resize it here.")
            return
        self.pause_wanted.emit()
        if self._drag_start is None:
            self._drag_start = self._state
        start = self._drag_start
        value = _rounded(x, *tracer.result.range)
        if self.document.preview(lambda: self._vary(tracer, start, value)):
            self._move_to_input(tracer, y)
        else:
            self.zone.setText(f"At {value:g} the links do not reach each other.")
        if done:
            self._drag_start = None
            self.document.commit(f"Set {tracer.result.name}")
            self.invalidate()

    def _vary(self, tracer: Tracer, start: Floats, value: float) -> Design:
        """The design with the dimension at `value`, remembered as one that this trace holds for."""
        system = tracer.system
        state = changed(system, start, system.change_to(value))
        variant = _Variant(system.redrawn(state), state)
        traced, *dragged = self._variants
        self._variants = [traced, *dragged[-_MOST_DRAGGED:], variant]
        return variant.design

    def _move_to_input(self, tracer: Tracer, wanted: float) -> None:
        """If the branch does not reach it, or playback does not follow this input, stay at the drawn pose."""
        if tracer.result.held or tracer.system.driving.moving.program:
            return
        ahead = InputReading(tracer.system).travel_to(wanted) - float(tracer.system.input_of(self._state))
        if tracer.system.turning:
            ahead = math.remainder(ahead, 360)
        (travel,) = self.document.study.movement.travel_to(np.array([ahead]))
        self.document.move_to(float(np.nan_to_num(travel)))
