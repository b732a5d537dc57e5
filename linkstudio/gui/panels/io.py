"""The six IO curves of a four-bar, live; or, of any other machine, chosen joints against one."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtWidgets import QLayout, QStackedWidget

from linkstudio.analysis.measures.quantities import beyond_four_bars
from linkstudio.analysis.quantities import Quantity
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.freezing import freeze_button
from linkstudio.gui.panels.panel import Pace, Panel, plot_hint
from linkstudio.gui.panels.reassembling import asks_to_reassemble
from linkstudio.gui.widgets import choice, column, fill, holder, row
from linkstudio.kinematics.drawn_circuit import Leg
from linkstudio.model.geometry import Floats
from linkstudio.render.charts.io import IOCurves
from linkstudio.render.charts.plot import Gesture

if TYPE_CHECKING:
    from linkstudio.gui.panels.quantity_button import Offer
    from linkstudio.gui.panels.quantity_plots import QuantityPlots

_NOTHING = "Each joint is plotted against the others here, when something in the sketch can move."
_COLUMNS = {1: 1, 2: 1, 3: 1, 4: 2}  # for so many charts; more follow the shape of the panel
_VARIABLES = {"textbook": "Textbook angles", "dh": "DH angles θ", "algebraic": "v = tan(θ/2)"}
_ABOUT_VARIABLES = (
    "Textbook angles: a link with a fixed pivot points away from it, and its angle is counted from the x axis.\n"
    "DH angles, and a turn at a joint: from one link to the next, so that 0° is stretched out."
)
_FINE_STEPS = 21  # samples between the marks on either side of the nearest, to land within a pixel of a click


class IOPanel(Panel):
    def build(self) -> QLayout:
        self.view = ChartView(columns=None)
        self.view.picked.connect(self._pick)
        self.view.setToolTip("The wheel zooms; a double click fits.")
        self._leg: Leg | None = None  # the stretch of the circuit that the charts were made for
        self.variables = choice(_VARIABLES, self._choose_variables, _ABOUT_VARIABLES)
        self.variables.setMinimumContentsLength(len(_VARIABLES["textbook"]) - 2)
        top = row(self.variables, None, freeze_button(self.document), margin=4)
        hint = plot_hint("Click to go there. Ctrl+click the other circuit to reassemble.")
        self._four_bar = holder(column(top, self.view, hint))
        self._pages = QStackedWidget()
        self._pages.addWidget(self._four_bar)
        return column(self._pages)

    def _choose_variables(self, variables: str) -> None:
        options = replace(self.options.current, algebraic=variables == "algebraic")
        self.options.set(options if options.algebraic else replace(options, textbook=variables == "textbook"))

    @cached_property
    def joints(self) -> QuantityPlots:
        """For a machine that is no four-bar."""
        from linkstudio.gui.panels.quantity_plots import QuantityPlots

        plots = QuantityPlots(self.document, self._offers, columns=None)
        plots.chosen.connect(lambda choice: self.options.set(replace(self.options.current, io_joints=choice)))
        plots.pause_wanted.connect(self.pause_wanted)
        self._pages.addWidget(plots)
        return plots

    def _offers(self) -> dict[Quantity, Offer]:
        from linkstudio.gui.panels.quantity_button import Offer
        from linkstudio.render.charts.quantities import joint_names

        sketch = beyond_four_bars(self.document.study)
        return {quantity: Offer(name) for quantity, name in joint_names(sketch).items()} if sketch else {}

    def pace(self) -> Pace:
        return Pace.ROUGHLY if self.document.study.chain else self.secondary_pace()

    def refresh(self) -> str | None:
        options = self.options.current
        if sketch := beyond_four_bars(self.document.study):
            from linkstudio.render.charts.quantities import joint_curves

            curves = joint_curves(sketch, options)
            self.joints.view.grid.columns = _COLUMNS.get(len(curves.groups))
            self.joints.show_curves(curves, options.io_joints)
            self._pages.setCurrentWidget(self.joints)
            return None
        if not self.document.study.chain:
            return self.document.study.flaw or _NOTHING
        self._pages.setCurrentWidget(self._four_bar)
        angles = "textbook" if options.textbook and self.document.study.four_bar else "dh"
        fill(self.variables, _VARIABLES, "algebraic" if options.algebraic else angles)
        self.curves = IOCurves(self.document.study.steady, options.algebraic, options.textbook)
        self._leg = None
        return None

    def follow(self) -> None:
        if self._pages.currentWidget() is not self._four_bar:
            self.joints.follow()
            return
        moment = self.document.moment.steady
        leg = moment.study.movement.circuit.leg(moment.travel)
        if leg != self._leg:
            self._leg = leg
            charts = self.curves.charts_with_ghost(leg, self.options.current.frozen)
            self.view.show_charts(charts, self.options.theme, with_extremes=not self.is_hurried)
        self.view.set_markers(self.curves.markers(moment))

    def _pick(self, index: int, x: float, y: float, done: bool, gesture: Gesture) -> None:
        """Go there along the circuit; a Ctrl+click on the other circuit assembles the linkage there."""
        study = self.document.study.steady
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
        travel = self.document.study.movement.from_steady(float(travels[best]))
        if not np.isnan(travel):
            self.document.move_to(travel)
