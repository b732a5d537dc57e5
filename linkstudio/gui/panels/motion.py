"""Plots of one point's, link's or slide's motion."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QLayout

from linkstudio.analysis.frozen import comparable
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import choice, column, fill, rates_choice, row
from linkstudio.render.charts.ghost import with_ghost
from linkstudio.render.charts.motion import NOTHING, CircuitCurves, MotionCurves, follows_program, subjects
from linkstudio.render.options import ALL_ORDERS, MotionChoice


class CircuitPanel(Panel):
    """Shows curves round the circuit, with a marker that follows the pose. A click on a curve goes there."""

    def make_view(self, columns: int = 1) -> ChartView:
        self.view = ChartView(columns)
        self.view.picked.connect(self._pick)
        return self.view

    def show_curves(self, curves: CircuitCurves, frozen: CircuitCurves | None = None) -> None:
        self.curves = curves
        self.view.show_charts(with_ghost(curves.charts, frozen.charts if frozen else []), self.options.theme)

    def follow(self) -> None:
        self.view.set_markers(self.curves.markers(self.document.moment.marked_travel))

    def _pick(self, index: int, x: float, y: float) -> None:
        plot = self.view.plots[index]
        lines = np.array(self.curves.lines(index))
        distances = abs(plot.pixels(self.curves.x, lines) - plot.pixels(x, y))
        to_nearest_line = np.nan_to_num(distances, nan=np.inf).min(axis=0)
        self.pause_wanted.emit()
        self.go_to(float(self.curves.travel[to_nearest_line.argmin()]))

    def go_to(self, travel: float) -> None:
        """One of the curves' travels."""
        self.document.move_to(travel)


class MotionPanel(CircuitPanel):
    def build(self) -> QLayout:
        orders = {ALL_ORDERS: "All three", 0: "Position", 1: "Velocity", 2: "Acceleration"}
        self.subject = choice({}, self._chosen, "The point, link or slide to plot")
        self.order = choice(orders, self._chosen, "What to plot")
        self.against = choice({"input": "against input", "time": "against time"}, self._chosen, "Horizontal axis")
        self.rates = rates_choice(self.options)
        self.document.selected.connect(self._selected)
        return column(row(self.subject, self.order, self.against, self.rates, margin=4), self.make_view())

    def _chosen(self, _: object = None) -> None:
        wanted = MotionChoice(self.subject.currentData(), self.order.currentData(), self.against.currentData())
        self.options.set(replace(self.options.current, motion=wanted))

    def _selected(self) -> None:
        """Plot the one thing that is selected, if it is on the list."""
        if not self.active or len(self.document.selection) != 1:
            return
        (part,) = self.document.selection
        index = self.subject.findData(f"{part.kind}:{part.name}")
        if index >= 0:
            self.subject.setCurrentIndex(index)
            self._chosen()

    def refresh(self) -> str | None:
        study = self.document.study
        wanted = self.options.current.motion
        if not study.movement.circuit.moves:
            return NOTHING
        known = subjects(study)
        fill(self.subject, known, wanted.subject)
        self.against.setVisible(not follows_program(study))
        self.rates.setVisible(self.subject.currentData().startswith("link:"))
        rates = self.options.current.rates
        frozen = comparable(self.options.current.frozen, study)
        self.show_curves(MotionCurves(study, wanted, rates), MotionCurves(frozen, wanted, rates) if frozen else None)
        return None
