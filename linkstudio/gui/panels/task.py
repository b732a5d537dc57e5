"""The task that the design carries, and how well the design does it now."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLayout

from linkstudio.gui.chart_view import ChartView
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import button, column, label, row
from linkstudio.render.charts.tasks import verdict_charts
from linkstudio.synthesis.verdict import verdict


class TaskPanel(Panel):
    wizard_wanted = Signal()  # open the design's task in its wizard

    def build(self) -> QLayout:
        self.summary = label(wrap=True)
        self.view = ChartView()
        self.reopen = button("Reopen the wizard", self.wizard_wanted.emit)
        forget = button("Forget the task", self._forget)
        return column(column(self.summary, row(self.reopen, forget, None), margin=6), self.view)

    def _forget(self) -> None:
        self.document.edit("Forget task", lambda design: replace(design, task=None), redraw=False)

    def refresh(self) -> str | None:
        found = verdict(self.document.study)
        if not found:
            return "A linkage from a wizard keeps its task. Its error is shown here, and follows every edit."
        self.summary.setText(found.summary)
        self.reopen.setEnabled(bool(found.kind))
        self.view.show_charts(verdict_charts(found), self.options.theme)
        return None
