"""Charts of some quantities against one, with the menus that choose them. The Plot and IO panels share it."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy, QWidget

from linkstudio.analysis.measures.quantities import PlotChoice
from linkstudio.analysis.quantities import Quantity
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.document import Document
from linkstudio.gui.freezing import freeze_button
from linkstudio.gui.widgets import column, label, row, with_properties
from linkstudio.render.charts.quantities import QuantityCurves, charts_with_ghost

_ARROW_ROOM = 30  # pixels of a button that its text cannot use


class Offer(NamedTuple):
    """A quantity's line in a menu, and the submenus that lead to it."""

    title: str
    path: tuple[str, ...] = ()


Offers = Callable[[], Mapping[Quantity, Offer]]


def _plain(text: str) -> str:
    return text.replace("&", "&&")


class QuantityButton(QPushButton):
    """Names the chosen quantities, and drops a menu of all in which those are ticked."""

    picked = Signal(object)  # a Quantity

    def __init__(self, offers: Offers, tip: str) -> None:
        super().__init__()
        with_properties(self, toolTip=tip, accessibleName=tip, autoDefault=False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._offers = offers
        self._chosen: Mapping[Quantity, str] = {}
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._fill)
        self.setMenu(self._menu)

    def show_chosen(self, titles: Mapping[Quantity, str]) -> None:
        if titles != self._chosen:
            self._chosen = titles
            self._show_titles()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._show_titles()

    def _show_titles(self) -> None:
        text = ", ".join(self._chosen.values())
        self.setText(
            _plain(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width() - _ARROW_ROOM))
        )

    def _fill(self) -> None:
        """What is chosen from a submenu stands at the top too, so that it is quickly taken off."""
        self._menu.clear()
        for old in self._menu.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
            old.deleteLater()
        offers = self._offers()
        for quantity, title in self._chosen.items():
            if quantity in offers and offers[quantity].path:
                self._add(self._menu, quantity, title)
        self._menu.addSeparator()
        menus: dict[tuple[str, ...], QMenu] = {(): self._menu}
        for quantity, (title, path) in offers.items():
            for depth, name in enumerate(path, 1):
                if path[:depth] not in menus:
                    menus[path[:depth]] = menus[path[: depth - 1]].addMenu(_plain(name))
            self._add(menus[path], quantity, title)

    def _add(self, menu: QMenu, quantity: Quantity, title: str) -> None:
        action = menu.addAction(_plain(title))
        action.setCheckable(True)
        action.setChecked(quantity in self._chosen)
        action.triggered.connect(partial(self._triggered, quantity))

    def _triggered(self, quantity: Quantity, checked: bool = False) -> None:
        self.picked.emit(quantity)


class QuantityPlots(QWidget):
    chosen = Signal(PlotChoice)
    pause_wanted = Signal()

    def __init__(self, document: Document, offers: Offers, columns: int | None) -> None:
        super().__init__()
        self._document = document
        self._choice = PlotChoice()
        self.ys = QuantityButton(offers, "What to plot. Choose more to add them, and choose one again to take it off.")
        self.ys.picked.connect(self._toggle)
        self.x_button = QuantityButton(offers, "What to plot it against")
        self.x_button.picked.connect(lambda x: self.chosen.emit(self._choice._replace(x=x)))
        self.view = ChartView(columns)
        self.view.picked.connect(self._pick)
        self.view.setToolTip("Click a curve to go there. The wheel zooms; a double click fits.")
        top = row(self.ys, label("against", "muted"), self.x_button, freeze_button(document), margin=4)
        top.setStretchFactor(self.ys, 3)
        top.setStretchFactor(self.x_button, 2)
        self.setLayout(column(top, self.view))

    def show_curves(self, curves: QuantityCurves, choice: PlotChoice) -> None:
        """`choice` is what the user asked for, and the curves are what became of it."""
        self.curves = curves
        self._choice = choice
        design = curves.study.design
        for button, chosen in ((self.x_button, [curves.chosen.x]), (self.ys, curves.chosen.ys)):
            button.show_chosen({each: curves.names.get(each) or each.title(design) for each in chosen})
        options = self._document.options.current
        self.view.show_charts(charts_with_ghost(curves, options), options.theme)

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
