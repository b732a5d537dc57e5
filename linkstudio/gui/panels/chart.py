"""The panel of a plotted view, which needs no code of its own."""

from PySide6.QtWidgets import QLayout

from linkstudio.errors import LinkStudioError
from linkstudio.exports.view import Plots
from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.document import Document
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import column


class ChartPanel(Panel):
    def __init__(self, document: Document, plots: Plots) -> None:
        self._plots = plots
        super().__init__(document)

    def build(self) -> QLayout:
        self.view = ChartView()
        return column(self.view)

    def refresh(self) -> str | None:
        try:
            charts = self._plots.charts(self.document.study)
        except LinkStudioError as error:
            return str(error)
        self.view.show_charts(charts, self.options.theme)
        return None

    def follow(self) -> None:
        if self._plots.markers:
            self.view.set_markers(self._plots.markers(self.document.moment))
