"""The six IO curves, live."""

import numpy as np
from PySide6.QtWidgets import QLayout

from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.panels.panel import Panel, plot_hint
from linkstudio.gui.panels.reassembling import asks_to_reassemble
from linkstudio.gui.widgets import column, label, option_choice, row
from linkstudio.kinematics.drawn_circuit import Leg
from linkstudio.model.geometry import Floats
from linkstudio.render.charts.io import IOCurves, missing
from linkstudio.render.charts.plot import Gesture

_FINE_STEPS = 21  # samples between the marks on either side of the nearest, to land within a pixel of a click


class IOPanel(Panel):
    def build(self) -> QLayout:
        self.view = ChartView(columns=None)
        self.view.picked.connect(self._pick)
        self.view.setToolTip("The wheel zooms; a double click fits.")
        self._leg: Leg | None = None  # the stretch of the circuit that the charts were made for
        variables = {False: "Angles θ", True: "v = tan(θ/2)"}
        note = label("DH angles: 0° is stretched out", "muted", "θᵢ is the turn from link i−1 to link i.")
        top = row(option_choice(self.options, "algebraic", variables, "Variables"), note, None, margin=4)
        return column(top, self.view, plot_hint("Click to go there. Ctrl+click the other circuit to reassemble."))

    def refresh(self) -> str | None:
        if not self.document.study.chain:
            return missing(self.document.study)
        self.curves = IOCurves(self.document.study, self.options.current.algebraic)
        self._leg = None
        return None

    def follow(self) -> None:
        moment = self.document.moment
        leg = moment.study.movement.circuit.leg(moment.travel)
        if leg != self._leg:
            self._leg = leg
            self.view.show_charts(self.curves.charts(leg), self.options.theme)
        self.view.set_markers(self.curves.markers(moment))

    def _pick(self, index: int, x: float, y: float, done: bool, gesture: Gesture) -> None:
        """Go there along the circuit; a Ctrl+click on the other circuit assembles the linkage there."""
        study = self.document.study
        plot = self.view.plots[index]
        x_joint, y_joint = self.curves.pairs[index]

        def pixels_away(values: Floats) -> Floats:
            shown = self.curves.wrapped(values)
            return np.abs(plot.pixels(shown[x_joint], shown[y_joint]) - plot.pixels(x, y))

        self.pause_wanted.emit()
        to_drawn = pixels_away(study.lap_values)
        to_any = pixels_away(self.curves.everything)
        if asks_to_reassemble(gesture, done, to_drawn.min(), np.nanmin(to_any)):
            values = self.curves.everything[:, np.nanargmin(to_any)]
            self.document.edit("Change assembly", lambda _: study.assembled(values))
            return
        marks = study.movement.circuit.marks
        nearest = int(to_drawn.argmin())
        before = marks[max(nearest - 1, 0)]
        after = marks[min(nearest + 1, len(marks) - 1)]
        travels = np.linspace(before, after, _FINE_STEPS)
        best = pixels_away(study.values_at(travels)).argmin()
        self.document.move_to(float(travels[best]))
