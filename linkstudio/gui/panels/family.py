"""Motion curves at several values of the traced dimension, one over the other."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from linkstudio.analysis.circuits.results import MotionCurve
from linkstudio.analysis.circuits.tracing import Tracer
from linkstudio.errors import LinkStudioError
from linkstudio.gui.amounts import amount, split_amounts
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.jobs import Job
from linkstudio.gui.options import OptionStore
from linkstudio.gui.widgets import Field, choice, column, fill, label, row
from linkstudio.render.charts.circuits import check_overlay, family_chart, variables

_ABOUT_VALUES = "Values of the dimension, such as 2, 4.5, 8. If empty: one in each zone, or in the five widest."


def _numbers(text: str, unit: str) -> tuple[float, ...] | None:
    """None if there are none."""
    numbers = [amount(word, unit, "Each value") for word in split_amounts(text)]
    return tuple(dict.fromkeys(numbers)) or None


class Family(QWidget):
    """`values` are those that the user has typed, and `curves` those on show."""

    changed = Signal()

    def __init__(self, options: OptionStore) -> None:
        super().__init__()
        self._options = options
        self._tracer: Tracer | None = None
        self.values: tuple[float, ...] | None = None
        self.curves: list[MotionCurve] = []
        self.variable = choice({}, self._variable_chosen, "The joint variable to plot")
        self.field = Field("Values for the motion curves")
        self.field.setToolTip(_ABOUT_VALUES)
        self.field.setPlaceholderText("one in each zone")
        self.field.entered.connect(lambda _: self._start())
        self.problem = label(role="problem")
        self.problem.hide()
        self.view = ChartView()
        self.job = Job()
        self.job.done.connect(self._show)
        self.job.failed.connect(self._refuse)
        top = row(self.variable, label("at"), self.field, margin=4)
        top.setStretchFactor(self.variable, 1)
        top.setStretchFactor(self.field, 1)
        self.setLayout(column(top, self.problem, self.view, self.job))

    def _variable_chosen(self, key: str) -> None:
        self._options.set(replace(self._options.current, circuit_variable=key))

    def forget_values(self) -> None:
        self.values = None
        self.field.clear()

    def show_trace(self, tracer: Tracer | None) -> None:
        """Of a tracer that has run; with None, nothing."""
        if tracer is not self._tracer:
            self._tracer = tracer
            self._start()
        else:
            self._plot()

    def _start(self) -> None:
        self.job.cancel()
        self._show([])
        tracer = self._tracer
        if not tracer or not variables(tracer.system):
            return
        self.values = None
        try:
            system = tracer.system
            values = _numbers(self.field.text(), system.dimension.unit(system.design) if system.dimension else "")
            check_overlay(len(values or ()))
            tracer.check_values(values or ())
        except LinkStudioError as error:
            self._refuse(str(error))
            return
        self.values = values
        self.job.start(lambda progress: tracer.motion_curves(values, progress))

    def _refuse(self, reason: str) -> None:
        self._show([])
        self._say(reason)

    def _say(self, problem: str) -> None:
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))

    def _show(self, curves: list[MotionCurve]) -> None:
        self.curves = curves
        doubts = [f"At {curve.parameter:.5g}: {curve.notes[0]}" for curve in curves if not curve.complete]
        self._say(doubts[0] if doubts else "")
        self._plot()
        self.changed.emit()

    def _plot(self) -> None:
        options = self._options.current
        charts = []
        if tracer := self._tracer:
            fill(self.variable, variables(tracer.system), options.circuit_variable)
            if self.curves:
                charts = [family_chart(tracer.result, self.curves, tracer.system, options.circuit_variable)]
        self.view.show_charts(charts, options.theme)
