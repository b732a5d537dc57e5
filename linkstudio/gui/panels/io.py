"""The six IO curves, live."""

import numpy as np
from PySide6.QtWidgets import QLayout

from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.panels.panel import Panel, plot_hint
from linkstudio.gui.widgets import column, label, option_choice, row
from linkstudio.kinematics.drawn_circuit import Leg
from linkstudio.model.geometry import Floats
from linkstudio.render.charts.io import IOCurves, missing
from linkstudio.render.charts.plot import Gesture


class IOPanel(Panel):
    def build(self) -> QLayout:
        self.view = ChartView(columns=None)
        self.view.picked.connect(self._pick)
        self.view.setToolTip("The wheel zooms; a double click fits.")
        self._leg: Leg | None = None
        variables = {False: "Angles θ", True: "v = tan(θ/2)"}
        note = label("DH angles: 0° is stretched out", "muted", "θᵢ is the turn from link i−1 to link i.")
        top = row(option_choice(self.options, "algebraic", variables, "Variables"), note, None, margin=4)
        return column(top, self.view, plot_hint("Click to go there. Ctrl+click the other circuit to reassemble."))

    def refresh(self) -> str | None:
        if not self.document.study.chain:
            return missing(self.document.study)
        self.curves, self._leg = IOCurves(self.document.study, self.options.current.algebraic), None
        return None

    def follow(self) -> None:
        moment = self.document.moment
        if (leg := moment.study.movement.circuit.leg(moment.travel)) != self._leg:
            self._leg = leg
            self.view.show_charts(self.curves.charts(leg), self.options.theme)
        self.view.set_markers(self.curves.markers(moment))

    def _pick(self, index: int, x: float, y: float, done: bool, gesture: Gesture) -> None:
        """Go there along the circuit; a Ctrl+click on the other circuit assembles the linkage there."""
        document, plot, (i, j) = self.document, self.view.plots[index], self.curves.pairs[index]
        study, machine = document.study, document.study.movement

        def distances(values: Floats) -> Floats:
            shown = self.curves.wrapped(values)
            return abs(plot.pixels(shown[i], shown[j]) - plot.pixels(x, y))

        self.pause_wanted.emit()
        marks, own, every = machine.circuit.marks, distances(study.lap_values), distances(self.curves.everything)
        if done and gesture is Gesture.CONTROL_CLICK and np.nanmin(every) < min(own.min() - 6, 12):
            values = self.curves.everything[:, np.nanargmin(every)]
            document.edit("Change assembly", lambda _: study.assembled(values))
            return
        nearest = int(own.argmin())
        near = np.linspace(marks[max(nearest - 1, 0)], marks[min(nearest + 1, len(marks) - 1)], 21)
        document.move_to(float(near[distances(study.values_at(near)).argmin()]))
