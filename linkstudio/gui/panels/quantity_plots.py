"""Charts of some quantities against one, with the menus that choose them. The Plot and IO panels share it."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from linkstudio.analysis.measures.quantities import PlotChoice
from linkstudio.analysis.quantities import Quantity
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.document import Document
from linkstudio.gui.freezing import freeze_button
from linkstudio.gui.panels.quantity_button import Offers, QuantityButton
from linkstudio.gui.widgets import column, label, row
from linkstudio.render.charts.chart import Chart
from linkstudio.render.charts.quantities import QuantityCurves, charts_with_ghost


class QuantityPlots(QWidget):
    chosen = Signal(PlotChoice)
    pause_wanted = Signal()

    def __init__(self, document: Document, offers: Offers, columns: int | None) -> None:
        super().__init__()
        self._document = document
        self._choice = PlotChoice()
        self.ys = QuantityButton(offers, "What to plot. Tick as many as you like.", several=True)
        self.ys.picked.connect(self._toggle)
        self.x_button = QuantityButton(offers, "What to plot it against", several=False)
        self.x_button.picked.connect(lambda x: self.chosen.emit(self._choice._replace(x=x)))
        self.view = ChartView(columns)
        self.view.picked.connect(self._pick)
        self.view.setToolTip("Click a curve to go there. The wheel zooms; a double click fits.")
        top = row(self.ys, label("against", "muted"), self.x_button, freeze_button(document), margin=4)
        top.setStretchFactor(self.ys, 3)
        top.setStretchFactor(self.x_button, 2)
        self.setLayout(column(top, self.view))

    def show_curves(
        self, curves: QuantityCurves, choice: PlotChoice, adorn: Callable[[list[Chart]], list[Chart]] = list
    ) -> None:
        """`choice` is what the user asked for, and the curves are what became of it. `adorn` adds to their charts."""
        self.curves = curves
        self._choice = choice
        design = curves.study.design
        for button, chosen in ((self.x_button, [curves.chosen.x]), (self.ys, curves.chosen.ys)):
            button.show_chosen({each: curves.names.get(each) or each.title(design) for each in chosen})
        options = self._document.options.current
        self.view.show_charts(adorn(charts_with_ghost(curves, options)), options.theme)

    def follow(self) -> None:
        self.view.set_markers(self.curves.markers(self._document.moment.marked_travel))

    def _toggle(self, quantity: Quantity) -> None:
        """The first that the user picks takes the place of the usual ones."""
        shown = self.curves.chosen.ys
        if quantity in shown:
            ys = tuple(each for each in shown if each != quantity) or shown
        elif set(shown) & set(self._choice.ys):
            ys = (*shown, quantity)
        else:
            ys = (quantity,)
        self.chosen.emit(self._choice._replace(ys=ys))

    def _pick(self, index: int, x: float, y: float) -> None:
        plot = self.view.plots[index]
        curves = self.curves
        lines = np.array([curves.values(each) for each in curves.groups[index]])
        distances = abs(plot.pixels(curves.values(curves.chosen.x), lines) - plot.pixels(x, y))
        to_nearest_line = np.nan_to_num(distances, nan=np.inf).min(axis=0)
        self.pause_wanted.emit()
        self._document.move_to(float(curves.travel[to_nearest_line.argmin()]))
